//! Declarations that cannot stand: a `void` variable, an array with no size, values that do not suit it.

use darn_engine::Edit;
use darn_engine::checker::Sort;
use darn_engine::checker::check::{Finding, Model, Proposal, capitalised, explain, insert};
use darn_engine::checker::hir::{Flags, Literal, Node, NodeId};
use darn_engine::checker::infer::{Ty, Type};
use darn_engine::checker::resolve::{Kind, ModuleId, ScopeId, Symbol, Usage};

use super::super::conversions::{Category, is_cpp, is_text};
use super::super::scoping::is_macro;
use super::super::{EXTERN, FIXED};
use super::values::{variable_in, whole_number};

pub fn array(model: &Model, node: NodeId) -> Option<Finding> {
    let Node::ArrayOf { element, size } = model.hir[node] else { return None };
    let end = model.hir.end(node);
    let at = |message: &str| Some(Finding::new("wrong-type", end - 1..end, message));
    match Category::of(model, model.written(ModuleId::MAIN, element)) {
        Category::Void => at("An array cannot hold `void`, which is no value."),
        Category::Function => at("An array cannot hold functions."),
        _ => whole_number(model, size?, "An array's size"),
    }
}

pub fn variable(model: &Model, node: NodeId) -> Option<Finding> {
    let (hir, symbol) = (model.hir, model.symbol_of(ModuleId::MAIN, node)?);
    let Node::Variable { name, typed: Some(typed), value } = hir[node] else { return None };
    let (ty, mark) = (model.value(model.written(ModuleId::MAIN, typed)), name.unwrap_or(node));
    let (own, at) = (|| model.quote(mark), |kind, message: String| Finding::new(kind, hir.range(mark), message));
    let is_global = model.declaration(symbol).scope == ScopeId::FILE;
    if hir.has(node, Flags::MACRO | EXTERN) {
        return None;
    } else if let Some(finding) = named_like_macro(model, mark) {
        return Some(finding);
    } else if Category::of(model, ty) == Category::Void && (name.is_some() || model.text_beside(node, 1) == ",") {
        let retyped = value.map(|it| model.type_of(it)).filter(|&it| Category::of(model, it).is_number());
        let edit = Edit::new(hir.range(typed), retyped.map_or("int".to_owned(), |ty| model.spell(ty)));
        let finding =
            at("wrong-type", format!("{} cannot be `void`, which is for a function that gives no value.", own()));
        let is_tolerated =
            !is_cpp(model) && (is_global || model.kind(symbol) == Kind::Parameter && !is_defined(model, node));
        return Some(Finding { is_doubt: is_tolerated, ..finding.offering([Proposal::new([edit]).guess()]) });
    }
    let element =
        std::iter::successors(Some(ty), |&it| matches!(model.get(it), Type::Array(_)).then(|| model.argument(it, 0)))
            .last();
    if element.and_then(|it| model.class(it)).is_some_and(|class| model.owner(symbol) == Some(class))
        && !hir.has(node, Flags::STATIC)
    {
        let finding = at(
            "wrong-type",
            format!(
                "{} cannot hold another of its own kind, only a pointer to one.",
                capitalised(model.noun(element?))
            ),
        );
        return Some(finding.offering([Proposal::new([insert(hir.start(mark), "*")]).guess()]));
    }
    if let Node::ArrayOf { size, .. } = hir[typed] {
        if let Some(finding) = name.zip(value).and_then(|(name, value)| typed_element(model, node, name, value)) {
            return Some(finding);
        }
        let varying = size.and_then(|size| variable_in(model, size, is_cpp(model) || is_global));
        let is_fixed = is_global || hir.has(node, Flags::STATIC);
        match (varying, value) {
            _ if model.kind(symbol) != Kind::Variable => {}
            (Some(size), _) if is_fixed => {
                let message =
                    format!("The size of this array has to be a constant, and {} is none.", model.quote(size));
                return Some(Finding::new("array-size", hir.range(size), message));
            }
            (Some(size), Some(value)) if !is_cpp(model) && hir.text(value) != "{}" => {
                let message = format!(
                    "An array whose size is the variable {} cannot be given values where it is declared.",
                    model.quote(size)
                );
                return Some(Finding::new("array-size", hir.range(size), message));
            }
            (_, None) if size.is_none() && (!is_global || is_cpp(model)) && hir.text(typed).ends_with("[]") => {
                let sized = Proposal {
                    placeholder: Some("100".to_owned()),
                    ..Proposal::new([insert(hir.end(typed) - 1, "100")])
                };
                return Some(at("array-size", "This array needs a size.".to_owned()).offering([sized.guess()]));
            }
            _ => {}
        }
    }
    let value = value?;
    let is_static = (is_global || hir.has(node, Flags::STATIC)) && !is_cpp(model) && !hir.has(node, FIXED);
    if let Some(read) = is_static.then(|| variable_in(model, value, true)).flatten() {
        let message =
            format!("{} gets its value before the program runs, so {} cannot be part of it.", own(), model.quote(read));
        return Some(Finding::new("wrong-type", hir.range(read), message));
    }
    start_value(model, name?, ty, value).filter(|_| model.kind(symbol) != Kind::Parameter)
}

fn is_defined(model: &Model, parameter: NodeId) -> bool {
    model.hir.parent(parameter).is_some_and(|it| matches!(model.hir[it], Node::Function { body: Some(_), .. }))
}

fn named_like_macro(model: &Model, name: NodeId) -> Option<Finding> {
    let text =
        Some(model.hir.text(name)).filter(|it| it.starts_with(char::is_uppercase) && is_macro(model, it, name))?;
    let constant = model.lookup(ModuleId::MAIN, text, model.hir.root(), Usage::Any).symbol();
    let own =
        model.declarations_named(text).iter().copied().chain(constant).find(|&it| model.flags(it).has(Flags::MACRO))?;
    let is_number = model.kind(own) == Kind::Variable && model.declared_type(own, Ty::UNKNOWN).is_known();
    let message = format!("`{text}` is a macro for a value, so it cannot be declared.");
    (is_number && !model.is_library(own)).then(|| Finding::new("declared-twice", model.hir.range(name), message))
}

fn start_value(model: &Model, name: NodeId, ty: Ty, value: NodeId) -> Option<Finding> {
    let (hir, given) = (model.hir, model.type_of(value));
    let is_letter = |ty| model.sort(ty) == Some(Sort::Letter);
    match (model.get(ty), hir[value]) {
        (Type::Array(element), _) if given.is_known() && model.value(element).is_known() => {
            let is_written_out = hir[hir.without_parentheses(value)] == Node::Literal(Literal::Text)
                || model.symbol(value).is_some_and(|it| model.flags(it).has(Flags::MACRO)) && is_text(model, given);
            let is_number = |ty| Category::of(model, ty).is_number();
            let edits = match hir[value] {
                _ if is_written_out && is_letter(element) => return None,
                Node::Literal(Literal::Character) if is_letter(element) && !hir.text(value).contains(['"', '\\']) => {
                    vec![Edit::new(hir.range(value), hir.text(value).replace('\'', "\""))]
                }
                _ if is_number(given) && is_number(element) => {
                    vec![insert(hir.start(value), "{"), insert(hir.end(value), "}")]
                }
                _ => Vec::new(),
            };
            let message = format!(
                "{} is an array, so its values go in `{{` and `}}`, but {}.",
                model.quote(name),
                explain(model, value, given)
            );
            let proposal = (!edits.is_empty()).then(|| Proposal::new(edits).guess());
            Some(Finding::new("wrong-type", hir.range(value), message).offering(proposal))
        }
        (Type::Primitive(_) | Type::Pointer(_), Node::Other { tag: "braces", parts }) if hir.list(parts).len() > 1 => {
            let message = format!("{} holds one value; to hold several, it needs `[]`.", model.quote(name));
            let finding = Finding::new("not-an-array", hir.range(name), message)
                .offering([Proposal::new([insert(hir.end(name), "[]")])]);
            // gcc drops the other values, and objects only to a subscript.
            let is_subscripted =
                model.uses_near(model.symbol(name)?, name).iter().any(|&it| model.subscripts(it).1 > 0);
            Some(Finding { is_doubt: !is_cpp(model) && !is_subscripted, ..finding })
        }
        _ => None,
    }
}

/// `int cubes[n] = n * n * n;` is meant to set an element of an array that is declared already.
fn typed_element(model: &Model, item: NodeId, name: NodeId, value: NodeId) -> Option<Finding> {
    let (hir, whole) = (model.hir, model.hir.parent(item)?);
    let is_single = Category::of(model, model.type_of(value)).is_scalar() && hir[value] != Node::Literal(Literal::Text);
    let is_outer = |&it: &Symbol| {
        let own = model.declaration(it);
        hir.end(own.item) <= hir.start(whole)
            && model.module.scopes_around(model.module.scope_of(item)).any(|scope| scope == own.scope)
            && model.dimensions(model.declared_type(it, Ty::UNKNOWN)).0 > 0
    };
    let is_alone =
        matches!(hir[whole], Node::Group(items) if hir.list(items).len() == 1) && hir.start(item) == hir.start(name);
    if !is_single || !is_alone || !model.declarations_named(hir.text(name)).iter().take(64).any(is_outer) {
        return None;
    }
    let message =
        format!("With a type before it, this declares another {}; an element is set without one.", model.quote(name));
    let finding = Finding::new("declared-twice", hir.range(name), message);
    Some(finding.offering([Proposal::new([Edit::new(hir.start(whole)..hir.start(name), "")])]))
}

pub fn function(model: &Model, node: NodeId) -> Option<Finding> {
    let (hir, symbol) = (model.hir, model.symbol_of(ModuleId::MAIN, node)?);
    let Node::Function { name, returns, throws, .. } = hir[node] else { return None };
    let name = name.filter(|_| !hir.has(node, Flags::MACRO))?;
    let is_given = hir.list(throws).iter().any(|&it| matches!(hir[it], Node::Other { tag: "function value", .. }));
    let is_member = model.owner(symbol).is_some();
    let what = match returns.map(|it| hir[it]) {
        Some(Node::ArrayOf { .. }) => "return an array",
        Some(Node::Function { .. }) => "return a function",
        _ if is_given
            && !is_member
            && !["delete", "default"].iter().any(|it| hir.text(node).trim_end_matches(';').ends_with(it)) =>
        {
            "be given a value"
        }
        _ if is_member && !is_cpp(model) => "be a member of a `struct`",
        _ => return named_like_macro(model, name),
    };
    let message = format!("With its `(` and `)`, {} is a function, which cannot {what}.", model.quote(name));
    let brackets = model.tree.beside_range(hir.range(name), 2).filter(|&it| model.tree.text(it) == ")");
    let plain = brackets.map(|it| Proposal::new([Edit::new(hir.end(name)..model.tree.end(it), "")]).guess());
    Some(Finding::new("not-a-function", hir.range(name), message).offering(plain))
}
