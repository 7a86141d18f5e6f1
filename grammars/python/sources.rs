//! Traces a fault back to where its values were made, which is mostly where the slip is.

use darn_engine::checker::check::Model;
use darn_engine::checker::hir::{Literal, Node, NodeId, Sequence};
use darn_engine::checker::infer::{Fault, Report};

use super::values::{Value, input_call};

/// How many values one trace visits.
const MOST_TRACED: usize = 200;

/// The values whose types a report is about.
pub fn culprits(model: &Model, report: &Report) -> Vec<NodeId> {
    let (hir, node) = (model.hir, report.node);
    match (report.fault, hir[node]) {
        (Fault::Operands { .. }, Node::Binary { left, right, .. }) => match hir[left] {
            Node::Binary { right: middle, .. } if hir.has(node, super::lower::CHAINED) => vec![middle, right],
            _ => vec![left, right],
        },
        (Fault::Operands { .. }, Node::Assign { target, value, .. }) => vec![target, value],
        (Fault::Operands { .. }, Node::Unary { operand: only, .. })
        | (Fault::NotCallable(_), Node::Call { callee: only, .. })
        | (Fault::NotIndexable(_), Node::Index { base: only, .. })
        | (Fault::Own { tag: super::typing::fault::IMMUTABLE, .. }, Node::Index { base: only, .. }) => vec![only],
        (Fault::UnknownMember { .. }, _) => match hir.parent(node).map(|member| hir[member]) {
            Some(Node::Member { receiver, .. }) => vec![receiver],
            _ => Vec::new(),
        },
        (Fault::NotIterable(_) | Fault::Unpacking { .. }, _) if let Some(whole) = hir.assignment_to(node) => {
            match hir[whole] {
                Node::Assign { value, .. } => vec![value],
                _ => Vec::new(),
            }
        }
        (Fault::Mismatch { .. } | Fault::NotIterable(_) | Fault::Own { .. }, _) => vec![node],
        _ => Vec::new(),
    }
}

/// The operands that a value is computed from, traced through operators and variables, but only those that `is_wanted`.
pub fn ingredients(model: &Model, node: NodeId, is_wanted: impl Fn(NodeId) -> bool) -> Vec<NodeId> {
    let (mut found, mut waiting) = (Vec::new(), vec![node]);
    for _ in 0..MOST_TRACED {
        let Some(next) = waiting.pop() else { break };
        if !is_wanted(next) {
            continue;
        }
        match model.hir[model.origin(next)] {
            Node::Binary { left, right, .. } | Node::Assign { target: left, operator: Some(_), value: right } => {
                waiting.extend([right, left]);
            }
            Node::Unary { operand, .. } => waiting.push(operand),
            Node::Call { arguments, .. } if matches!(model.library_call(model.origin(next)), "min" | "max") => {
                waiting.extend(model.hir.list(arguments));
            }
            _ if found.contains(&model.origin(next)) => {}
            _ => found.push(model.origin(next)),
        }
    }
    found
}

/// Whether a node's value is text, or may be.
pub fn is_text(model: &Model, node: NodeId) -> bool {
    model.alternatives(model.type_of(node)).iter().any(|&ty| Value::of(model, ty) == Value::Text)
}

/// The expressions with `input()` that some text is made of; none if any other text goes into it.
pub fn typed_in(model: &Model, node: NodeId) -> Vec<NodeId> {
    let has_text = |it: NodeId| {
        let ty = model.type_of(it);
        is_text(model, it)
            || Value::of(model, ty) == Value::List && Value::of(model, model.argument(ty, 0)) == Value::Text
    };
    let all = ingredients(model, node, has_text);
    let all: Vec<NodeId> = all.into_iter().map(|it| source_of_item(model, it)).collect();
    if all.iter().all(|&it| input_call(model.hir, it).is_some() && has_text(it)) { all } else { Vec::new() }
}

/// What made the container that an item is taken from.
fn source_of_item(model: &Model, node: NodeId) -> NodeId {
    match model.hir[node] {
        Node::Index { base, .. } if Value::of(model, model.type_of(base)) == Value::List => model.origin(base),
        _ => node,
    }
}

/// The offsets of the commas in a tuple or a call that stand between two whole numbers with no space, as in `1,5`.
pub fn decimal_commas<'m>(model: &'m Model, node: NodeId) -> impl Iterator<Item = usize> + 'm {
    let hir = model.hir;
    let items = match hir[node] {
        Node::Sequence { kind: Sequence::Tuple, items } | Node::Call { arguments: items, .. } => hir.list(items),
        _ => &[],
    };
    let is_whole = move |item: NodeId, at: usize| {
        hir.descendants(item).any(|it| hir[it] == Node::Literal(Literal::Integer) && hir.range(it).contains(&at))
    };
    items.windows(2).filter_map(move |pair| {
        let comma = hir.end(pair[0]);
        // `1.000,50` has a point between its thousands, and is left alone.
        let is_between = || is_whole(pair[0], comma - 1) && is_whole(pair[1], comma + 1);
        (hir.start(pair[1]) == comma + 1 && is_between()).then_some(comma)
    })
}
