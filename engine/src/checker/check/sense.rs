use crate::language::Language;
use std::ops::Range;
pub struct Sense {
    /// What is wrong in it, or is legal and seldom meant.
    pub faults: usize,
    /// The latter, where it lies within one line.
    pub oddities: Vec<Range<usize>>,
    /// How many of the author's names nothing in it declares.
    pub unknown_names: usize,
    /// How many of the author's known names it still has as names, and how many invented ones.
    kept: usize,
    invented: usize,
    /// How many letters and digits its names and values have.
    letters: usize,
    operators: usize,
}

impl Sense {
    /// Of `mended`, which a fix has made from `written`.
    pub fn of(_: &Language, _: &str, _: &str) -> Option<Sense> {
        None
    }
    /// A fix must not gain by deleting or commenting out what the author got wrong, nor by quoting a known name or
    /// a sum. One operator may be the other fix's own.
    pub fn keeps_as_much_as(&self, other: &Sense) -> bool {
        self.kept >= other.kept
            && self.letters >= other.letters
            && self.invented <= other.invented
            && self.operators + 1 >= other.operators
    }
}
