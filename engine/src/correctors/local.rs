//! Dion's locally least-cost correction at the error. It is instant, and closes any number of brackets at once.

use crate::papers::dion::{Correction, lr};
use crate::papers::step::Step;
use crate::score::proposal::{Proposal, Rewrite};
use crate::site::Site;
use crate::syntax::parser::{Parser, Refusal, State};
use crate::syntax::vocabulary::Terminal;

/// The correction at the token that the parser refused.
pub fn propose(site: &mut Site) -> Option<Proposal> {
    let tables = &site.language.insertion_tables;
    propose_by(site, |parser, state, input| lr::correct(tables, parser, state, input))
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

pub fn proposal(site: &Site, at: usize, state: State, deleted: usize, inserted: &[Terminal]) -> Option<Proposal> {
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
