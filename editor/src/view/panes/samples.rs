//! The samples in a row, and the chosen one's input, expected output and actual output side by side.

use std::ops::{Range, RangeInclusive};

use ratatui::layout::Rect;
use ratatui::style::Style;
use unicode_width::UnicodeWidthStr;

use super::{Excerpt, below_heading, draw_heading, row_of};
use crate::printable;
use crate::samples::{Case, Marks, Row, Verdict};
use crate::settings::Role;
use crate::view::canvas::Canvas;
use crate::view::hint::{Hint, has_stepper};
use crate::workspace::{Editor, Samples};

/// With less room than this for each, the columns are shown one below another.
const NARROWEST: usize = 14;

/// What the status bar of the program's file says of the samples, until the text changes.
pub fn fact(editor: &Editor) -> Option<String> {
    let samples = editor.pane.samples.as_ref().filter(|it| Some(&it.basis.path) == editor.file().path.as_ref())?;
    samples.marks.as_ref().filter(|_| !samples.basis.is_outdated()).map(Marks::summary)
}

pub fn title(editor: &Editor, samples: &Samples) -> String {
    match (&samples.work, &samples.marks) {
        (Some(work), _) => work.title(),
        (None, None) => "The samples were not all tried".to_owned(),
        (None, Some(_)) if samples.basis.is_outdated() => {
            format!("From before your changes. {} tries again.", editor.settings.keymap.how_to("run-samples"))
        }
        (None, Some(marks)) => marks.summary(),
    }
}

pub fn message(editor: &Editor, samples: &Samples) -> (String, Role) {
    match (samples.unbuilt(), samples.case()) {
        _ if samples.work.is_some() => (String::new(), Role::Text),
        (Some(unbuilt), _) => {
            (format!("{} {} marks the errors.", unbuilt.why, editor.settings.keymap.how_to("run")), Role::Problem)
        }
        (None, Some(case)) if samples.shows_failure() => (case.why_beside_source(), Role::Problem),
        (None, case) => (case.map(|it| format!("Sample {} passes.", it.sample.name)).unwrap_or_default(), Role::Text),
    }
}

pub fn keys(editor: &Editor, samples: &Samples) -> Vec<Option<Hint>> {
    let key = |key, label| Some(Hint::new(key, label));
    if samples.work.is_some() {
        return vec![key("^C", "Stop"), key("Esc", "Code")];
    }
    let reach = reach_of_scrolling(samples, editor.pane.body(editor.size));
    vec![
        key(if samples.shows_failure() { "Esc" } else { "Enter" }, "Code"),
        match samples.shows_failure() {
            true => key("Enter", "Step through this one").filter(|_| has_stepper(editor)),
            false => Hint::of(editor, "step", "Step through this one").filter(|_| samples.can_step()),
        },
        key("Left Right", "Sample").filter(|_| samples.cases().len() > 1 && samples.can_step()),
        key("Up Down", "Scroll").filter(|_| reach.start() < reach.end()),
        Hint::of(editor, "run-samples", "Try again"),
        Hint::of(editor, "run", "Run"),
    ]
}

pub fn draw(samples: &Samples, body: Rect, canvas: &mut Canvas) {
    if samples.can_step() && !body.is_empty() {
        draw_names(samples, row_of(body, 0, 1), canvas);
    }
    let sheet = Sheet::of(samples, body);
    let first = sheet.first_row().saturating_add_signed(samples.scroll).min(sheet.last_first_row());
    let mut x = sheet.area.x;
    for Column { heading, rows, width } in &sheet.columns {
        let area = Rect { x, width: *width as u16, ..sheet.area }.intersection(sheet.area);
        x = area.right().saturating_add(1);
        heading.inspect(|heading| draw_heading(canvas, area, heading, Role::Key));
        let area = if heading.is_some() { below_heading(area) } else { area };
        // Each moves by the same number of rows, but a short one stays in view.
        let first = first.min(rows.len().saturating_sub(1).saturating_sub(usize::from(area.height) / 2));
        let marked = rows.iter().find_map(|row| Some(row.text.get(..row.mark.as_ref()?.start)?.width()));
        let skipped = marked.filter(|marked| marked + 6 > *width).map_or(0, |marked| marked.saturating_sub(width / 2));
        for (index, row) in rows.iter().skip(first).take(area.height.into()).enumerate() {
            let style = if row.is_heading { canvas.theme.style(Role::Key) } else { Style::new() };
            let skipped = if row.mark.is_some() { skipped } else { 0 };
            Excerpt { text: &row.text, style, mark: row.mark.clone(), skipped }.draw(canvas, row_of(area, index, 1));
            // A line's number must not be taken for a part of it.
            let number = row.text.len() - row.text.trim_start().trim_start_matches(char::is_numeric).len();
            if samples.can_step() && skipped == 0 && row.text[number..].starts_with("  ") {
                Excerpt::plain(&row.text[..number], canvas.theme.style(Role::LineNumber))
                    .draw(canvas, row_of(area, index, 1));
            }
        }
    }
}

/// Draws as many of the samples' names as fit, with the chosen one among them.
fn draw_names(samples: &Samples, row: Rect, canvas: &mut Canvas) {
    let (cases, label) = (samples.cases(), |case: &Case| format!(" {} {} ", case.sample.name, case.verdict));
    let mut room = usize::from(row.width).saturating_sub(2);
    let fits = |case: &&Case| room.checked_sub(label(case).width() + 1).map(|left| room = left).is_some();
    let first = samples.chosen + 1 - cases[..=samples.chosen].iter().rev().take_while(fits).count().max(1);
    let mut x = canvas.write_as(row.x, row.y, if first > 0 { "…" } else { "" }, Role::Faint);
    for (index, case) in cases.iter().enumerate().skip(first) {
        let role = match case.verdict {
            _ if index == samples.chosen => Role::Selection,
            Verdict::Passed => Role::Added,
            _ => Role::Problem,
        };
        let label = label(case);
        if index > samples.chosen && usize::from(x) + label.width() >= usize::from(row.right()) {
            canvas.write_as(x, row.y, "…", Role::Faint);
            return;
        }
        x = canvas.write_as(x, row.y, &label, role).saturating_add(1);
    }
}

/// The values that [`Samples::scroll`] may have.
pub fn reach_of_scrolling(samples: &Samples, body: Rect) -> RangeInclusive<isize> {
    let sheet = Sheet::of(samples, body);
    let first = sheet.first_row() as isize;
    -first..=sheet.last_first_row() as isize - first
}

/// What is shown below the row of names.
struct Sheet<'a> {
    columns: Vec<Column<'a>>,
    area: Rect,
}

struct Column<'a> {
    heading: Option<&'a str>,
    rows: Vec<Row>,
    width: usize,
}

/// The rows without the indentation that they all share.
fn without_margin(rows: &[Row]) -> Vec<Row> {
    let blanks = |row: &Row| row.text.len() - row.text.trim_start_matches(' ').len();
    let margin = rows.iter().map(blanks).min().unwrap_or(0);
    let moved = |mark: &Range<usize>| mark.start.saturating_sub(margin)..mark.end.saturating_sub(margin);
    rows.iter()
        .map(|row| Row { text: row.text[margin..].to_owned(), mark: row.mark.as_ref().map(moved), ..*row })
        .collect()
}

impl Sheet<'_> {
    fn of(samples: &Samples, body: Rect) -> Sheet<'_> {
        let alone = |rows| vec![Column { heading: None, rows, width: body.width.into() }];
        if let Some(unbuilt) = samples.unbuilt() {
            let text = printable::lines(&unbuilt.said).replace('\t', "    ");
            let rows = text.lines().map(|line| Row { is_heading: false, text: line.to_owned(), mark: None });
            return Sheet { columns: alone(rows.collect()), area: body };
        }
        let rows = samples.case().map_or(&[][..], |case| &case.rows);
        let mut columns: Vec<Column> = (rows.chunk_by(|_, next| !next.is_heading))
            .map(|part| {
                let rows = without_margin(&part[1..]);
                let width = rows.iter().map(|row| row.text.width() + 2).max().unwrap_or(0);
                Column { heading: Some(&part[0].text), rows, width }
            })
            .collect();
        let mut room = (usize::from(body.width) + 1).saturating_sub(columns.len());
        if room < NARROWEST * columns.len() {
            return Sheet { columns: alone(rows.to_vec()), area: below_heading(body) };
        }
        // The narrow ones get what they need, and the others share the rest.
        let mut by_width: Vec<&mut Column> = columns.iter_mut().collect();
        by_width.sort_by_key(|column| column.width);
        for (left, column) in by_width.into_iter().rev().enumerate().rev() {
            column.width = column.width.max(NARROWEST).min(room / (left + 1));
            room -= column.width;
        }
        let spare = room / columns.len().max(1);
        columns.iter_mut().for_each(|column| column.width += spare);
        Sheet { columns, area: below_heading(body) }
    }

    fn height(&self) -> usize {
        let has_headings = self.columns.iter().any(|column| column.heading.is_some());
        usize::from(self.area.height).saturating_sub(has_headings.into()).max(1)
    }

    /// Before any scrolling, the first difference is in view.
    fn first_row(&self) -> usize {
        let marks = self.columns.iter().filter_map(|column| column.rows.iter().rposition(|row| row.mark.is_some()));
        (marks.max().unwrap_or(0) + 1).saturating_sub(self.height())
    }

    fn last_first_row(&self) -> usize {
        self.columns.iter().map(|column| column.rows.len()).max().unwrap_or(0).saturating_sub(self.height())
    }
}
