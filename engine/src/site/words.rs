//! The words that a fix loses and gains.
//!
//! The lines that it changes are lexed before and after, and their words compared, in any order. A word is kept only if
//! it keeps its role: code, text in quotes, or comment. Punctuation does not count.
//!
//! ```text
//! chmod(f, 0755)   ->  chmod(f, 0)      loses `0755` and gains `0`
//! [02134]          ->  [0, 2134]        loses one number and gains two
//! retrun x         ->  return x         keeps them: a keyword is respelt
//! print("hi)       ->  print("hi")      keeps them: beside an open quote, nobody knows what is code
//! ```

use std::ops::Range;

use crate::language::Language;
use crate::site::Site;
use crate::site::trial::Verified;
use crate::syntax::lexer::{LexState, Token};
use crate::syntax::vocabulary::{Class, Colour, Terminal};
use crate::text::{ChangeSet, Edit, is_word_character};

/// A misspelt keyword is recognised with up to one wrong letter in this many, rounded up.
const LETTERS_FOR_A_SLIP: usize = 3;
/// The word that stands for a string itself, so that one with no letters in it is counted too.
const STRING: &str = "\"";

pub struct Word {
    pub text: String,
    pub kind: Kind,
    role: Role,
    /// The role that it would have if an unclosed quote or comment on its line were closed.
    may_be: Option<Role>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Keyword,
    /// A keyword that is not reserved, such as Python's `match`.
    KeywordOrName,
    /// A keyword that is a value or a statement, such as `true` or `break`.
    KeywordAsValue,
    /// A name, a value, or a word of a string or comment.
    Own,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Code,
    Text,
    Comment,
}

/// The words before and after a fix that have no counterpart.
#[derive(Default)]
pub struct Change {
    pub lost: Vec<Word>,
    pub gained: Vec<Word>,
    /// The lines as they were.
    pub before: String,
}

impl Word {
    /// The name of its sort in clues.
    pub fn sort(&self) -> &'static str {
        match (self.role, self.kind) {
            (Role::Text, _) => "text",
            (Role::Comment, _) => "comment",
            (Role::Code, Kind::Own) if self.text == STRING => "string",
            (Role::Code, Kind::Own) if is_number(&self.text) => "number",
            (Role::Code, Kind::Own | Kind::KeywordOrName) => "name",
            (Role::Code, Kind::Keyword | Kind::KeywordAsValue) => "keyword",
        }
    }
}

impl Change {
    pub fn of(site: &Site, edits: &[Edit], verified: &Verified) -> Change {
        let (Some(first), Some(last)) = (edits.first(), edits.last()) else { return Change::default() };
        let start = site.line_start(site.token_at(first.start).min(verified.old.start)).saturating_sub(1);
        let stop = site.line_stop(site.token_at(last.end).max(verified.old.end).min(site.tokens.len() - 1));
        let (base, state) = (site.tokens[start].start.min(first.start), site.lexer_states[start]);
        let before = site.slice(base..site.tokens[stop].end.max(last.end));
        let edits: Vec<Edit> = edits.iter().map(|it| Edit::new(it.start - base..it.end - base, &it.text)).collect();
        let after = ChangeSet::new(edits).apply(before);

        let (lost, gained) = (words(site.language, before, state), words(site.language, &after, state));
        let mut change = Change { lost, gained, before: before.to_owned() };
        let is_same = |old: &Word, new: &Word| old.text == new.text && old.role == new.role;
        change.cancel(|old, new| old.may_be.is_none() && is_same(old, new));
        // Beside an open quote, not even the number of strings is known.
        if change.lost.iter().any(|word| word.may_be == Some(Role::Text)) {
            change.lost.retain(|word| word.text != STRING || word.may_be.is_none());
            change.gained.retain(|word| word.text != STRING);
        }
        change.cancel(is_same);
        change.cancel(|old, new| {
            old.text == new.text && old.may_be.is_some_and(|it| [it, Role::Code].contains(&new.role))
        });
        change.cancel_splits();
        change.cancel(is_respelt);
        change
    }

    /// Whether a word of the author's is gone, or is now in a comment.
    pub fn drops_words(&self) -> bool {
        let is_kept = |old: &Word| self.gained.iter().any(|new| new.text == old.text && new.role != Role::Comment);
        self.lost.iter().any(|old| old.kind == Kind::Own && !is_kept(old))
    }

    /// Whether there is now a name or a value that was not there.
    pub fn invents(&self) -> bool {
        let is_new = |new: &Word| self.lost.iter().all(|old| old.text != new.text) && new.text != STRING;
        self.gained.iter().any(|new| matches!(new.kind, Kind::Own | Kind::KeywordAsValue) && is_new(new))
    }

    pub fn cancel(&mut self, is_same: impl Fn(&Word, &Word) -> bool) {
        // From the end, where taking a word out is cheap. Most are in the same order on both sides.
        let mut kept = Vec::new();
        while let Some(old) = self.lost.pop() {
            match self.gained.iter().rposition(|new| is_same(&old, new)) {
                Some(at) => _ = self.gained.remove(at),
                None => kept.push(old),
            }
        }
        kept.reverse();
        self.lost = kept;
    }

    /// A keyword that is parted from its neighbour, as in `returnx`, or put together from two halves.
    fn cancel_splits(&mut self) {
        let is_keyword = |word: &Word| word.kind != Kind::Own;
        cancel_halves(&mut self.lost, &mut self.gained, |_, halves| halves.iter().any(is_keyword));
        cancel_halves(&mut self.gained, &mut self.lost, |whole, _| is_keyword(whole));
    }
}

fn cancel_halves(wholes: &mut Vec<Word>, halves: &mut Vec<Word>, is_allowed: impl Fn(&Word, &[Word]) -> bool) {
    wholes.retain(|whole| {
        let makes_it = |pair: &[Word]| whole.text.strip_prefix(&pair[0].text) == Some(&pair[1].text);
        let found = halves.windows(2).position(|pair| makes_it(pair) && is_allowed(whole, pair));
        found.map(|at| halves.drain(at..at + 2).count()).is_none()
    });
}

/// Whether a word was a keyword with a slip in it.
fn is_respelt(old: &Word, new: &Word) -> bool {
    old.role == Role::Code
        && new.kind != Kind::Own
        && strsim::osa_distance(&old.text.to_lowercase(), &new.text.to_lowercase())
            <= new.text.len().div_ceil(LETTERS_FOR_A_SLIP)
}

/// The words of some whole lines, which the lexer enters in `state`.
fn words(language: &Language, text: &str, state: LexState) -> Vec<Word> {
    let mut scanner = language.lexer.scan(text.as_bytes(), 0, state);
    scanner.comments = Some(Vec::new());
    let (mut all, mut line, mut may_be, mut number_end) = (Vec::new(), 0, None, 0);
    loop {
        let (is_nested, token) = (scanner.state.is_nested(), scanner.next_token());
        let (own, info) = (&text[token.range()], &language.vocabulary[token.kind]);
        for skipped in scanner.comments.iter_mut().flat_map(|it| it.drain(..)) {
            let is_comment = opens_comment(language, &text[skipped.clone()]);
            push(&mut all, language, text, skipped, Kind::Own, if is_comment { Role::Comment } else { Role::Code });
        }
        match token.kind {
            Terminal::END | Terminal::BREAK => {
                all[line..].iter_mut().for_each(|word| word.may_be = may_be);
                (line, may_be) = (all.len(), None);
                if token.kind == Terminal::END {
                    return all;
                }
                continue;
            }
            Terminal::OPEN_QUOTE if opens_comment(language, own) => may_be = may_be.or(Some(Role::Comment)),
            Terminal::OPEN_QUOTE => may_be = Some(Role::Text),
            // It may be a quote that the language does not have, such as a curly one.
            Terminal::STRAY if !own.is_ascii() || "'\"`".contains(own) => may_be = Some(Role::Text),
            _ => {}
        }
        let is_text = info.colour == Colour::Text && token.kind > Terminal::AUTO_SEMICOLON;
        if is_text && !is_nested || token.kind == Terminal::OPEN_QUOTE && !opens_comment(language, own) {
            all.push(Word { text: STRING.to_owned(), kind: Kind::Own, role: Role::Code, may_be: None });
        }
        if is_text {
            push(&mut all, language, text, token.range(), Kind::Own, Role::Text);
        } else if token.end > number_end {
            // A number is whole, though the lexer may read `0755` or `1.2.3` as several tokens.
            let rest = &text[token.start..];
            let digits = rest.len() - rest.trim_start_matches(|it: char| it.is_ascii_digit() || it == '.').len();
            number_end = if is_number(rest) { token.end.max(token.start + digits) } else { 0 };
            push(&mut all, language, text, token.start..token.end.max(number_end), kind(language, token), Role::Code);
        }
    }
}

/// Adds the runs of letters and digits in a range. A number keeps its points.
fn push(all: &mut Vec<Word>, language: &Language, text: &str, range: Range<usize>, kind: Kind, role: Role) {
    let is_directive = role == Role::Code && text[range.clone()].starts_with('#');
    for run in text[range].split(|it| !is_word_character(it) && it != '.') {
        let parts: Vec<&str> = if is_number(run) { vec![run] } else { run.split('.').collect() };
        for text in parts.into_iter().filter(|part| !part.is_empty()) {
            let kind = if is_directive && language.lexer.directives.iter().any(|it| it == text) {
                Kind::Keyword
            } else {
                kind
            };
            all.push(Word { text: text.to_owned(), kind, role, may_be: None });
        }
    }
}

fn kind(language: &Language, token: Token) -> Kind {
    let info = &language.vocabulary[token.kind];
    if language.advice.placeholders.contains(&token.kind) {
        Kind::KeywordAsValue
    } else if !info.literal && info.class != Class::Keyword {
        Kind::Own
    } else if language.vocabulary[info.counts_as].class == Class::Name {
        Kind::KeywordOrName
    } else {
        Kind::Keyword
    }
}

fn is_number(word: &str) -> bool {
    word.strip_prefix('.').unwrap_or(word).starts_with(|first: char| first.is_ascii_digit())
}

fn opens_comment(language: &Language, text: &str) -> bool {
    let starts = language.lexer.comments.iter().map(|(start, _)| start);
    starts.chain(&language.about.line_comment).any(|start| text.starts_with(start))
}
