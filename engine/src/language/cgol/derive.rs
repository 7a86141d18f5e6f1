//! Derives the engine's grammar from CGOL productions, so that every corrector works on their language.
//!
//! The parser of IV.C is in one of a few situations, one for each right binding power that it can be called with.
//! Each becomes a rule, which offers the operators that bind more tightly:
//!
//! ```text
//! expression#r = operand | expression#r "op" expression#rbp pattern        for each op with lbp > r
//! ```
//!
//! That parser never stops while it can go on, so wherever these rules leave a choice, the LR parser shifts.

use std::collections::BTreeSet;

use super::Operator;
use super::pattern::Pattern;
use crate::language::notation::flatten::flatten;
use crate::language::notation::rules::{Expression, WrittenRule};
use crate::syntax::DefinitionError;
use crate::syntax::grammar::{Grammar, Grouping, Power};
use crate::syntax::vocabulary::Vocabulary;

/// The first is that of a whole text.
pub fn rules(operators: &[Operator], vocabulary: &Vocabulary) -> Result<Vec<WrittenRule>, DefinitionError> {
    let line = operators[0].line;
    let ends = |operator: &Operator| {
        let is_bare = |example: &Vec<_>| example.iter().all(|&(_, has_argument): &(_, bool)| !has_argument);
        operator.left_power.is_none() && !operator.has_right && operator.pattern.examples().iter().any(is_bare)
    };
    if !operators.iter().any(ends) {
        let message = "These operators have no operand. Declare one, such as `token NAME /[a-z]+/;`.";
        return Err(DefinitionError::new(line, message));
    }
    // Two right powers with no left power between them are one situation.
    let situation = |right_power: u32| {
        operators.iter().filter_map(|it| it.left_power).filter(|&power| power <= right_power).max().unwrap_or(0)
    };
    let expression = |right_power: u32| Expression::rule(format!("expression#{}", situation(right_power)), line);
    let rule_of = |number: usize, left: Option<u32>| {
        let Operator { token, right_power, has_right, pattern, name, line, .. } = &operators[number];
        let argument = expression(*right_power);
        let mut parts: Vec<Expression> = left.map(expression).into_iter().collect();
        parts.push(Expression::Terminal(*token));
        parts.extend(has_right.then(|| argument.clone()));
        parts.push(annotations(pattern, &argument));
        let name = format!("{name}#{number}-{}", left.unwrap_or(0));
        let label = Some(vocabulary[*token].called.clone()).filter(|_| !pattern.labels().is_empty());
        WrittenRule { label, ..WrittenRule::plain(&name, *line, vec![Expression::Sequence(parts)]) }
    };
    let calls = |rules: &[WrittenRule]| -> Vec<Expression> {
        rules.iter().map(|rule| Expression::rule(rule.name.clone(), rule.line)).collect()
    };
    let numbers = || 0..operators.len();
    let mut rules = Vec::new();
    let situations: BTreeSet<u32> = operators.iter().map(|it| situation(it.right_power)).chain([0]).collect();
    for power in situations {
        let tighter = numbers().filter(|&number| operators[number].left_power.is_some_and(|left| left > power));
        let tighter: Vec<WrittenRule> = tighter.map(|number| rule_of(number, Some(power))).collect();
        let choices = [vec![Expression::rule("operand#".to_owned(), line)], calls(&tighter)].concat();
        rules.push(WrittenRule::plain(&format!("expression#{power}"), line, choices));
        rules.extend(tighter);
    }
    let operands = numbers().filter(|&number| operators[number].left_power.is_none());
    let operands: Vec<WrittenRule> = operands.map(|number| rule_of(number, None)).collect();
    rules.push(WrittenRule::plain("operand#", line, calls(&operands)));
    rules.extend(operands);
    Ok(rules)
}

fn annotations(pattern: &Pattern, argument: &Expression) -> Expression {
    let each = |patterns: &[Pattern]| patterns.iter().map(|pattern| annotations(pattern, argument)).collect();
    match pattern {
        Pattern::Label((delimiter, false)) => Expression::Terminal(*delimiter),
        Pattern::Label((delimiter, true)) => {
            Expression::Sequence(vec![Expression::Terminal(*delimiter), argument.clone()])
        }
        Pattern::Sequence(parts) => Expression::Sequence(each(parts)),
        Pattern::Choice(choices) => Expression::Choice(each(choices)),
        Pattern::Repeated(inner) if inner.labels().is_empty() => Expression::NOTHING,
        Pattern::Repeated(inner) => annotations(inner, argument).repeated().optional(),
    }
}

/// The grammar of [`rules`], in which every conflict is settled for the shift.
pub fn grammar(written: &[WrittenRule], vocabulary: &Vocabulary) -> Result<Grammar, DefinitionError> {
    let power = Power { level: 1, grouping: Grouping::Right };
    let mut grammar = flatten(written, vec![Some(power); vocabulary.len()])?;
    grammar.productions.iter_mut().for_each(|production| production.power = Some(power.level));
    for rule in &mut grammar.rules {
        rule.name.truncate(rule.name.rfind('#').unwrap_or(rule.name.len()));
    }
    Ok(grammar)
}
