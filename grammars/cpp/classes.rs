//! The rules of classes: who may use a member and how, what an object needs, and methods that are written outside.

use darn_engine::Edit;
use darn_engine::checker::check::{Finding, Model, Proposal, access, insert};
use darn_engine::checker::hir::{Flags, Node, NodeId};
use darn_engine::checker::infer::{Ty, Type};
use darn_engine::checker::resolve::{Kind, ModuleId, Symbol, Usage};

use super::conversions::needed;
use super::{BEFRIENDS, IN_PLACE, PURE};
use crate::c::checks::redeclared::may_be_alike;
use crate::c::checks::values::is_read_only;
use crate::c::conversions::{is_compatible, is_const};
use crate::c::{ARROW, QUALIFIED, SCOPED};

pub fn access(model: &Model, node: NodeId) -> Option<Finding> {
    let hir = model.hir;
    if hir[node] == Node::This {
        let is_in_class = model
            .module
            .scopes_around(model.module.scope_of(node))
            .any(|it| model.class_of_scope(ModuleId::MAIN, it).is_some());
        let outside = || {
            Finding::new(
                "needs-object",
                hir.range(node),
                "`this` stands for an object, and this function belongs to no class.",
            )
        };
        return if is_in_class { access::needs_object(model, node) } else { Some(outside().fragile()) };
    }
    let member = model.meaning(node).symbol().filter(|_| !model.module.is_declared_name(node))?;
    let owner = model.owner(member).filter(|&it| !model.is_library(it))?;
    // A declaration may name a member in its own name, in its types, and where nothing is worked out.
    let is_mention = |it: NodeId| match hir[it] {
        Node::Function { name, returns, .. } => [name, returns].into_iter().flatten().any(|part| hir.holds(part, node)),
        Node::Variable { name, typed, .. } => {
            name.is_some_and(|name| hir[name] != Node::Name) || typed.is_some_and(|it| hir.holds(it, node))
        }
        Node::Other { tag, .. } => matches!(tag, "sizeof" | "unevaluated"),
        _ => false,
    };
    if hir.ancestors(node).any(is_mention) {
        return None;
    }
    hidden(model, node, member, owner).or_else(|| access::needs_object(model, node))
}

fn hidden(model: &Model, node: NodeId, member: Symbol, owner: Symbol) -> Option<Finding> {
    let has_friends = |class: Symbol| model.flags(class).has(BEFRIENDS);
    let mut finding = access::private_member(model, node, Flags::PRIVATE | Flags::PROTECTED, has_friends)?;
    if let Some(opening) = opening(model, member, owner) {
        finding.proposals.insert(if opening.is_near { 0 } else { finding.proposals.len() }, opening);
    }
    Some(finding)
}

/// Writes `public:` above a member. In a class that never says it, that is likely to be what is missing.
fn opening(model: &Model, member: Symbol, owner: Symbol) -> Option<Proposal> {
    let (hir, tree) = (model.hir, model.tree);
    let class = model.declaration(owner).item;
    let Node::Class { members, .. } = model.item(owner) else { return None };
    let members = Some(members).filter(|_| owner.module == ModuleId::MAIN).map(|it| hir.list(it))?;
    let is_closed =
        !tree.tokens_in(hir.range(class)).iter().any(|&it| tree.text(it) == "public" && tree.text_beside(it, 1) == ":");
    let has = |statement: NodeId, wanted: &dyn Fn(Symbol) -> bool| {
        model.declared_in(owner).any(|it| wanted(it) && hir.holds(statement, model.declaration(it).item))
    };
    // The fields above the first method stay private, unless one of them is wanted.
    let is_first = |it: Symbol| it == member || model.kind(it) == Kind::Function || model.kind(member) == Kind::Field;
    let first = *members.iter().take(64).find(|&&it| has(it, &is_first)).filter(|_| is_closed)?;
    let start = hir.start(first);
    let edit = match tree.starts_line(start) {
        true => {
            insert(tree.line_start(start), format!("{}public:{}", tree.indent(hir.start(class)), tree.line_ending()))
        }
        false => insert(start, "public: "),
    };
    Some(Proposal {
        is_near: true,
        ..Proposal::new([edit]).guess().titled(format!("add `public:` to `{}`", model.name(owner)))
    })
}

/// A method that is not called, or one that changes an object which is `const`.
pub fn method_use(model: &Model, node: NodeId) -> Option<Finding> {
    let (hir, method) = (model.hir, model.meaning(node).symbol().filter(|&it| model.kind(it) == Kind::Function)?);
    let Node::Member { receiver, name } = hir[node] else { return None };
    if hir.has(node, SCOPED) || model.flags(method).has(Flags::STATIC) {
        return None;
    }
    let user =
        hir.ancestors(node).skip(1).find(|&it| !matches!(hir[it], Node::Parentheses(_) | Node::Generic { .. }))?;
    let overloads = || model.overloads(method, Ty::UNKNOWN).0;
    if !matches!(hir[user], Node::Call { callee, .. } if hir.holds(callee, node)) {
        let is_reported = |it: &darn_engine::checker::infer::Report| it.node == node || it.node == user;
        let call =
            overloads().iter().any(|&it| needed(model, it) == 0).then(|| Proposal::new([insert(hir.end(name), "()")]));
        let finding = Finding::new("not-called", hir.range(name), not_called(model, name));
        return Some(finding.offering(call)).filter(|_| !model.inferred.reports.iter().take(500).any(is_reported));
    }
    let ty = model.type_of(receiver);
    let is_fixed = if hir.has(node, ARROW) {
        matches!(model.get(ty), Type::Pointer(inner) if is_const(model, inner))
    } else {
        is_read_only(model, receiver)
    };
    let changes = is_fixed && overloads().iter().all(|&it| !model.flags(it).has(Flags::CONST | Flags::STATIC));
    let message =
        || format!("{} is `const` here, and {} is not a `const` function.", model.quote(receiver), model.quote(name));
    changes.then(|| Finding::new("constant-changed", hir.range(name), message()))
}

pub fn not_called(model: &Model, name: NodeId) -> String {
    format!("{} is a function, so it is written with `(` and `)`.", model.quote(name))
}

/// An object that `new` makes, or that is made by calling its class.
pub fn made(model: &Model, node: NodeId) -> Option<Finding> {
    let hir = model.hir;
    let constructor =
        model.meaning(node).symbol().filter(|&it| model.flags(it).has(Flags::CONSTRUCTOR) && !model.is_library(it));
    let class =
        matches!(hir[node], Node::New { .. }).then(|| model.class(model.argument(model.type_of(node), 0))).flatten();
    let private = || hidden(model, node, constructor?, model.owner(constructor?)?);
    class.filter(|_| !hir.has(node, IN_PLACE)).and_then(|class| unfinished(model, node, class)).or_else(private)
}

fn unfinished(model: &Model, mark: NodeId, class: Symbol) -> Option<Finding> {
    let classes = &model.ancestry(class).classes;
    let is_missing = |&it: &Symbol| {
        model.flags(it).has(PURE)
            && model.member(class, model.name(it), Usage::Callee).symbol() == Some(it)
            && !model.name(it).starts_with('~')
    };
    let missing = classes
        .iter()
        .flat_map(|&it| model.declared_in(it))
        .find(is_missing)
        .filter(|_| model.ancestry(class).is_complete)?;
    let is_alone = classes
        .iter()
        .filter(|&&it| model.own_members(it, model.module.key(model.name(missing)), Usage::Callee).next().is_some())
        .count()
        == 1;
    let message = format!("No `{}` can be made, for its `{}` has no body.", model.name(class), model.name(missing));
    is_alone.then(|| Finding::new("wrong-type", model.hir.range(mark), message))
}

/// A variable that is declared with no arguments.
pub fn made_plainly(model: &Model, name: NodeId, ty: Ty) -> Option<Finding> {
    let class =
        model.class(model.value(ty)).filter(|&it| !model.is_library(it) && !model.flags(it).has(Flags::UNCOUNTED))?;
    let constructors = model.constructors(class);
    let message = || {
        format!(
            "Every constructor of `{}` needs arguments, and {} is given none.",
            model.name(class),
            model.quote(name)
        )
    };
    let is_refused = !constructors.is_empty() && constructors.iter().all(|&it| needed(model, it) > 0);
    is_refused
        .then(|| Finding::new("wrong-arguments", model.hir.range(name), message()))
        .or_else(|| unfinished(model, name, class))
}

/// A method that is written outside its class has to be declared in it, with the same types.
pub fn definition(model: &Model, function: NodeId) -> Option<Finding> {
    let (hir, own) = (model.hir, model.symbol_of(ModuleId::MAIN, function)?);
    let Node::Function { name: Some(whole), returns, .. } = hir[function] else { return None };
    let Node::Member { receiver, name } = hir[whole] else { return None };
    let class = model
        .class_named(ModuleId::MAIN, receiver)
        .filter(|&it| !model.flags(it).has(Flags::NAMESPACE | Flags::OPEN))?;
    let all: Vec<Symbol> = match hir.has(function, Flags::CONSTRUCTOR) {
        true => model.constructors(class).to_vec(),
        false => model.own_members(class, model.module.key(hir.text(name)), Usage::Callee).collect(),
    };
    let is_alike = |&&it: &&Symbol| {
        model.flags(it).has(QUALIFIED)
            || may_be_alike(model, it, own) && model.flags(it).has(Flags::CONST) == hir.has(function, Flags::CONST)
    };
    let problem = match all.iter().find(is_alike) {
        _ if all.is_empty() && model.meaning(name).symbol().is_none() && !hir.text(name).starts_with('~')
            || hir.class_around(function).is_some() && hir.has(function, Flags::OUTER) =>
        {
            return None;
        }
        None => format!("`{}` declares no {} like this one.", model.name(class), model.quote(name)),
        Some(&first)
            if all.len() == 1
                && !is_compatible(
                    model,
                    model.declared_type(first, Ty::UNKNOWN),
                    model.declared_type(own, Ty::UNKNOWN),
                ) =>
        {
            let declared = model.spell(model.declared_type(first, Ty::UNKNOWN));
            let finding = Finding::new(
                "declared-twice",
                hir.range(name),
                format!("In its class, {} has the return type `{declared}`.", model.quote(name)),
            );
            let is_plain = |&it: &NodeId| matches!(hir[it], Node::Primitive | Node::Name) && !declared.contains('?');
            return Some(finding.offering(
                returns.filter(is_plain).map(|it| Proposal::new([Edit::new(hir.range(it), &declared)]).guess()),
            ));
        }
        Some(_) => return None,
    };
    Some(Finding::new("unknown-member", hir.range(name), problem).fragile())
}
