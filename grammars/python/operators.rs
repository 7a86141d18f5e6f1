//! What Python's binary operators take and give.

use darn_engine::checker::hir::{Literal, Node, NodeId};
use darn_engine::checker::infer::{Fault, Inference, Ty, Type, Typing};
use darn_engine::checker::resolve::Kind;

use super::typing::fault;
use super::values::Value::{Class, Dict, Float, Function, Int, List, Module, Number, Object, Set, Text, Tuple, View};
use super::values::{Value, builtin, has_method, input_call, shared_type, whole_number};
use super::{Python, formats};

/// `None` if it cannot work.
pub fn binary(cx: &mut Inference, node: NodeId, left: Ty, operator: &str, right: Ty) -> Option<Ty> {
    let (one, other, truth) = (Value::of(cx, left), Value::of(cx, right), builtin!(cx, "bool"));
    let is_overloaded = |value: Value| value.is_unknown() || value == Object;
    match operator {
        "is" | "is not" => return Some(truth),
        "==" | "!=" => return Some(if is_overloaded(one) || is_overloaded(other) { Ty::UNKNOWN } else { truth }),
        "in" | "not in" => {
            let holds = match other {
                Text => one == Text || one.is_unknown(),
                Object => true,
                _ => Python.element(cx, right).is_some(),
            };
            return holds.then_some(truth);
        }
        "%" if one == Text => return percent(cx, node, left, other),
        _ => {}
    }
    if is_overloaded(one) || is_overloaded(other) {
        return overloaded(cx, node, left, operator, right);
    } else if matches!(operator, "<" | "<=" | ">" | ">=") {
        return are_ordered(one, other).then_some(truth);
    } else if one.is_number() && other.is_number() {
        return arithmetic(cx, node, one, operator, other);
    }
    let is_in_place = matches!(cx.hir()[node], Node::Assign { .. });
    match (one, operator, other) {
        (Text, "+", Text) => Some(left),
        (List, "+", List) => {
            Some(cx.with_arguments(left, &[shared_type(cx, [left, right].map(|it| cx.argument(it, 0)))]))
        }
        (List, "+", _) if is_in_place && other != Number => Python.element(cx, right).map(|_| builtin!(cx, "list")),
        (Tuple, "+", Tuple) | (Tuple, "*", Int) | (Int, "*", Tuple) => Some(builtin!(cx, "tuple")),
        (Text | List, "*", Int) => Some(left),
        (Int, "*", Text | List) => Some(right),
        (Text, "*", Number) | (Number, "*", Text) => {
            // Such a number is seldom a whole one.
            cx.report_as(node, Fault::Operands { left, right: Some(right) }, true);
            Some(builtin!(cx, "str"))
        }
        // One of numpy's numbers works on each item.
        (Number, _, List | Tuple) | (List | Tuple, _, Number) => Some(Ty::UNKNOWN),
        (Set, "|" | "&" | "-" | "^", Set) => Some(builtin!(cx, "set")),
        (View, "|" | "&" | "-" | "^", _) | (_, "|" | "&" | "-" | "^", View) | (Dict, "|", _) => Some(Ty::UNKNOWN),
        // `int | None` is a type, and a class that darn cannot see all of may have operators of its own.
        (Class, "|", _) | (_, "|", Class) => Some(Ty::UNKNOWN),
        (Class, ..) if Value::of(cx, cx.argument(left, 0)) == Value::Other => Some(Ty::UNKNOWN),
        (.., Class) if Value::of(cx, cx.argument(right, 0)) == Value::Other => Some(Ty::UNKNOWN),
        _ => None,
    }
}

/// Whether `<` works on two values whose operators darn knows.
pub fn are_ordered(one: Value, other: Value) -> bool {
    match (one, other) {
        (Set | View, Set | View) => true,
        _ => one.is_number() && other.is_number() || one == other && one.is_sequence(),
    }
}

fn arithmetic(cx: &mut Inference, node: NodeId, one: Value, operator: &str, other: Value) -> Option<Ty> {
    let (Node::Binary { right, .. } | Node::Assign { value: right, .. }) = cx.hir()[node] else { return None };
    if matches!(operator, "/" | "//" | "%") && one != Number && is_zero(cx, right) {
        return Some(cx.report(right, Fault::Own { tag: fault::ZERO, ty: Ty::UNKNOWN }));
    }
    let has = |value: Value| one == value || other == value;
    match operator {
        "@" => None,
        "&" | "|" | "^" | "<<" | ">>" if has(Float) => None,
        _ if has(Number) => Some(cx.primitive("number")),
        "**" if whole_number(cx.hir(), right).is_some_and(|it| it < 0) => Some(builtin!(cx, "float")),
        _ if operator == "/" || has(Float) => Some(builtin!(cx, "float")),
        _ => Some(builtin!(cx, "int")),
    }
}

/// Whether it is a written zero, or a variable of the same function that is never given anything else.
fn is_zero(cx: &Inference, node: NodeId) -> bool {
    let (hir, module) = (cx.hir(), cx.module(cx.module_id()));
    let node = hir.without_parentheses(node);
    let is_written = |it: NodeId| {
        matches!(hir[it], Node::Literal(Literal::Integer | Literal::Real))
            && hir.text(it).trim_matches(['0', '.']).is_empty()
    };
    let variable = module.binding(node).filter(|&it| hir[node] == Node::Name && module.is_alone(it));
    let Some(own) = variable.map(|it| module.declaration(it)) else { return is_written(node) };
    let given = hir.parent(own.item).map(|parent| hir[parent]);
    own.kind == Kind::Variable
        && !own.is_captured
        && !own.is_shared
        && matches!(given, Some(Node::Assign { operator: None, value, .. }) if is_written(value))
}

/// One side may have a method for the operator.
fn overloaded(cx: &mut Inference, node: NodeId, left: Ty, operator: &str, right: Ty) -> Option<Ty> {
    let (one, other) = (Value::of(cx, left), Value::of(cx, right));
    if !one.is_unknown() && !other.is_unknown() {
        let methods: &[&str] = match operator {
            "<" | ">" | "<=" | ">=" => &["__lt__", "__gt__", "__le__", "__ge__"],
            "+" => &["__add__", "__radd__", "__iadd__", "__iter__", "__getitem__"],
            "-" => &["__sub__", "__rsub__", "__isub__"],
            "*" => &["__mul__", "__rmul__", "__imul__", "__index__"],
            "/" => &["__truediv__", "__rtruediv__", "__itruediv__"],
            _ => return Some(Ty::UNKNOWN),
        };
        let has_one = |ty: Ty| Value::of(cx, ty) == Object && has_method(cx, ty, methods);
        return (has_one(left) || has_one(right)).then_some(Ty::UNKNOWN);
    }
    let (known, value, rest) = if one.is_unknown() { (right, other, left) } else { (left, one, right) };
    let is_never_joined = matches!(cx.library_class(rest), "date" | "datetime" | "timedelta" | "Decimal" | "Fraction");
    let is_arithmetic = matches!(operator, "-" | "/" | "//" | "**");
    let is_useless = match value {
        Text if is_never_joined && operator == "+" => return None,
        Text => (is_arithmetic || cx.primitive_name(rest) == "quotient") && comes_from_input(cx, node, known == left),
        // `event += handler`
        Function if matches!(cx.hir()[node], Node::Assign { .. }) => false,
        Value::None | Function | Module => is_arithmetic || matches!(operator, "+" | "*" | "<" | "<=" | ">" | ">="),
        // The other is most likely a number too.
        Tuple => is_arithmetic && matches!(cx.get(known), Type::Tuple(_)) && !rest.is_known(),
        _ => false,
    };
    if is_useless {
        cx.report_as(node, Fault::Operands { left, right: Some(right) }, true);
    }
    // Whatever is divided, the result of `/` cannot be an index.
    let is_quotient = |ty: Ty| cx.primitive_name(ty) == "quotient";
    let is_divided = operator == "/" && value.is_number()
        || matches!(operator, "+" | "-" | "*") && value.is_number() && is_quotient(rest);
    Some(if is_divided && Value::of(cx, rest) == Value::Unknown { cx.primitive("quotient") } else { Ty::UNKNOWN })
}

fn operand(cx: &Inference, node: NodeId, is_left: bool) -> Option<NodeId> {
    match cx.hir()[node] {
        Node::Binary { left, right, .. } | Node::Assign { target: left, value: right, .. } => {
            Some(if is_left { left } else { right })
        }
        _ => None,
    }
}

fn comes_from_input(cx: &Inference, node: NodeId, is_left: bool) -> bool {
    let origin = operand(cx, node, is_left).and_then(|operand| cx.origin_of(operand));
    origin.is_some_and(|origin| input_call(&cx.main().hir, origin).is_some())
}

/// `%` after text fills in a format. Text from `input()`, or a single character, is not taken for a format.
fn percent(cx: &mut Inference, node: NodeId, text: Ty, other: Value) -> Option<Ty> {
    let (hir, format, values) = (cx.hir(), operand(cx, node, true)?, operand(cx, node, false)?);
    let is_character = matches!(hir[format], Node::Index { base, index }
        if cx.type_of(base) == text && Value::of(cx, cx.type_of(index)) == Int);
    if is_character && other.is_number() || comes_from_input(cx, node, true) && (other.is_number() || other == Text) {
        return None;
    }
    formats::check_percent(cx, format, values);
    Some(text)
}
