//! Picks the best few fixes for an error, has the checker read the text that each gives, and ranks them by all clues.
//!
//! Only a text that parses can be checked. With one slip it does. With several, a first pass mends them all, and a second
//! reads each fix together with the first pass's fixes of the later slips.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::choices;
use crate::checker::check::Reading;
use crate::checker::with_model;
use crate::correctors::{Context, Method};
use crate::language::Language;
use crate::language::tree::Tree;
use crate::score::bounds::{FEW, MOST_BYTES_CHECKED, SHORTLIST, SHORTLIST_MARGIN};
use crate::score::rank::{Candidates, Ranked};
use crate::site::progress::Progress;
use crate::text::gap::GapBuffer;
use crate::text::{ChangeSet, Edit, Side, lines};

/// The clue of a fix after which the text does not parse, though it does after the fix that led before the checker.
const UNPARSED: &str = "unparsed";

/// Whether the checker can compare fixes for a text.
pub fn can_check(language: &Language, method: Method, text: &GapBuffer) -> bool {
    method == Method::Best && language.is_checked() && 2 * text.len() <= MOST_BYTES_CHECKED
}

/// Best first. `later` mends the slips after this one, as far as they are known; with `None` the checker is not asked.
pub fn ranked(context: Context, text: &GapBuffer, candidates: &Candidates, later: Option<&[Edit]>) -> Vec<Ranked> {
    let mut ranked = candidates.rank(context.editing);
    choices::drop_needless(candidates, &mut ranked);
    let limit = ranked.first().map_or(0.0, |first| first.cost + SHORTLIST_MARGIN);
    ranked.truncate(ranked.partition_point(|it| it.cost <= limit).min(SHORTLIST));
    if let Some(later) = later.filter(|_| can_check(context.language, context.method, text)) {
        read(&text.copy_all(), candidates, &mut ranked, later);
    }
    for one in &mut ranked {
        let mut more = 0.0;
        candidates.dear_features(one, &mut |feature| more += feature.weight(&context.language.costs));
        one.cost += more;
    }
    ranked.sort_by(|one, other| one.cost.total_cmp(&other.cost));
    ranked
}

fn read(text: &str, candidates: &Candidates, ranked: &mut [Ranked], later: &[Edit]) {
    let count = ranked.len().min(MOST_BYTES_CHECKED / text.len().max(1));
    let fixes = || ranked[..count].iter().map(|it| &candidates.all[it.members[0]]);
    let Some(region) = lines_of(text, fixes().flat_map(|fix| &fix.edits)) else { return };
    let mut readings = Vec::new();
    for fix in fixes() {
        let read_with = |later: &[Edit]| reading(candidates.site(0).language, text, &fix.edits, later, region.clone());
        let alone = if fix.verified.progress == Progress::ACCEPTED { read_with(&[]) } else { None };
        let reading = alone.or_else(|| if later.is_empty() { None } else { read_with(later) });
        if reading.is_none() && readings.is_empty() {
            return;
        }
        readings.push(reading);
    }
    keep_differences(&mut readings.iter_mut().flatten().collect::<Vec<_>>());
    let unparsed = Reading { clues: vec![UNPARSED.to_owned()], ..Reading::default() };
    for (number, one) in ranked.iter_mut().enumerate() {
        // A fix that the budget leaves unchecked gets the findings of the last checked one, so it gains no advantage.
        one.reading = readings[number.min(count - 1)].as_ref().unwrap_or(&unparsed).clone();
    }
}

/// From the start of the first line that any of the edits is on, to the end of the last.
fn lines_of<'e>(text: &str, edits: impl Iterator<Item = &'e Edit>) -> Option<Range<usize>> {
    let span = edits.map(|edit| edit.start..edit.end).reduce(|a, b| a.start.min(b.start)..a.end.max(b.end))?;
    Some(lines::start(text, span.start)..lines::end(text, span.end))
}

/// `None` if the edits overlap, or the text does not parse with them.
fn reading(language: &Language, text: &str, own: &[Edit], later: &[Edit], region: Range<usize>) -> Option<Reading> {
    let mut edits = [own, later].concat();
    edits.sort_by_key(|edit| (edit.start, edit.end));
    let changes = edits.windows(2).all(|pair| pair[0].end <= pair[1].start).then(|| ChangeSet::new(&edits))?;
    let edited = edits.iter().zip(changes.ranges()).filter(|(edit, _)| own.contains(edit)).map(|(_, (_, new))| new);
    let edited: Vec<Range<usize>> = edited.collect();
    let region = changes.forward(region.start, Side::Before)..changes.forward(region.end, Side::Beyond);
    let mended = changes.apply(text);
    with_model(&Tree::of(language, &mended)?, None, true, |model| Reading::of(model, text, &edited, region))
}

/// Removes the findings that every fix has. They come from the author's code, and do not help to choose a fix.
fn keep_differences(readings: &mut [&mut Reading]) {
    let mut counts: FxHashMap<String, Vec<usize>> = FxHashMap::default();
    let rivals = readings.len();
    for (number, reading) in readings.iter_mut().enumerate() {
        reading.clues.drain(..).for_each(|clue| counts.entry(clue).or_insert_with(|| vec![0; rivals])[number] += 1);
    }
    for (clue, counts) in counts {
        let shared = counts.iter().copied().min().unwrap_or_default();
        for (reading, count) in readings.iter_mut().zip(counts) {
            reading.clues.extend(std::iter::repeat_n(&clue, (count - shared).min(FEW)).cloned());
        }
    }
    readings.iter_mut().for_each(|reading| reading.clues.sort());
}
