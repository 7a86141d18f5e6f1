//! Orders the candidates of a repair, and judges whether the first clearly wins.
//!
//! Costs are negative log odds, so the chance that a fix is the author's is its share of `exp(-cost)`. The share of
//! "none of these" keeps a lone bad fix from looking sure.

use std::ops::Range;

use super::clues::Link;
use super::cursor::{self, FINISHES_AT_CURSOR};
use super::evidence::remainder;
use super::proposal::{Proposal, Step};
use super::site::Site;
use super::trial::Progress;
use super::{Candidate, Context, Repair, clues, message};
use crate::costs::{ALWAYS, Feature, Target};
use crate::problem::{Edit, Fix, Problem};
use crate::vocabulary::{Class, Terminal};

/// The least chance at which a first fix is sure.
const SURE: f32 = 0.865;
/// Authors surprise us however clear the lead.
const GREATEST_LOG_ODDS: f32 = 5.0;
const MOST_FIXES: usize = 5;
/// An alternative is listed if it costs at most this much more than the first fix.
const LISTED_MARGIN: f32 = 9.0;

/// The features of the outcome that the author meant none of the candidates.
pub fn none_of_these<'a>(site: &Site<'a>) -> [Feature<'a>; 2] {
    [ALWAYS, ["at", site.word(site.focus), ""]].map(|clue| Feature { action: ["none", ""], target: Target::NONE, clue })
}

/// Candidates that give the same program, by the one that best fits the layout, and then the cheapest.
pub struct Ranked {
    pub candidate: usize,
    pub cost: f32,
}

impl<'a> Repair<'a> {
    pub fn furthest(&self) -> Progress {
        self.candidates.iter().map(|candidate| candidate.verified.progress).max().unwrap_or(Progress::ACCEPTED)
    }

    /// What a candidate costs beside its price and the features, which `found` gets.
    pub fn evidence<'r>(
        &'r self,
        candidate: &Candidate,
        furthest: Progress,
        found: &mut impl FnMut(Feature<'r>),
    ) -> f32 {
        let (site, evidence) = &self.sites[candidate.site];
        found(remainder(site, candidate.verified.progress, furthest));
        for _ in 1..candidate.verified.progress.open_at_end().min(8) {
            found(Feature { action: ["leaves", ""], target: Target::NONE, clue: ["another-bracket-open", "", ""] });
        }
        evidence.features(site, &candidate.proposal, &candidate.verified, found)
    }

    /// Best first. Ties keep the order in which the correctors proposed.
    pub fn rank(&self, context: Context) -> Vec<Ranked> {
        let furthest = self.furthest();
        let mut all: Vec<(u64, Ranked)> = Vec::new();
        for (number, candidate) in self.candidates.iter().enumerate() {
            let (site, evidence) = &self.sites[candidate.site];
            let finishes = cursor::is_finished_by(context, site, &candidate.edits);
            let editing = if finishes { FINISHES_AT_CURSOR } else { cursor::recency(context, site, &candidate.edits) };
            // What is still being typed is expected to leave more undone, so it is not held against a rival's progress.
            let furthest = if finishes { candidate.verified.progress } else { furthest };
            let mut cost = candidate.price + editing;
            let plain = self.evidence(candidate, furthest, &mut |feature| cost += site.language.costs.weight(&feature));
            let number = self.first_slip_of(candidate).unwrap_or(number);
            let shape = evidence.shape(site, &self.candidates[number].verified);
            all.push((shape, Ranked { candidate: number, cost: cost + plain }));
        }
        all.sort_by(|left, right| left.1.cost.total_cmp(&right.1.cost));
        let mut merged: Vec<(u64, Ranked)> = Vec::new();
        for (shape, ranked) in all {
            match merged.iter_mut().find(|(known, _)| *known == shape) {
                Some((_, first)) => {
                    first.cost -= (first.cost - ranked.cost).exp().ln_1p();
                    // In a run of closers any of them gives the same program, but only one fits the indentation.
                    if self.misplaced_closers(ranked.candidate) < self.misplaced_closers(first.candidate) {
                        first.candidate = ranked.candidate;
                    }
                }
                None => merged.push((shape, ranked)),
            }
        }
        merged.sort_by(|left, right| left.1.cost.total_cmp(&right.1.cost));
        merged.into_iter().map(|(_, ranked)| ranked).collect()
    }

    fn misplaced_closers(&self, candidate: usize) -> i32 {
        let candidate = &self.candidates[candidate];
        candidate.verified.misfits(&self.sites[candidate.site].0).closers
    }

    /// Whether another fix gets as far with only some of this one's edits.
    fn has_idle_edit(&self, whole: &Candidate) -> bool {
        self.candidates.iter().any(|part| {
            part.edits.len() < whole.edits.len()
                && part.verified.progress >= whole.verified.progress
                && part.edits.iter().all(|edit| whole.edits.contains(edit))
        })
    }

    /// For a fix of two unrelated slips on different lines, the fix of the first alone. The whole speaks for it, and
    /// the second slip is then a problem of its own.
    fn first_slip_of(&self, whole: &Candidate) -> Option<usize> {
        let Proposal::Steps(steps) = &whole.proposal else { return None };
        let site = &self.sites[whole.site].0;
        let is_unrelated =
            |at: usize| matches!(Link::of(site, &steps[..at], steps[at]), Link::Elsewhere | Link::TheSame);
        let cut = (1..steps.len()).find(|&at| !site.same_line(steps[at - 1].at, steps[at].at) && is_unrelated(at))?;
        self.candidates.iter().position(|part| {
            part.site == whole.site && matches!(&part.proposal, Proposal::Steps(own) if *own == steps[..cut])
        })
    }

    /// The log odds of the first fix against all others; `found` gets the features that correct them, as some kinds of
    /// fix are right less often than their lead suggests.
    pub fn log_odds<'r>(&'r self, ranked: &[Ranked], found: &mut impl FnMut(Feature<'r>)) -> f32 {
        let first = &self.candidates[ranked[0].candidate];
        let site = &self.sites[first.site].0;
        let none: f32 = none_of_these(&self.sites[0].0).iter().map(|feature| site.language.costs.weight(feature)).sum();
        let others = ranked[1..].iter().map(|it| it.cost).chain([none]).map(|cost| (ranked[0].cost - cost).exp());
        let odds = -others.sum::<f32>().ln().clamp(-GREATEST_LOG_ODDS, GREATEST_LOG_ODDS);
        let (kind, at) = match &first.proposal {
            Proposal::Rewrite(rewrite) => ([rewrite.name.as_str(), rewrite.detail[1].as_str()], rewrite.at),
            Proposal::Steps(steps) => {
                let inserted = steps[0].inserted().map_or("nothing", |kind| &site.info(kind).name);
                ([if steps[0].end() > steps[0].at { site.word(steps[0].at) } else { "nothing" }, inserted], steps[0].at)
            }
        };
        let clues = [
            ALWAYS,
            ["lead", ["0", "1", "2", "3", "4", "5"][odds.clamp(0.0, 5.0) as usize], ""],
            ["fix", kind[0], ""],
            ["fix", kind[0], kind[1]],
            ["line", site.word(site.line_start(at)), ""],
            ["edits", ["0", "1", "2", "3"][first.edits.len().min(3)], ""],
        ];
        clues.into_iter().for_each(|clue| found(Feature { action: ["trust", ""], target: Target::NONE, clue }));
        odds
    }

    /// The problem in the offsets of the user's text, and its first fix in those of the working text.
    pub fn into_problem(mut self, context: Context) -> (Problem, Option<Vec<Edit>>) {
        let Context { history, text, .. } = context;
        let mut ranked = self.rank(context);
        let Some(&Ranked { candidate: first, cost: least }) = ranked.first() else {
            let site = &self.sites[0].0;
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
            let (candidate, site) = (&self.candidates[it.candidate], &self.sites[self.candidates[it.candidate].site].0);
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
        let site = &mut self.sites[first.site].0;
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

    fn fix(&self, context: Context, candidate: &Candidate) -> Fix {
        let site = &self.sites[candidate.site].0;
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
        let (site, refused) = (&self.sites[0].0, self.refused);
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
        Proposal::Steps(steps) if steps.windows(2).any(|pair| clues::is_empty_value(site, pair[0], pair[1])) => true,
        Proposal::Steps(steps) => steps.iter().filter_map(|step| step.deleted(site)).any(|kind| {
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

    let mut growth = 0;
    edits.iter().filter(|_| invents).find_map(|edit| {
        let start = edit.start.saturating_add_signed(growth);
        growth += edit.growth();
        let token = site.language.lexer.tokens_of(&edit.text).find(|token| {
            let (info, text) = (site.info(token.kind), Some(&edit.text[token.range()]));
            is_invented(site, token.kind) && info.example.as_deref() == text
        })?;
        Some(start + token.start..start + token.end)
    })
}
