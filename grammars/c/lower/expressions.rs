//! Expressions, and values in braces.

use darn_engine::checker::SyntaxNode;
use darn_engine::checker::hir::{Flags, List, Literal, Node, NodeId};
use darn_engine::checker::lower::Lowering;

use super::super::ARROW;
use super::declarators::{self, written};
use super::macros::SPREADS;

pub fn lower<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let lowered = match node.rule() {
        "" => match node.token() {
            "NUMBER" if node.text().starts_with('#') => Node::Spread(cx.word(node)),
            token => Node::Literal(literal(token, node.text())?),
        },
        "expression" => Node::Other { tag: "comma", parts: cx.lower_all(node.parts().step_by(2)) },
        "assignment" => {
            let (target, sign) = (cx.lower(node.part(0)?), node.part(1)?);
            let spelling = sign.token().strip_suffix('=').filter(|it| !it.is_empty());
            let operator = spelling.map(|spelling| cx.add_spelt(sign, Node::Word, spelling));
            Node::Assign { target, operator, value: cx.lower(node.part(2)?) }
        }
        "conditional" => {
            let (test, middle) = (cx.lower(node.part(0)?), node.after("?")?);
            let then = if middle.token() == ":" { cx.tagged(middle, "", &[]) } else { cx.lower(middle) };
            let last = cx.lower(node.last()?);
            let otherwise = if node.has("throw") { cx.add(node.last()?, Node::Throw(Some(last))) } else { last };
            Node::Conditional { test, then, otherwise }
        }
        "binary" => {
            let (left, right) = (cx.lower(node.part(0)?), cx.lower(node.last()?));
            binary(cx, left, node.part(1)?, right)
        }
        "unary" => unary(cx, node)?,
        "postfix" => return postfix(cx, node),
        "braced" => Node::Other { tag: "braces", parts: listed(cx, node.parts().skip(1)) },
        "designated" => return designated(cx, node),
        "computed_type" => return Some(quiet(cx, node)),
        "assertion" => Node::Other { tag: "", parts: cx.lower_all(node.find("assignment")) },
        _ => return None,
    };
    Some(cx.add(node, lowered))
}

pub fn literal(token: &str, text: &str) -> Option<Literal> {
    let marks: &[char] = if text.starts_with("0x") || text.starts_with("0X") { &['p', 'P'] } else { &['.', 'e', 'E'] };
    Some(match token {
        "NUMBER" if text.contains(marks) => Literal::Real,
        "NUMBER" => Literal::Integer,
        "CHARACTER" => Literal::Character,
        "STRING" => Literal::Text,
        _ => return None,
    })
}

pub fn binary(cx: &mut Lowering, left: NodeId, sign: SyntaxNode, right: NodeId) -> Node {
    match sign.token() {
        "&&" => Node::And(left, right),
        "||" => Node::Or(left, right),
        // C++'s `>>` may be two tokens.
        ">" if cx.source[sign.range().start..].starts_with(">>") => {
            let start = sign.range().start;
            Node::Binary { left, operator: cx.add(start..start + 2, Node::Word), right }
        }
        spelling => Node::Binary { left, operator: cx.add_spelt(sign, Node::Word, spelling), right },
    }
}

fn unary<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<Node> {
    let (first, last) = (node.part(0)?, node.last()?);
    Some(match first.token() {
        "(" => Node::Cast { to: written(cx, node.part(1)?), value: cx.lower(last) },
        // `sizeof (int) * n` is read as the size of a cast.
        "sizeof"
            if last.rule() == "unary" && last.has("(") && last.last()?.rule() == "unary" && !last.last()?.has("(") =>
        {
            let (typed, rest) = (written(cx, last.part(1)?), last.last()?);
            let left = cx.tagged(first.range().start..last.part(2)?.range().end, "sizeof", &[typed]);
            let right = cx.lower(rest.last()?);
            binary(cx, left, rest.part(0)?, right)
        }
        "sizeof" => {
            let operand = match node.after("(") {
                Some(inner) if inner.is("type") => written(cx, inner),
                inner => cx.lower(inner.unwrap_or(last)),
            };
            Node::Other { tag: "sizeof", parts: cx.add_list(&[operand]) }
        }
        "&&" => Node::Other { tag: "", parts: List::EMPTY },
        "!" => Node::Not(cx.lower(last)),
        "++" | "--" => Node::Step { target: cx.lower(last), operator: cx.word(first) },
        "+" | "-" | "*" | "&" | "~" => Node::Unary { operator: cx.word(first), operand: cx.lower(last) },
        _ => return None,
    })
}

fn postfix<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let (first, second, last) = (node.part(0)?, node.part(1)?, node.last()?);
    let lowered = match (first.token(), second.token()) {
        ("STRING", "STRING") => Node::Literal(Literal::Text),
        ("(", _) if last.rule() == "braced" && node.has("[") => return Some(quiet(cx, node)),
        ("(", _) if last.rule() == "braced" => Node::Cast { to: written(cx, second), value: cx.lower(last) },
        ("(", _) => Node::Parentheses(cx.lower(second)),
        _ if !first.is("postfix") => return Some(quiet(cx, node)),
        (_, "[") => Node::Index { base: cx.lower(first), index: cx.lower(node.part(2)?) },
        (_, "(") => Node::Call { callee: cx.lower(first), arguments: listed(cx, node.parts().skip(2)) },
        (_, "++" | "--") => Node::Step { target: cx.lower(first), operator: cx.word(second) },
        (_, "." | "->") => Node::Member { receiver: cx.lower(first), name: cx.name(last) },
        _ => return None,
    };
    let lowered = cx.add(node, lowered);
    Some(cx.flag(lowered, ARROW.when(second.token() == "->")))
}

/// Something of unknown type whose parts may be types, members or values.
pub fn quiet<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> NodeId {
    let parts = node.parts().filter(|it| it.token() == "NAME" || !it.rule().is_empty());
    let parts: Vec<_> =
        parts.map(|it| if it.is("type") || it.is("cast") { written(cx, it) } else { cx.lower(it) }).collect();
    let whole = cx.tagged(node, "unevaluated", &parts);
    cx.flag(whole, Flags::QUIET)
}

/// Arguments or items, from after their opening bracket on. A macro or a pack may stand for any number of them.
pub fn listed<'t>(cx: &mut Lowering<'t>, parts: impl Iterator<Item = SyntaxNode<'t>>) -> List {
    let mut all = Vec::new();
    for part in parts.filter(|it| !matches!(it.token(), "," | ")" | "}")) {
        let is_pack = part.token() == "...";
        let Some(value) = (if is_pack { all.pop() } else { Some(cx.lower(part)) }) else { continue };
        let is_macro = part.tokens().next().is_some_and(|first| cx.is_noted(first.text(), SPREADS, 0));
        let range = cx.range(value);
        all.push(if is_pack || is_macro { cx.add(range, Node::Spread(value)) } else { value });
    }
    cx.add_list(&all)
}

/// `.corner.x = 1` is a keyword argument whose value is another.
fn designated<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let (mut value, end) = (cx.lower(node.last()?), node.range().end);
    let designators = node.parts().rev().skip(1).flat_map(|it| it.parts_as("designator").rev());
    for part in designators.flat_map(|it| it.parts_as("index").rev()) {
        let range = part.range().start..end;
        if part.is("conditional") {
            let index = cx.lower(part);
            value = cx.tagged(range, "at", &[index, value]);
        } else if part.token() == "NAME" {
            let name = cx.name(part);
            value = cx.add(range, Node::Keyword { name, value });
        }
    }
    Some(value)
}

/// Lowers an expression that the grammar has read as a declaration: `a * b`, `row[at]`, `f(x)`. `parts` start with a name.
pub fn misread<'t>(cx: &mut Lowering<'t>, parts: &[SyntaxNode<'t>]) -> NodeId {
    let (mut values, mut waiting) = (Vec::new(), parts.iter().rev().copied().collect::<Vec<_>>());
    while let Some(part) = waiting.pop() {
        if part.token() == "NAME" || part.is("named") || part.is("initialiser") || part.is("assignment") {
            values.push(cx.lower(part));
        } else if part.is("basic") {
            values.push(declarators::written(cx, part));
        } else {
            waiting.extend(part.parts().rev());
        }
    }
    let range = parts.first().zip(parts.last()).map_or(0..0, |(first, last)| first.range().start..last.range().end);
    cx.tagged(range, "unevaluated", &values)
}
