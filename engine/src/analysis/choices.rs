//! Which of the ranked fixes are shown: only those that a person might mean.

use crate::papers::step::Step;
use crate::score::bounds::{MARGIN, SHORTLIST_MARGIN};
use crate::score::proposal::Proposal;
use crate::score::rank::{Candidate, Candidates, Ranked};
use crate::score::slip::Slip;
use crate::site::Site;
use crate::site::usage::Mention;
use crate::syntax::vocabulary::{Class, Terminal};

const MOST_FIXES: usize = 5;

/// Takes out the fixes that do more than a rival needs to get as far.
pub fn drop_needless(candidates: &Candidates, ranked: &mut Vec<Ranked>) {
    ranked.retain(|it| {
        let whole = &candidates.all[it.candidate];
        let loses_a_pair = loses_a_pair(candidates.site(whole.site), whole.proposal.steps());
        let has_idle_edit = |part: &Candidate| {
            part.edits.len() < whole.edits.len()
                && part.verified.progress >= whole.verified.progress
                && part.edits.iter().all(|edit| whole.edits.contains(edit))
        };
        // A slip that has a name may need edits that no parser asks for, as a path does for its `\n`.
        let is_named = whole.proposal.steps().is_empty();
        !candidates.all.iter().any(|part| {
            has_idle_edit(part) && (!is_named || part.verified.progress > whole.verified.progress)
                || loses_a_pair && is_variant(whole, part)
        })
    });
}

/// The first fix, and the alternatives that are worth showing.
pub fn listed<'c>(candidates: &'c Candidates, ranked: &[Ranked]) -> Vec<&'c Candidate> {
    // Where the first fix is in doubt, an unlikely one is still better than none.
    let is_strict = candidates.is_lead_clear(ranked);
    let mut listed: Vec<(&Candidate, f32)> = Vec::new();
    let mut outlines = Vec::new();
    for &Ranked { candidate, cost, .. } in ranked {
        let candidate = &candidates.all[candidate];
        let (site, steps) = (candidates.site(candidate.site), candidate.proposal.steps());
        if listed.len() == MOST_FIXES || cost > ranked[0].cost + if is_strict { MARGIN } else { SHORTLIST_MARGIN } {
            break;
        }
        let is_outdone =
            |&(plain, least): &(&Candidate, f32)| cost > least + MARGIN / 2.0 && is_variant(candidate, plain);
        if is_strict && listed.iter().any(is_outdone) || !listed.is_empty() && writes_nonsense(site, steps) {
            continue;
        }
        // Fixes that differ only in the value that they invent are one choice.
        let outline = |step: &Step| (step.at, step.end(), step.inserted().filter(|&kind| !is_invented(site, kind)));
        let outline = (candidate.site, steps.iter().map(outline).collect::<Vec<_>>());
        if steps.is_empty() || !outlines.contains(&outline) {
            outlines.push(outline);
            listed.push((candidate, cost));
        }
    }
    let mut listed: Vec<&Candidate> = listed.into_iter().map(|(candidate, _)| candidate).collect();
    // Ranking takes all spellings of a string for one program, but these give it different values.
    let is_doubling = |it: &&Candidate| matches!(&it.proposal, Proposal::Rewrite(it) if it.slip == Slip::LoneBackslash);
    for doubling in candidates.all.iter().filter(is_doubling).rev() {
        if doubling.verified.progress >= listed[0].verified.progress
            && listed.iter().all(|it| it.edits != doubling.edits)
        {
            listed.insert(1, doubling);
        }
    }
    listed.truncate(MOST_FIXES);
    listed
}

pub fn is_invented(site: &Site, kind: Terminal) -> bool {
    !site.info(kind).literal || site.language.advice.placeholders.contains(&kind)
}

/// Whether the steps take out a pair of brackets with something between them, and put no others in its place.
fn loses_a_pair(site: &Site, steps: &[Step]) -> bool {
    let is_lost = |step: &&Step| step.end() > step.at && step.inserted().is_none_or(|it| !site.info(it).is_bracket());
    steps.iter().filter(is_lost).any(|opener| {
        let closer = site.outline.partner(opener.at).filter(|&closer| closer > opener.at + 1);
        steps.iter().filter(is_lost).any(|step| Some(step.at) == closer)
    })
}

/// Whether `whole` edits at the same places as `plain` and more, and gets no further: `len(marks,)` for `len(marks)`.
fn is_variant(whole: &Candidate, plain: &Candidate) -> bool {
    let (more, fewer) = (whole.proposal.steps(), plain.proposal.steps());
    (1..more.len()).contains(&fewer.len())
        && whole.site == plain.site
        && plain.verified.progress >= whole.verified.progress
        && fewer.iter().all(|step| more.iter().any(|other| (other.at..=other.end()).contains(&step.at)))
}

/// Whether the steps write what parses and nobody means: `;;`, `,)`, or a subscript after a function's name.
fn writes_nonsense(site: &Site, steps: &[Step]) -> bool {
    steps.chunk_by(|left, right| left.end() == right.at).any(|run| {
        let (before, after) = (run[0].at.checked_sub(1), run[run.len() - 1].end());
        let kind = |at: usize| site.tokens.get(at).map(|token| token.kind);
        let inserted = run.iter().filter_map(Step::inserted);
        let written: Vec<Terminal> = before.and_then(kind).into_iter().chain(inserted).chain(kind(after)).collect();
        let is_in_block = site.outline.opener(run[0].at).is_none_or(|at| site.info_at(at).is_block());
        let is_idle_separator = |pair: &[Terminal]| {
            let (left, right) = (site.info(pair[0]), site.info(pair[1]));
            left.class == Class::Separator && pair[0] == pair[1] && is_in_block || left.name == "," && right.name == ")"
        };
        let subscripts_a_function = before.filter(|&at| site.is_name(at)).is_some_and(|name| {
            let follows = |sign: &str| {
                let kind = site.language.vocabulary.find(sign, true);
                kind.is_some_and(|kind| site.usage.count_of_pair(site, Mention::at(site, name), kind, true) > 0)
            };
            let is_known = site.language.advice.known_names.iter().any(|it| it == site.text_at(name));
            run[0].inserted().is_some_and(|it| site.info(it).name == "[") && is_known && follows("(") && !follows("[")
        });
        written.windows(2).any(is_idle_separator) || subscripts_a_function
    })
}
