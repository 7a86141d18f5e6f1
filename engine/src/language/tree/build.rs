//! Builds the tree from the parser's steps.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::chains::Chain;
use super::derive::{Builder, derive};
use super::{Derivation, Extent, Node, Tree};
use crate::language::Language;
use crate::language::definition::Level;
use crate::syntax::grammar::{Rule, Symbol};
use crate::syntax::parser::stacks::mix;
use crate::syntax::terminals::Taken;
use crate::syntax::vocabulary::{Class, Terminal};
use crate::text::problem::Limit;

const BLANK: Node = Node {
    terminal: Terminal::BREAK,
    is_list: false,
    derivation: 0,
    range: Extent(0, 0),
    parts: Extent(0, 0),
    tokens: Extent(0, 0),
    parent: 0,
};

/// `None` if the language has no grammar, or the text is too long.
pub fn build<'a>(language: &'a Language, text: &'a str) -> Option<Tree<'a>> {
    if language.about.level != Level::Grammar || text.len() > Limit::MOST_BYTES {
        return None;
    }
    let mut nodes = Vec::with_capacity(text.len() / 2 + 1);
    nodes.push(BLANK);
    let (tokens, derivations) = (Vec::new(), vec![Derivation::default()]);
    let tree = Tree { language, text, nodes, tokens, derivations, is_whole: false, is_plain: false };
    let mut builder = TreeBuilder { tree, orphans: Vec::new(), stack: Vec::new(), end: 0, known: FxHashMap::default() };
    if let Taken::Whole { is_plain } = derive(language, text, &mut builder) {
        (builder.tree.is_whole, builder.tree.is_plain) = (true, is_plain);
        builder.orphans.pop();
    }
    if !builder.tree.is_whole && !builder.orphans.is_empty() {
        builder.gather(0, true);
    }
    let first_rule = language.grammar.productions[0].symbols.iter().find_map(|symbol| match symbol {
        Symbol::Rule(rule) => Some(*rule),
        Symbol::Terminal(_) => None,
    });
    let empty = Node { derivation: builder.extended(0, u64::MAX, first_rule.as_slice()), ..BLANK };
    let root = builder.orphans.pop().unwrap_or(empty);
    builder.adopt_parts(&root, Tree::ROOT as u32);
    builder.tree.nodes[Tree::ROOT] = root;
    Some(builder.tree)
}

struct TreeBuilder<'a> {
    tree: Tree<'a>,
    /// The nodes that are not yet parts of another.
    orphans: Vec<Node>,
    /// One for each symbol on the parser's stack.
    stack: Vec<Entry>,
    /// Where the last token ends.
    end: u32,
    /// The derivation that one becomes with some more rules, by a hash of both.
    known: FxHashMap<u64, u32>,
}

#[derive(Clone, Copy)]
struct Entry {
    /// Its first node among the orphans. A repetition has several.
    first: u32,
    symbol: Symbol,
    is_list: bool,
}

impl TreeBuilder<'_> {
    /// Tells a node's parts, or the list of tokens, the number that it has got.
    #[inline(always)]
    fn adopt_parts(&mut self, node: &Node, id: u32) {
        if node.terminal == Terminal::BREAK {
            self.tree.nodes[node.parts.range()].iter_mut().for_each(|part| part.parent = id);
        } else if node.tokens.0 < node.tokens.1 {
            self.tree.tokens[node.tokens.0 as usize] = id as usize;
        }
    }

    /// Makes one node of the orphans from `first` on.
    fn gather(&mut self, first: usize, is_list: bool) {
        let start = self.orphans[first..].iter().map(|part| part.range).find(|range| range.0 < range.1);
        let range = Extent(start.map_or(self.end, |range| range.0), self.end);
        let tokens = Extent(self.orphans[first].tokens.0, self.tree.tokens.len() as u32);
        let known = self.tree.nodes.len() as u32;
        for (at, id) in (first..self.orphans.len()).zip(known..) {
            let part = self.orphans[at];
            self.adopt_parts(&part, id);
            self.tree.nodes.push(part);
        }
        self.orphans.truncate(first);
        self.orphans.push(Node { is_list, range, tokens, parts: Extent(known, self.tree.nodes.len() as u32), ..BLANK });
    }

    /// Joins the orphans from `first` on by rules that the definition has written, the innermost first.
    #[inline(always)]
    fn join_written(&mut self, first: usize, is_list: bool, hash: u64, rules: &[Rule]) {
        if first + 1 < self.orphans.len() {
            self.gather(first, is_list);
        }
        if let Some(whole) = self.orphans.get(first) {
            self.orphans[first].derivation = self.extended(whole.derivation, hash, rules);
        }
    }

    #[inline(always)]
    fn extended(&mut self, derivation: u32, hash: u64, more: &[Rule]) -> u32 {
        let Tree { derivations, language, .. } = &mut self.tree;
        *self.known.entry(mix(hash, derivation.into())).or_insert_with(|| {
            let rules = [&derivations[derivation as usize].rules, more].concat();
            let named = rules.iter().fold(0, |named, rule| named | language.naming.bits[rule.index()]);
            derivations.push(Derivation { rules, named });
            derivations.len() as u32 - 1
        })
    }
}

impl Builder for TreeBuilder<'_> {
    #[inline(always)]
    fn leaf(&mut self, terminal: Terminal, range: Range<usize>) {
        let known = self.tree.tokens.len() as u32;
        if !range.is_empty() {
            self.tree.tokens.push(Tree::ROOT);
        }
        let (tokens, range) =
            (Extent(known, self.tree.tokens.len() as u32), Extent(range.start as u32, range.end as u32));
        self.end = range.1;
        self.stack.push(Entry { first: self.orphans.len() as u32, symbol: Symbol::Terminal(terminal), is_list: false });
        self.orphans.push(Node { terminal, range, tokens, ..BLANK });
    }

    #[inline(always)]
    fn join(&mut self, rule: Rule, count: usize) {
        let (language, depth) = (self.tree.language, self.stack.len() - count);
        let (parts, is_made_up) = (&self.stack[depth..], language.grammar.rule(rule).made_up);
        let first = parts.first().map_or(self.orphans.len() as u32, |part| part.first);
        let is_no_operator = |part: &Entry| match part.symbol {
            Symbol::Terminal(terminal) => language.vocabulary[terminal].class == Class::Separator,
            Symbol::Rule(_) => true,
        };
        let is_list = match is_made_up {
            true => parts.first().is_some_and(|it| it.symbol == Symbol::Rule(rule)) && parts.iter().all(is_no_operator),
            false => parts.iter().any(|part| part.is_list),
        };
        self.stack.truncate(depth);
        self.stack.push(Entry { first, symbol: Symbol::Rule(rule), is_list: is_list && is_made_up });
        if !is_made_up {
            self.join_written(first as usize, is_list, Chain::hash_of(&[rule]), &[rule]);
        }
    }

    #[inline(always)]
    fn join_alone(&mut self, chain: &Chain) {
        let Some((top, &last)) = self.stack.last_mut().zip(chain.rules.last()) else { return };
        let Entry { first, is_list, .. } = *top;
        *top = Entry { first, symbol: Symbol::Rule(last), is_list: false };
        if let Some(innermost) = chain.written.first() {
            self.join_written(first as usize, is_list && *innermost == chain.rules[0], chain.hash, &chain.written);
        }
    }
}
