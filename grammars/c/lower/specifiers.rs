//! The words at the start of a declaration: its storage, and the type that each declarator builds on.

use std::ops::Range;

use darn_engine::checker::SyntaxNode;
use darn_engine::checker::hir::{Flags, Node, NodeId};
use darn_engine::checker::lower::Lowering;

use super::super::{EXTERN, FIXED};
use super::macros::WIDENED;

const RULES: [&str; 7] = [
    "specifiers",
    "plain_specifiers",
    "basic_specifiers",
    "named_specifiers",
    "local_specifiers",
    "defining_specifiers",
    "qualifiers",
];

#[derive(Default)]
pub struct Specifiers<'t> {
    /// `None` where it is left out, or is `auto`.
    pub base: Option<NodeId>,
    /// What else they hold that has names in it, such as the `struct` that they define.
    pub beside: Vec<NodeId>,
    /// Those of each item that is declared.
    pub flags: Flags,
    pub keywords: Vec<&'t str>,
}

impl Specifiers<'_> {
    pub fn has(&self, keyword: &str) -> bool {
        self.keywords.contains(&keyword)
    }
}

/// Splits the specifiers of a declaration from what follows them.
pub fn split<'p, 't>(parts: &'p [SyntaxNode<'t>]) -> (&'p [SyntaxNode<'t>], &'p [SyntaxNode<'t>]) {
    // A local's type may be a bare name, which no rule of specifiers wraps.
    let is_local = |part: &SyntaxNode| {
        let whole = part.parent().map_or("", SyntaxNode::rule);
        matches!(whole, "local" | "declared" | "element") || whole == "local_function" && parts[0].id == part.id
    };
    let mut has_type = false;
    let count = parts.iter().take_while(|part| {
        let is_name = part.is("named") || part.token() == "NAME" && !part.is("declarators");
        let is_specifier = RULES.iter().any(|rule| part.is(rule)) || !has_type && is_name && is_local(part);
        has_type |= !part.is("qualifiers");
        is_specifier
    });
    parts.split_at(count.count())
}

pub fn lower<'t>(cx: &mut Lowering<'t>, parts: &[SyntaxNode<'t>]) -> Specifiers<'t> {
    let (mut own, mut waiting) = (Specifiers::default(), parts.iter().rev().copied().collect::<Vec<_>>());
    let (mut basics, mut range) = (Vec::new(), None::<Range<usize>>);
    while let Some(part) = waiting.pop() {
        if RULES.contains(&part.rule()) {
            waiting.extend(part.parts().rev());
        } else if part.is("qualifier") || matches!(part.text(), "typename" | "auto") {
            own.keywords.push(part.part(0).map_or(part.token(), SyntaxNode::token));
            if !part.rule().is_empty() {
                let argument = cx.other(part);
                own.beside.push(cx.flag(argument, Flags::QUIET));
            }
        } else if part.is("basic") || part.token() == "complex" && !part.is("named") {
            basics.push(part.text());
            basics.extend(if cx.is_noted(part.text(), WIDENED, 0) { &["long"; 2][..] } else { &[] });
            range = Some(range.map_or(part.range().start, |it| it.start)..part.range().end);
        } else {
            let named = named(cx, part, &mut own.beside);
            own.beside.extend(own.base.replace(named));
        }
    }
    if let Some(range) = range {
        let primitive = match primitive(&basics).filter(|_| own.base.is_none()) {
            Some(name) => cx.add_spelt(range, Node::Primitive, name),
            None => cx.tagged(range, "", &[]),
        };
        own.beside.extend(own.base.replace(primitive));
    }
    if let Some(base) = own.base.filter(|_| own.has("const")) {
        cx.flag(base, Flags::CONST);
    }
    own.flags = Flags::STATIC.when(own.has("static") || own.has("thread_local"))
        | (EXTERN | Flags::INITIALISED).when(own.has("extern"))
        | FIXED.when(own.has("constexpr"));
    own
}

/// A type that is no primitive. One that is defined here goes beside the items, which then name it.
fn named<'t>(cx: &mut Lowering<'t>, part: SyntaxNode<'t>, beside: &mut Vec<NodeId>) -> NodeId {
    let lowered = cx.lower(part);
    let class = if let Node::Group(items) = cx[lowered] { cx.list(items).first().copied() } else { Some(lowered) };
    let Some(class) = class.filter(|&it| matches!(cx[it], Node::Class { .. })) else { return as_type(cx, lowered) };
    beside.push(lowered);
    mention(cx, class)
}

/// A name for a class, where the text has none.
pub fn mention(cx: &mut Lowering, class: NodeId) -> NodeId {
    let end = cx.end(class);
    let Some(name) = cx.last_name(class) else { return cx.tagged(end..end, "", &[]) };
    let (spelling, flags) = (cx.text(name).to_owned(), Flags::TAG.when(cx.has(name, Flags::TAG)));
    let mention = cx.add_spelt(end..end, Node::Name, &spelling);
    cx.flag(mention, flags | Flags::TYPE | Flags::QUIET)
}

pub fn as_type(cx: &mut Lowering, node: NodeId) -> NodeId {
    match cx[node] {
        Node::Generic { base, .. } => _ = as_type(cx, base),
        _ => _ = cx.flag(node, Flags::TYPE),
    }
    node
}

/// The one spelling of the type that some keywords make; `None` for a rare one, such as `_Complex double`.
pub fn primitive(words: &[&str]) -> Option<&'static str> {
    let plain = ["void", "_Bool", "bool", "char", "short", "int", "long", "float", "double", "signed", "unsigned"];
    let (has, longs) = (|word| words.contains(&word), words.iter().filter(|&&it| it == "long").count());
    let [signed, unsigned] = match longs {
        _ if words.is_empty() || !words.iter().all(|word| plain.contains(word)) => return None,
        _ if has("void") => ["void"; 2],
        _ if has("_Bool") || has("bool") => ["bool"; 2],
        _ if has("float") => ["float"; 2],
        0 if has("double") => ["double"; 2],
        _ if has("double") => ["long double"; 2],
        _ if has("char") => [if has("signed") { "signed char" } else { "char" }, "unsigned char"],
        _ if has("short") => ["short", "unsigned short"],
        0 => ["int", "unsigned int"],
        1 => ["long", "unsigned long"],
        _ => ["long long", "unsigned long long"],
    };
    Some(if has("unsigned") { unsigned } else { signed })
}
