//! Find, as you type.

use std::ops::Range;

use crossterm::event::{KeyCode, KeyModifiers};

use super::{folder_search, replacing};
use crate::document::Selection;
use crate::workspace::{Dialog, Editor, Field, Input, Purpose, Query, Search};

/// Matches are counted anew at every key, so there are limits on the size of the text and on their number.
const MOST_BYTES_COUNTED: usize = 16 << 20;
const MOST_COUNTED: usize = 10_000;
/// A longer selection does not become the query.
const LONGEST_SEED: usize = 200;

#[derive(Clone, Copy)]
enum Direction {
    From(usize),
    Next,
    Previous,
}

pub fn find(editor: &mut Editor) {
    open(editor, Purpose::Find);
}

pub fn replace(editor: &mut Editor) {
    open(editor, Purpose::Replace);
}

pub fn find_in_folder(editor: &mut Editor) {
    open(editor, Purpose::FindInFolder);
}

fn open(editor: &mut Editor, purpose: Purpose) {
    let (file, query) = (&editor.files[editor.current], &mut editor.query);
    let (document, selected) = (&file.document, file.selection().range());
    let short = (1..LONGEST_SEED).contains(&selected.len()).then(|| document.slice(selected.clone()).into_owned());
    let short = short.filter(|text| !text.contains(['\n', '\r']));
    let is_match = short.as_ref().is_some_and(|text| query.find(text, 0, &(0..text.len())) == Some(0..text.len()));
    let is_stretch = !selected.is_empty() && !is_match && document.word_at(selected.start) != selected;
    let seed = short.filter(|_| !query.is_regex);
    if let Some(seed) = &seed {
        query.text.clone_from(seed);
    }
    let outcome = query.compile().err().unwrap_or_default();
    let (field, origin) = (Field::new(&query.text), selected.start);
    let search = Search { field, purpose, outcome, origin, selected: is_stretch.then_some(selected), seed };
    editor.dialog = Some(Dialog::Search(search));
}

/// Takes a key or a paste while the search is open.
pub fn handle(mut search: Search, editor: &mut Editor, input: Input) {
    let key = if let Input::Key(key) = input { Some(key) } else { None };
    let command = key.and_then(|key| editor.settings.keymap.command(key));
    let with_control = key.filter(|key| key.modifiers == KeyModifiers::CONTROL).and_then(|key| key.code.as_char());
    let mut direction = Direction::From(search.origin);
    match (input.code(), command, with_control) {
        (Some(KeyCode::Enter), ..) => return accept(search, editor),
        (_, _, Some('t')) => editor.query.match_case ^= true,
        (_, _, Some('x')) => editor.query.is_regex ^= true,
        (_, Some("down" | "find" | "find-next"), _) => direction = Direction::Next,
        (_, Some("up" | "find-previous"), _) => direction = Direction::Previous,
        (_, Some("replace"), _) => search.purpose = Purpose::Replace,
        (_, Some("find-in-folder"), _) => search.purpose = Purpose::FindInFolder,
        _ => search.field.handle(&input),
    }
    editor.query.text = search.field.text();
    search.outcome = match editor.query.compile() {
        Ok(()) if search.purpose == Purpose::FindInFolder => String::new(),
        Ok(()) => seek(editor, direction, search.scope()).unwrap_or_else(|| "not found".to_owned()),
        Err(mistake) => mistake,
    };
    if !matches!(direction, Direction::From(_)) {
        search.origin = editor.file().selection().range().start;
    }
    editor.dialog = Some(Dialog::Search(search));
}

fn accept(search: Search, editor: &mut Editor) {
    if editor.query.pattern().is_none() {
        // An expression that is not valid stays, to be corrected.
        if !editor.query.text.is_empty() {
            editor.dialog = Some(Dialog::Search(search));
        }
    } else if search.purpose == Purpose::FindInFolder {
        folder_search::list_matches(editor);
    } else if seek(editor, Direction::From(search.origin), search.scope()).is_none() {
        report_missing(editor, search.scope().is_some());
    } else if search.purpose == Purpose::Replace {
        replacing::begin(editor, search.scope());
    }
}

pub fn find_next(editor: &mut Editor) {
    find_again(editor, Direction::Next);
}

pub fn find_previous(editor: &mut Editor) {
    find_again(editor, Direction::Previous);
}

fn find_again(editor: &mut Editor, direction: Direction) {
    if editor.query.pattern().is_none() {
        return find(editor);
    }
    match seek(editor, direction, None) {
        Some(remark) if remark.is_empty() => {}
        Some(remark) => editor.say(format!("Found {remark}.")),
        None => report_missing(editor, false),
    }
}

fn report_missing(editor: &mut Editor, is_in_selection: bool) {
    let place = if is_in_selection { "the selection" } else { "this file" };
    editor.warn(format!("`{}` is not in {place}.", editor.query.text));
}

/// Selects a match, and gives a remark for the user, which may be empty. `None` if there is no match.
fn seek(editor: &mut Editor, direction: Direction, scope: Option<Range<usize>>) -> Option<String> {
    let (file, query) = (&mut editor.files[editor.current], &editor.query);
    let selected = file.selection().range();
    if let Direction::From(origin) = direction {
        file.go_to(origin);
    }
    if query.pattern().is_none() {
        return Some(String::new());
    }
    let text = file.document.as_str();
    let scope = scope.unwrap_or(0..text.len());
    let from = |start: usize| query.find(text, start, &scope);
    let near = match direction {
        Direction::From(origin) => from(origin),
        Direction::Next => match from(selected.end) {
            Some(same) if same == selected => from(Query::step_past(text, &same)),
            other => other,
        },
        Direction::Previous => query.matches(text, &scope).take_while(|found| found.start < selected.start).last(),
    };
    let (found, way) = match (near, direction) {
        (Some(found), _) => (found, ""),
        (None, Direction::Previous) => (query.matches(text, &scope).last()?, ", round to the end"),
        (None, _) => (from(0)?, ", round to the top"),
    };
    let count = if scope.len() <= MOST_BYTES_COUNTED { count(query, text, &scope, &found) } else { "a match".into() };
    file.select(Selection::of(found));
    Some(count + way)
}

/// Which of how many matches `found` is: `2 of 17`.
fn count(query: &Query, text: &str, scope: &Range<usize>, found: &Range<usize>) -> String {
    let (mut before, mut all) = (0, 0);
    for other in query.matches(text, scope).take(MOST_COUNTED + 1) {
        (before, all) = (before + usize::from(other.start < found.start), all + 1);
    }
    match all {
        ..=MOST_COUNTED => format!("{} of {all}", all.min(before + 1)),
        _ if before < all => format!("{} of over {MOST_COUNTED}", before + 1),
        _ => format!("one of over {MOST_COUNTED}"),
    }
}
