//! What the preprocessor's lines, which the parser passes over, say about names.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Lowering;
use crate::checker::hir::{Flags, Node, NodeId};
use crate::language::tree::Tree;
use crate::syntax::lexer::preprocessor;
use crate::syntax::lexer::{LexState, Token};
use crate::syntax::vocabulary::{Class, Terminal};

#[derive(Default)]
pub struct Directives<'a> {
    /// The names of the included files.
    pub headers: Vec<Range<usize>>,
    pub macros: FxHashMap<&'a str, Macro>,
    /// The names that a macro with a keyword in it mentions or is given.
    pub may_declare: FxHashSet<&'a str>,
    /// Whether the compiler may see another text than darn does.
    pub is_uncertain: bool,
}

pub struct Macro {
    pub name: Range<usize>,
    pub has_parameters: bool,
    /// Those after its name.
    pub(crate) tokens: Vec<Token>,
}

/// An import for each header, and a variable of unknown type for each macro.
pub fn lower(cx: &mut Lowering) -> Vec<NodeId> {
    let (directives, mut items) = (Directives::read(cx.tree), Vec::new());
    cx.file_flags |= Flags::OPEN.when(directives.is_uncertain);
    for header in directives.headers {
        let module = cx.add(header.clone(), Node::Word);
        items.push(cx.add(header, Node::Import { module, member: None, binding: None }));
    }
    let mut names: Vec<_> = directives.macros.iter().map(|(name, it)| (it.name.clone(), *name)).collect();
    names.extend(directives.may_declare.iter().map(|name| (0..0, *name)));
    names.sort_by_key(|(range, name)| (range.start, *name));
    for (range, name) in names {
        let name = Some(cx.add_spelt(range.clone(), Node::Name, name));
        let item = cx.add(range, Node::Variable { name, typed: None, value: None });
        items.push(cx.flag(item, Flags::MACRO | Flags::OPAQUE));
    }
    items
}

impl<'a> Directives<'a> {
    /// Where a word stands in macros, after their names.
    pub fn mentions(&self, text: &str, word: &str) -> impl Iterator<Item = Range<usize>> {
        let all = self.macros.values().flat_map(|it| it.tokens.iter().map(|token| token.range()));
        all.filter(move |range| &text[range.clone()] == word)
    }

    pub fn read(tree: &Tree<'a>) -> Directives<'a> {
        let (language, text) = (tree.language, tree.text);
        let mut directives = Directives::default();
        let starts = &language.advice.directive_comments;
        if !starts.is_empty() {
            let small = text.to_ascii_lowercase();
            directives.is_uncertain = starts.iter().any(|start| small.contains(start));
        }
        if language.lexer.directives.is_empty() {
            return directives;
        }
        let mut declaring = FxHashSet::default();
        for line in lines(tree) {
            let (name, rest) = preprocessor::split(&text.as_bytes()[line.clone()]);
            let end = line.start + text[line].trim_ascii_end().len();
            let rest = end - rest.len()..end;
            match name {
                b"include" => {
                    let inner = text[rest.clone()].strip_prefix(['<', '"']).and_then(|it| it.split_once(['>', '"']));
                    directives.is_uncertain |= inner.is_none();
                    directives.headers.extend(inner.map(|(name, _)| rest.start + 1..rest.start + 1 + name.len()));
                }
                b"define" => declaring.extend(directives.define(tree, rest)),
                b"" | b"line" | b"error" | b"warning" => {}
                b"pragma" if !text[rest].starts_with("once") => {}
                _ => directives.is_uncertain = true,
            }
        }
        let mut depth = 0;
        for &token in tree.tokens.iter().filter(|_| !declaring.is_empty()) {
            if depth > 0 || declaring.contains(tree.text_beside(token, -1)) {
                depth += tree.info(token).map_or(0, |info| info.nesting());
                directives.may_declare.extend((depth > 0).then(|| tree.text(token)));
            }
        }
        directives
    }

    /// Gives the macro's name if it may declare something.
    fn define(&mut self, tree: &Tree<'a>, line: Range<usize>) -> Option<&'a str> {
        let (language, text) = (tree.language, tree.text);
        let mut scanner = language.lexer.scan(text[line.clone()].as_bytes(), line.start, LexState::WITHIN_LINE);
        let tokens = std::iter::repeat_with(|| scanner.next_token()).take_while(|token| token.kind != Terminal::END);
        let mut tokens: Vec<Token> = tokens.filter(|token| !token.is_break()).collect();
        let name = (!tokens.is_empty()).then(|| tokens.remove(0))?;
        let class = |token: &Token| language.vocabulary[token.kind].class;
        // A keyword that is redefined, or a name that is pasted together, could mean anything.
        self.is_uncertain |= text[line].contains("##") || class(&name) != Class::Name;
        let is_declaring = tokens.iter().any(|token| class(token) == Class::Keyword || &text[token.range()] == ";");
        if is_declaring {
            self.may_declare.extend(tokens.iter().map(|token| &text[token.range()]));
        }
        self.macros.insert(
            &text[name.range()],
            Macro { name: name.range(), has_parameters: text[name.end..].starts_with('('), tokens },
        );
        is_declaring.then(|| &text[name.range()])
    }
}

/// The lines that start with `#`, outside tokens and comments.
fn lines(tree: &Tree) -> Vec<Range<usize>> {
    let (text, mut lines) = (tree.text.as_bytes(), Vec::new());
    let ends = [0].into_iter().chain(tree.tokens.iter().map(|&token| tree.end(token)));
    for (mut at, end) in ends.zip(tree.tokens.iter().map(|&token| tree.start(token)).chain([text.len()])) {
        while at < end {
            let rest = &text[at..end];
            at += match rest {
                [b'#', ..] => {
                    lines.push(at..at + preprocessor::line_length(rest));
                    preprocessor::line_length(rest)
                }
                [b'/', b'/', ..] => preprocessor::line_length(rest),
                [b'/', b'*', inner @ ..] => memchr::memmem::find(inner, b"*/").map_or(rest.len(), |close| close + 4),
                _ => 1,
            };
        }
    }
    lines
}
