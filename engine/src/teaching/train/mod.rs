//! Learns a table of costs from pairs of a broken text and its author's own fix.
//!
//! The correctors propose as they do in use. The weights are then set so that the fix which the author made gets as
//! large a share of `exp(-cost)` as possible: a conditional logit model, with a penalty that keeps the table small.
//! What is proposed depends on the weights, so this is done a few times over. The table is fitted to all thorough rounds
//! together: a bad fix that one round has priced out of sight would otherwise go unpunished in the next.

mod fit;
mod likeness;
mod names;

use fit::{Outcome, fit};
use likeness::{TOO_DIFFERENT, distance, letters, shape};
pub use names::train_names;
use rustc_hash::FxHashMap;

use crate::analysis::repair::{self, Error};
use crate::correctors::{Context, Gathered, Method};
use crate::language::Language;
use crate::language::costs::{Costs, Target};
use crate::papers::regional::Region;
use crate::score::action::Feature;
use crate::score::editing::Editing;
use crate::score::price;
use crate::score::rank::{Candidates, Ranked};
use crate::site::progress::Progress;
use crate::syntax::DefinitionError;
use crate::syntax::checkpoints::{Checkpoints, Ending};
use crate::text::history::History;
use crate::text::{ChangeSet, Edit};

const ROUNDS: [Round; 7] = {
    use Round::*;
    [Thorough, Rehearsal(0), Trust(1), Rehearsal(1), Trust(0), Thorough, Thorough]
};
const SMALLEST_WEIGHT: f32 = 0.1;
/// An author who changed more tokens than this rewrote the text; that says nothing about whether a fix was missed.
const MOST_EDITS: usize = 3;
const MOST_PROBLEMS: usize = 5;
const LONGEST_TEXT: usize = 100_000;

/// The table for [`Language::with_costs`] that best explains some pairs of a broken text and its author's fix.
///
/// It is to be used after `borrowed`, a relative's table or else empty, and holds only what differs from that.
/// Pairs whose first text is not broken, or whose second is, are passed over. The same pairs give the same table.
pub fn train(language: &Language, borrowed: &str, pairs: &[(String, String)]) -> Result<String, DefinitionError> {
    let mut language = language.clone().with_costs(borrowed)?;
    let untrained = language.costs.clone();
    let (mut table, mut costs, mut trust) = (String::new(), Evidence::default(), Evidence::default());
    for round in ROUNDS {
        language = language.with_costs(&format!("{borrowed}\n{table}"))?;
        let mut rehearsed = Evidence::default();
        let evidence = match round {
            Round::Thorough => &mut costs,
            Round::Rehearsal(_) => &mut rehearsed,
            Round::Trust(_) => &mut trust,
        };
        evidence.repeats = if round == Round::Thorough { evidence.repeats + 1 } else { 1 };
        let mut lessons = Lessons { language: &language, untrained: &untrained, round, evidence };
        for (number, (broken, fixed)) in pairs.iter().enumerate() {
            let is_due = match round {
                Round::Rehearsal(half) | Round::Trust(half) => number % 2 == half,
                Round::Thorough => true,
            };
            if is_due && broken.len().max(fixed.len()) < LONGEST_TEXT {
                lessons.learn_from(broken, fixed);
            }
        }
        if !round.is_for_trust() {
            table = lessons.evidence.table();
        }
    }
    Ok(table + &trust.table())
}

/// The choices that authors have made, and the features of their outcomes by number.
#[derive(Default)]
struct Evidence {
    choices: Vec<Vec<Outcome>>,
    numbers: FxHashMap<(u64, u64, Target), u32>,
    names: Vec<String>,
    /// How many times each pair has been gone through.
    repeats: usize,
}

impl Evidence {
    fn table(&self) -> String {
        let weights = fit(&self.choices, self.names.len(), self.repeats);
        let kept = self.names.iter().zip(weights).filter(|(_, weight)| weight.abs() >= SMALLEST_WEIGHT);
        let mut lines: Vec<String> = kept.map(|(name, weight)| format!("{name}\t{weight:.1}\n")).collect();
        lines.sort();
        lines.concat()
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Round {
    /// Learns the costs from many more candidates than are kept in use.
    Thorough,
    /// Learns the costs from half of the pairs.
    Rehearsal(usize),
    /// Learns from the other half how far to trust the lead of the first fix on texts that the costs have not seen.
    Trust(usize),
}

impl Round {
    fn is_for_trust(self) -> bool {
        matches!(self, Round::Trust(_))
    }
}

struct Lessons<'a> {
    language: &'a Language,
    untrained: &'a Costs,
    round: Round,
    evidence: &'a mut Evidence,
}

impl Lessons<'_> {
    fn learn_from(&mut self, broken: &str, fixed: &str) {
        let language = self.language;
        if Checkpoints::new(fixed).parse(language.syntax()) != Ending::Accepted {
            return;
        }
        let (goal, goal_letters) = (shape(language, fixed), letters(fixed));
        let mut current = broken.to_owned();
        for _ in 0..MOST_PROBLEMS {
            let mut text = Checkpoints::new(&current);
            let Ending::Refused { token, depth } = text.parse(language.syntax()) else { return };
            let context = Context {
                language,
                method: Method::Best,
                region: Region::default(),
                without: None,
                history: &History::default(),
                editing: &Editing::default(),
                is_language_certain: false,
                is_thorough: self.round == Round::Thorough,
            };
            let error = Error { token, depth, horizon: None };
            let Ok(Gathered { candidates, .. }) = repair::gather(context, &mut text, error) else { return };
            let start = shape(language, &current);
            let whole_way = distance(&start, &goal);
            // A fix is right if it lies on a shortest way to the author's text, and no other fix goes further along it.
            // Letters break ties, such as between two places for a quote.
            let remaining = |edits: &[Edit]| {
                let text = ChangeSet::new(edits).apply(&current);
                let mended = shape(language, &text);
                let left = distance(&mended, &goal);
                let is_on_the_way =
                    left < whole_way && whole_way < TOO_DIFFERENT && distance(&start, &mended) + left <= whole_way;
                (left == 0 || is_on_the_way).then(|| (left, distance(&letters(&text), &goal_letters)))
            };
            let remaining: Vec<Option<(usize, usize)>> = candidates.all.iter().map(|it| remaining(&it.edits)).collect();
            let least = remaining.iter().flatten().min().copied();
            if least.is_none() && whole_way > MOST_EDITS {
                return;
            }
            let is_right: Vec<bool> = remaining.iter().map(|left| left.is_some() && *left == least).collect();
            if !self.round.is_for_trust() {
                self.learn_costs(&candidates, &is_right);
            } else if whole_way <= MOST_EDITS {
                // A fix that leaves nothing broken, and still is not the author's text, was not all that they meant.
                let ends_short = |at: usize| {
                    candidates.all[at].verified.progress == Progress::ACCEPTED
                        && remaining[at].is_some_and(|left| left.0 > 0)
                };
                let is_meant = |at: usize| {
                    remaining[at].is_some_and(|left| Some(left.0) == least.map(|least| least.0)) && !ends_short(at)
                };
                self.learn_trust(&candidates, &candidates.rank(context.editing), is_meant);
            }
            let Some(right) = is_right.iter().position(|&is_right| is_right) else { return };
            current = ChangeSet::new(&candidates.all[right].edits).apply(&current);
        }
    }

    fn learn_costs(&mut self, candidates: &Candidates, is_right: &[bool]) {
        let furthest = candidates.furthest();
        let mut choice = Vec::new();
        for (candidate, &is_right) in candidates.all.iter().zip(is_right) {
            let mut outcome = Outcome { cost: 0.0, features: Vec::new(), is_right };
            let site = candidates.site(candidate.site);
            let plain = price::features(site, &candidate.proposal, &mut |feature| self.note(feature, &mut outcome))
                + candidates.outcome(candidate, furthest, &mut |feature| self.note(feature, &mut outcome));
            choice.push(Outcome { cost: outcome.cost + plain, ..outcome });
        }
        let mut none = Outcome { cost: 0.0, features: Vec::new(), is_right: !is_right.contains(&true) };
        candidates.none_of_these().into_iter().for_each(|feature| self.note(feature, &mut none));
        choice.push(none);
        self.evidence.choices.push(choice);
    }

    fn learn_trust(&mut self, candidates: &Candidates, ranked: &[Ranked], is_meant: impl Fn(usize) -> bool) {
        let Some(first) = ranked.first() else { return };
        let meant = Outcome { cost: 0.0, features: Vec::new(), is_right: is_meant(first.candidate) };
        let mut other = Outcome { cost: 0.0, features: Vec::new(), is_right: !meant.is_right };
        let odds = candidates.log_odds(ranked, &mut |feature| self.note(feature, &mut other));
        self.evidence.choices.push(vec![meant, Outcome { cost: other.cost + odds, ..other }]);
    }

    fn note(&mut self, feature: Feature, outcome: &mut Outcome) {
        outcome.cost += feature.weight(self.untrained);
        let Evidence { numbers, names, .. } = &mut *self.evidence;
        outcome.features.push(*numbers.entry(feature.key()).or_insert_with(|| {
            names.push(feature.describe(&self.language.vocabulary));
            names.len() as u32 - 1
        }));
    }
}
