//! Find, as you type, and replace.

use std::ops::Range;

use crossterm::event::{KeyCode, KeyModifiers};
use darn_engine::{ChangeSet, Edit, Side};

use crate::document::{Grouping, Selection};
use crate::wording::counted;
use crate::workspace::{Dialog, Editor, Field, Input, Prompt, Query, Question, Search};

#[derive(Clone, Copy)]
enum Direction {
    From(usize),
    Next,
    Previous,
}

pub fn find(editor: &mut Editor) {
    open(editor, false);
}

pub fn replace(editor: &mut Editor) {
    open(editor, true);
}

fn open(editor: &mut Editor, will_replace: bool) {
    let file = &editor.files[editor.current];
    let document = &file.document;
    let (selected, query) = (file.selection().range(), &mut editor.query);
    if (1..200).contains(&selected.len()) && !query.is_regex && !document.slice(selected.clone()).contains(['\n', '\r'])
    {
        query.text = document.slice(selected.clone()).into_owned();
    }
    let outcome = query.compile().err().unwrap_or_default();
    editor.dialog =
        Some(Dialog::Search(Search { field: Field::new(&query.text), will_replace, outcome, origin: selected.start }));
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
        (_, Some("replace"), _) => search.will_replace = true,
        _ => search.field.handle(&input),
    }
    editor.query.text = search.field.text();
    search.outcome = match editor.query.compile() {
        Ok(()) => seek(editor, direction).unwrap_or_else(|why| why).to_owned(),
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
    } else if seek(editor, Direction::From(search.origin)).is_err() {
        report_missing(editor);
    } else if search.will_replace {
        Prompt::ask(editor, "Replace with", &editor.query.replacement.clone(), |editor, replacement| {
            editor.query.replacement = replacement;
            let start = editor.file().selection().range().start;
            ReplacePass { from: start, start, wrapped: false, replaced: 0 }.ask(editor);
        });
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
    match seek(editor, direction) {
        Ok("") => {}
        Ok(remark) => editor.say(format!("The search went {remark}.")),
        Err(_) => report_missing(editor),
    }
}

fn report_missing(editor: &mut Editor) {
    editor.warn(format!("`{}` is not in this file.", editor.query.text));
}

/// Selects a match. Either way, the result is a remark for the user, which may be empty.
fn seek(editor: &mut Editor, direction: Direction) -> Result<&'static str, &'static str> {
    let file = &mut editor.files[editor.current];
    let selected = file.selection().range();
    if let Direction::From(origin) = direction {
        file.go_to(origin);
    }
    let Some(pattern) = editor.query.pattern() else { return Ok("") };
    let text = file.document.as_str();
    let from = |start: usize| pattern.find_at(text, start).map(|found| found.range());
    let all = || pattern.find_iter(text).map(|found| found.range());
    let near = match direction {
        Direction::From(origin) => from(origin),
        Direction::Next => match from(selected.end) {
            Some(same) if same == selected => step_past(text, &same).and_then(from),
            other => other,
        },
        Direction::Previous => all().take_while(|found| found.start < selected.start).last(),
    };
    let (found, remark) = match (near, direction) {
        (Some(found), _) => (Some(found), ""),
        (None, Direction::Previous) => (all().last(), "round to the end"),
        (None, _) => (from(0), "round to the top"),
    };
    file.select(Selection::of(found.ok_or("not found")?));
    Ok(remark)
}

/// Where to search on from after `found`, which may be empty. `None` at the end of the text.
fn step_past(text: &str, found: &Range<usize>) -> Option<usize> {
    Some(found.end + if found.is_empty() { text[found.end..].chars().next()?.len_utf8() } else { 0 })
}

/// A pass of replacing, from the cursor to the end and then from the top back to the cursor.
#[derive(Clone, Copy)]
struct ReplacePass {
    from: usize,
    start: usize,
    wrapped: bool,
    replaced: usize,
}

impl ReplacePass {
    /// The next match as an edit, after which the pass stands past it.
    fn next(&mut self, query: &Query, text: &str, line_ending: &str) -> Option<Edit> {
        let mut found = query.replacement_from(text, self.from, line_ending);
        if found.is_none() && !std::mem::replace(&mut self.wrapped, true) {
            found = query.replacement_from(text, 0, line_ending);
        }
        let found = found.filter(|found| !self.wrapped || (found.start < self.start && found.end <= self.start))?;
        self.from = step_past(text, &(found.start..found.end)).unwrap_or(text.len() + 1);
        Some(found)
    }

    fn ask(mut self, editor: &mut Editor) {
        let before = self;
        let file = &mut editor.files[editor.current];
        let line_ending = file.document.line_ending();
        let Some(found) = self.next(&editor.query, file.document.as_str(), line_ending) else {
            return self.report(editor);
        };
        file.select(Selection::of(found.start..found.end));
        Question::new(format!("Replace this with `{}`?", crate::printable::text(&found.text)))
            .answer('Y', "Yes", move |editor| self.replace_one(editor, found))
            .answer('N', "No", move |editor| self.ask(editor))
            .answer('A', "All the rest", move |editor| before.replace_rest(editor))
            .ask(editor);
    }

    fn replace_one(self, editor: &mut Editor, found: Edit) {
        editor.file_mut().replace(found.start..found.end, &found.text, Grouping::Alone);
        let from = self.from - found.end + found.start + found.text.len();
        let start = ChangeSet::single(&found).forward(self.start, Side::Before);
        ReplacePass { from, start, replaced: self.replaced + 1, ..self }.ask(editor);
    }

    fn replace_rest(mut self, editor: &mut Editor) {
        let file = &mut editor.files[editor.current];
        let (line_ending, cursor) = (file.document.line_ending(), file.selection().range().start);
        file.set_selection(Selection::at(cursor));
        let text = file.document.as_str();
        let mut edits: Vec<Edit> = std::iter::from_fn(|| self.next(&editor.query, text, line_ending)).collect();
        edits.sort_by_key(|edit| edit.start);
        file.apply(&edits, None, Grouping::Alone);
        ReplacePass { replaced: self.replaced + edits.len(), ..self }.report(editor);
    }

    fn report(self, editor: &mut Editor) {
        editor.say(format!("Replaced {}.", counted(self.replaced, "match", "matches")));
    }
}
