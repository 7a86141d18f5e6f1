//! An edit of whole tokens.

use crate::syntax::lexer::Token;
use crate::syntax::vocabulary::Terminal;

/// One edit at a token, which is given by its index in the caller's tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    pub at: usize,
    pub change: Change,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    /// Before the token. Before a `BREAK` is the end of a line, and after it the start of the next.
    Insert(Terminal),
    Delete,
    Replace(Terminal),
}

impl Step {
    pub fn insert(at: usize, terminal: Terminal) -> Step {
        Step { at, change: Change::Insert(terminal) }
    }

    pub fn delete(at: usize) -> Step {
        Step { at, change: Change::Delete }
    }

    pub fn replace(at: usize, terminal: Terminal) -> Step {
        Step { at, change: Change::Replace(terminal) }
    }

    /// The first token after it.
    pub fn end(&self) -> usize {
        self.at + usize::from(!matches!(self.change, Change::Insert(_)))
    }

    pub fn inserted(&self) -> Option<Terminal> {
        match self.change {
            Change::Insert(terminal) | Change::Replace(terminal) => Some(terminal),
            Change::Delete => None,
        }
    }

    pub fn deleted(&self, tokens: &[Token]) -> Option<Terminal> {
        (self.end() > self.at).then(|| tokens[self.at].kind)
    }
}
