//! Turns the candidates for an error into the problem that the user sees: which fixes are listed, and whether the first is sure.

use std::ops::Range;

use super::choices::{self, is_invented};
use super::message::{self, Description};
use super::words;
use crate::correctors::Context;
use crate::papers::step::Step;
use crate::score::price;
use crate::score::proposal::Proposal;
use crate::score::rank::{Candidate, Candidates, Ranked};
use crate::site::Site;
use crate::syntax::checkpoints::Checkpoints;
use crate::syntax::lexer::Token;
use crate::syntax::parser::Parser;
use crate::syntax::vocabulary::{Class, Terminal};
use crate::text::history::History;
use crate::text::problem::{Fix, Problem};
use crate::text::{ChangeSet, Edit};

/// The problem at the `refused` token in the offsets of the user's text. If it has a fix, also the first one's edits in
/// those of the working text.
pub fn problem(
    context: Context,
    text: &mut Checkpoints,
    refused: Token,
    candidates: &Candidates,
    mut parsers: Vec<Parser>,
    ranked: &[Ranked],
) -> (Problem, Option<Vec<Edit>>) {
    let (history, around_error) = (context.history, candidates.site(0));
    let original = |offset: usize| history.original(offset..offset).start;
    let is_open = refused.kind == Terminal::OPEN_QUOTE && around_error.refused.is_some();
    let noticed = original(if is_open { around_error.line_end(refused.start) } else { refused.start });
    let problem = |Description { kind, message, marks }, at: usize, sure: bool, fixes: Vec<Fix>| {
        let marks = marks.into_iter().map(|mark| history.original(mark)).filter(|mark| !mark.is_empty()).collect();
        Problem {
            kind,
            at: original(at),
            noticed,
            marks,
            message,
            sure,
            fixes,
            explanation: None,
            is_doubt: false,
            is_syntax: true,
            may_settle: false,
        }
    };

    let Some(first) = ranked.first().map(|first| &candidates.all[first.candidate]) else {
        let at = around_error.tokens[around_error.focus].start;
        return (problem(message::unmended(around_error), at, false, Vec::new()), None);
    };
    let fixes: Vec<Fix> =
        choices::listed(candidates, ranked).into_iter().map(|it| fix(candidates.site(it.site), history, it)).collect();
    let site = candidates.site(first.site);
    let is_guess = fixes[0].placeholder.is_some() || ranked[0].reading.is_odd || is_guess(site, first);
    let sure = candidates.is_lead_clear(ranked) && !is_guess;
    let mut line_of = |offset| history.original_line(offset, text.line_of(offset));
    let explained = first.named.as_ref().unwrap_or(&first.proposal);
    let mut description = message::describe(site, &mut parsers[first.site], explained, &first.edits, &mut line_of);
    if is_guess && matches!(explained, Proposal::Steps(_)) {
        description.message = message::as_a_guess(description.message);
    }
    let edit = &first.edits[0];
    let removed = site.slice(edit.start..edit.end);
    let blank = if removed.trim_ascii().is_empty() { 0 } else { removed.len() - removed.trim_ascii_start().len() };
    (problem(description, edit.start + blank, sure, fixes), Some(first.edits.clone()))
}

fn original_edits(history: &History, candidate: &Candidate) -> Vec<Edit> {
    candidate.edits.iter().map(|edit| Edit::new(history.original(edit.start..edit.end), &edit.text)).collect()
}

/// The problem of a text that is in the language of this title at `mark`, though its file's name rules that out.
pub fn other_language(context: Context, title: &str, mark: Range<usize>) -> Problem {
    let mark = context.history.original(mark);
    let message = format!("This is {title}, but the file's name says that it is {}.", context.language.about.title);
    let problem = Problem::of_syntax("other-language", mark.start, message);
    Problem { marks: Vec::from_iter(Some(mark).filter(|mark| !mark.is_empty())), ..problem }
}

fn fix(site: &Site, history: &History, candidate: &Candidate) -> Fix {
    let edits = original_edits(history, candidate);
    let placeholder = placeholder(site, &candidate.proposal, &edits);
    Fix { title: message::title(site, &candidate.proposal, &candidate.edits), edits, placeholder }
}

/// Whether a fix changes the author's words, or makes up something that has none: an empty list, or an empty body.
fn is_guess(site: &Site, fix: &Candidate) -> bool {
    let makes_up = match &fix.proposal {
        Proposal::Rewrite(rewrite) => rewrite.guess,
        Proposal::Steps(steps) => {
            steps.windows(2).any(|pair| price::is_empty_value(site, pair[0], pair[1]))
                || steps.iter().any(|&step| opens_empty_value(site, step) || is_empty_body(site, step))
        }
    };
    makes_up || !words::are_kept(site, fix)
}

/// Whether a step opens a bracket straight before its closer, where no call can be meant: `{"a": {}` for `{"a": }`.
fn opens_empty_value(site: &Site, step: Step) -> bool {
    let next = (step.end()..site.tokens.len()).find(|&at| !site.tokens[at].is_break());
    let follows_operand = step.at > 0 && (site.is_name(step.at - 1) || site.info_at(step.at - 1).closes != 0);
    step.inserted().is_some_and(|kind| site.info(kind).class == Class::Opener)
        && next.is_some_and(|at| site.info_at(at).class == Class::Closer)
        && !follows_operand
}

/// Whether a step puts a `;` for the body of an `if` or a loop. The `while` after a `}` ends a `do`.
fn is_empty_body(site: &Site, step: Step) -> bool {
    let before = |at: usize| (0..at).rev().find(|&at| !site.tokens[at].is_break());
    let closer = before(step.at).filter(|&at| site.info_at(at).class == Class::Closer);
    let Some(keyword) = closer.and_then(|closer| site.outline.partner(closer)).and_then(before) else { return false };
    step.inserted().is_some_and(|kind| site.info(kind).name == ";")
        && site.is_heading(site.text_at(keyword))
        && !(site.text_at(keyword) == "while" && before(keyword).is_some_and(|at| site.text_at(at) == "}"))
}

/// The first name or value that a fix has to invent, in the text after it.
fn placeholder(site: &Site, proposal: &Proposal, edits: &[Edit]) -> Option<Range<usize>> {
    let invents = match proposal {
        Proposal::Steps(steps) => steps.iter().filter_map(Step::inserted).any(|kind| is_invented(site, kind)),
        Proposal::Rewrite(rewrite) => rewrite.guess,
    };
    if !invents {
        return None;
    }
    for (edit, (_, written)) in edits.iter().zip(ChangeSet::new(edits).ranges()) {
        for token in site.language.lexer.tokens_of(&edit.text) {
            let is_example = site.info(token.kind).example.as_deref() == Some(&edit.text[token.range()]);
            if is_example && is_invented(site, token.kind) {
                return Some(written.start + token.start..written.start + token.end);
            }
        }
    }
    None
}
