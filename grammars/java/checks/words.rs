//! Java's own kinds, marks and sentences for inference's reports.

use darn_engine::Edit;
use darn_engine::checker::check::{self, Finding, Model, Proposal, Severity};
use darn_engine::checker::hir::{Flags, Node, NodeId};
use darn_engine::checker::infer::{Fault, Place, Report, Ty, Type};
use darn_engine::checker::resolve::{Kind, Meaning, ModuleId, Usage};
use darn_engine::checker::spelling::{Likeness, is_nearly_usual};

use super::{is_a, main_token, token};
use crate::java::typing::{ABSTRACT_MADE, CAPITAL_PACKAGE, NEVER_INSTANCE, NO_ARRAY, NO_SUBJECT};
use crate::java::{is_lambda, mends, scoping};

/// Classes of the library that labs often write for themselves.
const OFTEN_OWN: [&str; 24] = [
    "Stack",
    "Queue",
    "Deque",
    "LinkedList",
    "PriorityQueue",
    "List",
    "Set",
    "Map",
    "Vector",
    "Date",
    "Calendar",
    "Timer",
    "Currency",
    "Dictionary",
    "Observer",
    "Observable",
    "Reader",
    "Writer",
    "Console",
    "Path",
    "Clock",
    "Month",
    "Year",
    "Period",
];

/// A class may be in a file that darn cannot read: compiled, in a jar, or in another folder of the package.
pub fn severity_of_unknown(model: &Model, node: NodeId) -> Option<Severity> {
    let (name, is_alone) = (model.hir.text(node), model.files.is_none());
    if !matches!(Usage::of(model.hir, node), Usage::Type | Usage::Receiver) || !name.starts_with(char::is_uppercase) {
        return Some(Severity::Error);
    }
    let is_in_package = !scoping::package_of(model.hir).is_empty();
    // A test is often in another folder than the classes of its package.
    let is_test = || is_in_package && ["org.junit", "org.testng"].iter().any(|it| model.hir.source_has(it));
    let is_nearly_a_class = || {
        let own = model.module.classes().filter_map(|it| model.module.declaration(it).name);
        is_nearly_usual(model.language, name) || { own }
            .any(|it| Likeness::of(name, model.hir.text(it)).is_near(name.len()))
    };
    let exports = || model.exports_named(name).iter().filter(|it| !it.flags.has(Flags::RARE));
    let is_everyday = exports().any(|it| it.module.starts_with("java.util.") || it.module.starts_with("java.io."));
    match () {
        () if is_alone && OFTEN_OWN.contains(&name) => None,
        () if is_everyday && !(is_in_package && (is_alone || OFTEN_OWN.contains(&name))) => Some(Severity::Error),
        () if exports().next().is_some() && !is_alone && !is_in_package => Some(Severity::Error),
        () if mends::class_beside(model, name).is_some() => Some(Severity::Error),
        () if is_everyday => Some(Severity::Doubt),
        () if !is_alone && model.declarations_named(name).iter().any(|&it| model.kind(it) != Kind::Class) => {
            Some(Severity::Error)
        }
        () => (!is_alone && !is_test() || is_nearly_a_class()).then_some(Severity::Doubt),
    }
}

pub fn describe(model: &Model, report: &Report) -> Option<Finding> {
    let (hir, node) = (model.hir, report.node);
    let own = model.quote(node);
    let at = |kind: &str, message: String| Some(Finding::new(kind, main_token(model, node), message));
    match report.fault {
        Fault::UnknownName => unknown_name(model, node),
        Fault::UnknownMember { receiver } => unknown_member(model, node, receiver),
        Fault::NotIndexable(ty) => {
            let Node::Index { base, .. } = hir[node] else { return None };
            let message = match () {
                () if model.library_class(ty) == "String" => {
                    "A string is no array; `charAt` gives one of its characters."
                }
                () if is_a(model, ty, "java.util.List") => {
                    "A list is no array; its items are reached with `get` and `set`."
                }
                () => return None,
            };
            let opener = model.tree.beside_range(hir.range(base), 1)?;
            Some(Finding::new("not-an-array", model.tree.range(opener), message))
        }
        Fault::Mismatch { found, place: Place::Assignment(target), .. } if matches!(hir[target], Node::Throw(_)) => {
            at("wrong-type", format!("Only an exception can be thrown, and {own} is {}.", model.noun(found)))
        }
        Fault::Mismatch { found, expected, place: Place::Assignment(target) }
            if hir.parent(target).is_some_and(|it| matches!(hir[it], Node::Each { .. })) =>
        {
            let (name, wanted) = (model.quote(hir.last_name(target)?), model.noun(expected));
            at("wrong-type", format!("{name} holds {wanted}, but each item of {own} is {}.", model.noun(found)))
        }
        Fault::Mismatch { found, .. } if matches!(model.get(found), Type::Function(..)) && is_lambda(hir, node) => {
            at("wrong-type", "This place does not take a lambda with these parameters.".to_owned())
        }
        // The compiler points at the last call of a chain, and at the method where none of its overloads fits.
        Fault::Mismatch { place, found, .. } => {
            let (mut finding, mut culprit) = (check::describe(model, report)?, node);
            if let (Place::Argument { function, .. }, Some(call)) = (place, hir.parent(node)) {
                let count = |it| model.hir_of(it).parameters(model.declaration(it).item).len();
                let all = match model.owner(function).filter(|_| model.flags(function).has(Flags::CONSTRUCTOR)) {
                    Some(class) => model.constructors(class),
                    None => model.overloads(function, Ty::UNKNOWN).0,
                };
                culprit = if all.iter().filter(|&&it| count(it) == count(function)).count() > 1 { call } else { node };
            }
            if model.tree.line_start(main_token(model, culprit).start) != model.tree.line_start(finding.marks[0].start)
            {
                finding.marks[0] = main_token(model, culprit);
            }
            if matches!(model.get(found), Type::Function(..)) {
                finding.kind = "wrong-type".to_owned();
            }
            Some(finding)
        }
        Fault::Own { tag: ABSTRACT_MADE, ty } => {
            let what = match model.flags(model.class(ty)?) {
                flags if flags.has(Flags::INTERFACE) => "an interface",
                flags if flags.has(Flags::ENUM) => "an enum",
                _ => "abstract",
            };
            at("abstract-class", format!("{} is {what}, so `new` cannot make one.", model.quote(hir.last_name(node)?)))
        }
        Fault::Own { tag: CAPITAL_PACKAGE, .. } => {
            let meant = hir.text(node).to_lowercase();
            let finding = at("unknown-name", format!("Capitals matter: the library's package is `{meant}`."))?;
            Some(finding.offering([Proposal::new([Edit::new(hir.range(node), meant)])]))
        }
        Fault::Own { tag: NO_ARRAY, ty } => {
            let message = format!("Values in `{{` and `}}` make an array, but {} is needed here.", model.noun(ty));
            Some(Finding::new("wrong-type", token(model, node, false), message))
        }
        Fault::Own { tag: NEVER_INSTANCE, ty } => {
            let value = hir.descendants(node).nth(1)?;
            let (found, wanted) = (model.noun(model.type_of(value)), model.spell(ty));
            at(
                "wrong-type",
                format!("{} is {found}, so it cannot be tested with `instanceof {wanted}`.", model.quote(value)),
            )
        }
        Fault::Own { tag: NO_SUBJECT, ty } => {
            at("wrong-type", format!("A `switch` cannot choose by {}.", model.noun(ty)))
        }
        _ => None,
    }
}

/// The name may be there, as another sort of thing.
fn unknown_name(model: &Model, node: NodeId) -> Option<Finding> {
    let (hir, own) = (model.hir, model.quote(node));
    let is = |usage| model.lookup(ModuleId::MAIN, hir.text(node), node, usage).symbol().is_some();
    let (kind, message) = match Usage::of(hir, node) {
        Usage::Callee if is(Usage::Type) => ("not-a-function", "An object is made with `new`.".to_owned()),
        Usage::Callee if is(Usage::Value) => {
            ("not-a-function", format!("{own} is a variable, so it cannot be called."))
        }
        Usage::Value | Usage::Receiver if is(Usage::Callee) && !has_variable(model, node) => {
            ("not-called", format!("{own} is a method, so it is written with `()`."))
        }
        Usage::Value if is(Usage::Type) => ("unknown-name", format!("{own} is a class, and a value is needed here.")),
        Usage::Type | Usage::Receiver if severity_of_unknown(model, node) == Some(Severity::Doubt) => {
            let place =
                if model.files.is_some() { "No file in this folder declares" } else { "This file does not declare" };
            ("unseen-name", format!("{place} a class {own}."))
        }
        _ => return None,
    };
    Some(Finding { may_settle: kind == "unseen-name", ..Finding::new(kind, hir.range(node), message) })
}

fn has_variable(model: &Model, name: NodeId) -> bool {
    model.declarations_named(model.hir.text(name)).iter().any(|&it| model.kind(it) == Kind::Variable)
}

fn unknown_member(model: &Model, node: NodeId, receiver: Ty) -> Option<Finding> {
    let (hir, own) = (model.hir, model.quote(node));
    let is = |usage| matches!(model.find_member(receiver, hir.text(node), usage), Meaning::Symbol(_));
    let is_array = matches!(model.get(receiver), Type::Array(_));
    let (kind, message) = match (Usage::of(hir, node), hir.text(node)) {
        (Usage::Callee, "length") if is_array => {
            ("not-a-function", "An array's `length` is written without `()`.".to_owned())
        }
        (Usage::Callee, "size") if is_array => {
            ("not-a-function", "An array has a `length`, and no `size()`.".to_owned())
        }
        (Usage::Callee, _) if is(Usage::Value) => {
            ("not-a-function", format!("{own} is a field, so it is written without `()`."))
        }
        (Usage::Value | Usage::Receiver, _) if is(Usage::Callee) => {
            ("not-called", format!("{own} is a method, so it is written with `()`."))
        }
        _ => return None,
    };
    Some(Finding::new(kind, hir.range(node), message))
}
