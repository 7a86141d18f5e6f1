//! The types that a value is likely to have, where the checker is not sure of any. No finding may rest on these.

use std::cell::Cell;

use crate::checker::check::Model;
use crate::checker::hir::{Flags, Node, NodeId};
use crate::checker::infer::{Ty, Type};
use crate::checker::resolve::{Kind, Meaning, ModuleId, Symbol, Usage};

/// How many nodes one guess looks at, and how many of them inside each other.
const FUEL: u32 = 300;
const DEEPEST: u32 = 12;

/// The likeliest first.
pub fn types(model: &Model, node: NodeId) -> Vec<Ty> {
    Guesser { model, fuel: Cell::new(FUEL), depth: Cell::new(0) }.of_node(ModuleId::MAIN, node)
}

/// What a member of a value of unknown type is likely to be: that of a likely type, or the only one of its name.
pub fn member(model: &Model, name: NodeId) -> Option<Symbol> {
    let (receiver, text) = (model.hir.receiver_of(name)?, model.hir.text(name));
    let likely = types(model, receiver).into_iter().find_map(|ty| model.find_member(ty, text, Usage::Any).symbol());
    likely.or_else(|| {
        let key = model.module.key(text);
        let mut all = own_classes(model).filter_map(|class| model.own_members(class, key, Usage::Any).next());
        all.next().filter(|_| all.next().is_none())
    })
}

/// Those of the file, and of the other files that have been read.
pub fn own_classes<'m>(model: &Model<'m>) -> impl Iterator<Item = Symbol> + 'm {
    let types = model.types;
    let modules = types.loaded().filter(|&id| !types.module(id).is_library);
    modules.flat_map(|module| types.module(module).classes().map(move |index| Symbol { module, index }))
}

struct Guesser<'a, 'm> {
    model: &'a Model<'m>,
    fuel: Cell<u32>,
    depth: Cell<u32>,
}

impl Guesser<'_, '_> {
    fn known(&self, ty: Ty) -> Vec<Ty> {
        let all = self.model.alternatives(self.model.value(ty)).into_iter();
        all.filter(|&it| it.is_known() && it != Ty::NULL).collect()
    }

    fn of_node(&self, module: ModuleId, node: NodeId) -> Vec<Ty> {
        let inferred = if module == ModuleId::MAIN { self.known(self.model.type_of(node)) } else { Vec::new() };
        if !inferred.is_empty() || self.fuel.get() == 0 || self.depth.get() >= DEEPEST {
            return inferred;
        }
        self.fuel.set(self.fuel.get() - 1);
        self.depth.set(self.depth.get() + 1);
        let mut all = Vec::new();
        for ty in self.by_its_form(module, node) {
            if !all.contains(&ty) {
                all.push(ty);
            }
        }
        self.depth.set(self.depth.get() - 1);
        all
    }

    fn by_its_form(&self, module: ModuleId, node: NodeId) -> Vec<Ty> {
        let (model, hir) = (self.model, &self.model.module(module).hir);
        let of = |part: NodeId| self.of_node(module, part).into_iter();
        match hir[node] {
            Node::Name => self.of_meaning(model.meaning_of(module, node), Ty::UNKNOWN),
            Node::Literal(literal) => self.known(model.checks.literal(model, literal, hir.text(node))),
            Node::Parentheses(inner) | Node::Assign { value: inner, .. } | Node::Keyword { value: inner, .. } => {
                of(inner).collect()
            }
            Node::Or(one, other) | Node::Conditional { then: one, otherwise: other, .. } => {
                of(one).chain(of(other)).collect()
            }
            Node::Binary { left, right, .. } => of(left).chain(of(right)).take(1).collect(),
            Node::Member { receiver, name } => of(receiver)
                .flat_map(|ty| self.of_meaning(model.find_member(ty, hir.text(name), Usage::of(hir, node)), ty))
                .collect(),
            Node::Call { callee, .. } | Node::New { class: callee, .. } => {
                of(callee).flat_map(|callee| self.of_result(callee)).collect()
            }
            Node::Index { base, .. } => {
                let item = |ty: Ty| match model.get(ty).parts() {
                    [_, value] => self.known(*value),
                    _ => self.of_element(ty),
                };
                of(base).flat_map(item).collect()
            }
            _ => Vec::new(),
        }
    }

    fn of_element(&self, iterable: Ty) -> Vec<Ty> {
        self.known(self.model.checks.element(self.model, iterable).unwrap_or_default())
    }

    fn of_result(&self, callee: Ty) -> Vec<Ty> {
        let (function, receiver) = match self.model.get(callee) {
            Type::Class(instance) => return self.known(instance),
            Type::Function(function, receiver) => (function, receiver),
            _ => return Vec::new(),
        };
        let (hir, item) = (self.model.hir_of(function), self.model.declaration(function).item);
        let declared = self.of_declared(function, receiver);
        let returned = |node: NodeId| match hir[node] {
            Node::Return(value) if hir.function_around(node) == Some(item) => value,
            _ => None,
        };
        if declared.is_empty() {
            return hir
                .descendants(item)
                .filter_map(returned)
                .flat_map(|it| self.of_node(function.module, it))
                .collect();
        }
        declared
    }

    fn of_meaning(&self, meaning: Meaning, receiver: Ty) -> Vec<Ty> {
        let model = self.model;
        let symbol = match model.follow(meaning) {
            Meaning::Symbol(symbol) => symbol,
            Meaning::Module(module) => return vec![model.intern(Type::Module(module))],
            _ => return Vec::new(),
        };
        match model.kind(symbol) {
            Kind::Function if model.flags(symbol).has(Flags::PROPERTY) => {
                self.of_result(model.intern(Type::Function(symbol, receiver)))
            }
            Kind::Function => vec![model.intern(Type::Function(symbol, receiver))],
            Kind::Class => vec![model.intern(Type::Class(model.instance(symbol, &[])))],
            _ => model.alike(symbol).flat_map(|it| self.of_variable(it, receiver)).collect(),
        }
    }

    /// What a variable is declared to hold, or a function to return.
    fn of_declared(&self, symbol: Symbol, receiver: Ty) -> Vec<Ty> {
        let declared = self.known(self.model.declared_type(symbol, receiver));
        match self.model.item(symbol) {
            Node::Variable { typed: Some(node), .. } | Node::Function { returns: Some(node), .. }
                if declared.is_empty() && self.model.traits.is_dynamic =>
            {
                self.of_annotation(symbol.module, node)
            }
            _ => declared,
        }
    }

    /// The type that a Python annotation names. It is only a guess, as Python does not enforce annotations.
    fn of_annotation(&self, module: ModuleId, node: NodeId) -> Vec<Ty> {
        let (model, hir) = (self.model, &self.model.module(module).hir);
        let each =
            |parts: &[NodeId]| -> Vec<Ty> { parts.iter().flat_map(|&part| self.of_annotation(module, part)).collect() };
        match hir[node] {
            Node::Other { parts, .. } | Node::Sequence { items: parts, .. } => each(hir.list(parts)),
            Node::Binary { left, right, .. } => each(&[left, right]),
            Node::Index { base, index } => match self.of_annotation(module, base)[..] {
                [class] => vec![model.with_arguments(class, &each(&[index]))],
                // As in `Optional[str]`.
                _ => each(&[index]),
            },
            _ => model.class_named(module, node).map(|class| model.instance(class, &[])).into_iter().collect(),
        }
    }

    /// By one declaration: its annotation, or else what it is given.
    fn of_variable(&self, symbol: Symbol, receiver: Ty) -> Vec<Ty> {
        let (model, module) = (self.model, symbol.module);
        let (hir, item) = (model.hir_of(symbol), model.declaration(symbol).item);
        let mut all = self.of_declared(symbol, receiver);
        if !all.is_empty() {
            return all;
        } else if model.kind(symbol) == Kind::Parameter {
            all = self.of_arguments(symbol);
        } else if module == ModuleId::MAIN {
            all = self.known(model.type_of(item));
        }
        match (hir[item], hir.parent(item).map(|parent| hir[parent])) {
            (Node::Variable { value: Some(value), .. }, _) => all.extend(self.of_node(module, value)),
            (_, Some(Node::Assign { target, value, .. })) if target == item => all.extend(self.of_node(module, value)),
            (_, Some(Node::Each { target, iterable, .. })) if target == item => {
                all.extend(self.of_node(module, iterable).into_iter().flat_map(|ty| self.of_element(ty)));
            }
            _ => {}
        }
        all
    }

    /// What this file's calls pass for a parameter.
    fn of_arguments(&self, parameter: Symbol) -> Vec<Ty> {
        let (model, own) = (self.model, self.model.hir_of(parameter));
        let (hir, item) = (model.hir, model.declaration(parameter).item);
        let Some(function) = own.parent(item).and_then(|it| model.symbol_of(parameter.module, it)) else {
            return Vec::new();
        };
        if own.has(item, Flags::RECEIVER) {
            return model.owner(function).map(|class| model.instance(class, &[])).into_iter().collect();
        }
        let mut written =
            own.parameters(model.declaration(function).item).iter().filter(|&&it| !own.has(it, Flags::RECEIVER));
        let position = written.position(|&it| it == item);
        let is_its = |&call: &NodeId| match hir[call] {
            Node::Call { .. } | Node::New { .. } if model.meaning(call) == Meaning::Symbol(function) => true,
            Node::Call { callee, .. } => hir.last_name(callee).is_some_and(|it| hir.text(it) == model.name(function)),
            _ => false,
        };
        let passed = |call: NodeId| {
            let is_for_it = |&(at, &argument): &(usize, &NodeId)| match hir[argument] {
                Node::Keyword { name, .. } => hir.text(name) == model.name(parameter),
                _ => Some(at) == position,
            };
            hir.arguments(call).iter().enumerate().find(is_for_it).map(|(_, &argument)| argument)
        };
        model.module.nodes().filter(is_its).filter_map(passed).flat_map(|it| self.of_node(ModuleId::MAIN, it)).collect()
    }
}
