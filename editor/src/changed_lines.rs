//! Which lines have changed since the file's last commit, or where git does not have it, since it was saved.

use std::ops::Range;
use std::path::Path;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use darn_engine::{ChangeSet, Edit, Side};
use similar::{Algorithm, DiffTag};

use crate::document::Document;
use crate::{files, platform};

/// A larger file is not compared with its commit.
const MOST_BYTES: usize = 1 << 20;
/// After more edits than this at once, all from the first to the last counts as changed.
const MOST_EDITS: usize = 500;

/// Stretches of text, in order. A line has changed if it touches one, be it only with its start or its end.
#[derive(Default)]
pub struct ChangedLines {
    now: Vec<Range<usize>>,
    /// Those of the text as it was saved.
    saved: Vec<Range<usize>>,
    is_asked: bool,
    awaited: Option<Receiver<Vec<Range<usize>>>>,
}

impl ChangedLines {
    pub fn has(&self, line: Range<usize>) -> bool {
        self.now.get(self.now.partition_point(|it| it.end < line.start)).is_some_and(|it| it.start <= line.end)
    }

    /// For when the file has been read or written.
    pub fn forget(&mut self) {
        *self = ChangedLines::default();
    }

    pub fn follow(&mut self, changes: &[Edit], document: &Document) {
        if !document.is_modified() {
            return self.now.clone_from(&self.saved);
        }
        for change in changes {
            let moves = ChangeSet::single(change);
            for stretch in &mut self.now {
                *stretch = moves.forward(stretch.start, Side::Before)..moves.forward(stretch.end, Side::After);
            }
            // Lines that are put in whole change neither the line above them nor the one below.
            let (start, end) = (change.start, change.start + change.text.len());
            let ending = document.line_ending();
            let is_alone = changes.len() == 1 && change.start == change.end;
            self.now.push(match is_alone {
                true if change.text.ends_with(ending) && document.line_start(start) == start => {
                    start..end - ending.len()
                }
                true if change.text.starts_with(ending) && document.line_end(end) == end => start + ending.len()..end,
                _ => start..end,
            });
            self.now.sort_by_key(|stretch| stretch.start);
            let is_crowded = self.now.len() > MOST_EDITS;
            self.now.dedup_by(|later, earlier| {
                let joins = is_crowded || later.start <= earlier.end;
                earlier.end = if joins { earlier.end.max(later.end) } else { earlier.end };
                joins
            });
        }
    }

    /// Has another thread compare the saved text with its commit, unless that is done. It calls `wake` afterwards.
    pub fn request(&mut self, path: &Path, document: &Document, wake: impl FnOnce() + Send + 'static) {
        if std::mem::replace(&mut self.is_asked, true) || document.is_modified() || document.len() > MOST_BYTES {
            return;
        }
        if path.ancestors().skip(1).any(|folder| folder.join(".git").exists()) {
            let (path, text, (sender, awaited)) = (path.to_owned(), document.text(), channel());
            self.awaited = Some(awaited);
            let _ = std::thread::Builder::new().spawn(move || {
                let _ = committed(&path).map(|old| sender.send(differences(&old, &text)));
                wake();
            });
        }
    }

    pub fn receive(&mut self, document: &Document) -> bool {
        let Some(saved) = self.awaited.as_ref().and_then(|awaited| awaited.try_recv().ok()) else { return false };
        (self.saved, self.awaited) = (saved, None);
        self.follow(&[], document);
        true
    }
}

fn committed(path: &Path) -> Option<String> {
    let bytes =
        platform::git(path.parent()?, &["cat-file", "blob", &format!("HEAD:./{}", path.file_name()?.to_str()?)])?;
    Some(files::read(&bytes[..], u64::MAX).ok()?.text)
}

fn differences(old: &str, new: &str) -> Vec<Range<usize>> {
    let (old_lines, new_lines): (Vec<&str>, Vec<&str>) = (old.lines().collect(), new.lines().collect());
    let starts: Vec<usize> =
        [0].into_iter().chain(memchr::memchr_iter(b'\n', new.as_bytes()).map(|at| at + 1)).collect();
    let deadline = Some(Instant::now() + Duration::from_secs(1));
    let steps = similar::capture_diff_slices_deadline(Algorithm::Myers, &old_lines, &new_lines, deadline);
    let start_of = |line: usize| starts.get(line).copied().unwrap_or(new.len());
    let lines = steps.iter().filter(|step| step.tag() != DiffTag::Equal).map(|step| step.new_range());
    lines.map(|lines| start_of(lines.start)..start_of(lines.end.saturating_sub(1).max(lines.start))).collect()
}
