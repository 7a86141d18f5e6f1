//! Patterns over the parse tree, such as `function["def" NAME:function]`. `checker/shapes` matches them.
//!
//! Text that does not parse has no tree, so habits have patterns of tokens instead: see `definition/advice.rs`.

use serde::{Deserialize, Serialize};

use super::Sort;
use super::labels::{Label, Labels};
use crate::language::notation::reader::{Atom, Declaration};
use crate::language::notation::terminal;
use crate::syntax::DefinitionError;
use crate::syntax::vocabulary::{Terminal, Vocabulary};

const MOST_NESTING: usize = 12;
const MOST_STEPS: usize = 24;

/// A set of the rules that shapes name, one bit each.
pub type RuleSet = u128;

/// What one node must be like, and what to do with it then.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Shape {
    pub form: Form,
    /// Each with the result that it must give: `false` for `{not …}`.
    pub tests: Vec<(Test, bool)>,
    pub labels: Labels,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Form {
    Any,
    /// A token with this spelling.
    Text(String),
    Terminal(Terminal),
    /// A node of this rule, or of any if the set is empty, with consecutive children that match the steps.
    Node(RuleSet, Vec<Step>),
    OneOf(Vec<Shape>),
    Not(Box<Shape>),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Step {
    Start,
    End,
    /// Any number of parts.
    Gap,
    Keep(Shape),
    Delete(Shape),
    /// Text that goes directly after the part before, or in its place if that is deleted.
    Append(Piece),
    /// Text that goes directly before the next part.
    Prepend(Piece),
    /// Deletes the blanks between two parts.
    Join,
    /// Marks the next part, for later steps and the message to refer to.
    Mark,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Piece {
    Text(String),
    /// A copy of the marked part.
    Marked,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Test {
    /// One of these spellings is among its first tokens.
    Has(Vec<String>),
    /// The token after it, or before it, has one of these spellings.
    Before(Vec<String>),
    After(Vec<String>),
    /// Its text contains one of these.
    Holds(Vec<String>),
    /// Its text equals that of the marked part.
    Same,
    /// It is a name whose declared type has one of these spellings.
    Typed(Vec<String>),
    Function,
    Type,
    /// A variable or an element of a plain type, or a literal number.
    Plain,
    Of(Sort),
    /// A division of one literal by another that leaves a remainder.
    Uneven,
    /// An array or a pointer.
    Deep,
    /// A variable that is declared with brackets and is no pointer, or that starts as a list.
    Array,
    /// A variable that points to a value of no plain type.
    Pointer,
    /// A string in which one of these is followed by the name of a variable, and a `}`.
    Names(Vec<String>),
    /// A name that is no type, in a text where every type is known.
    NoType,
    /// It stands in a function.
    Inside,
    /// The function that it stands in, or that it calls, has this label.
    In(Labels),
    Calls(Labels),
    /// The name of a method with no parameters, which is somewhere called on a variable.
    Invoked,
    /// Control can surely reach its end.
    Falls,
    /// It has a `return`.
    Returns,
}

impl Shape {
    /// The labels that it or any shape within it gives.
    pub fn all_labels(&self) -> Labels {
        let inner: Vec<&Shape> = match &self.form {
            Form::Node(_, steps) => {
                steps.iter().filter_map(|it| if let Step::Keep(shape) = it { Some(shape) } else { None }).collect()
            }
            Form::OneOf(choices) => choices.iter().collect(),
            _ => Vec::new(),
        };
        inner.into_iter().fold(self.labels, |labels, shape| labels.with(shape.all_labels()))
    }

    /// The rules of which a node must match one; none if the shape does not say.
    pub fn rules(&self) -> RuleSet {
        match &self.form {
            Form::Node(rules, _) => *rules,
            Form::OneOf(choices) if choices.iter().all(|choice| choice.rules() != 0) => {
                choices.iter().fold(0, |rules, choice| rules | choice.rules())
            }
            _ => 0,
        }
    }
}

pub struct ShapeReader<'a> {
    pub declaration: &'a mut Declaration,
    pub vocabulary: &'a mut Vocabulary,
    /// The rules named so far, in the order of their bits, each with the line that first named it.
    pub rules: &'a mut Vec<(String, usize)>,
}

impl ShapeReader<'_> {
    /// Reads a top-level shape, which must name the rules that it matches.
    pub fn outermost(&mut self) -> Result<Shape, DefinitionError> {
        let error = self.declaration.wants("a rule's name");
        self.shape(0)?.filter(|shape| shape.rules() != 0).ok_or(error)
    }

    pub fn needed(&mut self, nesting: usize) -> Result<Shape, DefinitionError> {
        self.shape(nesting)?.ok_or_else(|| self.declaration.wants("a token, a rule's name or `_`"))
    }

    fn shape(&mut self, nesting: usize) -> Result<Option<Shape>, DefinitionError> {
        if nesting > MOST_NESTING {
            return Err(self.declaration.error("This shape nests too deeply."));
        }
        let Some(form) = self.form(nesting + 1)? else { return Ok(None) };
        let mut shape = Shape { form, tests: Vec::new(), labels: Labels::default() };
        while self.declaration.sign('{') {
            let is_wanted = !self.declaration.keyword("not");
            shape.tests.push((self.test()?, is_wanted));
            self.declaration.need_sign('}')?;
        }
        while self.declaration.sign(':') {
            shape.labels.add(self.label()?);
        }
        Ok(Some(shape))
    }

    fn label(&mut self) -> Result<Labels, DefinitionError> {
        let word = self.declaration.need_word("a label")?;
        let label = Label::ALL.iter().find(|(_, known)| *known == word);
        let (label, _) = label.ok_or_else(|| self.declaration.error(format!("There is no label `{word}`.")))?;
        Ok(Labels::of(&[*label]))
    }

    fn form(&mut self, nesting: usize) -> Result<Option<Form>, DefinitionError> {
        if let Some(Atom::Text(_)) = self.declaration.peek() {
            return Ok(Some(Form::Text(self.declaration.need_text("a token")?)));
        }
        if let Some(terminal) = terminal(self.declaration, self.vocabulary)? {
            return Ok(Some(Form::Terminal(terminal)));
        }
        if self.declaration.sign('!') {
            let form = if nesting < MOST_NESTING { self.form(nesting + 1)? } else { None };
            let form = form.ok_or_else(|| self.declaration.wants("what the part must not be"))?;
            return Ok(Some(Form::Not(Box::new(Shape { form, tests: Vec::new(), labels: Labels::default() }))));
        }
        if self.declaration.sign('(') {
            let mut choices = Vec::new();
            while choices.is_empty() || self.declaration.sign('|') {
                choices.push(self.needed(nesting)?);
            }
            self.declaration.need_sign(')')?;
            let steps = self.steps(nesting)?;
            // `(a | b)[…]` is short for `(a[…] | b[…])`.
            for choice in choices.iter_mut().filter(|_| !steps.is_empty()) {
                match &mut choice.form {
                    Form::Node(_, own) if own.is_empty() => own.clone_from(&steps),
                    _ => return Err(self.declaration.error("Only the names of rules can share one `[…]`.")),
                }
            }
            return Ok(Some(Form::OneOf(choices)));
        }
        let line = self.declaration.line();
        let rules = match self.declaration.word() {
            Some(name) => self.bit_of(name, line)?,
            None if self.declaration.sign('_') => 0,
            None => return Ok(None),
        };
        let steps = self.steps(nesting)?;
        Ok(Some(if rules == 0 && steps.is_empty() { Form::Any } else { Form::Node(rules, steps) }))
    }

    fn bit_of(&mut self, name: String, line: usize) -> Result<RuleSet, DefinitionError> {
        let at = self.rules.iter().position(|(known, _)| *known == name).unwrap_or_else(|| {
            self.rules.push((name, line));
            self.rules.len() - 1
        });
        let too_many = || DefinitionError::new(line, format!("Shapes name at most {} rules.", RuleSet::BITS));
        RuleSet::from(1u8).checked_shl(at as u32).ok_or_else(too_many)
    }

    /// What stands in `[` and `]`, if they come next.
    fn steps(&mut self, nesting: usize) -> Result<Vec<Step>, DefinitionError> {
        let mut steps = Vec::new();
        if !self.declaration.sign('[') {
            return Ok(steps);
        }
        while steps.is_empty() || !self.declaration.sign(']') {
            if steps.len() == MOST_STEPS {
                return Err(self.declaration.error(format!("A shape has at most {MOST_STEPS} parts.")));
            }
            let marks = [('^', Step::Start), ('$', Step::End), ('.', Step::Gap), ('&', Step::Join), ('@', Step::Mark)];
            steps.push(match marks.into_iter().find(|(sign, _)| self.declaration.sign(*sign)) {
                Some((_, step)) => step,
                None if self.declaration.sign('+') => Step::Append(self.piece()?),
                None if self.declaration.sign('~') => Step::Prepend(self.piece()?),
                None if self.declaration.sign('-') => Step::Delete(self.needed(nesting)?),
                None => Step::Keep(self.needed(nesting)?),
            });
        }
        Ok(steps)
    }

    fn piece(&mut self) -> Result<Piece, DefinitionError> {
        match self.declaration.sign('@') {
            true => Ok(Piece::Marked),
            false => self.declaration.need_text("what to insert").map(Piece::Text),
        }
    }

    fn test(&mut self) -> Result<Test, DefinitionError> {
        Ok(match self.declaration.need_word("a test")?.as_str() {
            "has" => Test::Has(self.declaration.texts()),
            "before" => Test::Before(self.declaration.texts()),
            "after" => Test::After(self.declaration.texts()),
            "holds" => Test::Holds(self.declaration.texts()),
            "same" => Test::Same,
            "typed" => Test::Typed(self.declaration.texts()),
            "function" => Test::Function,
            "type" => Test::Type,
            "plain" => Test::Plain,
            "whole" => Test::Of(Sort::Whole),
            "real" => Test::Of(Sort::Real),
            "letter" => Test::Of(Sort::Letter),
            "text" => Test::Of(Sort::Text),
            "uneven" => Test::Uneven,
            "deep" => Test::Deep,
            "array" => Test::Array,
            "pointer" => Test::Pointer,
            "names" => Test::Names(self.declaration.texts()),
            "no-type" => Test::NoType,
            "inside" => Test::Inside,
            "in" => Test::In(self.label()?),
            "calls" => Test::Calls(self.label()?),
            "invoked" => Test::Invoked,
            "falls" => Test::Falls,
            "returns" => Test::Returns,
            other => return Err(self.declaration.error(format!("There is no test `{other}`."))),
        })
    }
}
