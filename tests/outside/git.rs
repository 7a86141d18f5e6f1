//! Working in a git repository.

use crate::lab::{BROKEN, Lab};
use crate::pty::{Home, SAVE};

const COMMIT: &str = "git init -q && git add . && git -c user.name=a -c user.email=a@example.com commit -qm a";

pub fn it_serves_as_the_editor_for_git() {
    let home = Home::with(&[(".gitconfig", "[user]\nname = t\nemail = t@example.com\n")]);
    let mut git = home.shell("git init -q . && EDITOR=$0 git commit -q --allow-empty && git log --format=%s > subject");
    git.shows("COMMIT_EDITMSG").press("Begin").save_and_quit();
    assert_eq!(home.read("subject"), "Begin\n");
}

pub fn the_gutter_shows_lines_changed_since_the_commit() {
    let home = Home::with(&[("a.txt", "a\nb\nc\nd\ne\n")]);
    assert_eq!(home.shell(COMMIT).exit_code(), Some(0));
    home.write("a.txt", "a\nb\nc\nD\ne\n");
    let ink = |darn: &crate::pty::Pty, row| darn.screen().cell(row, 3).unwrap().fgcolor();
    home.darn(&["a.txt"]).until("a mark", |darn| ink(darn, 3) != ink(darn, 4) && ink(darn, 2) == ink(darn, 4)).quit();
}

pub fn a_change_since_the_commit_is_shown_and_taken_back() {
    let home = Home::with(&[(".gitattributes", "*.txt text eol=crlf\n")]);
    home.write("a.txt", b"zero\r\none\r\ncaf\xE9 noir\r\nthree\r\nfour\r\n");
    assert_eq!(home.shell(COMMIT).exit_code(), Some(0));
    home.write("a.txt", b"zero\r\none\r\nthree\r\nd\xE9j\xE0 vu\r\n");
    let mut darn = home.darn(&["a.txt"]);
    darn.shows("-  3 three")
        .press("x")
        .press(SAVE)
        .shows("Saved")
        .press("\x1bc")
        .shows("Line 1 was changed since the last commit");
    darn.press("n").shows("1 line was deleted here").shows("-   café noir").press("t").save_and_quit();
    assert_eq!(
        std::fs::read(home.path("a.txt")).unwrap(),
        b"xzero\r\none\r\ncaf\xE9 noir\r\nthree\r\nd\xE9j\xE0 vu\r\n"
    );
}

pub fn a_folder_leaves_out_what_the_users_own_rules_name() {
    let lab =
        Lab::with(&[("a.py", BROKEN), ("b.py", BROKEN), ("c.py", BROKEN), ("../home/.config/git/ignore", "a.py\n")]);
    let checked = || lab.darn("check --format json .").paths();
    assert_eq!(checked(), ["a.py", "b.py", "c.py"], "outside a repository");
    assert_eq!(lab.shell("git init -q").code, 0);
    assert_eq!(checked(), ["b.py", "c.py"]);
    lab.write("../home/.gitconfig", "[core]\n\texcludesFile = ~/my rules\n");
    lab.write("../home/my rules", "b.py\nc.py\n");
    lab.write(".gitignore", "!c.py\n");
    assert_eq!(checked(), ["a.py", "c.py"]);
    lab.write("rules", "a.py\n");
    assert_eq!(lab.shell("git config core.excludesFile rules").code, 0);
    assert_eq!(checked(), ["b.py", "c.py"]);
}
