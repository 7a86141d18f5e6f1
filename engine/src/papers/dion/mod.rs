//! Dion's locally least-cost correctors: delete some tokens, then insert some, so that the parser takes the next.

pub mod attributed;
pub mod attributes;
pub mod cheapest;
pub mod ll;
pub mod lr;
pub mod predictive;

use crate::syntax::vocabulary::Terminal;

/// Delete this many terminals, then insert.
#[derive(Debug, PartialEq, Eq)]
pub struct Correction {
    pub deleted: usize,
    pub inserted: Vec<Terminal>,
    pub cost: u32,
}
