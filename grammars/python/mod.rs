//! The checker's rules for Python.

mod calls;
mod checks;
mod doubts;
mod formats;
mod lower;
mod mends;
mod operators;
mod scoping;
mod severity;
mod sources;
mod typing;
mod unset;
mod values;

pub struct Python;
