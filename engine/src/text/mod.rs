//! Texts, edits of them, and the problems found in them. Nothing here knows what a token is.

mod changes;
pub mod gap;
pub mod history;
pub mod lines;
pub mod problem;

pub use changes::{ChangeSet, Edit, Side};

/// Whether it is a letter, a digit or `_`, of which names are made in every language.
pub fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}
