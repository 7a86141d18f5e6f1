//! Structures, unions and enumerations.

use darn_engine::checker::SyntaxNode;
use darn_engine::checker::hir::{Flags, List, Node, NodeId};
use darn_engine::checker::lower::Lowering;

use super::super::{FIXED, UNION};
use super::declare;

pub fn structure<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let name = tag(cx, node);
    if !node.has("{") {
        return Some(name);
    }
    let members: Vec<NodeId> = node.all("member").flat_map(|member| members(cx, member)).collect();
    let members = cx.add_list(&members);
    let class = cx.add(node, Node::Class { name: Some(name), generics: List::EMPTY, bases: List::EMPTY, members });
    // gcc lets the last field go without its `;`.
    Some(cx.flag(class, Flags::OUTER | UNION.when(node.has("union")) | Flags::OPEN.when(node.find("fields").is_some())))
}

/// The fields of a nameless structure or union in another count as that one's own.
pub fn members<'t>(cx: &mut Lowering<'t>, member: SyntaxNode<'t>) -> Vec<NodeId> {
    let inner = member.part(0).filter(|it| it.rule() == "structure" && member.parts().len() == 2);
    match inner.filter(|it| it.part(1).is_some_and(|it| it.token() == "{")) {
        Some(inner) => {
            let own = cx.nested(|cx| Some(inner.all("member").flat_map(|it| members(cx, it)).collect::<Vec<_>>()));
            let own = own.unwrap_or_else(|| vec![cx.leave_out(inner.range())]);
            let group = cx.group(inner, &own);
            vec![cx.flag(group, UNION)]
        }
        None => vec![cx.lower(member)],
    }
}

fn tag<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> NodeId {
    let name = match node.part(1).filter(|it| it.token() == "NAME") {
        Some(token) => cx.name(token),
        None => invented_name(cx, node),
    };
    cx.flag(name, Flags::TAG)
}

/// A name for an anonymous type: what messages call it, then `@` and its offset.
pub fn invented_name(cx: &mut Lowering, node: SyntaxNode) -> NodeId {
    let (start, beside) = (node.range().start, |count| node.tree.text_beside(node.id, count));
    let is_aliased = beside(-1) == "typedef" && beside(1) != "*";
    let shown = if is_aliased { beside(1) } else { node.part(0).map_or("", SyntaxNode::text) };
    let name = cx.add_spelt(start..start, Node::Name, &format!("{shown}@{start}"));
    cx.flag(name, Flags::TAG)
}

/// The class, and beside it the constants, which in C are plain `int`s.
pub fn enumeration<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let name = tag(cx, node);
    if node.parts().len() == 2 {
        return Some(name);
    }
    let (generics, bases, members) = Default::default();
    let class = cx.add(node, Node::Class { name: Some(name), generics, bases, members });
    let mut items = vec![cx.flag(class, Flags::ENUM | Flags::OUTER)];
    let end = node.range().end;
    let typed = cx.add_spelt(end..end, Node::Primitive, "int");
    items.extend(enumerators(cx, node, Some(typed), Flags::OUTER));
    Some(cx.group(node, &items))
}

pub fn enumerators<'t>(
    cx: &mut Lowering<'t>,
    node: SyntaxNode<'t>,
    typed: Option<NodeId>,
    flags: Flags,
) -> Vec<NodeId> {
    let listed: Vec<_> = node.parts().skip_while(|it| it.token() != "{").collect();
    let mut items = Vec::new();
    for one in listed.split(|it| matches!(it.token(), "{" | "," | "}")) {
        let Some((&token, last)) = one.first().zip(one.last()) else { continue };
        declare(cx, token, false);
        let (name, value) = (Some(cx.name(token)), one.get(2).map(|&value| cx.lower(value)));
        let value = value.map(|value| cx.tagged(cx.range(value), "", &[value]));
        let item = cx.add(token.range().start..last.range().end, Node::Variable { name, typed, value });
        items.push(cx.flag(item, flags | FIXED | Flags::CONST | Flags::STATIC | Flags::INITIALISED));
    }
    items
}
