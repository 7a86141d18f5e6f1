//! The SAF-LL(1) parser (Dion, A.5). Each unfinished production keeps its own variables, so no copy symbols are needed.

use super::values::{Reason, Store, Value, Word};
use crate::papers::dion::predictive::{Part, Predictive};
use crate::syntax::grammar::{ProductionId, Rule};

/// An unfinished production. Below the top of the stack, `at` is the rule that the production above it expands.
pub struct Activation {
    pub production: ProductionId,
    pub at: usize,
    pub frame: Vec<Value>,
}

impl Activation {
    /// Sets this production's variables from those of `finished`, the production that expanded its rule.
    pub fn receive(&self, predictive: &Predictive, own: &mut [Value], finished: &[Value]) {
        if let Part::Rule { rule, attributes } = &predictive.body(self.production)[self.at] {
            for (&to, &from) in attributes.synthesized.iter().zip(&predictive.frames[rule.index()].synthesized) {
                own[to] = finished[from];
            }
        }
    }
}

/// The stack directly after the last word, bottom first; or the number of the word that was refused.
///
/// Parsing the words before that one again gives the restored stack of 4.4.
pub fn parse<'a>(store: &mut Store<'a>, words: &[Word]) -> Result<Vec<Activation>, (usize, Reason<'a>)> {
    let production = store.predictive.grammar.rule(Rule::START).productions[0];
    let mut stack = vec![Activation { production, at: 0, frame: Vec::new() }];
    for (number, &word) in words.iter().enumerate() {
        take(store, &mut stack, word).map_err(|reason| (number, reason))?;
    }
    Ok(stack)
}

fn take<'a>(store: &mut Store<'a>, stack: &mut Vec<Activation>, word: Word) -> Result<(), Reason<'a>> {
    let predictive = store.predictive;
    loop {
        let top = stack.last_mut().ok_or(None)?;
        match predictive.body(top.production).get(top.at) {
            Some(Part::Token { terminal, into, predicates }) if *terminal == word.terminal => {
                top.at += 1;
                return store.shift(word, *into, predicates, &mut top.frame);
            }
            Some(Part::Token { .. }) => return Err(None),
            Some(Part::Predicate(predicate)) => {
                top.at += 1;
                store.apply(predicate, &mut top.frame)?;
            }
            Some(Part::Rule { rule, attributes }) => {
                let production = predictive.predict(*rule, word.terminal).ok_or(None)?;
                let frame = store.inherited(attributes, &top.frame, predictive.frames[rule.index()].size);
                stack.push(Activation { production, at: 0, frame });
            }
            None => {
                let finished = stack.pop().ok_or(None)?;
                let caller = stack.last_mut().ok_or(None)?;
                let mut frame = std::mem::take(&mut caller.frame);
                caller.receive(predictive, &mut frame, &finished.frame);
                (caller.frame, caller.at) = (frame, caller.at + 1);
            }
        }
    }
}
