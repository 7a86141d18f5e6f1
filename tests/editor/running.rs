//! What a run reports, and programs of several files.

use crate::pty::{Home, Pty, RUN, SAVE};

const TAKE: &str = "\x14";

/// Runs, and comes back to the text.
fn run(darn: &mut Pty, ending: &str) {
    darn.output.clear();
    darn.press(RUN).until(ending, |darn| darn.has_written(&format!("{ending} Press Enter")));
    darn.press("\r").until("the text", |darn| darn.screen().alternate_screen());
}

/// Says so if a test has to be left out.
fn lacks(program: &str) -> bool {
    let is_there =
        std::env::split_paths(&std::env::var_os("PATH").unwrap()).any(|folder| folder.join(program).is_file());
    if !is_there {
        eprintln!("SKIPPED: there is no {program}");
    }
    !is_there
}

#[test]
fn the_compilers_suggestion_is_a_mark_that_follows_its_line_and_a_fix() {
    let program = "struct point { int width; };\nint main(void) {\n\tstruct point p = {0};\n\treturn p.widht;\n}\n";
    let home = Home::with(&[("my lab.c", program), (".darn.toml", "find = \"syntax\"\n")]);
    let mut darn = home.darn(&["my lab.c"]);
    run(&mut darn, "status 1.");
    assert!(!darn.has_written("fix-it:"));
    darn.shows("no member named").shows("1 problem").shows("4:11");
    darn.press("\x1b[1;5H\r\x1b[B").until("the mark to move", |darn| darn.row(4).starts_with('●'));
    darn.shows("change `widht` to `width`").press(TAKE).shows("no problems").save_and_quit();
    assert_eq!(home.read("my lab.c"), format!("\n{}", program.replace("widht", "width")));
}

#[test]
fn a_function_that_the_linker_misses_is_blamed_where_it_is_called() {
    let program = "#include <stdio.h>\nint main(void) {\n    print(\"hi\");\n}\n";
    let home = Home::with(&[("a.c", program), (".darn.toml", "find = \"syntax\"\n")]);
    let mut darn = home.darn(&["a.c"]);
    run(&mut darn, "status 1.");
    darn.shows("No function called `print`").shows("3:5").press(TAKE).shows("printf(\"hi\")");
}

#[test]
fn a_program_is_built_from_the_files_that_it_needs_and_no_others() {
    let home = Home::with(&[
        (
            "main.c",
            "#include <stdio.h>\n#include \"area.h\"\nint main(void) { printf(\"Area %d\\n\", area(6) + one()); }\n",
        ),
        ("area.h", "int area(int side);\nint one(void);\n"),
        ("area.c", "int area(int side) { return side * side; }\n"),
        ("small.helpers.c", "int one(void)\n{\n    return 1;\n}\n"),
        ("other.c", "int main(void) { return 3; }\n"),
        ("broken.c", "int unrelated(void) { oops }\n"),
    ]);
    for name in ["main.c", "area.c", "area.h"] {
        let mut darn = home.darn(&[name]);
        run(&mut darn, "finished.");
        assert!(darn.has_written("Area 37"), "{name}");
    }
}

#[test]
fn an_error_in_another_file_opens_it_and_all_files_are_saved_for_a_run() {
    let home = Home::with(&[
        ("main.c", "int two(void);\nint main(void) { return two() - 2; }\n"),
        ("two.c", "int two(void) {\n    return 2 .x;\n}\n"),
    ]);
    let mut darn = home.darn(&["main.c"]);
    run(&mut darn, "status 1.");
    darn.shows("two.c").shows("2/2").press("\x1b[3~\x1b[3~\x1b[17~").shows("1/2");
    run(&mut darn, "finished.");
    assert_eq!(home.read("two.c"), "int two(void) {\n    return 2 ;\n}\n");
}

#[test]
fn a_crash_names_its_line_where_there_are_sanitizers() {
    let home = Home::with(&[("a.c", "int main(void) {\n    int *volatile nowhere = 0;\n    return *nowhere;\n}\n")]);
    let mut darn = home.darn(&["a.c"]);
    darn.press(RUN).shows("Press Enter");
    let has_sanitizers = darn.has_written("-fsanitize");
    darn.press("\r").shows(if has_sanitizers { "3:12" } else { "segmentation fault" });
}

#[test]
fn both_outputs_keep_their_order_and_can_be_read_again() {
    let program =
        "import sys\nfor n in range(200):\n    print(n, end=',', flush=True, file=[sys.stdout, sys.stderr][n % 2])\n";
    let home = Home::with(&[("a.py", program)]);
    let mut darn = home.darn(&["a.py"]);
    run(&mut darn, "finished.");
    assert!(darn.has_written(&(0..200).map(|n| format!("{n},")).collect::<String>()));
    darn.press("\x1br").shows("0,1,2,3,").shows("The program has finished.");
}

#[test]
fn an_error_after_a_warning_is_found_and_its_mark_goes_when_its_line_is_changed() {
    let home = Home::with(&[("a.py", "x = 1\nprint(x is 1)\nprint([][x])\n")]);
    let mut darn = home.darn(&["a.py"]);
    run(&mut darn, "status 1.");
    darn.shows("past the end of a list").shows("3:1");
    darn.press("#").press(SAVE).shows("no problems");
}

#[test]
fn java_runs_from_several_files_and_with_a_class_above_mains() {
    if lacks("javac") {
        return;
    }
    let main = "class Note {}\npublic class Main {\n    public static void main(String[] words) {\n        \
                System.out.println(new Pet().name());\n        new java.util.ArrayList<Note>().iterator().next();\n    }\n}\n";
    let home = Home::with(&[
        ("Main.java", main),
        ("Pet.java", "public class Pet {\n    String name() { return \"R\" + \"ex\"; }\n}\n"),
    ]);
    let mut darn = home.darn(&["Pet.java"]);
    run(&mut darn, "status 1.");
    assert!(darn.has_written("Rex"));
    darn.shows("Main.java").shows("NoSuchElementException").shows("5:9");
}

#[test]
fn a_name_that_a_run_misses_is_mended_to_the_one_that_is_spelt_nearly_so() {
    let program = "class Pet:\n    colour = 'red'\n\nprint(Pet().coluor)\n";
    let home = Home::with(&[("a.py", program), (".darn.toml", "find = \"syntax\"\n")]);
    let mut darn = home.darn(&["a.py"]);
    run(&mut darn, "status 1.");
    darn.shows("change `coluor` to `colour`").press(TAKE).shows("no problems").save_and_quit();
    assert_eq!(home.read("a.py"), program.replace("coluor", "colour"));
    if lacks("javac") {
        return;
    }
    let main = "class Main {\n    public static void main(String[] words) {\n        new Pet().getname();\n    }\n}\n";
    let home = Home::with(&[("Main.java", main), ("Pet.java", "class Pet {\n    void getName() {}\n}\n")]);
    let mut darn = home.darn(&["Main.java"]);
    run(&mut darn, "status 1.");
    darn.shows("change `getname` to `getName`").press(TAKE).shows("no problems").save_and_quit();
    assert_eq!(home.read("Main.java"), main.replace("getname", "getName"));
}

#[test]
fn a_header_counts_for_names_as_it_stands_in_the_editor() {
    let main = "#include <stdio.h>\n#include \"sizes.h\"\nint main(void) { return most; }\n";
    let home = Home::with(&[("main.c", main), ("sizes.h", "\n")]);
    let mut darn = home.darn(&["main.c", "sizes.h"]);
    darn.shows("1 problem").press("\x1b[17~").shows("2/2").press("extern int most;").shows("extern int most;");
    darn.press("\x1b[17~").shows("1/2").shows("no problems");
    assert_eq!(home.read("sizes.h"), "\n");
}

#[test]
fn go_runs_from_several_files() {
    if lacks("go") {
        return;
    }
    let home = Home::with(&[
        ("main.go", "package main\n\nfunc main() {\n\tprintln(share(0))\n}\n"),
        ("share.go", "package main\n\nfunc share(n int) int {\n\treturn 12 / n\n}\n"),
    ]);
    let mut darn = home.darn(&["main.go"]);
    run(&mut darn, "status 2.");
    darn.shows("share.go").shows("This divides by zero.");
}

#[test]
fn pascals_exceptions_name_their_line() {
    if lacks("fpc") {
        return;
    }
    let home = Home::with(&[(
        "a.pas",
        "program A;\nuses SysUtils;\nvar n: Integer;\nbegin\n  n := 0;\n  WriteLn(1 div n);\nend.\n",
    )]);
    let mut darn = home.darn(&["a.pas"]);
    run(&mut darn, "status 217.");
    darn.shows("This divides by zero.").shows("6:3");
}

#[test]
fn rustcs_suggestion_is_a_fix() {
    let home = Home::with(&[("a.rs", "fn main() {\n    let n = 1;\n    n += 1;\n    println!(\"{n}\");\n}\n")]);
    let folder = std::path::Path::new(env!("CARGO")).parent().unwrap().display();
    let mut darn = home.shell(&format!("PATH='{folder}':$PATH exec $0 a.rs"));
    darn.shows("Rust (grammar)");
    run(&mut darn, "status 1.");
    assert!(darn.has_written("error[E0384]") && !darn.has_written("byte_start"));
    darn.shows("cannot assign twice").press(TAKE).shows("let mut n = 1;");
}
