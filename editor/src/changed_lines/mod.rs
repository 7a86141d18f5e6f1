//! Which lines have changed since the file's last commit, or where git does not have it, since it was saved.

mod comparison;

use std::path::Path;
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use darn_engine::Edit;

use crate::document::{Document, ending_of};
use crate::files::Form;
use crate::platform;
use comparison::Untouched;
pub use comparison::{Change, Comparison};

/// A larger file is not compared.
pub const MOST_BYTES: usize = 1 << 20;
const PATIENCE_FOR_A_KEY: Duration = Duration::from_millis(50);
const PATIENCE_FOR_A_COMMIT: Duration = Duration::from_secs(1);

#[derive(Default)]
pub struct ChangedLines {
    pub comparison: Option<Comparison>,
    /// Whether that is with the commit, and not with the saved text.
    pub is_since_commit: bool,
    is_asked: bool,
    awaited: Option<Receiver<Comparison>>,
    /// By the edits since that was asked for.
    untouched: Option<Untouched>,
}

impl ChangedLines {
    /// The change that is shown on this line, counted from 0.
    pub fn at(&self, line: usize) -> Option<&Change> {
        let comparison = self.comparison.as_ref()?;
        let index = comparison.changes.partition_point(|change| comparison.lines_of(change).end <= line);
        comparison.changes.get(index).filter(|change| comparison.lines_of(change).contains(&line))
    }

    /// For when the file has been read or written. The commit may be another by now, and serves until that is known.
    pub fn forget(&mut self) {
        let comparison = self.comparison.take().filter(|_| self.is_since_commit);
        *self = ChangedLines { is_since_commit: comparison.is_some(), comparison, ..ChangedLines::default() };
    }

    pub fn follow(&mut self, edits: &[Edit], document: &Document) {
        let is_stale = self.comparison.as_ref().is_some_and(|it| it.line_ending != document.line_ending());
        if is_stale || document.len() > MOST_BYTES {
            *self = ChangedLines::default();
        }
        if let Some(untouched) = Untouched::by(edits, document.len()) {
            self.untouched = Some(self.untouched.map_or(untouched, |earlier| earlier.and(untouched)));
            if let Some(comparison) = &mut self.comparison {
                comparison.follow(untouched, document, PATIENCE_FOR_A_KEY);
            }
        }
        if self.comparison.is_none() && !document.is_modified() && document.len() <= MOST_BYTES {
            self.comparison = Some(Comparison::with(document.text(), document.line_ending()));
        }
    }

    /// Has another thread compare the text with its commit, unless that is done. It calls `wake` afterwards.
    pub fn request(&mut self, path: &Path, form: Form, document: &Document, wake: impl FnOnce() + Send + 'static) {
        if document.len() > MOST_BYTES || !document.changes().is_empty() || std::mem::replace(&mut self.is_asked, true)
        {
            return;
        }
        // Of a link, git has only where it leads.
        let Ok(path) = path.canonicalize() else { return };
        if path.ancestors().skip(1).any(|folder| folder.join(".git").exists()) {
            let (text, ending, (sender, awaited)) = (document.text(), document.line_ending(), channel());
            (self.awaited, self.untouched) = (Some(awaited), None);
            let _ = std::thread::Builder::new().spawn(move || {
                let _ = committed(&path, form).map(|old| sender.send(compare(old, text, ending)));
                wake();
            });
        }
    }

    /// Tells whether the comparison with the commit has just come.
    pub fn receive(&mut self, document: &Document) -> bool {
        let Some(awaited) = self.awaited.as_ref().filter(|_| document.changes().is_empty()) else { return false };
        let Ok(mut comparison) = awaited.try_recv() else { return false };
        if comparison.line_ending != document.line_ending() {
            return false;
        }
        if let Some(untouched) = self.untouched {
            comparison.follow(untouched, document, PATIENCE_FOR_A_KEY);
        }
        (self.comparison, self.is_since_commit, self.awaited) = (Some(comparison), true, None);
        true
    }
}

fn committed(path: &Path, form: Form) -> Option<String> {
    let object = format!("HEAD:./{}", path.file_name()?.to_str()?);
    form.read_version(platform::git(path.parent()?, &["cat-file", "blob", &object])?)
}

fn compare(mut old: String, text: String, line_ending: &'static str) -> Comparison {
    let document = Document::new(text, line_ending);
    // Git may keep LF for a file that has CRLF here.
    if ending_of(&old) != Some(line_ending) {
        old = document.with_line_ending(&old);
    }
    let mut comparison = Comparison::with(old, line_ending);
    comparison.follow(Untouched { head: 0, tail: 0 }, &document, PATIENCE_FOR_A_COMMIT);
    comparison
}
