//! Reshaping the engine's edits for the screen. What a fix does to the program's tokens stays the same.

use darn_engine::{About, Problem};

use crate::indenting;
use crate::settings::Indent;
use crate::wording::counted;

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

/// Has each fix that changes the depth of a block move the block's lines too.
pub fn shift_lines(problem: &mut Problem, about: &About, text: &str, indent: Indent) {
    for fix in &mut problem.fixes {
        let mut shifts = indenting::shifts(about, text, &fix.edits, &indent.text());
        if !shifts.is_empty() {
            fix.title += &format!(" and shift {}", counted(shifts.len(), "line", "lines"));
            fix.edits.append(&mut shifts);
        }
    }
}
