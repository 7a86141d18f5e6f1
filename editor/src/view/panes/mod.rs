//! The pane below the code: its title, and what the bars show while it has the keyboard.

mod output;
mod samples;
mod stepper;

use std::ops::Range;

use ratatui::layout::{Position, Rect};
use ratatui::style::Style;
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use super::canvas::Canvas;
use super::hint::Hint;
use crate::assist::Offer;
use crate::settings::Role;
use crate::workspace::{Content, Editor};
pub use samples::{fact as samples_fact, reach_of_scrolling};

/// Gives the place of the program's cursor.
pub fn draw(editor: &Editor, canvas: &mut Canvas) -> Option<Position> {
    let (area, content) = (editor.pane_area()?, editor.pane.content()?);
    let body = editor.pane.body(editor.size);
    let (title, cursor) = match content {
        Content::Output(output) => (output::title(editor, output), output::draw(editor, output, body, canvas)),
        Content::Samples(samples) => {
            samples::draw(samples, body, canvas);
            (samples::title(editor, samples), None)
        }
        Content::Stepper(stepper) => {
            stepper::draw(stepper, editor.pane.has_keys(), body, canvas);
            (stepper::title(editor, stepper), None)
        }
    };
    draw_title(editor, &title, area, canvas);
    cursor
}

fn draw_title(editor: &Editor, title: &str, area: Rect, canvas: &mut Canvas) {
    let pane = &editor.pane;
    let (stroke, role) = if pane.has_keys() { ("━", Role::Key) } else { ("─", Role::Faint) };
    canvas.write_as(0, area.y, &stroke.repeat(area.width.into()), role);
    let end_of_title = canvas.write(2, area.y, &format!(" {title} "), Style::new());
    let first = match (pane.has_keys(), pane.is_whole_screen()) {
        (false, _) => Hint::of(editor, "other-window", "Go here"),
        (true, false) => Hint::of(editor, "whole-screen", "Whole screen"),
        (true, true) => Hint::of(editor, "whole-screen", "Show the code"),
    };
    let close = Hint::of(editor, "close-window", "Close").filter(|_| pane.has_keys() || editor.other_file().is_none());
    let mut x = area.width.saturating_sub(1);
    for Hint { key, label } in [first, close].into_iter().flatten() {
        x = x.saturating_sub((key.width() + label.width() + 3) as u16);
        if x > end_of_title {
            let after = canvas.write_as(x, area.y, &format!(" {key}"), Role::Key);
            canvas.write(after, area.y, &format!(" {label} "), canvas.theme.style(Role::Text).not_bold());
        }
    }
}

/// What the row of messages says for the pane, if not the problem on offer.
pub fn message(editor: &Editor, offer: Option<Offer>) -> Option<(String, Role)> {
    match editor.pane.focused()? {
        Content::Output(output) => output::message(editor, output, offer),
        Content::Samples(samples) => Some(samples::message(editor, samples)),
        Content::Stepper(stepper) => Some(stepper::message(editor, stepper)),
    }
}

/// `None` unless the pane has the keys.
pub fn keys(editor: &Editor, offer: Option<Offer>) -> Option<Vec<Hint>> {
    let own = match editor.pane.focused()? {
        Content::Output(output) => output::keys(editor, output, offer),
        Content::Samples(samples) => samples::keys(editor, samples),
        Content::Stepper(stepper) => stepper::keys(stepper),
    };
    let usual = [Hint::of(editor, "quit", "Quit"), Hint::of(editor, "help", "Help")];
    Some(own.into_iter().chain(usual).flatten().collect())
}

/// The command that does again what the pane shows, and its label, for the bar of the code.
pub fn command_to_repeat(editor: &Editor) -> Option<(&'static str, &'static str)> {
    Some(match editor.pane.content()? {
        Content::Output(output) if output.typed.is_empty() => ("run", "Run"),
        Content::Output(_) => ("run-again", "Run, same input"),
        Content::Samples(_) => ("run-samples", "Samples"),
        Content::Stepper(_) => ("step", "Step"),
    })
}

/// The first of `rows` rows to show of a list, so that `chosen` is among them and so is one more after it.
fn first_shown(chosen: usize, count: usize, rows: u16) -> usize {
    let rows = usize::from(rows);
    (chosen + if rows > 2 { 2 } else { 1 }).min(count).saturating_sub(rows)
}

/// A heading on a thin rule, on the first row of `area`.
fn draw_heading(canvas: &mut Canvas, area: Rect, text: &str, role: Role) {
    if !area.is_empty() {
        canvas.write_as(area.x, area.y, &"─".repeat(area.width.into()), Role::Faint);
        let style = canvas.theme.style(role).not_dim();
        Excerpt::plain(&format!(" {text} "), style).draw(canvas, row_of(area, 0, 1));
    }
}

/// One row of `area`, less some columns at its left.
fn row_of(area: Rect, index: usize, indent: u16) -> Rect {
    Rect::new(area.x + indent, area.y + index as u16, area.width.saturating_sub(indent), 1)
}

/// Printable text for one row, a part of which may be highlighted.
struct Excerpt<'a> {
    text: &'a str,
    style: Style,
    mark: Option<Range<usize>>,
    /// How many columns are left out at its start.
    skipped: usize,
}

impl Excerpt<'_> {
    fn plain(text: &str, style: Style) -> Excerpt<'_> {
        Excerpt { text, style, mark: None, skipped: 0 }
    }

    /// `…` stands where it is cut off. An empty mark shows as one cell.
    fn draw(&self, canvas: &mut Canvas, row: Rect) {
        let (found, faint) = (self.style.patch(canvas.theme.style(Role::Found)), canvas.theme.style(Role::Faint));
        let mark = self.mark.as_ref().map_or(0..0, |mark| mark.start..mark.end.max(mark.start + 1));
        let past_end = Some((self.text.len(), " ")).filter(|(at, _)| mark.contains(at));
        let (mut x, mut column) = (row.x, 0);
        for (at, grapheme) in self.text.grapheme_indices(true).chain(past_end) {
            column += grapheme.width();
            if column <= self.skipped {
                continue;
            } else if usize::from(x) + grapheme.width() > usize::from(row.right()) {
                (!row.is_empty()).then(|| canvas.write(x.min(row.right() - 1), row.y, "…", faint));
                return;
            }
            x = match self.skipped > 0 && x == row.x {
                true => canvas.write(x, row.y, "…", faint),
                false => canvas.write(x, row.y, grapheme, if mark.contains(&at) { found } else { self.style }),
            };
        }
    }
}

/// A row of a list, with a sign before it if it is the chosen one.
fn draw_item(canvas: &mut Canvas, area: Rect, index: usize, text: &str, role: Role, is_chosen: bool) {
    if is_chosen {
        canvas.write_as(area.x, area.y + index as u16, "›", Role::Key);
    }
    let style = canvas.theme.style(if is_chosen { Role::Selection } else { role });
    Excerpt::plain(text, style).draw(canvas, row_of(area, index, 2));
}

/// All but the first row.
fn below_heading(area: Rect) -> Rect {
    Rect { y: area.y + 1, height: area.height.saturating_sub(1), ..area }
}
