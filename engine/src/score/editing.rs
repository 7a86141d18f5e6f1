//! What the editor knows and no batch tool does: where the user is typing, and where the last edits were made.

use std::ops::Range;

use super::tuning::{AT_RECENT_EDIT, ON_RECENT_LINE, UNDOES_TYPING};
use crate::site::Site;
use crate::text::Edit;
use crate::text::history::History;

/// In the offsets of the working text.
#[derive(Default)]
pub struct Editing {
    /// Where the user is typing, unless the error is a slip before that.
    pub cursor: Option<usize>,
    /// Where the text ends that is settled, if it is such a slip.
    horizon: Option<usize>,
    pub recent: Vec<Range<usize>>,
}

impl Editing {
    /// From offsets in the user's text, but for `horizon`.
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

    /// What it costs to take out the last token typed, if it begins a line or its line lies in a bracket left open above.
    /// Nothing follows it, so that always gets past the error and proves nothing; the slip is far more likely above.
    pub fn undoing(&self, site: &Site, edits: &[Edit]) -> f32 {
        let Some(horizon) = self.horizon else { return 0.0 };
        let end = |at: usize| site.tokens.get(at + 1).filter(|next| next.is_break()).unwrap_or(&site.tokens[at]).end;
        // It need not be the refused one: a fix's last edit may take it out to make up for the first.
        let Some(last) = (site.focus..site.tokens.len()).find(|&at| end(at) >= horizon) else { return 0.0 };
        let token = site.tokens[last];
        let (start, line) = (site.statement_start(site.focus), site.line_start(site.focus));
        let is_swallowed =
            last == site.focus && start < line && site.tokens[line - 1].indent.width() <= site.outline.anchor(start);
        let is_removed = edits.iter().any(|edit| edit.start <= token.start && token.end <= edit.end);
        let is_undone = is_removed && (site.starts_line(last) || is_swallowed);
        if is_undone && site.info(token.kind).nesting() >= 0 { UNDOES_TYPING } else { 0.0 }
    }

    /// What edits save by being where the last ones were made.
    pub fn recency(&self, site: &Site, edits: &[Edit]) -> f32 {
        let mut least: f32 = 0.0;
        for place in &self.recent {
            for gap in edits.iter().filter_map(|edit| between(site, edit, place.clone())) {
                if gap.trim().is_empty() {
                    least = least.min(AT_RECENT_EDIT);
                } else if !gap.contains('\n') {
                    least = least.min(ON_RECENT_LINE);
                }
            }
        }
        least
    }
}

/// What lies between an edit and a place, if that is within the site.
fn between<'s>(site: &'s Site, edit: &Edit, place: Range<usize>) -> Option<&'s str> {
    let (from, to) = (edit.end.min(place.end), edit.start.max(place.start));
    if from >= to { Some("") } else { site.text.get(from.checked_sub(site.base)?..to - site.base) }
}
