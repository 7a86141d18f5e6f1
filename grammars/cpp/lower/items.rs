//! Declarations: constructors, objects with arguments, templates and `using`.

use darn_engine::checker::SyntaxNode;
use darn_engine::checker::hir::{Flags, List, Node, NodeId};
use darn_engine::checker::lower::Lowering;

use super::super::{EXPLICIT, IN_PLACE, PURE, UNTYPED};
use super::{classes, expressions};
use crate::c::lower::declarations::{self, Declared};
use crate::c::lower::expressions::{misread, quiet};
use crate::c::lower::{declarators, declare, is_type};
use crate::c::{MUTABLE, QUALIFIED};

pub fn declaration<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let first = node.part(0)?;
    if first.is("forward") && node.parts().len() == 2 {
        classes::forward(cx, first)
    } else if first.is("unpacking") {
        let value = node.parts().skip(1).find(|it| !matches!(it.token(), "=" | ";")).map(|it| cx.lower(it));
        let items: Vec<_> = value.into_iter().chain([unpacking(cx, first)]).collect();
        Some(cx.group(node, &items))
    } else if first.rule() == "fields"
        && first.tokens().next()?.token() == "enum"
        && first.part(0)?.rule() == "elaborated"
        && first.text().ends_with('}')
    {
        // In a class, `enum Level : Byte { LOW }` reads as a field with a width, so its names are not seen.
        let unread = quiet(cx, first);
        Some(cx.flag(unread, Flags::OPEN))
    } else if first.rule() == "fields" && first.has("friend") {
        Some(quiet(cx, first))
    } else if node.has("(") {
        Some(opaque(cx, node.after("(")?, node))
    } else {
        declarations::declaration(cx, node, item)
    }
}

/// A name of which darn knows nothing more. The other names in its declaration are left unchecked.
pub fn opaque<'t>(cx: &mut Lowering<'t>, name: SyntaxNode<'t>, whole: SyntaxNode<'t>) -> NodeId {
    let others: Vec<_> =
        whole.tokens().filter(|it| it.token() == "NAME" && it.id != name.id).map(|it| cx.name(it)).collect();
    let (name, value) = (Some(cx.name(name)), Some(cx.tagged(whole, "unevaluated", &others)));
    let item = cx.add(whole, Node::Variable { name, typed: None, value });
    cx.flag(item, Flags::OPAQUE | Flags::QUIET | Flags::STATIC)
}

pub fn unpacking<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> NodeId {
    let mut items = Vec::new();
    for token in node.parts().filter(|it| it.token() == "NAME") {
        declare(cx, token, false);
        let (name, typed) = (Some(cx.name(token)), Some(cx.tagged(token, "", &[])));
        let item = cx.add(token, Node::Variable { name, typed, value: None });
        items.push(cx.flag(item, Flags::INITIALISED));
    }
    cx.group(node, &items)
}

pub fn item<'t>(cx: &mut Lowering<'t>, mut declared: Declared<'_, 't>) -> NodeId {
    let specifiers = declared.specifiers;
    // `auto &` gets its type from its value, as `auto` does.
    if specifiers.base.is_none()
        && declared
            .declarator
            .typed
            .is_some_and(|it| matches!(cx[it], Node::ReferenceTo(inner) if !matches!(cx[inner], Node::PointerTo(_))))
    {
        declared.declarator.typed = None;
    }
    let given = declared.rest.last().filter(|it| it.rule() == "arguments");
    let is_operator = declared.declarator.name.is_some_and(|it| it.tokens().any(|it| it.token() == "operator"));
    let item = if let Some(given) = given.filter(|_| is_operator || declared.whole.rule() == "member") {
        return misread_function(cx, &declared, *given);
    } else if given.is_some() || has_arguments(cx, &declared) {
        object(cx, &declared, given.copied())
    } else if declared.declarator.signature.is_empty() || specifiers.has("typedef") {
        declarations::item(cx, declared)
    } else {
        let flags = function_flags(&declared);
        let function = declarations::item(cx, declared);
        return cx.flag(function, flags);
    };
    // The value of a class's variable that is defined outside it may name the class's members.
    if let Node::Variable { name: Some(name), value: Some(value), .. } = cx[item]
        && cx[name] != Node::Name
    {
        cx.flag(value, Flags::QUIET);
    }
    cx.flag(item, MUTABLE.when(specifiers.has("mutable")))
}

/// `string copy(name);` reads as a function whose parameter is of the type `name`.
fn has_arguments(cx: &Lowering, declared: &Declared) -> bool {
    let parameters = || declared.declarator.signature.iter().filter(|it| it.is("parameter"));
    let first_name = |parameter: &SyntaxNode<'_>| {
        let first = parameter.parts_as("parameter").next().filter(|it| it.is("named"))?;
        let is_named = parameter
            .part(1)
            .filter(|_| parameter.rule() == "parameter")
            .and_then(|it| it.tokens().next())
            .is_some_and(|it| it.token() == "NAME");
        let name = first.tokens().take_while(|it| it.token() != "<").last().filter(|_| !is_named)?;
        Some(is_type(cx, name))
    };
    let Some(kinds) = parameters().map(first_name).collect::<Option<Vec<_>>>() else { return false };
    let is_void = declared.declarator.typed.is_some_and(|it| cx.text(it) == "void");
    let is_unsettled = declared.is_local() && !is_void && !kinds.is_empty() && !kinds.contains(&Some(true));
    matches!(declared.whole.rule(), "local" | "declaration")
        && declared.rest.is_empty()
        && !declared.specifiers.has("typedef")
        && (kinds.contains(&Some(false)) || is_unsettled)
}

/// `Money operator+(Money &other);` reads as a variable with the argument `Money & other`.
fn misread_function<'t>(cx: &mut Lowering<'t>, declared: &Declared<'_, 't>, given: SyntaxNode<'t>) -> NodeId {
    let mut parameters = Vec::new();
    for argument in given.all("initialiser") {
        let is_binary = argument.rule() == "binary" && argument.part(0).is_some_and(|it| it.is("named"));
        let base = argument.part(0).filter(|_| is_binary).or(Some(argument).filter(|it| it.is("named")));
        let mut typed = base.map(|base| declarators::written(cx, base)).unwrap_or_else(|| quiet(cx, argument));
        let name = argument.last().filter(|it| is_binary && it.token() == "NAME").map(|it| cx.name(it));
        if is_binary {
            typed = cx.add(argument, if argument.has("*") { Node::PointerTo(typed) } else { Node::ReferenceTo(typed) });
        }
        parameters.push(cx.add(argument, Node::Variable { name, typed: Some(typed), value: None }));
    }
    let (name, parameters) = (declared.declarator.name.map(|name| cx.lower(name)), cx.add_list(&parameters));
    let (generics, throws, returns) = (List::EMPTY, List::EMPTY, declared.declarator.typed);
    let function =
        cx.add(declared.range.clone(), Node::Function { name, generics, parameters, returns, throws, body: None });
    cx.flag(function, function_flags(declared) | QUALIFIED.when(given.text().contains("&&")))
}

fn object<'t>(cx: &mut Lowering<'t>, declared: &Declared<'_, 't>, given: Option<SyntaxNode<'t>>) -> NodeId {
    let name = declared.declarator.name.map(|name| {
        declare(cx, name, false);
        cx.lower(name)
    });
    let arguments = given.map(|given| expressions::arguments(cx, given)).unwrap_or_else(|| {
        let parameters = declared.declarator.signature.iter().filter(|it| it.is("parameter"));
        let values: Vec<_> =
            parameters.map(|&it| if it.is("named") { cx.lower(it) } else { misread(cx, &[it]) }).collect();
        cx.add_list(&values)
    });
    let class = cx.tagged(declared.range.start..declared.range.start, "", &[]);
    let value = cx.add(declared.range.clone(), Node::New { class, arguments });
    cx.flag(value, IN_PLACE);
    declarations::variable(cx, declared, name, declared.declarator.typed, Some(value))
}

fn function_flags(declared: &Declared) -> Flags {
    let (specifiers, signature) = (declared.specifiers, &declared.declarator.signature);
    let words: Vec<&str> =
        declared.declarator.name.into_iter().flat_map(SyntaxNode::tokens).map(SyntaxNode::text).collect();
    let (is_operator, last) = (words.contains(&"operator"), words.last().copied().unwrap_or_default());
    let class = declared.whole.parent().and_then(|it| if it.rule() == "member" { it.parent() } else { Some(it) });
    let class = class.filter(|it| it.rule() == "structure");
    let class_name =
        class.and_then(|it| it.find("named")).into_iter().flat_map(SyntaxNode::tokens).map(SyntaxNode::text);
    let is_typeless = specifiers.base.is_none() && !specifiers.has("auto") && !is_operator && !words.contains(&"~");
    let is_named_so = words.iter().copied().rev().skip(1).chain(class_name.take(1)).any(|it| it == last);
    let is_constructor = is_named_so && !words.contains(&"~") && !is_operator && !specifiers.has("friend");
    let trailers = || signature.iter().filter(|it| it.is("trailer"));
    let is_qualified = trailers().any(|it| !matches!(it.text(), "const" | "override" | "final" | "noexcept"))
        || signature.iter().flat_map(|it| it.tokens()).any(|it| matches!(it.token(), "&&" | "volatile" | "["));
    Flags::CONSTRUCTOR.when(is_constructor)
        | UNTYPED.when(is_typeless && !is_constructor)
        | Flags::OUTER.when(specifiers.has("friend") || is_operator && class.is_none() && !words.contains(&"::"))
        | Flags::CONST.when(trailers().any(|it| it.token() == "const"))
        | EXPLICIT.when(specifiers.has("explicit"))
        | PURE.when(declared.rest.last().is_some_and(|it| it.text() == "0"))
        | QUALIFIED.when(is_qualified)
}

pub fn template_parameters<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Vec<NodeId> {
    let mut all = Vec::new();
    for parameter in node.all("template_parameter") {
        let own: Vec<_> = parameter.parts_as("template_parameter").take_while(|it| it.token() != "=").collect();
        let is_type =
            own.iter().any(|it| matches!(it.token(), "typename" | "class") || it.text().starts_with("typename "));
        let tokens = own.iter().filter(|it| it.rule() != "template").flat_map(|it| it.tokens());
        let token = tokens.skip(1).filter(|it| it.token() == "NAME").last();
        let name = token.map(|token| {
            declare(cx, token, is_type);
            cx.name(token)
        });
        let others = parameter.tokens().filter(|it| it.token() == "NAME" && token.is_none_or(|own| own.id != it.id));
        let others: Vec<_> = others.map(|it| cx.name(it)).collect();
        let value = Some(cx.tagged(parameter, "unevaluated", &others));
        let item = cx.add(parameter, Node::Variable { name, typed: None, value });
        all.push(cx.flag(item, Flags::QUIET));
    }
    all
}

/// Gives the class or function that follows its parameters.
pub fn template<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let mut parameters = template_parameters(cx, node.find("template")?);
    let mut item = cx.lower(node.last()?);
    while let Node::Group(items) = cx[item]
        && let [only] = *cx.list(items)
    {
        item = only;
    }
    let (mut own, flags) = (cx[item], cx.flags(item));
    let (Node::Function { generics, .. } | Node::Class { generics, .. }) = &mut own else {
        // An alias or a variable, whose parameters have no scope to go in.
        let scope = cx.block(node, &parameters);
        let item = cx.flag(item, Flags::OPAQUE | Flags::QUIET);
        return Some(cx.group(node, &[scope, item]));
    };
    let is_specialised = parameters.is_empty();
    // The `T` of `Stack<T>::push` stands outside the function's scope.
    if let Node::Function { name: Some(name), .. } = cx[item]
        && let Node::Member { receiver, .. } = cx[name]
    {
        cx.flag(receiver, Flags::QUIET);
    }
    parameters.extend(cx.list(*generics));
    *generics = cx.add_list(&parameters);
    let whole = cx.add(node, own);
    Some(cx.flag(whole, flags | QUALIFIED.when(is_specialised)))
}

pub fn using<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let (second, words) = (node.part(1)?, node.tokens().map(SyntaxNode::text).collect::<Vec<_>>());
    let lowered = match words[..] {
        ["using", "namespace" | "enum", ..] => {
            let named = node.part(2)?;
            // Any but `std` is of no module, and so may bring in any name.
            let module = cx.add_spelt(
                named,
                Node::Word,
                if named.text().trim_start_matches(':') == "std" { "std" } else { "namespace" },
            );
            let (import, name) = (cx.add(node, Node::Import { module, member: None, binding: None }), cx.lower(named));
            let name = cx.flag(name, Flags::QUIET);
            return Some(cx.group(node, &[name, import]));
        }
        ["using", _, "=", ..] => {
            declare(cx, second, true);
            Node::Alias { name: cx.name(second), target: declarators::written(cx, node.part(3)?) }
        }
        ["namespace", ..] => return Some(opaque(cx, second, node)),
        _ => {
            let parts: Vec<_> = node.parts().collect();
            let mut items = Vec::new();
            for pair in parts.windows(2).filter(|pair| pair[0].is("nested") && pair[1].token() == "NAME") {
                let (owner, token) = (pair[0], pair[1]);
                if owner.text().trim_matches([':', ' ']) == "std" {
                    let (module, name) = (cx.add_spelt(owner, Node::Word, "std"), Some(cx.name(token)));
                    items.push(cx.add(node, Node::Import { module, member: name, binding: name }));
                } else if !owner.tokens().any(|it| it.text() == token.text()) {
                    items.push(opaque(cx, token, owner));
                }
            }
            return Some(cx.group(node, &items));
        }
    };
    Some(cx.add(node, lowered))
}
