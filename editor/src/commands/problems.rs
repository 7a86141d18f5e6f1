//! Moving between the problems of the current file, and of the other files of its program.

use darn_engine::Problem;

use super::{fixes, names};
use crate::assist::reported;
use crate::workspace::{Editor, Elsewhere, Item, Kind, OpenFile, Picker, Question, Spot};

pub fn next(editor: &mut Editor) {
    go_among(editor, true);
}

pub fn previous(editor: &mut Editor) {
    go_among(editor, false);
}

/// Whether the key for the next problem would bring the cursor to this one from somewhere else.
pub fn leads_to(editor: &Editor, problem: &Problem) -> bool {
    let file = editor.file();
    let (at, cursor, places) = (file.document.floor(problem.at), file.cursor(), places(file));
    let is_there = at == cursor || problem.marks.iter().any(|mark| (mark.start..=mark.end).contains(&cursor));
    let first = places.first().filter(|_| editor.problems_elsewhere().is_empty());
    !is_there && places.iter().find(|&&at| at > cursor).or(first) == Some(&at)
}

fn places(file: &OpenFile) -> Vec<usize> {
    let mut places: Vec<usize> = file.assist.problems.iter().map(|problem| file.document.floor(problem.at)).collect();
    places.sort();
    places
}

fn spot(problem: &Elsewhere) -> Spot {
    Spot { path: Some(problem.path.clone()), place: problem.place }
}

/// After the file's last problem come those of the program's other files, in order of name.
fn go_among(editor: &mut Editor, forwards: bool) {
    editor.file_mut().assist.stop_typing();
    editor.when_checked(move |editor| {
        let (mut places, cursor) = (places(editor.file()), editor.file().cursor());
        if !forwards {
            places.reverse();
        }
        if let Some(&at) = places.iter().find(|&&at| at != cursor && (at > cursor) == forwards) {
            return editor.file_mut().go_to(at);
        }
        editor.await_problems_elsewhere();
        let mut others: Vec<&Elsewhere> = editor.problems_elsewhere().iter().collect();
        let before = others.iter().filter(|it| Some(&it.path) < editor.file().path.as_ref()).count();
        others.rotate_left(before);
        match (if forwards { others.first() } else { others.last() }.map(|it| spot(it)), places.first()) {
            (Some(spot), _) => names::jump(editor, &spot),
            (None, Some(&at)) => editor.file_mut().go_to(at),
            (None, None) => fixes::say_no_problems(editor),
        }
    });
}

/// The compiler's or the runtime's original message, where the one shown is darn's rewording of it.
pub fn own_message<'a>(editor: &'a Editor, problem: Option<&'a Problem>) -> Option<&'a str> {
    let crash = editor.pane.output.as_ref().and_then(|output| output.crash());
    let is_watched = editor.pane.has_keys() && editor.pane.shows(Kind::Output);
    match crash.filter(|crash| is_watched || problem.is_some_and(|problem| problem.message == crash.sentence)) {
        Some(crash) => Some(crash.said.as_str()).filter(|said| !said.is_empty()),
        None => reported::own_words(problem?),
    }
}

pub fn show_own_message(editor: &mut Editor) {
    editor.when_checked(|editor| {
        let problem = fixes::offered(editor.file()).map(|offer| offer.problem);
        match own_message(editor, problem) {
            Some(message) => Question::new(message.trim_end()).ask(editor),
            None if problem.is_some() => editor.say("darn found this itself, so there is no other message."),
            None => fixes::say_no_problems(editor),
        }
    });
}

pub fn list(editor: &mut Editor) {
    editor.file_mut().assist.stop_typing();
    editor.when_checked(|editor| {
        editor.await_problems_elsewhere();
        let file = editor.file();
        let mut own: Vec<&Problem> = file.assist.problems.iter().collect();
        own.sort_by_key(|problem| problem.at);
        let here = |&Problem { at, ref message, .. }: &Problem| {
            Item::new(format!("{}  {message}", file.document.place_of(at)), "", move |editor| {
                editor.file_mut().go_to(at)
            })
        };
        let elsewhere = |problem: &Elsewhere| {
            let spot = spot(problem);
            let label = format!("{}:{}  {}", names::label(&spot), spot.place.column, problem.message);
            Item::new(label, "", move |editor| names::jump(editor, &spot))
        };
        let items: Vec<Item> =
            own.into_iter().map(here).chain(editor.problems_elsewhere().iter().map(elsewhere)).collect();
        if items.is_empty() { fixes::say_no_problems(editor) } else { Picker::new("Problem", items).ask(editor) }
    });
}
