//! Writes a piece of a tree with its implied parentheses.
//!
//! They go where Van De Vanter (III.B) finds that neighbours compete: around an operand that is itself open towards
//! its operator, and around a construct inside one of its own kind, which could take that one's `else`.

use std::ops::Range;

use super::{SyntaxId, Tree};
use crate::syntax::vocabulary::{Class, Terminal};

const LONGEST: usize = 2_000;
/// A block that is longer than this, in bytes, is shown as `…`.
const LONGEST_BLOCK: usize = 40;

enum Piece {
    /// With the keywords that start the constructs around it.
    Node(SyntaxId, Vec<Terminal>),
    Open,
    Close,
    Gap(Range<usize>),
}

impl Tree<'_> {
    pub(super) fn grouping(&self, offset: usize) -> Option<String> {
        let path = self.path_to(offset)?;
        let mut shown = None;
        for node in path {
            let parts = self.written_parts(node);
            if shown.is_some() && (self.is_block(node) || self.is_list(node) && !self.is_bracketed(&parts)) {
                break;
            }
            if parts.len() > 1 {
                shown = Some(node);
            }
        }
        shown.map(|node| self.written(node))
    }

    /// The token that holds `offset`, or else the nearest one on its line, and the nodes around it.
    fn path_to(&self, offset: usize) -> Option<Vec<SyntaxId>> {
        let (before, after) = self.text.split_at_checked(offset)?;
        let rest = after.trim_start_matches([' ', '\t']);
        let offset = match rest.chars().next() {
            None | Some('\n' | '\r') => before.trim_end_matches([' ', '\t']).len().checked_sub(1)?,
            Some(_) => self.text.len() - rest.len(),
        };
        let token = *self.tokens.get(self.place_at(offset)).filter(|&&token| self.start(token) <= offset)?;
        Some(self.ancestors(token).filter(|&node| node != Tree::ROOT || self.is_whole).collect())
    }

    /// The parts that have text.
    fn written_parts(&self, node: SyntaxId) -> Vec<SyntaxId> {
        self.parts(node).filter(|&part| !self.range(part).is_empty()).collect()
    }

    /// The token that a node is, if the rule around it has that token itself, and not another rule that matched just it.
    fn literal_part(&self, node: SyntaxId) -> Option<Terminal> {
        self.terminal(node).filter(|_| self.rules(node).is_empty())
    }

    fn is_block(&self, node: SyntaxId) -> bool {
        let opens = |part: SyntaxId| {
            self.class(part) == Some(Class::BlockOpener) || self.terminal(part) == Some(Terminal::INDENT)
        };
        self.parts(node).any(opens)
    }

    fn is_bracketed(&self, parts: &[SyntaxId]) -> bool {
        parts.last().is_some_and(|&last| self.class(last) == Some(Class::Closer))
    }

    fn is_list(&self, node: SyntaxId) -> bool {
        self.kind(node).is_list
    }

    /// The node that a chain of rules with one part each leads down to, with its parts.
    fn core(&self, mut node: SyntaxId) -> (SyntaxId, Vec<SyntaxId>) {
        loop {
            match self.written_parts(node) {
                parts if parts.len() == 1 && !self.is_block(node) => node = parts[0],
                parts => return (node, parts),
            }
        }
    }

    fn keyword(&self, parts: &[SyntaxId]) -> Option<Terminal> {
        let first = *parts.first().filter(|&&first| self.class(first) == Some(Class::Keyword))?;
        self.literal_part(first)
    }

    fn needs_parentheses(&self, siblings: &[SyntaxId], at: usize, keywords: &[Terminal]) -> bool {
        let (core, parts) = self.core(siblings[at]);
        let [first, .., last] = parts[..] else { return false };
        if self.is_block(core) || self.is_list(core) && !self.is_bracketed(&parts) {
            return false;
        }
        let (is_open_left, is_open_right) = (self.literal_part(first).is_none(), self.literal_part(last).is_none());
        let is_operator = |at: usize| {
            let Some(&sibling) = siblings.get(at) else { return false };
            // A rule that lists operators stands for one.
            let leaf = self.core(sibling).0;
            let classes = [Class::Operator, Class::Keyword, Class::Separator];
            self.class(leaf).is_some_and(|class| {
                classes.contains(&class) && (self.literal_part(sibling).is_some() || class != Class::Keyword)
            })
        };
        let is_parted = |&sibling: &SyntaxId| matches!(&self.text[self.range(sibling)], "," | ";");
        let is_inside = at > 0 && at + 1 < siblings.len();
        let is_in_chain =
            is_inside && self.literal_part(siblings[0]).is_none() && is_operator(at - 1) && is_operator(at + 1);
        if is_open_right && self.keyword(&parts).is_some_and(|keyword| keywords.contains(&keyword)) {
            true
        } else if siblings[at.saturating_sub(1)..].iter().take(if at == 0 { 2 } else { 3 }).any(is_parted) {
            false
        } else if at == 0 {
            is_open_right
        } else if is_inside {
            is_in_chain && is_open_right
        } else {
            is_open_left && (is_open_right || siblings.len() == 2) && (is_operator(at - 1) || siblings.len() > 3)
        }
    }

    fn written(&self, top: SyntaxId) -> String {
        let mut out = String::new();
        let (mut written_to, mut opened) = (self.range(top).start, 0);
        let mut waiting = vec![Piece::Node(top, Vec::new())];
        while let Some(piece) = waiting.pop() {
            if out.len() > LONGEST {
                return out + " …";
            }
            let (range, text) = match piece {
                Piece::Open => {
                    opened += 1;
                    continue;
                }
                Piece::Close => {
                    out.push(')');
                    continue;
                }
                Piece::Gap(range) => (range, "…"),
                Piece::Node(node, _) if self.terminal(node).is_some() => {
                    (self.range(node), &self.text[self.range(node)])
                }
                Piece::Node(node, keywords) => {
                    waiting.extend(self.pieces(node, keywords, node == top).into_iter().rev());
                    continue;
                }
            };
            out += if written_to < range.start { " " } else { "" };
            out += &"(".repeat(std::mem::take(&mut opened));
            out += &text.replace(['\n', '\r'], " ");
            written_to = range.end;
        }
        out
    }

    fn pieces(&self, node: SyntaxId, mut keywords: Vec<Terminal>, is_top: bool) -> Vec<Piece> {
        let parts = self.written_parts(node);
        let range = self.range(node);
        if !is_top && self.is_block(node) && (range.len() > LONGEST_BLOCK || self.text[range.clone()].contains('\n')) {
            return match parts[..] {
                [first, _, .., last] if self.terminal(first).is_some() && self.terminal(last).is_some() => {
                    let inside = self.range(parts[1]).start..self.range(parts[parts.len() - 2]).end;
                    vec![Piece::Node(first, Vec::new()), Piece::Gap(inside), Piece::Node(last, Vec::new())]
                }
                _ => vec![Piece::Gap(range)],
            };
        }
        if self.is_block(node) || self.is_bracketed(&parts) {
            keywords.clear();
        } else if let Some(keyword) = self.keyword(&parts).filter(|keyword| !keywords.contains(keyword)) {
            keywords.push(keyword);
        }
        let is_plain = parts.len() == 1 || self.is_list(node) && !self.is_bracketed(&parts);
        let mut pieces = Vec::new();
        for (at, &part) in parts.iter().enumerate() {
            let piece = Piece::Node(part, keywords.clone());
            if !is_plain && self.needs_parentheses(&parts, at, &keywords) {
                pieces.extend([Piece::Open, piece, Piece::Close]);
            } else {
                pieces.push(piece);
            }
        }
        pieces
    }
}
