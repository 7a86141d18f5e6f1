//! Putting what a fix would insert among the glyphs of a row.
//!
//! The cursor must not move when a ghost comes or goes. So a ghost before the cursor on its row is shown after the
//! text instead, with its surroundings, and only ghosts below the cursor may take rows of their own.
//!
//! ```text
//! if x = 3:▏  → if x == 3:
//! ```

use std::ops::Range;

use darn_engine::Edit;

use crate::document::Document;
use crate::layout::rows::{Glyph, Row, Symbol, glyphs_of};
use crate::settings::Role;

/// Bytes of text shown on each side of a ghost that cannot stand in its place.
const SURROUNDINGS: usize = 12;

pub struct Ghost {
    pub offset: usize,
    /// The start of the text that it takes the place of.
    replaces_from: usize,
    /// Its line ends are LF.
    text: String,
    role: Role,
    /// Whether an arrow parts it from the text that it takes the place of.
    has_arrow: bool,
}

impl Ghost {
    pub fn of(edits: &[Edit], role: Role, document: &Document) -> impl Iterator<Item = Ghost> {
        edits.iter().filter(|edit| !edit.text.is_empty()).map(move |edit| {
            let text = edit.text.replace("\r\n", "\n").replace('\r', "\n");
            let after_line_end = edit.start > 0 && matches!(document.byte(edit.start - 1), Some(b'\n' | b'\r'));
            match text.strip_suffix('\n') {
                // Whole new lines hang from the end of the line above them.
                Some(lines) if after_line_end && edit.start == edit.end => {
                    let offset = document.floor(edit.start - 1);
                    Ghost { offset, replaces_from: offset, text: format!("\n{lines}"), role, has_arrow: false }
                }
                _ => {
                    Ghost { offset: document.floor(edit.end), replaces_from: edit.start, text, role, has_arrow: false }
                }
            }
        })
    }

    /// With no tint to tell the two apart, `load` in the place of `lenght` would read as one word.
    pub fn set_apart(self, document: &Document) -> Ghost {
        let replaced = document.slice(self.replaces_from.min(self.offset)..self.offset);
        Ghost { has_arrow: !replaced.trim().is_empty(), ..self }
    }

    fn glyphs(&self, text: &str, tab_width: usize) -> Vec<Glyph> {
        let is_blank = self.text.trim().is_empty();
        let mut glyphs = glyphs_of(text, 0, tab_width);
        for glyph in &mut glyphs {
            (glyph.offset, glyph.role) = (self.offset, Some(self.role));
            if is_blank && matches!(glyph.symbol, Symbol::Character(' ')) {
                glyph.symbol = Symbol::Character('·');
            }
        }
        glyphs
    }

    fn on_one_row(&self, tab_width: usize) -> Vec<Glyph> {
        let mut lines = self.text.split('\n');
        let first = lines.next().unwrap_or_default().to_owned();
        self.glyphs(&lines.fold(first, |joined, line| joined + "↵" + line.trim_start()), tab_width)
    }
}

/// The glyphs of `row` with its `ghosts`, as one or more rows. `wrap_at` is the width, if lines wrap.
pub fn place_ghosts(
    row: &Row,
    ghosts: &[&Ghost],
    cursor: usize,
    wrap_at: Option<usize>,
    tab_width: usize,
) -> Vec<Vec<Glyph>> {
    let may_add_rows = row.holds(cursor) || cursor < row.start;
    let (displaced, in_place): (Vec<&Ghost>, Vec<&Ghost>) =
        ghosts.iter().partition(|ghost| row.holds(cursor) && ghost.offset < cursor);
    let mut glyphs = row.glyphs().to_vec();
    let mut below = Vec::new();
    for ghost in in_place {
        let mut added = ghost.on_one_row(tab_width);
        if may_add_rows && ghost.offset == row.end && ghost.text.contains('\n') && !ghost.text.trim().is_empty() {
            let mut lines = ghost.text.trim_end().split('\n');
            added = ghost.glyphs(lines.next().unwrap_or_default(), tab_width);
            below.extend(lines.map(|line| without_indentation_style(ghost.glyphs(line, tab_width))));
        }
        if ghost.has_arrow {
            added.splice(..0, ghost.glyphs("→", tab_width));
        }
        match below.last_mut().filter(|_| ghost.offset == row.end && !ghost.text.contains('\n')) {
            Some(last) => last.extend(added),
            None => drop(glyphs.splice(after(&glyphs, ghost.offset)..after(&glyphs, ghost.offset), added)),
        }
    }
    if let (Some(first), Some(last)) = (displaced.first(), displaced.last()) {
        glyphs.extend(aside(row, first.replaces_from..last.offset, ghosts, tab_width));
    }

    let mut rows = vec![Vec::new()];
    let mut right = 0;
    for glyph in glyphs {
        right += usize::from(glyph.width);
        if wrap_at.is_some_and(|width| right > width) {
            right = usize::from(glyph.width);
            rows.push(Vec::new());
        }
        rows.last_mut().expect("it starts with a row").push(glyph);
    }
    if rows.len() > 1 && !may_add_rows {
        return vec![row.glyphs().to_vec()];
    }
    rows.extend(below);
    rows
}

/// Where a ghost goes: after those already at `offset`, and before the text there.
fn after(glyphs: &[Glyph], offset: usize) -> usize {
    let is_ghost = |glyph: &Glyph| matches!(glyph.role, Some(Role::Ghost | Role::QuietGhost));
    glyphs.partition_point(|glyph| glyph.offset < offset || (glyph.offset == offset && is_ghost(glyph)))
}

fn without_indentation_style(mut glyphs: Vec<Glyph>) -> Vec<Glyph> {
    let indentation = glyphs.iter_mut().take_while(|glyph| matches!(glyph.symbol, Symbol::Character(' ')));
    indentation.for_each(|glyph| glyph.role = Some(Role::Faint));
    glyphs
}

/// An arrow, and the part of the row around `focus` as it would be with its `ghosts`.
fn aside(row: &Row, focus: Range<usize>, ghosts: &[&Ghost], tab_width: usize) -> Vec<Glyph> {
    let shown = focus.start.saturating_sub(SURROUNDINGS)..focus.end + SURROUNDINGS;
    let stays = |glyph: &&Glyph| {
        shown.contains(&glyph.offset) && !ghosts.iter().any(|it| (it.replaces_from..it.offset).contains(&glyph.offset))
    };
    let mut glyphs: Vec<Glyph> = row.glyphs().iter().filter(stays).cloned().collect();
    for ghost in ghosts.iter().filter(|ghost| ghost.offset <= shown.end) {
        let at = after(&glyphs, ghost.offset);
        glyphs.splice(at..at, ghost.on_one_row(tab_width));
    }
    let blank = glyphs.iter().take_while(|glyph| matches!(glyph.symbol, Symbol::Character(' '))).count();
    let is_cut = row.glyphs().iter().any(|it| it.offset < shown.start && !matches!(it.symbol, Symbol::Character(' ')));
    glyphs.splice(..blank, glyphs_of(if is_cut { "   → …" } else { "   → " }, 0, tab_width));
    glyphs.extend(glyphs_of(if shown.end < row.end { "…" } else { "" }, 0, tab_width));
    for glyph in &mut glyphs {
        (glyph.offset, glyph.role) = (row.end, glyph.role.or(Some(Role::Faint)));
    }
    glyphs
}
