//! Running Java, Go and Pascal.

use crate::pty::{Home, TAKE};

pub fn java_runs_from_several_files_and_with_a_class_above_mains() {
    let main = "class Note {}\npublic class Main {\n    public static void main(String[] words) {\n        \
                System.out.println(new Pet().name());\n        new java.util.ArrayList<Note>().iterator().next();\n    }\n}\n";
    let home = Home::with(&[
        ("Main.java", main),
        ("Pet.java", "public class Pet {\n    String name() { return \"R\" + \"ex\"; }\n}\n"),
    ]);
    let mut darn = home.darn(&["Pet.java"]);
    darn.run("status 1.");
    darn.shows("Rex");
    darn.shows("Main.java").shows("NoSuchElementException").shows("5:9");
}

pub fn a_method_that_javac_misses_is_mended_to_the_one_that_is_spelt_nearly_so() {
    let main = "class Main {\n    public static void main(String[] words) {\n        new Pet().getname();\n    }\n}\n";
    let home = Home::with(&[("Main.java", main), ("Pet.java", "class Pet {\n    void getName() {}\n}\n")]);
    let mut darn = home.darn(&["Main.java"]);
    darn.run("status 1.");
    darn.shows("change `getname` to `getName`").press(TAKE).shows("no problems").save_and_quit();
    assert_eq!(home.read("Main.java"), main.replace("getname", "getName"));
}

pub fn go_runs_from_several_files() {
    let home = Home::with(&[
        ("main.go", "package main\n\nfunc main() {\n\tprintln(share(0))\n}\n"),
        ("share.go", "package main\n\nfunc share(n int) int {\n\treturn 12 / n\n}\n"),
    ]);
    let mut darn = home.darn(&["main.go"]);
    darn.run("status 2.");
    darn.shows("share.go").shows("`n` is 0, and this divides by it.");
}

pub fn pascals_exceptions_name_their_line() {
    let home = Home::with(&[(
        "a.pas",
        "program A;\nuses SysUtils;\nvar n: Integer;\nbegin\n  n := 0;\n  WriteLn(1 div n);\nend.\n",
    )]);
    let mut darn = home.darn(&["a.pas"]);
    darn.run("status 217.");
    darn.shows("`n` is 0, and this divides by it.").shows("6:11");
}

pub fn fpcs_count_of_errors_is_no_problem_of_its_own() {
    let home = Home::with(&[
        ("a.pas", "program A;\nvar n: Integer;\nbegin\n  n := 'text';\nend.\n"),
        (".darn.toml", "find = \"syntax\"\n"),
    ]);
    let mut darn = home.darn(&["a.pas"]);
    darn.run("status 1.").shows("is needed").shows("1 problem ");
}
