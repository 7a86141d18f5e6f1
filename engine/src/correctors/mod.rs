//! Correctors propose fixes for the problem at a [`Site`](crate::site::Site). None of them decides.

pub mod beam;
pub mod endings;
pub mod gathering;
pub mod habits;
pub mod indentation;
pub mod local;
pub mod placement;
pub mod quotes;
pub mod regional;
pub mod spelling;
