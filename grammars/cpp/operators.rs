//! Operators on objects: those of streams and strings, those that a class has, and those declared beside it.

use darn_engine::checker::hir::{Flags, Node, NodeId};
use darn_engine::checker::infer::{Fault, Inference, Place, Ty, Type, Types};
use darn_engine::checker::resolve::{Kind, ScopeId, Symbol};

use super::conversions::{converts_itself, is_a, methods, parameters};
use crate::c::conversions::{Category, is_compatible, is_const, is_text};
use crate::c::operators as c;
use crate::c::scoping::Sources;

const COMPARISONS: [&str; 7] = ["==", "!=", "<", ">", "<=", ">=", "<=>"];

pub fn unary(cx: &mut Inference, node: NodeId, operator: &str, operand: Ty) -> Option<Ty> {
    if cx.class(operand).is_none() {
        let is_member =
            matches!(cx.hir()[node], Node::Unary { operand, .. } if cx.hir().has(operand, crate::c::SCOPED));
        return match operator {
            "&" if is_member => Some(Ty::UNKNOWN),
            "++" | "--" if cx.primitive_name(operand) == "bool" => None,
            _ => c::unary(cx, node, operator, operand),
        };
    }
    let name = format!("operator{operator}");
    let is_step = matches!(operator, "++" | "--");
    let own = methods(cx, operand, &name).into_iter().find(|&it| is_step || parameters(cx, it, operand).is_empty());
    let result = own.map(|it| cx.declared_type(it, operand)).or_else(|| beside(cx, &name, &[operand]));
    let result = result.or_else(|| beside(cx, &name, &[operand, Ty::UNKNOWN]).filter(|_| is_step));
    result
        .or_else(|| converts_itself(cx, operand, false).then_some(Ty::UNKNOWN))
        .or_else(|| c::unary(cx, node, operator, operand))
}

pub fn binary(cx: &mut Inference, node: NodeId, left: Ty, operator: &str, right: Ty) -> Option<Ty> {
    let is_record = |ty| Category::of(cx, ty) == Category::Record;
    if !is_record(left) && !is_record(right) {
        let name =
            || format!("operator{operator}{}", if matches!(cx.hir()[node], Node::Assign { .. }) { "=" } else { "" });
        let is_enumeration = cx.class(left).or(cx.class(right)).is_some();
        let own = is_enumeration.then(|| beside(cx, &name(), &[left, right])).flatten();
        return own.map(|_| Ty::UNKNOWN).or_else(|| c::binary(cx, node, left, operator, right));
    } else if let Some(result) = of_library(cx, node, left, operator, right) {
        return Some(result);
    }
    let sign = if matches!(cx.hir()[node], Node::Assign { .. }) { "=" } else { "" };
    // C++20 makes the other comparisons from these two, either way round.
    let general = match operator {
        "==" | "!=" => &["==", "<=>"][..],
        _ if COMPARISONS.contains(&operator) => &["<=>"],
        _ => &[],
    };
    let is_compared = |sign: &&str| {
        [(left, right), (right, left)]
            .iter()
            .any(|&(one, other)| declared(cx, &format!("operator{sign}"), one, other).is_some())
    };
    let is_unknown = [left, right].iter().any(|&ty| !ty.is_known() || converts_itself(cx, ty, false))
        || matches!(operator, ".*" | "->*");
    let is_cast = Category::of(cx, left) == Category::Type && cx.hir().text(node).starts_with('(');
    let result = declared(cx, &format!("operator{operator}{sign}"), left, right);
    result
        .or_else(|| general.iter().any(is_compared).then(|| cx.primitive("bool")))
        .or((is_unknown || is_cast).then_some(Ty::UNKNOWN))
}

fn of_library(cx: &Inference, node: NodeId, left: Ty, operator: &str, right: Ty) -> Option<Ty> {
    let is_string = |ty| is_a(cx, ty, "string");
    let is_textual = |ty| is_string(ty) || is_text(cx, ty);
    let is_joined = |ty| is_textual(ty) || cx.primitive_name(ty) == "char";
    let is_same = cx.class(left).is_some_and(|it| cx.is_library(it) || cx.flags(it).has(Flags::ENUM))
        && is_compatible(cx, left, right);
    match operator {
        "<<" if is_a(cx, left, "ostream") => is_printed(cx, right).then_some(left),
        ">>" if is_a(cx, left, "istream") => is_read(cx, node, right).then_some(left),
        "+" if matches!(cx.hir()[node], Node::Assign { .. }) => None,
        "+" if is_joined(left) && is_joined(right) => Some(if is_string(left) { left } else { right }),
        "+" if cx.library_class(right) == "Iterator" && Category::of(cx, left).is_number() => Some(right),
        _ if COMPARISONS.contains(&operator)
            && (is_textual(left) && is_textual(right) || is_same && !is_a(cx, left, "Stream")) =>
        {
            Some(cx.primitive("bool"))
        }
        _ => None,
    }
}

fn is_printed(types: &Types, ty: Ty) -> bool {
    match (types.get(ty), Category::of(types, ty)) {
        (Type::Function(function, _), _) if types.module(function.module).name.starts_with("std/") => {
            matches!(parameters(types, function, Ty::UNKNOWN)[..], [only] if is_a(types, types.value(only), "Stream"))
        }
        (Type::Function(function, _), _) => types.owner(function).is_none() || types.flags(function).has(Flags::STATIC),
        (_, Category::Record) => ["string", "Manipulator", "Owner"].iter().any(|name| is_a(types, ty, name)),
        (_, category) => category.is_scalar() || category == Category::Unknown,
    }
}

fn is_read(cx: &Inference, node: NodeId, ty: Ty) -> bool {
    let Node::Binary { right, .. } = cx.hir()[node] else { return false };
    let is_value = matches!(cx.hir()[right], Node::Literal(_))
        || matches!(cx.hir()[right], Node::Binary { .. }) && !is_text(cx, ty);
    let is_constant =
        cx.fact(right).meaning.symbol().is_some_and(|it| cx.kind(it).is_variable() && cx.flags(it).has(Flags::CONST));
    match cx.get(ty) {
        _ if !ty.is_known() => true,
        _ if is_value || is_constant => false,
        Type::Function(function, _) => cx.name(function) != "flush" && cx.owner(function).is_none(),
        Type::Array(inner) | Type::Pointer(inner) => {
            let inner = if is_const(cx, inner) { return false } else { cx.value(inner) };
            !inner.is_known() || cx.primitive_name(inner).ends_with("char") || cx.primitive_name(inner) == "void"
        }
        Type::Primitive(name) => name != "void",
        _ => is_a(cx, ty, "string"),
    }
}

/// The result of an operator that a class has, or that is declared beside it.
fn declared(types: &Types, name: &str, left: Ty, right: Ty) -> Option<Ty> {
    let own = methods(types, left, name);
    result(types, &own, left, &[right]).or_else(|| beside(types, name, &[left, right]))
}

fn beside(types: &Types, name: &str, operands: &[Ty]) -> Option<Ty> {
    let (sources, key) = (Sources::of(types), types.main().key(name));
    let declared =
        |&module| types.module(module).declared(ScopeId::FILE, key).map(move |index| Symbol { module, index });
    let all: Vec<Symbol> =
        sources.modules.iter().flat_map(declared).filter(|&it| types.kind(it) == Kind::Function).collect();
    result(types, &all, Ty::UNKNOWN, operands).or((!sources.is_complete).then_some(Ty::UNKNOWN))
}

/// What those of some functions give that take these operands; unknown if they disagree.
fn result(types: &Types, functions: &[Symbol], receiver: Ty, operands: &[Ty]) -> Option<Ty> {
    let takes = |&&function: &&Symbol| {
        let wanted = parameters(types, function, receiver);
        // A 0 may be a null pointer, and only its expression could tell.
        let fits = |(&given, &wanted): (&Ty, &Ty)| {
            types.fits(given, wanted)
                || !types.is_library(function)
                    && Category::of(types, given) == Category::Integer
                    && Category::of(types, wanted).is_address()
        };
        wanted.len() == operands.len() && operands.iter().zip(&wanted).all(fits)
    };
    let results = functions.iter().filter(takes).map(|&it| types.value(types.declared_type(it, receiver)));
    results.reduce(|one, other| if one == other { one } else { Ty::UNKNOWN })
}

pub fn index(cx: &mut Inference, node: NodeId, base: Ty, index: Ty) -> Option<Ty> {
    let Node::Index { index: subscript, .. } = cx.hir()[node] else { return Some(Ty::UNKNOWN) };
    if Category::of(cx, base) != Category::Record {
        return c::index(cx, node, base, if converts_itself(cx, index, false) { Ty::UNKNOWN } else { index });
    }
    let own = methods(cx, base, "operator[]");
    let Some(&first) = own.first() else { return converts_itself(cx, base, false).then_some(Ty::UNKNOWN) };
    if let ([_], [wanted]) = (&own[..], &parameters(cx, first, base)[..]) {
        cx.expect(subscript, *wanted, Place::Index);
        return Some(cx.declared_type(first, base));
    }
    Some(result(cx, &own, base, &[index]).unwrap_or_else(|| cx.report(node, Fault::NotIndexable(base))))
}
