//! Rules for the declarations of classes, methods and constructors.

use darn_engine::checker::check::{Finding, Model, Proposal, insert};
use darn_engine::checker::hir::{Flags, Hir, Node, NodeId};
use darn_engine::checker::infer::Ty;
use darn_engine::checker::resolve::{Kind, ModuleId, Symbol};
use darn_engine::{Edit, is_word_character};

use super::overriding::{self, Likeness};
use super::{main_token, token, written};
use crate::java::{PUBLIC, SUPERCLASS, SUPPLIED};

/// How many constructors one is compared with.
const MOST_COMPARED: usize = 64;

pub fn class(model: &Model, node: NodeId) -> Vec<Finding> {
    let (hir, Some(class)) = (model.hir, model.symbol_of(ModuleId::MAIN, node)) else { return Vec::new() };
    let Node::Class { name, bases, .. } = hir[node] else { return Vec::new() };
    let mut findings: Vec<Finding> =
        hir.list(bases).iter().filter(|_| name.is_some()).filter_map(|&it| base(model, node, it)).collect();
    if findings.is_empty() {
        findings.extend(overriding::unimplemented(model, class));
        findings.extend(missing_super(model, class));
    }
    let constructors = model.constructors(class);
    for (at, &second) in constructors.iter().enumerate().take(MOST_COMPARED) {
        findings.extend(repeated(model, second, constructors[..at].iter().copied()));
    }
    findings.extend(
        name.filter(|_| hir.has(node, PUBLIC) && hir.parent(node) == Some(hir.root()))
            .and_then(|it| misnamed(model, class, it)),
    );
    findings
}

fn base(model: &Model, class: NodeId, base: NodeId) -> Option<Finding> {
    let (hir, is_extended) = (model.hir, model.hir.has(base, SUPERCLASS));
    let flags = model.flags(model.class(written(model, base)).filter(|_| !hir.range(base).is_empty())?);
    let (problem, keyword) = match (is_extended, flags.has(Flags::INTERFACE)) {
        (_, false) if flags.has(Flags::OPEN) => return None,
        (true, true) => ("is an interface, so a class `implements` it", "implements"),
        (false, false) if hir.has(class, Flags::INTERFACE) => ("is a class, so an interface cannot extend it", ""),
        (false, false) => ("is a class, so it cannot follow `implements`", "extends"),
        (true, false) if flags.has(Flags::CONST | Flags::ENUM) => ("is `final`, so no class can extend it", ""),
        _ => return None,
    };
    let before = model
        .tree
        .beside_range(hir.range(base), -1)
        .filter(|_| !keyword.is_empty() && model.text_beside(base, -1) != ",");
    let fix = before.map(|it| Proposal::new([Edit::new(model.tree.range(it), keyword)]));
    let message = format!("{} {problem}.", model.quote(hir.last_name(base)?));
    Some(Finding::new("wrong-base", main_token(model, base), message).offering(fix))
}

/// `javac` refuses this, though `java Other.java` runs it.
fn misnamed(model: &Model, class: Symbol, name: NodeId) -> Option<Finding> {
    let (own, stem) = (model.hir.text(name), model.files?.own_name().strip_suffix(".java")?);
    if own == stem {
        return None;
    }
    let message = format!("`javac` needs the public class `{own}` to be in a file called `{own}.java`.");
    let is_free = stem.starts_with(char::is_alphabetic)
        && stem.chars().all(is_word_character)
        && model.declarations_named(stem).is_empty();
    let renamed = is_free.then(|| {
        let uses = model
            .uses_of(class)
            .iter()
            .copied()
            .chain([name])
            .filter(|&it| model.hir.range(it).len() == own.len() && !model.hir.has(it, Flags::SYNTHETIC));
        let mut edits: Vec<Edit> = uses.map(|it| Edit::new(model.hir.range(it), stem)).collect();
        edits.sort_by_key(|edit| edit.start);
        edits.dedup();
        Proposal::new(edits).titled(format!("rename the class to `{stem}`"))
    });
    let public = model
        .tree
        .tokens_in(model.hir.start(model.declaration(class).item)..model.hir.start(name))
        .iter()
        .find(|&&it| model.tree.text(it) == "public");
    let hidden = public.and_then(|&it| {
        Some(Proposal::new([Edit::new(model.tree.start(it)..model.tree.start(model.tree.beside(it, 1)?), "")]))
    });
    Some(
        Finding::doubt("file-name", model.hir.range(name), message)
            .offering(renamed.into_iter().chain(hidden).map(Proposal::guess)),
    )
}

/// The `this` or `super` that a constructor calls.
pub fn chains_to(hir: &Hir, constructor: NodeId) -> Option<Node> {
    let Node::Function { body, .. } = hir[constructor] else { return None };
    let callees = hir
        .descendants(body?)
        .filter_map(|it| if let Node::Call { callee, .. } = hir[it] { Some(hir[callee]) } else { None });
    { callees }.find(|it| matches!(it, Node::This | Node::Super))
}

/// A constructor that does not say otherwise starts with `super()`.
fn missing_super(model: &Model, class: Symbol) -> Vec<Finding> {
    let (hir, Node::Class { name: Some(name), bases, .. }) = (model.hir, model.item(class)) else { return Vec::new() };
    let base =
        hir.list(bases).iter().find(|&&it| hir.has(it, SUPERCLASS)).and_then(|&it| model.class(written(model, it)));
    let Some(base) = base.filter(|&it| !(model.flags(it) | model.flags(class)).has(Flags::OPEN)) else {
        return Vec::new();
    };
    let parameters = |it: Symbol| model.hir_of(it).parameters(model.declaration(it).item);
    let needs_none =
        |&it: &Symbol| parameters(it).iter().all(|&parameter| model.hir_of(it).has(parameter, Flags::REST));
    let (inherited, own) = (model.constructors(base), model.constructors(class));
    if inherited.is_empty() || inherited.iter().any(needs_none) {
        return Vec::new();
    }
    let finding = |mark, need: &str| {
        let message =
            format!("Each constructor of `{}` takes arguments, so {need} `super(…)` with them.", model.name(base));
        Finding { may_settle: true, ..Finding::new("missing-super", mark, message).fragile() }
    };
    if own.is_empty() {
        return vec![finding(hir.range(name), "this class needs a constructor that calls")];
    }
    let unchained = own.iter().filter(|&&it| chains_to(hir, model.declaration(it).item).is_none());
    let at_body = |&constructor: &Symbol| {
        let Node::Function { body: Some(body), .. } = model.item(constructor) else { return None };
        let (opener, is_given) = (token(model, body, false), |name: &str| {
            parameters(constructor).iter().any(|&it| hir.last_name(it).is_some_and(|it| hir.text(it) == name))
        });
        let names = |it: Symbol| -> Option<Vec<&str>> {
            let own = model.hir_of(it);
            parameters(it)
                .iter()
                .map(|&parameter| own.last_name(parameter).map(|name| own.text(name)).filter(|name| is_given(name)))
                .collect()
        };
        let fix = inherited.iter().filter_map(|&it| names(it)).max_by_key(Vec::len).and_then(|names| {
            let next = model.tree.start(model.tree.beside_range(opener.clone(), 1)?);
            Some(Proposal::new([model.tree.insert_before(next, &format!("super({});", names.join(", ")))]).guess())
        });
        Some(finding(opener, "this one has to start by calling").offering(fix))
    };
    unchained.filter_map(at_body).collect()
}

fn repeated(model: &Model, second: Symbol, mut earlier: impl Iterator<Item = Symbol>) -> Option<Finding> {
    let is_same = |&first: &Symbol| {
        model.kind(first) == Kind::Function && overriding::compare(model, first, second, Ty::UNKNOWN) == Likeness::Same
    };
    let (first, name) = (earlier.find(is_same)?, model.hir.last_name(model.declaration(second).item)?);
    let line = model.line_of(model.hir.last_name(model.declaration(first).item)?);
    let message = format!("{} is declared already with these types of parameters, on line {line}.", model.quote(name));
    Some(Finding::new("declared-twice", model.hir.range(name), message).fragile())
}

pub fn method(model: &Model, node: NodeId) -> Option<Finding> {
    let (hir, Node::Function { name: Some(name), body, .. }) = (model.hir, model.hir[node]) else { return None };
    let method = model.symbol_of(ModuleId::MAIN, node).filter(|_| !hir.has(node, SUPPLIED))?;
    let (class, is_abstract, own) = (model.owner(method)?, hir.has(node, Flags::ABSTRACT), || model.quote(name));
    let at = |kind, message: String| Some(Finding::new(kind, hir.range(name), message).fragile());
    if hir.has(node, Flags::CONSTRUCTOR) {
        let message = || format!("{} is not this class's name, so it needs a return type.", own());
        let fixes = || {
            [Edit::new(hir.range(name), model.name(class)), insert(hir.start(name), "void ")]
                .map(|it| Proposal::new([it]).guess())
        };
        return (hir.text(name) != model.name(class))
            .then(|| Finding::new("missing-type", hir.range(name), message()).offering(fixes()));
    }
    match body {
        Some(_) if is_abstract && model.flags(class).has(Flags::INTERFACE) => {
            at("abstract-class", format!("{} is in an interface, so it has a body only if it is `default`.", own()))
        }
        Some(_) if is_abstract => at("abstract-class", format!("{} is `abstract`, so it cannot have a body.", own())),
        None if !is_abstract => {
            let end = token(model, node, true);
            if model.text_beside(node, 1) != "{" {
                return at(
                    "missing-body",
                    format!("{} is not `abstract`, so it needs a body in `{{` and `}}`.", own()),
                );
            }
            let finding = Finding::new("missing-body", end.clone(), "This `;` ends the method before its body.");
            Some(finding.offering([Proposal::new([Edit::new(end, "")])]))
        }
        _ => repeated(model, method, model.alike(method).take_while(|&it| it != method))
            .or_else(|| overriding::method(model, method, class)),
    }
}

/// A modifier that a class, a method or a field cannot have, or cannot have together with another.
pub fn modifiers(model: &Model, node: NodeId) -> Option<Finding> {
    let (tree, hir, flags) = (model.tree, model.hir, model.hir.flags(node));
    let both = |one, other| flags.has(one) && flags.has(other);
    let is_outermost = hir.parent(node) == Some(hir.root());
    let (words, what): (&[&str], _) = match hir[node] {
        Node::Class { .. } if is_outermost && flags.has(Flags::PRIVATE | Flags::PROTECTED | Flags::STATIC) => {
            (&["private", "protected", "static"], "A class that is not inside another")
        }
        Node::Class { .. } if flags.has(Flags::ENUM) => (&["abstract", "final"], "An enum"),
        Node::Class { .. } if both(Flags::ABSTRACT, Flags::CONST) => (&["final"], "An interface or an abstract class"),
        Node::Function { .. } if both(Flags::ABSTRACT, Flags::CONST | Flags::STATIC | Flags::PRIVATE) => {
            (&["final", "static", "private"], "An abstract method")
        }
        Node::Variable { .. } if flags.has(Flags::ABSTRACT) => (&["abstract"], "A field"),
        _ => return None,
    };
    let whole = if matches!(hir[node], Node::Variable { .. }) { hir.parent(node)? } else { node };
    let heading = tree.tokens_in(hir.start(whole)..hir.start(hir.last_name(node)?));
    let word = *heading.iter().find(|&&it| words.contains(&tree.text(it)))?;
    let fix = Proposal::new([Edit::new(tree.start(word)..tree.start(tree.beside(word, 1)?), "")]).guess();
    Some(
        Finding::new("wrong-modifier", tree.range(word), format!("{what} cannot be `{}`.", tree.text(word)))
            .offering([fix])
            .fragile(),
    )
}
