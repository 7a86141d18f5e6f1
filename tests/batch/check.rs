//! `darn check`: its formats, its exit codes and what it refuses.

use std::ffi::OsStr;
use std::fs::File;
use std::os::unix::ffi::OsStrExt;

use serde_json::json;

use crate::lab::{BROKEN, DARN, Lab, MENDED, Run};

#[test]
fn text_shows_the_slip_and_the_mended_line() {
    let lab = Lab::with(&[("a.py", BROKEN), ("b.py", MENDED)]);
    let run = lab.darn("check a.py b.py");
    let expected = "\
a.py:2:12: This `(` is never closed.
   2 | print(total
     |      ^
  Fix: insert `)`
   2 | print(total)
     |            +

1 problem in 1 of 2 files.
";
    assert_eq!((run.code, run.out.as_str(), run.err.as_str()), (1, expected, ""));
    assert_eq!(lab.read("a.py"), BROKEN);
}

#[test]
fn a_clean_file_exits_with_0() {
    let lab = Lab::with(&[("a.py", MENDED), ("empty.py", "")]);
    let run = lab.darn("check a.py empty.py");
    assert_eq!((run.code, run.out.as_str()), (0, "No problems in 2 files.\n"));
    assert_eq!(lab.darn("check --format short a.py").out, "");
}

#[test]
fn json_has_a_line_for_every_file_with_offsets_in_bytes_and_columns_in_characters() {
    let lab = Lab::with(&[("a.py", "\u{FEFF}x = 1\r\nprint('é'\r\n"), ("b.py", MENDED)]);
    let run = lab.darn("check --format json a.py b.py missing.py");
    let [broken, clean, missing] = &run.json()[..] else { panic!("{}", run.out) };
    let problem = &broken["problems"][0];
    assert_eq!((&problem["line"], &problem["column"]), (&json!(2), &json!(10)));
    assert_eq!((&problem["kind"], &problem["sure"]), (&json!("unclosed-bracket"), &json!(true)));
    assert_eq!(problem["fixes"][0], json!({"title": "insert `)`", "edits": [{"start": 17, "end": 17, "text": ")"}]}));
    assert_eq!(clean, &json!({"path": "b.py", "language": "python", "problems": []}));
    assert_eq!(missing["error"], "there is no such file");
    assert_eq!(run.code, 2);
}

#[test]
fn standard_input_takes_its_language_from_the_option_or_its_first_line() {
    let lab = Lab::new();
    let run = lab.darn_reading("check --format short --language Python -", BROKEN.as_bytes());
    assert_eq!((run.code, run.out.as_str()), (1, "<stdin>:2:12: This `(` is never closed. [insert `)`]\n"));
    let run = lab.darn_reading("check --format json -", b"#!/usr/bin/env python3\n");
    assert_eq!(run.json(), [json!({"path": "-", "language": "python", "problems": []})]);
}

#[test]
fn what_cannot_be_checked_gets_a_plain_message_and_stops_nothing_else() {
    let lab = Lab::with(&[("a.py", BROKEN), ("notes.xyz", "hello"), ("secret.py", MENDED)]);
    lab.write("program.py", (0..=255).collect::<Vec<u8>>());
    lab.set_mode("secret.py", 0o000);
    File::create(lab.path("huge.py")).unwrap().set_len(1 << 30).unwrap();
    assert_eq!(lab.shell("mkfifo pipe.py").code, 0);
    for (name, reason) in [
        ("missing.py", "there is no such file"),
        ("notes.xyz", "darn cannot tell its language; name one with --language"),
        ("secret.py", "you do not have permission to read it"),
        ("program.py", "it is a binary file, or UTF-16 with no byte-order mark"),
        ("huge.py", "it is larger than 16 MiB"),
        ("pipe.py", "it is a device, a pipe or a socket, not an ordinary file"),
        ("/dev/zero", "it is a device, a pipe or a socket, not an ordinary file"),
    ] {
        let run = lab.darn_unprivileged(&format!("check {name} a.py"));
        assert_eq!((run.code, run.err), (2, format!("darn: cannot check {name}: {reason}\n")));
        assert!(run.out.ends_with("1 problem in 1 file; 1 more could not be checked.\n"), "{}", run.out);
    }
}

#[test]
fn endless_input_is_refused() {
    let run = Lab::new().shell("yes | \"$0\" check --language python -");
    assert_eq!((run.code, run.err.as_str()), (2, "darn: cannot check <stdin>: it is larger than 16 MiB\n"));
}

#[test]
fn controls_in_a_file_or_its_name_never_reach_the_terminal() {
    let lab = Lab::new();
    let name = OsStr::from_bytes(b"\x1B[2J\xFF\xE2\x80\xAE.py");
    lab.write(name, "print('\x1B]0;title\x07 \u{9B} \u{202E}'\n");
    for words in
        ["check", "check --format short", "check --format json", "check --format csv", "check --summary", "fix"]
    {
        let run = Run::from(lab.command(DARN).args(words.split(' ')).arg(name).output().unwrap());
        let said = run.out + &run.err;
        assert!(!said.contains(['\x1B', '\x07', '\u{9B}', '\u{202E}']), "{words}: {said:?}");
        assert!(said.contains("^[[2J<FF><U+202E>.py") || said.contains("\\u202e.py"), "{words}: {said:?}");
        assert!(words != "check" || said.contains("print('^[]0;title^G <U+009B> <U+202E>'"), "{said}");
    }
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let lab = Lab::with(&[("a.py", BROKEN)]);
    for words in ["check a.py", "fix --diff a.py", "grammar list", "completions bash", "man-page"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let run = Run::from(lab.command(DARN).args(words.split(' ')).stdout(writer).output().unwrap());
        assert_eq!(run.err.replace("a.py: would fix 1 problem\n", ""), "", "{words}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn output_that_cannot_be_written_is_a_failure() {
    let run = Lab::with(&[("a.py", MENDED)]).shell("\"$0\" check a.py > /dev/full");
    assert_eq!((run.code, run.err.as_str()), (2, "darn: cannot write the output: no space left on device\n"));
}
