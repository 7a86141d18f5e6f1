//! Quotes and comments, the skeleton paper's "state switchers". One that is missing turns the tokens after it to
//! nonsense, so these fixes are made on characters, on the line where the string or comment opened.

use std::ops::Range;

use super::{Corrector, Gatherer, Method, comments, fields, literals};
use crate::score::proposal::Rewrite;
use crate::score::slip::Slip;
use crate::score::tuning::slip_cost;
use crate::site::Site;
use crate::syntax::vocabulary::{Colour, Terminal};
use crate::text::Edit;

/// How much of a line, on each side of its quote, is looked at; and how many places in it.
const MOST_BYTES: usize = 400;
const MOST_PLACES: usize = 60;
/// How many lines a runaway string or comment may be closed on.
const MOST_LINES: usize = 40;
/// How many tokens from the error the suspect may be: an open quote, a string, and a string of several lines.
const OPEN_QUOTE_REGION: usize = 60;
const STRING_REGION: usize = 6;
const LONG_STRING_REGION: usize = 8;
/// Of the strings before the suspect that may be the one at fault, so many of the first and of the last are tried.
const MOST_EARLIER_STRINGS: usize = 3;
/// How many of a line's quotes are looked at, and how many closers at its end.
const MOST_QUOTES: usize = 20;
const MOST_CLOSERS: usize = 8;
/// How many strings before the error may have run on from their lines.
const MOST_RUNAWAYS: usize = 6;

const MISMATCHED: &str = "A string must end with the same kind of quote that starts it.";

pub struct Quotes;

impl Corrector for Quotes {
    fn name(&self) -> &'static str {
        "quotes"
    }

    fn is_due(&self, gatherer: &Gatherer) -> bool {
        let site = gatherer.site();
        // Every method needs tokens to work on.
        let is_lexical = matches!(site.tokens[site.focus].kind, Terminal::OPEN_QUOTE | Terminal::STRAY);
        site.is_at_error() && (is_lexical || gatherer.method() == Method::Best)
    }

    fn propose(&self, gatherer: &mut Gatherer) {
        gatherer.offer_slips(slips(&gatherer.site()));
    }
}

fn slips(site: &Site) -> Vec<Rewrite> {
    let mut rewrites = comments::running_on(site);
    runaway_strings(site, &mut rewrites);
    let suspect = suspect(site);
    for opener in suspect.iter().flat_map(|&at| openers(site, at)) {
        let text = site.text_at(opener);
        let comment = site.language.lexer.comments.iter().find(|(open, _)| text.eq_ignore_ascii_case(open));
        match (comment, quote_of(site, opener)) {
            (Some((open, close)), _) => rewrites.extend(comments::never_ending(site, opener, open, close)),
            (None, Some((start, quote))) => {
                let line = Line::around(site, opener, start, quote);
                if site.tokens[opener].kind == Terminal::OPEN_QUOTE || site.info_at(opener).says.is_some() {
                    let doublings = literals::lone_backslashes(site, opener, start, quote);
                    // The string has both its quotes, so none of those is at fault.
                    let is_whole = !doublings.is_empty() && site.tokens[opener].kind != Terminal::OPEN_QUOTE;
                    rewrites.extend(doublings);
                    if is_whole {
                        continue;
                    }
                }
                line.missing_quote(&mut rewrites);
                line.wrong_quote(&mut rewrites);
                line.inner_quotes(&mut rewrites);
                line.later_lines(&mut rewrites);
                line.end_of_long_line(&mut rewrites);
            }
            (None, None) => {}
        }
    }
    fields::open_field(site, &mut rewrites);
    fields::unfinished_string(site, &mut rewrites);
    rewrites
}

/// What ends the string that is being typed, at the end of its line: its quote, after what an escape or a character
/// still lacks.
pub fn finish(site: &Site, cursor: usize) -> Vec<Rewrite> {
    let mut rewrites = Vec::new();
    if site.tokens[site.focus].kind != Terminal::OPEN_QUOTE {
        fields::unfinished_string(site, &mut rewrites);
    } else if let Some((start, quote)) = quote_of(site, site.focus) {
        let filler = if site.slice(start..cursor).ends_with('\\') { "\\" } else { " " };
        for (filler, cost) in [("", slip_cost::UNCLOSED_STRING), (filler, slip_cost::STRING_NEEDING_FILLER)] {
            let edit = Edit::new(cursor..cursor, format!("{filler}{quote}"));
            let rewrite =
                Rewrite::new(Slip::UnclosedString, site.focus, vec![edit], cost).marking(start..start + quote.len());
            rewrites.push(Rewrite { guess: !filler.is_empty(), ..rewrite.says("This string is never closed.") });
        }
    }
    rewrites
}

/// The quote that is left open in the error's statement, or else a string that the error follows closely.
fn suspect(site: &Site) -> Option<usize> {
    let line = site.line_start(site.focus).max(site.focus.saturating_sub(OPEN_QUOTE_REGION))
        ..site.line_stop(site.focus).min(site.focus + OPEN_QUOTE_REGION);
    let open = line.clone().find(|&at| site.tokens[at].kind == Terminal::OPEN_QUOTE);

    let is_string = |&at: &usize| site.info_at(at).colour == Colour::Text && quote_of(site, at).is_some();
    let near = (line.start.max(site.focus.saturating_sub(STRING_REGION))..=site.focus).rev().find(is_string);
    // A string of several lines may hold code that its author took for text, and the other way round.
    let runaway = (site.focus.saturating_sub(LONG_STRING_REGION)..site.focus)
        .rev()
        .filter(is_string)
        .find(|&at| site.text_at(at).contains('\n'));
    fields::unfinished(site).or(open).or(runaway).or(near)
}

/// The suspect, and the strings of several lines before it: any of them may be the one that lost its quote.
fn openers(site: &Site, suspect: usize) -> Vec<usize> {
    let quote = quote_of(site, suspect).map(|(_, quote)| quote);
    let is_runaway = |&at: &usize| {
        site.info_at(at).colour == Colour::Text
            && site.text_at(at).contains('\n')
            && quote_of(site, at).map(|(_, quote)| quote) == quote
    };
    let earlier: Vec<usize> = (0..suspect).filter(is_runaway).collect();
    let few = earlier
        .iter()
        .enumerate()
        .filter(|&(rank, _)| rank < MOST_EARLIER_STRINGS || rank + MOST_EARLIER_STRINGS >= earlier.len());
    [suspect].into_iter().chain(few.map(|(_, &at)| at)).collect()
}

/// Where the quote stands that opens a token, after any prefix, and which it is.
pub fn quote_of<'a>(site: &Site<'a>, at: usize) -> Option<(usize, &'a str)> {
    let text = site.text_at(at);
    let rest = text.trim_start_matches(|c: char| c.is_ascii_alphanumeric());
    let quotes = site.language.lexer.quotes.iter().filter(|quote| rest.starts_with(*quote));
    quotes.max_by_key(|quote| quote.len()).map(|quote| (site.tokens[at].end - rest.len(), quote.as_str()))
}

/// The line on which a doubtful string starts.
struct Line<'s, 'a> {
    site: &'s Site<'a>,
    opener: usize,
    /// Where its quote stands.
    start: usize,
    quote: &'a str,
    range: Range<usize>,
}

impl<'s, 'a> Line<'s, 'a> {
    fn around(site: &'s Site<'a>, opener: usize, start: usize, quote: &'a str) -> Line<'s, 'a> {
        let first = (site.line_start(opener)..=opener).find(|&at| site.tokens[at].start + MOST_BYTES >= start);
        let end = site.floor_boundary(site.line_end(start).min(start + MOST_BYTES));
        let from = site.tokens[first.unwrap_or(opener)].start;
        // The line may begin with the end of a long string.
        let from = from + site.slice(from..start).rfind('\n').map_or(0, |at| at + 1);
        Line { site, opener, start, quote, range: from..from + site.slice(from..end).trim_end().len() }
    }

    fn rewrite(&self, slip: Slip, edits: Vec<Edit>, cost: f32) -> Rewrite {
        let at = edits[0].start;
        let rewrite = Rewrite::new(slip, self.opener, edits, cost);
        rewrite.detail(
            self.neighbour(self.site.slice(self.range.start.min(at)..at).chars().next_back()),
            self.following(at),
        )
    }

    fn following(&self, at: usize) -> &'static str {
        let rest = self.site.slice(at.min(self.range.end)..self.range.end);
        match rest.chars().next() {
            Some(_) if rest.chars().all(|c| ")]};:, ".contains(c)) => "only-closers",
            next => self.neighbour(next),
        }
    }

    fn neighbour(&self, c: Option<char>) -> &'static str {
        match c {
            None => "edge",
            Some(c) if c.is_alphanumeric() || c == '_' => "letter",
            Some(c) if c.is_whitespace() => "space",
            Some('(' | '[' | '{') => "opener",
            Some(')' | ']' | '}') => "closer",
            Some(',') => "comma",
            Some(':') => "colon",
            Some(';') => "semicolon",
            Some('"' | '\'' | '`') => "quote",
            Some('=' | '+') => "operator",
            Some(_) => "sign",
        }
    }

    /// Where the quotes of this kind stand on the line, escaped or not.
    fn quotes(&self, quote: &str) -> Vec<usize> {
        let found = self.site.slice(self.range.clone()).match_indices(quote);
        found.map(|(at, _)| self.range.start + at).take(MOST_QUOTES).collect()
    }

    fn is_escaped(&self, at: usize) -> bool {
        self.site.slice(self.range.start..at).bytes().rev().take_while(|&byte| byte == b'\\').count() % 2 == 1
    }

    /// A quote at each edge of a word or sign.
    fn missing_quote(&self, rewrites: &mut Vec<Rewrite>) {
        let text = self.site.slice(self.range.clone());
        let is_word = |c: char| c.is_alphanumeric() || c == '_';
        let mut places = Vec::new();
        for ((at, next), last) in text.char_indices().skip(1).zip(text.chars()) {
            // In `"Sum:  + n` the quote was between the blanks: one is the text's, and one the sign's.
            let is_off_centre = (last != ' ' && text[at..].strip_prefix(' ').is_some_and(is_before_sign))
                || text[..at].ends_with("  ") && is_before_sign(&text[at - 1..]);
            let is_inside =
                is_word(next) && is_word(last) || next == ' ' && last == ' ' && !is_before_sign(&text[at..]);
            if !is_inside && !is_off_centre {
                places.push(self.range.start + at);
            }
        }
        places.extend([self.range.start, self.range.end]);
        places.sort_by_key(|&at| at.abs_diff(self.start).min(self.range.end - at));
        let quotes = self.quotes(self.quote);
        for at in places.into_iter().take(MOST_PLACES) {
            let before: Vec<usize> = quotes.iter().copied().filter(|&it| it < at && !self.is_escaped(it)).collect();
            let opened = before.last().filter(|_| before.len() % 2 == 1).copied();
            if opened.is_none() && before.last().is_some_and(|&closer| closer + self.quote.len() == at) {
                // Nobody starts a string at the very end of another.
                continue;
            }
            let insertion = vec![Edit::new(at..at, self.quote)];
            if self.quote.len() > 1 && (at <= self.start && at == self.range.start || at == self.range.end) {
                // A long quote at the edge of a line belongs to a string of several lines.
                continue;
            }
            let partner = opened.or(quotes.iter().copied().find(|&it| it >= at)).unwrap_or(self.start);
            let (head, tail) = text.split_at(at - self.range.start);
            let is_between_blanks = head.ends_with(' ') && is_before_sign(tail);
            let cost = if is_between_blanks { slip_cost::QUOTE_BETWEEN_BLANKS } else { slip_cost::UNCLOSED_STRING };
            let rewrite = match opened {
                Some(_) => self.rewrite(Slip::UnclosedString, insertion, cost).says("This string is never closed."),
                None => self
                    .rewrite(Slip::UnopenedString, insertion, slip_cost::UNOPENED_STRING)
                    .says("This string has no opening quote."),
            };
            rewrites.push(rewrite.marking(partner..partner + self.quote.len()));
        }
    }

    /// A quote at the end of a line that is too long to be looked at whole, or among the closers there.
    fn end_of_long_line(&self, rewrites: &mut Vec<Rewrite>) {
        let rest = self.site.slice(self.range.end..self.site.line_end(self.range.end)).trim_end();
        let (end, closers) =
            (self.range.end + rest.len(), rest.bytes().rev().take_while(|byte| b")]};,".contains(byte)));
        for at in (end - closers.take(MOST_CLOSERS).count()..=end).filter(|&at| at > self.range.end) {
            let rewrite = Rewrite::new(
                Slip::UnclosedString,
                self.opener,
                vec![Edit::new(at..at, self.quote)],
                slip_cost::UNCLOSED_STRING,
            );
            let rewrite = rewrite.marking(self.start..self.start + self.quote.len());
            rewrites.push(rewrite.says("This string is never closed."));
        }
    }

    /// Each quote on the line as the other kind, as a whole long quote, as no quote, and with its backslash doubled.
    fn wrong_quote(&self, rewrites: &mut Vec<Rewrite>) {
        let all = &self.site.language.lexer.quotes;
        let short = all.iter().filter(|quote| quote.len() == 1);
        for (wrong, at) in short.flat_map(|quote| self.quotes(quote).into_iter().map(move |at| (quote, at))) {
            let range = at..at + 1;

            let lacks_partner =
                |quote: &str| self.quotes(quote).iter().filter(|&&at| !self.is_escaped(at)).count() % 2 == 1;
            for right in all.iter().filter(|&right| right != wrong && right.len() == 1 && lacks_partner(right)) {
                let cost =
                    if at > self.start { slip_cost::WRONG_CLOSING_QUOTE } else { slip_cost::WRONG_OPENING_QUOTE };
                let rewrite = self.rewrite(Slip::MismatchedQuotes, vec![Edit::new(range.clone(), right)], cost);
                rewrites.push(rewrite.says(MISMATCHED));
            }
            if self.is_escaped(at) {
                let rewrite = self
                    .rewrite(Slip::EscapedQuote, vec![Edit::new(at..at, "\\")], slip_cost::ESCAPED_QUOTE)
                    .marking(at - 1..at + 1);
                rewrites
                    .push(rewrite.says("This `\\` makes the quote part of the string; write `\\\\` for a backslash."));
            } else {
                // What the quote no longer hides must make sense as code.
                let bared = [self.site.token_at(at + 1), self.site.token_at(at.saturating_sub(1))];
                let is_unknown =
                    |&it: &usize| self.site.is_name(it) && self.site.usage.count_of_name(self.site, it) < 2;
                let cost = if bared.iter().any(is_unknown) {
                    slip_cost::EXTRA_QUOTE_BARING_A_WORD
                } else {
                    slip_cost::EXTRA_QUOTE
                };
                let rewrite = self.rewrite(Slip::ExtraQuote, vec![Edit::new(range.clone(), "")], cost);
                rewrites.push(rewrite.says("This quote has no partner."));
                let is_apostrophe = self.following(at + 1) == "letter"
                    && self.site.slice(self.range.start..at).ends_with(char::is_alphabetic);
                let cost = if is_apostrophe && wrong == "'" {
                    slip_cost::APOSTROPHE_IN_STRING
                } else {
                    slip_cost::QUOTE_IN_STRING
                };
                let rewrite = self.rewrite(Slip::QuoteInString, vec![Edit::new(at..at, "\\")], cost).marking(range);
                rewrites.push(rewrite.says("This quote ends the string early; a `\\` before it keeps it inside."));
            }
        }
    }

    /// Quotes that were meant as text: escape all between two outer ones.
    fn inner_quotes(&self, rewrites: &mut Vec<Rewrite>) {
        let mut quotes = self.quotes(self.quote);
        quotes.retain(|&at| !self.is_escaped(at));
        let Some(own) = quotes.iter().position(|&at| at == self.start) else { return };
        for first in [own, own.wrapping_sub(2)].into_iter().filter(|&first| first < quotes.len()) {
            for last in first + 3..quotes.len() {
                // In `"Hello, " name + "!"` it is a value that stands between two strings.
                let inner = self.site.slice(quotes[first + 1]..quotes[first + 2]).trim_start_matches(self.quote);
                if inner.starts_with(" +") || inner.ends_with(" + ") {
                    break;
                }
                let edits = quotes[first + 1..last].iter().map(|&at| Edit::new(at..at, "\\")).collect();
                let rewrite = self
                    .rewrite(Slip::QuotesInString, edits, slip_cost::QUOTES_IN_STRING)
                    .titled("put `\\` before the inner quotes");
                let rewrite = rewrite.marking(quotes[first + 1]..quotes[first + 1] + 1);
                rewrites.push(rewrite.says("This quote ends the string early; a `\\` before it keeps it inside."));
            }
        }
    }

    /// A string that was meant to go on over the next lines.
    fn later_lines(&self, rewrites: &mut Vec<Rewrite>) {
        let site = self.site;
        let mark = self.start..self.start + self.quote.len();
        let ends = line_ends(site, self.start);
        let crosses_lines = site.single_token(&format!("{0}\n{0}", self.quote)).is_some();
        if crosses_lines {
            let short = &self.quote[..self.quote.chars().next().map_or(0, char::len_utf8)];
            for (rank, &end) in ends.iter().enumerate() {
                let before = site.slice(mark.end.min(end)..end);
                let present = before.len() - before.trim_end_matches(short).len();
                let missing = self.quote.get(present..).filter(|rest| !rest.is_empty()).unwrap_or(self.quote);
                let (length, cost) = match (present, rank) {
                    (1.., _) => ("partly-closed", slip_cost::LONG_STRING_PARTLY_CLOSED),
                    (_, 0) => ("same-line", slip_cost::LONG_STRING_ON_ITS_LINE),
                    _ => (
                        "later-line",
                        slip_cost::LONG_STRING_ON_LATER_LINE + rank as f32 * slip_cost::LONG_STRING_EACH_LINE,
                    ),
                };
                // A string that the author closed on its line would not have run on over lines that are indented less.
                let margin = |offset: usize| site.margin_at(offset);
                let is_overrun = ends[..=rank].iter().any(|&end| margin(end) < margin(self.start));
                let cost = cost + if is_overrun { slip_cost::LONG_STRING_OVERRUN } else { 0.0 };
                let rewrite = Rewrite::new(Slip::UnclosedString, self.opener, vec![Edit::new(end..end, missing)], cost);
                rewrites.push(rewrite.detail(length, "").marking(mark.clone()).says("This string is never closed."));
            }
        } else if let [end, next_end, ..] = ends[..] {
            let next = site.slice(end..next_end);
            if next.contains(self.quote) {
                let gap = end..next_end - next.trim_start().len();
                let rewrite = Rewrite::new(
                    Slip::StringAcrossLines,
                    self.opener,
                    vec![Edit::new(gap, " ")],
                    slip_cost::STRING_ACROSS_LINES,
                );
                let rewrite = rewrite.marking(mark).titled("join the lines");
                rewrites.push(rewrite.says("This string must end on the line where it starts."));
            }
        }
    }
}

/// Whether this starts with a spaced sign that joins a string to a value.
fn is_before_sign(rest: &str) -> bool {
    [" + ", " % ", " << "].iter().any(|sign| rest.starts_with(sign))
}

/// The ends of the lines from `start` on that are not blank, before any trailing space.
pub fn line_ends(site: &Site, start: usize) -> Vec<usize> {
    let mut at = start;
    let mut ends = Vec::new();
    for line in site.slice(start..site.base + site.text.len()).split_inclusive('\n').take(MOST_LINES) {
        ends.extend(Some(line.trim_end().len()).filter(|&length| length > 0).map(|length| at + length));
        at += line.len();
    }
    ends
}

/// A string that may have several lines, and has run on from one on which it was meant to end.
fn runaway_strings(site: &Site, rewrites: &mut Vec<Rewrite>) {
    let quotes = &site.language.lexer.quotes;
    let is_long = |quote: &&String| quote.len() == 1 && site.single_token(&format!("{quote}\n{quote}")).is_some();
    for own in quotes.iter().filter(is_long) {
        let starts = (0..=site.focus).rev().filter(|&at| !site.is_nested(at) && site.text_at(at).starts_with(own));
        for opener in starts.take(MOST_RUNAWAYS) {
            let start = site.tokens[opener].start;
            let text = site.slice(start + 1..site.floor_boundary(site.line_end(start).min(start + MOST_BYTES)));
            let (line, text) =
                (text.trim_end(), text.trim_end_matches(|c: char| c.is_whitespace() || ")]};,".contains(c)));
            if text.contains(own) || text.is_empty() || site.line_end(start) > site.tokens[site.focus].start {
                continue;
            }
            let odd = quotes.iter().filter(|quote| quote.len() == 1 && text.matches(*quote).count() % 2 == 1);
            let Some(at) = odd.filter_map(|quote| text.rfind(quote)).max() else {
                // It has no closing quote at all, though its line ends as a statement does.
                for at in (text.len()..line.len()).take(MOST_CLOSERS).map(|at| start + 1 + at) {
                    let cost = slip_cost::WRONG_QUOTE_OF_RUNAWAY;
                    let rewrite = Rewrite::new(Slip::UnclosedString, site.focus, vec![Edit::new(at..at, own)], cost);
                    let rewrite = rewrite.detail("letter", "only-closers").marking(start..start + 1);
                    rewrites.push(rewrite.says("This string is never closed."));
                }
                continue;
            };
            let cost =
                if at + 1 == text.len() { slip_cost::WRONG_QUOTE_OF_RUNAWAY } else { slip_cost::WRONG_CLOSING_QUOTE };
            let edit = Edit::new(start + 1 + at..start + 2 + at, own);
            rewrites.push(Rewrite::new(Slip::MismatchedQuotes, site.focus, vec![edit], cost).says(MISMATCHED));
        }
    }
}
