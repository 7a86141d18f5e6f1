//! Runs the LR tables again over terminals that are known to parse, this time keeping what each reduction joins.
//!
//! Of two readings of one text, the one that shifts wins, and then the one that reduces by the rule written later.

use std::cmp::Reverse;

use super::{Node, NodeId, Tree};
use crate::language::Language;
use crate::syntax::grammar::{ProductionId, Symbol};
use crate::syntax::lexer::Token;
use crate::syntax::parser::stacks::mix;
use crate::syntax::parser::tables::{Action, StateId};
use crate::syntax::vocabulary::Terminal;

const MOST_READINGS: usize = 200;

/// An entry of a stack. Stacks share their tails, and are known by the number of their top entry.
#[derive(Clone, Copy)]
struct Entry {
    below: usize,
    state: StateId,
    node: NodeId,
    hash: u64,
}

struct Builder<'a> {
    language: &'a Language,
    nodes: Vec<Node>,
    entries: Vec<Entry>,
}

pub fn build<'a>(language: &'a Language, text: &'a str, tokens: &[Token]) -> Tree<'a> {
    let bottom = Entry { below: 0, state: StateId::START, node: 0, hash: 1 };
    let mut builder = Builder { language, nodes: Vec::new(), entries: vec![bottom] };
    let mut stacks = vec![0];
    let mut is_whole = false;
    for token in tokens {
        let mut next = builder.shift(&stacks, token.kind, token);
        for reading in &language.vocabulary[token.kind].also {
            let mut forks = stacks.clone();
            for (at, &part) in reading.iter().enumerate() {
                // The first part of a split token stands for all its text.
                let start = if at == 0 { token.start } else { token.end };
                forks = builder.shift(&forks, part, &Token { start, ..*token });
            }
            forks.into_iter().for_each(|stack| builder.keep(&mut next, stack));
        }
        if next.is_empty() {
            break;
        }
        (stacks, is_whole) = (next, token.kind == Terminal::END);
    }
    let Builder { nodes, entries, .. } = builder;
    let stack = std::iter::successors(Some(stacks[0]), |&at| Some(entries[at].below)).take_while(|&at| at != 0);
    let mut roots: Vec<NodeId> = stack.skip(is_whole.into()).map(|at| entries[at].node).collect();
    roots.reverse();
    Tree { language, text, nodes, roots, is_whole }
}

impl Builder<'_> {
    /// The stacks that can take `terminal`, after it, with the preferred reading first.
    fn shift(&mut self, stacks: &[usize], terminal: Terminal, token: &Token) -> Vec<usize> {
        let Language { tables, grammar, .. } = self.language;
        self.nodes.push(Node { symbol: Symbol::Terminal(terminal), range: token.range(), children: Vec::new() });
        let leaf = self.nodes.len() - 1;
        let (mut shifted, mut forked) = (Vec::new(), Vec::new());
        let mut waiting: Vec<usize> = stacks.iter().rev().copied().collect();
        while let Some(stack) = waiting.pop() {
            let Entry { state, hash, .. } = self.entries[stack];
            let mut actions = match tables.action(state, terminal) {
                Action::Fork(_) if forked.contains(&hash) || forked.len() > 10 * MOST_READINGS => continue,
                Action::Fork(fork) => {
                    forked.push(hash);
                    tables.fork(fork).collect()
                }
                action => vec![action],
            };
            actions.sort_by_key(|action| match *action {
                Action::Reduce(id) => (grammar.rule(grammar.production(id).rule).line, Reverse(id)),
                _ => (0, Reverse(ProductionId(0))),
            });
            for action in actions {
                match action {
                    Action::Shift(state) => {
                        let next = self.push(stack, state, leaf);
                        self.keep(&mut shifted, next);
                    }
                    Action::Reduce(production) => waiting.push(self.reduce(stack, production)),
                    Action::Reject | Action::Fork(_) => {}
                }
            }
        }
        shifted
    }

    fn keep(&self, stacks: &mut Vec<usize>, stack: usize) {
        let hash = self.entries[stack].hash;
        if stacks.len() < MOST_READINGS && stacks.iter().all(|&other| self.entries[other].hash != hash) {
            stacks.push(stack);
        }
    }

    fn reduce(&mut self, mut stack: usize, production: ProductionId) -> usize {
        let (rule, length) = self.language.tables.reduction(production);
        let end = if stack == 0 { 0 } else { self.nodes[self.entries[stack].node].range.end };
        let mut children = vec![0; length.into()];
        for child in children.iter_mut().rev() {
            (*child, stack) = (self.entries[stack].node, self.entries[stack].below);
        }
        let first = children.iter().map(|&child| &self.nodes[child].range).find(|range| !range.is_empty());
        let range = first.map_or(end, |range| range.start)..end;
        self.nodes.push(Node { symbol: Symbol::Rule(rule), range, children });
        self.push(stack, self.language.tables.goto(self.entries[stack].state, rule), self.nodes.len() - 1)
    }

    fn push(&mut self, below: usize, state: StateId, node: NodeId) -> usize {
        self.entries.push(Entry { below, state, node, hash: mix(self.entries[below].hash, state.0.into()) });
        self.entries.len() - 1
    }
}
