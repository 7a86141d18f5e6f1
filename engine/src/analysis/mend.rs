//! Takes fixes one after another, as a user who accepts every first fix would.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Analyzer, Options};
use crate::language::Language;
use crate::text::problem::{Analysis, Fix, Problem};

const MOST_MENDED: usize = 500;
/// How many sure problems after a doubtful one are tried, each at the cost of an analysis.
const MOST_TRIED_ALONE: usize = 8;

/// What [`mend`] made of a text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mended {
    /// The text with the fixes taken.
    pub text: String,
    /// How many were taken.
    pub fixed: usize,
    /// The analysis of the new text.
    pub left: Analysis,
}

/// Takes the first fix of the first problem until none is left; with `only_sure`, of the first sure problem.
/// A doubt is left alone.
pub fn mend(language: &Arc<Language>, text: &str, options: &Options, only_sure: bool) -> Mended {
    let mut analyzer = Analyzer::new(Arc::clone(language), text);
    let mut fixed = 0;
    let mut taken = FxHashSet::default();
    let mut vouched_for = 0;
    while fixed < MOST_MENDED {
        let problem =
            if only_sure { next_sure(&mut analyzer, options, &mut vouched_for) } else { next(&mut analyzer, options) };
        let Some(problem) = problem else { break };
        // A fix can change what is taken for a macro, and the next one then undo it. None is taken twice.
        let length = analyzer.text.source.len();
        let is_new = |fix: &&Fix| taken.insert((length, fix.edits.clone()));
        let Some(fix) = problem.fixes.iter().take(if only_sure { 1 } else { usize::MAX }).find(is_new) else { break };
        analyzer.apply(&fix.edits);
        fixed += 1;
    }
    let left = analyzer.analyze(options);
    Mended { text: analyzer.text.source.copy_all(), fixed, left }
}

/// The first error of syntax, or else the first with names that has a fix.
fn next(analyzer: &mut Analyzer, options: &Options) -> Option<Problem> {
    analyzer
        .analyze_up_to(1, options)
        .problems
        .into_iter()
        .find(|problem| !problem.fixes.is_empty() && !problem.is_doubt)
}

/// Only an analysis of all the text shows what is sure. It vouches for so many more errors of syntax in a row, and for
/// each of those the text need only be analysed up to it.
fn next_sure(analyzer: &mut Analyzer, options: &Options, vouched_for: &mut usize) -> Option<Problem> {
    if *vouched_for > 0 {
        *vouched_for -= 1;
        if let Some(problem) = next(analyzer, options).filter(|problem| problem.sure && problem.is_syntax) {
            return Some(problem);
        }
    }
    let mut errors = analyzer.analyze(options).problems;
    errors.retain(|problem| !problem.is_doubt);
    let in_a_row = errors.iter().take_while(|problem| problem.sure && problem.is_syntax).count();
    *vouched_for = in_a_row.saturating_sub(1);
    let is_settled = in_a_row > 0 || errors.iter().all(|problem| !problem.is_syntax);
    let mut sure = errors.iter().filter(|problem| problem.sure && !problem.fixes.is_empty()).take(MOST_TRIED_ALONE);
    sure.find(|problem| is_settled || helps_on_its_own(analyzer, options, &problem.fixes[0], errors.len())).cloned()
}

/// Whether a fix leaves fewer than so many errors, though the doubtful problems before it stay as they are.
fn helps_on_its_own(analyzer: &mut Analyzer, options: &Options, fix: &Fix, errors: usize) -> bool {
    let undo = analyzer.text.source.inverse(&fix.edits);
    analyzer.apply(&fix.edits);
    let after = analyzer.analyze(options);
    analyzer.apply(undo.edits());
    after.problems.iter().filter(|problem| !problem.is_doubt).count() < errors
}
