//! Declarations of variables, and the patterns that take a value apart.
//!
//! A pattern becomes one assignment for each of its targets, from a `part` of the value. The `part` of an object's
//! pattern holds its key as a [`Node::Keyword`], so in `{size}` the key and the variable are two names with one range.

use darn_engine::checker::SyntaxNode;
use darn_engine::checker::hir::{Flags, Node, NodeId};
use darn_engine::checker::lower::Lowering;

use super::super::BARE;
use super::{is_end, items};

/// Those of a variable that is declared with this keyword.
pub fn flags_of(keyword: &str) -> Flags {
    match keyword {
        "var" => Flags::HOISTED,
        "let" => Flags::UNIQUE,
        _ => Flags::UNIQUE | Flags::CONST,
    }
}

/// What follows `var`, `let`, `const` or `using` among a node's parts.
pub fn declarations<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let mut parts = node.parts().skip_while(|part| matches!(part.text(), "export" | "await"));
    let (flags, mut all) = (flags_of(parts.next()?.text()), Vec::new());
    for one in parts.flat_map(|part| part.parts_as("variables")).filter(|&it| it.token() != "," && !is_end(it)) {
        let (bound, value) = with_default(one);
        let value = value.map(|it| cx.lower(it));
        all.push(match value {
            Some(value) if bound.token().is_empty() => {
                let target = target(cx, bound, Some(flags))?;
                cx.add(one, Node::Assign { target, operator: None, value })
            }
            _ => {
                let name = Some(cx.name(bound));
                let variable = cx.add(one, Node::Variable { name, typed: None, value });
                cx.flag(variable, flags | BARE.when(value.is_none() && flags.has(Flags::UNIQUE)))
            }
        });
    }
    Some(cx.group(node, &all))
}

/// What stands on either side of the `=`, if there is one.
pub fn with_default(node: SyntaxNode) -> (SyntaxNode, Option<SyntaxNode>) {
    match (node.rule(), node.part(0)) {
        ("constant" | "element" | "part", Some(first)) => (first, node.last()),
        _ => (node, None),
    }
}

/// What is given a value. With `declares`, its names are new variables with those flags.
pub fn target<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>, declares: Option<Flags>) -> Option<NodeId> {
    match (node.rule(), declares) {
        ("binding" | "array_pattern" | "object_pattern", _) => {
            let lowered = cx.nested(|cx| pattern(cx, node, declares));
            Some(lowered.unwrap_or_else(|| cx.leave_out(node.range())))
        }
        ("", Some(flags)) => {
            let name = Some(cx.name(node));
            let variable = cx.add(node, Node::Variable { name, typed: None, value: None });
            Some(cx.flag(variable, flags | Flags::INITIALISED))
        }
        _ => Some(cx.lower(node)),
    }
}

fn pattern<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>, declares: Option<Flags>) -> Option<NodeId> {
    let is_object = node.part(0)?.token() == "{";
    let parts: Vec<_> = node.parts().skip(1).flat_map(|part| part.parts_as("bound")).collect();
    let mut all = Vec::new();
    for entry in parts.split_last()?.1.split(|part| part.token() == ",") {
        let (key, (bound, default)) = match *entry {
            [] => continue,
            [key, sign, element] if sign.token() == ":" => (Some(key), with_default(element)),
            [name, _, default] => (Some(name), (name, Some(default))),
            [_, rest] => (None, (rest, None)),
            [only] => (Some(only).filter(|_| is_object), with_default(only)),
            _ => return None,
        };
        let range = entry.first()?.range().start..entry.last()?.range().end;
        let mut inside: Vec<_> = default.map(|it| cx.lower(it)).into_iter().collect();
        if let Some(key) = key.and_then(|key| items::key(cx, key)) {
            let value = cx.tagged(range.clone(), "", &inside);
            inside = match cx[key] {
                Node::Name => vec![cx.add(range.clone(), Node::Keyword { name: key, value })],
                _ => vec![key, value],
            };
        }
        let (value, target) = (cx.tagged(range.clone(), "part", &inside), target(cx, bound, declares)?);
        all.push(cx.add(range, Node::Assign { target, operator: None, value }));
    }
    Some(cx.tagged(node, if is_object { "object pattern" } else { "array pattern" }, &all))
}
