//! Lowers JavaScript's statements, and hands the other rules to the modules beside this one.

mod expressions;
mod items;
mod patterns;

use darn_engine::checker::SyntaxNode;
use darn_engine::checker::hir::{Flags, List, Literal, Node, NodeId};
use darn_engine::checker::lower::{Lower, Lowering};

use super::JavaScript;

impl Lower for JavaScript {
    fn lower<'t>(&self, cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
        match node.rule() {
            "" => token(cx, node),
            "file" => {
                let statements = cx.lower_all(node.parts());
                Some(cx.add(node, Node::Group(statements)))
            }
            "block" => {
                let statements = cx.lower_all(node.parts().filter(|part| part.token().is_empty()));
                Some(cx.add(node, Node::Block(statements)))
            }
            "simple" => simple(cx, node),
            "lexical" => patterns::declarations(cx, node),
            "statement" => {
                let (label, body) = (cx.word(node.part(0)?), cx.lower(node.last()?));
                Some(cx.add(node, Node::Labelled { label, body }))
            }
            "if" => {
                let (test, then) = (cx.lower(node.part(2)?), cx.lower(node.part(4)?));
                let otherwise = node.part(6).map(|it| cx.lower(it));
                Some(cx.add(node, Node::If { test, then, otherwise }))
            }
            "while" | "do" => {
                let is_do = node.rule() == "do";
                let (test, body) = (cx.lower(node.after("(")?), cx.lower(node.part(if is_do { 1 } else { 4 })?));
                let whole = cx.add(node, Node::Loop { test: Some(test), step: None, body, otherwise: None });
                Some(cx.flag(whole, Flags::TESTS_LAST.when(is_do)))
            }
            "for" => for_loop(cx, node),
            "switch" => switch(cx, node),
            "try" => attempt(cx, node),
            "with" => {
                let (object, body) = (cx.lower(node.part(2)?), cx.lower(node.last()?));
                let inside = cx.block(node.last()?, &[body]);
                let inside = cx.flag(inside, Flags::OPEN | Flags::QUIET);
                Some(cx.tagged(node, "with", &[object, inside]))
            }
            "import" => items::import(cx, node),
            "export" => items::export(cx, node),
            "function_declaration" | "async_function" => items::function(cx, node, Flags::HOISTED),
            "class_declaration" => items::class(cx, node, Flags::UNIQUE),
            "function" | "class" => items::as_value(cx, node),
            "arrow" => items::arrow(cx, node),
            "object" => items::object(cx, node),
            _ => expressions::lower(cx, node),
        }
    }
}

fn token(cx: &mut Lowering, node: SyntaxNode) -> Option<NodeId> {
    let leaf = match node.token() {
        // Every function has this, and nothing declares it.
        "NAME" if node.text() == "arguments" => Node::Word,
        "NAME" => Node::Name,
        "NUMBER" if node.text().bytes().all(|it| it.is_ascii_digit()) => Node::Literal(Literal::Integer),
        "NUMBER" => Node::Literal(Literal::Real),
        "STRING" | "TEMPLATE" => Node::Literal(Literal::Text),
        "REGEX" => Node::Literal(Literal::Other),
        "true" => Node::Literal(Literal::True),
        "false" => Node::Literal(Literal::False),
        "null" => Node::Literal(Literal::Null),
        "this" => Node::This,
        "super" => Node::Super,
        ";" => Node::Group(List::EMPTY),
        _ if is_name(node) => Node::Name,
        _ => Node::Word,
    };
    Some(cx.add(node, leaf))
}

fn is_name(node: SyntaxNode) -> bool {
    node.tree.is_name(node.id)
}

fn is_end(node: SyntaxNode) -> bool {
    matches!(node.token(), ";" | "AUTO_SEMICOLON")
}

fn simple<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let (first, second) = (node.part(0)?, node.part(1).filter(|&it| !is_end(it)));
    let statement = match first.token() {
        "var" => return patterns::declarations(cx, node),
        "return" => Node::Return(second.map(|it| cx.lower(it))),
        "throw" => Node::Throw(second.map(|it| cx.lower(it))),
        "break" => Node::Break(second.map(|it| cx.word(it))),
        "continue" => Node::Continue(second.map(|it| cx.word(it))),
        _ => Node::Statement(cx.lower(first)),
    };
    Some(cx.add(node, statement))
}

fn for_loop<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let parts: Vec<_> = node.parts().skip_while(|part| part.token() != "(").skip(1).collect();
    let [heading @ .., _, body] = &parts[..] else { return None };
    let mut clauses = heading.split(|part| part.token() == ";").map(|clause| clause.first().copied());
    if let (Some(start), Some(test), Some(step)) = (clauses.next(), clauses.next(), clauses.next()) {
        let start = start.and_then(|it| match it.rule() {
            "for_start" => patterns::declarations(cx, it),
            _ => Some(cx.lower(it)),
        });
        let [test, step] = [test, step].map(|part| part.map(|it| cx.lower(it)));
        let body = cx.lower(*body);
        let whole = cx.add(node, Node::Loop { test, step, body, otherwise: None });
        return Some(cx.block(node, &start.into_iter().chain([whole]).collect::<Vec<_>>()));
    }
    let [keywords @ .., target, word, source] = heading else { return None };
    let target = patterns::target(cx, *target, keywords.last().map(|it| patterns::flags_of(it.text())))?;
    let mut iterable = cx.lower(*source);
    if word.text() == "in" || node.part(1)?.text() == "await" {
        iterable = cx.tagged(*source, if word.text() == "in" { "keys" } else { "" }, &[iterable]);
    }
    let body = cx.lower(*body);
    let whole = cx.add(node, Node::Each { target, iterable, body, otherwise: None });
    Some(cx.block(node, &[whole]))
}

fn switch<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let (subject, mut cases) = (cx.lower(node.part(2)?), Vec::new());
    for case in node.parts().skip(5).filter(|part| part.token().is_empty()) {
        let is_default = case.rule() == "default";
        let labels = cx.lower_all(case.part(1).filter(|_| !is_default));
        let statements = cx.lower_all(case.parts().skip(if is_default { 2 } else { 3 }));
        let body = cx.add(case, Node::Group(statements));
        let case = cx.add(case, Node::Case { labels, body });
        cases.push(cx.flag(case, Flags::FALLS_THROUGH | Flags::DEFAULT.when(is_default)));
    }
    let cases = cx.add_list(&cases);
    let whole = cx.add(node, Node::Switch { subject, cases });
    let whole = cx.flag(whole, Flags::BREAKABLE);
    Some(cx.block(node, &[whole]))
}

fn attempt<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let (body, mut handlers) = (cx.lower(node.part(1)?), List::EMPTY);
    if let Some(catch) = node.find("catch") {
        let caught = catch.after("(").and_then(|it| patterns::target(cx, it, Some(Flags::NONE)));
        let parts: Vec<_> = caught.into_iter().chain([cx.lower(catch.last()?)]).collect();
        let handler = cx.block(catch, &parts);
        handlers = cx.add_list(&[handler]);
    }
    let finally = node.find("finally").and_then(SyntaxNode::last).map(|it| cx.lower(it));
    Some(cx.add(node, Node::Try { body, handlers, otherwise: None, finally }))
}
