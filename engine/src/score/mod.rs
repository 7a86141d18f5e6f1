//! What a fix costs, and which comes first.
//!
//! A fix's cost is the plain cost of its edits plus a learned weight for each [`clue`] that holds of it. The clues come
//! from where its edits stand ([`price`]), from the mended tokens ([`outcome`], [`calls`]), and for the best few fixes
//! from the words that they change ([`change`]) and from the checker. [`bounds`] limits the effort.

pub mod action;
pub mod bounds;
mod calls;
pub mod change;
pub mod clue;
pub mod editing;
pub mod outcome;
pub mod price;
pub mod proposal;
pub mod rank;
mod shape;
pub mod slip;
pub mod table_review;
