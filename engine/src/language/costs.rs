//! What slips cost: roughly the negative log of how often people make them.
//!
//! A fix costs its edits' plain costs plus the weight of every feature that it has. A feature pairs an action
//! (`insert ;`) with a clue (`after )`). A table has one feature a line: action, clue and weight, parted by tabs.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::syntax::DefinitionError;
use crate::syntax::parser::stacks::mix;
use crate::syntax::vocabulary::{Class, Terminal, Vocabulary};

/// What holds in any language. A trained table adds to it.
const UNTRAINED: &str = include_str!("untrained-costs.tsv");

/// A name and up to two values; those not used are empty.
pub type Clue<'a> = [&'a str; 3];

pub const ALWAYS: Clue = ["always", "", ""];

#[derive(Clone, Copy, Debug)]
pub struct Feature<'a> {
    pub action: Action<'a>,
    pub target: Target,
    pub clue: Clue<'a>,
}

/// A verb, and for `replace` what is replaced.
pub type Action<'a> = [&'a str; 2];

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

    fn name(self, vocabulary: &Vocabulary) -> &str {
        match self.index().checked_sub(1) {
            None => "",
            Some(class) if class < Class::NAMES.len() => Class::NAMES[class],
            Some(terminal) => &vocabulary[Terminal((terminal - Class::NAMES.len()) as u16)].name,
        }
    }
}

impl Feature<'_> {
    pub fn key(&self) -> u64 {
        mix(hash(&self.action), hash(&self.clue))
    }

    /// Its line in a table, without the weight.
    pub fn describe(&self, vocabulary: &Vocabulary) -> String {
        let join = |words: &[&str]| words.iter().copied().filter(|it| !it.is_empty()).collect::<Vec<_>>().join(" ");
        format!("{}\t{}", join(&[self.action[0], self.action[1], self.target.name(vocabulary)]), join(&self.clue))
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Costs {
    /// By action and clue, so that one look-up prices every terminal at a place.
    rows: FxHashMap<u64, Vec<(Target, f32)>>,
}

impl Costs {
    pub fn untrained(vocabulary: &Vocabulary) -> Costs {
        let mut costs = Costs::default();
        costs.add_table(UNTRAINED, vocabulary).expect("the built-in table is well formed");
        costs
    }

    pub fn add_table(&mut self, table: &str, vocabulary: &Vocabulary) -> Result<(), DefinitionError> {
        let targets = (1..Target::count(vocabulary) as u16).map(Target);
        let targets: FxHashMap<&str, Target> = targets.map(|target| (target.name(vocabulary), target)).collect();
        for (number, line) in (1..).zip(table.trim_start_matches('\u{feff}').lines()) {
            if line.trim().is_empty() || line.starts_with('#') {
                continue;
            }
            let wrong =
                || DefinitionError::new(number, "A line of costs has an action, a clue and a number, parted by tabs.");
            let [action, clue, weight] = line.split('\t').collect::<Vec<_>>()[..] else { return Err(wrong()) };
            let weight = weight.trim().parse::<f32>().ok().filter(|weight| weight.abs() < 1e4).ok_or_else(wrong)?;
            let (action, target) = match action.split(' ').collect::<Vec<_>>()[..] {
                [verb] => ([verb, ""], Some(&Target::NONE)),
                [verb, target] => ([verb, ""], targets.get(target)),
                [verb, subject, target] => ([verb, subject], targets.get(target)),
                _ => return Err(wrong()),
            };
            let Some(&target) = target else { continue };
            let mut words = clue.split(' ');
            let clue = [(); 3].map(|()| words.next().unwrap_or_default());
            let row = self.rows.entry(Feature { action, target, clue }.key()).or_default();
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

    pub fn weight(&self, feature: &Feature) -> f32 {
        let row = self.row(hash(&feature.action), hash(&feature.clue));
        row.iter().find(|(target, _)| *target == feature.target).map_or(0.0, |&(_, weight)| weight)
    }
}

#[inline]
pub fn hash(words: &[&str]) -> u64 {
    let add = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
    words
        .iter()
        .filter(|word| !word.is_empty())
        .fold(0xcbf2_9ce4_8422_2325, |hash, word| word.bytes().fold(add(hash, 0), add))
}
