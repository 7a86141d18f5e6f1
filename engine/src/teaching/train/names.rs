//! The lessons in a pair whose first text parses: one for each error of names or types, in order.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::sync::Arc;

use super::evidence::{Finalist, Lesson};
use super::fit::{Choice, Outcome};
use super::likeness::distance;
use super::{MOST_PROBLEMS, Teacher};
use crate::analysis::Analyzer;
use crate::checker::check::{Finding, Proposal, findings};
use crate::checker::mend::rank;
use crate::checker::{Checked, with_model};
use crate::language::Language;
use crate::language::tree::Tree;
use crate::syntax::lexer::LexState;
use crate::syntax::vocabulary::Terminal;
use crate::text::ChangeSet;

impl Teacher<'_> {
    pub(super) fn teach_names(&mut self, broken: &str, fixed: &str) {
        let mut current = broken.to_owned();
        for _ in 0..MOST_PROBLEMS {
            let Some(mended) = self.teach_first_error(&current, fixed) else { return };
            current = mended;
        }
    }

    /// Gives the text with the author's fix of that error, if it has others.
    fn teach_first_error(&mut self, broken: &str, fixed: &str) -> Option<String> {
        let (finding, is_only) = first_error(self.language, broken)?;
        let mut analyzer = Analyzer::new(Arc::clone(self.language), broken);
        let mut sound: Vec<&Proposal> = finding.proposals.iter().filter(|it| analyzer.parses_with(&it.edits)).collect();
        sound.sort_by_cached_key(|one| finding.proposals.iter().position(|other| other.edits == one.edits));
        let is_right = judge(self.language, &finding, &sound, [broken, fixed], is_only);
        // The author may have left this error for later.
        if !is_right.contains(&true) && (!is_only || finding.neither.is_none()) {
            return None;
        }
        let mut outcome = |clues: &[String], is_right: bool| {
            let mut outcome = Outcome { is_right, ..Outcome::default() };
            self.features.add_all(&mut outcome, rank::ACTION, clues, self.base);
            outcome
        };
        let (mut outcomes, mut fixes) = (Vec::new(), Vec::new());
        for alike in sound.chunk_by(|one, other| one.edits == other.edits) {
            let range = outcomes.len()..outcomes.len() + alike.len();
            outcomes.extend(alike.iter().zip(&is_right[range.clone()]).map(|(it, &right)| outcome(&it.clues, right)));
            let (is_meant, trust_clues) =
                (is_right[range.clone()].contains(&true), rank::trust_clues(&finding, alike[0]));
            fixes.push(Finalist { outcomes: range, is_meant, trust_clues });
        }
        outcomes.extend(finding.neither.as_ref().map(|clues| outcome(clues, !is_right.contains(&true))));
        let (finalists, is_in_first_half) = (Choice { outcomes, weight: self.weight }, self.is_in_first_half);
        self.lessons.push(Lesson { finalists, candidates: None, fixes, trust: rank::TRUST, is_in_first_half });
        let right = is_right.iter().position(|&is_right| is_right && !is_only)?;
        Some(ChangeSet::new(&sound[right].edits).apply(broken))
    }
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
