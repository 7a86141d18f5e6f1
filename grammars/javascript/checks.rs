//! Which of inference's faults count in JavaScript, their words, and the findings that need no flow.

use std::cell::OnceCell;

use darn_engine::Edit;
use darn_engine::checker::Sort;
use darn_engine::checker::check::{Checks, Finding, Model, Proposal, Severity, describe, explain, insert};
use darn_engine::checker::hir::{Flags, Literal, Node, NodeId};
use darn_engine::checker::infer::{Fault, Report, Ty, Type, Types};
use darn_engine::checker::mend::is_nearly_known;
use darn_engine::checker::resolve::{Kind, ModuleId, Symbol, Usage};

use super::members::{self, Survey};
use super::modules::exports;
use super::typing::{NOT_A_NUMBER, WRONG_OWNER};
use super::{ARROW, BARE, JavaScript, OBJECT};

impl Checks for JavaScript {
    fn severity(&self, model: &Model, report: &Report) -> Option<Severity> {
        let (hir, node) = (model.hir, report.node);
        let severity = match report.fault {
            _ if report.is_partial => None,
            // An object may be given that method later.
            Fault::NotIterable(ty) if model.class(ty).is_some() && model.tree.text.contains("Symbol.iterator") => None,
            Fault::UnknownMember { receiver } => match model.get(receiver) {
                Type::Null => Some(Severity::Error),
                Type::Module(module) => {
                    (exports(&model.module(module).hir, hir.text(node)) == Some(false)).then_some(Severity::Error)
                }
                _ => None,
            },
            // Node lets a file end itself so.
            Fault::Misplaced if matches!(hir[node], Node::Return(_)) => {
                (!model.tree.text.contains("require(")).then_some(Severity::Doubt)
            }
            Fault::Own { tag: NOT_A_NUMBER, .. } => report.call.is_none().then_some(Severity::Doubt),
            // A `var` is `undefined` until then, which only matters where a value is needed.
            Fault::Unset => {
                let is_var = hir.has(model.declaring_item(node)?, Flags::HOISTED);
                let is_needed = match hir[hir.parent(node)?] {
                    Node::Member { .. } | Node::Step { .. } => true,
                    Node::Call { callee, .. } => callee == node,
                    Node::Assign { operator: Some(operator), .. } => matches!(hir.text(operator), "+" | "-" | "*"),
                    _ => false,
                };
                (is_var && is_needed).then_some(Severity::Doubt)
            }
            Fault::UnknownName => Some(if is_surely_unknown(model, node) { Severity::Error } else { Severity::Doubt }),
            Fault::Misplaced | Fault::ConstantChanged(_) | Fault::Own { .. } => Some(Severity::Error),
            Fault::NotCallable(_) | Fault::NotIndexable(_) | Fault::NotIterable(_) => Some(Severity::Error),
            _ => None,
        };
        severity.map(|severity| if is_certain(model, report) { severity } else { Severity::Doubt })
    }

    fn describe(&self, model: &Model, report: &Report) -> Option<Finding> {
        let (hir, node) = (model.hir, report.node);
        Some(match (report.fault, hir[node]) {
            (Fault::UnknownName, _)
                if !is_surely_unknown(model, node) && model.declarations_named(hir.text(node)).is_empty() =>
            {
                Finding::new(
                    "unseen-name",
                    hir.range(node),
                    format!("{} is not declared in this file.", model.quote(node)),
                )
            }
            (Fault::UnknownName, _) if !is_surely_unknown(model, node) => {
                Finding { kind: "unseen-name".to_owned(), ..describe(model, report)? }
            }
            (Fault::UnknownMember { receiver: Ty::NULL }, _) => {
                let Node::Member { receiver, .. } = hir[hir.parent(node)?] else { return None };
                let message = format!("{}, so it has no {}.", nothing(model, receiver), model.quote(node));
                Finding::new("unknown-member", hir.range(node), message).fragile()
            }
            (Fault::NotIndexable(Ty::NULL), Node::Index { base, .. }) => {
                let message = format!("{}, so it takes no `[` and `]`.", nothing(model, base));
                Finding::new("not-an-array", hir.range(hir.last_name(base).unwrap_or(base)), message).fragile()
            }
            (Fault::UnknownMember { receiver }, _) => {
                let Type::Module(module) = model.get(receiver) else { return None };
                not_exported(model, node, module)
            }
            (Fault::NotCallable(ty), Node::Call { callee, .. }) if is_constructible(model, ty) => {
                let message = format!("{} is a class, so it needs `new` before it.", model.quote(callee));
                Finding::new("not-a-function", hir.range(callee), message)
            }
            (Fault::Own { tag: WRONG_OWNER, ty }, _) => {
                let (name, class) = (model.quote(node), model.name(model.owner(model.symbol(node)?)?));
                let message = match model.get(ty) {
                    Type::Class(_) => format!("{name} is a method of each `{class}`, so it is called on an object."),
                    _ => format!("{name} belongs to the class itself, so it is called on `{class}`."),
                };
                Finding::new("needs-object", hir.range(node), message)
            }
            (Fault::Own { ty, .. }, _) => {
                let operand = operand_of(model, node, ty)?;
                let mark = hir.range(hir.last_name(operand).unwrap_or(operand));
                match ty {
                    Ty::NULL => {
                        let message = format!("{}, so there is nothing to work with here.", nothing(model, operand));
                        Finding::new("never-set", mark, message).fragile()
                    }
                    _ => Finding::new("not-called", mark, "Without `()`, this function is not called."),
                }
            }
            _ => return None,
        })
    }

    fn noun(&self, types: &Types, ty: Ty) -> Option<String> {
        let noun = match types.get(ty) {
            Type::Null => "`undefined` or `null`",
            Type::Primitive("string") => "text",
            Type::Primitive("number" | "bigint") => "a number",
            Type::Primitive("boolean") => "`true` or `false`",
            Type::Class(_) if is_constructible(types, ty) => "a class",
            Type::Class(_) => "an object",
            Type::Instance(class, _) if types.name(class).is_empty() => "an object",
            _ => match types.library_class(ty) {
                "Array" => "an array",
                "Promise" => "a promise",
                "Object" | "Console" | "Document" => "an object",
                "Element" => "an element",
                "HTMLCollection" | "NodeList" => "a list of elements",
                _ => return None,
            },
        };
        Some(noun.to_owned())
    }

    fn sort(&self, types: &Types, ty: Ty) -> Option<Sort> {
        match types.primitive_name(ty) {
            "string" => Some(Sort::Text),
            "number" => Some(Sort::Real),
            "boolean" => Some(Sort::Truth),
            _ => None,
        }
    }

    fn check(&self, model: &Model) -> Vec<Finding> {
        let (hir, survey, mut all) = (model.hir, OnceCell::new(), Vec::new());
        let survey = || survey.get_or_init(|| Survey::of(model));
        for report in &model.inferred.reports {
            let receiver = members::receiver_of(model, report);
            all.extend(receiver.and_then(|receiver| members::missing(model, survey(), report, receiver)));
        }
        for node in model.module.nodes() {
            let finding = match hir[node] {
                Node::Variable { .. } | Node::Class { .. } if hir.has(node, Flags::UNIQUE) => redeclared(model, node),
                Node::Name => too_early(model, node),
                Node::Member { .. } => members::misspelt(model, survey, node),
                Node::Statement(value) => wasted(model, value),
                Node::Call { callee, .. } => odd_call(model, node, callee),
                Node::Loop { test: Some(test), body, .. } => past_the_end(model, test, body),
                Node::Function { body: Some(body), .. } if hir.has(node, Flags::CONSTRUCTOR) => {
                    without_super(model, node, body)
                }
                Node::Import { member: Some(member), .. } => kept_private(model, node, member),
                _ => None,
            };
            all.extend(finding.filter(|_| !model.is_quiet(node)));
        }
        all
    }
}

/// Any script on a page may declare a global, and so does an assignment. That is unlikely of a name that is a slip for
/// a known one, a word of another language, or a member that lacks its `this`.
fn is_surely_unknown(model: &Model, node: NodeId) -> bool {
    let (hir, name) = (model.hir, model.hir.text(node));
    let class =
        hir.class_around(node).filter(|&it| !hir.has(it, OBJECT)).and_then(|it| model.symbol_of(ModuleId::MAIN, it));
    let is_member =
        class.and_then(|class| model.member(class, name, Usage::Any).symbol()).is_some_and(|it| !model.is_library(it));
    let is_assigned = |report: &Report| {
        hir.text(report.node) == name
            && hir
                .assignment_to(report.node)
                .is_some_and(|it| !matches!(hir[it], Node::Step { .. } | Node::Assign { operator: Some(_), .. }))
    };
    let is_slip =
        is_member || model.naming.mistaken.iter().any(|(wrong, _)| wrong == name) || is_nearly_known(model, node);
    is_slip && !model.inferred.reports.iter().any(is_assigned)
}

/// A `let`, `const`, class or import that shares its scope with a `var`, a function or a parameter of its name.
fn redeclared(model: &Model, item: NodeId) -> Option<Finding> {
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

/// Whether a fault comes on every run of its line: not just for one call, nor for most kinds of element.
pub fn is_certain(model: &Model, report: &Report) -> bool {
    let value = match model.hir.parent(report.node).map(|it| model.hir[it]) {
        Some(Node::Member { receiver, .. }) => receiver,
        _ => report.node,
    };
    let owner =
        model.symbol(model.origin(value)).filter(|&it| model.kind(it) == Kind::Field).and_then(|it| model.owner(it));
    report.call.is_none() && owner.is_none_or(|it| !model.is_library(it) || model.name(it) != "Element")
}

/// Whether it is a class that `new` makes objects of, as `Math` is not.
pub fn is_constructible(types: &Types, ty: Ty) -> bool {
    let class = if let Type::Class(instance) = types.get(ty) { types.class(instance) } else { None };
    class.is_some_and(|it| !types.is_library(it) || !types.constructors(it).is_empty())
}

/// The operand of an operation that is of this type.
pub fn operand_of(model: &Model, operation: NodeId, ty: Ty) -> Option<NodeId> {
    let mut found = None;
    model.hir.each_child(operation, |part| found = found.or(Some(part).filter(|&it| model.type_of(it) == ty)));
    found
}

/// Why a value is `undefined` or `null`, with no full stop.
fn nothing(model: &Model, value: NodeId) -> String {
    let (hir, origin, own) = (model.hir, model.origin(value), model.quote(value));
    match hir[origin] {
        _ if hir.has(origin, BARE) => format!("{own} has been given no value yet"),
        Node::Literal(Literal::Null) => format!("{own} is `null` here"),
        Node::Name if hir.text(origin) == "undefined" => format!("{own} is `undefined` here"),
        Node::Call { callee, .. } if origin != value => {
            let function = model.quote(hir.last_name(callee).unwrap_or(callee));
            format!("{own} is `undefined`, because {function} on line {} returns nothing", model.line_of(origin))
        }
        Node::Call { .. } => format!("{own} returns nothing"),
        _ => explain(model, value, Ty::NULL),
    }
}

fn not_exported(model: &Model, name: NodeId, module: ModuleId) -> Finding {
    let file = &model.module(module).name;
    let message = match model.hir.text(name) {
        "default" => format!("`{file}` has no `export default`, so the names that come from it go in `{{` and `}}`."),
        name => format!("`{file}` does not export `{name}`."),
    };
    Finding::new("unknown-member", model.hir.range(name), message)
}

/// An import of what the other file declares, but does not export.
fn kept_private(model: &Model, import: NodeId, member: NodeId) -> Option<Finding> {
    let module = model.imported(ModuleId::MAIN, import)?;
    model.exported(module, model.hir.text(member), Usage::Any).symbol()?;
    (exports(&model.module(module).hir, model.hir.text(member)) == Some(false))
        .then(|| not_exported(model, member, module))
}

/// A `let`, `const` or class is of no use until its declaration has run.
fn too_early(model: &Model, name: NodeId) -> Option<Finding> {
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

/// A statement that only works out a value.
fn wasted(model: &Model, value: NodeId) -> Option<Finding> {
    let hir = model.hir;
    match hir[value] {
        Node::Index { base, index } if matches!(model.get(model.type_of(base)), Type::Function(..)) => {
            let (opener, end) =
                (hir.end(base) + model.tree.text[hir.end(base)..hir.start(index)].find('[')?, hir.end(value));
            let fix = Proposal::new([Edit::new(opener..opener + 1, "("), Edit::new(end - 1..end, ")")]);
            Some(
                Finding::doubt("not-an-array", opener..opener + 1, "This is a function, so it takes `(` and `)`.")
                    .offering([fix]),
            )
        }
        Node::Member { name, .. } if matches!(model.get(model.type_of(value)), Type::Function(..)) => {
            let finding = Finding::doubt("not-called", hir.range(name), "Without `()`, this function is not called.");
            Some(finding.offering([Proposal::new([insert(hir.end(value), "()")])]))
        }
        Node::Call { callee, .. } => {
            let Node::Member { receiver, name } = hir[callee] else { return None };
            let changes_nothing = model.primitive_name(model.type_of(receiver)) == "string"
                && model.primitive_name(model.type_of(value)) == "string"
                && hir.arguments(value).iter().all(|&it| matches!(hir[it], Node::Literal(_)));
            (changes_nothing && hir[receiver] == Node::Name).then(|| {
                let message =
                    format!("{} gives new text and leaves {} as it is.", model.quote(name), model.quote(receiver));
                let fix = Proposal::new([insert(hir.start(value), format!("{} = ", hir.text(receiver)))]).guess();
                let is_constant = model.declaring_item(receiver).is_some_and(|it| hir.has(it, Flags::CONST));
                Finding::doubt("no-effect", hir.range(name), message).offering((!is_constant).then_some(fix))
            })
        }
        _ => None,
    }
}

/// A call that is legal for all that darn knows, and comes from another language.
fn odd_call(model: &Model, call: NodeId, callee: NodeId) -> Option<Finding> {
    let (hir, name) = (model.hir, model.hir.last_name(callee)?);
    let has_arguments = !hir.arguments(call).is_empty();
    if hir[callee] == Node::Name && has_arguments && model.library_call(call) == "print" {
        let message = "`print` sends the page to a printer; to show a value, write `console.log`.";
        let fix = Proposal::new([Edit::new(hir.range(name), "console.log")]).guess();
        return Some(Finding::doubt("unseen-name", hir.range(name), message).offering([fix]));
    } else if has_arguments || hir[callee] == Node::Name || model.type_of(callee).is_known() {
        return None;
    }
    let message = match model.symbol(name) {
        Some(getter) if model.flags(getter).has(Flags::PROPERTY) && !returns_function(model, getter) => {
            "is a getter, so it is"
        }
        None if hir.text(name) == "length" => "of an array or a text is",
        _ => return None,
    };
    let finding = Finding::doubt(
        "not-a-function",
        hir.range(name),
        format!("{} {message} written without `()`.", model.quote(name)),
    );
    Some(finding.offering([Proposal::new([Edit::new(hir.end(callee)..hir.end(call), "")]).guess()]))
}

/// Whether a getter may give a function: it does not end by returning a sum, a template or a plain value.
fn returns_function(model: &Model, getter: Symbol) -> bool {
    let hir = model.hir_of(getter);
    let mut results = hir.descendants(model.declaration(getter).item).filter_map(|it| match hir[it] {
        Node::Return(value) => value,
        _ => None,
    });
    !results.any(|it| matches!(hir[it], Node::Binary { .. } | Node::Literal(_) | Node::Other { tag: "template", .. }))
}

/// `i <= items.length` in a loop whose first statement reads `items[i]`.
fn past_the_end(model: &Model, test: NodeId, body: NodeId) -> Option<Finding> {
    let hir = model.hir;
    let Node::Binary { left: counter, operator, right } = hir[test] else { return None };
    let Node::Member { receiver, name } = hir[right] else { return None };
    if hir.text(operator) != "<=" || hir.text(name) != "length" {
        return None;
    }
    let first = if let Node::Block(all) = hir[body] { *hir.list(all).first()? } else { body };
    let is_read = |it: NodeId| matches!(hir[it], Node::Index { base, index } if hir.text(base) == hir.text(receiver) && hir.text(index) == hir.text(counter));
    let read = hir.descendants(first).find(|&it| is_read(it))?;
    // A loop that compares the item, or the counter, may mean to go one further.
    let is_compared = |it: NodeId| matches!(hir[it], Node::Binary { operator, .. } if hir.text(operator).contains("==") || hir.text(operator) == "!=");
    if hir
        .ancestors(read)
        .take_while(|&it| it != body)
        .any(|it| is_compared(it) || matches!(hir[it], Node::Or(..) | Node::Conditional { .. }))
    {
        return None;
    }
    let message = format!("The last item is at `{} - 1`, so with `<=` this loop goes one too far.", hir.text(right));
    let fix = Proposal::new([Edit::new(hir.range(operator), "<")]).guess();
    Some(Finding::doubt("past-the-end", hir.range(operator), message).offering([fix]))
}

/// In a class that extends another, there is no `this` until `super` has been called.
fn without_super(model: &Model, constructor: NodeId, body: NodeId) -> Option<Finding> {
    let hir = model.hir;
    let Node::Class { bases, .. } = hir[hir.parent(constructor)?] else { return None };
    let (Node::Block(statements), [_]) = (hir[body], hir.list(bases)) else { return None };
    let call = hir.descendants(body).find(|&it| hir[it] == Node::Super && hir.call_of(it).is_some());
    let is_direct =
        |it: NodeId| hir.function_around(it) == Some(constructor) && hir.class_around(it) == hir.parent(constructor);
    let this = hir.descendants(body).find(|&it| hir[it] == Node::This && is_direct(it))?;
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
            let names = |hir: &darn_engine::checker::hir::Hir, function| -> Vec<String> {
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
