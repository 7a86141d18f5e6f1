//! Expressions and assignments.

use darn_engine::checker::SyntaxNode;
use darn_engine::checker::hir::{Flags, List, Literal, Node, NodeId, Sequence};
use darn_engine::checker::lower::Lowering;

use super::{declarations, is_name};

pub fn lower<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    if node.rule().is_empty() {
        return Some(token(cx, node));
    }
    let (first, last) = (node.part(0)?, node.last()?);
    let lowered = match node.rule() {
        "assignment" if first.token() == "@" => {
            let target = cx.lower(node.part(1)?);
            let parts = [cx.tagged(node.part(1)?, "address", &[target]), cx.lower(last)];
            Node::Other { tag: "", parts: cx.add_list(&parts) }
        }
        "assignment" => {
            let sign = node.part(1)?;
            let operator = (sign.token() != ":=").then(|| cx.add_spelt(sign, Node::Word, &sign.text()[..1]));
            Node::Assign { target: cx.lower(first), operator, value: cx.lower(last) }
        }
        "expression" | "simple" | "term" => {
            let (mut left, mut parts) = (cx.lower(first), node.parts().skip(1));
            while let Some((sign, right)) = parts.next().zip(parts.next()) {
                let (operator, end) = (cx.add_spelt(sign, Node::Word, sign.token()), right.range().end);
                let right = cx.lower(right);
                left = cx.add(node.range().start..end, Node::Binary { left, operator, right });
            }
            return Some(left);
        }
        "factor" => match first.token() {
            "(" => Node::Parentheses(cx.lower(node.part(1)?)),
            "[" => Node::Sequence { kind: Sequence::Set, items: ranges(cx, node.find("ranges")) },
            "@" => Node::Other { tag: "address", parts: cx.lower_all([last]) },
            "^" => Node::Literal(Literal::Other),
            "not" | "+" | "-" => {
                Node::Unary { operator: cx.add_spelt(first, Node::Word, first.token()), operand: cx.lower(last) }
            }
            _ => return declarations::routine(cx, node, first, Some(last)),
        },
        "variable" => return variable(cx, node),
        "argument" => Node::Other { tag: "format", parts: cx.lower_all(node.all("expression")) },
        "subscript" => Node::Other { tag: "", parts: cx.lower_all(node.all("expression")) },
        // The first values of an array or a record. A field's name is looked up once the type is known.
        "values" => {
            let (mut all, mut parts) = (Vec::new(), node.parts().peekable());
            while let Some(part) = parts.next() {
                if parts.next_if(|it| it.token() == ":").is_some() {
                    let (name, written) = (cx.name(part), parts.next()?);
                    let value = cx.lower(written);
                    all.push(cx.add(part.range().start..written.range().end, Node::Keyword { name, value }));
                } else if part.is("value") {
                    all.push(cx.lower(part));
                }
            }
            Node::Sequence { kind: Sequence::Initialiser, items: cx.add_list(&all) }
        }
        _ => return None,
    };
    Some(cx.add(node, lowered))
}

fn token(cx: &mut Lowering, node: SyntaxNode) -> NodeId {
    let text = node.text();
    let leaf = match node.token() {
        "NUMBER" if !text.starts_with('$') && text.contains(['.', 'e', 'E']) => Node::Literal(Literal::Real),
        "NUMBER" => Node::Literal(Literal::Integer),
        "STRING" if text == "''''" || text.len() == 3 && text.starts_with('\'') => Node::Literal(Literal::Character),
        "STRING" if text.starts_with('#') && !text[1..].contains(['#', '\'', '^']) => Node::Literal(Literal::Character),
        // Whether one letter outside ASCII is a `char` depends on the file's encoding.
        "STRING" if text.chars().count() == 3 && !text.is_ascii() => Node::Literal(Literal::Other),
        "STRING" => Node::Literal(Literal::Text),
        "nil" => Node::Literal(Literal::Null),
        _ if is_name(node) && !text.eq_ignore_ascii_case("inherited") => return name(cx, node),
        _ => Node::Word,
    };
    cx.add(node, leaf)
}

/// `&` only lets a keyword be a name.
pub fn name(cx: &mut Lowering, token: SyntaxNode) -> NodeId {
    cx.add(token.range().start + usize::from(token.text().starts_with('&'))..token.range().end, Node::Name)
}

/// The items of a set, or the labels of an arm. `a..b` is one.
pub fn ranges<'t>(cx: &mut Lowering<'t>, node: Option<SyntaxNode<'t>>) -> List {
    let parts: Vec<_> = node.into_iter().flat_map(|it| it.parts_as("ranges")).collect();
    let items = parts.split(|it| it.token() == ",").filter_map(|item| match *item {
        [only] => Some(cx.lower(only)),
        [first, _, last] => {
            let bounds = [cx.lower(first), cx.lower(last)];
            Some(cx.tagged(first.range().start..last.range().end, "range", &bounds))
        }
        _ => None,
    });
    let items: Vec<_> = items.collect();
    cx.add_list(&items)
}

fn variable<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let (start, mut parts) = (node.range().start, node.parts());
    let first = parts.next()?;
    if node.find("type_arguments").is_some() {
        // It is generic, or is two comparisons that the grammar reads so.
        let all = cx.lower_all(node.parts().filter(|&it| is_name(it) || it.token().is_empty()));
        let whole = cx.add(node, Node::Other { tag: "", parts: all });
        return Some(cx.flag(whole, Flags::QUIET));
    }
    let mut whole = match first.token() {
        "(" => {
            let (inner, closer) = (cx.lower(parts.next()?), parts.next()?);
            cx.add(start..closer.range().end, Node::Parentheses(inner))
        }
        "inherited" => {
            let (receiver, name) = (cx.add(first, Node::Super), name(cx, parts.next()?));
            cx.add(node, Node::Member { receiver, name })
        }
        _ => cx.lower(first),
    };
    while let Some(part) = parts.next() {
        let range = start..part.range().end;
        whole = match (part.token(), part.rule()) {
            (".", _) => {
                let name = name(cx, parts.next()?);
                cx.add(node, Node::Member { receiver: whole, name })
            }
            ("^", _) => {
                let operator = cx.word(part);
                cx.add(range, Node::Unary { operator, operand: whole })
            }
            (_, "arguments") => {
                let arguments = cx.lower_all(part.all("argument"));
                cx.add(range, Node::Call { callee: whole, arguments })
            }
            // `a[i, j]` is `a[i][j]`.
            _ => part.all("expression").fold(whole, |base, index| {
                let end = if part.parts().rev().nth(1).is_some_and(|it| it.id == index.id) {
                    range.end
                } else {
                    index.range().end
                };
                let index = cx.lower(index);
                cx.add(start..end, Node::Index { base, index })
            }),
        };
    }
    Some(whole)
}
