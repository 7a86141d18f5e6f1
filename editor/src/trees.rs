//! Tree-sitter's grammars, by the names of darn's languages.

use tree_sitter::Parser;

pub fn parser(language: &str) -> Option<Parser> {
    let grammar = match language {
        "python" => tree_sitter_python::LANGUAGE,
        "c" => tree_sitter_c::LANGUAGE,
        "cpp" => tree_sitter_cpp::LANGUAGE,
        "pascal" => tree_sitter_pascal::LANGUAGE,
        "json" | "jsonc" => tree_sitter_json::LANGUAGE,
        "java" => tree_sitter_java::LANGUAGE,
        "javascript" | "jsx" => tree_sitter_javascript::LANGUAGE,
        "rust" => tree_sitter_rust::LANGUAGE,
        "go" => tree_sitter_go::LANGUAGE,
        "lua" => tree_sitter_lua::LANGUAGE,
        "scheme" => tree_sitter_scheme::LANGUAGE,
        "markdown" => tree_sitter_md::LANGUAGE,
        "toml" => tree_sitter_toml_ng::LANGUAGE,
        "shell" => tree_sitter_bash::LANGUAGE,
        _ => return None,
    };
    let mut parser = Parser::new();
    parser.set_language(&grammar.into()).ok()?;
    Some(parser)
}
