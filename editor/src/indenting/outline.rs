//! The lines above the cursor as statements and open brackets.
//!
//! A key must not wait for the worker, so this is a rough reading that needs only the language's `About`, and no parser.

use darn_engine::{About, Indenting};

use crate::document::is_word_character;

/// How many open brackets a closer may pass over to find its own.
const MOST_UNCLOSED: usize = 3;

/// The lines that have been read so far. [`Outline::push`] adds the next.
pub struct Outline<'t> {
    pub about: &'t About,
    /// The lines that have code on them.
    pub lines: Vec<Line<'t>>,
    /// Outermost first.
    pub open: Vec<Open>,
    /// What ends the comment or long string that the last line ends in.
    pub awaited: Option<&'t str>,
}

pub struct Line<'t> {
    pub blanks: String,
    pub first: &'t str,
    pub second: &'t str,
    pub last: &'t str,
    /// The token before the last, or before the bracket that the last closes.
    pub owner: &'t str,
    /// The line on which its statement starts: that of the last bracket that it closes, or else itself.
    pub head: usize,
    /// Whether it has a `:` outside all brackets.
    pub has_colon: bool,
}

#[derive(Clone, Copy)]
pub struct Open {
    pub line: usize,
    /// The line on which its statement starts.
    pub head: usize,
    pub is_block: bool,
    /// A bit for each family of brackets that it belongs to.
    families: u64,
    /// The token before it, by its place in the definition's headings.
    heading: Option<usize>,
}

impl<'t> Outline<'t> {
    pub fn of(about: &'t About, text: &'t str) -> Outline<'t> {
        let mut outline = Outline { about, lines: Vec::new(), open: Vec::new(), awaited: None };
        text.split(['\n', '\r']).for_each(|line| _ = outline.push_line(line));
        outline
    }

    pub fn push_line(&mut self, line: &'t str) -> bool {
        let (blanks, code) = split_blanks(line);
        self.push(blanks, code)
    }

    /// Adds a line, and tells whether it has any code.
    pub fn push(&mut self, blanks: &str, mut code: &'t str) -> bool {
        let (number, starts_in_text) = (self.lines.len(), self.awaited.is_some());
        let Some(first) = self.next_token(&mut code) else { return false };
        // A bracket left open by mistake must not hold all the lines below it.
        let is_left = |open: &mut Open| !open.is_block && width(blanks) <= width(&self.lines[open.head].blanks);
        if self.closes(first) == 0 && !starts_in_text {
            while self.open.pop_if(is_left).is_some() {}
        }
        let blanks = blanks.to_owned();
        self.lines.push(Line { blanks, first, second: "", last: "", owner: "", head: number, has_colon: false });
        self.take(first);
        if let Some(second) = self.next_token(&mut code) {
            self.lines[number].second = second;
            self.take(second);
        }
        while let Some(token) = self.next_token(&mut code) {
            self.take(token);
        }
        true
    }

    fn take(&mut self, token: &'t str) {
        let number = self.lines.len() - 1;
        let (before, mut head) = (self.lines[number].last, self.lines[number].head);
        let mut owner = before;
        let opener = self.opener_of(token);
        if let Some(at) = opener {
            head = head.min(self.open[at].head);
            owner = self.open[at].heading.map_or("", |heading| &self.about.indenting.headings[heading]);
        }
        let closed = opener.map(|at| self.open.drain(at..).next().map_or(0, |open| open.families));
        let families = closed.map_or(self.families(token, |family| &family[..1]), |closed| {
            closed & self.families(token, |family| &family[1..family.len() - 1])
        });
        let is_modifier = !matches!(before, "" | "=") && self.is_among(token, &self.about.indenting.leading);
        if families != 0 && !is_modifier {
            let is_block = self.about.indenting.brackets[families.trailing_zeros() as usize].is_block;
            let heading = self.about.indenting.headings.iter().position(|word| self.is(before, word));
            self.open.push(Open { line: number, head, is_block, families, heading });
        }
        let line = &mut self.lines[number];
        (line.owner, line.last, line.head) = (owner, token, head);
        line.has_colon |= token == ":" && self.open.is_empty();
    }

    /// Which of the open brackets `token` would close.
    pub fn opener_of(&self, token: &str) -> Option<usize> {
        let closes = self.closes(token);
        (0..self.open.len()).rev().take(MOST_UNCLOSED + 1).find(|&at| self.open[at].families & closes != 0)
    }

    fn closes(&self, token: &str) -> u64 {
        self.families(token, |family| &family[1..])
    }

    pub fn is_closer(&self, token: &str) -> bool {
        self.closes(token) != 0
    }

    pub fn is_block_opener(&self, token: &str) -> bool {
        self.about.indenting.brackets.iter().any(|family| family.is_block && self.is(token, &family.words[0]))
    }

    /// The families that have `token` in some part of them.
    fn families(&self, token: &str, part: fn(&[String]) -> &[String]) -> u64 {
        let families = self.about.indenting.brackets.iter().zip(0..u64::BITS);
        families.filter(|(family, _)| self.is_among(token, part(&family.words))).map(|(_, bit)| 1 << bit).sum()
    }

    pub fn is_among(&self, token: &str, words: &[String]) -> bool {
        words.iter().any(|word| self.is(token, word))
    }

    fn is(&self, token: &str, word: &str) -> bool {
        token == word
            || self.about.indenting.ignores_case && token.eq_ignore_ascii_case(word)
            || word == Indenting::TAGS[1] && token.starts_with("</")
    }

    /// A word, an operator or a bracket. A whole string is given as its quote.
    fn next_token(&mut self, code: &mut &'t str) -> Option<&'t str> {
        let about = self.about;
        loop {
            if let Some(end) = self.awaited {
                *code = &code[code.find(end)? + end.len()..];
                self.awaited = None;
            }
            *code = code.trim_start();
            let first = code.chars().next()?;
            if is_word_character(first) {
                return Some(cut(code, code.find(|c| !is_word_character(c)).unwrap_or(code.len())));
            }
            if let Some((start, end)) = about.block_comment.as_ref().filter(|(start, _)| code.starts_with(start)) {
                cut(code, start.len());
                self.awaited = Some(end);
                continue;
            } else if about.line_comment.as_ref().is_some_and(|start| code.starts_with(start)) {
                return None;
            }
            if let Some((length, tag)) = self.tag(code) {
                cut(code, length);
                return Some(tag);
            }
            let quotes = about.indenting.quotes.iter().filter(|quote| code.starts_with(*quote));
            let Some(quote) = quotes.max_by_key(|quote| quote.len()) else {
                // A sign of several characters matters only if a block follows it, or it is a bracket.
                let brackets = about.indenting.brackets.iter().flat_map(|family| &family.words);
                let signs =
                    about.indent_after.iter().chain(brackets).filter(|sign| code.starts_with(*sign)).map(String::len);
                return Some(cut(code, signs.fold(first.len_utf8(), usize::max)));
            };
            let token = cut(code, quote.len());
            match string_length(code, quote) {
                Some(length) => _ = cut(code, length),
                None if quote.len() > 1 || quote == "`" => (self.awaited, *code) = (Some(quote.as_str()), ""),
                // A lone apostrophe may be a sign of its own.
                None if quote == "'" => {}
                None => *code = "",
            }
            return Some(token);
        }
    }
}

fn cut<'t>(code: &mut &'t str, length: usize) -> &'t str {
    let (front, rest) = code.split_at(length);
    *code = rest;
    front
}

/// The length of the rest of a string, with its closing quote.
fn string_length(rest: &str, quote: &str) -> Option<usize> {
    let is_escaped = |at: usize| rest[..at].bytes().rev().take_while(|&byte| byte == b'\\').count() % 2 == 1;
    rest.match_indices(quote).find(|&(at, _)| !is_escaped(at)).map(|(at, _)| at + quote.len())
}

/// A line's indentation, and the rest.
pub fn split_blanks(line: &str) -> (&str, &str) {
    line.split_at(darn_engine::lines::indentation(line).len())
}

/// The width of an indentation, with a tab as four spaces. It serves only to compare two of them.
pub fn width(blanks: &str) -> usize {
    blanks.len() + 3 * blanks.matches('\t').count()
}
