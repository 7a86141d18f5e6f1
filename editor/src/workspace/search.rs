//! What is searched for, and the line in which that is typed.

use darn_engine::Edit;
use regex::{Regex, RegexBuilder};

use super::Field;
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
            let built =
                RegexBuilder::new(&source).case_insensitive(!self.match_case).multi_line(true).crlf(true).build();
            let last_line =
                |error: regex::Error| error.to_string().lines().last().unwrap_or_default().replace("error: ", "");
            self.pattern = Some(built.map_err(last_line)?);
        }
        Ok(())
    }

    /// The first match that starts at `from` or later, as the edit that would replace it.
    pub fn replacement_from(&self, text: &str, from: usize, line_ending: &str) -> Option<Edit> {
        let captures = self.pattern().filter(|_| from <= text.len())?.captures_at(text, from)?;
        let mut replacement = String::new();
        if self.is_regex {
            let unescape = |part: &str| part.replace("\\n", line_ending).replace("\\t", "\t");
            captures
                .expand(&self.replacement.split("\\\\").map(unescape).collect::<Vec<_>>().join("\\"), &mut replacement);
        } else {
            replacement.clone_from(&self.replacement);
        }
        Some(edit(captures.get(0)?.range(), replacement))
    }
}

/// The line in which the query is typed.
pub struct Search {
    pub field: Field,
    pub will_replace: bool,
    /// What came of the last key, such as `not found`.
    pub outcome: String,
    /// Each change to the query searches from here again.
    pub origin: usize,
}
