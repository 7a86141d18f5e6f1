//! What the library's functions do that a signature cannot say.

use darn_engine::checker::hir::{Flags, Node, NodeId};
use darn_engine::checker::infer::{Argument, Fault, Inference, Place, Ty, Type, Typing};
use darn_engine::checker::resolve::Symbol;

use super::operators::are_ordered;
use super::typing::fault;
use super::values::{Value, builtin, contents, shared_type};
use super::{Python, formats};

/// `None` where the signature says it all.
pub fn result(cx: &mut Inference, call: NodeId, function: Symbol, arguments: &[Argument], declared: Ty) -> Option<Ty> {
    let (hir, types) = (cx.hir(), cx.types);
    let Node::Call { callee, .. } = hir[call] else { return None };
    let (owner, name) = (types.owner(function).map_or("", |class| types.name(class)), types.name(function));
    // A subclass's own methods make objects of the subclass.
    let receiver = types.argument(cx.type_of(callee), 0);
    let class = types.member_holder(receiver).and_then(|holder| types.class(holder));
    if class.is_some_and(|class| !types.is_library(class)) {
        return Some(Ty::UNKNOWN);
    } else if arguments.iter().any(|it| matches!(hir[it.node], Node::Spread(_))) {
        return None;
    }
    let plain = &arguments[..arguments.iter().take_while(|it| it.node == it.value).count()];
    let value = |argument: &Argument| Value::of(types, argument.ty);
    let element = |argument: &Argument| Python.element(types, argument.ty).unwrap_or_default();
    let holding = |container: Ty, item: Ty| Some(types.with_arguments(container, &[Python.stored(types, item)]));
    let module = types.module(function.module).name.as_str();
    match (module, owner, name, plain) {
        ("builtins", "int" | "float", "", [text]) if arguments.len() == 1 => {
            let is_number = contents(hir, text.value).is_none_or(|text| spells_number(text, owner == "int"));
            (!is_number).then(|| cx.report(text.value, Fault::Own { tag: fault::NO_NUMBER, ty: receiver }))
        }
        ("builtins", "", "round", [_]) if arguments.len() == 1 => Some(builtin!(types, "int")),
        ("builtins", "", "round" | "abs", [number, ..]) => value(number).is_number().then_some(number.ty),
        ("builtins", "", "pow", [base, power]) if value(base).is_number() && value(power).is_number() => {
            Some(shared_type(types, [base.ty, power.ty]))
        }
        ("builtins", "", "len", [stream]) if value(stream) == Value::Stream => {
            let parameter = *types.hir_of(function).parameters(types.declaration(function).item).first()?;
            let place = Place::Argument { function, parameter: types.symbol_of(function.module, parameter)? };
            Some(
                cx.report(stream.value, Fault::Mismatch { expected: builtin!(types, "list"), found: stream.ty, place }),
            )
        }
        ("builtins", "", "sum", [items]) | ("statistics", "", "mean", [items]) if arguments.len() == 1 => {
            match Value::of(types, element(items)) {
                Value::Text | Value::List | Value::Tuple => Some(wrong_items(cx, items, element(items))),
                Value::Int | Value::Float if name == "sum" => {
                    Some(shared_type(types, [element(items), builtin!(types, "int")]))
                }
                _ => None,
            }
        }
        ("builtins", "str", "join", [items]) if Value::of(types, element(items)).is_number() => {
            Some(wrong_items(cx, items, element(items)))
        }
        ("builtins", "", "min" | "max", [items]) if arguments.len() == 1 => Some(element(items)),
        ("builtins", "", "min" | "max", [first, rest @ ..]) if plain.len() == arguments.len() => {
            let is_plain = |it: &Argument| !value(it).is_unknown() && value(it) != Value::Object;
            match rest.iter().find(|it| is_plain(first) && is_plain(it) && !are_ordered(value(first), value(it))) {
                Some(odd) => {
                    let odd = if value(odd).is_number() { first } else { odd };
                    Some(cx.report(odd.value, Fault::Own { tag: fault::UNORDERED, ty: odd.ty }))
                }
                None => Some(shared_type(types, plain.iter().map(|it| Python.stored(types, it.ty)))),
            }
        }
        ("builtins", "", "sorted", [items]) => holding(builtin!(types, "list"), element(items)),
        ("builtins", "list" | "set" | "reversed", "", [items]) | ("builtins", "filter", "", [_, items]) => {
            holding(receiver, element(items))
        }
        ("builtins", "enumerate", "", [items, ..]) => {
            holding(receiver, types.intern(Type::Tuple([builtin!(types, "int"), element(items)].into())))
        }
        ("builtins", "zip", "", _) => holding(receiver, types.intern(Type::Tuple(plain.iter().map(element).collect()))),
        ("builtins", "map", "", [function, _]) if value(function) == Value::Class => {
            let made = types.argument(function.ty, 0);
            holding(receiver, made)
                .filter(|_| matches!(Value::of(types, made), Value::Int | Value::Float | Value::Text))
        }
        ("builtins", "", "open", [_, rest @ ..]) => {
            let is_named = arguments.iter().any(|it| it.node != it.value && hir.text(it.node).starts_with("mode"));
            let is_text = rest.first().is_none_or(|mode| contents(hir, mode.value).is_some_and(|it| !it.contains('b')));
            (is_text && !is_named).then(|| types.named("io.TextIOWrapper"))
        }
        ("builtins", "", "format", [shown, format]) => {
            formats::check_specification(cx, shown.value, contents(hir, format.value)?, format.value);
            None
        }
        ("builtins", "str", "format", _) => {
            let Node::Member { receiver: format, .. } = hir[callee] else { return None };
            formats::check_braces(cx, call, format, arguments);
            None
        }
        ("datetime", "date", ..) if types.class(declared) == types.owner(function) => types.member_holder(receiver),
        ("random", "", "choice", [items]) if value(items).is_sequence() => Some(element(items)),
        ("numpy", "", "sum" | "prod" | "mean" | "average" | "median" | "std" | "var", _) => None,
        ("numpy", "", _, [first, ..]) if takes_numbers(cx, function) => match Value::of(types, element(first)) {
            Value::Text => Some(wrong_items(cx, first, element(first))),
            _ => value(first).is_number().then(|| types.primitive("number")),
        },
        _ => None,
    }
}

/// A function with no `return` gives `None`, even where the call was not followed into it.
pub fn own_result(cx: &Inference, function: Symbol, found: Ty) -> Ty {
    let (hir, item) = (cx.hir_of(function), cx.declaration(function).item);
    let is_plain = found == Ty::UNKNOWN && cx.owner(function).is_none() && !hir.has(item, Flags::LAZY);
    let gives_nothing = || !["return", "raise", "lambda"].iter().any(|word| hir.text(item).contains(word));
    if is_plain && gives_nothing() { Ty::NULL } else { found }
}

fn takes_numbers(cx: &Inference, function: Symbol) -> bool {
    let hir = cx.hir_of(function);
    hir.parameters(cx.declaration(function).item).first().is_some_and(|&first| hir.text(first).ends_with("numeric"))
}

fn wrong_items(cx: &mut Inference, container: &Argument, item: Ty) -> Ty {
    cx.report(container.value, Fault::Own { tag: fault::ITEMS, ty: item })
}

/// Whether `float`, or `int`, may accept a text.
pub fn spells_number(text: &str, is_whole: bool) -> bool {
    let plain = text.replace("\\n", " ").replace("\\t", " ").replace('_', "");
    // Python also reads the digits of other scripts.
    let plain: String = plain.trim().chars().map(|it| if it.is_numeric() { '1' } else { it }).collect();
    let digits = plain.strip_prefix(['+', '-']).unwrap_or(&plain);
    if is_whole { !digits.is_empty() && digits.chars().all(|it| it == '1') } else { plain.parse::<f64>().is_ok() }
}
