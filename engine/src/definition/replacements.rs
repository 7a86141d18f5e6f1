//! What it costs to put one terminal in the place of another: RC of Mauney and Fischer (section 2).

use serde::{Deserialize, Serialize};

use super::reader::Declaration;
use super::{DefinitionError, terminals};
use crate::vocabulary::{Terminal, Vocabulary};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Replacements {
    /// In the order given: the cost, what is replaced, and by what. No terminals means all.
    given: Vec<(u32, Vec<Terminal>, Vec<Terminal>)>,
}

impl Replacements {
    /// Reads what follows `replace-cost`.
    pub fn read(&mut self, declaration: &mut Declaration, vocabulary: &mut Vocabulary) -> Result<(), DefinitionError> {
        let cost = declaration.need_number("a cost")?.max(1);
        let old = terminals(declaration, vocabulary)?;
        let new = if declaration.keyword("by") { terminals(declaration, vocabulary)? } else { Vec::new() };
        self.given.push((cost, old, new));
        Ok(())
    }

    /// Where none is given, one more than the dearer of deleting and inserting.
    pub fn cost(&self, vocabulary: &Vocabulary, old: Terminal, new: Terminal) -> u32 {
        let names = |named: &[Terminal], terminal| named.is_empty() || named.contains(&terminal);
        let given = self.given.iter().rev().find(|(_, olds, news)| names(olds, old) && names(news, new));
        given.map_or_else(|| vocabulary[old].delete_cost.max(vocabulary[new].insert_cost) + 1, |&(cost, ..)| cost)
    }
}
