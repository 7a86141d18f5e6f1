//! The bytes of a text, with a hole where the last edit was made.
//!
//! ```text
//! d e f   f ( _ _ _ _ _ ) : \n
//!             └── gap ──┘
//! ```
//! Typing fills the gap from the left, so an edit costs only the distance from the one before.

use std::borrow::Cow;
use std::ops::Range;

/// UTF-8 text. Offsets count the bytes of the text and never the gap, which always lies between two characters.
pub struct GapBuffer {
    bytes: Vec<u8>,
    gap: Range<usize>,
}

impl GapBuffer {
    pub fn new(text: String) -> GapBuffer {
        GapBuffer { gap: text.len()..text.len(), bytes: text.into_bytes() }
    }

    pub fn len(&self) -> usize {
        self.bytes.len() - self.gap.len()
    }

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

    /// The text of `range`, copied only if the gap lies inside it.
    pub fn slice(&self, range: Range<usize>) -> Cow<'_, str> {
        match self.halves(range) {
            [whole, []] | [[], whole] => Cow::Borrowed(as_text(whole)),
            [before, after] => Cow::Owned([as_text(before), as_text(after)].concat()),
        }
    }

    /// The whole text in one piece, for a search. It moves the gap to the end.
    pub fn contiguous(&mut self) -> &str {
        self.move_gap(self.len());
        as_text(&self.bytes[..self.gap.start])
    }

    /// The text before the gap, and the text after it.
    pub fn pieces(&self) -> [&str; 2] {
        self.halves(0..self.len()).map(as_text)
    }

    pub fn find(&self, byte: u8, range: Range<usize>) -> Option<usize> {
        let [before, after] = self.halves(range.clone());
        let found = memchr::memchr(byte, before).or_else(|| Some(before.len() + memchr::memchr(byte, after)?));
        Some(range.start + found?)
    }

    pub fn find_last(&self, byte: u8, range: Range<usize>) -> Option<usize> {
        let [before, after] = self.halves(range.clone());
        let found = memchr::memrchr(byte, after).map(|at| before.len() + at).or_else(|| memchr::memrchr(byte, before));
        Some(range.start + found?)
    }

    pub fn count(&self, byte: u8, range: Range<usize>) -> usize {
        self.halves(range).iter().map(|half| memchr::memchr_iter(byte, half).count()).sum()
    }

    pub fn count_characters(&self, range: Range<usize>) -> usize {
        // Sums that fit a byte let the compiler count a whole vector at a time.
        let starts = |chunk: &[u8]| chunk.iter().map(|&byte| u8::from(!is_continuation(byte))).sum::<u8>() as usize;
        self.halves(range).iter().flat_map(|half| half.chunks(192)).map(starts).sum()
    }

    pub fn replace(&mut self, range: Range<usize>, text: &str) {
        assert!(
            self.floor(range.start) == range.start && self.floor(range.end) == range.end,
            "edit splits a character"
        );
        self.move_gap(range.start);
        self.gap.end += range.len();
        if self.gap.len() < text.len() {
            // A small share, so that a huge file takes little more memory than its size.
            self.widen_gap(text.len() + 4096 + self.len() / 64);
        }
        self.bytes[self.gap.start..][..text.len()].copy_from_slice(text.as_bytes());
        self.gap.start += text.len();
    }

    /// The parts of `range` before and after the gap.
    fn halves(&self, range: Range<usize>) -> [&[u8]; 2] {
        let (gap, width) = (self.gap.start, self.gap.len());
        [
            &self.bytes[range.start.min(gap)..range.end.min(gap)],
            &self.bytes[range.start.max(gap) + width..range.end.max(gap) + width],
        ]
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

fn as_text(bytes: &[u8]) -> &str {
    str::from_utf8(bytes).expect("ranges start and end between characters")
}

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
