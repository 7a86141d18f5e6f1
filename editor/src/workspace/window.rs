//! A view of a text: what is selected in it, and which part is on the screen.

use darn_engine::{ChangeSet, Edit, Side};
use ratatui::layout::{Position, Rect};

use crate::document::{Cursors, Document, Selection};
use crate::layout::viewport::Viewport;

#[derive(Clone, Default)]
pub struct Window {
    /// Set them through the [`OpenFile`](super::OpenFile), which keeps them on places for a cursor.
    pub(super) cursors: Cursors,
    pub viewport: Viewport,
    /// Where on the screen its gutter begins.
    pub origin: Position,
    /// The column that moving up and down aims for.
    pub goal_column: Option<usize>,
    /// The mark is set, so that every move selects.
    pub marking: bool,
    /// What was selected before each growing of the selection.
    pub smaller_selections: Vec<Selection>,
}

impl Window {
    pub fn new(wrap: bool) -> Window {
        Window { viewport: Viewport { wrap, ..Viewport::default() }, ..Window::default() }
    }

    pub fn cursors(&self) -> &Cursors {
        &self.cursors
    }

    pub fn area(&self) -> Rect {
        Rect::from((self.origin, self.viewport.size))
    }

    pub fn place(&mut self, area: Rect, document: &Document) {
        (self.origin, self.viewport.size) = (area.as_position(), area.as_size());
        self.viewport.fit_gutter(document);
    }

    /// Keeps the same text in view through edits that were made one after another.
    pub fn follow(&mut self, changes: &[Edit]) {
        for change in changes {
            self.viewport.top = ChangeSet::single(change).forward(self.viewport.top, Side::Before);
        }
        if !changes.is_empty() {
            self.marking = false;
            self.smaller_selections.clear();
        }
    }

    /// Like [`Window::follow`], for edits that were made in another window, which its selection has to follow too.
    pub fn follow_from_afar(&mut self, changes: &[Edit], document: &Document) {
        self.follow(changes);
        if !changes.is_empty() {
            self.cursors = Cursors::one(document.snapped(moved(self.cursors.main, changes, Side::Before)));
        }
    }
}

/// Where a selection is after edits that were made one after another.
pub(super) fn moved(selection: Selection, changes: &[Edit], side: Side) -> Selection {
    selection
        .map(|offset| changes.iter().fold(offset, |offset, change| ChangeSet::single(change).forward(offset, side)))
}
