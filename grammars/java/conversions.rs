//! Which values fit which types, and which casts are allowed (the Java Language Specification, chapter 5).
//!
//! A type argument `? extends T` is a [`Type::Const`], and `? super T` a [`Type::Reference`]. One that was inferred
//! from a call's arguments is both, since the place of the call may make the compiler choose otherwise. So is the
//! `Object` that a raw collection holds.

use darn_engine::checker::hir::{Flags, Hir, Node, NodeId};
use darn_engine::checker::infer::{Fit, Ty, Type, Types};
use darn_engine::checker::resolve::{Kind, Symbol};

use super::constants::{self, Constant};

const BOXES: [(&str, &str); 8] = [
    ("boolean", "java.lang.Boolean"),
    ("byte", "java.lang.Byte"),
    ("short", "java.lang.Short"),
    ("char", "java.lang.Character"),
    ("int", "java.lang.Integer"),
    ("long", "java.lang.Long"),
    ("float", "java.lang.Float"),
    ("double", "java.lang.Double"),
];
const WIDENING: [&str; 6] = ["byte", "short", "int", "long", "float", "double"];

pub fn string(types: &Types) -> Ty {
    types.named("java.lang.String")
}

pub fn object(types: &Types) -> Ty {
    types.named("java.lang.Object")
}

/// The class that holds a primitive; any other type itself.
pub fn boxed(types: &Types, ty: Ty) -> Ty {
    let name = types.primitive_name(ty);
    BOXES.iter().find(|it| it.0 == name).map_or(ty, |it| types.named(it.1))
}

/// The name of the primitive that a type is or holds; empty for any other.
pub fn unboxed(types: &Types, ty: Ty) -> &'static str {
    match types.get(ty) {
        Type::Primitive(name) => name,
        Type::Instance(class, _) => BOXES
            .iter()
            .find(|it| it.1 == types.module(class.module).name && types.owner(class).is_none())
            .map_or("", |it| it.0),
        _ => "",
    }
}

pub fn is_number(primitive: &str) -> bool {
    primitive == "char" || WIDENING.contains(&primitive)
}

pub fn is_whole(primitive: &str) -> bool {
    matches!(primitive, "byte" | "short" | "char" | "int" | "long")
}

fn widens(from: &str, to: &str) -> bool {
    let place = |name| WIDENING.iter().position(|&it| it == name);
    from == to || place(if from == "char" { "short" } else { from }).zip(place(to)).is_some_and(|(from, to)| from < to)
}

/// The type in which two numbers are added or compared.
pub fn promoted(one: &str, other: &str) -> &'static str {
    ["double", "float", "long"].into_iter().find(|&it| it == one || it == other).unwrap_or("int")
}

pub fn converts(types: &Types, from: Ty, to: Ty, value: Option<(&Hir, NodeId)>) -> Fit {
    let (source, target) = (types.primitive_name(from), types.primitive_name(to));
    let is_narrowed = || value.is_some_and(|(hir, value)| narrows(types, hir, value, source, unboxed(types, to)));
    match (source, target) {
        ("void", _) | (_, "void") => Fit::No,
        ("", "") => Fit::Close.when(is_subtype(types, from, to)),
        ("", _) => Fit::Loose.when(widens(unboxed(types, from), target)),
        (_, "") => Fit::Loose.when(is_subtype(types, boxed(types, from), to) || is_narrowed()),
        _ if widens(source, target) => Fit::Close,
        _ => Fit::Loose.when(is_narrowed()),
    }
}

/// Whether a value is a constant that a narrower type can hold, as in `byte b = 1`. An argument never is.
fn narrows(types: &Types, hir: &Hir, value: NodeId, from: &str, to: &str) -> bool {
    let range = match to {
        "byte" => -128..=127,
        "short" => -32768..=32767,
        "char" => 0..=65535,
        _ => return false,
    };
    let is_argument = hir.parent(value).is_some_and(|it| matches!(hir[it], Node::Call { .. } | Node::New { .. }));
    let has_branches = matches!(hir[hir.without_parentheses(value)], Node::Conditional { .. } | Node::Block(_));
    let is_in_range = || match constants::value(types, value) {
        Some(Constant::Whole(value)) => range.contains(&value),
        other => other.is_some(),
    };
    widens(from, "int") && !is_argument && (has_branches || is_in_range())
}

/// True also where darn cannot tell.
pub fn is_subtype(types: &Types, from: Ty, to: Ty) -> bool {
    match (types.get(from), types.get(to)) {
        _ if from == to => true,
        (Type::Primitive(_), _) | (_, Type::Primitive(_)) => false,
        (Type::Array(_), Type::Array(_)) => is_subtype(types, types.argument(from, 0), types.argument(to, 0)),
        (Type::Array(_), Type::Instance(..)) => {
            matches!(types.library_class(to), "Object" | "Cloneable" | "Serializable")
        }
        (Type::Function(function, _), Type::Instance(..)) => takes_function(types, to, function),
        (Type::Instance(..) | Type::Function(..), Type::Array(_)) => false,
        (Type::Instance(class, _), Type::Instance(ancestor, wanted)) => match types.extends(class, ancestor) {
            Some(true) if !wanted.is_empty() => {
                let seen = types.get(types.as_ancestor(from, ancestor).unwrap_or_default());
                seen.parts().iter().zip(&*wanted).all(|(&given, &wanted)| is_within(types, given, wanted))
            }
            Some(is_one) => is_one,
            None => !types.flags(ancestor).has(Flags::CONST),
        },
        _ => true,
    }
}

/// Whether one type argument may stand for another.
fn is_within(types: &Types, given: Ty, wanted: Ty) -> bool {
    let (one, other) = (boxed(types, types.value(given)), boxed(types, types.value(wanted)));
    let is_bounded = |ty| matches!(types.get(ty), Type::Const(_) | Type::Reference(_));
    let (is_below, is_above) = (|| is_subtype(types, one, other), || is_subtype(types, other, one));
    match types.get(wanted) {
        _ if is_bounded(given) => is_below() || is_above() || may_be_both(types, one, other),
        Type::Const(inner) if !is_bounded(inner) => is_below(),
        Type::Reference(inner) if !is_bounded(inner) => is_above(),
        Type::Const(_) | Type::Reference(_) => is_below() || is_above() || may_be_both(types, one, other),
        _ => is_below() && is_above(),
    }
}

/// Whether a lambda or a method that `::` names can be an object of a type.
fn takes_function(types: &Types, ty: Ty, function: Symbol) -> bool {
    let count = |it: Symbol| types.hir_of(it).parameters(types.declaration(it).item).len();
    let has_count = |method| !types.name(function).is_empty() || count(method) == count(function);
    types.class(ty).is_some_and(|class| types.flags(class).has(Flags::INTERFACE | Flags::OPEN))
        && sole_method(types, ty).is_none_or(has_count)
}

/// The method of an interface that a lambda stands for.
pub fn sole_method(types: &Types, ty: Ty) -> Option<Symbol> {
    let ancestry = types.ancestry(types.class(ty).filter(|&it| types.flags(it).has(Flags::INTERFACE))?);
    let is_wanted = |&it: &Symbol| {
        types.kind(it) == Kind::Function
            && types.flags(it).has(Flags::ABSTRACT)
            && !matches!(types.name(it), "equals" | "hashCode" | "toString")
    };
    let mut all = ancestry.classes.iter().flat_map(|&class| types.declared_in(class)).filter(is_wanted);
    all.next().filter(|_| ancestry.is_complete && all.next().is_none())
}

/// Whether one object could be of two types that are no primitives. Their type arguments are not compared.
fn may_be_both(types: &Types, one: Ty, other: Ty) -> bool {
    match (types.get(one), types.get(other)) {
        (Type::Array(_), Type::Array(_)) => may_be_both(types, types.argument(one, 0), types.argument(other, 0)),
        (Type::Instance(one, _), Type::Instance(other, _)) => {
            let may_gain =
                |class, base| types.flags(base).has(Flags::INTERFACE) && !types.flags(class).has(Flags::CONST);
            let may_be = |class, base| {
                may_gain(class, base) || types.extends(class, base).unwrap_or(!types.flags(base).has(Flags::CONST))
            };
            may_be(one, other) || may_be(other, one)
        }
        _ => is_subtype(types, one, other) || is_subtype(types, other, one),
    }
}

pub fn casts(types: &Types, from: Ty, to: Ty) -> bool {
    match (types.primitive_name(from), types.primitive_name(to)) {
        ("void", _) => false,
        ("", "") => may_be_both(types, from, to),
        ("", target) => {
            widens(unboxed(types, from), target) || from != Ty::NULL && is_subtype(types, boxed(types, to), from)
        }
        (_, "") => is_subtype(types, boxed(types, from), to),
        (source, target) => source == target || is_number(source) && is_number(target),
    }
}

/// Whether `==` takes two known types.
pub fn compares(types: &Types, left: Ty, right: Ty) -> bool {
    let (one, other) = (unboxed(types, left), unboxed(types, right));
    match (types.primitive_name(left), types.primitive_name(right)) {
        ("", "") => may_be_both(types, left, right),
        _ if !one.is_empty() && !other.is_empty() => {
            is_number(one) && is_number(other) || one == "boolean" && other == one
        }
        _ => left != Ty::NULL && right != Ty::NULL && casts(types, left, right),
    }
}
