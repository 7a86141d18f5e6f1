//! The checker on 10,000 lines: from scratch, and after an edit inside one function. Also `mend` of many misspelt names.

use std::sync::Arc;
use std::time::{Duration, Instant};

use darn_engine::{Analyzer, Find, Options, mend};

const LINES: usize = 10_000;
const HEADERS: &str = "#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\n";
/// Each with some code in a function's body that starts with a name.
const SAMPLES: [(&str, &str, &str); 3] = [
    ("python", include_str!("sample.py"), "ranked[:limit]"),
    ("c", include_str!("sample.c"), "sum / (double)"),
    ("java", include_str!("sample.java"), "total / marks"),
];

fn main() {
    let mut options = Options::default();
    options.find = Find::All;
    for (name, sample, place) in SAMPLES {
        let language = darn_grammars::load(name).expect("it is built in");
        let copies = 0..LINES.div_ceil(sample.lines().count());
        let text: String = copies.map(|number| sample.replace("_N", &format!("_{number}"))).collect();
        let text = if name == "c" { HEADERS.to_owned() + &text } else { text };
        let whole = median(15, |_| _ = Analyzer::new(Arc::clone(&language), &text).analyze(&options));
        let at = text.len() / 2 + text[text.len() / 2..].find(place).expect("the sample has it");
        let mut analyzer = Analyzer::new(Arc::clone(&language), &text);
        let known = analyzer.analyze(&options).problems.len();
        // By turns, a name is misspelt and mended.
        let edited = median(30, |round| {
            let is_slip = round % 2 == 0;
            if is_slip {
                analyzer.edit(at..at, "zq")
            } else {
                analyzer.edit(at..at + 2, "")
            }
            assert_eq!(analyzer.analyze(&options).problems.len(), known + usize::from(is_slip));
        });
        let ratio = edited.as_secs_f64() / whole.as_secs_f64();
        println!("{name}: from scratch {whole:.2?}; after an edit {edited:.2?}; ratio {ratio:.3}");
    }
    let python = darn_grammars::load("python").expect("it is built in");
    for count in [125, 250, 500] {
        let word = |number: usize| -> String {
            number.to_string().bytes().flat_map(|digit| [char::from(digit + 49); 2]).collect()
        };
        let text: String =
            (100..100 + count).map(|number| format!("total_{0} = 1\nprint(totla_{0})\n", word(number))).collect();
        let time = median(3, |_| assert_eq!(mend(&python, &text, &options, false).fixed, count));
        println!("mending {count} misspelt names: {time:.2?}");
    }
}

fn median(rounds: usize, mut work: impl FnMut(usize)) -> Duration {
    let timed = |round| {
        let start = Instant::now();
        work(round);
        start.elapsed()
    };
    let mut times: Vec<Duration> = (0..rounds).map(timed).collect();
    times.sort();
    times[rounds / 2]
}
