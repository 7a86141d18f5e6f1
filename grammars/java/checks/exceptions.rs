//! Checked exceptions: each has to be caught or declared, and a `catch` of one has to have something to catch.

use std::collections::HashSet;

use darn_engine::checker::check::{Finding, Model, Proposal, insert};
use darn_engine::checker::hir::{Flags, Node, NodeId};
use darn_engine::checker::infer::Ty;
use darn_engine::checker::resolve::{ModuleId, Symbol, Usage};

use super::overriding::{Likeness, compare};
use super::{is_a, main_token, member_parts, written};
use crate::java::{OVERRIDES, RESOURCE, mends};

pub fn is_checked(model: &Model, ty: Ty) -> bool {
    is_a(model, ty, "java.lang.Throwable")
        && !is_a(model, ty, "java.lang.RuntimeException")
        && !is_a(model, ty, "java.lang.Error")
}

/// What follows a method's `throws`.
pub fn declared(model: &Model, method: Symbol) -> Vec<Ty> {
    let Node::Function { throws, .. } = model.item(method) else { return Vec::new() };
    model.hir_of(method).list(throws).iter().map(|&it| model.value(model.written(method.module, it))).collect()
}

/// The methods that a call or a resource may run, by the count of their parameters. `None` if darn cannot tell.
fn callees(model: &Model, node: NodeId) -> Option<Vec<Symbol>> {
    let hir = model.hir;
    let (chosen, receiver) = match hir[node] {
        _ if hir.has(node, RESOURCE) => {
            let ty = model.type_of(hir.last_name(node)?);
            (model.find_member(ty, "close", Usage::Callee).symbol()?, ty)
        }
        Node::New { .. } if model.meaning(node).symbol().is_none() => {
            return model
                .class(model.type_of(node))
                .filter(|&it| !model.flags(it).has(Flags::OPEN) && hir.arguments(node).is_empty())
                .map(|_| Vec::new());
        }
        _ => {
            (model.meaning(node).symbol()?, member_parts(model, node).map_or(Ty::UNKNOWN, |(it, _)| model.type_of(it)))
        }
    };
    let (mut all, is_complete) = match model.owner(chosen).filter(|_| model.flags(chosen).has(Flags::CONSTRUCTOR)) {
        Some(class) => (model.constructors(class), true),
        None => model.overloads(chosen, receiver),
    };
    let is_settled = hir.arguments(node).iter().all(|&it| {
        model
            .class(model.type_of(it))
            .map_or(!model.primitive_name(model.type_of(it)).is_empty(), |class| model.ancestry(class).is_complete)
    });
    let count = |it: Symbol| model.hir_of(it).parameters(model.declaration(it).item).len();
    all.retain(|&mut it| {
        if is_settled {
            compare(model, it, chosen, receiver) != Likeness::Different
        } else {
            count(it) == count(chosen)
        }
    });
    is_complete.then(|| all.to_vec())
}

/// The checked exceptions that a node surely can throw.
fn thrown(model: &Model, node: NodeId) -> Vec<Ty> {
    let hir = model.hir;
    let mut all = match hir[node] {
        // One that was caught is thrown again as whatever its `try` can throw.
        Node::Throw(Some(value))
            if model
                .declaring_item(hir.without_parentheses(value))
                .is_some_and(|it| hir.has(it, Flags::INITIALISED)) =>
        {
            Vec::new()
        }
        Node::Throw(Some(value)) => vec![model.type_of(value)],
        Node::Variable { .. } if !hir.has(node, RESOURCE) => Vec::new(),
        _ if model.meaning(node).symbol().is_some_and(|it| declared(model, it).is_empty()) => Vec::new(),
        _ => {
            let lists: Vec<Vec<Ty>> =
                callees(model, node).unwrap_or_default().into_iter().map(|it| declared(model, it)).collect();
            let is_in_all =
                |&ty: &Ty| lists.iter().all(|list| list.iter().any(|&it| it.is_known() && model.fits(ty, it)));
            lists.iter().flatten().copied().filter(is_in_all).collect()
        }
    };
    all.retain(|&ty| is_checked(model, ty));
    all
}

/// The types that a `catch` names.
fn caught(model: &Model, handler: NodeId) -> Vec<NodeId> {
    let hir = model.hir;
    match hir.descendants(handler).nth(1).map(|it| hir[it]) {
        Some(Node::Variable { typed: Some(typed), .. }) if let Node::UnionOf(all) = hir[typed] => {
            hir.list(all).to_vec()
        }
        Some(Node::Variable { typed, .. }) => typed.into_iter().collect(),
        _ => Vec::new(),
    }
}

/// Each exception is reported once for each method.
#[derive(Default)]
pub struct Unreported(HashSet<(NodeId, Ty)>);

impl Unreported {
    pub fn at(&mut self, model: &Model, node: NodeId) -> Option<Finding> {
        let (ty, escaped) = thrown(model, node).into_iter().find_map(|ty| Some((ty, escapes(model, node, ty)?)))?;
        if !self.0.insert((escaped, ty)) {
            return None;
        }
        let message = format!("This can throw {}, which has to be caught, or declared with `throws`.", model.noun(ty));
        let finding = Finding::new("uncaught-exception", main_token(model, node), message)
            .offering(declaring(model, escaped, ty));
        Some(Finding { may_settle: true, ..finding.fragile() })
    }
}

/// The method or the field that an exception gets out of.
fn escapes(model: &Model, node: NodeId, ty: Ty) -> Option<NodeId> {
    let hir = model.hir;
    let takes = |&it: &NodeId| model.fits(ty, written(model, it));
    for (inner, outer) in hir.ancestors(node).zip(hir.ancestors(node).skip(1)) {
        match hir[outer] {
            Node::Try { body, handlers, .. }
                if body == inner && hir.list(handlers).iter().any(|&it| caught(model, it).iter().any(takes)) =>
            {
                return None;
            }
            Node::Try { finally: Some(finally), .. }
                if finally != inner
                    && hir.descendants(finally).any(|it| matches!(hir[it], Node::Return(_) | Node::Throw(_))) =>
            {
                return None;
            }
            // What a lambda or an initialiser may throw depends on where it is used.
            Node::Function { name, throws, .. } => {
                return (name.is_some() && !hir.list(throws).iter().any(takes)).then_some(outer);
            }
            Node::Class { name, .. } => {
                let declares = |class| model.constructors(class).iter().any(|&it| !declared(model, it).is_empty());
                return (name.is_some() && !model.symbol_of(ModuleId::MAIN, outer).is_some_and(declares))
                    .then_some(inner);
            }
            _ => {}
        }
    }
    None
}

fn declaring(model: &Model, method: NodeId, ty: Ty) -> Option<Proposal> {
    let (hir, Node::Function { throws, body: Some(body), .. }) = (model.hir, model.hir[method]) else { return None };
    let (name, import) = mends::in_scope(model, model.class(ty).filter(|_| !hir.has(method, OVERRIDES))?, method)?;
    let end = model.tree.end(model.tree.beside_range(hir.range(body), -1)?);
    let edit = insert(end, if hir.list(throws).is_empty() { format!(" throws {name}") } else { format!(", {name}") });
    Some(Proposal::new(import.into_iter().chain([edit])).guess().titled(format!("add `throws {name}` to the method")))
}

/// Each `catch` of a `try` that can never run.
pub fn handlers(model: &Model, node: NodeId) -> Vec<Finding> {
    let (hir, Node::Try { body, handlers, .. }) = (model.hir, model.hir[node]) else { return Vec::new() };
    let (mut findings, mut earlier) = (Vec::new(), Vec::<Ty>::new());
    for named in hir.list(handlers).iter().flat_map(|&it| caught(model, it)) {
        let (ty, own) = (written(model, named), model.quote(named));
        let Some(class) = model.class(ty) else { continue };
        let covers = |&&it: &&Ty| model.class(it).is_some_and(|base| model.extends(class, base) == Some(true));
        let is_related = |other: Ty| model.fits(ty, other) || model.fits(other, ty);
        let may_throw = |it: NodeId| match hir[it] {
            Node::Throw(Some(value)) => is_related(model.type_of(value)),
            Node::Call { .. } | Node::New { .. } => {
                callees(model, it).is_none_or(|all| all.into_iter().flat_map(|it| declared(model, it)).any(is_related))
            }
            _ => hir.has(it, RESOURCE | Flags::SKIPPED),
        };
        let finding = if !model.fits(ty, model.named("java.lang.Throwable")) {
            Some(("wrong-type", format!("{own} is no exception, so it cannot be caught.")))
        } else if let Some(&wider) = earlier.iter().find(covers) {
            Some(("unreachable", format!("{own} is caught already, as {}.", model.noun(wider))))
        } else {
            let is_idle = is_checked(model, ty)
                && !matches!(model.library_class(ty), "Exception" | "Throwable")
                && !hir.descendants(body).any(may_throw);
            is_idle.then(|| ("unreachable", format!("Nothing in this `try` throws {}.", model.noun(ty))))
        };
        findings.extend(finding.map(|(kind, message)| Finding::new(kind, hir.range(named), message).fragile()));
        earlier.push(ty);
    }
    findings
}
