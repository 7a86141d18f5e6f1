//! The parse tree as shapes see it: repetitions laid flat, and a chain of rules that match one thing made one node.

use std::ops::Range;

use crate::language::Language;
use crate::language::naming::labels::{Label, Labels};
use crate::language::naming::shapes::RuleSet;
use crate::language::tree as parse;
use crate::syntax::grammar::Symbol;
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
}

pub struct Node {
    /// The rule that has these parts, and all those that match just this node.
    pub own: RuleSet,
    pub rules: RuleSet,
    pub terminal: Option<Terminal>,
    pub range: Range<usize>,
    pub parts: Range<NodeId>,
    /// Its places in [`Tree::tokens`].
    pub tokens: Range<usize>,
    parent: NodeId,
    pub labels: Labels,
}

impl<'a> Tree<'a> {
    pub const ROOT: NodeId = 0;

    /// `None` if the text does not parse.
    pub fn of(language: &'a Language, text: &'a str) -> Option<Tree<'a>> {
        let parsed = parse::Tree::of(language, text).filter(|tree| tree.is_whole)?;
        let mut tree = Tree { language, text, nodes: Vec::new(), tokens: Vec::new() };
        let mut waiting = vec![(tree.add(&parsed, parsed.roots[0], Tree::ROOT), Tree::ROOT)];
        // Depth first, so that the leaves are met in the order of the text.
        while let Some((parts, node)) = waiting.pop() {
            tree.nodes[node].tokens = tree.tokens.len()..tree.tokens.len();
            if parts.is_empty() && !tree.nodes[node].range.is_empty() {
                tree.tokens.push(node);
                tree.nodes[node].tokens.end += 1;
            }
            let (first, height) = (tree.nodes.len(), waiting.len());
            for (at, part) in parts.into_iter().enumerate() {
                waiting.push((tree.add(&parsed, part, node), first + at));
            }
            waiting[height..].reverse();
            tree.nodes[node].parts = first..tree.nodes.len();
        }
        for node in (0..tree.nodes.len()).rev() {
            if let Some(last) = tree.parts(node).last() {
                tree.nodes[node].tokens.end = tree.nodes[last].tokens.end;
            }
        }
        Some(tree)
    }

    /// Adds a node, and gives the parts that it is still to get.
    fn add(&mut self, parsed: &parse::Tree, mut from: parse::NodeId, parent: NodeId) -> Vec<parse::NodeId> {
        let mut rules = 0;
        let (own, terminal, parts) = loop {
            let own = match parsed.nodes[from].symbol {
                Symbol::Terminal(terminal) => break (0, Some(terminal), Vec::new()),
                Symbol::Rule(rule) => self.language.naming.bits[rule.index()],
            };
            rules |= own;
            from = match parsed.nodes[from].children[..] {
                [only] if !parsed.is_made_up(only) => only,
                _ => match parsed.parts(from) {
                    parts if parts.len() == 1 => parts[0],
                    parts => break (own, None, parts),
                },
            };
        };
        let (range, labels) = (parsed.nodes[from].range.clone(), Labels::default());
        self.nodes.push(Node { own, rules, terminal, range, parts: 0..0, tokens: 0..0, parent, labels });
        parts
    }

    pub fn parts(&self, node: NodeId) -> Range<NodeId> {
        self.nodes[node].parts.clone()
    }

    pub fn parent(&self, node: NodeId) -> Option<NodeId> {
        (node != Tree::ROOT).then(|| self.nodes[node].parent)
    }

    /// The node, and then those around it.
    pub fn outwards(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(node), |&node| self.parent(node))
    }

    pub fn is(&self, node: NodeId, label: Label) -> bool {
        self.nodes[node].labels.has(label)
    }

    pub fn labelled(&self, label: Label) -> impl Iterator<Item = NodeId> {
        (0..self.nodes.len()).filter(move |&node| self.is(node, label))
    }

    pub fn range(&self, node: NodeId) -> Range<usize> {
        self.nodes[node].range.clone()
    }

    pub fn start(&self, node: NodeId) -> usize {
        self.nodes[node].range.start
    }

    pub fn end(&self, node: NodeId) -> usize {
        self.nodes[node].range.end
    }

    pub fn holds(&self, outer: NodeId, inner: NodeId) -> bool {
        self.start(outer) <= self.start(inner) && self.end(inner) <= self.end(outer)
    }

    pub fn text(&self, node: NodeId) -> &'a str {
        &self.text[self.range(node)]
    }

    pub fn info(&self, node: NodeId) -> Option<&'a TerminalInfo> {
        self.nodes[node].terminal.map(|terminal| &self.language.vocabulary[terminal])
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
            true => info.name == spelling,
            false if self.language.naming.ignores_case => self.text(node).eq_ignore_ascii_case(spelling),
            false => self.text(node) == spelling,
        })
    }

    pub fn tokens(&self, node: NodeId) -> &[NodeId] {
        &self.tokens[self.nodes[node].tokens.clone()]
    }

    /// The token so many after the node, or with a negative count before it.
    pub fn beside(&self, node: NodeId, count: isize) -> Option<NodeId> {
        let tokens = &self.nodes[node].tokens;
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
