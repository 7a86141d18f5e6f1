//! What a name or a member is where it stands. A routine's name calls it, unless it is the result that is meant.

use darn_engine::checker::hir::{Flags, Hir, Node, NodeId};
use darn_engine::checker::infer::{Fault, Inference, Ty, Type};
use darn_engine::checker::resolve::{Kind, Meaning, ScopeId, Symbol, Usage};

use super::super::scoping::{full_heading, is_declared_below, lexical, may_be_hidden};
use super::super::{BORLAND, HELPED};
use super::{Family, calls, constant_type, family, faults, file_is};

pub fn name(cx: &mut Inference, node: NodeId) -> Ty {
    let (hir, module) = (cx.hir(), cx.module_id());
    let (text, scoped) = (hir.text(node), lexical(cx, module, node));
    let (meaning, receiver) = nearer(cx, node, scoped).unwrap_or((scoped, Ty::UNKNOWN));
    cx.fact_mut(node).meaning = meaning;
    if let Some(ty) = implicit(cx, node, meaning) {
        cx.fact_mut(node).meaning = Meaning::Unseen;
        return ty;
    }
    let Some(symbol) = meaning.symbol() else {
        let unit = unit_named(cx, text).filter(|_| Usage::of(hir, node) == Usage::Receiver);
        cx.fact_mut(node).meaning = unit.unwrap_or(meaning);
        return match unit.unwrap_or(meaning) {
            Meaning::Unbound => cx.report(node, Fault::UnknownName),
            meaning => cx.type_of_meaning(meaning, Ty::UNKNOWN),
        };
    };
    if is_declared_below(cx, module, node, symbol) {
        return cx.report(node, Fault::Own { tag: faults::DECLARED_LATE, ty: Ty::UNKNOWN });
    } else if may_be_hidden(cx, module, symbol) {
        return Ty::UNKNOWN;
    }
    match cx.kind(symbol) {
        Kind::Function => routine(cx, node, symbol, receiver),
        Kind::Variable if meaning == cx.meaning_of(module, node) && !cx.flags(symbol).has(Flags::CONST) => {
            cx.infer_plainly(node)
        }
        _ => value(cx, symbol, receiver),
    }
}

fn value(cx: &mut Inference, symbol: Symbol, receiver: Ty) -> Ty {
    match (cx.type_of_meaning(Meaning::Symbol(symbol), receiver), cx.item(symbol)) {
        (Ty::UNKNOWN, Node::Variable { typed: None, value: Some(value), .. }) => {
            constant_type(cx, symbol.module, value)
        }
        (ty, _) => ty,
    }
}

/// What the scopes do not show: a field of the record of a `with`, or a parameter that only an earlier heading names.
fn nearer(cx: &Inference, node: NodeId, scoped: Meaning) -> Option<(Meaning, Ty)> {
    let (hir, module) = (cx.hir(), cx.module_id());
    let (text, usage) = (hir.text(node), Usage::of(hir, node));
    for (inner, outer) in hir.ancestors(node).zip(hir.ancestors(node).skip(1)) {
        let found = match hir[outer] {
            Node::Other { tag: "with", parts } if hir.list(parts).first() != Some(&inner) => {
                let record = cx.type_of(*hir.list(parts).first()?);
                let is_record = matches!(family(cx, record), Family::Record | Family::Object);
                (if is_record { cx.find_member(record, text, usage) } else { Meaning::Unseen }, record)
            }
            Node::Function { .. }
                if scoped
                    .symbol()
                    .is_some_and(|it| it.module == module && hir.holds(outer, cx.declaration(it).item)) =>
            {
                return None;
            }
            Node::Function { body: Some(_), .. } => {
                let heading = full_heading(cx, module, outer);
                let parameter = heading.and_then(|it| cx.own_members(it, cx.main().key(text), usage).next());
                (parameter.map_or(Meaning::Unbound, Meaning::Symbol), Ty::UNKNOWN)
            }
            _ => continue,
        };
        if found.0 != Meaning::Unbound {
            return Some(found);
        }
    }
    None
}

/// The type of `result` in a function, and of `self` in a method.
fn implicit(cx: &Inference, node: NodeId, meaning: Meaning) -> Option<Ty> {
    let (hir, module) = (cx.hir(), cx.module_id());
    let is = |word: &str| hir.text(node).eq_ignore_ascii_case(word);
    if !is("result") && !is("self") || meaning.symbol().is_some_and(|it| cx.kind(it) == Kind::Field) {
        return None;
    }
    let declared = meaning.symbol().filter(|it| it.module == module).map(|it| cx.declaration(it).item);
    let around = hir.ancestors(node).take_while(|&it| declared.is_none_or(|item| !hir.holds(it, item)));
    for function in around.filter(|&it| matches!(hir[it], Node::Function { .. })) {
        let heading = full_heading(cx, module, function).or(cx.symbol_of(module, function))?;
        match (hir[function], cx.item(heading)) {
            (Node::Function { name: Some(name), .. }, _) if is("self") && matches!(hir[name], Node::Member { .. }) => {
                let is_of_class = hir.text(function).get(..5).is_some_and(|it| it.eq_ignore_ascii_case("class"));
                return Some(if is_of_class { Ty::UNKNOWN } else { cx.enclosing_instance(node) });
            }
            // Whether an outer `result` is hidden depends on the compiler's mode.
            (_, Node::Function { returns: Some(_), .. }) if is("result") => {
                return Some(if meaning == Meaning::Unbound {
                    cx.declared_type(heading, Ty::UNKNOWN)
                } else {
                    Ty::UNKNOWN
                });
            }
            _ => {}
        }
    }
    None
}

/// `System`, a unit that is used, or the file's own name, before a `.`.
fn unit_named(cx: &Inference, name: &str) -> Option<Meaning> {
    let (hir, module) = (cx.hir(), cx.module_id());
    if name.eq_ignore_ascii_case("system") || name.eq_ignore_ascii_case("objpas") {
        return cx.library(name).map(Meaning::Module);
    }
    let is_named = |node: NodeId| hir.text(node).split('.').next().is_some_and(|it| it.eq_ignore_ascii_case(name));
    match cx.module(module).scope(ScopeId::FILE).imports.iter().find(|&&it| is_named(it)) {
        Some(&import) => Some(
            cx.imported(module, import)
                .filter(|_| hir.text(import).len() == name.len())
                .map_or(Meaning::Unseen, Meaning::Module),
        ),
        None => program_name(hir).filter(|&it| is_named(it)).map(|_| Meaning::Unseen),
    }
}

/// The name after `program` or `unit`.
pub fn program_name(hir: &Hir) -> Option<NodeId> {
    let Node::Group(all) = hir[hir.root()] else { return None };
    let Node::Other { tag: "heading", parts } = hir[*hir.list(all).first()?] else { return None };
    hir.list(parts).first().copied()
}

pub fn member(cx: &mut Inference, node: NodeId, receiver: NodeId, name: NodeId) -> Ty {
    let (hir, mut owner) = (cx.hir(), cx.infer(receiver));
    let inner = if let Type::Class(inner) = cx.get(owner) { inner } else { owner };
    // A helper may give any type more members, and an enumeration's constants are declared around it.
    let is_open = match family(cx, inner) {
        Family::Record | Family::Object => {
            file_is(cx, HELPED)
                && cx.find_member(owner, hir.text(name), Usage::Any) == Meaning::Unbound
                && has_helper(cx)
        }
        Family::Enumeration => inner != owner || file_is(cx, HELPED),
        family => inner != owner || family == Family::Unknown,
    };
    if is_open && owner.is_known() {
        owner = Ty::UNKNOWN;
    }
    let ty = cx.infer_member(node, owner);
    match cx.fact(name).meaning.symbol() {
        Some(symbol) if cx.kind(symbol) == Kind::Function => routine(cx, node, symbol, owner),
        Some(symbol) if ty == Ty::UNKNOWN => value(cx, symbol, owner),
        _ => ty,
    }
}

fn has_helper(cx: &Inference) -> bool {
    cx.main().hir.source.as_bytes().windows(6).any(|word| word.eq_ignore_ascii_case(b"helper"))
}

/// Whether a node is inside the function that a symbol is a heading of.
pub fn is_inside(cx: &Inference, node: NodeId, function: Symbol) -> bool {
    let hir = cx.hir();
    let mut around = hir.ancestors(node).filter(|&it| matches!(hir[it], Node::Function { .. }));
    around.any(|it| hir.last_name(it).is_some_and(|name| hir.text(name).eq_ignore_ascii_case(cx.name(function))))
}

/// A name or a member that means a routine.
fn routine(cx: &mut Inference, node: NodeId, function: Symbol, receiver: Ty) -> Ty {
    let (hir, itself) = (cx.hir(), cx.intern(Type::Function(function, receiver)));
    let parent = hir.parent(node).map(|it| hir[it]);
    let has_result = cx.alike(function).any(|it| matches!(cx.item(it), Node::Function { returns: Some(_), .. }));
    match parent {
        Some(Node::Function { .. } | Node::Other { tag: "address", .. }) => Ty::UNKNOWN,
        Some(Node::Call { callee, .. }) if callee == node => itself,
        _ if hir[node] == Node::Name && has_result && is_inside(cx, node, function) => {
            let is_own =
                |&it: &NodeId| hir.last_name(it).is_some_and(|own| hir.text(own).eq_ignore_ascii_case(hir.text(node)));
            let own = hir.ancestors(node).filter(|&it| matches!(hir[it], Node::Function { .. })).find(is_own);
            let heading =
                own.and_then(|own| full_heading(cx, cx.module_id(), own).or(cx.symbol_of(cx.module_id(), own)));
            // In Borland's modes it may also be the function that is handed on.
            let is_result = !file_is(cx, BORLAND) || hir.assignment_to(node).is_some();
            heading.filter(|_| is_result).map_or(Ty::UNKNOWN, |it| cx.declared_type(it, Ty::UNKNOWN))
        }
        _ if hir.assignment_to(node).is_some() => itself,
        // It may be handed to a parameter or a variable of a routine's type.
        Some(
            Node::Call { .. }
            | Node::Assign { .. }
            | Node::Variable { .. }
            | Node::Keyword { .. }
            | Node::Sequence { .. },
        ) if !has_result && !cx.flags(function).has(Flags::CONSTRUCTOR)
            || calls::needs_arguments(cx, function, receiver) =>
        {
            itself
        }
        Some(Node::Binary { .. }) if file_is(cx, BORLAND) && calls::needs_arguments(cx, function, receiver) => itself,
        _ => {
            let result = calls::call(cx, node, function, receiver, &[]);
            cx.fact_mut(node).meaning = Meaning::Symbol(function);
            result
        }
    }
}
