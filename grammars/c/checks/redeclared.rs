//! A text is compiled from the top down: declarations that come too late, or are at odds with an earlier one.

use darn_engine::Edit;
use darn_engine::checker::check::{Finding, Model, Proposal};
use darn_engine::checker::hir::{Flags, Node, NodeId};
use darn_engine::checker::infer::{Ty, Type};
use darn_engine::checker::resolve::{Kind, Meaning, ModuleId, ScopeId, Symbol, Usage};

use super::super::conversions::{decayed, is_compatible, is_const, is_cpp};
use super::super::{EXTERN, FIXED, QUALIFIED};
use super::Pass;

/// A use of a function or a type above all its declarations.
pub fn late(pass: &Pass, node: NodeId, symbol: Symbol) -> Option<Finding> {
    let (model, hir, own) = (pass.model, pass.model.hir, pass.model.declaration(symbol));
    let (name, usage) = (hir.text(node), Usage::of(hir, node));
    let is_above =
        |&it: &Symbol| hir.start(model.declaration(it).item) <= hir.start(node) && !model.kind(it).is_variable();
    // A call in a template may be looked up later.
    let is_generic = |it: NodeId| matches!(hir[it], Node::Function { generics, .. } | Node::Class { generics, .. } if !hir.list(generics).is_empty());
    if own.scope != ScopeId::FILE
        || !pass.sources.is_complete
        || usage == Usage::Tag
        || hir.has(own.item, Flags::MACRO | Flags::OUTER) && own.kind != Kind::Variable
        || model.declarations_named(name).iter().take(64).any(is_above)
        || model.lookup_outside(ModuleId::MAIN, name, usage) != Meaning::Unbound
        || hir.ancestors(node).any(is_generic)
        || matches!(model.text_beside(node, -1), "struct" | "class" | "union")
        || own.kind == Kind::Class
            && ["struct", "class"].iter().any(|it| hir.source[..hir.start(node)].contains(&format!("{it} {name}")))
    {
        return None;
    }
    let is_call = usage == Usage::Callee && own.kind == Kind::Function;
    let message =
        format!("`{name}` is {} above the place where it is declared.", if is_call { "called" } else { "used" });
    let finding =
        Finding::new("declared-late", hir.range(node), message).offering(prototype(model, node, own.item)).fragile();
    Some(Finding { is_doubt: is_call && !is_cpp(model) && is_taken_for_granted(model, symbol), ..finding })
}

/// Whether an older gcc's implicit declaration of a function, as one that returns `int`, would work.
fn is_taken_for_granted(model: &Model, function: Symbol) -> bool {
    let result = model.value(model.declared_type(function, Ty::UNKNOWN));
    let is_narrow = |&it: &Ty| matches!(model.primitive_name(it), "char" | "short" | "float" | "bool");
    !result.is_known()
        || model.class(result).is_some_and(|it| model.flags(it).has(Flags::ENUM))
        || matches!(model.primitive_name(result), "int" | "void") && !parameters(model, function).iter().any(is_narrow)
        || model.primitive_name(result) == "void"
}

fn prototype(model: &Model, call: NodeId, function: NodeId) -> Option<Proposal> {
    let (hir, tree) = (model.hir, model.tree);
    let Node::Function { body: Some(body), generics, .. } = hir[function] else { return None };
    let caller = hir.ancestors(call).take_while(|&it| it != hir.root()).last()?;
    let heading = hir.start(function)..tree.end(tree.beside_range(hir.range(body), -1)?);
    // Its parameters' defaults may be given only once, and its types must be known above the caller.
    let is_unknown_there = |it: NodeId| {
        heading.contains(&hir.start(it))
            && !model.module.is_declared_name(it)
            && model
                .declaring_item(it)
                .is_some_and(|item| hir.start(item) > hir.start(caller) && !hir.holds(function, item))
    };
    let text = &tree.text[heading.clone()];
    let is_safe = !text.contains(['=', ';', '\n', '\r'])
        && hir.list(generics).is_empty()
        && !hir.descendants(function).any(is_unknown_there);
    let edit = tree.insert_before(hir.start(caller), &format!("{text};"));
    is_safe.then(|| Proposal::new([edit]).titled(format!("declare {} above", model.quote(call))))
}

pub fn parameters(model: &Model, function: Symbol) -> Vec<Ty> {
    let all = model.hir_of(function).parameters(model.declaration(function).item).iter();
    let type_of = |&it: &NodeId| {
        model.symbol_of(function.module, it).map_or(Ty::UNKNOWN, |it| model.declared_type(it, Ty::UNKNOWN))
    };
    all.map(type_of).map(|ty| decayed(model, ty)).collect()
}

/// Whether two functions may have the same parameters.
pub fn may_be_alike(model: &Model, one: Symbol, other: Symbol) -> bool {
    let (own, others) = (parameters(model, one), parameters(model, other));
    let points_to_const = |ty: Ty| model.get(model.value(ty)).parts().first().is_some_and(|&it| is_const(model, it));
    let is_alike = |(&one, &other): (&Ty, &Ty)| {
        let (one, other) = (decayed(model, model.value(one)), decayed(model, model.value(other)));
        if [one, other].iter().all(|&ty| matches!(model.get(model.dimensions(ty).1), Type::Function(..))) {
            return true;
        }
        is_compatible(model, one, other)
            && (!model.dimensions(one).1.is_known()
                || !model.dimensions(other).1.is_known()
                || points_to_const(one) == points_to_const(other))
    };
    own.len() == others.len() && own.iter().zip(&others).all(is_alike)
}

/// A declaration that conflicts with an earlier one of its name. The shared check reports two simple locals or fields.
pub fn at(model: &Model, item: NodeId) -> Option<Finding> {
    let (hir, second) = (model.hir, model.symbol_of(ModuleId::MAIN, item)?);
    let name =
        model.declaration(second).name.filter(|_| !hir.has(item, Flags::MACRO | Flags::OPAQUE | Flags::SKIPPED))?;
    let is_tag = |it: Symbol| model.declaration(it).name.is_some_and(|name| model.hir_of(it).has(name, Flags::TAG));
    let earlier = model.alike(second).filter(|it| it.index < second.index);
    let is_global = model.declaration(second).scope == ScopeId::FILE && model.declaration(second).first == second.index;
    let outside = is_global
        .then(|| model.lookup_outside(ModuleId::MAIN, hir.text(name), Usage::of(hir, name)).symbol())
        .flatten();
    // With `-std=c99`, a header has only the standard's names.
    let outside = outside.filter(|it| it.module != ModuleId::MAIN).filter(|&it| {
        !model.is_library(it)
            || !is_cpp(model)
                && model.kind(it) == Kind::Function
                && !model.flags(it).has(Flags::RARE)
                && !matches!(hir.text(name), "getline" | "strdup" | "sleep" | "strcasecmp" | "gets")
    });
    let is_rival = |&it: &Symbol| {
        let (flags, own) = (model.flags(it), model.declaration(it).item);
        let is_exempt = flags.has(Flags::MACRO | Flags::OPAQUE | Flags::SKIPPED | Flags::QUIET)
            || flags.has(Flags::UNIQUE) && hir.has(item, Flags::UNIQUE)
            || model.hir_of(it).ancestors(own).any(|outer| model.hir_of(it).has(outer, Flags::QUIET));
        is_tag(it) == is_tag(second) && !is_exempt
    };
    earlier.chain(outside).filter(is_rival).find_map(|first| {
        let (own, message) = (model.quote(name), conflict(model, first, second)?);
        let mut finding = Finding::new("declared-twice", hir.range(name), format!("{own} {message}."));
        finding
            .marks
            .extend(model.declaration(first).name.filter(|_| first.module == ModuleId::MAIN).map(|it| hir.range(it)));
        Some(finding.offering(same_heading(model, first, second)).fragile())
    })
}

fn conflict(model: &Model, first: Symbol, second: Symbol) -> Option<&'static str> {
    let (is_cpp, type_of) = (is_cpp(model), |it| model.declared_type(it, Ty::UNKNOWN));
    let (differs, either) =
        (!is_compatible(model, type_of(first), type_of(second)), model.flags(first) | model.flags(second));
    // `API(int) f(void);` only looks like a declaration of `API`.
    let may_be_macro = |it| model.text_beside(it, -1).ends_with([';', '}']) || model.text_beside(it, -1).is_empty();
    if model.is_open() && model.owner(second).is_none() && model.declaration(second).name.is_some_and(may_be_macro) {
        return None;
    }
    match (model.item(first), model.item(second)) {
        (Node::Function { body: one, generics, .. }, Node::Function { body: other, generics: others, .. }) => {
            let is_open = either.has(Flags::UNCOUNTED) && !is_cpp;
            let is_known = |ty: &Ty| model.dimensions(*ty).1.is_known() && !model.spell(*ty).contains('?');
            let is_same = || {
                let own = parameters(model, first);
                own == parameters(model, second)
                    && own.iter().all(is_known)
                    && model.flags(first).has(Flags::CONST) == model.flags(second).has(Flags::CONST)
            };
            if is_cpp
                && (generics != Default::default()
                    || others != Default::default()
                    || either.has(QUALIFIED)
                    || model.name(first) == "operator type"
                    || !is_same())
            {
                None
            } else if one.is_some() && other.is_some() {
                Some("is written out twice")
            } else if differs {
                Some("has another return type here than where it is first declared")
            } else {
                (!is_open && !may_be_alike(model, first, second))
                    .then_some("has other parameters here than where it is first declared")
            }
        }
        (Node::Variable { value: one, .. }, Node::Variable { value: other, .. }) => {
            let is_defined_twice =
                one.is_some() && other.is_some() || either.has(FIXED) || is_cpp && !either.has(EXTERN);
            let is_local = model.declaration(second).scope != ScopeId::FILE && model.owner(second).is_none();
            (differs || is_defined_twice && !is_local).then_some("is declared already")
        }
        (Node::Class { .. }, Node::Class { .. }) => (!either.has(Flags::NAMESPACE)).then_some("is defined already"),
        (Node::Class { .. } | Node::Import { .. }, _)
        | (_, Node::Class { .. })
        | (Node::Alias { .. }, Node::Alias { .. }) => None,
        _ => Some("is declared already, as another kind of thing"),
    }
}

/// Makes a prototype read as its function's heading does.
fn same_heading(model: &Model, first: Symbol, second: Symbol) -> Option<Proposal> {
    let (hir, tree) = (model.hir, model.tree);
    let (Node::Function { body: None, .. }, Node::Function { body: Some(body), .. }) =
        (model.item(first), model.item(second))
    else {
        return None;
    };
    let (prototype, function) = (model.declaration(first).item, model.declaration(second).item);
    let whole = (first.module == ModuleId::MAIN).then(|| hir.parent(prototype)).flatten();
    let whole = whole.filter(|&it| matches!(hir[it], Node::Group(items) if hir.list(items).len() == 1))?;
    let heading = &tree.text[hir.start(function)..tree.end(tree.beside_range(hir.range(body), -1)?)];
    let edit = Edit::new(hir.start(whole)..hir.end(prototype), heading);
    Some(Proposal::new([edit]).guess().titled(format!("make the prototype on line {} agree", model.line_of(prototype))))
}
