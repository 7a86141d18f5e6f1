//! Two windows.

use crate::pty::{END, FOCUS, Home, SAVE};

#[test]
fn two_files_stand_side_by_side_and_closing_one_leaves_the_other() {
    let home = Home::with(&[("a.txt", "left"), ("b.txt", "right")]);
    let mut darn = home.darn(&["a.txt"]);
    darn.press("\x1bv\x0fb.txt\r").press(END).press("!").press(SAVE).shows("Saved b.txt");
    assert!(darn.row(1).contains("1 left ") && darn.row(1).ends_with("1 right!"), "{}", darn.row(1));
    home.write("a.txt", "LEFT");
    darn.press(FOCUS).shows("1 LEFT").press("\x1b[<0;8;2M\x1b[<0;8;2m-").press(SAVE).shows("Saved a.txt");
    darn.press("\x17").until("one window", |darn| darn.row(0).ends_with("1 right!")).quit();
    assert_eq!([home.read("a.txt"), home.read("b.txt")], ["LE-FT", "right!"]);
}

#[test]
fn two_windows_show_both_ends_of_one_file() {
    let home = Home::with(&[("a.txt", &format!("top\n{}bottom", "-\n".repeat(100)))]);
    let mut darn = home.darn(&["a.txt"]);
    darn.press("\x1bh\x1b[1;5F").shows("102 bottom").shows("1 top").press("\x1bonew\r").shows("103 bottom");
    darn.press("\x1bw!").shows("103 bottom!").save_and_quit();
    assert!(home.read("a.txt").starts_with("new\ntop\n"));
}
