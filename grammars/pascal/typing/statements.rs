//! What Pascal's statements and declarations ask of the types in them.

use darn_engine::checker::hir::{Flags, Node, NodeId, Sequence};
use darn_engine::checker::infer::{Fault, Inference, Place, Ty, Type};
use darn_engine::checker::resolve::{Kind, Meaning, Usage};

use super::super::BORLAND;
use super::{Family, array_parts, family, faults, file_is, is_ordinal};

/// `None` for a node that the shared rules handle.
pub fn infer(cx: &mut Inference, node: NodeId) -> Option<Ty> {
    let hir = cx.hir();
    match hir[node] {
        Node::Assign { target, operator, value } => assignment(cx, node, target, operator, value),
        Node::Statement(value) => {
            let ty = cx.infer(value);
            let is_routine = cx.fact(value).meaning.symbol().is_some_and(|it| cx.kind(it) == Kind::Function);
            let is_cast =
                matches!(hir[value], Node::Call { callee, .. } if matches!(cx.get(cx.type_of(callee)), Type::Class(_)));
            let is_value = !is_routine && (is_cast || !matches!(hir[value], Node::Call { .. }));
            if is_value && !matches!(family(cx, ty), Family::Unknown | Family::Object) {
                cx.report(value, Fault::Own { tag: faults::NO_STATEMENT, ty });
            }
        }
        Node::Each { target, iterable, .. } => {
            cx.infer_plainly(node);
            let (Node::Other { tag: "bounds", parts }, ty) = (hir[iterable], cx.type_of(target)) else {
                return Some(Ty::UNKNOWN);
            };
            check_counter(cx, target);
            if expect_ordinal(cx, target) {
                hir.list(parts).iter().for_each(|&bound| cx.expect(bound, ty, Place::Assignment(target)));
            }
        }
        Node::Switch { subject, cases } => {
            cx.infer_plainly(node);
            let ty = cx.type_of(subject);
            if !is_ordinal(family(cx, ty)) && !super::is_like_text(cx, ty) {
                return Some(cx.report(subject, Fault::Own { tag: faults::NOT_ORDINAL, ty }));
            }
            for &case in hir.list(cases) {
                let Node::Case { labels, .. } = hir[case] else { continue };
                for &label in hir.list(labels) {
                    let ends =
                        if let Node::Other { tag: "range", parts } = hir[label] { hir.list(parts) } else { &[label] };
                    ends.iter().for_each(|&end| cx.expect(end, ty, Place::Case));
                }
            }
        }
        Node::Other { tag: "with", parts } => {
            cx.infer_children(node);
            let (record, ty) = hir.list(parts).first().map(|&it| (it, cx.type_of(it)))?;
            if !matches!(family(cx, ty), Family::Record | Family::Object | Family::Unknown)
                && !matches!(cx.get(ty), Type::Class(_))
            {
                cx.report(record, Fault::Own { tag: faults::NOT_A_RECORD, ty });
            }
        }
        // In `(5)`, the parentheses may be those of an array with one element.
        Node::Variable { typed: Some(typed), value: Some(value), .. }
            if matches!(hir[value], Node::Sequence { kind: Sequence::Initialiser, .. } | Node::Parentheses(_)) =>
        {
            let ty = cx.infer_type(typed);
            cx.infer(value);
            first_values(cx, value, cx.value(ty));
            let (name, symbol) = (hir.last_name(node)?, cx.symbol_of(cx.module_id(), node)?);
            (cx.fact_mut(name).meaning, cx.fact_mut(name).ty) = (Meaning::Symbol(symbol), ty);
        }
        _ => return None,
    }
    Some(Ty::UNKNOWN)
}

/// Reports a value that has been walked, unless it is of an ordinal type. Tells whether it is.
pub fn expect_ordinal(cx: &mut Inference, value: NodeId) -> bool {
    let ty = cx.type_of(value);
    if !is_ordinal(family(cx, ty)) {
        cx.report(value, Fault::Own { tag: faults::NOT_ORDINAL, ty });
    }
    is_ordinal(family(cx, ty))
}

fn assignment(cx: &mut Inference, node: NodeId, target: NodeId, operator: Option<NodeId>, value: NodeId) {
    let hir = cx.hir();
    let is_in_with = hir.ancestors(node).any(|it| matches!(hir[it], Node::Other { tag: "with", .. }));
    let scoped =
        Some(target).filter(|&it| hir[it] == Node::Name).and_then(|it| cx.meaning_of(cx.module_id(), it).symbol());
    let is_variable = scoped.is_some_and(|it| cx.kind(it) == Kind::Variable && !cx.flags(it).has(Flags::CONST));
    if is_variable && operator.is_none() && !is_in_with {
        cx.infer_plainly(node);
        return check_counter(cx, target);
    }
    let found = cx.infer(value);
    if is_variable && is_in_with {
        // It may be the variable, which then has a value.
        cx.assign(target, found, None);
    }
    let wanted = cx.infer(target);
    let symbol = cx.fact(target).meaning.symbol();
    let is_fixed = |it| cx.flags(it).has(Flags::CONST) || family(cx, wanted) == Family::Nothing;
    match (symbol, operator) {
        (Some(symbol), _) if matches!(hir[target], Node::Name | Node::Member { .. }) && is_fixed(symbol) => {
            cx.report(target, Fault::ConstantChanged(symbol));
        }
        (Some(symbol), _)
            if matches!(hir[target], Node::Call { .. }) && !cx.is_library(symbol) && wanted.is_known() =>
        {
            cx.report(target, Fault::ConstantChanged(symbol));
        }
        (_, Some(operator)) => _ = cx.infer_binary(node, wanted, hir.text(operator), found),
        _ => cx.expect(value, wanted, Place::Assignment(target)),
    }
    check_counter(cx, target);
}

/// Only its loop may change the counter of a `for`.
pub fn check_counter(cx: &mut Inference, name: NodeId) {
    let (hir, meaning) = (cx.hir(), cx.fact(name).meaning);
    let counts_with_it = |it: NodeId| match hir[it] {
        Node::Each { target, iterable, body, .. } => {
            matches!(hir[iterable], Node::Other { tag: "bounds", .. })
                && hir.holds(body, name)
                && cx.fact(target).meaning == meaning
        }
        _ => false,
    };
    if hir[name] == Node::Name
        && meaning.symbol().is_some()
        && !file_is(cx, BORLAND)
        && hir.ancestors(name).any(counts_with_it)
    {
        cx.report(name, Fault::Own { tag: faults::COUNTER_CHANGED, ty: Ty::UNKNOWN });
    }
}

/// Checks the values that an array or a record starts with, which have been walked.
fn first_values(cx: &mut Inference, value: NodeId, ty: Ty) {
    let hir = cx.hir();
    let items = match hir[value] {
        Node::Sequence { kind: Sequence::Initialiser, items } => hir.list(items),
        Node::Parentheses(_) => return,
        _ => return cx.expect(value, ty, Place::Element),
    };
    for &item in items {
        match hir[item] {
            Node::Keyword { name, value } if family(cx, ty) == Family::Record => {
                let field = cx.find_member(ty, hir.text(name), Usage::Value);
                cx.fact_mut(name).meaning = field;
                if field == Meaning::Unbound {
                    cx.report(name, Fault::UnknownMember { receiver: ty });
                }
                let wanted = cx.type_of_meaning(field, ty);
                first_values(cx, value, wanted);
            }
            Node::Keyword { .. } => {}
            _ => first_values(cx, item, array_parts(cx, ty).map_or(Ty::UNKNOWN, |(_, element)| element)),
        }
    }
}
