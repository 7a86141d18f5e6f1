//! Calls: `var` parameters, and the routines that the compiler knows itself.

use darn_engine::checker::hir::{Flags, Node, NodeId};
use darn_engine::checker::infer::{Argument, Fault, Inference, Ty, Type};
use darn_engine::checker::resolve::{Kind, Meaning, ScopeId, Symbol, Usage};

use super::super::scoping::{full_heading, has_unseen_unit};
use super::super::{BORLAND, BY_REFERENCE, OVERLOADS};
use super::statements::check_counter;
use super::{Family, family, faults, file_is, is_like_text};

/// The headings that a call may mean. One that leaves out its parameters does not count.
fn headings(cx: &Inference, function: Symbol, receiver: Ty) -> (Vec<Symbol>, bool) {
    let (all, is_complete) = cx.overloads(function, receiver);
    let is_short = |it: Symbol| {
        matches!(cx.item(it), Node::Function { body: Some(_), .. })
            && full_heading(cx, it.module, cx.declaration(it).item).is_some()
    };
    (all.into_iter().filter(|&it| !is_short(it)).collect(), is_complete)
}

pub fn needs_arguments(cx: &Inference, function: Symbol, receiver: Ty) -> bool {
    headings(cx, function, receiver).0.iter().all(|&it| {
        let hir = cx.hir_of(it);
        hir.parameters(cx.declaration(it).item)
            .first()
            .is_some_and(|&first| !hir.has(first, Flags::OPTIONAL | Flags::REST))
    })
}

pub fn call(cx: &mut Inference, node: NodeId, function: Symbol, receiver: Ty, arguments: &[Argument]) -> Ty {
    let ((all, is_complete), module) = (headings(cx, function, receiver), cx.module_id());
    let has_rivals = match cx.is_library(function) {
        true => {
            has_unseen_unit(cx, module)
                && !matches!(cx.name(function), "write" | "writeln" | "readln" | "length" | "inc" | "dec")
        }
        false if all.iter().any(|&it| cx.flags(it).has(OVERLOADS)) => {
            function.module != module
                || cx.declaration(function).scope != ScopeId::FILE
                || cx.lookup_outside(module, cx.name(function), Usage::Any) != Meaning::Unbound
        }
        false => false,
    };
    let result = cx.call_one_of(node, &all, is_complete && !has_rivals, receiver, arguments);
    if has_rivals { Ty::UNKNOWN } else { result }
}

pub fn called(cx: &mut Inference, function: Symbol, arguments: &[Argument], result: Ty) -> Ty {
    if cx.is_library(function) {
        return built_in(cx, function, arguments).unwrap_or_else(|| result_of(cx, function, result));
    }
    let (own, item) = (cx.types.hir_of(function), cx.declaration(function).item);
    let count = |it: Symbol| cx.hir_of(it).parameters(cx.declaration(it).item).len();
    let is_overloaded = cx.flags(function).has(OVERLOADS)
        || cx.alike(function).filter(|&it| matches!(cx.item(it), Node::Function { body: Some(_), .. })).count() > 1
        || cx
            .alike(function)
            .filter(|&it| count(it) > 0 && matches!(cx.item(it), Node::Function { body: None, .. }))
            .count()
            > 1;
    for (&parameter, argument) in own.parameters(item).iter().zip(arguments).filter(|_| !is_overloaded) {
        let wanted = cx.parameter_type(function, parameter, Ty::UNKNOWN);
        if own.has(parameter, BY_REFERENCE) && expect_variable(cx, argument.value) && !is_same(cx, argument.ty, wanted)
        {
            cx.report(argument.value, Fault::Own { tag: faults::OTHER_REFERENCE, ty: wanted });
        }
    }
    result_of(cx, function, result)
}

fn result_of(cx: &Inference, function: Symbol, result: Ty) -> Ty {
    match (cx.item(function), cx.get(result)) {
        (_, Type::Class(instance)) if cx.flags(function).has(Flags::CONSTRUCTOR) => instance,
        _ if cx.flags(function).has(Flags::CONSTRUCTOR) => Ty::UNKNOWN,
        (Node::Function { returns: None, .. }, _) => {
            let is_only = cx.alike(function).all(|it| matches!(cx.item(it), Node::Function { returns: None, .. }));
            if is_only && !cx.flags(function).has(OVERLOADS) { cx.primitive("void") } else { Ty::UNKNOWN }
        }
        _ => result,
    }
}

/// Whether a variable can stand for a `var` parameter, given that its value fits.
fn is_same(cx: &Inference, given: Ty, wanted: Ty) -> bool {
    match (cx.primitive_name(given), cx.primitive_name(wanted)) {
        ("" | "whole" | "file" | "textfile", _) | (_, "" | "whole") => true,
        // How large an `integer` is depends on the compiler's mode, and an `extended` on the machine.
        ("integer", "smallint" | "longint") | ("smallint" | "longint", "integer") => true,
        ("real" | "extended", "real" | "extended") => true,
        (given, wanted) => given == wanted,
    }
}

/// Reports an argument that is to be given a value, and cannot be. Tells whether it can.
fn expect_variable(cx: &mut Inference, value: NodeId) -> bool {
    let hir = cx.hir();
    let inner = hir.without_parentheses(value);
    let symbol = cx.fact(inner).meaning.symbol();
    let is_value = match hir[inner] {
        Node::Literal(_) | Node::Binary { .. } => true,
        Node::Unary { operator, .. } => hir.text(operator) != "^",
        Node::Name => symbol.is_some_and(|it| cx.flags(it).has(Flags::CONST)),
        Node::Call { .. } => {
            symbol.is_some_and(|it| cx.kind(it) == Kind::Function && !cx.is_library(it))
                && !cx.primitive_name(cx.type_of(inner)).is_empty()
        }
        _ => false,
    };
    if is_value && cx.type_of(value) != Ty::NEVER {
        cx.report(value, Fault::Own { tag: faults::NEEDS_VARIABLE, ty: Ty::UNKNOWN });
    }
    check_counter(cx, inner);
    !is_value
}

/// The result of a routine whose row in the table does not say all; `None` where it does.
fn built_in(cx: &mut Inference, function: Symbol, arguments: &[Argument]) -> Option<Ty> {
    let (name, first) = (cx.types.name(function), arguments.first()?);
    let is_typed_file =
        cx.primitive_name(first.ty) == "file" || !first.ty.is_known() && matches!(name, "read" | "write");
    let rest = &arguments[usize::from(family(cx, first.ty) == Family::File)..];
    match name {
        "write" | "writeln" if !is_typed_file => rest.iter().for_each(|argument| expect_writable(cx, argument)),
        "read" | "readln" => {
            for argument in rest {
                let is_readable = matches!(
                    family(cx, argument.ty),
                    Family::Whole | Family::Real | Family::Enumeration | Family::Unknown
                ) || is_like_text(cx, argument.ty);
                if expect_variable(cx, argument.value) && !is_readable && !is_typed_file {
                    cx.report(argument.value, Fault::Own { tag: faults::UNREADABLE, ty: argument.ty });
                }
            }
        }
        "inc" | "dec" | "setlength" | "delete" | "include" | "exclude" => _ = expect_variable(cx, first.value),
        "str" | "val" | "insert" => _ = expect_variable(cx, arguments.get(1)?.value),
        "succ" | "pred" => return Some(first.ty),
        "copy" | "concat" if matches!(family(cx, first.ty), Family::Text | Family::Letter) => {
            return Some(cx.primitive("string"));
        }
        "low" | "high" => {
            return match cx.get(first.ty) {
                Type::Class(inner) if super::is_ordinal(family(cx, inner)) => Some(inner),
                Type::Primitive("string") | Type::Array(_) => Some(cx.primitive("whole")),
                _ => None,
            };
        }
        _ => {}
    }
    None
}

fn expect_writable(cx: &mut Inference, argument: &Argument) {
    let hir = cx.hir();
    let parts = if let Node::Other { tag: "format", parts } = hir[argument.value] { hir.list(parts) } else { &[] };
    if !cx.fits(argument.ty, cx.primitive("printable")) {
        cx.report(*parts.first().unwrap_or(&argument.value), Fault::Own { tag: faults::UNWRITABLE, ty: argument.ty });
    } else if parts.len() == 3
        && !matches!(family(cx, argument.ty), Family::Real | Family::Unknown)
        && !file_is(cx, BORLAND)
    {
        cx.report(argument.value, Fault::Own { tag: faults::DECIMALS, ty: argument.ty });
    }
    for &width in parts.iter().skip(1) {
        if !cx.fits(cx.type_of(width), cx.primitive("whole")) {
            cx.report(width, Fault::Own { tag: faults::WIDTH, ty: cx.type_of(width) });
        }
    }
}
