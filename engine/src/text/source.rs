//! The engine's own copy of the text: a gap buffer that is read from some offset to the end.

use std::ops::Range;

use super::{ChangeSet, Edit};

const SPARE: usize = 4096;

pub struct Source {
    bytes: Vec<u8>,
    gap: Range<usize>,
}

impl Source {
    pub fn new(text: &str) -> Source {
        let mut bytes = Vec::with_capacity(SPARE + text.len());
        bytes.resize(SPARE, 0);
        bytes.extend(text.as_bytes());
        Source { bytes, gap: 0..SPARE }
    }

    pub fn len(&self) -> usize {
        self.bytes.len() - self.gap.len()
    }

    pub fn is_boundary(&self, at: usize) -> bool {
        let byte = self.bytes.get(if at < self.gap.start { at } else { at + self.gap.len() });
        byte.map_or(at == self.len(), |byte| byte & 0xc0 != 0x80)
    }

    /// The text from `from` on, in one piece. The gap moves out of its way, which is cheap near the last edit.
    pub fn tail(&mut self, from: usize) -> &[u8] {
        if from < self.gap.start {
            self.move_gap(from);
        }
        &self.bytes[from + self.gap.len()..]
    }

    /// The text before `to`, in one piece, likewise.
    pub fn head(&mut self, to: usize) -> &[u8] {
        if to > self.gap.start {
            self.move_gap(to);
        }
        &self.bytes[..to]
    }

    /// A range of the text in two pieces, without moving the gap.
    pub fn pieces(&self, range: Range<usize>) -> [&[u8]; 2] {
        let (gap, width) = (self.gap.start, self.gap.len());
        [
            &self.bytes[range.start.min(gap)..range.end.min(gap)],
            &self.bytes[range.start.max(gap) + width..range.end.max(gap) + width],
        ]
    }

    pub fn copy(&self, range: Range<usize>) -> String {
        String::from_utf8(self.pieces(range).concat()).expect("ranges lie on character boundaries")
    }

    pub fn copy_all(&self) -> String {
        self.copy(0..self.len())
    }

    /// The whole characters in the `bytes` bytes from `start` on.
    pub fn copy_from(&self, start: usize, bytes: usize) -> String {
        self.copy(start..(start..=start + bytes).rev().find(|&at| self.is_boundary(at)).unwrap_or(start))
    }

    pub fn replace(&mut self, range: Range<usize>, text: &str) {
        self.move_gap(range.start);
        self.gap.end += range.len();
        if self.gap.len() < text.len() {
            let more = text.len() + SPARE + self.bytes.len() / 16;
            self.bytes.splice(self.gap.end..self.gap.end, std::iter::repeat_n(0, more));
            self.gap.end += more;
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
        if to < self.gap.start {
            self.bytes.copy_within(to..self.gap.start, to + width);
        } else {
            self.bytes.copy_within(self.gap.end..to + width, self.gap.start);
        }
        self.gap = to..to + width;
    }
}
