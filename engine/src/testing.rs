//! Small languages and brute force, for the tests of the papers' algorithms.

use std::sync::Arc;

use fastrand::Rng;

use crate::syntax::parser::{Parser, State};
use crate::syntax::vocabulary::{Terminal, Vocabulary};
use crate::{Language, Method, Options};

/// The language of a definition without its heading.
pub fn language(body: &str) -> Arc<Language> {
    Arc::new(Language::compile(&definition(body)).unwrap_or_else(|error| panic!("{error}\n{body}")))
}

/// The heading goes on the first line, so lines are numbered as in `body`.
pub fn definition(body: &str) -> String {
    format!("darn 1; language \"test\"; {body}")
}

pub fn terminals(language: &Language, text: &str) -> Vec<Terminal> {
    language.lexer.tokens_of(text).map(|token| token.kind).collect()
}

/// The terminals that a definition has named.
pub fn alphabet(vocabulary: &Vocabulary) -> Vec<Terminal> {
    vocabulary.all().skip(Terminal::BUILT_IN.len()).collect()
}

pub fn spelled(language: &Language, terminals: &[Terminal]) -> String {
    terminals.iter().map(|&terminal| language.vocabulary[terminal].name.as_str()).collect::<Vec<_>>().join(" ")
}

pub fn take_all(parser: &mut Parser, state: State, terminals: &[Terminal]) -> Option<State> {
    terminals.iter().try_fold(state, |state, &terminal| parser.take(state, terminal).ok())
}

/// The text after every fix of a method, which must leave no problem.
pub fn mended(language: &Arc<Language>, text: &str, method: Method) -> String {
    let mended = crate::mend(language, text, &Options { method, ..Options::default() }, false);
    assert_eq!(mended.left.problems, [], "{text} became {}", mended.text);
    mended.text
}

/// Three rules over four tokens with random costs. It may be ambiguous, and its rules may derive nothing.
pub fn random_language(random: &mut Rng, more: &str) -> Language {
    const SYMBOLS: [&str; 7] = ["\"a\"", "\"b\"", "\"c\"", "\"d\"", "x", "y", "z"];
    loop {
        let mut body = String::new();
        for token in &SYMBOLS[..4] {
            body += &format!("insert-cost {} {token}; delete-cost {} {token};", random.u32(1..5), random.u32(1..7));
        }
        for rule in &SYMBOLS[4..] {
            let alternative = |_| {
                // A token first keeps any rule from deriving itself at no cost, except in plain left recursion.
                let mut symbols = vec![SYMBOLS[random.usize(..4)]];
                symbols.extend((0..random.usize(..3)).map(|_| SYMBOLS[random.usize(..7)]));
                match random.usize(..8) {
                    0 => symbols.clear(),
                    1 => symbols.insert(0, rule),
                    2 if *rule != "z" => symbols.insert(0, "z"),
                    3 => symbols.push(["\"a\"?", "\"b\"*", "(y % \"c\")"][random.usize(..3)]),
                    _ => {}
                }
                symbols.join(" ")
            };
            body += &format!("{rule} = {};\n", (0..3).map(alternative).collect::<Vec<_>>().join(" | "));
        }
        if let Ok(language) = Language::compile(&definition(&(body + more))) {
            return language;
        }
    }
}

/// A random start of a text of the language, and the parser after it.
pub fn random_prefix(parser: &mut Parser, random: &mut Rng, longest: usize) -> (Vec<Terminal>, State) {
    let alphabet = alphabet(parser.syntax.vocabulary);
    let (mut prefix, mut state) = (Vec::new(), parser.start());
    for _ in 0..random.usize(..=2 * longest) {
        let terminal = alphabet[random.usize(..alphabet.len())];
        if let Some(next) = parser.take(state, terminal).ok().filter(|_| prefix.len() < longest) {
            prefix.push(terminal);
            state = next;
        }
    }
    (prefix, state)
}

/// Up to `longest` random terminals, then `END`.
pub fn random_input(language: &Language, random: &mut Rng, longest: usize) -> Vec<Terminal> {
    let alphabet = alphabet(&language.vocabulary);
    (0..random.usize(..=longest)).map(|_| alphabet[random.usize(..alphabet.len())]).chain([Terminal::END]).collect()
}

/// Every state that the parser reaches by insertions that cost at most `budget`, each with its least cost.
pub fn every_insertion(parser: &mut Parser, state: State, budget: u32) -> Vec<(u32, State)> {
    let vocabulary = parser.syntax.vocabulary;
    let mut reached = Vec::new();
    let mut seen = std::collections::HashSet::new();
    let mut by_cost = vec![Vec::new(); budget as usize + 1];
    by_cost[0].push(state);
    for cost in 0..=budget {
        for state in std::mem::take(&mut by_cost[cost as usize]) {
            if !seen.insert(parser.hash(&state)) {
                continue;
            }
            reached.push((cost, state));
            for terminal in alphabet(vocabulary) {
                let slot = by_cost.get_mut((cost + vocabulary[terminal].insert_cost) as usize);
                slot.into_iter().for_each(|slot| slot.extend(parser.take(state, terminal).ok()));
            }
        }
    }
    reached
}
