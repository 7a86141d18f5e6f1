//! Fixes for a call with too few or too many arguments, or a keyword that names no parameter.

use std::cmp::Reverse;

use super::context::type_near;
use super::unknown::first_parameter;
use crate::checker::check::{LONG_TEXT, Model, Proposal, insert};
use crate::checker::hir::{Flags, Node, NodeId};
use crate::checker::infer::{Fault, Report, Ty, Type};
use crate::checker::resolve::{Kind, ModuleId, Symbol};
use crate::checker::spelling::Likeness;
use crate::language::naming::{Sort, Template};
use crate::text::Edit;

/// How many names are offered for one missing argument, and how many arguments are compared.
const MOST_OFFERED: usize = 3;
const MOST_COMPARED: usize = 32;

pub fn proposals(model: &Model, report: &Report) -> Vec<Proposal> {
    let (hir, node) = (model.hir, report.node);
    match report.fault {
        Fault::ArgumentCount { function, fewest, most, skipped } => {
            let own = with_receiver(model, function).filter(|_| skipped > 0 && hir.arguments(node).len() == most + 1);
            let counted = miscounted(model, node, function, skipped, hir.arguments(node).len().clamp(fewest, most));
            let spare = without_parameter(model, function, skipped, hir.arguments(node).len());
            own.into_iter().chain(with_object(model, node, skipped, fewest)).chain(counted).chain(spare).collect()
        }
        Fault::NoReceiver { function } => with_receiver(model, function).into_iter().collect(),
        Fault::Keyword { function, is_repeated: false } if let Node::Keyword { name, value } = hir[node] => {
            let names = parameters(model, function, 0)
                .into_iter()
                .filter(|&it| !model.flags(it).has(Flags::POSITIONAL_ONLY))
                .map(|it| model.name(it));
            let near = names.filter(|meant| !meant.is_empty() && Likeness::of(hir.text(name), meant).is_slip());
            let renamed = near.map(|meant| Proposal {
                is_guess: model.is_library(function),
                ..Proposal::new([Edit::new(hir.range(name), meant)])
            });
            renamed.chain([Proposal::new([Edit::new(hir.start(name)..hir.start(value), "")]).guess()]).collect()
        }
        _ => Vec::new(),
    }
}

fn parameters(model: &Model, function: Symbol, skipped: usize) -> Vec<Symbol> {
    let all = model.hir_of(function).parameters(model.declaration(function).item).iter().skip(skipped);
    all.filter_map(|&it| model.symbol_of(function.module, it)).collect()
}

/// Gives a method the parameter for its object, if it lacks that.
fn with_receiver(model: &Model, function: Symbol) -> Option<Proposal> {
    let own = model.naming.write(Template::Own, &[("name", "")])?;
    let own = own.strip_suffix('.').filter(|_| function.module == ModuleId::MAIN)?;
    let lacks_it = parameters(model, function, 0).first().is_none_or(|&first| model.name(first) != own);
    let message =
        Some(format!("A method gets its object as its first parameter, so `{}` needs `{own}`.", model.name(function)));
    Some(Proposal { message, ..first_parameter(model, model.declaration(function).item, own).filter(|_| lacks_it)? })
}

/// `desk = Lamp()` for `desk = Lamp`, where `desk.toggle()` then lacks its object.
fn with_object(model: &Model, call: NodeId, skipped: usize, fewest: usize) -> Option<Proposal> {
    let hir = model.hir;
    let Node::Call { callee, .. } = hir[call] else { return None };
    let Node::Member { receiver, .. } = hir[callee] else { return None };
    let is_one_short = model.traits.passes_receiver && skipped == 0 && hir.arguments(call).len() + 1 == fewest;
    let ty = Some(model.type_of(receiver)).filter(|&ty| is_one_short && matches!(model.get(ty), Type::Class(_)))?;
    let message = Some(format!("{} is the class itself; `()` makes an object of it.", model.quote(receiver)));
    Some(
        Proposal { message, ..super::converting::calling(model, receiver, ty)? }
            .guess()
            .because(["make an object".to_owned()]),
    )
}

/// Takes away the only parameter that a function never uses, if every call has one argument too few.
fn without_parameter(model: &Model, function: Symbol, skipped: usize, given: usize) -> Option<Proposal> {
    let (hir, all) = (model.hir, parameters(model, function, skipped));
    let is_own = function.module == ModuleId::MAIN && model.alike(function).count() == 1;
    let is_short = |&it: &NodeId| hir.call_of(it).is_some_and(|call| hir.arguments(call).len() == given);
    let is_seen_whole = model.tree.text.len() <= LONG_TEXT && model.owner(function).is_none();
    if !is_own || !is_seen_whole || all.len() != given + 1 || !model.uses_of(function).iter().all(is_short) {
        return None;
    }
    let has_body = matches!(model.item(function), Node::Function { body: Some(_), .. });
    let mut unused = all.into_iter().filter(|&it| has_body && model.uses_of(it).is_empty());
    let (Some(spare), None) = (unused.next(), unused.next()) else { return None };
    let proposal = Proposal::new([model.tree.delete_item(hir.range(model.declaration(spare).item))]).guess();
    Some(
        proposal
            .titled(format!("delete the parameter `{}`", model.name(spare)))
            .because(["spare parameter".to_owned()]),
    )
}

fn miscounted(model: &Model, call: NodeId, function: Symbol, skipped: usize, wanted: usize) -> Vec<Proposal> {
    let (hir, arguments, parameters) = (model.hir, model.hir.arguments(call), parameters(model, function, skipped));
    let (given, gap) = (arguments.len(), arguments.len().abs_diff(wanted));
    let Some(closer) =
        model.tree.tokens_in(hir.range(call)).last().filter(|&&it| gap > 0 && model.tree.text(it) == ")")
    else {
        return Vec::new();
    };
    let agrees = |argument: NodeId, parameter: Symbol| {
        let (found, expected) = (model.type_of(argument), model.value(model.declared_type(parameter, Ty::UNKNOWN)));
        let is_named = hir.descendants(argument).take(MOST_COMPARED).any(|it| hir.text(it) == model.name(parameter));
        usize::from(is_named)
            + usize::from(model.fits(found, expected))
            + usize::from(if found.is_known() { found == expected } else { !model.traits.is_dynamic })
    };
    // Finds the position at which the other arguments agree best with their parameters.
    let agreement = |at: usize| -> usize {
        let shifted = |index: usize| if index < at { index } else { index + gap };
        let pairs = (0..given.min(wanted)).map(|it| if given < wanted { (it, shifted(it)) } else { (shifted(it), it) });
        pairs.filter_map(|(argument, it)| Some(agrees(arguments[argument], *parameters.get(it)?))).sum()
    };
    let at = (0..=given.min(wanted).min(MOST_COMPARED)).max_by_key(|&at| agreement(at)).unwrap_or(0);
    if given > wanted {
        return vec![
            Proposal::new([model.tree.delete_item(hir.start(arguments[at])..hir.end(arguments[at + gap - 1]))]).guess(),
        ];
    }
    let mut taken: Vec<String> = arguments.iter().map(|&argument| hir.text(argument).to_owned()).collect();
    let mut choices = Vec::new();
    for number in at..at + gap {
        choices.push(values_for(model, call, parameters.get(number).copied(), &taken));
        taken.extend(choices.last().and_then(|values: &Vec<String>| values.first().cloned()));
    }
    let rest: String = choices[1..].iter().map(|values| format!(", {}", values[0])).collect();
    let need = match parameters.get(at) {
        Some(&it) if model.name(it) == choices[0][0] => "beside the parameter's namesake",
        Some(&it) if !model.declared_type(it, Ty::UNKNOWN).is_known() => "of no known type",
        _ if model.is_library(function) => "for the library",
        _ => "for the program",
    };
    let proposals = choices[0].iter().enumerate().map(|(number, first)| {
        let edit = match (at.checked_sub(1), arguments.first()) {
            (Some(before), _) => insert(hir.end(arguments[before]), format!(", {first}{rest}")),
            (None, Some(&next)) => insert(hir.start(next), format!("{first}{rest}, ")),
            (None, None) => insert(model.tree.start(*closer), format!("{first}{rest}")),
        };
        let clue = if first.starts_with(['0', '"']) {
            format!("argument {first} {need}")
        } else {
            format!("argument variable {number}")
        };
        Proposal { placeholder: Some(first.clone()), ..Proposal::new([edit]).guess() }.because([clue])
    });
    proposals.collect()
}

/// Variables in scope for a missing parameter, best by name, then by type, then the last one used; and last a constant.
fn values_for(model: &Model, call: NodeId, parameter: Option<Symbol>, taken: &[String]) -> Vec<String> {
    let (hir, expected) =
        (model.hir, parameter.map_or(Ty::UNKNOWN, |it| model.value(model.declared_type(it, Ty::UNKNOWN))));
    let is_free = |&it: &Symbol| {
        let is_above = it.module == ModuleId::MAIN
            && (hir.end(model.declaration(it).item)
                < model.tree.line_start(hir.start(call)).max(hir.start(model.statement_around(call).unwrap_or(call)))
                || model.kind(it) == Kind::Field);
        model.kind(it).is_variable()
            && is_above
            && !model.flags(it).has(Flags::RECEIVER | Flags::MACRO)
            && !taken.iter().any(|own| own == model.name(it))
            && model.fits(type_near(model, it, call), expected)
    };
    let mut free: Vec<Symbol> = model.symbols_around(call).into_iter().filter(is_free).take(MOST_COMPARED).collect();
    free.sort_by_key(|&it| {
        let last = model
            .uses_near(it, call)
            .iter()
            .map(|&it| hir.start(it))
            .rfind(|&start| start < model.tree.line_start(hir.start(call)));
        Reverse((
            parameter.is_some_and(|own| model.name(own) == model.name(it)),
            type_near(model, it, call) == expected,
            last,
        ))
    });
    let (levels, element) = model.dimensions(expected);
    let is_text = model.sort(expected) == Some(Sort::Text) || levels == 1 && model.sort(element) == Some(Sort::Letter);
    let constant = if is_text { "\"\"" } else { "0" };
    free.iter().take(MOST_OFFERED).map(|&it| model.name(it)).chain([constant]).map(str::to_owned).collect()
}
