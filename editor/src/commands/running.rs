//! Deciding what to run, and marking what the run complained of.

use std::path::Path;

use super::{disk, files, opening};
use crate::assist::reported::{self, Reported};
use crate::layout::panel;
use crate::printable;
use crate::run::{self, Consent, Job, Outcome};
use crate::settings::{Lab, Recipe};
use crate::workspace::{Editor, OpenFile, Question, TerminalRequest};

/// How many files with errors are opened, beside those that are open.
const MOST_OPENED: usize = 5;

pub fn run(editor: &mut Editor) {
    editor.files.iter_mut().for_each(disk::notice_removal);
    let file = editor.file();
    if file.document.is_modified() || file.disk.fingerprint.is_none() {
        files::save_then(editor, Box::new(save_the_rest));
    } else {
        save_the_rest(editor);
    }
}

/// The other files of the folder may be parts of the program, unless they are plain text.
fn save_the_rest(editor: &mut Editor) {
    let folder = |file: &OpenFile| file.path.as_deref().and_then(Path::parent).map(Path::to_owned);
    let (front, own) = (editor.current, folder(editor.file()));
    let is_part = |file: &OpenFile| file.document.is_modified() && folder(file) == own && file.assist.about().is_some();
    let Some(other) = editor.files.iter().position(is_part) else { return run_saved(editor) };
    editor.current = other;
    let go_on = move |editor: &mut Editor| {
        editor.current = front;
        save_the_rest(editor);
    };
    files::save_then(editor, Box::new(go_on));
}

fn run_saved(editor: &mut Editor) {
    let file = editor.file();
    let (Some(path), Some(about)) = (file.path.clone(), file.assist.about()) else {
        return editor.warn("This is plain text. To run it, save it under a name such as program.py.");
    };
    let language = about.name.clone();
    // Read now, as it may have changed. A mistake in it was told when the file was opened.
    let lab = Lab::of(&path).unwrap_or_default();
    let Some(recipe) = lab.run.get(&about.name).cloned() else {
        match editor.settings.run.get(&about.name).cloned().or_else(|| run::usual_recipe(&about.name)) {
            Some(recipe) => editor.terminal_request = Some(TerminalRequest::Run(Job { path, language, recipe })),
            None => {
                editor.warn(format!("To run {}, add a [run.{}] table to the settings file.", about.title, about.name))
            }
        }
        return;
    };
    let consent = Consent::new(editor.settings.state_folder.as_deref(), &lab.path, &recipe);
    if consent.is_given() {
        editor.terminal_request = Some(TerminalRequest::Run(Job { path, language, recipe }));
        return;
    }
    let (lab, commands) = (printable::path(&lab.path), described(&recipe));
    let question =
        format!("{lab} says to run this, which can do anything that you can:\n\n{commands}\n\nDo you agree?");
    if panel::hidden_lines(&question, editor.size) > 0 {
        return editor.warn(format!("The command in {lab} is too long to show in this window, so it was not run."));
    }
    let agree = move |editor: &mut Editor| {
        consent.give();
        editor.terminal_request = Some(TerminalRequest::Run(Job { path, language, recipe }));
    };
    Question::new(question).answer('Y', "Run it", agree).answer('N', "No", |_| {}).ask(editor);
}

fn described(recipe: &Recipe) -> String {
    let steps = [&recipe.build, &recipe.command].into_iter().filter(|words| !words.is_empty());
    steps.map(|words| format!("    {}", run::command_line(words))).collect::<Vec<_>>().join("\n")
}

pub fn finish(editor: &mut Editor, outcome: Outcome) {
    editor.notice = None;
    disk::check_for_changes(editor);
    let Outcome { summary, complaints, ending, output } = outcome;
    if let Some(ending) = ending {
        editor.last_output = Some(format!("{}\n\n{ending}", output.trim()));
    }
    let errors = || complaints.iter().filter(|(_, complaint)| !complaint.is_warning);
    let (front, count) = (editor.current, editor.files.len());
    for (path, _) in errors() {
        if editor.files.len() < count + MOST_OPENED {
            let here = std::env::current_dir().and_then(|folder| folder.canonicalize()).unwrap_or_default();
            let _ = opening::open(editor, path.strip_prefix(here).unwrap_or(path));
        }
    }
    editor.current = front;
    for file in &mut editor.files {
        file.settle();
        // A text that differs from its file has other lines than the compiler saw.
        let real = file.path.as_deref().filter(|_| !file.document.is_modified()).map(opening::real_path);
        let own = complaints.iter().filter(|(path, _)| Some(path) == real.as_ref()).map(|(_, complaint)| complaint);
        file.assist.report(Reported::new(own, &file.document));
    }
    if let Some((index, first)) = errors().find_map(|(path, first)| Some((opening::index_of(editor, path)?, first))) {
        editor.current = index;
        let file = editor.file_mut();
        file.go_to(reported::offset_of(&first.at, &file.document));
        if !file.assist.repairs() || file.document.is_modified() {
            editor.warn(printable::text(&first.message));
        }
    } else if let Some(summary) = summary {
        editor.warn(printable::text(&summary));
    }
}

pub fn show_output(editor: &mut Editor) {
    let Some(output) = &editor.last_output else { return editor.say("Nothing has been run yet.") };
    let lines: Vec<String> =
        output.lines().map(|line| printable::text(&line.replace('\t', "    ")).into_owned()).collect();
    Question::new(lines.join("\n")).ask(editor);
}
