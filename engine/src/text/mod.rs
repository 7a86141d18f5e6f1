//! Texts, edits of them, and the problems found in them. Nothing here knows what a token is.

mod changes;
pub mod gap;
pub mod history;
pub mod problem;

pub use changes::{ChangeSet, Edit, Side};
