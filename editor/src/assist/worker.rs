//! The thread that analyses and colours one file, so that no key waits for either.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};

use darn_engine::{Analysis, Analyzer, Edit, Language, Method, Options, Problem};

use super::Waker;
use super::syntax::{Span, Syntax, token_spans};
use crate::document::{difference, moved_before};
use crate::languages::Known;

pub const THREAD_NAME: &str = "assist";

/// A tree takes some forty times the memory of its text, so larger texts are coloured by token.
const MOST_BYTES_FOR_TREE: usize = 1 << 20;
/// Tree-sitter's error recovery can crawl on text that is not in its language. After this long it is given up.
const PATIENCE: Duration = Duration::from_secs(4);

/// A request comes just as the key's echo sets off for the terminal. On a busy machine, work would hold that up.
const COURTESY: Duration = Duration::from_millis(1);

/// Each request cancels the one before it, and so asks for all that is still wanted.
pub struct Request {
    /// Names the text, and the options that it is analysed with.
    pub version: u64,
    /// `None` if it has not changed.
    pub text: Option<String>,
    /// `None` if no analysis is wanted.
    pub options: Option<Options>,
    /// What to colour.
    pub window: Range<usize>,
    /// A selection for which to find the next larger node.
    pub grow: Option<Range<usize>>,
    pub cancel: Arc<AtomicBool>,
}

pub enum Report {
    /// With, while the user is typing, the places at which the parser refuses the text.
    Problems(u64, Analysis, Vec<usize>),
    Colours(u64, Vec<Span>),
    Grown(Option<Range<usize>>),
    /// Something was turned off; this tells the user what and why.
    Reduced(&'static str),
    /// The thread has ended, for this reason.
    Failed(String),
}

pub fn start(known: Arc<Known>, waker: Waker) -> (Sender<Request>, Receiver<Report>) {
    let (request_sender, requests) = channel();
    let (report_sender, reports) = channel();
    let thread = std::thread::Builder::new().name(THREAD_NAME.to_owned()).stack_size(64 << 20);
    // If no thread can be had, the channel closes, and the editor learns of it so.
    let _ = thread.spawn(move || {
        let report = |report| {
            let _ = report_sender.send(report);
            waker();
        };
        let work = || {
            known
                .load()
                .map_err(|error| error.to_string())
                .map(|language| Worker::new(language, &report).serve(&requests))
        };
        let outcome = catch_unwind(AssertUnwindSafe(work)).unwrap_or(Err("darn met a fault of its own".to_owned()));
        if let Err(why) = outcome {
            report(Report::Failed(why));
        }
    });
    (request_sender, reports)
}

struct Worker<'a> {
    language: Arc<Language>,
    report: &'a dyn Fn(Report),
    text: String,
    analyzer: Option<Analyzer>,
    analysed: Option<u64>,
    /// The edits of the best fixes, in order. The text is coloured as if they were made.
    mends: Vec<Edit>,
    /// The outer `None` stands until colours are first wanted.
    syntax: Option<Option<Syntax>>,
}

impl<'a> Worker<'a> {
    fn new(language: Arc<Language>, report: &'a dyn Fn(Report)) -> Worker<'a> {
        let (text, mends) = (String::new(), Vec::new());
        Worker { language, report, text, analyzer: None, analysed: None, mends, syntax: None }
    }

    fn serve(mut self, requests: &Receiver<Request>) {
        while let Ok(mut request) = requests.recv() {
            std::thread::sleep(COURTESY);
            for newer in requests.try_iter() {
                request = Request { text: newer.text.or(request.text), ..newer };
            }
            if let Some(text) = request.text.take() {
                self.take_text(text);
            }
            self.analyse(&request);
            let colours = self.colours(&request);
            if let Some(selected) = request.grow {
                (self.report)(Report::Grown(self.grown(selected)));
            }
            if let Some(spans) = colours {
                (self.report)(Report::Colours(request.version, spans));
            }
        }
    }

    fn take_text(&mut self, text: String) {
        if let (Some(analyzer), Some(change)) = (&mut self.analyzer, difference(&self.text, &text)) {
            analyzer.edit(change.start..change.end, &change.text);
        }
        self.text = text;
        self.mends.clear();
    }

    fn analyse(&mut self, request: &Request) {
        let Some(options) = request.options.as_ref().filter(|_| self.analysed != Some(request.version)) else { return };
        let analyzer = self.analyzer.get_or_insert_with(|| Analyzer::new(self.language.clone(), &self.text));
        let mut analysis = analyzer.analyze(options);
        analysis.problems.iter_mut().for_each(|problem| tighten(problem, &self.text));
        let mut refusals = Vec::new();
        if options.typing_at.is_some() && !analysis.problems.is_empty() {
            // Dion's corrector never edits before the token that was refused, so its problems lie just there.
            let mut local = options.clone();
            local.method = Method::Local;
            refusals.extend(analyzer.analyze(&local).problems.iter().map(|problem| problem.at));
        }
        if request.cancel.load(Ordering::Relaxed) {
            return;
        }
        let edits = analysis.problems.iter().filter_map(|problem| problem.fixes.first()).flat_map(|fix| &fix.edits);
        self.mends = edits.cloned().collect();
        self.mends.sort_by_key(|edit| (edit.start, edit.end));
        self.mends.dedup_by(|edit, before| edit.start < before.end);
        self.analysed = Some(request.version);
        (self.report)(Report::Problems(request.version, analysis, refusals));
    }

    /// `None` if a newer request came first.
    fn colours(&mut self, request: &Request) -> Option<Vec<Span>> {
        let cancelled = || request.cancel.load(Ordering::Relaxed);
        if cancelled() {
            return None;
        }
        if self.text.len() <= MOST_BYTES_FOR_TREE {
            let (mended, window) = (self.mended_text(), self.mended_range(request.window.clone()));
            if let Some(syntax) = self.syntax.get_or_insert_with(|| Syntax::new(&self.language.about().name)) {
                let started = Instant::now();
                let stop = || cancelled() || started.elapsed() > PATIENCE;
                if let Some(spans) = syntax.update(mended, &stop).and_then(|()| syntax.spans(window, &stop)) {
                    let original = spans.into_iter().map(|(range, role)| (self.original_range(range), role));
                    return Some(original.filter(|(range, _)| !range.is_empty()).collect());
                } else if cancelled() {
                    return None;
                }
                self.syntax = Some(None);
                (self.report)(Report::Reduced("Full colouring is off for this file: it was taking too long."));
            }
        } else {
            self.syntax.take_if(|syntax| syntax.is_some());
        }
        Some(token_spans(&self.language, &self.text, request.window.clone()))
    }

    fn grown(&self, selected: Range<usize>) -> Option<Range<usize>> {
        let nodes = self.syntax.as_ref()?.as_ref()?.nodes_around(self.mended_range(selected.clone()));
        let holds_more =
            |node: &Range<usize>| node.start <= selected.start && selected.end <= node.end && *node != selected;
        nodes.map(|node| self.original_range(node)).find(holds_more)
    }

    fn mended_text(&self) -> String {
        let mut mended = String::with_capacity(self.text.len() + 64);
        let mut copied = 0;
        for edit in &self.mends {
            mended.extend([&self.text[copied..edit.start], &edit.text]);
            copied = edit.end;
        }
        mended + &self.text[copied..]
    }

    fn mended_range(&self, range: Range<usize>) -> Range<usize> {
        let mended = |offset| self.mends.iter().rev().fold(offset, moved_before);
        mended(range.start)..mended(range.end)
    }

    fn original_range(&self, range: Range<usize>) -> Range<usize> {
        let undo = |offset: usize, edit: &Edit| match offset.checked_sub(edit.start + edit.text.len()) {
            Some(beyond) => edit.end + beyond,
            None => offset.min(edit.start),
        };
        let original = |offset| self.mends.iter().fold(offset, undo);
        original(range.start)..original(range.end)
    }
}

/// Leaves out of each edit the blanks that it would only put back, so that what is shown is what changes.
fn tighten(problem: &mut Problem, text: &str) {
    let is_kept = |(old, new): &(u8, u8)| old == new && old.is_ascii_whitespace();
    for (index, edit) in problem.fixes.iter_mut().flat_map(|fix| &mut fix.edits).enumerate() {
        let before = text[edit.start..edit.end].bytes().zip(edit.text.bytes()).take_while(is_kept).count();
        if index == 0 && problem.at == edit.start {
            problem.at += before;
        }
        edit.text.drain(..before);
        edit.start += before;
        let after = text[edit.start..edit.end].bytes().rev().zip(edit.text.bytes().rev()).take_while(is_kept).count();
        edit.text.truncate(edit.text.len() - after);
        edit.end -= after;
    }
}
