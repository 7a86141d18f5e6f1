//! Reading and assigning variables.

use super::state::Value;
use super::walk::Purpose;
use super::{Fault, Inference, Place, Ty, Type};
use crate::checker::hir::{Flags, Node, NodeId};
use crate::checker::resolve::{Kind, Meaning, ModuleId, ScopeId, Symbol, Usage};

/// With more variables than this in one function, further ones are of unknown type: each branch copies them all.
const MOST_VARIABLES: usize = 400;

impl Inference<'_> {
    /// The type of what a name means, as a member of `receiver`, wherever it stands.
    pub fn type_of_meaning(&mut self, meaning: Meaning, receiver: Ty) -> Ty {
        let symbol = match meaning {
            Meaning::Symbol(symbol) => symbol,
            Meaning::Module(module) => return self.intern(Type::Module(module)),
            _ => return Ty::UNKNOWN,
        };
        let is_flowing = self.traits.is_dynamic && !self.is_library(symbol);
        if is_flowing && (self.kind(symbol).is_variable() || !self.module(symbol.module).is_alone(symbol.index)) {
            return self.summary(symbol).ty;
        }
        self.type_of_declaration(symbol, receiver)
    }

    /// The same for one declaration, whatever else its name is given.
    pub(super) fn type_of_declaration(&mut self, symbol: Symbol, receiver: Ty) -> Ty {
        match self.kind(symbol) {
            _ if self.flags(symbol).has(Flags::OPAQUE) => Ty::UNKNOWN,
            Kind::Function if self.flags(symbol).has(Flags::PROPERTY) => self.declared_type(symbol, receiver),
            Kind::Function => self.intern(Type::Function(symbol, receiver)),
            Kind::Import => {
                let target = self.follow(Meaning::Symbol(symbol));
                // A circle of imports leads back to one of them.
                let is_sure = target.symbol().is_none_or(|it| {
                    self.is_library(it) || self.module(it.module).is_alone(it.index) || !self.traits.is_dynamic
                });
                if is_sure { self.type_of_meaning(target, Ty::UNKNOWN) } else { Ty::UNKNOWN }
            }
            Kind::Class if self.traits.is_dynamic => self.intern(Type::Class(self.instance(symbol, &[]))),
            Kind::Class | Kind::Alias | Kind::TypeParameter => {
                let ty = self.substitute(self.type_declared_by(symbol), &self.bindings_for(receiver, symbol));
                if self.value(ty).is_known() { self.intern(Type::Class(ty)) } else { Ty::UNKNOWN }
            }
            Kind::Parameter if self.flags(symbol).has(Flags::REST) => {
                self.intern(Type::Array(self.declared_type(symbol, receiver)))
            }
            _ => self.summaries.get(&symbol).map_or_else(|| self.declared_type(symbol, receiver), |value| value.ty),
        }
    }

    /// The number by which the state knows a variable, if it is one of the present function's that is followed.
    fn followed(&self, symbol: Symbol) -> Option<u32> {
        let module = Some(self.frame.module).filter(|_| symbol.module == self.frame.id)?;
        let own = module.declaration(symbol.index);
        if module.scope(own.scope).function != self.frame.scope
            || own.kind == Kind::Field
            || self.owner(symbol).is_some()
        {
            return None;
        } else if self.traits.is_dynamic {
            let is_variable = own.kind.is_variable() || !module.is_alone(symbol.index);
            return (is_variable && !module.declaration(own.first).is_shared).then_some(own.first);
        }
        let is_bare = own.kind == Kind::Variable && matches!(module.hir[own.item], Node::Variable { value: None, .. });
        let has_value = || {
            self.flags(symbol).has(Flags::INITIALISED | Flags::STATIC | Flags::OPAQUE)
                || module.declaration(own.first).is_shared
        };
        let starts_unset = || self.types.rules.starts_unset(self, self.value(self.declared_type(symbol, Ty::UNKNOWN)));
        (is_bare && self.frame.function.is_some() && !has_value() && starts_unset()).then_some(symbol.index)
    }

    pub(super) fn read(&mut self, node: NodeId, symbol: Symbol) -> Ty {
        if self.traits.is_dynamic && !self.is_library(symbol) {
            let value = self.read_flowing(node, symbol);
            self.fact_mut(node).origin = value.origin;
            return value.ty;
        }
        if let Some(variable) = self.followed(symbol) {
            match self.state.get(variable) {
                Some(Value { is_certain: true, .. }) => {}
                _ if self.types.rules.may_set(self.hir(), node) => self.store(symbol, Ty::UNKNOWN, None),
                Some(_) if !self.traits.needs_definite_assignment => {}
                value => self.report_unset(node, variable, value.is_some()),
            }
        }
        let receiver = self.implicit_receiver(node, symbol);
        self.type_of_meaning(Meaning::Symbol(symbol), receiver)
    }

    fn read_flowing(&mut self, node: NodeId, symbol: Symbol) -> Value {
        let (hir, own, plain) =
            (self.hir(), *self.declaration(symbol), |ty| Value { ty, origin: None, is_certain: true });
        let (variable, is_here) = (self.followed(symbol), symbol.module == self.frame.id);
        // A test may have narrowed a variable that is not the function's own.
        match self.state.get(own.first).filter(|value| is_here && (variable.is_some() || value.is_certain)) {
            _ if !self.state.is_possible && own.kind.is_variable() => return plain(Ty::UNKNOWN),
            Some(value) => {
                if !value.is_certain && !self.state.is_vague {
                    self.report_as(node, Fault::Unset, true);
                }
                return value;
            }
            None => {}
        }
        if self.is_unset_for_caller(node) {
            self.report(node, Fault::Unset);
            return plain(Ty::UNKNOWN);
        }
        let is_local =
            is_here && self.frame.module.scope(own.scope).function == self.frame.scope && self.owner(symbol).is_none();
        let is_early = match variable {
            Some(_) => {
                self.alike(symbol).all(|it| !(self.kind(it) == Kind::Function && self.flags(it).has(Flags::HOISTED)))
            }
            None => {
                let is_item = !own.kind.is_variable() && !self.flags(symbol).has(Flags::HOISTED | Flags::INITIALISED);
                is_local
                    && is_item
                    && self.frame.module.is_alone(symbol.index)
                    && hir.start(node) < hir.start(own.item)
                    && self.frame.targets.is_empty()
            }
        };
        if !is_early && own.kind.is_variable() {
            return self.summary(symbol);
        } else if !is_early {
            return plain(self.type_of_meaning(Meaning::Symbol(symbol), Ty::UNKNOWN));
        }
        // Until the file gives the name a value, it is the library's.
        let outside = if own.scope == ScopeId::FILE {
            self.lookup_outside(self.frame.id, hir.text(node), Usage::Value)
        } else {
            Meaning::Unbound
        };
        if outside != Meaning::Unbound {
            self.unset_reads.0 += 1;
            self.fact_mut(node).meaning = outside;
            return plain(self.type_of_meaning(outside, Ty::UNKNOWN));
        }
        self.report_unset(node, own.first, false);
        plain(if self.state.is_vague { Ty::UNKNOWN } else { Ty::NEVER })
    }

    fn report_unset(&mut self, node: NodeId, variable: u32, is_partial: bool) {
        if self.state.is_possible && !self.state.is_vague {
            self.unset_reads = (self.unset_reads.0 + 1, Some((variable, node)));
            self.report_as(node, Fault::Unset, is_partial);
        }
    }

    /// For a member that is named alone, an object of the nearest class around that has it.
    fn implicit_receiver(&self, node: NodeId, member: Symbol) -> Ty {
        let (Some(owner), module) = (self.owner(member), self.frame.module) else { return Ty::UNKNOWN };
        let classes = module
            .scopes_around(module.scope_of(node))
            .filter_map(|it| self.class_of_scope(self.frame.id, it)?.symbol());
        self.instance({ classes }.find(|&class| self.extends(class, owner) == Some(true)).unwrap_or(owner), &[])
    }

    /// Gives a variable a value.
    pub(super) fn store(&mut self, symbol: Symbol, ty: Ty, origin: Option<NodeId>) {
        let first = Symbol { index: self.declaration(symbol).first, ..symbol };
        let is_captured = self.traits.is_dynamic && self.declaration(first).is_captured;
        let ty = if is_captured && ty.is_known() { self.types.rules.stored(self, ty) } else { ty };
        let value = Value { ty: if self.traits.is_dynamic { ty } else { Ty::UNKNOWN }, origin, is_certain: true };
        let Some(variable) = self.followed(symbol) else {
            if self.traits.is_dynamic && symbol.module == self.frame.id {
                self.state.remove(first.index);
            }
            return;
        };
        if is_captured && self.frame.purpose == Purpose::Own {
            let so_far = self.summaries.get(&first).map_or(value, |old| old.join(self.types, value));
            self.summaries.insert(first, so_far);
        }
        if self.state.size() >= MOST_VARIABLES && self.state.get(variable).is_none() {
            self.state.is_vague = true;
            return;
        }
        self.state.set(variable, value);
        let types = self.types;
        self.frame.attempts.iter_mut().for_each(|attempt| attempt.allow(types, variable, value));
    }

    /// From here on, the variable that a name means is of this type. With [`Ty::NEVER`], no run gets here.
    pub fn narrow(&mut self, name: NodeId, ty: Ty) {
        let name = self.hir().without_parentheses(name);
        let fact = self.fact(name);
        let is_variable =
            |it: &Symbol| it.module == self.frame.id && self.kind(*it) != Kind::Field && self.hir()[name] == Node::Name;
        let Some(symbol) = fact.meaning.symbol().filter(is_variable) else { return };
        let first = self.declaration(symbol).first;
        if ty == Ty::NEVER && fact.ty != Ty::NEVER {
            self.rule_out();
        } else if !self.frame.module.declaration(first).is_shared && fact.ty != Ty::NEVER {
            let value = Value { ty, origin: fact.origin, is_certain: true };
            self.state.set(first, value);
            let types = self.types;
            self.frame.attempts.iter_mut().for_each(|attempt| attempt.allow(types, first, value));
        }
    }

    /// A variable's declaration has been reached, so one that it had in the last turn of a loop is gone.
    pub(super) fn infer_variable(&mut self, node: NodeId) {
        let Node::Variable { name, typed, value } = self.hir()[node] else { return };
        let declared = typed.map(|typed| self.infer_type(typed));
        let Some(symbol) = self.symbol_of(self.frame.id, node) else {
            return name.into_iter().chain(value).for_each(|part| _ = self.infer(part));
        };
        if !self.traits.is_dynamic {
            self.state.remove(symbol.index);
        }
        let found = value.map(|value| self.infer(value));
        let ty = match declared {
            Some(declared) if !self.traits.is_dynamic => {
                value.into_iter().for_each(|value| self.expect(value, declared, Place::Assignment(node)));
                declared
            }
            _ => found.unwrap_or_default(),
        };
        if self.traits.is_dynamic && (value.is_some() || self.flags(symbol).has(Flags::INITIALISED)) {
            self.store(symbol, ty, value.and_then(|value| self.origin_of(value)));
        } else if !self.traits.is_dynamic && declared.is_none() && ty.is_known() {
            self.summaries.insert(symbol, Value { ty, origin: None, is_certain: true });
        }
        self.note_declared(node, ty);
    }

    /// Records what the name in a declaration is.
    pub(super) fn note_declared(&mut self, item: NodeId, ty: Ty) {
        if let Some(symbol) = self.symbol_of(self.frame.id, item)
            && let Some(name) = self.declaration(symbol).name
        {
            (self.fact_mut(name).meaning, self.fact_mut(name).ty) = (Meaning::Symbol(symbol), self.value(ty));
        }
    }

    pub(super) fn infer_assignment(&mut self, node: NodeId) -> Ty {
        let hir = self.hir();
        let (target, ty, origin) = match hir[node] {
            Node::Assign { target, operator: None, value } => {
                let ty = self.infer(value);
                // `total = total + n` gives no value to a `total` that has none.
                let is_its_own = self.unset_reads.1.is_some_and(|(variable, read)| {
                    hir.holds(value, read)
                        && self.frame.module.binding(target) == Some(variable)
                        && !self.traits.is_dynamic
                });
                if is_its_own {
                    return self.infer(target);
                }
                let expected = self.assign(target, ty, self.origin_of(value));
                if self.traits.is_dynamic {
                    return ty;
                }
                self.expect(value, expected, Place::Assignment(target));
                return expected;
            }
            Node::Assign { target, operator: Some(operator), value } => {
                let (left, right) = (self.infer(target), self.infer(value));
                (target, self.infer_binary(node, left, hir.text(operator), right), self.origin_of(target))
            }
            Node::Step { target, operator } => {
                let operand = self.infer(target);
                (target, self.infer_unary(node, hir.text(operator), operand), self.origin_of(target))
            }
            _ => return Ty::UNKNOWN,
        };
        let (target, is_same) = (hir.without_parentheses(target), ty == self.type_of(target));
        if let Some(symbol) = self.fact(target).meaning.symbol() {
            self.check_is_variable(target, symbol);
            if self.traits.is_dynamic && hir[target] == Node::Name && self.type_of(target) != Ty::NEVER {
                self.store(symbol, ty, if is_same { origin } else { self.origin_of(node) });
            }
        }
        if self.traits.is_dynamic { ty } else { self.type_of(target) }
    }

    /// Walks a target that is given a value of this type. Gives the type that it is declared with.
    pub fn assign(&mut self, target: NodeId, ty: Ty, origin: Option<NodeId>) -> Ty {
        let hir = self.hir();
        let declared = match hir[target] {
            Node::Parentheses(inner) => self.assign(inner, ty, origin),
            Node::Spread(inner) => self.assign(inner, Ty::UNKNOWN, None),
            Node::Name => {
                let meaning = self.meaning_of(self.frame.id, target);
                self.fact_mut(target).meaning = meaning;
                let Some(symbol) = meaning.symbol() else { return self.infer(target) };
                self.check_is_variable(target, symbol);
                self.store(symbol, ty, origin);
                if self.traits.is_dynamic { ty } else { self.infer(target) }
            }
            Node::Variable { typed, .. } => {
                self.infer(target);
                let Some(symbol) = self.symbol_of(self.frame.id, target) else { return Ty::UNKNOWN };
                self.store(symbol, ty, origin);
                if typed.is_some() && !self.traits.is_dynamic {
                    return self.declared_type(symbol, Ty::UNKNOWN);
                } else if !self.traits.is_dynamic && ty.is_known() {
                    self.summaries.insert(symbol, Value { ty, origin: None, is_certain: true });
                }
                self.note_declared(target, ty);
                Ty::UNKNOWN
            }
            Node::Sequence { items, .. } if self.traits.is_dynamic => {
                self.unpack(target, hir.list(items), ty, origin);
                ty
            }
            _ => {
                let declared = self.infer(target);
                if let Some(symbol) =
                    self.fact(target).meaning.symbol().filter(|_| matches!(hir[target], Node::Member { .. }))
                {
                    self.check_is_variable(target, symbol);
                }
                declared
            }
        };
        self.fact_mut(target).ty = declared;
        declared
    }

    fn unpack(&mut self, whole: NodeId, targets: &[NodeId], ty: Ty, origin: Option<NodeId>) {
        let is_counted = targets.iter().all(|&target| !matches!(self.hir()[target], Node::Spread(_)));
        let items = match self.get(ty) {
            Type::Tuple(items) if is_counted && items.len() == targets.len() => items.to_vec(),
            Type::Tuple(items) if is_counted => {
                vec![self.report(whole, Fault::Unpacking { wanted: targets.len(), given: items.len() }); targets.len()]
            }
            _ => {
                let has_tuple = self.alternatives(ty).iter().any(|&it| matches!(self.get(it), Type::Tuple(_)));
                vec![if has_tuple { Ty::UNKNOWN } else { self.infer_element(whole, ty) }; targets.len()]
            }
        };
        // In `a, b = input(), 0`, each target has an origin of its own.
        let written = match self.hir().parent(whole).map(|parent| self.hir()[parent]) {
            Some(Node::Assign { value, .. }) if let Node::Sequence { items, .. } = self.hir()[value] => {
                self.hir().list(items)
            }
            _ => &[],
        };
        for (number, (&target, item)) in targets.iter().zip(items).enumerate() {
            let own = written.get(number).filter(|_| is_counted && written.len() == targets.len());
            self.assign(target, item, own.map_or(origin, |&own| self.origin_of(own)));
        }
    }

    /// A constant that is declared with no value may be given one later.
    fn check_is_variable(&mut self, target: NodeId, symbol: Symbol) {
        let flags = self.flags(symbol);
        let has_value = match self.item(symbol) {
            Node::Variable { value, .. } => {
                value.is_some()
                    || flags.has(Flags::INITIALISED)
                    || self.is_library(symbol)
                    || self.kind(symbol) == Kind::Parameter
            }
            _ => self.kind(symbol) != Kind::Function || self.owner(symbol).is_none(),
        };
        if flags.has(Flags::CONST)
            && has_value
            && (symbol.module != ModuleId::MAIN || self.declaration(symbol).name != Some(target))
        {
            self.report(target, Fault::ConstantChanged(symbol));
        }
    }
}
