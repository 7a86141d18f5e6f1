//! Statements, and `switch` in both of its uses.

use darn_engine::checker::SyntaxNode;
use darn_engine::checker::hir::{Flags, Node, NodeId};
use darn_engine::checker::lower::Lowering;

use super::{items, types};
use crate::java::{RESOURCE, tag};

/// Any statement. An empty one and a `switch` cannot be told from other things by their own rule.
fn statement<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> NodeId {
    let own = match node.rule() {
        "" => Some(cx.group(node, &[])),
        "switch" => cx.nested(|cx| switch(cx, node, false)),
        _ => None,
    };
    own.unwrap_or_else(|| cx.lower(node))
}

fn all<'t>(cx: &mut Lowering<'t>, owner: SyntaxNode<'t>) -> Vec<NodeId> {
    owner.all("item").map(|item| statement(cx, item)).collect()
}

pub fn lower<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let lowered = match node.rule() {
        "block" => {
            let statements = all(cx, node);
            return Some(cx.block(node, &statements));
        }
        // `yield n;` also reads as the declaration of an `n`.
        "local" if node.part(0)?.text() == "yield" => return give(cx, node, node.part(1)?),
        "local" => return variables(cx, node, Flags::NONE),
        "simple" => return simple(cx, node),
        "for" => return for_loop(cx, node),
        "try" => attempt(cx, node)?,
        "statement" => Node::Labelled { label: cx.word(node.part(0)?), body: statement(cx, node.last()?) },
        "if" => Node::If {
            test: cx.lower(node.part(2)?),
            then: statement(cx, node.part(4)?),
            otherwise: node.part(6).map(|it| statement(cx, it)),
        },
        "while" => {
            let test = Some(cx.lower(node.part(2)?));
            Node::Loop { test, step: None, body: statement(cx, node.last()?), otherwise: None }
        }
        "do" => {
            let body = statement(cx, node.part(1)?);
            Node::Loop { test: Some(cx.lower(node.part(4)?)), step: None, body, otherwise: None }
        }
        _ => Node::Group(cx.lower_all([node.part(2)?, node.last()?])),
    };
    let lowered = cx.add(node, lowered);
    cx.flag(lowered, Flags::TESTS_LAST.when(node.rule() == "do"));
    // A pattern's variable outlives its statement only if the test may be that it does not match.
    let test = node.part(2).filter(|_| matches!(node.rule(), "if" | "while")).map_or("", SyntaxNode::text);
    let is_scope = test.contains("instanceof") && !test.contains("!(") && !test.contains("! (") && !node.has("else");
    Some(if is_scope { cx.block(node, &[lowered]) } else { lowered })
}

/// A declaration of fields or of local variables.
pub fn variables<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>, implied: Flags) -> Option<NodeId> {
    let mut all = Vec::new();
    let flags = items::flags(cx, node, &mut all) | implied | Flags::UNIQUE;
    let element = types::unless_var(cx, node.find("type")?);
    for written in node.find("variables")?.parts_as("variables").filter(|it| it.token() != ",") {
        let name = written.parts_as("variable").next()?;
        let typed = element.map(|it| types::with_dimensions(cx, it, written.find("dimensions")));
        let (name, value) = ((name.text() != "_").then(|| cx.name(name)), written.after("=").map(|it| cx.lower(it)));
        let variable = cx.add(written, Node::Variable { name, typed, value });
        all.push(cx.flag(variable, flags));
    }
    Some(cx.group(node, &all))
}

/// The one variable of a loop, a resource, a `catch` or a pattern.
fn variable<'t>(cx: &mut Lowering<'t>, owner: SyntaxNode<'t>, typed: Option<NodeId>, name: SyntaxNode<'t>) -> NodeId {
    let is_final = owner.find("local_modifiers").is_some_and(|it| it.tokens().any(|it| it.text() == "final"));
    let start = typed.map_or(name.range().start, |it| cx.start(it));
    let value = owner.after("=").map(|it| cx.lower(it));
    let (end, name) = (value.map_or(name.range().end, |it| cx.end(it)), (name.text() != "_").then(|| cx.name(name)));
    let variable = cx.add(start..end, Node::Variable { name, typed, value });
    cx.flag(variable, Flags::INITIALISED | Flags::CONST.when(is_final))
}

fn simple<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let (first, second) = (node.part(0)?, node.part(1).filter(|it| it.token() != ";"));
    let lowered = match first.text() {
        "return" => Node::Return(second.map(|it| cx.lower(it))),
        "throw" => Node::Throw(second.map(|it| cx.lower(it))),
        "break" => Node::Break(second.map(|it| cx.word(it))),
        "continue" => Node::Continue(second.map(|it| cx.word(it))),
        "yield" => return give(cx, node, second?),
        "assert" => Node::Other { tag: tag::ASSERT, parts: cx.lower_all(node.all("expression")) },
        // `yield (n);` also reads as a call.
        _ if first.rule() == "call" && first.part(0)?.text() == "yield" => {
            return give(cx, node, first.last()?.part(1)?);
        }
        _ => Node::Statement(cx.lower(first)),
    };
    Some(cx.add(node, lowered))
}

fn give<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>, value: SyntaxNode<'t>) -> Option<NodeId> {
    let value = cx.lower(value);
    let (value, leave) = (cx.tagged(node, tag::YIELD, &[value]), cx.add(node, Node::Break(None)));
    cx.flag(leave, Flags::YIELDS);
    Some(cx.group(node, &[value, leave]))
}

fn effects<'t>(cx: &mut Lowering<'t>, parts: &[SyntaxNode<'t>]) -> Vec<NodeId> {
    let effect = |&part: &SyntaxNode<'t>| {
        let value = cx.lower(part);
        cx.add(part, Node::Statement(value))
    };
    parts.iter().filter(|it| it.is("effect")).map(effect).collect()
}

fn for_loop<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let parts: Vec<SyntaxNode> = node.parts().collect();
    let (heading, mut all) = (parts.get(2..parts.len().checked_sub(2)?)?, Vec::new());
    let lowered = if node.has(":") {
        let at = heading.iter().position(|it| it.is("type"))?;
        let typed =
            types::unless_var(cx, heading[at]).map(|it| types::with_dimensions(cx, it, node.find("dimensions")));
        let target = variable(cx, node, typed, *heading.get(at + 1)?);
        cx.flag(target, Flags::UNIQUE);
        Node::Each { target, iterable: cx.lower(*heading.last()?), body: statement(cx, node.last()?), otherwise: None }
    } else {
        let (first, rest) = heading.split_at(heading.iter().position(|it| it.is("local") || it.token() == ";")? + 1);
        all = node.find("local").map_or_else(Vec::new, |local| vec![cx.lower(local)]);
        all.extend(effects(cx, first));
        let (test, steps) = rest.split_at(rest.iter().position(|it| it.token() == ";")?);
        let (test, steps) = (test.first().map(|&it| cx.lower(it)), effects(cx, steps));
        let range = steps.first().zip(steps.last()).map(|(&first, &last)| cx.start(first)..cx.end(last));
        let step = range.map(|range| cx.group(range, &steps));
        Node::Loop { test, step, body: statement(cx, node.last()?), otherwise: None }
    };
    all.push(cx.add(node, lowered));
    Some(cx.block(node, &all))
}

/// The body is a block of the resources and then the block that is written. A handler is one of its variable and block.
fn attempt<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<Node> {
    let (mut body, block) = (Vec::new(), node.find("block")?);
    for resource in node.all("resource") {
        let lowered = match resource.rule() {
            "resource" => {
                let typed = types::unless_var(cx, resource.find("type")?);
                let variable = variable(cx, resource, typed, resource.parts().nth_back(2)?);
                cx.flag(variable, Flags::UNIQUE | Flags::CONST)
            }
            _ => cx.lower(resource),
        };
        body.push(cx.flag(lowered, RESOURCE));
    }
    body.push(cx.lower(block));
    let body = cx.block(node.part(1)?.range().start..block.range().end, &body);
    let mut handlers = Vec::new();
    for catch in node.all("catch") {
        let typed = types::any_of(cx, catch.all("class_type"));
        let parts = [variable(cx, catch, typed, catch.parts().nth_back(2)?), cx.lower(catch.last()?)];
        cx.flag(parts[0], Flags::UNIQUE);
        handlers.push(cx.block(catch, &parts));
    }
    let finally = node.find("finally").and_then(SyntaxNode::last).map(|it| cx.lower(it));
    Some(Node::Try { body, handlers: cx.add_list(&handlers), otherwise: None, finally })
}

/// It stands in a block of its own, which all cases share.
pub fn switch<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>, is_value: bool) -> Option<NodeId> {
    let (subject, mut cases, mut is_exhaustive) = (cx.lower(node.part(2)?), Vec::new(), is_value);
    for case in node.parts().filter(|it| matches!(it.rule(), "group" | "arm")) {
        let (label, mut labels, mut flags) =
            (case.part(0)?, Vec::new(), Flags::FALLS_THROUGH.when(case.rule() == "group"));
        let guard =
            label.parts().nth_back(1).filter(|it| it.text() == "when" && !it.is("conditional")).and(label.last());
        for part in label.parts_as("label") {
            is_exhaustive |= part.is("pattern") || part.token() == "null";
            flags |= Flags::DEFAULT.when(part.token() == "default");
            if guard.is_some_and(|guard| guard.id == part.id) {
                let test = cx.lower(part);
                labels.push(cx.tagged(part, tag::GUARD, &[test]));
            } else if part.is("pattern") || part.is("conditional") {
                labels.push(cx.lower(part));
            }
        }
        let (labels, body) = (cx.add_list(&labels), case_body(cx, case, is_value)?);
        let lowered = cx.add(case, Node::Case { labels, body });
        cases.push(cx.flag(lowered, flags));
    }
    let cases = cx.add_list(&cases);
    let switch = cx.add(node, Node::Switch { subject, cases });
    cx.flag(switch, if is_value { Flags::YIELDS } else { Flags::BREAKABLE } | Flags::EXHAUSTIVE.when(is_exhaustive));
    let block = cx.block(node, &[switch]);
    Some(cx.flag(block, Flags::YIELDS.when(is_value)))
}

fn case_body<'t>(cx: &mut Lowering<'t>, case: SyntaxNode<'t>, is_value: bool) -> Option<NodeId> {
    let range = case.part(2).map_or(case.range().end, |first| first.range().start)..case.range().end;
    if case.rule() == "group" {
        let statements = all(cx, case);
        return Some(cx.group(range, &statements));
    }
    let Some(value) = case.find("expression") else { return Some(cx.lower(case.last()?)) };
    let value = cx.lower(value);
    Some(match () {
        () if case.has("throw") => cx.add(range, Node::Throw(Some(value))),
        () if is_value => cx.tagged(range, tag::YIELD, &[value]),
        () => cx.add(range, Node::Statement(value)),
    })
}

pub fn pattern<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    if !node.has("(") {
        let typed = types::unless_var(cx, node.find("type")?);
        let variable = variable(cx, node, typed, node.last()?);
        return Some(cx.flag(variable, Flags::PASSING));
    }
    let mut parts = vec![types::lower(cx, node.part(0)?)];
    parts.extend(node.all("pattern").map(|it| cx.lower(it)));
    Some(cx.tagged(node, tag::PATTERN, &parts))
}
