//! Tabs, several cursors, the mouse and whole words.

use crate::pty::{DOWN, END, Home, UNDO};

#[test]
fn tab_is_a_real_tab_where_the_file_needs_one_and_alt_t_always_is() {
    let rules = "FILES = a \\\n    b\nall:\n";
    let config = "[*]\nindent_style = space\n";
    let home = Home::with(&[("Makefile", rules), ("rules.mk", rules), (".editorconfig", config)]);
    for name in ["Makefile", "rules.mk"] {
        home.darn(&[&format!("{name}:4")]).press("\tcc").save_and_quit();
        assert_eq!(home.read(name), format!("{rules}\tcc"));
    }
    home.darn(&["a.tsv"]).press("a\tb").save_and_quit();
    home.darn(&["a.txt"]).press("\ta\x1btb").save_and_quit();
    assert_eq!([home.read("a.tsv"), home.read("a.txt")], ["a\tb", "    a\tb"]);
}

#[test]
fn editorconfig_changes_only_what_it_speaks_of() {
    let config = "[*.txt]\ncharset =\nindent_size = 3\n[*.text]\nindent_style = space\n";
    let home = Home::with(&[(".editorconfig", config), ("tabs.txt", "\n\ta"), ("two.text", "\n  a")]);
    for (name, after) in [("tabs.txt", "\t\n\ta"), ("new.txt", "   "), ("two.text", "  \n  a")] {
        home.darn(&[name]).press("\t").save_and_quit();
        assert_eq!(home.read(name), after);
    }
}

#[test]
fn several_cursors_type_together_and_are_undone_together() {
    let home = Home::with(&[("a.txt", "n = n + now\nb\n")]);
    let mut darn = home.darn(&["a.txt"]);
    darn.press("\x1bn\x1bn").shows("2 cursors").press("sum").shows("sum = sum + now").press(UNDO).shows("n = n + now");
    darn.press("\x1b[H\x1b[1;4B").press(END).press(";").shows("b;");
    assert!(darn.screen().cell(0, 17).unwrap().inverse());
    darn.save_and_quit();
    assert_eq!(home.read("a.txt"), "n = n + now;\nb;\n");
}

#[test]
fn three_clicks_select_a_line() {
    let home = Home::with(&[("a.txt", "one\ntwo words\nthree\n")]);
    home.darn(&["a.txt"]).press(&"\x1b[<0;7;2M\x1b[<0;7;2m".repeat(3)).press("X").save_and_quit();
    assert_eq!(home.read("a.txt"), "one\nXthree\n");
}

#[test]
fn ctrl_backspace_deletes_a_word() {
    let home = Home::with(&[("a.txt", "\none two")]);
    home.darn(&["a.txt"]).press(DOWN).press(END).press("\x1b[127;5u").save_and_quit();
    assert_eq!(home.read("a.txt"), "\none ");
}
