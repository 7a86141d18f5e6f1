//! The parse tree of a text, for the checker and for showing to people. Syntax repair never builds one.
//!
//! Repetitions are laid flat, a rule that matched nothing has no node, and a chain of rules that match one thing is
//! one node: in Python, `x` is a `NAME` that is also a `primary`, an `arithmetic` and so on.

mod build;
pub mod chains;
pub mod derive;
mod grouping;
pub mod kinds;
mod lines;
mod node;
mod regroup;

use std::fmt::Write;
use std::ops::Range;

use kinds::{Kind, KindId, Kinds};
pub use node::SyntaxNode;

use super::Language;
use super::pool::Loan;
use crate::syntax::grammar::Rule;
use crate::syntax::vocabulary::{Class, Terminal, TerminalInfo};

/// Deeper lines give their depth as a number, or a long chain of operators would fill a disk with spaces.
const DEEPEST_INDENTED: usize = 100;

/// The number of a node of a [`Tree`].
pub type SyntaxId = usize;

pub struct Tree<'a> {
    pub language: &'a Language,
    pub text: &'a str,
    /// The root first, and each node's parts side by side.
    nodes: Vec<Node>,
    /// The leaves that have text, in order.
    pub tokens: Vec<SyntaxId>,
    kinds: Loan<'a, Kinds>,
    /// Whether the text parses. If not, the root's parts are what the parser had finished before the error.
    pub is_whole: bool,
    /// Whether the text is known to stay within the limits on nesting that the repair parser has.
    pub(crate) is_within_limits: bool,
}

/// It is small, as a text has about one for every five bytes.
#[derive(Clone, Copy)]
struct Node {
    kind: KindId,
    start: u32,
    end: u32,
    parent: u32,
    /// The number of its first part; or of a token, its place in [`Tree::tokens`].
    first: u32,
    /// How many parts it has.
    count: u32,
}

impl Node {
    #[inline]
    fn parts(&self) -> Range<SyntaxId> {
        self.first as usize..(self.first + self.count) as usize
    }
}

impl Language {
    /// The parse tree, one node a line with its children indented below it. A rule that matched just one other rule
    /// or token is left out. Gives `None` if the text does not parse or the language has no grammar.
    #[doc(hidden)]
    pub fn tree(&self, text: &str) -> Option<String> {
        Tree::of(self, text).map(|tree| tree.outline())
    }

    /// The expression or statement at an offset, on one line with the parentheses that the
    /// grammar implies, as in `a + (b * c)`. Gives `None` where there is none, and from the first error on.
    #[doc(hidden)]
    pub fn grouping(&self, text: &str, offset: usize) -> Option<String> {
        Tree::to_show(self, text)?.grouping(offset)
    }
}

impl<'a> Tree<'a> {
    pub const ROOT: SyntaxId = 0;

    /// `None` if the text does not parse.
    pub fn of(language: &'a Language, text: &'a str) -> Option<Tree<'a>> {
        build::build(language, text).filter(|tree| tree.is_whole)
    }

    /// The tree up to the first error, with each run of operators grouped by their binding powers.
    pub(crate) fn to_show(language: &'a Language, text: &'a str) -> Option<Tree<'a>> {
        build::build(language, text).map(Tree::regrouped)
    }

    /// One more than the greatest number of a node.
    #[inline]
    pub(crate) fn size(&self) -> usize {
        self.nodes.len()
    }

    #[inline]
    pub(crate) fn kind(&self, node: SyntaxId) -> &Kind {
        &self.kinds[self.nodes[node].kind]
    }

    #[inline]
    fn rules(&self, node: SyntaxId) -> &[Rule] {
        &self.kind(node).rules
    }

    #[inline]
    pub(crate) fn terminal(&self, node: SyntaxId) -> Option<Terminal> {
        self.kind(node).terminal
    }

    /// Where its tokens are in [`Tree::tokens`].
    pub fn places(&self, node: SyntaxId) -> Range<usize> {
        let Node { start, end, first, count, .. } = self.nodes[node];
        if count == 0 {
            return first as usize..first as usize + usize::from(start < end);
        }
        let first = self.place_at(start as usize);
        // It has no more tokens than bytes, which shortens the search.
        let rest = &self.tokens[first..self.tokens.len().min(first + (end - start) as usize)];
        first..first + rest.partition_point(|&token| self.nodes[token].end <= end)
    }

    #[inline]
    pub fn parts(&self, node: SyntaxId) -> Range<SyntaxId> {
        self.nodes[node].parts()
    }

    #[inline]
    pub fn parent(&self, node: SyntaxId) -> Option<SyntaxId> {
        (node != Tree::ROOT).then(|| self.nodes[node].parent as SyntaxId)
    }

    /// The node, and then those around it.
    pub fn ancestors(&self, node: SyntaxId) -> impl Iterator<Item = SyntaxId> {
        std::iter::successors(Some(node), |&node| self.parent(node))
    }

    /// All nodes in the order of the text, each before its parts.
    pub fn preorder(&self) -> impl Iterator<Item = SyntaxId> {
        let mut waiting = vec![Tree::ROOT];
        std::iter::from_fn(move || waiting.pop().inspect(|&node| waiting.extend(self.parts(node).rev())))
    }

    #[inline]
    pub fn range(&self, node: SyntaxId) -> Range<usize> {
        self.nodes[node].start as usize..self.nodes[node].end as usize
    }

    #[inline]
    pub fn start(&self, node: SyntaxId) -> usize {
        self.range(node).start
    }

    #[inline]
    pub fn end(&self, node: SyntaxId) -> usize {
        self.range(node).end
    }

    pub fn holds(&self, outer: SyntaxId, inner: SyntaxId) -> bool {
        self.start(outer) <= self.start(inner) && self.end(inner) <= self.end(outer)
    }

    #[inline]
    pub fn text(&self, node: SyntaxId) -> &'a str {
        &self.text[self.range(node)]
    }

    #[inline]
    pub(crate) fn info(&self, node: SyntaxId) -> Option<&'a TerminalInfo> {
        self.terminal(node).map(|terminal| &self.language.vocabulary[terminal])
    }

    #[inline]
    pub(crate) fn class(&self, node: SyntaxId) -> Option<Class> {
        self.info(node).map(|info| info.class)
    }

    #[inline]
    pub fn is_name(&self, node: SyntaxId) -> bool {
        self.class(node) == Some(Class::Name)
    }

    /// Whether it is a token that is written so, or is another spelling of one that is.
    #[inline]
    pub fn spells(&self, node: SyntaxId, spelling: &str) -> bool {
        self.info(node).is_some_and(|info| match info.literal {
            // Most differ in their first byte, which spares a call.
            true => info.name.as_bytes().first() == spelling.as_bytes().first() && info.name == spelling,
            false if self.language.naming.ignores_case => self.text(node).eq_ignore_ascii_case(spelling),
            false => self.text(node) == spelling,
        })
    }

    pub fn tokens(&self, node: SyntaxId) -> &[SyntaxId] {
        &self.tokens[self.places(node)]
    }

    /// How many tokens end at or before an offset.
    pub fn place_at(&self, offset: usize) -> usize {
        self.tokens.partition_point(|&token| self.end(token) <= offset)
    }

    /// The tokens that lie in a range of the text.
    pub fn tokens_in(&self, range: Range<usize>) -> &[SyntaxId] {
        let first = self.place_at(range.start);
        &self.tokens[first..self.place_at(range.end).max(first)]
    }

    /// The innermost node that holds all of a range.
    pub fn covering(&self, range: Range<usize>) -> SyntaxId {
        let first = self.tokens.get(self.place_at(range.start)).copied().unwrap_or(Tree::ROOT);
        self.ancestors(first)
            .find(|&it| self.start(it) <= range.start && range.end <= self.end(it))
            .unwrap_or(Tree::ROOT)
    }

    /// The token so many after the node, or with a negative count before it.
    pub fn beside(&self, node: SyntaxId, count: isize) -> Option<SyntaxId> {
        self.token_beside(self.places(node), count)
    }

    /// The same for a range of the text.
    pub fn beside_range(&self, range: Range<usize>, count: isize) -> Option<SyntaxId> {
        let place = self.place_at(if count < 0 { range.start } else { range.end });
        self.token_beside(place..place, count)
    }

    fn token_beside(&self, places: Range<usize>, count: isize) -> Option<SyntaxId> {
        let at =
            if count < 0 { places.start.checked_add_signed(count) } else { places.end.checked_add_signed(count - 1) };
        self.tokens.get(at?).copied()
    }

    pub fn text_beside(&self, node: SyntaxId, count: isize) -> &'a str {
        self.beside(node, count).map_or("", |token| self.text(token))
    }

    fn outline(&self) -> String {
        let mut out = String::new();
        let mut waiting = vec![(Tree::ROOT, 0)];
        while let Some((node, depth)) = waiting.pop() {
            out += &"  ".repeat(depth.min(DEEPEST_INDENTED));
            if depth > DEEPEST_INDENTED {
                _ = write!(out, "[{depth}] ");
            }
            let text = self.text(node);
            _ = match self.info(node) {
                None => writeln!(out, "{}", self.node(node).rule()),
                Some(info) if info.literal => writeln!(out, "{:?}", info.name),
                Some(info) if text.is_empty() => writeln!(out, "{}", info.name),
                Some(info) => writeln!(out, "{} {}", info.name, text.replace('\n', "\\n").replace('\r', "\\r")),
            };
            waiting.extend(self.parts(node).rev().map(|part| (part, depth + 1)));
        }
        out
    }
}
