//! Types, each kept once, so that one is copied and compared as a number.

use std::cell::RefCell;
use std::ops::Deref;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::{Fit, Typing};
use crate::checker::hir::{Flags, Hir, Literal, Node, NodeId, Sequence};
use crate::checker::resolve::{Kind, Meaning, ModuleId, Program, Symbol, Usage};

/// A value that may be of more types than this is unknown, and so is one whose type has more parts.
const MOST_ALTERNATIVES: usize = 6;
const MOST_PARTS: usize = 64;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Ty(u32);

impl Ty {
    /// It fits everything.
    pub const UNKNOWN: Ty = Ty(0);
    /// Of what gives no value, for it never returns or has been reported. Nothing more is said about it.
    pub const NEVER: Ty = Ty(1);
    pub const NULL: Ty = Ty(2);

    #[inline]
    pub fn is_known(self) -> bool {
        self > Ty::NEVER
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Unknown,
    Never,
    Null,
    Primitive(&'static str),
    /// An object of a class, with that class's type arguments, or none if they are not known.
    Instance(Symbol, Rc<[Ty]>),
    /// A type itself, as the value of its name.
    Class(Ty),
    /// With what it is a member of, or else unknown.
    Function(Symbol, Ty),
    Module(ModuleId),
    Pointer(Ty),
    Array(Ty),
    Tuple(Rc<[Ty]>),
    Union(Rc<[Ty]>),
    /// No expression has one of these at the top of its type. See [`Types::value`].
    Const(Ty),
    Reference(Ty),
    Parameter(Symbol),
}

/// The types of a program. It dereferences to that [`Program`].
pub struct Types<'p> {
    program: Program<'p>,
    pub(super) rules: &'p dyn Typing,
    /// Each with how many parts it has.
    all: RefCell<Vec<(Type, usize)>>,
    numbers: RefCell<FxHashMap<Type, Ty>>,
    written: RefCell<FxHashMap<(ModuleId, NodeId), Ty>>,
    named: RefCell<FxHashMap<&'static str, Ty>>,
    pub(super) constructors: RefCell<FxHashMap<Symbol, SmallVec<[Symbol; 4]>>>,
    /// Shared by all instances that have no type arguments, which saves an allocation for each mention of one.
    no_arguments: Rc<[Ty]>,
}

impl<'p> Deref for Types<'p> {
    type Target = Program<'p>;

    #[inline]
    fn deref(&self) -> &Program<'p> {
        &self.program
    }
}

impl<'p> Types<'p> {
    pub fn new(program: Program<'p>, rules: &'p dyn Typing) -> Types<'p> {
        let (all, numbers, written, named, constructors, no_arguments) = Default::default();
        let types = Types { program, rules, all, numbers, written, named, constructors, no_arguments };
        for first in [Type::Unknown, Type::Never, Type::Null] {
            types.intern(first);
        }
        types
    }

    pub fn intern(&self, new: Type) -> Ty {
        if let Some(&known) = self.numbers.borrow().get(&new) {
            return known;
        }
        let mut all = self.all.borrow_mut();
        let size = 1 + new.parts().iter().map(|part| all[part.0 as usize].1).sum::<usize>();
        if size > MOST_PARTS {
            return Ty::UNKNOWN;
        }
        let ty = Ty(all.len() as u32);
        all.push((new.clone(), size));
        self.numbers.borrow_mut().insert(new, ty);
        ty
    }

    #[inline]
    pub fn get(&self, ty: Ty) -> Type {
        self.all.borrow()[ty.0 as usize].0.clone()
    }

    pub fn primitive(&self, name: &'static str) -> Ty {
        self.intern(Type::Primitive(name))
    }

    /// Empty for a type that is no primitive.
    #[inline]
    pub fn primitive_name(&self, ty: Ty) -> &'static str {
        if let Type::Primitive(name) = self.all.borrow()[ty.0 as usize].0 { name } else { "" }
    }

    pub fn instance(&self, class: Symbol, arguments: &[Ty]) -> Ty {
        let is_any_known = arguments.iter().any(|it| it.is_known());
        self.intern(Type::Instance(class, if is_any_known { arguments.into() } else { Rc::clone(&self.no_arguments) }))
    }

    /// An object of the library's class at a [path](Program::qualified), with no type arguments.
    pub fn named(&self, path: &'static str) -> Ty {
        if let Some(&known) = self.named.borrow().get(path) {
            return known;
        }
        let ty = self.qualified(path).symbol().map_or(Ty::UNKNOWN, |symbol| self.type_declared_by(symbol));
        self.named.borrow_mut().insert(path, ty);
        ty
    }

    /// The same class with other type arguments.
    pub fn with_arguments(&self, instance: Ty, arguments: &[Ty]) -> Ty {
        self.class(instance).map_or(instance, |class| self.instance(class, arguments))
    }

    /// The class of an instance.
    #[inline]
    pub fn class(&self, ty: Ty) -> Option<Symbol> {
        if let Type::Instance(class, _) = self.all.borrow()[ty.0 as usize].0 { Some(class) } else { None }
    }

    /// The name of an instance's class if that is the library's, and otherwise empty.
    pub fn library_class(&self, ty: Ty) -> &str {
        self.class(ty).filter(|&class| self.is_library(class)).map_or("", |class| self.name(class))
    }

    /// A type argument of an instance, or the one part of a pointer or an array.
    pub fn argument(&self, ty: Ty, number: usize) -> Ty {
        self.get(ty).parts().get(number).map_or(Ty::UNKNOWN, |&part| self.value(part))
    }

    /// The type of the value in a variable of this type: without its `const` and `&`.
    #[inline]
    pub fn value(&self, ty: Ty) -> Ty {
        match self.all.borrow()[ty.0 as usize].0 {
            Type::Const(inner) | Type::Reference(inner) => self.value(inner),
            Type::Parameter(_) => Ty::UNKNOWN,
            _ => ty,
        }
    }

    /// Those of a union; any other type is its only one.
    pub fn alternatives(&self, ty: Ty) -> SmallVec<[Ty; 4]> {
        if let Type::Union(all) = &self.all.borrow()[ty.0 as usize].0 {
            SmallVec::from_slice(all)
        } else {
            smallvec![ty]
        }
    }

    /// The type of what is of either type.
    pub fn join(&self, one: Ty, other: Ty) -> Ty {
        match (one, other) {
            (Ty::NEVER, ty) | (ty, Ty::NEVER) => ty,
            (Ty::UNKNOWN, _) | (_, Ty::UNKNOWN) => Ty::UNKNOWN,
            _ if one == other => one,
            _ => {
                let mut all = self.alternatives(one);
                all.extend(self.alternatives(other));
                all.sort();
                all.dedup();
                if all.len() > MOST_ALTERNATIVES { Ty::UNKNOWN } else { self.intern(Type::Union(all[..].into())) }
            }
        }
    }

    pub fn join_all(&self, types: impl IntoIterator<Item = Ty>) -> Ty {
        types.into_iter().fold(Ty::NEVER, |so_far, ty| self.join(so_far, ty))
    }

    /// How well the best alternative of a value suits the best of a type.
    pub fn fit(&self, from: Ty, to: Ty, value: Option<(&Hir, NodeId)>) -> Fit {
        let (from, to) = (self.value(from), self.value(to));
        if from == to || !from.is_known() || !to.is_known() {
            return if from == to && from.is_known() { Fit::Exact } else { Fit::Close };
        }
        let (sources, targets) = (self.alternatives(from), self.alternatives(to));
        let pairs = sources.iter().flat_map(|&from| targets.iter().map(move |&to| (from, to)));
        let fit = |(from, to)| if from == to { Fit::Exact } else { self.rules.converts(self, from, to, value) };
        pairs.map(fit).min().unwrap_or(Fit::No)
    }

    pub fn fits(&self, from: Ty, to: Ty) -> bool {
        self.fit(from, to, None) != Fit::No
    }

    /// The type that a node writes out. Its type parameters are still in it; see [`Types::declared_type`].
    pub fn written(&self, module: ModuleId, node: NodeId) -> Ty {
        if let Some(&known) = self.written.borrow().get(&(module, node)) {
            return known;
        }
        let plain = self
            .nested(|| self.rules.written(self, module, node).unwrap_or_else(|| self.written_plainly(module, node)));
        let mut ty = plain.unwrap_or_default();
        if self.module(module).hir.has(node, Flags::CONST) && ty.is_known() {
            ty = self.intern(Type::Const(ty));
        }
        self.written.borrow_mut().insert((module, node), ty);
        ty
    }

    fn written_plainly(&self, module: ModuleId, node: NodeId) -> Ty {
        let hir = &self.module(module).hir;
        let each = |list| hir.list(list).iter().map(|&part| self.written(module, part)).collect::<Vec<_>>();
        let named = || self.resolve(module, node).symbol().map_or(Ty::UNKNOWN, |symbol| self.type_declared_by(symbol));
        match hir[node] {
            Node::Primitive => {
                let found = self.traits.primitives.iter().find(|&&name| name == hir.text(node));
                found.map_or(Ty::UNKNOWN, |name| self.primitive(name))
            }
            Node::Literal(Literal::Null) => Ty::NULL,
            Node::Never => Ty::NEVER,
            Node::Name | Node::Path | Node::Class { .. } => named(),
            Node::Member { receiver, .. } => match self.resolve(module, node).symbol() {
                Some(alias) if self.kind(alias) == Kind::Alias => {
                    self.substitute(named(), &self.bindings_for(self.written(module, receiver), alias))
                }
                _ => named(),
            },
            Node::Generic { base, arguments } => match self.resolve(module, base).symbol() {
                Some(class) if self.kind(class) == Kind::Class => self.with_arguments(named(), &each(arguments)),
                _ => Ty::UNKNOWN,
            },
            Node::Parentheses(inner) => self.written(module, inner),
            Node::ArrayOf { element, .. } => self.intern(Type::Array(self.written(module, element))),
            Node::PointerTo(inner) => self.intern(Type::Pointer(self.written(module, inner))),
            Node::ReferenceTo(inner) => self.intern(Type::Reference(self.written(module, inner))),
            Node::UnionOf(all) => self.join_all(each(all)),
            Node::Sequence { kind: Sequence::Tuple, items } => self.intern(Type::Tuple(each(items).into())),
            Node::Function { .. } => {
                self.symbol_of(module, node).map_or(Ty::UNKNOWN, |it| self.intern(Type::Function(it, Ty::UNKNOWN)))
            }
            _ => Ty::UNKNOWN,
        }
    }

    /// The type that a class, an alias or a type parameter stands for.
    pub fn type_declared_by(&self, symbol: Symbol) -> Ty {
        match self.item(symbol) {
            _ if self.flags(symbol).has(Flags::OPAQUE) => Ty::UNKNOWN,
            _ if self.kind(symbol) == Kind::TypeParameter => self.intern(Type::Parameter(symbol)),
            Node::Alias { target, .. } => self.written(symbol.module, target),
            _ => self.as_class(symbol).map_or(Ty::UNKNOWN, |class| self.instance(class, &[])),
        }
    }

    /// The type that a variable is declared with, or that a function is declared to return, as a member of `receiver`.
    /// It keeps its `const` and `&`.
    pub fn declared_type(&self, symbol: Symbol, receiver: Ty) -> Ty {
        match self.item(symbol) {
            Node::Variable { typed: Some(typed), .. } | Node::Function { returns: Some(typed), .. } => {
                self.substitute(self.written(symbol.module, typed), &self.bindings_for(receiver, symbol))
            }
            _ => Ty::UNKNOWN,
        }
    }

    /// The instance whose class has the members of a type: unknown if darn cannot see them, `None` if there are none.
    pub fn member_holder(&self, ty: Ty) -> Option<Ty> {
        match self.get(ty) {
            Type::Unknown | Type::Never => Some(Ty::UNKNOWN),
            Type::Instance(..) => Some(ty),
            Type::Class(inner) => self.member_holder(self.value(inner)),
            _ => self.rules.class_of(self, ty),
        }
    }

    /// A member of a type that is no union.
    pub fn find_member(&self, ty: Ty, name: &str, usage: Usage) -> Meaning {
        if let Type::Module(module) = self.get(ty) {
            return self.module_member(module, name, usage);
        }
        match self.member_holder(ty) {
            Some(holder) => self.class(holder).map_or(Meaning::Unseen, |class| self.member(class, name, usage)),
            None => Meaning::Unbound,
        }
    }

    /// As a program would write it, with `?` for what is unknown.
    pub fn spell(&self, ty: Ty) -> String {
        if let Some(own) = self.rules.spell(self, ty) {
            return own;
        }
        let all =
            |parts: &[Ty], between: &str| parts.iter().map(|&it| self.spell(it)).collect::<Vec<_>>().join(between);
        match self.get(ty) {
            Type::Unknown | Type::Never => "?".to_owned(),
            Type::Null => "null".to_owned(),
            Type::Primitive(name) => name.to_owned(),
            Type::Instance(class, arguments) if arguments.is_empty() => self.name(class).to_owned(),
            Type::Instance(class, arguments) => format!("{}<{}>", self.name(class), all(&arguments, ", ")),
            Type::Class(inner) => self.spell(inner),
            Type::Function(symbol, _) | Type::Parameter(symbol) => self.name(symbol).to_owned(),
            Type::Module(module) => self.module(module).name.clone(),
            Type::Pointer(inner) if self.spell(inner).ends_with('*') => format!("{}*", self.spell(inner)),
            Type::Pointer(inner) => format!("{} *", self.spell(inner)),
            Type::Array(inner) => format!("{}[]", self.spell(inner)),
            Type::Tuple(items) => format!("({})", all(&items, ", ")),
            Type::Union(alternatives) => all(&alternatives, " | "),
            Type::Const(inner) => format!("const {}", self.spell(inner)),
            Type::Reference(inner) => format!("{}&", self.spell(inner)),
        }
    }
}

impl Type {
    /// The types that it is made of.
    pub fn parts(&self) -> &[Ty] {
        match self {
            Type::Instance(_, parts) | Type::Tuple(parts) | Type::Union(parts) => parts,
            Type::Class(part) | Type::Function(_, part) | Type::Pointer(part) | Type::Array(part) => {
                std::slice::from_ref(part)
            }
            Type::Const(part) | Type::Reference(part) => std::slice::from_ref(part),
            Type::Unknown | Type::Never | Type::Null | Type::Primitive(_) | Type::Module(_) | Type::Parameter(_) => &[],
        }
    }
}
