//! The parse tree of a text, for the checker and for showing to people. Syntax repair never builds one.
//!
//! Repetitions are laid flat, a rule that matched nothing has no node, and a chain of rules that match one thing is
//! one node: in Python, `x` is a `NAME` that is also a `primary`, an `arithmetic` and so on.

mod build;
pub mod chains;
pub mod derive;
mod grouping;
mod lines;
mod node;
mod regroup;

use std::fmt::Write;
use std::ops::Range;

pub use node::SyntaxNode;

use super::Language;
use super::naming::shapes::RuleSet;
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
    pub(crate) nodes: Vec<Node>,
    /// The leaves that have text, in order.
    pub tokens: Vec<SyntaxId>,
    pub(crate) derivations: Vec<Derivation>,
    /// If not, the root's parts are what the parser had finished before the error.
    pub is_whole: bool,
    /// Whether the text is known to stay within the limits of repair's parser.
    pub(crate) is_plain: bool,
}

/// It is small, as a text has about one for every three bytes.
#[derive(Clone, Copy)]
pub(crate) struct Node {
    /// `BREAK`, which no tree has, for a node that is no leaf.
    pub terminal: Terminal,
    /// Whether it repeats something with no operator between, as a list of statements does.
    is_list: bool,
    /// Its place in [`Tree::derivations`].
    pub derivation: u32,
    range: Extent,
    parts: Extent,
    /// Its places in [`Tree::tokens`].
    tokens: Extent,
    parent: u32,
}

/// The rules that match just one node. Few are different, so nodes share them.
#[derive(Clone, Default)]
pub(crate) struct Derivation {
    /// The innermost first. If the node is no leaf, that is the rule that has its parts.
    rules: Vec<Rule>,
    /// Those of them that shapes name.
    pub named: RuleSet,
}

#[derive(Clone, Copy, Default)]
struct Extent(u32, u32);

impl Extent {
    fn range(self) -> Range<usize> {
        self.0 as usize..self.1 as usize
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

    fn rules(&self, node: SyntaxId) -> &[Rule] {
        &self.derivations[self.nodes[node].derivation as usize].rules
    }

    /// The rule that has the node's parts.
    pub(crate) fn own_rule(&self, node: SyntaxId) -> Option<Rule> {
        self.rules(node).first().copied().filter(|_| self.terminal(node).is_none())
    }

    /// Those that shapes name, of all the rules that match just this node.
    pub(crate) fn named_rules(&self, node: SyntaxId) -> RuleSet {
        self.derivations[self.nodes[node].derivation as usize].named
    }

    pub(crate) fn terminal(&self, node: SyntaxId) -> Option<Terminal> {
        Some(self.nodes[node].terminal).filter(|&terminal| terminal != Terminal::BREAK)
    }

    /// Its places in [`Tree::tokens`].
    pub fn places(&self, node: SyntaxId) -> Range<usize> {
        self.nodes[node].tokens.range()
    }

    pub fn parts(&self, node: SyntaxId) -> Range<SyntaxId> {
        self.nodes[node].parts.range()
    }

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

    pub fn range(&self, node: SyntaxId) -> Range<usize> {
        self.nodes[node].range.range()
    }

    pub fn start(&self, node: SyntaxId) -> usize {
        self.range(node).start
    }

    pub fn end(&self, node: SyntaxId) -> usize {
        self.range(node).end
    }

    pub fn holds(&self, outer: SyntaxId, inner: SyntaxId) -> bool {
        self.start(outer) <= self.start(inner) && self.end(inner) <= self.end(outer)
    }

    pub fn text(&self, node: SyntaxId) -> &'a str {
        &self.text[self.range(node)]
    }

    pub(crate) fn info(&self, node: SyntaxId) -> Option<&'a TerminalInfo> {
        self.terminal(node).map(|terminal| &self.language.vocabulary[terminal])
    }

    pub(crate) fn class(&self, node: SyntaxId) -> Option<Class> {
        self.info(node).map(|info| info.class)
    }

    pub fn is_name(&self, node: SyntaxId) -> bool {
        self.class(node) == Some(Class::Name)
    }

    /// Whether it is a token that is written so, or is another spelling of one that is.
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
