//! The few types and numbers of the Language Server Protocol 3.17 that darn needs. All else is read and written as JSON.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

/// Both count from 0, and `character` counts UTF-16 units.
#[derive(Clone, Copy, Default, Deserialize, Serialize)]
pub struct Position {
    pub line: u32,
    pub character: u32,
}

#[derive(Clone, Copy, Deserialize, Serialize)]
pub struct Range {
    pub start: Position,
    pub end: Position,
}

pub const QUICK_FIX: &str = "quickfix";
pub const FIX_ALL: &str = "source.fixAll";

/// `DiagnosticSeverity`, whose numbers `MessageType` shares.
#[derive(Clone, Copy)]
pub enum Severity {
    Error = 1,
    Warning = 2,
    Information = 3,
}

pub enum SymbolKind {
    Class = 5,
    Method = 6,
    Function = 12,
}

pub enum CompletionItemKind {
    Text = 1,
    Function = 3,
    Field = 5,
    Variable = 6,
    Class = 7,
}

/// The `TextDocumentSyncKind` by which each change sends the whole text.
pub const FULL_SYNC: u8 = 1;

pub fn diagnostic(range: Range, severity: Severity, message: &str) -> Value {
    json!({ "range": range, "severity": severity as u8, "source": "darn", "message": message })
}

/// A diagnostic about the checking itself, at the start of a line.
pub fn remark(line: u32, message: &str) -> Value {
    let start = Position { line, character: 0 };
    diagnostic(Range { start, end: start }, Severity::Information, message)
}
