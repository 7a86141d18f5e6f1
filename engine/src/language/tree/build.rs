//! Builds the tree from the parser's steps.

use std::ops::Range;

use super::chains::Chain;
use super::derive::{Builder, derive};
use super::kinds::KindId;
use super::{Node, Tree};
use crate::language::Language;
use crate::language::definition::Level;
use crate::syntax::grammar::{Rule, Symbol};
use crate::syntax::terminals::Taken;
use crate::syntax::vocabulary::{Class, Terminal};
use crate::text::problem::Limit;

/// `None` if the language has no grammar, or the text is too long.
pub fn build<'a>(language: &'a Language, text: &'a str) -> Option<Tree<'a>> {
    if language.about.level != Level::Grammar || text.len() > Limit::MOST_BYTES {
        return None;
    }
    let mut kinds = language.kinds.lend();
    kinds.prepare(language);
    // This is the root of a text with no tokens. Any other root takes its place at the end.
    let mut root = Node { kind: KindId::of_parts(false), start: 0, end: 0, parent: 0, first: 0, count: 0 };
    if let Some(&Symbol::Rule(first)) = language.grammar.productions[0].symbols.first() {
        root.kind = kinds.extended(language, root.kind, first, &Chain::default());
    }
    let (mut nodes, tokens) = (Vec::with_capacity(text.len() / 4 + 1), Vec::with_capacity(text.len() / 8));
    nodes.push(root);
    let tree = Tree { language, text, nodes, tokens, kinds, is_whole: false, is_within_limits: false };
    let mut builder = TreeBuilder { tree, orphans: Vec::new(), stack: Vec::new(), end: 0 };
    if let Taken::Whole { is_within_limits } = derive(language, text, &mut builder) {
        (builder.tree.is_whole, builder.tree.is_within_limits) = (true, is_within_limits);
        // The leaf of `END`.
        builder.orphans.pop();
    } else if !builder.orphans.is_empty() {
        builder.gather(0, true);
    }
    if let Some(root) = builder.orphans.pop() {
        root.link(Tree::ROOT as u32, &mut builder.tree.nodes, &mut builder.tree.tokens);
        builder.tree.nodes[Tree::ROOT] = root;
    }
    Some(builder.tree)
}

struct TreeBuilder<'a> {
    tree: Tree<'a>,
    /// The nodes that are not yet parts of another. A node gets its number only when it gets its parent.
    orphans: Vec<Node>,
    /// One for each symbol on the parser's stack.
    stack: Vec<Entry>,
    /// Where the last token ends.
    end: u32,
}

#[derive(Clone, Copy)]
struct Entry {
    /// Its first node among the orphans. A repetition has several.
    first: u32,
    symbol: Symbol,
    is_list: bool,
}

impl Node {
    /// Tells its parts, or the list of tokens, the number that it has got.
    #[inline(always)]
    fn link(&self, id: u32, nodes: &mut [Node], tokens: &mut [usize]) {
        if self.count > 0 {
            nodes[self.parts()].iter_mut().for_each(|part| part.parent = id);
        } else if self.start < self.end {
            tokens[self.first as usize] = id as usize;
        }
    }
}

impl TreeBuilder<'_> {
    /// Makes one node of the orphans from `first` on.
    fn gather(&mut self, first: usize, is_list: bool) {
        let (Tree { nodes, tokens, .. }, parts) = (&mut self.tree, &self.orphans[first..]);
        let start = parts.iter().find(|part| part.start < part.end).map_or(self.end, |part| part.start);
        let (kind, first_id, count) = (KindId::of_parts(is_list), nodes.len() as u32, parts.len() as u32);
        for (id, part) in (first_id..).zip(parts) {
            part.link(id, nodes, tokens);
            nodes.push(*part);
        }
        self.orphans.truncate(first + 1);
        self.orphans[first] = Node { kind, start, end: self.end, parent: 0, first: first_id, count };
    }
}

impl Builder for TreeBuilder<'_> {
    #[inline(always)]
    fn leaf(&mut self, terminal: Terminal, range: Range<usize>) {
        let (kind, place) = (KindId::of_token(terminal), self.tree.tokens.len() as u32);
        if !range.is_empty() {
            self.tree.tokens.push(Tree::ROOT);
        }
        self.end = range.end as u32;
        self.stack.push(Entry { first: self.orphans.len() as u32, symbol: Symbol::Terminal(terminal), is_list: false });
        self.orphans.push(Node { kind, start: range.start as u32, end: self.end, parent: 0, first: place, count: 0 });
    }

    #[inline(always)]
    fn reduce(&mut self, rule: Rule, count: usize, chain: &Chain) {
        let (language, depth) = (self.tree.language, self.stack.len() - count);
        let (parts, is_written) = (&self.stack[depth..], !language.grammar.rule(rule).made_up);
        let first = parts.first().map_or(self.orphans.len(), |part| part.first as usize);
        let is_no_operator = |part: &Entry| match part.symbol {
            Symbol::Terminal(terminal) => language.vocabulary[terminal].class == Class::Separator,
            Symbol::Rule(_) => true,
        };
        let is_list = match is_written {
            true => parts.iter().any(|part| part.is_list),
            false => {
                parts.first().is_some_and(|it| it.symbol == Symbol::Rule(rule)) && parts.iter().all(is_no_operator)
            }
        };
        let symbol = Symbol::Rule(chain.rules.last().copied().unwrap_or(rule));
        self.stack.truncate(depth);
        self.stack.push(Entry {
            first: first as u32,
            symbol,
            is_list: is_list && !is_written && chain.rules.is_empty(),
        });
        // A made-up rule gets no node: its parts wait for the written rule around it.
        if (is_written || chain.has_written) && first < self.orphans.len() {
            if first + 1 < self.orphans.len() {
                self.gather(first, is_list && (is_written || chain.starts_written));
            }
            let whole = &mut self.orphans[first];
            whole.kind = self.tree.kinds.extended(language, whole.kind, rule, chain);
        }
    }
}
