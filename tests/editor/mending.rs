//! Seeing a fix and taking it.

use crate::pty::{DOWN, END, Home, SAVE, UNDO};

#[test]
fn type_see_the_ghost_take_it_save_and_undo() {
    let home = Home::with(&[]);
    let mut darn = home.darn(&["new.py"]);
    darn.press("print(max(1, 2").shows("print(max(1, 2))").shows("unfinished");
    darn.until("the cursor before the ghost", |darn| darn.screen().cursor_position() == (0, 19));
    assert_eq!(darn.row(0), "   1 print(max(1, 2))");
    assert!(darn.screen().cell(0, 19).unwrap().italic() && !darn.screen().cell(0, 10).unwrap().underline());
    darn.press("\t")
        .press(SAVE)
        .until("the save", |darn| darn.row(21).contains("no problems") && home.path("new.py").exists());
    assert_eq!(home.read("new.py"), "print(max(1, 2))");
    darn.press(UNDO).save_and_quit();
    assert_eq!(home.read("new.py"), "print(max(1, 2");
}

#[test]
fn a_broken_file_is_marked_and_explained_without_colour() {
    let home = Home::with(&[("a.py", "x = 1\nprint(x\n")]);
    let mut darn = home.shell("NO_COLOR=1 exec $0 a.py");
    darn.shows("^T insert `)`").shows("never closed").shows("Python  1 problem").shows("●  2 print(x)");
    assert!(darn.screen().cell(1, 10).unwrap().underline() && darn.screen().cell(1, 12).unwrap().inverse());
    assert!(!darn.has_written("38;") && !darn.has_written("48;"));
    darn.press(DOWN).press(END).shows("Tab insert `)`").press("\t").save_and_quit();
    assert_eq!(home.read("a.py"), "x = 1\nprint(x)\n");
}

#[test]
fn fast_keys_give_the_same_text_as_slow_ones() {
    let keys = "def f(a):\rreturn g([a, 1\t\r\x7fprint(f(2\t\r";
    let home = Home::with(&[]);
    home.darn(&["fast.py"]).press(keys).save_and_quit();
    let mut slow = home.darn(&["slow.py"]);
    for key in keys.chars() {
        let written = slow.output.len();
        slow.press(&key.to_string()).until("the echo", |darn| darn.output.len() > written);
        std::thread::sleep(std::time::Duration::from_millis(15));
    }
    slow.save_and_quit();
    assert_eq!(home.read("fast.py"), "def f(a):\n    return g([a, 1])\nprint(f(2))\n");
    assert_eq!(home.read("slow.py"), home.read("fast.py"));
}

#[test]
fn an_open_quote_does_not_recolour_what_follows() {
    let home = Home::with(&[("a.py", "def f(): pass\ns = \"open\ndef g(): pass\n")]);
    let ink = |darn: &crate::pty::Pty, row, column| darn.screen().cell(row, column).unwrap().fgcolor();
    let mut darn = home.darn(&["a.py"]);
    darn.until("colours", |darn| ink(darn, 0, 5) != ink(darn, 1, 5) && ink(darn, 2, 5) == ink(darn, 0, 5));
}

#[test]
fn the_tutor_can_be_followed() {
    let home = Home::with(&[]);
    let mut darn = home.darn(&["--tutor"]);
    let next = "\x13\x17";
    darn.shows("Lesson 1 of 8").press("\x0e\t").shows("no problems").press(next).shows("Lesson 2 of 8");
    darn.press(&DOWN.repeat(16)).press("if max(width, height\t\rprint(\"big\t").shows("height):");
    darn.shows("    print(\"big\")").shows("no problems");
    darn.press(next).shows("Lesson 3 of 8").shows("3 problems").press("\x14\x14\x14").shows("no problems");
    darn.shows("elif mark").press(next).shows("Lesson 4 of 8").press("\x0c").shows("(low + high) / 2");
    darn.press("\r").press(next).shows("Lesson 5 of 8").press("\x0713\r\x18").press(DOWN).press("\x16");
    darn.press("\x12totl\rtotal\ra").shows("14 print(total)").press(next).shows("Lesson 6 of 8").quit();
}
