//! What a fix costs, and which comes first.

mod calls;
pub mod cursor;
pub mod outcome;
pub mod price;
pub mod proposal;
pub mod rank;
pub mod usage;
