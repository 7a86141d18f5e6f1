//! Bytes on disk to text and back, without losing one of them.
//!
//! [`open`] gives the text as UTF-8, with its line ends as they are and no byte-order mark, and the [`Form`] that
//! turns it back into the same bytes. [`save`] takes the text in pieces, so a gap buffer is saved without a copy.
//! A [`Fingerprint`] tells whether the file on disk is still the one that was opened or saved.
//!
//! Errors display as a phrase without the file's name, to follow "Cannot open NAME: " or "Cannot save NAME: ".

mod code_page;
mod coding;
mod decode;
mod fingerprint;
mod form;
mod open;
mod readings;
mod refusal;
mod save;
mod walk;

pub use coding::Declaration;
pub use fingerprint::Fingerprint;
pub use form::Form;
pub use open::{OpenError, Opened, open, open_at_most, read, read_bytes_unasked, read_unasked};
pub use readings::readings;
pub use refusal::Refusal;
pub use save::{SaveError, save};
pub use walk::walk;

/// The system's words for an error, as a phrase: no capital, no "(os error 28)".
pub fn reason(error: &std::io::Error) -> String {
    let words = error.to_string();
    let mut letters = words.split(" (os error").next().unwrap_or_default().chars();
    letters.next().into_iter().flat_map(char::to_lowercase).chain(letters).collect()
}
