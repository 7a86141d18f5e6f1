//! The terminals that the parser takes from a text, with those that it makes from line breaks.

use super::Syntax;
use super::lexer::{LexState, Token};
use super::parser::{Parser, Refusal, State};
use super::vocabulary::Terminal;

/// Up to the first error, or with `END` last if there is none. A terminal of layout has an empty range.
pub fn taken(syntax: Syntax, text: &[u8]) -> Vec<Token> {
    let mut parser = Parser::new(syntax);
    let mut state = parser.start();
    let mut scanner = syntax.lexer.scan(text, 0, LexState::START);
    let mut taken: Vec<Token> = Vec::new();
    loop {
        let token = scanner.next_token();
        let outcome = parser.try_feed(state, token.kind, token.indent);
        if parser.arena.overflowed {
            return taken;
        }
        let (Ok(next) | Err(Refusal { state: next, .. })) = outcome;
        let place = taken.last().map_or(0, |last| last.end);
        let (kind, count) = layout_between(&mut parser, state, token.kind, next, outcome.is_ok());
        taken.extend(std::iter::repeat_n(Token { kind, start: place, end: place, ..token }, count));
        if outcome.is_ok() && !token.is_break() {
            taken.push(token);
        }
        if outcome.is_err() || token.kind == Terminal::END {
            return taken;
        }
        state = next;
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
        let (old, new) = (parser.open_indents(&before).len(), parser.open_indents(&after).len());
        return (if new > old { Terminal::INDENT } else { Terminal::DEDENT }, new.abs_diff(old));
    }
    if !layout.semicolons {
        return (Terminal::AUTO_SEMICOLON, 0);
    }
    let hashes = |parser: &Parser, state: &State| -> Vec<u64> {
        parser.arena.each(&state.stacks).iter().map(|&stack| parser.arena.hash(stack)).collect()
    };
    let is_direct = parser.take(before, kind).is_ok_and(|direct| hashes(parser, &direct) == hashes(parser, &after));
    (Terminal::AUTO_SEMICOLON, (!is_direct).into())
}
