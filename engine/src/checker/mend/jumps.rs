//! Fixes for a `break`, `continue` or `return` with nothing to leave, and for a function that returns nothing.

use crate::checker::check::{Model, Proposal, insert};
use crate::checker::hir::{Node, NodeId};
use crate::checker::infer::Ty;
use crate::checker::resolve::ModuleId;

/// How many lines are indented to bring one under the function or loop above.
const MOST_LINES: usize = 12;

pub fn misplaced(model: &Model, jump: NodeId) -> Vec<Proposal> {
    let (tree, hir) = (model.tree, model.hir);
    let end = tree
        .beside_range(hir.range(jump), 1)
        .filter(|&it| tree.text(it) == ";" && !hir.text(jump).ends_with(';'))
        .map_or(hir.end(jump), |it| tree.end(it));
    let is_listed = model.statement_around(jump).is_some_and(|it| hir.start(it) == hir.start(jump));
    let deletion = (is_listed && !matches!(hir[jump], Node::Return(_)))
        .then(|| Proposal::new([tree.delete_statement(hir.start(jump)..end)]).guess());
    let indentation = if model.language.layout.offside { indent_under(model, jump) } else { None };
    indentation.into_iter().chain(deletion).collect()
}

/// Indents the lines from the end of the last function or loop down to the jump's statement, as its body is.
fn indent_under(model: &Model, jump: NodeId) -> Option<Proposal> {
    let (tree, hir) = (model.tree, model.hir);
    let body_of = |node: NodeId| match (hir[jump], hir[node]) {
        (Node::Return(_), Node::Function { body, .. }) => body,
        (Node::Break(_) | Node::Continue(_), Node::Loop { body, .. } | Node::Each { body, .. }) => Some(body),
        _ => None,
    };
    let enclosers = model
        .module
        .nodes()
        .filter(|&it| body_of(it).is_some() && hir.end(it) <= hir.start(jump) && hir.text(it).contains(['\n', '\r']));
    let above = enclosers.max_by_key(|&it| (hir.end(it), std::cmp::Reverse(hir.start(it))))?;
    let outer = hir.ancestors(jump).filter(|&it| hir.start(it) >= hir.end(above)).last()?;
    let (old, first) = (
        tree.indent(hir.start(outer)),
        tree.tokens_in(hir.range(body_of(above)?)).iter().find(|&&it| tree.starts_line(tree.start(it)))?,
    );
    let more = tree.indent(tree.start(*first)).strip_prefix(old).filter(|more| !more.is_empty())?;
    let starts = tree.tokens_in(hir.end(above)..hir.end(outer)).iter().map(|&token| tree.start(token));
    let firsts = starts.filter(|&start| tree.starts_line(start) && tree.indent(start).starts_with(old));
    let edits: Vec<_> = firsts.map(|start| insert(tree.line_start(start) + old.len(), more)).collect();
    let title = if edits.len() == 1 { "indent this line".to_owned() } else { format!("indent {} lines", edits.len()) };
    (edits.len() <= MOST_LINES).then(|| Proposal { is_guess: edits.len() > 1, ..Proposal::new(edits) }.titled(title))
}

/// Returns the value of the last statement, or else the variable of the function's type that was declared last.
pub fn missing_return(model: &Model, function: NodeId) -> Option<Proposal> {
    let (tree, hir, symbol) = (model.tree, model.hir, model.symbol_of(ModuleId::MAIN, function)?);
    let Node::Function { body: Some(body), .. } = hir[function] else { return None };
    let Node::Block(statements) = hir[body] else { return None };
    let (last, expected) = (*hir.list(statements).last()?, model.value(model.declared_type(symbol, Ty::UNKNOWN)));
    if let Node::Statement(value) = hir[last]
        && model.type_of(value) == expected
        && !matches!(hir[value], Node::Assign { .. } | Node::Step { .. })
    {
        return Some(Proposal::new([insert(hir.start(value), "return ")]).guess());
    }
    let own = model
        .module
        .scope(model.declaration(symbol).inner?)
        .declarations
        .iter()
        .map(|&index| model.module.declaration(index));
    let name = own
        .rev()
        .filter(|it| it.kind == crate::checker::resolve::Kind::Variable)
        .filter_map(|it| it.name)
        .find(|&name| model.type_of(name) == expected)?;
    let (text, end) = (format!("return {};", hir.text(name)), tree.line_end(hir.end(last)));
    let is_own_line = tree.starts_line(hir.start(last)) && end < hir.end(function) && model.naming.braces.is_some();
    is_own_line.then(|| {
        Proposal::new([insert(end, format!("{}{}{text}", tree.line_ending(), tree.indent(hir.start(last))))]).guess()
    })
}
