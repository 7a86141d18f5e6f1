//! Takes fixes one after another, as a user who accepts every first fix would.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Analyzer, Options};
use crate::language::Language;
use crate::text::problem::{Analysis, Fix, Problem};
use crate::text::{ChangeSet, Edit, Side};

const MOST_MENDED: usize = 500;
/// How many sure problems after a doubtful one are tried, each at the cost of an analysis.
const MOST_TRIED_ALONE: usize = 8;
/// Up to this many of the checker's fixes are taken one at a time, with a new analysis after each.
const MOST_ONE_BY_ONE: usize = 12;
/// From this many sure fixes of syntax on, all are taken together, since each new analysis would search for them again.
const FEWEST_AT_ONCE: usize = 5;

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
    let (mut vouched_for, mut may_be_many) = (0, true);
    let mut known = None;
    while only_sure && fixed < MOST_MENDED {
        let analysis = known.take().unwrap_or_else(|| analyzer.analyze(options));
        let Some((count, after)) = take_sure_slips(&mut analyzer, options, &analysis, MOST_MENDED - fixed) else {
            if analysis.problems.iter().all(|problem| problem.is_doubt || !problem.sure) {
                return Mended { text: analyzer.text.source.copy_all(), fixed, left: analysis };
            }
            break;
        };
        (fixed, known) = (fixed + count, Some(after));
    }
    while fixed < MOST_MENDED {
        let problem =
            if only_sure { next_sure(&mut analyzer, options, &mut vouched_for) } else { next(&mut analyzer, options) };
        let Some(problem) = problem else { break };
        if may_be_many && !problem.is_syntax {
            let count = take_many(&mut analyzer, options, only_sure, MOST_MENDED - fixed);
            (fixed, may_be_many) = (fixed + count, count > 0);
            if may_be_many {
                continue;
            }
        }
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

/// Where a text has many sure fixes of syntax, takes them at once, if that leaves no more than the other errors. Gives
/// their number and the new analysis.
fn take_sure_slips(
    analyzer: &mut Analyzer,
    options: &Options,
    analysis: &Analysis,
    most: usize,
) -> Option<(usize, Analysis)> {
    let slips = |analysis: &Analysis| analysis.problems.iter().filter(|problem| problem.is_syntax).count();
    let sure = analysis.problems.iter().filter(|problem| problem.is_syntax && problem.sure);
    let fixes: Vec<&Fix> = sure.filter_map(|problem| problem.fixes.first()).take(most).collect();
    let mut edits: Vec<Edit> = fixes.iter().flat_map(|fix| fix.edits.clone()).collect();
    edits.sort_by_key(|edit| edit.start);
    if fixes.len() < FEWEST_AT_ONCE || edits.windows(2).any(|pair| pair[0].end >= pair[1].start) {
        return None;
    }
    let undo = analyzer.text.source.inverse(&edits);
    analyzer.apply(&edits);
    let after = analyzer.analyze(options);
    // If the list was cut short, the errors after its end now move up, and only those before it can be compared.
    let end = ChangeSet::new(&edits).forward(analysis.problems.last()?.noticed, Side::After);
    let is_known = |problem: &&Problem| problem.is_syntax && (analysis.limit.is_none() || problem.noticed <= end);
    if after.problems.iter().filter(is_known).count() + fixes.len() <= slips(analysis) {
        return Some((fixes.len(), after));
    }
    analyzer.apply(undo.edits());
    None
}

/// Where the checker has many fixes, takes at once those that touch no line of another, so that the time grows with
/// the text and not with its square. Tells how many it took.
fn take_many(analyzer: &mut Analyzer, options: &Options, only_sure: bool, most: usize) -> usize {
    let usual = std::mem::replace(&mut analyzer.most_findings, 2 * MOST_MENDED);
    let problems = analyzer.analyze(options).problems;
    analyzer.most_findings = usual;
    let wanted = problems.iter().filter(|problem| !problem.is_doubt && (problem.sure || !only_sure));
    let fixes: Vec<&Fix> = wanted.filter_map(|problem| problem.fixes.first()).collect();
    if fixes.len() <= MOST_ONE_BY_ONE || problems.iter().any(|problem| problem.is_syntax) {
        return 0;
    }
    let text = analyzer.text.source.copy_all();
    let line_ends: Vec<usize> = memchr::memchr2_iter(b'\n', b'\r', text.as_bytes()).collect();
    let line = |offset: usize| line_ends.partition_point(|&end| end < offset);
    let (mut touched, mut edits, mut count) = (FxHashSet::default(), Vec::new(), 0);
    for fix in fixes.into_iter().take(most) {
        let lines = || fix.edits.iter().flat_map(|edit| line(edit.start)..=line(edit.end));
        if lines().all(|line| !touched.contains(&line)) {
            touched.extend(lines());
            edits.extend(fix.edits.iter().cloned());
            count += 1;
        }
    }
    edits.sort_by_key(|edit| edit.start);
    if !analyzer.parses_with(&edits) {
        return 0;
    }
    analyzer.apply(&edits);
    count
}

/// The first error of syntax, or else the first with names that has a fix.
fn next(analyzer: &mut Analyzer, options: &Options) -> Option<Problem> {
    analyzer
        .analyze_up_to(1, options)
        .problems
        .into_iter()
        .find(|problem| !problem.fixes.is_empty() && !problem.is_doubt)
}

/// The first sure problem, which only an analysis of the whole text can tell. `vouched_for` counts the sure syntax errors
/// that the last such analysis found straight after its first: for those, analysing up to the error is enough.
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

/// Whether a fix leaves fewer errors than `errors`, though the doubtful problems before it stay as they are.
fn helps_on_its_own(analyzer: &mut Analyzer, options: &Options, fix: &Fix, errors: usize) -> bool {
    let undo = analyzer.text.source.inverse(&fix.edits);
    analyzer.apply(&fix.edits);
    let after = analyzer.analyze(options);
    analyzer.apply(undo.edits());
    after.problems.iter().filter(|problem| !problem.is_doubt).count() < errors
}
