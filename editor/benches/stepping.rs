//! The slowest case of each move in a trace of 100,000 steps, as a share of a frame. It needs Python.

use std::hint::black_box;
use std::process::ExitCode;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use darn_editor::trace::{self, Direction, Move, Options};

const FRAME: Duration = Duration::from_micros(16_667);
const PROGRAM: &str = "\
def count(limit):
    marks = list(range(50))
    for i in range(limit):
        marks[i % 50] += i
        print(i)
once = 1
count(10**6)
";

fn main() -> ExitCode {
    // A run under limits starts this program again, as its helper. Only cargo's own argument may lead to a run, or
    // each helper would start more of them.
    match std::env::args().next_back().as_deref() {
        Some("--bench") => {}
        _ if std::env::args().len() == 1 => return ExitCode::SUCCESS,
        _ => return darn_editor::main(),
    }
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("count.py");
    std::fs::write(&path, PROGRAM).unwrap();
    let recipe = toml::from_str(r#"command = ["python3", "{file}"]"#).unwrap();
    let options = Options { seconds: 300, ..Options::default() };
    let trace = trace::record(&path, "python", &recipe, &options, &[], &AtomicBool::new(false)).unwrap();
    assert_eq!(trace.end(), 100_000, "{}", trace.ending);

    let time = |name: &str, work: &dyn Fn(usize) -> Option<usize>| {
        let once = |at| {
            let start = Instant::now();
            black_box(work(black_box(at)));
            start.elapsed()
        };
        let slowest = [4, 50_000, 99_999].map(|at| (0..9).map(|_| once(at)).min().unwrap()).into_iter().max().unwrap();
        println!("{name:<28}{slowest:>12.1?}{:>9.4} of a frame", slowest.div_duration_f64(FRAME));
    };
    for how in [Move::Step, Move::Over, Move::Out] {
        for direction in [Direction::Forwards, Direction::Backwards] {
            time(&format!("{how:?} {direction:?}"), &|at| Some(trace.go(at, how, direction)));
        }
    }
    time("To a line that never ran", &|at| trace.to_line(at, &path, 99, Direction::Forwards));
    time("To a variable's last change", &|at| trace.last_change(at, 0, "once"));
    time("From a line of output", &|at| trace.maker_of_line(at / 3));
    time("All that a screen shows", &|at| {
        let output = (0..trace.output_lines(at)).rev().take(50).map(|index| trace.output_line(at, index).len());
        Some(output.sum::<usize>() + trace.calls(at).count() + trace.variables(at, 0, 0).len())
    });
    ExitCode::SUCCESS
}
