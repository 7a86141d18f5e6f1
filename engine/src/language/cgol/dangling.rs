//! Finds the operators that dangle, as `if` does before `else`: the help in debugging productions that VI.B asks for.

use super::expression::{Expression, Fault};
use super::pattern::Label;
use super::{Operator, parser};
use crate::syntax::vocabulary::Terminal;

/// For each operator and each delimiter that it would take from an operator around it, the line and a message.
pub fn find(operators: &[Operator], spell: &impl Fn(Terminal) -> String) -> Vec<(usize, String)> {
    let name = operators.iter().position(|operator| operator.is_atom() && operator.name == "NAME");
    let Some(atom) = name.or_else(|| operators.iter().position(Operator::is_atom)) else { return Vec::new() };
    let leaf = Expression { operator: atom, left: None, right: None, annotations: Vec::new() };
    let tree = |operator: usize, labels: &[Label]| Expression {
        operator,
        left: operators[operator].left_power.map(|_| Box::new(leaf.clone())),
        right: operators[operator].has_right.then(|| Box::new(leaf.clone())),
        annotations: labels.iter().map(|&(label, has_argument)| (label, has_argument.then(|| leaf.clone()))).collect(),
    };
    let trees: Vec<Expression> = (0..operators.len())
        .flat_map(|number| operators[number].pattern.examples().into_iter().map(move |labels| tree(number, &labels)))
        .collect();
    let mut found = Vec::new();
    for (number, operator) in operators.iter().enumerate() {
        for delimiter in operator.pattern.cont() {
            let is_open = |tree: &&Expression| tree.operator == number && tree.c_set(operators).contains(&delimiter);
            let Some(inner) = trees.iter().find(is_open) else { continue };
            let mut nested = trees.iter().filter_map(|outer| put_before(outer, delimiter, inner));
            let Some(meant) = nested.find(|tree| tree.fault(operators) == Some(Fault::Dangling(delimiter))) else {
                continue;
            };
            let tokens = meant.written(operators);
            let text = tokens.iter().map(|&token| spell(token)).collect::<Vec<_>>().join(" ");
            let outcome = match parser::parse(operators, &tokens) {
                Some(read) => format!("is read as `{}`", read.shown(operators, spell)),
                None => "does not parse".to_owned(),
            };
            let (own, delimiter) = (spell(operator.token), spell(delimiter));
            let message = format!(
                "`{own}` dangles: it takes any `{delimiter}` that follows it, so `{text}` {outcome}. \
                 A delimiter that closes its pattern would end that."
            );
            found.push((operator.line, message));
        }
    }
    found
}

/// `outer`, with `inner` as an argument that `delimiter` follows.
fn put_before(outer: &Expression, delimiter: Terminal, inner: &Expression) -> Option<Expression> {
    let follows_argument = |at: &usize| match at.checked_sub(1) {
        Some(before) => outer.annotations[before].1.is_some(),
        None => outer.right.is_some(),
    };
    let at = (0..outer.annotations.len()).filter(follows_argument).find(|&at| outer.annotations[at].0 == delimiter)?;
    let mut tree = outer.clone();
    match at.checked_sub(1) {
        Some(before) => tree.annotations[before].1 = Some(inner.clone()),
        None => tree.right = Some(Box::new(inner.clone())),
    }
    Some(tree)
}
