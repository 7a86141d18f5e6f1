//! Runs the LR tables over a whole text, and reports each shift and reduction of one reading to a [`Builder`].
//!
//! Of two readings of one text, the one that shifts wins, and then the one that reduces by the rule written later.
//! Steps are held back only while there are several readings, so the memory that this takes does not grow with the text.
//! It keeps no checkpoint and cannot try fixes, so it is quicker than the repair parser.

use std::cmp::Reverse;
use std::ops::Range;

use super::chains::{Chain, Chains};
use crate::language::Language;
use crate::syntax::checkpoints::MOST_DEPTH;
use crate::syntax::grammar::{ProductionId, Rule};
use crate::syntax::parser::stacks::{MOST_FORKS, MOST_HEIGHT, MOST_REDUCTIONS, mix};
use crate::syntax::parser::tables::{Action, StateId};
use crate::syntax::terminals::{self, Offered, Taken};
use crate::syntax::vocabulary::Terminal;

/// Builds a tree from the bottom up.
pub trait Builder {
    fn leaf(&mut self, terminal: Terminal, range: Range<usize>);
    /// Reduces the last `count` symbols by `rule`, and then the result by each rule of `chain` in turn.
    fn reduce(&mut self, rule: Rule, count: usize, chain: &Chain);
}

/// Builds nothing.
impl Builder for () {
    fn leaf(&mut self, _: Terminal, _: Range<usize>) {}
    fn reduce(&mut self, _: Rule, _: usize, _: &Chain) {}
}

/// An entry of a stack that has forked from the settled one. Stacks share their tails.
#[derive(Clone, Copy)]
struct Entry {
    below: usize,
    state: StateId,
    hash: u64,
}

#[derive(Clone)]
enum Step {
    Shift(Terminal, Range<usize>),
    Reduce(ProductionId),
}

/// The top of a stack, and the last of the steps that led to it, if any is held back.
#[derive(Clone, Copy)]
struct Reading {
    top: usize,
    step: Option<usize>,
}

struct Deriver<'a, B> {
    language: &'a Language,
    builder: &'a mut B,
    chains: &'a mut Chains,
    /// The stack that all readings start from. The numbers of the `entries` go on from its own.
    settled: Vec<StateId>,
    entries: Vec<Entry>,
    steps: Vec<(Step, Option<usize>)>,
    /// Empty while there is only the settled one.
    readings: Vec<Reading>,
    /// Whether stacks and readings have stayed well within the limits of the parser that repair uses.
    is_within_limits: bool,
    /// Scratch buffers, kept from one fork to the next.
    next: Vec<Reading>,
    waiting: Vec<Reading>,
    forked: Vec<u64>,
    actions: Vec<Action>,
    trail: Vec<usize>,
}

pub fn derive(language: &Language, text: &str, builder: &mut impl Builder) -> Taken {
    let mut deriver = Deriver {
        language,
        builder,
        chains: &mut language.chains.lend(),
        settled: vec![StateId::START],
        entries: Vec::new(),
        steps: Vec::new(),
        readings: Vec::new(),
        is_within_limits: true,
        next: Vec::new(),
        waiting: Vec::new(),
        forked: Vec::new(),
        actions: Vec::new(),
        trail: Vec::new(),
    };
    let taken = terminals::each_offered(language.syntax(), text.as_bytes(), &mut |tokens| {
        tokens.iter().all(|token| deriver.take(token))
    });
    deriver.settle();
    if let Taken::Whole { is_within_limits } = taken {
        Taken::Whole { is_within_limits: is_within_limits && deriver.is_within_limits }
    } else {
        taken
    }
}

impl<B: Builder> Deriver<'_, B> {
    #[inline(always)]
    fn take(&mut self, token: &Offered) -> bool {
        let also = &self.language.vocabulary[token.kind].also;
        self.readings.is_empty() && also.is_empty() && self.take_alone(token) || self.take_in_each_reading(token)
    }

    /// Goes on with the settled stack. False if it meets a fork or anything else unusual before the token is shifted.
    #[inline(always)]
    fn take_alone(&mut self, token: &Offered) -> bool {
        let (tables, stack) = (&self.language.tables, &mut self.settled);
        let mut action = tables.action(stack[stack.len() - 1], token.kind);
        for _ in 0..MOST_REDUCTIONS {
            match action {
                Action::Reduce(production) => {
                    let (rule, length) = tables.reduction(production);
                    stack.truncate(stack.len() - usize::from(length));
                    let (state, chain);
                    (state, action, chain) = self.chains.after(self.language, stack[stack.len() - 1], rule, token.kind);
                    stack.push(state);
                    self.builder.reduce(rule, length.into(), chain);
                }
                Action::Shift(state) if stack.len() < MOST_DEPTH as usize => {
                    stack.push(state);
                    self.builder.leaf(token.kind, token.range());
                    return true;
                }
                Action::Fork(fork) => {
                    // Most conflicts come only from LALR's merging of states, and all their actions but one fail at once.
                    let mut ways = tables.fork(fork).filter(|way| {
                        let Action::Reduce(production) = *way else { return true };
                        let (rule, length) = tables.reduction(production);
                        let below = stack[stack.len() - 1 - usize::from(length)];
                        self.chains.after(self.language, below, rule, token.kind).1 != Action::Reject
                    });
                    let (Some(only), None) = (ways.next(), ways.next()) else { break };
                    action = only;
                }
                _ => break,
            }
        }
        false
    }

    #[inline(never)]
    fn take_in_each_reading(&mut self, token: &Offered) -> bool {
        if self.readings.is_empty() {
            self.readings.push(Reading { top: self.settled.len() - 1, step: None });
        }
        let also = &self.language.vocabulary[token.kind].also;
        // Whether `>>` is one sign or two is settled by what came before it, so there the order of the readings counts first.
        let is_split = also.iter().any(|parts| parts.len() > 1);
        let (readings, mut next) = (std::mem::take(&mut self.readings), std::mem::take(&mut self.next));
        next.clear();
        for readings in readings.chunks(if is_split { 1 } else { readings.len() }) {
            self.shift(readings, token.kind, token.range(), &mut next);
            for parts in also {
                // The first part of a split token stands for all its text.
                let (mut forks, mut range) = (readings.to_vec(), token.range());
                for &part in parts {
                    self.shift(&std::mem::take(&mut forks), part, range, &mut forks);
                    range = token.range().end..token.range().end;
                }
                forks.into_iter().for_each(|reading| self.keep(&mut next, reading));
            }
        }
        let is_taken = !next.is_empty() && self.settled.len() < MOST_HEIGHT as usize;
        self.is_within_limits &= self.settled.len() < MOST_DEPTH as usize
            && self.entries.len() < MOST_HEIGHT as usize / 2
            && next.len() < MOST_FORKS / 2;
        (self.readings, self.next) = if is_taken { (next, readings) } else { (readings, next) };
        if self.readings.len() == 1 {
            self.settle();
        }
        is_taken
    }

    /// Makes the preferred reading the only one, and reports its steps.
    fn settle(&mut self) {
        let Some(Reading { top, step }) = self.readings.drain(..).next() else { return };
        self.trail.extend(std::iter::successors(step, |&at| self.steps[at].1));
        for at in self.trail.drain(..).rev() {
            match self.steps[at].0.clone() {
                Step::Shift(terminal, range) => self.builder.leaf(terminal, range),
                Step::Reduce(production) => {
                    let (rule, length) = self.language.tables.reduction(production);
                    self.builder.reduce(rule, length.into(), &Chain::default());
                }
            }
        }
        self.steps.clear();
        let mut at = top;
        while let Some(number) = at.checked_sub(self.settled.len()) {
            self.trail.push(number);
            at = self.entries[number].below;
        }
        self.settled.truncate(at + 1);
        self.settled.extend(self.trail.drain(..).rev().map(|number| self.entries[number].state));
        self.entries.clear();
    }

    /// Adds to `shifted` the readings that can take `terminal`, after it, with the preferred one first.
    fn shift(&mut self, readings: &[Reading], terminal: Terminal, range: Range<usize>, shifted: &mut Vec<Reading>) {
        let Language { tables, grammar, .. } = self.language;
        let mut actions = std::mem::take(&mut self.actions);
        self.forked.clear();
        self.waiting.extend(readings.iter().rev());
        for _ in 0..MOST_REDUCTIONS {
            let Some(reading) = self.waiting.pop() else { break };
            let Entry { state, hash, .. } = self.entry(reading.top);
            match tables.action(state, terminal) {
                Action::Fork(_) if self.forked.contains(&hash) || self.forked.len() > 10 * MOST_FORKS => continue,
                Action::Fork(fork) => {
                    self.forked.push(hash);
                    actions.extend(tables.fork(fork));
                    actions.sort_by_key(|action| match *action {
                        Action::Reduce(id) => (grammar.rule(grammar.production(id).rule).line, Reverse(id)),
                        _ => (0, Reverse(ProductionId(0))),
                    });
                }
                action => actions.push(action),
            };
            for action in actions.drain(..) {
                match action {
                    Action::Shift(state) => {
                        let next = self.after(reading, Step::Shift(terminal, range.clone()), reading.top, state);
                        self.keep(shifted, next);
                    }
                    Action::Reduce(production) => {
                        let (rule, length) = tables.reduction(production);
                        let below = (0..length).fold(reading.top, |at, _| self.entry(at).below);
                        let state = tables.goto(self.entry(below).state, rule);
                        let reduced = self.after(reading, Step::Reduce(production), below, state);
                        self.waiting.push(reduced);
                    }
                    Action::Reject | Action::Fork(_) => {}
                }
            }
        }
        self.is_within_limits &= self.waiting.is_empty() && self.forked.len() < MOST_FORKS;
        self.waiting.clear();
        self.actions = actions;
    }

    fn keep(&self, readings: &mut Vec<Reading>, reading: Reading) {
        let hash = self.entry(reading.top).hash;
        if readings.len() < MOST_FORKS && readings.iter().all(|other| self.entry(other.top).hash != hash) {
            readings.push(reading);
        }
    }

    fn after(&mut self, reading: Reading, step: Step, below: usize, state: StateId) -> Reading {
        self.steps.push((step, reading.step));
        Reading { top: self.push(below, state), step: Some(self.steps.len() - 1) }
    }

    /// Entries of the settled stack are identified by their height, so a push that repeats one of them must reuse it.
    fn push(&mut self, below: usize, state: StateId) -> usize {
        if self.settled.get(below + 1) == Some(&state) {
            return below + 1;
        }
        self.entries.push(Entry { below, state, hash: mix(self.entry(below).hash, state.0.into()) });
        self.settled.len() + self.entries.len() - 1
    }

    fn entry(&self, at: usize) -> Entry {
        match self.settled.get(at) {
            Some(&state) => Entry { below: at.saturating_sub(1), state, hash: (at as u64 + 1) << 20 },
            None => self.entries[at - self.settled.len()],
        }
    }
}
