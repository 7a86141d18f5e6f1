//! One file in the editor: its text, where it came from, and how it is viewed.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::dialog::Question;
use crate::assist::Assist;
use crate::document::{Document, Selection, moved_before};
use crate::files::{Fingerprint, Form, Refusal};
use crate::layout::viewport::Viewport;
use crate::recovery::Journal;
use crate::settings::Indent;

pub struct OpenFile {
    pub document: Document,
    /// As the user knows it.
    pub name: String,
    /// Absolute. `None` until a new text is saved.
    pub path: Option<PathBuf>,
    pub form: Form,
    /// Of the file as it was last read or saved.
    pub refusal: Option<Refusal>,
    pub disk: Disk,
    pub indent: Indent,
    pub assist: Assist,
    pub viewport: Viewport,
    pub journal: Option<Journal>,
    /// To be asked when the file is next in front.
    pub questions: Vec<Question>,
    /// The column that moving up and down aims for.
    pub goal_column: Option<usize>,
    /// The mark is set, so that every move selects.
    pub marking: bool,
    /// What was selected before each growing of the selection.
    pub smaller_selections: Vec<Selection>,
}

/// What is known of the file on disk.
#[derive(Default)]
pub struct Disk {
    /// Of what was opened or last saved; `None` if there was no file.
    pub fingerprint: Option<Fingerprint>,
    /// Of other content that the user has been told of and has not taken.
    pub declined: Option<Fingerprint>,
    /// From when it was last read. It spares a huge file from being read again at every pause.
    pub stamp: Option<Stamp>,
    pub read_only: bool,
}

impl Disk {
    pub fn holding(fingerprint: Fingerprint, path: &Path, read_only: bool) -> Disk {
        Disk { fingerprint: Some(fingerprint), declined: None, stamp: Stamp::of(path), read_only }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub struct Stamp {
    pub length: u64,
    modified: SystemTime,
}

impl Stamp {
    pub fn of(path: &Path) -> Option<Stamp> {
        let metadata = path.metadata().ok()?;
        Some(Stamp { length: metadata.len(), modified: metadata.modified().ok()? })
    }
}

impl OpenFile {
    /// Tells all that follows the text about the edits made to it since the last call.
    pub fn settle(&mut self) {
        let changes = self.document.take_changes();
        if let Some(journal) = &mut self.journal {
            journal.follow(&changes, &self.document, self.disk.fingerprint);
        }
        self.assist.follow(&changes, &self.document, self.indent);
        self.viewport.top = changes.iter().fold(self.viewport.top, moved_before);
        if !changes.is_empty() {
            self.marking = false;
            self.smaller_selections.clear();
        }
    }

    /// Why Python would refuse the file, if it is being checked as Python.
    pub fn refusal(&self) -> Option<&Refusal> {
        let is_python = self.assist.about().is_some_and(|about| about.name == Refusal::LANGUAGE);
        self.refusal.as_ref().filter(|_| is_python && self.assist.repairs())
    }

    /// Puts the cursor at `offset`, with nothing selected.
    pub fn go_to(&mut self, offset: usize) {
        self.select(Selection::at(offset));
    }

    pub fn select(&mut self, selection: Selection) {
        self.marking = false;
        self.assist.stop_typing();
        self.document.select(selection);
    }

    /// Whether it is a new text that nothing has been done to.
    pub fn is_blank(&self) -> bool {
        self.path.is_none() && self.document.is_empty() && !self.document.is_modified()
    }
}
