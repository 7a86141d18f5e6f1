//! Where text falls on the screen. It measures, and draws nothing.

pub mod frame;
pub mod panel;
pub mod rows;
pub mod viewport;
