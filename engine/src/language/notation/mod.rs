//! The notation that all parts of a definition share: declarations, names of tokens, and rules in EBNF.

pub mod attributes;
pub mod flatten;
pub mod reader;
pub mod rules;

use reader::{Atom, Declaration};

use crate::syntax::DefinitionError;
use crate::syntax::vocabulary::{Terminal, Vocabulary};

/// A literal in quotes, or a token's name in capitals.
pub fn terminal(
    declaration: &mut Declaration,
    vocabulary: &mut Vocabulary,
) -> Result<Option<Terminal>, DefinitionError> {
    let (name, literal) = match declaration.peek() {
        Some(Atom::Text(_)) => (declaration.need_text("a token")?, true),
        Some(Atom::Word(word)) if is_token_name(word) => (declaration.need_word("a token")?, false),
        _ => return Ok(None),
    };
    if vocabulary.len() >= Terminal::MOST {
        return Err(declaration.error(format!("A language has fewer than {} kinds of token.", Terminal::MOST)));
    }
    if !literal && matches!(name.as_str(), "END" | "BREAK") {
        return Err(declaration.error(format!("The name `{name}` is reserved: choose another.")));
    }
    Ok(Some(vocabulary.add(&name, literal)))
}

pub fn need_terminal(declaration: &mut Declaration, vocabulary: &mut Vocabulary) -> Result<Terminal, DefinitionError> {
    terminal(declaration, vocabulary)?.ok_or_else(|| declaration.wants("a token, such as \"+\" or NAME"))
}

pub fn terminals(declaration: &mut Declaration, vocabulary: &mut Vocabulary) -> Result<Vec<Terminal>, DefinitionError> {
    std::iter::from_fn(|| terminal(declaration, vocabulary).transpose()).collect()
}

pub fn is_token_name(word: &str) -> bool {
    !word.chars().any(char::is_lowercase)
}
