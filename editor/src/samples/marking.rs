//! A submission's marks: a verdict for each sample.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};
use std::thread;

use super::comparing::{Difference, Strictness};
use super::cores::Cores;
use super::exercise::{Exercise, Sample};
use super::repair::Repair;
use super::rows::{self, Row};
use super::stage::{Run, Stage};
use super::submission::Submission;
use super::verdict::{Unbuilt, Verdict};
use super::{causes, parts};
use crate::files;

/// How many of one submission's samples run at once. Each takes a thread.
const MOST_AT_ONCE: usize = 16;

pub struct Marks {
    /// One for each sample, in their order.
    pub cases: Vec<Case>,
    /// Why no sample was run, if none was.
    pub unbuilt: Option<Unbuilt>,
    /// What was changed to make it build. The cases are then those of the changed copy.
    pub repairs: Vec<Repair>,
}

pub struct Case {
    pub sample: Arc<Sample>,
    pub verdict: Verdict,
    /// A sentence, safe to print. Empty if it passed.
    pub why: String,
    pub difference: Option<Difference>,
    /// Empty if it passed or was not run.
    pub rows: Vec<Row>,
}

#[derive(Clone, Copy)]
pub struct Marker<'a> {
    pub exercise: &'a Exercise,
    pub cores: &'a Cores,
    pub cancel: &'a AtomicBool,
    /// Hears how many samples are done, and of how many.
    pub progress: &'a (dyn Fn(usize, usize) + Sync),
}

impl Marker<'_> {
    /// An error is a sentence on why the submission could not be judged.
    pub fn mark(&self, submission: &Submission) -> Result<Marks, String> {
        let Submission { language, main, .. } = submission;
        // What is too large or is no text is for the compiler to refuse.
        if files::read_unasked(main, 1 << 20).is_ok_and(|text| parts::is_blank(language, &text)) {
            return Ok(Marks::unrun(self.exercise, Verdict::Empty, "There is no code in it."));
        }
        self.mark_changed(submission, &[])
    }

    /// Marks a copy in which the `changed` files have other texts.
    pub(super) fn mark_changed(
        &self,
        submission: &Submission,
        changed: &[(PathBuf, Vec<u8>)],
    ) -> Result<Marks, String> {
        let Exercise { folder, samples, rules, .. } = self.exercise;
        (self.progress)(0, samples.len());
        let core = self.cores.take();
        let stage = Stage::new(submission, rules, folder, changed)?;
        if let Some(unbuilt) = stage.build(self.cancel)? {
            let marks = Marks::unrun(self.exercise, unbuilt.verdict, &unbuilt.why);
            return Ok(Marks { unbuilt: Some(unbuilt), ..marks });
        }
        drop(core);
        let cases: Vec<OnceLock<Result<Case, String>>> = samples.iter().map(|_| OnceLock::new()).collect();
        let (next, done, source) = (AtomicUsize::new(0), AtomicUsize::new(0), OnceLock::new());
        let work = || {
            let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            for (sample, case) in indices.map_while(|index| samples.get(index).zip(cases.get(index))) {
                let _core = self.cores.take();
                let source = || source.get_or_init(|| stage.source()).as_str();
                let judged =
                    stage.run(&sample.input, self.cancel).map(|run| judge(sample, run, rules.strictness, source));
                if case.get_or_init(|| judged).is_err() {
                    return next.store(samples.len(), Ordering::Relaxed);
                }
                (self.progress)(done.fetch_add(1, Ordering::Relaxed) + 1, samples.len());
            }
        };
        thread::scope(|scope| {
            for _ in 1..self.cores.count.min(samples.len()).min(MOST_AT_ONCE) {
                // At a limit on threads, fewer do the work.
                let _ = thread::Builder::new().spawn_scoped(scope, work);
            }
            work();
        });
        let cases = cases.into_iter().filter_map(OnceLock::into_inner).collect::<Result<_, _>>()?;
        Ok(Marks { cases, unbuilt: None, repairs: Vec::new() })
    }
}

fn judge<'a>(sample: &Arc<Sample>, run: Run, strictness: Strictness, source: impl Fn() -> &'a str) -> Case {
    let (expected, actual) = (&sample.expected, strictness.text_of_output(&run.output));
    let difference = strictness.difference(expected, &actual);
    let (verdict, why) = match (run.failure, &difference) {
        (Some(failure), _) => failure,
        (None, None) => {
            return Case {
                sample: sample.clone(),
                verdict: Verdict::Passed,
                why: String::new(),
                difference,
                rows: Vec::new(),
            };
        }
        (None, Some(Difference { actual: None, .. })) if !run.status.success() => {
            let status = run.status.code().unwrap_or_default();
            (Verdict::Crashed, format!("The program ended with status {status}, before its output was complete."))
        }
        (None, Some(difference)) => (Verdict::Wrong, causes::why(expected, &actual, difference, strictness, source())),
    };
    let input = Strictness::Exact.text_of_output(&sample.input);
    let rows = rows::of_failure([&input, expected, &actual, &run.errors], difference.as_ref(), strictness);
    Case { sample: sample.clone(), verdict, why, difference: difference.map(Difference::shortened), rows }
}

impl Case {
    /// For a place where a bare "Line 1" could be taken for a line of the program.
    pub fn why_beside_source(&self) -> String {
        let Some(Difference { line, .. }) = self.difference else { return self.why.clone() };
        self.why.replacen(&format!("Line {line} "), &format!("Line {line} of the output "), 1)
    }
}

impl Marks {
    /// Those of a submission that could not be run at all.
    pub fn unrun(exercise: &Exercise, verdict: Verdict, why: &str) -> Marks {
        let case = |sample: &Arc<Sample>| Case {
            sample: sample.clone(),
            verdict,
            why: why.to_owned(),
            difference: None,
            rows: Vec::new(),
        };
        let unbuilt = Some(Unbuilt { verdict, why: why.to_owned(), said: String::new() });
        Marks { cases: exercise.samples.iter().map(case).collect(), unbuilt, repairs: Vec::new() }
    }

    pub fn passed(&self) -> usize {
        self.cases.iter().filter(|case| case.verdict == Verdict::Passed).count()
    }

    pub fn total(&self) -> usize {
        self.cases.len()
    }

    pub fn first_failure(&self) -> Option<&Case> {
        self.cases.iter().find(|case| case.verdict != Verdict::Passed)
    }

    /// That of the first sample that does not pass.
    pub fn verdict(&self) -> Verdict {
        self.first_failure().map_or(Verdict::Passed, |case| case.verdict)
    }

    /// `3 of 4 samples pass`.
    pub fn summary(&self) -> String {
        match (self.passed(), self.total()) {
            (passed, 1) => format!("{passed} of 1 sample passes"),
            (passed, total) => format!("{passed} of {total} samples pass"),
        }
    }
}
