//! Functions, classes, object literals, imports and exports.

use std::ops::Range;

use darn_engine::checker::SyntaxNode;
use darn_engine::checker::hir::{Flags, List, Node, NodeId};
use darn_engine::checker::lower::Lowering;

use super::super::{ARROW, HAS_DEFAULTS, OBJECT, SCOPED};
use super::{is_end, is_name, patterns};

pub fn function<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>, flags: Flags) -> Option<NodeId> {
    let inner = if node.rule() == "async_function" { node.last()? } else { node };
    let name = inner.parts().rev().nth(2).filter(|&it| is_name(it)).map(|it| cx.name(it));
    let is_lazy = node.part(0)?.text() == "async" || inner.has("*");
    routine(cx, node.range(), name, inner.find("parameters"), inner.last()?, flags | Flags::LAZY.when(is_lazy))
}

/// A function or class expression. Its name is known only inside it.
pub fn as_value<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let item = if node.rule() == "class" { class(cx, node, Flags::NONE)? } else { function(cx, node, Flags::NONE)? };
    if cx.last_name(item).is_none() {
        return Some(item);
    }
    let scope = cx.block(node, &[item]);
    Some(cx.flag(scope, SCOPED))
}

pub fn arrow<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let flags = ARROW | Flags::LAZY.when(node.parts().len() > 3);
    routine(cx, node.range(), None, node.parts().rev().nth(2), node.last()?, flags)
}

/// `parameters` may be a single one, with no parentheses.
fn routine<'t>(
    cx: &mut Lowering<'t>,
    range: Range<usize>,
    name: Option<NodeId>,
    parameters: Option<SyntaxNode<'t>>,
    body: SyntaxNode<'t>,
    flags: Flags,
) -> Option<NodeId> {
    let (mut all, mut own, mut has_defaults) = (Vec::new(), Flags::NONE, false);
    for part in parameters.into_iter().flat_map(|it| it.parts_as("parameters")) {
        if matches!(part.token(), "(" | ")" | "," | "...") {
            own = Flags::REST.when(part.token() == "...");
            continue;
        }
        let (bound, default) = patterns::with_default(part);
        let (mut name, mut value) = (None, default.map(|it| cx.lower(it)));
        if bound.token().is_empty() {
            // A pattern is the value of a parameter that has no name.
            let parts: Vec<_> = value.into_iter().chain(patterns::target(cx, bound, Some(Flags::NONE))).collect();
            value = Some(cx.tagged(part, "", &parts));
        } else {
            name = Some(cx.name(bound));
        }
        has_defaults |= value.is_some();
        let parameter = cx.add(part, Node::Variable { name, typed: None, value });
        all.push(cx.flag(parameter, own));
    }
    let mut lowered = cx.lower_body(body);
    if body.rule() != "block" && !cx.is_outline {
        lowered = cx.add(body, Node::Return(Some(lowered)));
    }
    let (parameters, body) = (cx.add_list(&all), Some(cx.flag(lowered, HAS_DEFAULTS.when(has_defaults))));
    let (generics, throws) = (List::EMPTY, List::EMPTY);
    let function = cx.add(range, Node::Function { name, generics, parameters, returns: None, throws, body });
    Some(cx.flag(function, flags | Flags::UNCOUNTED))
}

/// A name, or for a key that is computed or a number, an expression.
pub fn key<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    Some(match node.token() {
        "" => {
            let value = cx.lower(node.part(1)?);
            cx.tagged(node, "key", &[value])
        }
        "NUMBER" => cx.lower(node),
        "STRING" => cx.add(unquoted(node), Node::Name),
        _ => cx.name(node),
    })
}

fn unquoted(string: SyntaxNode) -> Range<usize> {
    string.range().start + 1..string.range().end - 1
}

/// The members of a class or an object literal, as they are gathered.
#[derive(Default)]
struct Members {
    all: Vec<NodeId>,
    is_open: bool,
}

impl Members {
    /// Adds a part that declares no known name: a spread, a decorator or a computed key. It may give the object any member.
    fn add_other(&mut self, cx: &mut Lowering, node: NodeId) {
        self.is_open |= !matches!(cx[node], Node::Literal(_));
        let whole = cx.range(node);
        let wrapped = cx.tagged(whole, "", &[node]);
        self.all.push(cx.flag(wrapped, Flags::OUTSIDE));
    }

    fn name<'t>(&mut self, cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
        let key = key(cx, node)?;
        self.is_open |= cx.text(key) == "__proto__";
        if cx[key] == Node::Name {
            return Some(key);
        }
        self.add_other(cx, key);
        None
    }

    fn add_method<'t>(&mut self, cx: &mut Lowering<'t>, node: SyntaxNode<'t>, mut flags: Flags) -> Option<()> {
        let at = node.parts().position(|part| part.token() == "(" || part.rule() == "parameters")?;
        let (key, opener) = (node.part(at.checked_sub(1)?)?, node.part(at)?);
        // An accessor's parentheses are parts of the method itself.
        let is_accessor = opener.token() == "(";
        let parameters = if is_accessor { node.part(at + 1).filter(|it| it.token() != ")") } else { Some(opener) };
        let is_constructor = key.text() == "constructor" && node.parent().is_some_and(|it| it.rule() == "class_body");
        flags |= if is_accessor { Flags::PROPERTY } else { Flags::LAZY.when(at > 1) };
        let name = if is_constructor { None } else { self.name(cx, key) };
        flags |= Flags::CONSTRUCTOR.when(is_constructor);
        self.all.push(routine(cx, node.range(), name, parameters, node.last()?, flags)?);
        Some(())
    }

    fn add_field<'t>(
        &mut self,
        cx: &mut Lowering<'t>,
        (node, key, value): (SyntaxNode<'t>, SyntaxNode<'t>, Option<SyntaxNode<'t>>),
        flags: Flags,
    ) {
        let name = self.name(cx, key);
        let value = value.map(|written| {
            // A method may declare fields through `this`. No other value is in the scope of the members.
            let method = if node.rule() == "field" { "arrow" } else { "function" };
            let value = cx.lower(written);
            cx.flag(value, Flags::OUTSIDE.when(written.rule() != method))
        });
        let field = cx.add(node, Node::Variable { name, typed: None, value });
        self.all.push(cx.flag(field, flags));
    }
}

pub fn object<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let mut members = Members::default();
    for entry in node.parts().filter(|part| !matches!(part.token(), "{" | "}" | ",")) {
        match entry.rule() {
            "method" => members.add_method(cx, entry, Flags::NONE)?,
            "" => members.add_field(cx, (entry, entry, Some(entry)), Flags::NONE),
            _ if entry.has("...") => {
                let spread = cx.lower(entry.last()?);
                let spread = cx.tagged(entry, "", &[spread]);
                members.add_other(cx, spread);
            }
            _ => members.add_field(cx, (entry, entry.part(0)?, entry.last()), Flags::NONE),
        }
    }
    let list = cx.add_list(&members.all);
    let class = cx.add(node, Node::Class { name: None, generics: List::EMPTY, bases: List::EMPTY, members: list });
    Some(cx.flag(class, OBJECT | Flags::OPEN.when(members.is_open)))
}

pub fn class<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>, flags: Flags) -> Option<NodeId> {
    let mut members = Members::default();
    if let Some(decorators) = node.find("decorators") {
        let decorators = self::decorators(cx, decorators);
        members.add_other(cx, decorators);
    }
    let name = node.after("class").filter(|&it| is_name(it)).map(|it| cx.name(it));
    let bases = cx.lower_all(node.find("heritage").and_then(SyntaxNode::last));
    for member in node.last()?.parts().filter(|part| part.token().is_empty()) {
        let mut own = Flags::NONE;
        for part in member.parts_as("member") {
            match part.rule() {
                "method" => members.add_method(cx, part, own)?,
                "field" => members.add_field(cx, (part, part.part(0)?, part.after("=")), own),
                "block" => members.all.push(routine(cx, member.range(), None, None, part, own)?),
                "" => own |= Flags::STATIC.when(part.text() == "static"),
                _ => {
                    let decorators = decorators(cx, part);
                    members.add_other(cx, decorators);
                    own |= Flags::OPAQUE;
                }
            }
        }
    }
    let list = cx.add_list(&members.all);
    let class = cx.add(node, Node::Class { name, generics: List::EMPTY, bases, members: list });
    Some(cx.flag(class, flags | Flags::UNCOUNTED | Flags::OPEN.when(members.is_open)))
}

fn decorators<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> NodeId {
    let (mut all, mut next) = (Vec::new(), Some(node));
    while let Some(own) = next {
        let decorator = if own.rule() == "decorators" { own.last().unwrap_or(own) } else { own };
        next = own.part(0).filter(|_| own.rule() == "decorators");
        let mut is_member = false;
        for part in decorator.parts() {
            match all.pop_if(|_| is_member) {
                Some(receiver) => {
                    let (start, name) = (cx.start(receiver), cx.name(part));
                    all.push(cx.add(start..part.range().end, Node::Member { receiver, name }));
                }
                None if part.token().is_empty() || is_name(part) => all.push(cx.lower(part)),
                None => {}
            }
            is_member = part.token() == ".";
        }
    }
    cx.tagged(node, "", &all)
}

fn source(cx: &mut Lowering, statement: SyntaxNode) -> Option<NodeId> {
    let string = statement.find("source")?.parts_as("source").next()?;
    Some(cx.add(unquoted(string), Node::Word))
}

pub fn import<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let parts: Vec<_> = node.parts().collect();
    let (mut all, mut is_named) = (Vec::new(), false);
    // The last three are `from`, the source and the end.
    for (at, &part) in parts.iter().enumerate().take(parts.len().saturating_sub(3)).skip(1) {
        is_named |= part.token() == "{";
        if !is_name(part) && !part.token().is_empty() || parts[at - 1].token() == "*" {
            continue;
        }
        let (module, binding) = (source(cx, node)?, cx.name(part.last().unwrap_or(part)));
        let member = match part.part(0) {
            Some(exported) => key(cx, exported),
            None if is_named => Some(binding),
            None if at > 1 || parts[0].token() != "import" => None,
            None => Some(cx.add_spelt(part, Node::Word, "default")),
        };
        let import = cx.add(part, Node::Import { module, member, binding: Some(binding) });
        all.push(cx.flag(import, Flags::CONST | Flags::UNIQUE | Flags::INITIALISED));
    }
    Some(cx.group(node, &all))
}

/// An `export` holds what it declares, and for each name that it gives out otherwise, an `exported`.
pub fn export<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let (second, mut all) = (node.part(1)?, Vec::new());
    if let Some(default) = node.find_token("default") {
        let word = cx.word(default);
        all.push(cx.tagged(default, "exported", &[word]));
    }
    match (second.token(), second.rule()) {
        ("export", _) => all.push(class(cx, node, Flags::UNIQUE)?),
        ("var", _) => all.push(patterns::declarations(cx, node)?),
        ("*", _) => {
            let word = cx.word(node.parts().nth(3).filter(|_| node.parts().len() > 5).unwrap_or(second));
            all.push(cx.tagged(node, "exported", &[word]));
        }
        ("default", _) => {
            let value = node.parts().rfind(|&it| !is_end(it))?;
            all.push(match value.rule() {
                "function" => function(cx, value, Flags::HOISTED)?,
                "class" => class(cx, value, Flags::UNIQUE)?,
                _ => cx.lower(value),
            });
        }
        (_, "exported") => {
            let parts: Vec<_> = second.parts().skip(1).collect();
            for specifier in parts.split_last()?.1.split(|part| part.token() == ",") {
                let (Some(&own), Some(&given)) = (specifier.first(), specifier.last()) else { continue };
                let own = match node.find("source") {
                    Some(_) => passed_on(cx, own),
                    None => cx.name(own),
                };
                let word = cx.add(if given.token() == "STRING" { unquoted(given) } else { given.range() }, Node::Word);
                let whole = cx.start(own)..given.range().end;
                all.push(cx.tagged(whole, "exported", &[own, word]));
            }
        }
        _ => all.push(cx.lower(second)),
    }
    Some(cx.tagged(node, "export", &all))
}

/// The `area` of `export { area } from "./shapes.js"`, as a member of that file.
fn passed_on(cx: &mut Lowering, token: SyntaxNode) -> NodeId {
    let (receiver, name) = (cx.add_spelt(token, Node::Word, "./"), cx.name(token));
    cx.add(token, Node::Member { receiver, name })
}
