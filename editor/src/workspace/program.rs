//! What is worked out in the background about the program of the file in front: the problems of its other files, and the
//! parameters of the call that the cursor is in.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use darn_engine::checker::query::{OpenCall, Project, Signature};
use darn_engine::checker::resolve::Files;
use darn_engine::{Find, Level, Survey};

use super::Editor;
use crate::assist::{Background, hints, wait_unless_cancelled};
use crate::document::{Document, Place};
use crate::settings::{FixMode, Role};
use crate::siblings;

/// How long a command that lists or visits problems waits for the other files' problems.
const LONGEST_WAIT: Duration = Duration::from_secs(1);
/// How long the cursor has to stay in a call that it was moved into. One that only passes through starts no work.
const REST_IN_CALL: Duration = Duration::from_millis(80);
/// How far back the bracket of a call is looked for, and the longest text in which its parameters are shown.
const LONGEST_CALL: usize = 1_000;
const MOST_BYTES_FOR_CALLS: usize = 256 << 10;

#[derive(Default)]
pub struct Program {
    survey: Arc<Mutex<Survey>>,
    /// By the path of the file in front, and a hash of all else that they depend on.
    others: Background<(PathBuf, u64), Vec<Elsewhere>>,
    /// By where the call's bracket is, and the text before that.
    signatures: Background<(usize, String), Vec<Signature>>,
    /// Counts the times that something else has written a file of the folder.
    pub disk_changes: u64,
}

/// A problem in another file of the program.
#[derive(Clone)]
pub struct Elsewhere {
    pub path: PathBuf,
    pub place: Place,
    pub message: String,
    pub is_doubt: bool,
}

impl Program {
    pub(super) fn receive(&mut self) -> bool {
        self.others.receive() | self.signatures.receive()
    }
}

impl Editor {
    /// By file, and then in the order of the text. While the user types, they are those from before that.
    pub fn problems_elsewhere(&self) -> &[Elsewhere] {
        let is_for_it = |((path, _), _): &&((PathBuf, u64), _)| Some(path) == self.file().path.as_ref();
        self.program
            .others
            .done()
            .filter(is_for_it)
            .filter(|_| self.file().assist.repairs())
            .map_or(&[], |(_, all)| all)
    }

    /// Brings [`Editor::problems_elsewhere`] up to date, unless that takes too long.
    pub fn await_problems_elsewhere(&mut self) {
        self.refresh_siblings(self.current);
        self.request_problems_elsewhere();
        self.program.others.wait_until(Instant::now() + LONGEST_WAIT);
    }

    /// Asks for what is missing, once the file's own analysis is done. Each of the three builds a model of the text, and
    /// one at a time they share the same memory.
    pub fn request_program(&mut self) {
        if self.file().assist.is_ready() {
            self.request_signatures();
            self.request_problems_elsewhere();
        }
    }

    fn request_problems_elsewhere(&mut self) {
        let file = &self.files[self.current];
        let assist = &file.assist;
        let (Some(path), Some(known), Some((siblings, stamp))) = (&file.path, &assist.language, assist.siblings())
        else {
            return;
        };
        let mut hash = DefaultHasher::new();
        (stamp, assist.edit_count()).hash(&mut hash);
        let (key, asked) = ((path.clone(), hash.finish()), self.program.others.asked());
        let is_wanted =
            assist.repairs() && known.about().level == Level::Grammar && file.document.len() <= siblings::MOST_BYTES;
        if !is_wanted || asked == Some(&key) || assist.is_typing() && asked.is_some_and(|(own, _)| own == path) {
            return;
        }
        let (known, siblings, survey) = (Arc::clone(known), Arc::clone(siblings), Arc::clone(&self.program.survey));
        let (text, mut options, gives_hints) = (file.document.text(), assist.options(), assist.mode == FixMode::Hint);
        options.find = if assist.names.sought.names { Find::All } else { Find::Syntax };
        options.ignored_doubts.clone_from(&assist.names.sought.ignored_doubts);
        self.program.others.ask(key, &self.waker, move |cancel| {
            let Ok(language) = known.load() else { return Vec::new() };
            options.cancel = Some(cancel);
            let project = Project::new(language, &text, Some(siblings.clone()));
            let found = survey.lock().unwrap_or_else(PoisonError::into_inner).others(&project, &options);
            let mut all = Vec::new();
            for other in found.into_iter().flatten().filter(|other| !other.problems.is_empty()) {
                let (path, document) = (siblings.path_of(&other.file), Document::new(other.text.to_string(), "\n"));
                for mut problem in other.problems {
                    if gives_hints {
                        hints::hide_fix(&mut problem);
                    }
                    let place = document.place_of(document.floor(problem.at));
                    all.push(Elsewhere {
                        path: path.clone(),
                        place,
                        message: problem.message,
                        is_doubt: problem.is_doubt,
                    });
                }
            }
            all
        });
    }

    /// The call that the cursor is in, and its key among the signatures.
    fn open_call(&self) -> Option<(OpenCall, (usize, String))> {
        let file = self.file();
        let (document, spans, cursor) = (&file.document, &file.assist.spans, file.cursor());
        if file.assist.about()?.level != Level::Grammar
            || !file.assist.repairs()
            || document.len() > MOST_BYTES_FOR_CALLS
        {
            return None;
        }
        let is_code = |at: usize| {
            let span = spans.get(spans.partition_point(|span| span.range.end <= at));
            span.is_none_or(|span| at < span.range.start || !matches!(span.role, Role::String | Role::Comment))
        };
        let start = document.floor(cursor.saturating_sub(LONGEST_CALL));
        let call = OpenCall::find(&document.slice(start..cursor), start, is_code)?;
        let key = (call.opener, document.slice(start.max(document.line_start(call.opener))..call.opener).into_owned());
        Some((call, key))
    }

    /// The call that the cursor is in, and the signatures of what it may call. There is at least one.
    pub fn call_at_cursor(&self) -> Option<(OpenCall, &[Signature])> {
        let (done, signatures) = self.program.signatures.done().filter(|(_, all)| !all.is_empty())?;
        self.open_call().filter(|(_, key)| key == done).map(|(call, _)| (call, &signatures[..]))
    }

    fn request_signatures(&mut self) {
        let Some((call, key)) = self.open_call() else { return self.program.signatures.forget() };
        let file = &self.files[self.current];
        let Some(known) = file.assist.language.clone().filter(|_| self.program.signatures.asked() != Some(&key)) else {
            return;
        };
        let files = file.assist.siblings().map(|(siblings, _)| Arc::clone(siblings) as Arc<dyn Files>);
        let (text, cursor) = (file.document.text(), file.cursor());
        let due = Instant::now() + if file.assist.is_typing() { Duration::ZERO } else { REST_IN_CALL };
        self.program.signatures.ask(key, &self.waker, move |cancel| {
            let language = wait_unless_cancelled(due, &cancel).and_then(|()| known.load().ok());
            language.map_or(Vec::new(), |language| Project::new(language, &text, files).signatures(&call, cursor))
        });
    }
}
