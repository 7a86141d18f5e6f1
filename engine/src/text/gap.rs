//! The bytes of a text, with a hole where the last edit was made. The editor and the engine each keep a text in one.
//!
//! ```text
//! d e f   f ( _ _ _ _ _ ) : \n
//!             └── gap ──┘
//! ```
//! Typing fills the gap from the left, so an edit costs only the distance from the one before.

use std::borrow::Cow;
use std::ops::Range;

use super::{ChangeSet, Edit};

/// UTF-8 text. Offsets count the bytes of the text and never the gap.
///
/// An edit leaves the gap between two characters. Only `head` and `tail`, which give bytes, may leave it inside one.
pub struct GapBuffer {
    bytes: Vec<u8>,
    gap: Range<usize>,
}

impl GapBuffer {
    /// The gap stays empty until the first edit, so a `String` is not copied.
    pub fn new(text: impl Into<String>) -> GapBuffer {
        let bytes = text.into().into_bytes();
        GapBuffer { gap: bytes.len()..bytes.len(), bytes }
    }

    /// The length of the text in bytes.
    #[inline]
    pub fn len(&self) -> usize {
        self.bytes.len() - self.gap.len()
    }

    /// Whether the text has no bytes.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// `None` at and past the end.
    #[inline]
    pub fn byte(&self, offset: usize) -> Option<u8> {
        self.bytes.get(if offset < self.gap.start { offset } else { offset + self.gap.len() }).copied()
    }

    /// The start of the character that holds `offset`, or the end of the text.
    pub fn floor(&self, offset: usize) -> usize {
        let mut offset = offset.min(self.len());
        while self.byte(offset).is_some_and(is_continuation) {
            offset -= 1;
        }
        offset
    }

    /// Whether a character starts here, or the text ends.
    pub fn is_boundary(&self, offset: usize) -> bool {
        self.floor(offset) == offset
    }

    /// The parts of `range` before and after the gap.
    #[inline]
    pub fn pieces(&self, range: Range<usize>) -> [&[u8]; 2] {
        let (gap, width) = (self.gap.start, self.gap.len());
        [
            &self.bytes[range.start.min(gap)..range.end.min(gap)],
            &self.bytes[range.start.max(gap) + width..range.end.max(gap) + width],
        ]
    }

    /// The text of `range`, copied only if the gap lies inside it.
    pub fn slice(&self, range: Range<usize>) -> Cow<'_, str> {
        match self.pieces(range) {
            [whole, []] | [[], whole] => Cow::Borrowed(str::from_utf8(whole).expect(WHOLE_CHARACTERS)),
            pieces => Cow::Owned(String::from_utf8(pieces.concat()).expect(WHOLE_CHARACTERS)),
        }
    }

    pub(crate) fn copy(&self, range: Range<usize>) -> String {
        self.slice(range).into_owned()
    }

    /// A copy of the whole text.
    pub fn copy_all(&self) -> String {
        self.copy(0..self.len())
    }

    /// The whole characters in the `bytes` bytes from `start` on.
    pub(crate) fn copy_from(&self, start: usize, bytes: usize) -> String {
        self.copy(start..self.floor(start + bytes).max(start))
    }

    /// The text from `from` on, in one piece. The gap moves out of its way, which is cheap near the last edit.
    pub(crate) fn tail(&mut self, from: usize) -> &[u8] {
        if from < self.gap.start {
            self.move_gap(from);
        }
        &self.bytes[from + self.gap.len()..]
    }

    /// The text before `to`, in one piece, likewise.
    pub(crate) fn head(&mut self, to: usize) -> &[u8] {
        if to > self.gap.start {
            self.move_gap(to);
        }
        &self.bytes[..to]
    }

    /// The whole text in one piece, for a search. It moves the gap to the end.
    pub fn contiguous(&mut self) -> &str {
        str::from_utf8(self.head(self.len())).expect(WHOLE_CHARACTERS)
    }

    /// The text before the gap, and the text after it.
    pub fn halves(&self) -> [&str; 2] {
        self.pieces(0..self.len()).map(|half| str::from_utf8(half).expect(WHOLE_CHARACTERS))
    }

    /// The first offset in `range` that has this byte.
    pub fn find(&self, byte: u8, range: Range<usize>) -> Option<usize> {
        let [before, after] = self.pieces(range.clone());
        let found = memchr::memchr(byte, before).or_else(|| Some(before.len() + memchr::memchr(byte, after)?));
        Some(range.start + found?)
    }

    /// The last offset in `range` that has this byte.
    pub fn find_last(&self, byte: u8, range: Range<usize>) -> Option<usize> {
        let [before, after] = self.pieces(range.clone());
        let found = memchr::memrchr(byte, after).map(|at| before.len() + at).or_else(|| memchr::memrchr(byte, before));
        Some(range.start + found?)
    }

    /// How often a byte occurs in `range`.
    pub fn count(&self, byte: u8, range: Range<usize>) -> usize {
        self.pieces(range).iter().map(|piece| memchr::memchr_iter(byte, piece).count()).sum()
    }

    /// How many characters start in `range`.
    pub fn count_characters(&self, range: Range<usize>) -> usize {
        // Sums that fit a byte let the compiler count a whole vector at a time.
        let starts = |chunk: &[u8]| chunk.iter().map(|&byte| u8::from(!is_continuation(byte))).sum::<u8>() as usize;
        self.pieces(range).iter().flat_map(|piece| piece.chunks(192)).map(starts).sum()
    }

    /// Panics if `range` starts or ends inside a character.
    pub fn replace(&mut self, range: Range<usize>, text: &str) {
        assert!(self.is_boundary(range.start) && self.is_boundary(range.end), "edit splits a character");
        self.move_gap(range.start);
        self.gap.end += range.len();
        if self.gap.len() < text.len() {
            // A small share, so that a huge file takes little more memory than its size.
            self.widen_gap(text.len() + 4096 + self.len() / 64);
        }
        self.bytes[self.gap.start..][..text.len()].copy_from_slice(text.as_bytes());
        self.gap.start += text.len();
    }

    /// The edits that take the text back after `edits` are made.
    pub fn inverse(&self, edits: &[Edit]) -> ChangeSet<'static> {
        ChangeSet::new(edits).inverse(|range| self.copy(range))
    }

    fn move_gap(&mut self, to: usize) {
        let width = self.gap.len();
        if width > 0 && to < self.gap.start {
            self.bytes.copy_within(to..self.gap.start, to + width);
        } else if width > 0 {
            self.bytes.copy_within(self.gap.end..to + width, self.gap.start);
        }
        self.gap = to..to + width;
    }

    fn widen_gap(&mut self, more: usize) {
        let end = self.bytes.len();
        self.bytes.reserve_exact(more);
        self.bytes.resize(end + more, 0);
        self.bytes.copy_within(self.gap.end..end, self.gap.end + more);
        self.gap.end += more;
    }
}

const WHOLE_CHARACTERS: &str = "ranges start and end between characters";

fn is_continuation(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn random_edits_and_reads_agree_with_a_string() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut model = String::from("é\n");
        let mut buffer = GapBuffer::new(model.clone());
        for _ in 0..2000 {
            let mut some_range = |buffer: &GapBuffer| {
                let start = buffer.floor(random.usize(..=buffer.len()));
                start..buffer.floor(start + random.usize(..9))
            };
            let (edited, read) = (some_range(&buffer), some_range(&buffer));
            // The engine reads from any byte, which may leave the gap inside a character.
            let cut = random.usize(..=model.len());
            match random.u8(..3) {
                0 => assert_eq!(buffer.head(cut), &model.as_bytes()[..cut]),
                1 => assert_eq!(buffer.tail(cut), &model.as_bytes()[cut..]),
                _ => assert_eq!(buffer.is_boundary(cut), model.is_char_boundary(cut)),
            }
            let part = &model[read.clone()];
            assert_eq!(buffer.slice(read.clone()), part);
            assert_eq!(buffer.find(b'\n', read.clone()), part.find('\n').map(|at| read.start + at));
            assert_eq!(buffer.find_last(b'\n', read.clone()), part.rfind('\n').map(|at| read.start + at));
            assert_eq!(buffer.count_characters(read), part.chars().count());
            let text = ["", "a", "日本\n", "\n\n🙂 and more text"][random.usize(..4)];
            model.replace_range(edited.clone(), text);
            buffer.replace(edited, text);
        }
        assert_eq!(buffer.contiguous(), model);
    }
}
