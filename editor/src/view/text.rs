//! Drawing the text, its gutter, and all that is marked in it.

use std::cell::LazyCell;
use std::hash::BuildHasher;
use std::ops::Range;
use std::rc::Rc;

use darn_engine::Fix;
use ratatui::layout::Position;
use ratatui::style::Style;
use rustc_hash::FxBuildHasher;

use super::ghosts::{Ghost, place_ghosts};
use crate::assist::{Offer, brackets};
use crate::layout::frame::{Cell, Frame};
use crate::layout::rows::{Glyph, Row, Symbol, glyph_at};
use crate::layout::viewport::Viewport;
use crate::settings::Role;
use crate::workspace::{Editor, OpenFile, Preview, Window};

/// How far off a bracket's partner is looked for on every key.
const BRACKET_REACH: usize = 8000;

/// One row of the screen.
struct ScreenRow<'a> {
    row: Rc<Row<'a>>,
    /// The row's glyphs with ghosts among them, where it has any.
    glyphs_with_ghosts: Option<Vec<Glyph>>,
    /// It is there only to hold ghosts, or what they pushed along.
    is_extra: bool,
}

impl ScreenRow<'_> {
    fn glyphs(&self) -> &[Glyph] {
        self.glyphs_with_ghosts.as_deref().unwrap_or_else(|| self.row.glyphs())
    }
}

/// What is shown to the left of a row.
#[derive(Hash)]
struct Gutter {
    /// `None` for the later rows of a wrapped line.
    number: Option<usize>,
    is_current: bool,
    /// [`Role::Added`] for a changed line, and [`Role::Removed`] for the one below deleted lines.
    change: Option<Role>,
    /// [`Role::Problem`], or [`Role::Doubt`] if the row has only doubts.
    sign: Option<Role>,
}

/// Some bytes, and the style that is laid over them.
type Mark = (Range<usize>, Role);

/// The text in one window.
pub struct Page<'a> {
    editor: &'a Editor,
    file: &'a OpenFile,
    window: &'a Window,
    is_in_front: bool,
    offers: Vec<Offer<'a>>,
    rows: Vec<ScreenRow<'a>>,
}

impl<'a> Page<'a> {
    /// The page of the window in front.
    pub fn of(editor: &'a Editor) -> Page<'a> {
        Page::new(editor, editor.file(), &editor.file().window, true)
    }

    /// The page of the other window, which marks problems but shows no fix or ghost.
    pub fn of_other_window(editor: &'a Editor) -> Option<Page<'a>> {
        editor.other_window().map(|(file, window)| Page::new(editor, file, window, false))
    }

    fn new(editor: &'a Editor, file: &'a OpenFile, window: &'a Window, is_in_front: bool) -> Page<'a> {
        let (document, viewport) = (&file.document, &window.viewport);
        let mut offers = file.assist.offers();
        let line = LazyCell::new(|| document.line(file.cursor()));
        offers
            .iter_mut()
            .filter(|it| !is_in_front || it.problem.is_doubt && !it.is_prominent(&line))
            .for_each(|offer| offer.fix = None);
        if let Some(Preview { problem_at, fix }) = editor.preview().filter(|_| is_in_front) {
            offers.iter_mut().filter(|offer| offer.problem.at == *problem_at).for_each(|offer| offer.fix = Some(fix));
        }
        let rows: Vec<Rc<Row>> = viewport.rows(document).downwards(viewport.top).take(viewport.height()).collect();
        let (start, end) = (rows[0].start, rows[rows.len() - 1].next.unwrap_or(document.len()));
        let in_view = |fix: &&Fix| fix.edits.iter().any(|edit| (start..=end).contains(&edit.end));
        let mut ghosts: Vec<Ghost> = Vec::new();
        let has_tints = editor.settings.theme.style(Role::Ghost).bg.is_some();
        for fix in offers.iter().filter_map(|offer| offer.fix).filter(in_view) {
            ghosts.extend(
                Ghost::of(&fix.edits, Role::Ghost, document)
                    .map(|it| if has_tints { it } else { it.set_apart(document) }),
            );
        }
        // A slip on the cursor's line comes first, and the line is finished once that is mended.
        if let Some(grey) = file.assist.ghosts(document, file.selection())
            && is_in_front
            && file.cursor_count() == 1
            && !offers.iter().any(|it| it.is_mended_on(&line))
        {
            ghosts.extend(Ghost::of(&grey, Role::QuietGhost, document));
        }
        ghosts.sort_by_key(|ghost| ghost.offset);

        let mut screen_rows = Vec::with_capacity(rows.len());
        for row in rows {
            let own: Vec<&Ghost> = ghosts.iter().filter(|ghost| row.holds(ghost.offset)).collect();
            if own.is_empty() {
                screen_rows.push(ScreenRow { row, glyphs_with_ghosts: None, is_extra: false });
                continue;
            }
            let wrap_at = viewport.wrap.then_some(viewport.text_width());
            for (index, glyphs) in
                place_ghosts(&row, &own, file.cursor(), wrap_at, viewport.tab_width).into_iter().enumerate()
            {
                screen_rows.push(ScreenRow { row: row.clone(), glyphs_with_ghosts: Some(glyphs), is_extra: index > 0 });
            }
        }
        screen_rows.truncate(viewport.height());
        Page { editor, file, window, is_in_front, offers, rows: screen_rows }
    }

    pub fn offers(&self) -> &[Offer<'a>] {
        &self.offers
    }

    pub fn visible(&self) -> Range<usize> {
        self.rows[0].row.start..self.rows[self.rows.len() - 1].row.end
    }

    /// The place in the text that a click at `position` means.
    pub fn offset_at(&self, position: Position) -> usize {
        let Window { origin, viewport, .. } = self.window;
        let Some(shown) = self.rows.get(usize::from(position.y.saturating_sub(origin.y))) else {
            return self.visible().end;
        };
        let column = usize::from(position.x.saturating_sub(origin.x)).saturating_sub(viewport.gutter) + viewport.left;
        glyph_at(shown.glyphs(), column).map_or(shown.row.offset_at(usize::MAX), |glyph| glyph.offset)
    }

    /// `None` while the cursor is scrolled out of view.
    pub fn cursor(&self) -> Option<Position> {
        let (cursor, viewport) = (self.file.cursor(), &self.window.viewport);
        let y = self.rows.iter().position(|shown| shown.row.holds(cursor))?;
        let x = viewport.gutter + self.rows[y].row.column_of(cursor).checked_sub(viewport.left)?;
        Some(Position::new(u16::try_from(x).ok()?.checked_add(self.window.origin.x)?, self.window.origin.y + y as u16))
    }

    /// Draws on a buffer that is filled with the style of plain text.
    pub fn draw(&self, buffer: &mut Frame) {
        let (document, start, area) = (&self.file.document, self.visible().start, self.window.area());
        let mut number = document.line_index(start) + 1;
        let cursor_number = self.is_in_front.then(|| document.line_index(self.file.cursor()) + 1);
        let mut starts_line = start == 0 || document.last_line_start_in(start - 1..start).is_some();
        let (mut ended_line, step) = (false, self.editor.line_of_step(self.file));
        let Viewport { left, wrap, tab_width, gutter: gutter_width, .. } = self.window.viewport;
        // A row can be kept only if it is wholly this window's, and looks as its gutter, text and marks say.
        let keeps_rows = area.width == buffer.area.width && step.is_none() && self.window.cursors().others.is_empty();
        let page = FxBuildHasher.hash_one((&self.editor.settings.theme, area, left, wrap, tab_width, gutter_width));
        let (highlights, mut marks) = (self.highlights(), Vec::new());
        for (y, shown) in (area.y..buffer.area.height).zip(&self.rows) {
            let (row, mut gutter) = (&shown.row, None);
            if !shown.is_extra {
                number += usize::from(ended_line);
                gutter = Some(self.gutter(row, starts_line.then_some(number), Some(number) == cursor_number));
                ended_line = row.ends_line();
                starts_line = ended_line;
            }
            marks.clear();
            marks.extend(self.marks(row, &highlights));
            let text = row.plain_text.as_ref().filter(|_| keeps_rows && shown.glyphs_with_ghosts.is_none());
            let source = text.map(|text| FxBuildHasher.hash_one((page, &gutter, text, row.ends_line(), &marks)));
            buffer.draw_row(y, source, |buffer| {
                let is_step = step == Some(number) && !shown.is_extra;
                // One more cell may show a selected line end. The stepper's tint goes right across.
                let used = shown.glyphs().iter().map(|glyph| usize::from(glyph.width)).sum::<usize>() + 1;
                let width = if is_step { area.width.into() } else { (gutter_width + used).min(area.width.into()) };
                let Some(cells) = buffer.start_of_row(y, usize::from(area.x) + width).get_mut(area.x.into()..) else {
                    return;
                };
                if let Some(gutter) = gutter {
                    self.draw_gutter(cells, gutter);
                }
                self.draw_row(cells, shown, &self.styles(row, &marks));
                if is_step {
                    self.mark_step(cells);
                }
            });
        }
    }

    /// The line that the stepper is at has an arrow, and a tint where the terminal has any.
    fn mark_step(&self, cells: &mut [Cell]) {
        let theme = &self.editor.settings.theme;
        let (gutter, text) = cells.split_at_mut(cells.len().min(self.window.viewport.gutter - 1));
        gutter.iter_mut().for_each(|cell| _ = cell.set_style(theme.style(Role::Selection).not_dim()));
        gutter.first_mut().map(|cell| cell.set_char('→'));
        if let Some((plain, tint)) = theme.style(Role::Text).bg.zip(theme.style(Role::Bar).bg) {
            text.iter_mut().filter(|cell| cell.bg == plain).for_each(|cell| cell.bg = tint);
        }
    }

    /// What is marked in view on top of the colours. Later marks are laid over earlier ones.
    fn highlights(&self) -> Vec<Mark> {
        let (document, spans, visible) = (&self.file.document, &self.file.assist.spans, self.visible());
        let mut highlights = Vec::new();
        let mut paint = |range: Range<usize>, role| {
            if !range.is_empty() && range.start <= visible.end && visible.start < range.end {
                highlights.push((range, role));
            }
        };
        let pair = || brackets::pair_at_cursor(document, spans, self.file.cursor(), BRACKET_REACH);
        for at in self.is_in_front.then(pair).flatten().into_iter().flatten() {
            paint(at..at + 1, Role::MatchingBracket);
        }
        for Offer { problem, fix } in &self.offers {
            let role = if problem.is_doubt { Role::Doubt } else { Role::Mark };
            problem.marks.iter().for_each(|mark| paint(mark.clone(), role));
            if problem.marks.is_empty() && fix.is_none() {
                // With no token to blame and no ghost to show the place, the character beside it does.
                let at = document.floor(problem.at);
                let beside = document.previous_grapheme(at).max(document.line_start(at));
                paint(beside..beside + 1, Role::Mark);
            }
            fix.iter().flat_map(|fix| &fix.edits).for_each(|edit| paint(edit.start..edit.end, Role::Deletion));
        }
        if let Some((pattern, scope)) = self.editor.highlighted_pattern().filter(|_| self.is_in_front) {
            for found in pattern.find_iter(&document.slice(visible.clone())) {
                let within = |offset: usize| (visible.start + offset).clamp(scope.start, scope.end);
                paint(within(found.start())..within(found.end()), Role::Found);
            }
        }
        self.window.cursors().all().for_each(|selection| paint(selection.range(), Role::Selection));
        highlights
    }

    /// The colours and highlights on a row and on the byte after it, in offsets from its start.
    fn marks<'m>(&'m self, row: &Row, highlights: &'m [Mark]) -> impl Iterator<Item = Mark> + use<'m> {
        let (spans, start, end) = (&self.file.assist.spans, row.start, row.end + 1);
        let colours = spans[spans.partition_point(|span| span.range.end <= start)..].iter();
        let colours = colours.take_while(move |span| span.range.start < end).map(|span| (&span.range, span.role));
        let within = move |offset: usize| offset.clamp(start, end) - start;
        colours
            .chain(highlights.iter().map(|(range, role)| (range, *role)))
            .map(move |(range, role)| (within(range.start)..within(range.end), role))
            .filter(|(range, _)| !range.is_empty())
    }

    /// The style of each byte of a row, and of the one after it.
    fn styles(&self, row: &Row, marks: &[Mark]) -> Vec<Style> {
        let mut styles = vec![Style::new(); row.end - row.start + 1];
        for (range, role) in marks {
            // Underlined as well as struck through, a token could not be read.
            let under = if *role == Role::Deletion { Style::new().not_underlined() } else { Style::new() };
            let over = under.patch(self.editor.settings.theme.style(*role));
            styles[range.clone()].iter_mut().for_each(|style| *style = style.patch(over));
        }
        // The terminal has one cursor to show, so the others are cells in reverse.
        for other in self.window.cursors().others.iter().filter(|other| other.is_empty()) {
            if let Some(style) = other.cursor.checked_sub(row.start).and_then(|at| styles.get_mut(at)) {
                *style = style.reversed();
            }
        }
        styles
    }

    fn gutter(&self, row: &Row, number: Option<usize>, is_current: bool) -> Gutter {
        let change = number.and_then(|number| self.file.changed_lines.at(number - 1));
        let problems = self.offers.iter().map(|offer| offer.problem).filter(|problem| row.holds(problem.at));
        let has_only_doubts = problems.map(|problem| problem.is_doubt).min();
        Gutter {
            number,
            is_current,
            change: change.map(|change| if change.new.is_empty() { Role::Removed } else { Role::Added }),
            sign: has_only_doubts.map(|only| if only { Role::Doubt } else { Role::Problem }),
        }
    }

    fn draw_gutter(&self, cells: &mut [Cell], Gutter { number, is_current, change, sign }: Gutter) {
        let theme = &self.editor.settings.theme;
        let width = cells.len().min(self.window.viewport.gutter - 1);
        let cells = &mut cells[..width];
        let mut style = theme.style(if is_current { Role::CurrentLineNumber } else { Role::LineNumber });
        match change.zip(cells.first_mut()) {
            Some((Role::Removed, cell)) => _ = cell.set_char('-').set_style(theme.style(Role::Removed)),
            Some((role, _)) => style = style.patch(theme.style(role)).not_dim(),
            None => {}
        }
        let digits = std::iter::successors(number, |&rest| (rest >= 10).then_some(rest / 10));
        for (cell, rest) in cells.iter_mut().rev().zip(digits) {
            cell.set_char(char::from(b'0' + (rest % 10) as u8)).set_style(style);
        }
        if let Some((cell, role)) = cells.first_mut().zip(sign) {
            cell.set_char(if role == Role::Doubt { '○' } else { '●' }).set_style(theme.style(role).not_underlined());
        }
    }

    fn draw_row(&self, cells: &mut [Cell], shown: &ScreenRow, styles: &[Style]) {
        let style_at = |offset: usize| styles.get(offset - shown.row.start).copied().unwrap_or_default();
        let (theme, viewport) = (&self.editor.settings.theme, &self.window.viewport);
        let Some(cells) = cells.get_mut(viewport.gutter..) else { return };
        let mut right = 0;
        for glyph in shown.glyphs() {
            let column = right;
            right += usize::from(glyph.width);
            if right > viewport.left + cells.len() {
                if let Some(last) = cells.last_mut().filter(|_| !viewport.wrap) {
                    last.set_char('›').set_style(theme.style(Role::Faint));
                }
                return;
            }
            let Some(cell) = column.checked_sub(viewport.left).map(|x| &mut cells[x]) else { continue };
            match &glyph.symbol {
                Symbol::Character(character) => cell.set_char(*character),
                Symbol::Cluster(cluster) => cell.set_symbol(cluster),
            };
            cell.set_style(match glyph.role {
                None => style_at(glyph.offset),
                Some(Role::Control) => theme.style(Role::Control).patch(Style { fg: None, ..style_at(glyph.offset) }),
                Some(role) => theme.style(role),
            });
        }
        let Some(cell) = right.checked_sub(viewport.left).and_then(|x| cells.get_mut(x)) else { return };
        let (cursors, end) = (self.window.cursors(), shown.row.end);
        // A line end that is selected shows as one cell, so that empty lines can be seen to be.
        if shown.row.ends_line() && cursors.all().any(|selection| selection.range().contains(&end)) {
            cell.set_style(theme.style(Role::Selection));
        } else if shown.row.ends_line() && cursors.others.iter().any(|other| other.is_empty() && other.cursor == end) {
            cell.set_style(Style::new().reversed());
        }
    }
}
