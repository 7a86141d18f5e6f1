//! Lowers expressions.

use darn_engine::checker::SyntaxNode;
use darn_engine::checker::hir::{Flags, List, Literal, Node, NodeId, Sequence};
use darn_engine::checker::lower::Lowering;
use smallvec::SmallVec;

use super::{CHAINED, bound_name, items, listed, tag, target};

pub fn lower<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let lowered = match node.rule() {
        "" => match node.token() {
            "NAME" => Node::Name,
            "NUMBER" => Node::Literal(number(node.text())),
            "STRING" => Node::Literal(Literal::Text),
            "True" => Node::Literal(Literal::True),
            "False" => Node::Literal(Literal::False),
            "None" => Node::Literal(Literal::Null),
            "BYTES" | "..." => Node::Literal(Literal::Other),
            ":" => Node::Other { tag: tag::SLICE, parts: List::EMPTY },
            "yield" => Node::Other { tag: tag::YIELD, parts: List::EMPTY },
            _ => return None,
        },
        "primary" | "place" => return primary(cx, node),
        "arithmetic" => match (node.part(0)?, node.part(1)?, node.part(2)) {
            (left, sign, Some(right)) => {
                Node::Binary { left: cx.lower(left), operator: cx.word(sign), right: cx.lower(right) }
            }
            (sign, _, None) if sign.token() == "await" => return None,
            (sign, operand, None) => Node::Unary { operator: cx.word(sign), operand: cx.lower(operand) },
        },
        "test" => match (node.part(0)?.token(), node.part(1)?.token()) {
            ("not", _) => Node::Not(cx.lower(node.last()?)),
            (_, "and") => Node::And(cx.lower(node.part(0)?), cx.lower(node.last()?)),
            (_, "or") => Node::Or(cx.lower(node.part(0)?), cx.lower(node.last()?)),
            _ => return comparison(cx, node),
        },
        "conditional" => {
            let (test, then) = (cx.lower(node.part(2)?), cx.lower(node.part(0)?));
            Node::Conditional { test, then, otherwise: cx.lower(node.last()?) }
        }
        "expressions" | "slices" => Node::Sequence { kind: Sequence::Tuple, items: cx.lower_all(listed(node.parts())) },
        "starred" | "starred_named" | "entry" | "slice" if matches!(node.part(0)?.token(), "*" | "**") => {
            Node::Spread(cx.lower(node.last()?))
        }
        "slice" => {
            Node::Other { tag: tag::SLICE, parts: cx.lower_all(node.parts().filter(|part| part.token() != ":")) }
        }
        "yield" => {
            let parts = cx.lower_all(node.last());
            Node::Other { tag: tag::YIELD, parts }
        }
        "named" => {
            let (value, target) = (cx.lower(node.last()?), bound_name(cx, node.part(0)?));
            // It reaches out of any comprehension.
            cx.flag(target, Flags::HOISTED.when(items::class_directly_around(node).is_none()));
            Node::Assign { target, operator: None, value }
        }
        "lambda" => return items::lambda(cx, node),
        "strings" => return Some(strings(cx, node)),
        "field" => return field(cx, node),
        _ => return None,
    };
    Some(cx.add(node, lowered))
}

fn number(text: &str) -> Literal {
    match text.as_bytes() {
        [b'0', b'x' | b'X', ..] => Literal::Integer,
        [.., b'j' | b'J'] => Literal::Other,
        _ if text.contains(['.', 'e', 'E']) => Literal::Real,
        _ => Literal::Integer,
    }
}

fn comparison<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let mut parts = node.parts();
    let (mut left, mut flags) = (cx.lower(parts.next()?), Flags::NONE);
    while let Some((sign, written)) = parts.next().zip(parts.next()) {
        let operator = match sign.part(0).map(SyntaxNode::token) {
            Some(first) => cx.add_spelt(sign, Node::Word, if first == "is" { "is not" } else { "not in" }),
            None => cx.word(sign),
        };
        let right = cx.lower(written);
        left = cx.add(node.range().start..written.range().end, Node::Binary { left, operator, right });
        cx.flag(left, std::mem::replace(&mut flags, CHAINED));
    }
    Some(left)
}

fn primary<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let (first, count) = (node.part(0)?, node.parts().len());
    let loops = node.part(count.checked_sub(2)?).filter(|part| matches!(part.rule(), "loop" | "comprehension"));
    let inside = || listed(node.parts().skip(1).take(count - 2));
    let lowered = match (first.token(), node.part(1)?.token()) {
        ("(" | "[" | "{", _) if let Some(loops) = loops => {
            let tag = match first.token() {
                "[" => tag::LIST_COMPREHENSION,
                "{" if node.part(1)?.is("entry") => tag::DICT_COMPREHENSION,
                "{" => tag::SET_COMPREHENSION,
                _ => tag::UNKNOWN,
            };
            let block = comprehension(cx, node.part(1)?, loops)?;
            return Some(cx.tagged(node, tag, &[block]));
        }
        ("(", _) if count == 3 => Node::Parentheses(cx.lower(node.part(1)?)),
        ("(", _) => Node::Sequence { kind: Sequence::Tuple, items: cx.lower_all(inside()) },
        ("[", _) => Node::Sequence { kind: Sequence::List, items: cx.lower_all(inside()) },
        ("{", _) if count == 2 || node.part(1)?.is("entry") => {
            let parts = inside().flat_map(|entry| entry.parts_as("pair")).filter(|part| part.token() != ":");
            Node::Sequence { kind: Sequence::Map, items: cx.lower_all(parts) }
        }
        ("{", _) => Node::Sequence { kind: Sequence::Set, items: cx.lower_all(inside()) },
        (_, ".") => {
            let written = node.last()?;
            let makes_names = matches!(written.text(), "global_enum" | "_convert_" | "modules" | "__builtins__");
            let sets_builtin = node.rule() == "place" && matches!(first.text(), "builtins" | "__builtins__");
            cx.file_flags |= Flags::OPEN.when(makes_names || sets_builtin);
            Node::Member { receiver: cx.lower(first), name: cx.name(written) }
        }
        (_, "[") => Node::Index { base: cx.lower(first), index: cx.lower(node.part(2)?) },
        (_, "(") => {
            let makes_names = matches!(first.text(), "exec" | "globals") || count == 3 && first.text() == "vars";
            cx.file_flags |= Flags::OPEN.when(makes_names);
            let callee = cx.lower(first);
            let arguments = match loops {
                Some(loops) => {
                    let element = node.part(count - 3)?;
                    let block = comprehension(cx, element, loops)?;
                    let generator = cx.tagged(element.range().start..loops.range().end, tag::UNKNOWN, &[block]);
                    cx.add_list(&[generator])
                }
                None if count == 3 => List::EMPTY,
                None => arguments(cx, node.part(2)?),
            };
            Node::Call { callee, arguments }
        }
        _ => return None,
    };
    Some(cx.add(node, lowered))
}

/// Loops and tests, one inside another, around a statement that is the element.
fn comprehension<'t>(cx: &mut Lowering<'t>, element: SyntaxNode<'t>, loops: SyntaxNode<'t>) -> Option<NodeId> {
    let range = element.range().start..loops.range().end;
    let value = cx.lower(element);
    let mut body = cx.tagged(element, tag::UNKNOWN, &[value]);
    for clause in loops.parts_as("comprehension").rev() {
        for written in clause.parts().rev().step_by(2).take(clause.parts().filter(|it| it.token() == "if").count()) {
            let test = cx.lower(written);
            body = cx.add(range.clone(), Node::If { test, then: body, otherwise: None });
        }
        let (iterable, target) = (cx.lower(clause.after("in")?), target(cx, clause.after("for")?));
        cx.flag(iterable, Flags::OUTSIDE.when(clause.range().start == loops.range().start));
        body = cx.add(range.clone(), Node::Each { target, iterable, body, otherwise: None });
    }
    Some(cx.block(range, &[body]))
}

/// The parts of a list that these rules make, each of which starts with a shorter such list.
pub fn flatten<'t>(node: SyntaxNode<'t>, rules: &[&str]) -> SmallVec<[SyntaxNode<'t>; 16]> {
    let (mut parts, mut waiting) = (SmallVec::new(), SmallVec::<[_; 16]>::from_slice(&[node]));
    while let Some(part) = waiting.pop() {
        let is_list = part.parts().len() > 0 && rules.contains(&part.rule());
        if is_list { waiting.extend(part.parts().rev()) } else { parts.push(part) }
    }
    parts
}

pub fn arguments<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> List {
    const LISTS: [&str; 4] = ["arguments", "by_position", "by_keyword", "by_mapping"];
    if !LISTS.contains(&node.rule()) {
        return cx.lower_all([node]);
    }
    let mut all = SmallVec::<[NodeId; 8]>::new();
    for written in flatten(node, &LISTS).split(|part| part.token() == ",") {
        all.push(match *written {
            [value] => cx.lower(value),
            [star, value] => {
                let inner = cx.lower(value);
                let spread = cx.add(star.range().start..value.range().end, Node::Spread(inner));
                cx.flag(spread, Flags::KEYWORDS.when(star.token() == "**"))
            }
            [name, _, value] => {
                let keyword = Node::Keyword { name: cx.name(name), value: cx.lower(value) };
                cx.add(name.range().start..value.range().end, keyword)
            }
            _ => continue,
        });
    }
    cx.add_list(&all)
}

/// `a.b.c` in a pattern.
pub fn dotted<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let mut names = node.parts_as("dotted").step_by(2);
    let first = cx.name(names.next()?);
    Some(names.fold(first, |receiver, written| {
        let name = cx.name(written);
        cx.add(node.range().start..written.range().end, Node::Member { receiver, name })
    }))
}

fn strings<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> NodeId {
    let parts = cx.lower_all(node.parts().filter(|part| part.rule() == "field"));
    let lowered = match node.part(0).map_or("", SyntaxNode::token) {
        "BYTES" => Node::Literal(Literal::Other),
        "T_START" => Node::Other { tag: tag::UNKNOWN, parts },
        _ if parts == List::EMPTY => Node::Literal(Literal::Text),
        _ => Node::Other { tag: tag::FORMATTED, parts },
    };
    cx.add(node, lowered)
}

fn field<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let mut parts = vec![cx.lower(node.part(1)?)];
    parts.extend(node.parts().filter(|part| part.rule() == "field").map(|inner| cx.lower(inner)));
    let is_applied = parts.len() == 1 && !node.has("!") && !node.parent()?.has("T_START");
    if let Some(colon) = node.find_token(":").filter(|_| is_applied) {
        parts.push(cx.add(colon.range().end..node.last()?.range().start, Node::Word));
    }
    Some(cx.tagged(node, tag::FIELD, &parts))
}
