//! Legal slips that only types can tell.

use darn_engine::Edit;
use darn_engine::checker::check::{Finding, Model, Proposal, insert};
use darn_engine::checker::hir::{Node, NodeId};

use super::{main_token, member_parts};
use crate::java::mends;

/// `==` between two strings.
pub fn string_identity(model: &Model, node: NodeId) -> Option<Finding> {
    let (hir, Node::Binary { left, operator, right }) = (model.hir, model.hir[node]) else { return None };
    let (negation, message) = match hir.text(operator) {
        "==" => ("", "`==` asks whether these are one object; `equals` compares their text."),
        "!=" => ("!", "`!=` asks whether these are two objects; `equals` compares their text."),
        _ => return None,
    };
    let is_text = |it: NodeId| model.library_class(model.type_of(it)) == "String";
    let is_literal = |it: NodeId| matches!(hir[it], Node::Literal(_));
    let may_be_text = |it: NodeId, other: NodeId| is_text(it) || !model.type_of(it).is_known() && is_literal(other);
    if !may_be_text(left, right) || !may_be_text(right, left) {
        return None;
    }
    let (before, after) = if mends::is_primary(hir, left) { ("", "") } else { ("(", ")") };
    let edits = [
        insert(hir.start(left), format!("{negation}{before}")),
        Edit::new(hir.end(left)..hir.start(right), format!("{after}.equals(")),
        insert(hir.end(right), ")"),
    ];
    Some(Finding::doubt("string-identity", hir.range(operator), message).offering([Proposal::new(edits)]))
}

/// A loop that goes on while `i <= list.size()`, and takes item `i`.
pub fn past_the_end(model: &Model, node: NodeId) -> Option<Finding> {
    let (hir, Node::Loop { test: Some(test), body, .. }) = (model.hir, model.hir[node]) else { return None };
    let Node::Binary { left: counter, operator, right: bound } = hir[test] else { return None };
    let (whole, "size" | "length") = member_parts(model, bound).filter(|_| hir.text(operator) == "<=")? else {
        return None;
    };
    let is_item =
        |base: NodeId, index: NodeId| hir.text(base) == hir.text(whole) && hir.text(index) == hir.text(counter);
    let takes_item = |&it: &NodeId| match (hir[it], member_parts(model, it), hir.arguments(it)) {
        (Node::Index { base, index }, ..) => is_item(base, index),
        (Node::Call { .. }, Some((base, "get" | "set" | "charAt")), &[index, ..]) => {
            is_item(base, index) && !super::is_a(model, model.type_of(base), "java.util.Map")
        }
        _ => false,
    };
    let item = hir.descendants(body).find(takes_item)?;
    // A test of the counter may keep it from the last turn.
    let is_counter = |it: NodeId| hir.text(it) == hir.text(counter);
    let guards = |it: NodeId| match hir[it] {
        Node::Binary { left, operator, right } => {
            matches!(hir.text(operator), "<" | ">" | "==" | "!=" | ">=") && (is_counter(left) || is_counter(right))
        }
        _ => false,
    };
    if hir.descendants(body).any(guards) {
        return None;
    }
    let message = format!(
        "With `<=`, {} goes up to {}, which is one past the last item.",
        model.quote(counter),
        model.quote(bound)
    );
    let mut finding = Finding::doubt(
        "past-the-end",
        hir.start(item)..hir.end(item).min(model.tree.line_end(hir.start(item))),
        message,
    );
    finding.marks.push(hir.range(operator));
    Some(finding.offering([Proposal::new([Edit::new(hir.range(operator), "<")])]))
}

/// The last call that read a number or a word from a `Scanner`, if nothing may have read since.
#[derive(Default)]
pub struct Reading(Option<NodeId>);

impl Reading {
    /// Is called for each call in turn. `nextInt` leaves the end of its line, which is all that a `nextLine` then gets.
    pub fn note(&mut self, model: &Model, call: NodeId) -> Option<Finding> {
        let hir = model.hir;
        let scanner = member_parts(model, call).filter(|&(it, _)| model.library_class(model.type_of(it)) == "Scanner");
        let Some((scanner, method)) = scanner else {
            self.0 = self.0.filter(|_| model.meaning(call).symbol().is_some_and(|it| model.is_library(it)));
            return None;
        };
        let reads_token = method.starts_with("next") && method != "nextLine";
        let earlier = std::mem::replace(&mut self.0, reads_token.then_some(call)).filter(|_| method == "nextLine")?;
        let block =
            |node: NodeId| hir.ancestors(node).find(|&it| matches!(hir[it], Node::Block(_) | Node::Case { .. }));
        let is_keyboard = model.declaring_item(scanner).is_some_and(|it| hir.text(it).contains("System.in"));
        let (other, name) = member_parts(model, earlier)?;
        let is_used = match hir[hir.parent(call)?] {
            Node::Statement(_) => false,
            // This takes the rest of the line on purpose.
            Node::Member { name, .. } => !matches!(hir.text(name), "split" | "trim" | "strip"),
            Node::Variable { name: target, .. } => {
                model.uses_of(model.meaning(target?).symbol()?).iter().any(|&it| Some(it) != target)
            }
            _ => true,
        };
        let statement = hir.ancestors(call).find(|&it| hir.parent(it) == block(call))?;
        let is_repeated = model.tree.text[hir.end(statement)..].lines().take(2).any(|it| {
            hir.parent(call).is_some_and(|whole| {
                let target =
                    if let Node::Assign { target, .. } = hir[whole] { Some(target) } else { hir.last_name(whole) };
                target
                    .is_some_and(|target| it.trim_start().starts_with(hir.text(target)) && it.contains(hir.text(call)))
            })
        });
        if !is_keyboard
            || !is_used
            || is_repeated
            || hir.text(other) != hir.text(scanner)
            || block(earlier) != block(call)
        {
            return None;
        }
        let message = format!(
            "`{name}` on line {} leaves the end of its line unread, so this gets only that.",
            model.line_of(earlier)
        );
        let (first, skip) =
            (hir.ancestors(earlier).find(|&it| hir.parent(it) == block(call))?, format!("{};", hir.text(call)));
        let next = model.tree.beside_range(hir.range(first), 1).filter(|_| first != statement);
        let fix = next.map(|it| {
            Proposal::new([model.tree.insert_before(model.tree.start(it), &skip)])
                .titled(format!("add `{skip}` after `{name}`"))
        });
        Some(Finding::doubt("leftover-line", main_token(model, call), message).offering(fix))
    }
}

/// `this.age = age`, where the parameter has another name.
pub fn to_itself(model: &Model, node: NodeId) -> Option<Finding> {
    let (hir, Node::Assign { target, operator: None, value }) = (model.hir, model.hir[node]) else { return None };
    let is_field = hir[value] == Node::Name && member_parts(model, target).is_some_and(|(it, _)| hir[it] == Node::This);
    if !is_field || model.meaning(value).symbol()? != model.meaning(target).symbol()? {
        return None;
    }
    let parameters = hir.parameters(hir.function_around(node)?).iter().filter_map(|&it| hir.last_name(it));
    let is_spare = |&name: &NodeId| {
        model.type_of(name) == model.type_of(value)
            && model.symbol(name).is_some_and(|it| model.uses_of(it).iter().all(|&it| it == name))
    };
    let fixes =
        parameters.filter(is_spare).map(|name| Proposal::new([Edit::new(hir.range(name), hir.text(value))]).guess());
    let message = format!("No parameter is called {}, so this gives the field to itself.", model.quote(value));
    Some(Finding::doubt("no-effect", hir.range(value), message).offering(fixes))
}
