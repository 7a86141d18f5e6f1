//! In a long text only the edited function is checked again. The result must be that of a check from scratch.

use std::sync::Arc;

use darn_engine::{Analyzer, Find, Options};

const HEADERS: &str = "#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\n";

/// Copies of a sample in which `_N` is numbered, enough to be checked a function at a time.
fn long_text(sample: &str) -> String {
    (0..(34 << 10) / sample.len() + 1).map(|number| sample.replace("_N", &format!("_{number}"))).collect()
}

#[test]
fn a_check_after_edits_equals_one_from_scratch() {
    let samples = [
        ("python", include_str!("../../benches/sample.py")),
        ("c", include_str!("../../benches/sample.c")),
        ("java", include_str!("../../benches/sample.java")),
    ];
    let rounds = std::env::var("DARN_ROUNDS").map_or(25, |rounds| rounds.parse().unwrap());
    let mut options = Options::default();
    options.find = Find::All;
    for (name, sample) in samples {
        let (language, mut text) = (darn_grammars::load(name).unwrap(), long_text(sample));
        text.insert_str(0, if name == "c" { HEADERS } else { "" });
        let (mut analyzer, mut chance, mut most_problems) =
            (Analyzer::new(Arc::clone(&language), &text), fastrand::Rng::with_seed(7), 0);
        analyzer.analyze(&options);
        for _ in 0..rounds {
            let is_operand = |(range, colour): &(std::ops::Range<usize>, _)| {
                matches!(colour, darn_engine::Colour::Name | darn_engine::Colour::Number) && range.len() > 1
            };
            let operands: Vec<_> = language.spans(&text, 0).into_iter().filter(is_operand).map(|it| it.0).collect();
            let at = chance.usize(..operands.len() - 9);
            let (range, old) = (operands[at].clone(), text[operands[at].clone()].to_owned());
            let new = match chance.usize(..4) {
                0 => format!("{old}q{at}"),
                1 => "\"word\"".to_owned(),
                _ => text[operands[at + chance.usize(1..9)].clone()].to_owned(),
            };
            // Most edits are taken back, so that the text stays nearly right.
            let edits = [(range.clone(), new.clone()), (range.start..range.start + new.len(), old)];
            for (range, new) in edits {
                text.replace_range(range.clone(), &new);
                analyzer.edit(range.clone(), &new);
                let (found, wanted) =
                    (analyzer.analyze(&options), Analyzer::new(Arc::clone(&language), &text).analyze(&options));
                assert_eq!(found, wanted, "{name}: `{new}` at {range:?}");
                most_problems = most_problems.max(wanted.problems.len());
                if wanted.problems.len() < 4 && wanted.problems.iter().all(|it| !it.is_syntax) && chance.bool() {
                    break;
                }
            }
        }
        assert!(most_problems > 1, "{name}: the edits should leave something to find");
    }
}
