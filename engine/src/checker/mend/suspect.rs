//! An unknown name with all its uses, and the clues that hold whichever way it is mended.

use std::cell::OnceCell;
use std::ops::Range;

use super::context::{counters, place_of};
use super::rank::roughly;
use crate::checker::check::{LONG_TEXT, Model};
use crate::checker::hir::{Node, NodeId};
use crate::checker::infer::{Fault, Ty};
use crate::checker::resolve::{Meaning, ModuleId, Symbol, Usage};
use crate::checker::spelling::whole_words;
use crate::language::naming::Template;
use crate::text::{Edit, is_word_character};

/// How many of the text's other faults, and of the name's spellings in it, are looked at.
const MOST_SEARCHED: usize = 200;

/// Uses of one name in one function, which are one slip.
pub struct Suspect<'m> {
    pub model: &'m Model<'m>,
    pub name: &'m str,
    pub uses: Vec<NodeId>,
    /// What holds of it whichever way it is mended.
    facts: OnceCell<Vec<String>>,
}

impl<'m> Suspect<'m> {
    pub fn new(model: &'m Model<'m>, name: &'m str, uses: Vec<NodeId>) -> Suspect<'m> {
        Suspect { model, name, uses, facts: OnceCell::new() }
    }

    /// The part of the text that may rank its fixes: all of it, unless it is [long](LONG_TEXT).
    pub fn nearby(&self) -> Range<usize> {
        let (tree, hir, first) = (self.model.tree, self.model.hir, self.first());
        if tree.text.len() <= LONG_TEXT {
            return 0..tree.text.len();
        }
        let function = hir.function_around(first).map(|it| hir.range(it)).filter(|it| it.len() <= LONG_TEXT);
        function.unwrap_or(hir.range(first))
    }

    /// The uses of all unknown names nearby.
    fn unknown_names(&self) -> impl Iterator<Item = NodeId> {
        let (hir, reports, nearby) = (self.model.hir, &self.model.inferred.reports, self.nearby());
        let reports = reports[reports.partition_point(|it| hir.start(it.node) < nearby.start)..].iter();
        let reports = reports.take(MOST_SEARCHED).take_while(move |it| hir.start(it.node) < nearby.end);
        reports.filter(|it| it.fault == Fault::UnknownName).map(|it| it.node)
    }

    /// Its uses in other functions, where it is unknown too.
    pub fn uses_elsewhere(&self) -> impl Iterator<Item = NodeId> {
        self.unknown_names().filter(|&it| self.model.hir.text(it) == self.name && !self.uses.contains(&it))
    }

    /// How many other values with unknown names its function uses further on.
    pub fn unknown_names_after(&self) -> usize {
        let (hir, first) = (self.model.hir, self.first());
        let is_later = |&it: &NodeId| {
            hir.start(it) > hir.start(first)
                && hir.call_of(it).is_none()
                && hir.function_around(it) == hir.function_around(first)
        };
        let names = self.unknown_names().filter(is_later).map(|it| hir.text(it)).filter(|&it| it != self.name);
        names.collect::<rustc_hash::FxHashSet<_>>().len()
    }

    pub fn first(&self) -> NodeId {
        self.uses[0]
    }

    pub fn call(&self) -> Option<NodeId> {
        self.model.hir.call_of(self.first())
    }

    pub fn is_set(&self, node: NodeId) -> bool {
        let (hir, whole) = (self.model.hir, self.model.subscripts(node).0);
        let is_address = |it: NodeId| matches!(hir[it], Node::Unary { operator, .. } if hir.text(operator) == "&");
        let is_read_into = |it: NodeId| matches!(hir[it], Node::Binary { operator, right, .. } if hir.text(operator) == ">>" && right == whole);
        hir.assignment_to(whole).is_some()
            || hir
                .parent(whole)
                .is_some_and(|it| is_address(it) || is_read_into(it) && self.model.checks.may_set(hir, whole))
    }

    /// What another name would mean in the place of the first use.
    pub fn meaning_of(&self, name: &str) -> Meaning {
        self.model.lookup(ModuleId::MAIN, name, self.first(), Usage::of(self.model.hir, self.first()))
    }

    /// The declarations of its name anywhere in the file.
    pub fn namesakes(&self) -> impl DoubleEndedIterator<Item = Symbol> + Clone {
        self.model.declarations_named(self.name).iter().copied()
    }

    /// Whether the name starts a subscript that must be a number, as one must where letters have quotes of their own.
    pub fn is_numeric_subscript(&self) -> bool {
        self.model.text_beside(self.first(), -1) == "[" && self.model.naming.write(Template::Letter, &[]).is_some()
    }

    /// How the name is used, as a word for clues.
    pub fn form(&self) -> &'static str {
        match Usage::of(self.model.hir, self.first()) {
            Usage::Type | Usage::Tag => "type",
            Usage::Callee => "call",
            _ if self.model.subscripts(self.first()).1 > 0 => "indexed",
            Usage::Receiver => "owner",
            _ if self.is_set(self.first()) => "set",
            _ => "value",
        }
    }

    /// Writes `text` in the place of each use.
    pub fn rewritten(&self, text: &str) -> impl Iterator<Item = Edit> {
        self.uses.iter().map(move |&node| Edit::new(self.model.hir.range(node), text))
    }

    /// The clues that weigh one way of mending against the others.
    pub fn clues(&self, way: &str) -> Vec<String> {
        let facts = self.facts.get_or_init(|| self.find_facts());
        facts.iter().map(|fact| format!("{way} {fact}")).chain([way.to_owned()]).collect()
    }

    fn find_facts(&self) -> Vec<String> {
        let (model, tree, first, nearby) = (self.model, self.model.tree, self.first(), self.nearby());
        let usage = match self.uses.iter().filter(|&&it| self.is_set(it)).count() {
            0 => "read",
            sets if sets == self.uses.len() => "set",
            _ => "both",
        };
        let mut facts = vec![
            format!("as {}", self.form()),
            format!("uses {}", roughly(self.uses.len(), 4)),
            format!("only {usage}"),
            format!("length {}", roughly(self.name.len(), 4)),
            format!("when {}", place_of(model, first)),
        ];
        facts.extend(model.sort(self.expected_type(first)).map(|sort| format!("beside {sort:?}")));
        let is_counter = self.uses.iter().any(|&node| counters(model, node).any(|it| it == node));
        let spellings = whole_words(&tree.text[nearby.clone()], self.name, is_word_character);
        let is_prose = |at: usize| !tree.is_name(tree.covering(nearby.start + at..nearby.start + at + self.name.len()));
        let more = [
            (is_counter, "counts"),
            (self.namesakes().next().is_some(), "declared elsewhere"),
            (self.uses_elsewhere().next().is_some(), "unknown elsewhere"),
            (self.name.len() > 2 && spellings.take(MOST_SEARCHED).any(is_prose), "in a string or comment"),
            (model.naming.hoists, "hoisting"),
        ];
        facts.extend(more.into_iter().filter(|&(holds, _)| holds).map(|(_, fact)| fact.to_owned()));
        facts
    }

    /// The type that its place asks for: that of what it is given to, joined with or compared with.
    pub fn expected_type(&self, node: NodeId) -> Ty {
        let (model, hir, whole) = (self.model, self.model.hir, self.model.subscripts(node).0);
        let Some(parent) = hir.parent(whole) else { return Ty::UNKNOWN };
        let ty = match hir[parent] {
            Node::Binary { left: one, right: other, .. } | Node::Assign { target: one, value: other, .. } => {
                model.type_of(if one == whole { other } else { one })
            }
            Node::Variable { name: Some(name), .. } => model.type_of(name),
            Node::Return(_) => hir
                .function_around(parent)
                .and_then(|it| model.symbol_of(ModuleId::MAIN, it))
                .map_or(Ty::UNKNOWN, |it| model.declared_type(it, Ty::UNKNOWN)),
            Node::Call { .. } | Node::New { .. } => {
                let parameter = hir
                    .arguments(parent)
                    .iter()
                    .position(|&it| it == whole)
                    .zip(model.meaning(parent).symbol())
                    .and_then(|(at, function)| {
                        model.symbol_of(
                            function.module,
                            *model.hir_of(function).parameters(model.declaration(function).item).get(at)?,
                        )
                    });
                parameter.map_or(Ty::UNKNOWN, |it| model.declared_type(it, Ty::UNKNOWN))
            }
            _ => Ty::UNKNOWN,
        };
        Some(model.value(ty)).filter(|it| it.is_known()).unwrap_or_default()
    }
}
