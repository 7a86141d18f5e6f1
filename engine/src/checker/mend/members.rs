//! The member that may have been meant: one that is spelt nearly so, or that does the same job here.

use crate::checker::check::{Model, Proposal, capitalised, insert};
use crate::checker::hir::{Flags, Node, NodeId};
use crate::checker::infer::{Ty, Type};
use crate::checker::resolve::{Kind, ModuleId, Symbol, Usage};
use crate::checker::spelling::Likeness;
use crate::text::Edit;

const KIN: &str = include_str!("kin.txt");

pub fn proposals(model: &Model, name: NodeId, receiver: Ty) -> Vec<Proposal> {
    let (hir, written) = (model.hir, model.hir.text(name));
    let member = hir.parent(name).filter(|&it| matches!(hir[it], Node::Member { .. }));
    let call = member.and_then(|member| hir.call_of(member));
    // JavaScript's objects lack the static members of their class.
    let lacks_statics =
        model.traits.is_dynamic && !model.traits.passes_receiver && !matches!(model.get(receiver), Type::Class(_));
    let is_open = |&it: &Symbol| {
        !model.flags(it).has(Flags::RARE | Flags::CONSTRUCTOR | Flags::STATIC.when(lacks_statics))
            && (it.module == ModuleId::MAIN || !model.flags(it).has(Flags::PRIVATE))
    };
    let members: Vec<Symbol> = model.members_of(receiver).into_iter().filter(is_open).collect();
    let rewrite = |meant: Symbol| {
        let (text, is_function) =
            (model.name(meant), model.kind(meant) == Kind::Function && !model.flags(meant).has(Flags::PROPERTY));
        let overloads = model.overloads(meant, receiver).0;
        let takes_none = |&it: &Symbol| {
            model.hir_of(it).parameters(model.declaration(it).item).len() == model.skipped_parameters(it, receiver)
        };
        let mut edits = vec![Edit::new(hir.range(name), text)];
        match call {
            None if is_function && member.is_some() && overloads.iter().any(takes_none) => {
                edits.push(insert(hir.end(name), "()"))
            }
            Some(call) if model.kind(meant).is_variable() && hir.arguments(call).is_empty() => {
                edits.push(Edit::new(hir.end(name)..hir.end(call), ""))
            }
            _ => {}
        }
        // A library grows, so a member that its table lacks may be a new one.
        let is_used = !model.uses_near(meant, name).is_empty();
        let clues =
            [format!("member used alike {}", is_function == call.is_some()), format!("member in use {is_used}")];
        Proposal { is_guess: model.is_library(meant), ..Proposal::new(edits) }.because(clues)
    };
    let mut proposals = Vec::new();

    let mut near: Vec<(Likeness, Symbol)> =
        members.iter().map(|&it| (Likeness::of(written, model.name(it)), it)).collect();
    let is_own = |it: Symbol| !model.is_library(it);
    near.retain(|&(likeness, it)| {
        // In a short name, two changed letters make another word and not a typo.
        let is_other_word = likeness == Likeness::TwoSlips && written.len() <= 4;
        !is_other_word
            && (likeness.is_slip() && written.len() > 2 || is_own(it) && (likeness as u8) < Likeness::Letters as u8)
    });
    for (likeness, meant) in near {
        let is_near = likeness.is_near(written.len().max(model.name(meant).len()));
        let proposal = rewrite(meant).because([format!("member spelt {likeness:?}"), format!("member near {is_near}")]);
        if !is_near {
            proposals.push(proposal.guess());
            continue;
        }
        let owner = if let Type::Module(_) | Type::Class(_) = model.get(receiver) {
            format!("`{}`", model.spell(receiver))
        } else {
            capitalised(model.noun(receiver))
        };
        let message = Some(format!("{owner} has no `{written}`; it looks like a slip for `{}`.", model.name(meant)));
        proposals.push(Proposal { message, is_near, ..proposal });
    }

    // If the name is a typo for an existing member, members with other names are not offered.
    let is_slip = proposals.iter().any(|it| it.is_near);
    let rows =
        KIN.lines().filter(|row| !is_slip && !row.starts_with('#') && row.split(' ').any(|word| word == written));
    for word in rows.flat_map(|row| row.split(' ')).filter(|word| *word != written) {
        let Some(function) = word.strip_suffix("()") else {
            let suits = |&&it: &&Symbol| {
                model.name(it) == word
                    && (call.is_some_and(|call| !hir.arguments(call).is_empty())
                        || !needs_arguments(model, it, receiver))
            };
            proposals.extend(
                members.iter().find(suits).map(|&meant| rewrite(meant).guess().because(["member kin".to_owned()])),
            );
            continue;
        };
        let is_there =
            model.lookup(ModuleId::MAIN, function, name, Usage::Callee).symbol().is_some_and(|it| model.is_library(it));
        if let Some(Node::Member { receiver: value, .. }) =
            member.map(|it| hir[it]).filter(|_| is_there && call.is_none_or(|it| hir.arguments(it).is_empty()))
        {
            let edits = [
                insert(hir.start(value), format!("{function}(")),
                Edit::new(hir.end(value)..hir.end(call.unwrap_or(name)), ")"),
            ];
            let proposal = Proposal::new(edits).guess().because(["member kin".to_owned()]);
            proposals.push(proposal.titled(format!("write `{function}({})`", hir.text(value))));
        }
    }
    proposals
}

fn needs_arguments(model: &Model, member: Symbol, receiver: Ty) -> bool {
    let needs = |&it: &Symbol| {
        let parameters =
            model.hir_of(it).parameters(model.declaration(it).item).iter().skip(model.skipped_parameters(it, receiver));
        { parameters }
            .any(|&parameter| !model.hir_of(it).has(parameter, Flags::OPTIONAL | Flags::REST | Flags::KEYWORDS))
    };
    model.kind(member) == Kind::Function && model.overloads(member, receiver).0.iter().all(needs)
}
