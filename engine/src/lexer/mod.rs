//! Cuts a text into tokens. It reads forwards only, so it can resume anywhere from a small [`LexState`].

mod automaton;
mod build;
pub mod preprocessor;

use std::ops::Range;

use automaton::Automaton;
use memchr::memmem;
use preprocessor::Directive;
use serde::{Deserialize, Serialize};

use crate::vocabulary::Terminal;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Lexer {
    modes: Vec<Mode>,
    lexemes: Vec<Lexeme>,
    /// By terminal: whether the tokens marked `not-after` cannot follow it.
    restricts: Vec<bool>,
    /// The names of preprocessor lines; none if there is no preprocessor.
    pub directives: Vec<String>,
    /// Macros that are never defined, so that a branch which needs one is not read.
    pub undefined: Vec<String>,
    rereadings: Vec<Rereading>,
    recall: Option<Recall>,
    pub quotes: Vec<String>,
    pub comments: Vec<(String, String)>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Mode {
    all: Automaton,
    /// Without the tokens marked `not-after`.
    restricted: Option<Automaton>,
    skips: bool,
}

/// A token that is of another kind after certain tokens, or after all but those. The first of a text never is.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Rereading {
    pub from: Terminal,
    pub to: Terminal,
    pub after: Vec<Terminal>,
    pub unless: bool,
}

/// A name that is of another kind once it has stood after certain tokens, as a class's name has after `class`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Recall {
    pub from: Terminal,
    pub to: Terminal,
    pub after: Vec<Terminal>,
}

/// What happens when a pattern matches.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Lexeme {
    pub terminal: Terminal,
    pub effect: Effect,
    pub change: ModeChange,
    /// Whether characters beyond ASCII must be those of a name.
    pub letters: bool,
    /// How many bytes at the end of a match only show what follows, and are left for the next token.
    pub leaves: usize,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Effect {
    Token,
    Skip,
    /// Skips a line end, so that another line must follow.
    Join,
    /// Skips to `close`, counting each `reopen` on the way.
    Comment {
        close: String,
        reopen: Option<String>,
    },
    /// Runs to `close`, in which `*` stands for what the opener has between `after` and `before`.
    Fenced {
        after: String,
        before: String,
        close: String,
        skip: bool,
    },
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum ModeChange {
    Stay,
    Push(u8),
    Switch(u8),
    Pop,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: Terminal,
    /// For a `BREAK`, the indentation of the line that it starts.
    pub indent: Indent,
    pub start: usize,
    pub end: usize,
}

impl Token {
    pub fn range(&self) -> Range<usize> {
        self.start..self.end
    }

    pub fn is_break(&self) -> bool {
        self.kind == Terminal::BREAK
    }
}

/// A line's indentation measured in two ways. Where they disagree about two lines, tabs and spaces are mixed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Indent {
    /// With a tab stop every eight.
    pub columns: u16,
    pub characters: u16,
}

impl Indent {
    pub fn of(blanks: &[u8]) -> Indent {
        let mut indent = Indent::default();
        for &byte in blanks {
            let columns = if byte == b'\t' { indent.columns | 7 } else { indent.columns };
            indent = Indent { columns: columns.saturating_add(1), characters: indent.characters.saturating_add(1) };
        }
        indent
    }

    /// As an editor with a tab stop every four shows it, which is how mixed indentation usually came about.
    pub fn width(self) -> u16 {
        self.characters + (u32::from(self.columns - self.characters) * 3 / 7) as u16
    }
}

/// All that the lexer remembers between two tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LexState {
    /// A stack of modes, four bits each, the current one lowest.
    modes: u64,
    depth: u8,
    place: Place,
    restricted: bool,
    /// The last token, if the language has rereadings; otherwise `END`.
    previous: Terminal,
    /// Whether the next name is one to recall, and a Bloom filter of those so far. It may take a name for one of them
    /// wrongly, which does no harm, because the parser reads the new kind as the old one too.
    introduces: bool,
    recalled: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Place {
    TextStart,
    LineStart,
    WithinLine,
}

impl LexState {
    pub const START: LexState = LexState {
        modes: 0,
        depth: 0,
        place: Place::TextStart,
        restricted: false,
        previous: Terminal::END,
        introduces: false,
        recalled: 0,
    };
    /// For lexing a scrap of a line.
    pub const WITHIN_LINE: LexState = LexState { place: Place::WithinLine, ..LexState::START };

    /// Whether it is inside a string with fields, or one of its fields.
    pub fn is_nested(self) -> bool {
        self.depth > 0
    }

    pub fn is_too_deep(self) -> bool {
        self.depth >= 16
    }

    fn change(&mut self, change: ModeChange) {
        match change {
            ModeChange::Stay => {}
            ModeChange::Push(mode) => {
                (self.modes, self.depth) = (self.modes << 4 | u64::from(mode), self.depth.saturating_add(1));
            }
            ModeChange::Switch(mode) => self.modes = self.modes & !15 | u64::from(mode),
            ModeChange::Pop => (self.modes, self.depth) = (self.modes >> 4, self.depth.saturating_sub(1)),
        }
    }
}

/// A lexer at work on the part of a text from `base` to the end.
pub struct Scanner<'a> {
    lexer: &'a Lexer,
    text: &'a [u8],
    base: usize,
    at: usize,
    read: usize,
    pub state: LexState,
    /// If set, the comments that are passed over are added to it.
    pub comments: Option<Vec<Range<usize>>>,
}

impl Lexer {
    pub fn scan<'a>(&'a self, text: &'a [u8], base: usize, state: LexState) -> Scanner<'a> {
        Scanner { lexer: self, text, base, at: 0, read: 0, state, comments: None }
    }

    fn reread(&self, kind: Terminal, previous: Terminal) -> Terminal {
        let applies = |it: &&Rereading| it.from == kind && it.after.contains(&previous) != it.unless;
        self.rereadings.iter().find(applies).filter(|_| previous != Terminal::END).map_or(kind, |it| it.to)
    }

    /// The shortest text that is a whole token of this kind.
    pub fn shortest_example(&self, terminal: Terminal) -> Option<String> {
        self.modes[0].all.shortest(|number| {
            let lexeme = &self.lexemes[usize::from(number)];
            lexeme.terminal == terminal && matches!((&lexeme.effect, lexeme.change), (Effect::Token, ModeChange::Stay))
        })
    }

    /// The tokens of a scrap of a line, without the closing `BREAK` and `END`.
    pub fn tokens_of<'a>(&'a self, scrap: &'a str) -> impl Iterator<Item = Token> + 'a {
        let mut scanner = self.scan(scrap.as_bytes(), 0, LexState::WITHIN_LINE);
        std::iter::repeat_with(move || scanner.next_token())
            .take_while(|token| token.kind != Terminal::END)
            .filter(|token| !token.is_break())
    }
}

impl Scanner<'_> {
    /// Where the last token ended.
    pub fn offset(&self) -> usize {
        self.base + self.at
    }

    /// No byte from here on has had any effect on the tokens so far.
    pub fn reach(&self) -> usize {
        self.base + self.read.max(self.at + 4)
    }

    /// Gives `END` for ever once the text is over.
    #[inline]
    pub fn next_token(&mut self) -> Token {
        let (text, from) = (self.text, self.at);
        let mode = &self.lexer.modes[(self.state.modes & 15) as usize];
        let automaton = mode.restricted.as_ref().filter(|_| self.state.restricted).unwrap_or(&mode.all);
        let mut at = from;
        let mut line_start = (self.state.place == Place::TextStart).then_some(from);
        let mut breaks = line_start.is_some();
        let mut indent = Indent::default();
        let (mut kind, end, change) = loop {
            while let Some(&byte) = text.get(at).filter(|_| mode.skips) {
                match byte {
                    b' ' | b'\t' => {}
                    b'\n' | b'\r' => (line_start, breaks) = (Some(at + 1), true),
                    _ => break,
                }
                at += 1;
            }
            if let Some(start) = line_start.take() {
                indent = Indent::of(&text[start..at]);
            }
            let rest = &text[at..];
            let Some(&first) = rest.first() else {
                breaks |= self.state.place != Place::LineStart;
                indent = Indent::default();
                break (Terminal::END, at, ModeChange::Stay);
            };
            if first == b'#' && !self.lexer.directives.is_empty() && (breaks || self.state.place == Place::LineStart) {
                match preprocessor::directive(rest, self.lexer) {
                    Directive::Skip(length) => at += length,
                    Directive::Bad(length) => {
                        self.read = self.read.max(at + preprocessor::line_length(rest) + 2);
                        break (Terminal::BAD_DIRECTIVE, at + length, ModeChange::Stay);
                    }
                }
                continue;
            }
            let matched = automaton.longest(rest);
            self.read = self.read.max(at + matched.read);
            let stray =
                (Terminal::STRAY, boundary(text, at + 1), if mode.skips { ModeChange::Stay } else { ModeChange::Pop });
            if matched.found.is_none() && !mode.skips && self.state.is_nested() && matches!(first, b'\n' | b'\r') {
                // A string with fields that its line ends in: the parser will miss its end.
                self.state.change(ModeChange::Pop);
                return self.next_token();
            }
            let Some((number, length)) = matched.found else { break stray };
            let mut lexeme = &self.lexer.lexemes[usize::from(number)];
            let mut end = boundary(text, at + length.saturating_sub(lexeme.leaves).max(1));
            if lexeme.letters && !text[at..end].is_ascii() {
                // What is left of the name may be a keyword, and a first character that is no letter may be a blank.
                let letters = name_length(&text[at..end]);
                end = boundary(text, at + letters.max(1));
                let whole = automaton.longest(&text[at..end]).found.filter(|&(_, length)| at + length == end);
                lexeme = whole.map_or(lexeme, |(number, _)| &self.lexer.lexemes[usize::from(number)]);
                if letters == 0 && lexeme.letters {
                    break stray;
                }
            }
            let (closed, skip) = match &lexeme.effect {
                Effect::Token => break (lexeme.terminal, end, lexeme.change),
                Effect::Join if end == text.len() => break stray,
                Effect::Skip | Effect::Join => (Some(end), true),
                Effect::Comment { close, reopen } => (comment_end(text, end, close, reopen.as_deref()), true),
                Effect::Fenced { after, before, close, skip } => {
                    (fence_end(text, at..end, after, before, close), *skip)
                }
            };
            let Some(closed) = closed else {
                self.read = text.len() + 1;
                break (Terminal::OPEN_QUOTE, end, ModeChange::Stay);
            };
            if !skip {
                break (lexeme.terminal, closed, lexeme.change);
            }
            breaks |= memchr::memchr(b'\n', &text[end..closed]).is_some();
            if first == b'\x0c' && breaks {
                line_start = Some(closed);
            }
            if let Some(comments) = &mut self.comments {
                comments.push(self.base + at..self.base + closed);
            }
            at = closed;
        };
        if breaks {
            // The token just found is found again by the next call.
            self.read = self.read.max(end + 4);
            (self.at, self.state.place) = (at, Place::LineStart);
            return Token { kind: Terminal::BREAK, indent, start: self.base + from, end: self.base + at };
        }
        self.at = end;
        if kind != Terminal::END {
            self.state.place = Place::WithinLine;
        }
        if !self.lexer.rereadings.is_empty() {
            kind = self.lexer.reread(kind, self.state.previous);
            self.state.previous = kind;
        }
        if let Some(recall) = &self.lexer.recall {
            if kind == recall.from {
                let bits = filter_bits(&text[at..end]);
                self.state.recalled |= if self.state.introduces { bits } else { 0 };
                kind = if self.state.recalled & bits == bits { recall.to } else { kind };
            }
            self.state.introduces = recall.after.contains(&kind);
        }
        self.state.restricted = self.lexer.restricts[kind.index()];
        self.state.change(change);
        Token { kind, indent: Indent::default(), start: self.base + at, end: self.base + end }
    }
}

fn filter_bits(name: &[u8]) -> u64 {
    let hash = name
        .iter()
        .fold(0u64, |hash, &byte| (hash.rotate_left(5) ^ u64::from(byte)).wrapping_mul(0x9e37_79b9_7f4a_7c15));
    1 << (hash >> 58) | 1 << (hash >> 52 & 63)
}

/// The first character boundary at or after `at`.
#[inline]
fn boundary(text: &[u8], mut at: usize) -> usize {
    while text.get(at).is_some_and(|byte| byte & 0xc0 == 0x80) {
        at += 1;
    }
    at
}

fn name_length(token: &[u8]) -> usize {
    let is_foreign = |&(at, c): &(usize, char)| {
        !c.is_ascii() && !if at == 0 { unicode_ident::is_xid_start(c) } else { unicode_ident::is_xid_continue(c) }
    };
    let text = std::str::from_utf8(token).unwrap_or_default();
    text.char_indices().find(is_foreign).map_or(text.len(), |(at, _)| at)
}

fn comment_end(text: &[u8], mut at: usize, close: &str, reopen: Option<&str>) -> Option<usize> {
    let Some(reopen) = reopen else {
        // A closer that is a word does not count inside a longer word.
        let is_word = close.bytes().all(|byte| byte.is_ascii_alphabetic());
        let is_letter = |at: usize| text.get(at).is_some_and(|byte| byte.is_ascii_alphanumeric() || *byte == b'_');
        let mut ends = memmem::find_iter(&text[at..], close).map(|found| at + found + close.len());
        return ends.find(|&end| !is_word || !is_letter(end) && !is_letter(end - close.len() - 1));
    };
    let mut depth = 1usize;
    while depth > 0 {
        at += memchr::memchr2(close.as_bytes()[0], reopen.as_bytes()[0], &text[at..])?;
        if text[at..].starts_with(close.as_bytes()) {
            (depth, at) = (depth - 1, at + close.len());
        } else if text[at..].starts_with(reopen.as_bytes()) {
            (depth, at) = (depth + 1, at + reopen.len());
        } else {
            at += 1;
        }
    }
    Some(at)
}

fn fence_end(text: &[u8], opener: Range<usize>, after: &str, before: &str, close: &str) -> Option<usize> {
    let written = std::str::from_utf8(&text[opener.clone()]).ok()?;
    let fence = written.split_once(after).map_or(written, |(_, rest)| rest);
    comment_end(text, opener.end, &close.replace('*', fence.strip_suffix(before).unwrap_or(fence)), None)
}
