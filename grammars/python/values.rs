//! The kinds of value that Python's rules tell apart.

use darn_engine::checker::hir::{Hir, Literal, Node, NodeId};
use darn_engine::checker::infer::{Ty, Type, Types};
use darn_engine::checker::resolve::{Meaning, Usage};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Value {
    /// Also `True` and `False`.
    Int,
    Float,
    /// Some number, which may be numpy's or a `Decimal`.
    Number,
    Text,
    List,
    Tuple,
    Dict,
    Set,
    Range,
    /// What `map`, `zip` and their like give: it can only be gone through.
    Stream,
    /// A dictionary's keys, values or items.
    View,
    None,
    Function,
    Module,
    Class,
    /// Of a class whose methods darn all knows, and which extends nothing of the library's.
    Object,
    /// Of any other class.
    Other,
    Unknown,
}

impl Value {
    /// Of a type that is no union.
    pub fn of(types: &Types, ty: Ty) -> Value {
        match types.get(ty) {
            Type::Instance(class, _) if types.is_library(class) => match types.name(class) {
                "int" | "bool" => Value::Int,
                "float" => Value::Float,
                "str" => Value::Text,
                "list" => Value::List,
                "tuple" => Value::Tuple,
                "dict" => Value::Dict,
                "set" => Value::Set,
                "range" => Value::Range,
                "map" | "filter" | "zip" | "enumerate" | "reversed" => Value::Stream,
                "dict_keys" | "dict_values" | "dict_items" => Value::View,
                _ => Value::Other,
            },
            Type::Instance(class, _) => {
                let ancestry = types.ancestry(class);
                let is_own = |&it: &_| !types.is_library(it) || matches!(types.name(it), "object" | "ABC");
                if ancestry.is_complete && ancestry.classes.iter().all(is_own) { Value::Object } else { Value::Other }
            }
            Type::Primitive("number") => Value::Number,
            Type::Tuple(_) => Value::Tuple,
            Type::Null => Value::None,
            Type::Function(..) => Value::Function,
            Type::Module(_) => Value::Module,
            Type::Class(_) => Value::Class,
            _ => Value::Unknown,
        }
    }

    pub fn is_number(self) -> bool {
        matches!(self, Value::Int | Value::Float | Value::Number)
    }

    pub fn is_sequence(self) -> bool {
        matches!(self, Value::Text | Value::List | Value::Tuple)
    }

    /// Whether darn does not know what can be done with it.
    pub fn is_unknown(self) -> bool {
        matches!(self, Value::Other | Value::Unknown)
    }
}

/// An object of one of the built-in classes.
macro_rules! builtin {
    ($types:expr, $name:literal) => {
        $types.named(concat!("builtins.", $name))
    };
}
pub(super) use builtin;

/// Whether an object's class has one of these methods.
pub fn has_method(types: &Types, object: Ty, names: &[&str]) -> bool {
    names.iter().any(|name| types.find_member(object, name, Usage::Any) != Meaning::Unbound)
}

/// The type of them all, if they have one. Numbers of different types are just numbers.
pub fn shared_type(types: &Types, all: impl IntoIterator<Item = Ty>) -> Ty {
    let is_number = |ty: Ty| Value::of(types, ty).is_number();
    let shared = all.into_iter().reduce(|one, other| match () {
        () if one == other => one,
        () if is_number(one) && is_number(other) => types.primitive("number"),
        () => Ty::UNKNOWN,
    });
    shared.filter(|&ty| ty.is_known() && ty != Ty::NULL).unwrap_or_default()
}

/// What stands between the quotes of a plain string that has no escape but `\n` and `\t`.
pub fn contents(hir: &Hir, node: NodeId) -> Option<&str> {
    let node = Some(hir.without_parentheses(node)).filter(|&it| hir[it] == Node::Literal(Literal::Text))?;
    let quote = hir.text(node).chars().next().filter(|it| matches!(it, '"' | '\''))?;
    let inside = hir.text(node).strip_prefix(quote)?.strip_suffix(quote)?;
    (!inside.contains(quote) && inside.split('\\').skip(1).all(|rest| rest.starts_with(['n', 't']))).then_some(inside)
}

/// The value of a whole number that is written out.
pub fn whole_number(hir: &Hir, node: NodeId) -> Option<i64> {
    match hir[node] {
        Node::Literal(Literal::Integer) => hir.text(node).parse().ok(),
        Node::Unary { operator, operand } if hir.text(operator) == "-" => whole_number(hir, operand).map(|it| -it),
        Node::Parentheses(inner) => whole_number(hir, inner),
        _ => None,
    }
}

/// The last name of what a call calls, as it is written; empty for any other node.
pub fn callee_name(hir: &Hir, node: NodeId) -> &str {
    let Node::Call { callee, .. } = hir[node] else { return "" };
    hir.last_name(callee).map_or("", |name| hir.text(name))
}

/// The call of `input` that an expression is, or cuts its text from, as `input().split()[0]` does.
pub fn input_call(hir: &Hir, node: NodeId) -> Option<NodeId> {
    match hir[node] {
        Node::Call { callee, .. } if hir.text(callee) == "input" => Some(node),
        Node::Call { callee, .. } if hir.text(callee) == "str" => input_call(hir, *hir.arguments(node).first()?),
        Node::Call { callee: inner, .. } | Node::Member { receiver: inner, .. } => input_call(hir, inner),
        Node::Index { base: inner, .. } | Node::Parentheses(inner) => input_call(hir, inner),
        _ => None,
    }
}
