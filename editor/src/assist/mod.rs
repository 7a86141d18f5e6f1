//! What a language adds to a text: problems and colours.
//!
//! Both are worked out on another thread. Until they arrive, the old ones move with the text so that nothing
//! flickers; those are only ever shown. A fix is taken only once [`Assist::is_ready`].

mod background;
pub mod brackets;
mod colours;
mod compiling;
mod exchange;
pub mod hints;
mod names;
mod offers;
mod pausing;
pub mod reported;
mod shaping;
mod syntax;
mod worker;

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use darn_engine::checker::resolve::Files;
use darn_engine::{
    About, ChangeSet, Decoding, Edit, Find, Level, Limit, Options, Problem, Side, Unchecked, Unfinished,
};

use crate::document::{Document, Selection};
use crate::languages::Known;
use crate::settings::{FixMode, Indent, Sought};
use crate::siblings::Siblings;
pub use background::{Background, wait_unless_cancelled};
pub use colours::Span;
use compiling::Compiling;
use names::Names;
use offers::Typing;
pub use offers::{Offer, nearest};
pub use pausing::Asker;
use reported::Reported;
use worker::Link;
pub use worker::{Answer, MOST_BYTES_FOR_TREE, Query, Task, note_panic};

/// Called from any thread when there is something new to show.
pub type Waker = Arc<dyn Fn() + Send + Sync>;

/// After more edits than this at once, starting afresh is quicker than following each.
const MOST_EDITS_FOLLOWED: usize = 500;
/// How many of the last edits the engine is told of, as likely places for a slip.
const RECENT_EDITS: usize = 4;

pub struct Assist {
    pub language: Option<Arc<Known>>,
    pub mode: FixMode,
    pub names: Names,
    /// The user turned repair off for this file.
    pub muted: bool,
    /// The problems that are marked on the screen.
    pub problems: Vec<Problem>,
    /// Whether the text has other problems, which may only be there because it is still being typed.
    pub is_unfinished: bool,
    pub limit: Option<Limit>,
    pub unchecked: Option<Unchecked>,
    pub file_name: Option<String>,
    decoding: Decoding,
    pub spans: Vec<Span>,
    /// What to tell the user about what was turned off.
    pub news: Vec<String>,
    reported: Reported,
    compiling: Compiling,
    /// The program's other files, and a hash of their state that tells whether they are out of date.
    siblings: Option<(Arc<Siblings>, u64)>,
    waker: Waker,
    /// Started on first use, which is after the first paint.
    worker: Option<Link>,
    failed: bool,
    typing: Option<Typing>,
    typing_at: Option<usize>,
    finishing: Unfinished,
    indent: Indent,
    recent: Vec<Range<usize>>,
    /// Counts changes to the text and to the options for its analysis.
    version: u64,
    /// Counts only the changes to the text.
    edit_count: usize,
    requested: Option<u64>,
    analysed: Option<u64>,
    /// The edits that the worker has not heard of; `None` if it needs the whole text.
    unsent: Option<Vec<Edit>>,
    /// Asked for and not yet answered.
    task: Option<Task>,
    answer: Answer,
    /// A command has given up waiting for the worker, which has not caught up since.
    is_late: bool,
    /// What the last request asked to have coloured.
    window: Range<usize>,
    cancel: Arc<AtomicBool>,
}

impl Assist {
    pub fn new(language: Option<Arc<Known>>, mode: FixMode, sought: Sought, waker: Waker) -> Assist {
        Assist {
            language,
            mode,
            names: Names::new(sought),
            muted: false,
            problems: Vec::new(),
            is_unfinished: false,
            limit: None,
            unchecked: None,
            file_name: None,
            decoding: Decoding::Certain,
            spans: Vec::new(),
            news: Vec::new(),
            reported: Reported::default(),
            compiling: Compiling::default(),
            siblings: None,
            waker,
            worker: None,
            failed: false,
            typing: None,
            typing_at: None,
            finishing: Unfinished::default(),
            indent: Indent::Tab,
            recent: Vec::new(),
            version: 0,
            edit_count: 0,
            requested: None,
            analysed: None,
            unsent: None,
            task: None,
            answer: Answer::Nothing,
            is_late: false,
            window: 0..0,
            cancel: Arc::default(),
        }
    }

    /// Begins afresh in another language or mode.
    pub fn restart(&mut self, language: Option<Arc<Known>>, mode: FixMode, muted: bool) {
        let (file_name, decoding) = (self.file_name.take(), self.decoding);
        *self = Assist::new(language, mode, self.names.sought.clone(), self.waker.clone());
        (self.muted, self.file_name, self.decoding) = (muted, file_name, decoding);
    }

    /// Puts what a run has found in the place of what the last one did. It shows with the next analysis.
    pub fn report(&mut self, reported: Reported) {
        self.reported = reported;
        self.version += 1;
    }

    pub fn set_decoding(&mut self, decoding: Decoding) {
        if std::mem::replace(&mut self.decoding, decoding) != decoding {
            self.version += 1;
        }
    }

    pub fn siblings(&self) -> Option<&(Arc<Siblings>, u64)> {
        self.siblings.as_ref()
    }

    pub fn is_typing(&self) -> bool {
        self.typing.is_some()
    }

    pub fn has_siblings(&self, stamp: u64) -> bool {
        self.siblings.as_ref().is_some_and(|(_, own)| *own == stamp)
    }

    /// The next analysis will use them.
    pub fn set_siblings(&mut self, files: Arc<Siblings>, stamp: u64) {
        self.siblings = Some((files, stamp));
        self.version += 1;
    }

    pub fn edit_count(&self) -> usize {
        self.edit_count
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

    /// A number that changes whenever the text or the options of its analysis do.
    pub fn version(&self) -> u64 {
        self.version
    }

    pub fn offers(&self) -> Vec<Offer<'_>> {
        let shows_fixes = self.mode != FixMode::Hint;
        self.problems
            .iter()
            .map(|problem| Offer { problem, fix: problem.fixes.first().filter(|_| shows_fixes) })
            .collect()
    }

    /// What finishes the cursor's line, and the closers of the open blocks. Either may be empty.
    pub fn ghosts(&self, document: &Document, selection: Selection) -> Option<[Edit; 2]> {
        let is_shown = self.typing.is_some() && self.mode == FixMode::Offer && selection.is_empty();
        is_shown.then(|| offers::ghosts(&self.finishing, document, selection.cursor))
    }

    /// Whether something has yet to be typed before the ghost on the cursor's line.
    pub fn is_lacking(&self) -> bool {
        self.finishing.is_lacking
    }

    /// Call it before [`Assist::follow`] hears of what was typed.
    pub fn start_typing(&mut self) {
        self.typing.get_or_insert_with(|| Typing::begin(&self.problems));
    }

    pub fn stop_typing(&mut self) {
        self.typing = None;
    }

    /// Catches up with the document, which has had `changes` made to it.
    pub fn follow(&mut self, changes: &[Edit], document: &Document, cursor: usize, indent: Indent) {
        self.indent = indent;
        self.edit_count += changes.len();
        let typing_at = self.typing.as_ref().map(|_| cursor);
        let is_new = !changes.is_empty() || typing_at != self.typing_at;
        if is_new {
            if changes.is_empty() || typing_at.is_none() {
                self.finishing.line.clear();
            }
            self.typing_at = typing_at;
            self.version += 1;
            self.cancel.store(true, Ordering::Relaxed);
        }
        self.unsent.take_if(|unsent| unsent.len() + changes.len() > MOST_EDITS_FOLLOWED);
        self.unsent.iter_mut().for_each(|unsent| unsent.extend_from_slice(changes));
        if changes.len() > MOST_EDITS_FOLLOWED {
            self.spans.clear();
            self.problems.clear();
        }
        changes.iter().for_each(|change| self.move_through(change));
        if is_new && self.repairs() {
            self.names.follow(changes, document, typing_at, &mut self.problems);
        }
    }

    fn move_through(&mut self, change: &Edit) {
        let changes = ChangeSet::single(change);
        let moved =
            |range: &Range<usize>| changes.forward(range.start, Side::After)..changes.forward(range.end, Side::After);
        // What is typed at the end of a token takes its colour, and most often keeps it.
        self.spans.iter_mut().for_each(|span| span.range = moved(&span.range));
        self.problems.retain_mut(|problem| move_problem(problem, change));
        self.reported.move_through(change);
        self.compiling.move_through(change);
        self.typing.iter_mut().for_each(|typing| typing.move_through(change));
        offers::type_over(&mut self.finishing, change);
        let mut edited = change.start..change.start + change.text.len();
        self.recent.retain_mut(|range| {
            *range = changes.forward(range.start, Side::Before)..changes.forward(range.end, Side::After);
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
        options.file_name = self.file_name.clone();
        options.files = self.siblings.as_ref().map(|(files, _)| Arc::clone(files) as Arc<dyn Files>);
        options.decoding = self.decoding;
        options.recent = self.recent.clone();
        options.typing_at = self.typing_at;
        self.names.fill(&mut options);
        // Of the problems below the cursor, only those that the user has seen would be shown.
        let shows_none_below =
            self.typing.as_ref().zip(self.typing_at).is_some_and(|(it, cursor)| !it.has_shown_after(cursor));
        options.stops_at_cursor = shows_none_below && options.find == Find::Syntax && self.unchecked.is_none();
        options
    }
}

impl Drop for Assist {
    fn drop(&mut self) {
        self.cancel.store(true, Ordering::Relaxed);
    }
}

/// Moves a problem with the text. False if the change cut into it, so that it can no longer be shown.
fn move_problem(problem: &mut Problem, change: &Edit) -> bool {
    let (changes, mut intact) = (ChangeSet::single(change), true);
    let mut shift = |start: &mut usize, end: &mut usize| {
        intact &= *end <= change.start || *start >= change.end;
        (*start, *end) = (changes.forward(*start, Side::After), changes.forward(*start, Side::After) + (*end - *start));
    };
    problem.marks.iter_mut().for_each(|mark| shift(&mut mark.start, &mut mark.end));
    let mut was_taken = false;
    for edit in problem.fixes.iter_mut().flat_map(|fix| &mut fix.edits) {
        was_taken |= edit == change;
        shift(&mut edit.start, &mut edit.end);
    }
    (problem.at, problem.noticed) =
        (changes.forward(problem.at, Side::After), changes.forward(problem.noticed, Side::After));
    intact && !was_taken
}
