//! Python's types: of literals and containers, of subscripts and loops, and what fits where.

use darn_engine::checker::hir::{Flags, Hir, Literal, Node, NodeId, Sequence};
use darn_engine::checker::infer::{Argument, Fault, Fit, Inference, Place, Ty, Type, Types, Typing};
use darn_engine::checker::resolve::{Meaning, Symbol, Usage};

use super::lower::{CHAINED, tag};
use super::values::{Value, builtin, callee_name, has_method, shared_type, whole_number};
use super::{Python, calls, formats, operators};

/// The tags of the faults that only Python has.
pub mod fault {
    /// At a subscript that is assigned or deleted.
    pub const IMMUTABLE: &str = "immutable";
    /// At a subscript that is beyond its tuple.
    pub const OUT_OF_RANGE: &str = "out of range";
    /// At a divisor.
    pub const ZERO: &str = "zero";
    /// At text that is given to `int` or `float`, whose type is the fault's.
    pub const NO_NUMBER: &str = "no number";
    /// At a container whose items a function cannot take.
    pub const ITEMS: &str = "items";
    /// At an argument of `min` or `max` that cannot be compared with another.
    pub const UNORDERED: &str = "unordered";
    /// At what stands after a `%`, or at a call of `format`.
    pub const FORMAT_COUNT: &str = "format count";
    /// At a value that does not suit its format.
    pub const FORMAT_TYPE: &str = "format type";
    /// At a format that Python cannot read.
    pub const FORMAT: &str = "format";
}

/// Functions and methods that neither change nor keep a container that they are given, or are called on.
const READERS: [&str; 27] = [
    "len",
    "sum",
    "min",
    "max",
    "sorted",
    "print",
    "map",
    "enumerate",
    "zip",
    "reversed",
    "list",
    "tuple",
    "set",
    "str",
    "int",
    "float",
    "range",
    "round",
    "abs",
    "join",
    "index",
    "count",
    "get",
    "keys",
    "values",
    "items",
    "choice",
];

/// The classes that have the members of any number.
const NUMBERS: [&str; 6] =
    ["builtins.float", "builtins.int", "builtins.complex", "decimal.Decimal", "fractions.Fraction", "numpy.ndarray"];

impl Typing for Python {
    fn infer(&self, cx: &mut Inference, node: NodeId) -> Option<Ty> {
        let hir = cx.hir();
        match hir[node] {
            Node::Name => Some(name(cx, node)),
            Node::Binary { left, operator, right } if hir.has(node, CHAINED) => {
                let Node::Binary { right: middle, .. } = hir[left] else { return None };
                let has_failed = cx.infer(left) == Ty::NEVER;
                let right = cx.conditionally(|cx| cx.infer(right));
                if has_failed {
                    return Some(Ty::NEVER);
                }
                Some(cx.infer_binary(node, cx.type_of(middle), hir.text(operator), right))
            }
            Node::Member { receiver, name } => {
                let ty = cx.infer(receiver);
                let lacks = |class| cx.find_member(cx.named(class), hir.text(name), Usage::Any) == Meaning::Unbound;
                if cx.primitive_name(ty) == "number" && NUMBERS.into_iter().all(lacks) {
                    return Some(cx.report(name, Fault::UnknownMember { receiver: ty }));
                }
                Some(cx.infer_member(node, ty))
            }
            Node::Sequence { kind, items } if kind != Sequence::Tuple => {
                cx.infer_children(node);
                Some(container(cx, kind, hir.list(items)))
            }
            Node::Other { tag, parts } if !tag.is_empty() => {
                cx.infer_children(node);
                Some(tagged(cx, tag, hir.list(parts)).unwrap_or_default())
            }
            _ => None,
        }
    }

    fn literal(&self, types: &Types, literal: Literal, text: &str) -> Ty {
        match literal {
            Literal::Integer => builtin!(types, "int"),
            Literal::Real => builtin!(types, "float"),
            Literal::Text | Literal::Character => builtin!(types, "str"),
            Literal::True | Literal::False => builtin!(types, "bool"),
            Literal::Null => Ty::NULL,
            Literal::Other if text.ends_with(['"', '\'']) => builtin!(types, "bytes"),
            Literal::Other => Ty::UNKNOWN,
        }
    }

    fn unary(&self, cx: &mut Inference, _: NodeId, operator: &str, operand: Ty) -> Option<Ty> {
        match Value::of(cx, operand) {
            Value::Int => Some(builtin!(cx, "int")),
            Value::Float if operator == "~" => None,
            Value::Float | Value::Number => Some(operand),
            Value::Object | Value::Other | Value::Unknown | Value::Class => Some(Ty::UNKNOWN),
            _ => None,
        }
    }

    fn binary(&self, cx: &mut Inference, node: NodeId, left: Ty, operator: &str, right: Ty) -> Option<Ty> {
        operators::binary(cx, node, left, operator, right)
    }

    fn index(&self, cx: &mut Inference, node: NodeId, base: Ty, index: Ty) -> Option<Ty> {
        match Value::of(cx, base) {
            Value::Text | Value::List | Value::Tuple | Value::Range => Some(item_of_sequence(cx, node, base, index)),
            Value::Dict => Some(cx.argument(base, 1)),
            Value::Other if cx.library_class(base) == "ndarray" && Value::of(cx, index) == Value::Float => {
                let (Node::Index { index: written, .. }, expected) = (cx.hir()[node], builtin!(cx, "int")) else {
                    return None;
                };
                Some(cx.report(written, Fault::Mismatch { expected, found: index, place: Place::Index }))
            }
            Value::Class => {
                let is_not_generic =
                    matches!(cx.library_class(cx.argument(base, 0)), "int" | "float" | "str" | "range");
                (!is_not_generic).then_some(Ty::UNKNOWN)
            }
            Value::Object => {
                has_method(cx, base, &["__getitem__", "__setitem__", "__delitem__"]).then_some(Ty::UNKNOWN)
            }
            Value::Other | Value::Unknown => Some(Ty::UNKNOWN),
            _ => None,
        }
    }

    fn element(&self, types: &Types, iterable: Ty) -> Option<Ty> {
        match Value::of(types, iterable) {
            Value::Text => Some(iterable),
            Value::Range => Some(builtin!(types, "int")),
            Value::Tuple => Some(shared_type(types, types.get(iterable).parts().iter().copied())),
            Value::List | Value::Set | Value::Dict | Value::Stream | Value::View => Some(types.argument(iterable, 0)),
            Value::Object => {
                has_method(types, iterable, &["__iter__", "__getitem__", "__aiter__"]).then_some(Ty::UNKNOWN)
            }
            Value::Other if types.library_class(iterable) == "TextIOWrapper" => Some(builtin!(types, "str")),
            Value::Class if types.library_class(types.argument(iterable, 0)) == "range" => None,
            Value::Class | Value::Other | Value::Unknown => Some(Ty::UNKNOWN),
            _ => None,
        }
    }

    fn converts(&self, types: &Types, from: Ty, to: Ty, _: Option<(&Hir, NodeId)>) -> Fit {
        let value = Value::of(types, from);
        let is_number = || value.is_number() || value == Value::Object;
        Fit::Close.when(match (types.primitive_name(to), Value::of(types, to)) {
            (_, Value::None) => false,
            (_, Value::Int) if types.primitive_name(from) == "quotient" => false,
            _ if value.is_unknown() => true,
            ("number", _) => is_number(),
            // numpy also takes many numbers at once.
            ("numeric", _) => is_number() || matches!(value, Value::List | Value::Tuple | Value::Range | Value::Stream),
            ("iterable", _) => value == Value::Object || self.element(types, from).is_some(),
            ("callable", _) => matches!(value, Value::Function | Value::Class | Value::Object),
            (_, Value::Int) => is_number() && value != Value::Float,
            (_, wanted) => value == wanted,
        })
    }

    fn class_of(&self, types: &Types, ty: Ty) -> Option<Ty> {
        match types.get(ty) {
            Type::Tuple(_) => Some(builtin!(types, "tuple")),
            Type::Null => None,
            Type::Function(function, _) if !types.module(function.module).name.starts_with("numpy") => None,
            _ => Some(Ty::UNKNOWN),
        }
    }

    fn call_value(&self, cx: &mut Inference, _: NodeId, callee: Ty, _: &[Argument]) -> Option<Ty> {
        let can_be_called = match Value::of(cx, callee) {
            Value::Object => has_method(cx, callee, &["__call__"]),
            Value::Other => cx.library_class(callee) != "ndarray",
            value => value == Value::Unknown && cx.primitive_name(callee) != "quotient",
        };
        can_be_called.then_some(Ty::UNKNOWN)
    }

    fn called(&self, cx: &mut Inference, call: NodeId, function: Symbol, arguments: &[Argument], result: Ty) -> Ty {
        if cx.is_library(function) {
            calls::result(cx, call, function, arguments, result).unwrap_or(result)
        } else {
            calls::own_result(cx, function, result)
        }
    }

    fn narrow(&self, cx: &mut Inference, test: NodeId, holds: bool) {
        let hir = cx.hir();
        if whole_number(hir, test).is_some_and(|number| (number != 0) != holds) {
            cx.rule_out();
        }
        forget_tested(cx, test, false);
    }

    fn stored(&self, types: &Types, ty: Ty) -> Ty {
        match types.get(ty) {
            Type::Instance(class, arguments) if !arguments.is_empty() && Value::of(types, ty) != Value::Stream => {
                types.instance(class, &[])
            }
            Type::Union(all) => types.join_all(all.iter().map(|&it| self.stored(types, it))),
            _ => ty,
        }
    }

    fn spell(&self, types: &Types, ty: Ty) -> Option<String> {
        match types.get(ty) {
            Type::Null => Some("None".to_owned()),
            Type::Instance(class, _) => Some(types.name(class).to_owned()),
            Type::Module(module) => {
                let name = types.module(module).name.trim_end_matches(".py").trim_end_matches("/__init__");
                Some(name.replace('/', "."))
            }
            _ => None,
        }
    }
}

fn name(cx: &mut Inference, node: NodeId) -> Ty {
    let (hir, ty) = (cx.hir(), cx.infer_plainly(node));
    let Some(parent) = hir.parent(node).filter(|_| ty.is_known()) else { return ty };
    // `self` may be of a subclass, which can do more than its class.
    if cx.fact(node).meaning.symbol().is_some_and(|it| cx.flags(it).has(Flags::RECEIVER)) {
        return if matches!(hir[parent], Node::Member { .. }) { ty } else { Ty::UNKNOWN };
    }
    let stored = Python.stored(cx, ty);
    if stored == ty || is_only_read(hir, node, parent) {
        return ty;
    }
    cx.fact_mut(node).ty = stored;
    cx.narrow(node, stored);
    stored
}

/// Whether this mention of a container neither changes it nor lets other code do so.
fn is_only_read(hir: &Hir, name: NodeId, parent: NodeId) -> bool {
    match hir[parent] {
        Node::Index { .. } => hir.assignment_to(parent).is_none(),
        Node::Call { .. } => READERS.contains(&callee_name(hir, parent)),
        Node::Member { name, .. } => READERS.contains(&hir.text(name)),
        Node::Assign { target, value, .. } => value == name && matches!(hir[target], Node::Sequence { .. }),
        Node::Binary { .. } | Node::Each { .. } | Node::If { .. } | Node::Loop { .. } | Node::Not(_) => true,
        Node::Other { tag, .. } => tag == tag::FIELD,
        _ => false,
    }
}

/// After a test, darn no longer knows the type of a variable that had several, or whose type was asked for.
fn forget_tested(cx: &mut Inference, node: NodeId, is_asked: bool) {
    let hir = cx.hir();
    match hir[node] {
        Node::Name => {
            let ty = cx.type_of(node);
            let is_variable = || cx.fact(node).meaning.symbol().is_some_and(|it| cx.kind(it).is_variable());
            if ty.is_known() && (is_asked || ty == Ty::NULL || cx.alternatives(ty).len() > 1) && is_variable() {
                cx.narrow(node, Ty::UNKNOWN);
            }
        }
        Node::Call { .. } => {
            let asks = matches!(callee_name(hir, node), "isinstance" | "issubclass" | "type" | "hasattr" | "callable");
            if asks && hir.arguments(node).first().is_some_and(|&it| hir[it] != Node::Name) {
                cx.guard();
            }
            hir.arguments(node).iter().for_each(|&argument| forget_tested(cx, argument, asks));
        }
        Node::Binary { left, operator, right } if !matches!(hir.text(operator), "<" | "<=" | ">" | ">=") => {
            // `x is y` and `x == ""` may single out a value of one type.
            let is_asked = hir.text(operator).starts_with("is") && hir[right] != Node::Literal(Literal::Null);
            [left, right].into_iter().for_each(|side| forget_tested(cx, side, is_asked));
        }
        Node::Assign { target: inner, .. } | Node::Parentheses(inner) => forget_tested(cx, inner, is_asked),
        Node::Member { receiver, name } if hir.text(name) == "__class__" => forget_tested(cx, receiver, true),
        _ => {}
    }
}

fn container(cx: &Inference, kind: Sequence, items: &[NodeId]) -> Ty {
    let is_spread = items.iter().any(|&item| matches!(cx.hir()[item], Node::Spread(_)));
    let shared = |skipped: usize, step: usize| {
        let types = items.iter().skip(skipped).step_by(step).map(|&item| Python.stored(cx, cx.type_of(item)));
        if is_spread { Ty::UNKNOWN } else { shared_type(cx, types) }
    };
    match kind {
        Sequence::Map => cx.with_arguments(builtin!(cx, "dict"), &[shared(0, 2), shared(1, 2)]),
        Sequence::Set => cx.with_arguments(builtin!(cx, "set"), &[shared(0, 1)]),
        _ => cx.with_arguments(builtin!(cx, "list"), &[shared(0, 1)]),
    }
}

/// The type of one of Python's own nodes, whose parts have been walked.
fn tagged(cx: &mut Inference, tag: &str, parts: &[NodeId]) -> Option<Ty> {
    let hir = cx.hir();
    match (tag, parts) {
        (tag::FORMATTED, _) => Some(builtin!(cx, "str")),
        (tag::FIELD, &[value, format]) if hir[format] == Node::Word => {
            formats::check_specification(cx, value, hir.text(format), format);
            None
        }
        (tag::SHARED, &[value]) => Some(Python.stored(cx, cx.type_of(value))),
        (tag::ENTERED, &[manager]) => Some(cx.type_of(manager)).filter(|&it| cx.library_class(it) == "TextIOWrapper"),
        (tag::SUBJECT, _) => {
            parts.iter().for_each(|&part| forget_tested(cx, part, true));
            None
        }
        (tag::SET_COMPREHENSION, _) => Some(builtin!(cx, "set")),
        (tag::DICT_COMPREHENSION, _) => Some(builtin!(cx, "dict")),
        (tag::LIST_COMPREHENSION, &[block]) => {
            let inner = |&it: &NodeId| match hir[it] {
                Node::Block(only) => hir.list(only).first().copied(),
                Node::Each { body, .. } | Node::If { then: body, .. } => Some(body),
                _ => None,
            };
            let Node::Other { parts, .. } = hir[std::iter::successors(Some(block), inner).last()?] else { return None };
            Some(container(cx, Sequence::List, hir.list(parts)))
        }
        _ => None,
    }
}

fn item_of_sequence(cx: &mut Inference, node: NodeId, base: Ty, index: Ty) -> Ty {
    let hir = cx.hir();
    let (Node::Index { index: written, .. }, int) = (hir[node], builtin!(cx, "int")) else { return Ty::UNKNOWN };
    let is_deleted = hir.parent(node).is_some_and(|it| matches!(hir[it], Node::Other { tag: tag::DELETE, .. }));
    if Value::of(cx, base) != Value::List && (is_deleted || hir.assignment_to(node).is_some()) {
        return cx.report(node, Fault::Own { tag: fault::IMMUTABLE, ty: base });
    }
    if let Node::Other { tag: tag::SLICE, parts } = hir[written] {
        for &bound in hir.list(parts).iter().filter(|&&it| cx.type_of(it) != Ty::NULL).collect::<Vec<_>>() {
            cx.expect(bound, int, Place::Index);
        }
        return if Value::of(cx, base) == Value::Tuple { builtin!(cx, "tuple") } else { base };
    }
    if !cx.fits(index, int) {
        return cx.report(written, Fault::Mismatch { expected: int, found: index, place: Place::Index });
    }
    match (cx.get(base), whole_number(hir, written)) {
        (Type::Tuple(items), Some(at)) => {
            let item =
                usize::try_from(if at < 0 { at + items.len() as i64 } else { at }).ok().and_then(|at| items.get(at));
            item.copied().unwrap_or_else(|| cx.report(node, Fault::Own { tag: fault::OUT_OF_RANGE, ty: base }))
        }
        // Such an index may be a `slice` object.
        _ if Value::of(cx, index).is_unknown() && Value::of(cx, base) != Value::Text => Ty::UNKNOWN,
        _ => Python.element(cx, base).unwrap_or_default(),
    }
}
