//! Finds a word in code that has no place in the model: in directives, and in the branches of `#if` that are not read.

use std::ops::Range;

use super::is_word_character;
use super::project::starts_of as words_in;
use crate::checker::check::Model;
use crate::syntax::lexer::preprocessor;

/// Outside comments and strings, and without the parameters of macros and the names of headers.
pub fn starts_of(model: &Model, word: &str) -> Vec<usize> {
    let (tree, mut found) = (model.tree, Vec::new());
    if model.language.lexer.directives.is_empty() {
        return found;
    }
    let mut searched = 0;
    for at in words_in(tree.text, word) {
        let place = tree.place_at(at);
        let start = place.checked_sub(1).map_or(0, |before| tree.end(tree.tokens[before]));
        let end = tree.tokens.get(place).map_or(tree.text.len(), |&next| tree.start(next));
        if at >= searched && at < end {
            search(tree.text, start..end, word, &mut found);
            searched = end;
        }
    }
    found
}

fn search(text: &str, between: Range<usize>, word: &str, found: &mut Vec<usize>) {
    let mut at = between.start;
    while at < between.end {
        let rest = &text[at..between.end];
        let line = || &rest[..preprocessor::line_length(rest.as_bytes())];
        let name = rest.len() - rest.trim_start_matches(is_word_character).len();
        at += match rest.as_bytes() {
            [b'/', b'/', ..] => line().len(),
            [b'/', b'*', ..] => rest[2..].find("*/").map_or(rest.len(), |close| close + 4),
            [b'"' | b'\'', ..] => quoted_length(line()),
            [b'#', ..]
                if text[..at].trim_end_matches([' ', '\t']).ends_with(['\n', '\r']) || text[..at].trim().is_empty() =>
            {
                skipped_of_directive(line(), word)
            }
            _ if name > 0 => {
                found.extend((rest[..name] == *word).then_some(at));
                name
            }
            _ => rest.ceil_char_boundary(1),
        }
        .max(1);
    }
}

fn quoted_length(line: &str) -> usize {
    let (bytes, mut at) = (line.as_bytes(), 1);
    while at < bytes.len() && bytes[at] != bytes[0] {
        at += 1 + usize::from(bytes[at] == b'\\');
    }
    line.ceil_char_boundary(at + 1)
}

/// How much of a directive cannot be a use of the word.
fn skipped_of_directive(line: &str, word: &str) -> usize {
    let named = line[1..].trim_start();
    let rest = named.trim_start_matches(is_word_character);
    let parameters = rest.trim_start().trim_start_matches(is_word_character).strip_prefix('(');
    let is_parameter = parameters.and_then(|it| it.split(')').next()).is_some_and(|it| words_in(it, word).count() > 0);
    match &named[..named.len() - rest.len()] {
        "include" | "error" | "warning" | "pragma" => line.len(),
        "define" if is_parameter => line.len(),
        _ => line.len() - rest.len(),
    }
}
