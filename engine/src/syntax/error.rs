//! The fault that keeps tables from being built.

use std::fmt;

/// Why a definition, or a table of costs, cannot be used.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DefinitionError {
    /// Counted from 1.
    pub line: usize,
    /// What is wrong, and what to do.
    pub message: String,
}

impl DefinitionError {
    pub(crate) fn new(line: usize, message: impl Into<String>) -> DefinitionError {
        DefinitionError { line, message: message.into() }
    }
}

impl fmt::Display for DefinitionError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "line {}: {}", self.line, self.message)
    }
}

impl std::error::Error for DefinitionError {}
