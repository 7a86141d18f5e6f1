//! Dion's least-cost insertion for an LR stack (2.4, and bottom-up in A.3).
//!
//! Closure items with one left side have the same right context, so the closure graph here has a node for each rule.
//! As in the thesis's own program (3.3), its paths are found when first needed and then kept.

use std::sync::{Arc, PoisonError, RwLock};

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::papers::dion::cheapest::{Cheapest, IMPOSSIBLE};
use crate::syntax::Syntax;
use crate::syntax::grammar::{Grammar, Item, Rule, Symbol};
use crate::syntax::parser::tables::StateId;
use crate::syntax::vocabulary::{Terminal, Vocabulary};

/// Terminals to insert, with their cost.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Insertion {
    pub cost: u32,
    pub terminals: Vec<Terminal>,
}

impl Insertion {
    pub const IMPOSSIBLE: Insertion = Insertion { cost: IMPOSSIBLE, terminals: Vec::new() };
    const EMPTY: Insertion = Insertion { cost: 0, terminals: Vec::new() };

    /// Becomes `first` followed by `second`, if that is cheaper.
    fn offer(&mut self, first: &Insertion, second: &Insertion) {
        let cost = first.cost.saturating_add(second.cost);
        if cost < self.cost {
            *self = Insertion { cost, terminals: [&first.terminals[..], &second.terminals].concat() };
        }
    }
}

/// Where the closure graph of a state leads from one finished rule.
#[derive(Debug)]
struct RightContext {
    /// B of the thesis: by kernel item, the cheapest way on to that item's end.
    completions: Vec<Insertion>,
    /// Each item whose dot can move next, moved, with the cheapest way there. T is the best of these for a terminal.
    continuations: Vec<(Item, Arc<Insertion>)>,
}

/// What the corrector needs beside the parser's tables.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct InsertionTables {
    pub cheapest: Cheapest,
    /// The paths that have been needed so far.
    #[serde(skip)]
    right_contexts: Arc<RwLock<ByStateAndRule>>,
}

impl InsertionTables {
    pub fn build(grammar: &Grammar, vocabulary: &Vocabulary) -> InsertionTables {
        InsertionTables { cheapest: Cheapest::build(grammar, vocabulary), right_contexts: Arc::default() }
    }
}

type ByStateAndRule = FxHashMap<(StateId, Rule), Arc<RightContext>>;

pub struct Inserter<'a> {
    syntax: Syntax<'a>,
    tables: &'a InsertionTables,
}

impl<'a> Inserter<'a> {
    pub fn new(syntax: Syntax<'a>, tables: &'a InsertionTables) -> Inserter<'a> {
        Inserter { syntax, tables }
    }

    /// The cheapest tokens to insert so that the parser accepts `next` (figure 2.4.4). `stack` is given top first.
    ///
    /// Walks down the stack only while some unfinished item is still cheaper than the best insertion found.
    pub fn top_down(&self, stack: &[StateId], next: Terminal) -> Insertion {
        let mut best = Insertion::IMPOSSIBLE;
        let mut stage = Vec::new();
        for &item in self.kernel(stack[0]) {
            self.offer_leading(&mut best, &Insertion::EMPTY, item, next);
            stage.push(self.completion(item));
        }
        for pair in stack.windows(2) {
            let (state, below) = (pair[0], pair[1]);
            if stage.iter().all(|completor| completor.cost >= best.cost) {
                break;
            }
            let mut stage_below = vec![Insertion::IMPOSSIBLE; self.kernel(below).len()];
            for (&item, completor) in self.kernel(state).iter().zip(&stage) {
                if completor.cost >= best.cost {
                    continue;
                }
                if let Some(at) = self.predecessor_in_kernel(below, item) {
                    stage_below[at].offer(completor, &Insertion::EMPTY);
                    continue;
                }
                let context = self.right_context(below, item);
                for (slot, completion) in stage_below.iter_mut().zip(&context.completions) {
                    slot.offer(completor, completion);
                }
                best.offer(completor, &self.local_insertion(&context, next));
            }
            stage = stage_below;
        }
        best
    }

    /// An insertion of the same cost, built from right to left while climbing the stack (A.3).
    ///
    /// It has no early exit to test for, which suits the end of the text, where the whole stack counts anyway.
    pub fn bottom_up(&self, stack: &[StateId], next: Terminal) -> Insertion {
        let mut stage = vec![Insertion::IMPOSSIBLE; self.kernel(stack[stack.len() - 1]).len()];
        for pair in stack.windows(2).rev() {
            let (state, below) = (pair[0], pair[1]);
            let kernel = self.kernel(state);
            let after_item = |&item: &Item| {
                if let Some(at) = self.predecessor_in_kernel(below, item) {
                    return stage[at].clone();
                }
                let context = self.right_context(below, item);
                let mut best = self.local_insertion(&context, next);
                context.completions.iter().zip(&stage).for_each(|(completion, rest)| best.offer(completion, rest));
                best
            };
            stage = kernel.iter().map(after_item).collect();
        }
        let mut best = Insertion::IMPOSSIBLE;
        for (&item, rest) in self.kernel(stack[0]).iter().zip(&stage) {
            self.offer_leading(&mut best, &Insertion::EMPTY, item, next);
            best.offer(&self.completion(item), rest);
        }
        best
    }

    fn kernel(&self, state: StateId) -> &'a [Item] {
        &self.syntax.tables.kernels[state.index()]
    }

    /// Pred of the thesis: where the item that `item` came from stands in the kernel of `below`, unless it is a
    /// closure item.
    fn predecessor_in_kernel(&self, below: StateId, item: Item) -> Option<usize> {
        self.kernel(below).binary_search(&Item { dot: item.dot - 1, ..item }).ok()
    }

    /// S of what is left of an item.
    fn completion(&self, item: Item) -> Insertion {
        let (grammar, cheapest) = (self.syntax.grammar, &self.tables.cheapest);
        let mut completion = Insertion { cost: cheapest.cost(grammar.rest(item)), terminals: Vec::new() };
        if completion.cost != IMPOSSIBLE {
            cheapest.write(grammar, grammar.rest(item), &mut completion.terminals);
        }
        completion
    }

    fn offer_leading(&self, best: &mut Insertion, before: &Insertion, item: Item, next: Terminal) {
        let (grammar, cheapest) = (self.syntax.grammar, &self.tables.cheapest);
        let cost = before.cost.saturating_add(cheapest.leading_cost(grammar.rest(item), next).0);
        if cost < best.cost {
            *best = Insertion { cost, ..before.clone() };
            cheapest.write_leading(grammar, grammar.rest(item), next, &mut best.terminals);
        }
    }

    /// T of the thesis (figure 2.4.1).
    fn local_insertion(&self, context: &RightContext, next: Terminal) -> Insertion {
        let mut best = Insertion::IMPOSSIBLE;
        for (item, before) in &context.continuations {
            if before.cost >= best.cost {
                break;
            }
            self.offer_leading(&mut best, before, *item, next);
        }
        best
    }

    /// Shortest paths in the closure graph of `state`, from the rule of `finished`.
    fn right_context(&self, state: StateId, finished: Item) -> Arc<RightContext> {
        let (grammar, InsertionTables { cheapest, right_contexts: contexts }) = (self.syntax.grammar, self.tables);
        let from = grammar.production(finished.production).rule;
        if let Some(known) = contexts.read().unwrap_or_else(PoisonError::into_inner).get(&(state, from)) {
            return Arc::clone(known);
        }
        let kernel = self.kernel(state);
        let closure = grammar.closure(kernel);
        let mut context =
            RightContext { completions: vec![Insertion::IMPOSSIBLE; kernel.len()], continuations: vec![] };
        let mut reached = vec![(from, Insertion::EMPTY)];
        let mut settled = Vec::new();
        while let Some(nearest) = (0..reached.len()).min_by_key(|&at| reached[at].1.cost) {
            let (rule, path) = reached.remove(nearest);
            let path = Arc::new(path);
            settled.push(rule);
            for (at, &item) in closure.iter().enumerate() {
                if grammar.rest(item).first() != Some(&Symbol::Rule(rule)) {
                    continue;
                }
                let item = item.advanced();
                context.continuations.push((item, Arc::clone(&path)));
                let parent = grammar.production(item.production).rule;
                let slot = if at < kernel.len() {
                    &mut context.completions[at]
                } else if settled.contains(&parent) {
                    continue;
                } else {
                    let at = reached.iter().position(|(rule, _)| *rule == parent).unwrap_or_else(|| {
                        reached.push((parent, Insertion::IMPOSSIBLE));
                        reached.len() - 1
                    });
                    &mut reached[at].1
                };
                if path.cost.saturating_add(cheapest.cost(grammar.rest(item))) < slot.cost {
                    slot.offer(&path, &self.completion(item));
                }
            }
        }
        Arc::clone(
            contexts.write().unwrap_or_else(PoisonError::into_inner).entry((state, from)).or_insert(Arc::new(context)),
        )
    }
}
