//! The engine beside tree-sitter, on the same texts and the same keystrokes, in one run.
//!
//! Each takes its whole turn before the other. Freeing a tree-sitter tree leaves the allocator work to do, which in
//! alternation would be timed as the engine's.
//!
//! Valid `.py` and `.c` files that are named after `--` are typed in the place of the samples.

use std::sync::Arc;
use std::time::{Duration, Instant};

use darn_engine::{Analysis, Analyzer, Language, Options};
use tree_sitter::{InputEdit, Parser, Point};

struct Subject {
    language: Arc<Language>,
    parser: Parser,
    /// A few dozen lines in which `_N` is to be numbered.
    sample: String,
}

fn main() {
    let mut paths: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    if paths.is_empty() {
        paths = ["benches/sample.py", "benches/sample.c"].map(String::from).to_vec();
    }
    for path in paths {
        let sample = std::fs::read_to_string(&path).unwrap_or_else(|error| panic!("{path}: {error}"));
        let (name, grammar) = if path.ends_with(".py") {
            ("python", tree_sitter_python::LANGUAGE)
        } else {
            ("c", tree_sitter_c::LANGUAGE)
        };
        let mut parser = Parser::new();
        parser.set_language(&grammar.into()).expect("the grammar fits this tree-sitter");
        let mut subject = Subject { language: darn_grammars::load(name).expect("it is built in"), parser, sample };
        println!("{path}");

        let (ours, theirs) = subject.parse_from_scratch(10_000);
        println!(
            "  10,000 valid lines: {ours:.2?}; tree-sitter {theirs:.2?}; {:.1} times as fast",
            ratio(theirs, ours)
        );

        let (ours, theirs) = (subject.type_sample(10_000), subject.type_sample_in_peer(10_000));
        let (median, their_median) = (percentile(&ours, 50), percentile(&theirs, 50));
        println!(
            "  a key in 10,000 lines, median: {median:.0?}; tree-sitter {their_median:.0?}; ratio {:.2}",
            ratio(median, their_median)
        );
        let (worst, whole) = (percentile(&ours, 99), subject.parse_from_scratch(2_000).1);
        println!(
            "  the same, p99: {worst:.2?}; tree-sitter on 2,000 lines from scratch {whole:.2?}; ratio {:.2}",
            ratio(worst, whole)
        );

        let longer = percentile(&subject.type_sample(100_000), 50);
        let again = percentile(&subject.type_sample(10_000), 50);
        println!("  a key in 100,000 lines, median: {longer:.0?}; {:.2} times that in 10,000", ratio(longer, again));
    }
}

impl Subject {
    fn text(&self, lines: usize) -> String {
        let copies = lines.div_ceil(self.sample.lines().count());
        (0..copies).map(|number| self.sample.replace("_N", &format!("_{number}"))).collect()
    }

    /// The medians of the engine and of tree-sitter.
    fn parse_from_scratch(&mut self, lines: usize) -> (Duration, Duration) {
        let text = self.text(lines);
        let (mut ours, mut theirs) = (Vec::new(), Vec::new());
        for _ in 0..15 {
            let analysis =
                timed(&mut ours, || Analyzer::new(Arc::clone(&self.language), &text).analyze(&Options::default()));
            assert_eq!(analysis, Default::default());
        }
        for _ in 0..15 {
            timed(&mut theirs, || self.parser.parse(&text, None));
        }
        (percentile(&ours, 50), percentile(&theirs, 50))
    }

    /// Types the sample into the middle of a text, a character at a time, with no bracket or quote closed in advance.
    fn type_sample(&self, lines: usize) -> Vec<Duration> {
        let half = self.text(lines / 2);
        let mut analyzer = Analyzer::new(Arc::clone(&self.language), &format!("{half}\n{half}"));
        let mut options = Options::default();
        analyzer.analyze(&options);
        let mut times = Vec::new();
        let mut broken = 0;
        for (offset, key) in self.sample.match_indices(|_| true) {
            let (at, end) = (half.len() + offset, half.len() + offset + key.len());
            (options.typing_at, options.recent) = (Some(end), std::iter::once(at..end).collect());
            let analysis = timed(&mut times, || {
                analyzer.edit(at..at, key);
                analyzer.analyze(&options)
            });
            broken += usize::from(!analysis.problems.is_empty());
        }
        assert!(broken > times.len() / 4, "many keys should leave something to mend");
        let mut finished = Analysis::default();
        finished.unfinished = Some(Default::default());
        assert_eq!(analyzer.analyze(&options), finished);
        times
    }

    fn type_sample_in_peer(&mut self, lines: usize) -> Vec<Duration> {
        let half = self.text(lines / 2);
        let mut text = format!("{half}\n{half}");
        let mut tree = self.parser.parse(&text, None).expect("nothing cancels it");
        let mut times = Vec::new();
        let mut point = Point::new(half.lines().count(), 0);
        for (offset, key) in self.sample.match_indices(|_| true) {
            let at = half.len() + offset;
            text.insert_str(at, key);
            let start = point;
            point = match key {
                "\n" => Point::new(point.row + 1, 0),
                _ => Point::new(point.row, point.column + key.len()),
            };
            tree.edit(&InputEdit {
                start_byte: at,
                old_end_byte: at,
                new_end_byte: at + key.len(),
                start_position: start,
                old_end_position: start,
                new_end_position: point,
            });
            tree = timed(&mut times, || self.parser.parse(&text, Some(&tree))).expect("nothing cancels it");
        }
        times
    }
}

fn timed<T>(times: &mut Vec<Duration>, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = work();
    times.push(start.elapsed());
    result
}

fn percentile(times: &[Duration], percent: usize) -> Duration {
    let mut times = times.to_vec();
    times.sort();
    times[(times.len() * percent).div_ceil(100) - 1]
}

fn ratio(first: Duration, second: Duration) -> f64 {
    first.as_secs_f64() / second.as_secs_f64()
}
