//! How near one text is to another, to tell whether a fix is the author's.

use crate::language::Language;
use crate::syntax::lexer::LexState;
use crate::syntax::vocabulary::{Class, Terminal};

/// A text's tokens without the spelling of its own names and values, and its block structure under the offside rule.
pub fn shape(language: &Language, text: &str) -> Vec<u16> {
    let mut scanner = language.lexer.scan(text.as_bytes(), 0, LexState::START);
    let mut shape = Vec::new();
    let mut levels = vec![0];
    let mut depth = 0;
    let known_name = |word: &str| language.advice.known_names.iter().position(|name| name == word);
    loop {
        let token = scanner.next_token();
        let info = &language.vocabulary[language.vocabulary[token.kind].counts_as];
        depth = (depth + info.nesting()).max(0);
        match token.kind {
            Terminal::END => return shape,
            Terminal::BREAK if language.layout.offside && depth == 0 => {
                shape.push(Terminal::NEWLINE.0);
                while levels.pop_if(|level| *level > token.indent.columns).is_some() {
                    shape.push(Terminal::DEDENT.0);
                }
                if levels.last() != Some(&token.indent.columns) {
                    levels.push(token.indent.columns);
                    shape.push(Terminal::INDENT.0);
                }
            }
            Terminal::BREAK => {}
            // An author who wrote `total = x` for `print x` did not mean `print = x`.
            _ if let Some(known) = known_name(&text[token.range()]) => shape.push(u16::MAX / 2 + known as u16),
            _ if info.class == Class::Value && info.says.is_none() => shape.push(u16::MAX - info.colour as u16),
            _ => shape.push(info.counts_as.0),
        }
    }
}

pub fn letters(text: &str) -> Vec<u8> {
    text.bytes().filter(|byte| !byte.is_ascii_whitespace()).collect()
}

pub const TOO_DIFFERENT: usize = 1_000;

/// The edit distance, or [`TOO_DIFFERENT`] for texts that differ over a long stretch.
pub fn distance<T: PartialEq + Clone>(left: &[T], right: &[T]) -> usize {
    let head = left.iter().zip(right).take_while(|(left, right)| left == right).count();
    let (left, right) = (&left[head..], &right[head..]);
    let tail = left.iter().rev().zip(right.iter().rev()).take_while(|(left, right)| left == right).count();
    let (left, right) = (left[..left.len() - tail].to_vec(), right[..right.len() - tail].to_vec());
    if left.len() * right.len() > 40_000 { TOO_DIFFERENT } else { strsim::generic_levenshtein(&left, &right) }
}
