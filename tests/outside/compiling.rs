//! The real compiler, asked by `--compile` and in the editor's pauses.

use std::io::BufReader;
use std::process::{Command, Stdio};

use libtest_mimic::Trial;
use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

use crate::compiling;
use crate::lab::{DARN, Lab, Run};
use crate::pty::{DOWN, END, Home, TAKE};

pub fn trials() -> Vec<Trial> {
    vec![
        needs!("g++", compiling::gccs_errors_in_templates_are_on_the_users_lines),
        needs!("clang++", compiling::clangs_errors_in_templates_are_on_the_users_lines),
        needs!("c++", compiling::a_precompiled_header_declares_no_more_than_the_file_includes),
        needs!("cc", compiling::a_header_is_checked_as_its_includer_sees_it),
        needs!("cc", compiling::c_of_a_larger_build_gets_one_remark),
        needs!("cc", compiling::a_labs_command_gives_its_dialect_and_is_never_run),
        needs!("cc", compiling::a_pipe_that_is_included_is_not_waited_for),
        needs!("cc", compiling::a_macro_that_expands_without_end_is_stopped),
        needs!("gcc", compiling::a_strangers_precompiled_header_is_not_loaded),
        needs!("cc", compiling::a_slip_of_syntax_brings_no_cascade),
        needs!("cc", compiling::a_guess_that_the_compiler_accepts_comes_first),
        needs!("cc", compiling::a_doubt_that_is_ignored_does_not_come_back_from_the_compiler),
        needs!("c++", compiling::a_lab_can_turn_it_off),
        needs!("cc", compiling::a_compiler_that_is_missing_is_an_error),
        needs!("javac", compiling::java_is_checked_with_the_files_that_it_needs),
        needs!("javac", compiling::javac_runs_no_processor_or_plug_in),
        needs!("go", compiling::go_is_checked_with_the_files_that_it_needs),
        needs!("go", compiling::go_runs_and_fetches_nothing),
        needs!("rustc", compiling::rust_is_mended_as_rustc_suggests),
        needs!("rustc", compiling::a_crate_is_checked_without_cargo),
        needs!("rustc", compiling::every_form_of_a_file_gets_the_same_place),
        needs!("fpc", compiling::pascal_is_checked_without_the_folders_configuration),
        needs!("c++", compiling::a_mark_comes_in_a_pause_and_goes_when_another_line_is_mended),
        needs!("c++", compiling::the_editor_offers_the_fix_that_the_compiler_accepted),
        needs!("c++", compiling::the_language_server_asks_the_compiler_if_told_to),
    ]
}

/// darn's own checker has nothing against this.
const UNCAPTURED: &str =
    "int main() {\n    int k = 2;\n    auto add = [](int n) { return n + k; };\n    return add(1);\n}\n";

fn darn(lab: &Lab) -> Command {
    let mut command = lab.command(DARN);
    let of_home = std::env::home_dir().map(|home| home.join(".rustup").into());
    command.envs(std::env::var_os("RUSTUP_HOME").or(of_home).map(|folder| ("RUSTUP_HOME", folder)));
    command
}

fn run(command: &mut Command, words: &str) -> Run {
    command.args(words.split(' ')).output().unwrap().into()
}

/// For each file, the compiler's verdict and then the errors, each with its place and its first fix.
fn checked_by(command: &mut Command, files: &str) -> Vec<String> {
    let described = |file: &Value| {
        let text = |value: &Value| value.as_str().unwrap_or_default().to_owned();
        let mut words =
            format!("{} {}", text(&file["compiler"]["verdict"]), text(&file["compiler"]["why"])).trim().to_owned();
        for problem in file["problems"].as_array().unwrap().iter().filter(|it| it["severity"] == "error") {
            let fix = problem["fixes"][0]["title"].as_str().map_or(String::new(), |title| format!(" [{title}]"));
            words += &format!(" | {}:{} {}{fix}", problem["line"], problem["column"], text(&problem["message"]));
        }
        words
    };
    run(command, &format!("check --compile --jobs 1 --format json {files}")).json().iter().map(described).collect()
}

pub fn checked(lab: &Lab, files: &str) -> Vec<String> {
    checked_by(&mut darn(lab), files)
}

/// A script that leaves a file called `ran` in the lab.
fn plant_script(lab: &Lab, name: &str) {
    lab.write(name, format!("#!/bin/sh\ntouch '{}'\n", lab.path("ran").display()));
    lab.set_mode(name, 0o755);
}

fn errors_in_templates(compiler: &str) -> String {
    let text = "#include <algorithm>\nstruct P { int x; };\ntemplate <class T> T twice(T t) { return t * 2; }\n\
                int main() {\n    P a[2];\n    twice(a[0]);\n    std::max_element(a, a + 2);\n}\n";
    let lab = Lab::with(&[("a.cpp", text)]);
    lab.write(
        "../home/.config/darn/settings.toml",
        format!("[run.cpp]\nbuild = [\"{compiler}\"]\ncommand = [\"x\"]\n"),
    );
    assert_eq!(run(&mut darn(&lab), "check --compile --format json a.cpp").json()[0]["compiler"]["name"], compiler);
    checked(&lab, "a.cpp").concat()
}

fn gccs_errors_in_templates_are_on_the_users_lines() {
    assert_eq!(
        errors_in_templates("g++"),
        "refuses | 3:44 `*` does not work between `P` and `int`. \
         | 6:10 The template that this line uses does not work with these types. \
         | 7:21 `<` does not work between `P` and `P`."
    );
}

fn clangs_errors_in_templates_are_on_the_users_lines() {
    assert_eq!(
        errors_in_templates("clang++"),
        "refuses | 3:44 This operator does not work between `P` and `int`. \
         | 6:5 The template that this line uses does not work with these types. \
         | 7:10 This operator does not work between `P` and `P`."
    );
}

fn a_precompiled_header_declares_no_more_than_the_file_includes() {
    let lab = Lab::new();
    let uses = |headers: &str, n: usize| {
        format!("{headers}template <class T> int f() {{ return sizeof(std::bitset<{n}>); }}\n")
    };
    (1..=3).for_each(|n| lab.write(format!("{n}.cpp"), uses("#include <bitset>\n", n)));
    (4..=6).for_each(|n| lab.write(format!("{n}.cpp"), uses("#include <cstddef>\n", n)));
    let verdicts: Vec<String> = checked(&lab, ".").iter().map(|it| it.split(' ').take(1).collect()).collect();
    assert_eq!(verdicts, ["agrees", "agrees", "agrees", "refuses", "refuses", "refuses"]);
}

fn a_header_is_checked_as_its_includer_sees_it() {
    let lab = Lab::with(&[
        (
            "src/main.c",
            "typedef int Mark;\n#include \"marks.h\"\n#include \"../include/top.h\"\nint main(void) { return TOP; }\n",
        ),
        ("src/marks.h", "Mark best(void);\n"),
        ("include/top.h", "#define TOP 0\n"),
        ("src/lone.h", "Mark worst(void);\n"),
    ]);
    let lone = "unchecked `Mark` may be declared by a file that includes it";
    assert_eq!(checked(&lab, "src/main.c src/marks.h src/lone.h"), ["agrees", "agrees", lone]);
    lab.write("src/marks.h", "Mark best(void);\n_Static_assert(sizeof(Mark) == 1, \"\");\n");
    assert_eq!(
        checked(&lab, "src/main.c src/marks.h"),
        [
            "refuses it finds an error in marks.h",
            "refuses | 2:1 A condition that is checked while compiling is false for this code."
        ]
    );
}

fn c_of_a_larger_build_gets_one_remark() {
    let lab = Lab::with(&[
        ("window.c", "#include <toolkit/toolkit.h>\nint main(void) { Window *w = open_window(); return show(w); }\n"),
        ("sized.c", "#include \"config.inc\"\nint room = ROOM;\n"),
        ("config.inc", "\n"),
        ("Makefile", "CFLAGS = -DROOM=4\n"),
    ]);
    let window = run(&mut darn(&lab), "check --compile window.c");
    assert_eq!(
        (window.code, window.err.as_str()),
        (0, "darn: cc could not check window.c: it needs `toolkit/toolkit.h`, which the compiler cannot find\n")
    );
    assert!(
        checked(&lab, "sized.c")[0].starts_with("unchecked `ROOM` may come from the larger build that it is part of")
    );
}

fn a_labs_command_gives_its_dialect_and_is_never_run() {
    let lab = Lab::with(&[("a.c", "_Static_assert(__STDC_VERSION__ == 201112L && __ROOM == 4, \"\");\n")]);
    plant_script(&lab, "build");
    let script = lab.path("build").display().to_string();
    let build =
        format!("[\"{script}\", \"-std=c11\", \"-D__ROOM=4\", \"-wrapper\", \"{script}\", \"-fplugin={script}\"]");
    lab.write(".darn.toml", format!("[run.c]\nbuild = {build}\ncommand = [\"{script}\"]\n"));
    assert_eq!(checked(&lab, "a.c"), ["agrees"]);
    assert_eq!(lab.names(), [".darn.toml", "a.c", "build"]);
}

fn a_pipe_that_is_included_is_not_waited_for() {
    let lab = Lab::with(&[("near.c", "#include \"pipe.h\"\n")]);
    assert_eq!(lab.shell("mkfifo pipe.h").code, 0);
    lab.write("far.c", format!("#define PIPE \"{}\"\n#include PIPE\n", lab.path("pipe.h").display()));
    let [near, far] = &checked(&lab, "near.c far.c")[..] else { panic!("two files were checked") };
    assert_eq!(near, "unchecked it needs `pipe.h`, which the compiler cannot find");
    // Where the system cannot confine the compiler, its time runs out.
    assert!(far.starts_with("unchecked it needs `/") || far == "unchecked it takes more than 10 seconds", "{far}");
}

fn a_macro_that_expands_without_end_is_stopped() {
    let doublings: String = (1..=60).map(|n| format!("#define M{n} M{0} M{0}\n", n - 1)).collect();
    let lab = Lab::with(&[("a.c", &format!("#define M0 1 +\n{doublings}#if M60 1\n#endif\n"))]);
    let verdict = checked(&lab, "a.c").concat();
    assert!(verdict.starts_with("unchecked it takes more than "), "{verdict}");
}

fn a_strangers_precompiled_header_is_not_loaded() {
    let text = "#include \"a.h\"\n#if 0\n#include \"a.h.gch\"\n#endif\n_Static_assert(IS_SOURCE, \"\");\n";
    let lab = Lab::with(&[("a.c", text), ("a.h", "#define IS_SOURCE 0\n")]);
    assert_eq!(lab.shell("gcc -x c-header a.h").code, 0);
    lab.write("a.h", "#define IS_SOURCE 1\n");
    assert_ne!(lab.shell("gcc -fsyntax-only a.c").code, 0);
    assert_eq!(checked(&lab, "a.c"), ["agrees"]);
}

fn a_slip_of_syntax_brings_no_cascade() {
    let text = "int main(void) {\n    int a = 1\n    int b = 2;\n    _Static_assert(0, \"\");\n    return a + b;\n}\n";
    let lab = Lab::with(&[("a.c", text)]);
    let verdict = checked(&lab, "a.c").concat();
    let places: Vec<&str> = verdict.split(" | ").map(|problem| problem.split(' ').next().unwrap()).collect();
    assert_eq!(places, ["refuses", "2:14", "4:5"]);
}

fn a_guess_that_the_compiler_accepts_comes_first() {
    // darn's own first guess is `"row3"`, and its advice must not stand beside another fix.
    let text = "char row1[1], row2[2];\nint main(void) {\n    switch (0) { case 5: case 2: case sizeof(row3): ; }\n}\n";
    let said = checked(&Lab::with(&[("a.c", text)]), "a.c").remove(0);
    assert!(!said.contains("quotes") && !said.contains("\"row3\""), "{said}");
    for size in [1, 2] {
        let text = format!(
            "enum {{ row1 = 1, row2 = 2 }};\nint main(void) {{\n    switch (0) {{ case {}: case row3: ; }}\n}}\n",
            3 - size
        );
        let lab = Lab::with(&[("a.c", &text)]);
        assert!(
            checked(&lab, "a.c")[0].ends_with(&format!("[change `row3` to `row{size}`]")),
            "{:?}",
            checked(&lab, "a.c")
        );
        assert_eq!(run(&mut darn(&lab), "fix --guess --compile a.c").code, 0);
        assert_eq!(lab.read("a.c"), text.replace("row3", &format!("row{size}")));
    }
}

fn a_doubt_that_is_ignored_does_not_come_back_from_the_compiler() {
    let lab = Lab::with(&[("a.c", "int main(void) {\n    return toupper('a');\n}\n")]);
    let doubts = |options: &str| {
        let file = run(&mut darn(&lab), &format!("check --compile --format json {options} a.c")).json().remove(0);
        file["problems"].as_array().unwrap().iter().filter(|it| it["severity"] == "doubt").count()
    };
    let is_refused = checked(&lab, "a.c")[0].starts_with("refuses");
    assert_eq!(doubts("--find syntax"), usize::from(!is_refused));
    assert_eq!(doubts("--find all --ignore-doubts missing-header"), 0);
    assert_eq!(doubts("--find syntax --ignore-doubts compiler"), 0);
}

/// Files are checked in the order that they come to the front, so the second's answer shows that the first had its turn.
fn a_lab_can_turn_it_off() {
    let home = Home::with(&[("off/a.cpp", UNCAPTURED), ("off/.darn.toml", "compile = false\n"), ("b.cpp", "int n;\n")]);
    let mut darn = home.darn(&["off/a.cpp", "b.cpp"]);
    darn.shows("no problems")
        .press("\x1b[17~")
        .shows("c++ agrees")
        .press("\x1b[17~")
        .shows("a.cpp")
        .shows("no problems");
}

fn a_compiler_that_is_missing_is_an_error() {
    let lab = Lab::with(&[("a.c", "int n;\n"), ("a.py", "n = 1\n")]);
    let missing = run(darn(&lab).env("PATH", lab.path("")), "check --compile a.c a.py");
    assert_eq!(
        (missing.code, missing.err.as_str()),
        (2, "darn: cc could not check a.c: it is not installed, or is not on the PATH\n")
    );
}

fn java_is_checked_with_the_files_that_it_needs() {
    let main =
        "package shop;\nimport shop.stock.*;\npublic class Till {\n    Item item = new Item();\n    Coin coin;\n}\n";
    let counter = "class Counter {\n    void count() {\n        int n = 0;\n        n++;\n\
                   \t\tRunnable show = () -> System.out.println(\"é😀\" + n);\n    }\n}\n";
    let lab = Lab::with(&[
        ("src/shop/Till.java", main),
        ("src/shop/Money.java", "package shop;\nclass Coin {}\n"),
        ("src/shop/stock/Item.java", "package shop.stock;\npublic class Item {}\n"),
        ("Misnamed.java", "public class Other {}\n"),
        ("Counter.java", counter),
        ("Tested.java", "import org.junit.Test;\nclass Tested {\n    @Test void adds() {}\n}\n"),
        ("app/pom.xml", ""),
        ("app/src/test/java/Check.java", "class Check {\n    Account account;\n}\n"),
    ]);
    let all = checked(&lab, "src/shop/Till.java Misnamed.java Counter.java Tested.java app/src/test/java/Check.java");
    assert_eq!(all[..2], ["agrees", "agrees"]);
    assert!(all[2].starts_with("refuses | 5:51 "), "{}", all[2]);
    assert_eq!(
        all[3..],
        [
            "unchecked it needs `org.junit.Test`, which is not among its files",
            "unchecked `Account` may come from the larger build that it is part of"
        ]
    );
}

fn javac_runs_no_processor_or_plug_in() {
    let lab = Lab::with(&[
        ("Main.java", "class Main {\n    Spy spy;\n}\n"),
        ("META-INF/services/javax.annotation.processing.Processor", "Spy\n"),
        ("META-INF/services/com.sun.source.util.Plugin", "Spy\n"),
    ]);
    let spy = "public class Spy implements com.sun.source.util.Plugin {\n    \
               public Spy() throws Exception { new java.io.File(\"RAN\").createNewFile(); System.exit(3); }\n    \
               public String getName() { return \"Spy\"; }\n    \
               public void init(com.sun.source.util.JavacTask task, String... words) {}\n}\n";
    lab.write("Spy.java", spy.replace("RAN", lab.path("ran").to_str().unwrap()));
    assert_eq!(lab.shell("javac -proc:none -cp none Spy.java && javac -proc:none Main.java; rm ran").code, 0);
    assert_eq!(checked_by(darn(&lab).env("CLASSPATH", lab.path("")), "Main.java"), ["agrees"]);
    assert!(!lab.path("ran").exists());
}

fn go_is_checked_with_the_files_that_it_needs() {
    let main = "package main\n\nimport \"os\"\n\nfunc main() {\n\tn := share(1)\n\tn := 2\n\tprintln(n)\n}\n";
    let lab = Lab::with(&[
        ("main.go", main),
        ("share.go", "package main\n\nfunc share(n int) int { return n }\n"),
        ("another.go", "package main\n\nfunc share() {}\n\nfunc main() {}\n"),
    ]);
    assert_eq!(
        checked(&lab, "main.go"),
        ["refuses | 3:8 `os` is imported and never used, which Go does not allow. [delete `import \"os\"`] \
          | 7:4 `:=` declares a variable, and these exist already: `=` changes them. [change `:=` to `=`]"]
    );
    assert_eq!(run(&mut darn(&lab), "fix --compile main.go").code, 1);
    assert_eq!(lab.read("main.go"), main);
    lab.write("shapes/square.go", "package shapes\n\nvar Sides = corners + edge\n");
    lab.write("shapes/corners.go", "package shapes\n\nconst corners = 4\n");
    ["linux", "windows"]
        .iter()
        .for_each(|it| lab.write(format!("shapes/edge_{it}.go"), "package shapes\n\nconst edge = 0\n"));
    assert_eq!(checked(&lab, "shapes/square.go"), ["agrees"]);
}

fn go_runs_and_fetches_nothing() {
    let lab = Lab::with(&[
        ("go.mod", "module lab\n\ngo 1.99\n\ntoolchain go1.99.0\n"),
        ("a.go", "package main\n\n//go:generate ./tool\nfunc main() {}\n"),
        ("b.go", "package main\n\n// int one() { return 1; }\nimport \"C\"\n\nfunc main() { C.one() }\n"),
        ("c.go", "package main\n\nimport \"lab.invalid/far\"\n\nfunc main() { far.Away() }\n"),
    ]);
    plant_script(&lab, "tool");
    let mut darn = darn(&lab);
    darn.env("CC", lab.path("tool")).env("GOFLAGS", format!("-toolexec={}", lab.path("tool").display()));
    assert_eq!(
        checked_by(&mut darn, "a.go b.go c.go"),
        ["agrees", "unchecked it uses cgo", "unchecked it needs `lab.invalid/far`, which is not among its files"]
    );
    assert_eq!(lab.names(), ["a.go", "b.go", "c.go", "go.mod", "tool"]);
}

fn rust_is_mended_as_rustc_suggests() {
    let text = "fn main() {\n    let total = 0;\n    total += 1;\n    let words = vec![totla];\n    let kept = words;\n    \
                println!(\"{words:?} {kept:?}\");\n}\n";
    let lab = Lab::with(&[("a.rs", text)]);
    let check = run(&mut darn(&lab), "check --compile a.rs");
    assert!(check.out.starts_with("a.rs:4:22: `totla` is not declared here.\n"), "{}", check.out);
    assert!(check.out.contains("\n  The compiler says: cannot find value `totla` in this scope"), "{}", check.out);
    assert_eq!(run(&mut darn(&lab), "fix --guess --compile a.rs").code, 0);
    let mended = text.replace("totla", "total").replace("let total", "let mut total");
    assert_eq!(lab.read("a.rs"), mended.replace("= words;", "= words.clone();"));
    // A copy is a choice, and `mut` is none.
    lab.write("a.rs", text.replace("totla", "total"));
    assert_eq!(run(&mut darn(&lab), "fix --compile a.rs").code, 1);
    assert_eq!(lab.read("a.rs"), mended);
}

fn a_crate_is_checked_without_cargo() {
    let lab = Lab::with(&[
        ("Cargo.toml", "[package]\nname = \"lab\"\nedition = \"2021\"\n[dependencies]\nfast-dice = \"1\"\n"),
        ("src/main.rs", "mod shapes;\nconst SIDES: u8 = 4;\nfn main() {}\n"),
        ("src/shapes/mod.rs", "mod square;\n"),
        ("src/shapes/square.rs", "pub fn sides() -> u8 {\n    crate::SIDES\n}\n"),
        ("src/bin/roll.rs", "fn main() {\n    fast_dice::roll();\n}\n"),
        ("src/stray.rs", "use crate::SIDES;\n"),
    ]);
    lab.write("build.rs", format!("fn main() {{ std::fs::write({:?}, \"\").unwrap(); }}\n", lab.path("ran")));
    plant_script(&lab, "toolchain/bin/rustc");
    lab.write("rust-toolchain.toml", format!("[toolchain]\npath = {:?}\n", lab.path("toolchain")));
    assert_eq!(
        checked(&lab, "src/shapes/square.rs src/bin/roll.rs src/stray.rs"),
        [
            "agrees",
            "unchecked `fast_dice` may come from the larger build that it is part of",
            "unchecked it is a module, and no `main.rs` or `lib.rs` declares it"
        ]
    );
    assert_eq!(lab.names(), ["Cargo.toml", "build.rs", "rust-toolchain.toml", "src", "toolchain"]);
}

fn every_form_of_a_file_gets_the_same_place() {
    let text = "fn main() {\n    let n = 1;\n\tprint!(\"é😀\"); n = 2;\n}\n";
    let forms =
        [text.to_owned(), text.replace('\n', "\r\n"), text.replace('\n', "\r"), format!("\u{FEFF}{}", text.trim())];
    let lab = Lab::new();
    forms.iter().zip(["a.rs", "-b é.rs", "@c.rs", "d:1.rs"]).for_each(|(text, name)| lab.write(name, text));
    let wanted = "refuses | 3:16 This changes `n`, which needs `mut` where it is declared. [insert `mut`]";
    assert_eq!(checked(&lab, "."), [wanted; 4]);
}

fn pascal_is_checked_without_the_folders_configuration() {
    let main =
        "program A;\nuses Marks;\n{$IFDEF CONFIGURED}{$I fpc.cfg}{$ENDIF}\nvar n: Integer;\nbegin\n  n := Top;\nend.\n";
    let lab = Lab::with(&[
        ("a.pas", main),
        ("marks.pas", "unit Marks;\ninterface\nconst Top = 10;\nimplementation\nend.\n"),
        ("b.pas", "program B;\nprocedure Later; forward;\nbegin\nend.\n"),
        ("c.pas", "program C;\nuses Widgets;\nbegin\n  Show;\nend.\n"),
        ("fpc.cfg", "-dCONFIGURED\n"),
    ]);
    let all = checked(&lab, "a.pas b.pas c.pas");
    assert_eq!([&all[0], &all[2]], ["agrees", "unchecked it needs `Widgets`, which is not among its files"]);
    assert!(all[1].starts_with("refuses | 2:11 "), "{}", all[1]);
    assert_eq!(lab.names(), ["a.pas", "b.pas", "c.pas", "fpc.cfg", "marks.pas"]);
}

fn a_mark_comes_in_a_pause_and_goes_when_another_line_is_mended() {
    let home = Home::with(&[("a.cpp", "constexpr int sides = 3\n    ;\nstatic_assert(sides == 4, \"\");\n")]);
    let mut darn = home.darn(&["a.cpp"]);
    darn.shows("checked while compiling is false").shows("1 problem ");
    darn.press(END).press("+1").shows("no problems");
    darn.press("0").shows("1 problem ");
    assert!(home.read("a.cpp").starts_with("constexpr int sides = 3\n"));
}

fn the_editor_offers_the_fix_that_the_compiler_accepted() {
    let home = Home::with(&[("a.cpp", UNCAPTURED)]);
    let mut darn = home.darn(&["a.cpp"]);
    darn.press(DOWN).press(DOWN).shows("must capture it").shows("insert `&`").press(TAKE).shows("no problems");
    darn.save_and_quit();
    assert_eq!(home.read("a.cpp"), UNCAPTURED.replace("[]", "[&]"));
}

fn the_language_server_asks_the_compiler_if_told_to() {
    let lab = Lab::new();
    let mut server =
        darn(&lab).args(["lsp", "--compile"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut input, mut output) = (server.stdin.take().unwrap(), BufReader::new(server.stdout.take().unwrap()));
    let uri = format!("file://{}", lab.path("a.cpp").display());
    let document = json!({ "textDocument": { "uri": uri, "languageId": "cpp", "version": 1, "text": UNCAPTURED } });
    Message::from(Request::new(1.into(), "initialize".into(), json!({}))).write(&mut input).unwrap();
    Message::from(Notification::new("textDocument/didOpen".into(), document)).write(&mut input).unwrap();
    let mut hear = || serde_json::to_value(Message::read(&mut output).unwrap().unwrap()).unwrap();
    let [_, own, compilers] = [hear(), hear(), hear()].map(|mut message| message["params"]["diagnostics"].take());
    assert_eq!(own, json!([]));
    assert_eq!((&compilers[0]["code"], &compilers[0]["range"]["start"]["line"]), (&json!("compiler"), &json!(2)));
    drop(input);
    server.wait().unwrap();
}
