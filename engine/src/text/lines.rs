//! Finds the lines of a text. A line ends at LF, CRLF or a lone CR. An offset past the end counts as the end.

use std::ops::Range;

/// Where the line that holds `offset` starts.
pub fn start(text: &(impl AsRef<[u8]> + ?Sized), offset: usize) -> usize {
    let (before, _) = split(text.as_ref(), offset);
    memchr::memrchr2(b'\n', b'\r', before).map_or(0, |at| at + 1)
}

/// Where the line that holds `offset` ends, before its line end.
pub fn end(text: &str, offset: usize) -> usize {
    let (before, after) = split(text.as_bytes(), offset);
    before.len() + memchr::memchr2(b'\n', b'\r', after).unwrap_or(after.len())
}

/// Where the line after that of `offset` starts, or else the end of the text.
pub fn next_start(text: &str, offset: usize) -> usize {
    let end = end(text, offset);
    text.len().min(end + if text[end..].starts_with("\r\n") { 2 } else { 1 })
}

/// The line that holds `offset`, without its line end.
pub fn around(text: &str, offset: usize) -> Range<usize> {
    start(text, offset)..end(text, offset)
}

/// What stands before the first line end.
pub fn first(text: &str) -> &str {
    &text[..end(text, 0)]
}

/// What stands after the last line end.
pub fn last(text: &str) -> &str {
    &text[start(text, text.len())..]
}

/// The spaces and tabs that `line` starts with.
pub fn indentation(line: &str) -> &str {
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

/// How the first line ends, or LF if there is only one.
pub fn ending(text: &str) -> &'static str {
    match &text.as_bytes()[end(text, 0)..] {
        [b'\r', b'\n', ..] => "\r\n",
        [b'\r', ..] => "\r",
        _ => "\n",
    }
}

/// The number of the line that holds `offset`, from 1. A lone CR counts only if the first line ends with one.
pub fn number(text: &str, offset: usize) -> usize {
    let (before, _) = split(text.as_bytes(), offset);
    1 + memchr::memchr_iter(if ending(text) == "\r" { b'\r' } else { b'\n' }, before).count()
}

fn split(text: &[u8], offset: usize) -> (&[u8], &[u8]) {
    text.split_at(offset.min(text.len()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_line_end_gives_the_same_lines() {
        for line_end in ["\n", "\r\n", "\r"] {
            let text = ["één", "", " \ttwo", "three"].join(line_end);
            let two = text.find("two").unwrap();
            assert_eq!((first(&text), &text[around(&text, two)], last(&text)), ("één", " \ttwo", "three"));
            assert_eq!((indentation(&text[start(&text, two)..]), &text[next_start(&text, two)..]), (" \t", "three"));
            assert_eq!((ending(&text), number(&text, two)), (line_end, 3));
            assert_eq!((&text[around(&text, 99)], next_start(&text, 99), number(&text, 99)), ("three", text.len(), 4));
        }
        assert_eq!((around("", 0), ending("one"), last("one\n")), (0..0, "\n", ""));
    }
}
