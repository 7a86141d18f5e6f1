//! Tells a variable that some run plainly leaves with no value from one that only seems to have none.

use darn_engine::checker::check::Model;
use darn_engine::checker::hir::{Hir, Literal, Node, NodeId};

use super::values::callee_name;

/// Whether a name is read after the one `if` that sets it, with no test of its own, and a way through that `if` does not.
pub fn is_left_unset(model: &Model, name: NodeId) -> bool {
    let hir = model.hir;
    let Some((symbol, read)) = model.meaning(name).symbol().zip(model.statement_around(name)) else { return false };
    let setters = model.alike(symbol).map(|it| model.declaration(it).item);
    let setters: Vec<NodeId> = setters.filter(|&it| hir.start(it) < hir.start(read)).collect();
    let mut inside = hir.ancestors(name).take_while(|&it| it != read);
    let is_tested_again = inside.any(|it| matches!(hir[it], Node::Conditional { .. } | Node::And(..) | Node::Or(..)))
        || matches!(hir[read], Node::If { test, .. } if !hir.holds(test, name));
    // An earlier turn may have set it.
    let is_in_loop = hir.ancestors(read).any(|it| matches!(hir[it], Node::Loop { .. } | Node::Each { .. }));
    let block = hir.parent(read).filter(|&block| setters.iter().all(|&it| hir.holds(block, it)));
    let choice = block.and_then(|block| only_setter(hir, block, &setters));
    !is_tested_again && !is_in_loop && choice.is_some_and(|choice| has_way_round(hir, choice, &setters))
}

/// The statement of a block that has all of the block's setters.
fn only_setter(hir: &Hir, block: NodeId, setters: &[NodeId]) -> Option<NodeId> {
    let mut inside = setters.iter().copied().filter(|&it| hir.holds(block, it));
    let statement = hir.ancestors(inside.next()?).find(|&it| hir.parent(it) == Some(block))?;
    inside.all(|it| hir.holds(statement, it)).then_some(statement)
}

fn has_way_round(hir: &Hir, choice: NodeId, setters: &[NodeId]) -> bool {
    let may_leave = |it: NodeId| match hir[it] {
        Node::Call { .. } => !matches!(callee_name(hir, it), "print" | "input" | "int" | "float" | "round" | "format"),
        node => matches!(node, Node::Return(_) | Node::Throw(_) | Node::Break(_) | Node::Continue(_)),
    };
    let skips = |branch: NodeId| {
        let sets = setters.iter().any(|&it| hir.holds(branch, it));
        let has_gap = !sets || only_setter(hir, branch, setters).is_some_and(|it| has_way_round(hir, it, setters));
        has_gap && !hir.descendants(branch).any(may_leave)
    };
    let (mut next, mut tests) = (Some(choice), Vec::new());
    while let Some(Node::If { test, then, otherwise }) = next.map(|it| hir[it]) {
        if skips(then) {
            return true;
        }
        tests.push(test);
        next = otherwise;
    }
    match (next, &tests[..]) {
        (_, []) => false,
        (Some(otherwise), _) => skips(otherwise),
        (None, &[only]) => !hir.text(only).starts_with("__name__"),
        // Other tests, such as `n < 0` and `n >= 0`, may well cover all that can happen.
        (None, _) => tests.iter().all(|&test| picks_a_value(hir, test)),
    }
}

/// Whether a test holds only for values that it writes out.
fn picks_a_value(hir: &Hir, test: NodeId) -> bool {
    match hir[hir.without_parentheses(test)] {
        Node::Binary { left, operator, right } => {
            let is_written = matches!(hir[right], Node::Literal(Literal::Integer | Literal::Text));
            hir.text(operator) == "==" && is_written && !matches!(hir[left], Node::Binary { .. })
        }
        Node::And(one, other) | Node::Or(one, other) => picks_a_value(hir, one) && picks_a_value(hir, other),
        _ => false,
    }
}
