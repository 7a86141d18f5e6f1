//! Matches shapes against the tree.

use std::cell::Cell;

use super::tree::{NodeId, Tree};
use crate::language::naming::labels::Labels;
use crate::language::naming::shapes::{Form, RuleSet, Shape, Step, Test};
use crate::text::Edit;

/// How many of a node's tokens `has` looks at.
const MOST_SEARCHED: usize = 64;
/// A shape with several gaps could take time that grows as a power of the length of a list.
const STEPS_FOR_A_NODE: usize = 400;

/// What a match asks for.
pub enum Effect {
    Label(NodeId, Labels),
    Edit(Edit),
}

pub struct Matcher<'t, 'a> {
    tree: &'t Tree<'a>,
    /// Answers the tests that need to know what names mean.
    judge: &'t dyn Fn(&Test, NodeId) -> bool,
    /// Whether a run of steps is matched wherever it can be, and not only at the first such place.
    is_everywhere: bool,
    steps_left: Cell<usize>,
}

/// Gives each node the labels that the definition's bindings have for it. Fails if they take too long.
pub fn label(tree: &mut Tree) -> Option<()> {
    let mut effects = Vec::new();
    let matcher = Matcher { is_everywhere: true, ..Matcher::new(tree, &|_, _| false) };
    for (node, at) in candidates(tree, tree.language.naming.bindings.iter()) {
        matcher.matches(&tree.language.naming.bindings[at], node, &mut effects);
    }
    matcher.steps_left.get().checked_sub(1)?;
    for effect in effects {
        if let Effect::Label(node, labels) = effect {
            tree.nodes[node].labels = tree.nodes[node].labels.with(labels);
        }
    }
    Some(())
}

/// Each node with the number of each shape that is about one of its rules.
pub fn candidates<'s>(tree: &Tree, shapes: impl Iterator<Item = &'s Shape>) -> impl Iterator<Item = (NodeId, usize)> {
    let wanted: Vec<RuleSet> = shapes.map(Shape::rules).collect();
    let any = wanted.iter().fold(0, |any, rules| any | rules);
    let mut pairs = Vec::new();
    for (id, node) in tree.nodes.iter().enumerate().filter(|(_, node)| node.rules & any != 0) {
        pairs.extend((0..wanted.len()).filter(|&at| wanted[at] & node.rules != 0).map(|at| (id, at)));
    }
    pairs.into_iter()
}

impl<'t, 'a> Matcher<'t, 'a> {
    pub fn new(tree: &'t Tree<'a>, judge: &'t dyn Fn(&Test, NodeId) -> bool) -> Matcher<'t, 'a> {
        Matcher {
            tree,
            judge,
            is_everywhere: false,
            steps_left: Cell::new(STEPS_FOR_A_NODE * (tree.nodes.len() + 100)),
        }
    }

    /// Adds to `effects` only if it matches.
    pub fn matches(&self, shape: &Shape, node: NodeId, effects: &mut Vec<Effect>) -> bool {
        let Some(left) = self.steps_left.get().checked_sub(1) else { return false };
        self.steps_left.set(left);
        let before = effects.len();
        let is_match = self.has_form(&shape.form, node, effects)
            && shape.tests.iter().all(|(test, is_wanted)| self.passes(test, node) == *is_wanted);
        if !is_match {
            effects.truncate(before);
        } else if !shape.labels.is_empty() {
            effects.push(Effect::Label(node, shape.labels));
        }
        is_match
    }

    fn has_form(&self, form: &Form, id: NodeId, effects: &mut Vec<Effect>) -> bool {
        let node = &self.tree.nodes[id];
        match form {
            Form::Any => true,
            Form::Text(spelling) => self.tree.spells(id, spelling),
            Form::Terminal(terminal) => node.terminal == Some(*terminal),
            Form::OneOf(choices) => choices.iter().any(|choice| self.matches(choice, id, effects)),
            Form::Not(shape) => !self.matches(shape, id, effects),
            Form::Node(rules, _) if *rules != 0 && node.rules & rules == 0 => false,
            Form::Node(_, steps) if steps.is_empty() => true,
            Form::Node(rules, steps) => {
                // To a rule that matched just this node, the node is the only part.
                let parts = if *rules == 0 || node.own & rules != 0 { node.parts.clone() } else { id..id + 1 };
                let last = if matches!(steps[0], Step::Start) { parts.end.min(parts.start + 1) } else { parts.end };
                let mut is_found = false;
                for at in parts.start..last {
                    is_found |= self.run(steps, at, (parts.start, parts.end), effects);
                    if is_found && !self.is_everywhere {
                        break;
                    }
                }
                is_found
            }
        }
    }

    /// Whether the steps match the parts from `at` on.
    fn run(&self, steps: &[Step], mut at: NodeId, (first, end): (NodeId, NodeId), effects: &mut Vec<Effect>) -> bool {
        let (tree, before) = (self.tree, effects.len());
        let behind = |at: NodeId| if at > first { tree.end(at - 1) } else { tree.start(at) };
        let ahead = |at: NodeId| if at < end { tree.start(at) } else { tree.end(at - 1) };
        for (number, step) in steps.iter().enumerate() {
            let edit = |range, text: &str, effects: &mut Vec<Effect>| {
                effects.push(Effect::Edit(Edit::new(range, text)));
                true
            };
            let is_match = match step {
                Step::Start => at == first,
                Step::End => at == end,
                Step::Append(text) => edit(behind(at)..behind(at), text, effects),
                Step::Prepend(text) => edit(ahead(at)..ahead(at), text, effects),
                Step::Join => edit(behind(at)..ahead(at), "", effects),
                Step::Gap if (at..=end).any(|at| self.run(&steps[number + 1..], at, (first, end), effects)) => break,
                Step::Gap => false,
                Step::Keep(shape) => at < end && self.matches(shape, at, effects),
                Step::Delete(shape) => {
                    at < end && self.matches(shape, at, &mut Vec::new()) && edit(tree.range(at), "", effects)
                }
            };
            at += usize::from(matches!(step, Step::Keep(_) | Step::Delete(_)));
            if !is_match {
                effects.truncate(before);
                return false;
            }
        }
        true
    }

    fn passes(&self, test: &Test, node: NodeId) -> bool {
        let tree = self.tree;
        let is_among = |token: NodeId, spellings: &[String]| spellings.iter().any(|it| tree.spells(token, it));
        match test {
            Test::Has(spellings) => tree.tokens(node).iter().take(MOST_SEARCHED).any(|&it| is_among(it, spellings)),
            Test::Before(spellings) => tree.beside(node, 1).is_some_and(|it| is_among(it, spellings)),
            Test::After(spellings) => tree.beside(node, -1).is_some_and(|it| is_among(it, spellings)),
            _ => (self.judge)(test, node),
        }
    }
}
