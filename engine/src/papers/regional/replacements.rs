//! What it costs to put one terminal in the place of another: RC of Mauney and Fischer (section 2).

use serde::{Deserialize, Serialize};

use crate::syntax::vocabulary::{Terminal, Vocabulary};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Replacements {
    /// In the order given: the cost, what is replaced, and by what. No terminals means all.
    given: Vec<(u32, Vec<Terminal>, Vec<Terminal>)>,
}

impl Replacements {
    /// It overrides those added before.
    pub fn add(&mut self, cost: u32, old: Vec<Terminal>, new: Vec<Terminal>) {
        self.given.push((cost, old, new));
    }

    /// Where none is given, one more than the dearer of deleting and inserting.
    pub fn cost(&self, vocabulary: &Vocabulary, old: Terminal, new: Terminal) -> u32 {
        let names = |named: &[Terminal], terminal| named.is_empty() || named.contains(&terminal);
        let given = self.given.iter().rev().find(|(_, olds, news)| names(olds, old) && names(news, new));
        given.map_or_else(|| vocabulary[old].delete_cost.max(vocabulary[new].insert_cost) + 1, |&(cost, ..)| cost)
    }
}
