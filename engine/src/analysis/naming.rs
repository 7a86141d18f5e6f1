//! Adds what the pass over names finds in the mended text to an analysis, in the offsets of the user's text.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use super::{Analyzer, Find, Options, message};
use crate::checker::check::{self, Finding, Proposal};
use crate::checker::mend::rank;
use crate::checker::{Checked, incremental, with_model};
use crate::language::Language;
use crate::language::tree::Tree;
use crate::syntax::checkpoints::Ending;
use crate::syntax::lexer::Token;
use crate::syntax::vocabulary::Class;
use crate::text::history::History;
use crate::text::problem::{Analysis, Fix, Gap, Problem};
use crate::text::{ChangeSet, Edit, lines};

/// How many names in scope are offered for one that a syntax fix has to invent.
const MOST_STAND_INS: usize = 3;

impl Analyzer {
    /// `analysis` has the problems that were mended to make the working text parse.
    pub(super) fn name_problems(
        &mut self,
        history: &History,
        analysis: &mut Analysis,
        known: Option<Tree>,
        options: &Options,
    ) -> Vec<Problem> {
        // An item that was passed over may have declared any name.
        let language = Arc::clone(&self.language);
        let follows_names = options.find == Find::All && analysis.unchecked.is_none() && self.language.is_checked();
        analysis.gap = follows_names.then_some(Gap::Unseen);
        if !follows_names && language.naming.bans.is_empty() {
            return Vec::new();
        }
        let text = known.as_ref().map_or_else(|| Cow::Owned(self.text.source.copy_all()), |tree| tree.text.into());
        // What a line means hangs on how it is mended, so nothing more is said about it until it is. Blocks that the
        // typist has yet to close are no such case.
        let (slips, later) =
            analysis.problems.split_at(analysis.unfinished.as_ref().map_or(analysis.problems.len(), |it| it.slips));
        let edits = first_edits(slips).chain(first_edits(later).filter(|edit| !only_ends_blocks(&self.language, edit)));
        let mended: Vec<Range<usize>> = edits.map(|edit| lines::around(&text, history.working(edit.start))).collect();
        let mut problems = Vec::new();
        let checked = match &known {
            _ if !follows_names => None,
            Some(tree) => with_model(tree, options.files.as_deref(), false, |model| {
                Checked::of(model, self.most_findings, |_| true)
            }),
            None => incremental::check(&language, &text, options.files.as_ref(), self.most_findings, &mut self.memo),
        };
        analysis.gap = checked.as_ref().map_or(analysis.gap, |checked| checked.gap);
        let mut findings = checked.unwrap_or_default().findings;
        if !language.naming.bans.is_empty() {
            let parsed = if known.is_none() { Tree::of(&language, &text) } else { None };
            findings.extend(known.iter().chain(&parsed).flat_map(check::forbidden));
        }
        findings.sort_by_key(|finding| finding.marks[0].start);
        for mut finding in findings {
            let first = finding.marks[0].clone();
            if !history.allows(&[Edit::new(first.clone(), "")]) {
                let at = history.original(first.clone()).start;
                name_stand_in(&language, &mut analysis.problems, at, &text[first], finding);
                continue;
            }
            let is_hidden = finding.is_fragile && !mended.is_empty()
                || finding.is_doubt && options.ignored_doubts.contains(&finding.kind)
                || mended.iter().any(|line| line.contains(&first.start));
            if !is_hidden {
                let changes = |edit: &Edit| text[edit.start..edit.end] != edit.text;
                let mut is_sound =
                    |edits: &[Edit]| edits.iter().any(changes) && history.allows(edits) && self.parses_with(edits);
                let sure = rank::rank(&language, &mut finding, &mut is_sound);
                problems.push(present(finding, sure, &text, history));
            }
        }
        problems
    }

    pub(crate) fn parses_with(&mut self, edits: &[Edit]) -> bool {
        let undo = self.text.source.inverse(edits);
        self.apply(edits);
        let ending = self.text.parse(self.language.syntax());
        self.apply(undo.edits());
        ending == Ending::Accepted
    }
}

/// Where a syntax fix has had to invent a name at `at`, puts the likeliest one in scope in its place, and offers others.
fn name_stand_in(language: &Language, slips: &mut [Problem], at: usize, stand_in: &str, mut finding: Finding) {
    let is_its = |edit: &Edit| (edit.start..=edit.end).contains(&at) && edit.text.contains(stand_in);
    let has_it = |fix: &Fix| {
        fix.placeholder.as_ref().is_some_and(|it| it.len() == stand_in.len()) && fix.edits.iter().any(is_its)
    };
    let Some(slip) = slips.iter_mut().find(|slip| slip.fixes.first().is_some_and(has_it)) else { return };
    finding.proposals.retain(|proposal| proposal.clues.iter().any(|clue| clue.starts_with("own name as")));
    rank::rank(language, &mut finding, &mut |_| true);
    let invented = slip.fixes[0].clone();
    for (number, proposal) in finding.proposals.iter().take(MOST_STAND_INS).enumerate() {
        let (name, mut fix) = (&proposal.edits[0].text, invented.clone());
        fix.edits
            .iter_mut()
            .filter(|edit| is_its(edit))
            .take(1)
            .for_each(|edit| edit.text = edit.text.replacen(stand_in, name, 1));
        fix.placeholder = fix.placeholder.map(|range| range.start..range.start + name.len());
        fix.title = fix.title.replacen(stand_in, name, 1);
        if number == 0 { slip.fixes[0] = fix } else { slip.fixes.push(fix) }
    }
}

fn first_edits(problems: &[Problem]) -> impl Iterator<Item = &Edit> {
    problems.iter().filter_map(|problem| problem.fixes.first()).flat_map(|fix| &fix.edits)
}

fn only_ends_blocks(language: &Language, edit: &Edit) -> bool {
    let is_closer = |token: Token| language.vocabulary[token.kind].class == Class::BlockCloser;
    let is_filler = language.advice.filler.as_deref() == Some(edit.text.trim());
    edit.start == edit.end && (is_filler || language.lexer.tokens_of(&edit.text).all(is_closer))
}

fn present(finding: Finding, sure: bool, text: &str, history: &History) -> Problem {
    let Finding { kind, is_doubt, marks, message, proposals, may_settle, .. } = finding;
    let marks: Vec<Range<usize>> = marks.into_iter().map(|mark| history.original(mark)).collect();
    let first = proposals.first();
    let is_sure_typo = sure && first.is_some_and(|first| first.is_near);
    let message =
        first.filter(|first| !is_doubt || first.is_near).and_then(|first| first.message.clone()).unwrap_or(message);
    let fixes = proposals.into_iter().map(|proposal| fix(proposal, text, history)).collect();
    let (at, may_settle) = (marks[0].start, may_settle && !is_sure_typo);
    Problem {
        kind,
        at,
        noticed: at,
        marks,
        message,
        sure,
        fixes,
        explanation: None,
        is_doubt,
        is_syntax: false,
        may_settle,
    }
}

fn fix(proposal: Proposal, text: &str, history: &History) -> Fix {
    let title = proposal.title.unwrap_or_else(|| message::title_of(&proposal.edits, |range| &text[range]));
    let original = |edit: Edit| Edit::new(history.original(edit.start..edit.end), edit.text);
    let edits: Vec<Edit> = proposal.edits.into_iter().map(original).collect();
    let placeholder = proposal.placeholder.and_then(|value| {
        let changes = ChangeSet::new(&edits);
        let starts =
            edits.iter().zip(changes.ranges()).filter_map(|(edit, (_, new))| Some(new.start + edit.text.find(&value)?));
        starts.map(|start| start..start + value.len()).next()
    });
    Fix { title, edits, placeholder }
}
