//! Dion's locally least-cost correction at the error. It is instant, and closes any number of brackets at once.

use super::Gatherer;
use crate::papers::dion::{Correction, lr};
use crate::papers::step::Step;
use crate::score::proposal::{Proposal, Rewrite};
use crate::score::slip::Slip;
use crate::site::render;
use crate::site::trial::Trials;
use crate::syntax::parser::{Parser, Refusal, State};
use crate::syntax::vocabulary::Terminal;

pub fn propose(gatherer: &mut Gatherer) {
    let tables = &gatherer.context.language.insertion_tables;
    let correct = |parser: &mut Parser, state, input| lr::correct(tables, parser, state, input);
    if let Some(proposal) = at_refused_token(&mut gatherer.trials, correct) {
        gatherer.dions_cost = Some(proposal.plain_cost(&gatherer.site()));
        gatherer.offer(proposal, gatherer.best + gatherer.margin());
    }
}

/// The correction at the token that the parser refused, by any function that corrects as [`lr::correct`] does.
pub fn at_refused_token(
    trials: &mut Trials,
    correct: impl Fn(&mut Parser, State, Vec<Terminal>) -> Option<Correction>,
) -> Option<Proposal> {
    let site = trials.site();
    let at = site.refused?;
    let token = site.tokens[at];
    let Refusal { state, terminal } = trials.parser.try_feed(site.states[at], token.kind, token.indent).err()?;
    if terminal != token.kind && terminal != Terminal::NEWLINE {
        // The parser refused a line's indentation, which is not a token that can be deleted.
        let inserted =
            correct(&mut trials.parser, state, vec![terminal]).filter(|_| terminal == Terminal::DEDENT)?.inserted;
        return proposal(trials, at, state, 0, &inserted);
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
    let correction = correct(&mut trials.parser, state, input)?;
    proposal(trials, at, state, correction.deleted, &correction.inserted)
}

/// A correction at the token `at`, before which the parser is in `state`.
pub fn proposal(trials: &Trials, at: usize, state: State, deleted: usize, inserted: &[Terminal]) -> Option<Proposal> {
    let site = &*trials.site();
    let deletions = (at..site.tokens.len()).filter(|&at| !site.tokens[at].is_break()).take(deleted);
    let starts_line = at > 0 && site.tokens[at - 1].is_break();
    if inserted.iter().any(|terminal| terminal.is_layout()) || site.language.layout.offside && site.is_end(at) {
        let deleted = at..deletions.last().map_or(at, |last| last + 1);
        let edits = render::lines(site, deleted, inserted, trials.parser.open_indents(&state))?;
        let cost = inserted.iter().map(|&terminal| site.info(terminal).insert_cost).sum::<u32>();
        let rewrite = Rewrite { cost, ..Rewrite::new(Slip::Unfinished, at, edits).guess() };
        return Some(rewrite.says("The statement here is not finished.").into());
    }
    // What is missing before a line's first token most often belongs at the end of the line above.
    let place =
        if starts_line && deleted == 0 && !(site.language.layout.offside && state.depth == 0) { at - 1 } else { at };
    let insertions = inserted.iter().map(|&terminal| Step::insert(place, terminal));
    Some(Proposal::Steps(insertions.chain(deletions.map(Step::delete)).collect()))
}
