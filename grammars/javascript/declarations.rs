//! Names that are declared twice or are used while they have no value, and functions that lack a `super` or an `async`.

use darn_engine::Edit;
use darn_engine::checker::check::{Finding, Model, Proposal};
use darn_engine::checker::hir::{Flags, Hir, Node, NodeId};
use darn_engine::checker::resolve::{Kind, ModuleId, Symbol};

use super::mends::starting_value;
use super::{ARROW, CHAINED, OBJECT};

/// A `let`, `const`, class or import that shares its scope with a `var`, a function or a parameter of its name.
pub fn redeclared(model: &Model, item: NodeId) -> Option<Finding> {
    let (hir, own) = (model.hir, model.symbol_of(ModuleId::MAIN, item)?);
    // A function in a block is not hoisted past such a name.
    let is_rival = |&it: &Symbol| {
        let place = model.module.scope_of(model.declaration(it).item);
        !model.flags(it).has(Flags::UNIQUE)
            && (model.kind(it) != Kind::Function || place == model.declaration(it).scope)
    };
    let names = [own, model.alike(own).find(is_rival)?].map(|it| model.declaration(it).name);
    let (first, second) = (
        names.into_iter().flatten().min_by_key(|&it| hir.start(it))?,
        names.into_iter().flatten().max_by_key(|&it| hir.start(it))?,
    );
    let fix = model
        .symbol_of(ModuleId::MAIN, second)
        .and_then(|it| model.undeclare(it))
        .map(|edit| Proposal::new([edit]).guess());
    let mut finding =
        Finding::new("declared-twice", hir.range(second), format!("{} is declared already.", model.quote(second)));
    finding.marks.push(hir.range(first));
    Some(finding.offering(fix).fragile())
}

/// A `let`, `const` or class is of no use until its declaration has run.
pub fn too_early(model: &Model, name: NodeId) -> Option<Finding> {
    let (hir, module) = (model.hir, model.module);
    let declared = module.declaration(module.binding(name)?);
    let is_lexical = hir.has(declared.item, Flags::UNIQUE) && matches!(declared.kind, Kind::Variable | Kind::Class);
    let end = if declared.kind == Kind::Class { hir.start(declared.item) } else { hir.end(declared.item) };
    if !is_lexical || hir.start(name) >= end || module.is_declared_name(name) {
        return None;
    }
    let is_later = |it: NodeId| match hir[it] {
        Node::Function { .. } | Node::Other { tag: "exported", .. } => true,
        Node::Class { .. } => !hir.has(it, OBJECT),
        _ => false,
    };
    if hir.ancestors(name).take_while(|&it| !hir.holds(it, declared.item) || it == declared.item).any(is_later) {
        return None;
    }
    let (own, line) = (model.quote(name), model.line_of(declared.item));
    let statement = hir.parent(declared.item).filter(|_| declared.kind == Kind::Variable).unwrap_or(declared.item);
    if hir.holds(declared.item, name) {
        let message = format!("This declares a new {own}, which has no value yet when it is used here.");
        // `let total = total + n` meant the variable outside.
        let fix = Proposal::new([Edit::new(hir.start(statement)..hir.start(declared.item), "")]).guess();
        let is_alone = hir.start(statement) + "const ".len() >= hir.start(declared.item);
        let outer = module
            .scopes_around(declared.scope)
            .skip(1)
            .any(|it| module.declared(it, module.key(hir.text(name))).next().is_some());
        return Some(
            Finding::new("never-set", hir.range(name), message).offering((is_alone && outer).then_some(fix)).fragile(),
        );
    }
    let message = format!("{own} is declared on line {line}, so it cannot be used before that.");
    let user = hir.ancestors(name).find(|&it| hir.parent(it) == hir.parent(statement));
    let fix = user.filter(|_| model.tree.starts_line(hir.start(statement))).map(|user| {
        let moved = [
            model.tree.insert_before(hir.start(user), hir.text(statement)),
            model.tree.delete_statement(hir.range(statement)),
        ];
        Proposal::new(moved).titled(format!("move the declaration of {own} up")).guess()
    });
    Some(Finding::new("never-set", hir.range(name), message).offering(fix).fragile())
}

/// In a class that extends another, there is no `this` until `super` has been called.
pub fn without_super(model: &Model, constructor: NodeId, body: NodeId) -> Option<Finding> {
    let hir = model.hir;
    let Node::Class { bases, .. } = hir[hir.parent(constructor)?] else { return None };
    let (Node::Block(statements), [_]) = (hir[body], hir.list(bases)) else { return None };
    let call = hir.descendants(body).find(|&it| hir[it] == Node::Super && hir.call_of(it).is_some());
    let is_direct =
        |it: NodeId| hir.function_around(it) == Some(constructor) && hir.class_around(it) == hir.parent(constructor);
    let Some(this) = hir.descendants(body).find(|&it| hir[it] == Node::This && is_direct(it)) else {
        let may_leave = hir.descendants(body).any(|it| matches!(hir[it], Node::Return(Some(_)) | Node::Throw(_)));
        let (start, message) =
            (hir.start(constructor), "This class extends another, so its constructor has to call `super(…)`.");
        let finding = Finding::new("never-set", start..start + "constructor".len(), message).fragile();
        let is_wrong = call.is_none() && !may_leave && !hir.has(body, Flags::SKIPPED);
        return is_wrong.then_some(Finding { may_settle: true, ..finding });
    };
    let first = hir.start(*hir.list(statements).first()?);
    let fix = match call {
        Some(call)
            if hir.start(call) < hir.start(this) || hir.function_around(call).is_some_and(|it| hir.has(it, ARROW)) =>
        {
            return None;
        }
        Some(call) => {
            let statement = model.statement_around(call)?;
            let edits = [
                model.tree.insert_before(first, hir.text(statement)),
                model.tree.delete_statement(hir.range(statement)),
            ];
            Proposal::new(edits).titled("move the call of `super` up")
        }
        None => {
            let class = model.symbol_of(ModuleId::MAIN, hir.parent(constructor)?)?;
            let inherited =
                model.ancestry(class).classes.get(1).and_then(|&base| model.constructors(base).first().copied());
            let names = |hir: &Hir, function| -> Vec<String> {
                hir.parameters(function)
                    .iter()
                    .filter_map(|&it| hir.last_name(it))
                    .map(|it| hir.text(it).to_owned())
                    .collect()
            };
            let (own, mut wanted) = (
                names(hir, constructor),
                inherited.map_or(Vec::new(), |it| names(model.hir_of(it), model.declaration(it).item)),
            );
            wanted.truncate(wanted.iter().take_while(|it| own.contains(it)).count());
            Proposal::new([model.tree.insert_before(first, &format!("super({});", wanted.join(", ")))])
        }
    };
    let message = "This class extends another, so `super(…)` has to be called before `this` is used.";
    Some(Finding::new("never-set", hir.range(this), message).offering([fix.guess()]))
}

/// A `let` that nothing in the file assigns, with a member or a subscript after it in another function. Inference
/// lets that pass, as another script may assign it.
pub fn never_given(model: &Model, item: NodeId) -> Option<Finding> {
    let (hir, symbol) = (model.hir, model.symbol_of(ModuleId::MAIN, item)?);
    let uses = Some(symbol).filter(|&it| model.declaration(it).is_captured).map(|it| model.uses_of(it))?;
    let is_owner = |&name: &NodeId| {
        hir.parent(name).is_some_and(|it| {
            !hir.has(it, CHAINED)
                && matches!(hir[it], Node::Member { receiver: own, .. } | Node::Index { base: own, .. } if own == name)
        })
    };
    let name = *uses
        .first()
        .filter(|_| uses.iter().any(is_owner) && uses.iter().all(|&it| hir.assignment_to(it).is_none()))?;
    if !is_owner(&name) || model.type_of(name).is_known() {
        return None;
    }
    let message = format!("Nothing in this file gives {} a value, so it is `undefined` here.", model.quote(name));
    let finding = Finding::doubt("never-set", hir.range(name), message).offering(starting_value(model, item, name));
    Some(Finding { may_settle: true, ..finding.fragile() })
}

/// Only a function that is declared `async` may wait. Before a bracket or a sign, `await` may be a plain name.
pub fn await_without_async(model: &Model, operator: NodeId, operand: NodeId) -> Option<Finding> {
    let (hir, text) = (model.hir, model.tree.text);
    let gap = text.get(hir.end(operator)..hir.start(operand))?;
    if hir.text(operator) != "await" || gap != " " || !hir.text(operand).starts_with(char::is_alphabetic) {
        return None;
    }
    let function = hir.function_around(operator)?;
    let (start, heading) = (hir.start(function), hir.text(function).split(['(', '=']).next()?);
    if heading.contains("async") || text[..start].trim_end().ends_with("async") {
        return None;
    }
    let before = text[..start].trim_end().strip_suffix("await").map_or(start, str::len);
    let may_be_async = !hir.has(function, Flags::CONSTRUCTOR)
        && !heading.split_whitespace().any(|word| matches!(word, "static" | "get" | "set"));
    let fix = may_be_async.then(|| Proposal::new([Edit::new(before..start, "async ")]).guess());
    let message = "`await` works only in a function that has `async` before it.";
    Some(Finding::new("misplaced", hir.range(operator), message).offering(fix))
}
