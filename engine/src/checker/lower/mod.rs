//! Turns a parse tree, or a module of a library's table, into the checker's own tree.
//!
//! A built-in language does that in Rust, through [`Lower`]. Whatever it does not know, and all of a teacher's
//! language, is lowered by the definition's `bind` lines.

mod bindings;
pub mod preprocessor;
pub mod table;

use std::ops::{Deref, DerefMut, Range};

pub use bindings::PRIMITIVES;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::hir::{Flags, Hir, List, MOST_HEIGHT, Node, NodeId};
use super::shapes::labelling::Labelling;
use crate::language::tree::{SyntaxNode, Tree};

/// How a language's rules become nodes.
pub trait Lower {
    /// `None` for a rule or token that it does not know, or whose parts are not as it expects: a teacher's definition
    /// may have changed them. That is then lowered as [`Lowering::other`].
    fn lower<'t>(&self, cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId>;

    /// The statements of the whole text.
    fn file<'t>(&self, cx: &mut Lowering<'t>, root: SyntaxNode<'t>) -> Vec<NodeId> {
        let mut statements = preprocessor::lower(cx);
        statements.push(cx.lower(root));
        statements
    }
}

/// A tree that is being built. It dereferences to that [`Hir`].
pub struct Lowering<'t> {
    pub tree: &'t Tree<'t>,
    /// Whether only the items are wanted, as they are of the files beside the one that is checked.
    pub is_outline: bool,
    /// Flags for the whole text. With `OPEN`, any name may come from somewhere unseen.
    pub file_flags: Flags,
    hir: Hir,
    rules: &'t dyn Lower,
    labelling: &'t Labelling,
    context: bindings::Context,
    gathered: bindings::Gathered,
    depth: u16,
    /// By a word and what is noted of it, the offset up to which that holds.
    notes: FxHashMap<(&'t str, &'static str), usize>,
}

pub fn lower(tree: &Tree, labelling: &Labelling, rules: &dyn Lower, is_outline: bool) -> Hir {
    let hir = Hir::new(tree.text.to_owned().into(), tree.tokens.len() + 8);
    let (file_flags, context) = (Flags::OPEN.when(tree.language.naming.lacks_library), bindings::Context::default());
    let mut cx = Lowering {
        tree,
        is_outline,
        file_flags,
        hir,
        rules,
        labelling,
        context,
        gathered: Default::default(),
        depth: 0,
        notes: FxHashMap::default(),
    };
    let statements = rules.file(&mut cx, tree.node(Tree::ROOT));
    let mut hir = cx.hir;
    hir.finish(&statements, cx.file_flags);
    hir
}

impl<'t> Lowering<'t> {
    pub fn lower(&mut self, node: SyntaxNode<'t>) -> NodeId {
        let lowered = self.nested(|cx| {
            Some(if cx.is_bound(node) {
                cx.lower_bound(node)
            } else {
                cx.rules.lower(cx, node).unwrap_or_else(|| cx.other(node))
            })
        });
        lowered.unwrap_or_else(|| self.leave_out(node.range()))
    }

    /// Gives `None` in the place of a step that nests too deeply. Any recursion that does not go through
    /// [`Lowering::lower`] must go through this, or a deep text would overflow the stack.
    #[inline]
    pub fn nested<T>(&mut self, step: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        if self.depth >= MOST_HEIGHT {
            return None;
        }
        self.depth += 1;
        let result = step(self);
        self.depth -= 1;
        result
    }

    pub fn lower_all(&mut self, nodes: impl IntoIterator<Item = SyntaxNode<'t>>) -> List {
        let lowered: SmallVec<[NodeId; 8]> = nodes.into_iter().map(|node| self.lower(node)).collect();
        self.add_list(&lowered)
    }

    /// A function's body, where nothing in one matters to other files.
    pub fn lower_body(&mut self, body: SyntaxNode<'t>) -> NodeId {
        if !self.is_outline {
            return self.lower(body);
        }
        let stub = self.add(body, Node::Block(List::EMPTY));
        self.flag(stub, Flags::SKIPPED)
    }

    /// Remembers something of a word up to an offset, for a grammar whose readings depend on what a name is.
    pub fn note(&mut self, word: &'t str, what: &'static str, until: usize) {
        let end = self.notes.entry((word, what)).or_default();
        *end = until.max(*end);
    }

    pub fn is_noted(&self, word: &str, what: &'static str, offset: usize) -> bool {
        self.notes.get(&(word, what)).is_some_and(|&until| offset < until)
    }

    #[inline]
    pub fn name(&mut self, token: SyntaxNode) -> NodeId {
        self.add(token, Node::Name)
    }

    #[inline]
    pub fn word(&mut self, token: SyntaxNode) -> NodeId {
        self.add(token, Node::Word)
    }

    pub fn tagged(&mut self, range: impl Into<Range<usize>>, tag: &'static str, parts: &[NodeId]) -> NodeId {
        let parts = self.add_list(parts);
        self.add(range, Node::Other { tag, parts })
    }

    pub fn block(&mut self, range: impl Into<Range<usize>>, statements: &[NodeId]) -> NodeId {
        let statements = self.add_list(statements);
        self.add(range, Node::Block(statements))
    }

    pub fn group(&mut self, range: impl Into<Range<usize>>, statements: &[NodeId]) -> NodeId {
        let statements = self.add_list(statements);
        self.add(range, Node::Group(statements))
    }
}

impl Deref for Lowering<'_> {
    type Target = Hir;

    #[inline]
    fn deref(&self) -> &Hir {
        &self.hir
    }
}

impl DerefMut for Lowering<'_> {
    #[inline]
    fn deref_mut(&mut self) -> &mut Hir {
        &mut self.hir
    }
}
