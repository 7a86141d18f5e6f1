//! Deciding what to run, and going to the line that the run complained of.

use super::{disk, files};
use crate::layout::panel;
use crate::printable;
use crate::run::{self, Consent, Job, Outcome};
use crate::settings::{Lab, Recipe};
use crate::workspace::{Editor, Question, TerminalRequest};

pub fn run(editor: &mut Editor) {
    let file = editor.file();
    if file.document.is_modified() || file.disk.fingerprint.is_none() {
        files::save_then(editor, Box::new(run_saved));
    } else {
        run_saved(editor);
    }
}

fn run_saved(editor: &mut Editor) {
    let file = editor.file();
    let (Some(path), Some(about)) = (file.path.clone(), file.assist.about()) else {
        return editor.warn("This is plain text. To run it, save it under a name such as program.py.");
    };
    // Read now, as it may have changed. A mistake in it was told when the file was opened.
    let lab = Lab::of(&path).unwrap_or_default();
    let Some(recipe) = lab.run.get(&about.name).cloned() else {
        match editor.settings.run.get(&about.name).cloned().or_else(|| run::usual_recipe(&about.name)) {
            Some(recipe) => editor.terminal_request = Some(TerminalRequest::Run(Job { path, recipe })),
            None => {
                editor.warn(format!("To run {}, add a [run.{}] table to the settings file.", about.title, about.name))
            }
        }
        return;
    };
    let consent = Consent::new(editor.settings.state_folder.as_deref(), &lab.path, &recipe);
    if consent.is_given() {
        editor.terminal_request = Some(TerminalRequest::Run(Job { path, recipe }));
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
        editor.terminal_request = Some(TerminalRequest::Run(Job { path, recipe }));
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
    if let Some(place) = outcome.place {
        let file = editor.file_mut();
        let start = file.document.offset_of(place);
        file.go_to(start.max(file.document.indentation(start).end));
    }
    if let Some(complaint) = outcome.complaint {
        editor.warn(complaint);
    }
}
