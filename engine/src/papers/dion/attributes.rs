//! The attributes and predicates of a rule (4.2 and 4.3).

use serde::{Deserialize, Serialize};

/// The number of a variable in its rule.
pub type Slot = usize;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Term {
    Variable(Slot),
    Word(String),
    /// The empty table.
    Empty,
}

/// What stands in `[…]` after a token or a rule.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Attributes {
    pub inherited: Vec<Term>,
    pub synthesized: Vec<Slot>,
}

/// What stands in `{…}`: a primitive predicate, or a shift predicate if a token stands directly before it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Predicate {
    Add {
        word: Term,
        table: Slot,
        kind: Term,
    },
    Set {
        variable: Slot,
        value: Term,
    },
    /// Holds if any of its tests does.
    Require {
        tests: Vec<Test>,
        says: Option<String>,
    },
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Test {
    /// An empty list of kinds accepts any kind.
    In {
        word: Term,
        table: Term,
        kinds: Vec<String>,
        negated: bool,
    },
    Has {
        table: Term,
        kinds: Vec<String>,
    },
    Is {
        left: Term,
        right: Term,
        negated: bool,
    },
}
