//! Preprocessor lines that are not well formed, or not finished.

use crate::site::Site;
use crate::syntax::lexer::preprocessor;
use crate::text::Edit;

const LONGEST_NAME: usize = 40;
/// A misspelt directive is recognised with up to one wrong letter in this many.
const LETTERS_FOR_A_SLIP: usize = 3;

pub struct Mistake {
    pub kind: Kind,
    pub edit: Edit,
    pub message: String,
}

pub enum Kind {
    Misspelt {
        letters: usize,
    },
    /// `#defineMAX`
    RunTogether,
    /// `#include <stdio.h`
    FileName,
    /// `#<stdio.h>`
    NoName,
}

/// What may be wrong with the preprocessor line at the focus.
pub fn mistakes(site: &Site) -> Vec<Mistake> {
    let (token, line) = (site.tokens[site.focus], site.text_at(site.focus));
    let (name, argument) = preprocessor::split(line.as_bytes());
    let name_start = token.end - line[1..].trim_start().len();
    let name_range = name_start..name_start + name.len();
    let word = site.slice(name_range.clone()).to_lowercase();
    let mut mistakes = Vec::new();
    let mut add = |edit, kind, message| mistakes.push(Mistake { kind, edit, message });
    for known in
        site.language.lexer.directives.iter().filter(|known| known.as_bytes() != name && word.len() < LONGEST_NAME)
    {
        let distance = strsim::osa_distance(&word, known);
        if distance <= known.len() / LETTERS_FOR_A_SLIP {
            add(
                Edit::new(name_range.clone(), known),
                Kind::Misspelt { letters: distance },
                format!("This should be spelt `#{known}`."),
            );
        } else if word.starts_with(known) {
            let cut = name_start + known.len();
            add(Edit::new(cut..cut, " "), Kind::RunTogether, format!("`#{known}` needs a space after it."));
        }
    }
    let start = token.end - argument.len();
    let message = || "The file's name goes between `<` and `>`, or in double quotes.".to_owned();
    let is_in_name = |byte: &&u8| byte.is_ascii_alphanumeric() || b"_./-".contains(byte);
    let name_end = start + 1 + argument.iter().skip(1).take_while(is_in_name).count();
    match argument.first() {
        Some(b'<' | b'"') => {
            let closer = if argument[0] == b'<' { ">" } else { "\"" };
            let is_wrong_closer = site.slice(name_end..token.end).starts_with(['<', '>', ')', '"', ';', '?']);
            add(Edit::new(name_end..name_end + usize::from(is_wrong_closer), closer), Kind::FileName, message());
        }
        Some(first) if argument.ends_with(b">") && first.is_ascii() => {
            add(Edit::new(start..start + usize::from(!first.is_ascii_alphanumeric()), "<"), Kind::FileName, message());
        }
        Some(_) if name == b"include" => {
            let file = site.slice(start..token.end).trim_matches(['(', ')', '[', ']', '\'', ';']);
            if !file.is_empty() && file.as_bytes().iter().all(|byte| is_in_name(&byte)) {
                add(Edit::new(start..token.end, format!("<{file}>")), Kind::FileName, message());
            }
        }
        _ if name.is_empty() => {
            add(Edit::new(name_range, "include"), Kind::NoName, "This line needs `#include`.".to_owned())
        }
        _ => {}
    }
    mistakes
}

/// What ends the file's name on an `#include` line that stops in it.
pub fn closer(line: &[u8]) -> Option<&'static str> {
    match preprocessor::split(line) {
        (b"include", [b'<', _, ..]) => Some(">"),
        (b"include", [b'"', _, ..]) => Some("\""),
        _ => None,
    }
}
