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
    while fixed < MOST_MENDED {
        let is_wanted =
            |problem: &Problem| (problem.sure || !only_sure) && !problem.fixes.is_empty() && !problem.is_doubt;
        // These are one error of syntax, or else all the problems with names.
        let mut problems = analyzer.analyze_up_to(1, options).problems;
        let mut problem =
            (!problems.is_empty()).then(|| problems.swap_remove(problems.iter().position(is_wanted).unwrap_or(0)));
        if only_sure && problem.as_ref().is_some_and(|problem| !is_wanted(problem)) {
            problem = sure_on_its_own(&mut analyzer, options);
        }
        let Some(problem) = problem.filter(is_wanted) else { break };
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

/// The first sure problem whose fix leaves the doubtful problems before it as they are.
fn sure_on_its_own(analyzer: &mut Analyzer, options: &Options) -> Option<Problem> {
    let errors = |problems: &[Problem]| problems.iter().filter(|problem| !problem.is_doubt).count();
    let before = analyzer.analyze(options).problems;
    for problem in before.iter().filter(|problem| problem.sure && !problem.is_doubt).take(MOST_TRIED_ALONE) {
        let edits = &problem.fixes[0].edits;
        let undo = analyzer.text.source.inverse(edits);
        analyzer.apply(edits);
        let after = analyzer.analyze(options);
        analyzer.apply(undo.edits());
        if errors(&after.problems) < errors(&before) {
            return Some(problem.clone());
        }
    }
    None
}
