//! Classes and their members, with those that the compiler supplies.

use std::ops::Range;

use darn_engine::checker::SyntaxNode;
use darn_engine::checker::hir::{Flags, List, Node, NodeId};
use darn_engine::checker::lower::Lowering;

use super::{statements, types};
use crate::java::{INITIALISER, OVERRIDES, PUBLIC, SUPERCLASS, SUPPLIED, tag};

/// What a member's lowering needs to know of its class.
#[derive(Clone, Copy, Default)]
pub struct Owner<'t> {
    is_interface: bool,
    /// A record's parameters.
    components: Option<SyntaxNode<'t>>,
}

/// The words and annotations before a declaration.
fn modifiers(node: SyntaxNode) -> Vec<SyntaxNode> {
    let is_modifier = |it: &SyntaxNode| {
        it.is("modifiers")
            || it.is("access_modifiers")
            || it.is("local_modifiers")
            || it.rule() == "annotation"
            || matches!(it.token(), "abstract" | "final" | "strictfp" | "static")
    };
    let (mut waiting, mut all): (Vec<_>, _) = (node.parts().take_while(is_modifier).collect(), Vec::new());
    while let Some(next) = waiting.pop() {
        if matches!(next.rule(), "" | "annotation") { all.push(next) } else { waiting.extend(next.parts()) }
    }
    all
}

/// The flags that a declaration's modifiers give it. Its annotations are added to `beside`.
pub fn flags<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>, beside: &mut Vec<NodeId>) -> Flags {
    let mut flags = Flags::NONE;
    for modifier in modifiers(node).into_iter().rev() {
        flags |= match modifier.text() {
            "static" => Flags::STATIC,
            "final" => Flags::CONST,
            "private" => Flags::PRIVATE,
            "protected" => Flags::PROTECTED,
            "public" => PUBLIC,
            "abstract" => Flags::ABSTRACT,
            "native" => SUPPLIED,
            "default" => Flags::DEFAULT,
            text => OVERRIDES.when(text == "@Override"),
        };
        beside.extend((modifier.rule() == "annotation").then(|| cx.lower(modifier)));
    }
    flags
}

pub fn annotation<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let mut parts = vec![types::lower(cx, node.part(1)?)];
    for element in node.all("element") {
        let value = cx.lower(element);
        parts.push(cx.flag(value, Flags::QUIET));
    }
    Some(cx.tagged(node, tag::ANNOTATION, &parts))
}

/// A class that stands in a block, with its annotations.
pub fn class<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let mut all = Vec::new();
    let class = declared_class(cx, node, Owner::default(), &mut all)?;
    all.push(class);
    Some(if all.len() == 1 { class } else { cx.group(node, &all) })
}

fn declared_class<'t>(
    cx: &mut Lowering<'t>,
    whole: SyntaxNode<'t>,
    outer: Owner,
    beside: &mut Vec<NodeId>,
) -> Option<NodeId> {
    let has_modifiers = matches!(whole.rule(), "type_declaration" | "local_type");
    let (node, mut flags) =
        if has_modifiers { (whole.last()?, flags(cx, whole, beside)) } else { (whole, Flags::NONE) };
    let (rule, written) = (node.rule(), node.part(if node.rule() == "annotation_type" { 2 } else { 1 })?);
    let owner =
        Owner { is_interface: matches!(rule, "interface" | "annotation_type"), components: node.find("parameters") };
    flags |=
        Flags::UNIQUE | Flags::STATIC.when(rule != "class" || outer.is_interface) | Flags::ENUM.when(rule == "enum");
    flags |= (Flags::INTERFACE | Flags::ABSTRACT).when(owner.is_interface) | Flags::CONST.when(rule == "record");
    // Lombok's annotations write members and constructors.
    flags |= (Flags::OPEN | Flags::UNCOUNTED).when(uses_lombok(cx));
    let (name, generics) = (cx.name(written), types::parameters(cx, node));
    let mut bases = Vec::new();
    for base in node.all("annotated_type") {
        let base = types::lower(cx, base);
        bases.push(cx.flag(base, SUPERCLASS.when(rule == "class")));
    }
    bases.extend(
        node.find("implements").into_iter().flat_map(|it| it.all("annotated_type")).map(|it| types::lower(cx, it)),
    );
    beside.extend(node.find("permits").into_iter().flat_map(|it| it.all("class_type")).map(|it| types::lower(cx, it)));
    let (mut members, at) = (Vec::new(), written.range().end..written.range().end);
    match rule {
        "enum" => {
            let (base, own) =
                (cx.add_spelt(at.clone(), Node::Path, "java.lang.Enum"), own_type(cx, at.clone(), written));
            let arguments = cx.add_list(&[own]);
            bases.push(cx.add(at.clone(), Node::Generic { base, arguments }));
            node.all("constant").for_each(|it| _ = constant(cx, it, written, &mut members));
            enum_methods(cx, written, &mut members);
        }
        "record" => {
            bases.push(cx.add_spelt(at, Node::Path, "java.lang.Record"));
            components(cx, node, &mut members);
        }
        "annotation_type" => bases.push(cx.add_spelt(at, Node::Path, "java.lang.annotation.Annotation")),
        _ => {}
    }
    let body = if matches!(rule, "enum" | "record") { node } else { node.last()? };
    for part in body.parts().skip_while(|it| it.token() != "{").filter(|it| !it.is("constant")) {
        member(cx, part, owner, &mut members);
    }
    let (bases, members) = (cx.add_list(&bases), cx.add_list(&members));
    let class = cx.add(whole, Node::Class { name: Some(name), generics, bases, members });
    Some(cx.flag(class, flags))
}

fn uses_lombok(cx: &Lowering) -> bool {
    let tokens = cx.tree.tokens_in(0..cx.tree.text.len()).iter().map(|&it| cx.tree.text(it));
    { tokens }.take_while(|&it| it != "{").any(|it| it == "lombok")
}

/// A class with no name, as `new` and an enum's constant may have.
pub fn anonymous<'t>(cx: &mut Lowering<'t>, base: NodeId, body: SyntaxNode<'t>) -> NodeId {
    let mut members = Vec::new();
    body.parts().for_each(|part| member(cx, part, Owner::default(), &mut members));
    let (start, bases, members) = (cx.start(base), cx.add_list(&[base]), cx.add_list(&members));
    cx.add(start..body.range().end, Node::Class { name: None, generics: List::EMPTY, bases, members })
}

/// Adds what a part of a class's body declares.
pub fn member<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>, owner: Owner<'t>, members: &mut Vec<NodeId>) {
    let lowered = cx.nested(|cx| match node.rule() {
        "field" => {
            let implied = (Flags::STATIC | Flags::CONST | PUBLIC).when(owner.is_interface);
            statements::variables(cx, node, implied)
        }
        "method" | "main" | "constructor" | "compact_constructor" => method(cx, node, owner, members),
        "block" | "member" => {
            let (body, none) =
                (cx.lower_body(node.find("block").filter(|_| node.has("static")).unwrap_or(node)), List::EMPTY);
            let function = Node::Function {
                name: None,
                generics: none,
                parameters: none,
                returns: None,
                throws: none,
                body: Some(body),
            };
            let function = cx.add(node, function);
            Some(cx.flag(function, INITIALISER | Flags::STATIC.when(node.has("static"))))
        }
        _ if node.is("type_declaration") => declared_class(cx, node, owner, members),
        _ => None,
    });
    members.extend(lowered.or_else(|| node.token().is_empty().then(|| cx.lower(node))));
}

fn method<'t>(
    cx: &mut Lowering<'t>,
    node: SyntaxNode<'t>,
    owner: Owner<'t>,
    beside: &mut Vec<NodeId>,
) -> Option<NodeId> {
    let (rest, mut flags) = (node.find("method_rest").unwrap_or(node), flags(cx, node, beside));
    let written = node.parts().take_while(|it| !matches!(it.rule(), "method_rest" | "parameters" | "block")).last()?;
    let (name, generics) = (cx.name(written), types::parameters(cx, node));
    let returns = node.find("type").or_else(|| node.find_token("void")).map(|it| types::lower(cx, it));
    let returns = returns.map(|it| types::with_dimensions(cx, it, rest.find("dimensions")));
    let parameters = match rest.find("parameters") {
        Some(list) => parameters(cx, list, beside),
        None => supplied_parameters(cx, owner.components?, written.range().end),
    };
    let throws = rest.find("throws").into_iter().flat_map(|it| it.all("annotated_type"));
    let throws: Vec<NodeId> = throws.map(|it| types::lower(cx, it)).collect();
    beside.extend(rest.find("element").map(|it| cx.lower(it)));
    let (throws, body) = (cx.add_list(&throws), rest.find("block").map(|it| cx.lower_body(it)));
    if owner.is_interface && !flags.has(Flags::STATIC | Flags::PRIVATE | Flags::DEFAULT) {
        flags |= Flags::ABSTRACT;
    }
    flags |= Flags::CONSTRUCTOR.when(returns.is_none()) | PUBLIC.when(owner.is_interface);
    let function = cx.add(node, Node::Function { name: Some(name), generics, parameters, returns, throws, body });
    Some(cx.flag(function, flags))
}

pub fn parameters<'t>(cx: &mut Lowering<'t>, list: SyntaxNode<'t>, beside: &mut Vec<NodeId>) -> List {
    let parameter = |node: SyntaxNode<'t>| {
        let flags = flags(cx, node, beside) | Flags::UNIQUE | Flags::REST.when(node.has("..."));
        let (written, typed) = (parameter_name(node)?, parameter_type(cx, node));
        let name = Some(cx.name(written));
        let variable = cx.add(node, Node::Variable { name, typed, value: None });
        Some(cx.flag(variable, flags))
    };
    let all: Vec<NodeId> = list.all("parameter").filter_map(parameter).collect();
    cx.add_list(&all)
}

/// `None` for the `this` that only carries annotations.
fn parameter_name(node: SyntaxNode) -> Option<SyntaxNode> {
    node.parts().rfind(|it| it.rule() != "dimensions").filter(|it| it.token() != "this")
}

fn parameter_type<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let element = types::unless_var(cx, node.find("type")?)?;
    Some(types::with_dimensions(cx, element, node.find("dimensions")))
}

/// The type of a record's component, for a member that the compiler generates. Its faults are reported at the field.
fn quiet_type<'t>(cx: &mut Lowering<'t>, component: SyntaxNode<'t>) -> Option<NodeId> {
    parameter_type(cx, component).map(|typed| cx.flag(typed, Flags::QUIET))
}

/// Those of a record's own constructor, where they are not written.
fn supplied_parameters<'t>(cx: &mut Lowering<'t>, components: SyntaxNode<'t>, at: usize) -> List {
    let parameter = |node: SyntaxNode<'t>| {
        let (name, typed) =
            (Some(cx.add_spelt(at..at, Node::Name, parameter_name(node)?.text())), quiet_type(cx, node));
        let variable = cx.add(at..at, Node::Variable { name, typed, value: None });
        Some(cx.flag(variable, SUPPLIED | Flags::REST.when(node.has("..."))))
    };
    let all: Vec<NodeId> = components.all("parameter").filter_map(parameter).collect();
    cx.add_list(&all)
}

fn supplied(cx: &mut Lowering, at: usize, name: &str, parameters: List, returns: Option<NodeId>) -> NodeId {
    let name = (!name.is_empty()).then(|| cx.add_spelt(at..at, Node::Name, name));
    let function = Node::Function { name, generics: List::EMPTY, parameters, returns, throws: List::EMPTY, body: None };
    let function = cx.add(at..at, function);
    cx.flag(function, SUPPLIED | PUBLIC | Flags::CONSTRUCTOR.when(name.is_none()))
}

/// A record's fields, and its accessors and constructor. Those that it writes itself take their place.
fn components<'t>(cx: &mut Lowering<'t>, record: SyntaxNode<'t>, members: &mut Vec<NodeId>) -> Option<()> {
    let list = record.find("parameters")?;
    let types = |list: SyntaxNode<'t>| list.all("parameter").map(|it| it.find("type").map(SyntaxNode::text));
    for node in list.all("parameter") {
        let (written, is_rest, end) = (parameter_name(node)?, node.has("..."), node.range().end);
        let whole = |cx: &mut Lowering, it| if is_rest { types::array_of(cx, it, end) } else { it };
        flags(cx, node, members);
        let (name, typed) = (Some(cx.name(written)), parameter_type(cx, node).map(|it| whole(cx, it)));
        let field = cx.add(node, Node::Variable { name, typed, value: None });
        members.push(cx.flag(field, Flags::PRIVATE | Flags::CONST | Flags::UNIQUE | SUPPLIED));
        let is_accessor = |method: SyntaxNode| {
            let has_none = method
                .find("method_rest")
                .and_then(|it| it.part(0))
                .is_some_and(|it| !it.parts().any(|it| it.is("parameter")));
            has_none && method.parts().nth_back(1).is_some_and(|name| name.text() == written.text())
        };
        if !record.all("method").any(is_accessor) {
            let returns = quiet_type(cx, node).map(|it| whole(cx, it));
            members.push(supplied(cx, end, written.text(), List::EMPTY, returns));
        }
    }
    let is_canonical = |it: SyntaxNode<'t>| it.find("parameters").is_some_and(|own| types(own).eq(types(list)));
    if record.find("compact_constructor").is_none() && !record.all("constructor").any(is_canonical) {
        let parameters = supplied_parameters(cx, list, list.range().end);
        members.push(supplied(cx, list.range().end, "", parameters, None));
    }
    Some(())
}

/// A mention of a class that the text does not have.
fn own_type(cx: &mut Lowering, range: Range<usize>, class: SyntaxNode) -> NodeId {
    let name = cx.add_spelt(range, Node::Name, class.text());
    cx.flag(name, Flags::TYPE)
}

fn constant<'t>(
    cx: &mut Lowering<'t>,
    node: SyntaxNode<'t>,
    class: SyntaxNode,
    members: &mut Vec<NodeId>,
) -> Option<()> {
    flags(cx, node, members);
    let written = node.parts_as("constant").find(|it| !it.token().is_empty())?;
    let (name, typed) = (cx.name(written), own_type(cx, written.range().start..written.range().start, class));
    let made = own_type(cx, written.range(), class);
    let made = node.find("body").map_or(made, |body| anonymous(cx, made, body));
    let arguments = cx.lower_all(node.find("arguments").into_iter().flat_map(|it| it.all("expression")));
    let value = cx.add(node, Node::New { class: made, arguments });
    cx.flag(value, SUPPLIED);
    let variable = cx.add(node, Node::Variable { name: Some(name), typed: Some(typed), value: Some(value) });
    members.push(cx.flag(variable, Flags::ENUM | Flags::STATIC | Flags::CONST | Flags::UNIQUE | PUBLIC));
    Some(())
}

fn enum_methods(cx: &mut Lowering, class: SyntaxNode, members: &mut Vec<NodeId>) {
    let at = class.range().end;
    let (one, element) = (own_type(cx, at..at, class), own_type(cx, at..at, class));
    let (all, typed) = (types::array_of(cx, element, at), Some(cx.add_spelt(at..at, Node::Path, "java.lang.String")));
    let text = cx.add(at..at, Node::Variable { name: None, typed, value: None });
    for (name, parameters, returns) in [("values", List::EMPTY, all), ("valueOf", cx.add_list(&[text]), one)] {
        let method = supplied(cx, at, name, parameters, Some(returns));
        members.push(cx.flag(method, Flags::STATIC));
    }
}
