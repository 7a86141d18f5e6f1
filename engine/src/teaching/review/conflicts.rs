//! Describes the LALR(1) conflicts that binding powers leave, each with a text that runs into it.

use std::collections::HashSet;

use super::paths::{Paths, actions};
use super::spell;
use crate::language::Language;
use crate::syntax::grammar::{ProductionId, Symbol};
use crate::syntax::parser::tables::Action;
use crate::syntax::vocabulary::Terminal;

const MOST_LISTED: usize = 12;

/// One line and message for each pair of rules that compete.
pub fn find(language: &Language, paths: &Paths) -> Vec<(usize, String)> {
    let grammar = &language.grammar;
    let rule_of = |production: ProductionId| grammar.rule(grammar.production(production).rule);
    let (mut found, mut described) = (Vec::new(), HashSet::new());
    for &state in &paths.order {
        for terminal in language.vocabulary.all() {
            let [Action::Reduce(production), rival, ..] = actions(language, state, terminal)[..] else { continue };
            let takes = |item: &&_| grammar.rest(**item).first() == Some(&Symbol::Terminal(terminal));
            let (other, is_shift) = match (rival, paths.items[state.index()].iter().find(takes)) {
                (Action::Reduce(other), _) => (rule_of(other), false),
                (_, Some(item)) => (rule_of(item.production), true),
                _ => continue,
            };
            let own = rule_of(production);
            if !described.insert((own.line, &own.name, &other.name, is_shift)) || found.len() == MOST_LISTED {
                continue;
            }
            let next = &language.vocabulary[terminal].called;
            let place = match spell(language, &paths.text_to(state)) {
                text if text.is_empty() => format!("At the start, before {next}"),
                text => format!("After `{text}`, before {next}"),
            };
            let part = |made_up: bool| if made_up { "a part of " } else { "" };
            let ends = format!("{}`{}` can end", part(own.made_up), own.name);
            let choice = match is_shift && terminal != Terminal::END {
                true => format!("{ends}, or `{}` can go on. Binding powers (`left`, `right`) settle that", other.name),
                false => format!(
                    "{ends}, and so can {}`{}` (line {}). Writing what they share once settles that",
                    part(other.made_up),
                    other.name,
                    other.line
                ),
            };
            found.push((own.line, format!("Conflict. {place}, {choice}; as it is, darn follows both readings.")));
        }
    }
    if described.len() > found.len() {
        let line = found.iter().map(|(line, _)| *line).max().unwrap_or(1);
        found.push((line, format!("There are {} more conflicts.", described.len() - found.len())));
    }
    found
}
