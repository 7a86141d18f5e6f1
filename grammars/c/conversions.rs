//! The categories of C's types, and which values convert to which types.

use darn_engine::checker::hir::{Flags, Hir, Literal, Node, NodeId};
use darn_engine::checker::infer::{Fit, Ty, Type, Types};

/// What a type is to an operator.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Category {
    Unknown,
    Void,
    Integer,
    Real,
    /// With what it points to. An array stands for a pointer to its first element.
    Pointer(Ty),
    Null,
    Function,
    Record,
    /// A type, where a value belongs.
    Type,
}

impl Category {
    pub fn of(types: &Types, ty: Ty) -> Category {
        match types.get(types.value(ty)) {
            Type::Primitive("void") => Category::Void,
            Type::Primitive("float" | "double" | "long double") => Category::Real,
            Type::Primitive(_) => Category::Integer,
            Type::Pointer(inner) | Type::Array(inner) => Category::Pointer(inner),
            Type::Null => Category::Null,
            Type::Function(..) => Category::Function,
            // One with constants of its own is C++'s `enum class`, which is no number.
            Type::Instance(class, _)
                if types.flags(class).has(Flags::ENUM) && types.declared_in(class).next().is_none() =>
            {
                Category::Integer
            }
            Type::Instance(..) => Category::Record,
            Type::Class(_) | Type::Module(_) => Category::Type,
            _ => Category::Unknown,
        }
    }

    pub fn is_number(self) -> bool {
        matches!(self, Category::Integer | Category::Real)
    }

    pub fn is_address(self) -> bool {
        matches!(self, Category::Pointer(_) | Category::Null | Category::Function)
    }

    pub fn is_scalar(self) -> bool {
        self.is_number() || self.is_address()
    }
}

pub fn is_cpp(types: &Types) -> bool {
    types.traits.has_overloads
}

/// With the rules of gcc 14, which refuses what older ones only warn of.
pub fn converts(types: &Types, from: Ty, to: Ty, value: Option<(&Hir, NodeId)>) -> Fit {
    match (Category::of(types, from), Category::of(types, to)) {
        (Category::Unknown, _) | (_, Category::Unknown) => Fit::Close,
        (Category::Integer, Category::Integer) | (Category::Real, Category::Real) => Fit::Close,
        (from, to) if from.is_number() && to.is_number() => Fit::Loose,
        (from, _) if from.is_address() && types.primitive_name(to) == "bool" => Fit::Loose,
        (Category::Null, Category::Pointer(_) | Category::Function) => Fit::Close,
        (Category::Integer, Category::Pointer(_) | Category::Function) => {
            Fit::Loose.when(value.is_some_and(|(hir, value)| may_be_zero(types, hir, value)))
        }
        (Category::Pointer(from), Category::Pointer(to)) => {
            let is_void = |ty| Category::of(types, ty) == Category::Void;
            let size = |ty| {
                types.primitive_name(types.value(ty)).trim_start_matches("unsigned ").trim_start_matches("signed ")
            };
            let differ_in_sign = !size(from).is_empty() && size(from) == size(to);
            Fit::Close.when(is_void(from) || is_void(to) || differ_in_sign || is_compatible(types, from, to))
        }
        (Category::Function, Category::Function) => Fit::Close,
        (Category::Function, Category::Pointer(inner)) | (Category::Pointer(inner), Category::Function) => Fit::Close
            .when(matches!(Category::of(types, inner), Category::Function | Category::Void | Category::Unknown)),
        (Category::Record, Category::Record) => Fit::Close.when(is_compatible(types, from, to)),
        _ => Fit::No,
    }
}

/// Whether two types may be the same but for `const`. Those of functions are not compared.
pub fn is_compatible(types: &Types, one: Ty, other: Ty) -> bool {
    let (one, other) = (types.value(one), types.value(other));
    let is_enumeration = |ty| types.class(ty).is_some() && Category::of(types, ty) == Category::Integer;
    match (types.get(one), types.get(other)) {
        _ if one == other || !one.is_known() || !other.is_known() => true,
        (Type::Pointer(one), Type::Pointer(other)) | (Type::Array(one), Type::Array(other)) => {
            is_compatible(types, one, other)
        }
        (Type::Function(..), Type::Function(..)) => true,
        // Two branches of an `#if` may each define it.
        (Type::Instance(class, own), Type::Instance(another, others)) => {
            (class == another || class.module != another.module && types.name(class) == types.name(another))
                && own.iter().zip(others.iter()).all(|(&one, &other)| is_compatible(types, one, other))
        }
        (Type::Primitive("int" | "unsigned int"), _) if !is_cpp(types) => is_enumeration(other),
        (_, Type::Primitive("int" | "unsigned int")) if !is_cpp(types) => is_enumeration(one),
        _ => false,
    }
}

/// Whether a whole number may be the constant 0, which is also the null pointer.
pub fn may_be_zero(types: &Types, hir: &Hir, value: NodeId) -> bool {
    let is_zero = |text: &str| {
        text.trim_matches(['0', 'x', 'u', 'U', 'l', 'L', '\'', '\\']).is_empty() && text != "'0'" && text.contains('0')
    };
    let value = hir.without_parentheses(value);
    match hir[value] {
        Node::Literal(Literal::Integer) => is_zero(hir.text(value)),
        Node::Literal(Literal::Character) => !is_cpp(types) && is_zero(hir.text(value)),
        Node::Name => {
            let symbol = types.meaning_of(darn_engine::checker::resolve::ModuleId::MAIN, value).symbol();
            symbol.is_some_and(|symbol| match types.item(symbol) {
                Node::Variable { typed: Some(typed), .. } if types.flags(symbol).has(Flags::MACRO) => {
                    if types.is_library(symbol) {
                        types.name(symbol) == "false"
                    } else {
                        is_zero(types.hir_of(symbol).text(typed))
                    }
                }
                _ => types.flags(symbol).has(super::FIXED) && !is_cpp(types),
            })
        }
        Node::Cast { value, .. } => may_be_zero(types, hir, value),
        _ => false,
    }
}

/// The type that arithmetic on two numbers is done in.
pub fn promoted(types: &Types, one: Ty, other: Ty) -> Ty {
    let ranks = types.traits.primitives;
    let rank = |ty: Ty| ranks.iter().position(|&name| name == types.primitive_name(ty));
    let least = ranks.iter().position(|&name| name == "int");
    rank(one).max(rank(other)).max(least).map_or(Ty::UNKNOWN, |rank| types.primitive(ranks[rank]))
}

/// An array as the pointer that it stands for.
pub fn decayed(types: &Types, ty: Ty) -> Ty {
    if let Type::Array(element) = types.get(ty) { types.intern(Type::Pointer(element)) } else { ty }
}

pub fn is_const(types: &Types, ty: Ty) -> bool {
    match types.get(ty) {
        Type::Const(_) => true,
        Type::Reference(inner) | Type::Array(inner) => is_const(types, inner),
        _ => false,
    }
}

/// Whether it is an array of `char`, or a pointer to one.
pub fn is_text(types: &Types, ty: Ty) -> bool {
    matches!(Category::of(types, ty), Category::Pointer(inner) if types.primitive_name(types.value(inner)) == "char")
}
