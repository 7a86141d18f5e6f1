//! The parse tree as shapes see it: repetitions laid flat, and a chain of rules that match one thing made one node.

use std::ops::Range;

use super::growing;
use crate::language::Language;
use crate::language::naming::labels::{Label, Labels};
use crate::language::naming::looks::{LookId, Looks};
use crate::language::naming::shapes::RuleSet;
use crate::language::pool::Loan;
use crate::syntax::lexer::Indent;
use crate::syntax::vocabulary::{Class, Terminal, TerminalInfo};

pub type NodeId = usize;

pub struct Tree<'a> {
    pub language: &'a Language,
    pub text: &'a str,
    /// The root first, and each node's parts side by side.
    pub nodes: Vec<Node>,
    /// The leaves that have text, in order.
    pub tokens: Vec<NodeId>,
    pub looks: Loan<'a, Looks>,
    /// Whether the text is known to stay within the limits of repair's parser.
    pub is_plain: bool,
}

/// It is small, as a text has about one for every three bytes.
#[derive(Clone, Copy)]
pub struct Node {
    pub labels: Labels,
    /// `BREAK`, which no tree has, for a node that is no leaf.
    pub terminal: Terminal,
    pub look: LookId,
    pub range: Extent,
    pub parts: Extent,
    /// Its places in [`Tree::tokens`].
    pub tokens: Extent,
    pub parent: u32,
}

#[derive(Clone, Copy, Default)]
pub struct Extent(pub u32, pub u32);

impl Extent {
    pub fn range(self) -> Range<usize> {
        self.0 as usize..self.1 as usize
    }
}

impl<'a> Tree<'a> {
    pub const ROOT: NodeId = 0;

    /// `None` if the text does not parse.
    pub fn of(language: &'a Language, text: &'a str) -> Option<Tree<'a>> {
        growing::grow(language, text)
    }

    /// The rule that has the node's parts.
    pub fn own_rule(&self, node: NodeId) -> RuleSet {
        self.looks[self.nodes[node].look].own
    }

    /// That, and all the rules that match just this node.
    pub fn rules(&self, node: NodeId) -> RuleSet {
        self.looks[self.nodes[node].look].rules
    }

    pub fn terminal(&self, node: NodeId) -> Option<Terminal> {
        Some(self.nodes[node].terminal).filter(|&terminal| terminal != Terminal::BREAK)
    }

    /// Its places in [`Tree::tokens`].
    pub fn places(&self, node: NodeId) -> Range<usize> {
        self.nodes[node].tokens.range()
    }

    pub fn parts(&self, node: NodeId) -> Range<NodeId> {
        self.nodes[node].parts.range()
    }

    pub fn parent(&self, node: NodeId) -> Option<NodeId> {
        (node != Tree::ROOT).then(|| self.nodes[node].parent as NodeId)
    }

    /// The node, and then those around it.
    pub fn outwards(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(node), |&node| self.parent(node))
    }

    /// All nodes in the order of the text, each before its parts.
    pub fn downwards(&self) -> impl Iterator<Item = NodeId> {
        let mut waiting = vec![Tree::ROOT];
        std::iter::from_fn(move || waiting.pop().inspect(|&node| waiting.extend(self.parts(node).rev())))
    }

    pub fn is(&self, node: NodeId, label: Label) -> bool {
        self.nodes[node].labels.has(label)
    }

    pub fn labelled(&self, label: Label) -> impl Iterator<Item = NodeId> {
        let mut nodes: Vec<NodeId> = (0..self.nodes.len()).filter(|&node| self.is(node, label)).collect();
        nodes.sort_by_key(|&node| (self.start(node), std::cmp::Reverse(self.end(node))));
        nodes.into_iter()
    }

    pub fn range(&self, node: NodeId) -> Range<usize> {
        self.nodes[node].range.range()
    }

    pub fn start(&self, node: NodeId) -> usize {
        self.range(node).start
    }

    pub fn end(&self, node: NodeId) -> usize {
        self.range(node).end
    }

    pub fn holds(&self, outer: NodeId, inner: NodeId) -> bool {
        self.start(outer) <= self.start(inner) && self.end(inner) <= self.end(outer)
    }

    pub fn text(&self, node: NodeId) -> &'a str {
        &self.text[self.range(node)]
    }

    pub fn info(&self, node: NodeId) -> Option<&'a TerminalInfo> {
        self.terminal(node).map(|terminal| &self.language.vocabulary[terminal])
    }

    pub fn class(&self, node: NodeId) -> Option<Class> {
        self.info(node).map(|info| info.class)
    }

    pub fn is_name(&self, node: NodeId) -> bool {
        self.class(node) == Some(Class::Name)
    }

    /// Whether it is a token that is written so, or is another spelling of one that is.
    pub fn spells(&self, node: NodeId, spelling: &str) -> bool {
        self.info(node).is_some_and(|info| match info.literal {
            // Most differ in their first byte, which spares a call.
            true => info.name.as_bytes().first() == spelling.as_bytes().first() && info.name == spelling,
            false if self.language.naming.ignores_case => self.text(node).eq_ignore_ascii_case(spelling),
            false => self.text(node) == spelling,
        })
    }

    pub fn tokens(&self, node: NodeId) -> &[NodeId] {
        &self.tokens[self.places(node)]
    }

    /// The token so many after the node, or with a negative count before it.
    pub fn beside(&self, node: NodeId, count: isize) -> Option<NodeId> {
        let tokens = self.places(node);
        let at =
            if count < 0 { tokens.start.checked_add_signed(count) } else { tokens.end.checked_add_signed(count - 1) };
        self.tokens.get(at?).copied()
    }

    pub fn text_beside(&self, node: NodeId, count: isize) -> &'a str {
        self.beside(node, count).map_or("", |token| self.text(token))
    }

    pub fn line_start(&self, offset: usize) -> usize {
        memchr::memrchr2(b'\n', b'\r', &self.text.as_bytes()[..offset]).map_or(0, |at| at + 1)
    }

    pub fn line_end(&self, offset: usize) -> usize {
        memchr::memchr2(b'\n', b'\r', &self.text.as_bytes()[offset..]).map_or(self.text.len(), |at| offset + at)
    }

    /// The blanks at the start of the line that an offset is on.
    pub fn indent(&self, offset: usize) -> &'a str {
        let line = &self.text[self.line_start(offset)..];
        &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
    }

    pub fn indent_width(&self, offset: usize) -> u16 {
        Indent::of(self.indent(offset).as_bytes()).width()
    }

    pub fn starts_line(&self, node: NodeId) -> bool {
        let before = self.text[..self.start(node)].trim_end_matches([' ', '\t']);
        before.is_empty() || before.ends_with(['\n', '\r'])
    }

    pub fn line_ending(&self) -> &'static str {
        match &self.text.as_bytes()[self.line_end(0)..] {
            [b'\r', b'\n', ..] => "\r\n",
            [b'\r', ..] => "\r",
            _ => "\n",
        }
    }
}
