//! Tells a slip from text that is only unfinished, by reading up to the cursor and no further.
//!
//! The text so far has a slip only if no valid program starts that way. An error after the cursor may be due to what
//! has yet to be typed, so it is not reported as a slip.
//!
//! ```text
//! int a = 1          <- `return` cannot follow: a slip, to be mended
//! return max(a, b▏   <- some program starts so: only unfinished, and `);` would finish it
//! ```
//!
//! There is one exception: a whole statement whose line was left without its `;` counts as a slip at once. A valid
//! program can go on that way, but few do.

mod closers;
mod ghost;
mod judged;
mod terminator;

use crate::language::Language;
use crate::syntax::checkpoints::Checkpoints;
use crate::syntax::lexer::{Effect, LexState, Lexeme, Token};
use crate::syntax::parser::{Parser, State};
use crate::syntax::vocabulary::{Class, Terminal, TerminalInfo};
use crate::text::lines;
use crate::text::problem::Unfinished;

/// How many bytes before the cursor are searched for open brackets and for habits, and how many after it.
const BYTES_BEHIND: usize = 1_200;
const BYTES_AHEAD: usize = 600;
/// An error more than this many bytes above the cursor is fixed without regard to what is being typed.
const FAR_ABOVE: usize = 3_000;
/// How many tokens may yet fuse into one, as `1`, `e` and `-` do in `1e-3`.
const MOST_FUSING: usize = 3;

/// What the text before the cursor is.
pub enum Verdict {
    /// The parser's error is a slip. A fix succeeds if the parser gets to `horizon`.
    Slip { horizon: usize },
    /// The line above was left without the `;` that belongs at this offset.
    Unterminated { end: usize },
    Unfinished {
        ghost: Unfinished,
        /// Whether the cursor is in a string or a comment that has yet to be closed.
        is_in_text: bool,
    },
}

/// `refused` is where the last parse of the whole text ended, unless it was accepted.
pub fn judge(language: &Language, text: &mut Checkpoints, cursor: usize, refused: Option<Token>) -> Verdict {
    if refused.is_some_and(|token| token.end + FAR_ABOVE < cursor && token.kind != Terminal::OPEN_QUOTE) {
        return Verdict::Slip { horizon: cursor };
    }
    let error = refused.map_or(usize::MAX, |token| token.start);
    let mut from = error.min(cursor).saturating_sub(BYTES_BEHIND);
    if refused.is_some() {
        from = from.min(closers::earliest_opener(&mut text.source, cursor));
    }
    let mut typed = Typed::read(language, text, from, cursor);
    if let Some(end) = typed.end_of_line_left(error) {
        if terminator::is_overdue(&mut Typed::read(language, text, from, end)) {
            return Verdict::Unterminated { end };
        }
        typed = Typed::read(language, text, from, cursor);
    }
    if error < cursor && typed.refused().is_some_and(|at| !typed.may_grow(at) && !typed.is_half_a_word(at)) {
        return Verdict::Slip { horizon: typed.horizon() };
    }
    let ghost = ghost::of(&mut typed, refused.is_some());
    if error < cursor && typed.open_string().is_some_and(|string| ghost::is_typed_into(&typed, string, &ghost.line)) {
        return Verdict::Slip { horizon: cursor };
    }
    let is_in_text = typed.tokens.iter().skip(typed.states.len() - 1).any(|it| it.kind == Terminal::OPEN_QUOTE)
        || typed.lexer_states.last().is_some_and(|state| state.is_nested());
    let closers = refused.and_then(|_| closers::below(&mut typed));
    let below = closers.map(|closers| closers.unless_closed_below(language, text)).unwrap_or_default();
    Verdict::Unfinished { ghost: Unfinished { below, ..ghost }, is_in_text }
}

/// The last stretch of the text before the cursor, lexed and parsed as if nothing came after it.
struct Typed<'a> {
    language: &'a Language,
    parser: Parser<'a>,
    /// From the start of the text to the cursor.
    text: &'a [u8],
    /// Some of what follows the cursor.
    ahead: String,
    /// They end with a `BREAK` only if the cursor is on a later line than the last of the others.
    tokens: Vec<Token>,
    /// The lexer's state before each token, and after the last.
    lexer_states: Vec<LexState>,
    /// The parser's state before each token, as far as it gets.
    states: Vec<State>,
}

impl<'a> Typed<'a> {
    fn read(language: &'a Language, text: &'a mut Checkpoints, from: usize, cursor: usize) -> Typed<'a> {
        let checkpoint = text.before(from);
        let ahead = text.source.copy_from(cursor, BYTES_AHEAD);
        let text = text.source.head(cursor);
        let mut parser = Parser::new(language.syntax());
        let mut state = Some(parser.thaw(&checkpoint.parser));
        let mut scanner = language.lexer.scan(&text[checkpoint.offset..], checkpoint.offset, checkpoint.lexer);
        let (mut tokens, mut lexer_states, mut states) = (Vec::new(), Vec::new(), Vec::new());
        loop {
            let lexer_state = scanner.state;
            let token = scanner.next_token();
            let is_last_gap = token.is_break() && token.end == cursor && !has_line_end(&text[token.range()]);
            let is_last = token.kind == Terminal::END || is_last_gap || scanner.has_run_away(&token);
            let next = state.filter(|_| !is_last).and_then(|state| parser.feed(state, &token));
            // A long string or comment that the cursor is in is open here, and so is refused above `from`.
            if token.end >= from || next.is_none() {
                lexer_states.push(lexer_state);
                states.extend(state);
                tokens.extend(Some(token).filter(|_| token.kind != Terminal::END && !is_last_gap));
            }
            if is_last {
                break;
            }
            state = next;
        }
        Typed { language, parser, text, ahead, tokens, lexer_states, states }
    }

    fn info_at(&self, at: usize) -> &'a TerminalInfo {
        &self.language.vocabulary[self.tokens[at].kind]
    }

    /// The text from the start of a token to the cursor.
    fn since(&self, at: usize) -> &'a [u8] {
        &self.text[self.tokens[at].start..]
    }

    fn is_on_last_line(&self, at: usize) -> bool {
        !has_line_end(self.since(at))
    }

    /// The first token that the parser does not take.
    fn refused(&self) -> Option<usize> {
        self.states.len().checked_sub(1).filter(|&at| at < self.tokens.len())
    }

    /// Where the line above the cursor's ends, if the parser gets that far and no further, and nothing but half a word
    /// has been typed since.
    fn end_of_line_left(&self, error: usize) -> Option<usize> {
        let line_break = match self.refused() {
            Some(at) => at.checked_sub(1).filter(|_| error < self.text.len() && self.is_half_a_word(at))?,
            None => {
                let gap = self.ahead.get(..error.checked_sub(self.text.len())?)?;
                let is_line_blank = lines::first(&self.ahead).trim().is_empty();
                self.tokens.len().checked_sub(1).filter(|_| is_line_blank && gap.trim().is_empty())?
            }
        };
        (line_break > 0 && self.tokens[line_break].is_break()).then(|| self.tokens[line_break].start)
    }

    /// The quote on the cursor's line that is still open there, if the parser gets that far.
    fn open_string(&self) -> Option<usize> {
        self.refused().filter(|&at| self.tokens[at].kind == Terminal::OPEN_QUOTE && self.is_on_last_line(at))
    }

    /// The brackets, and the strings with fields, that are open where the parser has got to. Innermost first.
    fn open_brackets(&self) -> Vec<usize> {
        let mut open = Vec::new();
        for at in 0..self.states.len() - 1 {
            let info = self.info_at(at);
            let in_modes = i32::from(self.lexer_states[at + 1].depth()) - i32::from(self.lexer_states[at].depth());
            match if info.is_bracket() { info.nesting() } else { in_modes } {
                1.. => open.push(at),
                ..0 => _ = open.pop(),
                0 => {}
            }
        }
        open.reverse();
        open
    }

    /// The indentation of the line on which the statement of a token starts: after `) {`, that of the `(`.
    fn statement_blanks(&self, at: usize) -> Option<&'a str> {
        let mut closed = 0;
        let start = self.tokens[..at].iter().rev().find(|token| {
            let info = &self.language.vocabulary[token.kind];
            closed = if info.is_block() { closed } else { (closed - info.nesting()).max(0) };
            token.is_break() && closed == 0
        })?;
        let line = self.text[start.range()].rsplit(|byte| b"\r\n".contains(byte)).next()?;
        std::str::from_utf8(&line[..line.len() - line.trim_ascii_start().len()]).ok()
    }

    fn take(&mut self, mut state: State, terminal: Terminal) -> Option<State> {
        self.parser.advance(&mut state, terminal, Default::default()).then_some(state)
    }

    /// Whether more characters can make the refused token one that the parser takes, or a comment.
    fn may_grow(&mut self, refused: usize) -> bool {
        let lexer = &self.language.lexer;
        match self.tokens[refused].kind {
            // A second quote need not close the string: in PHP's `"{$marks["` it opens another.
            Terminal::OPEN_QUOTE if self.has_both_quotes(refused) => {
                return lexer.may_end_later(self.since(refused), self.lexer_states[refused]);
            }
            Terminal::OPEN_QUOTE | Terminal::BAD_DIRECTIVE if self.is_on_last_line(refused) => return true,
            Terminal::OPEN_QUOTE => return lexer.may_end_later(self.since(refused), self.lexer_states[refused]),
            _ => {}
        }
        (refused.saturating_sub(MOST_FUSING - 1)..=refused).any(|at| {
            let fits = |lexeme: &Lexeme| match lexeme.effect {
                Effect::Token | Effect::Fenced { skip: false, .. } => {
                    let mut state = self.states[at];
                    self.parser.advance(&mut state, lexeme.terminal, Default::default())
                }
                _ => true,
            };
            lexer.longer_lexemes(&self.text[self.tokens[at].start..], self.lexer_states[at]).into_iter().any(fits)
        })
    }

    /// Whether the user has closed this string, although the lexer rejects it: `'text'` in Java.
    fn has_both_quotes(&self, at: usize) -> bool {
        let Some(&[quote]) = ghost::short_quote(self, at).map(str::as_bytes) else { return false };
        let mut inside = self.since(at).iter().skip_while(|&&byte| byte != quote).skip(1);
        while let Some(&byte) = inside.next() {
            if byte == quote {
                return self.is_on_last_line(at);
            } else if byte == b'\\' {
                inside.next();
            }
        }
        false
    }

    /// Whether the cursor is still at the end of this word. What to do about it is only clear once it is whole, unless
    /// it is a keyword that starts a line.
    fn is_half_a_word(&self, at: usize) -> bool {
        let (token, class) = (self.tokens[at], self.info_at(at).class);
        let starts_line = at > 0 && self.tokens[at - 1].is_break();
        token.end == self.text.len() && (class == Class::Name || class == Class::Keyword && !starts_line)
    }

    /// The end of the text that further typing cannot change. The refused token always lies before it.
    fn horizon(&self) -> usize {
        let later = self.states.len()..self.tokens.len();
        let is_growing = |&at: &usize| match self.tokens[at].kind {
            Terminal::BREAK => false,
            Terminal::OPEN_QUOTE | Terminal::BAD_DIRECTIVE => self.is_on_last_line(at),
            _ => {
                self.tokens[at].end == self.text.len()
                    && !self.language.lexer.longer_lexemes(self.since(at), self.lexer_states[at]).is_empty()
            }
        };
        let settled = self.tokens.last().map_or(0, |last| last.end);
        later.into_iter().find(is_growing).map_or(settled, |at| self.tokens[at].start)
    }
}

fn has_line_end(text: &[u8]) -> bool {
    memchr::memchr2(b'\n', b'\r', text).is_some()
}
