//! What Java makes of inference's reports, and what else its compiler refuses.

mod classes;
mod doubts;
mod exceptions;
mod expressions;
mod overriding;
mod variables;
mod words;

use std::ops::Range;

use darn_engine::checker::Sort;
use darn_engine::checker::check::{Checks, Finding, Model, Severity, access, usual_severity};
use darn_engine::checker::hir::{Flags, Node, NodeId};
use darn_engine::checker::infer::{Fault, Report, Ty, Type, Types};
use darn_engine::checker::resolve::{ModuleId, Symbol};

use super::conversions::{string, unboxed};
use super::{Java, is_referred_to};

impl Checks for Java {
    fn severity(&self, model: &Model, report: &Report) -> Option<Severity> {
        match report.fault {
            Fault::Unset | Fault::Unreachable | Fault::MissingReturn => Some(Severity::Error),
            Fault::UnknownName => words::severity_of_unknown(model, report.node),
            _ => usual_severity(report),
        }
    }

    fn describe(&self, model: &Model, report: &Report) -> Option<Finding> {
        words::describe(model, report)
    }

    fn noun(&self, types: &Types, ty: Ty) -> Option<String> {
        match types.get(ty) {
            Type::Function(function, _) if types.name(function).is_empty() => Some("a lambda".to_owned()),
            Type::Function(..) => Some("a method".to_owned()),
            _ => None,
        }
    }

    fn sort(&self, types: &Types, ty: Ty) -> Option<Sort> {
        match unboxed(types, ty) {
            "byte" | "short" | "int" | "long" => Some(Sort::Whole),
            "float" | "double" => Some(Sort::Real),
            "char" => Some(Sort::Letter),
            "boolean" => Some(Sort::Truth),
            _ => (ty.is_known() && ty == string(types)).then_some(Sort::Text),
        }
    }

    fn check(&self, model: &Model) -> Vec<Finding> {
        let (hir, mut findings) = (model.hir, Vec::new());
        if hir.has(hir.root(), Flags::QUIET) {
            return findings;
        }
        let (mut uses, mut unreported) = (variables::Uses::default(), exceptions::Unreported::default());
        let mut reading = doubts::Reading::default();
        for node in model.module.nodes() {
            let known = findings.len();
            match hir[node] {
                Node::Name => findings.extend(member(model, node).or_else(|| uses.note(model, node))),
                Node::This | Node::Super => {
                    findings.extend(access::needs_object(model, node).or_else(|| expressions::too_early(model, node)))
                }
                Node::Call { .. } => {
                    findings.extend(expressions::call(model, node).or_else(|| reading.note(model, node)));
                    findings.extend(unreported.at(model, node));
                }
                Node::New { .. } => {
                    findings.extend(member(model, node).or_else(|| expressions::creation(model, node)));
                    findings.extend(unreported.at(model, node));
                }
                Node::Throw(_) => findings.extend(unreported.at(model, node)),
                Node::Variable { .. } => {
                    findings.extend(classes::modifiers(model, node).or_else(|| expressions::not_generic(model, node)));
                    findings.extend(unreported.at(model, node));
                }
                Node::Return(_) => {
                    findings.extend(expressions::other(model, node).or_else(|| expressions::not_generic(model, node)))
                }
                Node::Assign { .. } => {
                    findings.extend(expressions::other(model, node).or_else(|| doubts::to_itself(model, node)))
                }
                Node::Try { .. } => findings.extend(exceptions::handlers(model, node)),
                Node::Class { .. } => findings
                    .extend(classes::modifiers(model, node).map_or_else(|| classes::class(model, node), |it| vec![it])),
                Node::Function { .. } => {
                    findings.extend(classes::modifiers(model, node).or_else(|| classes::method(model, node)))
                }
                Node::Loop { .. } => findings.extend(doubts::past_the_end(model, node)),
                Node::Binary { .. } => findings.extend(doubts::string_identity(model, node)),
                Node::Switch { .. } => findings.extend(expressions::cases(model, node)),
                _ => findings.extend(expressions::other(model, node)),
            }
            if findings.len() > known && model.is_quiet(node) {
                findings.truncate(known);
            }
        }
        findings.extend(uses.findings(model));
        findings
    }
}

/// All classes inside one outermost class see each other's private members.
fn member(model: &Model, node: NodeId) -> Option<Finding> {
    let outermost = |node| model.hir.ancestors(node).filter(|&it| matches!(model.hir[it], Node::Class { .. })).last();
    let is_friend = |class: Symbol| {
        let own = outermost(node);
        own.is_none() || class.module == ModuleId::MAIN && outermost(model.declaration(class).item) == own
    };
    // `Pupil::name` takes its object as an argument.
    let is_referred_to = || {
        model.hir.parent(node).is_some_and(|it| is_referred_to(model.hir, it) && model.hir.last_name(it) == Some(node))
    };
    let found = access::private_member(model, node, Flags::PRIVATE, is_friend);
    found
        .or_else(|| access::needs_object(model, node).filter(|_| !is_referred_to()))
        .or_else(|| expressions::name(model, node))
}

/// The type that a node of the checked file writes out.
fn written(model: &Model, node: NodeId) -> Ty {
    model.value(model.substitute(model.written(ModuleId::MAIN, node), &[]))
}

/// The place of a node's first or last token.
fn token(model: &Model, node: NodeId, is_last: bool) -> Range<usize> {
    let tokens = model.tree.tokens_in(model.hir.range(node));
    let found = if is_last { tokens.last() } else { tokens.first() };
    found.map_or(model.hir.range(node), |&it| model.tree.range(it))
}

/// The name of a call's method or of the class after `new`; the first token of any other node.
fn main_token(model: &Model, node: NodeId) -> Range<usize> {
    let hir = model.hir;
    let name = match hir[node] {
        Node::Call { callee: named, .. } | Node::New { class: named, .. } => hir.last_name(named),
        Node::Binary { operator, .. } => Some(operator),
        _ => hir.last_name(node),
    };
    name.map_or_else(|| token(model, node, false), |name| hir.range(name))
}

/// The receiver and the name of `a.b` or of `a.b(…)`.
pub fn member_parts<'m>(model: &Model<'m>, node: NodeId) -> Option<(NodeId, &'m str)> {
    let member = if let Node::Call { callee, .. } = model.hir[node] { callee } else { node };
    let Node::Member { receiver, name } = model.hir[member] else { return None };
    Some((receiver, model.hir.text(name)))
}

/// Whether a type is known to be a class of the library's, or to extend it.
pub fn is_a(model: &Model, ty: Ty, path: &'static str) -> bool {
    model
        .class(ty)
        .zip(model.class(model.named(path)))
        .is_some_and(|(class, base)| model.extends(class, base) == Some(true))
}
