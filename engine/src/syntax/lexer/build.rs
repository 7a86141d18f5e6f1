//! Builds a lexer's tables from the tokens of a definition.

use super::automaton::Automaton;
use super::written::{Spelling, WrittenLexeme, WrittenTokens, escape};
use super::{Effect, Lexer, Mode};
use crate::syntax::DefinitionError;

impl Lexer {
    pub fn build(written: &WrittenTokens, terminal_count: usize) -> Result<Lexer, DefinitionError> {
        let mut restricts = vec![false; terminal_count];
        for terminal in written.lexemes.iter().flat_map(|lexeme| &lexeme.not_after) {
            restricts[terminal.index()] = true;
        }
        let mut modes = Vec::new();
        for (number, mode) in (0u8..).zip(&written.modes) {
            let inherits = |lexeme: &WrittenLexeme| {
                mode.like_main && lexeme.modes.contains(&0) && !mode.without.contains(&lexeme.lexeme.terminal)
            };
            let mut lexemes: Vec<(u16, &WrittenLexeme)> = (0..).zip(&written.lexemes).collect();
            lexemes.retain(|(_, lexeme)| lexeme.modes.contains(&number) || inherits(lexeme));
            // At equal length a mode's own token wins over the main mode's, and a keyword over a name.
            lexemes.sort_by_key(|(_, lexeme)| {
                (!lexeme.modes.contains(&number), matches!(lexeme.spelling, Spelling::Pattern(_)))
            });
            let build = |lexemes: &[(u16, &WrittenLexeme)]| {
                let built = automaton(lexemes, written.ignore_case)?;
                Ok::<_, DefinitionError>(built.knowing(|number| &written.lexemes[usize::from(number)].lexeme))
            };
            let all = build(&lexemes)?;
            let count = lexemes.len();
            lexemes.retain(|(_, lexeme)| lexeme.not_after.is_empty());
            let restricted = (lexemes.len() < count).then(|| build(&lexemes)).transpose()?;
            let is_passed_over =
                |number: u16| !matches!(written.lexemes[usize::from(number)].lexeme.effect, Effect::Token);
            let mut starts_token: Vec<bool> = (0..=255u8).map(|byte| byte.is_ascii_graphic() && byte != b'#').collect();
            for byte in [&all].into_iter().chain(&restricted).flat_map(|it| it.first_bytes(is_passed_over)) {
                starts_token[usize::from(byte)] = false;
            }
            modes.push(Mode { all, restricted, skips: mode.skips, starts_token });
        }
        Ok(Lexer {
            modes,
            first_mode: written.first_mode,
            looks_back: restricts.contains(&true)
                || !written.rereadings.is_empty()
                || written.recall.is_some()
                || written.tags.is_some(),
            restricts,
            lexemes: written.lexemes.iter().map(|written| written.lexeme.clone()).collect(),
            directives: written.directives.clone(),
            undefined: written.undefined.clone(),
            rereadings: written.rereadings.clone(),
            recall: written.recall.clone(),
            tags: written.tags,
            quotes: written.quotes.clone(),
            comments: written.comments.clone(),
        })
    }
}

fn automaton(lexemes: &[(u16, &WrittenLexeme)], ignore_case: bool) -> Result<Automaton, DefinitionError> {
    let pattern = |&(number, lexeme): &(u16, &WrittenLexeme)| match &lexeme.spelling {
        Spelling::Literal(text) => (escape(text), number),
        Spelling::Pattern(pattern) => (pattern.clone(), number),
    };
    Automaton::build(&lexemes.iter().map(pattern).collect::<Vec<_>>(), ignore_case).map_err(|cause| {
        let alone = |entry| Automaton::build(&[pattern(entry)], ignore_case).err().map(|cause| (entry.1.line, cause));
        let (line, cause) = lexemes.iter().find_map(alone).unwrap_or((1, cause));
        DefinitionError::new(line, format!("This pattern cannot be used: {cause}."))
    })
}
