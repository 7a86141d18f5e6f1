//! Saving keeps every byte, and never overwrites or drops a text unasked.

use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};

use crate::pty::{END, FOCUS, Home, QUIT, SAVE, UNDO};

#[test]
fn bytes_that_were_not_edited_are_saved_as_they_were() {
    let cases: [(&[u8], &[u8]); 9] = [
        (b"a\r\nb\r\n", b"aX\r\n\r\nb\r\n"),
        (b"a\nb\r\nc\rd", b"aX\n\nb\r\nc\rd"),
        (b"a\rb\r", b"aX\r\rb\r"),
        (b"\xEF\xBB\xBFa\n", b"\xEF\xBB\xBFaX\n\n"),
        (b"\xFF\xFEa\0\n\0\xE9\0", b"\xFF\xFEa\0X\0\n\0\n\0\xE9\0"),
        (b"\xFE\xFF\0a\0\n", b"\xFE\xFF\0a\0X\0\n\0\n"),
        (b"caf\xE9\n\x93q\x94\x81", b"caf\xE9X\n\n\x93q\x94\x81"),
        (b"\xC3\xA9\xFF\n\xE2\x82", b"\xC3\xA9\xFFX\n\n\xE2\x82"),
        (b"one\0two\n", b"one\0twoX\n\n"),
    ];
    let home = Home::with(&[]);
    for (before, after) in cases {
        home.write("a.txt", before);
        home.darn(&["a.txt"]).press(END).press("X\r").save_and_quit();
        assert_eq!(fs::read(home.path("a.txt")).unwrap(), after);
    }
}

#[test]
fn a_character_that_the_encoding_cannot_hold_asks() {
    let home = Home::with(&[]);
    home.write("a.txt", b"caf\xE9");
    let mut darn = home.darn(&["a.txt"]);
    darn.press("λ").press(SAVE).shows("cannot hold `λ`");
    assert_eq!(fs::read(home.path("a.txt")).unwrap(), b"caf\xE9");
    darn.press("y").quit();
    assert_eq!(home.read("a.txt"), "λcafé");
}

#[test]
fn a_save_that_fails_leaves_the_old_file_and_the_new_text() {
    let old = "a line\n".repeat(1000);
    let home = Home::with(&[("a.txt", &old)]);
    let mut darn = home.shell("ulimit -f 2; exec $0 a.txt");
    darn.shows("a line").press("new ").press(QUIT).shows("Save your changes").press("y");
    darn.shows("Cannot save a.txt: it would be larger").shows("modified").shows("new a line");
    assert_eq!(home.read("a.txt"), old);
}

#[test]
fn links_and_mode_are_kept() {
    let home = Home::with(&[("real", "a")]);
    fs::set_permissions(home.path("real"), fs::Permissions::from_mode(0o751)).unwrap();
    fs::hard_link(home.path("real"), home.path("hard")).unwrap();
    symlink("real", home.path("near")).unwrap();
    symlink("near", home.path("far")).unwrap();
    home.darn(&["far"]).press("b").save_and_quit();
    assert_eq!(home.read("hard"), "ba");
    assert!(home.path("far").is_symlink() && home.path("near").is_symlink());
    assert_eq!(home.path("real").metadata().unwrap().mode() & 0o777, 0o751);
}

#[test]
fn a_read_only_file_says_so_and_offers_another_name() {
    let home = Home::with(&[("a.txt", "a"), ("taken.txt", "t")]);
    fs::set_permissions(home.path("a.txt"), fs::Permissions::from_mode(0o444)).unwrap();
    let mut darn = home.darn(&["a.txt"]);
    darn.shows("a.txt is read-only").press("b").press(SAVE).shows("Save as").press("taken.txt\r");
    darn.shows("already a file called taken.txt")
        .press("n")
        .press(SAVE)
        .press("copy.txt\r")
        .shows("Saved copy.txt")
        .quit();
    assert_eq!([home.read("a.txt"), home.read("taken.txt"), home.read("copy.txt")], ["a", "t", "ba"]);
}

#[test]
fn quitting_asks_about_each_modified_file() {
    let home = Home::with(&[("a", "a"), ("b", "b"), ("c", "c")]);
    let mut darn = home.darn(&["a", "b", "c"]);
    darn.press("1\x1b[17~\x1b[17~3").press(QUIT).shows("changes to c?").press("n").shows("changes to a?").press("y");
    assert_eq!(darn.exit_code(), Some(0));
    assert_eq!([home.read("a"), home.read("b"), home.read("c")], ["1a", "b", "c"]);
    assert!(home.recovery_files().is_empty());
}

/// As over NFS: the content changes, neither the length nor the time does, and the folder hears nothing.
fn change_unseen(home: &Home, name: &str, text: &str) {
    let (time, far) = (home.path(name).metadata().unwrap().modified().unwrap(), home.path("elsewhere/link"));
    fs::create_dir_all(home.path("elsewhere")).unwrap();
    fs::hard_link(home.path(name), &far).unwrap();
    fs::write(&far, text).unwrap();
    fs::File::options().write(true).open(&far).unwrap().set_modified(time).unwrap();
    fs::remove_file(far).unwrap();
}

#[test]
#[cfg(target_os = "linux")]
fn a_write_on_this_machine_is_noticed_without_a_key() {
    let home = Home::with(&[("a.txt", "one")]);
    let mut darn = home.darn(&["a.txt"]);
    darn.press(END).shows("1:4");
    home.write("a.txt", "two");
    darn.shows("1 two").shows("Reloaded").quit();
}

#[test]
fn a_clean_text_follows_the_disk() {
    let home = Home::with(&[("a.txt", "one")]);
    let mut darn = home.darn(&["a.txt"]);
    change_unseen(&home, "a.txt", "two");
    darn.press(FOCUS).shows("1 two");
    change_unseen(&home, "a.txt", "six");
    std::thread::sleep(std::time::Duration::from_secs(1));
    darn.press(END).shows("1 six").quit();
}

#[test]
fn a_modified_text_asks_before_it_overwrites_or_is_reloaded() {
    let home = Home::with(&[("a.txt", "one")]);
    let mut darn = home.darn(&["a.txt"]);
    darn.press("my ").shows("my one");
    change_unseen(&home, "a.txt", "two");
    darn.press(SAVE).shows("changed on disk");
    assert_eq!(home.read("a.txt"), "two");
    darn.press("r").shows("1 two").press(UNDO).shows("1 my one");
    change_unseen(&home, "a.txt", "six");
    darn.press(FOCUS).shows("changes of your own").press(SAVE).shows("Overwrite that?").press("o").quit();
    assert_eq!(home.read("a.txt"), "my one");
}

#[test]
fn typing_goes_on_under_the_question_about_the_disk() {
    let home = Home::with(&[("a.txt", "one")]);
    let mut darn = home.darn(&["a.txt"]);
    darn.press("my ").shows("my one");
    change_unseen(&home, "a.txt", "two");
    darn.press(FOCUS).shows("changes of your own").press("rk\r").shows("1 my rk").shows("^R Reload  Esc Keep mine");
    darn.press("\x12").shows("1 two").shows("^S Save").press(UNDO).shows("1 my rk");
    change_unseen(&home, "a.txt", "six");
    darn.press(FOCUS).shows("changes of your own").press("\x1b").shows("^S Save").shows("1 my rk");
}

#[test]
fn a_file_that_was_removed_is_not_let_go_silently() {
    let home = Home::with(&[("a.txt", "one")]);
    let mut darn = home.darn(&["a.txt"]);
    fs::remove_file(home.path("a.txt")).unwrap();
    darn.press(FOCUS).shows("no longer on disk").press(QUIT).shows("Save it again?").press("y").exit_code();
    assert_eq!(home.read("a.txt"), "one");
    // Nothing has told darn of the removal, and the file need not be in front.
    for (names, key) in [(&["a.txt"][..], QUIT), (&["a.txt"], "\x17"), (&["b.txt", "a.txt"], QUIT)] {
        let mut darn = home.darn(names);
        fs::remove_file(home.path("a.txt")).unwrap();
        darn.press(key).shows("a.txt is no longer on disk. Save it again?").press("y").exit_code();
        assert_eq!(home.read("a.txt"), "one");
    }
}

const SAVE_AS_UTF_8: &str = "\x1bu";

#[test]
fn a_file_that_python_refuses_is_a_problem_and_is_converted_only_on_request() {
    let home = Home::with(&[]);
    home.write("a.py", b" = 'z\xB3'\n");
    let mut darn = home.darn(&["a.py"]);
    darn.shows("Python cannot read this file").shows("saves it as UTF-8").press("yu").press(SAVE).shows("Saved a.py");
    darn.shows("1 problem").press("\x0e").shows("Python cannot read this file");
    assert!(!darn.has_written("no problems"));
    assert_eq!(fs::read(home.path("a.py")).unwrap(), b"yu = 'z\xB3'\n");
    darn.press(SAVE_AS_UTF_8).shows("from Windows-1250").press("zł\r").shows("no problems").quit();
    assert_eq!(home.read("a.py"), "yu = 'zł'\n");
}

#[test]
fn saving_as_utf_8_mends_each_refusal_and_the_coding_comment() {
    let cases: [(&[u8], &str); 3] = [
        (b"\xFF\xFE#\0\xE9\0\r\0\n\0", "#é\r\n"),
        (b"# coding: utf-9\n", "# coding: utf-8\n"),
        (b"\xEF\xBB\xBF# coding: latin-1\n'\xC3\xA9'\n", "# coding: utf-8\n'é'\n"),
    ];
    let home = Home::with(&[]);
    for (before, after) in cases {
        home.write("a.py", before);
        home.darn(&["a.py"]).shows("1 problem").press(SAVE_AS_UTF_8).press("\r").shows("no problems").quit();
        assert_eq!(home.read("a.py"), after);
    }
    home.write("a.py", b"# coding: cp850\n#\x94");
    home.darn(&["a.py"]).press("\x1b[B").press(END).press("λ").press(SAVE).shows("cannot hold").press("y").quit();
    assert_eq!(home.read("a.py"), "# coding: utf-8\n#öλ");
}

#[test]
fn bytes_that_are_no_character_are_not_converted() {
    let (home, bytes) = (Home::with(&[]), b"'\xC3\xA9\xC3\xA9\xFF'\n");
    home.write("a.py", bytes);
    home.darn(&["a.py"]).press(SAVE_AS_UTF_8).press("'éé\r").shows("no character").shows("1:4").quit();
    assert_eq!(fs::read(home.path("a.py")).unwrap(), bytes);
}
