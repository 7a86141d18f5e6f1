//! Mends a copy of a submission that does not build, and lets the samples choose among close fixes.
//!
//! The first candidate takes every first fix. Each further one is the best so far with another fix for
//! one problem. Errors of syntax are tried alone first, so that nothing is mended that did not stop the build.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use darn_engine::{Analyzer, ChangeSet, Find, Language, Limit, Options, Side, lines};

use super::marking::{Marker, Marks};
use super::repair::Repair;
use super::submission::Submission;
use crate::siblings::{Disk, Siblings};
use crate::{files, printable};

/// A program that needs more is no longer the student's.
const MOST_REPAIRS: usize = 10;
/// How many of a problem's fixes count as close.
const CLOSE_FIXES: usize = 3;
/// How many copies are built, for each kind of error.
const MOST_CANDIDATES: usize = 8;

#[derive(Default)]
struct Candidate {
    /// For each problem in turn, which fix was taken and how many were close.
    choices: Vec<(usize, usize)>,
    repairs: Vec<Repair>,
    changed: Vec<(PathBuf, Vec<u8>)>,
}

impl Marker<'_> {
    /// The marks of the best copy that builds, if there is one.
    pub fn mend(&self, submission: &Submission, language: &Arc<Language>) -> Result<Option<Marks>, String> {
        let mut tried = vec![Vec::new()];
        for find in [Find::Syntax, Find::All] {
            let (mut best, mut count) = (None::<Marks>, 0);
            let mut attempt = |choices: &[(usize, usize)]| -> Result<Option<Vec<(usize, usize)>>, String> {
                let is_done = best.as_ref().is_some_and(|best| best.passed() == best.total());
                if is_done || count == MOST_CANDIDATES {
                    return Ok(None);
                }
                let Candidate { choices, repairs, changed } = Candidate::new(submission, language, find, choices);
                let mut is_lead = count == 0;
                if !tried.contains(&changed) {
                    count += 1;
                    let marks = self.mark_changed(submission, &changed)?;
                    tried.push(changed);
                    if marks.unbuilt.is_none() && best.as_ref().is_none_or(|best| marks.passed() > best.passed()) {
                        (best, is_lead) = (Some(Marks { repairs, ..marks }), true);
                    }
                }
                Ok(is_lead.then_some(choices))
            };
            let mut lead = attempt(&[])?.unwrap_or_default();
            for (fix, problem) in (1..CLOSE_FIXES).flat_map(|fix| (0..MOST_REPAIRS).map(move |problem| (fix, problem)))
            {
                if lead.get(problem).is_some_and(|&(_, close)| fix < close) {
                    let mut choices = lead.clone();
                    choices[problem].0 = fix;
                    lead = attempt(&choices)?.unwrap_or(lead);
                }
            }
            if best.is_some() {
                return Ok(best);
            }
        }
        Ok(None)
    }
}

impl Candidate {
    fn new(submission: &Submission, language: &Arc<Language>, find: Find, choices: &[(usize, usize)]) -> Candidate {
        let (mut candidate, sources) = (Candidate::default(), submission.sources());
        // The checker is to see the submission's own files, as mended so far, and not the rest of the class. So
        // they are given to it as unsaved texts, in a folder that cannot exist.
        let in_nowhere = |path: &Path| Path::new("\0").join(path.strip_prefix(&submission.root).unwrap_or(path));
        let opened =
            sources.iter().filter_map(|it| Some((it, files::open_at_most(it, Limit::MOST_BYTES as u64).ok()?)));
        let opened: Vec<_> = opened.collect();
        let mut texts: Vec<_> = opened.iter().map(|(path, file)| (in_nowhere(path), Arc::from(&*file.text))).collect();
        for (index, (path, file)) in opened.iter().enumerate() {
            let mut options = Options::default();
            (options.find, options.decoding) = (find, file.form.decoding);
            options.file_name = path.file_name().map(|name| name.to_string_lossy().into_owned());
            options.files =
                Some(Siblings::of(&in_nowhere(path), language.about(), texts.clone(), &Arc::new(Disk::frozen())));
            let name = printable::path(path.strip_prefix(&submission.root).unwrap_or(path));
            let (mut text, mut changes) = (file.text.clone(), Vec::<ChangeSet>::new());
            while candidate.repairs.len() < MOST_REPAIRS {
                let problems = Analyzer::once(Arc::clone(language), &text, &options).problems;
                let Some(problem) = problems.into_iter().find(|it| !it.is_doubt && !it.fixes.is_empty()) else { break };
                let close = problem.fixes.len().min(CLOSE_FIXES);
                let choice = choices.get(candidate.choices.len()).map_or(0, |&(fix, _)| fix.min(close - 1));
                let fix = &problem.fixes[choice];
                let at = fix.edits.first().map_or(problem.at, |edit| edit.start);
                let at = changes.iter().rev().fold(at, |at, change| change.backward(at, Side::Before));
                let line = lines::number(&file.text, at);
                let title = printable::text(&fix.title).into_owned();
                candidate.repairs.push(Repair { file: (sources.len() > 1).then(|| name.clone()), line, title });
                candidate.choices.push((choice, close));
                text = fix.apply(&text);
                changes.push(ChangeSet::new(fix.edits.clone()));
            }
            if !changes.is_empty() {
                let bytes = file.form.encode(&[&text]).unwrap_or_else(|_| text.clone().into_bytes());
                candidate.changed.push(((*path).clone(), bytes));
                texts[index].1 = text.into();
            }
        }
        candidate
    }
}
