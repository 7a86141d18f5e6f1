//! Which frames are the user's own, and the list of calls that they make up.

use std::cell::RefCell;
use std::collections::HashMap;
use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::printable;

const MOST_CALLS: usize = 50;
/// Folders of other people's code, which may lie below the program's.
const LIBRARIES: [&str; 3] = ["node_modules", "site-packages", "dist-packages"];

/// A line of a runtime's list of calls.
#[derive(Clone, Debug, Default)]
pub struct Frame {
    pub function: String,
    /// As the runtime wrote it.
    pub file: String,
    pub line: usize,
    pub focus: Option<Focus>,
    pub times: usize,
}

/// Where a runtime points within a line, counted from 0.
#[derive(Clone, Debug)]
pub enum Focus {
    Byte(usize),
    Character(usize),
    Utf16(usize),
    /// A whole expression, counted from the end of the indentation. A wide character counts twice.
    Span(Range<usize>),
}

/// A call in the user's own code, as the pane lists it.
#[derive(Clone, Debug, PartialEq)]
pub struct Call {
    /// Empty for the code outside all functions, and where the runtime gives no name.
    pub function: String,
    /// Short and printable.
    pub file: String,
    pub line: usize,
    /// How many such calls the runtime has listed.
    pub times: usize,
    /// Whether there were more, which it has left out.
    pub is_cut_short: bool,
    /// Canonical.
    pub path: PathBuf,
}

/// The user's own files: those in the program's folder and below it.
pub struct Own {
    folder: PathBuf,
    known: RefCell<HashMap<String, Option<PathBuf>>>,
}

impl Own {
    pub fn around(file: &Path) -> Own {
        let folder = file.parent().unwrap_or(file);
        Own { folder: folder.canonicalize().unwrap_or_else(|_| folder.to_owned()), known: RefCell::default() }
    }

    /// `file` is as a runtime wrote it.
    pub fn path(&self, file: &str) -> Option<PathBuf> {
        self.known.borrow_mut().entry(file.to_owned()).or_insert_with(|| self.find(Path::new(file))).clone()
    }

    fn find(&self, file: &Path) -> Option<PathBuf> {
        let under = |root: &Path, file: &Path| {
            let path = root.join(file).canonicalize().ok().filter(|path| path.is_file())?;
            let is_library = path.strip_prefix(root).ok()?.iter().any(|part| LIBRARIES.iter().any(|it| part == *it));
            (!is_library).then_some(path)
        };
        if file.extension().is_none_or(|extension| extension != "java" && extension != "kt") {
            return under(&self.folder, file);
        }
        // Java names a file by its package, whose folders may start above the program's, or may not exist.
        let is_above =
            |root: &&Path| self.folder.strip_prefix(root).ok().and_then(|it| it.iter().next()) == file.iter().next();
        let mut roots = self.folder.ancestors().filter(is_above).chain([self.folder.as_path()]);
        roots.find_map(|root| under(root, file)).or_else(|| under(&self.folder, file.file_name()?.as_ref()))
    }

    pub fn short_name(&self, path: &Path) -> String {
        printable::path(
            path.strip_prefix(&self.folder).unwrap_or_else(|_| path.file_name().unwrap_or_default().as_ref()),
        )
    }

    /// The index of the innermost frame in an own file.
    pub fn innermost(&self, frames: &[Frame]) -> Option<usize> {
        frames.iter().position(|frame| self.path(&frame.file).is_some())
    }

    pub fn calls(&self, frames: &[Frame], is_cut_short: bool) -> Vec<Call> {
        let call = |frame: &Frame, path: PathBuf| Call {
            function: printable::text(&frame.function).into_owned(),
            file: self.short_name(&path),
            line: frame.line,
            times: frame.times,
            is_cut_short,
            path,
        };
        let mut calls: Vec<Call> = Vec::new();
        // Up to Python 3.11, a comprehension is a call.
        let frames = frames.iter().filter(|frame| !frame.function.ends_with("comp>"));
        for new in frames.filter_map(|frame| Some(call(frame, self.path(&frame.file)?))) {
            let is_same = |old: &Call| (&old.function, &old.path, old.line) == (&new.function, &new.path, new.line);
            match calls.iter().position(is_same) {
                Some(at) => calls[at].times = calls[at].times.saturating_add(new.times),
                None if calls.len() < MOST_CALLS => calls.push(new),
                None => {}
            }
        }
        calls
    }
}

impl fmt::Display for Call {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Call { function, file, line, times, .. } = self;
        if !function.is_empty() {
            write!(out, "{function}, ")?;
        }
        write!(out, "{file} line {line}")?;
        match times {
            1 => Ok(()),
            _ if self.is_cut_short => write!(out, ", {times} times or more"),
            _ => write!(out, ", {times} times"),
        }
    }
}
