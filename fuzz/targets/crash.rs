//! The readers of what a crashing program writes, and the sentences and marks that are made of it.
//!
//! ```text
//! LANGUAGE, a line end, SOURCE, 0xFF, OUTPUT
//! ```
//! The source is the file `a`, in the folder for which `/lab` stands in the output.

#![no_main]

use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;

use darn_editor::crash::Watch;
use darn_editor::printable;

mod lab;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [program, output] = lab::parts(input).map(String::from_utf8_lossy);
    let (language, source) = program.split_once('\n').unwrap_or_default();
    let path = lab::write("a", source.as_bytes());
    let output = output.replace("/lab", &lab::folder().to_string_lossy());
    let watch = Watch::unprepared(language, &path);
    let shown = String::from_utf8_lossy(&watch.hear(output.as_bytes())).into_owned();
    for crash in watch.explain(ExitStatus::from_raw(1 << 8), &shown).crashes {
        assert_eq!(printable::text(&crash.sentence), crash.sentence);
        assert!(crash.place.as_ref().is_none_or(|place| place.path == path));
        if let Some(problem) = crash.problem(source) {
            assert!(problem.marks.iter().all(|mark| source.get(mark.clone()).is_some()));
            problem.fixes.iter().for_each(|fix| drop(fix.apply(source)));
        }
    }
});
