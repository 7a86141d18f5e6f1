//! What a fix costs, and which comes first.
//!
//! A fix's cost is its [`price`], by the clues where its edits stand, plus its [`outcome`], by the clues that only the
//! mended text gives. [`clue`] lists them all, and [`tuning`] has every number that is not learned.

pub mod action;
mod calls;
pub mod clue;
pub mod editing;
mod grouping;
pub mod loss;
pub mod outcome;
pub mod price;
pub mod proposal;
pub mod rank;
mod shape;
pub mod slip;
pub mod table_review;
pub mod tuning;
