//! A failure as rows of text, for the editor and the command alike. All of it is safe to print.

use std::ops::Range;

use super::comparing::{Difference, Strictness};
use crate::printable;
use crate::wording::counted;

const MOST_LINES: usize = 8;
/// How many lines are shown above the first that differs.
const LINES_ABOVE: usize = 3;
/// How many characters are shown of a line in a row, and of one in a sentence.
const ROW_WIDTH: usize = 70;
const QUOTED_WIDTH: usize = 40;

#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    pub is_heading: bool,
    pub text: String,
    /// The bytes of `text` that show the first difference.
    pub mark: Option<Range<usize>>,
}

impl Row {
    fn plain(text: String) -> Row {
        Row { is_heading: false, text, mark: None }
    }
}

/// `texts` are the input, the expected and the actual output, and standard error.
pub fn of_failure(texts: [&str; 4], difference: Option<&Difference>, strictness: Strictness) -> Vec<Row> {
    let [input, expected, actual, errors] = texts;
    let place = |side: usize| difference.map(|it| (it.line - 1, it.offsets[side]));
    let mut rows = section("Input", input.lines(), None);
    rows.extend(section("Expected", strictness.lines(expected), place(0)));
    rows.extend(section("Actual", strictness.lines(actual), place(1)));
    if !errors.trim().is_empty() {
        rows.extend(section("Errors", errors.lines(), None));
    }
    rows
}

/// `place` is the index of the line to mark, and an offset in it.
fn section<'a>(heading: &str, lines: impl Iterator<Item = &'a str> + Clone, place: Option<(usize, usize)>) -> Vec<Row> {
    let (count, first) = (lines.clone().count(), place.map_or(0, |(line, _)| line.saturating_sub(LINES_ABOVE)));
    let mut rows = vec![Row { is_heading: true, ..Row::plain(heading.to_owned()) }];
    for (index, line) in lines.enumerate().skip(first).take(MOST_LINES) {
        let offset = place.filter(|&(marked, _)| marked == index).map(|(_, offset)| offset);
        let (number, (text, mark)) = (format!("{:>4}  ", index + 1), spelt_out(line, offset, ROW_WIDTH, true));
        let mark = offset.map(|_| number.len() + mark.start..number.len() + mark.end);
        rows.push(Row { mark, ..Row::plain(number + &text) });
    }
    let note = |words: &str, is_marked: bool| Row {
        mark: is_marked.then(|| 6..6 + words.len()),
        ..Row::plain(format!("      {words}"))
    };
    let ends_here = place.is_some_and(|(line, _)| line >= count);
    match count.saturating_sub(first + MOST_LINES) {
        _ if count == 0 => rows.push(note("<nothing>", ends_here)),
        _ if ends_here => rows.push(note("<end of output>", true)),
        0 => {}
        more => rows.push(note(&format!("… and {}", counted(more, "more line", "more lines")), false)),
    }
    rows
}

/// A line for a sentence, or as much of it as lies around `offset`.
pub fn quoted(line: &str, offset: usize) -> String {
    if line.trim_end_matches('\n').is_empty() {
        return "empty".to_owned();
    }
    format!("`{}`", spelt_out(line, Some(offset), QUOTED_WIDTH, false).0)
}

/// The line as it is shown, and the word at `offset` in that. Spaces are dots where they would not be seen.
fn spelt_out(line: &str, offset: Option<usize>, width: usize, names_end: bool) -> (String, Range<usize>) {
    let (body, at) = (line.strip_suffix('\n').unwrap_or(line), offset.unwrap_or(0));
    let (before, after) = body.split_at(at.min(body.len()));
    let dots = match offset {
        Some(_) if after.starts_with(' ') => {
            before.trim_end_matches(' ').len()..body.len() - after.trim_start_matches(' ').len()
        }
        _ => body.trim_end_matches(' ').len()..body.len(),
    };
    let word = after.split(|it: char| !it.is_alphanumeric()).next().unwrap_or_default().len();
    let marked = before.len()..before.len() + word.max(1);
    let skipped = before.chars().count().saturating_sub(width * 2 / 3);
    let (mut shown, mut mark) = (String::from(if skipped > 0 { "…" } else { "" }), None::<Range<usize>>);
    let mut characters = body.char_indices().skip(skipped);
    for (index, character) in characters.by_ref().take(width) {
        let start = shown.len();
        match character {
            ' ' if dots.contains(&index) => shown.push('·'),
            '\t' => shown.push_str("<tab>"),
            '\r' => shown.push_str("<CR>"),
            _ if character != ' ' && character.is_whitespace() || matches!(character, '\u{200C}' | '\u{200D}') => {
                shown.push_str(&format!("<U+{:04X}>", u32::from(character)));
            }
            _ => shown.push_str(&printable::substitute(character).unwrap_or_else(|| character.into())),
        }
        if marked.contains(&index) {
            mark = Some(mark.map_or(start, |it| it.start)..shown.len());
        }
    }
    let end = shown.len();
    if characters.next().is_some() {
        shown.push('…');
    } else if offset.is_some() && mark.is_none() && names_end {
        shown.push_str(if line.ends_with('\n') { "<newline>" } else { "<end>" });
    }
    let mark = mark.unwrap_or(end..shown.len());
    (shown, mark)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// With the marks in brackets.
    fn drawn(expected: &str, actual: &str, strictness: Strictness) -> Vec<String> {
        let rows = of_failure(["", expected, actual, ""], strictness.difference(expected, actual).as_ref(), strictness);
        let drawn = |Row { mut text, mark, .. }: Row| {
            if let Some(mark) = mark {
                text.insert(mark.end, ']');
                text.insert(mark.start, '[');
            }
            text.trim_start().to_owned()
        };
        rows.into_iter().skip(3).map(drawn).collect()
    }

    #[test]
    fn the_first_difference_is_marked_and_what_is_invisible_is_spelt_out() {
        let lines = |expected, actual| drawn(expected, actual, Strictness::Lines);
        assert_eq!(lines("é 12 m", "é 345 m"), ["1  é [12] m", "Actual", "1  é [345] m"]);
        assert_eq!(lines("a b", "a\u{A0}b\x1B"), ["1  a[·]b", "Actual", "1  a[<U+00A0>]b^["]);
        assert_eq!(lines("a\nb", "a"), ["1  a", "2  [b]", "Actual", "1  a", "[<end of output>]"]);
        assert_eq!(drawn("a\n", "a", Strictness::Exact), ["1  a[<newline>]", "Actual", "1  a[<end>]"]);
    }

    #[test]
    fn of_a_long_output_only_the_part_around_the_difference_is_shown() {
        let text = |last: &str| format!("{}{} {last}\n{}", "x\n".repeat(500), "y".repeat(500), "z\n".repeat(500));
        let rows = drawn(&text("1"), &text("2"), Strictness::Lines);
        assert_eq!((rows.len(), &*rows[0], &*rows[8]), (19, "498  x", "… and 496 more lines"));
        assert_eq!(rows[3], format!("501  …{} [1]", "y".repeat(45)));
    }
}
