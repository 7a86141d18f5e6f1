//! A language's rules as an LL(1) parser needs them (1.4), with their attributes (4.2).

use serde::{Deserialize, Serialize};

use super::attributes::{Attributes, Predicate, Slot};
use super::cheapest::Cheapest;
use crate::syntax::grammar::{Grammar, ProductionId, Rule};
use crate::syntax::vocabulary::Terminal;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Predictive {
    pub grammar: Grammar,
    pub cheapest: Cheapest,
    /// M of the thesis, by rule and then by terminal.
    pub predictions: Vec<Vec<Option<ProductionId>>>,
    /// By production: its symbols with their attributes, and its predicates.
    pub bodies: Vec<Vec<Part>>,
    /// By rule.
    pub frames: Vec<Frame>,
    /// The only spellings that some tokens may have.
    pub domains: Vec<(Terminal, Vec<String>)>,
    pub is_attributed: bool,
    pub ignore_case: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Part {
    /// Its spelling goes `into` a variable, and the token is refused unless the shift predicates then hold.
    Token {
        terminal: Terminal,
        into: Option<Slot>,
        predicates: Vec<Predicate>,
    },
    Rule {
        rule: Rule,
        attributes: Attributes,
    },
    Predicate(Predicate),
}

/// The variables of a rule. The values that it is given go in the first.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Frame {
    pub size: usize,
    pub synthesized: Vec<Slot>,
}

impl Predictive {
    pub fn predict(&self, rule: Rule, next: Terminal) -> Option<ProductionId> {
        self.predictions[rule.index()][next.index()]
    }

    pub fn body(&self, production: ProductionId) -> &[Part] {
        &self.bodies[usize::from(production.0)]
    }

    pub fn domain(&self, terminal: Terminal) -> Option<&[String]> {
        self.domains.iter().rev().find(|(known, _)| *known == terminal).map(|(_, words)| words.as_slice())
    }
}
