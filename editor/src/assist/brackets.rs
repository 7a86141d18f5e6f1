//! Finding a bracket's partner.

use super::Span;
use crate::document::Document;
use crate::settings::Role;

const PAIRS: [(u8, u8); 3] = [(b'(', b')'), (b'[', b']'), (b'{', b'}')];

/// The partner of the bracket at `offset`, within `reach` bytes. Brackets in strings and comments do not count.
pub fn partner(document: &Document, spans: &[Span], offset: usize, reach: usize) -> Option<usize> {
    let bracket = document.byte(offset)?;
    let (open, close) = PAIRS.into_iter().find(|&(open, close)| bracket == open || bracket == close)?;
    let is_code = |at: usize| match spans.get(spans.partition_point(|span| span.range.end <= at)) {
        Some(Span { range, role: Role::String | Role::Comment }) => at < range.start,
        _ => true,
    };
    if !is_code(offset) {
        return None;
    }
    let mut depth = 0;
    let room = if bracket == open { document.len() - offset } else { offset + 1 };
    for distance in 0..room.min(reach) {
        let at = if bracket == open { offset + distance } else { offset - distance };
        let byte = document.byte(at)?;
        if (byte == open || byte == close) && is_code(at) {
            depth += if byte == bracket { 1 } else { -1 };
            if depth == 0 {
                return Some(at);
            }
        }
    }
    None
}

/// The bracket at or just before the cursor, and its partner.
pub fn pair_at_cursor(document: &Document, spans: &[Span], cursor: usize, reach: usize) -> Option<[usize; 2]> {
    [cursor, cursor.saturating_sub(1)].into_iter().find_map(|at| Some([at, partner(document, spans, at, reach)?]))
}
