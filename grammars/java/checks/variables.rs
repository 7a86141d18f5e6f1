//! Rules that need all uses of a variable: `final` fields, what lambdas capture, and a list that is never made.

use std::collections::{BTreeMap, HashSet};

use darn_engine::checker::check::{Finding, Model, Proposal, insert};
use darn_engine::checker::hir::{Flags, Node, NodeId};
use darn_engine::checker::infer::{Ty, Type};
use darn_engine::checker::resolve::{Kind, ModuleId, Symbol};

use super::{is_a, token};
use crate::java::{INITIALISER, SUPPLIED, mends};

#[derive(Default)]
pub struct Uses {
    /// The local variables that get a second value, and the fields that get any.
    changed: HashSet<Symbol>,
    /// Each field with a function that assigns it. An initialiser counts as none.
    assigned_in: HashSet<(Symbol, Option<NodeId>)>,
    /// The first use of each local variable in a lambda or a class that it is outside of.
    captured: BTreeMap<Symbol, NodeId>,
    /// The first name of each field that a method is called on.
    called_on: BTreeMap<Symbol, NodeId>,
}

impl Uses {
    pub fn note(&mut self, model: &Model, name: NodeId) -> Option<Finding> {
        let (hir, module) = (model.hir, model.module);
        let symbol =
            model.meaning(name).symbol().filter(|&it| model.kind(it).is_variable() && !model.is_library(it))?;
        let (own, Node::Variable { value, .. }) = (model.declaration(symbol), model.item(symbol)) else { return None };
        let whole = hir
            .parent(name)
            .filter(|&it| matches!(hir[it], Node::Member { name: last, .. } if last == name))
            .unwrap_or(name);
        let assignment = hir.assignment_to(whole).map(|it| hir[it]);
        let is_first_value = matches!(assignment, Some(Node::Assign { operator: None, .. }));
        if module.is_declared_name(name) {
            return None;
        } else if assignment.is_some() && (own.kind == Kind::Field || !is_first_value || model.has_value(symbol)) {
            self.changed.insert(symbol);
        }
        let is_blank = model.flags(symbol).has(Flags::CONST) && value.is_none();
        if own.kind == Kind::Field && assignment.is_some() {
            let function = hir.function_around(name).filter(|&it| !hir.has(it, INITIALISER));
            self.assigned_in.insert((symbol, function));
            let is_too_late = |it| !hir.has(it, Flags::CONSTRUCTOR) || model.flags(symbol).has(Flags::STATIC);
            let is_elsewhere = symbol.module != ModuleId::MAIN
                || function.is_some_and(|it| is_too_late(it) && !hir.holds(it, own.item));
            let message = || format!("{} is `final`, so it cannot be given a value here.", model.quote(name));
            let finding = || {
                Finding::new("constant-changed", hir.range(name), message()).offering(mends::not_final(model, symbol))
            };
            return (is_blank && is_elsewhere).then(finding);
        } else if symbol.module != ModuleId::MAIN {
            return None;
        } else if own.kind == Kind::Field {
            if hir.parent(whole).is_some_and(|it| {
                hir.call_of(it).is_some() || matches!(hir[it], Node::Index { base, .. } if base == whole)
            }) {
                self.called_on.entry(symbol).or_insert(name);
            }
        } else if module.scope(own.scope).function != module.scope(module.scope_of(name)).function {
            self.captured.entry(symbol).or_insert(name);
        } else if value.is_some_and(|value| hir.holds(value, name)) && !self.changed.contains(&symbol) {
            let message = format!("{} is used in its own declaration, before it has a value.", model.quote(name));
            return Some(Finding::new("never-set", hir.range(name), message).fragile());
        }
        None
    }

    pub fn findings(self, model: &Model) -> Vec<Finding> {
        let changed = self.captured.iter().filter(|(symbol, _)| self.changed.contains(symbol)).map(|(_, &name)| {
            let message = format!("{} changes, so a lambda or an inner class cannot use it.", model.quote(name));
            Finding::new("constant-changed", model.hir.range(name), message).fragile()
        });
        let unmade = self.called_on.iter().filter(|(field, _)| !self.changed.contains(field));
        let unmade = unmade.filter_map(|(&field, &name)| never_made(model, field, name));
        let classes = model.module.classes().map(|index| Symbol { module: ModuleId::MAIN, index });
        changed.chain(unmade).chain(classes.flat_map(|class| self.unset_finals(model, class))).collect()
    }

    /// Of the constructors that leave a `final` field with no value, the first is reported.
    fn unset_finals(&self, model: &Model, class: Symbol) -> Vec<Finding> {
        let (hir, constructors) = (model.hir, model.constructors(class));
        let is_blank = |&field: &Symbol| {
            model.flags(field).has(Flags::CONST)
                && !model.flags(field).has(SUPPLIED | Flags::INITIALISED)
                && matches!(model.item(field), Node::Variable { value: None, .. })
                && !self.assigned_in.contains(&(field, None))
                && !model.flags(class).has(Flags::OPEN)
        };
        let unset = |field: Symbol| {
            let name = model.declaration(field).name?;
            let (mark, place) = if constructors.is_empty() || model.flags(field).has(Flags::STATIC) {
                (hir.range(name), "nothing gives it a")
            } else {
                let items = constructors.iter().take(MOST_CONSTRUCTORS).map(|&it| model.declaration(it).item);
                let forgets = |&it: &NodeId| {
                    !self.assigned_in.contains(&(field, Some(it)))
                        && super::classes::chains_to(hir, it) != Some(Node::This)
                };
                (token(model, { items }.find(forgets)?, true), "this constructor gives it no")
            };
            let message = format!("{} is `final`, and {place} value.", model.quote(name));
            Some(Finding { may_settle: true, ..Finding::new("never-set", mark, message).fragile() })
        };
        model.declared_in(class).filter(is_blank).filter_map(unset).collect()
    }
}

const MOST_CONSTRUCTORS: usize = 32;

/// A field for a collection or an array that is used, and that nothing assigns.
fn never_made(model: &Model, field: Symbol, name: NodeId) -> Option<Finding> {
    let (hir, item, ty) = (model.hir, model.declaration(field).item, model.declared_type(field, Ty::UNKNOWN));
    let Node::Variable { value: None, .. } = hir[item] else { return None };
    let is_container = is_a(model, ty, "java.util.Collection")
        || is_a(model, ty, "java.util.Map")
        || matches!(model.get(ty), Type::Array(_));
    // An annotation may have a framework fill it in.
    let is_filled = hir.has(item, SUPPLIED | Flags::CONST)
        || hir.text(hir.parent(item)?).contains('@')
        || model.flags(model.owner(field)?).has(Flags::OPEN);
    let is_private =
        || hir.has(item, Flags::PRIVATE) || model.siblings_with(hir.text(name)).is_some_and(|it| it.is_empty());
    if !is_container || is_filled || !is_private() {
        return None;
    }
    let namesakes = model.declarations_named(hir.text(name)).iter().copied();
    let mut hiding =
        namesakes.filter(|&it| model.kind(it) == Kind::Variable && model.declared_type(it, Ty::UNKNOWN) == ty);
    let assigned = hiding.find_map(|it| model.undeclare(it)).map(|edit| Proposal::new([edit]));
    let made = mends::concrete_class(model, ty).map(|(class, import)| {
        let value = format!("new {class}<>()");
        Proposal::new(import.into_iter().chain([insert(hir.end(item), format!(" = {value}"))]))
            .titled(format!("start it as `{value}`"))
    });
    let message = format!("{} is never created with `new`, so it is `null` here.", model.quote(name));
    let finding = Finding::doubt("never-set", hir.range(name), message)
        .offering(assigned.into_iter().chain(made).map(Proposal::guess));
    Some(Finding { may_settle: true, ..finding })
}
