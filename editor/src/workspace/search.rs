//! What is searched for, and the line in which that is typed.

use std::ops::Range;

use darn_engine::Edit;
use regex::Regex;
use regex_syntax::ParserBuilder;

use super::line_ends::for_any_line_end;
use super::{Field, Replacement};
use crate::document::edit;

/// What was last searched for.
#[derive(Default)]
pub struct Query {
    pub text: String,
    pub match_case: bool,
    pub is_regex: bool,
    pub replacement: String,
    /// `None` while the text is empty or is not a valid expression.
    pattern: Option<Regex>,
}

impl Query {
    pub fn pattern(&self) -> Option<&Regex> {
        self.pattern.as_ref()
    }

    pub fn compile(&mut self) -> Result<(), String> {
        self.pattern = None;
        if !self.text.is_empty() {
            let source = if self.is_regex { self.text.clone() } else { regex::escape(&self.text) };
            let mut parser =
                ParserBuilder::new().case_insensitive(!self.match_case).multi_line(true).crlf(true).build();
            let mut hir = parser.parse(&source).map_err(last_line)?;
            // A pattern that has `\r` in it means that very character, so its line ends are left as they are.
            if !(self.is_regex && source.replace(r"\\", "").contains(r"\r")) {
                hir = for_any_line_end(hir);
            }
            self.pattern = Some(Regex::new(&hir.to_string()).map_err(last_line)?);
        }
        Ok(())
    }

    /// The first match inside `scope` that starts at `from` or later.
    pub fn find(&self, text: &str, from: usize, scope: &Range<usize>) -> Option<Range<usize>> {
        self.locate(text, from, scope).map(|(found, _)| found)
    }

    /// Also gives the part of `text` that it is a match in.
    fn locate<'t>(&self, text: &'t str, from: usize, scope: &Range<usize>) -> Option<(Range<usize>, &'t str)> {
        let (pattern, from) = (self.pattern().filter(|_| from <= scope.end)?, from.max(scope.start));
        // The text after the scope is there for `$` and `\b` to see, unless the match runs on into it.
        let (found, searched) = match pattern.find_at(text, from)?.range() {
            found if found.end <= scope.end => (found, text),
            found if found.start < scope.end => {
                (pattern.find_at(&text[..scope.end], from)?.range(), &text[..scope.end])
            }
            _ => return None,
        };
        let splits_line_end = text[..found.start].ends_with('\r') && text[found.start..].starts_with('\n');
        if found.is_empty() && splits_line_end {
            return self.locate(text, found.end + 1, scope);
        }
        // After the last line end there is no line, though `^` and `$` match there.
        let is_on_next_line = found.start == scope.end && text[..scope.end].ends_with(['\n', '\r']);
        (!is_on_next_line).then_some((found, searched))
    }

    pub fn matches(&self, text: &str, scope: &Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let first = self.find(text, scope.start, scope);
        std::iter::successors(first, move |last| self.find(text, Query::step_past(text, last), scope))
    }

    /// Where to search on from after `found`, which may be empty.
    pub fn step_past(text: &str, found: &Range<usize>) -> usize {
        found.end + if found.is_empty() { text[found.end..].chars().next().map_or(1, char::len_utf8) } else { 0 }
    }

    /// Reads `replacement`. The error is a sentence for the user.
    pub fn read_replacement(&self, line_ending: &str) -> Result<Replacement, String> {
        match self.pattern().filter(|_| self.is_regex) {
            Some(pattern) => Replacement::for_pattern(pattern, &self.replacement, line_ending),
            None => Ok(Replacement::plain(&self.replacement.replace('\n', line_ending))),
        }
    }

    /// What [`Query::find`] finds, as the edit that would replace it.
    pub fn edit_from(&self, text: &str, from: usize, scope: &Range<usize>, with: &Replacement) -> Option<Edit> {
        let (found, searched) = self.locate(text, from, scope)?;
        let captures = self.pattern()?.captures_at(searched, found.start)?;
        Some(edit(found, with.text_for(&captures)))
    }
}

/// The last line of the regex crate's message, which names the cause. The lines above it repeat the pattern.
fn last_line(error: impl ToString) -> String {
    error.to_string().lines().last().unwrap_or_default().replace("error: ", "")
}

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Find,
    Replace,
    FindInFolder,
}

/// The line in which the query is typed.
pub struct Search {
    pub field: Field,
    pub purpose: Purpose,
    /// What came of the last key, such as `not found`.
    pub outcome: String,
    /// Each change to the query searches from here again.
    pub origin: usize,
    /// What was selected at the start, unless that was only a word or a match.
    pub selected: Option<Range<usize>>,
    /// The text of the selection, if the query began as that.
    pub seed: Option<String>,
}

impl Search {
    /// The selection that replacing keeps to. A selection that is itself the query sets no bounds.
    pub fn scope(&self) -> Option<Range<usize>> {
        let is_searched_for = self.seed.as_ref().is_some_and(|seed| *seed == self.field.text());
        self.selected.clone().filter(|_| self.purpose == Purpose::Replace && !is_searched_for)
    }

    pub fn label(&self) -> &'static str {
        match self.purpose {
            Purpose::Find => "Find",
            Purpose::Replace if self.scope().is_some() => "Replace in the selection",
            Purpose::Replace => "Replace",
            Purpose::FindInFolder => "Find in this folder",
        }
    }
}
