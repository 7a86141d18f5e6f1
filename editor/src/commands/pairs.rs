//! Brackets and quotes that close themselves, for those who set `auto-close`.
//!
//! Only a closer that darn put in is typed over, so a text that is typed in full comes out as it was typed.

use super::typing;
use crate::document::{Grouping, Selection, edit, is_word_character};
use crate::workspace::OpenFile;

const PAIRS: [(char, char); 5] = [('(', ')'), ('[', ']'), ('{', '}'), ('"', '"'), ('\'', '\'')];
/// How much of a long line is read, and how far below a block's closer may wait.
const REACH: usize = 400;

pub fn type_character(file: &mut OpenFile, character: char) {
    file.settle();
    if !file.selection().is_empty() {
        return typing::type_character(file, character);
    }
    if type_over(file, character) {
        return;
    }
    let closer = closer_for(file, character);
    typing::type_character(file, character);
    if let Some(closer) = closer {
        let cursor = file.cursor();
        file.apply(&[edit(cursor..cursor, closer)], Some(Selection::at(cursor)), Grouping::Typing);
        file.settle();
        file.closers.push(cursor);
    }
}

/// Moves past a closer that darn put in, if that is what is typed. From an empty line, it may be on the line below.
fn type_over(file: &mut OpenFile, character: char) -> bool {
    let (document, cursor) = (&file.document, file.cursor());
    let Some(&next) = file.closers.last().filter(|&&at| (cursor..cursor + REACH).contains(&at)) else { return false };
    let is_escaped = cursor > 0
        && document.byte(cursor - 1) == Some(b'\\')
        && document.byte(cursor.saturating_sub(2)) != Some(b'\\');
    if document.byte(next).map(char::from) != Some(character)
        || is_escaped
        || !document.slice(cursor..next).trim().is_empty()
    {
        return false;
    }
    let indentation = document.indentation(cursor);
    let passed = match document.line_start(next) {
        start if start > cursor && indentation.end >= cursor => indentation.start..start,
        _ => cursor..next,
    };
    file.closers.pop();
    let after = Selection::at(next + 1 - passed.len());
    file.assist.start_typing();
    if passed.is_empty() {
        file.set_selection(after)
    } else {
        file.apply(&[edit(passed, "")], Some(after), Grouping::Typing)
    }
    true
}

fn closer_for(file: &OpenFile, opener: char) -> Option<char> {
    let (_, closer) = PAIRS.into_iter().find(|&(own, _)| own == opener)?;
    let (about, document, cursor) = (file.assist.about()?, &file.document, file.cursor());
    let before = document.slice(document.line_start(cursor).max(document.floor(cursor.saturating_sub(REACH)))..cursor);
    let is_quote = |it: char| about.indenting.quotes.iter().any(|quote| quote.chars().eq([it]));
    let (mut quote, mut is_escaped) = (None, false);
    for (at, character) in before.char_indices() {
        match quote {
            None if about.line_comment.as_ref().is_some_and(|start| before[at..].starts_with(start)) => return None,
            None if is_quote(character) => quote = Some(character),
            Some(own) if own == character && !is_escaped => quote = None,
            _ => {}
        }
        is_escaped = character == '\\' && !is_escaped;
    }
    let has_room = document.byte(cursor).is_none_or(|next| next.is_ascii_whitespace() || b")]},;:".contains(&next));
    let is_apostrophe = opener == '\'' && before.ends_with(|it| is_word_character(it) || it == '&');
    let opens = opener != closer || is_quote(opener) && !before.ends_with(opener) && !is_apostrophe;
    (quote.is_none() && has_room && opens).then_some(closer)
}

/// Between an opener and the closer that came with it, both go.
pub fn backspace(file: &mut OpenFile) {
    let (document, cursor) = (&file.document, file.cursor());
    let around =
        cursor.checked_sub(1).and_then(|at| Some((char::from(document.byte(at)?), char::from(document.byte(cursor)?))));
    if file.selection().is_empty()
        && file.closers.last() == Some(&cursor)
        && around.is_some_and(|pair| PAIRS.contains(&pair))
    {
        file.assist.start_typing();
        file.replace(cursor - 1..cursor + 1, "", Grouping::Erasing);
    } else {
        typing::backspace(file);
    }
}
