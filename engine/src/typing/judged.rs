//! The `;` that ends a line in a language with a [judge](crate::Judge), where the parser knows only brackets.

use super::Typed;
use crate::language::judge::{Judge, LONGEST_TEXT};
use crate::site::hearing::{Hearing, Ruling};
use crate::site::statements::Statements;
use crate::text::Edit;
use crate::text::gap::GapBuffer;

/// Whether a `;` is the likely end of the line after `closers`: it may stand there, and neither a block nor another
/// statement may. Only a line that ends in a bracket or a quote is asked about, as any word could be half typed.
pub fn wants_semicolon(typed: &Typed, judge: &'static dyn Judge, closers: &str) -> bool {
    let cursor = typed.text.len();
    if closers.is_empty() && !typed.text.ends_with(b")") || cursor > LONGEST_TEXT {
        return false;
    }
    let text = GapBuffer::new(String::from_utf8_lossy(typed.text));
    let mut hearing = Hearing::new(judge, Statements::of(typed.language, typed.text, cursor), None);
    let mut takes = |next: &str| {
        let edit = Edit::new(cursor..cursor, format!("{closers}{next}"));
        matches!(hearing.try_edits(&text, &[edit], Some(cursor)), Ruling::Accepted)
    };
    !takes("\nname") && takes(";") && !takes(" {")
}
