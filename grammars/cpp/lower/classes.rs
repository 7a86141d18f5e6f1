//! Classes, enumerations and namespaces.

use darn_engine::checker::SyntaxNode;
use darn_engine::checker::hir::{Flags, List, Node, NodeId};
use darn_engine::checker::lower::Lowering;

use super::super::BEFRIENDS;
use crate::c::UNION;
use crate::c::lower::specifiers::as_type;
use crate::c::lower::{declare, records};

/// `struct Node` as a type, which declares it if nothing has.
pub fn elaborated<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let name = cx.lower(node.last()?);
    Some(cx.flag(name, Flags::QUIET))
}

/// `class Node;`, or a friend.
pub fn forward<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let token = node.tokens().find(|it| it.token() == "NAME")?;
    declare(cx, token, true);
    let name = cx.name(token);
    if node.tokens().any(|it| matches!(it.token(), "friend" | "<" | "::")) {
        return Some(cx.flag(name, Flags::QUIET));
    }
    let (generics, bases, members) = Default::default();
    let class = cx.add(node, Node::Class { name: Some(name), generics, bases, members });
    Some(cx.flag(class, Flags::SKIPPED | Flags::OPEN))
}

/// The name, and for one that is not plain, the whole of it, as a base that darn cannot see through.
fn name<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> (NodeId, Option<NodeId>) {
    let heading = node.parts().take_while(|it| it.token() != "{");
    let Some(written) = { heading }.find(|it| it.is("named")) else { return (records::invented_name(cx, node), None) };
    let token = written.tokens().take_while(|it| it.token() != "<").last().unwrap_or(written);
    declare(cx, token, true);
    if written.token() == "NAME" {
        return (cx.name(token), None);
    }
    let whole = cx.lower(written);
    let (whole, end) = (cx.flag(whole, Flags::QUIET), token.range().end);
    (cx.add_spelt(end..end, Node::Name, token.text()), Some(cx.tagged(written, "", &[whole])))
}

pub fn class<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let (name, whole) = name(cx, node);
    let mut bases: Vec<_> = whole.into_iter().collect();
    for base in
        node.find("bases").into_iter().flat_map(SyntaxNode::parts).filter(|it| it.is("named") || it.is("computed_type"))
    {
        let base = cx.lower(base);
        bases.push(as_type(cx, base));
    }
    let mut flags = UNION.when(node.has("union")) | Flags::OPAQUE.when(whole.is_some());
    let (mut access, mut members) = (Flags::PRIVATE.when(node.has("class")), Vec::new());
    for member in node.all("member") {
        let mut words = member.tokens().take(12).map(SyntaxNode::token);
        if member.last().is_some_and(|it| it.token() == ":") {
            access = Flags::PRIVATE.when(member.has("private")) | Flags::PROTECTED.when(member.has("protected"));
            continue;
        }
        flags |= Flags::UNCOUNTED.when(member.rule() == "using" && !member.has("="));
        flags |= BEFRIENDS.when(words.any(|it| it == "friend"));
        let mut waiting = records::members(cx, member);
        members.extend(&waiting);
        while let Some(item) = waiting.pop() {
            match cx[item] {
                Node::Group(items) => waiting.extend(cx.list(items)),
                _ if cx.has(item, Flags::OUTER) => {}
                _ => _ = cx.flag(item, access),
            }
        }
    }
    let (bases, members) = (cx.add_list(&bases), cx.add_list(&members));
    let class = cx.add(node, Node::Class { name: Some(name), generics: List::EMPTY, bases, members });
    Some(cx.flag(class, flags))
}

/// The constants of a plain `enum` stand beside it, and those of an `enum class` in it.
pub fn enumeration<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let ((name, _), is_scoped) = (name(cx, node), node.has("class") || node.has("struct"));
    let (end, spelling, tag) = (node.range().end, cx.text(name).to_owned(), Flags::TAG.when(cx.has(name, Flags::TAG)));
    let typed = cx.add_spelt(end..end, Node::Name, &spelling);
    let typed = cx.flag(typed, tag | Flags::TYPE | Flags::QUIET);
    let constants = records::enumerators(cx, node, Some(typed), Flags::QUIET.when(is_scoped));
    let members = cx.add_list(if is_scoped { &constants } else { &[] });
    let class = cx.add(node, Node::Class { name: Some(name), generics: List::EMPTY, bases: List::EMPTY, members });
    cx.flag(class, Flags::ENUM | Flags::OPEN.when(!is_scoped));
    Some(if is_scoped { class } else { cx.group(node, &[&[class], &constants[..]].concat()) })
}

pub fn namespace<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let members: Vec<_> = node.all("external").map(|it| cx.lower(it)).collect();
    let names: Vec<_> = node.parts().take_while(|it| it.token() != "{").filter(|it| it.token() == "NAME").collect();
    let mut whole = cx.group(node, &members);
    if node.has("inline") || names.first().is_some_and(|it| it.text() == "std") {
        cx.file_flags |= Flags::OPEN;
        return Some(cx.flag(whole, Flags::QUIET));
    }
    // Another file may have more of it.
    let flags =
        Flags::NAMESPACE | Flags::OPEN.when(cx.is_outline || cx.source_has("#include \"") || cx.source_has("#if"));
    for &token in names.iter().rev() {
        let (name, members) = (Some(cx.name(token)), cx.add_list(&[whole]));
        whole = cx.add(node, Node::Class { name, generics: List::EMPTY, bases: List::EMPTY, members });
        cx.flag(whole, flags);
    }
    Some(whole)
}
