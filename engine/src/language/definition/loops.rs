//! Finds the rules on which an LR parser would reduce for ever without taking a token.

use crate::syntax::DefinitionError;
use crate::syntax::grammar::{Grammar, Rule, Symbol};

/// A left corner: a rule with which another can start.
struct Corner {
    rule: Rule,
    /// Whether rules that match nothing stand before it.
    is_hidden: bool,
    /// Whether all that stands after it can match nothing.
    is_whole: bool,
}

/// Refuses a rule that derives just itself, or starts with itself behind a rule that can match nothing.
pub fn refuse(grammar: &Grammar) -> Result<(), DefinitionError> {
    let corners = corners(grammar);
    for (number, rule) in grammar.rules.iter().enumerate() {
        let name = &rule.name;
        let message = if comes_back(&corners, number, |corner| corner.is_whole, |_| true) {
            match rule.made_up {
                true => format!("`{name}` repeats a part that can match nothing: make that part need a token."),
                false => format!("`{name}` can stand for just `{name}` again, without end: put a token in that loop."),
            }
        } else if comes_back(&corners, number, |_| true, |corner| corner.is_hidden) {
            format!(
                "`{name}` starts with itself after a rule that can match nothing: write that part with `?` instead."
            )
        } else {
            continue;
        };
        return Err(DefinitionError::new(rule.line, message));
    }
    Ok(())
}

/// The left corners of each rule.
fn corners(grammar: &Grammar) -> Vec<Vec<Corner>> {
    let matches_nothing = grammar.derives(|_| false);
    let may_vanish = |symbol: &Symbol| matches!(symbol, Symbol::Rule(rule) if matches_nothing[rule.index()]);
    let mut corners: Vec<Vec<Corner>> = grammar.rules.iter().map(|_| Vec::new()).collect();
    for production in &grammar.productions {
        for (at, symbol) in production.symbols.iter().enumerate() {
            if let Symbol::Rule(rule) = *symbol {
                let is_whole = production.symbols[at + 1..].iter().all(may_vanish);
                corners[production.rule.index()].push(Corner { rule, is_hidden: at > 0, is_whole });
            }
            if !may_vanish(symbol) {
                break;
            }
        }
    }
    corners
}

/// Whether corners that `follows` picks lead from a rule back to it, starting with one that `starts` picks.
fn comes_back(corners: &[Vec<Corner>], rule: usize, follows: fn(&Corner) -> bool, starts: fn(&Corner) -> bool) -> bool {
    let mut seen = vec![false; corners.len()];
    let mut waiting: Vec<&Corner> = corners[rule].iter().filter(|corner| starts(corner)).collect();
    while let Some(corner) = waiting.pop() {
        if follows(corner) && !std::mem::replace(&mut seen[corner.rule.index()], true) {
            waiting.extend(&corners[corner.rule.index()]);
        }
    }
    seen[rule]
}
