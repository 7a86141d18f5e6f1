//! Terminals that send other bytes than xterm does, or understand fewer.

use crate::pty::{DOWN, END, Home};

#[test]
fn alt_and_an_arrow_from_putty_moves_the_line() {
    let home = Home::with(&[("a.txt", "one\ntwo\n")]);
    home.darn(&["a.txt"]).press(DOWN).press("\x1b\x1b[A").save_and_quit();
    assert_eq!(home.read("a.txt"), "two\none\n");
}

#[test]
fn shift_and_f3_from_xterm_finds_the_previous_match() {
    let home = Home::with(&[("a.txt", "hit 1\nhit 2\nhit 3\n")]);
    home.darn(&["a.txt"]).press("\x06hit\r\x1b[1;2R").press(END).press("!").save_and_quit();
    assert_eq!(home.read("a.txt"), "hit 1\nhit 2\nhit 3!\n");
}

#[test]
fn shift_and_tab_on_the_linux_console_dedents() {
    let home = Home::with(&[("a.txt", "    one\n")]);
    home.shell("TERM=linux exec $0 a.txt").shows("one").press("\x1b\t").save_and_quit();
    assert_eq!(home.read("a.txt"), "one\n");
}

#[test]
fn ctrl_and_backspace_is_a_key_of_its_own_unless_backspace_sends_the_same() {
    let keys = "[keys]\n\"ctrl+backspace\" = \"backspace-word\"\n";
    let home = Home::with(&[("a.txt", "one two"), (".config/darn/settings.toml", keys)]);
    home.shell("stty erase ^H; exec $0 a.txt").shows("two").press(END).press("\x08").save_and_quit();
    assert_eq!(home.read("a.txt"), "one tw");
    home.darn(&["a.txt"]).press(END).press("\x08").save_and_quit();
    assert_eq!(home.read("a.txt"), "one ");
}

#[test]
fn a_dumb_terminal_is_refused_in_plain_text() {
    let home = Home::with(&[]);
    let mut darn = home.shell("TERM=dumb exec $0 a.txt");
    assert_eq!(darn.shows("move its cursor").exit_code(), Some(2));
    assert!(!darn.has_written("\x1b"));
}

#[test]
fn a_vt100_is_sent_only_what_it_has() {
    let home = Home::with(&[("a.py", "total = max(1, 2\nprint(total)\n")]);
    let mut darn = home.shell("TERM=vt100 exec $0 a.py");
    darn.shows("*  1 total").press("x").shows("xtotal").press("\x7f").shows("1 total").press("\x03").shows("Copied");
    darn.save_and_quit();
    let known = regex::Regex::new(r"\x1b\[(\?7[hl]|(\d+;\d+)?H|[JK]|[0147](;[147])*m)").unwrap();
    let output = String::from_utf8(darn.output.clone()).unwrap();
    let rest = known.replace_all(&output, "");
    assert!(rest.is_ascii() && !rest.contains('\x1b'), "{rest:?}");
}

#[test]
fn a_copy_that_the_terminal_cannot_take_says_so() {
    let home = Home::with(&[("a.txt", &"a long line\n".repeat(7000))]);
    let mut darn = home.darn(&["a.txt"]);
    darn.press("\x01\x03").shows("too large for the terminal's clipboard");
    assert!(!darn.has_written("\x1b]52") && !darn.has_written("Copied"));
}

#[test]
fn gnu_screen_is_sent_no_copy_that_it_would_print() {
    let home = Home::with(&[("a.txt", &"a long line\n".repeat(70))]);
    for variables in ["TERM=screen", "STY=1.pts-0.lab"] {
        let mut darn = home.shell(&format!("{variables} exec $0 a.txt"));
        darn.shows("a long line").press("\x01\x03").shows("too large for the terminal's clipboard");
        darn.quit();
        assert!(!darn.has_written("\x1b]52"));
    }
}
