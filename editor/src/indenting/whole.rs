//! Indents many lines anew. Only the blanks that start lines change, and only if the program stays the same.

use std::ops::Range;

use darn_engine::{ChangeSet, Edit, Language, Stretch};

use super::outline::Outline;
use super::shifting::{as_typed, first_token};
use crate::document::edit;

type Stretches = [(Range<usize>, Stretch)];

/// The edits for the lines that start in `range`. The lines above it are taken as they are.
///
/// `None` if they would change a token, or the block that a statement is in.
pub fn reindent(language: &Language, text: &str, range: Range<usize>, unit: &str) -> Option<Vec<Edit>> {
    let stretches = language.stretches(text);
    let edits = propose(language, text, &stretches, range, unit);
    let new = ChangeSet::new(&edits).apply(text);
    meaning(text, &stretches).eq(meaning(&new, &language.stretches(&new))).then_some(edits)
}

/// Each token's text, and each statement's depth.
fn meaning<'t>(text: &'t str, stretches: &Stretches) -> impl Iterator<Item = (&'t str, Option<usize>)> {
    stretches.iter().filter_map(|(range, stretch)| match stretch {
        Stretch::Token | Stretch::Text => Some((&text[range.clone()], None)),
        Stretch::Statement { depth } => Some(("", *depth)),
        Stretch::Comment | Stretch::Join => None,
    })
}

/// What a line starts in, or with.
#[derive(Clone, Copy, PartialEq)]
enum Start {
    /// Its blanks are part of the program. Code goes on at this offset.
    InText(usize),
    InComment,
    Joined,
    /// Under the offside rule: with a statement.
    Statement,
    /// Under the offside rule: with a comment that is outside all brackets.
    Remark,
    Code,
}

impl Start {
    fn of(line: Range<usize>, stretches: &Stretches) -> Start {
        let is_above = |(range, _): &(Range<usize>, Stretch)| range.start < line.start && range.end <= line.start;
        let (above, rest) = stretches.split_at(stretches.partition_point(is_above));
        let end_of_text = |from: usize| {
            let texts = rest[1..].iter().take_while(|(range, it)| *it == Stretch::Text && range.start < line.end);
            Start::InText(texts.last().map_or(from, |(range, _)| range.end))
        };
        match rest.first() {
            Some((range, Stretch::Text)) if range.start <= line.start => return end_of_text(range.end),
            Some((range, Stretch::Token)) if range.start < line.start => return end_of_text(range.end),
            Some((range, Stretch::Comment)) if range.start < line.start => return Start::InComment,
            _ => {}
        }
        if above.last().is_some_and(|(range, it)| *it == Stretch::Join && range.end == line.start) {
            return Start::Joined;
        }
        match rest.iter().find(|(_, stretch)| !matches!(stretch, Stretch::Comment | Stretch::Join)) {
            Some((range, Stretch::Statement { .. })) if range.start < line.end => Start::Statement,
            Some((_, Stretch::Statement { .. })) | None => Start::Remark,
            _ => Start::Code,
        }
    }
}

fn propose(language: &Language, text: &str, stretches: &Stretches, range: Range<usize>, unit: &str) -> Vec<Edit> {
    let (about, is_offside) = (language.about(), language.about().indenting.offside);
    let mut outline = Outline::of(about, "");
    // Under the offside rule: the blocks that are open, each as wide as it was and as it is to be.
    let mut levels = vec![(0, String::new())];
    // How the last line that starts a statement has moved.
    let mut moved = ("", String::new());
    let (mut edits, mut end) = (Vec::new(), 0);
    for line in text.split_inclusive(['\n', '\r']) {
        let start = end;
        end += line.len();
        if line.trim().is_empty() || start >= range.end {
            continue;
        }
        let code = line.trim_start_matches([' ', '\t', '\x0c']);
        // Indentation is counted from the last form feed.
        let blanks = line[..line.len() - code.len()].rsplit('\x0c').next().unwrap_or_default();
        let (at, may_move) = (end - code.len() - blanks.len(), range.contains(&start));
        let is_comment = about.line_comment.as_ref().is_some_and(|opener| code.starts_with(opener));
        let is_directive = code.starts_with('#') && !is_comment && !code.starts_with("#[") && blanks.is_empty();
        let alike = || blanks.strip_prefix(moved.0).map_or(blanks.to_owned(), |rest| format!("{}{rest}", moved.1));
        let (wanted, is_own) = match Start::of(start..end, stretches) {
            Start::InText(resumes) => {
                // The outline follows some long strings itself. Of the others it hears only what comes after them.
                outline.push(&moved.1, if outline.awaited.is_some() { code } else { &text[resumes.min(end)..end] });
                continue;
            }
            Start::InComment => (alike(), false),
            Start::Statement => (level_of(&mut levels, blanks, may_move, unit), true),
            Start::Remark if is_offside => {
                let level = levels.iter().find(|(own, _)| *own == columns_of(blanks));
                (level.map_or_else(|| outline.next_indentation(unit), |(_, level)| level.clone()), false)
            }
            _ if is_offside => (alike(), false),
            Start::Joined => (blanks.to_owned(), false),
            _ if is_directive => continue,
            _ => (as_typed(&outline, first_token(code), unit), true),
        };
        let wanted = if may_move { wanted } else { blanks.to_owned() };
        if wanted != blanks {
            edits.push(edit(at..at + blanks.len(), &wanted));
        }
        outline.push(&wanted, code);
        if is_own {
            moved = (blanks, wanted);
        }
    }
    edits
}

/// The width of an indentation with a tab stop every eight columns, as the offside rule counts it.
fn columns_of(blanks: &str) -> usize {
    blanks.bytes().fold(0, |columns, byte| if byte == b'\t' { (columns | 7) + 1 } else { columns + 1 })
}

fn level_of(levels: &mut Vec<(usize, String)>, blanks: &str, may_move: bool, unit: &str) -> String {
    let columns = columns_of(blanks);
    levels.retain(|(own, _)| *own <= columns);
    let (own, level) = levels.last().cloned().unwrap_or_default();
    if own == columns {
        return level;
    }
    let level = if may_move { level + unit } else { blanks.to_owned() };
    levels.push((columns, level.clone()));
    level
}
