//! Running programs, and a lab's `.darn.toml`.

use crate::pty::{END, Home, RUN};

#[test]
fn a_program_is_saved_built_and_run_with_the_keyboard() {
    let program = "#include <stdio.h>\nint main(void) { int n; puts(\"Number?\"); scanf(\"%d\", &n); printf(\"Got %d\\n\", 2 * n); }\n";
    let name = "-a $(touch made); b.c";
    let home = Home::with(&[(name, program)]);
    let mut darn = home.darn(&["--", name]);
    darn.press("\r").press(RUN).shows("\nNumber?").press("21\r").shows("Got 42").shows("Press Enter");
    darn.press("\r").shows("2 #include").quit();
    assert_eq!(home.read(name), format!("\n{program}"));
    assert!(!home.path("made").exists());
}

#[test]
fn the_cursor_goes_where_the_compiler_points() {
    let home = Home::with(&[("a.c", "int main(void) {\n    int unused;\n    return missing;\n}\n")]);
    let mut darn = home.darn(&["a.c"]);
    darn.press(RUN).shows("The compiler failed").press("\r").shows("  C  ").shows("`missing` is not declared");
    darn.until("the place", |darn| darn.screen().cursor_position() == (2, 16)).shows("1 problem, 1 doubt");
}

#[test]
fn ctrl_c_stops_only_the_program() {
    let home =
        Home::with(&[("a.c", "#include <stdio.h>\nint main(void) { puts(\"Looping\"); for (;;) getchar(); }\n")]);
    let mut darn = home.darn(&["a.c"]);
    darn.press(RUN).shows("\nLooping");
    darn.press("\x03").shows("stopped with Ctrl+C").shows("Press Enter").press("\r").shows("  C  ").quit();
}

#[test]
fn a_missing_compiler_gets_a_plain_message() {
    let home = Home::with(&[("a.py", "print(1)\n")]);
    home.shell("PATH=$HOME exec $0 a.py").shows("print(1)").press(RUN).shows("`python3` is not installed").quit();
}

#[test]
fn a_labs_command_runs_only_once_agreed_to_and_asks_again_when_it_changes() {
    let lab = |target| format!("[run.python]\ncommand = [\"cp\", \"{{file}}\", \"{target}\"]\n");
    let home = Home::with(&[("lab/.darn.toml", &lab("first")), ("lab/week1/a.py", "x = 1\n")]);
    let start = || home.darn(&["lab/week1/a.py"]);
    start().press(RUN).shows("cp {file} first").press("n").quit();
    assert!(!home.path("lab/week1/first").exists());
    let mut darn = start();
    darn.press(RUN).shows("Do you agree?").press("y").shows("Press Enter");
    darn.press("\r").shows("  Python  ").quit();
    assert_eq!(home.read("lab/week1/first"), "x = 1\n");
    let mut darn = start();
    darn.press(RUN).shows("Press Enter").press("\r").shows("  Python  ");
    home.write("lab/.darn.toml", lab("second"));
    darn.press(RUN).shows("cp {file} second").quit();
    assert!(!home.path("lab/week1/second").exists());
}

#[test]
fn with_hints_the_student_is_told_and_types_the_fix() {
    let home =
        Home::with(&[(".darn.toml", "fixes = \"hint\"\nlanguage = \"python\"\nindent = 2\n"), ("a", "print(1\n")]);
    let mut darn = home.darn(&["a"]);
    darn.shows("never closed").shows("Python (hints only)");
    assert_eq!(darn.row(0), "●  1 print(1");
    darn.press("\x14\x0c").shows("yours to type").press("\x10sure\r").press(END).press("\t").save_and_quit();
    assert_eq!(home.read("a"), "print(1 \n");
}

#[test]
fn a_labs_settings_may_be_in_utf_16_as_powershell_writes_them() {
    let home = Home::with(&[("a.py", "x = 1\n")]);
    let settings = "\u{FEFF}fixes = \"hint\"\r\n".encode_utf16().flat_map(u16::to_le_bytes);
    home.write(".darn.toml", settings.collect::<Vec<u8>>());
    home.darn(&["a.py"]).shows("Python (hints only)").quit();
}

#[test]
fn with_fixes_off_nothing_is_marked_or_taken() {
    let home = Home::with(&[(".darn.toml", "fixes = \"off\"\n"), ("a.py", "print(1\n")]);
    let mut darn = home.darn(&["a.py"]);
    darn.shows("repair off").press("\x10repair\r\x14").shows("turned off by");
    assert_eq!(darn.row(0), "   1 print(1");
    darn.quit();
}
