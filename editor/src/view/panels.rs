//! What stands between the status bar and the keys: a message, a question, a field or a list.

use ratatui::layout::Position;
use unicode_width::UnicodeWidthStr;

use super::canvas::Canvas;
use crate::assist::Offer;
use crate::layout::panel::{BAR_ROWS, list_rows, most_rows, wrapped};
use crate::layout::viewport::MARGIN;
use crate::printable;
use crate::settings::Role;
use crate::wording::counted;
use crate::workspace::{Dialog, Editor, Field, Picker};

pub struct Panel {
    /// Its first row.
    pub top: u16,
    pub cursor: Option<Position>,
}

pub fn draw(editor: &Editor, offer: Option<Offer>, canvas: &mut Canvas) -> Panel {
    let bottom = editor.pane_area().map_or(editor.size.height.saturating_sub(BAR_ROWS - 1), |pane| pane.y - 1);
    let in_field = |cursor| Panel { top: bottom, cursor: Some(cursor) };
    match &editor.dialog {
        None => {
            if let Some(rows) = editor.standing_rows() {
                return draw_lines(canvas, &rows, bottom, Role::Key);
            }
            if gives_way(editor, offer) && draw_parameters(editor, canvas, bottom) {
                return Panel { top: bottom, cursor: None };
            }
            let (text, role) = message(editor, offer);
            let lines = if text.is_empty() { vec![text] } else { wrapped(&text, editor.size) };
            draw_lines(canvas, &lines[..lines.len().min(1 + MARGIN).min(most_rows(editor.size))], bottom, role)
        }
        Some(Dialog::Question(question)) => {
            let (lines, most) = (wrapped(&question.text, editor.size), most_rows(editor.size));
            let first = question.scroll.min(lines.len().saturating_sub(most));
            draw_lines(canvas, &lines[first..lines.len().min(first + most)], bottom, Role::Text)
        }
        Some(Dialog::Prompt(prompt)) => in_field(draw_field(canvas, &prompt.label, &prompt.field, "", bottom)),
        Some(Dialog::Search(search)) => {
            in_field(draw_field(canvas, search.label(), &search.field, &search.outcome, bottom))
        }
        Some(Dialog::Picker(picker)) => {
            let rows = list_rows(picker.matching().len(), editor.size);
            let top = bottom.saturating_sub(rows as u16);
            draw_list(canvas, picker, top, rows);
            let count = picker.matching().len();
            let place = if count > rows { format!("{} of {count}", picker.chosen + 1) } else { String::new() };
            Panel { top, cursor: Some(draw_field(canvas, &picker.label, &picker.field, &place, bottom)) }
        }
    }
}

/// Whether the row is free for a call's parameters. While the user types, they replace the message of a
/// problem on another line.
fn gives_way(editor: &Editor, offer: Option<Offer>) -> bool {
    let file = editor.file();
    let is_far = |offer: Offer| file.assist.is_typing() && !offer.is_mended_on(&file.document.line(file.cursor()));
    editor.notice.is_none() && !editor.pane.has_keys() && offer.is_none_or(is_far)
}

/// The signature of the call at the cursor, with the present parameter marked. Tells whether there is one.
fn draw_parameters(editor: &Editor, canvas: &mut Canvas, y: u16) -> bool {
    let Some((call, all)) = editor.call_at_cursor() else { return false };
    let signature = &all[call.best_of(all)];
    let (text, marked) =
        (&signature.text, call.parameter_in(signature).map_or(0..0, |at| signature.parameters[at].range.clone()));
    let room = usize::from(canvas.width()).saturating_sub(text[marked.clone()].width() + 3);
    let before = if marked.is_empty() { String::new() } else { super::bars::end_of(&text[..marked.start], room) };
    canvas.clear_row(y, Role::Text);
    let x = canvas.write_as(1, y, &before, Role::Text);
    let x = canvas.write(x, y, &text[marked.clone()], canvas.theme.style(Role::Key).bold().underlined());
    let x = canvas.write_as(x, y, &text[marked.end..], Role::Text);
    if all.len() > 1 {
        canvas.write_as(
            x.saturating_add(2),
            y,
            &format!("(or {})", counted(all.len() - 1, "other form", "other forms")),
            Role::Faint,
        );
    }
    true
}

fn message(editor: &Editor, offer: Option<Offer>) -> (String, Role) {
    if let Some(notice) = &editor.notice {
        return (notice.text.clone(), if notice.is_warning { Role::Problem } else { Role::Text });
    }
    if let Some(message) = super::panes::message(editor, offer) {
        return message;
    }
    let Some(Offer { problem, fix }) = offer else { return (String::new(), Role::Text) };
    let document = &editor.file().document;
    let place = document.place_of(problem.at.min(document.len()));
    let choice = if !problem.sure && fix.is_some() && problem.fixes.len() > 1 { " There is a choice." } else { "" };
    (
        format!("{place}  {}{choice}", printable::text(&problem.message)),
        if problem.is_doubt { Role::Text } else { Role::Problem },
    )
}

/// The last of `lines` goes on the row `bottom`.
fn draw_lines(canvas: &mut Canvas, lines: &[String], bottom: u16, role: Role) -> Panel {
    let top = (bottom + 1).saturating_sub(lines.len() as u16);
    for (y, line) in (top..).zip(lines) {
        canvas.clear_row(y, Role::Text);
        canvas.write_as(1, y, line, role);
    }
    Panel { top, cursor: None }
}

/// Gives the place of the cursor.
fn draw_field(canvas: &mut Canvas, label: &str, Field { line, selection }: &Field, remark: &str, y: u16) -> Position {
    canvas.clear_row(y, Role::Text);
    canvas.write_as(canvas.width().saturating_sub(remark.width() as u16 + 1), y, remark, Role::Faint);
    let start = canvas.write_as(1, y, &format!("{label}: "), Role::Key);
    let room = usize::from(canvas.width().saturating_sub(start.saturating_add(1)));
    let role = if selection.is_empty() { Role::Text } else { Role::Selection };
    let before = line.slice(line.floor(selection.cursor.saturating_sub(4 * room))..selection.cursor);
    let before = printable::text(&before);
    let fitting = before.char_indices().map(|(at, _)| &before[at..]).find(|end| end.width() <= room);
    let x = canvas.write_as(start, y, fitting.unwrap_or_default(), role);
    canvas.write_as(x, y, &line.slice(selection.cursor..line.floor(selection.cursor + 4 * room)), role);
    Position::new(x, y)
}

fn draw_list(canvas: &mut Canvas, picker: &Picker, top: u16, rows: usize) {
    (top..).take(rows).for_each(|y| canvas.clear_row(y, Role::Text));
    if picker.matching().len() == 0 && rows > 0 {
        let why = if picker.field.text().is_empty() { "There is nothing here yet." } else { "Nothing matches." };
        canvas.write_as(3, top, why, Role::Faint);
    }
    let first = (picker.chosen + 1).saturating_sub(rows);
    let shown = || picker.matching().enumerate().skip(first).take(rows);
    let widest = picker.matching().take(100).map(|item| item.label.width()).max().unwrap_or(0);
    let details_at = (widest + 6).min(usize::from(canvas.width()) * 2 / 3) as u16;
    for (y, (index, item)) in (top..).zip(shown()) {
        let roles = if index == picker.chosen { [Role::Selection; 2] } else { [Role::Text, Role::Faint] };
        if index == picker.chosen {
            canvas.clear_row(y, Role::Selection);
            canvas.write_as(1, y, "›", Role::Selection);
        }
        let x = canvas.write_as(3, y, &item.label, roles[0]);
        canvas.write_as(details_at.max(x.saturating_add(2)), y, &item.detail, roles[1]);
    }
}
