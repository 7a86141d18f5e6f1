//! The types of what C++ adds to C.

use darn_engine::checker::hir::{Flags, Hir, Literal, Node, NodeId};
use darn_engine::checker::infer::{Argument, Fault, Fit, Inference, Ty, Type, Types, Typing};
use darn_engine::checker::resolve::{Meaning, ModuleId, Symbol, Usage};
use darn_engine::is_word_character;

use super::conversions::{self, converts_itself, methods};
use super::{Cpp, IN_PLACE, calls, operators};
use crate::c::conversions::{Category, decayed};
use crate::c::{self, ARROW, C, SCOPED};

impl Typing for Cpp {
    fn infer(&self, cx: &mut Inference, node: NodeId) -> Option<Ty> {
        let hir = cx.hir();
        let ty = match hir[node] {
            Node::Name => {
                let ty = C.infer(cx, node)?;
                let is_auto = cx
                    .fact(node)
                    .meaning
                    .symbol()
                    .is_some_and(|it| matches!(cx.item(it), Node::Variable { typed: None, .. }));
                // `auto` makes a pointer of these, and `auto &` does not.
                if is_auto && matches!(cx.get(ty), Type::Array(_) | Type::Function(..) | Type::Null) {
                    Ty::UNKNOWN
                } else {
                    ty
                }
            }
            Node::This => {
                let own = cx.enclosing_instance(node);
                if own.is_known() { cx.intern(Type::Pointer(own)) } else { own }
            }
            Node::Member { receiver, name } => member(cx, node, receiver, name),
            Node::Call { callee, .. } if hir[callee] == Node::Name => calls::by_name(cx, node, callee),
            Node::New { class, .. } => {
                let (written, arguments) = (cx.infer_type(class), cx.infer_arguments(node));
                let ty = match hir.parent(node).map(|it| hir[it]) {
                    Some(Node::Variable { typed: Some(typed), .. }) if hir.has(node, IN_PLACE) => {
                        cx.substitute(cx.written(cx.module_id(), typed), &[])
                    }
                    Some(Node::Keyword { name, .. }) if hir.has(node, IN_PLACE) => initialised(cx, name),
                    _ => written,
                };
                let made = calls::construct(cx, node, ty, &arguments);
                if hir.has(node, IN_PLACE) { Ty::UNKNOWN } else { cx.intern(Type::Pointer(made)) }
            }
            Node::Other { tag: "new array", parts } => {
                cx.infer_children(node);
                decayed(cx, cx.substitute(cx.written(cx.module_id(), *hir.list(parts).first()?), &[]))
            }
            _ => return C.infer(cx, node),
        };
        Some(ty)
    }

    fn written(&self, types: &Types, module: ModuleId, node: NodeId) -> Option<Ty> {
        C.written(types, module, node)
    }

    fn literal(&self, types: &Types, literal: Literal, text: &str) -> Ty {
        C.literal(types, literal, text)
    }

    fn is_condition(&self, types: &Types, ty: Ty) -> bool {
        let is_overloaded =
            || types.main().hir.source_has("operator") && types.class(ty).is_some_and(|it| !types.is_library(it));
        C.is_condition(types, ty) || converts_itself(types, ty, true) || is_overloaded()
    }

    fn unary(&self, cx: &mut Inference, node: NodeId, operator: &str, operand: Ty) -> Option<Ty> {
        operators::unary(cx, node, operator, operand)
    }

    fn binary(&self, cx: &mut Inference, node: NodeId, left: Ty, operator: &str, right: Ty) -> Option<Ty> {
        operators::binary(cx, node, left, operator, right)
    }

    fn index(&self, cx: &mut Inference, node: NodeId, base: Ty, index: Ty) -> Option<Ty> {
        operators::index(cx, node, base, index)
    }

    fn element(&self, types: &Types, iterable: Ty) -> Option<Ty> {
        match (types.get(iterable), methods(types, iterable, "begin").first()) {
            (Type::Array(element), _) => Some(element),
            (_, Some(&begin)) if types.is_library(begin) => {
                Some(types.argument(types.declared_type(begin, iterable), 0))
            }
            (Type::Instance(class, _), _) if !types.is_library(class) => Some(Ty::UNKNOWN),
            _ => None,
        }
    }

    fn converts(&self, types: &Types, from: Ty, to: Ty, value: Option<(&Hir, NodeId)>) -> Fit {
        conversions::converts(types, from, to, value)
    }

    fn casts(&self, types: &Types, from: Ty, to: Ty) -> bool {
        let is_enumeration = types.class(from).is_some_and(|it| types.flags(it).has(Flags::ENUM));
        Category::of(types, to) == Category::Record
            || is_enumeration
            || converts_itself(types, from, true)
            || C.casts(types, from, to)
    }

    fn common(&self, types: &Types, one: Ty, other: Ty) -> Ty {
        C.common(types, one, other)
    }

    fn class_of(&self, types: &Types, ty: Ty) -> Option<Ty> {
        C.class_of(types, ty)
    }

    fn call_value(&self, cx: &mut Inference, call: NodeId, callee: Ty, arguments: &[Argument]) -> Option<Ty> {
        match (cx.get(callee), cx.hir()[call]) {
            (Type::Class(ty), Node::Call { callee, .. }) if !matches!(cx.hir()[callee], Node::Parentheses(_)) => {
                Some(calls::construct(cx, call, ty, arguments))
            }
            (Type::Instance(..), _) if converts_itself(cx, callee, false) => Some(Ty::UNKNOWN),
            (Type::Instance(..), _) => {
                let own = Some(methods(cx, callee, "operator()")).filter(|own| !own.is_empty())?;
                Some(cx.call_one_of(call, &own, true, callee, arguments))
            }
            _ => C.call_value(cx, call, callee, arguments),
        }
    }

    fn called(&self, cx: &mut Inference, _: NodeId, function: Symbol, arguments: &[Argument], result: Ty) -> Ty {
        calls::called(cx, function, arguments, result)
    }

    fn starts_unset(&self, types: &Types, ty: Ty) -> bool {
        C.starts_unset(types, ty)
    }

    /// It may be bound to a reference.
    fn may_set(&self, hir: &Hir, name: NodeId) -> bool {
        let is_bound = |whole: NodeId| match hir[whole] {
            Node::Binary { operator, right, .. } => hir.text(operator) == ">>" && right == name,
            Node::Variable { typed, .. } => {
                typed.is_none_or(|it| !matches!(hir[it], Node::Primitive | Node::PointerTo(_)))
            }
            node => matches!(
                node,
                Node::Call { .. }
                    | Node::New { .. }
                    | Node::Other { .. }
                    | Node::Parentheses(_)
                    | Node::Conditional { .. }
                    | Node::Spread(_)
            ),
        };
        let is_captured = || hir.function_around(name).is_some_and(|function| hir.text(function).contains("[&"));
        hir.parent(name).is_some_and(is_bound) || C.may_set(hir, name) || is_captured()
    }

    fn spell(&self, types: &Types, ty: Ty) -> Option<String> {
        match types.library_class(ty) {
            "Iterator" | "Position" => Some("iterator".to_owned()),
            "Container" => Some("container".to_owned()),
            "Stream" => Some("ios".to_owned()),
            "Manipulator" => Some("manipulator".to_owned()),
            _ => C.spell(types, ty),
        }
    }
}

fn member(cx: &mut Inference, node: NodeId, receiver: NodeId, name: NodeId) -> Ty {
    let (hir, ty) = (cx.hir(), cx.infer(receiver));
    let (text, owner) = (hir.text(name), hir.last_name(receiver).map(|it| hir.text(it)));
    if matches!(hir[receiver], Node::Other { tag: "global", .. }) {
        let meaning = cx.exported(cx.module_id(), text, Usage::Any).symbol().map_or(Meaning::Unseen, Meaning::Symbol);
        cx.fact_mut(name).meaning = meaning;
        return Ty::UNKNOWN;
    } else if hir.has(node, SCOPED) && owner == Some(text) {
        // It is a constructor, which is named after its class.
        cx.fact_mut(name).meaning = hir.last_name(receiver).map_or(Meaning::Unseen, |it| cx.fact(it).meaning);
        return Ty::UNKNOWN;
    } else if text.starts_with('~')
        || text.strip_prefix("operator").is_some_and(|it| it.starts_with(|it| !is_word_character(it)))
    {
        return Ty::UNKNOWN;
    } else if hir.has(node, SCOPED) {
        let is_scope = matches!(cx.get(ty), Type::Class(_) | Type::Module(_));
        return cx.infer_member(node, if is_scope || ty == Ty::NEVER { ty } else { Ty::UNKNOWN });
    }
    match methods(cx, ty, "operator->").first().filter(|_| hir.has(node, ARROW)) {
        Some(&arrow) => {
            let pointer = cx.value(cx.declared_type(arrow, ty));
            let holder =
                if matches!(cx.get(pointer), Type::Pointer(_)) { cx.argument(pointer, 0) } else { Ty::UNKNOWN };
            cx.infer_member(node, holder)
        }
        None if hir.has(node, ARROW) && cx.class(ty).is_some_and(|it| !cx.ancestry(it).is_complete) => {
            cx.infer_member(node, Ty::UNKNOWN)
        }
        None => c::typing::member(cx, node, ty),
    }
}

/// The type of the field or base that a constructor's initialiser names.
fn initialised(cx: &mut Inference, name: NodeId) -> Ty {
    let (own, text) = (cx.enclosing_instance(name), cx.hir().text(name));
    let field = if own.is_known() { cx.find_member(own, text, Usage::Value) } else { Meaning::Unseen };
    let base = || cx.follow(cx.lookup(cx.module_id(), text, name, Usage::Type));
    let meaning = field.or_else(base);
    cx.fact_mut(name).meaning = meaning;
    match meaning {
        Meaning::Symbol(symbol) if cx.kind(symbol).is_type() => cx.substitute(cx.type_declared_by(symbol), &[]),
        Meaning::Symbol(symbol) => cx.declared_type(symbol, own),
        Meaning::Unbound => cx.report(name, Fault::UnknownMember { receiver: own }),
        _ => Ty::UNKNOWN,
    }
}
