//! Groups a flat run of operators by their binding powers.
//!
//! A rule such as `sum = operand | sum operator operand` parses quickly, but reads `a + b * c` as `(a + b) * c`. That is
//! enough to tell whether a text parses. A tree that is shown to people is rotated until it says `a + (b * c)`:
//!
//! ```text
//!       *             +
//!      / \           / \
//!     +   c   ──►   a   *
//!    / \               / \
//!   a   b             b   c
//! ```

use super::{Node, SyntaxId, Tree};

impl Tree<'_> {
    pub(crate) fn regrouped(mut self) -> Self {
        // But for the root, a node has a higher number than its parts, so this goes from the bottom up.
        for mut node in (1..self.nodes.len()).chain([Tree::ROOT]) {
            while self.binds_tighter_than_its_left(node) {
                node = self.rotate(node);
            }
        }
        self
    }

    /// The binding power of the operator in `left operator right`.
    fn power(&self, node: SyntaxId) -> Option<u32> {
        let parts = Some(self.parts(node)).filter(|parts| parts.len() == 3)?;
        Some(self.language.grammar.powers[self.terminal(parts.start + 1)?.index()]?.level)
    }

    fn binds_tighter_than_its_left(&self, node: SyntaxId) -> bool {
        let (Some(power), Some(rule)) = (self.power(node), self.kind(node).own_rule) else { return false };
        let (left, right) = (self.parts(node).start, self.parts(node).end - 1);
        // In `sum = sum "+" sum`, the parser has used the powers already.
        let is_flat_run = self.kind(left).own_rule == Some(rule) && !self.rules(right).contains(&rule);
        is_flat_run && self.power(left).is_some_and(|left| left < power)
    }

    /// Turns `(a + b) * c` into `a + (b * c)`, and gives the number of `b * c`.
    fn rotate(&mut self, outer: SyntaxId) -> SyntaxId {
        let left = self.parts(outer).start;
        let middle = self.parts(left).end - 1;
        let [old_outer, old_left, old_middle] = [outer, left, middle].map(|id| self.nodes[id]);
        self.nodes[outer].first = old_left.first;
        self.nodes[left] = old_middle;
        self.nodes[middle] = Node { start: old_middle.start, end: old_outer.end, first: old_outer.first, ..old_left };
        for parent in [outer, middle, left] {
            self.parts(parent).for_each(|part| self.nodes[part].parent = parent as u32);
        }
        if self.terminal(left).is_some() && !self.places(left).is_empty() {
            self.tokens[old_middle.first as usize] = left;
        }
        middle
    }
}
