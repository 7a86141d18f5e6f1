//! Replacing what was found, match by match or all at once.

use std::ops::Range;

use darn_engine::{ChangeSet, Edit, Side};

use crate::document::{Grouping, Selection};
use crate::printable;
use crate::wording::counted;
use crate::workspace::{Editor, Prompt, Query, Question, Replacement};

/// Asks what to replace with. The first match is selected, and `scope` is the selection to keep to.
pub fn begin(editor: &mut Editor, scope: Option<Range<usize>>) {
    ask_for_replacement(editor, "Replace with", scope);
}

fn ask_for_replacement(editor: &mut Editor, label: &str, scope: Option<Range<usize>>) {
    Prompt::ask(editor, label, &editor.query.replacement.clone(), |editor, typed| {
        editor.query.replacement = typed;
        let (document, start) = (&editor.file().document, editor.file().selection().range().start);
        match editor.query.read_replacement(document.line_ending()) {
            Ok(with) => {
                let (is_in_selection, scope) = (scope.is_some(), scope.unwrap_or(0..document.len()));
                Pass { with, scope, is_in_selection, from: start, start, wrapped: false, replaced: 0 }.ask(editor);
            }
            Err(mistake) => ask_for_replacement(editor, &format!("{mistake} Replace with"), scope),
        }
    });
}

/// A pass of replacing, from the cursor to the end of the scope and then from its top back to the cursor.
#[derive(Clone)]
struct Pass {
    with: Replacement,
    scope: Range<usize>,
    is_in_selection: bool,
    from: usize,
    start: usize,
    wrapped: bool,
    replaced: usize,
}

impl Pass {
    /// The next match, as an edit. The pass moves on past it.
    fn next(&mut self, query: &Query, text: &str) -> Option<Edit> {
        let mut found = query.edit_from(text, self.from, &self.scope, &self.with);
        if found.is_none() && !std::mem::replace(&mut self.wrapped, true) {
            found = query.edit_from(text, 0, &self.scope, &self.with);
        }
        let found = found.filter(|found| !self.wrapped || (found.start < self.start && found.end <= self.start))?;
        self.from = Query::step_past(text, &(found.start..found.end));
        Some(found)
    }

    fn ask(mut self, editor: &mut Editor) {
        let before = self.clone();
        let file = &mut editor.files[editor.current];
        let Some(found) = self.next(&editor.query, file.document.as_str()) else { return self.report(editor) };
        file.select(Selection::of(found.start..found.end));
        let (skipping, all) =
            (self.clone(), if self.is_in_selection { "All in the selection" } else { "All the rest" });
        Question::new(format!("Replace this with `{}`?", printable::text(&found.text)))
            .answer('Y', "Yes", move |editor| self.replace_one(editor, found))
            .answer('N', "No", move |editor| skipping.ask(editor))
            .answer('A', all, move |editor| before.replace_rest(editor))
            .ask(editor);
    }

    fn replace_one(mut self, editor: &mut Editor, found: Edit) {
        editor.file_mut().replace(found.start..found.end, &found.text, Grouping::Alone);
        let moved = |later: usize| later - found.end + found.start + found.text.len();
        (self.from, self.scope.end) = (moved(self.from), moved(self.scope.end));
        self.start = ChangeSet::single(&found).forward(self.start, Side::Before);
        self.replaced += 1;
        self.ask(editor);
    }

    fn replace_rest(mut self, editor: &mut Editor) {
        let file = &mut editor.files[editor.current];
        file.set_selection(Selection::at(file.selection().range().start));
        let text = file.document.as_str();
        let mut edits: Vec<Edit> = std::iter::from_fn(|| self.next(&editor.query, text)).collect();
        edits.sort_by_key(|edit| edit.start);
        file.apply(&edits, None, Grouping::Alone);
        self.replaced += edits.len();
        self.report(editor);
    }

    fn report(self, editor: &mut Editor) {
        let place = if self.is_in_selection { " in the selection" } else { "" };
        editor.say(format!("Replaced {}{place}.", counted(self.replaced, "match", "matches")));
    }
}
