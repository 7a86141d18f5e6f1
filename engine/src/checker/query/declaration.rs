//! Where the name at the cursor is declared.

use super::mentions::key_of;
use super::project::{Location, Project, file_of};
use super::uses::not_declared;
use super::{NO_NAME, Refusal};
use crate::checker::hir::{Flags, Node};
use crate::checker::resolve::Meaning;

impl Project {
    /// Imports are followed as far as they stay in the program, and a function's body counts before its prototype.
    pub fn declaration(&self, at: usize) -> Result<Location, Refusal> {
        let own = self.own();
        let found = self.with_model(own, |model| -> Result<_, Refusal> {
            let (word, meaning) = self.meaning_at(own, model, self.offset_in_model(own, at)).ok_or(NO_NAME)?;
            let symbol = match model.follow(meaning) {
                Meaning::Module(module) if !model.module(module).is_library => {
                    return Ok((self.location(&file_of(own, model.module(module)), 0..0), None));
                }
                Meaning::Symbol(symbol) if !model.is_library(symbol) => Some(symbol),
                _ => meaning.symbol(),
            };
            // In a dynamic language each assignment declares its variable anew.
            let is_variable = |&it: &_| model.traits.is_dynamic && model.kind(it).is_variable();
            let symbol = symbol.filter(is_variable).and_then(|it| model.alike(it).next()).or(symbol);
            // For a member that the compiler generates, such as a record's accessor, go to the field that it is generated from.
            let is_written =
                |&it: &_| model.declaration(it).name.is_some_and(|name| !model.hir_of(it).has(name, Flags::SYNTHETIC));
            let symbol = symbol.and_then(|it| [it].into_iter().chain(model.alike(it)).find(is_written).or(Some(it)));
            let (symbol, key) =
                symbol.and_then(|it| Some((it, key_of(model, own, it)?))).ok_or_else(|| not_declared(word, meaning))?;
            let is_prototype = matches!(model.item(symbol), Node::Function { body: None, .. })
                && !model.flags(symbol).has(Flags::ABSTRACT);
            let name = model.name(symbol).to_owned();
            Ok((self.location(&key.0, key.1..key.1 + name.len()), is_prototype.then_some((name, key))))
        });
        let (place, prototype) = found.ok_or(NO_NAME)??;
        let uses = prototype.and_then(|(name, key)| self.uses_of(own, &name, &key).ok());
        let definition = uses.and_then(|uses| uses.all.into_iter().find(|it| it.is_sure && it.is_definition));
        Ok(definition.map_or(place, |it| it.place))
    }
}
