//! Calls and constructions, where C++ has more candidates or more demands than the shared rules know.

use darn_engine::checker::hir::{Flags, Literal, Node, NodeId};
use darn_engine::checker::infer::{Argument, Fault, Inference, Place, Ty, Type};
use darn_engine::checker::resolve::{Kind, Meaning, ModuleId, Symbol, Usage};

use super::conversions::{converts_itself, extends, parameters};
use crate::c::conversions::{Category, decayed, is_compatible};
use crate::c::scoping::in_library;

/// A call by a plain name may mean the program's function, a header's or the library's.
pub fn by_name(cx: &mut Inference, call: NodeId, callee: NodeId) -> Ty {
    let (name, module) = (cx.hir().text(callee), cx.module_id());
    let types = cx.types;
    let library = || in_library(types, name, Usage::Callee).symbol();
    let (found, arguments) = (cx.meaning_of(module, callee), cx.infer_arguments(call));
    // A function is also looked for in the namespace of its arguments' classes.
    let is_of_std = |it: &Argument| {
        !it.ty.is_known() || cx.class(it.ty).or(cx.class(cx.argument(it.ty, 0))).is_some_and(|it| cx.is_library(it))
    };
    if found == Meaning::Unbound
        && arguments.iter().any(is_of_std)
        && let Some(function) = library()
    {
        cx.fact_mut(callee).meaning = Meaning::Symbol(function);
        let ty = cx.type_of_meaning(Meaning::Symbol(function), Ty::UNKNOWN);
        return cx.call(call, ty, &arguments);
    }
    let ty = cx.infer(callee);
    let Type::Function(first, _) = cx.get(ty) else { return cx.call(call, ty, &arguments) };
    let further = [cx.lookup_outside(ModuleId::MAIN, name, Usage::Callee).symbol(), library()];
    let further: Vec<Symbol> = further.into_iter().flatten().filter(|it| it.module != first.module).collect();
    if further.is_empty()
        || cx.is_library(first)
        || cx.owner(first).is_some_and(|it| !cx.flags(it).has(Flags::NAMESPACE))
    {
        return cx.call(call, ty, &arguments);
    }
    let is_function = |&it: &Symbol| cx.kind(it) == Kind::Function;
    let mut all: Vec<Symbol> = cx.alike(first).filter(is_function).collect();
    all.extend(further.iter().flat_map(|&it| cx.alike(it)).filter(is_function));
    let is_complete = further.iter().all(is_function);
    cx.call_one_of(call, &all, is_complete, Ty::UNKNOWN, &arguments)
}

/// Makes a value of a type from some arguments.
pub fn construct(cx: &mut Inference, node: NodeId, ty: Ty, arguments: &[Argument]) -> Ty {
    let ty = cx.value(ty);
    let Some(class) = cx.class(ty).filter(|_| {
        Category::of(cx, ty) == Category::Record
            && !arguments.iter().any(|it| Category::of(cx, it.ty) == Category::Type)
    }) else {
        if let ([only], true) = (arguments, matches!(cx.get(ty), Type::Primitive(_) | Type::Pointer(_)))
            && cx.hir().has(node, super::IN_PLACE)
            && !converts_itself(cx, only.ty, true)
            && Category::of(cx, only.ty) != Category::Type
        {
            let target = cx.hir().parent(node).unwrap_or(node);
            let target = if let Node::Keyword { name, .. } = cx.hir()[target] { name } else { target };
            cx.expect(only.value, ty, Place::Assignment(target));
        }
        return ty;
    };
    let is_copy = matches!(arguments, [only] if is_compatible(cx, only.ty, ty) || extends(cx, only.ty, ty) || cx.fits(only.ty, ty));
    let is_hidden = |it: Symbol| cx.kind(it) == Kind::Field && cx.flags(it).has(Flags::PRIVATE | Flags::PROTECTED);
    // C++20 takes the fields of a plain `struct` in brackets too.
    let is_plain = cx.constructors(class).is_empty() && !cx.declared_in(class).any(is_hidden);
    if !is_copy && !is_plain {
        cx.construct(node, ty, arguments);
    }
    ty
}

/// The result of a call, if it is certain, and the demands of the library's templates.
pub fn called(cx: &mut Inference, function: Symbol, arguments: &[Argument], result: Ty) -> Ty {
    let wanted = parameters(cx, function, Ty::UNKNOWN);
    let is_exact =
        arguments.iter().zip(&wanted).all(|(given, &wanted)| given.ty.is_known() && given.ty == cx.value(wanted));
    if !cx.is_library(function) {
        let result_of = |it| cx.declared_type(it, Ty::UNKNOWN);
        let mut rivals =
            cx.overloads(function, Ty::UNKNOWN).0.into_iter().filter(|&it| result_of(it) != result_of(function));
        let is_sure = is_exact && !cx.flags(function).has(Flags::CONST) || rivals.next().is_none();
        return if is_sure { decayed(cx, result) } else { Ty::UNKNOWN };
    }
    match (cx.name(function), arguments) {
        ("max" | "min" | "swap", [one, other]) if wanted.len() > 1 && cx.library_class(wanted[0]).is_empty() => {
            let is_number = |ty| matches!(cx.get(ty), Type::Primitive(_));
            let is_sized = |it: &Argument| {
                cx.hir()[it.value] == Node::Literal(Literal::Text) || matches!(cx.get(it.ty), Type::Function(..))
            };
            let differs = !is_compatible(cx, decayed(cx, one.ty), decayed(cx, other.ty))
                && (is_number(one.ty) || is_number(other.ty) || !is_sized(other));
            if differs {
                cx.report(other.value, Fault::Own { tag: UNEQUAL, ty: one.ty });
            }
            result
        }
        ("max" | "min", [_, _, third]) if Category::of(cx, third.ty).is_number() => {
            cx.report(third.value, Fault::Own { tag: THIRD, ty: third.ty })
        }
        // Mathematics has an overload for each kind of number.
        _ if cx.primitive_name(result) == "double"
            && cx.owner(function).is_none()
            && !cx.name(function).contains("to") =>
        {
            let is_plain =
                |it: &Argument| it.ty.is_known() && !matches!(cx.primitive_name(it.ty), "float" | "long double");
            if arguments.iter().all(is_plain) { result } else { Ty::UNKNOWN }
        }
        ("abs", [only]) if !matches!(cx.primitive_name(only.ty), "int" | "long" | "long long" | "double") => {
            Ty::UNKNOWN
        }
        ("make_pair", _) if arguments.iter().any(|it| matches!(cx.get(it.ty), Type::Array(_) | Type::Function(..))) => {
            Ty::UNKNOWN
        }
        ("move", _) => result,
        _ => decayed(cx, result),
    }
}

/// A [`Fault::Own`] at the second of two arguments that have to be of one type, with the type of the first.
pub const UNEQUAL: &str = "unequal";
/// One at a third value for `max` or `min`.
pub const THIRD: &str = "third";
