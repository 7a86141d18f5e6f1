//! The choices that authors have made, and the table of costs that best explains them.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::fit::{Choice, Outcome, fit};
use crate::language::costs::{self, Costs, hash};
use crate::score::action::Feature;
use crate::syntax::vocabulary::Vocabulary;

const SMALLEST_WEIGHT: f32 = 0.1;
/// The least penalty on the size of a weight of trust. Few first fixes are wrong, so there is little to learn from.
const TRUST_SPARSITY: f32 = 1.2;

/// Numbers the features, and knows their weights in the table that the new one adds to.
#[derive(Default)]
pub struct Features {
    numbers: FxHashMap<[u64; 3], u32>,
    lines: Vec<String>,
}

impl Features {
    pub fn add(&mut self, outcome: &mut Outcome, feature: Feature, base: &Costs, vocabulary: &Vocabulary) {
        let key =
            [hash(&feature.action.words()), hash(&feature.clue.words()), hash(&[feature.target.name(vocabulary)])];
        outcome.cost += feature.weight(base);
        outcome.features.push(self.number(key, || feature.describe(vocabulary)));
    }

    /// The same for an action with no target, and clues that are given as text.
    pub fn add_all(&mut self, outcome: &mut Outcome, action: &str, clues: &[String], base: &Costs) {
        outcome.cost += base.of(action, clues);
        for clue in clues {
            let key = [hash(&[action]), hash(&[clue]), hash(&[])];
            outcome.features.push(self.number(key, || format!("{action}\t{clue}")));
        }
    }

    fn number(&mut self, key: [u64; 3], line: impl FnOnce() -> String) -> u32 {
        *self.numbers.entry(key).or_insert_with(|| {
            self.lines.push(line());
            self.lines.len() as u32 - 1
        })
    }

    fn fitted_table(&self, choices: &[&Choice], sparsity: f32) -> String {
        let weights = fit(choices, self.lines.len(), sparsity);
        let kept = self.lines.iter().zip(weights).filter(|(_, weight)| weight.abs() >= SMALLEST_WEIGHT);
        let mut lines: Vec<String> = kept.map(|(line, weight)| format!("{line}\t{weight:.1}\n")).collect();
        lines.sort();
        lines.concat()
    }
}

/// One error in one pair.
pub struct Lesson {
    /// Among the fixes that may be shown, by all their clues. An outcome after the last fix is "none of these".
    pub finalists: Choice,
    /// Among all that were proposed, by the clues that pick the finalists.
    pub candidates: Option<Choice>,
    /// Empty if the pair does not tell whether a first fix was all that the author meant.
    pub fixes: Vec<Finalist>,
    /// The action whose weights say how far to trust the first fix.
    pub trust: &'static str,
    /// Pairs of the same program are in the same half.
    pub is_in_first_half: bool,
}

/// A fix as it would be judged if it came first.
pub struct Finalist {
    /// The outcomes that give its program.
    pub outcomes: Range<usize>,
    pub is_meant: bool,
    pub trust_clues: Vec<String>,
}

#[derive(Default)]
pub struct Evidence {
    pub features: Features,
    pub lessons: Vec<Lesson>,
}

impl Evidence {
    pub fn table(&self, sparsity: f32) -> String {
        self.features.fitted_table(&self.choices(|_| true), sparsity)
    }

    fn choices(&self, is_wanted: impl Fn(&Lesson) -> bool) -> Vec<&Choice> {
        let lessons = self.lessons.iter().filter(|it| is_wanted(it));
        lessons.flat_map(|it| it.candidates.iter().chain([&it.finalists])).collect()
    }

    /// The weights that turn a first fix's lead into its chance of being meant. A model is too sure of the pairs that it
    /// has seen, so each half of the lessons is ranked by costs fitted to the other half.
    pub fn trust_table(&self, base: &Costs, sparsity: f32) -> String {
        let (mut features, mut choices) = (Features::default(), Vec::new());
        for half in [false, true] {
            let weights = fit(&self.choices(|it| it.is_in_first_half != half), self.features.lines.len(), sparsity);
            for lesson in self.lessons.iter().filter(|it| it.is_in_first_half == half) {
                let Some((first, odds)) = lesson.first(&weights) else { continue };
                let meant = Outcome { is_right: first.is_meant, ..Outcome::default() };
                let mut other = Outcome { cost: odds, is_right: !first.is_meant, ..Outcome::default() };
                features.add_all(&mut other, lesson.trust, &costs::lead_clues(odds), base);
                features.add_all(&mut other, lesson.trust, &first.trust_clues, base);
                choices.push(Choice { outcomes: vec![meant, other], weight: lesson.finalists.weight });
            }
        }
        features.fitted_table(&choices.iter().collect::<Vec<_>>(), sparsity.max(TRUST_SPARSITY))
    }
}

impl Lesson {
    /// The fix that these weights put first, and its log odds.
    fn first(&self, weights: &[f32]) -> Option<(&Finalist, f32)> {
        let outcomes = &self.finalists.outcomes;
        let cost_of = |fix: &Finalist| {
            let costs = outcomes[fix.outcomes.clone()].iter().map(|it| it.cost_by(weights));
            costs.reduce(costs::of_either).unwrap_or(f32::INFINITY)
        };
        let mut ranked: Vec<(f32, &Finalist)> = self.fixes.iter().map(|fix| (cost_of(fix), fix)).collect();
        ranked.sort_by(|one, other| one.0.total_cmp(&other.0));
        let (&(cost, first), rest) = ranked.split_first()?;
        let none = outcomes.get(self.fixes.last()?.outcomes.end).map(|it| it.cost_by(weights));
        Some((first, costs::log_odds(cost, rest.iter().map(|it| it.0).chain(none))))
    }
}
