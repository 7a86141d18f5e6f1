//! A read-only window on the text around an error, lexed and parsed once for all correctors. Beside it, [`trial`] parses
//! fixes and [`render`] writes them as text.
//!
//! Its bounds depend on the text alone, never on where a checkpoint happens to lie, so an analysis after edits equals
//! one from scratch.

pub mod declared;
mod edited;
pub mod hearing;
mod marking;
pub mod misfits;
pub mod outline;
pub mod patterns;
pub mod progress;
pub mod render;
pub mod statements;
pub mod trial;
pub mod usage;
pub mod words;

use std::cell::OnceCell;
use std::cmp::Ordering;
use std::ops::Range;

use crate::language::Language;
use crate::language::definition::Level;
use crate::site::outline::Outline;
use crate::site::progress::Progress;
use crate::site::usage::Usage;
use crate::syntax::checkpoints::Checkpoints;
use crate::syntax::lexer::{LexState, Token};
use crate::syntax::parser::{Parser, State};
use crate::syntax::vocabulary::{Class, Terminal, TerminalInfo};
use crate::text::lines;

/// A site has at least this many tokens on each side of the focus, if the text does.
const FEWEST_TOKENS: usize = 48;
/// How often a site is widened to get them, for a long comment or string can fill the whole stretch.
const MOST_WIDENINGS: usize = 3;
/// How much of the start of the text is kept: declarations and signs of another language are mostly there.
const HEAD_BYTES: usize = 32 << 10;
/// A site has at most this many unclosed quotes, as each costs a search to the end of its line or of the text.
const MOST_OPEN_QUOTES: usize = 30;
const RUNAWAY_COUNTS_AS: usize = 10;
/// Through how many enclosing brackets the start of a statement is looked for.
const MOST_STATEMENT_BRACKETS: usize = 8;
/// A longer step is alignment, not indentation.
const LONGEST_INDENT_STEP: usize = 8;

/// About how many bytes a site has on each side of its focus.
#[derive(Clone, Copy)]
pub struct Reach {
    pub behind: usize,
    pub ahead: usize,
}

impl Reach {
    pub const USUAL: Reach = Reach { behind: 3_000, ahead: 1_500 };
    /// For when a block's bracket is at fault.
    pub const BLOCK: Reach = Reach { behind: 24_000, ..Reach::USUAL };
}

pub struct Site<'a> {
    pub language: &'a Language,
    /// The text from `base` on, at least to the end of the last token. Offsets everywhere are those of the whole text.
    pub text: String,
    pub base: usize,
    /// The start of the text above `base`.
    pub head: String,
    pub tokens: Vec<Token>,
    /// The lexer before each token, and after the last.
    pub lexer_states: Vec<LexState>,
    /// The parser before each token, as far as it gets. They point into the parser of the site's trials.
    pub states: Vec<State>,
    /// The token that fixes are sought around: the refused one, or an earlier one where indentation and brackets first
    /// disagree.
    pub focus: usize,
    pub refused: Option<usize>,
    pub error: Progress,
    pub outline: Outline,
    pub usage: Usage,
    unit: OnceCell<String>,
}

impl<'a> Site<'a> {
    /// The site around a token of a text that parses.
    pub fn of_valid(language: &'a Language, text: &mut Checkpoints, focus: &Token) -> Site<'a> {
        Site::around(language, text, Progress::at(focus, 0), Progress::ACCEPTED, Reach::USUAL).0
    }

    /// The site around the token at `focus`, and the parser that its states point into.
    fn around(
        language: &'a Language,
        text: &mut Checkpoints,
        focus: Progress,
        error: Progress,
        reach: Reach,
    ) -> (Site<'a>, Parser<'a>) {
        let Reach { behind, ahead } = reach;
        let (mut site, mut parser) =
            Site::read(language, text, focus, error, focus.offset().saturating_sub(behind), ahead);
        for _ in 0..MOST_WIDENINGS {
            if site.focus < FEWEST_TOKENS && site.base > 0 {
                (site, parser) = Site::read(language, text, focus, error, site.base.saturating_sub(behind), ahead);
            }
        }
        site.outline = Outline::of(&site);
        (site, parser)
    }

    fn read(
        language: &'a Language,
        text: &mut Checkpoints,
        focus: Progress,
        error: Progress,
        from: usize,
        least_ahead: usize,
    ) -> (Site<'a>, Parser<'a>) {
        let checkpoint = text.before(from);
        let mut parser = Parser::new(language.syntax());
        let mut state = Some(parser.thaw(&checkpoint.parser));
        let mut scanner = language.lexer.scan(text.source.tail(checkpoint.offset), checkpoint.offset, checkpoint.lexer);
        let (mut tokens, mut lexer_states, mut states) =
            (Vec::with_capacity(1024), Vec::with_capacity(1024), Vec::with_capacity(1024));
        let mut at_focus = None;
        let mut open_quotes = 0;
        loop {
            let lexer_state = scanner.state;
            let token = scanner.next_token();
            if token.end >= from {
                if at_focus.is_none() && Progress::at(&token, 0) >= focus.without_depth() {
                    at_focus = Some(tokens.len());
                }
                tokens.push(token);
                lexer_states.push(lexer_state);
                states.extend(state);
            }
            state.take_if(|state| !parser.advance(state, token.kind, token.indent));
            let Some(at_focus) = at_focus else { continue };
            if token.kind == Terminal::OPEN_QUOTE {
                open_quotes += if scanner.has_run_away(&token) { RUNAWAY_COUNTS_AS } else { 1 };
            }
            let ahead = token.start - tokens[at_focus].start;
            let is_enough = tokens.len() > at_focus + FEWEST_TOKENS && ahead > least_ahead;
            if token.kind == Terminal::END
                || is_enough && (token.is_break() || ahead > 2 * least_ahead)
                || open_quotes > MOST_OPEN_QUOTES
            {
                break;
            }
        }
        lexer_states.push(scanner.state);
        let (base, mut end) = (tokens[0].start, scanner.offset());
        if state.is_none()
            && tokens[states.len() - 1].kind == Terminal::OPEN_QUOTE
            && !tokens[states.len()..].iter().any(Token::is_break)
        {
            // However long the line is, its end is where the string may close.
            let rest = text.source.tail(end);
            end += memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len());
        }
        let site = Site {
            language,
            head: text.source.copy_from(0, base.min(HEAD_BYTES)),
            text: text.source.copy(base..end),
            base,
            focus: at_focus.unwrap_or_default(),
            refused: state.is_none().then(|| states.len() - 1),
            error,
            tokens,
            lexer_states,
            states,
            outline: Outline::default(),
            usage: Usage::default(),
            unit: OnceCell::new(),
        };
        (site, parser)
    }

    pub fn info(&self, terminal: Terminal) -> &'a TerminalInfo {
        &self.language.vocabulary[terminal]
    }

    pub fn info_at(&self, at: usize) -> &'a TerminalInfo {
        self.info(self.tokens[at].kind)
    }

    /// How tables of costs name the token at `at`, which may lie outside the site.
    pub fn word(&self, at: usize) -> &'a str {
        self.tokens.get(at).map_or("END", |token| &self.info(self.info(token.kind).counts_as).name)
    }

    pub fn slice(&self, range: Range<usize>) -> &str {
        &self.text[range.start - self.base..range.end - self.base]
    }

    pub fn text_at(&self, at: usize) -> &str {
        self.slice(self.tokens[at].range())
    }

    pub fn floor_boundary(&self, offset: usize) -> usize {
        (self.base..=offset).rev().find(|at| self.text.is_char_boundary(at - self.base)).unwrap_or(self.base)
    }

    /// The first token that ends after `offset`, or else the last.
    pub fn token_at(&self, offset: usize) -> usize {
        self.tokens.partition_point(|token| token.end <= offset).min(self.tokens.len() - 1)
    }

    pub fn is_name(&self, at: usize) -> bool {
        self.info(self.info_at(at).counts_as).class == Class::Name
    }

    /// Whether a word is one that starts the heading of a body, such as `if`.
    pub fn is_heading(&self, word: &str) -> bool {
        self.language.about.indenting.headings.iter().any(|it| it == word)
    }

    pub fn is_end(&self, at: usize) -> bool {
        self.tokens.get(at).is_none_or(|token| token.kind == Terminal::END)
    }

    /// Whether the lexer is inside a string with fields before this token.
    pub fn is_nested(&self, at: usize) -> bool {
        self.lexer_states[at].is_nested()
    }

    /// Whether a line after this token is indented further.
    pub fn indents_after(&self, at: usize) -> bool {
        self.language.about.indent_after.iter().any(|it| it == self.text_at(at))
    }

    pub fn starts_line(&self, at: usize) -> bool {
        at > 0 && self.tokens[at - 1].is_break()
    }

    /// The first token on the line of `at`. A `BREAK` belongs to the line that it ends.
    pub fn line_start(&self, at: usize) -> usize {
        self.outline.line_start(at)
    }

    /// The `BREAK` that ends the line of `at`, or else the last token.
    pub fn line_stop(&self, at: usize) -> usize {
        (at..self.tokens.len()).find(|&at| self.tokens[at].is_break()).unwrap_or(self.tokens.len() - 1)
    }

    pub fn same_line(&self, left: usize, right: usize) -> bool {
        left.max(right) < self.tokens.len() && self.line_start(left) == self.line_start(right)
    }

    /// The outermost bracket around `at` that is not a block's, or else `at`: a token on its statement's first line.
    pub fn statement_start(&self, at: usize) -> usize {
        let openers = self.outline.openers(at);
        openers.take(MOST_STATEMENT_BRACKETS).take_while(|&at| !self.info_at(at).is_block()).last().unwrap_or(at)
    }

    /// The offset at which the line of `offset` ends, before its line end.
    pub fn line_end(&self, offset: usize) -> usize {
        self.base + lines::end(&self.text, offset - self.base)
    }

    /// How many blanks start the line of `offset`.
    pub fn margin_at(&self, offset: usize) -> usize {
        let line = lines::last(self.slice(self.base..offset));
        line.len() - line.trim_start().len()
    }

    /// The line of a token that stands alone on it, with its line end.
    pub fn whole_line(&self, at: usize) -> Option<Range<usize>> {
        self.line_holding_only(self.tokens[at].range())
    }

    pub fn line_holding_only(&self, token: Range<usize>) -> Option<Range<usize>> {
        let before = self.slice(self.base..token.start).trim_end_matches([' ', '\t']);
        let end = self.line_end(token.end);
        let is_alone = (before.ends_with(['\n', '\r']) || before.is_empty() && self.base == 0)
            && self.slice(token.end..end).trim().is_empty();
        is_alone.then_some(self.base + before.len()..self.base + lines::next_start(&self.text, end - self.base))
    }

    /// The blanks that indent the line after the `BREAK` at `at`.
    pub fn blanks(&self, at: usize) -> &str {
        lines::indentation(lines::last(self.text_at(at)))
    }

    /// How the line after the `BREAK` at `at` is indented beside the line before it.
    pub fn indent_change(&self, at: usize) -> Ordering {
        self.tokens[at].indent.width().cmp(&self.outline.anchor(at))
    }

    /// The line end that the text uses.
    pub fn newline(&self) -> &'static str {
        lines::ending(&self.text)
    }

    /// The commonest step by which the text indents.
    pub fn indent_unit(&self) -> &str {
        self.unit.get_or_init(|| {
            let mut counts: Vec<(&str, usize)> = Vec::new();
            let mut above = "";
            for at in (1..self.tokens.len()).filter(|&at| self.tokens[at].is_break()) {
                let blanks = self.blanks(at);
                let opens = self.indents_after(at - 1);
                if let Some(step) =
                    blanks.strip_prefix(above).filter(|step| opens && (1..=LONGEST_INDENT_STEP).contains(&step.len()))
                {
                    match counts.iter_mut().find(|(known, _)| *known == step) {
                        Some((_, count)) => *count += 1,
                        None => counts.push((step, 1)),
                    }
                }
                above = blanks;
            }
            let fallback = if self.text.contains("\n\t") { "\t" } else { "    " };
            counts.iter().rev().max_by_key(|(_, count)| *count).map_or(fallback, |(step, _)| step).to_owned()
        })
    }

    /// The kind of token that all of `text` is, if it is one.
    pub fn single_token(&self, text: &str) -> Option<Terminal> {
        let token = self.language.lexer.tokens_of(text).next()?;
        (token.range() == (0..text.len()) && token.kind > Terminal::AUTO_SEMICOLON).then_some(token.kind)
    }

    pub fn is_past(&self, progress: Progress) -> bool {
        progress > self.error
    }

    /// The token at which a parse failed, or the number of tokens if that was beyond the site.
    pub fn index_of(&self, progress: Progress) -> usize {
        self.tokens.partition_point(|token| Progress::at(token, 0).without_depth() < progress.without_depth())
    }

    /// Whether the language has rules, and not just brackets.
    pub fn has_grammar(&self) -> bool {
        self.language.about.level == Level::Grammar
    }

    /// Whether the focus is the token that the parser refused.
    pub fn is_at_error(&self) -> bool {
        self.refused == Some(self.focus)
    }

    /// The last token before `at` that is no line break.
    pub fn token_before(&self, at: usize) -> Option<usize> {
        (0..at).rev().find(|&at| !self.tokens[at].is_break())
    }
}
