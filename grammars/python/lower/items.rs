//! Lowers functions, classes and imports.

use darn_engine::checker::SyntaxNode;
use darn_engine::checker::hir::{Flags, List, Node, NodeId};
use darn_engine::checker::lower::Lowering;

use super::expressions::{arguments, flatten};
use super::{annotation, listed, tag};

/// Decorators that leave a function as it is written.
const HARMLESS: [&str; 5] = ["staticmethod", "classmethod", "abstractmethod", "override", "final"];
/// Methods that get their class, though no decorator says so.
const OF_THE_CLASS: [&str; 3] = ["__new__", "__init_subclass__", "__class_getitem__"];

/// The class in whose body a statement stands, outside any method.
pub fn class_directly_around(node: SyntaxNode) -> Option<SyntaxNode> {
    let mut around = std::iter::successors(node.parent(), |it| it.parent());
    around.find(|it| matches!(it.rule(), "class" | "function")).filter(|it| it.rule() == "class")
}

pub fn decorated<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let (mut parts, mut names) = (Vec::new(), Vec::new());
    for decorator in node.all("decorator") {
        let value = cx.lower(decorator.part(1)?);
        names.push(decorator.part(1)?.text().split('(').next()?.rsplit('.').next()?);
        parts.push(value);
    }
    let item = node.last()?;
    parts.push(match item.rule() {
        "function" => function(cx, item, &names)?,
        "class" => class(cx, item, &names)?,
        _ => cx.lower(item),
    });
    Some(cx.group(node, &parts))
}

pub fn function<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>, decorators: &[&str]) -> Option<NodeId> {
    let (written, block, is_method) = (node.after("def")?, node.last()?, class_directly_around(node).is_some());
    let (name, generics) = (Some(cx.name(written)), generics(cx, node)?);
    // An annotation stands outside its function, but for the function's type parameters.
    let place = Flags::OUTSIDE.when(generics == List::EMPTY);
    let parameters = parameters(cx, node.after("(").filter(|part| part.token() != ")"), place);
    let is_static = decorators.contains(&"staticmethod");
    if let Some(&first) = cx.list(parameters).first().filter(|_| is_method && !is_static) {
        let is_self = cx.last_name(first).is_some_and(|name| cx.text(name) == "self");
        let of_class = (Flags::RECEIVER | Flags::STATIC).when(decorators.contains(&"classmethod"));
        let may_be_receiver = !cx.has(first, Flags::REST | Flags::KEYWORDS) && !OF_THE_CLASS.contains(&written.text());
        cx.flag(first, (of_class | Flags::RECEIVER.when(is_self)).when(may_be_receiver));
    }
    let returns = node.find("returns").and_then(SyntaxNode::last).map(|part| annotation(cx, part));
    returns.into_iter().for_each(|returns| _ = cx.flag(returns, place));
    // Other files need the body too: it declares fields and globals.
    let body = cx.lower(block);
    // The body of `def add(n): total += n` is a list of statements like any other.
    let body = Some(if block.rule() == "block" { body } else { cx.group(block, &[body]) });
    let function = cx.add(node, Node::Function { name, generics, parameters, returns, throws: List::EMPTY, body });
    let is_opaque = decorators.iter().any(|it| !HARMLESS.contains(it)) || OF_THE_CLASS.contains(&written.text());
    let flags = Flags::STATIC.when(is_static)
        | Flags::OPAQUE.when(is_opaque)
        | Flags::CONSTRUCTOR.when(is_method && written.text() == "__init__")
        | Flags::LAZY.when(node.has("async") || block.text().contains("yield"));
    cx.file_flags |= Flags::OPEN.when(!is_method && cx.is_outline && written.text() == "__getattr__");
    Some(cx.flag(function, flags))
}

pub fn lambda<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let parameters = parameters(cx, node.part(1).filter(|part| part.token() != ":"), Flags::OUTSIDE);
    let value = cx.lower(node.last()?);
    let (body, none) = (Some(cx.add(node.last()?, Node::Return(Some(value)))), List::EMPTY);
    let function =
        cx.add(node, Node::Function { name: None, generics: none, parameters, returns: None, throws: none, body });
    Some(cx.flag(function, Flags::LAZY.when(node.text().contains("yield"))))
}

fn parameters<'t>(cx: &mut Lowering<'t>, node: Option<SyntaxNode<'t>>, place: Flags) -> List {
    const LISTS: [&str; 7] =
        ["parameters", "plain", "defaulted", "plain_slash", "defaulted_slash", "starred_parameters", "keyword_only"];
    let parts = node.map(|node| flatten(node, &LISTS)).unwrap_or_default();
    let (mut all, mut later) = (Vec::new(), Flags::NONE);
    for written in parts.split(|part| part.token() == ",") {
        let (Some(first), Some(last)) = (written.first(), written.last()) else { continue };
        let (flags, rest) = match first.token() {
            "/" => {
                all.iter().for_each(|&earlier| _ = cx.flag(earlier, Flags::POSITIONAL_ONLY));
                continue;
            }
            "*" => {
                later = Flags::KEYWORD_ONLY;
                (Flags::REST, &written[1..])
            }
            "**" => (Flags::KEYWORDS, &written[1..]),
            _ => (later, written),
        };
        let Some(&one) = rest.first() else { continue };
        let name = Some(cx.name(one.part(0).unwrap_or(one)));
        let typed = one.part(2).map(|part| annotation(cx, part)).map(|typed| cx.flag(typed, place));
        let value = rest.get(2).map(|&part| cx.lower(part)).map(|value| cx.flag(value, Flags::OUTSIDE));
        let parameter = cx.add(first.range().start..last.range().end, Node::Variable { name, typed, value });
        all.push(cx.flag(parameter, flags));
    }
    cx.add_list(&all)
}

fn generics<'t>(cx: &mut Lowering<'t>, item: SyntaxNode<'t>) -> Option<List> {
    let mut all = Vec::new();
    for parameter in item.find("type_parameters").iter().flat_map(|list| list.all("type_parameter")) {
        let mut parts = parameter.parts_as("type_parameter").filter(|it| !matches!(it.token(), "*" | "**" | ":" | "="));
        let name = Some(cx.name(parts.next()?));
        let bounds: Vec<NodeId> = parts.map(|part| annotation(cx, part)).collect();
        let typed = Some(cx.tagged(parameter, tag::UNKNOWN, &bounds));
        let variable = cx.add(parameter, Node::Variable { name, typed, value: None });
        all.push(cx.flag(variable, Flags::OPAQUE));
    }
    Some(cx.add_list(&all))
}

pub fn class<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>, decorators: &[&str]) -> Option<NodeId> {
    let (name, generics, block) = (Some(cx.name(node.part(1)?)), generics(cx, node)?, node.last()?);
    let written = node.after("(").filter(|part| part.token() != ")");
    let bases = written.map_or(List::EMPTY, |written| arguments(cx, written));
    let members = cx.lower_all(block.parts_as("block").filter(|part| part.token().is_empty()));
    let class = cx.add(node, Node::Class { name, generics, bases, members });
    let has_any = |text: &str, words: &[&str]| words.iter().any(|word| text.contains(word));
    let is_made_otherwise = has_any(written.map_or("", SyntaxNode::text), &["metaclass", "Enum", "Flag"])
        || block.text().contains("__new__")
        || decorators.iter().any(|it| !matches!(*it, "dataclass" | "final" | "total_ordering"));
    let flags = (Flags::OPAQUE | Flags::OPEN | Flags::UNCOUNTED).when(is_made_otherwise)
        | Flags::UNCOUNTED.when(decorators.contains(&"dataclass"))
        | Flags::OPEN.when(has_any(block.text(), &["__getattr", "__slots__", "__class__ =", "setattr(", "__dict__"]));
    Some(cx.flag(class, flags))
}

/// `type Pair[T] = tuple[T, T]`
pub fn alias<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let (name, generics, value) = (cx.name(node.part(1)?), generics(cx, node)?, annotation(cx, node.last()?));
    let parts = [cx.list(generics), &[value]].concat();
    let target = cx.block(node, &parts);
    let alias = cx.add(node, Node::Alias { name, target });
    Some(cx.flag(alias, Flags::OPAQUE))
}

pub fn import<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let (parts, mut imports): (Vec<_>, _) = (node.parts().skip(1).collect(), Vec::new());
    for written in parts.split(|part| part.token() == ",") {
        // `import a.b` declares `a`, and `import a.b as c` declares `c` as `a.b`.
        let (module, name) = match *written {
            [path] => (path.part(0).unwrap_or(path), path.part(0).unwrap_or(path)),
            [path, _, name] => (path, name),
            _ => return None,
        };
        let (module, binding) = (cx.word(module), Some(cx.name(name)));
        imports.push(cx.add(node, Node::Import { module, member: None, binding }));
    }
    Some(cx.group(node, &imports))
}

pub fn from_import<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let last = node.parts().take_while(|part| part.token() != "import").last()?;
    let path = node.part(1)?.range().start..last.range().end;
    let mut imports = Vec::new();
    for written in listed(node.parts().skip_while(|part| part.token() != "import").skip(1)) {
        if matches!(written.token(), "(" | ")") {
            continue;
        }
        let module = cx.add(path.clone(), Node::Word);
        let member = (written.token() != "*").then(|| cx.name(written.part(0).unwrap_or(written)));
        let binding = written.part(2).map(|name| cx.name(name)).or(member);
        imports.push(cx.add(node, Node::Import { module, member, binding }));
    }
    Some(cx.group(node, &imports))
}
