//! What ends a line whose brackets are closed: a `;`, a `:`, or a word such as `then`.
//!
//! It is not enough that the parser accepts one. It must not create an empty body, a prototype or a label, nor turn a
//! half-typed word into a statement.

use super::{BYTES_AHEAD, Typed};
use crate::language::definition::Level;
use crate::syntax::grammar::{Item, Symbol};
use crate::syntax::lexer::{LexState, Token};
use crate::syntax::parser::State;
use crate::syntax::vocabulary::{Class, Terminal};
use crate::text::lines;

/// Authors who mostly omit `;` still write or paste a few, so each statement without one outweighs this many with one.
const SEMICOLONS_FOR_AN_OMISSION: usize = 4;

/// The terminator to take in `state`, with any space before it. `is_closed` tells whether the ghost has closers.
pub fn after(typed: &mut Typed, state: State, is_closed: bool) -> Option<String> {
    if typed.language.about.level != Level::Grammar || !is_closed && is_half_a_statement(typed) {
        return None;
    }
    let vocabulary = &typed.language.vocabulary;
    let [semicolon, colon] = [";", ":"].map(|sign| vocabulary.find(sign, true));
    let ended = semicolon.and_then(|semicolon| typed.take(state, semicolon));
    let mut words = words_before_a_body(typed, state).into_iter();
    match (ended, words.next(), words.next()) {
        // After `;` there could be no `else`.
        (Some(_), Some(_), _) => None,
        (None, Some(word), None) => Some(spelt_as_its_line(typed, word, is_closed)),
        _ if colon.is_some_and(|colon| ends_a_heading(typed, state, colon)) => Some(":".to_owned()),
        (Some(ended), ..) if is_semicolon_likely(typed, state, ended, is_closed) => {
            // `int main` is not the start of `int main;`.
            let mut parentheses = ["(", ")"].into_iter().map(|sign| vocabulary.find(sign, true));
            let with_parameters = parentheses.try_fold(state, |state, sign| typed.take(state, sign?));
            let is_heading = [Some(state), with_parameters].into_iter().flatten().any(|it| may_head_a_body(typed, it));
            (!is_heading).then(|| ";".to_owned())
        }
        _ => None,
    }
}

/// Whether the line that the user has just left is a whole statement that needs a `;`.
pub fn is_overdue(typed: &mut Typed) -> bool {
    let (language, vocabulary) = (typed.language, &typed.language.vocabulary);
    let (Some(&state), None, false) = (typed.states.last(), typed.refused(), typed.tokens.is_empty()) else {
        return false;
    };
    let Some(ended) = vocabulary.find(";", true).and_then(|semicolon| typed.take(state, semicolon)) else {
        return false;
    };
    let mut ends = vocabulary.all().filter(|&it| it == Terminal::END || vocabulary[it].class == Class::BlockCloser);
    language.about.level == Level::Grammar
        && !language.layout.semicolons
        && !ends.any(|end| typed.take(state, end).is_some())
        && !is_half_a_statement(typed)
        && words_before_a_body(typed, state).is_empty()
        && is_semicolon_likely(typed, state, ended, false)
        && !may_head_a_body(typed, state)
}

/// Whether the line ends in a sign that needs more after it, or its statement is a lone name.
fn is_half_a_statement(typed: &mut Typed) -> bool {
    let (vocabulary, last) = (&typed.language.vocabulary, typed.tokens.len() - 1);
    match vocabulary[typed.info_at(last).counts_as].class {
        Class::Opener | Class::BlockOpener | Class::Separator => true,
        Class::Name => {
            let before = vocabulary.find(";", true).and_then(|semicolon| typed.take(typed.states[last], semicolon));
            last == 0 || typed.tokens[last - 1].is_break() || before.is_some_and(|it| is_empty_statement(typed, it))
        }
        _ => false,
    }
}

/// The words that can come next in this statement and have an indented line after them.
fn words_before_a_body(typed: &mut Typed, state: State) -> Vec<Terminal> {
    let language = typed.language;
    let words = language.about.indent_after.iter().filter_map(|word| language.vocabulary.find(word, true));
    let words = words.filter(|&word| language.vocabulary[word].class == Class::Keyword);
    words
        .filter(|&word| typed.take(state, word).is_some_and(|after| items(typed, after, 0).any(|it| it.dot > 1)))
        .collect()
}

fn spelt_as_its_line(typed: &Typed, word: Terminal, is_closed: bool) -> String {
    let space = if !is_closed && typed.text.ends_with(b" ") { "" } else { " " };
    format!("{space}{}", spelt_as(typed, word, line_start(typed)))
}

/// A word in capitals if the token `model` is a keyword in capitals, and the language allows that.
pub fn spelt_as(typed: &Typed, word: Terminal, model: usize) -> String {
    let name = &typed.language.vocabulary[word].name;
    let spelling = &typed.text[typed.tokens[model].range()];
    let is_in_capitals = !spelling.iter().any(u8::is_ascii_lowercase) && typed.info_at(model).literal;
    let capitals = name.to_uppercase();
    let is_same_word = typed.language.lexer.tokens_of(&capitals).map(|token| token.kind).eq([word]);
    if is_in_capitals && is_same_word { capitals } else { name.clone() }
}

fn line_start(typed: &Typed) -> usize {
    typed.tokens.iter().rposition(Token::is_break).map_or(0, |at| at + 1)
}

/// Whether a `:` is needed here and statements follow it, as after `if x` or `case 1`.
fn ends_a_heading(typed: &mut Typed, state: State, colon: Terminal) -> bool {
    let Some(after) = typed.take(state, colon) else { return false };
    if typed.language.layout.offside {
        return typed.take(state, Terminal::NEWLINE).is_none() && typed.take(after, Terminal::NEWLINE).is_some();
    }
    let vocabulary = &typed.language.vocabulary;
    let mut closers = vocabulary.all().filter(|&it| vocabulary[it].class == Class::BlockCloser);
    let first = typed.info_at(line_start(typed));
    vocabulary[first.counts_as].class == Class::Keyword
        && (typed.language.about.indent_after.iter().any(|it| it == ":")
            || closers.any(|closer| typed.take(state, closer).is_none() && typed.take(after, closer).is_some())
                && vocabulary.find(";", true).is_none_or(|semicolon| typed.take(state, semicolon).is_none()))
}

/// Whether a `;` is the likely end of the line. `ended` is `state` after the `;`.
fn is_semicolon_likely(typed: &mut Typed, state: State, ended: State, is_closed: bool) -> bool {
    let (language, last) = (typed.language, typed.tokens[typed.tokens.len() - 1].kind);
    // `int;` parses, but only such words as `break` end a statement.
    let is_bare_word = language.vocabulary[language.vocabulary[last].counts_as].class == Class::Keyword
        && !language.advice.placeholders.contains(&last);
    let is_tail = items(typed, ended, 0).any(|item| language.advice.tails.contains(rule_name(typed, item)));
    // A `;` is legal after a block too, but people write one there only where it is required.
    let ends_a_block = language.vocabulary[last].class == Class::BlockCloser
        && !language.layout.semicolons
        && [last, Terminal::END].into_iter().any(|next| typed.take(state, next).is_some());
    (is_closed || !is_bare_word && !ends_a_block)
        && !language.layout.offside
        && !is_tail
        && !is_empty_statement(typed, ended)
        && (!language.layout.semicolons || has_semicolons(typed, is_closed))
}

/// Whether the token just taken is all there is to its statement, in some reading.
fn is_empty_statement(typed: &Typed, ended: State) -> bool {
    let (arena, kernels) = (&typed.parser.arena, &typed.language.tables.kernels);
    let mut tops = arena.each(&ended.stacks).iter().filter_map(|&stack| arena.states(stack).next());
    tops.any(|top| kernels[top.index()].iter().all(|item| item.dot == 1))
}

/// Whether a block is likely to come next.
fn may_head_a_body(typed: &mut Typed, state: State) -> bool {
    let (language, vocabulary) = (typed.language, &typed.language.vocabulary);
    let openers: Vec<Terminal> = vocabulary.all().filter(|&it| vocabulary[it].class == Class::BlockOpener).collect();
    openers.iter().any(|&opener| {
        let Some(inside) = typed.take(state, opener) else { return false };
        let before_a_rule = |&item: &Item| matches!(language.grammar.rest(item), [Symbol::Rule(_), ..]);
        let mut owners = items(typed, inside, 0).chain(items(typed, inside, 1).filter(before_a_rule));
        let bodies = &language.advice.bodies;
        bodies.is_empty() || owners.any(|item| bodies.contains(rule_name(typed, item)))
    })
}

/// The kernel items of each of the parser's stacks, `below` states from the top.
fn items<'t>(typed: &'t Typed, state: State, below: usize) -> impl Iterator<Item = Item> + 't {
    let arena = &typed.parser.arena;
    let states: Vec<_> = arena.each(&state.stacks).iter().filter_map(|&stack| arena.states(stack).nth(below)).collect();
    states.into_iter().flat_map(|state| typed.language.tables.kernels[state.index()].iter().copied())
}

fn rule_name<'a>(typed: &Typed<'a>, item: Item) -> &'a String {
    let grammar = &typed.language.grammar;
    &grammar.rule(grammar.production(item.production).rule).name
}

/// In a language where `;` is optional: whether this author writes it. `is_bundled` tells whether it would be offered
/// together with closers.
///
/// A `;` that is offered alone is easy to ignore. One that comes with closers must be deleted if it is not wanted, so
/// it needs the evidence of more than one statement.
pub fn has_semicolons(typed: &mut Typed, is_bundled: bool) -> bool {
    let mut endings = endings_above(typed);
    let follows_one = endings.last() != Some(&false);
    endings.extend(endings_below(typed));
    let with = endings.iter().filter(|&&has_one| has_one).count();
    follows_one && with > SEMICOLONS_FOR_AN_OMISSION * (endings.len() - with) + usize::from(is_bundled)
}

/// For each statement that ends a line above the cursor, whether it has a `;`.
fn endings_above(typed: &mut Typed) -> Vec<bool> {
    let mut endings = Vec::new();
    for at in 1..typed.states.len().min(typed.tokens.len()) {
        if !typed.tokens[at].is_break() {
            continue;
        }
        let last = typed.info_at(at - 1);
        let is_next_a_word = typed.tokens.get(at + 1).is_some_and(|next| {
            matches!(typed.language.vocabulary[next.kind].class, Class::Name | Class::Keyword | Class::BlockCloser)
        });
        if last.name == ";" {
            endings.push(true);
        } else if is_next_a_word && !last.is_block() {
            endings.extend(typed.take(typed.states[at], Terminal::AUTO_SEMICOLON).map(|_| false));
        }
    }
    endings
}

/// The same below the cursor's line. That text is not parsed, so a statement is told by its layout: it ends in a value
/// or a closer, holds no `:` as a property does, and the next line starts with a word or a `}` and is no deeper.
fn endings_below(typed: &Typed) -> Vec<bool> {
    let (language, below) = (typed.language, &typed.ahead[lines::first(&typed.ahead).len()..]);
    // The last line may be cut short, so it only shows how the one above it ends.
    let is_whole = typed.ahead.len() + char::MAX.len_utf8() < BYTES_AHEAD;
    let mut scanner = language.lexer.scan(below.as_bytes(), 0, LexState::START);
    let (mut endings, mut line, mut margin) = (Vec::new(), Vec::<Terminal>::new(), 0);
    let mut token = scanner.next_token();
    while token.kind != Terminal::END || is_whole && !line.is_empty() {
        let next = if token.kind == Terminal::END { token } else { scanner.next_token() };
        if !token.is_break() && token.kind != Terminal::END {
            line.push(token.kind);
        } else {
            let starts_afresh = next.kind == Terminal::END
                || token.indent.width() <= margin
                    && matches!(
                        language.vocabulary[next.kind].class,
                        Class::Name | Class::Keyword | Class::BlockCloser
                    );
            match line.last().map(|&it| &language.vocabulary[it]) {
                Some(last) if last.name == ";" => endings.push(true),
                Some(last) if last.is_block() || matches!(last.class, Class::Opener | Class::Separator) => {}
                Some(_) if starts_afresh && line.iter().all(|&it| language.vocabulary[it].name != ":") => {
                    endings.push(false)
                }
                _ => {}
            }
            margin = token.indent.width();
            line.clear();
        }
        token = next;
    }
    endings
}
