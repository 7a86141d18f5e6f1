//! Reshaping the engine's edits for the screen. What a fix does to the program's tokens stays the same.

use darn_engine::{Fix, Problem};

use crate::document::edit;

const LINE_ENDS: [char; 2] = ['\r', '\n'];

/// Leaves out of each edit the blanks that it would only put back, so that what is shown is what changes.
pub fn tighten(problem: &mut Problem, text: &str) {
    let is_kept = |(old, new): &(u8, u8)| old == new && old.is_ascii_whitespace();
    for (index, edit) in problem.fixes.iter_mut().flat_map(|fix| &mut fix.edits).enumerate() {
        let before = text[edit.start..edit.end].bytes().zip(edit.text.bytes()).take_while(is_kept).count();
        if index == 0 && problem.at == edit.start {
            problem.at += before;
        }
        edit.text.drain(..before);
        edit.start += before;
        let after = text[edit.start..edit.end].bytes().rev().zip(edit.text.bytes().rev()).take_while(is_kept).count();
        edit.text.truncate(edit.text.len() - after);
        edit.end -= after;
    }
}

/// Moves closers below the indented, empty line on which the user is about to type, so that it lies inside them.
///
/// ```text
/// void f() {          void f() {
/// }              →        ▏
///     ▏               }
/// ```
pub fn close_below(cursor: usize, problem: &mut Problem, text: &str) {
    for (rank, fix) in problem.fixes.iter_mut().enumerate() {
        if let Some(closers) = closers_above(cursor, fix, text) {
            fix.edits = vec![edit(cursor..cursor, closers)];
            problem.at = if rank == 0 { cursor } else { problem.at };
        }
    }
}

/// All that `fix` does, as lines to add at the cursor, if that is to put less indented lines just above it.
fn closers_above(cursor: usize, fix: &Fix, text: &str) -> Option<String> {
    let ([only], None) = (&fix.edits[..], &fix.placeholder) else { return None };
    let (before, after) = text.split_at(cursor);
    let indentation = before.len() - before.trim_end_matches([' ', '\t']).len();
    let above = &before[..cursor - indentation];
    let line_end = ["\r\n", "\n", "\r"].into_iter().find(|ending| above.ends_with(ending))?;
    let lines = only.text.trim_matches(LINE_ENDS);
    let applies = only.start == only.end
        && above.get(only.start..)?.trim_start().is_empty()
        && (after.is_empty() || after.starts_with(LINE_ENDS))
        && (only.text.starts_with(LINE_ENDS) || text[..only.start].ends_with(LINE_ENDS))
        && lines.len() - lines.trim_start().len() < indentation;
    applies.then(|| format!("{line_end}{lines}"))
}
