//! Expressions.

use darn_engine::checker::SyntaxNode;
use darn_engine::checker::hir::{Flags, List, Literal, Node, NodeId, Sequence};
use darn_engine::checker::lower::Lowering;

use super::{items, statements, types};
use crate::java::{DIAMOND, tag};

pub fn token(cx: &mut Lowering, node: SyntaxNode) -> Option<NodeId> {
    let literal = match node.token() {
        "this" => return Some(cx.add(node, Node::This)),
        "super" => return Some(cx.add(node, Node::Super)),
        "NUMBER" => {
            let marks: &[char] = match node.text().as_bytes() {
                [b'0', b'x' | b'X', ..] => &['p', 'P'],
                _ => &['.', 'e', 'E', 'f', 'F', 'd', 'D'],
            };
            if node.text().contains(marks) { Literal::Real } else { Literal::Integer }
        }
        "STRING" => Literal::Text,
        "CHARACTER" => Literal::Character,
        "true" => Literal::True,
        "false" => Literal::False,
        "null" => Literal::Null,
        // Some keywords, such as `record`, are names too.
        _ if node.is("name") || node.is("variables") => return Some(cx.name(node)),
        _ => return None,
    };
    Some(cx.add(node, Node::Literal(literal)))
}

pub fn member(cx: &mut Lowering, receiver: NodeId, name: SyntaxNode) -> NodeId {
    let (range, name) = (cx.start(receiver)..name.range().end, cx.name(name));
    cx.add(range, Node::Member { receiver, name })
}

pub fn lower<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let (first, last) = (node.part(0)?, node.last()?);
    let lowered = match node.rule() {
        "name" | "access_to_field" => Node::Member { receiver: cx.lower(first), name: cx.name(last) },
        "binary" => return binary(cx, node),
        "call" => return call(cx, node),
        "creation" => return creation(cx, node),
        "lambda" => return lambda(cx, node),
        "switch" => return statements::switch(cx, node, true),
        "pattern" => return statements::pattern(cx, node),
        "assignment" => {
            let (target, sign) = (cx.lower(first), node.part(1)?);
            let operator = sign.text().strip_suffix('=').filter(|it| !it.is_empty());
            let operator = operator.map(|spelling| cx.add_spelt(sign, Node::Word, spelling));
            Node::Assign { target, operator, value: cx.lower(last) }
        }
        "conditional" => {
            Node::Conditional { test: cx.lower(first), then: cx.lower(node.part(2)?), otherwise: cx.lower(last) }
        }
        "prefix_step" => Node::Step { operator: cx.word(first), target: cx.lower(last) },
        "postfix_step" => Node::Step { target: cx.lower(first), operator: cx.word(last) },
        "unsigned" if first.token() == "!" => Node::Not(cx.lower(last)),
        "unsigned" if first.token() == "(" => {
            Node::Cast { to: types::lower(cx, node.find("primitive")?), value: cx.lower(last) }
        }
        "unsigned" if first.rule() == "cast" => return cast(cx, node),
        "unary" | "unsigned" => Node::Unary { operator: cx.word(first), operand: cx.lower(last) },
        "braced" | "element" => {
            let items = cx.lower_all(node.parts().filter(|it| !matches!(it.token(), "{" | "," | "}")));
            Node::Sequence { kind: Sequence::Initialiser, items }
        }
        "indexable" if first.token() == "(" => Node::Parentheses(cx.lower(node.part(1)?)),
        "indexable" if last.token() == "]" => Node::Index { base: cx.lower(first), index: cx.lower(node.part(2)?) },
        "indexable" | "new_array" if first.token() == "new" => return new_array(cx, node),
        "indexable" | "super" => {
            let tag = [tag::CLASS, tag::THIS, tag::SUPER].into_iter().find(|&it| it == last.token())?;
            let class = types::lower(cx, first);
            return Some(cx.tagged(node, tag, &[class]));
        }
        "reference_to_method" => {
            let is_type = last.token() == "new" || matches!(first.rule(), "generic" | "array_type" | "annotation");
            let written = node.parts().find(|it| it.rule() != "annotation")?;
            let receiver = if is_type { types::lower(cx, written) } else { cx.lower(written) };
            let method = if last.token() == "new" { receiver } else { member(cx, receiver, last) };
            return Some(cx.tagged(node, tag::METHOD_REFERENCE, &[method]));
        }
        _ => return None,
    };
    Some(cx.add(node, lowered))
}

fn cast<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let written =
        node.part(0)?.parts().filter(|it| it.rule() != "annotation" && !matches!(it.token(), "(" | "&" | ")"));
    let cast = Node::Cast { to: types::any_of(cx, written)?, value: cx.lower(node.last()?) };
    Some(cx.add(node, cast))
}

fn precedence(operator: &str) -> u8 {
    match operator {
        "||" => 1,
        "&&" => 2,
        "|" => 3,
        "^" => 4,
        "&" => 5,
        "==" | "!=" => 6,
        "<" | ">" | "<=" | ">=" | "instanceof" => 7,
        "<<" | ">>" | ">>>" => 8,
        "+" | "-" => 9,
        _ => 10,
    }
}

/// The grammar reads a run of operators from left to right. This gives each its own operands.
fn binary<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let run: Vec<SyntaxNode> =
        std::iter::successors(Some(node), |it| it.part(0).filter(|it| it.rule() == "binary")).collect();
    let (mut right, mut waiting) = (cx.lower(run.last()?.part(0)?), Vec::<(NodeId, SyntaxNode)>::new());
    for step in run.into_iter().rev() {
        let (operator, operand) = (step.part(1)?, step.last()?);
        while let Some((left, earlier)) = waiting.pop_if(|(_, it)| precedence(it.text()) >= precedence(operator.text()))
        {
            right = operation(cx, left, earlier, right);
        }
        waiting.push((right, operator));
        let is_type = operator.token() == "instanceof" && operand.rule() != "pattern";
        right = if is_type { types::lower(cx, operand) } else { cx.lower(operand) };
    }
    Some(waiting.into_iter().rev().fold(right, |right, (left, operator)| operation(cx, left, operator, right)))
}

fn operation(cx: &mut Lowering, left: NodeId, operator: SyntaxNode, right: NodeId) -> NodeId {
    let node = match operator.text() {
        "&&" => Node::And(left, right),
        "||" => Node::Or(left, right),
        "instanceof" => Node::Other { tag: tag::INSTANCEOF, parts: cx.add_list(&[left, right]) },
        _ => Node::Binary { left, operator: cx.word(operator), right },
    };
    let range = cx.start(left)..cx.end(right);
    cx.add(range, node)
}

fn arguments<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<List> {
    Some(cx.lower_all(node.find("arguments")?.all("expression")))
}

/// An expression, with other nodes that are only to be walked.
fn followed_by(cx: &mut Lowering, node: SyntaxNode, first: NodeId, mut others: Vec<NodeId>) -> NodeId {
    if others.is_empty() {
        return first;
    }
    others.insert(0, first);
    cx.tagged(node, tag::FIRST, &others)
}

fn call<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let (first, name) = (node.part(0)?, node.parts().nth_back(1)?);
    let mut others = node.find("type_arguments").map_or_else(Vec::new, |it| types::arguments(cx, it));
    let callee = if node.has(".") && name.token() != "super" {
        let receiver = cx.lower(first);
        member(cx, receiver, name)
    } else {
        others.extend(node.has(".").then(|| cx.lower(first)));
        cx.lower(name)
    };
    let call = Node::Call { callee, arguments: arguments(cx, node)? };
    let call = cx.add(node, call);
    Some(followed_by(cx, node, call, others))
}

fn creation<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let mut others = node.find("type_arguments").map_or_else(Vec::new, |it| types::arguments(cx, it));
    let (outer, class) = (node.part(0).filter(|_| node.has(".")), types::lower(cx, node.find("annotated_type")?));
    others.extend(outer.map(|it| cx.lower(it)));
    // The class of `a.new B()` is a member of `a`, and is not in scope.
    cx.flag(class, DIAMOND.when(node.has("<")) | Flags::QUIET.when(outer.is_some()));
    let class = node.find("body").map_or(class, |body| items::anonymous(cx, class, body));
    let creation = Node::New { class, arguments: arguments(cx, node)? };
    let creation = cx.add(node, creation);
    cx.flag(creation, Flags::OUTER.when(outer.is_some()));
    Some(followed_by(cx, node, creation, others))
}

fn new_array<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let element = types::lower(cx, node.part(1)?);
    let sized = types::with_dimensions(cx, element, node.find("sizes"));
    let mut parts = vec![types::with_dimensions(cx, sized, node.find("dimensions"))];
    let sizes = std::iter::successors(node.find("sizes"), |it| it.find("sizes")).filter_map(|it| it.after("["));
    parts.extend(sizes.chain(node.find("braced")).map(|it| cx.lower(it)));
    parts[1..].reverse();
    Some(cx.tagged(node, tag::NEW_ARRAY, &parts))
}

/// One whose body is an expression has just that as its body.
fn lambda<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    if node.part(0)?.rule() == "cast" {
        return cast(cx, node);
    }
    let parameters = match node.find("parameters") {
        Some(list) => items::parameters(cx, list, &mut Vec::new()),
        None => {
            let names =
                node.parts().take_while(|it| it.token() != "->").filter(|it| !matches!(it.token(), "(" | "," | ")"));
            let parameter = |written: SyntaxNode| {
                let name = (written.text() != "_").then(|| cx.name(written));
                let variable = cx.add(written, Node::Variable { name, typed: None, value: None });
                cx.flag(variable, Flags::UNIQUE)
            };
            let all: Vec<NodeId> = names.map(parameter).collect();
            cx.add_list(&all)
        }
    };
    let (body, none) = (Some(cx.lower_body(node.last()?)), List::EMPTY);
    Some(cx.add(node, Node::Function { name: None, generics: none, parameters, returns: None, throws: none, body }))
}
