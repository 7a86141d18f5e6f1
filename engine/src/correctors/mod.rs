//! Correctors propose fixes for the problem at a [`Site`](crate::repair::site::Site). None of them decides.

pub mod attributed;
pub mod cheapest;
pub mod habits;
pub mod indentation;
pub mod ll;
pub mod local;
pub mod placement;
pub mod quotes;
pub mod regional;
pub mod search;
pub mod skeleton;
pub mod spelling;
