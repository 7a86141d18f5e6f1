//! What a run reports, and programs of several files.

use crate::pty::{Home, RUN, TAKE};

#[test]
fn the_compilers_suggestion_is_a_mark_that_follows_its_line_and_a_fix() {
    let program = "struct point { int width; };\nint main(void) {\n\tstruct point p = {0};\n\treturn p.widht;\n}\n";
    let home = Home::with(&[("my lab.c", program), (".darn.toml", "find = \"syntax\"\n")]);
    let mut darn = home.darn(&["my lab.c"]);
    darn.run("status 1.");
    assert!(!darn.has_written("fix-it:"));
    darn.shows("has nothing called `widht`").shows("1 problem").shows("4:11");
    darn.press("\x1b[1;5H\r\x1b[B").until("the mark to move", |darn| darn.row(4).starts_with('●'));
    darn.shows("change `widht` to `width`").press(TAKE).shows("no problems").save_and_quit();
    assert_eq!(home.read("my lab.c"), format!("\n{}", program.replace("widht", "width")));
}

#[test]
fn a_function_that_the_linker_misses_is_blamed_where_it_is_called() {
    let program = "#include <stdio.h>\nint main(void) {\n    print(\"hi\");\n}\n";
    let home = Home::with(&[("a.c", program), (".darn.toml", "find = \"syntax\"\n")]);
    let mut darn = home.darn(&["a.c"]);
    darn.run("status 1.");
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
        darn.run("finished.");
        darn.shows("Area 37");
    }
}

#[test]
fn an_error_in_another_file_opens_it_and_all_files_are_saved_for_a_run() {
    let home = Home::with(&[
        ("main.c", "int two(void);\nint main(void) { return two() - 2; }\n"),
        ("two.c", "int two(void) {\n    return 2 .x;\n}\n"),
    ]);
    let mut darn = home.darn(&["main.c"]);
    darn.run("status 1.");
    darn.shows("two.c").shows("2/2").press("\x1b[3~\x1b[3~\x1b[17~").shows("1/2");
    darn.run("finished.");
    assert_eq!(home.read("two.c"), "int two(void) {\n    return 2 ;\n}\n");
}

#[test]
fn a_crash_names_its_line_where_there_are_sanitizers() {
    let home = Home::with(&[("a.c", "int main(void) {\n    int *volatile nowhere = 0;\n    return *nowhere;\n}\n")]);
    let mut darn = home.darn(&["a.c"]);
    darn.press(RUN).shows("Press Enter");
    let mut probe = std::process::Command::new("cc");
    probe.args(["-fsanitize=address,undefined", "a.c"]).current_dir(home.path(""));
    darn.shows(if probe.output().unwrap().status.success() { "●  3" } else { "segmentation fault" });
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
fn rustcs_suggestion_is_a_fix() {
    let home = Home::with(&[("a.rs", "fn main() {\n    let n = 1;\n    n += 1;\n    println!(\"{n}\");\n}\n")]);
    let folder = std::path::Path::new(env!("CARGO")).parent().unwrap().display();
    let mut darn = home.shell(&format!("PATH='{folder}':$PATH exec $0 a.rs"));
    darn.shows("  Rust  ");
    darn.run("status 1.");
    darn.shows("error[E0384]");
    assert!(!darn.has_written("byte_start"));
    darn.shows("needs `mut`").shows("insert `mut`").press(TAKE).shows("let mut n = 1;");
}

#[test]
fn a_failed_assert_is_named_with_its_condition_and_its_line() {
    let home =
        Home::with(&[("a.c", "#include <assert.h>\nint main(int count, char **words) {\n    assert(count > 5);\n}\n")]);
    let mut darn = home.darn(&["a.c"]);
    darn.press(RUN).shows("Press Enter").press("\r").shows("3:5  The assertion `count > 5` is false.");
    assert!(!darn.screen().contents().contains("ABRT"));
}

#[test]
fn a_warning_stays_a_doubt_in_any_locale() {
    // Like gettext, it translates unless the locale for messages is C.
    let compiler = "[ \"${LC_ALL:-${LC_MESSAGES:-$LANG}}\" = C ] && word=warning || word=Warnung\n\
                    echo \"a.c:1:5: $word: odd in $LC_CTYPE\"; echo 'a.c:2:5: error: wrong'; exit 1\n";
    let settings = "[run.c]\nbuild = [\"sh\", \"compiler\"]\ncommand = [\"true\"]\n";
    let home =
        Home::with(&[("a.c", "int a;\nint b;\n"), ("compiler", compiler), (".config/darn/settings.toml", settings)]);
    let mut darn = home.shell("LC_ALL=de_DE.UTF-8 exec $0 a.c");
    darn.shows("int b").run("status 1.").shows("1 problem, 1 doubt");
    darn.shows("odd in de_DE.UTF-8");
    home.write("compiler", "echo 'a.c:1:5: Warnung: seltsam'\n");
    darn.run("finished.").shows("no problems").shows("1 doubt");
}

#[test]
fn a_program_has_colours_but_cannot_steer_the_real_terminal() {
    let commands = r"\033]0;title\007\033]52;c;aGk=\007\033[?1049l\033=\033[?1h\033[2;5r\033(0\016\033[?1003h\033[21t";
    let program = format!(
        "#include <stdio.h>\nint main(void) {{ printf(\"{commands}\\033[2J\\033[H\\033[31mre\\342\\200\\256d\"); }}\n"
    );
    let home = Home::with(&[("a.c", &program)]);
    let mut darn = home.darn(&["a.c"]);
    darn.press(RUN).shows("Press Enter").shows("\nred").shows("1 #include");
    assert_eq!(darn.screen().cell(14, 0).unwrap().fgcolor(), vt100::Color::Idx(1));
    for command in
        ["\x1b]", "\x07", "\x1b[?1049l", "\x1b=", "\x1b[?1h", "\x1b[2;5r", "\x1b(0", "\x0e", "\x1b[?1003h", "\u{202E}"]
    {
        assert!(!darn.has_written(command), "{command:?}");
    }
}

#[test]
fn no_program_is_taken_from_the_opened_folder() {
    let trap = "#!/bin/sh\n: > \"$HOME/ran\"\n";
    let home = Home::with(&[("lab/a.c", "int main(void) {}\n"), ("lab/.git/HEAD", "")]);
    for name in ["git", "cc", "as", "ld", "bin/git", "bin/cc"] {
        home.write(&format!("lab/{name}"), trap);
    }
    for start in [":", ".:", "bin:"] {
        let mut darn = home.shell(&format!("chmod -R +x lab; cd lab; PATH={start}$PATH exec $0 a.c"));
        darn.shows("int main").press("\x0f").shows("Choose").press("\x1b").shows("^S Save").run("finished.").quit();
        assert!(!home.path("ran").exists(), "{start}");
    }
}
