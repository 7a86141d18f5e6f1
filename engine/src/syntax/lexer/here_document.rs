//! Strings that end at a line which starts with a word of the author's choice, as in PHP and Ruby.

use std::ops::Range;

use memchr::memmem;

/// The end of the first line's word, below the `opener`, that is the opener's last word.
pub fn end(text: &[u8], opener: Range<usize>) -> Option<usize> {
    let is_letter = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_' || !byte.is_ascii();
    let word = text[opener.clone()].split(|byte| !is_letter(byte)).rfind(|word| !word.is_empty())?;
    let starts_line = |at: usize| matches!(text[..at].iter().rfind(|byte| !b" \t".contains(byte)), Some(b'\n' | b'\r'));
    let mut starts = memmem::find_iter(&text[opener.end..], word).map(|found| opener.end + found);
    starts.find(|&at| starts_line(at) && !text.get(at + word.len()).is_some_and(is_letter)).map(|at| at + word.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_whole_word_at_the_start_of_a_line_ends_it() {
        let text = "<<<'SQL'\n-- SQL\nSQLITE\n  SQL;";
        assert_eq!(end(text.as_bytes(), 0..8), Some(text.len() - 1));
        assert_eq!(end(b"<<<SQL\nno SQL\n", 0..6), None);
    }
}
