//! Orders the fixes for one error, and says by how much the first leads.
//!
//! Costs are negative log odds, so the chance that a fix is the author's is its share of `exp(-cost)`. The share of
//! "none of these" keeps a lone bad fix from looking sure.

use super::action::{Action, Feature, Link};
use super::clue::{self, Clue};
use super::editing::Editing;
use super::loss;
use super::outcome::Baseline;
use super::proposal::Proposal;
use super::tuning::{FINISHES_AT_CURSOR, GREATEST_LOG_ODDS, SURE_CHANCE};
use crate::site::Site;
use crate::site::progress::Progress;
use crate::site::trial::Verified;
use crate::syntax::vocabulary::Class;
use crate::text::Edit;

/// The fixes for one error, in the order in which they were proposed.
#[derive(Default)]
pub struct Candidates<'a> {
    /// The first is around the error, unless the text is only unfinished at the cursor.
    pub baselines: Vec<Baseline<'a>>,
    pub all: Vec<Candidate>,
}

/// A fix that gets past the error.
pub struct Candidate {
    /// The number of its site.
    pub site: usize,
    /// The name of its corrector, only for showing.
    pub proposed_by: &'static str,
    pub proposal: Proposal,
    /// A dearer proposal of the same edits that names the slip, and so explains it better.
    pub named: Option<Proposal>,
    pub edits: Vec<Edit>,
    pub verified: Verified,
    /// By the clues at its edits alone.
    pub price: f32,
}

/// Candidates that give the same program, by the one that best fits the layout, and then the cheapest.
pub struct Ranked {
    pub candidate: usize,
    pub cost: f32,
}

impl<'a> Candidates<'a> {
    pub fn furthest(&self) -> Progress {
        self.all.iter().map(|candidate| candidate.verified.progress).max().unwrap_or(Progress::ACCEPTED)
    }

    pub fn site(&self, number: usize) -> &Site<'a> {
        &self.baselines[number].site
    }

    /// What a candidate costs beside its price and the features, which `found` gets.
    pub fn outcome<'r>(
        &'r self,
        candidate: &Candidate,
        furthest: Progress,
        found: &mut impl FnMut(Feature<'r>),
    ) -> f32 {
        self.baselines[candidate.site].features(&candidate.proposal, &candidate.verified, furthest, found)
    }

    /// The features of the outcome that the author meant none of the candidates.
    pub fn none_of_these(&self) -> [Feature<'a>; 2] {
        let site = self.site(0);
        [Clue::Always, Clue::At(site.word(site.focus))].map(|clue| Action::NoneOfThese.with(clue))
    }

    /// Best first. Ties keep the order in which the correctors proposed.
    pub fn rank(&self, editing: &Editing) -> Vec<Ranked> {
        let furthest = self.furthest();
        let mut all: Vec<(u64, Ranked)> = Vec::new();
        for (number, candidate) in self.all.iter().enumerate() {
            let site = self.site(candidate.site);
            let finishes = editing.is_finished_by(site, &candidate.edits);
            let nearness = if finishes { FINISHES_AT_CURSOR } else { editing.recency(site, &candidate.edits) };
            // What is still being typed is expected to leave more undone, so it is not held against a rival's progress.
            let furthest = if finishes { candidate.verified.progress } else { furthest };
            let charge =
                loss::cost(site, candidate) + editing.undoing(site, &candidate.edits) + self.earliness(candidate);
            let mut cost = candidate.price + nearness + charge;
            let plain = self.outcome(candidate, furthest, &mut |feature| cost += feature.weight(&site.language.costs));
            let number = self.first_slip_of(candidate).unwrap_or(number);
            let shape = self.baselines[candidate.site].shape(&self.all[number].verified);
            all.push((shape, Ranked { candidate: number, cost: cost + plain }));
        }
        all.sort_by(|one, other| one.1.cost.total_cmp(&other.1.cost));
        let mut merged: Vec<(u64, Ranked)> = Vec::new();
        for (shape, ranked) in all {
            match merged.iter_mut().find(|(known, _)| *known == shape) {
                Some((_, first)) => {
                    first.cost -= (first.cost - ranked.cost).exp().ln_1p();
                    // In a run of closers any of them gives the same program, but only one fits the indentation.
                    let [new, old] = [ranked.candidate, first.candidate].map(|it| self.misplaced_closers(it));
                    if new < old || new == old && self.is_later_in_run(ranked.candidate, first.candidate) {
                        first.candidate = ranked.candidate;
                    }
                }
                None => merged.push((shape, ranked)),
            }
        }
        merged.sort_by(|one, other| one.1.cost.total_cmp(&other.1.cost));
        merged.into_iter().map(|(_, ranked)| ranked).collect()
    }

    /// What it costs to close a bracket within a line, if a rival that closes it at the end gets as far.
    fn earliness(&self, candidate: &Candidate) -> f32 {
        let site = self.site(candidate.site);
        let closer = |it: &Candidate| match &it.proposal {
            Proposal::Steps(steps)
                if steps.len() == 1 && it.site == candidate.site && steps[0].end() == steps[0].at =>
            {
                steps[0].inserted().filter(|&kind| site.info(kind).class == Class::Closer).map(|_| steps[0].at)
            }
            _ => None,
        };
        let is_at_end = |at: usize| {
            let mut rest = (at..site.tokens.len()).take_while(|&at| !site.tokens[at].is_break());
            rest.all(|at| matches!(site.info_at(at).class, Class::Closer | Class::Separator | Class::BlockOpener))
        };
        let is_rival =
            |it: &Candidate| it.verified.progress >= candidate.verified.progress && closer(it).is_some_and(is_at_end);
        let early = closer(candidate).filter(|&at| !is_at_end(at) && self.all.iter().any(is_rival));
        early.map_or(0.0, |at| loss::of_early_closer(site, at))
    }

    /// Whether one fix makes the other's edit further on among closers that stand side by side. It is the outermost
    /// bracket that a reader takes for unmatched.
    fn is_later_in_run(&self, one: usize, other: usize) -> bool {
        let (one, other) = (&self.all[one], &self.all[other]);
        let (Proposal::Steps(later), Proposal::Steps(earlier)) = (&one.proposal, &other.proposal) else { return false };
        let ([later], [earlier], site) = (&later[..], &earlier[..], self.site(one.site)) else { return false };
        (one.site, later.change) == (other.site, earlier.change)
            && earlier.at < later.at
            && (earlier.at..later.at).all(|at| site.info_at(at).class == Class::Closer)
    }

    fn misplaced_closers(&self, candidate: usize) -> i32 {
        let candidate = &self.all[candidate];
        candidate.verified.misfits(self.site(candidate.site)).closers
    }

    /// For a fix of two unrelated slips on different lines, the fix of the first alone. The whole speaks for it, and
    /// the second slip is then a problem of its own.
    fn first_slip_of(&self, whole: &Candidate) -> Option<usize> {
        let Proposal::Steps(steps) = &whole.proposal else { return None };
        let site = self.site(whole.site);
        let is_unrelated =
            |at: usize| matches!(Link::of(site, &steps[..at], steps[at]), Link::Elsewhere | Link::TheSame);
        let cut = (1..steps.len()).find(|&at| !site.same_line(steps[at - 1].at, steps[at].at) && is_unrelated(at))?;
        self.all.iter().position(|part| {
            part.site == whole.site && matches!(&part.proposal, Proposal::Steps(own) if *own == steps[..cut])
        })
    }

    /// The log odds of the first fix against all others; `found` gets the features that correct them, as some kinds of
    /// fix are right less often than their lead suggests.
    pub fn log_odds<'r>(&'r self, ranked: &[Ranked], found: &mut impl FnMut(Feature<'r>)) -> f32 {
        let first = &self.all[ranked[0].candidate];
        let site = self.site(first.site);
        let none: f32 = self.none_of_these().iter().map(|feature| feature.weight(&site.language.costs)).sum();
        let others = ranked[1..].iter().map(|it| it.cost).chain([none]).map(|cost| (ranked[0].cost - cost).exp());
        let odds = -others.sum::<f32>().ln().clamp(-GREATEST_LOG_ODDS, GREATEST_LOG_ODDS);
        let (kind, at) = match &first.proposal {
            Proposal::Rewrite(rewrite) => ([rewrite.slip.name(), rewrite.detail[1].as_str()], rewrite.at),
            Proposal::Steps(steps) => {
                let inserted = steps[0].inserted().map_or("nothing", |kind| &site.info(kind).name);
                ([if steps[0].end() > steps[0].at { site.word(steps[0].at) } else { "nothing" }, inserted], steps[0].at)
            }
        };
        let clues = [
            Clue::Always,
            Clue::Lead(clue::count(odds as usize, GREATEST_LOG_ODDS as usize)),
            Clue::Fix(kind[0], ""),
            Clue::Fix(kind[0], kind[1]),
            Clue::Line(site.word(site.line_start(at)), ""),
            Clue::Edits(clue::count(first.edits.len(), 3)),
        ];
        clues.into_iter().for_each(|clue| found(Action::Trust.with(clue)));
        odds
    }

    /// Whether the first fix leads by so much that it is seldom wrong. `ranked` is not empty.
    pub fn is_lead_clear(&self, ranked: &[Ranked]) -> bool {
        let mut correction = 0.0;
        let odds = self.log_odds(ranked, &mut |feature| correction += feature.weight(&self.site(0).language.costs));
        odds + correction >= (SURE_CHANCE / (1.0 - SURE_CHANCE)).ln()
    }
}
