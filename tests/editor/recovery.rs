//! However darn ends, what was typed is offered back.

use std::os::unix::fs::MetadataExt;

use rustix::process::Signal;

use crate::pty::{END, Home, Pty};

fn typed_into(home: &Home, script: &str) -> Pty {
    let mut darn = home.shell(script);
    darn.shows("1 old").press(END).press(" and new").shows("old and new");
    darn
}

#[track_caller]
fn is_offered_back(home: &Home) {
    let mut darn = home.darn(&["a.txt"]);
    darn.shows("Unsaved work on a.txt").press("\x12").shows("old and new").save_and_quit();
    assert!(home.read("a.txt").starts_with("old and new\n"));
    assert!(home.recovery_files().is_empty());
}

#[test]
fn after_a_signal_the_work_is_kept_and_the_terminal_restored() {
    for signal in [Signal::TERM, Signal::HUP, Signal::INT] {
        let home = Home::with(&[("a.txt", "old\n")]);
        let mut darn = typed_into(&home, "exec $0 a.txt");
        assert_eq!(darn.signal(signal).exit_code(), Some(128 + signal.as_raw()));
        assert!(darn.is_restored());
        assert_eq!(home.read("a.txt"), "old\n");
        assert_eq!(home.recovery_files()[0].metadata().unwrap().mode() & 0o777, 0o600);
        is_offered_back(&home);
    }
}

#[test]
fn a_dead_terminal_ends_darn_even_without_a_signal() {
    // In the second, the shell leads the session and ignores the hang-up, so darn is sent nothing.
    for script in ["exec $0 a.txt", "trap '' HUP; $0 a.txt; true"] {
        let home = Home::with(&[("a.txt", "old\n")]);
        typed_into(&home, script).hang_up().exit_code();
        is_offered_back(&home);
    }
}

#[test]
fn the_work_survives_kill_9_in_small_files_and_huge_ones() {
    for lines in [0, 100_000] {
        let rest = format!("{}\n", "-".repeat(49)).repeat(lines);
        let home = Home::with(&[("a.txt", &format!("old\n{rest}"))]);
        let mut darn = typed_into(&home, "exec $0 a.txt");
        std::thread::sleep(std::time::Duration::from_secs(1));
        assert_eq!(darn.signal(Signal::KILL).exit_code(), None);
        is_offered_back(&home);
        assert!(home.read("a.txt") == format!("old and new\n{rest}"));
    }
}

#[test]
fn an_offer_that_is_put_off_comes_again_and_one_that_is_refused_does_not() {
    let home = Home::with(&[("a.txt", "old\n")]);
    typed_into(&home, "exec $0 a.txt").signal(Signal::TERM).exit_code();
    home.darn(&["a.txt"]).shows("Restore it?").quit();
    home.write("a.txt", "other\n");
    home.darn(&["a.txt"]).shows("changed since").press("\x04").shows("1 other").quit();
    assert!(home.recovery_files().is_empty());
}

#[test]
fn typing_does_not_answer_the_offer() {
    let home = Home::with(&[("a.txt", "old\n")]);
    typed_into(&home, "exec $0 a.txt").signal(Signal::TERM).exit_code();
    let mut darn = home.darn(&["a.txt:1:1"]);
    darn.shows("Restore it?").press("nydr ").shows("1 nydr old").shows("Restore it?");
    darn.press("\x04").shows("Discard the unsaved work").press("n").save_and_quit();
    is_offered_back(&home);
}

#[test]
fn a_text_without_a_name_is_offered_back_too() {
    let home = Home::with(&[]);
    home.darn(&[]).press("notes").shows("1 notes").signal(Signal::TERM).exit_code();
    home.darn(&[]).shows("Unsaved work on untitled").press("\x12").shows("1 notes");
}

#[test]
fn a_recovery_file_of_another_version_is_left_alone() {
    let home = Home::with(&[("a.txt", "old\n")]);
    typed_into(&home, "exec $0 a.txt").signal(Signal::TERM).exit_code();
    std::fs::write(&home.recovery_files()[0], "darn recovery 2\n").unwrap();
    home.darn(&["a.txt"]).shows("Delete it").quit();
    assert_eq!(home.recovery_files().len(), 1);
}

#[test]
fn a_second_darn_on_the_same_file_asks() {
    let home = Home::with(&[("a.txt", "old\n")]);
    std::os::unix::fs::symlink("a.txt", home.path("link")).unwrap();
    let mut first = typed_into(&home, "exec $0 a.txt");
    assert_eq!(home.darn(&["link"]).shows("open in another darn").press("\x17").exit_code(), Some(0));
    first.signal(Signal::TERM).exit_code();
    is_offered_back(&home);
}

#[test]
#[cfg(debug_assertions)]
fn after_a_panic_the_work_is_kept_and_the_terminal_restored() {
    let home = Home::with(&[("a.txt", "old\n")]);
    let mut darn = home.darn(&["a.txt"]);
    assert_eq!(darn.press(END).press(" and new\x1b[57387u").exit_code(), Some(101));
    assert!(darn.is_restored() && darn.has_written("darn has crashed"));
    is_offered_back(&home);
}
