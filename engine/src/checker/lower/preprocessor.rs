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
    /// The first definition of each.
    pub macros: FxHashMap<&'a str, Macro<'a>>,
    /// The names that a condition tests, and those that a macro with a keyword in it mentions or is given.
    pub may_declare: FxHashSet<&'a str>,
    /// In order, all names in conditions and in macros, but for a macro's parameters and its first definition's name.
    pub mentioned: Vec<Range<usize>>,
    /// In order, the outermost ranges that are under an `#if`. An include guard does not count.
    pub conditional: Vec<Range<usize>>,
    /// Whether the file has an include guard, as a header does.
    pub is_guarded: bool,
    /// Whether the compiler may see another text than darn does.
    pub is_uncertain: bool,
}

pub struct Macro<'a> {
    pub name: Range<usize>,
    pub parameters: Option<Vec<Piece<'a>>>,
    pub body: Vec<Piece<'a>>,
    /// Whether this is its one definition, whatever the conditions.
    pub is_settled: bool,
}

/// A token in a directive.
#[derive(Clone, Copy)]
pub struct Piece<'a> {
    pub text: &'a str,
    pub start: usize,
    /// What the definition calls it: `NAME`, `while`, `+`.
    pub token: &'a str,
    pub is_name: bool,
    pub is_keyword: bool,
}

impl Piece<'_> {
    pub fn range(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }
}

/// An import for each header, and a variable of unknown type for each macro.
pub fn lower(cx: &mut Lowering) -> Vec<NodeId> {
    Directives::read(cx.tree).lower(cx, |_, _| None)
}

impl<'a> Directives<'a> {
    /// The same, with the items that a language makes for the macros that it understands.
    pub fn lower<'t>(
        &self,
        cx: &mut Lowering<'t>,
        mut understand: impl FnMut(&mut Lowering<'t>, &Macro<'a>) -> Option<NodeId>,
    ) -> Vec<NodeId> {
        let mut items = Vec::new();
        cx.file_flags |= Flags::OPEN.when(self.is_uncertain);
        for header in &self.headers {
            let module = cx.add(header.clone(), Node::Word);
            items.push(cx.add(header.clone(), Node::Import { module, member: None, binding: None }));
        }
        let mut names: Vec<_> = self.macros.iter().map(|(name, it)| (it.name.clone(), *name, Some(it))).collect();
        let unseen = self.may_declare.iter().filter(|name| !self.macros.contains_key(*name));
        names.extend(unseen.map(|name| (0..0, *name, None)));
        names.sort_by_key(|(range, name, _)| (range.start, *name));
        for (range, name, definition) in names {
            let item = definition.filter(|it| it.is_settled).and_then(|it| understand(cx, it)).unwrap_or_else(|| {
                let name = Some(cx.add_spelt(range.clone(), Node::Name, name));
                let item = cx.add(range, Node::Variable { name, typed: None, value: None });
                cx.flag(item, Flags::OPAQUE)
            });
            items.push(cx.flag(item, Flags::MACRO));
        }
        items
    }

    /// Where a word stands in conditions and in macros.
    pub fn mentions(&self, text: &str, word: &str) -> impl Iterator<Item = Range<usize>> {
        self.mentioned.iter().filter(move |&range| &text[range.clone()] == word).cloned()
    }

    /// Whether the compiler may pass over the text at an offset.
    pub fn is_conditional(&self, offset: usize) -> bool {
        let at = self.conditional.partition_point(|it| it.end <= offset);
        self.conditional.get(at).is_some_and(|it| it.contains(&offset))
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
        let split = |line: Range<usize>| {
            let (name, rest) = preprocessor::split(&text.as_bytes()[line.clone()]);
            let end = line.start + text[line].trim_ascii_end().len();
            (name, end - rest.len()..end)
        };
        let lines: Vec<_> = lines(tree).into_iter().map(split).collect();
        let has_guard = has_guard(tree, &lines);
        directives.is_guarded = has_guard;
        // Where each `#if` that is still open starts.
        let (mut declaring, mut open) = (FxHashSet::default(), Vec::new());
        for (number, (name, rest)) in lines.into_iter().enumerate() {
            match name {
                b"include" => {
                    let inner = text[rest.clone()].strip_prefix(['<', '"']).and_then(|it| it.split_once(['>', '"']));
                    directives.is_uncertain |= inner.is_none();
                    directives.headers.extend(inner.map(|(name, _)| rest.start + 1..rest.start + 1 + name.len()));
                }
                b"define" => declaring.extend(directives.define(tree, rest, open.is_empty())),
                b"undef" => {
                    for name in directives.mention(&pieces(tree, rest)) {
                        directives.macros.entry(name).and_modify(|it| it.is_settled = false);
                    }
                }
                b"if" | b"ifdef" | b"ifndef" | b"elif" | b"elifdef" | b"elifndef" | b"else" => {
                    let tested = directives.mention(&pieces(tree, rest.clone()));
                    directives.may_declare.extend(tested);
                    directives.is_uncertain |= name.starts_with(b"el");
                    if name.starts_with(b"if") && !(has_guard && number == 0) {
                        open.push(rest.start);
                    }
                }
                b"endif" => {
                    let start = open.pop().filter(|_| open.is_empty());
                    directives.conditional.extend(start.map(|start| start..rest.end));
                }
                b"pragma" => directives.is_guarded |= text[rest].starts_with("once"),
                b"" | b"line" | b"error" | b"warning" => {}
                _ => directives.is_uncertain = true,
            }
        }
        let mut depth = 0;
        for &token in tree.tokens.iter().filter(|_| !declaring.is_empty()) {
            if depth > 0 || declaring.contains(tree.text_beside(token, -1)) {
                depth += tree.info(token).map_or(0, |info| info.nesting());
                directives.may_declare.extend((depth > 0 && tree.is_name(token)).then(|| tree.text(token)));
            }
        }
        directives
    }

    /// Records the names among some tokens, and gives them.
    fn mention(&mut self, pieces: &[Piece<'a>]) -> Vec<&'a str> {
        let names = pieces.iter().filter(|it| it.is_name && it.text != "defined");
        self.mentioned.extend(names.clone().map(Piece::range));
        names.map(|it| it.text).collect()
    }

    /// Gives the macro's name if it may declare what it is given.
    fn define(&mut self, tree: &Tree<'a>, line: Range<usize>, is_settled: bool) -> Option<&'a str> {
        let all = pieces(tree, line.clone());
        let (name, mut body) = all.split_first()?;
        let mut parameters = None;
        if tree.text[name.range().end..].starts_with('(') {
            let (listed, rest) = body.split_at(body.iter().position(|it| it.text == ")").map_or(0, |at| at + 1));
            (parameters, body) = (Some(listed.iter().filter(|it| !"(,)".contains(it.text)).copied().collect()), rest);
        }
        // A keyword that is redefined as more than keywords, or a name that is pasted together, could mean anything.
        self.is_uncertain |= tree.text[line].contains("##") || !name.is_name && !body.iter().all(|it| it.is_keyword);
        if let Some(first) = self.macros.get_mut(name.text) {
            first.is_settled = false;
            self.mentioned.push(name.range());
        }
        let own: FxHashSet<&str> = parameters.iter().flatten().map(|it: &Piece| it.text).collect();
        let free = self.mention(&body.iter().filter(|it| !own.contains(it.text)).copied().collect::<Vec<_>>());
        let is_declaring = body.iter().any(|it| it.is_keyword || it.text == ";");
        if is_declaring {
            self.may_declare.extend(free);
        }
        let is_given = is_declaring && parameters.is_some();
        self.macros.entry(name.text).or_insert(Macro {
            name: name.range(),
            parameters,
            body: body.to_vec(),
            is_settled,
        });
        is_given.then_some(name.text)
    }
}

/// Whether the text starts with `#ifndef NAME` and `#define NAME`, and ends with `#endif`.
fn has_guard(tree: &Tree, lines: &[(&[u8], Range<usize>)]) -> bool {
    let [(b"ifndef", tested), (b"define", defined), .., (b"endif", last)] = lines else { return false };
    let word = |rest: &Range<usize>| pieces(tree, rest.clone()).first().map(|it| it.text);
    let is_inside = |token: &usize| (defined.end..last.start).contains(&tree.start(*token));
    word(tested) == word(defined) && tree.tokens.first().into_iter().chain(tree.tokens.last()).all(is_inside)
}

fn pieces<'a>(tree: &Tree<'a>, range: Range<usize>) -> Vec<Piece<'a>> {
    let (language, text) = (tree.language, tree.text);
    let mut scanner = language.lexer.scan(text[range.clone()].as_bytes(), range.start, LexState::WITHIN_LINE);
    let tokens = std::iter::repeat_with(|| scanner.next_token()).take_while(|token| token.kind != Terminal::END);
    let piece = |token: Token| {
        let info = &language.vocabulary[token.kind];
        let (is_name, is_keyword) = (info.class == Class::Name, info.class == Class::Keyword);
        Some(Piece { text: text.get(token.range())?, start: token.start, token: &info.name, is_name, is_keyword })
    };
    tokens.filter(|token| !token.is_break()).filter_map(piece).collect()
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
