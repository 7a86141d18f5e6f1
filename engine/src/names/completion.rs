//! The words that could finish the one at the cursor.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::members;
use super::program::{FILE, Kind, Program};
use crate::language::Language;
use crate::language::naming::library;
use crate::syntax::vocabulary::{Class, Colour};

const MOST_WORDS: usize = 100;

/// Likeliest first. In a language that does not follow names, they are the text's own words and the keywords.
pub fn completions(language: &Language, text: &str, word: Range<usize>) -> Vec<String> {
    let (start, program) = (&text[word.clone()], super::read(language, text));
    let is_member = text[..word.start].ends_with('.') || text[..word.start].ends_with("->");
    let mut words = match &program {
        Some(program) if is_member => of_member(program, word.start, start),
        Some(program) => in_scope(program, word.start),
        None => {
            let spans = if text.len() <= super::MOST_BYTES { language.spans(text, 0) } else { Vec::new() };
            let mut names: Vec<_> = spans
                .into_iter()
                .filter(|(_, colour)| matches!(colour, Colour::Name | Colour::Function | Colour::Type))
                .map(|it| it.0)
                .collect();
            names.sort_by_key(|name| name.start.abs_diff(word.start));
            names.into_iter().filter(|name| name.start != word.start).map(|name| &text[name]).collect()
        }
    };
    if !is_member {
        let rows = language.naming.library.starting(start);
        let rows = rows.filter(|row| program.as_ref().is_some_and(|program| program.is_brought_in(row)));
        let is_usual =
            |name: &&str| language.naming.usual.iter().chain(&language.advice.known_names).any(|it| it == name);
        let (usual, rare): (Vec<&str>, Vec<&str>) = rows.map(|row| row.name).partition(is_usual);
        let keywords =
            language.vocabulary.all().map(|it| &language.vocabulary[it]).filter(|it| it.class == Class::Keyword);
        words.extend(usual.into_iter().chain(keywords.map(|keyword| keyword.name.as_str())).chain(rare));
    }
    let mut seen = FxHashSet::default();
    words.retain(|word| word.len() > start.len() && word.starts_with(start) && seen.insert(*word));
    words.into_iter().take(MOST_WORDS).map(str::to_owned).collect()
}

fn in_scope<'a>(program: &Program<'a>, offset: usize) -> Vec<&'a str> {
    let tree = &program.tree;
    let scope = (1..program.scopes.len()).rfind(|&scope| tree.range(program.scopes[scope].node).contains(&offset));
    let scope = scope.unwrap_or(FILE);
    let names = program.around(scope).map(|at| program.declared[at].node).filter(|&node| tree.start(node) != offset);
    let names =
        names.map(|node| tree.text(node)).filter(|name| program.visible(name, scope, offset, |_| true) != Err(false));
    let mut macros: Vec<&str> = program.directives.macros.keys().copied().collect();
    macros.sort();
    names.chain(macros).collect()
}

/// The library's members of the owner before the `.`, and then those that the text declares or uses.
fn of_member<'a>(program: &Program<'a>, offset: usize, start: &str) -> Vec<&'a str> {
    let tree = &program.tree;
    let before = &tree.tokens[..tree.tokens.partition_point(|&token| tree.start(token) < offset)];
    let chain = before.rchunks_exact(2).take_while(|pair| tree.is_name(pair[0]) && tree.spells(pair[1], "."));
    let mut chain: Vec<_> = chain.map(|pair| pair[0]).collect();
    let root = chain.pop().and_then(|root| members::owner(program, program.use_at(root)?));
    let path =
        root.map(|root| chain.iter().rfold(root.to_owned(), |path, &part| format!("{path}.{}", tree.text(part))));
    let rows = program
        .naming
        .library
        .starting(start)
        .filter(|row| Some(row.owner) == path.as_deref() && row.kind != library::Kind::Owner);
    let fields = program.declared.iter().filter(|it| it.kind == Kind::Field).map(|it| it.node);
    let used =
        tree.tokens.iter().copied().filter(|&it| tree.is_name(it) && matches!(tree.text_beside(it, -1), "." | "->"));
    let own = fields.chain(used).filter(|&node| tree.start(node) != offset).map(|node| tree.text(node));
    rows.map(|row| row.name).chain(own).collect()
}
