//! Turns a ranked repair into the problem that the user sees: which fixes are listed, and whether the first is sure.

use std::ops::Range;

use super::message;
use super::repair::{Candidate, Context, Repair};
use crate::papers::step::Step;
use crate::score::price;
use crate::score::proposal::Proposal;
use crate::score::rank::Ranked;
use crate::site::Site;
use crate::syntax::vocabulary::{Class, Terminal};
use crate::text::problem::{Fix, Problem};
use crate::text::{ChangeSet, Edit};

/// The least chance at which a first fix is sure.
const SURE: f32 = 0.865;
const MOST_FIXES: usize = 5;
/// An alternative is listed if it costs at most this much more than the first fix.
const LISTED_MARGIN: f32 = 9.0;

impl Repair<'_> {
    /// The problem in the offsets of the user's text, and its first fix in those of the working text.
    pub fn into_problem(mut self, context: Context) -> (Problem, Option<Vec<Edit>>) {
        let Context { history, text, .. } = context;
        let mut ranked = self.rank(context);
        let Some(&Ranked { candidate: first, cost: least }) = ranked.first() else {
            let site = &self.sites[0];
            return (
                self.problem(context, message::unmended(site), site.tokens[site.focus].start, false, Vec::new()),
                None,
            );
        };
        let mut doubt = 0.0;
        let odds = self.log_odds(&ranked, &mut |feature| doubt += context.language.costs.weight(&feature));

        ranked.retain(|it| it.candidate == first || !self.has_idle_edit(&self.candidates[it.candidate]));
        // Fixes that differ only in the value that they invent are one choice.
        let mut invented = Vec::new();
        ranked.retain(|it| {
            let (candidate, site) = (&self.candidates[it.candidate], &self.sites[self.candidates[it.candidate].site]);
            let Proposal::Steps(steps) = &candidate.proposal else { return it.cost <= least + LISTED_MARGIN };
            let outline = |step: &Step| (step.at, step.end(), step.inserted().filter(|&kind| !is_invented(site, kind)));
            let outline: Vec<_> = steps.iter().map(outline).collect();
            let is_new = !invented.contains(&(candidate.site, outline.clone()));
            invented.push((candidate.site, outline));
            is_new && it.cost <= least + LISTED_MARGIN
        });
        let fixes: Vec<Fix> =
            ranked.iter().take(MOST_FIXES).map(|it| self.fix(context, &self.candidates[it.candidate])).collect();

        let first = self.candidates.swap_remove(first);
        let site = &mut self.sites[first.site];
        let sure = odds + doubt >= (SURE / (1.0 - SURE)).ln()
            && fixes[0].placeholder.is_none()
            && !is_guess(site, &first.proposal);
        let line_of = |offset| history.original_line(offset, text.borrow_mut().line_of(offset));
        let description = message::describe(site, &first.proposal, &first.edits, &line_of);
        let edit = &first.edits[0];
        let removed = site.slice(edit.start..edit.end);
        let blank = if removed.trim_ascii().is_empty() { 0 } else { removed.len() - removed.trim_ascii_start().len() };
        (self.problem(context, description, edit.start + blank, sure, fixes), Some(first.edits))
    }

    /// Whether another fix gets as far with only some of this one's edits.
    fn has_idle_edit(&self, whole: &Candidate) -> bool {
        self.candidates.iter().any(|part| {
            part.edits.len() < whole.edits.len()
                && part.verified.progress >= whole.verified.progress
                && part.edits.iter().all(|edit| whole.edits.contains(edit))
        })
    }

    fn fix(&self, context: Context, candidate: &Candidate) -> Fix {
        let site = &self.sites[candidate.site];
        let original = |edit: &Edit| Edit::new(context.history.original(edit.start..edit.end), &edit.text);
        let edits: Vec<Edit> = candidate.edits.iter().map(original).collect();
        let placeholder = placeholder(site, &candidate.proposal, &edits);
        Fix { title: message::title(site, &candidate.proposal, &candidate.edits), edits, placeholder }
    }

    fn problem(
        &self,
        context: Context,
        description: message::Description,
        at: usize,
        sure: bool,
        fixes: Vec<Fix>,
    ) -> Problem {
        let message::Description { kind, message, marks } = description;
        let marks =
            marks.into_iter().map(|mark| context.history.original(mark)).filter(|mark| !mark.is_empty()).collect();
        let (site, refused) = (&self.sites[0], self.refused);
        let is_open = refused.kind == Terminal::OPEN_QUOTE && site.refused.is_some();
        let noticed = if is_open { site.line_end(refused.start) } else { refused.start };
        let original = |offset: usize| context.history.original(offset..offset).start;
        Problem { kind, at: original(at), noticed: original(noticed), marks, message, sure, fixes, explanation: None }
    }
}

/// Whether a fix invents something, or drops a name or a value.
fn is_guess(site: &Site, proposal: &Proposal) -> bool {
    match proposal {
        Proposal::Rewrite(rewrite) => rewrite.guess,
        Proposal::Steps(steps) if steps.windows(2).any(|pair| price::is_empty_value(site, pair[0], pair[1])) => true,
        Proposal::Steps(steps) => steps.iter().filter_map(|step| step.deleted(&site.tokens)).any(|kind| {
            matches!(site.info(site.info(kind).counts_as).class, Class::Name | Class::Value)
                || kind == Terminal::BAD_DIRECTIVE
        }),
    }
}

fn is_invented(site: &Site, kind: Terminal) -> bool {
    !site.info(kind).literal || site.language.advice.placeholders.contains(&kind)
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
