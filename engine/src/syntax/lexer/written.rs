//! Tokens as a definition describes them, before any table is built.

use super::{Lexeme, Recall, Rereading};
use crate::syntax::vocabulary::Terminal;

#[derive(Clone, Debug)]
pub enum Spelling {
    Literal(String),
    Pattern(String),
}

#[derive(Clone, Debug)]
pub struct WrittenLexeme {
    pub spelling: Spelling,
    pub lexeme: Lexeme,
    pub modes: Vec<u8>,
    pub not_after: Vec<Terminal>,
    pub line: usize,
}

#[derive(Clone, Debug, Default)]
pub struct WrittenMode {
    pub name: String,
    /// Whether it has the tokens of the main mode, beside its own.
    pub like_main: bool,
    /// Whether it passes over blank space.
    pub skips: bool,
    pub without: Vec<Terminal>,
}

#[derive(Debug)]
pub struct WrittenTokens {
    pub lexemes: Vec<WrittenLexeme>,
    /// The first is the main mode.
    pub modes: Vec<WrittenMode>,
    pub first_mode: u8,
    pub ignore_case: bool,
    pub directives: Vec<String>,
    pub undefined: Vec<String>,
    pub rereadings: Vec<Rereading>,
    pub recall: Option<Recall>,
    pub tags: Option<super::tags::Tags>,
    /// What opens and closes a string.
    pub quotes: Vec<String>,
    /// What opens and closes a comment.
    pub comments: Vec<(String, String)>,
    /// Patterns that others use by name.
    pub fragments: Vec<(String, String)>,
}

/// The pattern that matches just `text`.
pub fn escape(text: &str) -> String {
    text.bytes().map(|byte| format!(r"\x{byte:02x}")).collect()
}
