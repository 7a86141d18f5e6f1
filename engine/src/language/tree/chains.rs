//! Remembers where a run of reductions leads, when each of them has one part.
//!
//! A name in a Python call is reduced to a `primary`, an `arithmetic`, a `test`, an `expression` and so on. That depends
//! only on the state below and on the next terminal, so it is followed once and then looked up.

use crate::language::Language;
use crate::syntax::grammar::Rule;
use crate::syntax::parser::stacks::mix;
use crate::syntax::parser::tables::{Action, StateId};
use crate::syntax::vocabulary::Terminal;

/// The table has two to this power of entries.
const TABLE_SIZE: u32 = 13;
/// A grammar in which a rule derives itself has chains with no end.
const LONGEST: usize = 64;

#[derive(Default)]
pub struct Chains {
    /// By a hash of the key. A new entry replaces whatever is there.
    table: Vec<Entry>,
    /// Each different chain, once.
    chains: Vec<Chain>,
}

/// The rules that are reduced after the first, each with the one before as its only part.
#[derive(Default)]
pub struct Chain {
    pub rules: Vec<Rule>,
    pub hash: u64,
    /// Whether any of them, and whether the first, is written in the definition and not made up for a repetition or group.
    pub has_written: bool,
    pub starts_written: bool,
}

#[derive(Clone, Copy)]
struct Entry {
    key: u64,
    state: StateId,
    action: Action,
    chain: u16,
}

impl Chains {
    /// The state that ends up above `below` once `rule` is reduced there, what it does with `next`, and the way to it.
    #[inline(always)]
    pub fn after(
        &mut self,
        language: &Language,
        below: StateId,
        rule: Rule,
        next: Terminal,
    ) -> (StateId, Action, &Chain) {
        let key = 1 << 48 | u64::from(below.0) << 32 | (rule.index() as u64) << 16 | u64::from(next.0);
        let at = (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - TABLE_SIZE)) as usize;
        let entry = match self.table.get(at) {
            Some(entry) if entry.key == key => *entry,
            _ => {
                let entry = Entry { key, ..self.follow(language, below, rule, next) };
                self.table.resize(1 << TABLE_SIZE, Entry { key: 0, ..entry });
                self.table[at] = entry;
                entry
            }
        };
        (entry.state, entry.action, &self.chains[usize::from(entry.chain)])
    }

    #[cold]
    fn follow(&mut self, language: &Language, below: StateId, rule: Rule, next: Terminal) -> Entry {
        let Language { tables, grammar, .. } = language;
        let (mut state, mut chain) = (tables.goto(below, rule), Chain::default());
        while let Action::Reduce(production) = tables.action(state, next)
            && let (rule, 1) = tables.reduction(production)
            && chain.rules.len() < LONGEST
        {
            chain.rules.push(rule);
            chain.hash = mix(chain.hash, u64::from(rule.0) + 1);
            state = tables.goto(below, rule);
        }
        let is_written = |&rule: &Rule| !grammar.rule(rule).made_up;
        chain.has_written = chain.rules.iter().any(is_written);
        chain.starts_written = chain.rules.first().is_some_and(is_written);
        let number = self.chains.iter().position(|known| known.hash == chain.hash).unwrap_or_else(|| {
            if self.chains.len() >> TABLE_SIZE > 0 {
                *self = Chains::default();
            }
            self.chains.push(chain);
            self.chains.len() - 1
        });
        Entry { key: 0, state, action: tables.action(state, next), chain: number as u16 }
    }
}
