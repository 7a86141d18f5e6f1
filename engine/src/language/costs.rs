//! What slips cost: roughly the negative log of how often people make them.
//!
//! A fix costs its edits' plain costs plus the weight of every feature that it has. A feature pairs an action
//! (`insert ;`) with a clue (`after )`). A table has one feature a line: action, clue and weight, separated by tabs.
//! This file treats them as plain strings; `score::action` and `score::clue` list those that exist.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::syntax::DefinitionError;
use crate::syntax::parser::stacks::mix;
use crate::syntax::vocabulary::{Class, Terminal, Vocabulary};

/// What `tools/train.sh` has learned from all languages together. A language's own table adds to it.
pub const COMMON: &str = include_str!("common-costs.tsv");
/// The only weights that are not learned, because the training pairs do not say where the cursor was.
const TYPING: &str = include_str!("typing-costs.tsv");
/// The least probability at which a first fix is sure. It trades how many fixes are sure against how often those are right.
const SURE_CHANCE: f32 = 0.87;
/// Caps the confidence in a first fix: however far ahead it is, the author may have meant something else.
const GREATEST_LOG_ODDS: f32 = 6.0;
/// Sums of weights below this stay finite.
const GREATEST_WEIGHT: f32 = 1e4;

/// What is inserted or deleted: a terminal, or a whole class of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Target(pub u16);

impl Target {
    pub const NONE: Target = Target(0);

    pub fn count(vocabulary: &Vocabulary) -> usize {
        1 + Class::NAMES.len() + vocabulary.len()
    }

    pub fn class(class: Class) -> Target {
        Target(1 + class as u16)
    }

    pub fn terminal(terminal: Terminal) -> Target {
        Target(1 + Class::NAMES.len() as u16 + terminal.0)
    }

    pub fn index(self) -> usize {
        self.0.into()
    }

    pub fn name(self, vocabulary: &Vocabulary) -> &str {
        match self.index().checked_sub(1) {
            None => "",
            Some(class) if class < Class::NAMES.len() => Class::NAMES[class],
            Some(terminal) => &vocabulary[Terminal((terminal - Class::NAMES.len()) as u16)].name,
        }
    }
}

/// One line of a table, split into words. A word that the line lacks is empty.
pub struct Line<'a> {
    /// Counted from 1.
    pub number: usize,
    /// A verb, and for `replace` what is replaced.
    pub action: [&'a str; 2],
    pub target: Option<&'a str>,
    /// A name, and its values.
    pub clue: &'a str,
    weight: f32,
}

impl Line<'_> {
    /// The lines of a table, without blank lines and comments.
    pub fn all(table: &str) -> impl Iterator<Item = Result<Line<'_>, DefinitionError>> {
        // A spreadsheet on a Mac may end its lines with CR.
        let lines = (1..).zip(table.trim_start_matches('\u{feff}').lines().flat_map(|line| line.split('\r')));
        lines.filter(|(_, line)| !line.trim().is_empty() && !line.starts_with('#')).map(|(number, line)| {
            let message = "A line of costs has an action, a clue and a number, parted by tabs.";
            Line::read(number, line).ok_or_else(|| DefinitionError::new(number, message))
        })
    }

    fn read(number: usize, line: &str) -> Option<Line<'_>> {
        let [action, clue, weight] = line.split('\t').collect::<Vec<_>>()[..] else { return None };
        let weight = weight.trim().parse::<f32>().ok().filter(|weight| weight.abs() < GREATEST_WEIGHT)?;
        let (action, target) = match action.split(' ').collect::<Vec<_>>()[..] {
            [verb] => ([verb, ""], None),
            [verb, target] => ([verb, ""], Some(target)),
            [verb, subject, target] => ([verb, subject], Some(target)),
            _ => return None,
        };
        Some(Line { number, action, target, clue: clue.trim(), weight })
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Costs {
    /// By action and clue, so that one look-up prices every terminal at a place.
    rows: FxHashMap<u64, Vec<(Target, f32)>>,
}

impl Costs {
    pub fn of_table(table: &str, vocabulary: &Vocabulary) -> Result<Costs, DefinitionError> {
        let mut costs = Costs::default();
        [TYPING, table].into_iter().try_for_each(|table| costs.add_table(table, vocabulary))?;
        Ok(costs)
    }

    pub fn add_table(&mut self, table: &str, vocabulary: &Vocabulary) -> Result<(), DefinitionError> {
        let targets = (1..Target::count(vocabulary) as u16).map(Target);
        let targets: FxHashMap<&str, Target> = targets.map(|target| (target.name(vocabulary), target)).collect();
        for line in Line::all(table) {
            let Line { action, target, clue, weight, .. } = line?;
            let Some(&target) = target.map_or(Some(&Target::NONE), |name| targets.get(name)) else { continue };
            let row = self.rows.entry(mix(hash(&action), hash(&[clue]))).or_default();
            match row.iter_mut().find(|(known, _)| *known == target) {
                Some((_, old)) => *old += weight,
                None => row.push((target, weight)),
            }
        }
        Ok(())
    }

    /// The weights of an action with a clue, given by their [`hash`]es.
    #[inline]
    pub fn row(&self, action: u64, clue: u64) -> &[(Target, f32)] {
        self.rows.get(&mix(action, clue)).map_or(&[], Vec::as_slice)
    }

    /// The sum of the weights of some clues, for an action with no target.
    pub fn of(&self, action: &str, clues: &[String]) -> f32 {
        let rows = clues.iter().flat_map(|clue| self.row(hash(&[action]), hash(&[clue])));
        rows.map(|(_, weight)| weight).sum()
    }

    /// Whether a first fix is likely enough to be right to count as sure. Its [`log_odds`] are first calibrated by
    /// adding the weights that the table gives its clues under `action`.
    pub fn is_sure(&self, action: &str, odds: f32, clues: &[String]) -> bool {
        odds + self.of(action, &lead_clues(odds)) + self.of(action, clues) >= (SURE_CHANCE / (1.0 - SURE_CHANCE)).ln()
    }
}

/// The cost of "either of two outcomes". Costs are negative log probabilities, and the probabilities add up.
pub fn of_either(one: f32, other: f32) -> f32 {
    one.min(other) - (-(one - other).abs()).exp().ln_1p()
}

/// The log odds of the outcome that costs `first`, against all the others together.
pub fn log_odds(first: f32, others: impl Iterator<Item = f32>) -> f32 {
    -others.map(|cost| (first - cost).exp()).sum::<f32>().ln().clamp(-GREATEST_LOG_ODDS, GREATEST_LOG_ODDS)
}

/// The clues for [`Costs::is_sure`] that every first fix has: a constant, and how far it leads the others.
pub fn lead_clues(odds: f32) -> [String; 2] {
    ["always".to_owned(), format!("lead {}", odds as usize)]
}

/// FNV-1a of the words. A space counts as a break between words, so `["a b"]` and `["a", "b"]` hash alike.
#[inline]
pub fn hash(words: &[&str]) -> u64 {
    let add =
        |hash: u64, byte: u8| (hash ^ u64::from(if byte == b' ' { 0 } else { byte })).wrapping_mul(0x0100_0000_01b3);
    words
        .iter()
        .filter(|word| !word.is_empty())
        .fold(0xcbf2_9ce4_8422_2325, |hash, word| word.bytes().fold(add(hash, 0), add))
}
