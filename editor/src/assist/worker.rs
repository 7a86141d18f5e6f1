//! The thread that analyses and colours one file, so that no key waits for either.

use std::any::Any;
use std::borrow::Cow;
use std::cell::Cell;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, Location, PanicHookInfo, catch_unwind};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};

use darn_engine::{Analysis, Analyzer, ChangeSet, Colourer, Edit, Language, Limit, Mended, Options, Side};

use super::Waker;
use super::shaping::{shift_lines, tighten};
use super::{Span, colours, syntax};
use crate::document::difference;
use crate::languages::Known;
use crate::settings::Indent;

const THREAD_NAME: &str = "assist";

/// A tree takes forty times the memory of its text or more, so larger texts are never grouped.
pub const MOST_BYTES_FOR_TREE: usize = 1 << 20;
/// Tree-sitter's error recovery can crawl on text that is not in its language. After this long it is given up.
const PATIENCE: Duration = Duration::from_secs(4);

/// Fixes are taken from the top, so only those of the first few problems are given the lines that move with them.
const MOST_SHIFTED: usize = 3;

thread_local! {
    /// Where in darn's source this thread has panicked, for the user to report.
    static FAULT_PLACE: Cell<String> = const { Cell::new(String::new()) };
}

/// For a panic hook. Tells whether the panic is a worker's, which only turns repair off.
pub fn note_panic(panic: &PanicHookInfo) -> bool {
    let place =
        |place: &Location| Some(format!(" ({}:{})", Path::new(place.file()).file_name()?.display(), place.line()));
    FAULT_PLACE.set(panic.location().and_then(place).unwrap_or_default());
    std::thread::current().name() == Some(THREAD_NAME)
}

/// Each request cancels the one before it, and so asks for all that is still wanted.
pub struct Request {
    /// Identifies the text, and the options that it is analysed with.
    pub version: u64,
    pub text: Text,
    /// `None` if no analysis is wanted.
    pub options: Option<Options>,
    pub indent: Indent,
    /// What to colour.
    pub window: Range<usize>,
    pub task: Option<Task>,
    pub cancel: Arc<AtomicBool>,
}

impl Request {
    fn is_cancelled(&self) -> bool {
        self.cancel.load(Ordering::Relaxed)
    }
}

pub enum Text {
    Whole(String),
    /// The edits since the last request. Requests queue up while the engine is busy, and must not each hold a large text.
    Edits(Vec<Edit>),
}

/// Work that a command has asked for.
#[derive(Clone, PartialEq)]
pub enum Task {
    TakeSureFixes,
    ShowGrouping { cursor: usize },
    GrowSelection { selected: Range<usize> },
    Ask(Query),
}

type Found = Box<dyn Any + Send>;
type Finder = dyn Fn(&Arc<Language>, &str) -> Found + Send + Sync;

/// Any question about the text.
#[derive(Clone)]
pub struct Query(pub Arc<Finder>);

impl PartialEq for Query {
    fn eq(&self, other: &Query) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

/// What came of a [`Task`].
pub enum Answer {
    Mended(Mended),
    Grouping(String),
    LargerNode(Range<usize>),
    Found(Found),
    Nothing,
}

pub enum Report {
    Problems {
        version: u64,
        analysis: Analysis,
    },
    Colours {
        version: u64,
        spans: Vec<Span>,
    },
    Done {
        version: u64,
        task: Task,
        answer: Answer,
    },
    /// The thread has ended, for this reason.
    Failed(String),
}

/// The editor's end of a worker, which ends when this is dropped.
pub struct Link {
    pub requests: Sender<Request>,
    pub reports: Receiver<Report>,
}

/// A thread with the stack that the engine needs, whose panic does not end the editor.
pub fn thread() -> std::thread::Builder {
    std::thread::Builder::new().name(THREAD_NAME.to_owned()).stack_size(64 << 20)
}

pub fn start(known: Arc<Known>, waker: Waker) -> Link {
    let (request_sender, requests) = channel();
    let (report_sender, reports) = channel();
    // If no thread can be had, the channel closes, and the editor learns of it so.
    let _ = thread().spawn(move || {
        let report = |report| drop(report_sender.send(report));
        let work = || {
            known
                .load()
                .map_err(|error| error.to_string())
                .map(|language| Worker::new(language, &report).serve(&requests, &*waker))
        };
        let outcome = catch_unwind(AssertUnwindSafe(work))
            .unwrap_or_else(|_| Err(format!("darn met a fault of its own{}", FAULT_PLACE.take())));
        if let Err(why) = outcome {
            report(Report::Failed(why));
            waker();
        }
    });
    Link { requests: request_sender, reports }
}

struct Worker<'a> {
    language: Arc<Language>,
    report: &'a dyn Fn(Report),
    text: String,
    analyzer: Option<Analyzer>,
    analysed: Option<u64>,
    /// The edits of the best fixes, in order. The text is coloured as if they were made.
    mends: Vec<Edit>,
    colourer: Colourer,
}

impl<'a> Worker<'a> {
    fn new(language: Arc<Language>, report: &'a dyn Fn(Report)) -> Worker<'a> {
        let (text, mends) = (String::new(), Vec::new());
        Worker { language, report, text, analyzer: None, analysed: None, mends, colourer: Colourer::default() }
    }

    fn serve(mut self, requests: &Receiver<Request>, wake: &dyn Fn()) {
        while let Ok(mut request) = requests.recv() {
            self.follow(&request.text);
            for newer in requests.try_iter() {
                request = newer;
                self.follow(&request.text);
            }
            self.analyse(&request);
            // The marks need not wait for a task, which may be long.
            request.task.is_some().then(wake);
            self.do_task(&request);
            self.colour(&request);
            wake();
        }
    }

    fn follow(&mut self, text: &Text) {
        match text {
            Text::Whole(text) => difference(&self.text, text).iter().for_each(|change| self.edit(change)),
            Text::Edits(changes) => changes.iter().for_each(|change| self.edit(change)),
        }
    }

    fn edit(&mut self, change: &Edit) {
        if let Some(analyzer) = &mut self.analyzer {
            analyzer.edit(change.start..change.end, &change.text);
        }
        self.text.replace_range(change.start..change.end, &change.text);
        self.colourer.forget_from(change.start);
        self.set_mends(Vec::new());
    }

    fn set_mends(&mut self, mends: Vec<Edit>) {
        self.mends.first().into_iter().chain(mends.first()).for_each(|edit| self.colourer.forget_from(edit.start));
        self.mends = mends;
    }

    fn analyse(&mut self, request: &Request) {
        let Some(options) = request.options.as_ref().filter(|_| self.analysed != Some(request.version)) else { return };
        let analyzer = self.analyzer.get_or_insert_with(|| Analyzer::new(self.language.clone(), &self.text));
        let mut analysis = analyzer.analyze(options);
        // One that got to its end is kept, since scrolling cancels a request without changing the text.
        if analysis.limit == Some(Limit::Cancelled) {
            return;
        }
        for problem in analysis.problems.iter_mut().filter(|problem| problem.is_syntax) {
            tighten(problem, &self.text);
        }
        let slips = analysis.unfinished.as_ref().map_or(usize::MAX, |unfinished| unfinished.slips);
        for problem in analysis.problems.iter_mut().take(slips.min(MOST_SHIFTED)).filter(|problem| problem.is_syntax) {
            shift_lines(problem, self.language.about(), &self.text, request.indent);
        }
        let slips = analysis.problems.iter().filter(|problem| problem.is_syntax);
        let edits = slips.filter_map(|problem| problem.fixes.first()).flat_map(|fix| &fix.edits);
        let mut mends: Vec<Edit> = edits.cloned().collect();
        mends.sort_by_key(|edit| (edit.start, edit.end));
        mends.dedup_by(|edit, before| edit.start < before.end);
        self.set_mends(mends);
        self.analysed = Some(request.version);
        (self.report)(Report::Problems { version: request.version, analysis });
    }

    fn colour(&mut self, request: &Request) {
        if request.is_cancelled() {
            return;
        }
        let (changes, window) = (ChangeSet::new(&self.mends), self.mended_range(request.window.clone()));
        let text = if self.mends.is_empty() { Cow::from(&self.text) } else { changes.apply(&self.text).into() };
        let tokens = self.colourer.spans(&self.language, &text, window.clone());
        let mut spans = colours::spans(&self.language, &text, tokens, window);
        spans.retain_mut(|span| {
            span.range = self.original_range(span.range.clone());
            !span.range.is_empty()
        });
        (self.report)(Report::Colours { version: request.version, spans });
    }

    fn do_task(&mut self, request: &Request) {
        let Some(task) = request.task.as_ref().filter(|_| !request.is_cancelled()) else { return };
        let options = request.options.as_ref();
        let answer = match task {
            Task::TakeSureFixes => {
                options.map(|options| Answer::Mended(darn_engine::mend(&self.language, &self.text, options, true)))
            }
            Task::ShowGrouping { cursor } => self.language.grouping(&self.text, *cursor).map(Answer::Grouping),
            Task::Ask(query) => Some(Answer::Found(query.0(&self.language, &self.text))),
            Task::GrowSelection { selected } => self.larger_node(selected.clone(), request).map(Answer::LargerNode),
        };
        // A task that was cancelled is half done.
        if !request.is_cancelled() {
            let answer = answer.unwrap_or(Answer::Nothing);
            (self.report)(Report::Done { version: request.version, task: task.clone(), answer });
        }
    }

    fn larger_node(&mut self, selected: Range<usize>, request: &Request) -> Option<Range<usize>> {
        let grammar =
            darn_grammars::tree_sitter(&self.language.about().name).filter(|_| self.text.len() <= MOST_BYTES_FOR_TREE);
        let Some(grammar) = grammar else {
            let analyzer = self.analyzer.get_or_insert_with(|| Analyzer::new(self.language.clone(), &self.text));
            let mut options = Options::default();
            options.cancel = Some(request.cancel.clone());
            return syntax::larger(&self.language, analyzer, &options, &self.text, selected);
        };
        let text = ChangeSet::new(&self.mends).apply(&self.text);
        let started = Instant::now();
        let stop = || request.is_cancelled() || started.elapsed() > PATIENCE;
        let nodes = grammar.nodes_around(&text, self.mended_range(selected.clone()), &stop)?;
        let holds_more =
            |node: &Range<usize>| node.start <= selected.start && selected.end <= node.end && *node != selected;
        nodes.into_iter().map(|node| self.original_range(node)).find(holds_more)
    }

    fn mended_range(&self, range: Range<usize>) -> Range<usize> {
        let mended = |offset| ChangeSet::new(&self.mends).forward(offset, Side::Before);
        mended(range.start)..mended(range.end)
    }

    fn original_range(&self, range: Range<usize>) -> Range<usize> {
        let original = |offset| ChangeSet::new(&self.mends).backward(offset, Side::After);
        original(range.start)..original(range.end)
    }
}

#[cfg(test)]
mod tests {
    use std::cell::RefCell;

    use super::*;

    #[test]
    fn an_analysis_is_reported_unless_cancelling_has_cut_it_short() {
        for (text, is_reported) in [("total = 1\n", true), ("total = (1\n", false)] {
            let reports = RefCell::new(Vec::new());
            let report = |report| reports.borrow_mut().push(report);
            let mut worker = Worker::new(darn_grammars::load("python").unwrap(), &report);
            let (cancel, mut options) = (Arc::new(AtomicBool::new(true)), Options::default());
            options.cancel = Some(cancel.clone());
            let (text, options) = (Text::Whole(text.to_owned()), Some(options));
            let request = Request { version: 1, text, options, indent: Indent::Tab, window: 0..0, task: None, cancel };
            worker.follow(&request.text);
            worker.analyse(&request);
            assert_eq!(matches!(reports.borrow()[..], [Report::Problems { version: 1, .. }]), is_reported);
        }
    }
}
