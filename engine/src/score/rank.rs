//! Orders the candidates of a repair, and says by how much the first leads.
//!
//! Costs are negative log odds, so the chance that a fix is the author's is its share of `exp(-cost)`. The share of
//! "none of these" keeps a lone bad fix from looking sure.

use super::cursor::{self, FINISHES_AT_CURSOR};
use super::outcome::remainder;
use super::price::Link;
use super::proposal::Proposal;
use crate::analysis::repair::{Candidate, Context, Repair};
use crate::language::costs::{ALWAYS, Feature, Target};
use crate::site::Site;
use crate::site::trial::Progress;

/// Authors surprise us however clear the lead.
const GREATEST_LOG_ODDS: f32 = 5.0;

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
        let site = &self.sites[candidate.site];
        found(remainder(site, candidate.verified.progress, furthest));
        for _ in 1..candidate.verified.progress.open_at_end().min(8) {
            found(Feature { action: ["leaves", ""], target: Target::NONE, clue: ["another-bracket-open", "", ""] });
        }
        site.evidence.features(site, &candidate.proposal, &candidate.verified, found)
    }

    /// Best first. Ties keep the order in which the correctors proposed.
    pub fn rank(&self, context: Context) -> Vec<Ranked> {
        let furthest = self.furthest();
        let mut all: Vec<(u64, Ranked)> = Vec::new();
        for (number, candidate) in self.candidates.iter().enumerate() {
            let site = &self.sites[candidate.site];
            let finishes = cursor::is_finished_by(context, site, &candidate.edits);
            let editing = if finishes { FINISHES_AT_CURSOR } else { cursor::recency(context, site, &candidate.edits) };
            // What is still being typed is expected to leave more undone, so it is not held against a rival's progress.
            let furthest = if finishes { candidate.verified.progress } else { furthest };
            let mut cost = candidate.price + editing;
            let plain = self.evidence(candidate, furthest, &mut |feature| cost += site.language.costs.weight(&feature));
            let number = self.first_slip_of(candidate).unwrap_or(number);
            let shape = site.evidence.shape(site, &self.candidates[number].verified);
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
        candidate.verified.misfits(&self.sites[candidate.site]).closers
    }

    /// For a fix of two unrelated slips on different lines, the fix of the first alone. The whole speaks for it, and
    /// the second slip is then a problem of its own.
    fn first_slip_of(&self, whole: &Candidate) -> Option<usize> {
        let Proposal::Steps(steps) = &whole.proposal else { return None };
        let site = &self.sites[whole.site];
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
        let site = &self.sites[first.site];
        let none: f32 = none_of_these(&self.sites[0]).iter().map(|feature| site.language.costs.weight(feature)).sum();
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
}
