//! A run's terminal, and the calls that led to its crash.

use ratatui::layout::{Position, Rect};
use ratatui::style::{Color, Modifier, Style};

use super::{below_heading, draw_heading, draw_item, first_shown};
use crate::assist::Offer;
use crate::commands::{fixes, problems};
use crate::crash::Kind;
use crate::printable;
use crate::run::{MOST_ROWS_KEPT, Stage};
use crate::settings::{ColourDepth, Role, SIXTEEN};
use crate::view::canvas::Canvas;
use crate::view::hint::{Hint, OWN_MESSAGE};
use crate::wording::counted;
use crate::workspace::{Editor, Ended, Output};

pub fn title(editor: &Editor, output: &Output) -> String {
    let name = printable::path(output.basis.path.file_name().unwrap_or_default().as_ref());
    match &output.ended {
        Some(Ended { how, .. }) if editor.pane.has_keys() => format!("{how} Press Enter."),
        Some(_) if output.basis.is_outdated() => format!("{name}, as it ran before your changes"),
        Some(Ended { how, .. }) => how.clone(),
        None => match output.console.stage() {
            Stage::Building => format!("Starting {name}"),
            Stage::Running if output.is_recorded => format!("Recording {name}"),
            Stage::Running => format!("Running {name}"),
            Stage::Interrupted => format!("{name} has had Ctrl+C, and is still running"),
        },
    }
}

/// Gives the place of the program's cursor, while it runs.
pub fn draw(editor: &Editor, output: &Output, body: Rect, canvas: &mut Canvas) -> Option<Position> {
    let rows = body.height - output.rows_for_calls(body.height);
    draw_calls(output, Rect { y: body.y + rows, height: body.height - rows, ..body }, canvas);
    let emulator = output.console.emulator();
    let screen = emulator.screen();
    // The terminal has two rows at the least.
    let hidden = (screen.cursor_position().0 + 1).saturating_sub(rows);
    for Position { x, y } in Rect::new(0, 0, body.width, rows).positions() {
        let Some(cell) = screen.cell(y + hidden, x).filter(|cell| !cell.is_wide_continuation()) else { continue };
        let style = style_of(cell, editor.settings.depth);
        if cell.has_contents() || style != Style::new() {
            let shown: String = cell.contents().chars().filter(|&it| printable::substitute(it).is_none()).collect();
            canvas.write(x, body.y + y, if shown.is_empty() { " " } else { &shown }, style);
        }
    }
    if let back @ 1.. = screen.scrollback() {
        let below = counted(back, "more row", "more rows");
        let note =
            if back == MOST_ROWS_KEPT { " The rows above are not kept ".into() } else { format!(" {below} below ") };
        let style = canvas.theme.style(Role::Bar).not_bold();
        canvas.write(body.width.saturating_sub(note.len() as u16), (body.y + rows).saturating_sub(1), &note, style);
    }
    let (row, column) = screen.cursor_position();
    let is_shown = output.is_running() && !screen.hide_cursor() && screen.scrollback() == 0 && rows > 0;
    is_shown.then(|| Position::new(column.min(body.width.saturating_sub(1)), body.y + row - hidden))
}

fn style_of(cell: &vt100::Cell, depth: ColourDepth) -> Style {
    let colour = |colour| match colour {
        vt100::Color::Default => None,
        vt100::Color::Idx(index) => depth.nearest(*SIXTEEN.get(usize::from(index)).unwrap_or(&Color::Indexed(index))),
        vt100::Color::Rgb(red, green, blue) => depth.nearest(Color::Rgb(red, green, blue)),
    };
    let mut style = Style { fg: colour(cell.fgcolor()), bg: colour(cell.bgcolor()), ..Style::new() };
    style.add_modifier.set(Modifier::BOLD, cell.bold());
    style.add_modifier.set(Modifier::DIM, cell.dim());
    style.add_modifier.set(Modifier::ITALIC, cell.italic());
    style.add_modifier.set(Modifier::UNDERLINED, cell.underline());
    style.add_modifier.set(Modifier::REVERSED, cell.inverse());
    style
}

fn draw_calls(output: &Output, area: Rect, canvas: &mut Canvas) {
    let (calls, list) = (output.calls(), below_heading(area));
    draw_heading(canvas, area, "The calls that led here, the latest first", Role::Faint);
    let first = first_shown(output.chosen_call, calls.len(), list.height);
    for (index, call) in calls.iter().enumerate().skip(first).take(list.height.into()) {
        draw_item(canvas, list, index - first, &call.to_string(), Role::Text, index == output.chosen_call);
    }
}

pub fn message(editor: &Editor, output: &Output, offer: Option<Offer>) -> Option<(String, Role)> {
    let how_to = |command| editor.settings.keymap.how_to(command);
    let text = match &output.ended {
        Some(Ended { why: Some(why), .. }) => return Some((why.clone(), Role::Problem)),
        Some(_) if offer.is_some() => return None,
        Some(Ended { has_run: true, .. }) if !output.typed.is_empty() && !output.basis.is_outdated() => {
            format!("{} keeps this input and its output as a sample.", how_to("save-sample"))
        }
        None if output.is_recorded => "Type any input. The steps open when the program ends, or on Ctrl+C.".to_owned(),
        _ => String::new(),
    };
    Some((text, Role::Faint))
}

pub fn keys(editor: &Editor, output: &Output, offer: Option<Offer>) -> Vec<Option<Hint>> {
    let (key, command) = (|key, label| Some(Hint::new(key, label)), |name, label| Hint::of(editor, name, label));
    let (can_scroll, has_second_screen) = {
        let emulator = output.console.emulator();
        (emulator.screen().scrollback_len() > 0, emulator.screen().alternate_screen())
    };
    let scroll = key("PgUp PgDn", "Scroll").filter(|_| can_scroll);
    let Some(ended) = &output.ended else {
        let stop = key("^C", if output.console.stage() == Stage::Interrupted { "End it by force" } else { "Stop" });
        let leave = if has_second_screen { command("other-window", "Code") } else { key("Esc", "Code") };
        return vec![stop, key("^D", "End the input"), leave, scroll];
    };
    let fix = offer.filter(|offer| fixes::is_in_view(editor.file(), offer)).and_then(|offer| offer.fix);
    let step = if ended.crash.as_ref().is_some_and(|crash| crash.kind == Kind::Crash) {
        "Step to the crash"
    } else {
        "Step through"
    };
    vec![
        key("Enter", "Code"),
        fix.and_then(|fix| Hint::of(editor, "take-fix", &fix.title)),
        key("Up Down", "Calls").filter(|_| !output.calls().is_empty()),
        command("step", step).filter(|_| ended.has_run),
        command("run-again", "Same input").filter(|_| !output.typed.is_empty()),
        scroll,
        problems::own_message(editor, offer.map(|offer| offer.problem))
            .and_then(|_| command("own-message", OWN_MESSAGE)),
        command("run-samples", "Samples").filter(|_| ended.has_run),
        command("run", "Run"),
    ]
}
