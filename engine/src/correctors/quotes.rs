//! Quotes and comments, the skeleton paper's "state switchers". One that is missing turns the tokens after it to
//! nonsense, so these fixes are made on characters, on the line where the string or comment opened.

use std::ops::Range;

use super::unclosed::{UNCLOSED, line_ends, quote_of, unclosed};
use super::{comments, fields, literals};
use crate::score::bounds::{CLOSE, FEW, MANY, NEAR_QUOTE, REGION, SEVERAL};
use crate::score::clue;
use crate::score::proposal::Rewrite;
use crate::score::slip::Slip;
use crate::site::Site;
use crate::syntax::vocabulary::{Colour, Terminal};
use crate::text::{Edit, is_word_character, lines};

const ENDS_EARLY: &str = "This quote ends the string early; a `\\` before it keeps it inside.";
const MISMATCHED: &str = "A string must end with the same kind of quote that starts it.";

pub fn slips(site: &Site) -> Vec<Rewrite> {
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
        for filler in ["", filler] {
            let edit = Edit::new(cursor..cursor, format!("{filler}{quote}"));
            rewrites.push(Rewrite { guess: !filler.is_empty(), ..unclosed(site.focus, edit, start, quote) });
        }
    }
    rewrites
}

/// The quote that is left open in the error's statement, or else a string that the error follows closely.
fn suspect(site: &Site) -> Option<usize> {
    let line = site.line_start(site.focus).max(site.focus.saturating_sub(REGION))
        ..site.line_stop(site.focus).min(site.focus + REGION);
    let is_open = |&at: &usize| site.tokens[at].kind == Terminal::OPEN_QUOTE;
    // A judge may take the lines below such a quote for more of the string, and fail only at the end of the text.
    let open = line.clone().find(is_open).or_else(|| (0..line.start).rfind(is_open));
    let is_string = |&at: &usize| site.info_at(at).colour == Colour::Text && quote_of(site, at).is_some();
    let near = (line.start.max(site.focus.saturating_sub(SEVERAL))..=site.focus).rev().find(is_string);
    // A string of several lines may hold code that its author took for text, and the other way round.
    let runaway = (site.focus.saturating_sub(CLOSE)..site.focus)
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
    let few = earlier.iter().enumerate().filter(|&(rank, _)| rank < FEW || rank + FEW >= earlier.len());
    [suspect].into_iter().chain(few.map(|(_, &at)| at)).collect()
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
        let first = (site.line_start(opener)..=opener).find(|&at| site.tokens[at].start + NEAR_QUOTE >= start);
        let end = site.floor_boundary(site.line_end(start).min(start + NEAR_QUOTE));
        let from = site.tokens[first.unwrap_or(opener)].start;
        // The line may begin with the end of a long string.
        let from = start - lines::last(site.slice(from..start)).len();
        Line { site, opener, start, quote, range: from..from + site.slice(from..end).trim_end().len() }
    }

    fn rewrite(&self, slip: Slip, edits: Vec<Edit>) -> Rewrite {
        let at = edits[0].start;
        let rewrite = Rewrite::new(slip, self.opener, edits);
        rewrite.detail(
            self.neighbour(self.site.slice(self.range.start.min(at)..at).chars().next_back()),
            self.following(at),
        )
    }

    fn following(&self, at: usize) -> &'static str {
        let rest = self.site.slice(at.min(self.range.end)..self.range.end);
        match rest.chars().next() {
            Some(' ') if rest.chars().all(|c| ")]};:, ".contains(c)) => "space-and-closers",
            Some(_) if rest.chars().all(|c| ")]};:, ".contains(c)) => "only-closers",
            _ if is_before_sign(rest) => "spaced-sign",
            next => self.neighbour(next),
        }
    }

    fn neighbour(&self, c: Option<char>) -> &'static str {
        match c {
            None => "edge",
            Some(c) if is_word_character(c) => "letter",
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
        found.map(|(at, _)| self.range.start + at).take(MANY).collect()
    }

    fn is_escaped(&self, at: usize) -> bool {
        self.site.slice(self.range.start..at).bytes().rev().take_while(|&byte| byte == b'\\').count() % 2 == 1
    }

    /// Tries a quote at each edge of a word or operator.
    fn missing_quote(&self, rewrites: &mut Vec<Rewrite>) {
        let text = self.site.slice(self.range.clone());
        let mut places = Vec::new();
        for ((at, next), last) in text.char_indices().skip(1).zip(text.chars()) {
            if !(is_word_character(next) && is_word_character(last)
                || next == ' ' && last == ' ' && !is_before_sign(&text[at..]))
            {
                places.push(self.range.start + at);
            }
        }
        places.extend([self.range.start, self.range.end]);
        places.sort_by_key(|&at| at.abs_diff(self.start).min(self.range.end - at));
        let quotes = self.quotes(self.quote);
        for at in places.into_iter().take(REGION) {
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
            let rewrite = match opened {
                Some(_) => self.rewrite(Slip::UnclosedString, insertion).says(UNCLOSED),
                None => self.rewrite(Slip::UnopenedString, insertion).says("This string has no opening quote."),
            };
            rewrites.push(rewrite.marking(partner..partner + self.quote.len()));
        }
    }

    /// A quote at the end of a line that is too long to be looked at whole, or among the closers there.
    fn end_of_long_line(&self, rewrites: &mut Vec<Rewrite>) {
        let rest = self.site.slice(self.range.end..self.site.line_end(self.range.end)).trim_end();
        let (end, closers) =
            (self.range.end + rest.len(), rest.bytes().rev().take_while(|byte| b")]};,".contains(byte)));
        for at in (end - closers.take(SEVERAL).count()..=end).filter(|&at| at > self.range.end) {
            let rewrite = unclosed(self.opener, Edit::new(at..at, self.quote), self.start, self.quote);
            rewrites.push(rewrite.detail("letter", "only-closers"));
        }
    }

    /// Tries each quote on the line as the other kind of quote, deleted, escaped, and with its backslash doubled.
    fn wrong_quote(&self, rewrites: &mut Vec<Rewrite>) {
        let all = &self.site.language.lexer.quotes;
        let short = all.iter().filter(|quote| quote.len() == 1);
        for (wrong, at) in short.flat_map(|quote| self.quotes(quote).into_iter().map(move |at| (quote, at))) {
            let range = at..at + 1;

            let lacks_partner =
                |quote: &str| self.quotes(quote).iter().filter(|&&at| !self.is_escaped(at)).count() % 2 == 1;
            for right in all.iter().filter(|&right| right != wrong && right.len() == 1 && lacks_partner(right)) {
                let rewrite = self.rewrite(Slip::MismatchedQuotes, vec![Edit::new(range.clone(), right)]);
                rewrites.push(rewrite.note(if at > self.start { "closing" } else { "opening" }).says(MISMATCHED));
            }
            if self.is_escaped(at) {
                let rewrite = self.rewrite(Slip::EscapedQuote, vec![Edit::new(at..at, "\\")]).marking(at - 1..at + 1);
                rewrites
                    .push(rewrite.says("This `\\` makes the quote part of the string; write `\\\\` for a backslash."));
            } else {
                let rewrite = self.rewrite(Slip::ExtraQuote, vec![Edit::new(range.clone(), "")]);
                rewrites.push(rewrite.says("This quote has no partner."));
                let rewrite = self.rewrite(Slip::QuoteInString, vec![Edit::new(at..at, "\\")]).marking(range);
                rewrites.push(rewrite.says(ENDS_EARLY));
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
                let edits = quotes[first + 1..last].iter().map(|&at| Edit::new(at..at, "\\")).collect();
                let rewrite = self.rewrite(Slip::QuotesInString, edits).titled("put `\\` before the inner quotes");
                let rewrite = rewrite.marking(quotes[first + 1]..quotes[first + 1] + 1);
                rewrites.push(rewrite.says(ENDS_EARLY));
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
                let length = if present > 0 { "partly-closed" } else { ["same-line", "later-line"][rank.min(1)] };
                // A string that the author closed on its line would not have run on over lines that are indented less.
                let is_overrun = ends[..=rank].iter().any(|&end| site.margin_at(end) < site.margin_at(self.start));
                let rewrite = unclosed(self.opener, Edit::new(end..end, missing), self.start, self.quote);
                rewrites.push(rewrite.detail(length, if is_overrun { "overrun" } else { clue::count(rank, FEW) }));
            }
        } else if let [end, next_end, ..] = ends[..] {
            let next = site.slice(end..next_end);
            if next.contains(self.quote) {
                let gap = end..next_end - next.trim_start().len();
                let rewrite = Rewrite::new(Slip::StringAcrossLines, self.opener, vec![Edit::new(gap, " ")]);
                let rewrite = rewrite.marking(mark).titled("join the lines");
                rewrites.push(rewrite.says("This string must end on the line where it starts."));
            }
        }
    }
}

/// Whether this starts with an operator that joins a string to a value, such as ` + `.
fn is_before_sign(rest: &str) -> bool {
    [" + ", " % ", " << "].iter().any(|sign| rest.starts_with(sign))
}

/// A string that may have several lines, and has run on from one on which it was meant to end.
fn runaway_strings(site: &Site, rewrites: &mut Vec<Rewrite>) {
    let quotes = &site.language.lexer.quotes;
    let is_long = |quote: &&String| quote.len() == 1 && site.single_token(&format!("{quote}\n{quote}")).is_some();
    for own in quotes.iter().filter(is_long) {
        let starts = (0..=site.focus).rev().filter(|&at| !site.is_nested(at) && site.text_at(at).starts_with(own));
        for opener in starts.take(SEVERAL) {
            let start = site.tokens[opener].start;
            let text = site.slice(start + 1..site.floor_boundary(site.line_end(start).min(start + NEAR_QUOTE)));
            let (line, text) =
                (text.trim_end(), text.trim_end_matches(|c: char| c.is_whitespace() || ")]};,".contains(c)));
            if text.contains(own) || text.is_empty() || site.line_end(start) > site.tokens[site.focus].start {
                continue;
            }
            let odd = quotes.iter().filter(|quote| quote.len() == 1 && text.matches(*quote).count() % 2 == 1);
            let Some(at) = odd.filter_map(|quote| text.rfind(quote)).max() else {
                // It has no closing quote at all, though its line ends as a statement does.
                for at in (text.len()..line.len()).take(SEVERAL).map(|at| start + 1 + at) {
                    let rewrite = unclosed(site.focus, Edit::new(at..at, own), start, own);
                    rewrites.push(rewrite.detail("letter", "only-closers").note("runaway"));
                }
                continue;
            };
            let edit = Edit::new(start + 1 + at..start + 2 + at, own);
            let rewrite = Rewrite::new(Slip::MismatchedQuotes, site.focus, vec![edit]).says(MISMATCHED);
            rewrites.push(rewrite.note(if at + 1 == text.len() { "runaway" } else { "closing" }));
        }
    }
}
