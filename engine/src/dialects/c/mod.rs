//! The C preprocessor, for definitions that say `preprocessor`.
//!
//! The parser never sees a macro's expansion. When it stops, the macros that the text defines are expanded; and if the
//! text includes headers that we do not know, names that may be theirs are left out. If that gets past the error, the
//! edits are made in the working text and nothing is reported.

pub mod branches;
pub mod directives;
mod guesses;
mod macros;
pub mod unseen;

use macros::{Headers, Known};

use crate::dialects::FalseAlarm;
use crate::site::progress::Progress;
use crate::site::trial::{Trials, Verified};
use crate::text::Edit;
use crate::text::history::History;
use crate::text::problem::Obstacle;

/// Where all macros are known, a reading is accepted only if it parses more than this many tokens past the error.
const TOKENS_BY_CHANCE: usize = 2;

pub fn false_alarm(trials: &mut Trials, history: &History, macro_bytes: usize) -> Option<FalseAlarm> {
    let site = &*trials.site();
    let known = Known::read(site.language, trials.text_before(site.tokens[site.focus].start), macro_bytes);
    let is_at_reserved_name = guesses::is_at_reserved_name(site);
    let (headers, mut readings) = (
        if is_at_reserved_name && known.headers == Headers::None { Headers::Unknown } else { known.headers },
        known.expansions(site),
    );
    let expanded = readings.len();
    if site.has_grammar() {
        if headers == Headers::Unknown {
            readings.extend(guesses::omissions(site));
        } else if headers == Headers::None && site.outline.opener(site.focus).is_none() {
            // A header with no include guard may use macros of the file that includes it.
            readings.extend(guesses::omitted_specifiers(site, true));
            readings.extend(guesses::omitted_attributes(site));
            readings.extend(guesses::supplied_parameters(site));
        }
    }
    if site.language.advice.has_marked_macros {
        let guessed = readings.split_off(expanded);
        readings.extend(
            guessed.into_iter().filter(|edits| edits.iter().all(|edit| guesses::is_at_marked_name(site, edit))),
        );
    }
    let mut best: Option<(Progress, Vec<Edit>)> = None;
    for edits in readings.into_iter().filter(|edits| history.allows(edits)) {
        let Some(Verified { progress, .. }) = trials.verify(&edits) else { continue };
        if best.as_ref().is_none_or(|(furthest, _)| progress > *furthest) {
            best = Some((progress, edits));
        }
    }
    let has_unknown_macros = headers == Headers::Unknown;
    if let Some((progress, edits)) = best
        && (has_unknown_macros || site.index_of(progress) > site.focus + TOKENS_BY_CHANCE)
    {
        let is_guess = has_unknown_macros || headers == Headers::None;
        return Some(FalseAlarm::ReadWith { edits, is_guess });
    }
    if has_unknown_macros && branches::may_explain(site, trials.whole_text()) {
        return Some(FalseAlarm::ItemUnchecked(Obstacle::Directive));
    }
    if has_unknown_macros && is_at_reserved_name && guesses::is_among_macros(site) {
        return Some(FalseAlarm::ItemUnchecked(Obstacle::Macros));
    }
    let ends_in_macro = has_unknown_macros && guesses::ends_in_macro(site);
    ends_in_macro.then_some(FalseAlarm::RestUnchecked(Obstacle::Macros))
}
