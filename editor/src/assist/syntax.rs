//! Colours and syntax nodes, from tree-sitter.

use std::ops::{ControlFlow, Range};

use darn_engine::{Colour, Language};
use tree_sitter::{
    InputEdit, ParseOptions, Parser, Point, Query, QueryCursor, QueryCursorOptions, StreamingIterator, Tree,
};

use crate::document::difference;
use crate::settings::Role;

/// A stretch of text and its colour. Lists of them are in order and do not overlap.
#[derive(Debug, PartialEq)]
pub struct Span {
    pub range: Range<usize>,
    pub role: Role,
}

/// The tree of one text, which follows that text from version to version.
pub struct Syntax {
    parser: Parser,
    query: Query,
    /// By the index of a capture in the query.
    roles: Vec<Option<Role>>,
    text: String,
    tree: Option<Tree>,
    /// Whether `tree` has been parsed since `text` last changed.
    parsed: bool,
}

impl Syntax {
    /// `None` for a language without a tree-sitter grammar. Compiling the query takes tens of milliseconds.
    pub fn new(language: &str) -> Option<Syntax> {
        let (grammar, queries): (_, &[&str]) = match language {
            "python" => (tree_sitter_python::LANGUAGE, &[tree_sitter_python::HIGHLIGHTS_QUERY]),
            "c" => (tree_sitter_c::LANGUAGE, &[tree_sitter_c::HIGHLIGHT_QUERY]),
            "cpp" => (tree_sitter_cpp::LANGUAGE, &[tree_sitter_c::HIGHLIGHT_QUERY, tree_sitter_cpp::HIGHLIGHT_QUERY]),
            "pascal" => (tree_sitter_pascal::LANGUAGE, &[include_str!("pascal.scm")]),
            "json" | "jsonc" => (tree_sitter_json::LANGUAGE, &[tree_sitter_json::HIGHLIGHTS_QUERY, JSON_KEYS]),
            "java" => (tree_sitter_java::LANGUAGE, &[tree_sitter_java::HIGHLIGHTS_QUERY]),
            "javascript" => (tree_sitter_javascript::LANGUAGE, &[tree_sitter_javascript::HIGHLIGHT_QUERY]),
            "rust" => (tree_sitter_rust::LANGUAGE, &[tree_sitter_rust::HIGHLIGHTS_QUERY]),
            "go" => (tree_sitter_go::LANGUAGE, &[tree_sitter_go::HIGHLIGHTS_QUERY]),
            "lua" => (tree_sitter_lua::LANGUAGE, &[tree_sitter_lua::HIGHLIGHTS_QUERY]),
            "scheme" => (tree_sitter_scheme::LANGUAGE, &[tree_sitter_scheme::HIGHLIGHTS_QUERY]),
            "markdown" => (tree_sitter_md::LANGUAGE, &[tree_sitter_md::HIGHLIGHT_QUERY_BLOCK]),
            "toml" => (tree_sitter_toml_ng::LANGUAGE, &[tree_sitter_toml_ng::HIGHLIGHTS_QUERY]),
            "shell" => (tree_sitter_bash::LANGUAGE, &[tree_sitter_bash::HIGHLIGHT_QUERY]),
            _ => return None,
        };
        let grammar = tree_sitter::Language::new(grammar);
        let mut parser = Parser::new();
        parser.set_language(&grammar).ok()?;
        let query = Query::new(&grammar, &queries.join("\n")).ok()?;
        let roles = query.capture_names().iter().map(|name| role_of_capture(name)).collect();
        Some(Syntax { parser, query, roles, text: String::new(), tree: None, parsed: false })
    }

    /// Brings the tree up to `text`. Fails if `stop` says so first.
    pub fn update(&mut self, text: String, stop: &dyn Fn() -> bool) -> Option<()> {
        if let Some(change) = difference(&self.text, &text) {
            let new_end = change.start + change.text.len();
            if let Some(tree) = &mut self.tree {
                tree.edit(&InputEdit {
                    start_byte: change.start,
                    old_end_byte: change.end,
                    new_end_byte: new_end,
                    start_position: point_of(&self.text, change.start),
                    old_end_position: point_of(&self.text, change.end),
                    new_end_position: point_of(&text, new_end),
                });
            }
            self.text = text;
            self.parsed = false;
            // Without a change, a parse that was stopped carries on from where it was.
            self.parser.reset();
        }
        if !self.parsed {
            let mut progress = |_: &_| flow(stop);
            let options = ParseOptions::new().progress_callback(&mut progress);
            let mut read = |at: usize, _| self.text.as_bytes().get(at..).unwrap_or_default();
            self.tree = Some(self.parser.parse_with_options(&mut read, self.tree.as_ref(), Some(options))?);
            self.parsed = true;
        }
        Some(())
    }

    /// The colours of `window`. Fails if `stop` says so first.
    pub fn spans(&self, window: Range<usize>, stop: &dyn Fn() -> bool) -> Option<Vec<Span>> {
        let window = window.start.min(self.text.len())..window.end.min(self.text.len());
        let mut progress = |_: &_| flow(stop);
        let options = QueryCursorOptions::new().progress_callback(&mut progress);
        let mut cursor = QueryCursor::new();
        cursor.set_byte_range(window.clone()).set_match_limit(256);
        let root = self.tree.as_ref()?.root_node();
        let mut matches = cursor.matches_with_options(&self.query, root, self.text.as_bytes(), options);
        let mut captured = Vec::new();
        while let Some(found) = matches.next() {
            for capture in found.captures {
                let role = self.roles[capture.index as usize];
                captured.extend(role.map(|role| (capture.node.byte_range(), found.pattern_index, role)));
            }
        }
        // Inner nodes are painted over outer ones, and on one node the later pattern wins.
        captured.sort_by_key(|(range, pattern, _)| (range.start, std::cmp::Reverse(range.end), *pattern));
        let mut painted = vec![Role::Text; window.len()];
        for (range, _, role) in captured {
            let within = |offset: usize| offset.clamp(window.start, window.end) - window.start;
            painted[within(range.start)..within(range.end)].fill(role);
        }
        let mut end = window.start;
        let runs = painted.chunk_by(|one, other| one == other).map(|run| {
            end += run.len();
            Span { range: end - run.len()..end, role: run[0] }
        });
        (!stop()).then(|| runs.filter(|span| span.role != Role::Text).collect())
    }

    /// The nodes that hold `range`, from the smallest outwards.
    pub fn nodes_around(&self, range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let root = self.tree.as_ref().map(Tree::root_node);
        let smallest = root.and_then(|root| root.named_descendant_for_byte_range(range.start, range.end));
        std::iter::successors(smallest, |node| node.parent()).map(|node| node.byte_range())
    }
}

/// The grammar's own query paints keys first, and then all strings over them.
const JSON_KEYS: &str = "(pair key: (string) @function)";

/// Colours by kind of token, for any language.
pub fn token_spans(language: &Language, text: &str, window: Range<usize>) -> Vec<Span> {
    let text = &text[..text.ceil_char_boundary(window.end)];
    let in_window = language.spans(text, window.start).into_iter().filter(|(at, _)| at.start < window.end);
    let role = |colour| match colour {
        Colour::Keyword => Some(Role::Keyword),
        Colour::Number => Some(Role::Constant),
        Colour::Text => Some(Role::String),
        Colour::Comment => Some(Role::Comment),
        Colour::Operator => Some(Role::Operator),
        _ => None,
    };
    in_window.filter_map(|(range, colour)| Some(Span { range, role: role(colour)? })).collect()
}

fn role_of_capture(name: &str) -> Option<Role> {
    Some(match name.split_once('.').unwrap_or((name, "")) {
        ("keyword" | "conditional" | "repeat" | "preproc", _) | ("text", "title") => Role::Keyword,
        ("function" | "method", _) | ("text", "uri" | "reference") => Role::Function,
        ("type" | "constructor" | "attribute" | "label", _) | ("punctuation", "special") => Role::Type,
        ("constant" | "number" | "boolean" | "escape", _) | ("variable", "builtin") => Role::Constant,
        ("string", "escape") => Role::Constant,
        ("string", _) | ("text", "literal") => Role::String,
        ("comment", _) => Role::Comment,
        ("operator", _) => Role::Operator,
        ("embedded", _) => Role::Text,
        _ => return None,
    })
}

fn flow(stop: &dyn Fn() -> bool) -> ControlFlow<()> {
    if stop() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
}

fn point_of(text: &str, offset: usize) -> Point {
    let before = &text.as_bytes()[..offset];
    let line_start = memchr::memrchr(b'\n', before).map_or(0, |at| at + 1);
    Point { row: memchr::memchr_iter(b'\n', before).count(), column: offset - line_start }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_grammar_colours_a_sample() {
        for (language, text, piece, role) in [
            ("python", "def f(): pass", "def", Role::Keyword),
            ("c", "int f() { return 1; }", "return", Role::Keyword),
            ("cpp", "class A {};", "class", Role::Keyword),
            ("pascal", "program P; BEGIN x := 1 END.", "BEGIN", Role::Keyword),
            ("json", "{\"a\": \"b\"}", "\"a\"", Role::Function),
            ("java", "class A { int f() { return 1; } }", "f", Role::Function),
            ("javascript", "let a = 'b';", "'b'", Role::String),
            ("rust", "fn main() {}", "main", Role::Function),
            ("go", "package a\nfunc run() {}", "run", Role::Function),
            ("lua", "local a = 1 -- b", "-- b", Role::Comment),
            ("scheme", "(define a 12)", "12", Role::Constant),
            ("markdown", "# Title\n", "Title", Role::Keyword),
            ("toml", "a = true\n", "true", Role::Constant),
            ("shell", "if a; then b; fi", "then", Role::Keyword),
        ] {
            let mut syntax = Syntax::new(language).unwrap_or_else(|| panic!("no colours for {language}"));
            syntax.update(text.to_owned(), &|| false).unwrap();
            let spans = syntax.spans(0..text.len(), &|| false).unwrap();
            let start = text.find(piece).unwrap();
            assert!(spans.contains(&Span { range: start..start + piece.len(), role }), "{language}: {spans:?}");
        }
    }
}
