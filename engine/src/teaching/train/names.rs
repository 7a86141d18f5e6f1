//! Learns the weights that rank the fixes for names.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::fit::{Outcome, fit};
use crate::analysis::Analyzer;
use crate::checker::check::{Finding, Proposal};
use crate::checker::mend::rank;
use crate::checker::{Checked, with_model};
use crate::language::Language;
use crate::language::tree::Tree;
use crate::syntax::lexer::LexState;
use crate::syntax::vocabulary::Terminal;
use crate::text::ChangeSet;

const SMALLEST_WEIGHT: f32 = 0.05;

/// The table that best explains some texts that parse, each with its language and its author's fix.
pub fn train_names(pairs: &[(Arc<Language>, String, String)]) -> String {
    let (mut choices, mut numbers) = (Vec::new(), FxHashMap::<String, u32>::default());
    for (language, broken, fixed) in pairs {
        let Some(finding) = only_error(language, broken) else { continue };
        let Some(neither) = &finding.neither else { continue };
        let mut analyzer = Analyzer::new(Arc::clone(language), broken);
        let sound: Vec<&Proposal> = finding.proposals.iter().filter(|it| analyzer.parses_with(&it.edits)).collect();
        let is_right = judge(language, &finding, &sound, broken, fixed);
        let ways = sound.iter().map(|proposal| &proposal.clues).zip(is_right.iter().copied());
        let outcomes = ways.chain([(neither, !is_right.contains(&true))]).map(|(clues, is_right)| {
            let mut number = |clue: &String| {
                let next = numbers.len() as u32;
                *numbers.entry(clue.clone()).or_insert(next)
            };
            Outcome { cost: rank::untrained(clues), features: clues.iter().map(&mut number).collect(), is_right }
        });
        choices.push(outcomes.collect());
    }
    let weights = fit(&choices, numbers.len(), 1);
    let rows = numbers
        .iter()
        .map(|(clue, &at)| (clue, weights[at as usize]))
        .filter(|(_, weight)| weight.abs() >= SMALLEST_WEIGHT);
    let mut rows: Vec<String> = rows.map(|(clue, weight)| format!("{clue}\t{weight:.2}\n")).collect();
    rows.sort();
    rows.concat()
}

fn only_error(language: &Language, text: &str) -> Option<Finding> {
    let mut errors =
        with_model(&Tree::of(language, text)?, None, false, |model| Checked::of(model, 2, |it| !it.is_doubt))?.findings;
    errors.pop().filter(|_| errors.is_empty())
}

/// The proposals that give the author's tokens. Failing those, if the author kept every use of the name and only added
/// to the text, the ones that do the same.
fn judge(language: &Language, finding: &Finding, proposals: &[&Proposal], broken: &str, fixed: &str) -> Vec<bool> {
    let (before, goal) = (words(language, broken), words(language, fixed));
    let is_exact = |proposal: &&Proposal| words(language, &ChangeSet::new(&proposal.edits).apply(broken)) == goal;
    let exact: Vec<bool> = proposals.iter().map(is_exact).collect();
    if exact.contains(&true) {
        return exact;
    }
    let name = &broken[finding.marks[0].clone()];
    let count = |words: &[&str]| words.iter().filter(|word| **word == name).count();
    let is_declared = count(&goal) > count(&before);
    let only_adds = |proposal: &&Proposal| proposal.clues.iter().any(|clue| clue == "above" || clue == "import");
    proposals.iter().map(|proposal| is_declared && only_adds(proposal)).collect()
}

/// Its tokens, and the words of the lines that the preprocessor takes.
fn words<'t>(language: &Language, text: &'t str) -> Vec<&'t str> {
    let mut scanner = language.lexer.scan(text.as_bytes(), 0, LexState::START);
    let tokens = std::iter::repeat_with(|| scanner.next_token()).take_while(|token| token.kind != Terminal::END);
    let mut headers: Vec<&str> =
        text.lines().filter_map(|line| line.trim().strip_prefix("#include")).map(str::trim).collect();
    headers.sort();
    tokens.filter(|token| !token.is_break()).map(|token| &text[token.range()]).chain(headers).collect()
}
