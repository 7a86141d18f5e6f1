//! C's own words for some faults.

use darn_engine::Edit;
use darn_engine::checker::check::{Finding, Model, Proposal, describe as usual, explain, insert};
use darn_engine::checker::hir::{Flags, Literal, Node, NodeId};
use darn_engine::checker::infer::{Fault, Place, Report, Ty, Type};
use darn_engine::checker::resolve::{Kind, ModuleId};

use darn_engine::checker::mend::Mends;

use super::super::conversions::{Category, is_cpp, is_text};
use super::super::typing::WRONG_SIGN;
use super::super::{ARROW, C};

pub fn describe(model: &Model, report: &Report) -> Option<Finding> {
    let (hir, node) = (model.hir, report.node);
    let reworded =
        |kind: &str, message: String| Some(Finding { kind: kind.to_owned(), message, ..usual(model, report)? });
    let is_void = |ty: Ty| Category::of(model, ty) == Category::Void;
    match (report.fault, hir[node]) {
        (Fault::Own { tag: WRONG_SIGN, .. }, Node::Member { receiver, name }) => {
            wrong_sign(model, node, receiver, name)
        }
        (Fault::UnknownName, _) if hir.has(node, Flags::TAG) => {
            reworded("unknown-name", format!("`{} {}` is not defined.", model.text_beside(node, -1), hir.text(node)))
        }
        (Fault::UnknownName, _) if is_bare_parameter(model, node) => {
            let finding = Finding::new("missing-type", hir.range(node), "Each parameter needs a type of its own.");
            Some(finding.offering([typed_like_last(model, node)]))
        }
        (Fault::UnknownName, _)
            if !is_cpp(model) && hir.call_of(node).is_some() && !model.exports_named(hir.text(node)).is_empty() =>
        {
            missing_header(model, report)
        }
        (Fault::UnknownMember { receiver }, _) if let Type::Array(_) = model.get(receiver) => {
            let Node::Member { receiver, .. } = hir[hir.parent(node)?] else { return None };
            reworded(
                "wrong-member",
                format!("{} is a plain array, and has no members such as a length.", model.quote(receiver)),
            )
        }
        (Fault::Unset, _) if let Type::Pointer(_) = model.get(model.type_of(node)) => {
            reworded("never-set", format!("{} does not point to anything yet when this line runs.", model.quote(node)))
        }
        (Fault::MissingReturn, _) => {
            let name = hir.last_name(node)?;
            let message = format!(
                "{} has a type, but never returns a value; a function that gives none is `void`.",
                model.quote(name)
            );
            Some(Finding { may_settle: true, ..Finding::new("missing-return", hir.range(name), message).fragile() })
        }
        (Fault::Mismatch { found, .. }, Node::Call { .. }) if is_void(found) => {
            reworded("wrong-type", no_value(model, node))
        }
        (Fault::Mismatch { expected, .. }, Node::Literal(Literal::Text)) if is_one_letter(model, node, expected) => {
            reworded("wrong-quotes", "Double quotes make text; one character goes in single quotes.".to_owned())
        }
        (Fault::Mismatch { expected, .. }, Node::Literal(Literal::Character)) if is_text(model, expected) => {
            reworded("wrong-quotes", "Single quotes hold one character; text goes in double quotes.".to_owned())
        }
        (Fault::Mismatch { expected, found, place: Place::Index }, _)
            if Category::of(model, expected) == Category::Integer =>
        {
            reworded("wrong-type", format!("An index has to be a whole number, but {}.", explain(model, node, found)))
        }
        (Fault::Mismatch { found, place: Place::Condition, .. }, _) => {
            reworded("wrong-type", format!("{}, which is neither true nor false.", explain(model, node, found)))
        }
        (Fault::Operands { left, right: Some(right) }, Node::Binary { left: one, operator, right: other }) => {
            let is_number = |ty| Category::of(model, ty).is_number();
            match [(one, left), (other, right)].into_iter().find(|it| is_void(it.1)) {
                Some((call, _)) if matches!(hir[call], Node::Call { .. }) => {
                    Some(Finding::new("wrong-type", hir.range(call), no_value(model, call)))
                }
                _ if hir.text(operator) == "%" && is_number(left) && is_number(right) => reworded(
                    "wrong-type",
                    "`%` takes only whole numbers; `fmod` gives the remainder of others.".to_owned(),
                ),
                _ => None,
            }
        }
        _ => None,
    }
}

pub fn missing_header(model: &Model, report: &Report) -> Option<Finding> {
    let name = model.hir.text(report.node);
    let line = model.exports_named(name).iter().find_map(|export| C.import(model, export))?;
    Some(Finding {
        kind: "missing-header".to_owned(),
        message: format!("`{name}` needs `{line}`."),
        ..usual(model, report)?
    })
}

pub fn no_value(model: &Model, call: NodeId) -> String {
    format!("{} gives no value: its function is `void`.", model.quote(call))
}

fn is_one_letter(model: &Model, text: NodeId, expected: Ty) -> bool {
    model.primitive_name(expected) == "char" && model.hir.text(text).replace('\\', "").chars().count() == 3
}

fn wrong_sign(model: &Model, member: NodeId, receiver: NodeId, name: NodeId) -> Option<Finding> {
    let (hir, tree) = (model.hir, model.tree);
    let (sign, own) = (tree.range(tree.beside_range(hir.range(receiver), 1)?), model.quote(receiver));
    let (message, mut edits) = match model.get(model.type_of(receiver)) {
        _ if hir.has(member, ARROW) => {
            (format!("{own} is no pointer, so `.` leads to its members."), vec![Edit::new(sign.clone(), ".")])
        }
        Type::Array(_) => {
            let message =
                format!("{own} is an array, so one of its elements has to be chosen before {}.", model.quote(name));
            return Some(Finding::new("wrong-member", sign, message));
        }
        _ => (format!("{own} is a pointer, so `->` leads to its members."), vec![Edit::new(sign.clone(), "->")]),
    };
    // `*at.next` is meant as `(*at).next`.
    if let Some(Node::Unary { operator, .. }) = hir.parent(member).map(|it| hir[it])
        && hir.text(operator) == "*"
        && !hir.has(member, ARROW)
    {
        edits.push(Edit::new(hir.range(operator), ""));
    }
    Some(Finding::new("wrong-member", sign, message).offering([Proposal::new(edits)]))
}

/// The `count` of `int sum(int marks[], count)`.
fn is_bare_parameter(model: &Model, name: NodeId) -> bool {
    let parameter = model.hir.parent(name).filter(|&it| model.hir.range(it) == model.hir.range(name));
    parameter.and_then(|it| model.symbol_of(ModuleId::MAIN, it)).is_some_and(|it| model.kind(it) == Kind::Parameter)
        && model.text_beside(name, -1) == ","
        && model.hir.text(name).starts_with(char::is_lowercase)
}

fn typed_like_last(model: &Model, name: NodeId) -> Proposal {
    let (hir, function) = (model.hir, model.hir.function_around(name));
    let earlier = function.map_or(&[][..], |it| hir.parameters(it)).iter().filter(|&&it| hir.end(it) < hir.start(name));
    let types = earlier.filter_map(|&it| Some(model.type_of(hir.last_name(it)?)));
    let last =
        { types }.rfind(|&ty| Category::of(model, ty).is_number()).map_or("int".to_owned(), |ty| model.spell(ty));
    Proposal::new([insert(hir.start(name), format!("{last} "))]).guess()
}
