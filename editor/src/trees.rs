//! Tree-sitter's grammars, by the names of darn's languages.

use tree_sitter::Parser;

pub fn parser(language: &str) -> Option<Parser> {
    let grammar = match language {
        "lua" => tree_sitter_lua::LANGUAGE,
        "shell" => tree_sitter_bash::LANGUAGE,
        _ => return None,
    };
    let mut parser = Parser::new();
    parser.set_language(&grammar.into()).ok()?;
    Some(parser)
}
