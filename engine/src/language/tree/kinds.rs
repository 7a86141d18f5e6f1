//! What the nodes of parse trees have in common, stored once for all trees of a language.
//!
//! In Python, every name that is an argument is a `NAME` that is also a `primary`, an `arithmetic` and so on. That is one
//! kind, and each such node holds only its number.

use std::cell::OnceCell;
use std::ops::Index;

use rustc_hash::FxHashMap;

use super::chains::Chain;
use crate::language::Language;
use crate::language::naming::shapes::RuleSet;
use crate::syntax::grammar::Rule;
use crate::syntax::parser::stacks::mix;
use crate::syntax::vocabulary::Terminal;

/// With more kinds than this, the next tree starts afresh.
const MOST_KEPT: usize = 1 << 13;

#[derive(Default)]
pub struct Kinds {
    /// A node with parts, a list, and each terminal, all with no rule yet; then the others.
    all: Vec<Kind>,
    /// The kind that another becomes with more rules, by a hash of both.
    extended: FxHashMap<u64, KindId>,
}

#[derive(Clone, Copy)]
pub struct KindId(u32);

#[derive(Default)]
pub struct Kind {
    /// `None` for a node with parts.
    pub terminal: Option<Terminal>,
    /// Whether it repeats something with no operator between, as a list of statements does.
    pub is_list: bool,
    /// The rules that match just this node, the innermost first.
    pub rules: Box<[Rule]>,
    /// The rule that has its parts. A token has none.
    pub own_rule: Option<Rule>,
    /// Those of its `rules` that shapes name.
    pub named: RuleSet,
    /// The matcher's cache, for each of the definition's four lists of shapes.
    pub candidates: [OnceCell<Candidates>; 4],
}

/// Which shapes of a list a node of some kind can play a part in.
pub struct Candidates {
    /// The numbers of those that it may match.
    pub as_whole: Box<[u32]>,
    /// By shape: whether it may be the first part of a node that matches.
    pub as_first_part: Box<[bool]>,
}

impl KindId {
    #[inline]
    pub fn of_parts(is_list: bool) -> KindId {
        KindId(is_list.into())
    }

    #[inline]
    pub fn of_token(terminal: Terminal) -> KindId {
        KindId(2 + u32::from(terminal.0))
    }
}

impl Kinds {
    /// Makes it ready for a new tree.
    pub fn prepare(&mut self, language: &Language) {
        if self.all.is_empty() || self.all.len() > MOST_KEPT {
            let inner = [false, true].map(|is_list| Kind { is_list, ..Kind::default() });
            let tokens = language.vocabulary.all().map(|terminal| Kind { terminal: Some(terminal), ..Kind::default() });
            *self = Kinds { all: inner.into_iter().chain(tokens).collect(), extended: FxHashMap::default() };
        }
    }

    /// The kind of a node once it is reduced by `rule`, and then by the rules of `chain`.
    #[inline(always)]
    pub fn extended(&mut self, language: &Language, kind: KindId, rule: Rule, chain: &Chain) -> KindId {
        let key = mix(chain.hash, u64::from(rule.0) << 32 | u64::from(kind.0));
        match self.extended.get(&key) {
            Some(&known) => known,
            None => self.add(language, key, kind, rule, chain),
        }
    }

    #[cold]
    fn add(&mut self, language: &Language, key: u64, base: KindId, rule: Rule, chain: &Chain) -> KindId {
        let Kind { terminal, is_list, ref rules, .. } = self[base];
        let written = [rule].into_iter().chain(chain.rules.iter().copied());
        let written = written.filter(|&rule| !language.grammar.rule(rule).made_up);
        let rules: Box<[Rule]> = rules.iter().copied().chain(written).collect();
        let own_rule = rules.first().copied().filter(|_| terminal.is_none());
        let named = rules.iter().fold(0, |named, rule| named | language.naming.bits[rule.index()]);
        let id = KindId(self.all.len() as u32);
        self.all.push(Kind { terminal, is_list, rules, own_rule, named, candidates: Default::default() });
        self.extended.insert(key, id);
        id
    }
}

impl Index<KindId> for Kinds {
    type Output = Kind;

    #[inline]
    fn index(&self, kind: KindId) -> &Kind {
        &self.all[kind.0 as usize]
    }
}
