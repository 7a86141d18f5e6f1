//! Reads the attributes and predicates of a rule (Dion, 4.2 and 4.3).
//!
//! A rule has variables. It is given some (inherited, the thesis's ↓) and hands some back (synthesized, ↑, written
//! `^`). A variable may be set again, which is how a value passes from one round of a repetition to the next.

use super::reader::Declaration;
use crate::papers::dion::attributes::{Attributes, Predicate, Slot, Term, Test};
use crate::syntax::DefinitionError;

const MOST_VARIABLES: usize = 32;

/// The variables of one rule. The inherited ones come first.
#[derive(Clone, Debug, Default)]
pub struct Variables {
    pub names: Vec<String>,
    pub inherited: usize,
    pub synthesized: Vec<Slot>,
    /// Whether the rule has any attribute or predicate.
    pub is_used: bool,
}

impl Variables {
    /// Reads the `[…]` of a rule's own name, if there is one, and gives the names that it hands back.
    pub fn read_heading(&mut self, declaration: &mut Declaration) -> Result<Vec<String>, DefinitionError> {
        let mut synthesized = Vec::new();
        self.read_list(declaration, |variables, declaration| {
            if declaration.sign('^') {
                synthesized.push(declaration.need_word("a variable")?);
                return Ok(());
            }
            variables.inherited += 1;
            match variables.define(declaration)? + 1 == variables.inherited {
                true => Ok(()),
                false => Err(declaration.error("This rule is given the same variable twice.")),
            }
        })?;
        Ok(synthesized)
    }

    /// Once the rule's body has been read, finds the variables that its heading hands back.
    pub fn hand_back(&mut self, names: &[String], line: usize) -> Result<(), DefinitionError> {
        for name in names {
            let missing = || DefinitionError::new(line, format!("This rule hands back `{name}`, but never sets it."));
            self.synthesized.push(self.names.iter().position(|known| known == name).ok_or_else(missing)?);
        }
        Ok(())
    }

    pub fn read_attributes(&mut self, declaration: &mut Declaration) -> Result<Option<Attributes>, DefinitionError> {
        let mut attributes = Attributes::default();
        let is_there = self.read_list(declaration, |variables, declaration| {
            if declaration.sign('^') {
                attributes.synthesized.push(variables.define(declaration)?);
            } else if attributes.synthesized.is_empty() {
                attributes.inherited.push(variables.term(declaration)?);
            } else {
                return Err(declaration.wants("a `^`, because what is given comes first"));
            }
            Ok(())
        })?;
        Ok(is_there.then_some(attributes))
    }

    fn read_list(
        &mut self,
        declaration: &mut Declaration,
        mut read_one: impl FnMut(&mut Variables, &mut Declaration) -> Result<(), DefinitionError>,
    ) -> Result<bool, DefinitionError> {
        if !declaration.sign('[') {
            return Ok(false);
        }
        self.is_used = true;
        read_one(self, declaration)?;
        while declaration.sign(',') {
            read_one(self, declaration)?;
        }
        declaration.need_sign(']').map(|()| true)
    }

    pub fn read_predicate(&mut self, declaration: &mut Declaration) -> Result<Option<Predicate>, DefinitionError> {
        if !declaration.sign('{') {
            return Ok(None);
        }
        self.is_used = true;
        let need_to = |declaration: &mut Declaration| match declaration.keyword("to") {
            true => Ok(()),
            false => Err(declaration.wants("`to`")),
        };
        let predicate = if declaration.keyword("add") {
            let word = self.term(declaration)?;
            need_to(declaration)?;
            let table = self.define(declaration)?;
            Predicate::Add {
                word,
                table,
                kind: if declaration.keyword("as") { self.term(declaration)? } else { Term::Empty },
            }
        } else if declaration.keyword("set") {
            let variable = self.define(declaration)?;
            need_to(declaration)?;
            Predicate::Set { variable, value: self.term(declaration)? }
        } else {
            let mut tests = Vec::new();
            while tests.is_empty() || declaration.keyword("or") {
                tests.push(self.test(declaration)?);
            }
            let says = declaration.keyword("says").then(|| declaration.need_text("a message")).transpose()?;
            Predicate::Require { tests, says }
        };
        declaration.need_sign('}').map(|()| Some(predicate))
    }

    fn test(&self, declaration: &mut Declaration) -> Result<Test, DefinitionError> {
        let kinds = |declaration: &mut Declaration| -> Result<Vec<String>, DefinitionError> {
            Ok([declaration.need_text("a kind")?].into_iter().chain(declaration.texts()).collect())
        };
        let left = self.term(declaration)?;
        if declaration.keyword("has") {
            return Ok(Test::Has { table: left, kinds: kinds(declaration)? });
        }
        if declaration.keyword("is") {
            let negated = declaration.keyword("not");
            return Ok(Test::Is { left, right: self.term(declaration)?, negated });
        }
        let negated = declaration.keyword("not");
        if !declaration.keyword("in") {
            return Err(declaration.wants("`in`, `not in`, `has`, `is` or `is not`"));
        }
        let table = self.term(declaration)?;
        let kinds = if declaration.keyword("as") { kinds(declaration)? } else { Vec::new() };
        Ok(Test::In { word: left, table, kinds, negated })
    }

    fn term(&self, declaration: &mut Declaration) -> Result<Term, DefinitionError> {
        if let Some(word) = declaration.text() {
            return Ok(Term::Word(word));
        }
        let line = declaration.line();
        let name = declaration.need_word("a variable, a word in quotes, or `empty`")?;
        match self.names.iter().position(|known| *known == name) {
            _ if name == "empty" => Ok(Term::Empty),
            Some(slot) => Ok(Term::Variable(slot)),
            // Values flow from left to right only (definition 4.2.5).
            None => Err(DefinitionError::new(
                line,
                format!("Nothing to the left of here sets `{name}`. For a part that may be left out, write `(…)?`."),
            )),
        }
    }

    fn define(&mut self, declaration: &mut Declaration) -> Result<Slot, DefinitionError> {
        let name = declaration.need_word("a variable")?;
        if !self.names.contains(&name) {
            if self.names.len() == MOST_VARIABLES {
                return Err(declaration.error(format!("A rule has at most {MOST_VARIABLES} variables.")));
            }
            self.names.push(name.clone());
        }
        Ok(self.names.iter().position(|known| *known == name).unwrap_or_default())
    }
}
