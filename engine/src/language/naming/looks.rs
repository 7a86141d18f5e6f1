//! How a node looks at a glance: what it is, and what each of its parts is.
//!
//! Most shapes ask no more than that, and a language has few looks. So what shapes make of one is worked out once.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Naming;
use super::labels::Labels;
use super::shapes::RuleSet;
use crate::syntax::parser::stacks::mix;

/// With more than this, they are forgotten before the next text.
const MOST_KEPT: usize = 1 << 14;

#[derive(Clone, Copy)]
pub struct LookId(u16);

impl LookId {
    pub const FIRST: LookId = LookId(0);
}

#[derive(Default)]
pub struct Looks {
    all: Vec<Look>,
    /// By a hash of all that a glance shows.
    numbers: FxHashMap<u64, LookId>,
    words: Option<Words>,
}

pub struct Look {
    /// The rule that has the node's parts.
    pub own: RuleSet,
    /// That, and all the rules that match just this node.
    pub rules: RuleSet,
    pub plan: Option<Box<Plan>>,
}

/// What the definition's shapes make of a look.
#[derive(Default)]
pub struct Plan {
    pub labels: Labels,
    /// Each with the number of its part.
    pub part_labels: Vec<(usize, Labels)>,
    /// How many steps of matching those took.
    pub steps: usize,
    /// The numbers of the bindings that have to look further, each with whether only sense needs it.
    pub bindings: Vec<(usize, bool)>,
    /// The numbers of the slips that may match.
    pub slips: Vec<usize>,
}

/// The spellings that shapes ask for.
struct Words {
    hashes: FxHashSet<u64>,
    /// By first byte: their lengths, one bit each.
    lengths: [u64; 256],
    ignores_case: bool,
}

impl Looks {
    /// Gets ready for a text.
    pub fn begin(&mut self, naming: &Naming) {
        if self.all.len() > MOST_KEPT {
            *self = Looks::default();
        }
        self.words.get_or_insert_with(|| Words::of(naming));
    }

    /// `None` if there are too many.
    #[inline]
    pub fn number(&mut self, glance: u64, own: RuleSet, rules: RuleSet) -> Option<LookId> {
        self.numbers.get(&glance).copied().or_else(|| self.add(glance, Look { own, rules, plan: None }))
    }

    #[cold]
    fn add(&mut self, glance: u64, look: Look) -> Option<LookId> {
        let id = LookId(self.all.len().try_into().ok()?);
        self.all.push(look);
        self.numbers.insert(glance, id);
        Some(id)
    }

    /// A hash of a token's text if some shape asks for that, and otherwise zero.
    #[inline]
    pub fn word(&self, text: &[u8]) -> u64 {
        let Some((words, first)) = self.words.as_ref().zip(text.first()) else { return 0 };
        if words.lengths[usize::from(first.to_ascii_lowercase())] >> (text.len() % 64) & 1 == 0 {
            return 0;
        }
        Some(words.hash(text)).filter(|hash| words.hashes.contains(hash)).unwrap_or(0)
    }
}

impl std::ops::Index<LookId> for Looks {
    type Output = Look;

    fn index(&self, id: LookId) -> &Look {
        &self.all[usize::from(id.0)]
    }
}

impl std::ops::IndexMut<LookId> for Looks {
    fn index_mut(&mut self, id: LookId) -> &mut Look {
        &mut self.all[usize::from(id.0)]
    }
}

impl Words {
    fn of(naming: &Naming) -> Words {
        let mut words = Words { hashes: FxHashSet::default(), lengths: [0; 256], ignores_case: naming.ignores_case };
        let shapes = naming.bindings.iter().chain(naming.slips.iter().map(|slip| &slip.shape));
        for word in shapes.flat_map(|shape| shape.all()).filter_map(|shape| shape.spelling()).map(str::as_bytes) {
            let Some(first) = word.first() else { continue };
            words.lengths[usize::from(first.to_ascii_lowercase())] |= 1 << (word.len() % 64);
            words.hashes.insert(words.hash(word));
        }
        words
    }

    fn hash(&self, text: &[u8]) -> u64 {
        let fold = |&byte: &u8| if self.ignores_case { byte.to_ascii_lowercase() } else { byte };
        let pack = |chunk: &[u8]| chunk.iter().map(fold).fold(0, |word, byte| word << 8 | u64::from(byte));
        text.chunks(8).fold(text.len() as u64, |hash, chunk| mix(hash, pack(chunk)))
    }
}
