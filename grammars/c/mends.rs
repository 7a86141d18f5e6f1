//! Fixes that only C and C++ have: headers, addresses, and brackets in declarations.

use darn_engine::Edit;
use darn_engine::checker::check::{Model, Proposal, insert};
use darn_engine::checker::hir::{Flags, Literal, Node, NodeId};
use darn_engine::checker::infer::{Fault, Place, Report, Ty, Type};
use darn_engine::checker::lower::table::Export;
use darn_engine::checker::mend::Mends;
use darn_engine::checker::resolve::{Meaning, ModuleId, Usage};

use super::C;
use super::checks::values::is_temporary;
use super::conversions::{Category, is_compatible, is_text};
use super::scoping::header_of;

impl Mends for C {
    fn propose(&self, model: &Model, report: &Report) -> Vec<Proposal> {
        let (hir, node) = (model.hir, report.node);
        let proposal = match (report.fault, hir[node]) {
            (Fault::UnknownMember { receiver }, _) => length(model, node, receiver),
            (Fault::Mismatch { expected, place: Place::Return(_), .. }, _)
                if model.primitive_name(expected) == "void" =>
            {
                return returning(model, node).into_iter().collect();
            }
            (Fault::Mismatch { expected, found, place }, _) => {
                several(model, expected, found, place).or_else(|| indirection(model, node, expected, found))
            }
            (Fault::Operands { left, right: Some(right) }, Node::Binary { left: one, operator, right: other }) => {
                let is_number = |ty| Category::of(model, ty).is_number();
                match hir.text(operator) {
                    "%" if is_number(left) && is_number(right) => Some(as_call(model, "fmod", one, other)),
                    _ => indirection(model, one, right, left)
                        .or_else(|| indirection(model, other, left, right))
                        .filter(|it| it.edits[0].text == "*"),
                }
            }
            (Fault::MissingReturn, Node::Function { returns: Some(returns), .. })
                if hir[returns] == Node::Primitive =>
            {
                let is_unused = |&it: &NodeId| {
                    hir.call_of(it)
                        .and_then(|it| hir.parent(it))
                        .is_some_and(|it| matches!(hir[it], Node::Statement(_)))
                };
                let symbol = model.symbol_of(ModuleId::MAIN, node).filter(|&it| model.alike(it).count() == 1);
                let is_procedure =
                    symbol.is_some_and(|it| !model.uses_of(it).is_empty() && model.uses_of(it).iter().all(is_unused));
                is_procedure.then(|| Proposal::new([Edit::new(hir.range(returns), "void")]).guess())
            }
            _ => None,
        };
        proposal.into_iter().collect()
    }

    fn conversions(&self, model: &Model, value: NodeId, from: Ty, to: Ty) -> Vec<(String, String)> {
        let is_index = model
            .hir
            .parent(value)
            .is_some_and(|it| matches!(model.hir[it], Node::Index { index, .. } if index == value));
        let is_simple =
            matches!(model.hir[value], Node::Name | Node::Call { .. } | Node::Index { .. } | Node::Parentheses(_));
        let (before, after) = match Category::of(model, from) {
            Category::Real if is_index && is_simple => ("(int) ", ""),
            Category::Real if is_index => ("(int) (", ")"),
            _ if !is_text(model, from) || !is_simple || include(model, "atoi", value).is_some() => return Vec::new(),
            _ if model.primitive_name(to) == "int" => ("atoi(", ")"),
            _ if Category::of(model, to) == Category::Real => ("atof(", ")"),
            _ => return Vec::new(),
        };
        vec![(before.to_owned(), after.to_owned())]
    }

    fn import(&self, _: &Model, export: &Export) -> Option<String> {
        let header = header_of(&export.module);
        (export.keyword != "module" && !header.is_empty() && !export.flags.has(Flags::TAG))
            .then(|| format!("#include <{header}>"))
    }
}

/// The `#include` that one of the library's names needs, unless it is known at a node.
pub fn include(model: &Model, name: &str, above: NodeId) -> Option<Edit> {
    let is_missing = model.lookup_outside(ModuleId::MAIN, name, Usage::Callee) == Meaning::Unbound;
    let line = C.import(model, model.exports_named(name).first().filter(|_| is_missing)?)?;
    Some(model.line_at_top(above, &line))
}

fn as_call(model: &Model, function: &str, one: NodeId, other: NodeId) -> Proposal {
    let hir = model.hir;
    let edits = [
        insert(hir.start(one), format!("{function}(")),
        Edit::new(hir.end(one)..hir.start(other), ", "),
        insert(hir.end(other), ")"),
    ];
    Proposal::new(edits.into_iter().chain(include(model, function, one))).guess().titled(format!("use `{function}`"))
}

/// `'y'` for `"y"`.
pub fn as_letter(model: &Model, value: NodeId) -> Option<Proposal> {
    let inside = model.hir.text(value).strip_prefix('"')?.strip_suffix('"')?;
    let is_one = inside.strip_prefix('\\').unwrap_or(inside).chars().count() == 1 && inside != "'";
    is_one.then(|| Proposal::new([Edit::new(model.hir.range(value), format!("'{inside}'"))]))
}

/// The way to ask for the length of text, or of an array.
fn length(model: &Model, name: NodeId, ty: Ty) -> Option<Proposal> {
    let (hir, member) = (model.hir, model.hir.parent(name)?);
    let Node::Member { receiver, .. } = hir[member] else { return None };
    let (own, whole) = (hir.text(receiver), hir.call_of(member).unwrap_or(member));
    let (text, header) = match model.get(ty) {
        _ if !matches!(hir.text(name), "length" | "size" | "len" | "Length" | "lenght") => return None,
        _ if is_text(model, ty) => (format!("strlen({own})"), include(model, "strlen", name)),
        Type::Array(_) => (format!("sizeof({own}) / sizeof({own}[0])"), None),
        _ => return None,
    };
    let is_operand = matches!(model.text_beside(whole, -1), "*" | "/" | "%") && !is_text(model, ty);
    let text = if is_operand { format!("({text})") } else { text };
    Some(
        Proposal::new([Edit::new(hir.range(whole), &text)].into_iter().chain(header))
            .guess()
            .titled(format!("write `{text}`")),
    )
}

/// `char name = "Ada";` needs `[]`.
fn several(model: &Model, expected: Ty, found: Ty, place: Place) -> Option<Proposal> {
    let Place::Assignment(item) = place else { return None };
    let Node::Variable { name: Some(name), value: Some(value), .. } = model.hir[item] else { return None };
    let is_text =
        model.hir[value] == Node::Literal(Literal::Text) && is_text(model, found) && as_letter(model, value).is_none();
    (is_text && model.primitive_name(expected) == "char").then(|| Proposal::new([insert(model.hir.end(name), "[]")]))
}

/// Puts in or takes out the `&` or `*` that a value is off by.
fn indirection(model: &Model, value: NodeId, expected: Ty, found: Ty) -> Option<Proposal> {
    let hir = model.hir;
    let points_to = |pointer: Ty, ty: Ty| match Category::of(model, pointer) {
        Category::Pointer(inner) => model.value(inner).is_known() && ty.is_known() && is_compatible(model, inner, ty),
        _ => false,
    };
    let sign = match () {
        () if points_to(expected, found) => "&",
        () if points_to(found, expected) => "*",
        () => return None,
    };
    let edit = match hir[value] {
        Node::Unary { operator, .. } if matches!(hir.text(operator), "&" | "*") && hir.text(operator) != sign => {
            Edit::new(hir.range(operator), "")
        }
        // `total(marks[n])` is meant as the whole array.
        Node::Index { base, index } if sign == "&" && hir.text(index) != "0" && !is_in_loop(model, value) => {
            Edit::new(hir.end(base)..hir.end(value), "")
        }
        Node::Name | Node::Index { .. } | Node::Member { .. } if sign == "&" && !is_temporary(model, value) => {
            insert(hir.start(value), sign)
        }
        Node::Name | Node::Member { .. } if sign == "*" && matches!(model.get(found), Type::Pointer(_)) => {
            insert(hir.start(value), sign)
        }
        _ => return None,
    };
    Some(Proposal::new([edit]).guess())
}

fn is_in_loop(model: &Model, node: NodeId) -> bool {
    model.hir.ancestors(node).any(|it| matches!(model.hir[it], Node::Loop { .. }))
}

/// A `void` function that ends with `return 0;` has no need of the value.
fn returning(model: &Model, value: NodeId) -> Option<Proposal> {
    let keyword = model.tree.beside_range(model.hir.range(value), -1)?;
    (model.hir.text(value) == "0")
        .then(|| Proposal::new([Edit::new(model.tree.end(keyword)..model.hir.end(value), "")]).guess())
}
