//! Which of inference's faults count in JavaScript, their words, and the findings that need no flow.

use std::cell::OnceCell;

use darn_engine::checker::Sort;
use darn_engine::checker::check::{Checks, Finding, Model, Severity, describe, explain};
use darn_engine::checker::hir::{Flags, Literal, Node, NodeId};
use darn_engine::checker::infer::{Fault, Report, Ty, Type, Types};
use darn_engine::checker::mend::is_nearly_known;
use darn_engine::checker::resolve::{Kind, ModuleId, Usage};

use super::declarations::{await_without_async, never_given, redeclared, too_early, without_super};
use super::doubts::{odd_call, past_the_end, wasted};
use super::members::{self, Survey};
use super::modules::exports;
use super::typing::{NOT_A_NUMBER, WRONG_OWNER};
use super::{BARE, JavaScript, OBJECT};

/// After so many faults, an unknown name is no longer compared with all the known ones.
const MOST_COMPARED: usize = 200;

impl Checks for JavaScript {
    /// As in `pet["name"]`, `"name" in pet` and `pet.hasOwnProperty("name")`.
    fn may_be_a_name(&self, model: &Model, literal: NodeId) -> bool {
        let hir = model.hir;
        hir.parent(literal).is_some_and(|parent| match hir[parent] {
            Node::Index { .. } => true,
            Node::Binary { operator, .. } => hir.text(operator) == "in",
            Node::Call { callee, .. } => hir.last_name(callee).is_some_and(|it| hir.text(it).starts_with("hasOwn")),
            _ => false,
        })
    }

    fn severity(&self, model: &Model, report: &Report) -> Option<Severity> {
        let (hir, node) = (model.hir, report.node);
        let severity = match report.fault {
            _ if report.is_partial => None,
            // An object may be given that method later.
            Fault::NotIterable(ty) if model.class(ty).is_some() && model.hir.source_has("Symbol.iterator") => None,
            Fault::UnknownMember { receiver } => match model.get(receiver) {
                Type::Null => Some(Severity::Error),
                Type::Module(module) => {
                    (exports(&model.module(module).hir, hir.text(node)) == Some(false)).then_some(Severity::Error)
                }
                _ => None,
            },
            // Node allows `return` outside all functions.
            Fault::Misplaced if matches!(hir[node], Node::Return(_)) => {
                (!model.hir.source_has("require(")).then_some(Severity::Doubt)
            }
            Fault::Own { tag: NOT_A_NUMBER, .. } => report.call.is_none().then_some(Severity::Doubt),
            // A `var` is `undefined` until then, which only matters where a value is needed.
            Fault::Unset => {
                let is_var = hir.has(model.declaring_item(node)?, Flags::HOISTED);
                let is_needed = match hir[hir.parent(node)?] {
                    Node::Member { .. } | Node::Step { .. } => true,
                    Node::Call { callee, .. } => callee == node,
                    Node::Assign { operator: Some(operator), .. } => matches!(hir.text(operator), "+" | "-" | "*"),
                    _ => false,
                };
                (is_var && is_needed).then_some(Severity::Doubt)
            }
            Fault::UnknownName if has_namesake_variable(model, node) => None,
            Fault::UnknownName => Some(if is_surely_unknown(model, node) { Severity::Error } else { Severity::Doubt }),
            Fault::Misplaced | Fault::ConstantChanged(_) | Fault::Own { .. } => Some(Severity::Error),
            Fault::NotCallable(_) | Fault::NotIndexable(_) | Fault::NotIterable(_) => Some(Severity::Error),
            _ => None,
        };
        severity.map(|severity| if is_certain(model, report) { severity } else { Severity::Doubt })
    }

    fn describe(&self, model: &Model, report: &Report) -> Option<Finding> {
        let (hir, node) = (model.hir, report.node);
        Some(match (report.fault, hir[node]) {
            (Fault::UnknownName, _)
                if !is_surely_unknown(model, node) && model.declarations_named(hir.text(node)).is_empty() =>
            {
                Finding::new(
                    "unseen-name",
                    hir.range(node),
                    format!("{} is not declared in this file.", model.quote(node)),
                )
            }
            (Fault::UnknownName, _) if !is_surely_unknown(model, node) => {
                Finding { kind: "unseen-name".to_owned(), ..describe(model, report)? }
            }
            (Fault::UnknownMember { receiver: Ty::NULL }, _) => {
                let Node::Member { receiver, .. } = hir[hir.parent(node)?] else { return None };
                let message = format!("{}, so it has no {}.", nothing(model, receiver), model.quote(node));
                Finding::new("unknown-member", hir.range(node), message).fragile()
            }
            (Fault::NotIndexable(Ty::NULL), Node::Index { base, .. }) => {
                let message = format!("{}, so it takes no `[` and `]`.", nothing(model, base));
                Finding::new("not-an-array", hir.range(hir.last_name(base).unwrap_or(base)), message).fragile()
            }
            (Fault::UnknownMember { receiver }, _) => {
                let Type::Module(module) = model.get(receiver) else { return None };
                not_exported(model, node, module)
            }
            (Fault::NotCallable(ty), Node::Call { callee, .. }) if is_constructible(model, ty) => {
                let message = format!("{} is a class, so it needs `new` before it.", model.quote(callee));
                Finding::new("not-a-function", hir.range(callee), message)
            }
            (Fault::Own { tag: WRONG_OWNER, ty }, _) => {
                let (name, class) = (model.quote(node), model.name(model.owner(model.symbol(node)?)?));
                let message = match model.get(ty) {
                    Type::Class(_) => format!("{name} is a method of each `{class}`, so it is called on an object."),
                    _ => format!("{name} belongs to the class itself, so it is called on `{class}`."),
                };
                Finding::new("needs-object", hir.range(node), message)
            }
            (Fault::Own { ty, .. }, _) => {
                let operand = operand_of(model, node, ty)?;
                let mark = hir.range(hir.last_name(operand).unwrap_or(operand));
                match ty {
                    Ty::NULL => {
                        let message = format!("{}, so there is nothing to work with here.", nothing(model, operand));
                        Finding::new("never-set", mark, message).fragile()
                    }
                    _ => Finding::new("not-called", mark, "Without `()`, this function is not called."),
                }
            }
            _ => return None,
        })
    }

    fn noun(&self, types: &Types, ty: Ty) -> Option<String> {
        let noun = match types.get(ty) {
            Type::Null => "`undefined` or `null`",
            Type::Primitive("string") => "text",
            Type::Primitive("number" | "bigint") => "a number",
            Type::Primitive("boolean") => "`true` or `false`",
            Type::Class(_) if is_constructible(types, ty) => "a class",
            Type::Class(_) => "an object",
            Type::Instance(class, _) if types.name(class).is_empty() => "an object",
            _ => match types.library_class(ty) {
                "Array" | "Match" => "an array",
                "Promise" => "a promise",
                "Object" => "an object",
                "Console" => "the console",
                "Document" => "the document",
                "Element" => "an element",
                "HTMLCollection" | "NodeList" => "a list of elements",
                _ => return None,
            },
        };
        Some(noun.to_owned())
    }

    fn sort(&self, types: &Types, ty: Ty) -> Option<Sort> {
        match types.primitive_name(ty) {
            "string" => Some(Sort::Text),
            "number" => Some(Sort::Real),
            "boolean" => Some(Sort::Truth),
            _ => None,
        }
    }

    fn check(&self, model: &Model) -> Vec<Finding> {
        let (hir, survey, mut all) = (model.hir, OnceCell::new(), Vec::new());
        let survey = || survey.get_or_init(|| Survey::of(model));
        for report in &model.inferred.reports {
            let receiver = members::receiver_of(model, report);
            all.extend(receiver.and_then(|receiver| members::missing(model, survey(), report, receiver)));
        }
        for node in model.module.nodes() {
            let finding = match hir[node] {
                Node::Variable { .. } | Node::Class { .. } if hir.has(node, Flags::UNIQUE) => {
                    redeclared(model, node).or_else(|| never_given(model, Some(node).filter(|&it| hir.has(it, BARE))?))
                }
                Node::Name => too_early(model, node),
                Node::Unary { operator, operand } => await_without_async(model, operator, operand),
                Node::Member { .. } => members::unchecked(model, survey, node),
                Node::Statement(value) => wasted(model, value),
                Node::Call { callee, .. } => odd_call(model, node, callee),
                Node::Loop { test: Some(test), body, .. } => past_the_end(model, test, body),
                Node::Function { body: Some(body), .. } if hir.has(node, Flags::CONSTRUCTOR) => {
                    without_super(model, node, body)
                }
                Node::Import { member: Some(member), .. } => kept_private(model, node, member),
                _ => None,
            };
            all.extend(finding.filter(|_| !model.is_quiet(node)));
        }
        all
    }
}

/// In `const game = new Game()`, the class is another script's, and no slip for the variable.
fn has_namesake_variable(model: &Model, node: NodeId) -> bool {
    let (hir, name) = (model.hir, model.hir.text(node));
    let is_named_after = |it: NodeId| match hir[it] {
        Node::Variable { name: Some(own), .. } | Node::Assign { target: own, .. } => {
            hir.text(own) != name && hir.text(own).eq_ignore_ascii_case(name)
        }
        _ => false,
    };
    let made = hir
        .parent(node)
        .filter(|&it| matches!(hir[it], Node::New { class: own, .. } | Node::Call { callee: own, .. } if own == node));
    name.starts_with(char::is_uppercase) && made.and_then(|it| hir.parent(it)).is_some_and(is_named_after)
}

/// Any script on a page may declare a global, and so does an assignment. That is unlikely of a name that is a slip for
/// a known one, a word of another language, or a member that lacks its `this`.
fn is_surely_unknown(model: &Model, node: NodeId) -> bool {
    let (hir, name) = (model.hir, model.hir.text(node));
    if model.inferred.reports.partition_point(|it| hir.start(it.node) < hir.start(node)) > MOST_COMPARED {
        return false;
    }
    let class =
        hir.class_around(node).filter(|&it| !hir.has(it, OBJECT)).and_then(|it| model.symbol_of(ModuleId::MAIN, it));
    let is_member =
        class.and_then(|class| model.member(class, name, Usage::Any).symbol()).is_some_and(|it| !model.is_library(it));
    let is_assigned = |report: &Report| {
        hir.text(report.node) == name
            && hir
                .assignment_to(report.node)
                .is_some_and(|it| !matches!(hir[it], Node::Step { .. } | Node::Assign { operator: Some(_), .. }))
    };
    let is_slip =
        is_member || model.naming.mistaken.iter().any(|(wrong, _)| wrong == name) || is_nearly_known(model, node);
    is_slip && !model.inferred.reports.iter().any(is_assigned)
}

/// Whether a fault comes on every run of its line: not just for one call, nor for most kinds of element.
pub fn is_certain(model: &Model, report: &Report) -> bool {
    let value = match model.hir.parent(report.node).map(|it| model.hir[it]) {
        Some(Node::Member { receiver, .. }) => receiver,
        _ => report.node,
    };
    let owner =
        model.symbol(model.origin(value)).filter(|&it| model.kind(it) == Kind::Field).and_then(|it| model.owner(it));
    report.call.is_none() && owner.is_none_or(|it| !model.is_library(it) || model.name(it) != "Element")
}

/// Whether it is a class that `new` makes objects of, as `Math` is not.
pub fn is_constructible(types: &Types, ty: Ty) -> bool {
    let class = if let Type::Class(instance) = types.get(ty) { types.class(instance) } else { None };
    class.is_some_and(|it| !types.is_library(it) || !types.constructors(it).is_empty())
}

/// The operand of an operation that is of this type.
pub fn operand_of(model: &Model, operation: NodeId, ty: Ty) -> Option<NodeId> {
    let mut found = None;
    model.hir.each_child(operation, |part| found = found.or(Some(part).filter(|&it| model.type_of(it) == ty)));
    found
}

/// Why a value is `undefined` or `null`, with no full stop.
fn nothing(model: &Model, value: NodeId) -> String {
    let (hir, origin, own) = (model.hir, model.origin(value), model.quote(value));
    match hir[origin] {
        _ if hir.has(origin, BARE) => format!("{own} has been given no value yet"),
        Node::Literal(Literal::Null) => format!("{own} is `null` here"),
        Node::Name if hir.text(origin) == "undefined" => format!("{own} is `undefined` here"),
        Node::Call { callee, .. } if origin != value => {
            let function = model.quote(hir.last_name(callee).unwrap_or(callee));
            format!("{own} is `undefined`, because {function} on line {} returns nothing", model.line_of(origin))
        }
        Node::Call { .. } => format!("{own} returns nothing"),
        _ => explain(model, value, Ty::NULL),
    }
}

fn not_exported(model: &Model, name: NodeId, module: ModuleId) -> Finding {
    let file = &model.module(module).name;
    let message = match model.hir.text(name) {
        "default" => format!("`{file}` has no `export default`, so the names that come from it go in `{{` and `}}`."),
        name => format!("`{file}` does not export `{name}`."),
    };
    Finding::new("unknown-member", model.hir.range(name), message)
}

/// An import of what the other file declares, but does not export.
fn kept_private(model: &Model, import: NodeId, member: NodeId) -> Option<Finding> {
    let module = model.imported(ModuleId::MAIN, import)?;
    model.exported(module, model.hir.text(member), Usage::Any).symbol()?;
    (exports(&model.module(module).hir, model.hir.text(member)) == Some(false))
        .then(|| not_exported(model, member, module))
}
