//! The status bar and the bar of keys.

use darn_engine::{Level, Obstacle, Unchecked};
use ratatui::style::Style;
use unicode_width::UnicodeWidthStr;

use super::canvas::Canvas;
use super::hint::{Hint, OWN_MESSAGE};
use super::panes;
use crate::assist::Offer;
use crate::commands::{fixes, problems};
use crate::document::Place;
use crate::files::Form;
use crate::layout::panel::hidden_lines;
use crate::settings::{FixMode, Role};
use crate::wording::{checks_only_brackets, counted, shortfall};
use crate::workspace::{Dialog, Editor, Purpose, Standing};

/// The keys that are always on offer, in the order in which they are given room.
const USUAL_KEYS: [(&str, &str); 12] = [
    ("save", "Save"),
    ("quit", "Quit"),
    ("commands", "Commands"),
    ("tab", "Finish"),
    ("undo", "Undo"),
    ("find", "Find"),
    ("run", "Run"),
    ("help", "Help"),
    ("step", "Step"),
    ("run-samples", "Samples"),
    ("open", "Open"),
    ("go-to-line", "Go to line"),
];

pub fn draw_status(editor: &Editor, y: u16, canvas: &mut Canvas) {
    let file = editor.file();
    let (document, assist) = (&file.document, &file.assist);
    let mut facts = Vec::new();
    let mut note = |applies: bool, fact: &str| facts.extend(applies.then(|| fact.to_owned()));
    note(document.is_modified(), "modified");
    note(file.disk.read_only, "read-only");
    note(file.window.marking, "selecting");
    if file.cursor_count() > 1 {
        facts.push(format!("{} cursors", file.cursor_count()));
    }
    if editor.files.len() > 1 {
        facts.push(format!("{}/{}", editor.current + 1, editor.files.len()));
    }
    facts.push(assist.about().map_or("Plain text".to_owned(), |about| {
        let is_off = about.level != Level::Colour && !assist.repairs();
        let hints = (assist.mode == FixMode::Hint && assist.repairs()).then_some("hints only");
        let remarks: Vec<&str> =
            if is_off { Some("repair off") } else { shortfall(about) }.into_iter().chain(hints).collect();
        if remarks.is_empty() { about.title.clone() } else { format!("{} ({})", about.title, remarks.join(", ")) }
    }));
    let doubts = assist.problems.iter().filter(|problem| problem.is_doubt).count();
    match assist.problems.len() - doubts + usize::from(file.refusal().is_some()) {
        0 if !assist.repairs() || !assist.has_checked() || assist.unchecked.is_some() => {}
        0 if assist.compiler_agrees() => facts.push("no problems".to_owned()),
        0 if assist.limit.is_some() => facts.push("partly checked".to_owned()),
        0 if assist.is_unfinished => facts.push("unfinished".to_owned()),
        0 if assist.about().is_some_and(checks_only_brackets) => facts.push("brackets match".to_owned()),
        0 if assist.names.are_skipped => facts.push("no problems, names unchecked".to_owned()),
        0 => facts.push("no problems".to_owned()),
        count if assist.limit.is_some() => facts.push(format!("{count}+ problems")),
        count => facts.push(counted(count, "problem", "problems")),
    }
    if let Some(last) = facts.last_mut().filter(|_| doubts > 0) {
        *last += &format!(", {}", counted(doubts, "doubt", "doubts"));
    }
    let others = editor.problems_elsewhere().iter().filter(|problem| !problem.is_doubt).count();
    if let Some(last) = facts.last_mut().filter(|_| others > 0) {
        *last += &if last.ends_with("problems") || last.ends_with("problem") {
            format!(" here, {others} in other files")
        } else {
            format!(", {} in other files", counted(others, "problem", "problems"))
        };
    }
    if let Some(unchecked @ Unchecked { why, .. }) = assist.unchecked.filter(|_| assist.repairs()) {
        let why = match why {
            Obstacle::OtherLanguage => "other language",
            Obstacle::Directive => "directive",
            Obstacle::Macros => "macros",
            Obstacle::Conflict => "conflict",
            Obstacle::Refused => "unknown syntax",
            Obstacle::Length => "brackets only",
        };
        facts.push(format!("unchecked {} ({why})", unchecked.lines()));
    }
    facts.extend(assist.compiler_word());
    facts.extend(panes::samples_fact(editor));
    facts.extend((file.form != Form::default()).then(|| file.form.to_string()));
    match document.line_ending() {
        "\r\n" => facts.push("CRLF".to_owned()),
        "\r" => facts.push("CR".to_owned()),
        _ => {}
    }

    let Place { line, column } = document.place_of(file.cursor());
    let (facts, place) = (facts.join("  "), format!(" {line}:{column:<3}"));
    let room = usize::from(canvas.width()).saturating_sub(facts.width() + place.len() + 4);
    canvas.clear_row(y, Role::Bar);
    let x = canvas.write(1, y, &end_of(&file.name, room.max(12)), Style::new().bold());
    canvas.write(x.saturating_add(2), y, &facts, Style::new());
    canvas.write(canvas.width().saturating_sub(place.len() as u16), y, &place, Style::new());
}

/// As much of the end of `text` as fits in `width` columns.
pub fn end_of(text: &str, width: usize) -> String {
    match text.char_indices().map(|(at, _)| at).find(|&at| text[at..].width() + usize::from(at > 0) <= width) {
        Some(0) => text.to_owned(),
        at => format!("…{}", &text[at.unwrap_or(text.len())..]),
    }
}

pub fn draw_keys(editor: &Editor, offer: Option<Offer>, y: u16, canvas: &mut Canvas) {
    let hints = match (&editor.dialog, editor.standing()) {
        (Some(dialog), _) => dialog_keys(editor, dialog),
        (None, Some(standing)) => standing_keys(standing),
        (None, None) => panes::keys(editor, offer).unwrap_or_else(|| editing_keys(editor, offer)),
    };
    canvas.clear_row(y, Role::Text);
    let mut x = 1;
    for Hint { key, label } in hints {
        if x == 1 || usize::from(x) + key.width() + 1 + label.width() <= usize::from(canvas.width()) {
            x = canvas.write_as(x, y, &key, Role::Key).saturating_add(1);
            x = canvas.write_as(x, y, &label, Role::Text).saturating_add(2);
        }
    }
}

/// Only a marked slip changes these. What is being typed does not, so that the row holds still.
fn editing_keys(editor: &Editor, offer: Option<Offer>) -> Vec<Hint> {
    let file = editor.file();
    let mut hints: Vec<(&str, String)> = Vec::new();
    let has_one_cursor = file.cursor_count() == 1;
    hints.extend((!has_one_cursor).then(|| ("deselect", "One cursor".to_owned())));
    if let Some(offer) = offer {
        match offer.fix {
            Some(fix) if has_one_cursor && fixes::is_for_tab(file, &offer) => hints.push(("tab", fix.title.clone())),
            Some(fix) if fixes::is_in_view(file, &offer) => hints.push(("take-fix", fix.title.clone())),
            Some(_) => hints.push(("take-fix", "Show the fix".to_owned())),
            None if problems::leads_to(editor, offer.problem) => hints.push(("next-problem", "Go there".to_owned())),
            None => {}
        }
        if offer.fix.is_some() {
            match &offer.problem.fixes[1..] {
                [] => {}
                [second, ..]
                    if !offer.problem.sure
                        && second.title.len() < 30
                        && second.title != offer.problem.fixes[0].title =>
                {
                    hints.push(("list-fixes", format!("or {}", second.title)));
                }
                others => hints.push(("list-fixes", counted(others.len(), "other fix", "other fixes"))),
            }
        }
    }
    let own_message = problems::own_message(editor, offer.map(|offer| offer.problem));
    hints.extend(own_message.map(|_| ("own-message", OWN_MESSAGE.to_owned())));
    let has_more =
        offer.is_some() && file.assist.problems.len() > 1 || editor.problems_elsewhere().iter().any(|it| !it.is_doubt);
    if has_more && hints.iter().all(|(command, _)| *command != "next-problem") {
        hints.push(("next-problem", if offer.is_some() { "Next" } else { "Next problem" }.to_owned()));
    }
    hints.extend(file.refusal().map(|_| ("save-as-utf-8", "Save as UTF-8".to_owned())));
    hints.extend(editor.other_file().map(|_| ("other-window", "Other window".to_owned())));
    let finishes = offer.is_none() && has_one_cursor && file.assist.repairs() && file.assist.mode == FixMode::Offer;
    let again = panes::command_to_repeat(editor);
    hints.extend(again.map(|(command, label)| (command, label.to_owned())));
    let is_wanted = |command| (command != "tab" || finishes) && again.is_none_or(|(other, _)| other != command);
    let usual = USUAL_KEYS.into_iter().filter(|&(command, _)| is_wanted(command));
    hints.extend(usual.map(|(command, label)| (command, label.to_owned())));
    hints.into_iter().filter_map(|(command, label)| Hint::of(editor, command, &label)).collect()
}

fn standing_keys(Standing { question, escape_label, .. }: &Standing) -> Vec<Hint> {
    let answers = question.answers.iter().map(|answer| (format!("^{}", answer.letter), answer.label));
    answers.chain([("Esc".to_owned(), *escape_label)]).map(|(key, label)| Hint { key, label: label.into() }).collect()
}

fn dialog_keys(editor: &Editor, dialog: &Dialog) -> Vec<Hint> {
    let hint = Hint::new;
    let switch = |key, name, is_on| hint(key, &format!("{name}: {}", if is_on { "on" } else { "off" }));
    match dialog {
        Dialog::Question(question) => {
            let answers = question.answers.iter().map(|answer| hint(&answer.letter.to_string(), answer.label));
            let scroll = (hidden_lines(&question.text, editor.size) > 0).then(|| hint("Up Down", "Scroll"));
            answers
                .chain(scroll)
                .chain([hint("Esc", if question.answers.is_empty() { "Close" } else { "Cancel" })])
                .collect()
        }
        Dialog::Prompt(_) => vec![hint("Enter", "OK"), hint("Esc", "Cancel")],
        Dialog::Picker(_) => vec![hint("Enter", "Choose"), hint("Up Down", "Move"), hint("Esc", "Cancel")],
        Dialog::Search(search) => {
            let mut hints = match search.purpose {
                Purpose::FindInFolder => vec![hint("Enter", "Search")],
                purpose => {
                    let enter = hint("Enter", if purpose == Purpose::Replace { "Go on" } else { "Done" });
                    vec![enter, hint("Down", "Next"), hint("Up", "Previous")]
                }
            };
            hints.push(switch("^T", "Match case", editor.query.match_case));
            hints.extend([switch("^X", "Regex", editor.query.is_regex), hint("Esc", "Close")]);
            hints
        }
    }
}
