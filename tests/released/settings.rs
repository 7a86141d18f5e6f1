//! A user's settings and theme, and a lab's `.darn.toml`.

use vt100::Color;

use crate::pty::Home;
use crate::{FOLDERS, sample};

fn with_settings(files: &[(&str, &str)]) -> Home {
    let home = Home::with(files);
    home.write(&format!("{}/settings.toml", FOLDERS[0]), sample("settings.toml"));
    home.write(&format!("{}/themes/paper.toml", FOLDERS[0]), sample("paper.toml"));
    home
}

#[test]
fn every_setting_has_its_effect() {
    let home = with_settings(&[("a.txt", &format!("\n-\tx\n{}\nlast\n", "long ".repeat(30))), ("b.py", "x = 1\n")]);
    let mut darn = home.darn(&["a.txt"]);
    darn.shows("4 last");
    assert_eq!([darn.row(1), darn.row(3)], ["   2 -     x", "   4 last"]);
    assert_eq!(darn.screen().mouse_protocol_mode(), vt100::MouseProtocolMode::None);
    // A mistake, such as a command or a style that is no longer known, would be named here.
    assert!(!darn.has_written(".toml"), "{}", darn.screen().contents());
    darn.press("\x0b").shows("does nothing").press("\t").save_and_quit();
    assert!(home.read("a.txt").starts_with("   \n-"));

    home.darn(&["b.py"]).shows("hints").press("\x02").shows("Press Enter");
    assert_eq!(home.read("ran"), "x = 1\n");
}

#[test]
fn a_theme_has_its_colours() {
    let home = with_settings(&[("a.py", "pass\n")]);
    let mut darn = home.darn(&["a.py"]);
    darn.until("the keyword's colour", |darn| darn.screen().cell(0, 5).unwrap().fgcolor() == Color::Rgb(17, 34, 51));
    let keyword = darn.screen().cell(0, 5).unwrap();
    assert_eq!((keyword.bold(), keyword.bgcolor()), (true, Color::Rgb(0xFD, 0xF6, 0xE3)));
}

#[test]
fn a_lab_sets_the_language_the_indentation_the_help_and_the_commands() {
    let home =
        Home::with(&[(".darn.toml", &sample("lab.toml")), ("robot.darn", &sample("robot.darn")), ("a", "rest;")]);
    let mut darn = home.darn(&["a"]);
    darn.shows("Robot (").shows("hints").press("\t").press(crate::pty::RUN).shows("Do you agree?");
    darn.press("y").shows("Press Enter");
    assert_eq!(home.read("ran"), "  rest;");
}

#[test]
fn the_later_settings_have_their_effect() {
    let home = Home::with(&[("a.py", "\nn = 1\nn == 2\nprint(m)\n")]);
    home.write(&format!("{}/settings.toml", FOLDERS[0]), sample("settings-2.toml"));
    let mut darn = home.darn(&["a.py"]);
    darn.shows("1 problem");
    assert!(!darn.has_written("doubt") && !darn.has_written(".toml"), "{}", darn.screen().contents());
    darn.press("(").save_and_quit();
    assert!(home.read("a.py").starts_with("()\n"));
}
