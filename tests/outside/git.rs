//! Working in a git repository.

use crate::lab::{BROKEN, Lab};
use crate::pty::Home;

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
