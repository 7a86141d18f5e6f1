//! Expression trees, their three syntactic properties, and the writing function (IV.B).

use super::Operator;
use super::pattern::Delimiters;
use crate::syntax::vocabulary::Terminal;

/// The thesis's ∞.
const UNBOUNDED: u32 = u32::MAX;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expression {
    /// An index into the operators.
    pub operator: usize,
    pub left: Option<Box<Expression>>,
    pub right: Option<Box<Expression>>,
    /// They match the operator's pattern.
    pub annotations: Vec<(Terminal, Option<Expression>)>,
}

/// Which rule of "grammatical" a tree breaks.
#[derive(Debug, PartialEq, Eq)]
pub enum Fault {
    /// The operator would take only the end of its left argument.
    Left,
    /// The operator would take only the start of an argument on its right.
    Right,
    /// An argument would take the delimiter that follows it.
    Dangling(Terminal),
}

impl Expression {
    /// e_n of the thesis, unless it is null.
    fn last_argument(&self) -> Option<&Expression> {
        self.annotations.last().map_or(self.right.as_deref(), |(_, argument)| argument.as_ref())
    }

    fn right_arguments(&self) -> impl Iterator<Item = &Expression> {
        self.right.as_deref().into_iter().chain(self.annotations.iter().filter_map(|(_, argument)| argument.as_ref()))
    }

    /// The weakest left binding power that is exposed on the left.
    pub fn l_index(&self, operators: &[Operator]) -> u32 {
        let own = operators[self.operator].left_power.unwrap_or(UNBOUNDED);
        self.left.as_ref().map_or(UNBOUNDED, |left| own.min(left.l_index(operators)))
    }

    /// The weakest right binding power that is exposed on the right.
    pub fn r_index(&self, operators: &[Operator]) -> u32 {
        let own = operators[self.operator].right_power;
        self.last_argument().map_or(UNBOUNDED, |last| own.min(last.r_index(operators)))
    }

    /// The delimiters that the expression would take if they followed it.
    pub fn c_set(&self, operators: &[Operator]) -> Delimiters {
        let labels = self.annotations.iter().map(|(delimiter, argument)| (*delimiter, argument.is_some()));
        let mut set = operators[self.operator].pattern.cont_after(labels);
        set.extend(self.last_argument().into_iter().flat_map(|last| last.c_set(operators)));
        set
    }

    /// `None` if the tree is grammatical.
    ///
    /// The printed rule 3 has lost its negation, and it holds wherever the argument *before* the delimiter is not null.
    pub fn fault(&self, operators: &[Operator]) -> Option<Fault> {
        let operator = &operators[self.operator];
        let mut arguments = self.left.as_deref().into_iter().chain(self.right_arguments());
        if let Some(fault) = arguments.find_map(|argument| argument.fault(operators)) {
            return Some(fault);
        }
        if self.left.as_ref().zip(operator.left_power).is_some_and(|(left, power)| left.r_index(operators) < power) {
            return Some(Fault::Left);
        }
        if self.right_arguments().any(|argument| argument.l_index(operators) <= operator.right_power) {
            return Some(Fault::Right);
        }
        let before = [self.right.as_deref()].into_iter().chain(self.annotations.iter().map(|(_, it)| it.as_ref()));
        before.zip(&self.annotations).find_map(|(before, &(delimiter, _))| {
            before?.c_set(operators).contains(&delimiter).then_some(Fault::Dangling(delimiter))
        })
    }

    /// The writing function W.
    pub fn written(&self, operators: &[Operator]) -> Vec<Terminal> {
        let mut tokens = Vec::new();
        tokens.extend(self.left.iter().flat_map(|left| left.written(operators)));
        tokens.push(operators[self.operator].token);
        tokens.extend(self.right.iter().flat_map(|right| right.written(operators)));
        for (delimiter, argument) in &self.annotations {
            tokens.push(*delimiter);
            tokens.extend(argument.iter().flat_map(|argument| argument.written(operators)));
        }
        tokens
    }

    /// Its writing for people, with each argument that is more than one token in parentheses.
    pub fn shown(&self, operators: &[Operator], spell: &impl Fn(Terminal) -> String) -> String {
        let argument = |argument: &Expression| match operators[argument.operator].is_atom() {
            true => argument.shown(operators, spell),
            false => format!("({})", argument.shown(operators, spell)),
        };
        let mut words: Vec<String> = self.left.as_deref().map(argument).into_iter().collect();
        words.push(spell(operators[self.operator].token));
        words.extend(self.right.as_deref().map(argument));
        for (delimiter, inner) in &self.annotations {
            words.push(spell(*delimiter));
            words.extend(inner.as_ref().map(argument));
        }
        words.join(" ")
    }
}
