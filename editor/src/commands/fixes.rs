//! Taking fixes. Each command first waits for the analysis of the text as it is now.

use darn_engine::{Edit, Fix, Level, Limit};

use super::{lines, typing};
use crate::assist::{Answer, Offer, Task, nearest};
use crate::document::{Grouping, Selection};
use crate::settings::FixMode;
use crate::wording::counted;
use crate::workspace::{Editor, Item, OpenFile, Picker, Preview};

pub fn tab(editor: &mut Editor) {
    if !editor.file().selection().is_empty() {
        return lines::indent(editor.file_mut());
    }
    typing::align_whole_word(editor.file_mut());
    if typing::is_in_indentation(&editor.file().document, editor.file().selection())
        || editor.file().assist.mode != FixMode::Offer
    {
        return typing::type_indent(editor.file_mut());
    }
    editor.when_checked(|editor| {
        let file = editor.file_mut();
        if let Some(fix) = offered(file).filter(|offer| is_for_tab(file, offer)).and_then(|offer| offer.fix) {
            let fix = fix.clone();
            return take(editor, fix);
        }
        match file.assist.ghosts(&file.document, file.selection()) {
            Some([line, _]) if !line.text.is_empty() => finish(file, &[line]),
            _ => typing::type_indent(file),
        }
    });
}

/// Inserts the grey text that finishes the line and its blocks. Where an operand is still missing, the cursor stays put.
fn finish(file: &mut OpenFile, ghosts: &[Edit]) {
    let cursor = ghosts[0].start + if file.assist.is_lacking() { 0 } else { ghosts[0].text.len() };
    file.apply(ghosts, Some(Selection::at(cursor)), Grouping::Alone);
}

/// Whether Tab, rather than indenting, would take this offer.
pub fn is_for_tab(file: &OpenFile, offer: &Offer) -> bool {
    let line = file.document.line(file.cursor());
    let is_marked_here = offer.problem.marks.iter().any(|mark| line.contains(&mark.start));
    file.selection().is_empty()
        && !typing::is_in_indentation(&file.document, file.selection())
        && (offer.is_mended_on(&line) || is_marked_here && is_in_view(file, offer))
}

pub fn is_in_view(file: &OpenFile, offer: &Offer) -> bool {
    file.window.viewport.shows(&file.document, offer.start())
}

pub fn offered(file: &OpenFile) -> Option<Offer<'_>> {
    nearest(&file.assist.offers(), &file.document, file.cursor(), file.window.viewport.top)
}

/// Takes the fix of a marked problem, or else the grey text that finishes what is being typed.
pub fn take_offered(editor: &mut Editor) {
    editor.when_checked(|editor| match offered(editor.file()) {
        Some(offer @ Offer { fix: Some(fix), .. }) if is_in_view(editor.file(), &offer) => take(editor, fix.clone()),
        Some(offer) => {
            let start = offer.start();
            editor.file_mut().go_to(start);
        }
        None => match editor.file().assist.ghosts(&editor.file().document, editor.file().selection()) {
            Some(ghosts) if ghosts.iter().any(|ghost| !ghost.text.is_empty()) => finish(editor.file_mut(), &ghosts),
            // A fix that has not been shown is never taken. This marks the unfinished text, so that the next press can.
            _ => {
                editor.file_mut().assist.stop_typing();
                with_problems(editor, |_| {});
            }
        },
    });
}

fn take(editor: &mut Editor, fix: Fix) {
    let file = editor.file_mut();
    if fix.placeholder.is_some() {
        file.assist.stop_typing();
    }
    let after = fix.placeholder.clone().map(Selection::of).or_else(|| inside_closers(file, &fix));
    file.apply(&fix.edits, after, Grouping::Alone);
    let cursor_line = file.document.line_index(file.cursor());
    let line = fix.edits.first().map_or(cursor_line, |edit| file.document.line_index(edit.start));
    if fix.placeholder.is_some() {
        editor.say("The selected text is only a stand-in: type what belongs there.");
    } else if line != cursor_line && editor.file().assist.problems.len() == 1 {
        editor.say(format!("Line {} is mended: {}.", line + 1, fix.title));
    }
}

/// A fix at the cursor, or before the spaces just typed, may also close blocks below. The cursor stays inside them.
fn inside_closers(file: &OpenFile, fix: &Fix) -> Option<Selection> {
    let (document, cursor) = (&file.document, file.cursor());
    let blanks = document.blanks_around(cursor).start.max(document.line_start(cursor))..=cursor;
    let mut inserted = 0;
    for edit in fix.edits.iter().take_while(|edit| edit.start == edit.end && blanks.contains(&edit.start)) {
        if let Some(line_end) = edit.text.find(['\r', '\n']) {
            return Some(Selection::at(edit.start + inserted + line_end));
        }
        inserted += edit.text.len();
    }
    None
}

pub fn list_fixes(editor: &mut Editor) {
    if offers_fixes(editor) {
        editor.when_checked(|editor| {
            if editor.file().assist.problems.is_empty() {
                editor.file_mut().assist.stop_typing();
            }
            with_problems(editor, pick_fix);
        });
    }
}

fn pick_fix(editor: &mut Editor) {
    let file = editor.file();
    let problem = offered(file).map_or(&file.assist.problems[0], |offer| offer.problem);
    let item = |fix: &Fix| {
        let taken = fix.clone();
        let mut item = Item::new(&fix.title, mended_line(file, fix), move |editor| take(editor, taken));
        item.preview = Some(Preview { problem_at: problem.at, fix: fix.clone() });
        item
    };
    match problem.fixes.iter().map(item).collect::<Vec<_>>() {
        items if items.is_empty() => editor.say("No small edit mends this problem."),
        items => Picker::new("Fix", items).ask(editor),
    }
}

/// The first line that `fix` changes, as it would be.
fn mended_line(file: &OpenFile, fix: &Fix) -> String {
    const BEFORE: usize = 30;
    let (Some(first), Some(last)) = (fix.edits.first(), fix.edits.last()) else { return String::new() };
    let document = &file.document;
    let mut copied = document.line_start(first.start).max(document.floor(first.start.saturating_sub(BEFORE)));
    let mut text = String::new();
    for edit in &fix.edits {
        text.extend([&*document.slice(copied..edit.start), &edit.text]);
        copied = edit.end;
    }
    text += &document.slice(copied..document.line_end(last.end).min(document.floor(last.end + 80)).max(copied));
    text.split(['\r', '\n']).map(str::trim).filter(|line| !line.is_empty()).take(3).collect::<Vec<_>>().join(" ↵ ")
}

pub fn take_sure(editor: &mut Editor) {
    editor.file_mut().assist.stop_typing();
    if !offers_fixes(editor) {
        return;
    }
    editor.when_done(Task::TakeSureFixes, |editor, answer| {
        let Answer::Mended(mended) = answer else { return say_no_problems(editor) };
        if editor.file().assist.problems.is_empty() {
            return say_no_problems(editor);
        }
        editor.file_mut().become_text(&mended.text);
        let left = match mended.left.problems.iter().filter(|problem| !problem.is_doubt).count() {
            0 => String::new(),
            _ if mended.left.limit.is_some() => " More problems are left.".to_owned(),
            count => format!(" {} your choice.", counted(count, "problem needs", "problems need")),
        };
        editor.say(format!("Took {}.{left}", counted(mended.fixed, "sure fix", "sure fixes")));
    });
}

pub fn toggle(editor: &mut Editor) {
    let assist = &mut editor.file_mut().assist;
    assist.restart(assist.language.clone(), assist.mode, !assist.muted);
    let remark = why_not_repaired(editor.file()).unwrap_or_else(|| "Repair is on for this file.".to_owned());
    editor.say(remark);
}

fn why_not_repaired(file: &OpenFile) -> Option<String> {
    let assist = &file.assist;
    Some(match assist.about() {
        _ if assist.repairs() => return None,
        _ if assist.mode == FixMode::Off => "Repair is turned off by your settings or your lab's.".to_owned(),
        _ if assist.limit == Some(Limit::Size) => format!("Repair is off: {}.", Limit::Size),
        None => "This is plain text, which has no syntax to check.".to_owned(),
        Some(about) if about.level == Level::Colour => format!("{} is coloured, but not checked.", about.title),
        Some(_) => "Repair is off for this file.".to_owned(),
    })
}

fn offers_fixes(editor: &mut Editor) -> bool {
    let hints_only = editor.file().assist.mode == FixMode::Hint;
    if hints_only {
        editor.say("Here darn gives hints only: the fix is yours to type.");
    }
    !hints_only
}

/// Calls `callback` once the text has been checked, or says that it has no problems.
fn with_problems(editor: &mut Editor, callback: impl FnOnce(&mut Editor) + Send + 'static) {
    editor.when_checked(|editor| {
        if editor.file().assist.problems.is_empty() { say_no_problems(editor) } else { callback(editor) }
    });
}

pub fn say_no_problems(editor: &mut Editor) {
    if let Some(advice) = super::encoding::advice(editor) {
        return editor.warn(advice);
    }
    let file = editor.file();
    let stopped = || match file.assist.unchecked {
        Some(rest) => Some(format!("This file is unchecked {}: {}.", rest.lines(), rest.why)),
        None => file.assist.limit.map(|limit| format!("Checking stopped early: {limit}.")),
    };
    let clean = match file.assist.about().map(|about| about.level) {
        Some(Level::Skeleton) if file.assist.compiler_agrees() => "No problems were found.",
        _ if file.assist.about().is_some_and(|about| about.is_judged) => {
            "No syntax errors were found. Names and types are not checked."
        }
        Some(Level::Skeleton) => "The brackets, quotes and comments match. Nothing else is checked in this language.",
        _ if !editor.problems_elsewhere().is_empty() => "No problems were found in this file.",
        _ => "No problems were found.",
    };
    let clean = file.assist.compiler_remark().map_or(clean.to_owned(), |remark| format!("{clean} {remark}"));
    editor.say(why_not_repaired(file).or_else(stopped).unwrap_or(clean));
}
