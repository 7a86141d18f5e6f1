//! A text of only space and comments, in a language that needs more. Any fix would be made up from nothing.

use crate::language::Language;
use crate::syntax::lexer::Token;
use crate::syntax::vocabulary::Terminal;
use crate::text::gap::GapBuffer;
use crate::text::problem::Problem;

/// A longer text is assumed not to be blank, which spares copying it.
const MOST_BYTES: usize = 1 << 16;

/// Its problem, which has no fix, if the text that the parser ended in at `refused` is blank.
pub fn problem(language: &Language, text: &GapBuffer, refused: Token) -> Option<Problem> {
    let is_blank = refused.kind == Terminal::END
        && text.len() <= MOST_BYTES
        && language.lexer.tokens_of(&text.copy_all()).next().is_none();
    is_blank
        .then(|| Problem::of_syntax("syntax", text.len(), format!("There is no {} here yet.", language.about.title)))
}
