//! Doing a thing at each of several cursors, as one step of undo.
//!
//! A command is written for one cursor. One that is not run through here acts at the newest, and lets the others go.

use darn_engine::{Edit, Side};

use super::OpenFile;
use super::window::moved;
use crate::document::{Cursors, Grouping, Selection};

/// Each cursor follows the edits of all the others, so the work for a key grows with the square of their number.
pub const MOST_CURSORS: usize = 1000;

impl OpenFile {
    pub fn cursors(&self) -> &Cursors {
        &self.window.cursors
    }

    pub fn cursor_count(&self) -> usize {
        self.cursors().others.len() + 1
    }

    /// From at least one selection, oldest first.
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
        self.document.begin_step();
        for (turn, &index) in order.iter().enumerate() {
            let known = self.document.changes().len();
            self.set_selection(all[index]);
            self.window.goal_column = None;
            action(self);
            let changes = &self.document.changes()[known..];
            if !changes.is_empty() {
                // What is typed where two cursors have met belongs to the upper one, and comes between them.
                order[..turn].iter().for_each(|&below| all[below] = moved(all[below], changes, Side::After));
                order[turn + 1..].iter().for_each(|&above| all[above] = moved(all[above], changes, Side::Before));
            }
            all[index] = self.selection();
        }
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
