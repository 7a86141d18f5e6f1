//! Learns a table of costs from pairs of a broken text and its author's own fix.
//!
//! Fixes are proposed and given their clues by the code that does so in use. The weights are then set so that the
//! author's fix gets as large a share of `exp(-cost)` as possible, with a penalty that keeps the table small.
//! What is proposed depends on the weights, so this is done twice, and the table is fitted to both rounds together:
//! a bad fix that the first has priced out of sight would otherwise go unpunished in the second.

mod evidence;
mod fit;
mod likeness;
mod names;
mod syntax;

use std::collections::BTreeMap;
use std::sync::Arc;

use evidence::{Evidence, Features, Lesson};

use crate::language::Language;
use crate::language::costs::{Costs, hash};
use crate::syntax::DefinitionError;
use crate::syntax::checkpoints::Checkpoints;

const ROUNDS: usize = 2;
/// With no table to start from, the first rounds propose poorly. They only give the next round its weights.
const ROUNDS_TO_WARM_UP: usize = 2;
/// The penalty on a weight's size. Every language carries the common table, so that is kept smaller.
const SPARSITY: f32 = 0.6;
const COMMON_SPARSITY: f32 = 1.5;
/// Many a silly fix fails further on, and so is never a rival in a whole text. While typing it is, so one pair in so many
/// is also taught as if it ended at the error.
const ONE_TYPED_IN: u64 = 3;
/// How much dearer than in use a fix may be and still be a candidate. With few pairs there is time to look much further,
/// and so to learn a fix that the table so far thinks very unlikely.
const SLACK: f32 = 1.0;
const WIDE_SLACK: f32 = 10.0;
const FEW_PAIRS: usize = 400;
const MOST_PROBLEMS: usize = 6;
const LONGEST_TEXT: usize = 100_000;

/// A broken text and its author's fix.
pub type Pair = (String, String);

/// The table that best explains some pairs when it is added to `base`. With an empty `base` it is a common table, for
/// which the pairs should be of many languages.
///
/// Pairs whose first text has no error, or whose second does not parse, are passed over. The same pairs give the same table.
pub fn train(pairs: &[(&Language, &[Pair])], base: &str) -> Result<String, DefinitionError> {
    let (warm_ups, sparsity) = if base.is_empty() { (ROUNDS_TO_WARM_UP, COMMON_SPARSITY) } else { (0, SPARSITY) };
    let (mut table, mut evidence, mut base_costs) = (String::new(), Evidence::default(), Costs::default());
    let slack = if pairs.iter().map(|(_, pairs)| pairs.len()).sum::<usize>() < FEW_PAIRS { WIDE_SLACK } else { SLACK };
    for round in 0..warm_ups + ROUNDS {
        if round <= warm_ups {
            evidence = Evidence::default();
        }
        for &(language, pairs) in pairs {
            base_costs = Costs::of_table(base, &language.vocabulary)?;
            let language = Arc::new(language.clone().with_only_costs(&format!("{base}\n{table}"))?);
            // A pair that is given twice counts twice.
            let mut counts: BTreeMap<&Pair, f32> = BTreeMap::new();
            pairs.iter().for_each(|pair| *counts.entry(pair).or_default() += 1.0);
            for ((broken, fixed), count) in counts {
                let parses = |text: &str| syntax::first_error(&language, &mut Checkpoints::new(text)).is_none();
                if broken.len().max(fixed.len()) >= LONGEST_TEXT || !parses(fixed) {
                    continue;
                }
                let mut teacher = Teacher {
                    language: &language,
                    base: &base_costs,
                    features: &mut evidence.features,
                    lessons: &mut evidence.lessons,
                    slack,
                    weight: count / ROUNDS as f32,
                    is_in_first_half: hash(&[fixed]).count_ones().is_multiple_of(2),
                };
                if !parses(broken) {
                    teacher.teach_syntax(broken, fixed, false);
                    if hash(&[broken]).is_multiple_of(ONE_TYPED_IN) {
                        teacher.teach_syntax(broken, fixed, true);
                    }
                } else if language.is_checked() {
                    teacher.teach_names(broken, fixed);
                }
            }
        }
        table = evidence.table(sparsity);
    }
    Ok(table + &evidence.trust_table(&base_costs, sparsity))
}

/// Makes the lessons of one pair.
struct Teacher<'a> {
    /// With the costs of the last round.
    language: &'a Arc<Language>,
    base: &'a Costs,
    features: &'a mut Features,
    lessons: &'a mut Vec<Lesson>,
    slack: f32,
    weight: f32,
    is_in_first_half: bool,
}
