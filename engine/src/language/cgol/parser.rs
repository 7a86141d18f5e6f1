//! The top-down operator precedence parser (IV.C).
//!
//! It says what a set of productions means. Users' texts go through the grammar of [`super::derive`], which the tests
//! hold equal to it; this one recurses, and is given only short examples.

use super::Operator;
use super::expression::Expression;
use super::pattern::Pattern;
use crate::syntax::vocabulary::Terminal;

/// The function P: the tree of all the tokens, if they have one.
pub fn parse(operators: &[Operator], tokens: &[Terminal]) -> Option<Expression> {
    let mut parser = Parser { operators, rest: tokens };
    parser.expression(0).filter(|_| parser.rest.is_empty())
}

struct Parser<'a> {
    operators: &'a [Operator],
    rest: &'a [Terminal],
}

impl Parser<'_> {
    /// PARSE and ASSOC: goes on for as long as the next operator binds more tightly than `right_power`.
    fn expression(&mut self, right_power: u32) -> Option<Expression> {
        let first = self.take_operator(|left_power| left_power.is_none())?;
        let mut expression = self.arguments(first, None)?;
        while let Some(operator) = self.take_operator(|left_power| left_power.is_some_and(|power| power > right_power))
        {
            expression = self.arguments(operator, Some(Box::new(expression)))?;
        }
        Some(expression)
    }

    fn take_operator(&mut self, fits: impl Fn(Option<u32>) -> bool) -> Option<usize> {
        let (&next, rest) = self.rest.split_first()?;
        let operator =
            self.operators.iter().position(|operator| operator.token == next && fits(operator.left_power))?;
        self.rest = rest;
        Some(operator)
    }

    /// NILFIX, PREFIX, POSTFIX and INFIX.
    fn arguments(&mut self, operator: usize, left: Option<Box<Expression>>) -> Option<Expression> {
        let Operator { has_right, right_power, pattern, .. } = &self.operators[operator];
        let right = if *has_right { Some(Box::new(self.expression(*right_power)?)) } else { None };
        let mut expression = Expression { operator, left, right, annotations: Vec::new() };
        self.find(pattern, *right_power, &mut expression.annotations)?;
        Some(expression)
    }

    /// FIND: matches as much as it can, by one token of lookahead.
    fn find(&mut self, pattern: &Pattern, power: u32, found: &mut Vec<(Terminal, Option<Expression>)>) -> Option<()> {
        match pattern {
            Pattern::Label((delimiter, has_argument)) => {
                self.rest = self.rest.strip_prefix(&[*delimiter])?;
                found.push((*delimiter, if *has_argument { Some(self.expression(power)?) } else { None }));
            }
            Pattern::Sequence(parts) => parts.iter().try_for_each(|part| self.find(part, power, found))?,
            Pattern::Choice(choices) => match choices.iter().find(|choice| self.starts(choice)) {
                Some(choice) => self.find(choice, power, found)?,
                None => pattern.matches_empty().then_some(())?,
            },
            Pattern::Repeated(inner) => {
                while self.starts(inner) {
                    self.find(inner, power, found)?;
                }
            }
        }
        Some(())
    }

    fn starts(&self, pattern: &Pattern) -> bool {
        self.rest.first().is_some_and(|next| pattern.first().contains(next))
    }
}
