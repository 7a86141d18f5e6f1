//! The nodes that a selection grows through, from tree-sitter.

use std::ops::{ControlFlow, Range};

use tree_sitter::{ParseOptions, Parser};

/// The nodes that hold `range`, from the smallest outwards. `None` without a grammar, or if `stop` says so first.
pub fn nodes_around(
    language: &str,
    text: &str,
    range: Range<usize>,
    stop: &dyn Fn() -> bool,
) -> Option<Vec<Range<usize>>> {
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
    let mut progress = |_: &_| if stop() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
    let options = ParseOptions::new().progress_callback(&mut progress);
    let mut read = |at: usize, _| text.as_bytes().get(at..).unwrap_or_default();
    let tree = parser.parse_with_options(&mut read, None, Some(options))?;
    let smallest = tree.root_node().named_descendant_for_byte_range(range.start, range.end);
    Some(std::iter::successors(smallest, |node| node.parent()).map(|node| node.byte_range()).collect())
}
