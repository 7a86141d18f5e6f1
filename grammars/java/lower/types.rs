//! Types as they are written.

use darn_engine::checker::SyntaxNode;
use darn_engine::checker::hir::{Flags, List, Node, NodeId};
use darn_engine::checker::lower::Lowering;

use crate::java::scoping::PRIMITIVES;

pub fn lower<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> NodeId {
    let lowered = cx.nested(|cx| plain(cx, node)).unwrap_or_else(|| cx.tagged(node, "", &[]));
    cx.flag(lowered, Flags::TYPE)
}

/// The same for a variable's, where `var` is none.
pub fn unless_var<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    (node.text() != "var").then(|| lower(cx, node))
}

fn plain<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    match node.rule() {
        "" if PRIMITIVES.contains(&node.token()) => Some(cx.add(node, Node::Primitive)),
        "" if node.token() == "?" => None,
        "" => Some(cx.name(node)),
        "name" | "inner" => {
            let (receiver, name) = (lower(cx, node.part(0)?), cx.name(node.last()?));
            cx.flag(name, Flags::TYPE);
            Some(cx.add(node, Node::Member { receiver, name }))
        }
        "generic" => {
            let (base, arguments) = (lower(cx, node.part(0)?), arguments(cx, node.last()?));
            let arguments = cx.add_list(&arguments);
            Some(cx.add(node, Node::Generic { base, arguments }))
        }
        "array_type" => {
            let element = lower(cx, node.part(0)?);
            Some(with_dimensions(cx, element, node.last()))
        }
        // As in the library's table, `? extends T` is a `const T`, and `? super T` is a `T&`.
        "type_argument" if node.has("extends") => {
            let bound = lower(cx, node.last()?);
            Some(cx.flag(bound, Flags::CONST))
        }
        "type_argument" if node.has("super") => {
            let bound = lower(cx, node.last()?);
            Some(cx.add(node, Node::ReferenceTo(bound)))
        }
        "type_argument" | "annotated_type" | "created" => plain(cx, node.last()?),
        _ => None,
    }
}

/// Those between `<` and `>`.
pub fn arguments<'t>(cx: &mut Lowering<'t>, list: SyntaxNode<'t>) -> Vec<NodeId> {
    list.all("type_argument").map(|argument| lower(cx, argument)).collect()
}

/// An array of an element, for each `[` that stands in some `dimensions` or `sizes`.
pub fn with_dimensions(cx: &mut Lowering, element: NodeId, dimensions: Option<SyntaxNode>) -> NodeId {
    let Some(dimensions) = dimensions else { return element };
    let levels = std::iter::successors(Some(dimensions), |it| it.part(0).filter(|first| first.rule() == it.rule()));
    let ends: Vec<usize> = levels.map(|level| level.range().end).collect();
    ends.into_iter().rev().fold(element, |element, end| array_of(cx, element, end))
}

pub fn array_of(cx: &mut Lowering, element: NodeId, end: usize) -> NodeId {
    let start = cx.start(element);
    cx.add(start..end, Node::ArrayOf { element, size: None })
}

/// One type, or a union of several.
pub fn any_of<'t>(cx: &mut Lowering<'t>, types: impl Iterator<Item = SyntaxNode<'t>>) -> Option<NodeId> {
    let all: Vec<NodeId> = types.map(|it| lower(cx, it)).collect();
    let [first, .., last] = all[..] else { return all.first().copied() };
    let (range, list) = (cx.start(first)..cx.end(last), cx.add_list(&all));
    Some(cx.add(range, Node::UnionOf(list)))
}

/// The type parameters of a class or a method.
pub fn parameters<'t>(cx: &mut Lowering<'t>, owner: SyntaxNode<'t>) -> List {
    let Some(list) = owner.find("type_parameters") else { return List::EMPTY };
    let parts: Vec<SyntaxNode> = list.parts().filter(|it| it.rule() != "annotation").skip(1).collect();
    let parameter = |parts: &[SyntaxNode<'t>]| {
        let written = *parts.first()?;
        let (name, typed) = (cx.name(written), any_of(cx, parts.iter().copied().filter(|it| it.is("annotated_type"))));
        Some(cx.add(written, Node::Variable { name: Some(name), typed, value: None }))
    };
    let all: Vec<NodeId> = parts.split(|it| it.token() == ",").filter_map(parameter).collect();
    cx.add_list(&all)
}
