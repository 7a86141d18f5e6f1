//! Indents many lines anew. Only the blanks that start lines change, and none that are part of a string.

use std::ops::Range;

use darn_engine::{Colour, Edit, Language};

use super::outline::{Outline, split_blanks, width};
use super::shifting::{as_typed, first_token};
use crate::document::edit;

/// The edits for the lines that start in `range`. The lines above it are taken as they are.
pub fn reindent(language: &Language, text: &str, range: Range<usize>, unit: &str) -> Vec<Edit> {
    let (about, spans) = (language.about(), language.spans(text, 0));
    let mut outline = Outline::of(about, "");
    // Under the offside rule: the blocks that are open, each as wide as it was and as it is to be.
    let mut levels = vec![(0, String::new())];
    // How the last line that starts a statement has moved.
    let mut moved = ("", String::new());
    let (mut edits, mut start, mut is_joined) = (Vec::new(), 0, false);
    for line in text.split_inclusive(['\n', '\r']) {
        let (at, (blanks, code)) = (start, split_blanks(line));
        start += line.len();
        if code.trim().is_empty() || at >= range.end {
            continue;
        }
        let follows_backslash = std::mem::replace(&mut is_joined, code.trim_end().ends_with('\\'));
        let span = spans.get(spans.partition_point(|(span, _)| span.end <= at));
        let inside = span.filter(|(span, _)| span.start < at || span.start == at && !blanks.is_empty()).map(|it| it.1);
        let is_comment = about.line_comment.as_ref().is_some_and(|start| code.starts_with(start));
        let is_directive = code.starts_with('#') && !is_comment && !code.starts_with("#[") && blanks.is_empty();
        if !about.indenting.offside && (is_directive || follows_backslash && inside.is_none()) {
            continue;
        }
        let alike = || blanks.strip_prefix(moved.0).map_or(blanks.to_owned(), |rest| format!("{}{rest}", moved.1));
        let is_own = inside.is_none()
            && !(about.indenting.offside && (is_comment || follows_backslash || !outline.open.is_empty()));
        let wanted = match inside {
            Some(Colour::Comment) => alike(),
            Some(_) => blanks.to_owned(),
            None if is_comment && about.indenting.offside => {
                let level = levels.iter().find(|(own, _)| *own == width(blanks)).map(|(_, level)| level.clone());
                level.unwrap_or_else(|| outline.next_indentation(unit))
            }
            None if !is_own => alike(),
            None if about.indenting.offside => level_of(&mut levels, blanks, range.contains(&at), unit),
            None => as_typed(&outline, first_token(code), unit),
        };
        let wanted = if range.contains(&at) { wanted } else { blanks.to_owned() };
        if wanted != blanks {
            edits.push(edit(at..at + blanks.len(), &wanted));
        }
        if inside != Some(Colour::Text) || outline.awaited.is_some() {
            outline.push(&wanted, code);
        }
        if is_own {
            moved = (blanks, wanted);
        }
    }
    edits
}

fn level_of(levels: &mut Vec<(usize, String)>, blanks: &str, may_move: bool, unit: &str) -> String {
    levels.retain(|(own, _)| *own <= width(blanks));
    let (own, level) = levels.last().cloned().unwrap_or_default();
    if own == width(blanks) {
        return level;
    }
    let level = if may_move { level + unit } else { blanks.to_owned() };
    levels.push((width(blanks), level.clone()));
    level
}
