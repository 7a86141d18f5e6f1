//! Names with `::` and `<…>`, casts, `new` and lambdas.

use darn_engine::checker::SyntaxNode;
use darn_engine::checker::hir::{Flags, List, Node, NodeId};
use darn_engine::checker::lower::Lowering;

use super::super::IN_PLACE;
use crate::c::lower::declarators::{Declarator, written};
use crate::c::lower::expressions::{listed, quiet};
use crate::c::{ARROW, SCOPED};

pub fn lower<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let (first, last) = (node.part(0)?, node.last()?);
    let lowered = match node.rule() {
        "assignment" if matches!(first.token(), "throw" | "co_yield") => {
            let value = cx.lower(last);
            if first.token() == "throw" {
                Node::Throw(Some(value))
            } else {
                return Some(cx.tagged(node, "", &[value]));
            }
        }
        "flat" => return Some(quiet(cx, node)),
        "unary" if node.has("delete") => Node::Other { tag: "delete", parts: cx.lower_all([last]) },
        "unary" if node.has("...") || node.has("co_await") => return Some(quiet(cx, node)),
        "new" => return new(cx, node),
        "lambda" => return lambda(cx, node),
        "postfix" if first.token().ends_with("_cast") => {
            Node::Cast { to: written(cx, node.after("<")?), value: cx.lower(node.after("(")?) }
        }
        "postfix" if first.is("postfix") && matches!(node.part(1)?.token(), "." | "->") => {
            let receiver = cx.lower(first);
            return path(cx, Some((receiver, ARROW.when(node.has("->")))), &[last]);
        }
        "postfix" if node.find("operator").is_some() && !first.is("postfix") => {
            let whole = path(cx, None, &node.parts().collect::<Vec<_>>())?;
            let unknown = cx.tagged(node, "", &[whole]);
            return Some(cx.flag(unknown, Flags::QUIET));
        }
        "postfix" if last.rule() == "braced" && node.parts().len() == 2 => {
            Node::Cast { to: written(cx, first), value: cx.lower(last) }
        }
        "postfix" if first.is("basic") => {
            let parts = listed(cx, node.parts().skip(2));
            let value = match *cx.list(parts) {
                [only] => only,
                _ => cx.add(node, Node::Other { tag: "", parts }),
            };
            Node::Cast { to: written(cx, first), value }
        }
        _ => return None,
    };
    Some(cx.add(node, lowered))
}

/// A name with all that qualifies it. `start` is an object whose member it is, with the flags for that member.
pub fn path<'t>(cx: &mut Lowering<'t>, start: Option<(NodeId, Flags)>, parts: &[SyntaxNode<'t>]) -> Option<NodeId> {
    let (mut so_far, mut waiting) = (start, parts.iter().rev().copied().collect::<Vec<_>>());
    let (is_object, mut tilde) = (start.is_some(), None);
    while let Some(part) = waiting.pop() {
        let (range, begin) = (part.range(), so_far.map_or(part.range().start, |(node, _)| cx.start(node)));
        let name = match (part.rule(), part.token()) {
            ("named" | "nested" | "part" | "qualified" | "special" | "selected" | "outer", _) => {
                waiting.extend(part.parts().rev());
                continue;
            }
            ("template_arguments", _) => {
                let (base, arguments) = (so_far?.0, template_arguments(cx, part));
                so_far = Some((cx.add(begin..range.end, Node::Generic { base, arguments }), SCOPED));
                continue;
            }
            (_, "::") => {
                // What follows `object.Base::` is not looked for.
                let owner = match so_far {
                    Some((node, _)) if is_object => {
                        let hidden = cx.flag(node, Flags::QUIET);
                        cx.tagged(begin..range.end, "", &[hidden])
                    }
                    Some((node, _)) => node,
                    None => cx.tagged(range, "global", &[]),
                };
                so_far = Some((owner, SCOPED));
                continue;
            }
            (_, "~") => {
                tilde = Some(range.start);
                continue;
            }
            (_, "template") => continue,
            ("operator", _) => cx.add_spelt(range.clone(), Node::Name, &operator_name(part)),
            ("computed_type", _) => cx.lower(part),
            _ if let Some(start) = tilde.take() => {
                cx.add_spelt(start..range.end, Node::Name, &format!("~{}", part.text()))
            }
            _ => cx.name(part),
        };
        let whole = so_far.map_or(name, |(receiver, flags)| {
            let member = cx.add(begin..range.end, Node::Member { receiver, name });
            cx.flag(member, flags)
        });
        so_far = Some((whole, SCOPED));
    }
    Some(so_far?.0)
}

/// `operator<`, `operator[]`; for any conversion, `operator bool` or `operator type`.
fn operator_name(operator: SyntaxNode) -> String {
    match operator.find("specifiers") {
        Some(to) => format!("operator {}", if to.text() == "bool" && !operator.has("*") { "bool" } else { "type" }),
        None => operator.tokens().map(SyntaxNode::text).collect(),
    }
}

fn template_arguments<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> List {
    let mut all = Vec::new();
    for argument in node.all("template_argument").filter_map(|it| it.parts_as("template_argument").next()) {
        // A bare name may be a constant's.
        all.push(if argument.is("type") && !argument.is("named") { written(cx, argument) } else { cx.lower(argument) });
    }
    cx.add_list(&all)
}

/// The arguments in `(` and `)`. Those in braces are not matched with a constructor's.
pub fn arguments<'t>(cx: &mut Lowering<'t>, given: SyntaxNode<'t>) -> List {
    if given.rule() == "arguments" {
        return listed(cx, given.parts().skip(1));
    }
    let braces = cx.lower(given);
    let any = cx.add(given, Node::Spread(braces));
    cx.add_list(&[any])
}

fn new<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let Some(specifiers) = node
        .find("specifiers")
        .filter(|_| !node.has("(") && node.after("new").is_some_and(|it| it.rule() != "arguments"))
    else {
        return Some(quiet(cx, node));
    };
    let mut class = written(cx, specifiers);
    for star in node.parts().filter(|it| it.token() == "*") {
        class = cx.add(specifiers.range().start..star.range().end, Node::PointerTo(class));
    }
    let given = node.last().filter(|it| matches!(it.rule(), "arguments" | "braced"));
    let arguments = given.map_or(List::EMPTY, |given| arguments(cx, given));
    if !node.has("[") {
        return Some(cx.add(node, Node::New { class, arguments }));
    }
    for closer in node.parts().rev().filter(|it| it.token() == "]") {
        let size =
            node.all("expression").find(|it| node.tree.beside(it.id, 1) == Some(closer.id) && it.id != specifiers.id);
        let size = size.map(|size| cx.lower(size));
        class = cx.add(specifiers.range().start..closer.range().end, Node::ArrayOf { element: class, size });
    }
    let values = cx.add(node, Node::Other { tag: "", parts: arguments });
    Some(cx.tagged(node, "new array", &[class, values]))
}

/// `count(n)` after a constructor's `:` names a field or a base, whatever the parameters are called.
pub fn initialiser<'t>(cx: &mut Lowering<'t>, parts: &[SyntaxNode<'t>]) -> Option<NodeId> {
    let (first, given) = (*parts.first()?, *parts.get(1)?);
    let (range, arguments) = (first.range().start..given.range().end, arguments(cx, given));
    let class = if first.token() == "NAME" { cx.tagged(first, "", &[]) } else { cx.lower(first) };
    let value = cx.add(range.clone(), Node::New { class, arguments });
    cx.flag(value, IN_PLACE);
    if first.token() != "NAME" {
        return Some(value);
    }
    let name = cx.name(first);
    let whole = cx.add(range.clone(), Node::Keyword { name, value });
    Some(cx.tagged(range, "initialiser", &[whole]))
}

fn lambda<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let mut items = Vec::new();
    for capture in node.all("capture") {
        let Some(token) = capture.parts_as("capture").find(|it| it.token() == "NAME") else { continue };
        let name = cx.name(token);
        let Some(given) = capture.last().filter(|it| it.id != token.id && it.token() != "...") else {
            items.push(cx.tagged(capture, "unevaluated", &[name]));
            continue;
        };
        let (given, typed) = (cx.lower(given), Some(cx.tagged(token, "", &[])));
        let value = Some(cx.flag(given, Flags::OUTSIDE));
        items.push(cx.add(capture, Node::Variable { name: Some(name), typed, value }));
    }
    let generics = super::items::template_parameters(cx, node);
    let signature =
        node.parts().filter(|it| it.is("parameters") || it.is("trailer")).flat_map(|it| it.parts_as("parameters"));
    let mut function = Declarator::default().function(cx, &signature.collect::<Vec<_>>(), None, None);
    if let Node::Function { body, generics: own, .. } = &mut function {
        (*body, *own) = (Some(cx.lower_body(node.last()?)), cx.add_list(&generics));
    }
    items.push(cx.add(node, function));
    let scope = cx.block(node, &items);
    Some(cx.tagged(node, "lambda", &[scope]))
}
