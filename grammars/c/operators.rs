//! What C's operators take and give.

use darn_engine::checker::hir::{Hir, Node, NodeId};
use darn_engine::checker::infer::{Fault, Inference, Place, Ty, Type, Typing};

use super::C;
use super::conversions::Category::{self, Function, Integer, Null, Pointer, Unknown};
use super::conversions::{decayed, is_compatible, is_cpp, may_be_zero, promoted};

pub fn unary(cx: &mut Inference, node: NodeId, operator: &str, operand: Ty) -> Option<Ty> {
    match (operator, Category::of(cx, operand)) {
        (_, Unknown) => Some(Ty::UNKNOWN),
        (_, Category::Type) if has_cast(cx.hir(), node) => Some(Ty::UNKNOWN),
        ("&", Category::Type) => None,
        ("&" | "*", Function) => Some(operand),
        ("&", _) => Some(cx.intern(Type::Pointer(operand))),
        ("*", Pointer(inner)) => Some(inner),
        ("++" | "--", Integer | Category::Real | Pointer(_)) => Some(operand),
        ("+" | "-", Integer | Category::Real) | ("~", Integer) => Some(promoted(cx, operand, operand)),
        ("+", Pointer(_) | Function) if is_cpp(cx) => Some(Ty::UNKNOWN),
        // These are gcc's `__real__` and `__imag__`.
        _ if operator.starts_with('_') || operator == "compl" => Some(Ty::UNKNOWN),
        _ => None,
    }
}

/// `(size) * n` is read as a product, though it is a cast if `size` is a type.
fn has_cast(hir: &Hir, node: NodeId) -> bool {
    let mut found = false;
    hir.each_child(node, |operand| found |= matches!(hir[operand], Node::Parentheses(_)));
    found
}

pub fn binary(cx: &mut Inference, node: NodeId, left: Ty, operator: &str, right: Ty) -> Option<Ty> {
    let (hir, one, other) = (cx.hir(), Category::of(cx, left), Category::of(cx, right));
    let result = match (one, operator, other) {
        (Unknown, ..) | (.., Unknown) => return Some(Ty::UNKNOWN),
        (Category::Type, ..) | (.., Category::Type) => return has_cast(hir, node).then_some(Ty::UNKNOWN),
        (_, "==" | "!=" | "<" | ">" | "<=" | ">=", _) => {
            return compares(cx, node, left, right)
                .then(|| if is_cpp(cx) { cx.primitive("bool") } else { C.truth(cx) });
        }
        (Integer, "<<" | ">>", Integer) => promoted(cx, left, left),
        (Integer, "%" | "&" | "|" | "^", Integer) => promoted(cx, left, right),
        (_, "+" | "-" | "*" | "/", _) if one.is_number() && other.is_number() => promoted(cx, left, right),
        (Pointer(_), "+" | "-", Integer) => decayed(cx, left),
        (Integer, "+", Pointer(_)) => decayed(cx, right),
        (Pointer(one), "-", Pointer(other)) if is_compatible(cx, one, other) => cx.primitive("long"),
        (Pointer(_), "-", Null) | (Null, "+" | "-", _) => Ty::UNKNOWN,
        (_, "<=>" | ".*" | "->*", _) => Ty::UNKNOWN,
        _ => return None,
    };
    if let Node::Assign { target, value, .. } = hir[node]
        && one.is_number() != Category::of(cx, result).is_number()
    {
        cx.report(value, Fault::Mismatch { expected: left, found: right, place: Place::Assignment(target) });
    }
    Some(result)
}

fn compares(cx: &Inference, node: NodeId, left: Ty, right: Ty) -> bool {
    let (hir, one, other) = (cx.hir(), Category::of(cx, left), Category::of(cx, right));
    let Node::Binary { left: first, right: second, .. } = hir[node] else { return true };
    match (one, other) {
        _ if one.is_number() && other.is_number() => true,
        // C++'s `NULL` is a whole number.
        (Null, _) | (_, Null) if is_cpp(cx) => one.is_scalar() && other.is_scalar(),
        _ if one.is_address() && other.is_address() => {
            !is_cpp(cx) || cx.fits(left, right) || cx.fits(right, left) || {
                matches!((one, other), (Pointer(one), Pointer(other)) if is_compatible(cx, one, other)
                || [one, other].iter().any(|&it| matches!(Category::of(cx, it), Category::Void | Category::Record)))
            }
        }
        (Integer, _) => other.is_address() && may_be_zero(cx, hir, first),
        (_, Integer) => one.is_address() && may_be_zero(cx, hir, second),
        _ => false,
    }
}

pub fn index(cx: &mut Inference, node: NodeId, base: Ty, index: Ty) -> Option<Ty> {
    let Node::Index { index: subscript, .. } = cx.hir()[node] else { return Some(Ty::UNKNOWN) };
    match (Category::of(cx, base), Category::of(cx, index)) {
        (Unknown, _) | (Integer, Unknown) if !index.is_known() && cx.type_of(subscript) != Ty::NEVER => {
            Some(Ty::UNKNOWN)
        }
        (Pointer(element), Integer | Unknown) | (Integer, Pointer(element)) => Some(element),
        (Pointer(element), _) => {
            cx.expect(subscript, cx.primitive("int"), Place::Index);
            if Category::of(cx, index) == Category::Real {
                cx.report(
                    subscript,
                    Fault::Mismatch { expected: cx.primitive("int"), found: index, place: Place::Index },
                );
            }
            Some(element)
        }
        _ => None,
    }
}
