//! One file in the editor: its text, where it came from, and the window on it.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use darn_engine::Edit;

use super::{Standing, Window};
use crate::assist::Assist;
use crate::changed_lines::ChangedLines;
use crate::document::{Cursors, Document, Grouping, Selection, edit};
use crate::files::{Fingerprint, Form, Refusal};
use crate::recovery::Journal;
use crate::samples;
use crate::settings::Indent;

pub struct OpenFile {
    pub document: Document,
    /// As the user knows it.
    pub name: String,
    /// Absolute. `None` until a new text is saved.
    pub path: Option<PathBuf>,
    pub form: Form,
    /// Why Python would refuse the encoding of the file as it was last read or saved.
    pub refusal: Option<Refusal>,
    pub disk: Disk,
    pub indent: Indent,
    pub assist: Assist,
    /// The one that commands act in, when the file is in front.
    pub window: Window,
    /// The window that is not in front, if the screen is split and it shows this file.
    pub other_window: Option<Window>,
    pub journal: Option<Journal>,
    /// The last is shown while the file is in front.
    pub questions: Vec<Standing>,
    /// The offsets of the closers that `auto-close` inserted and that can be typed over, the innermost last.
    pub closers: Vec<usize>,
    pub changed_lines: ChangedLines,
}

/// What is known of the file on disk.
#[derive(Default)]
pub struct Disk {
    /// The fingerprint of what was opened or last saved; `None` if there was no file.
    pub fingerprint: Option<Fingerprint>,
    /// The fingerprint of a change on disk that the user has chosen not to load.
    pub declined: Option<Fingerprint>,
    /// Its size and time when it was last read. It spares a huge file from being read again at every pause.
    pub stamp: Option<Stamp>,
    pub read_only: bool,
    /// There was a file, and something else has removed it.
    pub is_removed: bool,
}

impl Disk {
    pub fn holding(fingerprint: Fingerprint, path: &Path, read_only: bool) -> Disk {
        Disk { fingerprint: Some(fingerprint), stamp: Stamp::of(path), read_only, ..Disk::default() }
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
    /// Passes the edits made since the last call on to the journal, the analysis, the windows and the changed lines.
    pub fn settle(&mut self) {
        let changes = self.document.take_changes();
        if let Some(journal) = &mut self.journal {
            journal.follow(&changes, &self.document, self.disk.fingerprint);
        }
        // With several cursors, all the text after the first may be unfinished.
        let first_cursor = self.cursors().all().map(|selection| selection.cursor).min().unwrap_or(0);
        self.assist.set_decoding(self.form.decoding);
        self.assist.follow(&changes, &self.document, first_cursor, self.indent);
        self.window.follow(&changes);
        self.changed_lines.follow(&changes, &self.document);
        for change in &changes {
            self.closers.retain(|at| !(change.start..change.end).contains(at));
            self.closers
                .iter_mut()
                .filter(|at| **at >= change.end)
                .for_each(|at| *at = *at - (change.end - change.start) + change.text.len());
        }
        if let Some(other) = &mut self.other_window {
            other.follow_from_afar(&changes, &self.document);
        }
    }

    /// Takes in what other threads have finished. Tells whether there is anything new to paint.
    pub fn receive(&mut self) -> bool {
        // What comes is about the text as it was when this file last settled.
        if !self.document.changes().is_empty() {
            self.settle();
        }
        self.assist.receive(&self.document) | self.changed_lines.receive(&self.document)
    }

    /// For when the file has been read, written or found missing.
    pub fn set_disk(&mut self, disk: Disk) {
        self.disk = disk;
        self.changed_lines.forget();
        self.questions.retain(|standing| !standing.is_about_disk);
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

    /// Also clears the mark, and counts as the end of typing.
    pub fn select(&mut self, selection: Selection) {
        self.window.marking = false;
        self.assist.stop_typing();
        self.set_selection(selection);
    }

    /// Makes it the only selection.
    pub fn set_selection(&mut self, selection: Selection) {
        self.window.cursors = Cursors::one(self.document.snapped(selection));
    }

    pub fn selection(&self) -> Selection {
        self.window.cursors.main
    }

    pub fn cursor(&self) -> usize {
        self.selection().cursor
    }

    /// Makes `edits` as one step. The selection becomes `after`, or else stays with the text that it was on.
    pub fn apply(&mut self, edits: &[Edit], after: Option<Selection>, grouping: Grouping) {
        self.window.cursors = Cursors::one(self.document.apply(edits, self.selection(), after, grouping));
    }

    /// Puts `text` in the place of `range`, and the cursor after it.
    pub fn replace(&mut self, range: Range<usize>, text: &str, grouping: Grouping) {
        let after = Selection::at(range.start + text.len());
        self.apply(&[edit(range, text)], Some(after), grouping);
    }

    /// Turns the text into `text` in one step, with the cursor on the same line and column.
    pub fn become_text(&mut self, text: &str) {
        self.window.cursors = Cursors::one(self.document.become_text(text, self.selection()));
    }

    /// Whether there was a step to take back.
    pub fn undo(&mut self) -> bool {
        let Some(cursors) = self.document.undo() else { return false };
        self.set_cursors(cursors.all());
        true
    }

    /// Whether there was a step to make again.
    pub fn redo(&mut self) -> bool {
        let Some(cursors) = self.document.redo() else { return false };
        self.set_cursors(cursors.all());
        true
    }

    /// The files of a program's folder may be parts of it, unless they are plain text. Its samples count too.
    pub fn may_be_part_of(&self, program: &Path) -> bool {
        let is_beside = self.path.as_deref().is_some_and(|path| path.parent() == program.parent());
        is_beside && self.assist.about().is_some() || self.is_sample_of(program)
    }

    pub fn is_sample_of(&self, program: &Path) -> bool {
        let is_in = |folder| self.path.as_ref().is_some_and(|path| path.starts_with(program.with_file_name(folder)));
        samples::FOLDERS.iter().any(is_in) && self.assist.about().is_none()
    }

    /// Whether it is a new text that nothing has been done to.
    pub fn is_blank(&self) -> bool {
        self.path.is_none() && self.document.is_empty() && !self.document.is_modified()
    }
}
