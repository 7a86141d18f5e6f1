//! Reads rules in EBNF.

use super::attributes::Variables;
use super::reader::Declaration;
use crate::papers::dion::attributes::{Attributes, Predicate, Slot};
use crate::syntax::DefinitionError;
use crate::syntax::vocabulary::{Terminal, Vocabulary};

const MOST_NESTING: usize = 40;

#[derive(Clone, Debug)]
pub struct WrittenRule {
    pub name: String,
    pub parameters: Vec<String>,
    pub label: Option<String>,
    pub line: usize,
    pub variables: Variables,
    pub alternatives: Vec<Alternative>,
}

impl WrittenRule {
    /// A rule without parameters, label, attributes or powers.
    pub fn plain(name: &str, line: usize, bodies: Vec<Expression>) -> WrittenRule {
        let alternatives = bodies.into_iter().map(|body| Alternative { body, power: None }).collect();
        let (parameters, label, variables) = Default::default();
        WrittenRule { name: name.to_owned(), parameters, label, line, variables, alternatives }
    }

    /// The rules that it names, each with the line where it does.
    pub fn uses(&self) -> Vec<(&str, usize)> {
        let mut uses = Vec::new();
        let mut waiting: Vec<&Expression> = self.alternatives.iter().map(|alternative| &alternative.body).collect();
        while let Some(expression) = waiting.pop() {
            match expression {
                Expression::Rule { name, arguments, line, .. } => {
                    uses.extend((!self.parameters.contains(name)).then_some((name.as_str(), *line)));
                    waiting.extend(arguments);
                }
                Expression::Sequence(parts) | Expression::Choice(parts) => waiting.extend(parts),
                Expression::List { item, separator } => waiting.extend([&**item, separator]),
                Expression::Terminal(_) | Expression::Spelling { .. } | Expression::Predicate(_) => {}
            }
        }
        uses.reverse();
        uses
    }
}

#[derive(Clone, Debug)]
pub struct Alternative {
    pub body: Expression,
    pub power: Option<u32>,
}

#[derive(Clone, Debug)]
pub enum Expression {
    Terminal(Terminal),
    /// A terminal whose spelling is kept in a variable.
    Spelling {
        terminal: Terminal,
        into: Slot,
    },
    Predicate(Predicate),
    Rule {
        name: String,
        arguments: Vec<Expression>,
        attributes: Attributes,
        line: usize,
    },
    Sequence(Vec<Expression>),
    Choice(Vec<Expression>),
    /// One or more items, with the separator between them.
    List {
        item: Box<Expression>,
        separator: Box<Expression>,
    },
}

impl Expression {
    pub const NOTHING: Expression = Expression::Sequence(Vec::new());

    pub fn rule(name: String, line: usize) -> Expression {
        Expression::Rule { name, arguments: Vec::new(), attributes: Attributes::default(), line }
    }

    pub fn optional(self) -> Expression {
        Expression::Choice(vec![self, Expression::NOTHING])
    }

    pub fn repeated(self) -> Expression {
        Expression::List { item: Box::new(self), separator: Box::new(Expression::NOTHING) }
    }
}

pub fn read(declaration: &mut Declaration, vocabulary: &mut Vocabulary) -> Result<WrittenRule, DefinitionError> {
    let line = declaration.line();
    let name = declaration.need_word("a rule's name")?;
    if super::is_token_name(&name) {
        return Err(declaration.error(format!("A name in capitals is a token's: write `token {name} /pattern/;`.")));
    }
    let mut parameters = Vec::new();
    if declaration.sign('<') {
        while parameters.is_empty() || declaration.sign(',') {
            parameters.push(declaration.need_word("a parameter's name")?);
        }
        declaration.need_sign('>')?;
    }
    let mut variables = Variables::default();
    let synthesized = variables.read_heading(declaration)?;
    let label = declaration.text();
    declaration.need_sign('=')?;
    let mut alternatives = Vec::new();
    while alternatives.is_empty() || declaration.sign('|') {
        let body = read_sequence(declaration, vocabulary, &mut variables, 0)?;
        let power = if declaration.sign('@') { Some(declaration.need_number("a binding power")?) } else { None };
        alternatives.push(Alternative { body, power });
    }
    variables.hand_back(&synthesized, line)?;
    Ok(WrittenRule { name, parameters, label, line, variables, alternatives })
}

fn read_sequence(
    declaration: &mut Declaration,
    vocabulary: &mut Vocabulary,
    variables: &mut Variables,
    nesting: usize,
) -> Result<Expression, DefinitionError> {
    let mut parts = Vec::new();
    while let Some(mut part) = read_primary(declaration, vocabulary, variables, nesting)? {
        if declaration.sign('%') {
            let separator = read_primary(declaration, vocabulary, variables, nesting)?;
            let separator = separator.ok_or_else(|| declaration.wants("the separator of the list"))?;
            part = Expression::List { item: Box::new(part), separator: Box::new(separator) };
        } else if declaration.sign('?') {
            part = part.optional();
        } else if declaration.sign('+') {
            part = part.repeated();
        } else if declaration.sign('*') {
            part = part.repeated().optional();
        }
        parts.push(part);
    }
    Ok(Expression::Sequence(parts))
}

fn read_primary(
    declaration: &mut Declaration,
    vocabulary: &mut Vocabulary,
    variables: &mut Variables,
    nesting: usize,
) -> Result<Option<Expression>, DefinitionError> {
    if nesting > MOST_NESTING {
        return Err(declaration.error("This rule nests too deeply: give a part of it a name."));
    }
    if let Some(terminal) = super::terminal(declaration, vocabulary)? {
        return match variables.read_attributes(declaration)? {
            None => Ok(Some(Expression::Terminal(terminal))),
            Some(Attributes { inherited, synthesized }) if inherited.is_empty() && synthesized.len() == 1 => {
                Ok(Some(Expression::Spelling { terminal, into: synthesized[0] }))
            }
            Some(_) => Err(declaration.error("A token hands back its spelling and is given nothing: `NAME[^name]`.")),
        };
    }
    if let Some(predicate) = variables.read_predicate(declaration)? {
        return Ok(Some(Expression::Predicate(predicate)));
    }
    let line = declaration.line();
    let name = declaration.word();
    let (open, between, close) = if name.is_some() { ('<', ',', '>') } else { ('(', '|', ')') };
    let mut parts = Vec::new();
    if declaration.sign(open) {
        while parts.is_empty() || declaration.sign(between) {
            parts.push(read_sequence(declaration, vocabulary, variables, nesting + 1)?);
        }
        declaration.need_sign(close)?;
    }
    Ok(match name {
        Some(name) => {
            let attributes = variables.read_attributes(declaration)?.unwrap_or_default();
            Some(Expression::Rule { name, arguments: parts, attributes, line })
        }
        None => (!parts.is_empty()).then_some(Expression::Choice(parts)),
    })
}
