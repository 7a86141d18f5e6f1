//! What only all the problems of a text together show about which are sure.

use crate::text::gap::GapBuffer;
use crate::text::problem::{Analysis, Problem};

/// Takes back what `present` found for each problem alone. `may_be_valid` tells whether macros or another dialect could
/// explain any of them.
pub fn review(analysis: &mut Analysis, may_be_valid: bool, text: &GapBuffer) {
    // Where one part is beyond darn, the other problems may follow from that part, or be more of the same.
    if may_be_valid || analysis.unchecked.is_some() {
        analysis.problems.iter_mut().for_each(|problem| problem.sure = false);
    }
    // A fix that only moves the error along its line has mended nothing, and what follows a guess there rests on it.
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
