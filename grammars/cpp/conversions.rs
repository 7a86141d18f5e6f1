//! Which values C++ takes for which types: fewer than C does, and whatever a class's constructors allow.

use darn_engine::checker::hir::{Flags, Hir, Literal, Node, NodeId};
use darn_engine::checker::infer::{Fit, Ty, Type, Types};
use darn_engine::checker::resolve::{Kind, Meaning, Symbol, Usage};

use super::EXPLICIT;
use crate::c::conversions::{self as c, Category, is_compatible, is_const};

type Value<'h> = Option<(&'h Hir, NodeId)>;

pub fn converts(types: &Types, from: Ty, to: Ty, value: Value) -> Fit {
    let standard = standard(types, from, to, value);
    if standard != Fit::No || Category::of(types, from) == Category::Void {
        return standard;
    }
    let is_assigned =
        value.is_some_and(|(hir, value)| hir.parent(value).is_some_and(|it| matches!(hir[it], Node::Assign { .. })));
    let is_made = types.class(to).is_some_and(|class| {
        let constructors = types.constructors(class).into_iter().filter(|&it| !types.flags(it).has(EXPLICIT));
        let mut makers = constructors.chain(methods(types, to, "operator=").into_iter().filter(|_| is_assigned));
        let is_smart = types.library_class(to).ends_with("_ptr")
            && !matches!(types.get(from), Type::Primitive(_) | Type::Pointer(_));
        let is_inherited = types.flags(class).has(Flags::UNCOUNTED)
            || !types.ancestry(class).is_complete && !types.flags(class).has(Flags::ENUM);
        let takes = |function: Symbol| match parameters(types, function, to)[..] {
            _ if types.flags(function).has(Flags::UNCOUNTED) => false,
            [first, ..] if needed(types, function) <= 1 => {
                let wanted = types.value(first);
                types
                    .alternatives(wanted)
                    .into_iter()
                    .any(|wanted| self::standard(types, from, wanted, value) != Fit::No)
            }
            _ => false,
        };
        is_smart || is_inherited || makers.any(takes)
    });
    Fit::Loose.when(is_made || converts_itself(types, from, false))
}

/// With no constructor or conversion of a class.
fn standard(types: &Types, from: Ty, to: Ty, value: Value) -> Fit {
    let is_literal = value.is_some_and(|(hir, value)| match hir[hir.without_parentheses(value)] {
        Node::Name => hir.text(value).starts_with(char::is_uppercase) && matches!(types.get(from), Type::Array(_)),
        node => matches!(node, Node::Literal(Literal::Text) | Node::Conditional { .. }),
    });
    match (Category::of(types, from), Category::of(types, to)) {
        _ if from == to => Fit::Exact,
        (Category::Unknown, _) | (_, Category::Unknown) => Fit::Close,
        (_, Category::Pointer(_) | Category::Function) if types.library_class(from) == "Manipulator" => Fit::Close,
        (own, _) if types.library_class(to) == "Position" => {
            let is_own_class = types.class(from).is_some_and(|it| !types.is_library(it)) && own == Category::Record;
            Fit::Close
                .when(matches!(own, Category::Pointer(_)) || is_own_class || types.library_class(from) == "Iterator")
        }
        (_, Category::Integer) if types.class(to).is_some() => Fit::No,
        // `NULL` is a whole number.
        (Category::Null, Category::Integer | Category::Real) => {
            Fit::Loose.when(value.is_none_or(|(hir, it)| hir.text(it) != "nullptr"))
        }
        (Category::Pointer(own), Category::Pointer(wanted)) => {
            let keeps_const =
                !is_const(types, own) || is_const(types, wanted) || is_literal || !types.value(wanted).is_known();
            let is_bytes = is_literal && matches!(types.get(to), Type::Array(_));
            let is_void = Category::of(types, wanted) == Category::Void;
            Fit::Close.when(
                keeps_const
                    && (is_void || is_bytes || is_compatible(types, own, wanted) || extends(types, own, wanted)),
            )
        }
        (Category::Record, Category::Record) => {
            let is_loose = matches!(types.library_class(to), "pair" | "Iterator")
                && types.library_class(to) == types.library_class(from);
            Fit::Close.when(is_loose || is_compatible(types, from, to) || extends(types, from, to))
        }
        _ => c::converts(types, from, to, value),
    }
}

/// Whether one class may be derived from another.
pub fn extends(types: &Types, derived: Ty, base: Ty) -> bool {
    let (derived, base) = (types.class(types.value(derived)), types.class(types.value(base)));
    derived.zip(base).is_some_and(|(derived, base)| {
        derived != base && types.extends(derived, base) != Some(false) && !types.flags(derived).has(Flags::ENUM)
    })
}

/// Whether a class may have an `operator int` or the like. A test also uses one that is `explicit`.
pub fn converts_itself(types: &Types, ty: Ty, is_asked: bool) -> bool {
    let Some(class) = types.class(ty).filter(|&it| !types.flags(it).has(Flags::ENUM)) else { return false };
    ["operator bool", "operator type"].iter().any(|name| match types.member(class, name, Usage::Any) {
        Meaning::Symbol(symbol) => is_asked || !types.flags(symbol).has(EXPLICIT) || !types.is_library(symbol),
        meaning => meaning == Meaning::Unseen,
    })
}

pub fn methods(types: &Types, ty: Ty, name: &str) -> Vec<Symbol> {
    let first = types.class(ty).and_then(|class| types.member(class, name, Usage::Callee).symbol());
    first
        .filter(|&it| types.kind(it) == Kind::Function)
        .map_or(Vec::new(), |first| types.overloads(first, ty).0.to_vec())
}

/// Their types, as a member of `receiver`.
pub fn parameters(types: &Types, function: Symbol, receiver: Ty) -> Vec<Ty> {
    let (hir, bindings) = (types.hir_of(function), types.bindings_for(receiver, function));
    let type_of = |&parameter: &NodeId| match hir[parameter] {
        Node::Variable { typed: Some(typed), .. } => types.substitute(types.written(function.module, typed), &bindings),
        _ => Ty::UNKNOWN,
    };
    hir.parameters(types.declaration(function).item).iter().map(type_of).collect()
}

/// How many arguments it has to be given.
pub fn needed(types: &Types, function: Symbol) -> usize {
    let hir = types.hir_of(function);
    let is_needed = |&&it: &&NodeId| {
        !hir.has(it, Flags::OPTIONAL | Flags::REST) && matches!(hir[it], Node::Variable { value: None, .. })
    };
    hir.parameters(types.declaration(function).item).iter().filter(is_needed).count()
}

/// Whether a type is, or is derived from, the library's class of this name.
pub fn is_a(types: &Types, ty: Ty, name: &str) -> bool {
    types.class(ty).is_some_and(|class| {
        types.ancestry(class).classes.iter().any(|&it| types.is_library(it) && types.name(it) == name)
    })
}
