//! Doing a thing at each of several cursors, as one step of undo.
//!
//! A command is written for one cursor. One that is not run through here acts at the newest, and lets the others go.

use darn_engine::{Edit, Side};

use super::OpenFile;
use super::window::moved;
use crate::document::{Cursors, Grouping, Selection};

/// A command on whole lines moves each cursor past the edits at all the others, which takes quadratic time.
pub const MOST_CURSORS: usize = 1000;

impl OpenFile {
    pub fn cursors(&self) -> &Cursors {
        &self.window.cursors
    }

    pub fn cursor_count(&self) -> usize {
        self.cursors().others.len() + 1
    }

    /// `all` has at least one selection, and the oldest comes first.
    pub fn set_cursors(&mut self, all: impl IntoIterator<Item = Selection>) {
        self.window.cursors = Cursors::merged(all.into_iter().map(|it| self.document.snapped(it)).collect());
    }

    /// Calls `action` with each cursor as the only one, from the bottom of the text up.
    pub fn at_each_cursor(&mut self, mut action: impl FnMut(&mut OpenFile)) {
        if self.cursor_count() == 1 {
            return action(self);
        }
        let before = self.cursors().clone();
        let mut all: Vec<Selection> = before.all().collect();
        let mut order: Vec<usize> = (0..all.len()).collect();
        order.sort_by_key(|&index| std::cmp::Reverse(all[index].range().start));
        // Those that have had their turn, lowest first. They count from the end of the text, so an edit above leaves them be.
        let mut below: Vec<(usize, Selection)> = Vec::new();
        let from_other_end = |selection: Selection, length: usize| selection.map(|offset| length - offset);
        self.document.begin_step();
        for (turn, &index) in order.iter().enumerate() {
            let (known, old_length) = (self.document.changes().len(), self.document.len());
            self.set_selection(all[index]);
            self.window.goal_column = None;
            action(self);
            let (changes, length) = (&self.document.changes()[known..], self.document.len());
            let (head, tail) = untouched_ends(changes, old_length);
            // What is typed where two cursors have met belongs to the upper one, and comes between them.
            for (_, near) in below.iter_mut().rev().take_while(|(_, it)| it.range().end > tail) {
                *near = from_other_end(moved(from_other_end(*near, old_length), changes, Side::After), length);
            }
            for &above in &order[turn + 1..] {
                if all[above].range().end <= head {
                    break;
                }
                all[above] = moved(all[above], changes, Side::Before);
            }
            let done = from_other_end(self.selection(), length);
            below.insert(below.partition_point(|(_, it)| it.range().end <= done.range().end), (index, done));
        }
        below.into_iter().for_each(|(index, done)| all[index] = from_other_end(done, self.document.len()));
        self.window.goal_column = None;
        self.set_cursors(all);
        self.document.end_step(before, self.cursors().clone());
    }

    /// Makes `edits` as one step, after which the cursors are `after`.
    pub fn apply_with_cursors(&mut self, edits: &[Edit], after: Vec<Selection>) {
        let before = self.cursors().clone();
        self.document.begin_step();
        self.apply(edits, None, Grouping::Alone);
        self.set_cursors(after);
        self.document.end_step(before, self.cursors().clone());
    }

    /// The starts of the lines that have a cursor or some of a selection, in order.
    pub fn selected_line_starts(&self) -> Vec<usize> {
        let all = self.cursors().in_order().into_iter();
        let mut starts: Vec<usize> = all.flat_map(|selection| self.document.selected_line_starts(selection)).collect();
        starts.dedup();
        starts
    }
}

/// How many bytes at the start and at the end of a text of this length are left alone by edits made one after another.
fn untouched_ends(changes: &[Edit], mut length: usize) -> (usize, usize) {
    let (mut head, mut tail) = (length, length);
    for change in changes {
        (head, tail) = (head.min(change.start), tail.min(length - change.end));
        length = length - (change.end - change.start) + change.text.len();
    }
    (head, tail)
}
