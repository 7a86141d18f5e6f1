//! The ways in: names, places, pipes, the picker, git, and what cannot be opened.

use crate::pty::{DARN, END, Home, QUIT, SAVE};

#[test]
fn a_place_can_follow_the_name_or_come_before_it() {
    let home = Home::with(&[("a.txt", "one\ntwo\nthree\n")]);
    home.darn(&["a.txt:2:3"]).press("X").save_and_quit();
    home.darn(&["+3", "a.txt"]).press("Y").save_and_quit();
    assert_eq!(home.read("a.txt"), "one\ntwXo\nYthree\n");
}

#[test]
fn a_pipe_is_read_and_the_name_it_is_saved_under_tells_its_language() {
    let home = Home::with(&[]);
    let mut darn = home.shell("echo 'x = 1' | $0 > out");
    darn.shows("1 x = 1").shows("Plain text").press(SAVE).press("a.py\r").shows("  Python  ").quit();
    assert_eq!([home.read("a.py"), home.read("out")], ["x = 1\n", ""]);
}

#[test]
fn the_language_comes_from_the_first_line_or_the_command_line() {
    let home = Home::with(&[("tool", "#!/usr/bin/env python3\n")]);
    home.darn(&["tool"]).shows("  Python  ").quit();
    home.darn(&["--language", "json", "tool"]).shows("  JSON  ").quit();
}

#[test]
fn the_picker_opens_switches_and_makes_files() {
    let home = Home::with(&[("a.txt", "in a"), ("src/deep/marks.txt", "in marks")]);
    let mut darn = home.darn(&["a.txt"]);
    darn.press("\x0fsdmk\r").shows("in marks").press("\x0f\r").shows("1 in a");
    darn.press("\x0ffresh.txt").shows("new file").press("\rhello").save_and_quit();
    assert_eq!(home.read("fresh.txt"), "hello");
}

#[test]
fn what_is_not_a_text_file_gets_a_plain_message() {
    let home = Home::with(&[("folder/a", "")]);
    for (name, why) in [("folder", "it is a folder"), ("/dev/zero", "it is a device"), (DARN, "it is a binary file")] {
        let mut darn = home.start(DARN, &["folder/a", name]);
        assert_eq!(darn.exit_code(), Some(2));
        assert!(darn.has_written(why) && darn.is_restored());
    }
}

#[test]
fn it_is_suspended_and_continued() {
    let home = Home::with(&[("a.txt", "text")]);
    let mut shell = home.shell("set -m; $0 a.txt; echo at the shell; read line; fg");
    shell.shows("1 text").press("\x1bz").shows("at the shell");
    assert!(shell.is_restored());
    shell.press("\r").shows("1 text").press("my ").save_and_quit();
    assert_eq!(home.read("a.txt"), "my text");
}

#[test]
fn a_paste_is_one_step_and_is_not_indented_again() {
    let home = Home::with(&[]);
    let mut darn = home.darn(&["a.py"]);
    darn.press("\x1b[200~if a:\r\tb(\r\tc\x1b[201~").press(SAVE).until("the save", |_| home.path("a.py").exists());
    assert_eq!(home.read("a.py"), "if a:\n\tb(\n\tc");
    darn.press("\x1a").save_and_quit();
    assert_eq!(home.read("a.py"), "");
}

#[test]
fn a_flood_of_keys_loses_none() {
    let (home, text) = (Home::with(&[]), "é0123456789 ".repeat(250));
    home.darn(&["a.txt"]).press(&text).save_and_quit();
    assert_eq!(home.read("a.txt"), text);
}

#[test]
fn past_a_limit_it_still_edits_and_says_what_is_off() {
    let line = "[1, ".repeat(4_300_000);
    let home = Home::with(&[("a.json", &line)]);
    let mut darn = home.darn(&["a.json"]);
    darn.shows("Colours and repair are off").shows("repair off").press(END).press("end").shows("end").press(QUIT);
    assert_eq!(darn.press("y").exit_code(), Some(0));
    assert!(home.read("a.json") == line + "end");
    home.write("a.json", format!("\"{}\"", "a".repeat(1 << 20)));
    home.darn(&["a.json"]).shows("no problems");
}

#[test]
fn a_wrong_guess_of_code_page_shows_no_problem() {
    let home = Home::with(&[]);
    home.write("a.c", encoding_rs::BIG5.encode("char *s = \"成功\";\n").0);
    home.write("b", b"class B { int z\xB3; }\n");
    let mut darn = home.darn(&["a.c"]);
    darn.shows("\"成功\"").shows("no problems").shows("Big5");
    home.write("a.c", b"int z\xB3;\n");
    darn.press(crate::pty::FOCUS).shows("int zł;").shows("no problems").quit();
    home.darn(&["--language", "java", "b"]).shows("int zł;").shows("no problems").quit();
}

#[test]
fn the_bar_says_from_where_a_file_is_unchecked() {
    let home = Home::with(&[("a.mjs", "let a = 1;\nlet b = <p>hi</p>;\n")]);
    let mut darn = home.darn(&["a.mjs"]);
    darn.shows("unchecked from line 2 (other language)").press("\x0e").shows("it looks like another language");
    assert!(!darn.has_written("no problems"));
    darn.press("\x1b[B//").shows("no problems");
}

#[test]
fn the_bar_says_when_only_brackets_are_checked() {
    let home = Home::with(&[("a.scm", "(define (f) a b c)\n")]);
    let mut darn = home.darn(&["a.scm"]);
    darn.shows("(only brackets are checked)  brackets match").press("\x0e").shows("Nothing else is checked");
    assert!(!darn.has_written("no problems"));
}

#[test]
fn a_c_file_is_checked_as_c_whatever_it_holds() {
    Home::with(&[("a.c", "using namespace std;\n")]).darn(&["a.c"]).shows("is C++, and this file is C").quit();
}

#[test]
fn an_editorconfig_that_is_no_ordinary_file_is_named_and_not_read() {
    for (make, why) in [
        ("mkfifo .editorconfig", "not an ordinary file"),
        ("ln -s /dev/zero .editorconfig", "not an ordinary file"),
        ("dd if=/dev/zero of=.editorconfig bs=1024 count=1025 2>/dev/null", "larger than 1 MiB"),
    ] {
        let home = Home::with(&[("a.txt", "one\n")]);
        let mut darn = home.shell(&format!("{make}; exec $0 a.txt"));
        darn.resize(24, 200).shows("1 one").shows(".editorconfig cannot be read").shows(why).quit();
    }
}

#[test]
fn the_nearest_editorconfig_wins_and_none_above_the_root_counts() {
    let home = Home::with(&[
        (".editorconfig", "[*]\nend_of_line = crlf\n"),
        ("lab/.editorconfig", "root = true\n[one/*.txt]\nindent_size = 3\n[b.txt]\nindent_size = 5\n"),
        ("lab/one/.editorconfig", "[b.txt]\nindent_size = 2\n"),
    ]);
    for (name, text) in [("lab/one/a.txt", "\n   x"), ("lab/one/b.txt", "\n  x")] {
        home.darn(&[name]).press("\r\tx").save_and_quit();
        assert_eq!(home.read(name), text);
    }
}
