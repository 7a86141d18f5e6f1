//! The one format in which every recorder writes, and its reader.
//!
//! A line is one [`Event`] in JSON. This is `x = twice(3)` on line 4, up to the first line of `twice`:
//!
//! ```text
//! {"call":[0,"<module>","/lab/a.py"]}
//! {"at":[0,4,[]]}
//! {"step":1}
//! {"call":[1,"twice","/lab/a.py"]}
//! {"at":[1,2,[["n","3"]]]}
//! {"step":2}
//! ```
//!
//! A step and a return are *moments*. At each, the recorder also writes a mark into the program's output.

use std::collections::HashMap;
use std::io::BufRead;
use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::{Change, Frame, History, Scope, SourceFile, Step, Text, Trace};
use crate::printable;

/// Names with their new values, or with `null` if they have gone.
type Changes = Vec<(String, Option<String>)>;

/// A level is a place in the list of open calls, 0 for the outermost.
#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Event {
    /// At this level a call starts, of this function in this file. Any at that level or deeper have ended.
    Call(usize, String, PathBuf),
    /// The call at this level is now on this line.
    At(usize, u32, Changes),
    /// Of one file, or of the whole program.
    Globals(Option<PathBuf>, Changes),
    /// So many calls are open, and the line of the innermost is about to run.
    Step(usize),
    /// A call ends, and leaves so many open. What happens next is the work of the caller's line.
    Return(usize),
    Stop(Limit),
    /// The recorder has failed, for this reason.
    Fault(String),
}

/// Why a recording ends before its program does.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Limit {
    Steps,
    Time,
    Size,
    /// Python drops its tracing hook when the calls go too deep, or the program sets its own.
    Lost,
}

/// From one mark in the output to the next.
#[derive(Clone, Copy)]
pub struct Moment {
    /// The first position after it.
    pub next: u32,
    /// The step whose line is running.
    pub maker: Option<u32>,
}

#[derive(Default)]
pub struct Reader {
    /// So far without its end, its ending and its output.
    pub trace: Trace,
    pub moments: Vec<Moment>,
    pub limit: Option<Limit>,
    pub fault: Option<String>,
    /// Where each open call is, and its latest step.
    open: Vec<(Step, Option<u32>)>,
    names: HashMap<String, Text>,
    files: HashMap<PathBuf, usize>,
}

impl Reader {
    /// Files are named from `folder`. A recorder that is killed may leave half a line, which is ignored.
    pub fn read(events: impl BufRead, folder: &Path) -> Reader {
        let mut reader = Reader::default();
        let mut lines = events.split(b'\n').map_while(Result::ok).peekable();
        while let Some(line) = lines.next() {
            let is_taken = serde_json::from_slice(&line).ok().and_then(|event| reader.take(event, folder)).is_some();
            if !is_taken && lines.peek().is_some() {
                reader.fault = Some("its file of steps is damaged".to_owned());
                break;
            }
        }
        reader
    }

    fn take(&mut self, event: Event, folder: &Path) -> Option<()> {
        match event {
            Event::Call(level, function, path) => {
                let caller = self.keep_open(level)?.map(|(step, _)| step);
                let (function, file) = (self.name(function), self.file(path, folder) as u32);
                self.open.push((Step { frame: self.trace.frames.len() as u32, line: 1 }, None));
                self.trace.frames.push(Frame {
                    function,
                    file,
                    depth: level as u32 + 1,
                    caller,
                    variables: Vec::new(),
                });
            }
            Event::At(level, line, changes) => {
                let (step, _) = self.open.get_mut(level)?;
                step.line = line.max(1);
                let frame = step.frame as usize;
                self.change(changes, |trace| &mut trace.frames[frame].variables);
            }
            Event::Globals(Some(path), changes) => {
                let file = self.file(path, folder);
                self.change(changes, |trace| &mut trace.files[file].globals);
            }
            Event::Globals(None, changes) => self.change(changes, |trace| &mut trace.globals),
            Event::Step(depth) => {
                let ((step, _), index) = (self.keep_open(depth)??, self.trace.steps.len() as u32);
                self.open[depth - 1].1 = Some(index);
                self.trace.steps.push(step);
                self.moments.push(Moment { next: index + 1, maker: Some(index) });
            }
            Event::Return(depth) => {
                let maker = self.keep_open(depth)?.and_then(|(_, latest)| latest).or(self.maker());
                self.moments.push(Moment { next: self.trace.steps.len() as u32, maker });
            }
            Event::Stop(limit) => self.limit = Some(limit),
            Event::Fault(reason) => self.fault = Some(reason),
        }
        Some(())
    }

    /// Gives the innermost of those that are left; `None` if there are not so many.
    fn keep_open(&mut self, count: usize) -> Option<Option<(Step, Option<u32>)>> {
        self.open.truncate(count);
        (self.open.len() == count).then(|| self.open.last().copied())
    }

    fn maker(&self) -> Option<u32> {
        self.moments.last()?.maker
    }

    fn change(&mut self, changes: Changes, scope: impl Fn(&mut Trace) -> &mut Scope) {
        for (name, value) in changes {
            let (name, value) = (self.name(name), value.map(|value| self.store(&value)));
            let change = Change { from: self.trace.steps.len() as u32, maker: self.maker(), value };
            let scope = scope(&mut self.trace);
            match scope.iter_mut().find(|history| history.name.start == name.start) {
                Some(history) => history.changes.push(change),
                None => scope.push(History { name, changes: vec![change] }),
            }
        }
    }

    /// Each name is stored once.
    fn name(&mut self, name: String) -> Text {
        let text = self.names.get(&name).copied().unwrap_or_else(|| self.store(&name));
        *self.names.entry(name).or_insert(text)
    }

    fn store(&mut self, text: &str) -> Text {
        let start = self.trace.texts.len() as u32;
        self.trace.texts += &printable::text(text);
        Text { start, end: self.trace.texts.len() as u32 }
    }

    fn file(&mut self, path: PathBuf, folder: &Path) -> usize {
        let files = &mut self.trace.files;
        *self.files.entry(path).or_insert_with_key(|path| {
            let path = path.canonicalize().unwrap_or_else(|_| path.clone());
            let name = printable::path(path.strip_prefix(folder).unwrap_or(&path));
            files.push(SourceFile { path, name, globals: Vec::new() });
            files.len() - 1
        })
    }
}
