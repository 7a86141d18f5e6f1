//! Dion's S and E tables (1.4 and A.1): the cheapest text that a rule derives, and the cheapest start of one that
//! leads up to a given terminal.

use serde::{Deserialize, Serialize};

use crate::syntax::Syntax;
use crate::syntax::grammar::{Grammar, ProductionId, Rule, Symbol};
use crate::syntax::vocabulary::{Terminal, Vocabulary};

/// The cost of what cannot be derived: the thesis's `?`. Sums saturate at it.
pub const IMPOSSIBLE: u32 = u32::MAX;
/// A grammar can double its shortest text with every rule; nothing longer than this is written out.
const LONGEST_INSERTION: usize = 20_000;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Cheapest {
    /// By terminal.
    terminals: Vec<u32>,
    /// S, by rule.
    whole: Vec<Choice>,
    /// E, by rule and then by terminal.
    leading: Vec<Option<Choice>>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Choice {
    cost: u32,
    production: ProductionId,
    /// In E, the symbol that yields the terminal.
    at: u16,
}

impl Cheapest {
    /// S alone, for insertions that hold no layout.
    pub fn within_line(syntax: Syntax) -> Cheapest {
        Cheapest::wholes(syntax.grammar, syntax.vocabulary, false)
    }

    fn wholes(grammar: &Grammar, vocabulary: &Vocabulary, with_layout: bool) -> Cheapest {
        let cost = |terminal: Terminal| {
            let is_layout = terminal.is_layout() && terminal != Terminal::AUTO_SEMICOLON;
            let insertable = vocabulary[terminal].example.is_some() || is_layout && with_layout;
            if insertable { vocabulary[terminal].insert_cost } else { IMPOSSIBLE }
        };
        let mut tables = Cheapest {
            terminals: vocabulary.all().map(cost).collect(),
            whole: vec![Choice { cost: IMPOSSIBLE, production: ProductionId(0), at: 0 }; grammar.rules.len()],
            leading: Vec::new(),
        };
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (id, production) in (0..).map(ProductionId).zip(&grammar.productions) {
                let cost = tables.cost(&production.symbols);
                let best = &mut tables.whole[production.rule.index()];
                if cost < best.cost {
                    (*best, changed) = (Choice { cost, production: id, at: 0 }, true);
                }
            }
        }
        tables
    }

    pub fn build(grammar: &Grammar, vocabulary: &Vocabulary) -> Cheapest {
        let mut tables = Cheapest::wholes(grammar, vocabulary, true);
        tables.leading = vec![None; grammar.rules.len() * vocabulary.len()];
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (id, production) in (0..).map(ProductionId).zip(&grammar.productions) {
                for terminal in vocabulary.all() {
                    let (cost, at) = tables.leading_cost(&production.symbols, terminal);
                    let best = &mut tables.leading[production.rule.index() * vocabulary.len() + terminal.index()];
                    if cost < best.map_or(IMPOSSIBLE, |best| best.cost) {
                        (*best, changed) = (Some(Choice { cost, production: id, at: at as u16 }), true);
                    }
                }
            }
        }
        tables
    }

    /// The cost of S(`symbols`).
    pub fn cost(&self, symbols: &[Symbol]) -> u32 {
        symbols.iter().fold(0u32, |sum, symbol| {
            sum.saturating_add(match *symbol {
                Symbol::Terminal(terminal) => self.terminals[terminal.index()],
                Symbol::Rule(rule) => self.whole[rule.index()].cost,
            })
        })
    }

    /// The cost of Insert(`symbols`, `next`) of 2.4, and which symbol yields `next`.
    pub fn leading_cost(&self, symbols: &[Symbol], next: Terminal) -> (u32, usize) {
        let mut best = (IMPOSSIBLE, 0);
        let mut before = 0u32;
        for (at, symbol) in symbols.iter().enumerate() {
            let cost = match *symbol {
                Symbol::Terminal(terminal) if terminal == next => 0,
                Symbol::Terminal(_) => IMPOSSIBLE,
                Symbol::Rule(rule) => self.choice(rule, next).map_or(IMPOSSIBLE, |choice| choice.cost),
            };
            best = best.min((before.saturating_add(cost), at));
            before = before.saturating_add(self.cost(&[*symbol]));
            if before >= best.0 {
                break;
            }
        }
        best
    }

    /// Appends S(`symbols`), which must be possible.
    pub fn write(&self, grammar: &Grammar, symbols: &[Symbol], out: &mut Vec<Terminal>) {
        let mut waiting: Vec<Symbol> = symbols.iter().rev().copied().collect();
        for _ in 0..10 * LONGEST_INSERTION {
            match waiting.pop().filter(|_| out.len() < LONGEST_INSERTION) {
                None => break,
                Some(Symbol::Terminal(terminal)) => out.push(terminal),
                Some(Symbol::Rule(rule)) => {
                    waiting.extend(grammar.production(self.whole[rule.index()].production).symbols.iter().rev());
                }
            }
        }
    }

    /// Appends S(`symbol`) for an example, in which a terminal that is never inserted may stand too.
    pub fn write_any(&self, grammar: &Grammar, symbol: Symbol, out: &mut Vec<Terminal>) {
        if matches!(symbol, Symbol::Terminal(_)) || self.cost(&[symbol]) != IMPOSSIBLE {
            self.write(grammar, &[symbol], out);
        }
    }

    /// Appends Insert(`symbols`, `next`), which must be possible.
    pub fn write_leading(&self, grammar: &Grammar, symbols: &[Symbol], next: Terminal, out: &mut Vec<Terminal>) {
        let (mut symbols, mut at) = (symbols, self.leading_cost(symbols, next).1);
        loop {
            self.write(grammar, &symbols[..at], out);
            let Symbol::Rule(rule) = symbols[at] else { return };
            let Some(choice) = self.choice(rule, next) else { return };
            (symbols, at) = (&grammar.production(choice.production).symbols, choice.at.into());
        }
    }

    fn choice(&self, rule: Rule, next: Terminal) -> Option<Choice> {
        self.leading[rule.index() * self.terminals.len() + next.index()]
    }
}
