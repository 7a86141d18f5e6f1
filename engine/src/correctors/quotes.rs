//! Quotes and comments, the skeleton paper's "state switchers". One that is missing turns the tokens after it to
//! nonsense, so these fixes are made on characters, on the line where the string or comment opened.

use std::ops::Range;

use crate::score::proposal::{Proposal, Rewrite};
use crate::site::Site;
use crate::syntax::vocabulary::{Class, Colour, Terminal};
use crate::text::Edit;

/// How much of a line, on each side of its quote, is looked at; and how many places in it.
const MOST_BYTES: usize = 400;
const MOST_PLACES: usize = 60;
/// How many lines a runaway string or comment may be closed on.
const MOST_LINES: usize = 40;

pub fn propose(site: &Site) -> Vec<Proposal> {
    let mut rewrites = Vec::new();
    let suspect = suspect(site);
    for opener in suspect.iter().flat_map(|&at| openers(site, at)) {
        let text = site.text_at(opener);
        let comment = site.language.lexer.comments.iter().find(|(open, _)| text.eq_ignore_ascii_case(open));
        match (comment, quote_of(site, opener)) {
            (Some((open, close)), _) => open_comment(site, opener, open, close, &mut rewrites),
            (None, Some((start, quote))) => {
                let line = Line::around(site, opener, start, quote);
                line.missing_quote(&mut rewrites);
                line.wrong_quote(&mut rewrites);
                line.inner_quotes(&mut rewrites);
                line.later_lines(&mut rewrites);
                line.far_end(&mut rewrites);
            }
            (None, None) => {}
        }
    }
    open_field(site, &mut rewrites);
    unfinished_string(site, &mut rewrites);
    rewrites.into_iter().map(Proposal::from).collect()
}

/// What ends the string that is being typed, at the end of its line: its quote, after what an escape or a character
/// still lacks.
pub fn finish(site: &Site, cursor: usize) -> Vec<Proposal> {
    let mut rewrites = Vec::new();
    if site.tokens[site.focus].kind != Terminal::OPEN_QUOTE {
        unfinished_string(site, &mut rewrites);
    } else if let Some((start, quote)) = quote_of(site, site.focus) {
        let filler = if site.slice(start..cursor).ends_with('\\') { "\\" } else { " " };
        for (filler, cost) in [("", 4.5), (filler, 9.0)] {
            let edit = Edit::new(cursor..cursor, format!("{filler}{quote}"));
            let rewrite =
                Rewrite::new("unclosed-string", site.focus, vec![edit], cost).marking(start..start + quote.len());
            rewrites.push(Rewrite { guess: !filler.is_empty(), ..rewrite.says("This string is never closed.") });
        }
    }
    rewrites.into_iter().map(Proposal::from).collect()
}

/// The quote that is left open in the error's statement, or else a string that the error follows closely.
fn suspect(site: &Site) -> Option<usize> {
    let line =
        site.line_start(site.focus).max(site.focus.saturating_sub(60))..site.line_stop(site.focus).min(site.focus + 60);
    let open = line.clone().find(|&at| site.tokens[at].kind == Terminal::OPEN_QUOTE);

    let is_string = |&at: &usize| site.info_at(at).colour == Colour::Text && quote_of(site, at).is_some();
    let near = (line.start.max(site.focus.saturating_sub(6))..=site.focus).rev().find(is_string);
    // A string of several lines may hold code that its author took for text, and the other way round.
    let runaway =
        (site.focus.saturating_sub(8)..site.focus).rev().filter(is_string).find(|&at| site.text_at(at).contains('\n'));
    unfinished(site).or(open).or(runaway).or(near)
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
    let few = earlier.iter().enumerate().filter(|&(rank, _)| rank < 3 || rank + 3 >= earlier.len());
    [suspect].into_iter().chain(few.map(|(_, &at)| at)).collect()
}

/// Where the quote stands that opens a token, after any prefix, and which it is.
fn quote_of<'a>(site: &Site<'a>, at: usize) -> Option<(usize, &'a str)> {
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

    fn rewrite(&self, name: &str, edits: Vec<Edit>, cost: f32) -> Rewrite {
        let at = edits[0].start;
        let rewrite = Rewrite::new(name, self.opener, edits, cost);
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
        found.map(|(at, _)| self.range.start + at).take(MOST_PLACES / 3).collect()
    }

    fn is_escaped(&self, at: usize) -> bool {
        self.site.slice(self.range.start..at).bytes().rev().take_while(|&byte| byte == b'\\').count() % 2 == 1
    }

    /// A quote at each edge of a word or sign.
    fn missing_quote(&self, rewrites: &mut Vec<Rewrite>) {
        let text = self.site.slice(self.range.clone());
        let is_word = |c: char| c.is_alphanumeric() || c == '_';
        let pairs = text.char_indices().skip(1).zip(text.chars());
        let edges = pairs.filter(|&((_, next), last)| !(is_word(next) && is_word(last) || next == ' ' && last == ' '));
        let mut places: Vec<usize> = edges.map(|((at, _), _)| self.range.start + at).collect();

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
            let rewrite = match opened {
                Some(_) => self.rewrite("unclosed-string", insertion, 4.5).says("This string is never closed."),
                None => self.rewrite("unopened-string", insertion, 6.0).says("This string has no opening quote."),
            };
            rewrites.push(rewrite.marking(partner..partner + self.quote.len()));
        }
    }

    /// A quote at the end of a line that is too long to be looked at whole, or among the closers there.
    fn far_end(&self, rewrites: &mut Vec<Rewrite>) {
        let rest = self.site.slice(self.range.end..self.site.line_end(self.range.end)).trim_end();
        let (end, closers) =
            (self.range.end + rest.len(), rest.bytes().rev().take_while(|byte| b")]};,".contains(byte)));
        for at in (end - closers.take(8).count()..=end).filter(|&at| at > self.range.end) {
            let rewrite = Rewrite::new("unclosed-string", self.opener, vec![Edit::new(at..at, self.quote)], 4.5);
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
                let cost = if at > self.start { 2.0 } else { 6.0 };
                let rewrite = self.rewrite("mismatched-quotes", vec![Edit::new(range.clone(), right)], cost);
                rewrites.push(rewrite.says("A string must end with the same kind of quote that starts it."));
            }
            if self.is_escaped(at) {
                let rewrite = self.rewrite("escaped-quote", vec![Edit::new(at..at, "\\")], 2.0).marking(at - 1..at + 1);
                rewrites
                    .push(rewrite.says("This `\\` makes the quote part of the string; write `\\\\` for a backslash."));
            } else {
                // What the quote no longer hides must make sense as code.
                let bared = [self.site.token_at(at + 1), self.site.token_at(at.saturating_sub(1))];
                let is_unknown =
                    |&it: &usize| self.site.is_name(it) && self.site.echoes.count_of_name(self.site, it) < 2;
                let cost = if bared.iter().any(is_unknown) { 9.0 } else { 5.0 };
                let rewrite = self.rewrite("extra-quote", vec![Edit::new(range.clone(), "")], cost);
                rewrites.push(rewrite.says("This quote has no partner."));
                let is_apostrophe = self.following(at + 1) == "letter"
                    && self.site.slice(self.range.start..at).ends_with(char::is_alphabetic);
                let cost = if is_apostrophe && wrong == "'" { 3.0 } else { 6.0 };
                let rewrite = self.rewrite("quote-in-string", vec![Edit::new(at..at, "\\")], cost).marking(range);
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
                let edits = quotes[first + 1..last].iter().map(|&at| Edit::new(at..at, "\\")).collect();
                let rewrite = self.rewrite("quotes-in-string", edits, 5.0).titled("put `\\` before the inner quotes");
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
                    (1.., _) => ("partly-closed", 2.5),
                    (_, 0) => ("same-line", 5.0),
                    _ => ("later-line", 7.0 + rank as f32 * 0.05),
                };
                // A string that the author closed on its line would not have run on over lines that are indented less.
                let margin = |offset: usize| site.margin_at(offset);
                let is_overrun = ends[..=rank].iter().any(|&end| margin(end) < margin(self.start));
                let cost = cost + if is_overrun { 3.0 } else { 0.0 };
                let rewrite = Rewrite::new("unclosed-string", self.opener, vec![Edit::new(end..end, missing)], cost);
                rewrites.push(rewrite.detail(length, "").marking(mark.clone()).says("This string is never closed."));
            }
        } else if let [end, next_end, ..] = ends[..] {
            let next = site.slice(end..next_end);
            if next.contains(self.quote) {
                let gap = end..next_end - next.trim_start().len();
                let rewrite = Rewrite::new("string-across-lines", self.opener, vec![Edit::new(gap, " ")], 4.0);
                let rewrite = rewrite.marking(mark).titled("join the lines");
                rewrites.push(rewrite.says("This string must end on the line where it starts."));
            }
        }
    }
}

/// The ends of the lines from `start` on that are not blank, before any trailing space.
fn line_ends(site: &Site, start: usize) -> Vec<usize> {
    let mut at = start;
    let mut ends = Vec::new();
    for line in site.slice(start..site.base + site.text.len()).split_inclusive('\n').take(MOST_LINES) {
        ends.extend(Some(line.trim_end().len()).filter(|&length| length > 0).map(|length| at + length));
        at += line.len();
    }
    ends
}

fn open_comment(site: &Site, opener: usize, open: &str, close: &str, rewrites: &mut Vec<Rewrite>) {
    let token = site.tokens[opener];
    let message = format!("This comment is never closed with `{close}`.");
    for (rank, end) in line_ends(site, token.start).into_iter().enumerate() {
        let before = site.slice(token.end..end.max(token.end));
        // The closer may be there in part, backwards, or with a space in it.
        let botched = before.len() - before.trim_end_matches(|c| c == ' ' || c == '\\' || close.contains(c)).len();
        let (edit, cost) = match botched {
            1..=4 if !close.contains(char::is_alphabetic) => (Edit::new(end - botched..end, format!(" {close}")), 1.0),
            _ => (Edit::new(end..end, format!(" {close}")), 2.0),
        };
        let rewrite = Rewrite::new("unclosed-comment", opener, vec![edit], cost + rank.min(4) as f32);
        rewrites.push(rewrite.marking(token.range()).says(&message));
    }
    let rewrite = Rewrite::new("unclosed-comment", opener, site.splice(opener..opener + 1, &[]), 4.0);
    rewrites.push(rewrite.detail("delete", "").says(format!("This `{open}` starts a comment that never ends.")));
}

/// A field in a string that is never closed: the words after it were read as code.
fn open_field(site: &Site, rewrites: &mut Vec<Rewrite>) {
    let mut openers = site.outline.openers(site.focus);
    let Some(opener) = openers.find(|&at| site.is_nested(at) && site.is_nested(at + 1)) else { return };
    let Some(closer) = site.language.vocabulary.partners(site.tokens[opener].kind).next() else { return };
    let (open, close) = (site.text_at(opener), &site.info(closer).name);
    for at in (opener + 1..site.focus).rev().take(20) {
        let end = site.tokens[at].end;
        let rewrite = Rewrite::new("unclosed-field", at, vec![Edit::new(end..end, close)], 2.0);
        let rewrite = rewrite.marking(site.tokens[opener].range());
        rewrites.push(rewrite.says(format!("This `{open}` in the string is never closed.")));
    }
}

/// A string with fields that its line ends in: close there all that the line has left open, with or without the
/// brackets around the string.
fn unfinished_string(site: &Site, rewrites: &mut Vec<Rewrite>) {
    let Some(string) = unfinished(site) else { return };
    let Some((start, quote)) = quote_of(site, string) else { return };
    let (stop, vocabulary) = (site.line_stop(string), &site.language.vocabulary);
    let closers = |is_wanted: &dyn Fn(usize) -> bool| -> String {
        let open = site.outline.openers(stop);
        let closers =
            open.filter(|&at| is_wanted(at)).filter_map(|at| vocabulary.partners(site.tokens[at].kind).next());
        closers.map(|closer| &*vocabulary[closer].name).collect()
    };
    let inner = closers(&|at| at > string);
    let outer = closers(&|at| at < string && site.same_line(at, string) && !site.info_at(at).is_block());
    let name = vocabulary.find("NAME", false).and_then(|name| vocabulary[name].example.as_deref());
    let end = site.tokens[stop].start;
    for (value, cost) in [("", 4.0), (name.filter(|_| !inner.is_empty()).unwrap_or_default(), 9.0)] {
        for outer in ["", &outer] {
            let edit = Edit::new(end..end, format!("{value}{inner}{quote}{outer}"));
            let rewrite = Rewrite::new("unclosed-string", string, vec![edit], cost + outer.len() as f32);
            let rewrite = rewrite.marking(start..start + quote.len()).says("This string is never closed.");
            rewrites.push(Rewrite { guess: !value.is_empty(), ..rewrite });
        }
    }
}

/// The start of a string with fields that is still open at the end of its line, at or just before the error.
fn unfinished(site: &Site) -> Option<usize> {
    let starts = (0..=site.focus).rev().take(200).filter(|&at| !site.is_nested(at) && site.is_nested(at + 1));
    starts.take(3).find(|&at| (at + 1..=site.line_stop(at)).all(|at| site.is_nested(at)))
}

/// Words that were meant as a string, or that lost both their quotes.
pub fn unquoted(site: &Site) -> Vec<Proposal> {
    let quotes = &site.language.lexer.quotes;
    let Some(quote) = quotes.first() else { return Vec::new() };
    let line = site.line_start(site.focus)..site.line_stop(site.focus);
    let class = |at: usize| site.info_at(at).class;
    let is_edge = |at: usize| site.tokens[at].is_break() || class(at) == Class::Separator;
    let may_start = |&at: &usize| {
        at > 0
            && !(site.starts_line(at) && site.outline.opener(at).is_none())
            && (is_edge(at - 1) || site.info_at(at - 1).opens != 0 || site.text_at(at - 1).ends_with('='))
    };
    let may_end = |&at: &usize| is_edge(at) || site.info_at(at).closes != 0;
    let mut proposals = Vec::new();
    for first in (line.start..=site.focus).rev().take(30).filter(may_start).take(3) {
        for stop in (site.focus.max(first + 1)..=line.end).take(40).filter(may_end).take(3) {
            let range = site.tokens[first].start..site.tokens[stop - 1].end;
            let words = site.slice(range.clone());
            let depths = (first..stop).scan(0, |depth, at| {
                Some(*{
                    *depth += site.info_at(at).nesting();
                    depth
                })
            });
            let depths: Vec<i32> = depths.collect();
            if depths.iter().any(|&depth| depth < 0)
                || depths.last() != Some(&0)
                || quotes.iter().any(|it| words.contains(it))
            {
                continue;
            }
            let edits = vec![Edit::new(range.start..range.start, quote), Edit::new(range.end..range.end, quote)];
            let length = ["one", "two", "three", "more"][(stop - first - 1).min(3)];
            let rewrite = Rewrite::new("unquoted-text", first, edits, 9.0).detail(length, site.word(stop));
            proposals
                .push(rewrite.titled("put it in quotes").marking(range).says("Text needs quotes around it.").into());
        }
    }
    proposals
}
