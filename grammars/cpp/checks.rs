//! What g++ makes of each fault, and the pass over the nodes for C++'s other rules.

use std::collections::HashSet;

use darn_engine::Edit;
use darn_engine::checker::Sort;
use darn_engine::checker::check::{Checks, Finding, Model, Proposal, Severity, describe, explain, insert};
use darn_engine::checker::hir::{Flags, Literal, Node, NodeId};
use darn_engine::checker::infer::{Fault, Place, Report, Ty, Type, Types};
use darn_engine::checker::lower::table::Export;
use darn_engine::checker::resolve::{Kind, Meaning, ModuleId, ScopeId, Symbol, Usage};
use darn_engine::checker::spelling::Likeness;

use super::calls::{THIRD, UNEQUAL};
use super::conversions::parameters;
use super::{Cpp, UNTYPED, classes, mends};
use crate::c::checks::values::{is_read_only, is_temporary};
use crate::c::checks::{self as c, Pass};
use crate::c::conversions::{Category, is_compatible, is_const};
use crate::c::scoping::{Sources, header_of};
use crate::c::{C, EXTERN, QUALIFIED};

impl Checks for Cpp {
    fn is_fragment(&self, model: &Model) -> bool {
        C.is_fragment(model)
    }

    fn severity(&self, model: &Model, report: &Report) -> Option<Severity> {
        let (hir, node) = (model.hir, report.node);
        let call = match report.fault {
            Fault::Mismatch { place: Place::Argument { .. }, .. } | Fault::Own { tag: UNEQUAL | THIRD, .. } => {
                hir.parent(node)
            }
            Fault::ArgumentCount { .. } | Fault::NoOverload { .. } => Some(node),
            Fault::UnknownName => hir.call_of(node),
            _ => None,
        };
        let is_elaborated = |keyword| hir.source.contains(&format!("{keyword} {}", hir.text(node)));
        let is_generic = |it: NodeId| matches!(hir[it], Node::Function { generics, .. } | Node::Class { generics, .. } if !hir.list(generics).is_empty());
        match report.fault {
            _ if call.is_some_and(|call| may_mean_another(model, call)) => None,
            Fault::UnknownName
                if hir.has(node, Flags::TYPE)
                    && ["struct", "class"].iter().any(is_elaborated)
                    && model.declarations_named(hir.text(node)).is_empty() =>
            {
                None
            }
            // g++ has more in `std` than the standard names, and a program may add to it.
            Fault::UnknownMember { receiver } if matches!(model.get(receiver), Type::Module(_)) => {
                let is_own = hir.text(node).starts_with('_') || !Sources::of(model).is_complete;
                c::severity(model, report).filter(|_| !is_own)
            }
            Fault::NotAType if hir.parent(node).is_some_and(|it| matches!(hir[it], Node::Generic { .. })) => None,
            // Which of C's headers come with C++'s differs from one compiler to the next.
            Fault::UnknownName if is_of_c(model, node) => c::severity(model, report).map(|_| Severity::Doubt),
            // A function that has no overloads is printed as a `bool`.
            Fault::Operands { right: Some(right), .. } if matches!(model.get(right), Type::Function(it, _) if model.is_library(it) && model.owner(it).is_none()) => {
                c::severity(model, report).map(|_| Severity::Doubt)
            }
            // Before C++17 it sets a `bool`.
            Fault::Operands { left, right: None }
                if model.primitive_name(left) == "bool" && hir.text(node).contains("++") =>
            {
                c::severity(model, report).map(|_| Severity::Doubt)
            }
            // A template that is never used is checked only for its names.
            Fault::UnknownName if call.is_none() => c::severity(model, report),
            _ if hir.ancestors(node).any(is_generic) => {
                c::severity(model, report).filter(|_| Sources::of(model).is_complete).map(|_| Severity::Doubt)
            }
            _ => c::severity(model, report),
        }
    }

    fn describe(&self, model: &Model, report: &Report) -> Option<Finding> {
        let (hir, node) = (model.hir, report.node);
        let reworded = |message: String| Some(Finding { message, ..describe(model, report)? });
        match report.fault {
            Fault::UnknownName if is_of_c(model, node) => c::wording::missing_header(model, report),
            Fault::Own { tag: THIRD, .. } => {
                let first = *hir.arguments(hir.parent(node)?).first()?;
                let finding = Finding::new(
                    "wrong-arguments",
                    hir.range(node),
                    "This compares two values; more than two go in `{` and `}`.",
                );
                Some(finding.offering([Proposal::new([insert(hir.start(first), "{"), insert(hir.end(node), "}")])]))
            }
            Fault::Operands { right: Some(right), .. }
                if let (Node::Binary { right: value, .. }, Type::Function(..)) = (hir[node], model.get(right)) =>
            {
                let name = hir.last_name(value).unwrap_or(value);
                Some(Finding::new("not-called", hir.range(name), classes::not_called(model, name)))
            }
            Fault::Own { tag: UNEQUAL, ty } => {
                let message = format!(
                    "Both arguments have to be of one type: the first is {}, but {}.",
                    model.noun(ty),
                    explain(model, node, model.type_of(node))
                );
                Some(Finding::new("wrong-type", hir.range(node), message))
            }
            Fault::UnknownName
                if mends::std_export(model, hir.text(node)).is_some()
                    && model.meaning(node) == Meaning::Unbound
                    && !mends::is_std_open(model, node)
                    && !mends::is_used_as_variable(model, node) =>
            {
                let name = hir.text(node);
                reworded(format!(
                    "`{name}` belongs to `std`: write `std::{name}`, or `using namespace std;` at the top."
                ))
            }
            Fault::Operands { left, right: Some(right) }
                if let Node::Binary { operator, right: value, .. } = hir[node]
                    && Category::of(model, right) != Category::Void =>
            {
                match (hir.text(operator), model.library_class(left)) {
                    ("<<", "ostream") => {
                        reworded(format!("{}, which `<<` cannot print.", explain(model, value, right)))
                    }
                    (">>", "istream") if hir.text(value).starts_with('"') => {
                        reworded("`cin` reads into variables; a prompt is printed with `cout`.".to_owned())
                    }
                    (">>", "istream") => {
                        reworded(format!("{}, which `>>` cannot read into.", explain(model, value, right)))
                    }
                    _ => C.describe(model, report),
                }
            }
            _ => C.describe(model, report),
        }
    }

    fn noun(&self, types: &Types, ty: Ty) -> Option<String> {
        match types.library_class(ty) {
            "Iterator" | "Position" => Some("an iterator".to_owned()),
            name if !name.is_empty() && types.spell(ty).contains('?') => Some(format!("a `{name}`")),
            _ => C.noun(types, ty),
        }
    }

    fn sort(&self, types: &Types, ty: Ty) -> Option<Sort> {
        if types.library_class(ty) == "string" { Some(Sort::Text) } else { C.sort(types, ty) }
    }

    fn check(&self, model: &Model) -> Vec<Finding> {
        let (hir, mut pass, mut checked) = (model.hir, Pass::new(model), HashSet::new());
        for node in model.module.nodes() {
            pass.visit(node);
            let finding = match hir[node] {
                Node::Name
                    if let Some(symbol) =
                        model.symbol(node).filter(|&it| model.is_library(it) && model.owner(it).is_none()) =>
                {
                    checked.insert(symbol).then(|| missing_header(&pass, node, symbol)).flatten()
                }
                Node::Name | Node::This => classes::access(model, node),
                Node::Member { .. } => classes::method_use(model, node),
                Node::Call { .. } | Node::New { .. } => references(model, node)
                    .or_else(|| classes::made(model, node))
                    .or_else(|| formatted_string(model, node)),
                Node::Function { .. } => heading(model, node).or_else(|| classes::definition(model, node)),
                Node::Variable { .. } => variable(model, node),
                Node::Binary { left, operator, right } if hir.text(operator) == "+" => {
                    skipped_text(model, node, left, right)
                }
                Node::Import { module, .. } => unknown_namespace(&pass, module),
                Node::Other { tag: "delete", parts } => hir.list(parts).first().and_then(|&value| {
                    let ty = model.type_of(value);
                    let is_wrong = Category::of(model, ty).is_number() || !model.library_class(ty).is_empty();
                    is_wrong.then(|| {
                        Finding::new(
                            "wrong-type",
                            hir.range(value),
                            format!("`delete` needs a pointer, but {}.", explain(model, value, ty)),
                        )
                    })
                }),
                _ => None,
            };
            pass.add(node, finding);
        }
        pass.finish()
    }
}

/// Whether a name is from a header of C's, which one of the headers that are included may bring with it.
fn is_of_c(model: &Model, name: NodeId) -> bool {
    let is_plain = |it: &Export| {
        it.keyword != "module"
            && !it.module.starts_with(['$'])
            && !it.module.starts_with("std/")
            && !it.flags.has(Flags::RARE)
    };
    let is_included = |&it: &ModuleId| !model.module(it).name.ends_with(".h") && model.module(it).name != "std";
    model.hir.assignment_to(name).is_none()
        && model.exports_named(model.hir.text(name)).iter().any(is_plain)
        && Sources::of(model).headers.iter().any(is_included)
        && (model.hir.call_of(name).is_some() || !model.hir.text(name).chars().all(char::is_lowercase))
}

/// Whether a call may be of an overload that darn has not seen, or have other arguments than darn has read.
fn may_mean_another(model: &Model, call: NodeId) -> bool {
    let hir = model.hir;
    // `a < b, c > (d)` may have been read as a template.
    let is_misread = |it: NodeId| matches!(hir[it], Node::Generic { base, .. } if model.symbol(base).is_none_or(|it| model.kind(it).is_variable()));
    let is_policy = |&it: &NodeId| hir.text(it).contains("execution::");
    if hir.arguments(call).iter().any(|it| hir.descendants(*it).any(is_misread) || is_policy(it)) {
        return true;
    }
    let Node::Call { callee, .. } = hir[call] else { return false };
    let is_elsewhere = |&it: &Symbol| {
        model.owner(it).is_some_and(|owner| model.flags(owner).has(Flags::NAMESPACE)) || model.kind(it) == Kind::Import
    };
    let is_free = model.symbol(callee).is_none_or(|it| {
        model.kind(it) == Kind::Function && model.owner(it).is_none_or(|it| model.flags(it).has(Flags::NAMESPACE))
    });
    let has_object = hir
        .arguments(call)
        .iter()
        .any(|&it| model.class(model.dimensions(model.type_of(it)).1).is_some() || !model.type_of(it).is_known());
    let sources = || Sources::of(model);
    is_free
        && (!sources().is_complete
            || hir[callee] == Node::Name
                && has_object
                && (sources().modules.len() > 1 || model.declarations_named(hir.text(callee)).iter().any(is_elsewhere)))
}

/// `using namespace std;` opens only those of its names that the headers have.
fn missing_header(pass: &Pass, node: NodeId, symbol: Symbol) -> Option<Finding> {
    let (model, name) = (pass.model, pass.model.name(symbol));
    let has = |module: ModuleId| model.exported(module, name, Usage::Any) != Meaning::Unbound;
    let headers = pass.sources.headers.iter().filter(|&&it| model.module(it).name != "std");
    let is_included =
        { headers }.any(|&it| has(it) || model.library(&format!("std/{}", model.module(it).name)).is_some_and(has));
    let header = header_of(&model.module(symbol.module).name);
    if is_included || !pass.sources.is_complete || header.is_empty() || header == "bits/stdc++.h" {
        return None;
    }
    let line = format!("#include <{header}>");
    // Of a rare name, the table only knows some header that brings it along.
    let (is_guess, range) = (model.flags(symbol).has(Flags::RARE), model.hir.range(node));
    let proposal = Proposal { is_near: true, is_guess, ..Proposal::new([model.line_at_top(node, &line)]) };
    let message = format!("`{name}` needs {}`{line}`.", if is_guess { "a header, such as " } else { "" });
    // Which of C's headers come with C++'s differs from one compiler to the next.
    let finding = if mends::std_export(model, name).is_some() {
        Finding::new("unknown-name", range, message)
    } else {
        Finding::doubt("missing-header", range, message)
    };
    Some(finding.offering([proposal.titled(format!("add `{line}`"))]))
}

fn unknown_namespace(pass: &Pass, word: NodeId) -> Option<Finding> {
    let (model, range) = (pass.model, pass.model.hir.range(word));
    let name =
        Some(&model.tree.text[range.clone()]).filter(|it| model.hir.text(word) == "namespace" && !it.contains(':'))?;
    let is_header = |&import: &NodeId| {
        model.hir.text(import).starts_with("using")
            || model
                .imported(ModuleId::MAIN, import)
                .is_some_and(|it| model.module(it).is_library && !model.module(it).scope(ScopeId::FILE).is_open)
    };
    let may_be_meant = |&it: &Symbol| {
        model.flags(it).has(Flags::NAMESPACE | Flags::ENUM | Flags::OPAQUE) || model.kind(it) == Kind::Alias
    };
    let is_known = model.exports_named(name).iter().any(|it| it.keyword == "var")
        || name.starts_with('_')
        || name.ends_with("literals")
        || model.declarations_named(name).iter().any(may_be_meant);
    let file = model.module.scope(ScopeId::FILE);
    let is_slip = matches!(Likeness::of(name, "std"), Likeness::Case | Likeness::Swapped);
    if is_known || !is_slip && (file.is_open || !file.imports.iter().all(is_header)) {
        return None;
    }
    let proposal = Proposal { is_guess: !is_slip, ..Proposal::new([Edit::new(range.clone(), "std")]) };
    Some(
        Finding::new("unknown-name", range, format!("There is no namespace `{name}`; the library's is `std`."))
            .offering([proposal]),
    )
}

/// `printf` knows only C's text.
fn formatted_string(model: &Model, call: NodeId) -> Option<Finding> {
    let arguments = model.hir.arguments(call).get(1..).filter(|_| model.library_call(call) == "printf")?;
    let string = *arguments
        .iter()
        .find(|&&it| model.library_class(model.type_of(it)) == "string" && model.hir[it] == Node::Name)?;
    let message =
        format!("`printf` cannot print a `string` such as {}; `c_str()` gives its text.", model.quote(string));
    Some(
        Finding::doubt("format-type", model.hir.range(string), message)
            .offering([Proposal::new([insert(model.hir.end(string), ".c_str()")])]),
    )
}

/// `string line = "Total: " + total;` is pointer arithmetic: it skips that many letters, and joins nothing.
fn skipped_text(model: &Model, sum: NodeId, text: NodeId, number: NodeId) -> Option<Finding> {
    let hir = model.hir;
    let target = match hir[hir.parent(sum).filter(|_| hir[text] == Node::Literal(Literal::Text))?] {
        Node::Variable { name, .. } => name?,
        Node::Assign { target, .. } => target,
        Node::Binary { right, .. } => right,
        _ => return None,
    };
    let is_number = model.sort(model.type_of(number)) == Some(Sort::Whole);
    let message = || {
        format!("`+` does not join a number to this text, unless `to_string` makes text of {}.", model.quote(number))
    };
    (is_number && model.library_class(model.type_of(target)) == "string")
        .then(|| Finding::doubt("wrong-type", hir.range(number), message()).offering([mends::as_string(model, number)]))
}

/// Why a reference that is not `const` cannot be bound to a value.
fn unbindable(model: &Model, wanted: Ty, value: NodeId) -> Option<String> {
    let (Type::Reference(inner), given) = (model.get(wanted), model.type_of(value)) else { return None };
    let is_plain = |ty| Category::of(model, ty).is_scalar();
    if is_const(model, inner) || !inner.is_known() || !given.is_known() || !model.fits(given, inner) {
        None
    } else if is_temporary(model, value) || is_read_only(model, value) {
        Some(format!("{} cannot be changed", model.quote(value)))
    } else {
        let differs = is_plain(given) && !is_compatible(model, given, inner);
        differs.then(|| explain(model, value, given))
    }
}

fn references(model: &Model, call: NodeId) -> Option<Finding> {
    let function =
        model.meaning(call).symbol().filter(|&it| model.kind(it) == Kind::Function && !model.is_library(it))?;
    let all = match model.owner(function) {
        Some(class) if model.flags(function).has(Flags::CONSTRUCTOR) => model.constructors(class),
        _ => model.overloads(function, Ty::UNKNOWN).0,
    };
    let wanted = parameters(model, function, Ty::UNKNOWN);
    let is_rival = |&it: &Symbol| model.flags(it).has(QUALIFIED) || parameters(model, it, Ty::UNKNOWN) != wanted;
    if all.iter().any(is_rival)
        || !model.exports_named(model.name(function)).is_empty() && model.owner(function).is_none()
    {
        return None;
    }
    model.hir.arguments(call).iter().zip(&wanted).find_map(|(&value, &wanted)| {
        let message = format!(
            "This argument has to be a variable of the type `{}`, but {}.",
            model.spell(model.value(wanted)),
            unbindable(model, wanted, value)?
        );
        Some(Finding::new("wrong-type", model.hir.range(value), message)).filter(|_| !may_mean_another(model, call))
    })
}

fn variable(model: &Model, node: NodeId) -> Option<Finding> {
    let (hir, symbol) =
        (model.hir, model.symbol_of(ModuleId::MAIN, node).filter(|&it| model.kind(it) == Kind::Variable)?);
    let Node::Variable { name: Some(name), typed: Some(typed), value } = hir[node] else { return None };
    let ty = model.declared_type(symbol, Ty::UNKNOWN);
    if hir.has(node, EXTERN | Flags::MACRO | Flags::OPAQUE) || !matches!(model.text_beside(node, 1), ";" | ",") {
        return None;
    } else if let Some(value) = value {
        let reason = unbindable(model, ty, value)
            .filter(|_| hir.text(typed).ends_with('&') && !hir.text(typed).ends_with("&&"))?;
        return Some(Finding::new(
            "wrong-type",
            hir.range(value),
            format!("{} has to stand for a variable of its type, but {reason}.", model.quote(name)),
        ));
    }
    if let Some(class) = model.class(ty).filter(|&it| {
        !matches!(hir[typed], Node::Generic { .. }) && model.symbol(typed) == Some(it) && model.is_library(it)
    }) && model.type_parameters(class).next().is_some()
    {
        let message = format!("`{}` needs to be told what it holds, between `<` and `>`.", model.name(class));
        let whole = vec!["int"; model.type_parameters(class).count()].join(", ");
        return Some(
            Finding::new("missing-type", hir.range(typed), message).offering([Proposal::new([insert(
                hir.end(typed),
                format!("<{whole}>"),
            )])
            .guess()]),
        );
    }
    let needs_value = matches!(model.get(ty), Type::Reference(_))
        || matches!(model.get(ty), Type::Const(inner) if Category::of(model, inner).is_number());
    let message = || format!("{} has to be given its value where it is declared.", model.quote(name));
    if needs_value {
        Some(Finding::new("never-set", hir.range(name), message()))
    } else {
        classes::made_plainly(model, name, ty)
    }
}

fn heading(model: &Model, function: NodeId) -> Option<Finding> {
    let (hir, name) = (model.hir, model.hir.last_name(function)?);
    let Node::Function { returns, body, name: whole, .. } = hir[function] else { return None };
    let is_main = hir.text(name) == "main" && whole == Some(name) && hir.class_around(function).is_none();
    let is_wrong = |ty: Ty| ty.is_known() && model.primitive_name(model.value(ty)) != "int";
    if let Some(returns) = returns.filter(|&it| is_main && is_wrong(model.written(ModuleId::MAIN, it))) {
        let finding = Finding::new("wrong-type", hir.range(returns), "`main` has to be of the type `int`.");
        return Some(finding.offering([Proposal::new([Edit::new(hir.range(returns), "int")])]));
    }
    // One that is not the program's own may be a macro, as in `TEST(adds) {`.
    if !hir.has(function, UNTYPED)
        || is_main
        || !Sources::of(model).is_complete
        || crate::c::scoping::is_macro(model, hir.text(name), name)
    {
        return None;
    }
    let mut values = hir
        .descendants(body.unwrap_or(name))
        .filter_map(|it| if let Node::Return(value) = hir[it] { value } else { None });
    let (result, message) = match values.next().map(|value| model.type_of(value)) {
        Some(ty) if Category::of(model, ty).is_number() => (model.spell(ty), ""),
        Some(_) => ("int".to_owned(), ""),
        None => ("void".to_owned(), ", or `void` if it returns nothing"),
    };
    let finding =
        Finding::new("missing-type", hir.range(name), format!("{} needs a return type{message}.", model.quote(name)));
    let proposal = Proposal::new([insert(hir.start(whole?), format!("{result} "))]).guess();
    Some(Finding { may_settle: result == "void", ..finding.offering([proposal]) })
}
