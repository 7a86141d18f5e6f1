//! What the batch commands do differently when a person is watching.

use std::fs::File;
use std::io::{Read, Write};
use std::process::{Child, Command, Stdio};

use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};

use crate::lab::{BROKEN, DARN, Lab, MENDED};

/// Starts a command whose output goes to a terminal, and gives the terminal's other end.
fn on_terminal(mut command: Command, words: &str) -> (Child, File) {
    let screen = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
    grantpt(&screen).and_then(|()| unlockpt(&screen)).unwrap();
    let name = ptsname(&screen, []).unwrap().into_string().unwrap();
    let terminal = || File::options().write(true).open(&name).unwrap();
    command.args(words.split(' ')).env("TERM", "xterm").stdin(Stdio::piped()).stdout(terminal()).stderr(terminal());
    (command.spawn().unwrap(), screen.into())
}

/// Reads up to the end of `wanted`, which must come before the program ends.
fn read_until(screen: &mut File, wanted: &str) -> String {
    let mut seen = Vec::new();
    while !seen.ends_with(wanted.as_bytes()) {
        let mut byte = [0];
        assert!(screen.read_exact(&mut byte).is_ok(), "no {wanted:?} in {:?}", String::from_utf8_lossy(&seen));
        seen.extend(byte);
    }
    String::from_utf8(seen).unwrap()
}

#[test]
fn a_long_run_shows_its_progress_and_clears_it() {
    let lab = Lab::with(&[("a.py", MENDED)]);
    let (mut child, mut screen) = on_terminal(lab.command(DARN), "check --language python a.py -");
    read_until(&mut screen, "1 of 2 files");
    child.stdin.take().unwrap().write_all(MENDED.as_bytes()).unwrap();
    read_until(&mut screen, "\r\x1B[KNo problems in 2 files.");
    assert_eq!(child.wait().unwrap().code(), Some(0));
}

#[test]
fn a_diff_is_coloured_unless_told_not_to_and_its_controls_are_spelt_out() {
    let lab = Lab::with(&[("a.py", &format!("# \x1B[2J\r\n{BROKEN}"))]);
    for no_color in ["", "1"] {
        let mut command = lab.command(DARN);
        command.env("NO_COLOR", no_color);
        let (mut child, mut screen) = on_terminal(command, "fix --diff a.py");
        let seen = read_until(&mut screen, "would fix 1 problem");
        assert!(seen.contains(" # ^[[2J\r\n") && !seen.contains("\x1B[2J"), "{seen:?}");
        assert_eq!(seen.contains("\x1B[32m+print(total)"), no_color.is_empty(), "{seen:?}");
        assert_eq!(child.wait().unwrap().code(), Some(1));
    }
}
