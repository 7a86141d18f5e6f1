//! The lines in which a document differs from an older text. After an edit, only those near it are compared again.

use std::ops::Range;
use std::time::{Duration, Instant};

use darn_engine::Edit;
use similar::{Algorithm, DiffTag};

use crate::document::{Document, Place, edit, last_byte_of};

/// Typing inside a change of more old lines times new ones than this only resizes it, as comparing would delay the key.
const MOST_PAIRS_FOR_A_KEY: usize = 10_000;

/// Some lines that stand in the place of others. Either may be none. Lines are counted from 0, and a text that ends
/// with a line end has an empty line after it.
#[derive(Clone, Debug, PartialEq)]
pub struct Change {
    pub old: Range<usize>,
    pub new: Range<usize>,
}

/// How many bytes at each end of a text some edits have left as they were.
#[derive(Clone, Copy)]
pub struct Untouched {
    pub head: usize,
    pub tail: usize,
}

impl Untouched {
    /// `length` is that of the text after the edits, each of which is in the offsets of the text just before it.
    pub fn by(edits: &[Edit], mut length: usize) -> Option<Untouched> {
        let each = edits.iter().rev().map(|edit| {
            let tail = length - edit.start - edit.text.len();
            length = edit.end + tail;
            Untouched { head: edit.start, tail }
        });
        each.reduce(Untouched::and)
    }

    pub fn and(self, other: Untouched) -> Untouched {
        Untouched { head: self.head.min(other.head), tail: self.tail.min(other.tail) }
    }
}

pub struct Comparison {
    old: String,
    /// Where each of its lines starts.
    starts: Vec<usize>,
    /// The document's. If that changes, its lines are no longer those that were counted.
    pub line_ending: &'static str,
    /// How many lines the document has.
    line_count: usize,
    /// In order, and with an unchanged line between any two.
    pub changes: Vec<Change>,
}

impl Comparison {
    /// Of a document that holds just this text.
    pub fn with(old: String, line_ending: &'static str) -> Comparison {
        let ends = memchr::memchr_iter(last_byte_of(line_ending), old.as_bytes());
        let starts: Vec<usize> = [0].into_iter().chain(ends.map(|at| at + 1)).collect();
        Comparison { old, line_count: starts.len(), starts, line_ending, changes: Vec::new() }
    }

    /// Catches up with edits. Once `patience` has run out, some unchanged lines may be counted as changed.
    pub fn follow(&mut self, untouched: Untouched, document: &Document, patience: Duration) {
        let (first, last) = (document.line_start(untouched.head), document.len() - untouched.tail);
        let count = document.line_count();
        let count_before = std::mem::replace(&mut self.line_count, count);
        let edited = document.line_index(first)..document.line_index(last) + 1;
        // The lines to compare, as they were numbered before the edits: those edited, and the changes that they touch.
        let mut region = edited.start..edited.end + count_before - count;
        let from = self.changes.partition_point(|change| change.new.end < region.start);
        let to = self.changes.partition_point(|change| change.new.start <= region.end);
        let touched = &self.changes[from..to];
        let is_inside_large = matches!(touched, [it] if it.old.len() * it.new.len() > MOST_PAIRS_FOR_A_KEY
            && it.new.start < region.start && region.end < it.new.end);
        for change in touched {
            region = region.start.min(change.new.start)..region.end.max(change.new.end);
        }
        let in_old = |line: usize, above: &[Change]| above.last().map_or(line, |it| line - it.new.end + it.old.end);
        let old = in_old(region.start, &self.changes[..from])..in_old(region.end, &self.changes[..to]);
        let new = region.start..region.end + count - count_before;
        for later in &mut self.changes[to..] {
            later.new = later.new.start + count - count_before..later.new.end + count - count_before;
        }
        let changes = match is_inside_large {
            true => vec![Change { old, new }],
            false => {
                let start = (new.start..edited.start).fold(first, |start, _| document.line_start(start - 1));
                let end = (edited.end..new.end).fold(last, |at, _| document.next_line_start(at).unwrap_or(at));
                let text = document.slice(start..document.next_line_start(end).unwrap_or(document.len()));
                self.compare(old, new, &text, patience)
            }
        };
        self.changes.splice(from..to, changes);
    }

    /// `text` has the `new` lines.
    fn compare(&self, old: Range<usize>, new: Range<usize>, text: &str, patience: Duration) -> Vec<Change> {
        let old_lines: Vec<&str> = old.clone().map(|line| self.old_line(line)).collect();
        let new_lines = text.split_inclusive(char::from(last_byte_of(self.line_ending))).chain([""]);
        let new_lines: Vec<&str> = new_lines.take(new.len()).map(without_line_end).collect();
        // Most keys change one line.
        if let ([old_line], [new_line]) = (&old_lines[..], &new_lines[..]) {
            return if old_line == new_line { Vec::new() } else { vec![Change { old, new }] };
        }
        let deadline = Some(Instant::now() + patience);
        let steps = similar::capture_diff_slices_deadline(Algorithm::Myers, &old_lines, &new_lines, deadline);
        let (mut changes, mut old, mut new) = (Vec::<Change>::new(), old.start, new.start);
        for step in steps {
            let change = Change { old: old..old + step.old_range().len(), new: new..new + step.new_range().len() };
            (old, new) = (change.old.end, change.new.end);
            match changes.last_mut() {
                _ if step.tag() == DiffTag::Equal => {}
                Some(last) if last.new.end == change.new.start => (last.old.end, last.new.end) = (old, new),
                _ => changes.push(change),
            }
        }
        changes
    }

    pub fn old_line(&self, line: usize) -> &str {
        without_line_end(&self.old[self.starts[line]..self.starts.get(line + 1).copied().unwrap_or(self.old.len())])
    }

    /// The lines that show a change: its own, or the one below those that were deleted, or else the last.
    pub fn lines_of(&self, change: &Change) -> Range<usize> {
        let start = change.new.start.min(self.line_count - 1);
        start..change.new.end.max(start + 1)
    }

    /// The edit that puts the old lines back.
    pub fn undoing(&self, Change { old, new }: &Change, document: &Document) -> Edit {
        let start_of = |line: usize| document.offset_of(Place { line: line + 1, column: 1 });
        if new.end < self.line_count {
            let text = &self.old[self.starts[old.start]..self.starts[old.end]];
            return edit(start_of(new.start)..start_of(new.end), text);
        }
        // The last line has no line end, so there the change takes in that of the line above it.
        let start = new.start.checked_sub(1).map_or(0, |above| document.line_end(start_of(above)));
        let old_start = old.start.checked_sub(1).map_or(0, |above| self.starts[above] + self.old_line(above).len());
        edit(start..document.len(), &self.old[old_start..])
    }
}

fn without_line_end(line: &str) -> &str {
    let line = line.strip_suffix('\n').unwrap_or(line);
    line.strip_suffix('\r').unwrap_or(line)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::document::{Grouping, Selection};

    const PATIENCE: Duration = Duration::from_secs(60);

    fn make(edits: &[Edit], document: &mut Document, comparison: &mut Comparison) {
        document.apply(edits, Selection::default(), None, Grouping::Alone);
        if let Some(untouched) = Untouched::by(&document.take_changes(), document.len()) {
            comparison.follow(untouched, document, PATIENCE);
        }
    }

    #[test]
    fn after_any_edits_undoing_each_change_gives_the_old_text() {
        let mut random = fastrand::Rng::with_seed(6);
        for round in 0..3000 {
            let ending = ["\n", "\r\n", "\r"][round % 3];
            let scrap = |random: &mut fastrand::Rng, most: usize| -> String {
                (0..random.usize(..most)).map(|_| random.choice(["a", "é", ending, ending]).unwrap()).collect()
            };
            let old = scrap(&mut random, 30);
            let (mut document, mut comparison) =
                (Document::new(old.clone(), ending), Comparison::with(old.clone(), ending));
            for _ in 0..4 {
                let mut places = [(); 2].map(|()| document.floor(random.usize(..=document.len())));
                places.sort();
                let deleted = places[0]..document.floor(places[0] + 4).min(places[1]);
                let edits = [edit(deleted, scrap(&mut random, 3)), edit(places[1]..places[1], scrap(&mut random, 3))];
                make(&edits, &mut document, &mut comparison);
            }
            for _ in 0..100 {
                let Some(change) = random.choice(&comparison.changes) else { break };
                make(&[comparison.undoing(change, &document)], &mut document, &mut comparison);
            }
            assert_eq!((document.text(), &comparison.changes[..]), (old, &[][..]));
        }
    }

    #[test]
    fn typing_inside_a_large_change_resizes_it() {
        let [old, new] = ["old", "new"].map(|word| format!("same\n{}same\n", format!("{word}\n").repeat(200)));
        let (mut document, mut comparison) = (Document::new(old.clone(), "\n"), Comparison::with(old.clone(), "\n"));
        make(&[edit(0..old.len(), new)], &mut document, &mut comparison);
        make(&[edit(101..101, "x\n")], &mut document, &mut comparison);
        assert_eq!(comparison.changes, [Change { old: 1..201, new: 1..202 }]);
    }
}
