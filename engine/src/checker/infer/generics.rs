//! Puts a generic class's arguments into the types of its members, and finds those of a generic function from a call.

use smallvec::SmallVec;

use super::{Ty, Type, Types};
use crate::checker::hir::Node;
use crate::checker::resolve::Symbol;

/// Type parameters, each with what it stands for.
pub type Bindings = SmallVec<[(Symbol, Ty); 4]>;

impl Types<'_> {
    /// Those of a class or a function.
    pub fn type_parameters(&self, symbol: Symbol) -> impl Iterator<Item = Symbol> {
        let generics = match self.item(symbol) {
            Node::Class { generics, .. } | Node::Function { generics, .. } => self.hir_of(symbol).list(generics),
            _ => &[],
        };
        generics.iter().filter_map(move |&item| self.symbol_of(symbol.module, item))
    }

    /// A type parameter that has no binding becomes unknown.
    pub fn substitute(&self, ty: Ty, bindings: &[(Symbol, Ty)]) -> Ty {
        let one = |part: Ty| self.substitute(part, bindings);
        let each = |parts: &[Ty]| parts.iter().map(|&part| one(part)).collect::<SmallVec<[Ty; 4]>>();
        match self.get(ty) {
            Type::Parameter(own) => {
                bindings.iter().find(|(symbol, _)| *symbol == own).map_or(Ty::UNKNOWN, |&(_, ty)| ty)
            }
            Type::Instance(class, arguments) if !arguments.is_empty() => self.instance(class, &each(&arguments)),
            Type::Pointer(inner) => self.intern(Type::Pointer(one(inner))),
            Type::Array(inner) => self.intern(Type::Array(one(inner))),
            Type::Const(inner) => self.intern(Type::Const(one(inner))),
            Type::Reference(inner) => self.intern(Type::Reference(one(inner))),
            Type::Tuple(items) => self.intern(Type::Tuple(each(&items)[..].into())),
            Type::Union(alternatives) => self.join_all(each(&alternatives)),
            _ => ty,
        }
    }

    /// An instance as one of a class that it extends: `List<String>` for `ArrayList<String>`.
    pub fn as_ancestor(&self, instance: Ty, ancestor: Symbol) -> Option<Ty> {
        let Type::Instance(class, arguments) = self.get(instance) else { return None };
        if class == ancestor {
            return Some(instance);
        } else if self.extends(class, ancestor) != Some(true) {
            return None;
        }
        let Node::Class { bases, .. } = self.item(class) else { return None };
        let bindings: Bindings = self.type_parameters(class).zip(arguments.iter().copied()).collect();
        let bases = self
            .hir_of(class)
            .list(bases)
            .iter()
            .map(|&base| self.substitute(self.written(class.module, base), &bindings));
        let leads_there = |&base: &Ty| self.class(base).is_some_and(|base| self.extends(base, ancestor) == Some(true));
        let found = { bases }.find(leads_there).and_then(|base| self.nested(|| self.as_ancestor(base, ancestor))?);
        Some(found.unwrap_or_else(|| self.instance(ancestor, &[])))
    }

    /// What the parameters of a member's class stand for in a receiver.
    pub fn bindings_for(&self, receiver: Ty, member: Symbol) -> Bindings {
        let owner =
            self.owner(member).filter(|&owner| receiver.is_known() && self.type_parameters(owner).next().is_some());
        let seen = owner.and_then(|owner| self.as_ancestor(self.member_holder(receiver)?, owner));
        match owner.zip(seen) {
            Some((owner, seen)) => self.type_parameters(owner).zip(self.get(seen).parts().iter().copied()).collect(),
            None => Bindings::new(),
        }
    }

    /// Binds the parameters in `wanted` by a value that is given for it. One that two values disagree on is unknown.
    pub(super) fn unify(&self, wanted: Ty, given: Ty, bindings: &mut Bindings) {
        match (self.get(wanted), self.get(given)) {
            (Type::Parameter(own), _) => match bindings.iter_mut().find(|(symbol, _)| *symbol == own) {
                Some((_, ty)) if self.traits.is_dynamic => *ty = self.join(*ty, given),
                Some((_, ty)) if *ty != given => *ty = Ty::UNKNOWN,
                Some(_) => {}
                None => bindings.push((own, given)),
            },
            (Type::Const(inner) | Type::Reference(inner), _) => self.unify(inner, given, bindings),
            (Type::Pointer(inner) | Type::Array(inner), _) => self.unify(inner, self.argument(given, 0), bindings),
            (Type::Instance(class, parameters), _) => {
                let seen = self.member_holder(given).and_then(|given| self.as_ancestor(given, class));
                for (number, &parameter) in parameters.iter().enumerate() {
                    self.unify(parameter, seen.map_or(Ty::UNKNOWN, |seen| self.argument(seen, number)), bindings);
                }
            }
            (other, _) => other.parts().iter().for_each(|&part| self.unify(part, Ty::UNKNOWN, bindings)),
        }
    }
}
