//! Scans a text: a fast path for simple tokens, and a general one for comments, directives and the rest.

use std::ops::Range;

use memchr::memmem;

use super::preprocessor::{self, Directive};
use super::{Effect, Indent, LexState, Lexer, ModeChange, Place, Token};
use crate::syntax::vocabulary::Terminal;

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
    pub fn scan<'a>(&'a self, text: &'a [u8], base: usize, mut state: LexState) -> Scanner<'a> {
        if state.place == Place::TextStart {
            state.change(ModeChange::Switch(self.first_mode));
        }
        Scanner { lexer: self, text, base, at: 0, read: 0, state, comments: None }
    }
}

impl Scanner<'_> {
    /// Where the last token ended.
    #[inline]
    pub fn offset(&self) -> usize {
        self.base + self.at
    }

    /// No byte from here on has had any effect on the tokens so far.
    pub fn reach(&self) -> usize {
        self.base + self.read.max(self.at + 4)
    }

    /// Whether the last token is a quote or comment whose end was searched for, in vain, through much of the text.
    pub fn has_run_away(&self, last: &Token) -> bool {
        last.kind == Terminal::OPEN_QUOTE && self.reach() > last.end + (1 << 14)
    }

    /// Gives `END` for ever once the text is over.
    #[inline(always)]
    pub fn next_token(&mut self) -> Token {
        match self.plain_token() {
            Some(token) => token,
            None => self.any_token(),
        }
    }

    /// What [`Scanner::any_token`] would give, for a simple token after spaces, or a line break with nothing in it.
    #[inline(always)]
    fn plain_token(&mut self) -> Option<Token> {
        let (text, mut at) = (self.text, self.at);
        let mode = &self.lexer.modes[(self.state.modes & 15) as usize];
        if !mode.skips || self.state.place == Place::TextStart {
            return None;
        }
        // The first space is skipped without a branch, which would often be mispredicted.
        at += usize::from(*text.get(at)? == b' ');
        while *text.get(at)? == b' ' {
            at += 1;
        }
        if matches!(text[at], b'\n' | b'\r') {
            while matches!(text.get(at)?, b'\n' | b'\r') {
                at += 1;
            }
            let line_start = at;
            at += spaces(&text[at..]);
            if !mode.starts_token[usize::from(*text.get(at)?)] {
                return None;
            }
            let columns = u16::try_from(at - line_start).ok()?;
            return Some(self.line_break(at, Indent { columns, characters: columns }));
        }
        if text[at] == b'#' || text[at] == b'\t' {
            return None;
        }
        let (terminal, change, length) = mode.automaton(self.state).without_backtracking(&text[at..])?;
        Some(self.token(terminal, at..at + length, change))
    }

    #[cold]
    fn any_token(&mut self) -> Token {
        let (text, from) = (self.text, self.at);
        let mode = &self.lexer.modes[(self.state.modes & 15) as usize];
        let automaton = mode.automaton(self.state);
        let mut at = from;
        let mut line_start = (self.state.place == Place::TextStart).then_some(from);
        let mut breaks = line_start.is_some();
        let mut indent = Indent::default();
        let (kind, end, change) = loop {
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
                    Directive::Skip(length) => {
                        self.comments.iter_mut().for_each(|all| all.push(self.base + at..self.base + at + length));
                        at += length;
                    }
                    Directive::Values(length) => match automaton.longest(rest).found {
                        Some((number, matched)) if matched == length => {
                            self.read = self.read.max(at + length + 2);
                            break (self.lexer.lexemes[usize::from(number)].terminal, at + length, ModeChange::Stay);
                        }
                        _ => at += length,
                    },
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
                Effect::HereDocument => (super::here_document::end(text, at..end), false),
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
            return self.line_break(at, indent);
        }
        self.token(kind, at..end, change)
    }

    #[inline(always)]
    fn line_break(&mut self, end: usize, indent: Indent) -> Token {
        let start = self.offset();
        (self.at, self.state.place) = (end, Place::LineStart);
        Token { kind: Terminal::BREAK, indent, start, end: self.offset() }
    }

    /// Moves past a token.
    #[inline(always)]
    fn token(&mut self, mut kind: Terminal, range: Range<usize>, change: ModeChange) -> Token {
        self.at = range.end;
        if kind != Terminal::END {
            self.state.place = Place::WithinLine;
        }
        if self.lexer.looks_back {
            kind = self.in_context(kind, range.clone());
        }
        if !matches!(change, ModeChange::Stay) {
            self.state.change(change);
        }
        Token { kind, indent: Indent::default(), start: self.base + range.start, end: self.offset() }
    }

    /// The kind of a token, given those before it; and what it means for those after.
    fn in_context(&mut self, mut kind: Terminal, range: Range<usize>) -> Terminal {
        if !self.lexer.rereadings.is_empty() {
            kind = self.lexer.reread(kind, self.state.previous);
            self.state.previous = kind;
        }
        if let Some(recall) = &self.lexer.recall {
            if kind == recall.from {
                let bits = filter_bits(&self.text[range]);
                self.state.recalled |= if self.state.introduces { bits } else { 0 };
                kind = if self.state.recalled & bits == bits { recall.to } else { kind };
            }
            self.state.introduces = recall.after.contains(&kind);
        } else if let Some(tags) = &self.lexer.tags {
            kind = tags.follow(kind, &self.text[range], &mut self.state.recalled);
        }
        self.state.restricted = self.lexer.restricts[kind.index()];
        kind
    }
}

/// How many spaces the text starts with, found sixteen at a time.
#[inline(always)]
fn spaces(text: &[u8]) -> usize {
    let (blocks, rest) = text.as_chunks::<16>();
    for (number, block) in blocks.iter().enumerate() {
        let others = u128::from_le_bytes(*block) ^ u128::from_le_bytes([b' '; 16]);
        if others != 0 {
            return number * 16 + others.trailing_zeros() as usize / 8;
        }
    }
    blocks.len() * 16 + rest.iter().take_while(|&&byte| byte == b' ').count()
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::language;

    #[test]
    fn the_quick_way_gives_what_the_full_one_does() {
        let language = language(
            r#"comment "//"; comment "/*" "*/"; preprocessor "define"; skip /asm\(\)/;
               token NAME /\a\w*/; token NUMBER /[0-9]+(\.[0-9]+)?/; text = (NAME | NUMBER | "." | "/" | "if")*;"#,
        );
        let pieces = [
            " ",
            "  ",
            "                 ",
            "\t",
            "\n",
            "\r\n",
            "if",
            "a",
            "asm()",
            "é",
            "1",
            ".",
            "/",
            "*",
            "#",
            "#define x",
            "?",
            "\u{a0}",
        ];
        let mut random = fastrand::Rng::with_seed(3);
        let mut quick_tokens = 0;
        for _ in 0..2000 {
            let text: String = (0..12).map(|_| random.choice(pieces).unwrap()).collect();
            let [mut quick, mut full] = [(); 2].map(|()| language.lexer.scan(text.as_bytes(), 0, LexState::START));
            loop {
                let token = quick.plain_token().inspect(|_| quick_tokens += 1).unwrap_or_else(|| quick.any_token());
                assert_eq!((token, quick.state), (full.any_token(), full.state), "{text:?}");
                if token.kind == Terminal::END {
                    break;
                }
            }
        }
        assert!(quick_tokens > 4000, "{quick_tokens}");
    }
}
