//! What the name at the cursor is.

use super::mentions::key_of;
use super::project::{Location, Project};
use super::uses::not_declared;
use super::{NO_NAME, Refusal, guess, meaning, signature};
use crate::checker::check::Model;
use crate::checker::hir::Flags;
use crate::checker::infer::Type;
use crate::checker::resolve::{Kind, Meaning, Symbol};

pub struct Description {
    /// Its type and name, or its signature.
    pub code: String,
    /// A phrase such as "a method of `Course`".
    pub what: String,
    /// `None` for something of the library's.
    pub declaration: Option<Location>,
}

impl Project {
    pub fn describe(&self, at: usize) -> Result<Description, Refusal> {
        let own = self.own();
        let found = self.with_model(own, |model| {
            let at = self.offset_in_model(own, at);
            let ((word, meaning), name) =
                (self.meaning_at(own, model, at).ok_or(NO_NAME)?, meaning::name_at(model, at));
            let symbol = match model.follow(meaning) {
                Meaning::Symbol(symbol) => symbol,
                Meaning::Module(_) => {
                    return Ok(Description { code: word.into(), what: "a module".into(), declaration: None });
                }
                other => return Err(not_declared(word, other)),
            };
            let inferred = name.map(|it| model.type_of(it)).unwrap_or_default();
            let receiver = name.and_then(|it| model.hir.receiver_of(it));
            let receiver = match model.get(inferred) {
                Type::Function(_, receiver) => receiver,
                _ => receiver.and_then(|it| guess::types(model, it).first().copied()).unwrap_or_default(),
            };
            let code = match model.traits.is_dynamic && model.kind(symbol).is_variable() && inferred.is_known() {
                true => signature::typed(model, word, &model.spell(inferred)),
                false => signature::of_symbol(model, symbol, receiver),
            };
            let mut what = what(model, symbol);
            if name.is_some_and(|it| meaning::of_name(model, it) != meaning) {
                what = format!("probably {what}");
            } else if code == word && model.kind(symbol).is_variable() && !model.flags(symbol).has(Flags::MACRO) {
                what += " whose type darn cannot tell";
            }
            let declaration =
                key_of(model, own, symbol).map(|(file, start)| self.location(&file, start..start + word.len()));
            Ok(Description { code, what, declaration })
        });
        found.ok_or(NO_NAME)?
    }
}

fn what(model: &Model, symbol: Symbol) -> String {
    let owner = model.owner(symbol).map(|class| model.name(class)).filter(|name| !name.is_empty());
    let noun = match model.kind(symbol) {
        _ if model.flags(symbol).has(Flags::MACRO) => "a macro",
        Kind::Function if owner.is_some() => "a method",
        Kind::Function => "a function",
        Kind::Parameter => "a parameter",
        Kind::Field => "a field",
        Kind::Variable if model.flags(symbol).has(Flags::CONST) => "a constant",
        Kind::Variable | Kind::Import => "a variable",
        Kind::Class | Kind::Alias | Kind::TypeParameter => "a type",
    };
    owner.map_or(noun.to_owned(), |owner| format!("{noun} of `{owner}`"))
}
