//! Decides which problems stay sure, once all the problems of a text are known.

use crate::text::gap::GapBuffer;
use crate::text::problem::{Analysis, Problem};

/// Clears `sure` where the other problems cast doubt on a fix. `may_be_valid` tells whether macros or another dialect could
/// explain any of them.
pub fn review(analysis: &mut Analysis, may_be_valid: bool, text: &GapBuffer) {
    // If darn cannot check one part, the other problems may be caused by that part, or be valid code of the same kind.
    if may_be_valid || analysis.unchecked.is_some() {
        analysis.problems.iter_mut().for_each(|problem| problem.sure = false);
    }
    // Problems on one line are sure together or not at all, since a wrong fix for one can cause the next.
    let is_tied = |above: &Problem, below: &Problem| {
        let is_on_line_of = |at: usize| {
            let between = text.pieces(at.min(below.at)..at.max(below.at));
            between.iter().all(|piece| memchr::memchr2(b'\n', b'\r', piece).is_none())
        };
        above.is_syntax && below.is_syntax && (is_on_line_of(above.at) || is_on_line_of(above.noticed))
    };
    for tied in analysis.problems.chunk_by_mut(is_tied) {
        let are_all_sure = tied.iter().all(|problem| problem.sure);
        tied.iter_mut().for_each(|problem| problem.sure = are_all_sure);
    }
}
