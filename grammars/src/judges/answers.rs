//! A judge's latest answers. After a key, most of the questions about a text's slips are the same as before it.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hasher};

/// Enough for the trials of fifty errors, in about 400 KB.
const MOST_TEXTS: usize = 7_000;
const MOST_STARTS: usize = 200;

#[derive(Default)]
pub struct Answers {
    /// By the hash of a whole text.
    of_texts: HashMap<u64, Option<usize>>,
    /// In order of length.
    of_starts: Vec<Start>,
}

/// The start of a text that fails, whatever follows it.
struct Start {
    length: usize,
    hash: u64,
    failure: usize,
}

impl Answers {
    pub fn of_text(&self, hash: u64) -> Option<Option<usize>> {
        self.of_texts.get(&hash).copied()
    }

    pub fn keep_text(&mut self, hash: u64, failure: Option<usize>) {
        if self.of_texts.len() == MOST_TEXTS {
            self.of_texts.clear();
        }
        self.of_texts.insert(hash, failure);
    }

    /// Where a text fails, if it starts as one that has failed before.
    pub fn of_start(&self, text: &[u8]) -> Option<usize> {
        let (mut hasher, mut hashed) = (DefaultHasher::new(), 0);
        for start in self.of_starts.iter().take_while(|start| start.length <= text.len()) {
            hasher.write(&text[hashed..start.length]);
            hashed = start.length;
            if hasher.finish() == start.hash {
                return Some(start.failure);
            }
        }
        None
    }

    pub fn keep_start(&mut self, start: &[u8], failure: usize) {
        if self.of_starts.len() == MOST_STARTS {
            self.of_starts.clear();
        }
        let place = self.of_starts.partition_point(|other| other.length < start.len());
        self.of_starts.insert(place, Start { length: start.len(), hash: hash(start), failure });
    }
}

pub fn hash(text: &[u8]) -> u64 {
    let mut hasher = DefaultHasher::new();
    hasher.write(text);
    hasher.finish()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_text_with_the_same_start_gets_its_answer() {
        let mut answers = Answers::default();
        answers.keep_start(b"let a = [1 2", 10);
        answers.keep_start(b"let 1", 3);
        let texts: [&[u8]; 4] = [b"let a = [1 2];", b"let 1 = 2;", b"let a = [1, 2];", b"let a"];
        assert_eq!(texts.map(|text| answers.of_start(text)), [Some(10), Some(3), None, None]);
    }
}
