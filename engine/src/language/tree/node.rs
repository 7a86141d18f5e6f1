//! A node of the parse tree, read by the names that the definition gives to rules and tokens.

use std::ops::Range;

use super::{SyntaxId, Tree};

#[derive(Clone, Copy)]
pub struct SyntaxNode<'t> {
    pub tree: &'t Tree<'t>,
    pub id: SyntaxId,
}

impl Tree<'_> {
    #[inline]
    pub fn node(&self, id: SyntaxId) -> SyntaxNode<'_> {
        SyntaxNode { tree: self, id }
    }
}

impl<'t> SyntaxNode<'t> {
    /// The name of the rule that has its parts; empty for a token.
    #[inline]
    pub fn rule(self) -> &'t str {
        self.tree.kind(self.id).own_rule.map_or("", |rule| &self.tree.language.grammar.rule(rule).name)
    }

    /// What the definition calls the token: `NAME`, `while`, `+`. Empty for a node with parts.
    #[inline]
    pub fn token(self) -> &'t str {
        self.tree.info(self.id).map_or("", |info| &info.name)
    }

    /// Whether a rule of this name matches just this node, as its own rule or as one with no other part.
    pub fn is(self, rule: &str) -> bool {
        self.tree.rules(self.id).iter().any(|&it| self.tree.language.grammar.rule(it).name == rule)
    }

    #[inline]
    pub fn text(self) -> &'t str {
        self.tree.text(self.id)
    }

    #[inline]
    pub fn range(self) -> Range<usize> {
        self.tree.range(self.id)
    }

    #[inline]
    pub fn parent(self) -> Option<SyntaxNode<'t>> {
        self.tree.parent(self.id).map(|id| self.tree.node(id))
    }

    #[inline]
    pub fn parts(self) -> impl DoubleEndedIterator<Item = SyntaxNode<'t>> + ExactSizeIterator + Clone + use<'t> {
        self.tree.parts(self.id).map(move |id| self.tree.node(id))
    }

    /// Its parts if `rule` is its own; otherwise itself, which is then all that the rule matched.
    pub fn parts_as(self, rule: &str) -> impl DoubleEndedIterator<Item = SyntaxNode<'t>> + Clone + use<'t> {
        let parts = if self.rule() == rule { self.tree.parts(self.id) } else { self.id..self.id + 1 };
        parts.map(move |id| self.tree.node(id))
    }

    #[inline]
    pub fn part(self, number: usize) -> Option<SyntaxNode<'t>> {
        self.tree.parts(self.id).nth(number).map(|id| self.tree.node(id))
    }

    #[inline]
    pub fn last(self) -> Option<SyntaxNode<'t>> {
        self.parts().next_back()
    }

    /// The first part that a rule matches.
    pub fn find(self, rule: &str) -> Option<SyntaxNode<'t>> {
        self.parts().find(|part| part.is(rule))
    }

    /// All the parts that a rule matches.
    pub fn all<'r>(self, rule: &'r str) -> impl Iterator<Item = SyntaxNode<'t>> + Clone + use<'t, 'r> {
        self.parts().filter(move |part| part.is(rule))
    }

    /// The first part that is this token.
    pub fn find_token(self, token: &str) -> Option<SyntaxNode<'t>> {
        self.parts().find(|part| part.token() == token)
    }

    /// Whether a part is this token.
    pub fn has(self, token: &str) -> bool {
        self.find_token(token).is_some()
    }

    /// The part after the first that is this token.
    pub fn after(self, token: &str) -> Option<SyntaxNode<'t>> {
        self.parts().skip_while(|part| part.token() != token).nth(1)
    }

    /// All its tokens that have text, however deep.
    pub fn tokens(self) -> impl DoubleEndedIterator<Item = SyntaxNode<'t>> + ExactSizeIterator + Clone + use<'t> {
        self.tree.tokens(self.id).iter().map(move |&id| self.tree.node(id))
    }
}

impl From<SyntaxNode<'_>> for Range<usize> {
    #[inline]
    fn from(node: SyntaxNode) -> Range<usize> {
        node.range()
    }
}
