//! Expressions, and JSX's elements.

use darn_engine::checker::SyntaxNode;
use darn_engine::checker::hir::{Flags, List, Node, NodeId, Sequence};
use darn_engine::checker::lower::Lowering;

use super::super::CHAINED;
use super::super::modules::EXPORTS;
use super::{is_name, patterns};

pub fn lower<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let (first, last) = (node.part(0)?, node.last()?);
    let lowered = match node.rule() {
        "expression" | "effect" => {
            let parts = cx.lower_all(node.parts().filter(|part| part.token() != ","));
            Node::Other { tag: "comma", parts }
        }
        "assignment" if node.parts().len() < 3 || node.part(1)?.token() == "*" => {
            Node::Other { tag: "yield", parts: cx.lower_all([last]) }
        }
        "assignment" => return assignment(cx, node),
        "conditional" => {
            Node::Conditional { test: cx.lower(first), then: cx.lower(node.part(2)?), otherwise: cx.lower(last) }
        }
        "logical" | "binary" | "power" => return operations(cx, node),
        "unary" if first.token() == "!" => Node::Not(cx.lower(last)),
        "unary" => Node::Unary { operator: cx.word(first), operand: cx.lower(last) },
        "update" if matches!(first.token(), "++" | "--") => {
            Node::Step { operator: cx.word(first), target: cx.lower(last) }
        }
        "update" => Node::Step { target: cx.lower(first), operator: cx.word(last) },
        "bare_new" => Node::New { class: cx.lower(last), arguments: List::EMPTY },
        "plain" | "target" | "place" if first.token() == "(" && last.token() == ")" => {
            Node::Parentheses(cx.lower(node.part(1)?))
        }
        "plain" if last.rule() == "arguments" => {
            Node::New { class: cx.lower(node.part(1)?), arguments: items(cx, last) }
        }
        // `new.target` and `import.meta`
        "plain" => Node::Word,
        "target" | "chain" | "constructor" | "place" => return suffixes(cx, node),
        "array" => Node::Sequence { kind: Sequence::List, items: items(cx, node) },
        "arguments" => Node::Other { tag: "", parts: items(cx, node) },
        "template" => Node::Other { tag: "template", parts: fields(cx, node) },
        "attribute" => Node::Other { tag: "", parts: fields(cx, node) },
        "tagged" => return element(cx, node),
        _ => return None,
    };
    Some(cx.add(node, lowered))
}

/// What stands between brackets, with commas between.
fn items<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> List {
    let (mut all, mut dots) = (Vec::new(), None);
    for part in node.parts() {
        match part.token() {
            "(" | ")" | "[" | "]" | "," => {}
            "..." => dots = Some(part.range().start),
            _ => {
                let item = cx.lower(part);
                all.push(dots.take().map_or(item, |start| cx.add(start..part.range().end, Node::Spread(item))));
            }
        }
    }
    cx.add_list(&all)
}

/// The expressions in the braces of a template or an attribute.
fn fields<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> List {
    cx.lower_all(node.parts().filter(|part| part.is("expression") || part.is("value")))
}

/// A tag that has a capital or a `.` names a component. Any other is HTML's, and so no name.
fn element<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let mut all = Vec::new();
    for part in node.parts() {
        if matches!(part.token(), "TAG" | "END_TAG") {
            all.extend(component(cx, part));
        } else if part.token().is_empty() || part.is("expression") {
            all.push(cx.lower(part));
        }
    }
    Some(cx.tagged(node, "element", &all))
}

fn component(cx: &mut Lowering, tag: SyntaxNode) -> Option<NodeId> {
    let rest = tag.text().trim_start_matches(['<', '/']).trim_start();
    let (start, path) = (tag.range().end - rest.len(), rest.trim_end_matches('>').trim_end());
    if path.contains(['-', ':']) || !path.contains('.') && !path.starts_with(|it: char| it.is_ascii_uppercase()) {
        return None;
    }
    let (mut whole, mut at) = (None, start);
    for word in path.split('.') {
        let name = cx.add(at..at + word.len(), if word == "this" { Node::This } else { Node::Name });
        whole = Some(whole.map_or(name, |receiver| cx.add(start..at + word.len(), Node::Member { receiver, name })));
        at += word.len() + 1;
    }
    whole
}

fn assignment<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let (left, sign, value) = (node.part(0)?, node.part(1)?, cx.lower(node.last()?));
    // To the files that require this one, it is a variable.
    if cx.is_outline && left.text() == EXPORTS && cx.source.matches("exports").count() == 1 {
        let name = Some(cx.name(left));
        return Some(cx.add(node, Node::Variable { name, typed: None, value: Some(value) }));
    }
    let target = patterns::target(cx, left, None)?;
    let operator = sign.text().strip_suffix('=').filter(|it| !it.is_empty());
    let operator = operator.map(|spelling| cx.add_spelt(sign, Node::Word, spelling));
    if operator.is_none() && matches!(cx[target], Node::Member { receiver, .. } if cx[receiver] == Node::This) {
        cx.flag(target, Flags::BINDS.when(is_in_method(node)));
    }
    Some(cx.add(node, Node::Assign { target, operator, value }))
}

/// Whether `this` is here the object that the nearest class or object literal describes.
fn is_in_method(node: SyntaxNode) -> bool {
    let mut around = std::iter::successors(Some(node), |it| it.parent());
    let owner =
        around.find(|it| matches!(it.rule(), "function" | "function_declaration" | "method" | "member" | "field"));
    owner.zip(owner.and_then(SyntaxNode::parent)).is_some_and(|(owner, parent)| match owner.rule() {
        "function" => parent.rule() == "entry" && !parent.has("..."),
        "method" | "field" => parent.rule() != "member",
        _ => false,
    })
}

/// A value with members, subscripts, arguments or a template after it.
fn suffixes<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let (mut parts, start) = (node.parts(), node.range().start);
    let first = parts.next()?;
    let mut whole = if first.token() == "(" {
        let (inner, closer) = (cx.lower(parts.next()?), parts.next()?);
        cx.add(start..closer.range().end, Node::Parentheses(inner))
    } else {
        cx.lower(first)
    };
    let mut parts = parts.flat_map(|part| part.parts_as("property"));
    while let Some(mut part) = parts.next() {
        let flags = CHAINED.when(part.token() == "?.");
        if matches!(part.token(), "." | "?.") {
            part = parts.next()?;
        }
        let lowered = match (part.token(), part.rule()) {
            ("[", _) => {
                let index = cx.lower(parts.next()?);
                part = parts.next()?;
                Node::Index { base: whole, index }
            }
            (_, "arguments") => Node::Call { callee: whole, arguments: items(cx, part) },
            ("TEMPLATE" | "", _) => {
                let template = cx.lower(part);
                Node::Other { tag: "", parts: cx.add_list(&[whole, template]) }
            }
            _ => Node::Member { receiver: whole, name: cx.name(part) },
        };
        // What `eval` runs may declare anything.
        cx.file_flags |= Flags::OPEN.when(is_name(first) && first.text() == "eval" && part.rule() == "arguments");
        whole = cx.add(start..part.range().end, lowered);
        cx.flag(whole, flags);
    }
    Some(whole)
}

fn precedence(operator: &str) -> u8 {
    match operator {
        "||" | "??" => 1,
        "&&" => 2,
        "|" => 3,
        "^" => 4,
        "&" => 5,
        "==" | "!=" | "===" | "!==" => 6,
        "<<" | ">>" | ">>>" => 8,
        "+" | "-" => 9,
        "*" | "/" | "%" => 10,
        "**" => 11,
        _ => 7,
    }
}

/// The grammar reads operators as one flat run, so they are grouped here.
fn operations<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let (mut run, mut first) = (Vec::new(), node);
    while first.rule() == node.rule() {
        run.extend(first.parts().skip(1).rev());
        first = first.part(0)?;
    }
    let mut waiting: Vec<(NodeId, SyntaxNode)> = Vec::new();
    let mut right = if first.token() == "PRIVATE_NAME" { cx.name(first) } else { cx.lower(first) };
    loop {
        let next = run.pop();
        let own = next.map_or(0, |it| precedence(it.text()));
        while let Some((left, sign)) = waiting.pop_if(|(_, sign)| precedence(sign.text()) >= own) {
            right = operation(cx, left, sign, right);
        }
        let Some(sign) = next else { return Some(right) };
        waiting.push((right, sign));
        right = cx.lower(run.pop()?);
    }
}

fn operation(cx: &mut Lowering, left: NodeId, sign: SyntaxNode, right: NodeId) -> NodeId {
    let range = cx.start(left)..cx.end(right);
    let lowered = match sign.text() {
        "&&" => Node::And(left, right),
        "||" => Node::Or(left, right),
        "in" if cx[left] == Node::Name && cx.text(left).starts_with('#') => {
            let member = cx.add(range.clone(), Node::Member { receiver: right, name: left });
            let member = cx.flag(member, Flags::QUIET);
            return cx.tagged(range, "", &[member]);
        }
        _ => Node::Binary { left, operator: cx.word(sign), right },
    };
    cx.add(range, lowered)
}
