//! Learns the weights that rank the fixes for names.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::fit::{Outcome, fit};
use crate::analysis::Analyzer;
use crate::checker::check::{Finding, Proposal, findings};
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
        let Some((finding, is_only)) = first_error(language, broken) else { continue };
        let mut analyzer = Analyzer::new(Arc::clone(language), broken);
        let sound: Vec<&Proposal> = finding.proposals.iter().filter(|it| analyzer.parses_with(&it.edits)).collect();
        let is_right = judge(language, &finding, &sound, [broken, fixed], is_only);
        // The author may have left this error for later.
        if !is_right.contains(&true) && (!is_only || finding.neither.is_none()) {
            continue;
        }
        let neither = finding.neither.as_ref().map(|clues| (clues, !is_right.contains(&true)));
        let ways = sound.iter().map(|proposal| &proposal.clues).zip(is_right.iter().copied());
        let outcomes = ways.chain(neither).map(|(clues, is_right)| {
            let mut number = |clue: &String| {
                let next = numbers.len() as u32;
                *numbers.entry(clue.clone()).or_insert(next)
            };
            Outcome { cost: 0.0, features: clues.iter().map(&mut number).collect(), is_right }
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

/// With whether it is the only one. The same slip, listed again for another branch, is no other error.
fn first_error(language: &Language, text: &str) -> Option<(Finding, bool)> {
    with_model(&Tree::of(language, text)?, None, false, |model| {
        let first = Checked::of(model, 1, |it| !it.is_doubt).findings.pop()?;
        let is_same = |it: &Finding| first.marks.contains(&it.marks[0]);
        let is_only = findings(model).iter().all(|it| it.is_doubt || is_same(it));
        Some((first, is_only))
    })?
}

/// The proposals that give the author's tokens, or where there is more to mend, that lead straight towards them. Failing
/// those, if the author kept every use of the name and added or moved a declaration, the ones that do the same.
fn judge(
    language: &Language,
    finding: &Finding,
    all: &[&Proposal],
    [broken, fixed]: [&str; 2],
    is_only: bool,
) -> Vec<bool> {
    let (before, goal) = (words(language, broken), words(language, fixed));
    let whole = distance(&before, &goal);
    let is_on_the_way = |proposal: &&Proposal| {
        let mended = ChangeSet::new(&proposal.edits).apply(broken);
        let after = words(language, &mended);
        after == goal
            || (!is_only || finding.marks.len() > 1)
                && after != before
                && distance(&before, &after) + distance(&after, &goal) == whole
    };
    let exact: Vec<bool> = all.iter().map(is_on_the_way).collect();
    if exact.contains(&true) {
        return exact;
    }
    let name = &broken[finding.marks[0].clone()];
    let count = |words: &[Cow<str>]| words.iter().filter(|word| **word == name).count();
    let ways: &[&str] = match count(&goal).cmp(&count(&before)) {
        Ordering::Greater => &["above", "import"],
        Ordering::Equal if is_only => &["widen"],
        _ => &[],
    };
    all.iter().map(|proposal| proposal.clues.iter().any(|clue| ways.contains(&clue.as_str()))).collect()
}

/// In edits of one word.
fn distance(one: &[Cow<str>], other: &[Cow<str>]) -> usize {
    let head = one.iter().zip(other).take_while(|(one, other)| one == other).count();
    let (one, other) = (&one[head..], &other[head..]);
    let tail = one.iter().rev().zip(other.iter().rev()).take_while(|(one, other)| one == other).count();
    strsim::generic_levenshtein(&one[..one.len() - tail].to_vec(), &other[..other.len() - tail].to_vec())
}

/// Its tokens with one kind of quote, and the words of the lines that the preprocessor takes.
fn words<'t>(language: &Language, text: &'t str) -> Vec<Cow<'t, str>> {
    let mut scanner = language.lexer.scan(text.as_bytes(), 0, LexState::START);
    let tokens = std::iter::repeat_with(|| scanner.next_token()).take_while(|token| token.kind != Terminal::END);
    let mut headers: Vec<&str> =
        text.lines().filter_map(|line| line.trim().strip_prefix("#include")).map(str::trim).collect();
    headers.sort();
    let words = tokens.filter(|token| !token.is_break()).map(|token| &text[token.range()]).chain(headers);
    words.map(|word| if word.starts_with('\'') { word.replace('\'', "\"").into() } else { word.into() }).collect()
}
