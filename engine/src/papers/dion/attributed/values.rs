//! The values of attributes, and what predicates do with them.
//!
//! A value is a word or a table from words to their kinds. Each is stored once and known by its number, so that a
//! rule with its attributes is cheap to use as a key.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::papers::dion::attributes::{Attributes, Predicate, Slot, Term, Test};
use crate::papers::dion::predictive::Predictive;
use crate::syntax::vocabulary::Terminal;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Value(u32);

impl Value {
    /// The empty table, which a variable holds until it is set.
    pub const EMPTY: Value = Value(0);
}

/// A token with its one synthesized attribute.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Word {
    pub terminal: Terminal,
    pub spelling: Value,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Content {
    Word(Rc<str>),
    /// In order of word.
    Table(Rc<[(Value, Value)]>),
}

/// Why a token was refused, if the definition says.
pub type Reason<'a> = Option<&'a str>;

pub struct Store<'a> {
    pub predictive: &'a Predictive,
    contents: Vec<Content>,
    numbers: FxHashMap<Content, Value>,
    words: FxHashMap<Rc<str>, Value>,
}

impl<'a> Store<'a> {
    pub fn new(predictive: &'a Predictive) -> Store<'a> {
        let (contents, numbers, words) = Default::default();
        let mut store = Store { predictive, contents, numbers, words };
        store.value(Content::Table(Rc::new([])));
        store
    }

    fn value(&mut self, content: Content) -> Value {
        *self.numbers.entry(content).or_insert_with_key(|content| {
            self.contents.push(content.clone());
            Value(self.contents.len() as u32 - 1)
        })
    }

    pub fn word(&mut self, text: &str) -> Value {
        if let Some(&value) = self.words.get(text) {
            return value;
        }
        let folded = if self.predictive.ignore_case { text.to_lowercase().into() } else { text.into() };
        let value = self.value(Content::Word(folded));
        self.words.insert(text.into(), value);
        value
    }

    /// The spelling of a word; for a table, nothing.
    pub fn text(&self, value: Value) -> &str {
        match &self.contents[value.0 as usize] {
            Content::Word(text) => text,
            Content::Table(_) => "",
        }
    }

    /// The entries of a table; for a word, none.
    fn entries(&self, value: Value) -> &[(Value, Value)] {
        match &self.contents[value.0 as usize] {
            Content::Word(_) => &[],
            Content::Table(entries) => entries,
        }
    }

    fn term(&mut self, term: &Term, frame: &[Value]) -> Value {
        match term {
            Term::Variable(slot) => frame[*slot],
            Term::Word(text) => self.word(text),
            Term::Empty => Value::EMPTY,
        }
    }

    /// The variables with which a rule of `size` variables starts.
    pub fn inherited(&mut self, attributes: &Attributes, frame: &[Value], size: usize) -> Vec<Value> {
        let mut values: Vec<Value> = attributes.inherited.iter().map(|term| self.term(term, frame)).collect();
        values.resize(size, Value::EMPTY);
        values
    }

    /// Takes a token into `frame`, if its spelling is in its domain and its shift predicates hold.
    pub fn shift(
        &mut self,
        word: Word,
        into: Option<Slot>,
        predicates: &'a [Predicate],
        frame: &mut [Value],
    ) -> Result<(), Reason<'a>> {
        let domain = self.predictive.domain(word.terminal);
        if domain.is_some_and(|domain| domain.iter().all(|text| self.word(text) != word.spelling)) {
            return Err(None);
        }
        into.into_iter().for_each(|slot| frame[slot] = word.spelling);
        predicates.iter().try_for_each(|predicate| self.apply(predicate, frame))
    }

    /// The action function of a predicate.
    pub fn apply(&mut self, predicate: &'a Predicate, frame: &mut [Value]) -> Result<(), Reason<'a>> {
        match predicate {
            Predicate::Set { variable, value } => frame[*variable] = self.term(value, frame),
            Predicate::Add { word, table, kind } => {
                let entry = (self.term(word, frame), self.term(kind, frame));
                let mut entries = self.entries(frame[*table]).to_vec();
                match entries.binary_search_by_key(&entry.0, |&(word, _)| word) {
                    Ok(at) => entries[at] = entry,
                    Err(at) => entries.insert(at, entry),
                }
                frame[*table] = self.value(Content::Table(entries.into()));
            }
            Predicate::Require { tests, says } => {
                if !tests.iter().any(|test| self.holds(test, frame)) {
                    return Err(says.as_deref());
                }
            }
        }
        Ok(())
    }

    fn holds(&mut self, test: &Test, frame: &[Value]) -> bool {
        match test {
            Test::Is { left, right, negated } => (self.term(left, frame) == self.term(right, frame)) != *negated,
            Test::Has { table, kinds } => {
                let table = self.term(table, frame);
                kinds.iter().any(|kind| {
                    let kind = self.word(kind);
                    self.entries(table).iter().any(|entry| entry.1 == kind)
                })
            }
            Test::In { word, table, kinds, negated } => {
                let (word, table) = (self.term(word, frame), self.term(table, frame));
                let entries = self.entries(table);
                let found = entries.binary_search_by_key(&word, |&(word, _)| word).ok().map(|at| entries[at].1);
                found.is_some_and(|found| kinds.is_empty() || kinds.iter().any(|kind| self.word(kind) == found))
                    != *negated
            }
        }
    }
}
