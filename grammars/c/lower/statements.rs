//! Statements. C++ may put a declaration in a heading, so each heading gets a scope if it has one.

use darn_engine::checker::SyntaxNode;
use darn_engine::checker::hir::{Flags, Literal, Node, NodeId};
use darn_engine::checker::lower::Lowering;

pub fn lower<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let lowered = match node.rule() {
        "" if node.token() == ";" => return Some(cx.group(node, &[])),
        "block" => Node::Block(cx.lower_all(inside(node))),
        "statement" => Node::Group(cx.lower_all(node.parts())),
        "simple" | "start" => simple(cx, node)?,
        "label" if node.part(0)?.token() == "NAME" => {
            Node::Labelled { label: cx.word(node.part(0)?), body: cx.group(node.last()?, &[]) }
        }
        "label" => Node::Other { tag: "case", parts: cx.lower_all(node.all("conditional")) },
        "do" => {
            let (body, test) = (cx.lower(node.part(1)?), Some(cx.lower(node.after("(")?)));
            let whole = cx.add(node, Node::Loop { test, step: None, body, otherwise: None });
            return Some(cx.flag(whole, Flags::TESTS_LAST));
        }
        "if" | "while" | "for" | "switch" => return headed(cx, node),
        _ => return None,
    };
    Some(cx.add(node, lowered))
}

fn inside(block: SyntaxNode) -> impl Iterator<Item = SyntaxNode> {
    block.parts().filter(|it| !matches!(it.token(), "{" | "}"))
}

fn simple<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<Node> {
    let (first, second) = (node.part(0)?, node.part(1).filter(|it| it.token() != ";"));
    Some(match first.token() {
        "return" => Node::Return(second.map(|value| cx.lower(value))),
        "co_return" => Node::Throw(second.map(|value| cx.lower(value))),
        "break" => Node::Break(None),
        "continue" => Node::Continue(None),
        "goto" => Node::Goto(Some(match node.after("*") {
            Some(address) => cx.lower(address),
            None => cx.word(second?),
        })),
        _ => Node::Statement(cx.lower(first)),
    })
}

fn headed<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let heading = node.parts().skip_while(|it| it.token() != "(").skip(1).take_while(|it| it.token() != ")");
    let (mut clauses, mut before) = (vec![None], Vec::new());
    for part in heading {
        let is_ended = part.token() == ";" || matches!(part.rule(), "local" | "start");
        if part.token() != ";" {
            *clauses.last_mut()? = Some(part);
        }
        clauses.extend(is_ended.then_some(None));
    }
    let step = if node.rule() == "for" { clauses.pop()? } else { None };
    let test = clauses.pop()?;
    for start in clauses.into_iter().flatten() {
        let lowered = cx.lower(start);
        before.push(if start.is("expression") { cx.add(start, Node::Statement(lowered)) } else { lowered });
    }
    let test = test.map(|test| match test.rule() {
        "declared" => {
            before.push(cx.lower(test));
            cx.tagged(test, "", &[])
        }
        _ if test.text() == "1" && node.rule() != "switch" => cx.add(test, Node::Literal(Literal::True)),
        _ => cx.lower(test),
    });
    let (step, body) = (step.map(|step| cx.lower(step)), node.after(")")?);
    let lowered = match node.rule() {
        "if" => Node::If { test: test?, then: own(cx, body), otherwise: node.after("else").map(|it| own(cx, it)) },
        "switch" => Node::Switch { subject: test?, cases: cases(cx, body) },
        _ => Node::Loop { test, step, body: own(cx, body), otherwise: None },
    };
    let (whole, is_switch) = (cx.add(node, lowered), node.rule() == "switch");
    before.push(cx.flag(whole, Flags::BREAKABLE.when(is_switch)));
    Some(if before.len() == 1 && !is_switch { whole } else { cx.block(node, &before) })
}

/// Lowers the body of an `if` or a loop. One that is a declaration gets a scope of its own.
fn own<'t>(cx: &mut Lowering<'t>, body: SyntaxNode<'t>) -> NodeId {
    let lowered = cx.lower(body);
    if body.rule() == "local" { cx.block(body, &[lowered]) } else { lowered }
}

fn cases<'t>(cx: &mut Lowering<'t>, body: SyntaxNode<'t>) -> darn_engine::checker::hir::List {
    let is_case = |it: &SyntaxNode| it.rule() == "label" && (it.has("case") || it.has("default"));
    let items: Vec<_> =
        if body.rule() == "block" { inside(body).collect() } else { body.parts_as("statement").collect() };
    let mut cases = Vec::new();
    for case in items.chunk_by(|_, next| !is_case(next)) {
        let (first, end) = (case[0], case[case.len() - 1].range().end);
        let label = Some(first).filter(is_case);
        let labels = cx.lower_all(label.into_iter().flat_map(|label| label.all("conditional")));
        let statements = cx.lower_all(case.iter().copied().skip(usize::from(label.is_some())));
        let body = cx.add(label.map_or(first.range().start, |it| it.range().end)..end, Node::Group(statements));
        let case = cx.add(first.range().start..end, Node::Case { labels, body });
        cases.push(cx.flag(case, Flags::FALLS_THROUGH | Flags::DEFAULT.when(first.has("default"))));
    }
    cx.add_list(&cases)
}
