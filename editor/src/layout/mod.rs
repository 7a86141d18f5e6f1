//! Where text falls on the screen. It measures, and draws nothing.

pub mod rows;
pub mod viewport;
