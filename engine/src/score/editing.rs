//! What the editor knows and no batch tool does: where the user is typing, and where the last edits were made.

use std::ops::Range;

use super::action::{Action, Feature};
use super::clue::Clue;
use crate::site::Site;
use crate::text::Edit;
use crate::text::history::History;

/// In the offsets of the working text.
#[derive(Default)]
pub struct Editing {
    /// Where the user is typing, unless the error is a slip before that.
    pub cursor: Option<usize>,
    /// If the error is such a slip: the end of the text that further typing cannot change.
    horizon: Option<usize>,
    pub recent: Vec<Range<usize>>,
}

impl Editing {
    /// The offsets are in the user's text, except for `horizon`, which is in the working text.
    pub fn new(history: &History, cursor: Option<usize>, horizon: Option<usize>, recent: &[Range<usize>]) -> Editing {
        let recent = recent.iter().map(|range| history.working(range.start)..history.working(range.end)).collect();
        Editing { cursor: cursor.filter(|_| horizon.is_none()).map(|at| history.working(at)), horizon, recent }
    }

    /// The token before which the user is typing, if the parser gets that far.
    pub fn token_at_cursor(&self, site: &Site) -> Option<usize> {
        let cursor = self.cursor?;
        let at = site.tokens.partition_point(|token| token.end <= cursor && token.start < cursor);
        (cursor > site.base && at < site.states.len()).then_some(at)
    }

    /// Whether the edits only add text at the cursor.
    pub fn is_finished_by(&self, site: &Site, edits: &[Edit]) -> bool {
        let Some(cursor) = self.cursor else { return false };
        edits.iter().all(|edit| {
            let is_blank = |gap: &str| gap.trim().is_empty() && (!gap.contains('\n') || cursor > edit.end);
            edit.start == edit.end && between(site, edit, cursor..cursor).is_some_and(is_blank)
        })
    }

    /// Whether the edits take out the last token typed, if it begins a line or its line lies in a bracket left open above.
    /// Nothing follows it, so that always gets past the error and proves nothing; the slip is far more likely above.
    fn is_undone_by(&self, site: &Site, edits: &[Edit]) -> bool {
        let Some(horizon) = self.horizon else { return false };
        let end = |at: usize| site.tokens.get(at + 1).filter(|next| next.is_break()).unwrap_or(&site.tokens[at]).end;
        // It need not be the refused one: a fix's last edit may take it out to make up for the first.
        let Some(last) = (site.focus..site.tokens.len()).find(|&at| end(at) >= horizon) else { return false };
        let token = site.tokens[last];
        let (start, line) = (site.statement_start(site.focus), site.line_start(site.focus));
        let is_swallowed =
            last == site.focus && start < line && site.tokens[line - 1].indent.width() <= site.outline.anchor(start);
        let is_removed = edits.iter().any(|edit| edit.start <= token.start && token.end <= edit.end);
        is_removed && (site.starts_line(last) || is_swallowed) && site.info(token.kind).nesting() >= 0
    }

    pub fn features(&self, site: &Site, edits: &[Edit], found: &mut impl FnMut(Feature)) {
        let gaps =
            || self.recent.iter().flat_map(|place| edits.iter().filter_map(|it| between(site, it, place.clone())));
        let nearness = if self.is_finished_by(site, edits) {
            Some("finishes")
        } else if gaps().any(|gap| gap.trim().is_empty()) {
            Some("at-last-edit")
        } else {
            gaps().any(|gap| !gap.contains('\n')).then_some("on-last-line")
        };
        let relations = nearness.into_iter().chain(self.is_undone_by(site, edits).then_some("undoes"));
        relations.for_each(|relation| found(Action::Edit.with(Clue::Typing(relation))));
    }
}

/// What lies between an edit and a place, if that is within the site.
fn between<'s>(site: &'s Site, edit: &Edit, place: Range<usize>) -> Option<&'s str> {
    let (from, to) = (edit.end.min(place.end), edit.start.max(place.start));
    if from >= to { Some("") } else { site.text.get(from.checked_sub(site.base)?..to - site.base) }
}
