//! Single edits of tokens, cheapest first. This stands in for the beam search where a judge decides what parses: a trial
//! then takes a thousand times as long, so only the few dozen edits that the clues favour get one.

use super::gatherer::Gatherer;
use crate::papers::step::{Change, Step};
use crate::score::bounds::{ADJACENT, CLOSE, DEAREST, FEW, MOST_JUDGED, NEXT_SLIP, REGION};
use crate::score::price::Pricer;
use crate::score::proposal::Proposal;
use crate::site::Site;
use crate::site::progress::Progress;
use crate::syntax::vocabulary::{Class, Terminal};

pub fn propose(gatherer: &mut Gatherer) {
    let site = &*gatherer.site();
    let vocabulary = &site.language.vocabulary;
    let is_insertable = |&kind: &Terminal| {
        let info = &vocabulary[kind];
        info.counts_as == kind && (info.literal || info.class == Class::Name)
    };
    let mut pricer = Pricer::new(site, vocabulary.all().filter(is_insertable));
    let first = site.focus.saturating_sub(REGION).max(1);
    let around = site.outline.openers(site.focus).take(FEW).filter(|&at| at + 1 < first).flat_map(|at| [at, at + 1]);
    let mut steps = Vec::new();
    for at in (first..=site.focus).rev().chain(around) {
        let is_removable = site.tokens[at].kind > Terminal::BREAK;
        // Any one operator or keyword shows whether that kind of token helps here.
        let mut counts = [[0; Class::NAMES.len()]; 2];
        for (price, change) in pricer.edits_at(site, at, is_removable, DEAREST) {
            let step = Step { at, change };
            if !is_within_reach(site, step) || is_misplaced(site, step) {
                continue;
            }
            let Some(rest) = allowance_for_brackets(gatherer, step) else { continue };
            let class = step.inserted().map_or(Class::Other, |kind| site.info(kind).class);
            let count = &mut counts[step.end() - at][class as usize];
            *count += 1;
            if *count <= ADJACENT {
                steps.push((price + rest, step));
            }
        }
    }
    steps.sort_by(|one, other| one.0.total_cmp(&other.0));
    for (price, step) in steps.into_iter().take(MOST_JUDGED) {
        if price < gatherer.best + gatherer.margin() {
            gatherer.offer_at_any_price([Proposal::Steps(vec![step])]);
        }
    }
}

/// A wrong bracket may be noticed far on, a wrong separator soon, and any other token almost at once.
fn is_within_reach(site: &Site, step: Step) -> bool {
    let reach = |kind: Terminal| match site.info(kind) {
        info if info.is_bracket() => usize::MAX,
        info if info.class == Class::Separator => 2 * CLOSE,
        _ => 2 * ADJACENT,
    };
    let mut edited = step.inserted().into_iter().chain(step.deleted(&site.tokens));
    edited.all(|kind| site.focus - step.at <= reach(kind))
}

/// Whether an insertion is one that a judge may accept and that nobody would write.
fn is_misplaced(site: &Site, step: Step) -> bool {
    let Change::Insert(kind) = step.change else { return false };
    let (info, ends_line) = (site.info(kind), site.tokens[step.at].is_break());
    let before = step.at.checked_sub(1).filter(|&at| !site.is_name(at)).map(|at| site.info_at(at));
    let after = site.tokens.get(step.at + usize::from(ends_line)).map(|token| site.info(token.kind).class);
    match info.class {
        // What ends something goes at the end of a line, and what starts something at the start of the next.
        Class::Closer | Class::Separator if site.starts_line(step.at) => true,
        Class::Keyword => ends_line && !info.is_bracket(),
        // Where no keyword fits, a judge may take one for a name, as in `else.run()` or Lua's `list:end`.
        _ => {
            let follows_keyword = before.is_some_and(|it| it.class == Class::Keyword && it.literal);
            let joins = info.class == Class::Operator || info.name == ":";
            follows_keyword && (joins || info.name == ",") || joins && after == Some(Class::BlockCloser)
        }
    }
}

/// Nothing for a step that makes the brackets worse, and the cost of another slip for one that leaves them broken.
fn allowance_for_brackets(gatherer: &mut Gatherer, step: Step) -> Option<f32> {
    let (site, trials) = (gatherer.site(), &mut gatherer.trials);
    let before = site.states[step.at];
    let state = step.inserted().map_or(Some(before), |kind| trials.parser.insert(before, kind))?;
    let progress = trials.run(state, step.end());
    let is_better = progress > trials.unedited || progress == Progress::ACCEPTED;
    (progress >= trials.unedited && site.is_past(progress)).then_some(if is_better { 0.0 } else { NEXT_SLIP })
}
