//! Clues to where a bracket goes, from what the pair then holds. People write `(a - b) * c`, and seldom `(a - b * c)`
//! or `f(i != 0)`.

use super::action::{Action, Feature};
use super::clue::Clue;
use crate::site::Site;
use crate::syntax::vocabulary::{Class, Terminal};

/// The operators that nearly all languages share, loosest first.
const LEVELS: [&[&str]; 7] = [
    &["||", "or"],
    &["&&", "and"],
    &["|", "^", "&"],
    COMPARISONS,
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%", "//", "div", "mod"],
];
const COMPARISONS: &[&str] = &["==", "!=", "===", "!==", "<", ">", "<=", ">=", "<>"];

/// The features of the pairs in a statement's `tokens` that have one of the `inserted` ones, given by their places.
pub fn features<'a>(site: &Site<'a>, tokens: &[Terminal], inserted: &[usize], found: &mut impl FnMut(Feature<'a>)) {
    let info = |at: usize| tokens.get(at).map(|&kind| site.info(kind));
    let ends_operand = |at: usize| {
        info(at).is_some_and(|it| matches!(site.info(it.counts_as).class, Class::Name | Class::Value | Class::Closer))
    };
    let level = |at: usize| {
        let name = &info(at).filter(|_| ends_operand(at.wrapping_sub(1)))?.name;
        LEVELS.iter().position(|level| level.contains(&name.as_str()))
    };
    // Each open bracket, with the loosest operator directly inside it.
    let mut open: Vec<(usize, Option<usize>)> = Vec::new();
    for (at, &kind) in tokens.iter().enumerate() {
        let nesting = site.info(kind).nesting();
        if nesting > 0 {
            open.push((at, None));
        } else if let Some((_, loosest)) = open.last_mut().filter(|_| nesting == 0) {
            *loosest = level(at).into_iter().chain(*loosest).min();
        } else if let Some((start, inner)) =
            open.pop().filter(|(start, _)| inserted.contains(start) || inserted.contains(&at))
        {
            let (opener, before) = (site.info(tokens[start]), start.wrapping_sub(1));
            let follows_word = info(before).is_some_and(|it| it.class == Class::Keyword && it.name != "return");
            if opener.class != Class::Opener || follows_word {
                continue;
            }
            let holds = if ends_operand(before) {
                let starts_with_sign = info(start + 1).is_some_and(|it| matches!(it.name.as_str(), "+" | "-"));
                match inner {
                    _ if starts_with_sign => "sign-first",
                    Some(level) if level < 2 || LEVELS[level] == COMPARISONS => "test",
                    _ => continue,
                }
            } else {
                match (inner, level(before).max(level(at + 1))) {
                    (None, _) => "no-operator",
                    (_, None) => "everything",
                    (inner, outer) if inner < outer => "looser",
                    (inner, outer) if inner == outer => "as-tight",
                    _ => "tighter",
                }
            };
            found(Action::Writes.with(Clue::Pair(&opener.name, holds)));
        }
    }
}
