//! Undo and redo.

use darn_engine::ChangeSet;

use super::Cursors;

/// Edits that were made together, and those that take them back.
#[derive(Clone)]
pub struct Change {
    pub forward: ChangeSet<'static>,
    pub backward: ChangeSet<'static>,
}

/// How an edit joins the one before it in the history.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Grouping {
    /// A step of its own.
    Alone,
    /// Joins the typing before it, up to the end of a word and its spaces.
    Typing,
    /// Joins the erasing before it.
    Erasing,
}

/// What one undo takes back.
#[derive(Clone)]
pub struct Step {
    /// In the order that they were made.
    pub changes: Vec<Change>,
    pub before: Cursors,
    pub after: Cursors,
}

#[derive(Default)]
pub struct History {
    steps: Vec<Step>,
    /// How many of `steps` are in the text; the others can be redone.
    done: usize,
    /// The value of `done` at which the text is the saved one, while undo or redo can still reach it.
    saved: Option<usize>,
    open_group: Option<Grouping>,
    /// What has been recorded since [`History::gather`].
    gathered: Option<Vec<(Step, Grouping)>>,
}

impl History {
    pub fn new() -> History {
        History { saved: Some(0), ..History::default() }
    }

    pub fn gather(&mut self) {
        self.gathered = Some(Vec::new());
    }

    pub fn record_gathered(&mut self, before: Cursors, after: Cursors) {
        let gathered = self.gathered.take().unwrap_or_default();
        let Some(&(_, first)) = gathered.first() else { return };
        let grouping = if gathered.iter().all(|&(_, grouping)| grouping == first) { first } else { Grouping::Alone };
        let changes = gathered.into_iter().flat_map(|(step, _)| step.changes).collect();
        self.record(Step { changes, before, after }, grouping);
    }

    pub fn record(&mut self, step: Step, grouping: Grouping) {
        if let Some(gathered) = &mut self.gathered {
            return gathered.push((step, grouping));
        }
        self.steps.truncate(self.done);
        self.saved = self.saved.filter(|&saved| saved <= self.done);
        let joins = grouping != Grouping::Alone && self.open_group == Some(grouping);
        match self.steps.last_mut() {
            Some(last) if joins && last.after == step.before && !starts_word(last, &step) => {
                last.changes.extend(step.changes);
                last.after = step.after;
            }
            _ => self.steps.push(step),
        }
        self.done = self.steps.len();
        self.open_group = Some(grouping);
    }

    pub fn undo(&mut self) -> Option<Step> {
        self.open_group = None;
        self.done = self.done.checked_sub(1)?;
        Some(self.steps[self.done].clone())
    }

    pub fn redo(&mut self) -> Option<Step> {
        self.open_group = None;
        let step = self.steps.get(self.done)?.clone();
        self.done += 1;
        Some(step)
    }

    pub fn is_modified(&self) -> bool {
        self.saved != Some(self.done)
    }

    pub fn set_modified(&mut self, modified: bool) {
        self.saved = (!modified).then_some(self.done);
        self.open_group = None;
    }
}

fn starts_word(last: &Step, next: &Step) -> bool {
    let typed_space =
        |step: &Step| step.changes.last().is_some_and(|change| change.forward.edits()[0].text.ends_with(' '));
    typed_space(last) && !typed_space(next)
}
