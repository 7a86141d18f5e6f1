//! The terminals that the parser takes from a text, with those that it makes from line breaks.

use std::ops::Range;

use super::Syntax;
use super::checkpoints::MOST_DEPTH;
use super::lexer::{Indent, LexState, Token};
use super::parser::{Parser, Refusal, State};
use super::vocabulary::Terminal;

/// Up to the first error, or with `END` last if there is none. A terminal of layout has an empty range.
pub fn taken(syntax: Syntax, text: &[u8]) -> Vec<Token> {
    let mut taken = Vec::new();
    each_taken(syntax, text, |token| taken.push(token));
    taken
}

/// How much of a text was taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Taken {
    /// Up to an error.
    Part,
    /// All of it, with `END` last. If it `is_within_limits`, it nests no deeper than the repair parser allows.
    Whole { is_within_limits: bool },
}

/// A terminal in a text of less than 4 GiB. One of layout is empty.
#[derive(Clone, Copy)]
pub struct Offered {
    pub kind: Terminal,
    start: u32,
    end: u32,
}

impl Offered {
    #[inline]
    fn of(token: Token) -> Offered {
        Offered { kind: token.kind, start: token.start as u32, end: token.end as u32 }
    }

    #[inline]
    pub fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// Offers the terminals, some at a time, to a parser of another kind, until it refuses one.
///
/// Only an inserted semicolon depends on the state of a parser. In other languages, none is needed to find the terminals.
pub fn each_offered(syntax: Syntax, text: &[u8], take: &mut dyn FnMut(&[Offered]) -> bool) -> Taken {
    /// Lexing a batch and then parsing it is quicker than alternating for each token, as branches are predicted better.
    const BATCH: usize = 1024;
    if syntax.layout.semicolons {
        let (mut is_going, mut is_whole) = (true, false);
        let is_within_limits = each_taken(syntax, text, |token| {
            is_going = is_going && take(&[Offered::of(token)]);
            is_whole = is_going && token.kind == Terminal::END;
        });
        return if is_whole { Taken::Whole { is_within_limits } } else { Taken::Part };
    }
    let mut scanner = syntax.lexer.scan(text, 0, LexState::START);
    let (mut batch, mut open, mut pending) =
        (Vec::with_capacity(text.len().min(BATCH) + 32), Vec::<Indent>::new(), None);
    let (mut place, mut depth, mut is_too_deep) = (0, 0u32, false);
    loop {
        let token = scanner.next_token();
        let layout = |kind| Offered { kind, start: place, end: place };
        if token.is_break() {
            if syntax.layout.offside && depth == 0 && pending.replace(token.indent).is_none() && place > 0 {
                batch.push(layout(Terminal::NEWLINE));
            }
            continue;
        }
        if let Some(indent) = pending.take() {
            if indent.opens_block_in(open.last().copied().unwrap_or_default()) {
                batch.push(layout(Terminal::INDENT));
                open.push(indent);
            }
            while open.pop_if(|open| indent.columns < open.columns).is_some() {
                batch.push(layout(Terminal::DEDENT));
            }
            if indent != open.last().copied().unwrap_or_default() {
                take(&batch);
                return Taken::Part;
            }
        }
        batch.push(Offered::of(token));
        depth = depth.saturating_add_signed(syntax.vocabulary[token.kind].nesting());
        is_too_deep |= depth > MOST_DEPTH || scanner.state.is_too_deep();
        place = token.end as u32;
        // After a quote with no end, each further one would be searched for through all the text.
        if batch.len() >= BATCH || token.kind <= Terminal::OPEN_QUOTE {
            if !take(&batch) {
                return Taken::Part;
            } else if token.kind == Terminal::END {
                return Taken::Whole { is_within_limits: !is_too_deep };
            }
            batch.clear();
        }
    }
}

/// Tells whether the text stayed within the limits on nesting.
fn each_taken(syntax: Syntax, text: &[u8], mut take: impl FnMut(Token)) -> bool {
    /// After so many bytes, the stacks that the parser has left behind are dropped.
    const STRIDE: usize = 4096;
    let mut parser = Parser::new(syntax);
    let mut state = parser.start();
    let mut scanner = syntax.lexer.scan(text, 0, LexState::START);
    let (mut place, mut cleared, mut is_too_deep) = (0, 0, false);
    loop {
        let token = scanner.next_token();
        let outcome = parser.try_feed(state, token.kind, token.indent);
        if parser.arena.overflowed {
            return false;
        }
        is_too_deep |= state.depth > MOST_DEPTH || scanner.state.is_too_deep();
        let (Ok(next) | Err(Refusal { state: next, .. })) = outcome;
        let (kind, count) = layout_between(&mut parser, state, token.kind, next, outcome.is_ok());
        (0..count).for_each(|_| take(Token { kind, start: place, end: place, ..token }));
        if outcome.is_ok() && !token.is_break() {
            place = token.end;
            take(token);
        }
        if outcome.is_err() || token.kind == Terminal::END {
            return !is_too_deep;
        }
        state = next;
        if place > cleared + STRIDE {
            let frozen = parser.freeze(&state);
            parser.arena.clear();
            (state, cleared) = (parser.thaw(&frozen), place);
        }
    }
}

/// Which terminal of layout, and how many of it, took the parser from `before` to `after` beside the token itself.
fn layout_between(
    parser: &mut Parser,
    before: State,
    kind: Terminal,
    after: State,
    is_taken: bool,
) -> (Terminal, usize) {
    let layout = parser.syntax.layout;
    if kind == Terminal::BREAK || layout.semicolons && !is_taken {
        let has_moved = parser.arena.each(&before.stacks) != parser.arena.each(&after.stacks);
        return (if layout.offside { Terminal::NEWLINE } else { Terminal::AUTO_SEMICOLON }, has_moved.into());
    }
    if layout.offside {
        let (old, new) = (parser.open_blocks(&before), parser.open_blocks(&after));
        return (if new > old { Terminal::INDENT } else { Terminal::DEDENT }, new.abs_diff(old));
    }
    if !before.may_end_statement_before(kind, layout) {
        return (Terminal::AUTO_SEMICOLON, 0);
    }
    let is_direct = parser.take(before, kind).is_ok_and(|direct| {
        let (arena, hash) = (&parser.arena, |&stack| parser.arena.hash(stack));
        arena.each(&direct.stacks).iter().map(hash).eq(arena.each(&after.stacks).iter().map(hash))
    });
    (Terminal::AUTO_SEMICOLON, (!is_direct).into())
}
