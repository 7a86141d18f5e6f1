//! What is legal in Python and seldom meant, where it takes types or spacing to tell. `doubts.darn` has the rest.

use darn_engine::Edit;
use darn_engine::checker::check::{Finding, Model, Proposal, explain, insert};
use darn_engine::checker::hir::{Flags, List, Literal, Node, NodeId, Sequence};
use darn_engine::checker::infer::Ty;
use darn_engine::checker::resolve::{Meaning, ModuleId, Usage};
use darn_engine::checker::spelling::Likeness;

use super::lower::tag;
use super::mends::{self, wrap};
use super::scoping::is_beside;
use super::sources::{decimal_commas, typed_in};
use super::values::{Value, callee_name};

/// Modules that beginners import, and so misspell.
const TAUGHT: [&str; 10] =
    ["math", "random", "numpy", "turtle", "string", "datetime", "time", "tkinter", "statistics", "collections"];
/// Modules of other people's whose names are near those.
const NEAR_AND_REAL: [&str; 11] =
    ["cmath", "mpmath", "sympy", "numba", "cupy", "path", "timm", "utime", "urandom", "ucollections", "Tkinter"];
const COMMON_METHODS: [&str; 18] = [
    "append",
    "extend",
    "insert",
    "remove",
    "reverse",
    "index",
    "split",
    "strip",
    "lower",
    "upper",
    "replace",
    "format",
    "startswith",
    "endswith",
    "isdigit",
    "isalpha",
    "capitalize",
    "join",
];

pub fn at(model: &Model, node: NodeId) -> Option<Finding> {
    let hir = model.hir;
    match hir[node] {
        Node::Statement(value) => unused_value(model, value),
        Node::Assign { target, operator: None, value } if hir[target] == Node::Name => {
            assignment(model, node, target, value)
        }
        Node::Binary { left, operator, right } if matches!(hir.text(operator), "==" | "!=") => {
            never_equal(model, operator, left, right).or_else(|| never_equal(model, operator, right, left))
        }
        Node::Member { receiver, name } if hir[receiver] == Node::Name && model.type_of(receiver) == Ty::UNKNOWN => {
            misspelt_method(model, node, receiver, name)
        }
        Node::Function { name: Some(name), parameters, .. } if parameters == List::EMPTY => {
            missing_self(model, node, name)
        }
        Node::Assign { target, operator: Some(_), .. } => never_started(model, target),
        Node::Import { module, .. } => import(model, module),
        Node::Other { tag: tag::YIELD, .. } if hir.function_around(node).is_none() => {
            let keyword = hir.start(node)..hir.start(node) + "yield".len();
            Some(Finding::new("misplaced", keyword, "This `yield` is not inside a function.").fragile())
        }
        _ => None,
    }
}

fn value_of(model: &Model, node: NodeId) -> Value {
    Value::of(model, model.type_of(node))
}

/// Code in a `try` may be there just to see whether it fails.
fn is_tried(model: &Model, node: NodeId) -> bool {
    model.hir.ancestors(node).any(|it| matches!(model.hir[it], Node::Try { body, .. } if model.hir.holds(body, node)))
}

fn unused_value(model: &Model, value: NodeId) -> Option<Finding> {
    let hir = model.hir;
    let finding = match hir[value] {
        Node::Name | Node::Member { .. } if value_of(model, value) == Value::Function => not_called(model, value),
        Node::Call { callee, .. } => {
            let Node::Member { receiver, name } = hir[callee] else { return None };
            let is_pure = matches!(hir.text(name), "upper" | "lower" | "strip" | "replace" | "title" | "capitalize");
            if !is_pure || hir[receiver] != Node::Name || value_of(model, receiver) != Value::Text {
                return None;
            }
            Finding::doubt(
                "no-effect",
                hir.range(receiver),
                "A string never changes; this makes a new one, and forgets it.",
            )
            .offering([Proposal::new([insert(hir.start(value), format!("{} = ", hir.text(receiver)))])])
        }
        Node::Binary { left, operator, .. } if hir[left] == Node::Name && value_of(model, value).is_number() => {
            let sign = Some(hir.text(operator)).filter(|it| matches!(*it, "+" | "-" | "*" | "/"))?;
            let message = format!("This works out a value and forgets it; `{sign}=` keeps it.");
            Finding::doubt("no-effect", hir.range(operator), message).offering([Proposal::new([Edit::new(
                hir.range(operator),
                format!("{sign}="),
            )])
            .guess()])
        }
        _ => return None,
    };
    (!is_tried(model, value)).then_some(finding)
}

fn not_called(model: &Model, function: NodeId) -> Finding {
    let (hir, name) = (model.hir, model.hir.last_name(function).unwrap_or(function));
    Finding::doubt("not-called", hir.range(name), format!("Without `()`, {} is not called.", model.quote(name)))
        .offering([Proposal::new([insert(hir.end(function), "()")])])
}

fn assignment(model: &Model, node: NodeId, target: NodeId, value: NodeId) -> Option<Finding> {
    let (hir, text) = (model.hir, model.tree.text);
    let start = hir.start(value);
    if text[..start].ends_with(" =") && text[start..].starts_with(['+', '-']) {
        return swapped_signs(model, target, value);
    }
    match hir[value] {
        Node::Name
            if hir.text(value) == "input" && hir.text(target) != "input" && !hir.text(target).contains("input") =>
        {
            let variable = model.meaning(target).symbol()?;
            let is_called = model.uses_of(variable).iter().any(|&it| hir.call_of(it).is_some());
            (value_of(model, value) == Value::Function && !is_called && !model.declaration(variable).is_captured)
                .then(|| not_called(model, value))
        }
        Node::Sequence { kind: Sequence::Tuple, items }
            if hir.list(items).len() == 2 && !text[start..].starts_with('(') =>
        {
            let comma = decimal_commas(model, value).next()?;
            let message =
                format!("This `,` makes {} a tuple of two values; a decimal number has a `.`.", model.quote(target));
            let fix = Proposal::new([Edit::new(comma..comma + 1, ".")]);
            Some(Finding::doubt("decimal-comma", comma..comma + 1, message).offering([fix]))
        }
        Node::Parentheses(_) | Node::Sequence { kind: Sequence::Tuple, .. } if hir.text(target) == "print" => {
            let message = "This `=` makes `print` a variable, and prints nothing.";
            let fix = Proposal::new([Edit::new(hir.end(target)..start, "")]);
            Some(Finding::doubt("not-called", hir.range(target), message).offering([fix]))
        }
        Node::Call { callee, .. } if model.type_of(value) == Ty::NULL => {
            let Node::Member { receiver, name } = hir[callee] else { return None };
            let is_lost = hir.text(receiver) == hir.text(target) && value_of(model, receiver) == Value::List;
            let (method, list) = (model.quote(name), model.quote(target));
            let message =
                format!("{method} changes the list in place and gives nothing back, so {list} becomes `None`.");
            let fix = Proposal::new([Edit::new(hir.start(node)..start, "")]);
            is_lost.then(|| Finding::doubt("no-value", hir.range(target), message).offering([fix]))
        }
        _ => None,
    }
}

/// `total =+ n`. `sign =-1` is only written tightly, unless a space follows its `-`.
fn swapped_signs(model: &Model, target: NodeId, value: NodeId) -> Option<Finding> {
    let (start, text) = (model.hir.start(value), model.tree.text);
    let sign = &text[start..start + 1];
    let first = model.meaning(target).symbol().and_then(|it| model.alike(it).next())?;
    let has_value = model.hir.start(model.declaration(first).item) < model.hir.start(target);
    let message =
        format!("`={sign}` replaces the value of {}; `{sign}=` changes it by that much.", model.quote(target));
    let fix = Proposal::new([Edit::new(start - 1..start + 1, format!("{sign}="))]);
    (has_value
        && model.hir.text(value)[1..].trim() != model.hir.text(target)
        && (sign == "+" || text[start + 1..].starts_with(' ')))
    .then(|| Finding::doubt("swapped-signs", start - 1..start + 1, message).offering([fix]))
}

fn never_equal(model: &Model, operator: NodeId, one: NodeId, other: NodeId) -> Option<Finding> {
    let hir = model.hir;
    let unsigned = if let Node::Unary { operand, .. } = hir[other] { operand } else { other };
    let Node::Literal(literal @ (Literal::Integer | Literal::Real | Literal::Text)) = hir[unsigned] else {
        return None;
    };
    let is_method =
        matches!(hir[one], Node::Member { name, .. } if matches!(hir.text(name), "lower" | "upper" | "strip"));
    match (value_of(model, one), literal) {
        (Value::Function, _) => Some(not_called(model, one)),
        (Value::Unknown, Literal::Text) if is_method => Some(not_called(model, one)),
        (Value::Text, Literal::Integer | Literal::Real) if !typed_in(model, one).is_empty() => {
            let message = format!("{}, so it never equals a number.", explain(model, one, model.type_of(one)));
            let quoted = wrap(hir, other, "\"", "\"");
            let fixes = mends::convert_input(model, hir.parent(one)?, &[one])
                .into_iter()
                .chain([Proposal::new(quoted).guess()]);
            Some(Finding::doubt("wrong-type", hir.range(operator), message).offering(fixes))
        }
        (Value::Int | Value::Float, Literal::Text)
            if matches!(callee_name(hir, model.origin(one)), "int" | "float") =>
        {
            let digits = super::values::contents(hir, other)
                .filter(|it| it.parse::<u32>().is_ok_and(|n| n.to_string() == *it))?;
            let message = format!("{}, so it never equals text.", explain(model, one, model.type_of(one)));
            let fix = Proposal::new([Edit::new(hir.range(other), digits)]);
            Some(Finding::doubt("wrong-type", hir.range(operator), message).offering([fix]))
        }
        _ => None,
    }
}

/// `global total` and `total += 1`, where nothing gives `total` a first value.
fn never_started(model: &Model, target: NodeId) -> Option<Finding> {
    let (hir, module) = (model.hir, model.module);
    let index = module.binding(target).filter(|&it| hir[target] == Node::Name && module.declaration(it).is_shared)?;
    let only_changes = |it: u32| {
        hir.parent(module.declaration(it).item)
            .is_some_and(|it| matches!(hir[it], Node::Assign { operator: Some(_), .. }))
    };
    let is_unset = module.alike(index).all(only_changes)
        && model.lookup_outside(ModuleId::MAIN, hir.text(target), Usage::Value) == Meaning::Unbound;
    is_unset.then(|| {
        let fix = Proposal::new([model.line_at_top(target, &format!("{} = 0", hir.text(target)))]).guess();
        let message = format!("Nothing in this file gives {} a first value.", model.quote(target));
        Finding { may_settle: true, ..Finding::doubt("never-set", hir.range(target), message).offering([fix]) }
    })
}

/// A method with no parameters, whose name is called on an object of unknown type.
fn missing_self(model: &Model, method: NodeId, name: NodeId) -> Option<Finding> {
    let hir = model.hir;
    model
        .owner(model.symbol_of(ModuleId::MAIN, method)?)
        .filter(|_| !hir.has(method, Flags::STATIC | Flags::OPAQUE))?;
    let calls_it = |it: NodeId| {
        matches!(hir[it], Node::Member { receiver, name: own } if hir.text(own) == hir.text(name) && model.type_of(receiver) == Ty::UNKNOWN)
            && hir.call_of(it).is_some()
    };
    let fix = Proposal::new([insert(model.tree.end(model.tree.beside_range(hir.range(name), 1)?), "self")]);
    let message = "A method gets its object as its first parameter, `self`.";
    model.module.nodes().any(calls_it).then(|| Finding::doubt("missing-self", hir.range(name), message).offering([fix]))
}

/// `marks.apend(…)`, where the type of `marks` is unknown, and no class that darn cannot see is at hand.
fn misspelt_method(model: &Model, member: NodeId, receiver: NodeId, name: NodeId) -> Option<Finding> {
    let (hir, written) = (model.hir, model.hir.text(name));
    if written.len() < 4 || hir.call_of(member).is_none() || COMMON_METHODS.contains(&written) {
        return None;
    }
    let is_near = |meant: &&str| {
        meant.len().abs_diff(written.len()) < 2
            && meant[..1].eq_ignore_ascii_case(written.get(..1).unwrap_or_default())
            && Likeness::of(written, meant).is_near(written.len())
    };
    let meant = COMMON_METHODS.into_iter().find(is_near)?;
    let is_variable = model.meaning(receiver).symbol().is_some_and(|it| model.kind(it).is_variable());
    let is_builtin = |class| model.find_member(model.named(class), written, Usage::Any) != Meaning::Unbound;
    let is_declared = !model.declarations_named(written).is_empty() || model.module.assigns_member(written);
    if !is_variable
        || is_declared
        || imports_much(model)
        || ["builtins.str", "builtins.dict"].into_iter().any(is_builtin)
    {
        return None;
    }
    let fix = Proposal::new([Edit::new(hir.range(name), meant)]);
    let message = format!("`{written}` looks like a slip for `{meant}`.");
    Some(Finding { may_settle: true, ..Finding::doubt("unseen-name", hir.range(name), message).offering([fix]) })
}

/// Whether the program imports any module but the first that are taught.
pub fn imports_much(model: &Model) -> bool {
    let is_other = |it| matches!(model.hir[it], Node::Import { module, .. } if !["math", "random", "string", "time"].contains(&model.hir.text(module)));
    model.module.nodes().any(is_other)
}

fn import(model: &Model, module: NodeId) -> Option<Finding> {
    let (hir, name) = (model.hir, model.hir.text(module));
    if TAUGHT.contains(&name) {
        let is_itself = model.module.name.strip_suffix(".py") == Some(name) && !matches!(name, "math" | "time");
        let message = || format!("This file is called `{name}.py`, so it imports itself; give the file another name.");
        return (is_itself && !model.has_file(ModuleId::MAIN, "__init__.py"))
            .then(|| Finding::doubt("unknown-header", hir.range(module), message()));
    }
    let meant = misspelt_module(model, name).filter(|_| !is_tried(model, module))?;
    let message = format!("Python comes with no module `{name}`; it looks like a slip for `{meant}`.");
    // Its uses change with it.
    let import = hir.parent(module)?;
    let is_use =
        |&it: &NodeId| hir[it] == Node::Name && hir.text(it) == name && model.declaring_item(it) == Some(import);
    let edits = model.module.nodes().filter(is_use);
    let others = edits.filter(|&it| hir.start(it) != hir.start(module));
    let fix = Proposal::new(others.chain([module]).map(|it| Edit::new(hir.range(it), meant)));
    Some(Finding::doubt("unknown-header", hir.range(module), message).offering([fix.guess()]))
}

/// The everyday module that an unknown one is spelt nearly as.
fn misspelt_module(model: &Model, name: &str) -> Option<&'static str> {
    let is_near = |meant: &&str| meant.len().abs_diff(name.len()) < 2 && Likeness::of(name, meant).is_near(meant.len());
    let meant =
        TAUGHT.into_iter().find(is_near).filter(|_| !name.contains(['.', '_']) && !NEAR_AND_REAL.contains(&name))?;
    (model.library(name).is_none() && !is_beside(model, name)).then_some(meant)
}
