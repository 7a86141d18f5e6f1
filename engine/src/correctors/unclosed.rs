//! What the correctors of strings, fields and comments share: where one was opened, and where it could be closed.

use crate::score::bounds::MOST_LINES;
use crate::score::proposal::Rewrite;
use crate::score::slip::Slip;
use crate::site::Site;
use crate::text::Edit;

pub const UNCLOSED: &str = "This string is never closed.";

/// Closes the string whose quote stands at the offset `start`. The clues are those of the token `at`.
pub fn unclosed(at: usize, edit: Edit, start: usize, quote: &str) -> Rewrite {
    Rewrite::new(Slip::UnclosedString, at, vec![edit]).marking(start..start + quote.len()).says(UNCLOSED)
}

/// Where the quote stands that opens a token, after any prefix, and which it is.
pub fn quote_of<'a>(site: &Site<'a>, at: usize) -> Option<(usize, &'a str)> {
    let text = site.text_at(at);
    let rest = text.trim_start_matches(|c: char| c.is_ascii_alphanumeric());
    let quotes = site.language.lexer.quotes.iter().filter(|quote| rest.starts_with(*quote));
    quotes.max_by_key(|quote| quote.len()).map(|quote| (site.tokens[at].end - rest.len(), quote.as_str()))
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
