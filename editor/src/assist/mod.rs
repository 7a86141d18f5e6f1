//! What a language adds to a text: problems and colours.
//!
//! Both are worked out on another thread. Until they arrive, the old ones move with the text so that nothing
//! flickers; those are only ever shown. A fix is taken only after [`Assist::wait_for_problems`].

pub mod brackets;
mod offers;
mod syntax;
mod worker;

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use darn_engine::{About, Edit, Level, Limit, Options, Problem};

use crate::document::{Document, moved_before, moved_past};
use crate::languages::Known;
use crate::settings::FixMode;
use offers::Typing;
pub use offers::{Offer, nearest};
pub use syntax::Span;
pub use worker::THREAD_NAME;
use worker::{Report, Request};

/// Called from any thread when there is something new to show.
pub type Waker = Arc<dyn Fn() + Send + Sync>;

/// How long a key that needs an answer waits for it.
const LONGEST_WAIT: Duration = Duration::from_secs(10);
/// How many of the last edits count as evidence.
const RECENT_EDITS: usize = 4;

pub struct Assist {
    pub language: Option<Arc<Known>>,
    pub mode: FixMode,
    /// The user turned repair off for this file.
    pub muted: bool,
    pub problems: Vec<Problem>,
    pub limit: Option<Limit>,
    pub spans: Vec<Span>,
    /// What to tell the user about something that was turned off.
    pub news: Option<String>,
    waker: Waker,
    /// Started on first use, which is after the first paint.
    worker: Option<(Sender<Request>, Receiver<Report>)>,
    failed: bool,
    typing: Option<Typing>,
    typing_at: Option<usize>,
    recent: Vec<Range<usize>>,
    /// Counts changes to the text and to the options for its analysis.
    version: u64,
    requested: Option<u64>,
    analysed: Option<u64>,
    text_is_sent: bool,
    /// What the last request asked to have coloured.
    window: Range<usize>,
    cancel: Arc<AtomicBool>,
}

impl Assist {
    pub fn new(language: Option<Arc<Known>>, mode: FixMode, waker: Waker) -> Assist {
        Assist {
            language,
            mode,
            muted: false,
            problems: Vec::new(),
            limit: None,
            spans: Vec::new(),
            news: None,
            waker,
            worker: None,
            failed: false,
            typing: None,
            typing_at: None,
            recent: Vec::new(),
            version: 0,
            requested: None,
            analysed: None,
            text_is_sent: false,
            window: 0..0,
            cancel: Arc::default(),
        }
    }

    /// Begins afresh in another language or mode.
    pub fn restart(&mut self, language: Option<Arc<Known>>, mode: FixMode, muted: bool) {
        *self = Assist::new(language, mode, self.waker.clone());
        self.muted = muted;
    }

    pub fn about(&self) -> Option<&About> {
        self.language.as_ref().map(|language| language.about())
    }

    /// Whether problems are looked for.
    pub fn repairs(&self) -> bool {
        let wanted = self.mode != FixMode::Off && !self.muted;
        wanted
            && !self.failed
            && self.limit != Some(Limit::Size)
            && self.about().is_some_and(|it| it.level != Level::Colour)
    }

    /// Whether the text has been analysed at all.
    pub fn has_checked(&self) -> bool {
        self.analysed.is_some()
    }

    pub fn offers(&self, document: &Document) -> Vec<Offer<'_>> {
        let mut offers = offers::offers(&self.problems, self.typing.as_ref(), document);
        if self.mode == FixMode::Hint {
            offers.iter_mut().for_each(|offer| offer.fix = None);
        }
        offers
    }

    /// Call it before [`Assist::follow`] hears of what was typed.
    pub fn start_typing(&mut self) {
        let earlier = || self.analysed.map(|_| self.problems.iter().map(|problem| problem.at).collect());
        self.typing = self.typing.take().or_else(|| Some(Typing { earlier: earlier(), refusals: Vec::new() }));
    }

    pub fn stop_typing(&mut self) {
        self.typing = None;
    }

    /// Catches up with the document, which has had `changes` made to it.
    pub fn follow(&mut self, changes: &[Edit], document: &Document) {
        let typing_at = self.typing.as_ref().map(|_| document.cursor());
        if !changes.is_empty() || typing_at != self.typing_at {
            self.typing_at = typing_at;
            self.version += 1;
            self.cancel.store(true, Ordering::Relaxed);
        }
        self.text_is_sent &= changes.is_empty();
        if changes.len() > 500 {
            // Moving them all would take longer than working them out again.
            self.spans.clear();
            self.problems.clear();
        }
        changes.iter().for_each(|change| self.move_through(change));
    }

    fn move_through(&mut self, change: &Edit) {
        let moved = |range: &Range<usize>| moved_past(range.start, change)..moved_past(range.end, change);
        // What is typed at the end of a token takes its colour, and most often keeps it.
        self.spans.iter_mut().for_each(|(range, _)| *range = moved(range));
        self.problems.retain_mut(|problem| move_problem(problem, change));
        for at in
            self.typing.iter_mut().flat_map(|typing| typing.earlier.iter_mut().flatten().chain(&mut typing.refusals))
        {
            *at = moved_past(*at, change);
        }
        let mut edited = change.start..change.start + change.text.len();
        self.recent.retain_mut(|range| {
            *range = moved_before(range.start, change)..moved_past(range.end, change);
            let touches = range.start <= edited.end && edited.start <= range.end;
            if touches {
                edited = range.start.min(edited.start)..range.end.max(edited.end);
            }
            !touches
        });
        self.recent.push(edited);
        self.recent.drain(..self.recent.len().saturating_sub(RECENT_EDITS));
    }

    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.recent = self.recent.clone();
        options.typing_at = self.typing_at;
        options
    }

    /// Sets the worker going, if the text has changed or `visible` is near the edge of what is coloured.
    pub fn request(&mut self, document: &Document, visible: Range<usize>) {
        let around = |margin: usize| visible.start.saturating_sub(margin)..document.len().min(visible.end + margin);
        let needed = around(visible.len());
        if self.requested != Some(self.version) || needed.start < self.window.start || needed.end > self.window.end {
            self.window = around(2 * visible.len() + 256);
            self.send(document, None);
        }
    }

    fn send(&mut self, document: &Document, grow: Option<Range<usize>>) {
        self.requested = Some(self.version);
        let Some(language) = self.language.as_ref().filter(|_| !self.failed) else { return };
        if document.len() > Limit::MOST_BYTES {
            if self.limit.replace(Limit::Size) != Some(Limit::Size) {
                self.news = Some(format!("Colours and repair are off: {}.", Limit::Size));
                (self.waker)();
            }
            (self.problems, self.spans, self.worker) = (Vec::new(), Vec::new(), None);
            return;
        }
        self.limit.take_if(|limit| *limit == Limit::Size);
        std::mem::take(&mut self.cancel).store(true, Ordering::Relaxed);
        let mut options = self.options();
        options.cancel = Some(self.cancel.clone());
        let request = Request {
            version: self.version,
            text: (!self.text_is_sent).then(|| document.text()),
            options: self.repairs().then_some(options),
            window: self.window.clone(),
            grow,
            cancel: self.cancel.clone(),
        };
        self.text_is_sent = true;
        let (requests, _) = self.worker.get_or_insert_with(|| worker::start(language.clone(), self.waker.clone()));
        // A worker that has ended has left its reason among the reports.
        let _ = requests.send(request);
    }

    /// Takes in what the worker has finished. Tells whether that changes anything on the screen.
    pub fn receive(&mut self) -> bool {
        let mut changed = self.news.is_some();
        while let Some(report) = self.worker.as_ref().and_then(|(_, reports)| reports.try_recv().ok()) {
            changed |= self.take_report(report);
        }
        changed
    }

    fn take_report(&mut self, report: Report) -> bool {
        match report {
            Report::Problems(version, analysis, refusals) if version == self.version => {
                if let Some(limit) = analysis.limit.filter(|_| self.limit.is_none()) {
                    self.news = Some(format!("Checking stopped early: {limit}."));
                }
                let same =
                    self.analysed.is_some() && self.problems == analysis.problems && self.limit == analysis.limit;
                (self.problems, self.limit, self.analysed) = (analysis.problems, analysis.limit, Some(version));
                let Some(typing) = &mut self.typing else { return !same };
                return std::mem::replace(&mut typing.refusals, refusals) != typing.refusals || !same;
            }
            Report::Colours(version, spans) if version == self.version && spans != self.spans => self.spans = spans,
            Report::Reduced(what) => self.news = Some(what.to_owned()),
            Report::Failed(why) => {
                self.news = Some(format!("Colours and repair are off for this file: {why}."));
                (self.problems, self.spans, self.worker, self.failed) = (Vec::new(), Vec::new(), None, true);
            }
            _ => return false,
        }
        true
    }

    fn next_report(&self, deadline: Instant) -> Option<Report> {
        match self.worker.as_ref()?.1.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
            Ok(report) => Some(report),
            Err(RecvTimeoutError::Timeout) => None,
            Err(RecvTimeoutError::Disconnected) => Some(Report::Failed("no thread could be started".to_owned())),
        }
    }

    /// Waits until `problems` are those of the text as it is now. False if that took too long.
    ///
    /// This is why keys typed faster than the analysis give the same text as keys typed slowly.
    pub fn wait_for_problems(&mut self, document: &Document) -> bool {
        if self.requested != Some(self.version) {
            self.send(document, None);
        }
        let deadline = Instant::now() + LONGEST_WAIT;
        while self.repairs() && self.analysed != Some(self.version) {
            let Some(report) = self.next_report(deadline) else { return false };
            self.take_report(report);
        }
        true
    }

    /// The smallest syntax node that holds more than the selection.
    pub fn larger_node(&mut self, document: &Document) -> Option<Range<usize>> {
        self.send(document, Some(document.selection().range()));
        let deadline = Instant::now() + LONGEST_WAIT;
        loop {
            match self.next_report(deadline)? {
                Report::Grown(node) => return node,
                report => self.take_report(report),
            };
        }
    }
}

impl Drop for Assist {
    fn drop(&mut self) {
        self.cancel.store(true, Ordering::Relaxed);
    }
}

/// Moves a problem with the text. False if the change cut into it, so that it can no longer be shown.
fn move_problem(problem: &mut Problem, change: &Edit) -> bool {
    let mut intact = true;
    let mut shift = |start: &mut usize, end: &mut usize| {
        intact &= *end <= change.start || *start >= change.end;
        (*start, *end) = (moved_past(*start, change), moved_past(*start, change) + (*end - *start));
    };
    problem.marks.iter_mut().for_each(|mark| shift(&mut mark.start, &mut mark.end));
    let mut was_taken = false;
    for edit in problem.fixes.iter_mut().flat_map(|fix| &mut fix.edits) {
        was_taken |= edit == change;
        shift(&mut edit.start, &mut edit.end);
    }
    problem.at = moved_past(problem.at, change);
    intact && !was_taken
}
