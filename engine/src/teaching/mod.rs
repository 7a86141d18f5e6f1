//! For those who write definitions and train tables of costs.

pub mod review;
pub mod train;
