//! The papers' algorithms, each to be read beside its paper: tokens and tables in, token edits out.
//!
//! Nothing here knows of sites, text edits or ranking.

pub mod dion;
pub mod regional;
pub mod skeleton;
pub mod step;
