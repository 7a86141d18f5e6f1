//! All that is known of the checked file and its program, for the stages after inference to read.

use std::ops::Deref;

use super::Checks;
use crate::checker::hir::{Hir, Node, NodeId};
use crate::checker::infer::{self, Inferred, Ty, Types};
use crate::checker::resolve::{Meaning, Module, ModuleId, Symbol};
use crate::checker::shapes::labelling::Labelling;
use crate::language::naming::Sort;
use crate::language::tree::Tree;

/// In characters, how much code a message quotes.
const LONGEST_QUOTED: usize = 30;

/// It dereferences to the [`Types`], and so to the program.
pub struct Model<'p> {
    pub tree: &'p Tree<'p>,
    pub types: &'p Types<'p>,
    /// The checked file, and its tree.
    pub module: &'p Module,
    pub hir: &'p Hir,
    pub inferred: Inferred,
    pub(crate) labelling: &'p Labelling,
    pub(crate) checks: &'p dyn Checks,
}

impl<'p> Deref for Model<'p> {
    type Target = Types<'p>;

    fn deref(&self) -> &Types<'p> {
        self.types
    }
}

impl<'p> Model<'p> {
    pub(crate) fn new(
        tree: &'p Tree<'p>,
        labelling: &'p Labelling,
        types: &'p Types<'p>,
        checks: &'p dyn Checks,
    ) -> Model<'p> {
        let (module, inferred) = (types.main(), infer::infer(types));
        Model { tree, types, module, hir: &module.hir, inferred, labelling, checks }
    }

    pub fn type_of(&self, node: NodeId) -> Ty {
        self.inferred.facts[node.index()].ty
    }

    /// Of a name or a member; of a call, the function that it calls. An import is not followed.
    pub fn meaning(&self, node: NodeId) -> Meaning {
        self.inferred.facts[node.index()].meaning
    }

    /// The same, with imports followed.
    pub fn symbol(&self, node: NodeId) -> Option<Symbol> {
        self.follow(self.meaning(self.hir.without_parentheses(node))).symbol()
    }

    /// The name of the library's function or class that a call is of; empty for any other.
    pub fn library_call(&self, call: NodeId) -> &'p str {
        let Node::Call { callee, .. } = self.hir[call] else { return "" };
        let symbol = self.hir.last_name(callee).and_then(|name| self.symbol(name));
        symbol.filter(|&it| self.is_library(it)).map_or("", |it| self.types.name(it))
    }

    /// In a dynamic language, the expression that made a node's value. In others, and for most nodes, that is itself.
    pub fn origin(&self, node: NodeId) -> NodeId {
        let node = self.hir.without_parentheses(node);
        self.inferred.facts[node.index()].origin.unwrap_or(node)
    }

    /// The item in this file that declares what a name means.
    pub fn declaring_item(&self, name: NodeId) -> Option<NodeId> {
        self.meaning(name).symbol().filter(|it| it.module == ModuleId::MAIN).map(|it| self.declaration(it).item)
    }

    pub fn sort(&self, ty: Ty) -> Option<Sort> {
        self.checks.sort(self, self.value(ty))
    }

    /// What a message calls a value of a type: "text", "a whole number", "an `int[]`".
    pub fn noun(&self, ty: Ty) -> String {
        super::message::noun(self, ty)
    }

    /// A node's text in backticks, cut short if it is long.
    pub fn quote(&self, node: NodeId) -> String {
        format!("`{}`", brief(self.hir.text(node)))
    }

    /// Counted from 1.
    pub fn line_of(&self, node: NodeId) -> usize {
        let before = &self.tree.text[..self.hir.start(node)];
        1 + before.matches(if self.tree.line_ending() == "\r" { '\r' } else { '\n' }).count()
    }

    /// The text of the token so many after a node, or with a negative count before it.
    pub fn text_beside(&self, node: NodeId, count: isize) -> &'p str {
        self.tree.beside_range(self.hir.range(node), count).map_or("", |token| self.tree.text(token))
    }

    /// The statement that a node is or is in: what stands in a list of statements or of members.
    pub fn statement_around(&self, node: NodeId) -> Option<NodeId> {
        let is_listed = |&it: &NodeId| {
            self.hir
                .parent(it)
                .is_some_and(|parent| matches!(self.hir[parent], Node::Block(_) | Node::Group(_) | Node::Class { .. }))
        };
        self.hir.ancestors(node).find(is_listed)
    }
}

/// As much of a text as a message has room for.
pub fn brief(text: &str) -> String {
    let start: String = text.chars().take_while(|it| !it.is_control()).take(LONGEST_QUOTED).collect();
    if start.len() < text.len() { start + "…" } else { start }
}
