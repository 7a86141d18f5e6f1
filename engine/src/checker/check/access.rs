//! Members that are used where they cannot be: private ones from outside, and an object's where there is no object.
//!
//! A language asks about each [`Node::Name`] from its own pass over the nodes, and about `new` and `this`.

use super::{Finding, Model, Proposal, insert};
use crate::checker::hir::{Flags, Node, NodeId};
use crate::checker::infer::{Ty, Type};
use crate::checker::resolve::{Kind, ModuleId, Symbol};
use crate::language::naming::Template;
use crate::text::Edit;

/// A use of a member, by its name or as the constructor that a node calls, from code that may not see it.
///
/// `hidden` is `PRIVATE`, with `PROTECTED` where that is only for subclasses. `is_friend` tells whether the node may
/// see all members of a class though it stands outside that.
pub fn private_member(
    model: &Model,
    node: NodeId,
    hidden: Flags,
    is_friend: impl Fn(Symbol) -> bool,
) -> Option<Finding> {
    let (hir, member) = (model.hir, model.meaning(node).symbol().filter(|&it| model.flags(it).has(hidden))?);
    let is_hidden = |member: Symbol| {
        let (flags, Some(owner)) = (model.flags(member), model.owner(member)) else { return false };
        let may_see =
            |class| class == owner || !flags.has(Flags::PRIVATE) && model.extends(class, owner) != Some(false);
        flags.has(hidden)
            && !is_friend(owner)
            && classes_around(model, node).all(|(class, _)| class.is_some_and(|it| !may_see(it)))
    };
    let (owner, is_constructor) = (model.owner(member)?, model.flags(member).has(Flags::CONSTRUCTOR));
    let is_use = (is_constructor || hir[node] == Node::Name) && !model.module.is_declared_name(node);
    if !is_use || !is_hidden(member) || !rivals(model, node, member).into_iter().all(is_hidden) {
        return None;
    }
    let (class, word) =
        (model.name(owner), if model.flags(member).has(Flags::PRIVATE) { "private" } else { "protected" });
    if is_constructor {
        let name = if let Node::New { class, .. } = hir[node] { hir.last_name(class) } else { hir.last_name(node) };
        let message = format!("This constructor of `{class}` is {word}, so it cannot be used here.");
        return Some(Finding::new("private-member", hir.range(name.unwrap_or(node)), message).fragile());
    }
    let message = format!("{} is {word} in `{class}`, so it cannot be used here.", model.quote(node));
    Some(
        Finding::new("private-member", hir.range(node), message)
            .offering(accessor(model, node, member, owner))
            .fragile(),
    )
}

/// `getAge()` or `setAge(…)` in the place of `age`, if the class has it.
fn accessor(model: &Model, name: NodeId, field: Symbol, owner: Symbol) -> Option<Proposal> {
    let (hir, whole) = (model.hir, with_receiver(model, name));
    let find = |starts: &[&str], count: usize| {
        let plain = |name: &str| name.replace('_', "").to_lowercase();
        let is_wanted = |&it: &Symbol| {
            model.kind(it) == Kind::Function
                && !model.flags(it).has(Flags::PRIVATE | Flags::PROTECTED)
                && model.hir_of(it).parameters(model.declaration(it).item).len() == count
                && plain(model.name(it)).strip_suffix(&plain(hir.text(name))).is_some_and(|it| starts.contains(&it))
        };
        model.declared_in(owner).find(is_wanted).filter(|_| model.kind(field) == Kind::Field).map(|it| model.name(it))
    };
    let edits = match hir.assignment_to(whole).map(|it| hir[it]) {
        None => vec![Edit::new(hir.range(name), format!("{}()", find(&["get", "is", ""], 0)?))],
        Some(Node::Assign { operator: None, value, .. }) => vec![
            Edit::new(hir.start(name)..hir.start(value), format!("{}(", find(&["set"], 1)?)),
            insert(hir.end(value), ")"),
        ],
        Some(_) => return None,
    };
    Some(Proposal::new(edits).guess())
}

/// `this`, or the name of a member that each object has, where there is no object.
pub fn needs_object(model: &Model, node: NodeId) -> Option<Finding> {
    let hir = model.hir;
    let at = |message: String| Finding::new("needs-object", hir.range(node), message).fragile();
    if matches!(hir[node], Node::This | Node::Super) {
        let (_, is_static) = classes_around(model, node).next()?;
        let message = || format!("{} stands for an object, and code that is `static` has none.", model.quote(node));
        return is_static.then(|| at(message()));
    }
    let is_of_object =
        |it: Symbol| matches!(model.kind(it), Kind::Field | Kind::Function) && !model.flags(it).has(Flags::STATIC);
    let member = model.meaning(node).symbol().filter(|&it| hir[node] == Node::Name && is_of_object(it))?;
    let owner = model.owner(member).filter(|&it| !model.flags(it).has(Flags::NAMESPACE))?;
    let (whole, own) = (with_receiver(model, node), model.quote(node));
    let is_declared = |it: NodeId| matches!(hir[it], Node::Function { name, .. } | Node::Variable { name, .. } if name == Some(whole));
    if hir.parent(whole).is_some_and(is_declared) {
        return None;
    }
    let message = match hir[whole] {
        Node::Member { receiver, .. } if !matches!(model.get(model.type_of(receiver)), Type::Class(_)) => return None,
        // C++'s `Base::draw()` is called on the present object, and `&Base::draw` is no use of one.
        Node::Member { .. } if model.text_beside(node, -1) == "::" && model.text_beside(whole, -1) == "&" => {
            return None;
        }
        Node::Member { .. } if model.text_beside(node, -1) == "::" && has_object(model, node, owner) => return None,
        Node::Member { receiver, .. } => {
            format!("{own} belongs to an object, and {} is a class.", model.quote(receiver))
        }
        _ if has_object(model, node, owner) => return None,
        _ => format!("{own} belongs to an object, and code that is `static` has none."),
    };
    if !rivals(model, node, member).into_iter().all(is_of_object) {
        return None;
    }
    let objects = objects_in_scope(model, node, owner).map(|object| match hir[whole] {
        Node::Member { receiver, .. } => Edit::new(hir.start(receiver)..hir.start(node), format!("{object}.")),
        _ => insert(hir.start(node), format!("{object}.")),
    });
    let edits = objects.chain(make_static(model, member));
    Some(at(message).offering(edits.map(|edit| Proposal::new([edit]).guess())))
}

/// Whether the code around a node runs for an object of a class. It does if darn cannot tell.
pub fn has_object(model: &Model, node: NodeId, owner: Symbol) -> bool {
    let may_be = |class: Option<Symbol>| class.is_none_or(|class| model.extends(class, owner) != Some(false));
    classes_around(model, node).any(|(class, is_static)| !is_static && may_be(class))
}

/// The edit that makes a member of the checked file `static`.
pub fn make_static(model: &Model, member: Symbol) -> Option<Edit> {
    let (hir, item) = (model.hir, model.declaration(member).item);
    let first = match model.item(member) {
        _ if member.module != ModuleId::MAIN || hir.has(item, Flags::ABSTRACT) => return None,
        Node::Variable { typed, .. } => hir.start(typed?),
        Node::Function { generics, returns, .. } if hir.list(generics).is_empty() => hir.start(returns?),
        Node::Class { name, .. } => model.tree.start(model.tree.beside_range(hir.range(name?), -1)?),
        _ => return None,
    };
    let before =
        model.tree.beside_range(first..first, -1).filter(|&it| matches!(model.tree.text(it), "final" | "const"));
    Some(insert(before.map_or(first, |it| model.tree.start(it)), model.naming.write(Template::Static, &[])?))
}

/// The classes around a node, innermost first, each with whether something `static` stands between it and the node.
/// `None` for one that darn cannot see.
fn classes_around<'m>(model: &'m Model, node: NodeId) -> impl Iterator<Item = (Option<Symbol>, bool)> + 'm {
    let mut is_static = false;
    model.hir.ancestors(node).skip(1).filter_map(move |item| {
        let symbol = model.symbol_of(ModuleId::MAIN, item).filter(|&it| model.declaration(it).item == item)?;
        let (own, was_static) = (model.declaration(symbol), is_static);
        is_static |= own.kind != Kind::Variable && model.hir.has(item, Flags::STATIC);
        let class = model.class_of_scope(ModuleId::MAIN, own.inner?)?;
        Some((class.symbol(), if own.kind == Kind::Class { was_static } else { is_static }))
    })
}

/// The whole `a.b` for the name `b`; any other node itself.
fn with_receiver(model: &Model, node: NodeId) -> NodeId {
    model
        .hir
        .parent(node)
        .filter(|&it| matches!(model.hir[it], Node::Member { name, .. } if name == node))
        .unwrap_or(node)
}

/// The overloads that a call may mean, by the count of its arguments.
fn rivals(model: &Model, node: NodeId, member: Symbol) -> Vec<Symbol> {
    let (hir, whole) = (model.hir, with_receiver(model, node));
    let receiver = if let Node::Member { receiver, .. } = hir[whole] { model.type_of(receiver) } else { Ty::UNKNOWN };
    let (all, call) = match model.owner(member) {
        _ if model.kind(member) != Kind::Function => return Vec::new(),
        Some(class) if model.flags(member).has(Flags::CONSTRUCTOR) => (model.constructors(class), Some(node)),
        _ => (model.overloads(member, receiver).0, hir.call_of(whole)),
    };
    let may_take = |&function: &Symbol| {
        let (own, given) = (model.hir_of(function), call.map(|call| hir.arguments(call).len()));
        let parameters = own.parameters(model.declaration(function).item);
        let is_loose = |&last: &NodeId| {
            own.has(last, Flags::REST | Flags::OPTIONAL) || matches!(own[last], Node::Variable { value: Some(_), .. })
        };
        given.is_none_or(|given| given == parameters.len()) || parameters.last().is_some_and(is_loose)
    };
    let counted: Vec<Symbol> = all.iter().copied().filter(may_take).collect();
    if counted.is_empty() { all.to_vec() } else { counted }
}

/// The names of the local variables that hold an object of a class, the nearest first.
fn objects_in_scope<'m>(model: &'m Model, node: NodeId, class: Symbol) -> impl Iterator<Item = &'m str> + 'm {
    let scopes = model.module.scopes_around(model.module.scope_of(node));
    let all = scopes.flat_map(|scope| model.module.scope(scope).declarations.iter().rev());
    let is_object = move |&name: &NodeId| {
        model.hir.end(name) < model.hir.start(node)
            && model.class(model.type_of(name)).is_some_and(|own| model.extends(own, class) == Some(true))
    };
    let variables =
        all.map(|&it| model.module.declaration(it)).filter(|it| matches!(it.kind, Kind::Variable | Kind::Parameter));
    variables.filter_map(|it| it.name).filter(is_object).map(|name| model.hir.text(name)).take(3)
}
