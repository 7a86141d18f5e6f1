//! How the text falls into rows of cells. Ghosts play no part here, which is why none can move the cursor.
//!
//! Work is bounded by the screen, not by the file or the line: a line of megabytes is cut into *pieces* at fixed
//! offsets, each piece starts a row, and only the pieces in view are ever laid out.

use std::borrow::Cow;
use std::cell::{OnceCell, RefCell};
use std::ops::Range;
use std::rc::Rc;

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use crate::document::Document;
use crate::printable;
use crate::settings::Role;

/// A line is cut at each multiple of this offset that it has run at least this far to reach.
const PIECE_BYTES: usize = 2048;

#[derive(Clone)]
pub enum Symbol {
    Character(char),
    Cluster(Box<str>),
}

/// What is drawn in one cell, or in two for a wide character. A tab or a control is several glyphs of one offset.
#[derive(Clone)]
pub struct Glyph {
    pub offset: usize,
    pub symbol: Symbol,
    pub width: u8,
    /// Set where the glyph is not the text itself.
    pub role: Option<Role>,
}

pub struct Row<'a> {
    pub start: usize,
    /// Where the row's text ends.
    pub end: usize,
    /// The start of the next row; the same as `end` unless the line ends here.
    pub next: Option<usize>,
    /// The text of a line that is plainly one row. Its glyphs are made only if they are asked for.
    pub plain_text: Option<Cow<'a, str>>,
    glyphs: OnceCell<Vec<Glyph>>,
    tab_width: usize,
}

impl Row<'_> {
    pub fn glyphs(&self) -> &[Glyph] {
        self.glyphs.get_or_init(|| glyphs_of(self.plain_text.as_deref().unwrap_or(""), self.start, self.tab_width))
    }

    pub fn ends_line(&self) -> bool {
        self.next != Some(self.end)
    }

    /// Whether a cursor at `offset` stands on this row.
    pub fn holds(&self, offset: usize) -> bool {
        self.start <= offset && self.next.is_none_or(|next| offset < next)
    }

    pub fn column_of(&self, offset: usize) -> usize {
        self.glyphs().iter().take_while(|glyph| glyph.offset < offset).map(|glyph| usize::from(glyph.width)).sum()
    }

    pub fn offset_at(&self, column: usize) -> usize {
        let last = self.glyphs().last().filter(|_| !self.ends_line());
        glyph_at(self.glyphs(), column).or(last).map_or(self.end, |glyph| glyph.offset)
    }
}

pub fn glyph_at(glyphs: &[Glyph], column: usize) -> Option<&Glyph> {
    let mut right = 0;
    glyphs.iter().find(|glyph| {
        right += usize::from(glyph.width);
        right > column
    })
}

pub struct Rows<'a> {
    document: &'a Document,
    /// `None` leaves long lines to scroll sideways.
    wrap_at: Option<usize>,
    tab_width: usize,
    /// The rows of the piece that was last laid out.
    last_piece: RefCell<Vec<Rc<Row<'a>>>>,
}

impl<'a> Rows<'a> {
    pub fn new(document: &'a Document, wrap_at: Option<usize>, tab_width: usize) -> Rows<'a> {
        Rows { document, wrap_at, tab_width, last_piece: RefCell::default() }
    }

    pub fn at(&self, offset: usize) -> Rc<Row<'a>> {
        let offset = self.document.floor(offset);
        let mut rows = self.last_piece.borrow_mut();
        if !rows.iter().any(|row| row.holds(offset)) {
            *rows = self.lay_out(self.piece_start(offset));
        }
        rows[rows.partition_point(|row| row.start <= offset) - 1].clone()
    }

    /// The row at `offset`, and all below it.
    pub fn downwards(&self, offset: usize) -> impl Iterator<Item = Rc<Row<'a>>> {
        let mut next = Some(offset);
        std::iter::from_fn(move || {
            let row = self.at(next?);
            next = row.next;
            Some(row)
        })
    }

    /// The start of the row at `offset`, and of all above it.
    pub fn starts_upwards(&self, offset: usize) -> impl Iterator<Item = usize> {
        let mut next = Some(offset);
        std::iter::from_fn(move || {
            let offset = next?;
            let start = self.start_of_plain_line(offset).unwrap_or_else(|| self.at(offset).start);
            next = start.checked_sub(1);
            Some(start)
        })
    }

    /// Whether a line is ASCII and short enough to be one row, which can be told without laying it out.
    fn is_plain(&self, line: &str) -> bool {
        let most_columns = |byte| match byte {
            b' '..=b'~' => Some(1),
            b'\t' => Some(self.tab_width),
            _ => None,
        };
        line.bytes().map(most_columns).sum::<Option<usize>>().is_some_and(|sum| sum <= self.wrap_at.unwrap_or(sum))
    }

    /// The start of the line that ends at `offset`, if it [is plain](Rows::is_plain).
    fn start_of_plain_line(&self, offset: usize) -> Option<usize> {
        let reach = self.wrap_at.unwrap_or(PIECE_BYTES).min(PIECE_BYTES / 2);
        let start = self.document.last_line_start_in(offset.saturating_sub(reach)..offset)?;
        let ends_here = self.document.first_line_start_in(offset..self.document.len().min(offset + 1)).is_some();
        (ends_here && self.is_plain(&self.document.slice(start..self.document.floor(offset)))).then_some(start)
    }

    fn is_cut(&self, multiple: usize) -> bool {
        // The two bytes after it keep a cut away from the line's end.
        let around = multiple - PIECE_BYTES..multiple + 2;
        around.end <= self.document.len() && self.document.first_line_start_in(around).is_none()
    }

    fn piece_start(&self, offset: usize) -> usize {
        // A cut that falls inside a character moves back to its start, by up to three bytes.
        let mut multiple = (offset + 3) / PIECE_BYTES * PIECE_BYTES;
        loop {
            let cut = self.document.floor(multiple);
            if let Some(line_start) = self.document.last_line_start_in(cut.min(offset)..offset) {
                return line_start;
            } else if multiple == 0 || (cut <= offset && self.is_cut(multiple)) {
                return cut;
            }
            multiple -= PIECE_BYTES;
        }
    }

    /// The text of the piece that begins at `start`, and the start of the next.
    fn piece(&self, start: usize) -> (Range<usize>, Option<usize>) {
        let document = self.document;
        let mut multiple = start / PIECE_BYTES * PIECE_BYTES;
        loop {
            multiple += PIECE_BYTES;
            let cut = document.floor(multiple);
            if let Some(next) = document.first_line_start_in(start..multiple.min(document.len())) {
                return (start..document.floor(next - 1).max(start), Some(next));
            } else if multiple >= document.len() {
                return (start..document.len(), None);
            } else if cut > start && self.is_cut(multiple) {
                return (start..cut, Some(cut));
            }
        }
    }

    fn lay_out(&self, start: usize) -> Vec<Rc<Row<'a>>> {
        let (range, next) = self.piece(start);
        let (text, tab_width) = (self.document.slice(range.clone()), self.tab_width);
        let row =
            |start, end, next, plain_text, glyphs| Rc::new(Row { start, end, next, plain_text, glyphs, tab_width });
        if self.is_plain(&text) {
            return vec![row(start, range.end, next, Some(text), OnceCell::new())];
        }
        let glyphs = glyphs_of(&text, start, tab_width);
        let mut rows = Vec::new();
        let (mut start, mut taken) = (start, 0);
        while let Some(count) = self.wrap_at.and_then(|width| wrap_point(&glyphs[taken..], width)) {
            let end = glyphs[taken + count].offset;
            rows.push(row(start, end, Some(end), None, glyphs[taken..][..count].to_vec().into()));
            (start, taken) = (end, taken + count);
        }
        let glyphs = if taken == 0 { glyphs } else { glyphs[taken..].to_vec() };
        rows.push(row(start, range.end, next, None, glyphs.into()));
        rows
    }
}

/// How many glyphs stay on a row of `width` cells, if not all do. It breaks after a space where one is near.
fn wrap_point(glyphs: &[Glyph], width: usize) -> Option<usize> {
    let mut right = 0;
    let fitting = glyphs.iter().position(|glyph| {
        right += usize::from(glyph.width);
        right > width
    })?;
    let between_characters = |&at: &usize| glyphs[at].offset != glyphs[at - 1].offset;
    let after_space = |&at: &usize| matches!(glyphs[at - 1].symbol, Symbol::Character(' '));
    let places = || (1..=fitting).rev().filter(between_characters);
    places()
        .take(width / 2)
        .find(after_space)
        .or_else(|| places().next())
        .or_else(|| (1..glyphs.len()).find(between_characters))
}

/// The glyphs of `text`, which begins at `start`. None of them can steer the terminal.
pub fn glyphs_of(text: &str, start: usize, tab_width: usize) -> Vec<Glyph> {
    let narrow = |offset, character, role| Glyph { offset, symbol: Symbol::Character(character), width: 1, role };
    let mut glyphs = Vec::with_capacity(text.len());
    let (mut at, mut column) = (0, 0);
    while let Some(&byte) = text.as_bytes().get(at) {
        let (offset, before) = (start + at, glyphs.len());
        // Most characters are ASCII with no accent after them, and need no search for the end of the grapheme.
        if matches!(byte, b' '..=b'~') && text.as_bytes().get(at + 1).is_none_or(u8::is_ascii) {
            glyphs.push(narrow(offset, char::from(byte), None));
            (at, column) = (at + 1, column + 1);
            continue;
        }
        let grapheme = if byte == b'\t' { "\t" } else { text[at..].graphemes(true).next().unwrap_or(&text[at..]) };
        at += grapheme.len();
        if grapheme == "\t" {
            glyphs.extend((column % tab_width..tab_width).map(|_| narrow(offset, ' ', None)));
        } else if let Cow::Owned(shown) = printable::text(grapheme) {
            glyphs
                .extend(shown.graphemes(true).map(|part| Glyph { role: Some(Role::Control), ..visible(offset, part) }));
        } else {
            glyphs.push(visible(offset, grapheme));
        }
        column += glyphs[before..].iter().map(|glyph| usize::from(glyph.width)).sum::<usize>();
    }
    glyphs
}

fn visible(offset: usize, grapheme: &str) -> Glyph {
    let (symbol, width) = match (grapheme.width(), grapheme.parse()) {
        // A combining mark with nothing to sit on gets a dotted circle.
        (0, _) => (Symbol::Cluster(format!("◌{grapheme}").into()), 1),
        (width, Ok(character)) => (Symbol::Character(character), width as u8),
        (width @ ..=8, Err(_)) => (Symbol::Cluster(grapheme.into()), width as u8),
        _ => (Symbol::Character(char::REPLACEMENT_CHARACTER), 1),
    };
    Glyph { offset, symbol, width, role: None }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_wrap_after_spaces_and_never_inside_a_wide_character() {
        let document = Document::new("one two three\r\n漢字漢字漢".to_owned(), "\n");
        let rows = Rows::new(&document, Some(9), 4);
        let texts: Vec<_> = rows.downwards(0).map(|row| document.slice(row.start..row.end)).collect();
        assert_eq!(texts, ["one two ", "three", "漢字漢字", "漢"]);
    }

    #[test]
    fn rows_are_the_same_from_wherever_they_are_reached() {
        let mut random = fastrand::Rng::with_seed(2);
        for round in 0..60 {
            let mut text = String::new();
            for _ in 0..4 {
                let length = [30, PIECE_BYTES, 2 * PIECE_BYTES][random.usize(..3)] - random.usize(..8);
                let filler = ["x", "é", "🙂", "a b\t"][random.usize(..4)];
                text += &(filler.repeat(length / filler.len()) + ["\n", "\r\n"][round % 2]);
            }
            let document = Document::new(text, "\n");
            let rows = || Rows::new(&document, (round % 3 > 0).then_some(500), 4);
            let downwards: Vec<usize> = rows().downwards(0).map(|row| row.start).collect();
            let mut upwards: Vec<usize> = rows().starts_upwards(document.len()).collect();
            upwards.reverse();
            assert_eq!(downwards, upwards);
            assert!(downwards.iter().all(|&start| rows().at(start).start == start));
        }
    }
}
