//! Orders the fixes for one error, and says whether the first clearly wins.
//!
//! Costs are negative log odds, so the chance that a fix is the author's is its share of `exp(-cost)`. The share of
//! "none of these" keeps a lone bad fix from looking sure.

use super::action::{Action, Feature, Link};
use super::clue::{self, Clue};
use super::editing::Editing;
use super::outcome::Baseline;
use super::proposal::Proposal;
use super::{change, outcome};
use crate::checker::check::Reading;
use crate::language::costs;
use crate::site::Site;
use crate::site::progress::Progress;
use crate::site::trial::Verified;
use crate::syntax::vocabulary::Class;
use crate::text::Edit;

/// The fixes for one error, in the order in which they were proposed.
pub struct Candidates<'a> {
    /// The first is around the error, unless the text is only unfinished at the cursor.
    pub baselines: Vec<Baseline<'a>>,
    pub all: Vec<Candidate>,
    /// What Dion's correction costs by the definition, if there is one.
    pub dions_cost: Option<u32>,
}

/// A fix that gets past the error.
pub struct Candidate {
    /// The number of its site.
    pub site: usize,
    /// The name of its corrector, only for showing.
    pub proposed_by: &'static str,
    pub proposal: Proposal,
    /// A costlier proposal of the same edits that names the slip, and so explains it better.
    pub named: Option<Proposal>,
    pub edits: Vec<Edit>,
    pub verified: Verified,
    /// Its cost by the clues at its edits alone, before the mended text is looked at.
    pub price: f32,
}

/// Candidates that give the same program. Their probabilities add up.
pub struct Ranked {
    /// The one to show: that which best fits the layout, and then the cheapest.
    pub candidate: usize,
    /// All of them, cheapest first.
    pub members: Vec<usize>,
    pub cost: f32,
    /// What the checker finds in the mended text.
    pub reading: Reading,
}

impl<'a> Candidates<'a> {
    pub fn furthest(&self) -> Progress {
        self.all.iter().map(|candidate| candidate.verified.progress).max().unwrap_or(Progress::ACCEPTED)
    }

    pub fn site(&self, number: usize) -> &Site<'a> {
        &self.baselines[number].site
    }

    /// The features of the outcome that the author meant none of the candidates.
    pub fn none_of_these(&self) -> [Feature<'a>; 2] {
        let site = self.site(0);
        [Clue::Always, Clue::At(site.word(site.focus))].map(|clue| Action::NoneOfThese.with(clue))
    }

    pub fn cost_of_none(&self) -> f32 {
        self.none_of_these().iter().map(|feature| feature.weight(&self.site(0).language.costs)).sum()
    }

    /// Ranks by the clues that every candidate gets, best first. Ties keep the order in which the correctors proposed.
    pub fn rank(&self, editing: &Editing) -> Vec<Ranked> {
        let furthest = self.furthest();
        let mut all: Vec<(f32, usize)> = Vec::new();
        for (number, fix) in self.all.iter().enumerate() {
            let (site, mut cost) = (self.site(fix.site), fix.price);
            let weigh = &mut |feature: Feature| cost += feature.weight(&site.language.costs);
            // What is still being typed is expected to leave more undone, so it is not held against a rival's progress.
            let furthest = if editing.is_finished_by(site, &fix.edits) { fix.verified.progress } else { furthest };
            self.baselines[fix.site].features(&fix.proposal, &fix.verified, furthest, weigh);
            editing.features(site, &fix.edits, weigh);
            all.push((cost, number));
        }
        all.sort_by(|one, other| one.0.total_cmp(&other.0));
        let mut merged: Vec<(u64, Ranked)> = Vec::new();
        for (cost, number) in all {
            let candidate = self.first_slip_of(&self.all[number]).unwrap_or(number);
            let shape = self.baselines[self.all[number].site].shape(&self.all[candidate].verified);
            let Some((_, first)) = merged.iter_mut().find(|(known, _)| *known == shape) else {
                merged.push((shape, Ranked { candidate, members: vec![number], cost, reading: Reading::default() }));
                continue;
            };
            first.cost = costs::of_either(first.cost, cost);
            first.members.push(number);
            // In a run of closers any of them gives the same program, but only one fits the indentation.
            let [new, old] = [candidate, first.candidate].map(|it| &self.all[it]);
            let misplaced = |fix: &Candidate| fix.verified.misfits(self.site(fix.site)).closers;
            if misplaced(new) < misplaced(old) || misplaced(new) == misplaced(old) && self.is_later_in_run(new, old) {
                first.candidate = candidate;
            }
        }
        merged.sort_by(|one, other| one.1.cost.total_cmp(&other.1.cost));
        merged.into_iter().map(|(_, ranked)| ranked).collect()
    }

    /// The features that only the best few fixes get, as they take long to find.
    pub fn dear_features<'r>(&'r self, ranked: &'r Ranked, found: &mut impl FnMut(Feature<'r>)) {
        let fix = &self.all[ranked.members[0]];
        change::features(self.site(fix.site), &fix.edits, &fix.verified, self.dions_cost, found);
        ranked.reading.clues.iter().for_each(|clue| found(Action::Gives.with(Clue::Text(clue))));
    }

    /// Whether one fix makes the other's edit further on among closers that stand side by side. It is the outermost
    /// bracket that a reader takes for unmatched.
    fn is_later_in_run(&self, one: &Candidate, other: &Candidate) -> bool {
        let ([later], [earlier]) = (one.proposal.steps(), other.proposal.steps()) else { return false };
        (one.site, later.change) == (other.site, earlier.change)
            && earlier.at < later.at
            && (earlier.at..later.at).all(|at| self.site(one.site).info_at(at).class == Class::Closer)
    }

    /// For a fix of two unrelated slips on different lines, the candidate that fixes only the first. It is shown in
    /// place of the whole, and the second slip is then a problem of its own.
    fn first_slip_of(&self, whole: &Candidate) -> Option<usize> {
        let (site, steps) = (self.site(whole.site), whole.proposal.steps());
        let is_unrelated =
            |at: usize| matches!(Link::of(site, &steps[..at], steps[at]), Link::Elsewhere | Link::TheSame);
        let cut = (1..steps.len()).find(|&at| !site.same_line(steps[at - 1].at, steps[at].at) && is_unrelated(at))?;
        self.all.iter().position(|part| part.site == whole.site && *part.proposal.steps() == steps[..cut])
    }

    /// The clues that calibrate the confidence in this fix if it comes first. Some kinds of fix are right less often
    /// than their lead suggests.
    pub fn trust_clues(&self, ranked: &Ranked) -> Vec<String> {
        let first = &self.all[ranked.candidate];
        let site = self.site(first.site);
        let (kind, at) = match &first.proposal {
            Proposal::Rewrite(rewrite) => ([rewrite.slip.name(), rewrite.detail[1].as_str()], rewrite.at),
            Proposal::Steps(steps) => {
                let inserted = steps[0].inserted().map_or("nothing", |kind| &site.info(kind).name);
                ([if steps[0].end() > steps[0].at { site.word(steps[0].at) } else { "nothing" }, inserted], steps[0].at)
            }
        };
        let clues = [
            Clue::Fix(kind[0], ""),
            Clue::Fix(kind[0], kind[1]),
            Clue::Line(site.word(site.line_start(at)), ""),
            Clue::Edits(clue::count(first.edits.len(), 3)),
            Clue::At(site.word(site.focus)),
            outcome::remainder(site, first.verified.progress, self.furthest()).clue,
        ];
        let found = ranked.reading.faults.iter().map(|fault| Clue::Finds(fault));
        clues.into_iter().chain(found).map(Clue::to_text).collect()
    }

    /// Whether the first fix leads by so much that it is seldom wrong. `ranked` is not empty.
    pub fn is_lead_clear(&self, ranked: &[Ranked]) -> bool {
        let table = &self.site(0).language.costs;
        let odds = costs::log_odds(ranked[0].cost, ranked[1..].iter().map(|it| it.cost).chain([self.cost_of_none()]));
        table.is_sure(Action::Trust.words()[0], odds, &self.trust_clues(&ranked[0]))
    }
}
