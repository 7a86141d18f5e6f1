//! Deciding what to run, running it in the pane, and marking the errors that it reports.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{disk, files, names, opening, paths};
use crate::assist::reported::{self, Reported};
use crate::compile::placing;
use crate::crash::{Crash, Kind as Fate};
use crate::document::Place;
use crate::layout::panel;
use crate::printable;
use crate::run::{self, Consent, Console, Job, Outcome, Typed};
use crate::settings::{Lab, Recipe};
use crate::workspace::{Basis, Editor, Ended, Kind, OpenFile, Output, Question, Spot};

/// How many files with errors are opened, beside those that are open.
const MOST_OPENED: usize = 5;

type Next = Box<dyn FnOnce(&mut Editor, Job) + Send>;

pub fn run(editor: &mut Editor) {
    with_job(editor, meant_program(editor), |editor, job| start(editor, job, Typed::default()));
}

pub fn run_again(editor: &mut Editor) {
    editor.pane.remember_input();
    let path = meant_program(editor).or_else(|| editor.file().path.clone());
    let typed = editor.pane.last_input.clone().filter(|(program, _)| Some(program) == path.as_ref());
    with_job(editor, path, |editor, job| start(editor, job, typed.map(|(_, typed)| typed).unwrap_or_default()));
}

/// The program in the pane, if the pane has the focus or the current file is one of its samples. A crash or a step
/// may have switched to another of its files, which is then not the one to run.
pub fn meant_program(editor: &Editor) -> Option<PathBuf> {
    let program = &editor.pane.content()?.basis().path;
    (editor.pane.has_keys() || editor.file().is_sample_of(program)).then(|| program.clone())
}

/// Saves the files of `program`, or else of the current one, and gets any consent that is needed. Then calls `next`.
pub fn with_job(editor: &mut Editor, program: Option<PathBuf>, next: impl FnOnce(&mut Editor, Job) + Send + 'static) {
    if let Some(Err(why)) = program.map(|path| opening::open(editor, paths::from_working_folder(&path))) {
        return editor.warn(why);
    }
    editor.files.iter_mut().for_each(disk::notice_removal);
    let (file, next) = (editor.file(), Box::new(next));
    if file.document.is_modified() || file.disk.fingerprint.is_none() {
        files::save_then(editor, Box::new(|editor| save_the_rest(editor, next)));
    } else {
        save_the_rest(editor, next);
    }
}

fn save_the_rest(editor: &mut Editor, next: Next) {
    let (front, program) = (editor.current, editor.file().path.clone().unwrap_or_default());
    let is_due = |file: &OpenFile| file.document.is_modified() && file.may_be_part_of(&program);
    let Some(other) = editor.files.iter().position(is_due) else { return choose_recipe(editor, next) };
    editor.current = other;
    let go_on = move |editor: &mut Editor| {
        editor.current = front;
        save_the_rest(editor, next);
    };
    files::save_then(editor, Box::new(go_on));
}

fn choose_recipe(editor: &mut Editor, next: Next) {
    let file = editor.file();
    let (Some(path), Some(about)) = (file.path.clone(), file.assist.about()) else {
        return editor.warn("This is plain text. To run it, save it under a name such as program.py.");
    };
    let language = about.name.clone();
    // It is read again, as it may have changed. Any mistake in it was reported when the file was opened.
    let lab = Lab::of(&path).unwrap_or_default();
    let Some(recipe) = lab.run.get(&about.name).cloned() else {
        return match editor.settings.run.get(&about.name).cloned().or_else(|| run::usual_recipe(&about.name)) {
            Some(recipe) => next(editor, Job { path, language, recipe }),
            None => {
                editor.warn(format!("To run {}, add a [run.{}] table to the settings file.", about.title, about.name))
            }
        };
    };
    let consent = Consent::new(editor.settings.state_folder.as_deref(), &lab.path, &recipe);
    if consent.is_given() {
        return next(editor, Job { path, language, recipe });
    }
    let (lab, commands) = (printable::path(&lab.path), described(&recipe));
    let question =
        format!("{lab} says to run this, which can do anything that you can:\n\n{commands}\n\nDo you agree?");
    if panel::hidden_lines(&question, editor.size) > 0 {
        return editor.warn(format!("The command in {lab} is too long to show in this window, so it was not run."));
    }
    let agree = move |editor: &mut Editor| {
        consent.give();
        next(editor, Job { path, language, recipe });
    };
    Question::new(question).answer('Y', "Run it", agree).answer('N', "No", |_| {}).ask(editor);
}

fn described(recipe: &Recipe) -> String {
    let steps = [&recipe.build, &recipe.command].into_iter().filter(|words| !words.is_empty());
    steps.map(|words| format!("    {}", run::command_line(words))).collect::<Vec<_>>().join("\n")
}

fn start(editor: &mut Editor, job: Job, earlier: Typed) {
    let console = open_console(editor, &job.path, earlier.clone(), false);
    let for_run = console.clone();
    editor.in_background(
        move || job.run(&for_run, earlier),
        move |editor, outcome| {
            if is_awaited(editor, &console) {
                finish(editor, outcome);
            }
        },
    );
}

/// Ends whatever is running, and shows a new run in the pane, with the focus.
pub fn open_console(editor: &mut Editor, program: &Path, earlier: Typed, is_recorded: bool) -> Arc<Console> {
    editor.notice = None;
    editor.pane.stop();
    editor.pane.stepper = None;
    let console = Arc::new(Console::new(editor.pane.body(editor.size).as_size(), editor.repainter()));
    editor.pane.output = Some(Output::new(Basis::new(program, &editor.files), console.clone(), earlier, is_recorded));
    editor.pane.show(Kind::Output);
    editor.pane.take_keys();
    editor.settle();
    console
}

/// False for a run that has been closed, or has had another put in its place.
pub fn is_awaited(editor: &Editor, console: &Arc<Console>) -> bool {
    editor.pane.output.as_ref().is_some_and(|output| output.is_running() && Arc::ptr_eq(&output.console, console))
}

/// Ends the run in the pane. The cursor goes to the first error, unless the user has gone back to the code.
pub fn finish(editor: &mut Editor, outcome: Result<Outcome, String>) {
    let Some(basis) = editor.pane.output.as_ref().map(|output| output.basis.clone()) else { return };
    let is_watched = editor.pane.has_keys() && editor.pane.shows(Kind::Output) && editor.dialog.is_none();
    if editor.dialog.is_none() {
        disk::check_for_changes(editor);
    }
    let ended = match outcome {
        Ok(outcome) => {
            let is_at_error = mark(editor, &basis, &outcome, is_watched);
            let crash = outcome.crashes.iter().find(|crash| crash.kind != Fate::Warning).cloned();
            let complaint = outcome.complaints.into_iter().find(|(_, complaint)| !complaint.is_warning);
            let complaint = complaint.map(|(_, it)| run::in_plain_words(&it.at.file, it.message)).or(outcome.summary);
            let why = match &crash {
                Some(crash) if crash.place.is_some() || complaint.is_none() => Some(crash.sentence.clone()),
                _ => complaint.filter(|_| !is_at_error).map(|why| printable::text(&why).into_owned()),
            };
            Ended { how: outcome.ending, why, crash, has_run: outcome.is_built }
        }
        Err(why) => Ended { how: "Nothing was run.".to_owned(), why: Some(why), crash: None, has_run: false },
    };
    if let Some(output) = &mut editor.pane.output {
        // After a failed build, scroll to the top: the compiler's first error matters most.
        output.console.emulator().scroll(if ended.has_run { 0 } else { isize::MIN });
        output.ended = Some(ended);
    }
    editor.settle();
}

/// Puts a run's marks in the place of the last one's. Tells whether the cursor is now at a compiler's marked error.
fn mark(editor: &mut Editor, basis: &Basis, outcome: &Outcome, goes_there: bool) -> bool {
    let Outcome { complaints, crashes, .. } = outcome;
    let errors = || complaints.iter().filter(|(_, complaint)| !complaint.is_warning);
    let fatal = || crashes.iter().filter(|crash| crash.kind != Fate::Warning).filter_map(|crash| crash.place.as_ref());
    let (front, count) = (editor.current, editor.files.len());
    for path in errors().map(|(path, _)| path).chain(fatal().map(|place| &place.path)) {
        if goes_there && editor.files.len() < count + MOST_OPENED {
            let here = std::env::current_dir().and_then(|folder| folder.canonicalize()).unwrap_or_default();
            let _ = opening::open(editor, path.strip_prefix(here).unwrap_or(path));
        }
    }
    editor.current = front;
    let mut crash_at = None;
    for (index, file) in editor.files.iter_mut().enumerate() {
        file.settle();
        // A text that has changed has other lines than the run saw.
        let real = file.path.as_deref().filter(|_| basis.holds_for(file)).map(paths::real_path);
        let own = complaints.iter().filter(|(path, _)| Some(path) == real.as_ref()).map(|(_, complaint)| complaint);
        let is_own = |crash: &&Crash| crash.place.as_ref().is_some_and(|place| Some(&place.path) == real.as_ref());
        let problems = crashes.iter().filter(is_own).filter_map(|crash| {
            let problem = crash.problem(&file.document.text())?;
            if crash.place.as_ref() == fatal().next() {
                crash_at = Some((index, problem.at));
            }
            Some(problem)
        });
        let own = own.map(|complaint| placing::problem(complaint, &file.document));
        file.assist.report(Reported::of(own.chain(problems), &file.document));
    }
    let error_at = errors().find_map(|(path, first)| {
        let index = paths::index_of(editor, path).filter(|&index| basis.holds_for(&editor.files[index]))?;
        Some((index, reported::offset_of(&first.at, &editor.files[index].document)))
    });
    let Some((index, offset)) = crash_at.or(error_at).filter(|_| goes_there) else { return false };
    editor.current = index;
    editor.file_mut().go_to(offset);
    crash_at.is_none() && editor.file().assist.repairs()
}

/// Chooses the next of the calls that led to the crash, outwards if `step` is positive, and shows its line.
pub fn walk_calls(editor: &mut Editor, step: isize) {
    let Some(output) = &mut editor.pane.output else { return };
    let index = output.chosen_call.saturating_add_signed(step);
    let Some(call) = output.calls().get(index) else { return };
    let (path, line, basis) = (call.path.clone(), call.line, output.basis.clone());
    output.chosen_call = index;
    if !show_line(editor, &basis, &path, line) {
        editor.say("The text has changed since this run, so that line may have moved.");
    }
}

/// Puts the cursor where the code of a line starts. False, and nothing moves, if the text is not the one that ran.
pub fn show_line(editor: &mut Editor, basis: &Basis, path: &Path, line: usize) -> bool {
    if paths::index_of(editor, path).is_some_and(|index| !basis.holds_for(&editor.files[index])) {
        return false;
    }
    names::show(editor, &Spot { path: Some(path.to_owned()), place: Place { line, column: 1 } });
    let file = editor.file_mut();
    file.go_to(file.document.indentation(file.cursor()).end);
    true
}
