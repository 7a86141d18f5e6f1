//! The fewest brackets that are at fault in some tokens, by Meertens and van Vliet's algorithm.
//!
//! On its own the algorithm would pair a `(` that one statement leaves open with a `)` too many in the next. So each
//! statement's brackets are marked apart, where a `;` and the indentation agree that it has ended.

use crate::papers::skeleton::{self, Parenthesis};
use crate::syntax::lexer::Token;
use crate::syntax::vocabulary::{Terminal, Vocabulary};

/// The algorithm is cubic in the brackets that do not plainly match, so more than this many are marked piece by piece.
const LONGEST_EXTRACT: usize = 400;

#[derive(Default)]
pub struct Marking {
    /// The marked brackets, in order. Some may have their partners outside the tokens.
    pub marks: Vec<Parenthesis>,
    /// How many of them cannot have a partner outside.
    pub certain: usize,
}

impl Marking {
    /// `outside` brackets are open before the first token.
    pub fn of(vocabulary: &Vocabulary, tokens: &[Token], outside: u32) -> Marking {
        let semicolon = vocabulary.find(";", true);
        let (mut marks, mut extract) = (Vec::new(), Vec::<Parenthesis>::new());
        // The indentation of the current line, and of the line with the statement's first open bracket.
        let (mut margin, mut statement_margin) = (0, 0);
        let in_statement = |extract: &[Parenthesis]| {
            extract.iter().rev().take_while(|it| !vocabulary[tokens[it.token].kind].is_block()).count()
        };
        for (at, token) in tokens.iter().enumerate() {
            let info = &vocabulary[token.kind];
            if token.is_break() {
                margin = token.indent.width();
                if at > 0 && Some(tokens[at - 1].kind) == semicolon && margin <= statement_margin {
                    let own = extract.split_off(extract.len() - in_statement(&extract));
                    marks.extend(skeleton::marks(own, LONGEST_EXTRACT));
                }
            } else if info.is_bracket() {
                if info.is_block() || extract.last().is_none_or(|it| vocabulary[tokens[it.token].kind].is_block()) {
                    statement_margin = margin;
                }
                Parenthesis::of(info, at).for_each(|next| skeleton::extend_extract(&mut extract, next));
            }
        }
        let left = skeleton::marks(extract, LONGEST_EXTRACT);
        let closers = left.iter().filter(|mark| mark.opens == 0).count();
        let is_whole = tokens.last().is_some_and(|last| last.kind == Terminal::END);
        let certain = marks.len()
            + closers.saturating_sub(outside as usize)
            + if is_whole { left.len() - closers + (outside as usize).saturating_sub(closers) } else { 0 };
        marks.extend(left);
        marks.sort_by_key(|mark| mark.token);
        Marking { marks, certain }
    }
}
