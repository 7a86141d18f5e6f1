//! What the code around a name says about it.

use crate::checker::check::Model;
use crate::checker::hir::{Flags, Node, NodeId};
use crate::checker::infer::Ty;
use crate::checker::resolve::{ModuleId, Symbol};
use crate::checker::spelling::everyday_names;

/// What is done with a value, as words for clues.
pub fn place_of(model: &Model, node: NodeId) -> String {
    let hir = model.hir;
    let Some(parent) = hir.parent(node) else { return String::new() };
    let place = match hir[parent] {
        Node::Parentheses(_) => return place_of(model, parent),
        Node::Binary { operator, right, .. } => match hir.text(operator) {
            "+" => "added",
            "-" | "*" | "/" | "//" | "%" | "**" => "in arithmetic",
            "==" | "!=" | "===" | "!==" => "equated",
            "<" | ">" | "<=" | ">=" => "ordered",
            "in" if right == node => "searched",
            "<<" => "after <<",
            _ => "an operand",
        },
        Node::Assign { target, .. } | Node::Step { target, .. } if target == node => "set",
        Node::Assign { .. } | Node::Variable { .. } => "assigned",
        Node::Index { base, .. } if base == node => "indexed",
        Node::Index { .. } => "a subscript",
        Node::Call { callee, .. } if callee == node => "called",
        Node::Call { .. } => match model.library_call(parent) {
            name if everyday_names(model.language).iter().any(|it| it == name) => return format!("given to {name}"),
            _ => "an argument",
        },
        Node::Each { .. } => "looped over",
        Node::Return(_) => "returned",
        Node::If { .. } | Node::Loop { .. } | Node::And(..) | Node::Or(..) | Node::Not(_) => "tested",
        Node::Member { .. } => "an owner",
        Node::Sequence { .. } => "an item",
        Node::Statement(_) => "alone",
        _ => "elsewhere",
    };
    place.to_owned()
}

/// The variables of the loops around a node, innermost first.
pub fn counters<'m>(model: &'m Model, node: NodeId) -> impl Iterator<Item = NodeId> + 'm {
    let (tree, hir) = (model.tree, model.hir);
    let counts = |&it: &NodeId| matches!(hir[it], Node::Each { .. } | Node::Loop { step: Some(_), .. });
    hir.ancestors(node).filter(counts).filter_map(move |it| {
        // What starts a `for` stands before its loop, in one block with it.
        let start = match (hir[it], hir.parent(it).map(|parent| hir[parent])) {
            (Node::Each { target, .. }, _) => target,
            (_, Some(Node::Block(parts) | Node::Group(parts)))
                if tree.text(*tree.tokens_in(hir.range(hir.parent(it)?)).first()?).eq_ignore_ascii_case("for") =>
            {
                *hir.list(parts).first()?
            }
            _ => it,
        };
        hir.descendants(start)
            .take(16)
            .filter(|&it| hir[it] == Node::Name && !hir.has(it, Flags::TYPE))
            .min_by_key(|&it| hir.start(it))
    })
}

/// The type of a variable: as declared, or else where it was last mentioned above a node.
pub fn type_near(model: &Model, symbol: Symbol, node: NodeId) -> Ty {
    let declared = model.value(model.declared_type(symbol, Ty::UNKNOWN));
    if declared.is_known() || symbol.module != ModuleId::MAIN || !model.kind(symbol).is_variable() {
        return if model.kind(symbol).is_variable() { declared } else { Ty::UNKNOWN };
    }
    let names = model
        .alike(symbol)
        .filter_map(|it| model.declaration(it).name)
        .chain(model.uses_near(symbol, node).iter().copied());
    let last = names.filter(|&it| model.hir.start(it) < model.hir.start(node)).max_by_key(|&it| model.hir.start(it));
    last.map(|it| model.type_of(it)).filter(|it| it.is_known()).unwrap_or_default()
}
