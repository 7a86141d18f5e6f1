//! Tokens and parsing: what is in a language and what is not. Nothing here knows how a language is written down, or
//! what to do about an error.

pub mod checkpoints;
mod error;
pub mod grammar;
pub mod lexer;
pub mod parser;
pub mod terminals;
pub mod vocabulary;

pub use error::DefinitionError;
use grammar::Grammar;
use lexer::Lexer;
use parser::Layout;
use parser::tables::Tables;
use vocabulary::Vocabulary;

/// The parts of a language that lexing and parsing need.
#[derive(Clone, Copy)]
pub struct Syntax<'a> {
    pub vocabulary: &'a Vocabulary,
    pub lexer: &'a Lexer,
    pub layout: &'a Layout,
    pub grammar: &'a Grammar,
    pub tables: &'a Tables,
}
