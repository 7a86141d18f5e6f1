//! Lowers Python's statements.

mod expressions;
mod items;

use darn_engine::checker::SyntaxNode;
use darn_engine::checker::hir::{Flags, List, Node, NodeId, Sequence};
use darn_engine::checker::lower::{Lower, Lowering};

use super::Python;

/// Of a comparison: its left side is the comparison before it, as `a < b` is in `a < b < c`.
pub const CHAINED: Flags = Flags::OWN_1;
/// Of a `try`: it stands for a `with` that swallows exceptions.
pub const SWALLOWS: Flags = Flags::OWN_2;
pub const ANNOTATION: Flags = Flags::OWN_3;

/// The tags of Python's own nodes.
pub mod tag {
    /// A value of which nothing is known.
    pub const UNKNOWN: &str = "";
    /// A value that several variables get.
    pub const SHARED: &str = "shared";
    /// What `with` makes of its part.
    pub const ENTERED: &str = "entered";
    /// What `match` looks at.
    pub const SUBJECT: &str = "subject";
    /// Its first part is what it catches, unless that is its only one, the body.
    pub const HANDLER: &str = "except";
    pub const DELETE: &str = "del";
    pub const YIELD: &str = "yield";
    pub const SLICE: &str = "slice";
    /// An f-string, whose parts are fields.
    pub const FORMATTED: &str = "f-string";
    /// A value, then a word for its format if that is all written out.
    pub const FIELD: &str = "field";
    pub const LIST_COMPREHENSION: &str = "list";
    pub const SET_COMPREHENSION: &str = "set";
    pub const DICT_COMPREHENSION: &str = "dict";
}

impl Lower for Python {
    fn lower<'t>(&self, cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
        match node.rule() {
            "simple_statements" => Some(line(cx, node)),
            "block" => {
                let statements = cx.lower_all(node.parts().filter(|part| part.token().is_empty()));
                Some(cx.add(node, Node::Group(statements)))
            }
            "assignment" => assignment(cx, node),
            "import" => items::import(cx, node),
            "from_import" => items::from_import(cx, node),
            "compound_statement" => items::decorated(cx, node),
            "function" => items::function(cx, node, &[]),
            "class" => items::class(cx, node, &[]),
            "if" => conditional(cx, node),
            "else" | "finally" => Some(cx.lower(node.last()?)),
            "while" | "for" => repetition(cx, node),
            "try" => attempt(cx, node),
            "except" | "except_group" => handler(cx, node),
            "with" => with(cx, node),
            "match" => selection(cx, node),
            "case" => case(cx, node),
            _ => expressions::lower(cx, node),
        }
    }

    fn file<'t>(&self, cx: &mut Lowering<'t>, root: SyntaxNode<'t>) -> Vec<NodeId> {
        root.parts_as("file").map(|statement| cx.lower(statement)).collect()
    }
}

/// The parts that are no commas.
fn listed<'t>(parts: impl Iterator<Item = SyntaxNode<'t>>) -> impl Iterator<Item = SyntaxNode<'t>> {
    parts.filter(|part| part.token() != ",")
}

fn line<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> NodeId {
    let mut parts = node.parts().filter(|part| !matches!(part.token(), ";" | "NEWLINE"));
    match parts.next() {
        Some(only) if node.parts().len() == 2 => simple(cx, only),
        first => {
            let statements: Vec<NodeId> = first.into_iter().chain(parts).map(|part| simple(cx, part)).collect();
            cx.group(node, &statements)
        }
    }
}

fn simple<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> NodeId {
    match (node.rule(), node.token()) {
        ("assignment" | "import" | "from_import", _) => cx.lower(node),
        ("simple_statement", _) | (_, "pass" | "break" | "continue" | "return" | "raise") => {
            with_keyword(cx, node).unwrap_or_else(|| cx.other(node))
        }
        _ => {
            let value = cx.lower(node);
            cx.add(node, Node::Statement(value))
        }
    }
}

fn with_keyword<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let (keyword, rest) = (node.part(0).unwrap_or(node).text(), listed(node.parts().skip(1)));
    let lowered = match keyword {
        "pass" => Node::Group(List::EMPTY),
        "break" => Node::Break(None),
        "continue" => Node::Continue(None),
        "return" => Node::Return(node.part(1).map(|value| cx.lower(value))),
        "raise" => {
            let parts = cx.lower_all(rest.filter(|part| part.token() != "from"));
            Node::Throw(Some(cx.add(node, Node::Other { tag: tag::UNKNOWN, parts })))
        }
        "global" | "nonlocal" => {
            let share = |name| {
                let (range, name) = (name, cx.name(name));
                cx.add(range, Node::Share { name, is_global: keyword == "global" })
            };
            let shares: Vec<NodeId> = rest.map(share).collect();
            return Some(cx.group(node, &shares));
        }
        "del" => Node::Other { tag: tag::DELETE, parts: cx.lower_all(rest) },
        "assert" => {
            let (test, then) = (cx.lower(node.part(1)?), cx.group(node, &[]));
            let message = node.part(3).map(|message| cx.lower(message));
            Node::If { test, then, otherwise: Some(cx.add(node, Node::Throw(message))) }
        }
        "type" => return items::alias(cx, node),
        "lazy" => return Some(cx.lower(node.last()?)),
        _ => return None,
    };
    Some(cx.add(node, lowered))
}

fn assignment<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let (first, sign, last) = (node.part(0)?, node.part(1)?, node.last()?);
    match sign.token() {
        ":" => annotated(cx, node),
        "=" => {
            let mut value = cx.lower(last);
            // What a class keeps may be a descriptor, which gives something else when it is read.
            if matches!(cx[value], Node::Call { .. }) && items::class_directly_around(node).is_some() {
                value = cx.tagged(last, tag::UNKNOWN, &[value]);
            } else if node.parts().len() > 3 {
                value = cx.tagged(last, tag::SHARED, &[value]);
            }
            for part in node.parts().step_by(2).filter(|part| part.id != last.id) {
                let target = target(cx, part);
                value = cx.add(node, Node::Assign { target, operator: None, value });
            }
            Some(value)
        }
        _ => {
            let (target, value) = (target(cx, first), cx.lower(last));
            let operator = Some(cx.add_spelt(sign, Node::Word, sign.text().strip_suffix('=')?));
            Some(cx.add(node, Node::Assign { target, operator, value }))
        }
    }
}

fn annotated<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let (first, typed) = (node.part(0)?, annotation(cx, node.part(2)?));
    let rest = match node.after("=") {
        Some(written) => {
            let mut value = cx.lower(written);
            // A data class gives such a field whatever its constructor is given.
            if items::class_directly_around(node).is_some() {
                value = cx.tagged(written, tag::UNKNOWN, &[value]);
            }
            let target = target(cx, first);
            cx.add(node, Node::Assign { target, operator: None, value })
        }
        None if first.rule().is_empty() => {
            let name = Some(cx.name(first));
            return Some(cx.add(node, Node::Variable { name, typed: Some(typed), value: None }));
        }
        None => target(cx, first),
    };
    Some(cx.group(node, &[typed, rest]))
}

fn annotation<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> NodeId {
    let inner = cx.lower(node);
    let whole = cx.tagged(node, tag::UNKNOWN, &[inner]);
    cx.flag(whole, ANNOTATION)
}

fn target<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> NodeId {
    let lowered = cx.nested(|cx| {
        let lowered = match node.rule() {
            "" => return Some(bound_name(cx, node)),
            "starred_target" => Node::Spread(target(cx, node.last()?)),
            "target" | "single_target" if node.parts().len() == 3 && node.has("(") => {
                Node::Parentheses(target(cx, node.part(1)?))
            }
            "targets" | "target" => {
                let is_inner = node.rule() == "target";
                let parts = node.parts().flat_map(|part| part.parts_as(if is_inner { "targets" } else { "none" }));
                let parts = parts.filter(|part| !matches!(part.token(), "," | "(" | ")" | "[" | "]"));
                let items: Vec<NodeId> = parts.map(|part| target(cx, part)).collect();
                Node::Sequence { kind: Sequence::Tuple, items: cx.add_list(&items) }
            }
            _ => {
                let place = cx.lower(node);
                let is_field = matches!(cx[place], Node::Member { receiver, .. } if cx.text(receiver) == "self");
                return Some(cx.flag(place, Flags::BINDS.when(is_field)));
            }
        };
        Some(cx.add(node, lowered))
    });
    lowered.unwrap_or_else(|| cx.leave_out(node.range()))
}

fn bound_name(cx: &mut Lowering, token: SyntaxNode) -> NodeId {
    let name = cx.name(token);
    cx.flag(name, Flags::BINDS)
}

/// Gives a name a value of which nothing is known.
fn capture(cx: &mut Lowering, token: SyntaxNode) -> NodeId {
    let (value, target) = (cx.tagged(token, tag::UNKNOWN, &[]), bound_name(cx, token));
    cx.add(token, Node::Assign { target, operator: None, value })
}

fn conditional<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let mut branches = Vec::new();
    for branch in [node].into_iter().chain(node.parts().filter(|part| part.rule() == "elif")) {
        branches.push((branch.range().start, cx.lower(branch.part(1)?), cx.lower(branch.part(3)?)));
    }
    let last = part_of_rule(cx, node, "else");
    branches.into_iter().rev().fold(last, |otherwise, (start, test, then)| {
        Some(cx.add(start..node.range().end, Node::If { test, then, otherwise }))
    })
}

fn part_of_rule<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>, rule: &str) -> Option<NodeId> {
    node.parts().find(|part| part.rule() == rule).map(|part| cx.lower(part))
}

fn repetition<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let lowered = if node.rule() == "while" {
        let (test, body) = (Some(cx.lower(node.part(1)?)), cx.lower(node.after(":")?));
        Node::Loop { test, step: None, body, otherwise: part_of_rule(cx, node, "else") }
    } else {
        let (iterable, target) = (cx.lower(node.after("in")?), target(cx, node.after("for")?));
        Node::Each { target, iterable, body: cx.lower(node.after(":")?), otherwise: part_of_rule(cx, node, "else") }
    };
    Some(cx.add(node, lowered))
}

fn attempt<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let body = cx.lower(node.after(":")?);
    let handlers = cx.lower_all(node.parts().filter(|part| part.rule().starts_with("except")));
    let (otherwise, finally) = (part_of_rule(cx, node, "else"), part_of_rule(cx, node, "finally"));
    Some(cx.add(node, Node::Try { body, handlers, otherwise, finally }))
}

fn handler<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let mut parts = Vec::new();
    if let Some(caught) = node.find("caught") {
        let classes = cx.lower_all(listed(caught.parts_as("caught").take_while(|part| part.token() != "as")));
        parts.push(cx.add(caught, Node::Other { tag: tag::UNKNOWN, parts: classes }));
        parts.extend(caught.after("as").map(|name| capture(cx, name)));
    }
    parts.push(cx.lower(node.last()?));
    Some(cx.tagged(node, tag::HANDLER, &parts))
}

fn with<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let (mut parts, mut swallows) = (Vec::new(), false);
    for item in node.all("with_item") {
        let manager = item.parts_as("with_item").next()?;
        swallows |= ["Raises", "raises", "suppress"].iter().any(|word| manager.text().contains(word));
        let inner = cx.lower(manager);
        let value = cx.tagged(manager, tag::ENTERED, &[inner]);
        let target = item.after("as").filter(|_| item.rule() == "with_item").map(|part| target(cx, part));
        parts.push(target.map_or(value, |target| cx.add(item, Node::Assign { target, operator: None, value })));
    }
    let mut body = cx.lower(node.last()?);
    if swallows {
        let nothing = cx.group(node, &[]);
        let handlers = cx.add_list(&[nothing]);
        body = cx.add(node, Node::Try { body, handlers, otherwise: None, finally: None });
        cx.flag(body, SWALLOWS);
    }
    parts.push(body);
    Some(cx.group(node, &parts))
}

fn selection<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let parts = cx.lower_all(listed(node.parts().skip(1).take_while(|part| part.token() != ":")));
    let subject = cx.add(node.part(1)?, Node::Other { tag: tag::SUBJECT, parts });
    let cases = cx.lower_all(node.parts().filter(|part| part.rule() == "case"));
    Some(cx.add(node, Node::Switch { subject, cases }))
}

fn case<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let mut labels = Vec::new();
    let mut waiting: Vec<_> = node.parts().skip(1).take_while(|part| !matches!(part.token(), "if" | ":")).collect();
    waiting.reverse();
    while let Some(part) = waiting.pop() {
        let next = cx.tree.text_beside(part.id, 1);
        match part.rule() {
            "dotted" | "" if part.is("dotted") && (next == "(" || next == "." || !part.rule().is_empty()) => {
                labels.push(expressions::dotted(cx, part)?);
            }
            "" if !cx.tree.is_name(part.id) || part.text() == "_" => {}
            "" if next == "=" => {
                let (name, value) = (cx.name(part), cx.tagged(part, tag::UNKNOWN, &[]));
                labels.push(cx.add(part, Node::Keyword { name, value }));
            }
            "" if cx.tree.text_beside(part.id, -1) == "." => labels.push(cx.word(part)),
            "" => labels.push(capture(cx, part)),
            _ => waiting.extend(part.parts().rev()),
        }
    }
    let (labels, mut body) = (cx.add_list(&labels), cx.lower(node.last()?));
    if let Some(guard) = node.after("if") {
        let test = cx.lower(guard);
        body = cx.add(node, Node::If { test, then: body, otherwise: None });
    }
    let case = cx.add(node, Node::Case { labels, body });
    let takes_all = node.parts().len() == 4 && cx.tree.is_name(node.part(1)?.id);
    Some(cx.flag(case, Flags::DEFAULT.when(takes_all)))
}
