//! The C preprocessor.

pub mod branches;
pub mod guesses;
pub mod macros;
