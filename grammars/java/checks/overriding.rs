//! Methods that override others, or should.

use darn_engine::Edit;
use darn_engine::checker::check::{Finding, Model, Proposal, insert};
use darn_engine::checker::hir::{Flags, Node};
use darn_engine::checker::infer::{Ty, Type};
use darn_engine::checker::resolve::{Kind, Symbol, Usage};
use darn_engine::checker::spelling;

use super::{exceptions, main_token};
use crate::java::conversions::{is_subtype, object};
use crate::java::{DIAMOND, OVERRIDES, PUBLIC, SUPPLIED};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Likeness {
    Same,
    Unknown,
    Different,
}

/// The types of a method's parameters, as a member of an object.
fn parameter_types(model: &Model, method: Symbol, instance: Ty) -> Vec<Ty> {
    let own = model.hir_of(method);
    // A class that implements `Comparable` with no type after it compares itself with any `Object`.
    let is_raw = || {
        let Some(Node::Class { bases, .. }) = model.class(instance).map(|class| model.item(class)) else {
            return false;
        };
        let owner = model.owner(method).filter(|&it| model.is_library(it)).map_or("", |it| model.name(it));
        matches!(model.name(method), "compareTo" | "compare")
            && model.hir.list(bases).iter().any(|&it| model.hir.text(it) == owner && !model.hir.has(it, DIAMOND))
    };
    let ty = |&parameter| match model.value(model.parameter_type(method, parameter, instance)) {
        ty if own.has(parameter, Flags::REST) => model.intern(Type::Array(ty)),
        Ty::UNKNOWN if is_raw() => object(model),
        ty => ty,
    };
    own.parameters(model.declaration(method).item).iter().map(ty).collect()
}

/// How alike two methods' parameters are, without their type arguments.
pub fn compare(model: &Model, one: Symbol, other: Symbol, instance: Ty) -> Likeness {
    let count = |it: Symbol| model.hir_of(it).parameters(model.declaration(it).item).len();
    if count(one) != count(other) {
        return Likeness::Different;
    }
    let pairs = parameter_types(model, one, instance).into_iter().zip(parameter_types(model, other, instance));
    pairs.map(|(one, other)| compare_types(model, one, other)).max().unwrap_or(Likeness::Same)
}

fn compare_types(model: &Model, one: Ty, other: Ty) -> Likeness {
    match (model.get(one), model.get(other)) {
        (Type::Array(_), Type::Array(_)) => compare_types(model, model.argument(one, 0), model.argument(other, 0)),
        (Type::Instance(one, _), Type::Instance(other, _)) if one == other => Likeness::Same,
        (Type::Primitive(one), Type::Primitive(other)) if one == other => Likeness::Same,
        (Type::Primitive(_), _) | (_, Type::Primitive(_)) => Likeness::Different,
        _ if one.is_known() && other.is_known() => Likeness::Different,
        _ => Likeness::Unknown,
    }
}

fn methods_named(model: &Model, classes: &[Symbol], name: &str) -> Vec<Symbol> {
    let key = model.module.key(name);
    classes.iter().flat_map(|&class| model.own_members(class, key, Usage::Callee)).collect()
}

/// As a message shows it: `area(double)`.
fn signature(model: &Model, method: Symbol, instance: Ty) -> String {
    let types: Vec<String> = parameter_types(model, method, instance).into_iter().map(|it| model.spell(it)).collect();
    if types.iter().any(|it| it == "?") {
        model.name(method).to_owned()
    } else {
        format!("{}({})", model.name(method), types.join(", "))
    }
}

/// The first abstract method of a class that can have objects.
pub fn unimplemented(model: &Model, class: Symbol) -> Option<Finding> {
    let (hir, ancestry, instance) = (model.hir, model.ancestry(class), model.instance(class, &[]));
    let is_abstract = |it: Symbol| model.flags(it).has(Flags::ABSTRACT);
    // Each constant of an enum may have its own methods.
    if model.flags(class).has(Flags::ABSTRACT | Flags::ENUM) || !ancestry.is_complete {
        return None;
    }
    let is_settled = |owner: Symbol| {
        let settles = |&it: &Symbol| {
            !model.flags(it).has(Flags::ABSTRACT | Flags::ENUM) && model.extends(it, owner) == Some(true)
        };
        model.module(owner.module).name == "java.lang.Record" || ancestry.classes[1..].iter().any(settles)
    };
    let is_missing = |&method: &Symbol| {
        let implements = |it: Symbol| !is_abstract(it) && compare(model, it, method, instance) != Likeness::Different;
        model.kind(method) == Kind::Function
            && is_abstract(method)
            && !methods_named(model, &ancestry.classes, model.name(method)).into_iter().any(implements)
    };
    let missing = ancestry
        .classes
        .iter()
        .filter(|&&it| !is_settled(it))
        .flat_map(|&it| model.declared_in(it))
        .find(is_missing)?;
    let (owner, wanted, Node::Class { name, bases, .. }) =
        (model.owner(missing)?, signature(model, missing, instance), model.item(class))
    else {
        return None;
    };
    let mark = main_token(model, name.or(hir.list(bases).first().copied())?);
    if owner == class {
        let message = format!("`{wanted}` is `abstract`, so its class has to be `abstract` too.");
        let keyword = name.and_then(|name| model.tree.beside_range(hir.range(name), -1));
        let fix = keyword.map(|it| Proposal::new([insert(model.tree.start(it), "abstract ")]).guess());
        return Some(Finding::new("missing-method", mark, message).offering(fix));
    }
    let is_meant = |&it: &Symbol| is_slip_for(model, it, missing, instance) && !model.flags(it).has(SUPPLIED);
    let renamed = model.declared_in(class).find(is_meant).and_then(|it| renaming(model, it, missing));
    let message = format!("This class needs a method `{wanted}`, which `{}` asks for.", model.name(owner));
    let fixes = renamed.into_iter().chain(stub(model, class, missing));
    Some(Finding { may_settle: true, ..Finding::new("missing-method", mark, message).offering(fixes).fragile() })
}

/// Writes an abstract method into a class, with a body that only says that it is not done.
fn stub(model: &Model, class: Symbol, method: Symbol) -> Option<Proposal> {
    let (tree, own, instance) = (model.tree, model.hir_of(method), model.instance(class, &[]));
    let names = own
        .parameters(model.declaration(method).item)
        .iter()
        .map(|&it| own.last_name(it).map_or("?", |it| own.text(it)));
    let parameters = parameter_types(model, method, instance).into_iter().zip(names);
    let parameters: Vec<String> = parameters.map(|(ty, name)| format!("{} {name}", model.spell(ty))).collect();
    let heading = format!(
        "public {} {}({})",
        model.spell(model.declared_type(method, instance)),
        model.name(method),
        parameters.join(", ")
    );
    let closer = model
        .hir
        .end(model.declaration(class).item)
        .checked_sub(1)
        .filter(|&it| tree.starts_line(it) && !heading.contains('?'))?;
    let (outer, ending) = (tree.indent(closer), tree.line_ending());
    let step = if tree.text.contains("\n\t") { "\t" } else { "    " };
    let text = format!(
        "{outer}{step}{heading} {{{ending}{outer}{step}{step}throw new UnsupportedOperationException();{ending}{outer}{step}}}{ending}"
    );
    Some(
        Proposal::new([insert(tree.line_start(closer), text)])
            .guess()
            .titled(format!("add `{}`, with a body to fill in", model.name(method))),
    )
}

fn is_slip_for(model: &Model, own: Symbol, meant: Symbol, instance: Ty) -> bool {
    let (written, name) = (model.name(own), model.name(meant));
    [own, meant].iter().all(|&it| model.kind(it) == Kind::Function && !model.name(it).is_empty())
        && written != name
        && spelling::Likeness::of(written, name).is_near(name.len())
        && compare(model, own, meant, instance) != Likeness::Different
}

fn renaming(model: &Model, own: Symbol, meant: Symbol) -> Option<Proposal> {
    Some(Proposal::new([Edit::new(model.hir.range(model.declaration(own).name?), model.name(meant))]).guess())
}

/// A method of the checked file, beside those that its class inherits.
pub fn method(model: &Model, method: Symbol, class: Symbol) -> Option<Finding> {
    let (ancestry, instance, flags) = (model.ancestry(class), model.instance(class, &[]), model.flags(method));
    let is_inherited = |&it: &Symbol| {
        let (own, owner) = (model.flags(it), model.owner(it).map_or(Flags::NONE, |it| model.flags(it)));
        let is_left_behind = owner.has(Flags::INTERFACE) && own.has(Flags::STATIC)
            || model.flags(class).has(Flags::INTERFACE) && own.has(Flags::PROTECTED);
        !own.has(Flags::PRIVATE) && !is_left_behind
    };
    let mut overrides = false;
    for inherited in methods_named(model, &ancestry.classes[1..], model.name(method)).into_iter().filter(is_inherited) {
        let likeness = compare(model, method, inherited, instance);
        overrides |= likeness != Likeness::Different;
        if let Some(finding) = (likeness == Likeness::Same).then(|| clash(model, method, inherited, instance)).flatten()
        {
            return Some(finding);
        }
    }
    let (hir, name) = (model.hir, model.declaration(method).name?);
    let all_inherited = || ancestry.classes[1..].iter().flat_map(|&it| model.declared_in(it)).filter(is_inherited);
    let is_accessor = || {
        model.own_members(class, model.module.key(hir.text(name)), Usage::Value).any(|it| model.flags(it).has(SUPPLIED))
    };
    if overrides {
        None
    } else if !flags.has(OVERRIDES) {
        let is_meant = |&it: &Symbol| {
            model.name(it).eq_ignore_ascii_case(hir.text(name))
                && is_slip_for(model, method, it, instance)
                && model.own_members(class, model.module.key(model.name(it)), Usage::Callee).next().is_none()
        };
        let meant = all_inherited().find(is_meant).filter(|_| !flags.has(Flags::STATIC))?;
        let message = format!("Capitals matter: {} does not override `{}`.", model.quote(name), model.name(meant));
        Some(Finding::doubt("misspelt-method", hir.range(name), message).offering(renaming(model, method, meant)))
    } else if ancestry.is_complete && !is_accessor() {
        let heading = model.tree.tokens_in(hir.start(model.declaration(method).item)..hir.start(name));
        let word = *heading.iter().find(|&&it| model.tree.text(it) == "Override")?;
        let mark = model.tree.start(word) - 1..model.tree.end(word);
        let renamed = all_inherited()
            .find(|&it| is_slip_for(model, method, it, instance))
            .and_then(|it| renaming(model, method, it));
        let dropped = Proposal::new([model.tree.delete_statement(mark.clone())]).guess();
        let message = format!("This class inherits no `{}` to override.", signature(model, method, instance));
        Some(Finding::new("wrong-override", mark, message).offering(renamed.into_iter().chain([dropped])).fragile())
    } else {
        None
    }
}

fn clash(model: &Model, method: Symbol, inherited: Symbol, instance: Ty) -> Option<Finding> {
    let (hir, own, other) = (model.hir, model.flags(method), model.flags(inherited));
    let Node::Function { name: Some(name), returns: Some(returns), .. } = model.item(method) else { return None };
    let (result, wanted) =
        (model.declared_type(method, instance), model.value(model.declared_type(inherited, instance)));
    let is_public = other.has(PUBLIC) || model.is_library(inherited) && !other.has(Flags::PROTECTED);
    let modifier = |words: &[&str]| {
        let heading = model.tree.tokens_in(hir.start(model.declaration(method).item)..hir.start(name));
        heading.iter().copied().find(|&it| words.contains(&model.tree.text(it)))
    };
    let pairs = parameter_types(model, method, instance).into_iter().zip(parameter_types(model, inherited, instance));
    let (problem, edit) = if other.has(Flags::CONST) {
        ("is `final`, so it cannot be overridden".to_owned(), None)
    } else if own.has(Flags::STATIC) && !other.has(Flags::STATIC) {
        let word = modifier(&["static"])
            .and_then(|it| Some(model.tree.start(it)..model.tree.start(model.tree.beside(it, 1)?)));
        ("is not `static`, so this one cannot be".to_owned(), word.map(|it| Edit::new(it, "")))
    } else if other.has(Flags::STATIC) && !own.has(Flags::STATIC) {
        ("is `static`, so this one has to be too".to_owned(), None)
    } else if is_public && !own.has(PUBLIC) {
        let first = modifier(&["final", "synchronized", "abstract", "<"])
            .map_or(hir.start(returns), |it| model.tree.start(it).min(hir.start(returns)));
        let edit = modifier(&["private", "protected"])
            .map_or(insert(first, "public "), |it| Edit::new(model.tree.range(it), "public"));
        ("is `public`, so this one has to be too".to_owned(), Some(edit))
    } else if let Some((_, wanted)) = { pairs }.find(|&(one, other)| !model.fits(one, other) && !model.fits(other, one))
    {
        (format!("takes {}, so it has to in this class too", model.noun(wanted)), None)
    } else if own.has(Flags::PRIVATE) {
        ("is not `private`, so this one cannot be".to_owned(), None)
    } else if result.is_known() && wanted.is_known() && !is_subtype(model, result, wanted) {
        let spelt = model.spell(wanted);
        (
            format!("returns {}, so it has to in this class too", model.noun(wanted)),
            (!spelt.contains('?')).then(|| Edit::new(hir.range(returns), spelt)),
        )
    } else {
        let allowed = exceptions::declared(model, inherited);
        let is_new = |&ty: &Ty| exceptions::is_checked(model, ty) && !allowed.iter().any(|&it| model.fits(ty, it));
        (
            format!(
                "throws no `{}`, so this one cannot",
                model.spell(exceptions::declared(model, method).into_iter().find(is_new)?)
            ),
            None,
        )
    };
    let message = format!("{} in `{}` {problem}.", model.quote(name), model.name(model.owner(inherited)?));
    let is_guess = !problem.contains("`public`");
    let mut finding = Finding::new("wrong-override", hir.range(name), message);
    // For the compiler, the class then lacks the method, and that is what it reports first.
    let class = model.owner(method).filter(|&it| other.has(Flags::ABSTRACT) && !model.flags(it).has(Flags::ABSTRACT));
    if let Some(class) =
        class.and_then(|it| model.declaration(it).name).filter(|_| problem.ends_with("in this class too"))
    {
        finding.marks.insert(0, hir.range(class));
    }
    Some(finding.offering(edit.map(|it| Proposal { is_guess, ..Proposal::new([it]) })))
}
