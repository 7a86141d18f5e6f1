//! Matches shapes against the tree.

use std::cell::Cell;

use super::candidates;
use crate::language::naming::labels::Labels;
use crate::language::naming::shapes::{Form, Piece, Shape, Step, Test};
use crate::language::tree::{SyntaxId, Tree};
use crate::text::Edit;

/// How many of a node's tokens `has` looks at.
const MOST_SEARCHED: usize = 64;
/// A shape with several gaps could take time that grows as a power of the length of a list.
const STEPS_FOR_A_NODE: usize = 400;

/// The lists of shapes that a definition has.
#[derive(Clone, Copy)]
pub enum ShapeList {
    Slips,
    Bans,
    Bindings,
    BindingsWithOddities,
}

/// What a match asks for.
pub enum Effect {
    Label(SyntaxId, Labels),
    Edit(Edit),
    Mark(SyntaxId),
}

/// The part that was marked last.
pub fn marked(effects: &[Effect]) -> Option<SyntaxId> {
    effects.iter().rev().find_map(|effect| if let Effect::Mark(node) = effect { Some(*node) } else { None })
}

pub struct Matcher<'t, 'a> {
    tree: &'t Tree<'a>,
    /// Answers the tests that need to know what names mean.
    judge: &'t dyn Fn(&Test, SyntaxId) -> bool,
    /// Whether a run of steps is matched wherever it can be, and not only at the first such place.
    is_everywhere: bool,
    steps_left: Cell<usize>,
}

impl<'t, 'a> Matcher<'t, 'a> {
    pub fn new(tree: &'t Tree<'a>, judge: &'t dyn Fn(&Test, SyntaxId) -> bool) -> Matcher<'t, 'a> {
        let steps_left = Cell::new(Matcher::steps_for(tree));
        Matcher { tree, judge, is_everywhere: false, steps_left }
    }

    /// For bindings, which know nothing of what names mean.
    pub fn everywhere(tree: &'t Tree<'a>) -> Matcher<'t, 'a> {
        Matcher { is_everywhere: true, ..Matcher::new(tree, &|_, _| false) }
    }

    /// How many steps all the matching in a tree may take.
    fn steps_for(tree: &Tree) -> usize {
        STEPS_FOR_A_NODE * (tree.size() + 100)
    }

    /// If so, its answers mean nothing.
    pub fn has_run_out(&self) -> bool {
        self.steps_left.get() == 0
    }

    /// Calls `found` for each node and each of the shapes that match it, with that shape's number.
    /// `shapes` must be the same whenever `list` is.
    pub fn each_match(&self, list: ShapeList, shapes: &[&Shape], mut found: impl FnMut(SyntaxId, usize, Vec<Effect>)) {
        let (tree, mut effects) = (self.tree, Vec::new());
        let candidates = |node: SyntaxId| {
            let kind = tree.kind(node);
            kind.candidates[list as usize].get_or_init(|| candidates::of(tree.language, kind, shapes))
        };
        for node in (0..tree.size()).filter(|_| !shapes.is_empty()) {
            let as_whole = &candidates(node).as_whole;
            if as_whole.is_empty() {
                continue;
            }
            let as_first_part = &candidates(tree.parts(node).next().unwrap_or(node)).as_first_part;
            for at in as_whole.iter().map(|&at| at as usize).filter(|&at| as_first_part[at]) {
                if self.matches(shapes[at], node, &mut effects) {
                    found(node, at, std::mem::take(&mut effects));
                }
            }
        }
    }

    /// Adds to `effects` only if it matches. Most nodes fail a quick test of their kind, so that is inlined.
    #[inline(always)]
    pub fn matches(&self, shape: &Shape, node: SyntaxId, effects: &mut Vec<Effect>) -> bool {
        let Some(left) = self.steps_left.get().checked_sub(1) else { return false };
        self.steps_left.set(left);
        let may_match = match &shape.form {
            Form::Text(_) => self.tree.terminal(node).is_some(),
            Form::Terminal(terminal) => self.tree.terminal(node) == Some(*terminal),
            Form::Node(rules, _) => *rules == 0 || self.tree.kind(node).named & rules != 0,
            _ => true,
        };
        may_match && self.matches_whole(shape, node, effects)
    }

    fn matches_whole(&self, shape: &Shape, node: SyntaxId, effects: &mut Vec<Effect>) -> bool {
        let before = effects.len();
        let is_match = self.has_form(&shape.form, node, effects)
            && shape.tests.iter().all(|(test, is_wanted)| self.passes(test, node, effects) == *is_wanted);
        if !is_match {
            effects.truncate(before);
        } else if !shape.labels.is_empty() {
            effects.push(Effect::Label(node, shape.labels));
        }
        is_match
    }

    /// For a node that has passed the quick test in [`Matcher::matches`].
    fn has_form(&self, form: &Form, id: SyntaxId, effects: &mut Vec<Effect>) -> bool {
        match form {
            Form::Any | Form::Terminal(_) => true,
            Form::Text(spelling) => self.tree.spells(id, spelling),
            Form::OneOf(choices) => choices.iter().any(|choice| self.matches(choice, id, effects)),
            Form::Not(shape) => !self.matches(shape, id, effects),
            Form::Node(_, steps) if steps.is_empty() => true,
            Form::Node(rules, steps) => {
                // To a rule that matched just this node, the node is the only part.
                let own = candidates::own_rule(self.tree.language, self.tree.kind(id));
                let parts = if *rules == 0 || own & rules != 0 { self.tree.parts(id) } else { id..id + 1 };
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
    fn run(
        &self,
        steps: &[Step],
        mut at: SyntaxId,
        (first, end): (SyntaxId, SyntaxId),
        effects: &mut Vec<Effect>,
    ) -> bool {
        let (tree, before) = (self.tree, effects.len());
        let behind = |at: SyntaxId| if at > first { tree.end(at - 1) } else { tree.start(at) };
        let ahead = |at: SyntaxId| if at < end { tree.start(at) } else { tree.end(at - 1) };
        for (number, step) in steps.iter().enumerate() {
            let edit = |range, text: &str, effects: &mut Vec<Effect>| {
                effects.push(Effect::Edit(Edit::new(range, text)));
                true
            };
            let insert = |offset: usize, piece: &Piece, effects: &mut Vec<Effect>| match piece {
                Piece::Text(text) => edit(offset..offset, text, effects),
                Piece::Marked => marked(effects).is_some_and(|node| edit(offset..offset, tree.text(node), effects)),
            };
            let is_match = match step {
                Step::Start => at == first,
                Step::End => at == end,
                Step::Append(piece) => insert(behind(at), piece, effects),
                Step::Prepend(piece) => insert(ahead(at), piece, effects),
                Step::Mark => {
                    effects.push(Effect::Mark(at));
                    at < end
                }
                Step::Join => edit(behind(at)..ahead(at), "", effects),
                Step::Gap if (at..=end).any(|at| self.run(&steps[number + 1..], at, (first, end), effects)) => break,
                Step::Gap => false,
                Step::Keep(shape) => at < end && self.matches(shape, at, effects),
                Step::Delete(shape) => {
                    let kept = effects.len();
                    let is_match = at < end && self.matches(shape, at, effects);
                    effects.truncate(kept);
                    is_match && edit(tree.range(at), "", effects)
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

    fn passes(&self, test: &Test, node: SyntaxId, effects: &[Effect]) -> bool {
        let tree = self.tree;
        let is_among = |token: SyntaxId, spellings: &[String]| spellings.iter().any(|it| tree.spells(token, it));
        match test {
            Test::Has(spellings) => tree.tokens(node).iter().take(MOST_SEARCHED).any(|&it| is_among(it, spellings)),
            Test::Before(spellings) => tree.beside(node, 1).is_some_and(|it| is_among(it, spellings)),
            Test::After(spellings) => tree.beside(node, -1).is_some_and(|it| is_among(it, spellings)),
            Test::Holds(pieces) => pieces.iter().any(|piece| tree.text(node).contains(piece.as_str())),
            Test::Same => marked(effects).is_some_and(|it| tree.text(it) == tree.text(node)),
            _ => (self.judge)(test, node),
        }
    }
}
