//! Reading a sample and a lab's rules, comparing an output with it, and naming the cause of a difference.
//!
//! ```text
//! EXPECTED, 0xFF, ACTUAL, 0xFF, SOURCE, 0xFF, THE LAB'S [test] TABLE
//! ```
//! The program is `cat`, so the actual output is the sample's input.

#![no_main]

use std::sync::atomic::AtomicBool;

use darn_editor::printable;
use darn_editor::samples::{Cores, Exercise, Marker, Program, Rules, Submission, Verdict};
use darn_editor::settings::{Lab, Recipe};

mod lab;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [expected, actual, source, table] = lab::parts(input);
    lab::write("samples/1.out", expected);
    lab::write("samples/1.in", actual);
    lab::write(".darn.toml", &[b"[test]\n", table].concat());
    let path = lab::write("program/a.py", &[b"x\n", source].concat());
    let Ok(rules) = Lab::of(&path).and_then(|lab| Rules::of(&lab.test, &lab)) else { return };
    let exercise = Exercise::read(&lab::folder().join("samples"), rules).unwrap();
    let recipe = Recipe { build: Vec::new(), command: vec!["cat".into()] };
    let submission = Submission::alone(&Program { path, language: "python".into(), recipe }).unwrap();
    let marker = Marker { exercise: &exercise, cores: &Cores::new(1), cancel: &AtomicBool::new(false), progress: &|_, _| {} };
    let Ok(marks) = marker.mark(&submission) else { return };
    let case = &marks.cases[0];
    assert!(case.verdict != Verdict::Wrong || expected != actual || !expected.is_ascii() || expected.contains(&0));
    assert_eq!(printable::text(&case.why), case.why);
    for row in &case.rows {
        assert_eq!(printable::text(&row.text), row.text);
        assert!(row.mark.clone().is_none_or(|mark| mark.start <= mark.end));
    }
});
