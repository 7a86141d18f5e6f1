//! Sense as evidence: of two fixes that both parse, the one that leaves nonsense loses.

use crate::language::Language;
use crate::names::sense::Sense;
use crate::score::rank::{Candidates, Ranked};
use crate::score::tuning::{MOST_BYTES_FOR_SENSE, MOST_JUDGED_FOR_SENSE, NONSENSE};
use crate::site::progress::Progress;
use crate::text::ChangeSet;
use crate::text::source::Source;

/// Moves up those of the first few fixes after which the pass over names finds less than after the first.
///
/// Only a text that parses can be judged, so a fix that leaves another error gains nothing. Nothing is
/// judged unless a rival is close enough to overtake the first, and no rival unless the first leaves nonsense.
pub fn reorder(language: &Language, source: &Source, candidates: &Candidates, ranked: &mut [Ranked]) {
    let is_whole = |it: &Ranked| candidates.all[it.candidate].verified.progress == Progress::ACCEPTED;
    let Some((first, others)) = ranked.split_first_mut() else { return };
    let close =
        others.iter_mut().take(MOST_JUDGED_FOR_SENSE).filter(|it| it.cost < first.cost + NONSENSE && is_whole(it));
    let mut rivals = close.peekable();
    if language.naming.is_silent() || source.len() > MOST_BYTES_FOR_SENSE || !is_whole(first) || rivals.peek().is_none()
    {
        return;
    }
    let text = source.copy_all();
    let judge =
        |it: &Ranked| Sense::of(language, &text, &ChangeSet::new(&candidates.all[it.candidate].edits).apply(&text));
    let Some(worst) = judge(first).filter(|sense| !sense.is_faultless()) else { return };
    for rival in rivals {
        if judge(rival).is_some_and(|sense| sense.is_better_than(&worst)) {
            rival.cost -= NONSENSE;
        }
    }
    ranked.sort_by(|left, right| left.cost.total_cmp(&right.cost));
}
