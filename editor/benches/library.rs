//! Times each of the library's calls on one file, for `tools/bench/all.py`. Its arguments are the file, and a line to
//! type on, counted from 0. It prints a call and its seconds on each line.

use std::hint::black_box;
use std::sync::Arc;
use std::time::Instant;

use darn_engine::{About, Analyzer, Find, Options, mend};

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [path, line] = &arguments[..] else {
        return println!("`tools/bench/all.py DARN library` runs this benchmark.");
    };
    let text = std::fs::read_to_string(path).expect("the file can be read");
    let above = text.split_inclusive('\n').take(line.parse().expect("the line is a number"));
    let start: usize = above.map(str::len).sum();
    let at = start + text[start..].find(char::is_alphabetic).unwrap_or(0);
    let name = std::path::Path::new(path).file_name().unwrap_or_default().to_string_lossy();
    let about = About::choose(darn_grammars::all(), &name, "").expect("the language is built in");
    let (syntax, mut all) = (Options::default(), Options::default());
    all.find = Find::All;

    let language = timed("load", || darn_grammars::load(&about.name).expect("its tables are sound"));
    timed("analyze, syntax", || Analyzer::new(Arc::clone(&language), &text).analyze(&syntax));
    let mut analyzer = Analyzer::new(Arc::clone(&language), &text);
    timed("analyze, all", || analyzer.analyze(&all));
    for (call, options) in [("edit and analyze, syntax", &syntax), ("edit and analyze, all", &all)] {
        timed(call, || {
            analyzer.edit(at..at, "x");
            analyzer.analyze(options)
        });
    }
    timed("mend, sure fixes", || mend(&language, &text, &all, true));
}

fn timed<T>(call: &str, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = black_box(work());
    println!("{call}\t{}", start.elapsed().as_secs_f64());
    result
}
