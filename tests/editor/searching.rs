//! Finding and replacing, in a file and through a folder.

use crate::pty::{DOWN, Home};

#[test]
fn matches_are_counted_and_replaced_only_in_the_selection() {
    let home = Home::with(&[("a.txt", "a1\na2\na3\n")]);
    let mut darn = home.darn(&["a.txt"]);
    darn.press("\x06a").shows("1 of 3").press(DOWN).shows("2 of 3").press("\r\x1b[H\x1b[1;2B");
    darn.press("\x12\x18(a.)").shows("Replace in the selection").shows("1 of 1").press("\r$9\r").shows("no group `9`");
    darn.press("$1_old\ra").shows("Replaced 1 match in the selection").save_and_quit();
    assert_eq!(home.read("a.txt"), "a1\na2_old\na3\n");
}

#[test]
fn a_folder_is_searched_as_it_is_being_edited() {
    let files =
        [("a.txt", "\n"), ("src/b.txt", "x\n\té total = total\n"), ("hid.txt", "total"), (".gitignore", "hid*")];
    let home = Home::with(&files);
    let mut darn = home.darn(&["a.txt"]);
    darn.press("\x1bsnowhere\r").shows("`nowhere` is in no file of this folder.");
    darn.press("my total\x1bstotal\r").shows("2 lines in 2 files").shows("a.txt:1  my total");
    darn.shows("› src/b.txt:2  é total = total").press("\rsum\x13").shows("Saved src/b.txt");
    assert_eq!(home.read("src/b.txt"), "x\n\té sum = total\n");
}

#[test]
fn a_folder_on_the_command_line_lists_its_files() {
    let home = Home::with(&[("lab/a.txt", "in a"), ("outside.txt", "")]);
    home.darn(&["."]).shows("outside.txt").press("a.t\r").shows("1 in a").quit();
    let mut darn = home.darn(&["lab"]);
    assert!(!darn.shows("› a.txt").has_written("outside"));
    darn.press("new.txt\rx").save_and_quit();
    assert_eq!(home.read("lab/new.txt"), "x");
}
