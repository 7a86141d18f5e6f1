//! Loops whose test nothing in them can change.

use super::{Finding, Model};
use crate::checker::hir::{Flags, Node, NodeId};
use crate::checker::infer::Ty;
use crate::checker::resolve::{Kind, ModuleId, ScopeId, Symbol};

/// A longer loop is not looked through, so that loops inside loops take no more than a few passes.
const LONGEST: usize = 4_000;

pub fn at(model: &Model, node: NodeId) -> Option<Finding> {
    let (hir, Node::Loop { test: Some(test), .. }) = (model.hir, model.hir[node]) else { return None };
    let mut variables = Vec::new();
    for part in hir.descendants(test) {
        match hir[part] {
            Node::Name => variables.push((part, tested_variable(model, part)?)),
            Node::Binary { .. } | Node::And(..) | Node::Or(..) | Node::Not(_) | Node::Parentheses(_) => {}
            Node::Word | Node::Literal(_) => {}
            _ => return None,
        }
    }
    let (first, _) = *variables.iter().find(|&&(_, it)| !model.flags(it).has(Flags::CONST))?;
    let is_outer = |it: Symbol| {
        model.module.scope(model.declaration(it).scope).function == ScopeId::FILE && !model.traits.is_dynamic
    };
    let has_outer = variables.iter().any(|&(_, it)| is_outer(it));
    let is_tested = |name: NodeId| {
        model
            .meaning(name)
            .symbol()
            .is_some_and(|it| variables.iter().any(|&(_, own)| model.alike(own).any(|own| own == it)))
    };
    let may_end_it = |part: NodeId| match hir[part] {
        Node::Break(_) | Node::Return(_) | Node::Throw(_) | Node::Goto(_) => true,
        Node::Name if is_tested(part) => {
            let is_given = hir.parent(part).is_some_and(|it| {
                matches!(
                    hir[it],
                    Node::Member { .. } | Node::Other { .. } | Node::Variable { .. } | Node::Import { .. }
                )
            });
            is_given || hir.assignment_to(part).is_some() || model.checks.may_set(hir, part)
        }
        // A function of the program's own may leave, and a pointer may lead to the variable.
        Node::Call { .. } => {
            model.type_of(part) == Ty::NEVER
                || model.meaning(part).symbol().is_none_or(|it| !model.is_library(it) || model.name(it) == "exit")
        }
        Node::Assign { target, .. } | Node::Step { target, .. } => {
            matches!(hir[hir.without_parentheses(target)], Node::Unary { .. })
        }
        _ => hir.has(part, Flags::SKIPPED | Flags::LAZY),
    };
    // Another thread may be waited for, and an exception may be the way out.
    let is_excused = hir.range(node).len() > LONGEST
        || has_outer && hir.descendants(node).all(|it| !matches!(hir[it], Node::Assign { .. } | Node::Step { .. }))
        || hir.ancestors(node).any(|it| matches!(hir[it], Node::Try { .. }) || hir.has(it, Flags::LAZY | Flags::QUIET));
    if is_excused || hir.descendants(node).any(may_end_it) {
        return None;
    }
    let what = if variables.len() == 1 { model.quote(first) } else { "its test".to_owned() };
    let outcome = if hir.has(node, Flags::TESTS_LAST) {
        "it runs just once or never ends"
    } else {
        "once it starts it never ends"
    };
    let message = format!("Nothing in this loop changes {what}, so {outcome}.");
    Some(Finding { may_settle: true, ..Finding::doubt("endless-loop", hir.range(first), message).fragile() })
}

/// One that holds a plain value, and that no other function can change.
fn tested_variable(model: &Model, name: NodeId) -> Option<Symbol> {
    let symbol = model.meaning(name).symbol().filter(|it| it.module == ModuleId::MAIN)?;
    let first = model.module.declaration(model.declaration(symbol).first);
    let is_compared = model.hir.parent(name).is_some_and(
        |it| matches!(model.hir[it], Node::Binary { operator, .. } if model.hir.text(operator).starts_with(['<', '>'])),
    );
    let is_scalar = model.sort(model.type_of(name)).is_some() || is_compared && model.traits.is_dynamic;
    (matches!(first.kind, Kind::Variable | Kind::Parameter)
        && !first.is_shared
        && is_scalar
        && !model.flags(symbol).has(Flags::OPAQUE))
    .then_some(symbol)
}
