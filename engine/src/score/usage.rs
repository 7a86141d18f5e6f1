//! What the text itself says about its names: how it uses them elsewhere, and how it declares them.

use std::cell::{OnceCell, RefCell};
use std::ops::Range;

use memchr::memmem;

use super::calls::{Call, calls};
use crate::language::costs::hash;
use crate::language::definition::advice::{Element, Matcher, NameClass};
use crate::site::Site;
use crate::site::patterns::Tokens;
use crate::syntax::lexer::Token;
use crate::syntax::parser::stacks::mix;
use crate::syntax::vocabulary::Terminal;

const SLOTS: usize = 1 << 14;
/// How much of the start of the text is searched for a declaration, beside the site.
const HEAD_BYTES: usize = 32 << 10;

#[derive(Default)]
pub struct Echoes {
    /// Counts by hash. Two things that share a slot only blur a little evidence.
    counts: OnceCell<Vec<u8>>,
    classes: RefCell<Vec<(String, Option<usize>)>>,
    head: OnceCell<String>,
    calls: OnceCell<Vec<Call>>,
}

/// A token as evidence: a name by its spelling, anything else by its kind.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Echo {
    pub kind: Terminal,
    /// The site's token, if it is a name.
    pub name: Option<usize>,
}

impl Echo {
    pub fn at(site: &Site, at: usize) -> Echo {
        Echo { kind: site.info_at(at).counts_as, name: site.is_name(at).then_some(at) }
    }

    fn hash(self, site: &Site) -> u64 {
        self.name.map_or(self.kind.0.into(), |at| hash(&[site.text_at(at)]))
    }
}

fn slot(first: u64, second: u64, role: u64) -> usize {
    mix(mix(role, first), second) as usize % SLOTS
}

fn triple_slot(kinds: [Terminal; 3]) -> usize {
    slot(u64::from(kinds[0].0) << 16 | u64::from(kinds[1].0), kinds[2].0.into(), 4)
}

impl Echoes {
    fn counts(&self, site: &Site) -> &[u8] {
        self.counts.get_or_init(|| {
            let mut counts = vec![0u8; SLOTS];
            let mut count = |slot: usize| counts[slot] = counts[slot].saturating_add(1);
            let kind = |at: usize| site.tokens.get(at).map_or(Terminal::END, |token| site.info(token.kind).counts_as);
            for at in 0..site.tokens.len() {
                count(triple_slot([kind(at.wrapping_sub(1)), kind(at), kind(at + 1)]));
                if site.is_name(at) {
                    let name = Echo::at(site, at).hash(site);
                    count(slot(name, 0, 1));
                    count(slot(name, kind(at + 1).0.into(), 2));
                    count(slot(name, kind(at.wrapping_sub(1)).0.into(), 3));
                }
            }
            counts
        })
    }

    pub fn count_of_name(&self, site: &Site, at: usize) -> u8 {
        self.counts(site)[slot(Echo::at(site, at).hash(site), 0, 1)]
    }

    /// Whether a word is a name in the site, or one that the language's programs commonly use.
    pub fn is_known(&self, site: &Site, word: &str) -> bool {
        self.counts(site)[slot(hash(&[word]), 0, 1)] > 0 && (0..site.tokens.len()).any(|at| site.text_at(at) == word)
            || site.language.advice.known_names.iter().any(|known| known == word)
    }

    /// How often a name stands directly before this kind of token, or directly after it.
    pub fn count_of_pair(&self, site: &Site, name: Echo, neighbour: Terminal, name_is_first: bool) -> u8 {
        self.counts(site)[slot(name.hash(site), neighbour.0.into(), if name_is_first { 2 } else { 3 })]
    }

    pub fn count_of_kinds(&self, site: &Site, kinds: [Terminal; 3]) -> u8 {
        self.counts(site)[triple_slot(kinds)]
    }

    /// How a call compares with those of the same name outside the tokens of its `statement`.
    pub fn calls_like(&self, site: &Site, call: &Call, statement: Range<usize>) -> &'static str {
        let all = self.calls.get_or_init(|| calls(site, (0..site.tokens.len()).map(|at| Echo::at(site, at))));
        let is_other = |it: &&Call| !statement.contains(&it.name) && site.text_at(it.name) == site.text_at(call.name);
        let others = all.iter().filter(is_other);
        match others.clone().next() {
            None => "never-before",
            Some(_) if others.clone().any(|it| (it.opener, it.arguments) == (call.opener, call.arguments)) => {
                "elsewhere"
            }
            Some(_) => "nowhere-else",
        }
    }

    /// What the text declares the name at `at` to be.
    pub fn class_of<'a>(&self, site: &Site<'a>, at: usize) -> Option<&'a NameClass> {
        let classes = &site.language.advice.name_classes;
        let name = site.text_at(at);
        if classes.is_empty() {
            return None;
        }
        let known = self.classes.borrow().iter().find(|(known, _)| known == name).map(|&(_, class)| class);
        let class = known.unwrap_or_else(|| {
            let head = self.head.get_or_init(|| site.whole.borrow().source.copy_from(0, site.base.min(HEAD_BYTES)));
            let above = site.slice(site.base..site.tokens[at].start);
            let class = [above, head].into_iter().find_map(|text| declared_class(site, text, name));
            self.classes.borrow_mut().push((name.to_owned(), class));
            class
        });
        class.map(|class| &classes[class])
    }
}

/// Tries the lines of the first few uses of a name.
fn declared_class(site: &Site, text: &str, name: &str) -> Option<usize> {
    let is_edge = |at: usize| text.as_bytes().get(at).is_none_or(|&byte| !byte.is_ascii_alphanumeric() && byte != b'_');
    let uses =
        memmem::find_iter(text.as_bytes(), name).filter(|&at| is_edge(at.wrapping_sub(1)) && is_edge(at + name.len()));
    uses.take(3).find_map(|at| {
        let start = memchr::memrchr(b'\n', &text.as_bytes()[..at]).map_or(0, |end| end + 1);
        let line = text[start..].lines().next().filter(|line| line.len() < 400)?;
        let tokens: Vec<Token> = site.language.lexer.tokens_of(line).collect();
        let tokens = Tokens { tokens: &tokens, text: line, base: 0, vocabulary: &site.language.vocabulary };
        let name = [Element::Keep(Matcher::Text(name.to_owned()))];
        site.language.advice.name_classes.iter().position(|class| {
            tokens.matches_anywhere(&class.before.iter().chain(&name).chain(&class.after).collect::<Vec<_>>())
        })
    })
}
