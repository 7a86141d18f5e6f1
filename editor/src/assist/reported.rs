//! What the last run had against a file. Each mark follows its line until that line is changed.

use std::ops::Range;

use darn_engine::{ChangeSet, Edit, Problem, Side};
use unicode_width::UnicodeWidthChar;

use super::move_problem;
use crate::document::{Document, Place, edit, is_word_character};
use crate::printable;
use crate::run::complaints::{Change, Column, Complaint, Spot};

#[derive(Default)]
pub struct Reported(Vec<(Range<usize>, Problem)>);

pub fn is_reported(problem: &Problem) -> bool {
    problem.kind == "reported"
}

impl Reported {
    pub fn new<'c>(complaints: impl Iterator<Item = &'c Complaint>, document: &Document) -> Reported {
        let problems = complaints.map(|complaint| problem(complaint, document));
        Reported(problems.map(|problem| (document.line(problem.at), problem)).collect())
    }

    pub fn move_through(&mut self, change: &Edit) {
        let changes = ChangeSet::single(change);
        self.0.retain_mut(|(line, problem)| {
            let is_above = change.end < line.start
                || change.end == line.start && (change.text.is_empty() || change.text.ends_with('\n'));
            let is_below = change.start > line.end || change.start == line.end && change.text.starts_with(['\r', '\n']);
            let start = changes.forward(line.start, Side::After);
            *line = start..start + line.len();
            (is_above || is_below) && move_problem(problem, change)
        });
    }

    /// Those on lines where darn has nothing as grave to say.
    pub fn beside(&self, own: &[Problem]) -> Vec<Problem> {
        let is_covered = |line: &Range<usize>, problem: &Problem| {
            let is_here = |it: &Problem| [it.at, it.noticed].iter().any(|at| (line.start..=line.end).contains(at));
            own.iter().any(|it| is_here(it) && it.is_doubt <= problem.is_doubt)
        };
        self.0.iter().filter(|(line, problem)| !is_covered(line, problem)).map(|(_, problem)| problem.clone()).collect()
    }
}

/// With no column, where the line's code starts.
pub fn offset_of(spot: &Spot, document: &Document) -> usize {
    let line = document.line(document.offset_of(Place { line: spot.line.max(1), column: 1 }));
    let Some(column) = spot.column else { return document.indentation(line.start).end };
    let mut reached = 1;
    let is_there = |&(_, character): &(usize, char)| {
        let (wanted, step) = match column {
            Column::Bytes(wanted) => (wanted, character.len_utf8()),
            Column::Characters(wanted) => (wanted, 1),
            Column::Cells(wanted) if character == '\t' => (wanted, 8 - (reached - 1) % 8),
            Column::Cells(wanted) => (wanted, character.width().unwrap_or(1)),
        };
        reached += step;
        reached > wanted
    };
    document.slice(line.clone()).char_indices().find(is_there).map_or(line.end, |(at, _)| line.start + at)
}

fn problem(complaint: &Complaint, document: &Document) -> Problem {
    let start = offset_of(&complaint.at, document);
    let message = printable::text(&complaint.message).into_owned();
    if let Some((written, meant)) = &complaint.name
        && let Some(range) = place_of(written, start, document)
    {
        let fix =
            meant.iter().map(|meant| (format!("change `{written}` to `{meant}`"), vec![edit(range.clone(), meant)]));
        return Problem::reported(range.clone(), message, complaint.is_warning, fix.collect());
    }
    let rest = document.slice(start..document.line_end(start));
    let length = match rest.find(|it| !is_word_character(it)).unwrap_or(rest.len()) {
        _ if complaint.at.column.is_none() => rest.trim_end().len(),
        0 => rest.chars().next().map_or(0, char::len_utf8),
        word => word,
    };
    Problem::reported(
        start..start + length,
        message,
        complaint.is_warning,
        fix(complaint, document).into_iter().collect(),
    )
}

/// Where a name stands in the rest of a line: just after the dot that javac points at, or else if it is there only once.
fn place_of(name: &str, from: usize, document: &Document) -> Option<Range<usize>> {
    let rest = document.slice(from..document.line_end(from));
    let is_whole = |&at: &usize| {
        !rest[..at].ends_with(is_word_character) && !rest[at + name.len()..].starts_with(is_word_character)
    };
    let mut places = rest.match_indices(name).map(|(at, _)| at).filter(is_whole);
    let first = places.next().filter(|&first| matches!(&rest[..first], "" | ".") || places.next().is_none())?;
    Some(from + first..from + first + name.len())
}

fn fix(complaint: &Complaint, document: &Document) -> Option<(String, Vec<Edit>)> {
    let own = |Change { start, end, text }: &Change| {
        let range = offset_of(start, document)..offset_of(end, document);
        let is_sound = start.file == complaint.at.file && range.start <= range.end;
        is_sound.then(|| edit(range, document.with_line_ending(text)))
    };
    let mut edits: Vec<Edit> = complaint.fix.iter().map(own).collect::<Option<_>>()?;
    edits.sort_by_key(|edit| edit.start);
    let first = edits.first().filter(|_| edits.windows(2).all(|pair| pair[0].end <= pair[1].start))?;
    let title = match (document.slice(first.start..first.end).trim(), first.text.trim()) {
        _ if edits.len() > 1 => "take the compiler's suggestion".to_owned(),
        ("", new) => format!("insert `{new}`"),
        (old, "") => format!("delete `{old}`"),
        (old, new) => format!("change `{old}` to `{new}`"),
    };
    Some((printable::text(&title).into_owned(), edits))
}
