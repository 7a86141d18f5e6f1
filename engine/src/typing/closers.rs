//! The closers of the blocks that are still open at the cursor, each on a line of its own.
//!
//! They do not depend on the rest of the cursor's line, so they stay the same while it is typed. Indentation tells
//! which blocks are open: those that the next line is not inside.

use super::{Typed, ghost, terminator};
use crate::language::Language;
use crate::papers::dion::lr;
use crate::syntax::checkpoints::{Checkpoint, Checkpoints, Ending};
use crate::syntax::lexer::{Indent, Token};
use crate::syntax::parser::State;
use crate::syntax::vocabulary::{Class, Terminal};
use crate::text::gap::GapBuffer;
use crate::text::lines;

/// How far above the cursor a block may start, and how far below it the text is parsed to see that none closes there.
const REACH: usize = 24_000;

/// Lines of closers, and how to go on parsing after them.
pub struct Closers {
    lines: String,
    after: Checkpoint,
}

impl Closers {
    /// The lines of closers, unless the text below closes the same blocks, as badly indented text may.
    pub fn unless_closed_below(self, language: &Language, text: &mut Checkpoints) -> String {
        let horizon = self.after.offset + REACH;
        match text.parse_from(language.syntax(), self.after, horizon) {
            Ending::Refused { token, .. } if language.vocabulary[token.kind].nesting() < 0 => String::new(),
            _ => self.lines,
        }
    }
}

/// An offset before the start of every block that ends between the cursor's line and the next, going by indentation.
pub fn earliest_opener(text: &mut GapBuffer, cursor: usize) -> usize {
    let ahead = text.copy_from(cursor, super::BYTES_AHEAD);
    let margin = ahead.lines().skip(1).find(|line| !line.trim().is_empty()).map_or(0, |line| width(line.as_bytes()));
    let (above, mut at) = (&text.head(cursor)[cursor.saturating_sub(REACH)..], cursor);
    for line in above.split_inclusive(|&byte| byte == b'\n').rev() {
        at -= line.len();
        if width(line) <= margin
            && line.trim_ascii_start().first().is_some_and(u8::is_ascii_alphabetic)
            && at + line.len() < cursor
        {
            break;
        }
    }
    at.saturating_sub(1)
}

fn width(line: &[u8]) -> u16 {
    Indent::of(&line[..line.len() - line.trim_ascii_start().len()]).width()
}

pub fn below(typed: &mut Typed) -> Option<Closers> {
    let (language, taken) = (typed.language, typed.states.len() - 1);
    // Closers would go into a comment or a long string.
    let is_in_text = typed.refused().is_some_and(|at| typed.tokens[at].kind == Terminal::OPEN_QUOTE)
        && typed.open_string().and_then(|at| ghost::short_quote(typed, at)).is_none();
    let rest = lines::first(&typed.ahead);
    let is_just_opened = taken > 0 && typed.info_at(taken - 1).is_block() && typed.info_at(taken - 1).nesting() > 0;
    let is_in_the_way = |token: Token| is_just_opened || language.vocabulary[token.kind].is_block();
    if is_in_text || language.lexer.tokens_of(rest).any(is_in_the_way) {
        return None;
    }
    let offset = typed.text.len() + rest.len();
    let (margin, next) = next_line(typed, rest.len());
    let open = typed.open_brackets();
    let on_line = open.iter().take_while(|&&at| ghost::closes_on_last_line(typed, at)).count();
    let (mut lines, mut after) = (String::new(), None);
    let mut end = taken;
    for (rank, &opener) in open.iter().enumerate() {
        let (info, inner_start) = (typed.info_at(opener), std::mem::replace(&mut end, opener));
        let is_spread = info.is_block() || typed.tokens.get(opener + 1).is_some_and(Token::is_break);
        if typed.lexer_states[opener + 1].is_nested() && rank >= on_line {
            return None;
        } else if rank < on_line || !is_spread && lines.is_empty() {
            continue;
        }
        let closer = language.vocabulary.partners(typed.tokens[opener].kind).next()?;
        if is_spread {
            let blanks = typed.statement_blanks(opener)?;
            if margin > width(blanks.as_bytes()) || margin == width(blanks.as_bytes()) && next == closer {
                break;
            }
            lines += &format!("\n{blanks}");
        }
        // The last place at which the block could have ended.
        let inside = typed.states[opener + 1..=inner_start].iter().rev().copied();
        let mut ends = after.into_iter().chain(inside).filter(|state| state.depth == typed.states[opener + 1].depth);
        let (parser, indent) = (&mut typed.parser, Indent::default());
        let state = ends.find_map(|mut state| parser.advance(&mut state, closer, indent).then_some(state))?;
        lines += &terminator::spelt_as(typed, closer, opener);
        let outer = open.get(rank + 1).and_then(|&at| language.vocabulary.partners(typed.tokens[at].kind).next());
        let (sign, state) = sign_after(typed, state, outer.unwrap_or(next), closer);
        lines += sign;
        after = Some(state);
    }
    let lexer = typed.lexer_states[*open.last()?].within_line();
    Some(Closers { lines, after: Checkpoint { offset, lexer, parser: typed.parser.freeze(&after?) } })
}

/// The indentation and the first token of the next line with code. `rest` bytes of the cursor's line come first.
fn next_line(typed: &Typed, rest: usize) -> (u16, Terminal) {
    let mut scanner =
        typed.language.lexer.scan(&typed.ahead.as_bytes()[rest..], 0, typed.lexer_states[0].within_line());
    (scanner.next_token().indent.width(), scanner.next_token().kind)
}

/// What must stand between a closer and `next`, if that is one sign: the `;` after a `struct`, or a program's last `.`.
fn sign_after<'a>(typed: &mut Typed<'a>, state: State, next: Terminal, closer: Terminal) -> (&'a str, State) {
    let vocabulary = &typed.language.vocabulary;
    let needed = match typed.take(state, next) {
        _ if typed.language.layout.semicolons => {
            let ends_statement = vocabulary[closer].class == Class::Closer && vocabulary[next].class != Class::Closer;
            vocabulary.find(";", true).filter(|_| ends_statement && terminator::has_semicolons(typed, true))
        }
        Some(_) => None,
        None => lr::correct(&typed.language.insertion_tables, &mut typed.parser, state, [next])
            .and_then(|it| it.inserted.first().copied().filter(|_| it.inserted.len() == 1)),
    };
    let sign = needed.filter(|&sign| matches!(vocabulary[sign].class, Class::Separator | Class::Operator));
    sign.and_then(|sign| Some((vocabulary[sign].name.as_str(), typed.take(state, sign)?))).unwrap_or(("", state))
}
