//! Tests whether insertions alone can correct every text (Dion, 2.6).
//!
//! The thesis extends each item with a table `t`, which says of every terminal whether it can come after the item.
//! One terminal does not affect another, so the extended automaton is built for one at a time, and is far smaller.

use rustc_hash::FxHashSet;

use super::paths::Paths;
use super::spell;
use crate::language::Language;
use crate::papers::dion::lr;
use crate::syntax::grammar::{Item, Symbol};
use crate::syntax::parser::Parser;
use crate::syntax::parser::tables::StateId;
use crate::syntax::vocabulary::Terminal;

/// The most items that the test visits.
const EFFORT: usize = 40_000_000;

/// The grammar is too large, or its conflicts let another reading go on from each unsafe state.
pub struct Unknown;

pub fn verdict(language: &Language, paths: &Paths) -> String {
    let (mut effort, mut is_known) = (EFFORT, true);
    let is_written = |&terminal: &Terminal| {
        let symbol = Symbol::Terminal(terminal);
        terminal.index() >= Terminal::BUILT_IN.len() && paths.edges.iter().any(|edges| edges.contains_key(&symbol))
    };
    for terminal in language.vocabulary.all().filter(is_written) {
        match counter_example(language, paths, terminal, &mut effort) {
            Ok(None) => {}
            Ok(Some(text)) => {
                let (text, next) = (spell(language, &text), &language.vocabulary[terminal].called);
                return format!(
                    "The grammar is not insert-correctable: after `{text}`, no insertion makes room for {next}, so a \
                     corrector has to delete it."
                );
            }
            Err(Unknown) => is_known = false,
        }
    }
    match is_known {
        true => "The grammar is insert-correctable: insertions alone can mend any string of its tokens.".to_owned(),
        false => "The grammar is too large or too ambiguous to test for insert-correctability.".to_owned(),
    }
}

/// A state of the extended automaton.
struct Extended {
    state: StateId,
    /// `t`, by kernel item.
    may_follow: Vec<bool>,
    previous: Option<(usize, Symbol)>,
}

/// A text that leads to a state that is not safe for `terminal` (definition 2.6.1).
///
/// Only states that a terminal leads to count, because the stack is restored before any correction (2.2). Counting
/// all, as theorem 2.6.1 does, would reject the thesis's own G1 for the state in which example 2.2.1 ends.
pub fn counter_example(
    language: &Language,
    paths: &Paths,
    terminal: Terminal,
    effort: &mut usize,
) -> Result<Option<Vec<Terminal>>, Unknown> {
    let Language { grammar, tables, .. } = language;
    let mut holders = vec![false; grammar.rules.len()];
    let holds = |holders: &[bool], symbols: &[Symbol]| {
        symbols.iter().any(|symbol| match *symbol {
            Symbol::Terminal(other) => other == terminal,
            Symbol::Rule(rule) => holders[rule.index()],
        })
    };
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for production in &grammar.productions {
            if !holders[production.rule.index()] && holds(&holders, &production.symbols) {
                (holders[production.rule.index()], changed) = (true, true);
            }
        }
    }
    let mut states = vec![Extended { state: StateId::START, may_follow: vec![false], previous: None }];
    let mut seen = FxHashSet::default();
    let (mut number, mut is_doubtful) = (0, false);
    while let Some(Extended { state, may_follow, .. }) = states.get(number) {
        let (state, own) = (*state, may_follow.clone());
        let items = &paths.items[state.index()];
        let is_restored = !matches!(states[number].previous, Some((_, Symbol::Rule(_))));
        if is_restored
            && !items.iter().zip(&own).any(|(&item, &follows)| follows || holds(&holders, grammar.rest(item)))
        {
            let steps = std::iter::successors(states[number].previous, |&(from, _)| states[from].previous);
            let text = paths.text_back(steps.map(|(_, symbol)| symbol));
            let mut parser = Parser::new(language.syntax());
            let start = parser.start();
            let after = text.iter().try_fold(start, |state, &next| parser.take(state, next).ok());
            if after
                .is_some_and(|after| lr::correct(&language.insertion_tables, &mut parser, after, [terminal]).is_none())
            {
                return Ok(Some(text));
            }
            is_doubtful = true;
            *effort = effort.checked_sub(EFFORT / 1_000).ok_or(Unknown)?;
        }
        // Predicted items with one left side have the same `t` (step 3).
        let mut after_rule = vec![false; grammar.rules.len()];
        let follows = |after_rule: &[bool], at: usize, item: Item| {
            own.get(at).copied().unwrap_or_else(|| after_rule[grammar.production(item.production).rule.index()])
        };
        changed = true;
        while std::mem::take(&mut changed) {
            *effort = effort.checked_sub(items.len()).ok_or(Unknown)?;
            for (at, &item) in items.iter().enumerate() {
                if let [Symbol::Rule(rule), rest @ ..] = grammar.rest(item)
                    && !after_rule[rule.index()]
                    && (follows(&after_rule, at, item) || holds(&holders, rest))
                {
                    (after_rule[rule.index()], changed) = (true, true);
                }
            }
        }
        let followed = items.iter().enumerate().filter(|&(at, &item)| follows(&after_rule, at, item));
        let followed: FxHashSet<Item> = followed.map(|(_, item)| item.advanced()).collect();
        for (&symbol, &next) in &paths.edges[state.index()] {
            let may_follow: Vec<bool> =
                tables.kernels[next.index()].iter().map(|item| followed.contains(item)).collect();
            if symbol != Symbol::Terminal(Terminal::END) && seen.insert((next, may_follow.clone())) {
                states.push(Extended { state: next, may_follow, previous: Some((number, symbol)) });
            }
        }
        number += 1;
    }
    if is_doubtful { Err(Unknown) } else { Ok(None) }
}
