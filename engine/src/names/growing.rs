//! Builds the tree from the parser's steps, and gives each node its look.

use std::ops::Range;

use super::tree::{Extent, Node, Tree};
use crate::language::Language;
use crate::language::definition::Level;
use crate::language::naming::labels::Labels;
use crate::language::naming::looks::LookId;
use crate::language::naming::shapes::RuleSet;
use crate::language::tree::chains::Chain;
use crate::language::tree::derive::{Builder, derive};
use crate::syntax::grammar::Rule;
use crate::syntax::parser::stacks::mix;
use crate::syntax::terminals::Taken;
use crate::syntax::vocabulary::Terminal;

/// `None` if the text does not parse.
pub fn grow<'a>(language: &'a Language, text: &'a str) -> Option<Tree<'a>> {
    let mut nodes = Vec::with_capacity(text.len() / 2 + 1);
    nodes.push(BLANK);
    let mut tree = Tree { language, text, nodes, tokens: Vec::new(), looks: language.looks.lend(), is_plain: false };
    tree.looks.begin(&language.naming);
    let mut growing = Growing { tree, loose: Vec::new(), starts: Vec::new(), end: 0, has_every_look: true };
    let is_grammar = language.about.level == Level::Grammar;
    let Taken::Whole { is_plain } = is_grammar.then(|| derive(language, text, &mut growing))? else { return None };
    let root = if let [root, _end] = growing.loose[..] { root } else { Loose::of(BLANK, 0, 0) };
    growing.tree.nodes[Tree::ROOT] = growing.settle(&root, Tree::ROOT as u32).0;
    growing.has_every_look.then_some(Tree { is_plain, ..growing.tree })
}

const BLANK: Node = Node {
    labels: Labels::of(&[]),
    terminal: Terminal::BREAK,
    look: LookId::FIRST,
    range: Extent(0, 0),
    parts: Extent(0, 0),
    tokens: Extent(0, 0),
    parent: 0,
};

struct Growing<'a> {
    tree: Tree<'a>,
    /// The nodes that are not yet parts of another, and where those of each symbol on the parser's stack start.
    loose: Vec<Loose>,
    starts: Vec<usize>,
    /// Where the last token ends.
    end: u32,
    has_every_look: bool,
}

#[derive(Clone, Copy)]
struct Loose {
    node: Node,
    own: RuleSet,
    rules: RuleSet,
    /// Hashes of its terminal and word or of its own rule, and of what each of its parts is.
    sort: u64,
    parts: u64,
}

impl Loose {
    fn of(node: Node, own: RuleSet, sort: u64) -> Loose {
        Loose { node, own, rules: own, sort, parts: 0 }
    }
}

impl Growing<'_> {
    /// A node is given its number. Gives it with its look, and a hash of what it is.
    #[inline(always)]
    fn settle(&mut self, loose: &Loose, id: u32) -> (Node, u64) {
        let Loose { node, own, rules, sort, parts } = *loose;
        let what = mix(mix(sort, rules as u64), (rules >> 64) as u64);
        let look = self.tree.looks.number(what ^ parts, own, rules);
        self.has_every_look &= look.is_some();
        if node.terminal == Terminal::BREAK {
            self.tree.nodes[node.parts.range()].iter_mut().for_each(|part| part.parent = id);
        } else if node.tokens.0 < node.tokens.1 {
            self.tree.tokens[node.tokens.0 as usize] = id as usize;
        }
        (Node { look: look.unwrap_or(LookId::FIRST), ..node }, what)
    }

    /// Makes one node of the loose ones from `first` on, which are several.
    fn gather(&mut self, own: RuleSet, first: usize) {
        let start = self.loose[first..].iter().map(|part| part.node.range).find(|range| range.0 < range.1);
        let range = Extent(start.map_or(self.end, |range| range.0), self.end);
        let tokens = Extent(self.loose[first].node.tokens.0, self.tree.tokens.len() as u32);
        let (known, mut hash) = (self.tree.nodes.len() as u32, 1);
        let mut loose = std::mem::take(&mut self.loose);
        for (part, id) in loose[first..].iter().zip(known..) {
            let (node, what) = self.settle(part, id);
            self.tree.nodes.push(node);
            hash = mix(hash, what);
        }
        let node = Node { range, tokens, parts: Extent(known, self.tree.nodes.len() as u32), ..BLANK };
        let sort = mix(mix(u64::MAX, own as u64), (own >> 64) as u64);
        loose.truncate(first);
        loose.push(Loose { parts: hash, ..Loose::of(node, own, sort) });
        self.loose = loose;
    }

    /// Joins the loose nodes from `first` on by a rule that the definition has written.
    #[inline(always)]
    fn join_written(&mut self, rule: Rule, also: RuleSet, first: usize) {
        let bit = self.tree.language.naming.bits[rule.index()];
        if first + 1 < self.loose.len() {
            self.gather(bit, first);
        }
        if let Some(whole) = self.loose.get_mut(first) {
            whole.rules |= bit | also;
        }
    }
}

impl Builder for Growing<'_> {
    #[inline(always)]
    fn leaf(&mut self, terminal: Terminal, range: Range<usize>) {
        let Tree { language, text, tokens, looks, .. } = &mut self.tree;
        let word = if language.vocabulary[terminal].literal { 0 } else { looks.word(&text.as_bytes()[range.clone()]) };
        let known = tokens.len() as u32;
        if !range.is_empty() {
            tokens.push(Tree::ROOT);
        }
        let (tokens, range) = (Extent(known, tokens.len() as u32), Extent(range.start as u32, range.end as u32));
        self.end = range.1;
        self.starts.push(self.loose.len());
        self.loose.push(Loose::of(Node { terminal, range, tokens, ..BLANK }, 0, word ^ u64::from(terminal.0) << 32));
    }

    #[inline(always)]
    fn join(&mut self, rule: Rule, count: usize) {
        let depth = self.starts.len() - count;
        let first = self.starts.get(depth).copied().unwrap_or(self.loose.len());
        self.starts.truncate(depth);
        self.starts.push(first);
        if !self.tree.language.grammar.rule(rule).made_up {
            self.join_written(rule, 0, first);
        }
    }

    #[inline(always)]
    fn join_alone(&mut self, chain: &Chain) {
        if let Some((rule, &first)) = chain.first_written.zip(self.starts.last()) {
            self.join_written(rule, chain.named, first);
        }
    }
}
