//! No fix is sure if a wrong guess at the text's encoding could have caused its problem.
//!
//! Read as Windows-1252, Polish `zł` is `z³`, and Big5 `"成功"` ends in `\"`.

use crate::text::problem::Problem;

/// How far the text can be trusted to have the characters that its author wrote.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Decoding {
    /// Wholly.
    #[default]
    Certain,
    /// Its encoding is a guess, so those outside ASCII may be others.
    UncertainLetters,
    /// Also, some bracket or backslash may be the second byte of such a character, or be hidden in one.
    UncertainSigns,
}

pub fn weaken(problems: &mut [Problem], text: &str, decoding: Decoding) {
    // Each problem is found as if the slips of syntax before it were mended, and so may follow from them.
    let mut doubts_all = decoding == Decoding::UncertainSigns;
    for problem in problems {
        if doubts_all || touches_non_ascii(problem, text) {
            doubts_all |= problem.is_syntax;
            problem.sure = false;
            problem.message += " Or the file's encoding was guessed wrongly.";
        }
    }
}

/// Whether such a character is in or beside what is blamed, what is edited, or the place where the parser stopped.
fn touches_non_ascii(problem: &Problem, text: &str) -> bool {
    let edits = problem.fixes.iter().take(1).flat_map(|fix| &fix.edits).map(|edit| edit.start..edit.end);
    let places = [problem.at, problem.noticed].map(|at| at..at);
    edits.chain(places).chain(problem.marks.iter().cloned()).any(|range| {
        let around = range.start.saturating_sub(1)..text.len().min(range.end + 1);
        text.as_bytes().get(around).is_some_and(|bytes| !bytes.is_ascii())
    })
}
