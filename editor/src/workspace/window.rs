//! A view of a text: what is selected in it, and which part is on the screen.

use darn_engine::{ChangeSet, Edit, Side};

use crate::document::Selection;
use crate::layout::viewport::Viewport;

#[derive(Default)]
pub struct Window {
    /// Set it through the [`OpenFile`](super::OpenFile), which keeps it on places for a cursor.
    pub(super) selection: Selection,
    pub viewport: Viewport,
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
}
