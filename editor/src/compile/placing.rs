//! From what a tool says, in lines and columns, to a problem in the text.

use std::ops::Range;

use darn_engine::{Edit, Problem};
use unicode_width::UnicodeWidthChar;

use crate::document::{Document, Place, edit, is_word_character};
use crate::printable;
use crate::run::complaints::{Change, Column, Complaint, Spot};
use crate::run::plain;

/// Whether `own` is on this line and at least as grave as `other`, which then need not be shown.
pub fn covers(own: &Problem, line: &Range<usize>, other: &Problem) -> bool {
    let mut places = [own.at, own.noticed].into_iter().chain(own.marks.iter().map(|mark| mark.start));
    own.is_doubt <= other.is_doubt && places.any(|at| (line.start..=line.end).contains(&at))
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
            Column::Utf16(wanted) => (wanted, character.len_utf16()),
            Column::Cells(wanted) if character == '\t' => (wanted, 8 - (reached - 1) % 8),
            Column::Cells(wanted) => (wanted, character.width().unwrap_or(1)),
        };
        reached += step;
        reached > wanted
    };
    document.slice(line.clone()).char_indices().find(is_there).map_or(line.end, |(at, _)| line.start + at)
}

/// A compiler's complaint gets its plain sentence, and keeps its own words as the [explanation](Problem::explanation).
pub fn problem(complaint: &Complaint, document: &Document) -> Problem {
    let start = offset_of(&complaint.at, document);
    let name = complaint.name.as_ref().and_then(|(written, meant)| Some((place_of(written, start, document)?, meant)));
    let (mark, fixes) = match name {
        Some((range, meant)) => (range.clone(), meant.iter().map(|meant| vec![edit(range.clone(), meant)]).collect()),
        None => (mark(complaint, start, document), suggestions(complaint, document)),
    };
    let sentence = plain::sentence(&complaint.at.file, &complaint.message);
    let message = printable::text(sentence.as_ref().unwrap_or(&complaint.message)).into_owned();
    let fixes = fixes.into_iter().map(|edits| (title(&edits, document), edits)).collect();
    let mut problem = Problem::reported(mark, message, complaint.is_warning, fixes);
    let lines = [&complaint.message].into_iter().chain(&complaint.notes);
    problem.explanation =
        Some(lines.map(|it| printable::text(&it.replace('\t', "    ")).into_owned() + "\n").collect());
    problem
}

fn mark(complaint: &Complaint, start: usize, document: &Document) -> Range<usize> {
    let rest = document.slice(start..document.line_end(start));
    let end = complaint.end.as_ref().map(|end| offset_of(end, document)).filter(|&end| end > start);
    let length = match (end, rest.find(|it| !is_word_character(it)).unwrap_or(rest.len())) {
        (Some(end), _) => rest.trim_end().len().min(end - start),
        _ if complaint.at.column.is_none() => rest.trim_end().len(),
        (_, 0) => rest.chars().next().map_or(0, char::len_utf8),
        (_, word) => word,
    };
    start..start + length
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

/// The edits of each of the tool's own suggestions.
fn suggestions(complaint: &Complaint, document: &Document) -> Vec<Vec<Edit>> {
    let own = |Change { start, end, text }: &Change| {
        let range = offset_of(start, document)..offset_of(end, document);
        // rustc writes this where the user has to fill something in.
        let is_sound = start.file == complaint.at.file && range.start <= range.end && !text.contains("/* ");
        is_sound.then(|| edit(range, document.with_line_ending(text)))
    };
    let edits = |changes: &Vec<Change>| {
        let mut edits: Vec<Edit> = changes.iter().map(own).collect::<Option<_>>()?;
        edits.sort_by_key(|edit| edit.start);
        (!edits.is_empty() && edits.windows(2).all(|pair| pair[0].end <= pair[1].start)).then_some(edits)
    };
    complaint.fixes.iter().filter_map(edits).collect()
}

pub(super) fn title(edits: &[Edit], document: &Document) -> String {
    const LONGEST: usize = 60;
    let part = |edit: &Edit| match (document.slice(edit.start..edit.end).trim(), edit.text.trim()) {
        ("", new) => format!("insert `{new}`"),
        (old, "") => format!("delete `{old}`"),
        (old, new) => format!("change `{old}` to `{new}`"),
    };
    let mut parts: Vec<String> = edits.iter().map(part).collect();
    parts.dedup();
    let title = parts.join(" and ");
    let is_short = title.len() <= LONGEST && !title.contains('\n');
    if is_short { printable::text(&title).into_owned() } else { "rewrite this part".to_owned() }
}
