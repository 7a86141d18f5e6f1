//! Answers the editor's questions from the model: one file for each question, and no scopes of its own.
//!
//! A [`Project`] is the text at the cursor with the files around it. Each question builds the models that it needs,
//! on texts whose slips of syntax are mended, and answers in the offsets of the texts as they are written.

mod completion;
mod declaration;
mod description;
mod guess;
mod meaning;
mod mentions;
mod outline;
mod project;
mod related;
mod rename;
mod signature;
mod unread;
mod uses;

pub use completion::Completion;
pub use description::Description;
pub use outline::Entry;
pub(crate) use project::View;
pub use project::{Location, Project};
pub use rename::{Change, Renaming};
pub use signature::{OpenCall, Signature};
pub use uses::{Use, Uses};

use crate::text::is_word_character;

/// Why a question has no answer, as a sentence for the user.
pub type Refusal = String;

const NO_NAME: &str = "There is no name at the cursor that darn can follow.";

/// The word that holds or ends at an offset.
fn word_at(text: &str, at: usize) -> std::ops::Range<usize> {
    let (before, after) = text.split_at(text.floor_char_boundary(at));
    before.trim_end_matches(is_word_character).len()..text.len() - after.trim_start_matches(is_word_character).len()
}
