//! Names, indentation, pairs, places, folders, sudo and the gutter.

use std::os::unix::fs::PermissionsExt;

use crate::pty::{DOWN, END, Home, Pty, SAVE, UNDO};

#[test]
fn a_name_leads_to_its_declaration_and_is_renamed_in_its_scope_alone() {
    let program = "n = 5\ndef twice(n, k):\n    return n * k  # n\nprint(n)\n";
    let home = Home::with(&[("a.py", program)]);
    let mut darn = home.darn(&["a.py:3:12"]);
    darn.press("\x1bd").shows("2:11");
    darn.press("\x1bak\r").shows("already means something else").press("\x1bafor\r").shows("cannot be a name");
    darn.press("\x1basize\r").shows("Renamed in 2 places").save_and_quit();
    assert_eq!(home.read("a.py"), "n = 5\ndef twice(size, k):\n    return size * k  # n\nprint(n)\n");
}

#[test]
fn reindenting_changes_only_the_blanks_that_start_lines() {
    for (name, before, after) in [
        (
            "a.cpp",
            "class A {\n  public:\nint f(int n) {\n#if B\n      if (n)\nreturn  1;\n#endif\n/* a\n * b */\nputs(R\"(x\n  {y)\");\n   }\n};\n",
            "class A {\npublic:\n    int f(int n) {\n#if B\n        if (n)\n            return  1;\n#endif\n        /* a\n         * b */\n        puts(R\"(x\n  {y)\");\n    }\n};\n",
        ),
        (
            "a.py",
            "def f():\n  s = '''\n x'''\n  if s:\n         g(1,\n           2)\n  # end\n  return s\n",
            "def f():\n    s = '''\n x'''\n    if s:\n        g(1,\n          2)\n    # end\n    return s\n",
        ),
    ] {
        let home = Home::with(&[(name, before), (".editorconfig", "[*]\nindent_style = space\nindent_size = 4\n")]);
        home.darn(&[name]).press("\x1bi").shows("Re-indented").save_and_quit();
        assert_eq!(home.read(name), after);
    }
    let home = Home::with(&[("a.c", "int f() {\nreturn 1;\n")]);
    home.darn(&["a.c"]).press("\x1bi").shows("Mend the syntax first").quit();
}

#[test]
fn with_pairs_that_close_themselves_a_text_typed_in_full_is_the_same() {
    let home = Home::with(&[(".config/darn/settings.toml", "auto-close = true\n")]);
    let mut darn = home.darn(&["a.c"]);
    darn.press("int f(").press(SAVE).until("the save", |_| home.path("a.c").exists() && home.read("a.c") == "int f()");
    darn.press(") {\rif (a[0]) {\rputs(\"it's \\\"(\");\r}\r[\x7f}").save_and_quit();
    assert_eq!(home.read("a.c"), "int f() {\n    if (a[0]) {\n        puts(\"it's \\\"(\");\n    }\n}");
}

#[test]
fn the_cursor_comes_back_to_its_place_unless_the_file_has_changed() {
    let home = Home::with(&[("a.txt", "one\ntwo\n")]);
    home.darn(&["a.txt"]).press(DOWN).press(END).quit();
    home.darn(&["a.txt"]).shows("2:4").quit();
    home.write("a.txt", "three\nfour\n");
    home.darn(&["a.txt"]).shows("1:1").quit();
}

#[test]
fn missing_folders_are_made_once_agreed_to() {
    let home = Home::with(&[]);
    let mut darn = home.darn(&["lab/one/a.txt"]);
    darn.press("x").press(SAVE).shows("Make it?").press("n").shows("modified");
    assert!(!home.path("lab").exists());
    darn.press(SAVE).press("y").shows("Saved").quit();
    assert_eq!(home.read("lab/one/a.txt"), "x");
}

#[test]
fn sudo_saves_once_agreed_to_and_its_refusal_loses_nothing() {
    let sudo =
        "#!/bin/sh\nprintf 'Password: ' >/dev/tty\nread word </dev/tty\n[ $word = open ] && shift && exec \"$@\"\n";
    let home = Home::with(&[("bin/sudo", sudo), ("a $(b).txt", "old\n")]);
    std::fs::set_permissions(home.path("bin/sudo"), PermissionsExt::from_mode(0o755)).unwrap();
    let mut darn = home.shell("PATH=$HOME/bin:$PATH exec $0 'a $(b).txt'");
    darn.shows("old").press("x");
    for (password, outcome, text) in [("shut\r", "Not saved through sudo", "old\n"), ("open\r", "Saved", "xold\n")] {
        darn.output.clear();
        darn.press("\x10sudo\r").shows("as root").press("y").until("sudo", |darn| darn.has_written("Password: "));
        darn.press(password).shows(outcome);
        assert_eq!(home.read("a $(b).txt"), text);
    }
    darn.quit();
}

/// The rows whose number has another colour than that of the fifth, which no test changes.
fn changed(darn: &Pty) -> Vec<u16> {
    let ink = |row| darn.screen().cell(row, 3).unwrap().fgcolor();
    (1..4).filter(|&row| ink(row) != ink(4)).collect()
}

#[test]
fn the_gutter_shows_lines_changed_since_the_save() {
    const TOP: &str = "\x1b[1;5H";
    let home = Home::with(&[("a.txt", "a\nb\nc\nd\ne\n")]);
    let mut darn = home.darn(&["a.txt:3"]);
    darn.press("x").press(TOP).until("a mark", |darn| changed(darn) == [2] && darn.screen().cursor_position().0 == 0);
    darn.press(UNDO).press(TOP).until("none", |darn| changed(darn).is_empty()).quit();
}

#[test]
fn a_header_is_checked_as_the_language_that_it_shows() {
    let home = Home::with(&[("a.h", "int f(void);\n")]);
    home.darn(&["a.h"]).shows("  C  ").press("class A {};\r").press(SAVE).shows("  C++  ").quit();
    let mut darn = home.darn(&["new.h"]);
    darn.press("class B {").shows("other language").press("\r").shows("  C++  ").shows("unfinished");
}

#[test]
fn the_bar_says_when_a_header_keeps_names_from_being_checked() {
    let home = Home::with(&[("a.c", "#include \"stack.h\"\nint main(void) { return top; }\n")]);
    home.darn(&["a.c"]).shows("no problems, names unchecked").quit();
    home.write("b.c", "int main(void) { return 0; }\n");
    home.darn(&["b.c"]).until("all is checked", |it| it.screen().contents().contains("no problems  ")).quit();
}
