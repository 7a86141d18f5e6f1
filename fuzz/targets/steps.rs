//! The reader of a recorder's file of steps, and every question that the stepper asks of the trace.
//!
//! ```text
//! EVENTS, 0xFF, OUTPUT
//! ```
//! In the output, `|` stands for the mark that a recorder writes at each step.

#![no_main]

use std::path::Path;
use std::process::ExitStatus;

use darn_editor::printable;
use darn_editor::settings::Recipe;
use darn_editor::trace::{Direction, Move, Options, Recording};

mod lab;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [events, output] = lab::parts(input);
    let path = lab::write("a.py", b"x = 1\n");
    let recipe = Recipe { build: Vec::new(), command: vec!["python3".into(), "{file}".into()] };
    let recording = Recording::new(&path, "python", &recipe, &Options::default()).unwrap();
    // The recorder is never started. What it would be told says where to write.
    let command = recording.command();
    let told = |name: &str| command.get_envs().find(|(own, _)| *own == name).unwrap().1.unwrap();
    std::fs::write(Path::new(told("DARN_TRACE_SCRATCH")).join("steps"), events).unwrap();
    recording.hear(&output.split(|&byte| byte == b'|').collect::<Vec<_>>().join(told("DARN_TRACE_MARK").as_encoded_bytes()));
    let Ok(trace) = recording.finish(ExitStatus::default()) else { return };
    for at in 0..=trace.end() {
        for (up, call) in trace.calls(at).enumerate() {
            assert_eq!(printable::text(call.function), call.function);
            for variable in trace.variables(at, up, at.saturating_sub(1)) {
                assert_eq!(printable::text(variable.value), variable.value);
                assert!(variable.changed.is_none_or(|range| variable.value.get(range).is_some()));
                assert!(trace.last_change(at, up, variable.name).is_none_or(|step| step <= trace.end()));
            }
        }
        for direction in [Direction::Forwards, Direction::Backwards] {
            assert!([Move::Step, Move::Over, Move::Out].iter().all(|&how| trace.go(at, how, direction) <= trace.end()));
        }
        for index in 0..trace.output_lines(at) {
            let _ = (trace.output_line(at, index), trace.maker_of_line(index));
        }
    }
    assert!(trace.printed().all(|piece| piece.from <= trace.end()));
});
