//! Dion's locally least-cost corrector (3.1): delete some tokens, then insert some, so that the parser takes the next.
//! It looks no further than that, so it is instant and always has an answer.

mod insertion;
#[cfg(test)]
mod tests;

pub use insertion::InsertionTables;
use insertion::{Inserter, Insertion};

use super::Correction;
use crate::syntax::parser::tables::StateId;
use crate::syntax::parser::{Parser, State};
use crate::syntax::vocabulary::Terminal;

/// The thesis has one stack. Where the parser follows several readings, this many are tried.
const MOST_STACKS: usize = 8;

/// The cheapest correction before `input` (figure 3.1.1), over all live stacks.
///
/// Only the first occurrence of each terminal is tried: deleting up to a later one cannot be cheaper.
pub fn correct(
    tables: &InsertionTables,
    parser: &mut Parser,
    state: State,
    input: impl IntoIterator<Item = Terminal>,
) -> Option<Correction> {
    let syntax = parser.syntax;
    let arena = &parser.arena;
    let stacks: Vec<Vec<StateId>> = arena.each(&state.stacks).iter().map(|&it| arena.states(it).collect()).collect();
    let inserter = Inserter::new(syntax, tables);
    let mut occurred = vec![false; syntax.vocabulary.len()];
    let mut best: Option<Correction> = None;
    let mut deletion_cost = 0u32;
    for (deleted, next) in input.into_iter().enumerate() {
        if best.as_ref().is_some_and(|best| best.cost <= deletion_cost) {
            break;
        }
        if !std::mem::replace(&mut occurred[next.index()], true) {
            for stack in stacks.iter().take(MOST_STACKS) {
                let Insertion { cost, terminals } = if next == Terminal::END {
                    inserter.bottom_up(stack, next)
                } else {
                    inserter.top_down(stack, next)
                };
                let cost = cost.saturating_add(deletion_cost);
                // The items do not know which conflicts binding powers have settled, so ask the parser too.
                if cost < best.as_ref().map_or(Insertion::IMPOSSIBLE.cost, |best| best.cost)
                    && terminals.iter().chain([&next]).try_fold(state, |state, &it| parser.take(state, it)).is_ok()
                {
                    best = Some(Correction { deleted, inserted: terminals, cost });
                }
            }
        }
        deletion_cost = deletion_cost.saturating_add(syntax.vocabulary[next].delete_cost);
    }
    best
}
