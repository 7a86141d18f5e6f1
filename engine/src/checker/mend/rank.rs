//! Puts a finding's proposals in order, by weights that `tools/train_names.sh` learns.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::checker::check::{Finding, Proposal};
use crate::text::Edit;

/// The least chance at which a first fix is sure.
const SURE: f32 = 0.88;
/// An alternative is listed if it costs at most this much more than the first fix.
const LISTED_MARGIN: f32 = 6.0;
const MOST_LISTED: usize = 5;
const MOST_TRIED: usize = 16;

/// The clue of a fix that only its language proposes.
pub const OWN_RULE: &str = "the language's own";
/// Those of a fix after which the checker finds as many errors as before, and more doubts.
pub const LEAVES_ERROR: &str = "leaves an error";
pub const ADDS_DOUBT: &str = "adds a doubt";

pub fn cost(clues: &[String]) -> f32 {
    static LEARNED: LazyLock<FxHashMap<&str, f32>> = LazyLock::new(|| {
        let rows = include_str!("weights.tsv").lines().filter_map(|line| line.split_once('\t'));
        rows.filter_map(|(clue, weight)| Some((clue, weight.parse().ok()?))).collect()
    });
    clues.iter().filter_map(|clue| LEARNED.get(clue.as_str())).sum()
}

/// Leaves the best proposals that `is_sound` accepts, best first, and tells whether the first is sure.
pub fn rank(finding: &mut Finding, is_sound: &mut dyn FnMut(&[Edit]) -> bool) -> bool {
    finding.proposals.retain(|proposal| !proposal.edits.is_empty());
    let mut ranked: Vec<(f32, Proposal)> = finding.proposals.drain(..).map(|it| (cost(&it.clues), it)).collect();
    ranked.sort_by(|one, other| one.0.total_cmp(&other.0));
    let (mut least, mut odds, mut own_odds) = (None::<f32>, 0.0, 1.0);
    for (tried, (cost, proposal)) in ranked.into_iter().enumerate() {
        // There may be several reasons for one fix, and their chances add up.
        if let Some(least) = least.filter(|_| finding.proposals.first().is_some_and(|it| it.edits == proposal.edits)) {
            own_odds += (least - cost).exp();
            odds += (least - cost).exp();
            continue;
        }
        let is_due = tried < MOST_TRIED
            && finding.proposals.len() < MOST_LISTED
            && least.is_none_or(|least| cost <= least + LISTED_MARGIN);
        if is_due && (finding.proposals.iter().any(|it| it.edits == proposal.edits) || !is_sound(&proposal.edits)) {
            continue;
        }
        odds += (*least.get_or_insert(cost) - cost).exp();
        finding.proposals.extend(is_due.then_some(proposal));
    }
    let Some((first, least)) = finding.proposals.first().zip(least) else { return false };
    odds += finding.neither.as_ref().map_or(0.0, |clues| (least - cost(clues)).exp());
    !first.is_guess
        && !first.clues.iter().any(|clue| clue == LEAVES_ERROR)
        && first.placeholder.is_none()
        && own_odds / odds >= SURE
}

/// A count as part of a clue: exact up to three, and then by powers of two up to `most`.
pub fn roughly(count: usize, most: usize) -> usize {
    if count < 4 { count } else { 1 << count.ilog2() }.min(most)
}
