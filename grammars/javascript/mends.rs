//! The fixes that only JavaScript has.

use darn_engine::Edit;
use darn_engine::checker::check::{Model, Proposal, insert};
use darn_engine::checker::hir::{Flags, Node, NodeId};
use darn_engine::checker::infer::{Fault, Report, Ty, Type};
use darn_engine::checker::mend::Mends;
use darn_engine::checker::resolve::Usage;

use super::checks::{is_constructible, operand_of};
use super::typing::{NOT_A_NUMBER, WRONG_OWNER};
use super::{BARE, JavaScript, OBJECT};

impl Mends for JavaScript {
    fn propose(&self, model: &Model, report: &Report) -> Vec<Proposal> {
        propose(model, report).into_iter().collect()
    }
}

fn propose(model: &Model, report: &Report) -> Option<Proposal> {
    let (hir, node) = (model.hir, report.node);
    match (report.fault, hir[node]) {
        (Fault::NotCallable(ty), _) if is_constructible(model, ty) => {
            Some(Proposal::new([insert(hir.start(node), "new ")]))
        }
        (Fault::NotIterable(ty), _) if model.class(ty).is_some() && model.text_beside(node, -1) == "of" => {
            let Node::Each { target, .. } = hir[hir.parent(node)?] else { return None };
            if matches!(hir[target], Node::Other { .. }) {
                return Some(wrapped(model, node, "Object.entries(", ")"));
            }
            let word = model.tree.beside_range(hir.range(node), -1)?;
            Some(Proposal::new([Edit::new(model.tree.range(word), "in")]).guess())
        }
        (Fault::NotIterable(_), Node::Member { receiver, name }) if hir.text(name) == "length" => {
            Some(Proposal::new([Edit::new(hir.end(receiver)..hir.end(node), "")]).guess())
        }
        (Fault::NotIndexable(Ty::NULL), Node::Index { base, .. }) => for_nothing(model, base),
        (Fault::NotCallable(Ty::NULL), Node::Call { callee, .. }) => with_return(model, callee),
        (Fault::NotIterable(Ty::NULL), _) => for_nothing(model, node),
        (Fault::Own { tag: NOT_A_NUMBER, ty: Ty::NULL }, _) => {
            let value = match hir[node] {
                _ if model.primitive_name(model.type_of(node)) == "string" => "\"\"",
                Node::Assign { operator: Some(sign), .. } | Node::Binary { operator: sign, .. }
                    if hir.text(sign) == "*" =>
                {
                    "1"
                }
                _ => "0",
            };
            let operand = operand_of(model, node, Ty::NULL)?;
            with_return(model, operand).or_else(|| first_value(model, model.origin(operand), value))
        }
        (Fault::Own { tag: NOT_A_NUMBER, ty }, _) => {
            Some(Proposal::new([insert(hir.end(operand_of(model, node, ty)?), "()")]))
        }
        (Fault::Own { tag: WRONG_OWNER, ty }, _) => {
            let (Node::Member { receiver, .. }, Some(class)) = (hir[hir.parent(node)?], model.class(ty)) else {
                return None;
            };
            let fix = Proposal::new([Edit::new(hir.range(receiver), model.name(class))]).guess();
            Some(fix).filter(|_| !model.is_library(class))
        }
        (Fault::UnknownMember { receiver }, _) => missing_member(model, node, receiver),
        (Fault::UnknownName, _) => foreign_function(model, node),
        _ => None,
    }
}

fn wrapped(model: &Model, node: NodeId, before: &str, after: &str) -> Proposal {
    Proposal::new([insert(model.hir.start(node), before), insert(model.hir.end(node), after)]).guess()
}

/// Gives a value to the `let` that has none.
fn first_value(model: &Model, item: NodeId, value: &str) -> Option<Proposal> {
    model.hir.has(item, BARE).then(|| Proposal::new([insert(model.hir.end(item), format!(" = {value}"))]).guess())
}

/// The same with an empty object of the kind that a use of the variable asks for.
pub fn starting_value(model: &Model, item: NodeId, used: NodeId) -> Option<Proposal> {
    let hir = model.hir;
    let value = match hir[hir.parent(used)?] {
        Node::Index { index, .. } if model.primitive_name(model.type_of(index)) != "number" => "{}",
        Node::Member { name, .. } => {
            let has = |path| {
                let found = model.find_member(model.named(path), hir.text(name), Usage::Any).symbol();
                found.is_some_and(|it| !model.is_of_root_class(it))
            };
            let kinds = [
                ("globals.Array", "[]"),
                ("globals.Map", "new Map()"),
                ("globals.Set", "new Set()"),
                ("globals.String", "\"\""),
            ];
            kinds.into_iter().find(|(path, _)| has(path)).map_or("{}", |(_, value)| value)
        }
        _ => "[]",
    };
    first_value(model, item, value)
}

/// For a value that is `undefined` where an object is needed.
fn for_nothing(model: &Model, value: NodeId) -> Option<Proposal> {
    with_return(model, value).or_else(|| starting_value(model, model.origin(value), value))
}

/// Makes the function that gave a value return what its last statement works out.
fn with_return(model: &Model, value: NodeId) -> Option<Proposal> {
    let (hir, function) = (model.hir, model.declaring_item(model.origin(value))?);
    let Node::Function { body: Some(body), .. } = hir[function] else { return None };
    let Node::Block(statements) = hir[body] else { return None };
    let Node::Statement(last) = hir[*hir.list(statements).last()?] else { return None };
    let is_a_value = !matches!(hir[last], Node::Assign { .. } | Node::Step { .. }) && model.type_of(last) != Ty::NULL;
    is_a_value.then(|| Proposal::new([insert(hir.start(last), "return ")]).guess())
}

fn missing_member(model: &Model, name: NodeId, ty: Ty) -> Option<Proposal> {
    let hir = model.hir;
    let (whole, text) = (hir.parent(name)?, hir.text(name));
    if let Type::Module(module) = model.get(ty) {
        let Node::Import { binding: Some(binding), .. } = hir[whole] else { return None };
        let is_named = text == "default" && model.exported(module, hir.text(binding), Usage::Any).symbol().is_some();
        return is_named.then(|| wrapped(model, binding, "{ ", " }"));
    }
    let Node::Member { receiver, .. } = hir[whole] else { return None };
    let has = |path| model.find_member(model.named(path), text, Usage::Any).symbol().is_some();
    let (call, origin) = (hir.call_of(whole), model.origin(receiver));
    let is_literal = model.class(ty).is_some_and(|it| model.flags(it).has(OBJECT));
    match (model.primitive_name(ty), model.library_class(ty)) {
        _ if ty == Ty::NULL => for_nothing(model, receiver),
        // The function was meant to be called first.
        _ if matches!(model.get(ty), Type::Function(..)) => {
            Some(Proposal::new([insert(hir.end(receiver), "()")]).guess())
        }
        ("string", _) if has("globals.Number") => Some(wrapped(model, receiver, "Number(", ")")),
        ("string", _) if text == "reverse" || text == "sort" => Some(
            Proposal::new([insert(hir.end(receiver), ".split(\"\")"), insert(hir.end(call?), ".join(\"\")")]).guess(),
        ),
        ("string", _) if has("globals.Array") && text != "push" => Some(wrapped(model, receiver, "", ".split(\"\")")),
        ("number", _) if has("globals.String") => Some(wrapped(model, receiver, "String(", ")")),
        ("number", _) if has("globals.Math") && hir.arguments(call?).is_empty() => {
            Some(Proposal::new([Edit::new(hir.range(call?), format!("Math.{text}({})", hir.text(receiver)))]).guess())
        }
        (_, "Array") if matches!(text, "max" | "min") && hir.arguments(call?).is_empty() => Some(
            Proposal::new([Edit::new(hir.range(call?), format!("Math.{text}(...{})", hir.text(receiver)))]).guess(),
        ),
        (_, "HTMLCollection" | "NodeList" | "Set")
            if has("globals.Array") && call.is_some() && text != "push" && text != "includes" =>
        {
            Some(wrapped(model, receiver, "Array.from(", ")"))
        }
        (_, "HTMLCollection" | "NodeList") if has("globals.Element") => Some(wrapped(model, receiver, "", "[0]")),
        (_, "Promise") if hir.function_around(origin).is_none_or(|it| hir.has(it, Flags::LAZY)) => {
            Some(if origin == receiver {
                wrapped(model, origin, "(await ", ")")
            } else {
                wrapped(model, origin, "await ", "")
            })
        }
        _ if is_literal && matches!(text, "keys" | "values" | "entries") => {
            Some(Proposal::new([Edit::new(hir.range(call?), format!("Object.{text}({})", hir.text(receiver)))]).guess())
        }
        _ if is_literal && text == "length" => Some(wrapped(model, receiver, "Object.keys(", ")")),
        _ if is_literal && matches!(text, "push" | "pop") && hir.text(origin) == "{}" => {
            Some(Proposal::new([Edit::new(hir.range(origin), "[]")]).guess())
        }
        _ if is_literal && matches!(text, "forEach" | "map" | "filter" | "reduce") => {
            Some(wrapped(model, receiver, "Object.values(", ")"))
        }
        _ => None,
    }
}

/// Python's `len(items)` and `sqrt(x)`.
fn foreign_function(model: &Model, name: NodeId) -> Option<Proposal> {
    let (hir, call) = (model.hir, model.hir.call_of(name)?);
    match (hir.text(name), hir.arguments(call)) {
        ("len" | "length", &[only]) if matches!(hir[only], Node::Name | Node::Member { .. } | Node::Index { .. }) => {
            Some(Proposal::new([Edit::new(hir.range(call), format!("{}.length", hir.text(only)))]).guess())
        }
        (text, _) => {
            model.find_member(model.named("globals.Math"), text, Usage::Any).symbol()?;
            Some(wrapped(model, name, if text == "log" { "console." } else { "Math." }, ""))
        }
    }
}
