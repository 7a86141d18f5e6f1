//! How much sense a text makes after a syntax fix.

use super::program::Meaning;
use super::tree::NodeId;
use crate::language::Language;

pub struct Sense {
    /// What is wrong in it, for which the fix could be to blame.
    faults: usize,
    /// How many of the author's names it still has as names, and how many invented ones.
    kept: usize,
    invented: usize,
}

impl Sense {
    /// Of `mended`, which a fix has made from `written`.
    ///
    /// A snippet has unknown names however it is mended. So one is a fault only if the fix has made it up, or has put
    /// it out of reach of its declaration.
    pub fn of(language: &Language, written: &str, mended: &str) -> Option<Sense> {
        let program = super::read(language, mended)?;
        let tree = &program.tree;
        let is_stand_in =
            |node: NodeId| tree.info(node).is_some_and(|it| it.example.as_deref() == Some(tree.text(node)));
        let unbound = program.uses.iter().filter(|place| matches!(place.meaning, Meaning::Unbound) && !place.is_quiet);
        let blamed = unbound.filter(|place| match tree.text(place.node) {
            _ if is_stand_in(place.node) => place.call.is_some(),
            name => !written.contains(name) || !program.declarations_of(name).is_empty(),
        });
        let names = tree.tokens.iter().filter(|&&token| tree.is_name(token));
        let invented = names.clone().filter(|&&name| is_stand_in(name)).count();
        Some(Sense {
            faults: blamed.count() + super::misuses(&program).len(),
            kept: names.count() - invented,
            invented,
        })
    }

    pub fn is_faultless(&self) -> bool {
        self.faults == 0
    }

    /// A fix must not gain by deleting, quoting or commenting out what the author got wrong.
    pub fn is_better_than(&self, other: &Sense) -> bool {
        self.faults < other.faults && self.kept >= other.kept && self.invented <= other.invented
    }
}
