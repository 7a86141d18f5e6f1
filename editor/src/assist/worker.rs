//! The thread that analyses and colours one file, so that no key waits for either.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};

use darn_engine::{Analysis, Analyzer, ChangeSet, Edit, Language, Mended, Options, Side};

use super::Waker;
use super::shaping::{shift_lines, tighten};
use super::syntax::{Span, Syntax, token_spans};
use crate::document::difference;
use crate::languages::Known;
use crate::settings::Indent;

pub const THREAD_NAME: &str = "assist";

/// A tree takes forty times the memory of its text or more, so larger texts are coloured by token and never grouped.
pub const MOST_BYTES_FOR_TREE: usize = 1 << 20;
/// Tree-sitter's error recovery can crawl on text that is not in its language. After this long it is given up.
const PATIENCE: Duration = Duration::from_secs(4);

/// A request comes just as the key's echo sets off for the terminal. On a busy machine, work would hold that up.
const COURTESY: Duration = Duration::from_millis(1);

/// Fixes are taken from the top, so only those of the first few problems are given the lines that move with them.
const MOST_SHIFTED: usize = 3;

/// Each request cancels the one before it, and so asks for all that is still wanted.
pub struct Request {
    /// Names the text, and the options that it is analysed with.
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
    /// Since the request before. Requests queue up while the engine is busy, and must not each hold a large text.
    Edits(Vec<Edit>),
}

/// Work that a command has asked for.
#[derive(Clone, PartialEq)]
pub enum Task {
    TakeSureFixes,
    ShowGrouping { cursor: usize },
    GrowSelection { selected: Range<usize> },
    Complete { word: Range<usize> },
}

/// What came of a [`Task`].
pub enum Answer {
    Mended(Mended),
    Grouping(String),
    LargerNode(Range<usize>),
    Words(Vec<String>),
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
    /// Something was turned off; this tells the user what and why.
    Reduced(String),
    /// The thread has ended, for this reason.
    Failed(String),
}

/// The editor's end of a worker, which ends when this is dropped.
pub struct Link {
    pub requests: Sender<Request>,
    pub reports: Receiver<Report>,
}

pub fn start(known: Arc<Known>, waker: Waker) -> Link {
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
    colouring: Colouring,
}

enum Colouring {
    NotBegun,
    ByTree(Box<Syntax>),
    /// By token, until the text is smaller again.
    TooLarge,
    ByToken,
}

impl<'a> Worker<'a> {
    fn new(language: Arc<Language>, report: &'a dyn Fn(Report)) -> Worker<'a> {
        let (text, mends) = (String::new(), Vec::new());
        Worker { language, report, text, analyzer: None, analysed: None, mends, colouring: Colouring::NotBegun }
    }

    fn serve(mut self, requests: &Receiver<Request>) {
        while let Ok(mut request) = requests.recv() {
            std::thread::sleep(COURTESY);
            self.follow(&request.text);
            for newer in requests.try_iter() {
                request = newer;
                self.follow(&request.text);
            }
            self.analyse(&request);
            // Growing a selection needs the tree that colouring brings up to date. No other task waits for that.
            if matches!(request.task, Some(Task::GrowSelection { .. })) {
                self.colour(&request);
                self.do_task(&request);
            } else {
                self.do_task(&request);
                self.colour(&request);
            }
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
        self.mends.clear();
    }

    fn analyse(&mut self, request: &Request) {
        let Some(options) = request.options.as_ref().filter(|_| self.analysed != Some(request.version)) else { return };
        let analyzer = self.analyzer.get_or_insert_with(|| Analyzer::new(self.language.clone(), &self.text));
        let mut analysis = analyzer.analyze(options);
        for problem in analysis.problems.iter_mut().filter(|problem| problem.is_syntax) {
            tighten(problem, &self.text);
        }
        let slips = analysis.unfinished.as_ref().map_or(usize::MAX, |unfinished| unfinished.slips);
        for problem in analysis.problems.iter_mut().take(slips.min(MOST_SHIFTED)).filter(|problem| problem.is_syntax) {
            shift_lines(problem, self.language.about(), &self.text, request.indent);
        }
        if request.is_cancelled() {
            return;
        }
        let slips = analysis.problems.iter().filter(|problem| problem.is_syntax);
        let edits = slips.filter_map(|problem| problem.fixes.first()).flat_map(|fix| &fix.edits);
        self.mends = edits.cloned().collect();
        self.mends.sort_by_key(|edit| (edit.start, edit.end));
        self.mends.dedup_by(|edit, before| edit.start < before.end);
        self.analysed = Some(request.version);
        (self.report)(Report::Problems { version: request.version, analysis });
    }

    fn colour(&mut self, request: &Request) {
        if let Some(spans) = self.colours(request) {
            (self.report)(Report::Colours { version: request.version, spans });
        }
    }

    /// `None` if a newer request came first.
    fn colours(&mut self, request: &Request) -> Option<Vec<Span>> {
        if request.is_cancelled() {
            return None;
        }
        let is_too_large = self.text.len() > MOST_BYTES_FOR_TREE;
        match self.colouring {
            Colouring::NotBegun | Colouring::ByTree(_) if is_too_large => {
                self.reduce(Colouring::TooLarge, &format!("it is larger than {} MiB", MOST_BYTES_FOR_TREE >> 20));
            }
            Colouring::NotBegun | Colouring::TooLarge if !is_too_large => {
                let syntax = Syntax::new(&self.language.about().name);
                self.colouring = syntax.map_or(Colouring::ByToken, |syntax| Colouring::ByTree(Box::new(syntax)));
            }
            _ => {}
        }
        if matches!(self.colouring, Colouring::ByTree(_)) {
            let spans = self.colours_by_tree(request);
            if spans.is_some() || request.is_cancelled() {
                return spans;
            }
            self.reduce(Colouring::ByToken, "it was taking too long");
        }
        Some(token_spans(&self.language, &self.text, request.window.clone()))
    }

    fn colours_by_tree(&mut self, request: &Request) -> Option<Vec<Span>> {
        let (mended, window) = (self.mended_text(), self.mended_range(request.window.clone()));
        let Colouring::ByTree(syntax) = &mut self.colouring else { return None };
        let started = Instant::now();
        let stop = || request.is_cancelled() || started.elapsed() > PATIENCE;
        syntax.update(mended, &stop)?;
        let spans = syntax.spans(window, &stop)?;
        let original = spans.into_iter().map(|span| Span { range: self.original_range(span.range), ..span });
        Some(original.filter(|span| !span.range.is_empty()).collect())
    }

    fn reduce(&mut self, to: Colouring, why: &str) {
        self.colouring = to;
        (self.report)(Report::Reduced(format!("Full colouring is off for this file: {why}.")));
    }

    fn do_task(&mut self, request: &Request) {
        let Some(task) = request.task.as_ref().filter(|_| !request.is_cancelled()) else { return };
        let options = request.options.as_ref();
        let answer = match task {
            Task::TakeSureFixes => {
                options.map(|options| Answer::Mended(darn_engine::mend(&self.language, &self.text, options, true)))
            }
            Task::ShowGrouping { cursor } => self.language.grouping(&self.text, *cursor).map(Answer::Grouping),
            Task::Complete { word } => {
                let analyzer = self.analyzer.get_or_insert_with(|| Analyzer::new(self.language.clone(), &self.text));
                Some(Answer::Words(analyzer.completions(word.clone())))
            }
            Task::GrowSelection { selected } => self.larger_node(selected.clone()).map(Answer::LargerNode),
        };
        // A task that was cancelled is half done.
        if !request.is_cancelled() {
            let answer = answer.unwrap_or(Answer::Nothing);
            (self.report)(Report::Done { version: request.version, task: task.clone(), answer });
        }
    }

    fn larger_node(&self, selected: Range<usize>) -> Option<Range<usize>> {
        let Colouring::ByTree(syntax) = &self.colouring else { return None };
        let nodes = syntax.nodes_around(self.mended_range(selected.clone()));
        let holds_more =
            |node: &Range<usize>| node.start <= selected.start && selected.end <= node.end && *node != selected;
        nodes.map(|node| self.original_range(node)).find(holds_more)
    }

    fn mended_text(&self) -> String {
        ChangeSet::new(&self.mends).apply(&self.text)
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
