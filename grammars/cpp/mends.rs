//! Fixes that only C++ has: `std::`, `<<` in the place of `+`, and conversions to and from `string`.

use darn_engine::Edit;
use darn_engine::checker::check::{Finding, Model, Proposal, insert};
use darn_engine::checker::hir::{Flags, Literal, Node, NodeId};
use darn_engine::checker::infer::{Fault, Place, Report, Ty, Type};
use darn_engine::checker::lower::table::Export;
use darn_engine::checker::mend::Mends;
use darn_engine::checker::resolve::{Meaning, ModuleId, Symbol, Usage};

use super::Cpp;
use super::conversions::{is_a, methods, parameters};
use crate::c::C;
use crate::c::conversions::{Category, is_const, is_text};

impl Mends for Cpp {
    fn propose(&self, model: &Model, report: &Report) -> Vec<Proposal> {
        let (hir, node) = (model.hir, report.node);
        let own = match (report.fault, hir[node]) {
            (Fault::UnknownName, _) => qualify(model, node),
            (Fault::UnknownMember { receiver }, _) => {
                Vec::from_iter(through_arrow(model, node, receiver).or_else(|| equality(model, node)))
            }
            (Fault::Operands { left, right: Some(right) }, Node::Binary { left: one, operator, right: other })
                if hir.text(operator) == "+" =>
            {
                Vec::from_iter(print_each(model, node).or_else(|| join(model, [(one, left), (other, right)])))
            }
            (Fault::Mismatch { place: Place::Argument { function, .. }, .. }, _) => {
                Vec::from_iter(hir.parent(node).and_then(|call| library_call(model, call, function)))
            }
            (Fault::ArgumentCount { function, .. }, _) => Vec::from_iter(library_call(model, node, function)),
            (Fault::Mismatch { expected, found, place: Place::Assignment(target) }, _) => {
                Vec::from_iter(new_or_not(model, target, node, expected, found))
            }
            _ => Vec::new(),
        };
        own.into_iter().chain(C.propose(model, report)).collect()
    }

    fn propose_for_finding(&self, model: &Model, finding: &Finding) -> Vec<Proposal> {
        C.propose_for_finding(model, finding)
    }

    fn conversions(&self, model: &Model, value: NodeId, from: Ty, to: Ty) -> Vec<(String, String)> {
        let function = match (model.library_class(from), Category::of(model, to)) {
            ("string", Category::Pointer(inner)) if is_text(model, to) && is_const(model, inner) => {
                return vec![(String::new(), ".c_str()".to_owned())];
            }
            ("string", Category::Integer) if model.primitive_name(to) == "int" => "stoi",
            ("string", Category::Real) => "stod",
            _ if model.library_class(to) == "string"
                && Category::of(model, from).is_number()
                && model.primitive_name(from) != "char" =>
            {
                "to_string"
            }
            _ => return C.conversions(model, value, from, to),
        };
        let is_operand = model.hir.parent(value).is_some_and(
            |it| matches!(model.hir[it], Node::Binary { operator, .. } if model.hir.text(operator) == "+" || function == "to_string"));
        if is_operand { Vec::new() } else { vec![(call(model, function, value), ")".to_owned())] }
    }

    /// A name in `std` needs more than its header.
    fn import(&self, model: &Model, export: &Export) -> Option<String> {
        C.import(model, export).filter(|_| !export.module.starts_with("std/"))
    }
}

/// The start of a call of one of `std`'s functions.
fn call(model: &Model, function: &str, place: NodeId) -> String {
    format!("{}{function}(", if is_std_open(model, place) { "" } else { "std::" })
}

pub fn is_std_open(model: &Model, place: NodeId) -> bool {
    model.lookup(ModuleId::MAIN, "stoull", place, Usage::Callee).symbol().is_some()
}

/// A name that only `std` has.
pub fn std_export<'m>(model: &'m Model, name: &str) -> Option<&'m Export> {
    let all = model.exports_named(name).iter().filter(|it| it.keyword != "module");
    all.clone().next().filter(|_| { all }.all(|it| it.module.starts_with("std/")))
}

/// `count` and `size` are functions of `std`, and also the names of variables that were never declared.
pub fn is_used_as_variable(model: &Model, name: NodeId) -> bool {
    let hir = model.hir;
    let is_printed = model.text_beside(name, -1) == "<<" && matches!(hir.text(name), "endl" | "fixed" | "flush");
    let is_type = hir.has(name, Flags::TYPE) || matches!(model.text_beside(name, 1), "<" | "::" | "(");
    !is_printed && !is_type && !matches!(hir.text(name), "cin" | "cout" | "cerr" | "endl")
}

/// `std::` where the program writes it elsewhere, and otherwise `using namespace std;`.
fn qualify(model: &Model, node: NodeId) -> Vec<Proposal> {
    let (hir, tree, name) = (model.hir, model.tree, model.hir.text(node));
    if std_export(model, name).is_none() || is_std_open(model, node) || is_used_as_variable(model, node) {
        return Vec::new();
    }
    let uses = model.inferred.reports.iter().filter(|it| it.fault == Fault::UnknownName && hir.text(it.node) == name);
    let qualified = Proposal::new(uses.map(|it| insert(hir.start(it.node), "std::")))
        .titled(format!("change `{name}` to `std::{name}`"));
    let line = "using namespace std;";
    let opened = Proposal::new([model.line_at_top(node, line)]).titled(format!("add `{line}`"));
    let is_written = tree.tokens.iter().any(|&it| tree.text(it) == "std");
    let [first, second] = if is_written { [qualified, opened] } else { [opened, qualified] };
    vec![Proposal { is_near: true, ..first }, second.guess().because(["std the other way".to_owned()])]
}

/// `at.first` of an iterator, which has `at->first`.
fn through_arrow(model: &Model, name: NodeId, receiver: Ty) -> Option<Proposal> {
    let arrow = *methods(model, receiver, "operator->").first()?;
    let held = model.argument(model.declared_type(arrow, receiver), 0);
    let dot = model.tree.beside_range(model.hir.range(name), -1).filter(|&it| model.tree.text(it) == ".")?;
    let has_member = matches!(model.get(held), Type::Instance(..))
        && model.find_member(held, model.hir.text(name), Usage::Any) != Meaning::Unbound;
    has_member.then(|| Proposal::new([Edit::new(model.tree.range(dot), "->")]))
}

/// `cout << "a" + n + "b"` needs `<<` for each `+`.
fn print_each(model: &Model, node: NodeId) -> Option<Proposal> {
    let hir = model.hir;
    let plus = |it: NodeId| match hir[it] {
        Node::Binary { left, operator, .. } if hir.text(operator) == "+" => Some((left, operator)),
        _ => None,
    };
    let whole = hir
        .ancestors(node)
        .take_while(|&it| plus(it).is_some())
        .last()
        .filter(|&it| model.text_beside(it, -1) == "<<")?;
    let chain: Vec<_> = std::iter::successors(plus(whole), |&(left, _)| plus(left)).collect();
    // Numbers that are added before any text stay a sum.
    let is_sum = |&&(left, operator): &&(NodeId, NodeId)| {
        hir[left] != Node::Literal(Literal::Text)
            && hir.parent(operator).is_some_and(|it| Category::of(model, model.type_of(it)).is_number())
    };
    let signs = chain.iter().filter(|it| !is_sum(it)).map(|&(_, operator)| Edit::new(hir.range(operator), "<<"));
    let message = Some("`+` does not join these; each thing that is printed needs its own `<<`.".to_owned());
    Some(Proposal { message, ..Proposal::new(signs).titled("change `+` to `<<`") })
}

pub fn as_string(model: &Model, number: NodeId) -> Proposal {
    let edits = [insert(model.hir.start(number), call(model, "to_string", number)), insert(model.hir.end(number), ")")];
    Proposal::new(edits).guess().titled("use `to_string`")
}

/// Makes a `string` of the operand that keeps `+` from joining them.
fn join(model: &Model, operands: [(NodeId, Ty); 2]) -> Option<Proposal> {
    let [(first, left), (_, right)] = operands;
    if is_text(model, left) && is_text(model, right) {
        let edits = [insert(model.hir.start(first), call(model, "string", first)), insert(model.hir.end(first), ")")];
        return Some(Proposal::new(edits).guess().titled("make the first a `string`"));
    }
    let (number, _) = operands.into_iter().find(|&(_, ty)| Category::of(model, ty).is_number())?;
    [left, right].iter().any(|&ty| is_a(model, ty, "string") || is_text(model, ty)).then(|| as_string(model, number))
}

/// Java's `name.equals(other)`.
fn equality(model: &Model, name: NodeId) -> Option<Proposal> {
    let (hir, member) = (model.hir, model.hir.parent(name).filter(|_| model.hir.text(name) == "equals")?);
    let (Node::Member { receiver, .. }, call) = (hir[member], hir.call_of(member)?) else { return None };
    let &[other] = hir.arguments(call) else { return None };
    let negation = hir.parent(call).filter(|&it| matches!(hir[it], Node::Not(_)));
    let sign = if negation.is_some() { "!=" } else { "==" };
    let edit =
        Edit::new(hir.range(negation.unwrap_or(call)), format!("{} {sign} {}", hir.text(receiver), hir.text(other)));
    is_a(model, model.type_of(receiver), "string")
        .then(|| Proposal::new([edit]).guess().titled(format!("compare with `{sign}`")))
}

/// The usual form of `getline`, `strlen` and `sort` for a `string` or a container.
fn library_call(model: &Model, call: NodeId, function: Symbol) -> Option<Proposal> {
    let (hir, first) = (model.hir, *model.hir.arguments(call).first().filter(|_| model.is_library(function))?);
    let Node::Call { callee, .. } = hir[call] else { return None };
    let (own, ty, std) = (hir.text(first), model.type_of(first), if is_std_open(model, call) { "" } else { "std::" });
    let wanted = parameters(model, function, Ty::UNKNOWN);
    let edit = match (model.name(function), hir[callee]) {
        ("getline", Node::Member { receiver, .. }) if is_a(model, ty, "string") && model.owner(function).is_some() => {
            Edit::new(hir.range(call), format!("{std}getline({}, {own})", hir.text(receiver)))
        }
        ("getline", _) if is_a(model, ty, "string") && hir.arguments(call).len() == 1 => {
            insert(hir.start(first), format!("{std}cin, "))
        }
        ("strlen", _) if is_a(model, ty, "string") => Edit::new(hir.range(call), format!("{own}.length()")),
        _ if is_a(model, ty, "Container")
            && hir[first] == Node::Name
            && model.library_class(*wanted.get(1)?) == "Position" =>
        {
            let is_summed = hir.arguments(call).get(1).filter(|&&it| hir.text(it).starts_with(own));
            Edit::new(hir.start(first)..hir.end(*is_summed.unwrap_or(&first)), format!("{own}.begin(), {own}.end()"))
        }
        _ => return None,
    };
    Some(Proposal::new([edit]).guess())
}

/// `Dog rex = new Dog();` and `Dog *rex = Dog();`.
fn new_or_not(model: &Model, target: NodeId, value: NodeId, expected: Ty, found: Ty) -> Option<Proposal> {
    let (hir, name) = (model.hir, model.hir.last_name(target)?);
    let is_followed = || {
        model
            .symbol(name)
            .is_some_and(|it| model.uses_near(it, name).iter().any(|&it| model.text_beside(it, 1) == "->"))
    };
    let edit = match hir[value] {
        Node::New { .. } if is_followed() && matches!(hir[target], Node::Variable { .. }) => {
            insert(hir.start(name), "*")
        }
        Node::New { class, .. } if model.argument(found, 0) == expected && hir.text(value).ends_with(')') => {
            Edit::new(hir.start(value)..hir.start(class), "")
        }
        Node::Call { callee, .. }
            if matches!(model.get(model.type_of(callee)), Type::Class(_)) && model.argument(expected, 0) == found =>
        {
            insert(hir.start(value), "new ")
        }
        _ => return None,
    };
    Some(Proposal::new([edit]).guess())
}
