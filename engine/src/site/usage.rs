//! Counts how often a site uses each name, and next to which tokens. Fixes that follow the text's own usage are
//! likelier.

use std::cell::OnceCell;

use super::Site;
use crate::language::costs::hash;
use crate::syntax::parser::stacks::mix;
use crate::syntax::vocabulary::Terminal;

const SLOTS: usize = 1 << 14;

#[derive(Default)]
pub struct Usage {
    /// Counts in a hash table that ignores collisions. A collision only makes a clue a little less exact.
    counts: OnceCell<Vec<u8>>,
}

/// A token as it is counted: a name by its spelling, anything else by its kind.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Mention {
    pub kind: Terminal,
    /// The site's token, if it is a name.
    pub name: Option<usize>,
}

impl Mention {
    pub fn at(site: &Site, at: usize) -> Mention {
        Mention { kind: site.info_at(at).counts_as, name: site.is_name(at).then_some(at) }
    }

    fn hash(self, site: &Site) -> u64 {
        self.name.map_or(self.kind.0.into(), |at| hash(&[site.text_at(at)]))
    }
}

/// What a slot counts.
#[derive(Clone, Copy)]
enum Role {
    Name = 1,
    NameThenKind,
    KindThenName,
    ThreeKinds,
}

fn slot(first: u64, second: u64, role: Role) -> usize {
    mix(mix(role as u64, first), second) as usize % SLOTS
}

fn triple_slot(kinds: [Terminal; 3]) -> usize {
    slot(u64::from(kinds[0].0) << 16 | u64::from(kinds[1].0), kinds[2].0.into(), Role::ThreeKinds)
}

impl Usage {
    fn counts(&self, site: &Site) -> &[u8] {
        self.counts.get_or_init(|| {
            let mut counts = vec![0u8; SLOTS];
            let mut count = |slot: usize| counts[slot] = counts[slot].saturating_add(1);
            let kind = |at: usize| site.tokens.get(at).map_or(Terminal::END, |token| site.info(token.kind).counts_as);
            for at in 0..site.tokens.len() {
                count(triple_slot([kind(at.wrapping_sub(1)), kind(at), kind(at + 1)]));
                if site.is_name(at) {
                    let name = Mention::at(site, at).hash(site);
                    count(slot(name, 0, Role::Name));
                    count(slot(name, kind(at + 1).0.into(), Role::NameThenKind));
                    count(slot(name, kind(at.wrapping_sub(1)).0.into(), Role::KindThenName));
                }
            }
            counts
        })
    }

    pub fn count_of_name(&self, site: &Site, at: usize) -> u8 {
        self.counts(site)[slot(Mention::at(site, at).hash(site), 0, Role::Name)]
    }

    /// Whether a word is a name in the site, or one that the language's programs commonly use.
    pub fn is_known(&self, site: &Site, word: &str) -> bool {
        self.counts(site)[slot(hash(&[word]), 0, Role::Name)] > 0
            && (0..site.tokens.len()).any(|at| site.text_at(at) == word)
            || site.language.advice.known_names.iter().any(|known| known == word)
    }

    /// How often a name stands directly before this kind of token, or directly after it.
    pub fn count_of_pair(&self, site: &Site, name: Mention, neighbour: Terminal, name_is_first: bool) -> u8 {
        self.counts(site)[slot(
            name.hash(site),
            neighbour.0.into(),
            if name_is_first { Role::NameThenKind } else { Role::KindThenName },
        )]
    }

    pub fn count_of_kinds(&self, site: &Site, kinds: [Terminal; 3]) -> u8 {
        self.counts(site)[triple_slot(kinds)]
    }
}
