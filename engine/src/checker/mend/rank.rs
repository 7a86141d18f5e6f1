//! Puts a finding's proposals in order by the language's table of costs, and says whether the first is sure.

use crate::checker::check::{Finding, Proposal};
use crate::language::{Language, costs};
use crate::text::Edit;

/// The actions in a table whose clues are those of a proposal, and those of trust in the first.
pub const ACTION: &str = "checker";
pub const TRUST: &str = "checker-trust";
/// An alternative is listed if it costs at most this much more than the first fix.
const LISTED_MARGIN: f32 = 6.0;
const MOST_LISTED: usize = 5;
const MOST_TRIED: usize = 16;

/// The clue of a fix that only its language proposes.
pub const OWN_RULE: &str = "the language's own";
/// Those of a fix after which the checker finds as many errors as before, and more doubts.
pub const LEAVES_ERROR: &str = "leaves an error";
pub const ADDS_DOUBT: &str = "adds a doubt";

/// Leaves the best proposals that `is_sound` accepts, best first, and tells whether the first is sure.
pub fn rank(language: &Language, finding: &mut Finding, is_sound: &mut dyn FnMut(&[Edit]) -> bool) -> bool {
    let table = &language.costs;
    finding.proposals.retain(|proposal| !proposal.edits.is_empty());
    let mut all: Vec<(f32, Proposal)> =
        finding.proposals.drain(..).map(|it| (table.of(ACTION, &it.clues), it)).collect();
    all.sort_by(|one, other| one.0.total_cmp(&other.0));
    // There may be several reasons for one fix, and their chances add up.
    let mut ranked: Vec<(f32, Proposal)> = Vec::new();
    for (cost, proposal) in all {
        match ranked.iter_mut().take(MOST_TRIED).find(|(_, known)| known.edits == proposal.edits) {
            Some((sum, _)) => *sum = costs::of_either(*sum, cost),
            None => ranked.push((cost, proposal)),
        }
    }
    ranked.sort_by(|one, other| one.0.total_cmp(&other.0));
    let mut rivals = Vec::new();
    for (tried, (cost, proposal)) in ranked.into_iter().enumerate() {
        let is_due = tried < MOST_TRIED
            && finding.proposals.len() < MOST_LISTED
            && rivals.first().is_none_or(|least| cost <= least + LISTED_MARGIN);
        if !is_due || is_sound(&proposal.edits) {
            rivals.push(cost);
            finding.proposals.extend(is_due.then_some(proposal));
        }
    }
    let Some(first) = finding.proposals.first() else { return false };
    rivals.extend(finding.neither.as_ref().map(|clues| table.of(ACTION, clues)));
    !first.is_guess
        && !first.clues.iter().any(|clue| clue == LEAVES_ERROR)
        && first.placeholder.is_none()
        && table.is_sure(TRUST, costs::log_odds(rivals[0], rivals[1..].iter().copied()), &trust_clues(finding, first))
}

/// What corrects the lead of this proposal if it comes first.
pub fn trust_clues(finding: &Finding, first: &Proposal) -> Vec<String> {
    let standing = if first.is_guess || first.placeholder.is_some() { "guess" } else { "no guess" };
    vec![standing.to_owned(), format!("{standing} for {}", finding.kind)]
}

/// A count as part of a clue: exact up to three, and then by powers of two up to `most`.
pub fn roughly(count: usize, most: usize) -> usize {
    if count < 4 { count } else { 1 << count.ilog2() }.min(most)
}
