//! Constants, types, variables and routines.

use std::ops::Range;

use darn_engine::checker::SyntaxNode;
use darn_engine::checker::hir::{Flags, List, Node, NodeId};
use darn_engine::checker::lower::Lowering;

use super::super::{BY_REFERENCE, FORWARD, OPERATORS, OVERLOADS, RECORD};
use super::expressions::{name, ranges};
use super::is_name;

pub fn lower<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    match node.rule() {
        "declarations" | "data" => {
            let all = cx.lower_all(node.parts().filter(|it| it.token().is_empty() && !it.is("dotted")));
            Some(cx.add(node, Node::Group(all)))
        }
        "constant" => {
            let (name, typed) = (Some(name(cx, node.part(0)?)), node.find("type").map(|it| written(cx, it)));
            let value = Some(cx.lower(node.after("=")?));
            let constant = cx.add(node, Node::Variable { name, typed, value });
            // A typed constant can be assigned.
            Some(cx.flag(constant, Flags::UNIQUE | Flags::CONST.when(typed.is_none())))
        }
        "variables" | "field" => {
            let (typed, value) = (node.find("type")?, node.after("=").or(node.after("absolute")));
            let flags = Flags::UNIQUE | Flags::INITIALISED.when(node.parts().len() > 4);
            let mut all = variables(cx, node.part(0)?, Some(typed), value.filter(|_| node.has("=")), flags);
            if let Some(place) = value.filter(|_| node.has("absolute")) {
                let inner = cx.lower(place);
                all.push(cx.tagged(place, "address", &[inner]));
            }
            Some(cx.group(node, &all))
        }
        "type_definition" => type_definition(cx, node),
        "routine" | "elsewhere" => routine(cx, node, node.part(0)?, node.find("body")),
        "routine_heading" => routine(cx, node, node, None),
        "property" => property(cx, node),
        "type_arguments" | "type_name" => Some(written(cx, node)),
        _ => None,
    }
}

/// One variable for each of some names. They share the node of their type.
fn variables<'t>(
    cx: &mut Lowering<'t>,
    names: SyntaxNode<'t>,
    typed: Option<SyntaxNode<'t>>,
    value: Option<SyntaxNode<'t>>,
    flags: Flags,
) -> Vec<NodeId> {
    let is_large = typed.is_some_and(|it| it.tokens().len() > 200);
    let (mut typed, mut value) = (typed.map(|it| written(cx, it)), value.map(|it| cx.lower(it)));
    let all = names.parts_as("names").filter(|&it| is_name(it)).map(|token| {
        let name = Some(name(cx, token));
        let variable = cx.add(token, Node::Variable { name, typed, value: value.take() });
        // Records inside records, each shared, would make a tree that doubles with each level.
        typed = typed.filter(|_| !is_large);
        cx.flag(variable, flags)
    });
    all.collect()
}

fn type_definition<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let name = name(cx, node.parts().find(|&it| is_name(it))?);
    cx.file_flags |= (Flags::OPEN | Flags::QUIET).when(node.find("type_parameters").is_some());
    let body = node.parts().skip_while(|it| it.token() != "=").skip(1).find(|it| it.token() != "type")?;
    let inner = if body.rule() == "type" && body.parts().len() == 2 { body.last()? } else { body };
    let item = match inner.rule() {
        "record" | "object" => class(cx, inner, node.range(), Some(name)),
        "ordinal" if inner.has("(") => enumeration(cx, inner, node.range(), Some(name)),
        _ if body.is("class") && !body.has("of") && !body.has("helper") => class(cx, body, node.range(), Some(name)),
        _ => {
            let target = written(cx, body);
            cx.add(node, Node::Alias { name, target })
        }
    };
    let is_announced = cx.has(item, Flags::SKIPPED);
    Some(cx.flag(item, Flags::UNIQUE.when(!is_announced)))
}

/// A type. What darn does not follow, as the type of a procedure, is a node of no known tag.
pub fn written<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> NodeId {
    cx.nested(|cx| written_within(cx, node)).unwrap_or_else(|| cx.leave_out(node.range()))
}

fn written_within<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let (first, last) = (node.part(0).unwrap_or(node), node.last().unwrap_or(node));
    Some(match (node.rule(), first.token()) {
        ("", _) if is_name(node) => {
            let name = name(cx, node);
            cx.flag(name, Flags::TYPE)
        }
        ("", "file") => cx.add_spelt(node, Node::Primitive, "file"),
        ("type_name", _) if node.parts().len() == 3 && node.has(".") => {
            let (receiver, name) = (cx.lower(first), written(cx, last));
            cx.add(node, Node::Member { receiver, name })
        }
        ("type", "^") => {
            let inner = written(cx, node.part(1)?);
            cx.add(node, Node::PointerTo(inner))
        }
        ("type", "string") => {
            let size = cx.lower(node.part(2)?);
            cx.tagged(node, "string", &[size])
        }
        ("type", "packed" | "bitpacked") | ("parameter_type", "univ") => written(cx, last),
        ("ordinal", "(") => enumeration(cx, node, node.range(), None),
        ("ordinal", _) => {
            let bounds = [cx.lower(first), cx.lower(last)];
            cx.tagged(node, "subrange", &bounds)
        }
        ("array", _) => {
            let (sizes, mut whole) = (node.all("ordinal").filter(|it| it.id != last.id), written(cx, last));
            let sizes: Vec<_> = sizes.map(|it| Some(written(cx, it))).collect();
            for size in sizes.iter().copied().rev().chain(sizes.is_empty().then_some(None)) {
                whole = cx.add(node, Node::ArrayOf { element: whole, size });
            }
            whole
        }
        ("parameter_type", _) if last.token() != "const" => {
            let element = written(cx, last);
            cx.tagged(node, "open array", &[element])
        }
        ("structured", word) => {
            let element = written(cx, last);
            cx.tagged(node, if word == "set" { "set" } else { "file" }, &[element])
        }
        ("record" | "object", _) => class(cx, node, node.range(), None),
        ("routine_type", _) => {
            let function = routine(cx, node, node, None)?;
            cx.tagged(node, "", &[function])
        }
        ("class", _) if node.has("helper") => {
            let helper = class(cx, node, node.range(), None);
            let helper = cx.flag(helper, Flags::OPEN);
            cx.tagged(node, "", &[helper])
        }
        _ => {
            let is_type =
                |it: &SyntaxNode| it.is("type_name") || matches!(it.rule(), "routine_type" | "type_arguments");
            let parts: Vec<_> = node.parts().filter(is_type).map(|it| written(cx, it)).collect();
            cx.tagged(node, "", &parts)
        }
    })
}

/// Its constants are declared in the scope around it.
fn enumeration<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>, range: Range<usize>, own: Option<NodeId>) -> NodeId {
    let mut all = Vec::new();
    for part in node.parts() {
        if part.is("expression") {
            all.push(cx.lower(part));
        } else if is_name(part) {
            let (name, typed) = (Some(name(cx, part)), Some(cx.tagged(part, "enumerated", &[])));
            let constant = cx.add(part, Node::Variable { name, typed, value: None });
            all.push(cx.flag(constant, Flags::OUTER | Flags::CONST | Flags::INITIALISED | Flags::UNIQUE));
        }
    }
    let members = cx.add_list(&all);
    let class = cx.add(range, Node::Class { name: own, generics: List::EMPTY, bases: List::EMPTY, members });
    cx.flag(class, Flags::ENUM)
}

/// A record, an object, a class or an interface.
fn class<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>, range: Range<usize>, own: Option<NodeId>) -> NodeId {
    let (mut all, mut has_only_fields) = (Vec::new(), node.rule() == "record");
    let mut waiting: Vec<_> = node.parts().rev().collect();
    while let Some(part) = waiting.pop() {
        match part.rule() {
            "members" | "fields" | "last_fields" => waiting.extend(part.parts().rev()),
            "variants" => {
                let tag = part.part(1).filter(|_| part.part(2).is_some_and(|it| it.token() == ":"));
                match (tag, part.find("ordinal")) {
                    (Some(tag), typed) => all.extend(variables(cx, tag, typed, None, Flags::UNIQUE)),
                    (None, typed) => all.extend(typed.map(|it| written(cx, it))),
                }
                for labels in part.all("ranges") {
                    let parts = ranges(cx, Some(labels));
                    let labels = cx.add(labels, Node::Other { tag: "", parts });
                    all.push(cx.flag(labels, Flags::OUTSIDE));
                }
                waiting.extend(part.parts().rev().filter(|it| it.is("fields")));
            }
            "field" | "routine_heading" | "property" | "constant" | "type_definition" => {
                has_only_fields &= part.rule() == "field";
                all.push(cx.lower(part));
            }
            _ => {}
        }
    }
    let named = node.find("ancestors").into_iter().flat_map(|it| it.all("type_name"));
    let mut bases: Vec<_> = named.map(|it| written(cx, it)).collect();
    let is_announced = bases.is_empty() && !node.has("end");
    if bases.is_empty() && !matches!(node.rule(), "record" | "object") {
        let is_class = node.tokens().take(2).any(|it| it.token() == "CLASS");
        bases.push(cx.add_spelt(range.start..range.start, Node::Path, if is_class { "system.tobject" } else { "" }));
    }
    let (bases, members) = (cx.add_list(&bases), cx.add_list(&all));
    let class = cx.add(range, Node::Class { name: own, generics: List::EMPTY, bases, members });
    cx.flag(class, RECORD.when(has_only_fields) | Flags::SKIPPED.when(is_announced))
}

fn property<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let (name, mut all) = (Some(name(cx, node.after("property")?)), Vec::new());
    let typed = node.after(":").map(|it| written(cx, it));
    let accessors = cx.lower_all(node.all("simple"));
    let accessors = cx.add(node, Node::Other { tag: "address", parts: accessors });
    all.push(cx.flag(accessors, Flags::QUIET));
    // One that takes a subscript is of its type only after that.
    let is_indexed = node.has("[");
    all.extend(typed.filter(|_| is_indexed));
    all.push(cx.add(node, Node::Variable { name, typed: typed.filter(|_| !is_indexed), value: None }));
    Some(cx.group(node, &all))
}

fn parameters<'t>(cx: &mut Lowering<'t>, signature: SyntaxNode<'t>) -> List {
    let mut all = Vec::new();
    for parameter in signature.find("parameters").into_iter().flat_map(|it| it.all("parameter")) {
        let flags = match parameter.part(0).map_or("", SyntaxNode::token) {
            "var" | "out" => BY_REFERENCE,
            "const" | "constref" => Flags::CONST,
            _ => Flags::NONE,
        };
        let (names, typed) = (parameter.find("names").or(parameter.part(1)), parameter.find("parameter_type"));
        let flags = flags | Flags::UNIQUE | Flags::OPTIONAL.when(parameter.has("="));
        all.extend(names.map(|names| variables(cx, names, typed, parameter.after("="), flags)).unwrap_or_default());
    }
    cx.add_list(&all)
}

/// `TShape.Draw` is a member of its class.
fn routine_name(cx: &mut Lowering, node: SyntaxNode) -> Option<NodeId> {
    if node.tokens().any(|it| it.token() == "<") {
        cx.file_flags |= Flags::OPEN | Flags::QUIET;
    }
    let mut whole = None;
    for token in node.tokens().filter(|&it| is_name(it)) {
        let name = name(cx, token);
        let range = node.range().start..token.range().end;
        whole = Some(whole.map_or(name, |receiver| cx.add(range, Node::Member { receiver, name })));
    }
    whole
}

pub fn routine<'t>(
    cx: &mut Lowering<'t>,
    node: SyntaxNode<'t>,
    heading: SyntaxNode<'t>,
    body: Option<SyntaxNode<'t>>,
) -> Option<NodeId> {
    let signature = heading.find("signature").unwrap_or(heading);
    let has_directive = |word: &str| heading.tokens().skip(signature.tokens().len()).any(|it| it.token() == word);
    let is_operator = signature.has("operator");
    cx.file_flags |= OPERATORS.when(is_operator);
    let name = signature.find("routine_name").filter(|_| !is_operator).and_then(|it| routine_name(cx, it));
    let (parameters, returns) = (parameters(cx, signature), signature.after(":").map(|it| written(cx, it)));
    let body = body.filter(|_| !cx.is_outline).map(|body| {
        let parts = cx.lower_all(body.parts_as("body"));
        let block = cx.add(body, Node::Block(parts));
        // An operator names its result, and sees the members of its record.
        cx.flag(block, Flags::OPEN.when(is_operator) | Flags::QUIET.when(is_operator))
    });
    let function = Node::Function { name, generics: List::EMPTY, parameters, returns, throws: List::EMPTY, body };
    let flags = Flags::CONSTRUCTOR.when(signature.has("constructor"))
        | Flags::UNCOUNTED.when(node.rule() == "elsewhere" || has_directive("varargs"))
        | OVERLOADS.when(has_directive("overload"))
        | FORWARD.when(node.has("forward"));
    let function = cx.add(node, function);
    Some(cx.flag(function, flags))
}
