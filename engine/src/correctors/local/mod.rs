//! Dion's locally least-cost corrector (3.1): delete some tokens, then insert some, so that the parser takes the next.
//! It looks no further than that, so it is instant and always has an answer.

mod endings;
mod insertion;
#[cfg(test)]
mod tests;

pub use endings::{finish_before, finish_blocks, needed_before_next_line};
pub use insertion::RightContexts;
use insertion::{Inserter, Insertion};

use crate::parser::tables::StateId;
use crate::parser::{Parser, Refusal, State};
use crate::repair::proposal::{Proposal, Rewrite, Step};
use crate::repair::site::Site;
use crate::vocabulary::Terminal;

/// Delete this many terminals, then insert.
#[derive(Debug, PartialEq, Eq)]
pub struct Correction {
    pub deleted: usize,
    pub inserted: Vec<Terminal>,
    pub cost: u32,
}

/// The cheapest correction before `input` (figure 3.1.1), over all live stacks.
///
/// Only the first occurrence of each terminal is tried: deleting up to a later one cannot be cheaper.
pub fn correct(parser: &mut Parser, state: State, input: impl IntoIterator<Item = Terminal>) -> Option<Correction> {
    let language = parser.language;
    let arena = &parser.arena;
    let stacks: Vec<Vec<StateId>> = arena.each(&state.stacks).iter().map(|&it| arena.states(it).collect()).collect();
    let inserter = Inserter::new(language);
    let mut occurred = vec![false; language.vocabulary.len()];
    let mut best: Option<Correction> = None;
    let mut deletion_cost = 0u32;
    for (deleted, next) in input.into_iter().enumerate() {
        if best.as_ref().is_some_and(|best| best.cost <= deletion_cost) {
            break;
        }
        if !std::mem::replace(&mut occurred[next.index()], true) {
            for stack in stacks.iter().take(8) {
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
        deletion_cost = deletion_cost.saturating_add(language.vocabulary[next].delete_cost);
    }
    best
}

/// The correction at the token that the parser refused.
pub fn propose(site: &mut Site) -> Option<Proposal> {
    propose_by(site, correct)
}

/// The same, by any function that corrects as [`correct`] does.
pub fn propose_by(
    site: &mut Site,
    correct: impl Fn(&mut Parser, State, Vec<Terminal>) -> Option<Correction>,
) -> Option<Proposal> {
    let at = site.refused?;
    let token = site.tokens[at];
    let Refusal { state, terminal } = site.parser.try_feed(site.states[at], token.kind, token.indent).err()?;
    if terminal != token.kind && terminal != Terminal::NEWLINE {
        // A line's indentation was refused, and that is not a token to delete.
        let inserted =
            correct(&mut site.parser, state, vec![terminal]).filter(|_| terminal == Terminal::DEDENT)?.inserted;
        return proposal(site, at, state, 0, &inserted);
    }
    let mut input = Vec::new();
    for token in &site.tokens[at..] {
        if !token.is_break() {
            input.push(token.kind);
        } else if site.language.layout.offside {
            input.push(Terminal::NEWLINE);
            break;
        }
    }
    let correction = correct(&mut site.parser, state, input)?;
    proposal(site, at, state, correction.deleted, &correction.inserted)
}

fn proposal(site: &Site, at: usize, state: State, deleted: usize, inserted: &[Terminal]) -> Option<Proposal> {
    let deletions = (at..site.tokens.len()).filter(|&at| !site.tokens[at].is_break()).take(deleted);
    let starts_line = at > 0 && site.tokens[at - 1].is_break();
    if inserted.iter().any(|terminal| terminal.is_layout()) || site.language.layout.offside && site.is_end(at) {
        let deleted = at..deletions.last().map_or(at, |last| last + 1);
        let edits = site.render_lines(deleted, inserted, site.parser.open_indents(&state))?;
        let cost = inserted.iter().map(|&terminal| site.info(terminal).insert_cost).sum::<u32>();
        let rewrite = Rewrite::new("unfinished", at, edits, cost as f32).guess();
        return Some(rewrite.says("The statement here is not finished.").into());
    }
    // What is missing before a line's first token most often belongs at the end of the line above.
    let place =
        if starts_line && deleted == 0 && !(site.language.layout.offside && state.depth == 0) { at - 1 } else { at };
    let insertions = inserted.iter().map(|&terminal| Step::insert(place, terminal));
    Some(Proposal::Steps(insertions.chain(deletions.map(Step::delete)).collect()))
}
