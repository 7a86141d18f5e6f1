//! Rules for single expressions and statements that need no flow.

use std::collections::HashSet;

use darn_engine::Edit;
use darn_engine::checker::check::{Finding, Model, Proposal, access, insert};
use darn_engine::checker::hir::{Flags, Literal, Node, NodeId};
use darn_engine::checker::infer::{Ty, Type};
use darn_engine::checker::resolve::{Kind, Meaning, ModuleId, Usage};

use super::{main_token, token, written};
use crate::java::constants::{self, Constant};
use crate::java::conversions::boxed;
use crate::java::{DIAMOND, INITIALISER, scoping, tag};

pub fn call(model: &Model, node: NodeId) -> Option<Finding> {
    let (hir, Node::Call { callee, .. }) = (model.hir, model.hir[node]) else { return None };
    match hir[callee] {
        Node::This | Node::Super if !hir.function_around(node).is_some_and(|it| hir.has(it, Flags::CONSTRUCTOR)) => {
            let message = format!("`{}(…)` can only stand in a constructor.", hir.text(callee));
            Some(Finding::new("misplaced", hir.range(callee), message).fragile())
        }
        _ => None,
    }
}

/// A class that two imports bring in, or a member that is used before there is an object.
pub fn name(model: &Model, node: NodeId) -> Option<Finding> {
    let (hir, name) = (model.hir, model.hir.text(node));
    let is_alone = || !matches!(hir.parent(node).map(|it| hir[it]), Some(Node::Member { name, .. }) if name == node);
    match model.meaning(node) {
        Meaning::Symbol(member) => {
            let is_of_object =
                matches!(model.kind(member), Kind::Field | Kind::Function) && !model.flags(member).has(Flags::STATIC);
            let finding = (is_of_object && is_alone()).then(|| too_early(model, node)).flatten()?;
            let class = model.symbol_of(ModuleId::MAIN, hir.class_around(node)?)?;
            let is_own = model.member(class, name, Usage::of(hir, node)) == Meaning::Symbol(member)
                && !model.flags(member).has(Flags::PRIVATE);
            let has_no_rival =
                model.overloads(member, Ty::UNKNOWN).0.iter().all(|&it| !model.flags(it).has(Flags::STATIC));
            ((is_own || model.owner(member) == Some(class)) && has_no_rival).then_some(finding)
        }
        Meaning::Unseen if hir.has(node, Flags::TYPE) && is_alone() => {
            let [one, other] = scoping::clashing(model, name)?;
            let packages = [one, other].map(|it| model.module(it.module).name.rsplit_once('.').map_or("", |it| it.0));
            let message =
                format!("Both `{}` and `{}` have a `{name}`, so an import has to choose.", packages[0], packages[1]);
            let lines = packages.map(|package| format!("import {package}.{name};"));
            let fixes = lines
                .map(|line| Proposal::new([model.line_at_top(node, &line)]).guess().titled(format!("add `{line}`")));
            let is_first =
                !model.tree.tokens_in(0..hir.start(node)).iter().rev().any(|&it| model.tree.text(it) == name);
            is_first.then(|| Finding::new("unknown-name", hir.range(node), message).offering(fixes))
        }
        _ => None,
    }
}

/// The object, or a member of it, in the arguments of `this(…)` or `super(…)`.
pub fn too_early(model: &Model, node: NodeId) -> Option<Finding> {
    let hir = model.hir;
    let mut around =
        hir.ancestors(node).skip(1).take_while(|&it| !matches!(hir[it], Node::Statement(_) | Node::Class { .. }));
    let callee = around.find_map(|it| match hir[it] {
        Node::Call { callee, .. } if callee != node && matches!(hir[callee], Node::This | Node::Super) => Some(callee),
        _ => None,
    })?;
    let message = format!(
        "There is no object until `{}(…)` has run, so {} cannot be used here.",
        hir.text(callee),
        model.quote(node)
    );
    Some(Finding::new("needs-object", hir.range(node), message).fragile())
}

pub fn creation(model: &Model, node: NodeId) -> Option<Finding> {
    let (hir, Node::New { class: named, .. }) = (model.hir, model.hir[node]) else { return None };
    let name = hir.last_name(named).filter(|_| !hir.has(node, Flags::OUTER))?;
    let (class, own) = (model.meaning(name).symbol()?, || model.quote(name));
    let at = |kind, message: String| Finding::new(kind, hir.range(name), message);
    if model.kind(class) == Kind::TypeParameter {
        return Some(at("wrong-type", format!("{} stands for any type, so `new` cannot make one.", own())));
    } else if model.is_library(class) {
        return None;
    } else if hir.has(named, DIAMOND) && model.type_parameters(class).next().is_none() {
        return Some(at("wrong-type", format!("{} takes no types between `<` and `>`.", own())));
    }
    let outer = model
        .owner(class)
        .filter(|&it| !model.flags(class).has(Flags::STATIC) && !access::has_object(model, node, it))?;
    let outer =
        Some(model.name(outer)).filter(|it| !it.is_empty()).map_or("this program".to_owned(), |it| format!("`{it}`"));
    let message =
        format!("{} is not `static`, so each belongs to an object of {outer}, and this code has none.", own());
    let fix = access::make_static(model, class).map(|edit| Proposal::new([edit]).guess());
    Some(at("needs-object", message).offering(fix).fragile())
}

pub fn cases(model: &Model, switch: NodeId) -> Vec<Finding> {
    let (hir, Node::Switch { cases, .. }) = (model.hir, model.hir[switch]) else { return Vec::new() };
    let (mut findings, mut seen, mut has_default) = (Vec::new(), HashSet::new(), false);
    for &case in hir.list(cases) {
        let Node::Case { labels, .. } = hir[case] else { continue };
        if hir.has(case, Flags::DEFAULT) && std::mem::replace(&mut has_default, true) {
            findings.push(Finding::new(
                "declared-twice",
                token(model, case, false),
                "This `switch` has a `default` already.",
            ));
        }
        for &label in
            hir.list(labels).iter().filter(|&&it| !matches!(hir[it], Node::Variable { .. } | Node::Other { .. }))
        {
            let is_listed = hir[label] == Node::Literal(Literal::Null)
                || model.meaning(label).symbol().is_some_and(|it| model.flags(it).has(Flags::ENUM));
            let key = match constants::value(model, label) {
                Some(Constant::Whole(value)) if !is_listed => Ok(value),
                None if !is_listed && model.type_of(label).is_known() => {
                    let message = format!("A `case` takes a constant, and {} is none.", model.quote(label));
                    findings.push(Finding::new("wrong-type", main_token(model, label), message));
                    continue;
                }
                _ => Err(hir.text(label)),
            };
            if !seen.insert(key) {
                let message = format!("This `switch` has a `case` for {} already.", model.quote(label));
                findings.push(Finding::new("declared-twice", hir.range(label), message).fragile());
            }
        }
    }
    findings
}

pub fn other(model: &Model, node: NodeId) -> Option<Finding> {
    let hir = model.hir;
    match hir[node] {
        Node::Literal(Literal::Integer) => integer(model, node),
        Node::Assign { target, .. } | Node::Step { target, .. } => {
            let is_variable =
                matches!(hir[hir.without_parentheses(target)], Node::Name | Node::Member { .. } | Node::Index { .. });
            (!is_variable).then(|| assignment_to_value(model, node, target))
        }
        Node::Return(value) => {
            let function = hir.function_around(node)?;
            let is_void = matches!(hir[function], Node::Function { returns: Some(it), .. } if hir.text(it) == "void");
            let message = match value {
                _ if hir.has(function, INITIALISER) => "This `return` is not inside a method.",
                Some(_) if hir.has(function, Flags::CONSTRUCTOR) => "A constructor cannot return a value.",
                // Inference reports any other value.
                Some(value)
                    if is_void
                        && (!model.type_of(value).is_known()
                            || model.primitive_name(model.type_of(value)) == "void") =>
                {
                    "This method is `void`, so it cannot return a value."
                }
                _ => return None,
            };
            Some(Finding::new("wrong-return", token(model, node, false), message).fragile())
        }
        Node::Generic { base, arguments } => {
            if let Some(&plain) = hir.list(arguments).iter().find(|&&it| hir[it] == Node::Primitive) {
                let class = model.spell(boxed(model, written(model, plain)));
                let message = format!("Between `<` and `>`, {} is written `{class}`.", model.quote(plain));
                let fix = Proposal::new([Edit::new(hir.range(plain), class)]);
                return Some(Finding::new("plain-type", hir.range(plain), message).offering([fix]));
            }
            let class = model.class(written(model, base)).filter(|&it| !model.flags(it).has(Flags::OPEN))?;
            let count = match model.type_parameters(class).count() {
                count if count == hir.list(arguments).len() => return None,
                0 => "no types".to_owned(),
                1 => "1 type".to_owned(),
                count => format!("{count} types"),
            };
            Some(Finding::new(
                "wrong-type",
                main_token(model, base),
                format!("{} takes {count} between `<` and `>`.", model.quote(base)),
            ))
        }
        Node::Other { tag: tag::IMPORT, parts } if !hir.has(node, Flags::REST) => {
            let (path, name) = hir.list(parts).first().and_then(|&path| Some((path, hir.last_name(path)?)))?;
            let message = format!("{} is a package; `.*` after it imports all of its classes.", model.quote(path));
            let finding = Finding::new("unknown-name", hir.range(name), message);
            matches!(model.meaning(name), Meaning::Module(_))
                .then(|| finding.offering([Proposal::new([insert(hir.end(path), ".*")])]))
        }
        Node::Other { tag: tag::NEW_ARRAY, parts } => {
            let element =
                hir.descendants(*hir.list(parts).first()?).find(|&it| !matches!(hir[it], Node::ArrayOf { .. }))?;
            let is_generic = match hir[element] {
                Node::Generic { arguments, .. } => {
                    hir.list(arguments).iter().any(|&it| !matches!(hir[it], Node::Other { .. }))
                }
                _ => matches!(model.get(model.written(ModuleId::MAIN, element)), Type::Parameter(_)),
            };
            let message = || format!("Java cannot make an array of the generic type {}.", model.quote(element));
            is_generic.then(|| Finding::new("wrong-type", main_token(model, element), message()))
        }
        _ => None,
    }
}

fn assignment_to_value(model: &Model, node: NodeId, target: NodeId) -> Finding {
    let hir = model.hir;
    let message = format!("Only a variable can be given a value, and {} is none.", model.quote(target));
    let finding = Finding::new("assignment-to-value", main_token(model, target), message);
    let (Node::Assign { operator: None, value, .. }, Some(sign)) =
        (hir[node], model.tree.beside_range(hir.range(target), 1))
    else {
        return finding;
    };
    let edits = match (hir.parent(node).map(|it| hir[it]), super::member_parts(model, target), hir.arguments(target)) {
        (Some(Node::Statement(_)), Some((_, "get")), &[index]) if matches!(hir[target], Node::Call { .. }) => {
            let is_map = super::member_parts(model, target)
                .is_some_and(|(map, _)| super::is_a(model, model.type_of(map), "java.util.Map"));
            let name = Edit::new(main_token(model, target), if is_map { "put" } else { "set" });
            vec![name, Edit::new(hir.end(index)..hir.start(value), ", "), insert(hir.end(value), ")")]
        }
        (Some(Node::Statement(_)), ..) if hir[value] == Node::Name => {
            vec![Edit::new(hir.range(target), hir.text(value)), Edit::new(hir.range(value), hir.text(target))]
        }
        (Some(Node::Statement(_)), ..) => return finding,
        _ => vec![Edit::new(model.tree.range(sign), "==")],
    };
    finding.offering([Proposal::new(edits).guess()])
}

fn integer(model: &Model, node: NodeId) -> Option<Finding> {
    let (hir, text) = (model.hir, model.hir.text(node));
    let is_octal = text.len() > 1 && text.starts_with('0') && text[1..].starts_with(|it: char| it.is_ascii_digit());
    if is_octal && text.contains(['8', '9']) {
        let message = "A number that starts with `0` is octal, which has no digit 8 or 9.";
        let fix = Proposal::new([Edit::new(hir.range(node), text.trim_start_matches(['0', '_']))]);
        return Some(Finding::new("wrong-type", hir.range(node), message).offering([fix]));
    } else if text.len() < 10 {
        return None;
    }
    let (is_long, value) = (constants::is_long(text), constants::integer(text));
    let most = match (text.starts_with('0'), is_long) {
        (true, true) => u64::MAX,
        (true, false) => u32::MAX.into(),
        (false, _) => (1 << if is_long { 63 } else { 31 }) - u64::from(model.text_beside(node, -1) != "-"),
    };
    let fits_long = !is_long && value.is_some_and(|it| i64::try_from(it).is_ok());
    let message = match fits_long {
        _ if value.is_some_and(|it| it <= most) => return None,
        true => "This number is too large for an `int`; a `long` ends with `L`.",
        false => "This number is too large even for a `long`.",
    };
    Some(
        Finding::new("wrong-type", hir.range(node), message)
            .offering(fits_long.then(|| Proposal::new([insert(hir.end(node), "L")]))),
    )
}

/// A value of a known type, given to a variable or returned by a method whose type is a type parameter.
pub fn not_generic(model: &Model, node: NodeId) -> Option<Finding> {
    let hir = model.hir;
    let (typed, value) = match hir[node] {
        Node::Variable { typed, value, .. } => (typed?, value?),
        Node::Return(value) if let Node::Function { returns, .. } = hir[hir.function_around(node)?] => {
            (returns?, value?)
        }
        _ => return None,
    };
    let found = model.type_of(value);
    let is_generic = matches!(model.get(model.written(ModuleId::MAIN, typed)), Type::Parameter(_));
    // A library's generic method may give what its place asks for.
    let is_plain = matches!(
        hir[value],
        Node::Name | Node::Index { .. } | Node::Literal(_) | Node::New { .. } | Node::Member { .. }
    );
    if !is_generic || !is_plain || !found.is_known() || found == Ty::NULL {
        return None;
    }
    let message =
        format!("{} is needed here, but {} is {}.", model.quote(typed), model.quote(value), model.noun(found));
    let cast = (model.library_class(found) == "Object")
        .then(|| Proposal::new([insert(hir.start(value), format!("({}) ", hir.text(typed)))]).guess());
    Some(Finding::new("wrong-type", main_token(model, value), message).offering(cast))
}
