//! Lowers what C++ adds to C.

mod classes;
mod expressions;
mod items;

use std::collections::HashSet;

use darn_engine::checker::SyntaxNode;
use darn_engine::checker::hir::{Flags, Literal, Node, NodeId};
use darn_engine::checker::lower::{Lower, Lowering};

use super::Cpp;
use crate::c::C;
use crate::c::lower::expressions::quiet;
use crate::c::lower::{declarations, declarators, is_type};

impl Lower for Cpp {
    fn lower<'t>(&self, cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
        let leaf = match node.token() {
            "this" => Some(Node::This),
            "true" => Some(Node::Literal(Literal::True)),
            "false" => Some(Node::Literal(Literal::False)),
            "nullptr" => Some(Node::Literal(Literal::Null)),
            "throw" => Some(Node::Throw(None)),
            _ => None,
        };
        let own = match node.rule() {
            "" => leaf.map(|leaf| cx.add(node, leaf)),
            "named" | "part" | "qualified" | "special" | "operator" | "outer" => expressions::path(cx, None, &[node]),
            "elaborated" => classes::elaborated(cx, node),
            "structure" => return classes::class(cx, node),
            "enumeration" => return classes::enumeration(cx, node),
            "namespace" => classes::namespace(cx, node),
            "using" => items::using(cx, node),
            "external" | "member" | "linkage" if node.part(0)?.is("template") || node.find("template").is_some() => {
                items::template(cx, node)
            }
            "linkage" => {
                let items: Vec<_> = node.parts().filter(|it| !it.rule().is_empty()).map(|it| cx.lower(it)).collect();
                Some(cx.group(node, &items))
            }
            "external" | "guide" | "requires" | "fold" => Some(quiet(cx, node)),
            "concept" => Some(items::opaque(cx, node.part(1)?, node)),
            "unit" => {
                cx.file_flags |= Flags::OPEN;
                Some(quiet(cx, node))
            }
            "declaration" | "local" | "member" | "declared" | "element" => return items::declaration(cx, node),
            "unpacking" => Some(items::unpacking(cx, node)),
            "function" => return declarations::function(cx, node, items::item),
            "body" | "try" => body(cx, node),
            "for" if node.has(":") => each(cx, node),
            "simple" | "start" => bracketed_declaration(cx, node),
            _ => expressions::lower(cx, node),
        };
        own.or_else(|| C.lower(cx, node))
    }

    fn file<'t>(&self, cx: &mut Lowering<'t>, root: SyntaxNode<'t>) -> Vec<NodeId> {
        let items = C.file(cx, root);
        // Arduino's sketches have a library that they do not name.
        let is_sketch =
            ["setup", "loop"].iter().any(|name| cx.is_noted(name, "value", 0)) && !cx.is_noted("main", "value", 0);
        cx.file_flags |= Flags::OPEN.when(is_sketch);
        // Which of a template's specialisations is meant is not worked out.
        let classes: Vec<_> = cx.all().filter(|&it| matches!(cx[it], Node::Class { .. })).collect();
        let name = |cx: &Lowering, class| cx.last_name(class).map_or(String::new(), |it| cx.text(it).to_owned());
        let specialised: HashSet<_> =
            classes.iter().filter(|&&it| cx.has(it, Flags::OPAQUE)).map(|&it| name(cx, it)).collect();
        for class in classes.into_iter().filter(|_| !specialised.is_empty()) {
            let flags = Flags::OPAQUE.when(specialised.contains(&name(cx, class)));
            cx.flag(class, flags);
        }
        items
    }
}

/// A constructor's initialisers, a block, and its handlers.
fn body<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let listed: Vec<_> = node.find("initialisers").into_iter().flat_map(SyntaxNode::parts).collect();
    let mut statements: Vec<_> = listed
        .split(|it| matches!(it.token(), ":" | ","))
        .filter_map(|one| expressions::initialiser(cx, one))
        .collect();
    let (body, mut handlers) = (cx.lower(node.find("block")?), Vec::new());
    for handler in node.all("handler") {
        let caught = handler.find("parameter").map(|it| declarators::parameter(cx, it));
        let own: Vec<_> =
            caught.map(|it| cx.flag(it, Flags::INITIALISED)).into_iter().chain([cx.lower(handler.last()?)]).collect();
        handlers.push(cx.block(handler, &own));
    }
    let list = cx.add_list(&handlers);
    statements.push(if handlers.is_empty() {
        body
    } else {
        cx.add(node, Node::Try { body, handlers: list, otherwise: None, finally: None })
    });
    Some(cx.block(node, &statements))
}

/// The range is worked out before the variable is declared.
fn each<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let mut statements: Vec<_> = node.find("start").map(|start| cx.lower(start)).into_iter().collect();
    let (iterable, declared) = (cx.lower(node.after(":")?), cx.lower(node.find("element")?));
    let target = match cx[declared] {
        Node::Group(items) if let [only] = *cx.list(items) => cx.flag(only, Flags::INITIALISED),
        _ => declared,
    };
    let hides = cx
        .last_name(target)
        .is_some_and(|name| node.after(":").is_some_and(|it| it.tokens().any(|it| it.text() == cx.text(name))));
    let iterable = if hides { cx.flag(iterable, Flags::OUTSIDE) } else { iterable };
    let body = cx.lower(node.last()?);
    statements.push(cx.add(node, Node::Each { target, iterable, body, otherwise: None }));
    Some(cx.block(node, &statements))
}

/// `int (*next)(int);` and `long (n) = 1;` declare a name, though they also read as casts.
fn bracketed_declaration<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let mut tokens = node.tokens();
    let (first, _) = (tokens.next()?, tokens.next().filter(|it| it.token() == "(")?);
    let name = tokens.find(|it| !matches!(it.token(), "*" | "&")).filter(|it| it.token() == "NAME")?;
    let is_declared = tokens.next()?.token() == ")" && (first.is("basic") || is_type(cx, first) == Some(true));
    (is_declared && matches!(tokens.next()?.token(), "(" | "[" | "=" | ";")).then(|| items::opaque(cx, name, node))
}
