//! A declarator wraps a type around its name from the outside in: `*rows[3]` is an array of pointers.

use darn_engine::checker::SyntaxNode;
use darn_engine::checker::hir::{Flags, List, Node, NodeId};
use darn_engine::checker::lower::Lowering;

use super::{declare, is_type, specifiers};

const RULES: [&str; 7] = ["declarator", "direct", "abstract", "direct_abstract", "outer", "object", "old_parameter"];

#[derive(Default)]
pub struct Declarator<'t> {
    pub name: Option<SyntaxNode<'t>>,
    /// Of a function, the type that it returns.
    pub typed: Option<NodeId>,
    /// Of a function: its parameters with their brackets and commas, and then any words that trail them.
    pub signature: Vec<SyntaxNode<'t>>,
    /// Whether it has C++'s `...`, and so stands for any number.
    pub is_pack: bool,
}

pub fn lower<'t>(cx: &mut Lowering<'t>, parts: &[SyntaxNode<'t>], base: Option<NodeId>) -> Declarator<'t> {
    let (mut own, mut parts) = (Declarator { typed: base, ..Declarator::default() }, parts.to_vec());
    while let (Some(&first), Some(&last)) = (parts.first(), parts.last()) {
        let opener = |sign: &str| parts.iter().rposition(|it| it.token() == sign).unwrap_or(0);
        if first.is("pointer") {
            own.point(cx, parts.remove(0));
        } else if first.token() == "..." {
            own.is_pack = true;
            parts.remove(0);
        } else if last.token() == ")" && opener("(") == 0 {
            parts = parts.get(1..parts.len() - 1).unwrap_or_default().to_vec();
        } else if matches!(last.token(), ")" | "]") {
            let suffix = parts.split_off(opener(if last.token() == ")" { "(" } else { "[" }));
            own.follow(cx, suffix);
        } else if last.is("suffix") || last.is("parameters") || last.is("trailer") {
            let start = parts.iter().rposition(|it| !it.is("trailer")).unwrap_or(0);
            let suffix = parts.split_off(start).into_iter().flat_map(|it| it.parts_as("suffix"));
            let suffix: Vec<_> = suffix.flat_map(|it| it.parts_as("parameters")).collect();
            // No function returns a function: in `Node (make)(int)`, what reads as a parameter is the name.
            if let ([result], [_, name, _], None) = (&parts[..], &suffix[..], own.typed)
                && [result, name].iter().all(|it| it.token() == "NAME")
                && !own.signature.is_empty()
            {
                let result = cx.name(*result);
                return Declarator { name: Some(*name), typed: Some(specifiers::as_type(cx, result)), ..own };
            }
            own.follow(cx, suffix);
        } else if parts.len() == 1 && RULES.contains(&first.rule()) {
            parts = first.parts().collect();
        } else {
            own.name = Some(first);
            break;
        }
    }
    own
}

impl<'t> Declarator<'t> {
    /// The whole type so far, with a function's as a node.
    pub fn whole(&mut self, cx: &mut Lowering<'t>) -> Option<NodeId> {
        let signature = std::mem::take(&mut self.signature);
        if let Some((first, last)) = signature.first().zip(signature.last()) {
            let function = self.function(cx, &signature, None, None);
            let function = cx.add(first.range().start..last.range().end, function);
            let flags = Flags::UNCOUNTED.when(is_uncounted(cx, &signature));
            self.typed = Some(cx.flag(function, flags));
        }
        self.typed
    }

    pub fn function(
        &self,
        cx: &mut Lowering<'t>,
        signature: &[SyntaxNode<'t>],
        name: Option<NodeId>,
        body: Option<NodeId>,
    ) -> Node {
        let (parameters, mut returns) = (parameters(cx, signature), self.typed);
        let mut rest = Vec::new();
        for trailer in signature.iter().filter(|it| it.is("trailer") && !it.rule().is_empty()) {
            match trailer.after("->") {
                Some(result) => rest.extend(returns.replace(written(cx, result))),
                None => {
                    let other = cx.other(*trailer);
                    rest.push(cx.flag(other, Flags::QUIET));
                }
            }
        }
        Node::Function { name, generics: List::EMPTY, parameters, returns, throws: cx.add_list(&rest), body }
    }

    fn wrap(&mut self, cx: &mut Lowering<'t>, end: usize, node: impl FnOnce(&mut Lowering<'t>, NodeId) -> Node) {
        let inner = self.whole(cx).unwrap_or_else(|| cx.tagged(end..end, "", &[]));
        let (start, node) = (cx.start(inner).min(end), node(cx, inner));
        self.typed = Some(cx.add(start..end, node));
    }

    fn point(&mut self, cx: &mut Lowering<'t>, pointer: SyntaxNode<'t>) {
        let mut class = None;
        for part in pointer.parts_as("pointer") {
            let end = part.range().end;
            match part.token() {
                // A pointer to a member is of no type that darn knows.
                "*" if let Some(class) = class.take() => self.wrap(cx, end, |cx, inner| {
                    let parts = cx.add_list(&[inner, class]);
                    Node::Other { tag: "", parts }
                }),
                "*" => self.wrap(cx, end, |_, inner| Node::PointerTo(inner)),
                "&" | "&&" => self.wrap(cx, end, |_, inner| Node::ReferenceTo(inner)),
                "const" => _ = self.typed.map(|typed| cx.flag(typed, Flags::CONST)),
                _ if part.is("part") => {
                    let name = cx.lower(part);
                    class = Some(cx.flag(name, Flags::QUIET));
                }
                _ => {}
            }
        }
    }

    fn follow(&mut self, cx: &mut Lowering<'t>, suffix: Vec<SyntaxNode<'t>>) {
        let Some(last) = suffix.last().filter(|_| suffix[0].token() == "[") else {
            self.whole(cx);
            self.signature = suffix;
            return;
        };
        let size = suffix.iter().find(|it| it.is("assignment"));
        self.wrap(cx, last.range().end, |cx, element| Node::ArrayOf { element, size: size.map(|&it| cx.lower(it)) });
    }
}

/// Whether the parameters are left open: `()`, or the bare names of C's old style.
pub fn is_uncounted(cx: &Lowering, signature: &[SyntaxNode]) -> bool {
    let is_bare = |it: &SyntaxNode| it.token() == "NAME" && is_type(cx, *it) != Some(true);
    signature.iter().all(|it| matches!(it.token(), "(" | "," | ")") || is_bare(it))
}

fn parameters<'t>(cx: &mut Lowering<'t>, signature: &[SyntaxNode<'t>]) -> List {
    let mut all = Vec::new();
    for &part in signature {
        if part.token() == "..." {
            let rest = cx.add(part, Node::Variable { name: None, typed: None, value: None });
            all.push(cx.flag(rest, Flags::REST));
        } else if part.is("parameter") && (part.token() != "void" || signature.iter().any(|it| it.token() == ",")) {
            all.push(cx.nested(|cx| Some(parameter(cx, part))).unwrap_or_else(|| cx.leave_out(part.range())));
        }
    }
    cx.add_list(&all)
}

pub fn parameter<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> NodeId {
    let parts: Vec<_> = node.parts_as("parameter").take_while(|it| it.token() != "=").collect();
    let (typed, declarator) = typed_declarator(cx, &parts);
    let name = declarator.name.map(|name| {
        declare(cx, name, false);
        cx.name(name)
    });
    let value = node.after("=").map(|value| cx.lower(value));
    let parameter = cx.add(node, Node::Variable { name, typed, value });
    let is_const = typed.is_some_and(|typed| cx.has(typed, Flags::CONST));
    cx.flag(parameter, Flags::UNIQUE | Flags::CONST.when(is_const) | Flags::REST.when(declarator.is_pack))
}

/// A type with no name in it, as in a cast.
pub fn written<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> NodeId {
    let is_whole = matches!(node.rule(), "type" | "scalar" | "cast");
    let parts: Vec<_> = if is_whole { node.parts().collect() } else { vec![node] };
    cx.nested(|cx| typed_declarator(cx, &parts).0).unwrap_or_else(|| cx.tagged(node, "", &[]))
}

/// Specifiers and one declarator.
pub fn typed_declarator<'t>(cx: &mut Lowering<'t>, parts: &[SyntaxNode<'t>]) -> (Option<NodeId>, Declarator<'t>) {
    let (first, rest) = parts.split_at(parts.len().min(1));
    let mut specifiers = specifiers::lower(cx, first);
    if !specifiers.beside.is_empty() {
        specifiers.beside.extend(specifiers.base);
        specifiers.base = first.first().map(|&first| cx.tagged(first, "", &specifiers.beside));
    }
    let mut declarator = lower(cx, rest, specifiers.base);
    (declarator.whole(cx), declarator)
}
