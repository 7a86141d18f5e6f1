//! Which of inference's reports are errors in Python, which are doubts, and which are nothing.

use darn_engine::checker::check::{Model, Severity};
use darn_engine::checker::hir::{Flags, Hir, Node, NodeId};
use darn_engine::checker::infer::{Fault, Report, Ty, Type};
use darn_engine::checker::resolve::{ModuleId, Symbol, Usage};

use super::doubts::imports_much;
use super::lower::{ANNOTATION, SWALLOWS, tag};
use super::sources::{culprits, typed_in};
use super::typing::fault;
use super::unset::is_left_unset;
use super::values::{Value, callee_name};

/// A test with one of these asks which Python runs the program.
const VERSIONS: [&str; 6] = ["version_info", "sys.version", "hexversion", "python_version", "PY2", "PY3"];
/// One with these asks where it runs, or what it has.
const PROBES: [&str; 6] = ["platform", "os.name", "TYPE_CHECKING", "hasattr(", "locals()", " dir("];
const PYTHON_2: [&str; 12] = [
    "unicode",
    "basestring",
    "long",
    "xrange",
    "unichr",
    "raw_input",
    "file",
    "buffer",
    "cmp",
    "reduce",
    "execfile",
    "reload",
];

pub fn of(model: &Model, report: &Report) -> Option<Severity> {
    let (hir, plain) = (model.hir, unguarded(model, report)?);
    let places = || [report.node].into_iter().chain(report.call);
    let is_of_a_name = matches!(report.fault, Fault::UnknownName | Fault::Unset);
    let is_of_a_field = culprits(model, report).iter().any(|&it| matches!(hir[it], Node::Member { .. }));
    if report.fault == Fault::Misplaced {
        return Some(plain);
    } else if hir.ancestors(report.node).any(|it| hir.has(it, ANNOTATION)) {
        // Python neither enforces an annotation nor, since 3.14, works it out.
        let may_fail = report.fault == Fault::UnknownName && !model.hir.source_has("import annotations");
        return may_fail.then_some(Severity::Doubt);
    } else if places().any(|node| is_under_probe(model, node)) || is_of_a_field && sets_any_member(model) {
        return None;
    }
    match places().filter_map(|node| catcher(hir, node, exceptions(report))).max() {
        Some(Catcher::General) if is_of_a_name || has_input(model, report) => Some(Severity::Doubt),
        Some(_) => None,
        None => Some(plain),
    }
}

/// What it is if no test or `try` around it expects it.
fn unguarded(model: &Model, report: &Report) -> Option<Severity> {
    let (hir, node) = (model.hir, report.node);
    match report.fault {
        Fault::Unreachable | Fault::MissingReturn => None,
        Fault::Own { tag: fault::ZERO, .. } if is_on_purpose(hir, node) => None,
        Fault::Unset if report.is_partial => {
            (report.call.is_some() || is_left_unset(model, node)).then_some(Severity::Doubt)
        }
        Fault::Mismatch { found: ty, .. } | Fault::NotCallable(ty) if model.primitive_name(ty) == "quotient" => {
            Some(Severity::Doubt)
        }
        _ if report.is_partial && !is_likely(model, report) => None,
        Fault::UnknownMember { receiver } if report.is_partial => {
            of_member(model, node, receiver).and(Some(Severity::Doubt))
        }
        _ if report.is_partial => Some(Severity::Doubt),
        Fault::UnknownMember { receiver } => of_member(model, node, receiver),
        // The names in a `return` below its function are that function's.
        Fault::UnknownName
            if hir.function_around(node).is_none()
                && hir.ancestors(node).any(|it| matches!(hir[it], Node::Return(_))) =>
        {
            None
        }
        Fault::UnknownName
            if PYTHON_2.contains(&hir.text(node)) && VERSIONS.iter().any(|it| model.hir.source_has(it)) =>
        {
            None
        }
        Fault::ArgumentCount { .. } | Fault::Keyword { .. } if sets_any_member(model) => None,
        Fault::ArgumentCount { function, .. } | Fault::Keyword { function, .. } if is_overridden(model, function) => {
            Some(Severity::Doubt)
        }
        _ => Some(Severity::Error),
    }
}

/// `1 / 0` as a statement is a short way to raise an exception.
fn is_on_purpose(hir: &Hir, divisor: NodeId) -> bool {
    hir.ancestors(divisor).nth(2).is_some_and(|it| {
        matches!(hir[it], Node::Statement(_) | Node::Return(_))
            && hir.text(it).ends_with('0')
            && hir.text(it).trim_start_matches("return ").starts_with("1")
    })
}

fn has_input(model: &Model, report: &Report) -> bool {
    culprits(model, report).into_iter().any(|node| !typed_in(model, node).is_empty())
}

/// Whether a loop around a name reads text into its variable, and does not convert it.
fn is_read_again(model: &Model, name: NodeId) -> bool {
    let hir = model.hir;
    let repeated = hir.ancestors(name).find(|&it| matches!(hir[it], Node::Loop { .. } | Node::Each { .. }));
    let last = model.values_given(name).filter(|&it| repeated.is_some_and(|whole| hir.holds(whole, it))).last();
    last.is_some_and(|it| !typed_in(model, it).is_empty())
}

/// Of what fails only for some types, or on some way through a function that is called.
fn is_likely(model: &Model, report: &Report) -> bool {
    let is_odd = |&node: &NodeId| {
        let ty = model.type_of(node);
        match Value::of(model, ty) {
            Value::None => matches!(model.hir[model.origin(node)], Node::Call { .. }),
            Value::Function | Value::Module => report.call.is_none(),
            Value::Tuple => super::sources::decimal_commas(model, model.origin(node)).next().is_some(),
            // It has one type for this call, which a branch of the function cannot take.
            Value::Int | Value::Float | Value::Text | Value::List | Value::Dict if report.call.is_some() => {
                culprits(model, report)
                    .iter()
                    .all(|&it| model.alternatives(model.type_of(it)).len() == 1 && model.type_of(it) != Ty::NULL)
            }
            // Text on one way here and a number on another, where a number is needed.
            _ => {
                let all: Vec<Value> = model.alternatives(ty).iter().map(|&it| Value::of(model, it)).collect();
                let needs_number = match report.fault {
                    Fault::Mismatch { found, .. } => matches!(Value::of(model, found), Value::Text | Value::Float),
                    _ => false,
                };
                needs_number && report.call.is_none() && all.iter().any(|it| it.is_number())
            }
        }
    };
    let has_failed_on_text = |node: &NodeId| {
        let is_text = |ty: Ty| model.alternatives(ty).iter().any(|&it| Value::of(model, it) == Value::Text);
        let failed = match report.fault {
            Fault::Mismatch { found, .. } => is_text(found),
            Fault::Operands { left, right } => is_text(left) || right.is_some_and(is_text),
            _ => false,
        };
        let is_typed_in = |it: NodeId| !typed_in(model, it).is_empty();
        failed && (is_typed_in(*node) || model.values_given(*node).any(is_typed_in) && is_read_again(model, *node))
    };
    culprits(model, report).iter().any(|node| is_odd(node) || has_failed_on_text(node))
}

/// The classes of the checked file that extend one, with that one.
fn subclasses<'m>(model: &'m Model, class: Symbol) -> impl Iterator<Item = Symbol> + 'm {
    let classes = model.module.classes().map(|index| Symbol { module: ModuleId::MAIN, index });
    classes.filter(move |&it| model.extends(it, class) == Some(true))
}

fn is_overridden(model: &Model, method: Symbol) -> bool {
    let has_another = |it: Symbol| model.member(it, model.name(method), Usage::Any).symbol() != Some(method);
    let class =
        model.owner(method).filter(|_| !model.flags(method).has(Flags::CONSTRUCTOR) && !model.is_library(method));
    class.is_some_and(|class| subclasses(model, class).any(has_another))
}

fn sets_any_member(model: &Model) -> bool {
    ["setattr(", "__dict__", "__defaults__", "__code__", "vars(self", "patch(", "patch."]
        .iter()
        .any(|it| model.hir.source_has(it))
}

fn of_member(model: &Model, name: NodeId, receiver: Ty) -> Option<Severity> {
    let (hir, text) = (model.hir, model.hir.text(name));
    let class = model.member_holder(receiver).and_then(|holder| model.class(holder));
    let is_own = match model.get(receiver) {
        // A package's members include the files in its folder.
        Type::Module(module) if model.module(module).name.ends_with("__init__.py") => return None,
        Type::Module(module) => !model.module(module).is_library,
        Type::Class(_) if matches!(text, "mro" | "register") => return None,
        Type::Function(function, _) => !model.is_library(function),
        _ => class.is_some_and(|class| !model.is_library(class)),
    };
    // The table has no private names, and `a._B__c` is the `__c` of class `B`.
    let is_special = text.ends_with("__") || !text.starts_with("__") && text.contains("__");
    let is_shut = Value::of(model, receiver) == Value::Object && !imports_much(model);
    if text.starts_with('_') && (is_special || !is_shut) || is_own && sets_any_member(model) {
        return None;
    } else if is_own && Value::of(model, receiver) == Value::Function {
        // Whatever code is given a function may give it a member.
        return Some(Severity::Doubt);
    }
    let is_self = matches!(hir.parent(name).map(|it| hir[it]), Some(Node::Member { receiver, .. })
        if model.meaning(receiver).symbol().is_some_and(|it| model.flags(it).has(Flags::RECEIVER)));
    let Some(class) = class.filter(|_| is_self) else { return Some(Severity::Error) };
    // A subclass may have it, or a class that is mixed in beside this one. It takes an object of this very class to fail.
    let is_made = model.uses_of(class).iter().any(|&it| hir.call_of(it).is_some());
    let is_supplied = subclasses(model, class).any(|it| model.member(it, text, Usage::Any).symbol().is_some());
    (!is_supplied && is_made).then_some(Severity::Doubt)
}

fn is_under_probe(model: &Model, node: NodeId) -> bool {
    let hir = model.hir;
    let has_probe = |it: NodeId| VERSIONS.iter().chain(&PROBES).any(|word| hir.text(it).contains(word));
    let is_probe = |test: NodeId| {
        let setters = hir.descendants(test).filter_map(|it| hir.parent(model.declaring_item(it)?));
        !hir.holds(test, node)
            && (has_probe(test) || setters.filter(|&it| matches!(hir[it], Node::Assign { .. })).any(has_probe))
    };
    hir.ancestors(node).any(|around| match hir[around] {
        Node::If { test, .. } | Node::Conditional { test, .. } | Node::And(test, _) | Node::Or(test, _) => {
            is_probe(test)
        }
        _ => false,
    })
}

/// What the line raises, and the classes that those extend.
fn exceptions(report: &Report) -> &'static [&'static str] {
    match report.fault {
        Fault::UnknownName | Fault::Unset => &["NameError", "UnboundLocalError"],
        Fault::UnknownMember { .. } => &["AttributeError", "ImportError"],
        Fault::Own { tag: fault::ZERO, .. } => &["ZeroDivisionError", "ArithmeticError"],
        Fault::Own { tag: fault::OUT_OF_RANGE, .. } => &["IndexError", "LookupError"],
        Fault::Own { tag: fault::NO_NUMBER | fault::FORMAT, .. } | Fault::Unpacking { .. } => &["ValueError"],
        Fault::Own { tag: fault::FORMAT_COUNT | fault::FORMAT_TYPE, .. } => {
            &["TypeError", "ValueError", "IndexError", "KeyError"]
        }
        _ => &["TypeError"],
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Catcher {
    /// It catches everything, so it may hide a slip.
    General,
    /// The program expects just this.
    Named,
}

fn catcher(hir: &Hir, node: NodeId, exceptions: &[&str]) -> Option<Catcher> {
    let of_handler = |&handler: &NodeId| {
        let Node::Other { tag: tag::HANDLER, parts } = hir[handler] else { return None };
        let &[caught, _, ..] = hir.list(parts) else { return Some(Catcher::General) };
        let mut words = hir.text(caught).split(|it: char| !it.is_alphanumeric());
        match exceptions.iter().any(|name| hir.text(caught).contains(name)) {
            true => Some(Catcher::Named),
            false => words.any(|word| matches!(word, "Exception" | "BaseException")).then_some(Catcher::General),
        }
    };
    let of_statement = |around: NodeId| match hir[around] {
        Node::Try { .. } if hir.has(around, SWALLOWS) => Some(Catcher::Named),
        Node::Try { body, handlers, .. } if hir.holds(body, node) => {
            hir.list(handlers).iter().filter_map(of_handler).max()
        }
        Node::Call { .. } if callee_name(hir, around).to_lowercase().contains("raises") => Some(Catcher::Named),
        _ => None,
    };
    hir.ancestors(node).filter_map(of_statement).max()
}
