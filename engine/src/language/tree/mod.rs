//! The parse tree of a text, for showing to people. Syntax repair never builds one.

pub mod chains;
pub mod derive;
mod grouping;

use std::fmt::Write;
use std::ops::Range;

use super::Language;
use super::definition::Level;
use crate::syntax::grammar::{Rule, Symbol};
use crate::syntax::terminals::Taken;
use crate::syntax::vocabulary::Terminal;
use crate::text::problem::Limit;

/// Deeper lines give their depth as a number, or a long chain of operators would fill a disk with spaces.
const DEEPEST_INDENTED: usize = 100;

pub type NodeId = usize;

pub struct Tree<'a> {
    language: &'a Language,
    text: &'a str,
    pub nodes: Vec<Node>,
    /// One if the whole text parses; otherwise what the parser had finished before the error, in order.
    pub roots: Vec<NodeId>,
    pub is_whole: bool,
}

pub struct Node {
    pub symbol: Symbol,
    pub range: Range<usize>,
    pub children: Vec<NodeId>,
}

impl Language {
    /// The parse tree, one node a line with its children indented below it. A rule that matched just one other rule
    /// or token is left out. Gives `None` if the text does not parse or the language has no grammar.
    #[doc(hidden)]
    pub fn tree(&self, text: &str) -> Option<String> {
        Tree::of(self, text).filter(|tree| tree.is_whole).map(|tree| tree.outline())
    }

    /// The expression or statement at an offset, on one line with the parentheses that the
    /// grammar implies, as in `a + (b * c)`. Gives `None` where there is none, and from the first error on.
    #[doc(hidden)]
    pub fn grouping(&self, text: &str, offset: usize) -> Option<String> {
        Tree::of(self, text)?.grouping(offset)
    }
}

impl derive::Builder for Tree<'_> {
    fn leaf(&mut self, terminal: Terminal, range: Range<usize>) {
        self.roots.push(self.nodes.len());
        self.nodes.push(Node { symbol: Symbol::Terminal(terminal), range, children: Vec::new() });
    }

    fn join(&mut self, rule: Rule, count: usize) {
        let end = self.roots.last().map_or(0, |&last| self.nodes[last].range.end);
        let children = self.roots.split_off(self.roots.len() - count);
        let first = children.iter().map(|&child| &self.nodes[child].range).find(|range| !range.is_empty());
        let range = first.map_or(end, |range| range.start)..end;
        self.roots.push(self.nodes.len());
        self.nodes.push(Node { symbol: Symbol::Rule(rule), range, children });
    }
}

impl<'a> Tree<'a> {
    pub fn of(language: &'a Language, text: &'a str) -> Option<Tree<'a>> {
        (language.about.level == Level::Grammar && text.len() <= Limit::MOST_BYTES).then(|| {
            let mut tree = Tree { language, text, nodes: Vec::new(), roots: Vec::new(), is_whole: false };
            tree.is_whole = derive::derive(language, text, &mut tree) != Taken::Part;
            tree.roots.truncate(tree.roots.len() - usize::from(tree.is_whole));
            tree
        })
    }

    fn terminal(&self, node: NodeId) -> Option<Terminal> {
        match self.nodes[node].symbol {
            Symbol::Terminal(terminal) => Some(terminal),
            Symbol::Rule(_) => None,
        }
    }

    fn is_made_up(&self, node: NodeId) -> bool {
        matches!(self.nodes[node].symbol, Symbol::Rule(rule) if self.language.grammar.rule(rule).made_up)
    }

    /// The children as the definition wrote them: repetitions laid flat, and without rules that matched nothing.
    pub fn parts(&self, node: NodeId) -> Vec<NodeId> {
        let mut parts = Vec::new();
        let mut waiting = self.nodes[node].children.clone();
        while let Some(child) = waiting.pop() {
            if self.is_made_up(child) {
                waiting.extend(&self.nodes[child].children);
            } else if !self.nodes[child].range.is_empty() || self.terminal(child).is_some() {
                parts.push(child);
            }
        }
        parts.reverse();
        parts
    }

    fn outline(&self) -> String {
        let mut out = String::new();
        let mut waiting = vec![(self.roots[0], 0)];
        while let Some((node, depth)) = waiting.pop() {
            let parts = self.parts(node);
            if let [only] = parts[..] {
                waiting.push((only, depth));
                continue;
            }
            out += &"  ".repeat(depth.min(DEEPEST_INDENTED));
            if depth > DEEPEST_INDENTED {
                _ = write!(out, "[{depth}] ");
            }
            let text = &self.text[self.nodes[node].range.clone()];
            _ = match self.nodes[node].symbol {
                Symbol::Rule(rule) => writeln!(out, "{}", self.language.grammar.rule(rule).name),
                Symbol::Terminal(terminal) => match &self.language.vocabulary[terminal] {
                    info if info.literal => writeln!(out, "{:?}", info.name),
                    info if text.is_empty() => writeln!(out, "{}", info.name),
                    info => writeln!(out, "{} {}", info.name, text.replace('\n', "\\n").replace('\r', "\\r")),
                },
            };
            waiting.extend(parts.into_iter().rev().map(|part| (part, depth + 1)));
        }
        out
    }
}
