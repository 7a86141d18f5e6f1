//! Likely typos in a file whose unreadable headers may declare any name. So they can only be doubts.

use std::collections::HashMap;

use darn_engine::Edit;
use darn_engine::checker::check::{Finding, Model, Proposal};
use darn_engine::checker::hir::{Node, NodeId};
use darn_engine::checker::resolve::{Kind, ModuleId, ScopeId, ScopeKind};
use darn_engine::checker::spelling::{Likeness, everyday_names, sieve};

/// How many names in scope one is compared with.
const MOST_COMPARED: usize = 200;

/// `unseen` are the uses of names that darn has found nowhere. One that is used twice is likely to be meant.
pub fn misspelt(model: &Model, unseen: &[NodeId]) -> Vec<Finding> {
    let (hir, module, mut counts) = (model.hir, model.module, HashMap::<&str, usize>::new());
    unseen.iter().for_each(|&it| *counts.entry(hir.text(it)).or_default() += 1);
    let is_lone = |&&node: &&NodeId| {
        let name = hir.text(node);
        counts[name] == 1
            && name.len() > 2
            && name.starts_with(char::is_alphabetic)
            && name.chars().skip(1).all(|letter| letter.is_ascii_lowercase())
            && !hir.parent(node).is_some_and(
                |it| matches!(hir[it], Node::Member { name, .. } | Node::Keyword { name, .. } if name == node),
            )
            && module.scopes_around(module.scope_of(node)).all(|it| {
                module.scope(it).kind != ScopeKind::Class && model.class_of_scope(ModuleId::MAIN, it).is_none()
            })
            && model.declarations_named(name).is_empty()
            && model.exports_named(name).is_empty()
            && !model.is_quiet(node)
    };
    unseen.iter().filter(is_lone).filter_map(|&node| slip(model, node)).collect()
}

fn slip(model: &Model, node: NodeId) -> Option<Finding> {
    let (hir, module, name) = (model.hir, model.module, model.hir.text(node));
    let may_be_near = sieve(name);
    // A library may add a letter to a name on purpose, as in `xmalloc` and `items`.
    let is_slip_for = |meant: &&str| {
        may_be_near(meant)
            && Likeness::of(name, meant).is_near(name.len())
            && meant.starts_with(char::is_lowercase)
            && !name.contains(meant)
            && !meant.starts_with(name)
    };
    let is_call = hir.call_of(node).is_some();
    let scopes = module.scopes_around(module.scope_of(node)).filter(|&it| it != ScopeId::FILE && !is_call);
    let locals =
        scopes.flat_map(|it| &module.scope(it).declarations).take(MOST_COMPARED).map(|&it| module.declaration(it));
    let locals = locals
        .filter(|it| matches!(it.kind, Kind::Variable | Kind::Parameter))
        .filter_map(|it| Some(hir.text(it.name?)));
    let everyday = everyday_names(model.language).iter().map(String::as_str).filter(|meant| may_be_near(meant));
    let everyday = everyday.filter(|meant| meant.len() > 4 || Likeness::of(name, meant) == Likeness::Swapped);
    let meant = locals.chain(everyday).find(is_slip_for)?;
    let message = format!("Unless a header declares `{name}`, it is a slip for `{meant}`.");
    Some(
        Finding::doubt("unseen-name", hir.range(node), message).offering([Proposal::new([Edit::new(
            hir.range(node),
            meant,
        )])
        .guess()]),
    )
}
