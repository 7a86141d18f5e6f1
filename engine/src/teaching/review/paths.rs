//! The edges of the LR automaton, and a short text that leads to each state, for examples.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use crate::language::Language;
use crate::syntax::grammar::{Item, Symbol};
use crate::syntax::parser::tables::{Action, StateId};
use crate::syntax::vocabulary::Terminal;

pub struct Paths<'a> {
    language: &'a Language,
    /// By state: its kernel, then the items that it predicts.
    pub items: Vec<Vec<Item>>,
    /// By state, without the shifts that binding powers forbid.
    pub edges: Vec<BTreeMap<Symbol, StateId>>,
    /// The states that some text reaches, nearest first.
    pub order: Vec<StateId>,
    previous: Vec<Option<(StateId, Symbol)>>,
}

impl<'a> Paths<'a> {
    pub fn new(language: &'a Language) -> Paths<'a> {
        let Language { grammar, tables, insertion_tables, .. } = language;
        let items: Vec<Vec<Item>> = tables.kernels.iter().map(|kernel| grammar.closure(kernel)).collect();
        let edge = |state: StateId, symbol: Symbol| match symbol {
            Symbol::Rule(rule) => Some((symbol, tables.goto(state, rule))),
            Symbol::Terminal(terminal) => {
                actions(language, state, terminal).into_iter().find_map(|action| match action {
                    Action::Shift(next) => Some((symbol, next)),
                    _ => None,
                })
            }
        };
        let edges_of = |(state, items): (StateId, &Vec<Item>)| {
            items.iter().filter_map(|&item| edge(state, *grammar.rest(item).first()?)).collect()
        };
        let edges: Vec<BTreeMap<Symbol, StateId>> = (0..).map(StateId).zip(&items).map(edges_of).collect();
        let (mut order, mut previous, mut seen) = (Vec::new(), vec![None; items.len()], vec![false; items.len()]);
        let mut waiting = BinaryHeap::from([Reverse((0u32, StateId::START, None))]);
        while let Some(Reverse((cost, state, from))) = waiting.pop() {
            if !std::mem::replace(&mut seen[state.index()], true) {
                order.push(state);
                previous[state.index()] = from;
                waiting.extend(edges[state.index()].iter().map(|(&symbol, &next)| {
                    Reverse((
                        cost.saturating_add(insertion_tables.cheapest.cost(&[symbol])),
                        next,
                        Some((state, symbol)),
                    ))
                }));
            }
        }
        Paths { language, items, edges, order, previous }
    }

    pub fn text_to(&self, state: StateId) -> Vec<Terminal> {
        let steps = std::iter::successors(self.previous[state.index()], |(from, _)| self.previous[from.index()]);
        self.text_back(steps.map(|(_, symbol)| symbol))
    }

    /// The cheapest text for some symbols, given last first.
    pub fn text_back(&self, symbols: impl Iterator<Item = Symbol>) -> Vec<Terminal> {
        let Language { grammar, insertion_tables, .. } = self.language;
        let mut symbols: Vec<Symbol> = symbols.collect();
        symbols.reverse();
        let mut text = Vec::new();
        for symbol in symbols {
            insertion_tables.cheapest.write_any(grammar, symbol, &mut text);
        }
        text
    }
}

/// One, unless there is a conflict.
pub fn actions(language: &Language, state: StateId, terminal: Terminal) -> Vec<Action> {
    match language.tables.action(state, terminal) {
        Action::Fork(fork) => language.tables.fork(fork).collect(),
        action => vec![action],
    }
}
