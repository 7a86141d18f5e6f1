//! Runs the patterns of a definition's `bind`, `slip`, `doubt` and `forbid` lines over a parse tree.

mod candidates;
pub mod labelling;
pub mod matching;
