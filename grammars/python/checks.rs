//! The words for what is wrong in a Python program.

use darn_engine::checker::Sort;
use darn_engine::checker::check::{Checks, Finding, Model, Severity, describe, explain};
use darn_engine::checker::hir::{Node, NodeId};
use darn_engine::checker::infer::{Fault, Report, Ty, Type, Types};
use darn_engine::checker::resolve::{Meaning, ModuleId, ScopeId, Usage};

use super::sources::{culprits, decimal_commas};
use super::typing::fault;
use super::values::{Value, callee_name, contents};
use super::{Python, doubts, formats, severity};

impl Checks for Python {
    /// As in `getattr(pet, "name")` and `__all__ = ["Pet"]`.
    fn may_be_a_name(&self, model: &Model, literal: NodeId) -> bool {
        let is_special = |it| matches!(model.hir[it], Node::Assign { target, .. } if matches!(model.hir.text(target), "__all__" | "__slots__"));
        model.hir.parent(literal).is_some_and(|call| model.library_call(call).ends_with("attr"))
            || model.hir.ancestors(literal).take(3).any(is_special)
    }

    /// A stub is never run.
    fn is_fragment(&self, model: &Model) -> bool {
        model.extension() == "pyi"
    }

    fn severity(&self, model: &Model, report: &Report) -> Option<Severity> {
        severity::of(model, report)
    }

    fn describe(&self, model: &Model, report: &Report) -> Option<Finding> {
        let mut finding = own_words(model, report).or_else(|| describe(model, report))?;
        // A run reports the line on which a call or an operation starts, though the slip may be on a later one.
        let (hir, tree, parent) = (model.hir, model.tree, model.hir.parent(report.node));
        let head = match report.fault {
            Fault::Operands { .. } => Some(report.node),
            Fault::Mismatch { .. } | Fault::Own { .. } => parent.and_then(|it| match hir[it] {
                Node::Call { callee, .. } if callee != report.node => hir.last_name(callee),
                Node::Binary { .. } => Some(it),
                _ => None,
            }),
            _ => None,
        };
        if let Some(head) = head.filter(|&it| tree.line_end(hir.start(it)) < finding.marks[0].start) {
            finding.marks.insert(0, hir.start(head)..hir.end(head).min(tree.line_end(hir.start(head))));
        }
        Some(finding)
    }

    fn noun(&self, types: &Types, ty: Ty) -> Option<String> {
        let noun = match (types.primitive_name(ty), Value::of(types, ty)) {
            ("number" | "numeric", _) => "a number",
            ("quotient", _) => "a result of `/`",
            ("iterable", _) => "something with items",
            ("callable", _) => "a function or a type",
            _ if types.library_class(ty) == "bool" => "`True` or `False`",
            _ if types.library_class(ty) == "bytes" => "bytes",
            _ if types.library_class(ty) == "ndarray" => "an array",
            _ if types.library_class(ty) == "TextIOWrapper" => "a file",
            (_, Value::Int) => "a whole number",
            (_, Value::Float) => "a decimal number",
            (_, Value::Text) => "text",
            (_, Value::List) => "a list",
            (_, Value::Tuple) => "a tuple",
            (_, Value::Dict) => "a dictionary",
            (_, Value::Set) => "a set",
            (_, Value::Range) => "a range",
            (_, Value::Class) => "a class",
            _ => {
                // What a function takes: a beginner has not met bytes, and leaves out what may be `None`.
                let Type::Union(all) = types.get(ty) else { return None };
                let is_worth_naming =
                    |it: &Ty| *it != Ty::NULL && !matches!(types.library_class(*it), "bytes" | "bytearray");
                let nouns: Option<Vec<String>> =
                    all.iter().copied().filter(is_worth_naming).map(|it| self.noun(types, it)).collect();
                return nouns.filter(|nouns| !nouns.is_empty()).map(|nouns| nouns.join(" or "));
            }
        };
        Some(noun.to_owned())
    }

    fn sort(&self, types: &Types, ty: Ty) -> Option<Sort> {
        match Value::of(types, ty) {
            Value::Int if types.library_class(ty) == "bool" => Some(Sort::Truth),
            Value::Int => Some(Sort::Whole),
            Value::Float | Value::Number => Some(Sort::Real),
            Value::Text => Some(Sort::Text),
            _ => None,
        }
    }

    fn check(&self, model: &Model) -> Vec<Finding> {
        model.module.nodes().filter_map(|node| doubts::at(model, node)).collect()
    }
}

fn own_words(model: &Model, report: &Report) -> Option<Finding> {
    let (hir, node) = (model.hir, report.node);
    let (kind, message) = match (report.fault, hir[node]) {
        (Fault::Own { tag, ty }, _) => own(model, node, tag, ty)?,
        (Fault::NotCallable(_), Node::Call { callee, .. }) if hides_function(model, callee) => {
            let name = model.quote(callee);
            let message = format!("Your variable {name} hides the function {name}; give the variable another name.");
            return Some(Finding::new("not-a-function", hir.range(callee), message));
        }
        (Fault::Unset, _) if let Some(call) = report.call => {
            let (name, line) = (model.quote(node), model.line_of(call));
            ("never-set", format!("{name} does not exist yet when the call on line {line} gets here."))
        }
        (Fault::Unset, _) if !report.is_partial && hides_global(model, node) => {
            let name = model.quote(node);
            (
                "never-set",
                format!("This function assigns {name}, so it has a {name} of its own, which has no value yet."),
            )
        }
        (
            Fault::Operands { left, right: Some(right) },
            Node::Binary { operator, .. } | Node::Assign { operator: Some(operator), .. },
        ) => {
            return operands(model, report, operator, left, right);
        }
        _ => return None,
    };
    Some(Finding::new(kind, hir.start(node)..hir.end(node).min(model.tree.line_end(hir.start(node))), message))
}

/// Whether a name is the program's variable, and also one of the library's functions that it could otherwise call.
pub fn hides_function(model: &Model, name: NodeId) -> bool {
    let outside = || model.follow(model.lookup_imported(ModuleId::MAIN, model.hir.text(name), Usage::Callee));
    let is_callable = |it| matches!(model.item(it), Node::Function { .. } | Node::Class { .. });
    model.hir[name] == Node::Name && model.declaring_item(name).is_some() && outside().symbol().is_some_and(is_callable)
}

fn hides_global(model: &Model, name: NodeId) -> bool {
    let is_local = |meaning: Meaning| meaning.symbol().is_some_and(|it| model.declaration(it).scope != ScopeId::FILE);
    let mut globals = model.module.declared(ScopeId::FILE, model.module.key(model.hir.text(name)));
    is_local(model.meaning(name)) && globals.next().is_some()
}

/// The two slips whose cause the types alone do not show.
fn operands(model: &Model, report: &Report, operator: NodeId, left: Ty, right: Ty) -> Option<Finding> {
    let hir = model.hir;
    let has_comma = |&it: &NodeId| {
        Value::of(model, model.type_of(it)) == Value::Tuple && decimal_commas(model, model.origin(it)).next().is_some()
    };
    let message = match culprits(model, report).iter().copied().find(has_comma) {
        Some(tuple) => {
            format!("{}; a decimal number has a `.`, not a `,`.", explain(model, tuple, model.type_of(tuple)))
        }
        None if hir.text(operator) == "^" && [left, right].iter().all(|&it| Value::of(model, it).is_number()) => {
            return Some(Finding::new("power", hir.range(operator), "`^` is not a power in Python; `**` is."));
        }
        None => return None,
    };
    Some(Finding::new("wrong-type", hir.range(operator), message))
}

fn own(model: &Model, node: NodeId, tag: &str, ty: Ty) -> Option<(&'static str, String)> {
    let (hir, quoted) = (model.hir, model.quote(node));
    let function = || hir.parent(node).map_or("", |call| callee_name(hir, call));
    Some(match (tag, hir[node]) {
        (fault::IMMUTABLE, Node::Index { base, .. }) => {
            ("wrong-type", format!("{}, so no item of it can be changed.", explain(model, base, ty)))
        }
        (fault::OUT_OF_RANGE, Node::Index { base, index }) => {
            let (count, base, index) = (model.get(ty).parts().len(), model.quote(base), model.quote(index));
            ("out-of-range", format!("{base} is a tuple of length {count}, so it has no item {index}."))
        }
        (fault::ZERO, Node::Name) => {
            ("zero-division", format!("{quoted} is always zero, and nothing can be divided by zero."))
        }
        (fault::ZERO, _) => ("zero-division", "Nothing can be divided by zero.".to_owned()),
        (fault::NO_NUMBER, _) => {
            let wanted = if Value::of(model, ty) == Value::Int { "a whole number" } else { "a number" };
            ("wrong-value", format!("{quoted} does not spell {wanted}, so `{}` cannot convert it.", function()))
        }
        (fault::ITEMS, _) => {
            let wanted = if function() == "join" { "text" } else { "a number" };
            (
                "wrong-type",
                format!("`{}` needs each item to be {wanted}, but each of {quoted} is {}.", function(), model.noun(ty)),
            )
        }
        (fault::UNORDERED, _) => (
            "wrong-type",
            format!("{}, so `{}` cannot compare it with the others.", explain(model, node, ty), function()),
        ),
        (fault::FORMAT_TYPE, _) => {
            ("format-type", format!("{}, which does not suit its format.", explain(model, node, ty)))
        }
        (fault::FORMAT, _) => ("format-type", format!("Python cannot read the format {quoted}.")),
        (fault::FORMAT_COUNT, _) => ("format-count", format_count(model, node, ty)?),
        _ => return None,
    })
}

fn format_count(model: &Model, node: NodeId, ty: Ty) -> Option<String> {
    let hir = model.hir;
    let format = match hir[hir.parent(node)?] {
        Node::Binary { left, operator, right } if right == node && hir.text(operator) == "%" => left,
        _ => return Some("The format has a `{}` for a value that `format` is not given.".to_owned()),
    };
    let wanted = formats::percent_letters(contents(hir, format)?)?.len();
    let given = if let Type::Tuple(items) = model.get(ty) { items.len() } else { 1 };
    Some(format!(
        "The format has places for {wanted} value{}, but is given {given}.",
        if wanted == 1 { "" } else { "s" }
    ))
}
