//! Steps by grapheme and by word.

use std::ops::Range;

use darn_engine::is_word_character;
use unicode_segmentation::UnicodeSegmentation;

use super::Document;

/// How far a step looks, in bytes: further than any real grapheme or word, yet cheap on a line of megabytes.
const REACH: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    Blank,
    LineEnd,
    Word,
    Punctuation,
}

fn class_of(grapheme: &str) -> Class {
    match grapheme.chars().next() {
        Some('\n' | '\r') => Class::LineEnd,
        Some(first) if first.is_whitespace() => Class::Blank,
        Some(first) if is_word_character(first) => Class::Word,
        _ => Class::Punctuation,
    }
}

/// How many bytes to pass: blanks, then one run of a class. A line end is a step by itself.
fn word_step<'a>(graphemes: impl Iterator<Item = &'a str>) -> usize {
    let mut length = 0;
    let mut run = Class::Blank;
    for grapheme in graphemes {
        let class = class_of(grapheme);
        if class == Class::LineEnd && length == 0 {
            return grapheme.len();
        }
        if class == Class::LineEnd || (run != Class::Blank && class != run) {
            break;
        }
        run = class;
        length += grapheme.len();
    }
    length
}

impl Document {
    fn just_before(&self, offset: usize) -> Range<usize> {
        self.floor(offset.saturating_sub(REACH))..offset
    }

    fn just_after(&self, offset: usize) -> Range<usize> {
        offset..self.floor(offset + REACH)
    }

    pub fn next_grapheme(&self, offset: usize) -> usize {
        offset + self.slice(self.just_after(offset)).graphemes(true).next().map_or(0, str::len)
    }

    pub fn previous_grapheme(&self, offset: usize) -> usize {
        offset - self.slice(self.just_before(offset)).graphemes(true).next_back().map_or(0, str::len)
    }

    pub fn next_word_end(&self, offset: usize) -> usize {
        offset + word_step(self.slice(self.just_after(offset)).graphemes(true))
    }

    pub fn previous_word_start(&self, offset: usize) -> usize {
        offset - word_step(self.slice(self.just_before(offset)).graphemes(true).rev())
    }

    /// The word that touches `offset`; empty if there is none.
    pub fn word_at(&self, offset: usize) -> Range<usize> {
        let (before, after) = (self.slice(self.just_before(offset)), self.slice(self.just_after(offset)));
        let in_word = |grapheme: &&str| class_of(grapheme) == Class::Word;
        let back: usize = before.graphemes(true).rev().take_while(in_word).map(str::len).sum();
        offset - back..offset + after.graphemes(true).take_while(in_word).map(str::len).sum::<usize>()
    }

    /// The run of spaces, tabs and line ends that touches `offset`.
    pub fn blanks_around(&self, offset: usize) -> Range<usize> {
        let blank = |at: &usize| self.byte(*at).is_some_and(|byte| byte.is_ascii_whitespace());
        offset - self.just_before(offset).rev().take_while(blank).count()
            ..offset + self.just_after(offset).take_while(blank).count()
    }
}
