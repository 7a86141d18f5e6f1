//! Floors for the quality of fixes that need no outside set: one token is taken out of the lab programs in
//! `tests/programs`, and the first fix must put it back.

use std::fs;
use std::path::PathBuf;
use std::sync::Arc;

use darn_engine::{Analyzer, Colour, Language, Options, Problem};
use fastrand::Rng;

const SLIPS: usize = 200;

fn programs(language: &str) -> Vec<String> {
    let folder = fs::read_dir(format!("{}/../tests/programs/{language}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let mut paths: Vec<PathBuf> = folder.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths.iter().map(|path| fs::read_to_string(path).unwrap()).collect()
}

fn problems(language: &Arc<Language>, text: &str) -> Vec<Problem> {
    Analyzer::new(Arc::clone(language), text).analyze(&Options::default()).problems
}

fn tokens<'a>(language: &Language, text: &'a str) -> Vec<&'a str> {
    language.spans(text, 0).into_iter().map(|(range, _)| &text[range]).collect()
}

/// Only signs and keywords are taken out, as nothing tells how a lost name or value was spelt.
fn hold_floor(name: &str, least_percent: usize) {
    let language = darn_grammars::load(name).unwrap();
    let programs = programs(name);
    let mut gaps = Vec::new();
    for program in &programs {
        assert_eq!(problems(&language, program), [], "{program}");
        let spans = language.spans(program, 0).into_iter();
        let is_fixed_spelling = |colour| matches!(colour, Colour::Operator | Colour::Keyword);
        gaps.extend(spans.filter(|&(_, colour)| is_fixed_spelling(colour)).map(|(range, _)| (program, range)));
    }
    Rng::with_seed(1).shuffle(&mut gaps);

    let (mut tried, mut misses) = (0, Vec::new());
    for (program, gap) in gaps {
        let (before, after) = (&program[..gap.start], &program[gap.end..]);
        // A word goes with its blank, and the words on either side of a sign stay apart.
        let after = if before.ends_with([' ', '\n']) { after.trim_start_matches(' ') } else { after };
        let is_between_words = before.ends_with(char::is_alphanumeric) && after.starts_with(char::is_alphanumeric);
        let broken = [before, if is_between_words { " " } else { "" }, after].concat();
        let Some(problem) = problems(&language, &broken).into_iter().next() else { continue };
        let mended = problem.fixes.first().map(|fix| fix.apply(&broken)).unwrap_or_default();
        if tokens(&language, &mended) != tokens(&language, program) {
            let line = broken.lines().nth(before.matches('\n').count()).unwrap_or_default();
            misses.push(format!("`{}` out of `{}`: {}", &program[gap], line.trim(), problem.message));
        }
        tried += 1;
        if tried == SLIPS {
            break;
        }
    }
    assert_eq!(tried, SLIPS);
    let restored = SLIPS - misses.len();
    println!("{name}: {restored} of {SLIPS} restored");
    assert!(100 * restored >= least_percent * SLIPS, "{name} missed:\n{}", misses.join("\n"));
}

#[test]
fn the_first_fix_restores_most_tokens_of_c() {
    hold_floor("c", 54);
}

#[test]
fn the_first_fix_restores_most_tokens_of_cpp() {
    hold_floor("cpp", 54);
}

#[test]
fn the_first_fix_restores_most_tokens_of_python() {
    hold_floor("python", 52);
}

#[test]
fn the_first_fix_restores_most_tokens_of_java() {
    hold_floor("java", 65);
}

#[test]
fn the_first_fix_restores_most_tokens_of_javascript() {
    hold_floor("javascript", 58);
}
