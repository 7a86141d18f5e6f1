//! Clues from what a fix takes out and puts in, which are the same whichever corrector proposed it.

use super::action::{Action, Feature};
use super::bounds::{FEW, SEVERAL};
use super::clue::Clue;
use crate::site::Site;
use crate::site::trial::Verified;
use crate::site::words::Change;
use crate::syntax::lexer::Token;
use crate::syntax::vocabulary::{Class, TerminalInfo};
use crate::text::Edit;

/// `dions_cost` is the cost of Dion's correction of the same error, if there is one.
pub fn features<'a>(
    site: &Site<'a>,
    edits: &[Edit],
    verified: &Verified,
    dions_cost: Option<u32>,
    found: &mut impl FnMut(Feature<'a>),
) {
    let words = Change::of(site, edits, verified);
    for (action, holds) in [(Action::Drops, drops_code(site, verified, &words)), (Action::Writes, words.invents())] {
        if holds {
            found(action.with(Clue::Word("any", "")));
        }
    }
    for old in words.lost.iter().take(FEW) {
        let new = words.gained.iter().find(|new| new.text == old.text);
        found(Action::Drops.with(Clue::Word(old.sort(), new.map_or("", |new| new.sort()))));
    }
    for new in words.gained.iter().filter(|new| words.lost.iter().all(|old| old.text != new.text)).take(FEW) {
        found(Action::Writes.with(Clue::Word(new.sort(), "")));
    }
    let (old, new) = (&site.tokens[verified.old.clone()], &verified.new[..]);
    let (lost, gained) = (surplus(site, old, new), surplus(site, new, old));
    for (action, tokens) in [(Action::Drops, &lost), (Action::Writes, &gained)] {
        tokens.iter().take(SEVERAL).for_each(|info| found(action.with(Clue::Token(info.class.name()))));
    }
    let cost: u32 = lost.iter().map(|it| it.delete_cost).chain(gained.iter().map(|it| it.insert_cost)).sum();
    let beside = match dions_cost {
        Some(least) if cost > 2 * least => "far-dearer",
        Some(least) => ["cheaper", "equal", "dearer"][(cost.cmp(&least) as isize + 1) as usize],
        None => "none",
    };
    found(Action::Edit.with(Clue::Dion(beside)));
}

/// Whether a fix loses a name, a value, a keyword or an operator, and puts none of the last two in its place.
pub fn drops_code(site: &Site, verified: &Verified, words: &Change) -> bool {
    let is_code = |token: &&Token| matches!(site.info(token.kind).class, Class::Operator | Class::Keyword);
    let count = |tokens: &[Token]| tokens.iter().filter(is_code).count();
    count(&verified.new) < count(&site.tokens[verified.old.clone()]) || words.drops_words()
}

/// The kinds of token in `these` but not in `those`: their difference as multisets.
fn surplus<'a>(site: &Site<'a>, these: &[Token], those: &[Token]) -> Vec<&'a TerminalInfo> {
    let mut counts = vec![0i32; site.language.vocabulary.len()];
    those.iter().for_each(|token| counts[site.info(token.kind).counts_as.index()] += 1);
    let is_left = |info: &&TerminalInfo| {
        counts[info.counts_as.index()] -= 1;
        counts[info.counts_as.index()] < 0
    };
    these.iter().filter(|token| !token.is_break()).map(|token| site.info(token.kind)).filter(is_left).collect()
}
