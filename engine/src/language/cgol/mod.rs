//! Languages defined by CGOL productions, after Van De Vanter's thesis, whose sections are cited here.
//!
//! ```text
//! "nil";                                   nilfix
//! "if" ~ "then" ~ ("else" ~ | λ), 6;       prefix, with a pattern and a right binding power
//! ~ "!", 30;                               postfix, with a left binding power
//! ~ "+" ~, 20, 20 "sum";                   infix, with both, and a name in the place of the denotation
//! ```

pub mod dangling;
pub mod derive;
mod expression;
mod parser;
mod pattern;
#[cfg(test)]
mod tests;

use pattern::{Breach, Pattern};

use super::notation::need_terminal;
use super::notation::reader::{Atom, Declaration};
use crate::syntax::DefinitionError;
use crate::syntax::vocabulary::{Terminal, Vocabulary};

const MOST_NESTING: usize = 12;
const MOST_LABELS: usize = 100;
const MOST_OPERATORS: usize = 300;

/// One production (IV.A).
#[derive(Clone, Debug)]
pub struct Operator {
    token: Terminal,
    /// Only an operator with a left argument has one.
    left_power: Option<u32>,
    right_power: u32,
    has_right: bool,
    pattern: Pattern,
    /// For parse trees.
    name: String,
    line: usize,
}

impl Operator {
    fn atom(token: Terminal, name: &str, line: usize) -> Operator {
        let name = name.to_owned();
        Operator { token, left_power: None, right_power: 0, has_right: false, pattern: Pattern::EMPTY, name, line }
    }

    fn is_atom(&self) -> bool {
        self.left_power.is_none() && !self.has_right && self.pattern.labels().is_empty()
    }
}

/// Reads a production and adds it, unless it breaks a restriction.
pub fn read(
    declaration: &mut Declaration,
    vocabulary: &mut Vocabulary,
    operators: &mut Vec<Operator>,
) -> Result<(), DefinitionError> {
    let line = declaration.line();
    let has_left = declaration.sign('~');
    let token = need_terminal(declaration, vocabulary)?;
    let has_right = declaration.sign('~');
    let pattern = read_sequence(declaration, vocabulary, 0)?;
    if pattern.labels().len() > MOST_LABELS || operators.len() == MOST_OPERATORS {
        let limits = format!("A language has at most {MOST_OPERATORS} productions of {MOST_LABELS} delimiters each.");
        return Err(DefinitionError::new(line, limits));
    }
    let has_arguments = has_right || pattern.labels().iter().any(|&(_, has_argument)| has_argument);
    let mut power = |side: &str, is_needed: bool| match declaration.sign(',') {
        true => declaration.need_number(&format!("a {side} binding power")),
        false if is_needed => Err(declaration.wants(&format!("a `,` and a {side} binding power"))),
        false => Ok(0),
    };
    let left_power = has_left.then(|| power("left", true)).transpose()?;
    let right_power = power("right", has_arguments)?;
    let kind = [["nilfix", "prefix"], ["postfix", "infix"]][usize::from(has_left)][usize::from(has_right)];
    let name = declaration.text().unwrap_or_else(|| format!("{kind} {}", vocabulary[token].name));
    declaration.need_end()?;
    operators.push(Operator { token, left_power, right_power, has_right, pattern, name, line });
    match broken_restriction(operators, vocabulary) {
        Some(message) => Err(DefinitionError::new(line, message)),
        None => Ok(()),
    }
}

fn read_sequence(
    declaration: &mut Declaration,
    vocabulary: &mut Vocabulary,
    nesting: usize,
) -> Result<Pattern, DefinitionError> {
    if nesting > MOST_NESTING {
        return Err(declaration.error("This pattern nests too deeply."));
    }
    let mut parts = Vec::new();
    loop {
        if matches!(declaration.peek(), Some(Atom::Text(_))) {
            parts.push(Pattern::Label((need_terminal(declaration, vocabulary)?, declaration.sign('~'))));
        } else if let Some((_, close)) = [('(', ')'), ('[', ']')].into_iter().find(|&(open, _)| declaration.sign(open))
        {
            let mut choices = Vec::new();
            while choices.is_empty() || declaration.sign('|') {
                choices.push(read_sequence(declaration, vocabulary, nesting + 1)?);
            }
            declaration.need_sign(close)?;
            choices.extend((close == ']').then_some(Pattern::EMPTY));
            let choice = Pattern::Choice(choices);
            parts.push(if declaration.sign('*') { Pattern::Repeated(Box::new(choice)) } else { choice });
        } else if declaration.peek() == Some(&Atom::Sign('~')) {
            return Err(declaration.wants("a delimiter in quotes, which says what the argument is"));
        } else if !declaration.keyword("λ") {
            return Ok(Pattern::Sequence(parts));
        }
    }
}

/// What the last production breaks: a restriction on patterns, or one on sets of productions.
fn broken_restriction(operators: &[Operator], vocabulary: &Vocabulary) -> Option<String> {
    let (new, old) = operators.split_last()?;
    let called = |terminal: Terminal| &vocabulary[terminal].called;
    if let Some(breach) = new.pattern.breach() {
        return Some(match breach {
            Breach::Sequence(it) => format!(
                "{} can both continue one part of this pattern and start the next. Put the part that is optional last.",
                called(it)
            ),
            Breach::Choice(it) => {
                format!("Two choices of this pattern start with {}. Write it once, before the choice.", called(it))
            }
            Breach::Repeated(it) => {
                format!("{} can both continue what is repeated here and start its next round. Drop one.", called(it))
            }
        });
    }
    if new.left_power == Some(0) {
        return Some("A left binding power of 0 is a delimiter's, and takes no argument. Give 1 or more.".to_owned());
    }
    if let Some(twin) =
        old.iter().find(|it| it.token == new.token && it.left_power.is_some() == new.left_power.is_some())
    {
        let side = if new.left_power.is_some() { "with" } else { "without" };
        let (token, line) = (called(new.token), twin.line);
        return Some(format!("{token} already has a production {side} a left argument, on line {line}. Join the two."));
    }
    let mut pairs = operators.iter().flat_map(|other| [(new, other), (other, new)]);
    let (operator, user) = pairs.find(|(operator, user)| {
        operator.left_power.is_some() && user.pattern.labels().iter().any(|label| label.0 == operator.token)
    })?;
    Some(format!(
        "{} takes a left argument on line {}, so it cannot be a delimiter on line {}. Use another token for one.",
        called(operator.token),
        operator.line,
        user.line
    ))
}

/// Makes an operand of each token with a pattern, as the thesis's parser does of names and constants (IV.C).
pub fn add_atoms(operators: &mut Vec<Operator>, vocabulary: &Vocabulary) {
    let line = operators[0].line;
    for token in vocabulary.all().skip(Terminal::BUILT_IN.len()) {
        let info = &vocabulary[token];
        if !info.literal && info.says.is_none() && operators.iter().all(|operator| operator.token != token) {
            operators.push(Operator::atom(token, &info.name, line));
        }
    }
}
