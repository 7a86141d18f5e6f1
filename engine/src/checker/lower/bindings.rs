//! Lowers a node by the labels that the definition's `bind` lines give it.

use super::Lowering;
use crate::checker::hir::{Node, NodeId};
use crate::language::tree::SyntaxNode;

#[derive(Clone, Copy, Default)]
pub struct Context {}

impl<'t> Lowering<'t> {
    pub(super) fn is_bound(&self, node: SyntaxNode) -> bool {
        _ = (self.context, self.labelling, node);
        false
    }

    /// A node that the language has no rule for. Its parts are lowered, and its names are uses.
    pub fn other(&mut self, node: SyntaxNode<'t>) -> NodeId {
        if self.tree.is_name(node.id) {
            return self.name(node);
        }
        let parts = self.lower_all(node.parts().filter(|part| part.token().is_empty() || part.tree.is_name(part.id)));
        self.add(node, Node::Other { tag: "", parts })
    }
}
