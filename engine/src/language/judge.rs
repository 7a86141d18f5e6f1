//! Another parser that says where a text is broken, for a language whose definition has only tokens and brackets.

use std::fmt;
use std::panic::RefUnwindSafe;

/// A judge reads a text of this size in about a quarter of a second. In a longer one only brackets are checked.
pub const LONGEST_TEXT: usize = 1 << 20;

/// A parser from outside the engine. Its answer must depend on the text alone. It is asked the same questions again
/// after each key, so it should remember its latest answers.
pub trait Judge: Send + Sync + RefUnwindSafe {
    /// Where the longest start of the text ends that some valid text starts with, or `None` if all of it is valid.
    fn first_failure(&self, text: &[u8]) -> Option<usize>;
}

impl dyn Judge {
    /// Where the first token starts that the judge refuses. That is the text's length if the text only stops too soon.
    pub(crate) fn refusal(&self, text: &[u8]) -> Option<usize> {
        // Most parsers take a lone carriage return for a blank, and darn takes it for a line end.
        let has_old_line_ends = !text.contains(&b'\n') && text.contains(&b'\r');
        let failure = if has_old_line_ends {
            self.first_failure(&text.iter().map(|&byte| if byte == b'\r' { b'\n' } else { byte }).collect::<Vec<_>>())
        } else {
            self.first_failure(text)
        };
        Some(text.len() - text.get(failure?..).unwrap_or_default().trim_ascii_start().len())
    }
}

impl fmt::Debug for dyn Judge {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("Judge")
    }
}
