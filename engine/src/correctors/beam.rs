//! The beam search: inserts, deletes and replaces tokens at and before the error, a few edits deep.
//!
//! Every single edit that is cheap enough is parsed. The most promising of those that still fail nearby get a second
//! edit, and so on, so the work is linear in the number of edits however broken the text is.

use super::Gatherer;
use crate::papers::step::{Change, Step};
use crate::score::action::{Action, Link};
use crate::score::bounds::{
    ADJACENT, CLOSE, DEAREST, FEW, LEAST_LATER_EDIT, LONGEST_STATEMENT, MANY, MARGIN, MOST_PARSER_STEPS, MOST_VERIFIED,
    NEXT_SLIP, REGION, WIDTHS,
};
use crate::score::clue::Clue;
use crate::score::outcome;
use crate::score::price::Pricer;
use crate::score::proposal::Proposal;
use crate::site::Site;
use crate::site::progress::Progress;
use crate::site::trial::Trials;
use crate::syntax::parser::State;
use crate::syntax::vocabulary::{Class, Terminal};

pub fn propose(gatherer: &mut Gatherer) {
    let site = gatherer.site();
    let mut attempts = search(gatherer);
    let furthest = attempts.iter().map(|attempt| attempt.progress).max().unwrap_or(Progress::ACCEPTED);
    for attempt in &mut attempts {
        // Where several brackets are at fault, the fix of one is expected to leave the others.
        let is_partial =
            outcome::only_brackets(&site, &attempt.steps).is_some_and(|it| it < site.outline.certain_marks);
        let furthest =
            if is_partial || outcome::completes_heading(&site, &attempt.steps) { attempt.progress } else { furthest };
        attempt.cost += outcome::remainder(&site, attempt.progress, furthest).weight(&site.language.costs);
    }
    attempts.sort_by(|one, other| one.cost.total_cmp(&other.cost));
    let limit = attempts.first().map_or(0.0, |best| best.cost + gatherer.margin());
    let breadth = if gatherer.context.slack > 0.0 { FEW } else { 1 };
    let mut places = Vec::new();
    for attempt in attempts.into_iter().take_while(|attempt| attempt.cost < limit) {
        let place = (attempt.steps[0].at, attempt.steps.len());
        let at_place = places.iter().filter(|&&other| other == place).count();
        if places.len() < MOST_VERIFIED * breadth && at_place < FEW * breadth {
            places.push(place);
            gatherer.offer_at_any_price([Proposal::Steps(attempt.steps)]);
        }
    }
}

/// A fix that has been parsed as tokens, but not yet written as text.
#[derive(Clone)]
struct Attempt {
    steps: Vec<Step>,
    cost: f32,
    progress: Progress,
}

struct Partial {
    attempt: Attempt,
    /// The parser after the last edit, and the token that comes next.
    state: State,
    resume: usize,
}

struct Search<'s, 't, 'a> {
    site: &'s Site<'a>,
    trials: &'s mut Trials<'t, 'a>,
    pricer: Pricer,
    /// For each token: its single edits with their costs, once they have been priced.
    edits: Vec<Option<Vec<(f32, Change)>>>,
    links: [f32; Link::ALL.len()],
    only_brackets: bool,
    bound: f32,
    margin: f32,
    /// The token before which the user is typing.
    cursor: Option<usize>,
    found: Vec<Attempt>,
    partials: Vec<Partial>,
}

/// The fixes that get past the error and cost within `margin` of the best, which may be another corrector's.
fn search(gatherer: &mut Gatherer) -> Vec<Attempt> {
    let site = &*gatherer.site();
    let vocabulary = &site.language.vocabulary;
    let only_brackets = !site.is_at_error() || !site.has_grammar();
    let (margin, cursor) = (gatherer.margin(), gatherer.context.editing.token_at_cursor(site));
    let is_editable = |&terminal: &Terminal| {
        let info = &vocabulary[terminal];
        info.example.is_some() && info.counts_as == terminal && (!only_brackets || info.is_bracket())
    };
    let pricer = Pricer::new(site, vocabulary.all().filter(is_editable));
    let edits = vec![None; site.tokens.len()];
    let links = Link::ALL.map(|(link, _)| Action::Then(link).with(Clue::Always).weight(&site.language.costs));
    let last_step = gatherer.trials.parser.arena.steps + MOST_PARSER_STEPS;
    let bound = (gatherer.best + margin).min(DEAREST);
    let (trials, found, partials) = (&mut gatherer.trials, Vec::new(), Vec::new());
    let mut search =
        Search { site, trials, pricer, edits, links, only_brackets, bound, margin, cursor, found, partials };
    search.first_edits(last_step);
    for width in WIDTHS {
        for partial in search.most_promising(width) {
            if search.trials.parser.arena.steps < last_step {
                search.later_edits(&partial);
            }
        }
    }
    search.found
}

impl Search<'_, '_, '_> {
    fn first_edits(&mut self, last_step: usize) {
        let site = self.site;
        let first = site.focus.saturating_sub(REGION);
        let mut places: Vec<usize> = (first..=site.focus).rev().collect();
        // However long their contents, the brackets around the error may be the wrong ones.
        let around = site.outline.openers(site.focus).take(FEW);
        places.extend(around.filter(|&at| at + 1 < first).flat_map(|at| [at, at + 1]));
        let nothing = Attempt { steps: Vec::new(), cost: 0.0, progress: site.error };
        for at in places {
            if self.trials.parser.arena.steps < last_step {
                self.edits_at(&nothing, self.site.states[at], at);
            }
        }
    }

    fn later_edits(&mut self, partial: &Partial) {
        let mut states = vec![partial.state];
        for token in &self.site.tokens[partial.resume..] {
            let Some(next) = self.trials.parser.feed(states[states.len() - 1], token) else { break };
            states.push(next);
        }
        let region = if self.opens_bracket(&partial.attempt) { MANY } else { CLOSE };
        for (offset, &state) in states.iter().enumerate().rev() {
            if (offset + region >= states.len() || offset == 0) && partial.resume + offset < self.site.tokens.len() {
                self.edits_at(&partial.attempt, state, partial.resume + offset);
            }
        }
    }

    fn edits_at(&mut self, before: &Attempt, state: State, at: usize) {
        if at == 0 && self.site.tokens[0].is_break() && self.site.tokens[0].start == 0 {
            return;
        }
        let kind = self.site.tokens[at].kind;
        let edits = self.edits[at].take().unwrap_or_else(|| {
            let is_removable = kind > Terminal::BREAK && (!self.only_brackets || self.site.info(kind).is_bracket());
            self.pricer.edits_at(
                self.site,
                at,
                is_removable,
                self.bound + if self.cursor == Some(at) { MARGIN } else { 0.0 },
            )
        });
        // An insertion after a deletion at the same place is a replacement, and is tried as one.
        let follows_deletion = before.steps.last().is_some_and(|last| *last == Step::delete(at.wrapping_sub(1)));
        let starts_line = self.site.starts_line(at);
        let discount = if before.steps.is_empty() && self.cursor == Some(at) { MARGIN } else { 0.0 };
        let best_link = if before.steps.is_empty() { -discount } else { self.links.into_iter().fold(0.0, f32::min) };
        for &(price, change) in &edits {
            let step = Step { at, change };
            let mut cost = before.cost + price;
            if cost + best_link >= self.bound {
                break;
            }
            if let Change::Insert(_) = change {
                cost -= discount;
            }
            if !before.steps.is_empty() {
                cost += self.links[Link::of(self.site, &before.steps, step) as usize];
            }
            let next = match change {
                _ if cost >= self.bound => None,
                Change::Delete => Some(state),
                Change::Insert(terminal)
                    if before.steps.last() == Some(&step) && self.is_needless_again(terminal, at) =>
                {
                    None
                }
                Change::Insert(terminal) if follows_deletion || starts_line && self.ends_something(terminal) => None,
                Change::Insert(terminal) | Change::Replace(terminal) => {
                    let may_go_on = before.steps.len() < WIDTHS.len() && cost + LEAST_LATER_EDIT < self.bound;
                    let next = self.site.tokens.get(step.end());
                    let may_fit =
                        may_go_on || next.is_none_or(|next| self.site.language.may_follow(terminal, next.kind));
                    if may_fit { self.trials.parser.insert(state, terminal) } else { None }
                }
            };
            if let Some(next) = next {
                self.attempt(before, step, cost, next);
            }
        }
        self.edits[at] = Some(edits);
    }

    /// Whether a second one of this token at the same place could only be an opener that nothing closes, or an
    /// empty statement.
    fn is_needless_again(&self, terminal: Terminal, at: usize) -> bool {
        let info = self.site.info(terminal);
        if info.class == Class::Separator {
            return self.site.outline.opener(at).is_none_or(|opener| self.site.info_at(opener).is_block());
        }
        let unopened = self.site.outline.marks.iter().filter(|mark| mark.closes & info.opens != 0).count();
        info.nesting() > 0 && (info.is_block() || unopened < 2)
    }

    /// Whether the token ends a construct, and so is inserted at the end of a line and not at the start of the next.
    fn ends_something(&self, terminal: Terminal) -> bool {
        matches!(self.site.info(terminal).class, Class::Closer | Class::Separator)
    }

    fn attempt(&mut self, before: &Attempt, step: Step, cost: f32, state: State) {
        let resume = step.end();
        let progress = self.trials.run(state, resume);
        let failure = self.site.index_of(progress);
        let is_past = self.site.is_past(progress) && (failure > resume || step.change == Change::Delete);
        // The next edit may still go in the same place, but a failure far before the error means that this fix has
        // broken the text.
        let is_near = failure <= self.site.focus + ADJACENT || self.site.same_line(failure, self.site.focus);
        let is_hopeful =
            progress != Progress::ACCEPTED && failure + 1 >= self.site.focus && cost + LEAST_LATER_EDIT < self.bound;
        if !is_past && !is_hopeful {
            return;
        }
        let attempt = Attempt { steps: [&before.steps[..], &[step]].concat(), cost, progress };
        if is_past {
            let nesting = |kind: Option<Terminal>| kind.map_or(0, |kind| self.site.info(kind).nesting());
            let opened: i32 =
                attempt.steps.iter().map(|it| nesting(it.inserted()) - nesting(it.deleted(&self.site.tokens))).sum();
            let rest = match progress {
                // A new opener parses further only because it takes in the text after it.
                _ if opened > 0 && self.site.outline.marks.iter().all(|mark| mark.closes == 0) => 2.0 * NEXT_SLIP,
                Progress::ACCEPTED => 0.0,
                _ if is_near => 2.0 * NEXT_SLIP,
                _ => NEXT_SLIP,
            };
            self.bound = self.bound.min(cost + rest + self.margin);
            self.found.push(attempt.clone());
        }
        if is_hopeful && (is_near || self.opens_bracket(&attempt) && failure < resume + LONGEST_STATEMENT) {
            self.partials.push(Partial { attempt, state, resume });
        }
    }

    /// Whether the fix has inserted or deleted an opener, but not yet its closer.
    fn opens_bracket(&self, attempt: &Attempt) -> bool {
        let openers = |step: &Step| {
            let nesting = |kind| self.site.info(kind).nesting();
            step.inserted().map_or(0, nesting).max(step.deleted(&self.site.tokens).map_or(0, nesting))
        };
        attempt.steps.last().is_some_and(|step| openers(step) > 0)
    }

    /// Takes the unfinished fixes that are worth another edit.
    fn most_promising(&mut self, width: usize) -> Vec<Partial> {
        let mut partials = std::mem::take(&mut self.partials);
        partials.retain(|partial| partial.attempt.cost + LEAST_LATER_EDIT < self.bound);
        // Each further token that parses takes one off the cost. A fix that adds an opener gains none until it adds the
        // closer.
        let promise = |partial: &Partial| {
            let gain = self.site.index_of(partial.attempt.progress).saturating_sub(self.site.focus);
            let gets_on = usize::from(gain > 0) + usize::from(self.opens_bracket(&partial.attempt));
            partial.attempt.cost - (gain.min(FEW) + 2 * gets_on) as f32
        };
        partials.sort_by(|one, other| promise(one).total_cmp(&promise(other)));
        // Many operators inserted at one place lead to the same parser state, so only the cheapest is kept.
        let (mut seen, mut taken) = (Vec::new(), Vec::new());
        for partial in partials {
            let inserted = partial.attempt.steps.last().and_then(Step::inserted).map(|kind| self.site.info(kind));
            let place = (partial.resume, partial.attempt.progress, inserted.map(|info| (info.class, info.opens)));
            if taken.len() < width && !seen.contains(&place) {
                seen.push(place);
                taken.push(partial);
            }
        }
        taken
    }
}
