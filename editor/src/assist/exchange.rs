//! Sending the worker its requests, and taking in its reports. A report on any other version of the text is dropped.

use std::ops::Range;
use std::sync::atomic::Ordering;
use std::sync::mpsc::RecvTimeoutError;
use std::time::{Duration, Instant};

use darn_engine::{Analysis, Limit};

use super::worker::{self, Answer, Report, Request, Task, Text};
use super::{Assist, hints};
use crate::document::Document;
use crate::settings::FixMode;

/// How long the keys behind a command may be kept waiting for its answer.
const LONGEST_WAIT: Duration = Duration::from_secs(1);

impl Assist {
    /// Sets the worker going, if the text has changed or `visible` is near the edge of what is coloured.
    pub fn request(&mut self, document: &Document, visible: Range<usize>) {
        let around = |margin: usize| visible.start.saturating_sub(margin)..document.len().min(visible.end + margin);
        // The next page is coloured in advance, but not anew for each key.
        let ahead = if self.typing_at.is_some() { 0 } else { visible.len() };
        let needed = around(ahead);
        if self.requested != Some(self.version) || needed.start < self.window.start || needed.end > self.window.end {
            self.window = around(2 * ahead + 256);
            self.send(document);
        }
        self.ask_compiler(document);
    }

    /// Asks for the problems of the text as it is now, and for `task`. Tells whether they came in good time.
    ///
    /// The wait is why keys typed faster than the analysis give the same text as keys typed slowly. A worker that
    /// has been late once is not waited for again until it has caught up.
    pub fn consult(&mut self, document: &Document, task: Option<Task>) -> bool {
        (self.task, self.answer) = (task, Answer::Nothing);
        if self.task.is_some() || self.requested != Some(self.version) {
            self.send(document);
        }
        let deadline = Instant::now() + if self.is_late { Duration::ZERO } else { LONGEST_WAIT };
        while let Some(worker) = self.worker.as_ref().filter(|_| !self.is_ready()) {
            match worker.reports.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
                Ok(report) => self.take_report(report, document),
                Err(RecvTimeoutError::Disconnected) => {
                    self.take_report(Report::Failed("no thread could be started".into()), document)
                }
                Err(RecvTimeoutError::Timeout) => break,
            };
        }
        self.is_late = !self.is_ready();
        !self.is_late
    }

    /// Whether `problems` are those of the text as it is now, and any task is done.
    pub fn is_ready(&self) -> bool {
        self.task.is_none() && (!self.repairs() || self.analysed == Some(self.version))
    }

    pub fn take_answer(&mut self) -> Answer {
        std::mem::replace(&mut self.answer, Answer::Nothing)
    }

    /// The next request, which leaves the task out, stops the work on it.
    pub fn withdraw_task(&mut self) {
        if self.task.take().is_some() {
            self.requested = None;
        }
    }

    fn send(&mut self, document: &Document) {
        self.requested = Some(self.version);
        let Some(language) = self.language.clone().filter(|_| !self.failed) else { return self.stop_worker() };
        if document.len() > Limit::MOST_BYTES {
            if self.limit.replace(Limit::Size) != Some(Limit::Size) {
                self.news.push(format!("Colours and repair are off: {}.", Limit::Size));
                (self.waker)();
            }
            return self.stop_worker();
        }
        self.limit.take_if(|limit| *limit == Limit::Size);
        std::mem::take(&mut self.cancel).store(true, Ordering::Relaxed);
        let mut options = self.options();
        options.cancel = Some(self.cancel.clone());
        let request = Request {
            version: self.version,
            text: self.unsent.replace(Vec::new()).map_or_else(|| Text::Whole(document.text()), Text::Edits),
            options: self.repairs().then_some(options),
            indent: self.indent,
            window: self.window.clone(),
            task: self.task.clone(),
            cancel: self.cancel.clone(),
        };
        let worker = self.worker.get_or_insert_with(|| worker::start(language, self.waker.clone()));
        // A worker that has ended has left its reason among the reports.
        let _ = worker.requests.send(request);
    }

    fn stop_worker(&mut self) {
        self.problems.clear();
        self.spans.clear();
        (self.is_unfinished, self.finishing) = Default::default();
        (self.worker, self.unsent, self.task) = (None, None, None);
    }

    /// Takes in what the worker has finished. Tells whether that changes anything on the screen.
    pub fn receive(&mut self, document: &Document) -> bool {
        let mut changed = self.hear_compiler(document) | !self.news.is_empty();
        while let Some(report) = self.worker.as_ref().and_then(|worker| worker.reports.try_recv().ok()) {
            changed |= self.take_report(report, document);
        }
        self.is_late &= !self.is_ready();
        changed
    }

    fn take_report(&mut self, report: Report, document: &Document) -> bool {
        match report {
            Report::Problems { version, mut analysis } if version == self.version => {
                if let Some(limit) = analysis.limit.filter(|&limit| self.limit != Some(limit)) {
                    self.news.push(format!("Checking stopped early: {limit}."));
                }
                let found = analysis.problems.extract_if(.., |problem| !problem.is_syntax).collect();
                let skipped_names = self.names.are_skipped;
                let mut named = self.names.choose(found, analysis.gap.is_some(), &self.problems);
                let is_broken = !analysis.problems.is_empty() || analysis.is_cut_short;
                if let Some((typing, cursor)) = self.typing.as_mut().zip(self.typing_at) {
                    typing.keep_slips(&mut analysis, cursor);
                }
                analysis.problems.append(&mut named);
                if self.mode == FixMode::Hint {
                    analysis.problems.iter_mut().for_each(hints::hide_fix);
                }
                self.add_reported(&mut analysis.problems, document);
                let Analysis { problems, limit, unfinished, unchecked, .. } = analysis;
                let (is_unfinished, finishing) =
                    (is_broken && !problems.iter().any(|problem| problem.is_syntax), unfinished.unwrap_or_default());
                let same = self.analysed.is_some()
                    && (&self.problems, self.limit, self.is_unfinished) == (&problems, limit, is_unfinished)
                    && (&self.finishing, self.unchecked, self.names.are_skipped)
                        == (&finishing, unchecked, skipped_names);
                (self.problems, self.limit, self.analysed) = (problems, limit, Some(version));
                (self.is_unfinished, self.finishing, self.unchecked) = (is_unfinished, finishing, unchecked);
                return !same;
            }
            Report::Colours { version, spans } if version == self.version && spans != self.spans => self.spans = spans,
            Report::Done { version, task, answer } if version == self.version && self.task.as_ref() == Some(&task) => {
                (self.task, self.answer) = (None, answer);
            }
            Report::Failed(why) => {
                self.news.push(format!("Colours and repair are off for this file: {why}."));
                self.failed = true;
                self.stop_worker();
            }
            _ => return false,
        }
        true
    }
}
