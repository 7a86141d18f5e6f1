//! A stretch of the text as it would be with some edits made. The text itself stays as it is.

use crate::text::gap::GapBuffer;
use crate::text::{ChangeSet, Edit};

/// The edited text from `start`, which is no later than the first edit, to `beyond` bytes after the last.
pub fn excerpt(source: &GapBuffer, edits: &[Edit], start: usize, beyond: usize) -> Excerpt {
    let mut end = edits.last().map_or(start, |last| last.end).saturating_add(beyond).min(source.len());
    while !source.is_boundary(end) {
        end += 1;
    }
    let mut bytes = Vec::with_capacity((end - start).saturating_add_signed(ChangeSet::new(edits).growth()));
    let mut copied = start;
    for edit in edits {
        let [first, second] = source.pieces(copied..edit.start);
        for piece in [first, second, edit.text.as_bytes()] {
            bytes.extend_from_slice(piece);
        }
        copied = edit.end;
    }
    for piece in source.pieces(copied..end) {
        bytes.extend_from_slice(piece);
    }
    Excerpt { cut: if end == source.len() { usize::MAX } else { start + bytes.len() }, bytes }
}

pub struct Excerpt {
    pub bytes: Vec<u8>,
    /// Where it breaks off, in the edited text; `usize::MAX` if it runs to the end.
    pub cut: usize,
}
