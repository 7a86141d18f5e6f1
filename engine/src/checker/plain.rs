//! The rules for a language that has only its definition. Its types are the plain ones that `types` lists.

use super::check::{Checks, Finding, Model, Proposal, Severity, describe};
use super::hir::{Flags, Hir, Literal, Node, NodeId};
use super::infer::{Fault, Fit, Inference, Report, Ty, Type, Types, Typing};
use super::lower::{Lower, Lowering, PRIMITIVES};
use super::mend::{self, Mends};
use super::resolve::{Meaning, ScopeKind, Scoping, Traits, Usage};
use super::spelling::Likeness;
use crate::language::naming::{Siblings, Sort, Template};
use crate::language::tree::SyntaxNode;

const SORTS: [Sort; 5] = [Sort::Whole, Sort::Real, Sort::Letter, Sort::Truth, Sort::Text];

pub struct Plain;

impl Lower for Plain {
    fn lower<'t>(&self, _: &mut Lowering<'t>, _: SyntaxNode<'t>) -> Option<NodeId> {
        None
    }
}

impl Scoping for Plain {
    fn traits(&self) -> &'static Traits {
        &Traits { primitives: &PRIMITIVES, calls_construct: true, has_overloads: true, ..Traits::PLAIN }
    }
}

impl Typing for Plain {
    /// A name that is declared in several ways may be any of them.
    fn infer(&self, cx: &mut Inference, node: NodeId) -> Option<Ty> {
        let ty = (cx.hir()[node] == Node::Name).then(|| cx.infer_plainly(node))?;
        let symbol = cx.fact(node).meaning.symbol();
        Some(
            if symbol
                .is_some_and(|it| cx.alike(it).nth(1).is_some() && cx.alike(it).any(|it| cx.kind(it).is_variable()))
            {
                Ty::UNKNOWN
            } else {
                ty
            },
        )
    }

    fn literal(&self, types: &Types, literal: Literal, _: &str) -> Ty {
        match literal {
            Literal::Integer => types.primitive("whole"),
            Literal::Real => types.primitive("real"),
            Literal::Character if types.naming.write(Template::Letter, &[]).is_some() => types.primitive("letter"),
            Literal::Character | Literal::Text => types.primitive("text"),
            _ => Ty::UNKNOWN,
        }
    }

    fn unary(&self, _: &mut Inference, _: NodeId, _: &str, _: Ty) -> Option<Ty> {
        Some(Ty::UNKNOWN)
    }

    fn binary(&self, _: &mut Inference, _: NodeId, _: Ty, _: &str, _: Ty) -> Option<Ty> {
        Some(Ty::UNKNOWN)
    }

    fn index(&self, cx: &mut Inference, _: NodeId, base: Ty, _: Ty) -> Option<Ty> {
        match cx.get(base) {
            Type::Array(element) => Some(element),
            Type::Primitive("whole" | "real" | "letter" | "truth") => None,
            Type::Function(function, _) if cx.is_library(function) => None,
            _ => Some(Ty::UNKNOWN),
        }
    }

    fn converts(&self, _: &Types, _: Ty, _: Ty, _: Option<(&Hir, NodeId)>) -> Fit {
        Fit::Close
    }

    fn call_value(&self, cx: &mut Inference, _: NodeId, callee: Ty, _: &[super::infer::Argument]) -> Option<Ty> {
        let element = if let Type::Array(element) = cx.get(callee) { element } else { callee };
        cx.primitive_name(element).is_empty().then_some(Ty::UNKNOWN)
    }

    fn starts_unset(&self, types: &Types, ty: Ty) -> bool {
        !types.primitive_name(ty).is_empty() && types.naming.write(Template::Zero, &[]).is_some()
    }

    fn may_set(&self, hir: &Hir, name: NodeId) -> bool {
        hir.ancestors(name).take(3).any(|it| matches!(hir[it], Node::Call { .. }))
    }

    fn spell(&self, types: &Types, ty: Ty) -> Option<String> {
        types.naming.type_of(self.sort(types, ty)?).map(str::to_owned)
    }
}

impl Checks for Plain {
    fn severity(&self, model: &Model, report: &Report) -> Option<Severity> {
        let (name, usage) = (model.hir.text(report.node), Usage::of(model.hir, report.node));
        let is_small = name.starts_with(char::is_lowercase);
        let is_near = || mend::is_nearly_known(model, report.node);
        match (report.fault, model.naming.siblings) {
            (Fault::UnknownName, Siblings::All) if !is_near() => Some(Severity::Doubt),
            (Fault::UnknownName, Siblings::Types) if usage == Usage::Type || usage == Usage::Receiver && !is_small => {
                let is_library =
                    !model.exports_named(name).is_empty() && !model.naming.often_own.iter().any(|it| it == name);
                if is_library { Some(Severity::Error) } else { is_near().then_some(Severity::Doubt) }
            }
            (Fault::UnknownName, _) if model.naming.has_implicit_functions && usage == Usage::Callee => {
                Some(if model.exports_named(name).is_empty() { Severity::Error } else { Severity::Doubt })
            }
            // Its classes may get members in ways that no label describes.
            (Fault::UnknownMember { .. } | Fault::NotAType, _) => None,
            _ => super::check::usual_severity(report),
        }
    }

    fn describe(&self, model: &Model, report: &Report) -> Option<Finding> {
        let (usual, name) = (describe(model, report)?, model.hir.text(report.node));
        match (report.fault, self.severity(model, report)?) {
            (Fault::UnknownName, Severity::Doubt) if model.naming.siblings == Siblings::None => {
                Some(Finding { kind: "missing-header".into(), ..usual })
            }
            (Fault::UnknownName, Severity::Doubt) => Some(Finding {
                kind: "unseen-name".into(),
                message: format!("`{name}` is not declared in this file."),
                ..usual
            }),
            _ => Some(usual),
        }
    }

    fn noun(&self, types: &Types, ty: Ty) -> Option<String> {
        let nouns = ["a whole number", "a number", "a character", "true or false", "text", "a plain value"];
        let own = PRIMITIVES.iter().position(|name| *name == types.primitive_name(ty)).map(|at| nouns[at]);
        own.or(matches!(types.get(ty), Type::Array(_)).then_some("an array")).map(str::to_owned)
    }

    fn sort(&self, types: &Types, ty: Ty) -> Option<Sort> {
        SORTS.get(PRIMITIVES.iter().position(|name| *name == types.primitive_name(ty))?).copied()
    }

    fn check(&self, model: &Model) -> Vec<Finding> {
        let findings =
            model.module.nodes().filter(|&node| !model.is_quiet(node)).filter_map(|node| match model.hir[node] {
                Node::Member { receiver, name } if model.meaning(name) == Meaning::Unseen => {
                    misspelt_member(model, receiver, name)
                }
                Node::Name if model.naming.is_in_order => read_too_early(model, node),
                _ => None,
            });
        findings.collect()
    }
}

impl Mends for Plain {}

/// A table may lack members, so only one that is spelt nearly as a known one is reported.
fn misspelt_member(model: &Model, receiver: NodeId, name: NodeId) -> Option<Finding> {
    let written = model.hir.text(name);
    let is_near = |meant: &&str| Likeness::of(written, meant).is_near(written.len().max(meant.len()));
    let (members, everyday) = (model.members_of(model.type_of(receiver)), &model.naming.members);
    let own = members.iter().filter(|&&it| model.is_library(it)).map(|&it| model.name(it)).find(is_near);
    let is_known = everyday.iter().any(|it| it == written) || model.tree.text.matches(written).count() > 1;
    let meant = own.or_else(|| everyday.iter().map(String::as_str).find(is_near).filter(|_| !is_known))?;
    let (kind, message) = (
        if own.is_some() { "unknown-member" } else { "unseen-name" },
        format!("`{written}` looks like a slip for `{meant}`."),
    );
    let proposal = Proposal::new([crate::text::Edit::new(model.hir.range(name), meant)]).guess();
    Some(Finding { is_doubt: own.is_none(), ..Finding::new(kind, model.hir.range(name), message).offering([proposal]) })
}

/// The first use of a name, if it stands above all that declares it, and in no loop.
fn read_too_early(model: &Model, name: NodeId) -> Option<Finding> {
    let (hir, symbol) = (model.hir, model.meaning(name).symbol().filter(|&it| !model.is_library(it))?);
    let is_later = |it| hir.start(model.declaration(it).item) > hir.start(name) && !model.flags(it).has(Flags::HOISTED);
    let is_early = model.declaration(symbol).scope == model.module.scope_of(name)
        && model.module.scope(model.module.scope_of(name)).kind != ScopeKind::Block
        && model.alike(symbol).all(is_later)
        && model.uses_of(symbol).first() == Some(&name)
        && !hir.ancestors(name).any(|it| matches!(hir[it], Node::Loop { .. }));
    let message = format!("{} has no value yet when this line runs.", model.quote(name));
    is_early.then(|| Finding::doubt("never-set", hir.range(name), message).fragile())
}
