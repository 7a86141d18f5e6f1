//! What reaches the terminal, and how settings change it.

use vt100::Color;

use crate::pty::{END, Home, Pty};

const SETTINGS: &str = ".config/darn/settings.toml";
const HELP: &str = "\x1bOP";

#[test]
fn escapes_and_bidi_controls_are_shown_and_never_sent() {
    let name = "a\x1b]0;name\x07\u{202e}.py";
    let home = Home::with(&[(name, "x = \x1b]0;text\x07 \u{202e}\u{9b}\n")]);
    let mut darn = home.darn(&[name]);
    darn.shows("^[]0;text^G <U+202E><U+009B>").shows("a^[]0;name^G<U+202E>.py").shows("problem");
    darn.press("\x0c").shows("Fix:").quit();
    assert!(["\x1b]", "\x07", "\u{202e}", "\u{9b}"].iter().all(|control| !darn.has_written(control)));
}

#[test]
fn wide_characters_leave_no_debris() {
    let home = Home::with(&[("a.txt", "a漢字👩‍🔬e\u{301}❤️z\nnext\n")]);
    let mut darn = home.darn(&["a.txt"]);
    darn.press("\x1b[3~").shows("1 漢字").press(END).press(&"\x7f".repeat(5)).press("!");
    darn.until("a clean row", |darn| darn.row(0) == "   1 漢!" && darn.screen().cursor_position() == (0, 8));
    assert_eq!(darn.row(1), "   2 next");
}

#[test]
fn lines_wrap_to_the_window() {
    let home = Home::with(&[("a.txt", "one two three four five six seven eight\n")]);
    let mut darn = home.darn(&["a.txt"]);
    darn.resize(10, 30).until("the wrap", |darn| darn.row(1) == "     six seven eight" && darn.row(9).contains("Save"));
    darn.press("\x10wrap\r").until("no wrap", |darn| darn.row(0).ends_with('›') && darn.row(1) == "   2");
}

#[test]
fn a_drag_selects_and_a_copy_reaches_the_terminal() {
    let home = Home::with(&[("a.txt", "say hello there")]);
    let mut darn = home.darn(&["a.txt"]);
    darn.press("\x1b[<0;10;1M\x1b[<32;15;1M\x1b[<0;15;1m\x03").shows("Copied 5 characters");
    assert!(darn.has_written("\x1b]52;c;aGVsbG8="));
}

#[test]
fn the_desktop_clipboard_is_written_and_read() {
    let tool = "#!/bin/sh\nif [ \"$3\" = -o ]; then cat board; else cat > next; mv next board; fi\n";
    let home = Home::with(&[("a.txt", "mine\n"), ("board", "theirs "), ("bin/xclip", tool)]);
    let mut darn = home.shell("chmod +x bin/xclip; DISPLAY=none PATH=$HOME/bin:$PATH exec $0 a.txt");
    darn.shows("1 mine").press("\x16").shows("theirs mine").press("\x03");
    darn.until("the copy", |_| home.read("board") == "theirs mine\n");
}

#[test]
fn colours_fit_the_terminal() {
    let home = Home::with(&[("a.txt", "text"), (SETTINGS, "theme = \"mine\"")]);
    home.write(".config/darn/themes/mine.toml", "inherits = \"light\"\n[styles]\ntext = \"#ff8787 on black\"");
    let ink = |darn: &mut Pty| darn.shows("1 text").screen().cell(0, 5).unwrap().fgcolor();
    assert_eq!(ink(&mut home.shell("COLORTERM=truecolor exec $0 a.txt")), Color::Rgb(255, 135, 135));
    assert_eq!(ink(&mut home.shell("exec $0 a.txt")), Color::Idx(210));
    assert_eq!(ink(&mut home.shell("TERM=xterm exec $0 a.txt")), Color::Idx(9));
}

#[test]
fn keys_are_rebound_and_a_mistake_names_its_line() {
    let home = Home::with(&[(SETTINGS, "[keys]\n\"ctrl+b\" = \"save\"\n\"ctrl+e\" = \"explode\"\n")]);
    let mut darn = home.darn(&["a.txt"]);
    darn.shows("line 3").shows("explode").press("\x1b").shows("^B Save").press("x\x02").quit();
    assert_eq!(home.read("a.txt"), "x");
    home.write(SETTINGS, "wrap = true\nindent = \n");
    home.darn(&["a.txt"]).shows("line 2").press("\x1b").shows("^S Save").quit();
}

#[test]
fn indentation_comes_from_editorconfig_or_else_the_text() {
    let config = "root = true\n[*.c]\nindent_style = tab\nend_of_line = crlf\n";
    let home = Home::with(&[(".editorconfig", config), ("a.txt", "a\n  b\n")]);
    home.darn(&["a.c"]).press("\tx\r").save_and_quit();
    home.darn(&["a.txt"]).press("\t").save_and_quit();
    assert_eq!([home.read("a.c"), home.read("a.txt")], ["\tx\r\n\t", "  a\n  b\n"]);
}

#[test]
fn the_help_page_lists_the_commands_to_the_last() {
    let home = Home::with(&[]);
    home.darn(&[]).press(HELP).shows("Take the fix on offer").press(&"\x1b[6~".repeat(5)).shows("matching-bracket");
}

#[test]
fn the_manual_lists_the_same_commands_and_keys_as_the_help_page() {
    let words = |row: &str| row.split([' ', ',', '|', '`']).filter(|it| !it.is_empty()).collect::<Vec<_>>().join(" ");
    let manual = include_str!("../../docs/keys.md").replace("Ctrl+", "^");
    let in_manual: Vec<String> = manual.lines().filter(|row| row.ends_with("` |")).map(words).collect();
    let home = Home::with(&[]);
    let mut darn = home.darn(&[]);
    let page = darn
        .resize(120, 120)
        .press(HELP)
        .shows("Take the fix on offer")
        .shows("matching-bracket")
        .shows("Esc Close")
        .screen()
        .contents();
    let commands =
        page.lines().skip_while(|row| !row.contains("take-fix")).take_while(|row| !row.contains("Esc Close"));
    assert_eq!(commands.map(words).collect::<Vec<_>>(), in_manual);
}

#[test]
fn in_vs_code_the_bar_shows_keys_that_reach_darn() {
    let home = Home::with(&[]);
    let mut darn = home.shell("TERM_PROGRAM=vscode exec $0");
    assert_eq!(darn.shows("F10 Quit  F2 Commands").press("\x1b[21~").exit_code(), Some(0));
}
