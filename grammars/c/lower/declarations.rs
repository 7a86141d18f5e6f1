//! Declarations and functions. Each declarator becomes an item of its own.

use std::ops::Range;

use darn_engine::checker::SyntaxNode;
use darn_engine::checker::hir::{Flags, List, Node, NodeId};
use darn_engine::checker::lower::Lowering;

use super::super::{EXTERN, FIXED};
use super::declarators::{self, Declarator};
use super::specifiers::{self, Specifiers};
use super::{declare, expressions, is_type};

/// One declarator, with all that belongs to it.
pub struct Declared<'s, 't> {
    /// The whole declaration or function.
    pub whole: SyntaxNode<'t>,
    pub range: Range<usize>,
    pub specifiers: &'s Specifiers<'t>,
    pub declarator: Declarator<'t>,
    /// What follows the declarator: a value with its `=`, a field's width with its `:`, or a function's body.
    pub rest: &'s [SyntaxNode<'t>],
}

/// How a language makes an item.
pub type Make = for<'s, 't> fn(&mut Lowering<'t>, Declared<'s, 't>) -> NodeId;

impl Declared<'_, '_> {
    pub fn is_local(&self) -> bool {
        matches!(self.whole.rule(), "local" | "declared" | "element")
    }
}

pub fn declaration<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>, make: Make) -> Option<NodeId> {
    let parts: Vec<_> = node.parts().filter(|it| it.token() != ";").flat_map(|it| it.parts_as("fields")).collect();
    let (first, rest) = specifiers::split(&parts);
    if node.rule() == "local" && is_expression(cx, first, rest) {
        let expression = expressions::misread(cx, &parts);
        return Some(cx.add(node, Node::Statement(expression)));
    }
    let specifiers = specifiers::lower(cx, first);
    let listed =
        rest.iter().flat_map(|it| it.parts_as("declarators")).flat_map(|it| it.parts_as("untyped_declarators"));
    let (listed, mut items) = (listed.collect::<Vec<_>>(), specifiers.beside.clone());
    for one in listed.split(|it| it.token() == ",") {
        let Some((first, last)) = one.first().zip(one.last()) else { continue };
        let is_whole = one.len() == 1 && matches!(first.rule(), "initialised" | "field" | "defined");
        let parts: Vec<_> = if is_whole { first.parts().collect() } else { one.to_vec() };
        let is_rest = |it: &SyntaxNode| matches!(it.token(), "=" | ":") || matches!(it.rule(), "arguments" | "braced");
        let (own, rest) = parts.split_at(parts.iter().position(is_rest).unwrap_or(parts.len()));
        let (declarator, range) = (declarators::lower(cx, own, specifiers.base), first.range().start..last.range().end);
        items.push(make(cx, Declared { whole: node, range, specifiers: &specifiers, declarator, rest }));
    }
    if listed.is_empty() {
        items.extend(specifiers.base.filter(|&it| !cx.has(it, Flags::SYNTHETIC)).map(|it| cx.flag(it, Flags::QUIET)));
    }
    Some(cx.group(node, &items))
}

/// `width * height;` and `row(*at)[0] = 1;` only look like declarations.
fn is_expression(cx: &Lowering, specifiers: &[SyntaxNode], rest: &[SyntaxNode]) -> bool {
    let ([name], Some(next)) = (specifiers, rest.first().and_then(|it| it.tokens().next())) else { return false };
    name.token() == "NAME"
        && match next.token() {
            "(" => is_type(cx, *name) != Some(true),
            "*" | "&" | "&&" => is_type(cx, *name) == Some(false),
            _ => false,
        }
}

pub fn function<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>, make: Make) -> Option<NodeId> {
    let parts: Vec<_> = node.parts().collect();
    let (first, rest) = specifiers::split(&parts);
    let is_body = |it: &SyntaxNode| matches!(it.rule(), "block" | "body" | "parameter_declaration");
    let (own, rest) = rest.split_at(rest.iter().position(is_body)?);
    let specifiers = specifiers::lower(cx, first);
    let declarator = declarators::lower(cx, own, specifiers.base);
    let item = make(cx, Declared { whole: node, range: node.range(), specifiers: &specifiers, declarator, rest });
    Some(if specifiers.beside.is_empty() { item } else { cx.group(node, &[&specifiers.beside[..], &[item]].concat()) })
}

/// C's own items: there, a function may leave its parameters open.
pub fn c_item<'t>(cx: &mut Lowering<'t>, declared: Declared<'_, 't>) -> NodeId {
    let signature = &declared.declarator.signature;
    if signature.is_empty() || !declarators::is_uncounted(cx, signature) {
        return item(cx, declared);
    }
    let function = match declared.rest {
        [old @ .., body] if body.rule() == "block" && signature.len() > 2 => old_function(cx, &declared, old, *body),
        _ => item(cx, declared),
    };
    for parameter in cx.parameters(function).to_vec() {
        cx.flag(parameter, Flags::QUIET);
    }
    cx.flag(function, Flags::UNCOUNTED)
}

/// A function in the old K&R style, which names its parameters first and gives their types after that, if at all.
fn old_function<'t>(
    cx: &mut Lowering<'t>,
    own: &Declared<'_, 't>,
    old: &[SyntaxNode<'t>],
    body: SyntaxNode<'t>,
) -> NodeId {
    let (name, mut parameters) = (name(cx, own), Vec::new());
    for &token in own.declarator.signature.iter().filter(|it| it.token() == "NAME") {
        let name = Some(cx.name(token));
        parameters.push(cx.add(token, Node::Variable { name, typed: None, value: None }));
    }
    let is_declarator = |it: &SyntaxNode| it.is("old_parameter");
    let mut types = Vec::new();
    for declaration in old {
        let names = declaration.parts().filter(is_declarator).flat_map(SyntaxNode::tokens);
        types.extend(names.filter(|it| it.token() == "NAME").map(|it| cx.name(it)));
    }
    let (parameters, throws, body) = (cx.add_list(&parameters), cx.add_list(&types), Some(cx.lower_body(body)));
    let returns = own.declarator.typed;
    cx.add(own.range.clone(), Node::Function { name, generics: List::EMPTY, parameters, returns, throws, body })
}

fn name<'t>(cx: &mut Lowering<'t>, declared: &Declared<'_, 't>) -> Option<NodeId> {
    let name = declared.declarator.name?;
    declare(cx, name, declared.specifiers.has("typedef"));
    Some(cx.lower(name))
}

/// An alias, a function or a variable.
pub fn item<'t>(cx: &mut Lowering<'t>, mut declared: Declared<'_, 't>) -> NodeId {
    let (name, range, specifiers) = (name(cx, &declared), declared.range.clone(), declared.specifiers);
    let after = |cx: &mut Lowering<'t>, sign: &str| {
        let at = declared.rest.iter().position(|it| it.token() == sign)?;
        Some(cx.lower(*declared.rest.get(at + 1)?))
    };
    if specifiers.has("typedef")
        && let Some(name) = name
    {
        let target = declared.declarator.whole(cx).unwrap_or_else(|| cx.tagged(range.clone(), "", &[]));
        return cx.add(range, Node::Alias { name, target });
    } else if !declared.declarator.signature.is_empty() {
        let mut function = declared.declarator.function(cx, &declared.declarator.signature, name, None);
        if let Node::Function { body, throws, .. } = &mut function {
            let block = declared.rest.last().filter(|it| matches!(it.rule(), "block" | "body"));
            *body = block.map(|&block| cx.lower_body(block));
            if let Some(value) = after(cx, "=") {
                let value = cx.tagged(cx.range(value), "function value", &[value]);
                *throws = cx.add_list(&[value]);
            }
        }
        let function = cx.add(range, function);
        return cx.flag(function, Flags::STATIC.when(specifiers.has("static")));
    }
    let (typed, width) = (declared.declarator.typed, after(cx, ":"));
    let value = after(cx, "=").or_else(|| Some(cx.lower(*declared.rest.last().filter(|it| it.rule() == "braced")?)));
    let variable = variable(cx, &declared, name, typed, value);
    width.map_or(variable, |width| cx.group(range, &[variable, width]))
}

pub fn variable(
    cx: &mut Lowering,
    declared: &Declared,
    name: Option<NodeId>,
    typed: Option<NodeId>,
    value: Option<NodeId>,
) -> NodeId {
    let (flags, is_field) = (declared.specifiers.flags, declared.whole.rule() == "member");
    let is_const = flags.has(FIXED) || typed.map_or(declared.specifiers.has("const"), |it| cx.has(it, Flags::CONST));
    // `retrun total;` only looks like a declaration.
    let is_word = declared.whole.part(0).is_some_and(|it| it.token() == "NAME" && is_type(cx, it) != Some(true));
    let is_unique = (declared.is_local() && !is_word || is_field) && !flags.has(EXTERN);
    let variable = cx.add(declared.range.clone(), Node::Variable { name, typed, value });
    cx.flag(variable, flags | (Flags::CONST | Flags::INITIALISED).when(is_const) | Flags::UNIQUE.when(is_unique))
}
