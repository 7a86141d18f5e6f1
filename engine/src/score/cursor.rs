//! What the editor knows and no batch tool does: where the user is typing, and where the last edits were made.

use std::ops::Range;

use crate::analysis::repair::Context;
use crate::site::Site;
use crate::text::Edit;

pub const FINISHES_AT_CURSOR: f32 = -9.0;
/// The part of that which the correctors reckon with, so as not to drop such a fix before it is ranked.
pub const CURSOR_DISCOUNT: f32 = -FINISHES_AT_CURSOR * 2.0 / 3.0;
const AT_RECENT_EDIT: f32 = -2.0;
const ON_RECENT_LINE: f32 = -1.0;

/// Where the user is typing, in the working text, unless the error is a slip before that.
pub fn offset(context: Context) -> Option<usize> {
    context.options.typing_at.filter(|_| context.horizon.is_none()).map(|at| context.history.working(at))
}

/// The token before which the user is typing, if the parser gets that far.
pub fn token(context: Context, site: &Site) -> Option<usize> {
    let offset = offset(context)?;
    let at = site.tokens.partition_point(|token| token.end <= offset && token.start < offset);
    (offset > site.base && at < site.states.len()).then_some(at)
}

/// Whether the edits only add text at the cursor.
pub fn is_finished_by(context: Context, site: &Site, edits: &[Edit]) -> bool {
    let Some(cursor) = offset(context) else { return false };
    edits.iter().all(|edit| {
        let is_blank = |gap: &str| gap.trim().is_empty() && (!gap.contains('\n') || cursor > edit.end);
        edit.start == edit.end && between(site, edit, cursor..cursor).is_some_and(is_blank)
    })
}

/// What edits save by being where the last ones were made.
pub fn recency(context: Context, site: &Site, edits: &[Edit]) -> f32 {
    let Context { options, history, .. } = context;
    let recent = options.recent.iter().map(|range| history.working(range.start)..history.working(range.end));
    let gaps = recent.flat_map(|range| edits.iter().filter_map(move |edit| between(site, edit, range.clone())));
    let cost = |gap: &str| match gap.trim() {
        "" => AT_RECENT_EDIT,
        _ if gap.contains('\n') => 0.0,
        _ => ON_RECENT_LINE,
    };
    gaps.map(cost).fold(0.0, f32::min)
}

/// What lies between an edit and a place, if that is within the site.
fn between<'s>(site: &'s Site, edit: &Edit, place: Range<usize>) -> Option<&'s str> {
    let (from, to) = (edit.end.min(place.end), edit.start.max(place.start));
    if from >= to { Some("") } else { site.text.get(from.checked_sub(site.base)?..to - site.base) }
}
