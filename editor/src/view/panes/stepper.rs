//! One moment of a recorded run: the variables at the left, and the calls and the output at the right.

use std::ops::Range;

use ratatui::layout::Rect;
use ratatui::style::Style;
use unicode_width::UnicodeWidthStr;

use super::{Excerpt, below_heading, draw_heading, draw_item, first_shown, row_of};
use crate::layout::panel::wrap;
use crate::settings::Role;
use crate::trace::Variable;
use crate::view::canvas::Canvas;
use crate::view::hint::Hint;
use crate::workspace::{Editor, Feed, Part, Stepper};

/// A pane that is narrower or lower than this shows one part at a time.
const SMALLEST: (u16, u16) = (56, 5);
const WIDEST_NAME: usize = 16;

pub fn title(editor: &Editor, stepper: &Stepper) -> String {
    if stepper.basis.is_outdated() {
        return format!("From before your changes. {} records again.", editor.settings.keymap.how_to("step"));
    }
    let (steps, cut) = (stepper.trace.end(), if stepper.trace.is_cut_short { "+" } else { "" });
    let mut title = match stepper.is_at_end() {
        true => format!("After step {steps} of {steps}{cut}"),
        false => format!("Step {} of {steps}{cut}", stepper.at + 1),
    };
    if let Feed::Sample(sample) = &stepper.feed {
        title += &format!(" on sample {}", sample.name);
    }
    match stepper.is_at_end() {
        true => title,
        false => format!("{title}: line {} is next", stepper.trace.call(stepper.at).line),
    }
}

pub fn message(editor: &Editor, stepper: &Stepper) -> (String, Role) {
    let trace = &stepper.trace;
    let text = match stepper.part {
        _ if stepper.basis.is_outdated() => {
            format!("These steps are of the old text. {} records the new one.", editor.settings.keymap.how_to("step"))
        }
        Part::Variables if trace.crash == Some(stepper.at) => {
            return (format!("This line crashes. {}", trace.ending), Role::Problem);
        }
        Part::Variables if stepper.is_at_end() => {
            let is_bad = trace.crash.is_some() || trace.is_cut_short;
            return (trace.ending.clone(), if is_bad { Role::Problem } else { Role::Text });
        }
        Part::Variables if stepper.at == 0 => {
            "Right runs the marked line, and Left goes back. End goes to the end.".into()
        }
        Part::Variables => "Up and Down choose a variable. Enter goes back to where it last changed.".into(),
        Part::Output => "Up and Down choose a line. Enter goes to the step that prints it.".into(),
        Part::Calls => "Up and Down choose a call, and show its line and its variables.".into(),
        Part::Code => "Up and Down move the cursor. Enter goes on to its line, and B goes back to it.".into(),
    };
    (text, Role::Faint)
}

pub fn keys(stepper: &Stepper) -> Vec<Option<Hint>> {
    let keys = [
        ("Esc", "Edit"),
        ("Right/Left", "Step/back"),
        ("N/P", "Over/back"),
        ("O/U", "Out/back"),
        ("Tab", stepper.part.next().name()),
        ("C/B", "To the cursor/back"),
        ("Home/End", "Start/end"),
    ];
    keys.map(|(key, label)| Some(Hint::new(key, label))).into()
}

pub fn draw(stepper: &Stepper, has_keys: bool, body: Rect, canvas: &mut Canvas) {
    let (left, depth) = (body.width * 11 / 20, stepper.trace.call(stepper.at).depth);
    let parts = if body.width < SMALLEST.0 || body.height < SMALLEST.1 {
        vec![(if stepper.part == Part::Code { Part::Variables } else { stepper.part }, body)]
    } else {
        // It keeps its height while calls come and go, so that the output holds still.
        let calls = if stepper.part == Part::Calls { body.height - 2 } else { (body.height * 4 / 9).max(2) };
        let right = Rect { x: left + 1, width: body.width - left - 1, ..body };
        (body.y..body.bottom()).for_each(|y| _ = canvas.write_as(left, y, "│", Role::Faint));
        vec![
            (Part::Variables, Rect { width: left, ..body }),
            (Part::Output, Rect { height: body.height - calls, ..right }),
            (Part::Calls, Rect { y: body.bottom() - calls, height: calls, ..right }),
        ]
    };
    for (part, area) in parts {
        let (is_chosen, list) = (has_keys && part == stepper.part, below_heading(area));
        let heading = match part {
            Part::Variables if depth > 1 => format!("Variables of {}", stepper.call().function),
            Part::Calls if depth > usize::from(list.height) => format!("Calls, {depth} deep"),
            _ => part.name().to_owned(),
        };
        draw_heading(canvas, area, &heading, if is_chosen { Role::Selection } else { Role::Faint });
        match part {
            Part::Output => draw_output(stepper, is_chosen, list, canvas),
            Part::Calls => draw_calls(stepper, is_chosen, list, canvas),
            Part::Variables | Part::Code => draw_variables(stepper, is_chosen, list, canvas),
        }
    }
}

fn draw_variables(stepper: &Stepper, is_chosen: bool, area: Rect, canvas: &mut Canvas) {
    let (variables, height) = (stepper.variables(), usize::from(area.height));
    let chosen = stepper.chosen_variable(&variables);
    let names = variables.iter().map(|variable| variable.name.width()).max().unwrap_or(0).min(WIDEST_NAME) as u16;
    let room = usize::from(area.width.saturating_sub(names + 4)).max(1);
    // A long value is wrapped as far as there are rows to spare, and the chosen one in any case.
    let mut pieces: Vec<Vec<Range<usize>>> = variables.iter().map(|variable| wrap(variable.value, room)).collect();
    let mut spare = height.saturating_sub(variables.len());
    for index in chosen.into_iter().chain((0..variables.len()).filter(|&index| Some(index) != chosen)) {
        let most = 1 + if Some(index) == chosen { spare.max(height / 2) } else { spare };
        if pieces[index].len() > most {
            pieces[index].truncate(most);
            pieces[index][most - 1].end = variables[index].value.len();
        }
        spare = spare.saturating_sub(pieces[index].len() - 1);
    }
    let rows: Vec<(usize, Range<usize>)> =
        pieces.into_iter().enumerate().flat_map(|(index, own)| own.into_iter().map(move |it| (index, it))).collect();
    // Until the user chooses one, what has just changed is kept in view.
    let wanted = chosen.filter(|_| stepper.has_chosen_variable());
    let wanted = wanted.or_else(|| variables.iter().position(|variable| variable.changed.is_some()));
    let first =
        first_shown(rows.iter().rposition(|(index, _)| Some(*index) == wanted).unwrap_or(0), rows.len(), area.height);
    for (y, (index, piece)) in rows.iter().skip(first).take(height).enumerate() {
        let Variable { name, value, is_global, changed } = &variables[*index];
        if piece.start == 0 {
            let role = if *is_global { Role::Constant } else { Role::Function };
            let column = Rect { width: (names + 2).min(area.width), ..area };
            draw_item(canvas, column, y, name, role, is_chosen && chosen == Some(*index));
        }
        let text = &value[piece.clone()];
        let mark = changed.as_ref().filter(|it| it.start < piece.end && it.end > piece.start);
        let mark = mark.map(|it| it.start.saturating_sub(piece.start)..it.end.min(piece.end) - piece.start);
        let before = mark.as_ref().map_or(0, |mark| text[..mark.start].width());
        let skipped = if text.width() > room && before + 4 > room { before.saturating_sub(room / 2) } else { 0 };
        Excerpt { text, style: Style::new(), mark, skipped }.draw(canvas, row_of(area, y, names + 4));
    }
    let unseen = rows.len().saturating_sub(height);
    if unseen > 0 && area.width > 30 {
        canvas.write_as(area.right() - 11, area.y - 1, &format!(" {:>3} more ", unseen.min(999)), Role::Faint);
    }
}

fn draw_output(stepper: &Stepper, is_chosen: bool, area: Rect, canvas: &mut Canvas) {
    let (trace, chosen, count) = (&stepper.trace, stepper.chosen_line(), stepper.lines_listed());
    let first = first_shown(chosen.unwrap_or(0), count, area.height);
    for index in (first..count).take(area.height.into()) {
        // What is yet to be printed is faint.
        let (printed, is_chosen) = (trace.output_line(stepper.at, index), is_chosen && chosen == Some(index));
        if stepper.part == Part::Output {
            draw_item(canvas, area, index - first, &trace.output_line(trace.end(), index), Role::Faint, is_chosen);
        }
        if !is_chosen {
            let style = canvas.theme.style(Role::Text).not_dim();
            Excerpt::plain(&printed, style).draw(canvas, row_of(area, index - first, 2));
        }
    }
}

fn draw_calls(stepper: &Stepper, is_chosen: bool, area: Rect, canvas: &mut Canvas) {
    let first = first_shown(stepper.up, stepper.trace.call(stepper.at).depth, area.height);
    for (index, call) in stepper.trace.calls(stepper.at).enumerate().skip(first).take(area.height.into()) {
        let text = format!("{}, {} line {}", call.function, call.file, call.line);
        let role = if index == stepper.up { Role::Text } else { Role::Faint };
        draw_item(canvas, area, index - first, &text, role, is_chosen && index == stepper.up);
    }
}
