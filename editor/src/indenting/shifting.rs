//! Moves the lines whose depth a fix changes, if their indentation followed the slip.
//!
//! ```text
//! if (a) {             if (a) {
//!     b();                 b();
//!     else {     →     } else {
//!         c();             c();
//!     }                }
//! ```

use darn_engine::{About, Edit};

use super::outline::{Outline, split_blanks, width};
use crate::document::{edit, is_word_character};

/// How much is read above the fix, and how much may move below it. A longer block is left as it is.
const BYTES_ABOVE: usize = 8 << 10;
const BYTES_BELOW: usize = 8 << 10;

/// The edits to make beside `edits`, which they do not touch. They change only blanks that start lines.
pub fn shifts(about: &About, text: &str, edits: &[Edit], unit: &str) -> Vec<Edit> {
    find(about, text, edits, unit).unwrap_or_default()
}

fn find(about: &About, text: &str, edits: &[Edit], unit: &str) -> Option<Vec<Edit>> {
    let (first, last) = (edits.first()?, edits.last()?);
    let line_after = |at: usize| text[at..].find('\n').map(|end| at + end + 1);
    let top = match first.start.checked_sub(BYTES_ABOVE) {
        Some(top) => line_after(text.floor_char_boundary(top)).filter(|&top| top <= first.start)?,
        None => 0,
    };
    let is_whole_lines = text[..last.end].ends_with('\n') && (last.text.ends_with('\n') || last.text.is_empty());
    let below = if is_whole_lines { last.end } else { line_after(last.end)? };
    let mut mended = text[top..below].to_owned();
    for edit in edits.iter().rev() {
        mended.replace_range(edit.start - top..edit.end - top, &edit.text);
    }
    let (mut old, mut new) = (Outline::of(about, &text[top..below]), Outline::of(about, &mended));
    let blocks = |outline: &Outline| outline.open.iter().filter(|open| open.is_block).count();
    // Under the offside rule only the body of a heading that has moved can follow it, and mean the same.
    let heading = old.lines.last().filter(|line| old.is_among(line.last, &about.indent_after));
    let heading = heading.filter(|line| new.lines.last().is_some_and(|now| now.last == line.last));
    let margin = match about.indenting.offside {
        true => Some(width(&old.lines[heading?.head].blanks)),
        false if blocks(&old) == blocks(&new) => return None,
        false => None,
    };
    let mut shifted = Vec::new();
    // The last line that was found to follow the slip: its blanks before, and after.
    let mut model: Option<(&str, String)> = None;
    let mut start = below;
    for line in text[below..].split_inclusive('\n') {
        let (at, (blanks, code)) = (start, split_blanks(line));
        start += line.len();
        if code.trim().is_empty() {
            continue;
        } else if at > below + BYTES_BELOW || old.awaited.is_some() && margin.is_some() {
            return None;
        } else if margin.is_some_and(|margin| width(blanks) <= margin) {
            break;
        }
        let token = first_token(code);
        let follows = model.is_none() || margin.is_none();
        let wanted = match model.as_ref().and_then(|(was, is)| Some(format!("{is}{}", blanks.strip_prefix(was)?))) {
            _ if old.awaited.is_some() => blanks.to_owned(),
            _ if follows && as_typed(&old, token, unit) == blanks => {
                model.insert((blanks, as_typed(&new, token, unit))).1.clone()
            }
            Some(alike) => alike,
            None if margin.is_some() => return None,
            None => break,
        };
        if wanted != blanks {
            let shared = wanted.bytes().zip(blanks.bytes()).take_while(|(new, old)| new == old).count();
            shifted.push(edit(at + shared..at + blanks.len(), &wanted[shared..]));
        }
        old.push(blanks, code);
        new.push(&wanted, code);
    }
    Some(shifted)
}

pub(super) fn first_token(code: &str) -> &str {
    &code[..code.find(|c| !is_word_character(c)).unwrap_or(code.len()).max(code.ceil_char_boundary(1))]
}

/// Where a line that starts with `token` comes to stand as it is typed.
pub(super) fn as_typed(outline: &Outline, token: &str, unit: &str) -> String {
    let blanks = outline.next_indentation(unit);
    outline.aligned(token, &blanks, unit).map_or(blanks.clone(), str::to_owned)
}
