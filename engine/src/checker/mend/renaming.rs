//! The name that may have been meant: one in scope, one of the library's, or a keyword.

use super::rank::roughly;
use super::unknown::Suspect;
use super::{declaring, imports};
use crate::checker::check::{Model, Proposal};
use crate::checker::hir::{Flags, Node, NodeId};
use crate::checker::infer::{Ty, Type};
use crate::checker::resolve::{Kind, Meaning, ModuleId, ScopeId, Symbol, Usage};
use crate::checker::spelling::{Likeness, sieve};
use crate::language::naming::Siblings;
use crate::syntax::vocabulary::Class;

/// How many names in scope may be unlike what was written, and how many uses of one are evidence.
const MOST_UNLIKE: usize = 40;
const MOST_USES: usize = 128;
/// How many tokens on each side of two uses are compared.
const REACH: isize = 3;

pub fn proposals(suspect: &Suspect) -> Vec<Proposal> {
    let (model, first, mut proposals) = (suspect.model, suspect.first(), Vec::new());
    let may_be_near = sieve(suspect.name);
    let is_near = |name: &str| may_be_near(name) && name != suspect.name && Likeness::of(suspect.name, name).is_slip();
    let (mut unlike, mut symbols) = (0, model.symbols_around(first));
    // Of a scope's many names, those that are declared nearby are the ones to weigh.
    let distance = |&it: &Symbol| model.hir_of(it).start(model.declaration(it).item).abs_diff(model.hir.start(first));
    let scope = |it: &Symbol| (it.module, model.declaration(*it).scope);
    for alike in symbols.chunk_by_mut(|one, other| scope(one) == scope(other)).filter(|it| it.len() > MOST_UNLIKE) {
        alike.sort_by_key(distance);
    }
    // A long name that is spelt so nearly is no accident, and no other name competes with it.
    let is_plain_slip = |&it: &Symbol| {
        is_near(model.name(it))
            && suspect.name.len() > 5
            && Likeness::of(suspect.name, model.name(it)).is_near(suspect.name.len())
    };
    if symbols.iter().any(is_plain_slip) {
        symbols.retain(|&it| is_near(model.name(it)));
    }
    for symbol in symbols {
        let (name, is_slip) = (model.name(symbol), is_near(model.name(symbol)));
        let is_meant = |&node: &NodeId| {
            let found = model.lookup(ModuleId::MAIN, name, node, Usage::of(model.hir, node)).symbol();
            found.is_some_and(|it| {
                it.module == symbol.module && model.declaration(it).first == model.declaration(symbol).first
            })
        };
        let is_main = name == "main" && model.module.scope_of(first) != ScopeId::FILE;
        if name == suspect.name || is_main || !is_slip && unlike == MOST_UNLIKE || !suspect.uses.iter().all(is_meant) {
            continue;
        }
        if model.flags(symbol).has(Flags::MACRO) {
            // One with no text is only a word that a directive mentions.
            let is_defined = !model.hir_of(symbol).range(model.declaration(symbol).item).is_empty();
            let has_value = matches!(
                model.item(symbol),
                Node::Variable { value: Some(_), .. } | Node::Variable { typed: Some(_), .. }
            );
            let is_apt = is_defined && (is_slip || has_value && suspect.call().is_none()) && !suspect.is_set(first);
            proposals.extend(is_apt.then(|| rename(suspect, name, "macro", "unsure")));
        } else if let Some(fit) =
            fit(suspect, symbol).filter(|&fit| is_slip || !matches!(fit, "ill" | "miscounted" | "uncounted" | "itself"))
        {
            unlike += usize::from(!is_slip);
            proposals.push(rename(suspect, name, "own name", fit).because(evidence(suspect, symbol, is_slip)));
        }
    }
    let mut last = "";
    for export in
        model.exports().iter().filter(|it| is_near(&it.name) && !it.flags.has(Flags::RARE) && !suspect.is_set(first))
    {
        let (name, meaning) = (&*export.name, suspect.meaning_of(&export.name));
        let fit = match (export.keyword, suspect.call(), meaning.symbol()) {
            (_, _, Some(symbol)) if !model.is_library(symbol) || name == last => continue,
            ("fn", Some(call), Some(function)) if takes(model, function, call) == Some(false) => "miscounted",
            ("fn", Some(_), _) => "well",
            ("class", Some(_), _) if model.traits.calls_construct => "well",
            ("class" | "alias", None, _) if matches!(suspect.form(), "type" | "owner") => "well",
            ("module", None, _) if suspect.form() == "owner" => "well",
            ("var", None, _) if suspect.form() != "type" => "well",
            ("class" | "var", call, _)
                if call.is_some() || Likeness::of(suspect.name, name).is_near(suspect.name.len()) =>
            {
                "unsure"
            }
            _ => continue,
        };
        let is_usual = model.naming.usual.iter().chain(&model.language.advice.known_names).any(|it| it == name);
        let mut proposal = rename(suspect, name, if is_usual { "usual" } else { "library" }, fit);
        if meaning.symbol().is_none() {
            let Some(import) =
                imports::import(model, export, first).filter(|_| is_usual && meaning == Meaning::Unbound)
            else {
                continue;
            };
            proposal.edits = Proposal::new(proposal.edits.into_iter().chain([import])).edits;
            proposal.clues.push("rename and import".to_owned());
        }
        // Where other files bring in names, a likeness to a rare one proves nothing.
        proposal.is_near &= is_usual || model.naming.siblings != Siblings::All;
        proposal.clues.extend(
            meaning.symbol().filter(|&it| !model.uses_near(it, first).is_empty()).map(|_| "library in use".to_owned()),
        );
        proposals.push(proposal);
        last = name;
    }
    let vocabulary = &model.language.vocabulary;
    let keywords =
        vocabulary.all().map(|it| &vocabulary[it]).filter(|it| it.class == Class::Keyword && it.also.is_empty());
    // C's grammar takes `[const]`, for the sake of parameters.
    let is_number = suspect.is_numeric_subscript() && model.text_beside(first, 1) == "]";
    proposals.extend(
        keywords.filter(|it| !is_number && is_near(&it.name)).map(|it| rename(suspect, &it.name, "keyword", "unsure")),
    );
    proposals
}

fn rename(suspect: &Suspect, name: &str, source: &str, fit: &str) -> Proposal {
    let (written, likeness, form) = (suspect.name, Likeness::of(suspect.name, name), suspect.form());
    // `cout` and `endl` are on every other line, so three of their letters are enough to tell by.
    let is_everyday = source == "usual" && suspect.model.traits.has_overloads;
    let is_near =
        likeness.is_near(if is_everyday { written.len().max(name.len()) } else { written.len() }) && fit != "ill";
    let clues = [
        format!("spelt {likeness:?}"),
        format!("spelt {likeness:?} in {}", roughly(written.len().min(name.len()), 4)),
        format!("{source} as {form}"),
        format!("{source} near {is_near}"),
        format!("fits {fit}"),
        format!("fits {fit} as {form}"),
        format!("same initial {}", written.chars().next() == name.chars().next()),
    ];
    let is_plain_slip = is_near && source == "own name" && fit == "well";
    let message = is_near.then(|| match likeness {
        Likeness::Case if written.eq_ignore_ascii_case(name) => {
            format!("Capitals matter: there is `{name}`, but no `{written}`.")
        }
        _ => format!("There is no `{written}` here; it looks like a slip for `{name}`."),
    });
    let proposal = Proposal::new(suspect.rewritten(name)).titled(format!("change `{written}` to `{name}`"));
    // A library grows, so a name that its table lacks may be a new one, however like an old one it is.
    let is_guess = !is_near || source == "library";
    Proposal { is_near, message, is_guess, ..proposal }
        .because(suspect.clues("rename"))
        .because(clues)
        .because(is_plain_slip.then(|| "plain slip".to_owned()))
}

/// Whether some overload takes as many arguments as a call has; `None` if they are not counted.
fn takes(model: &Model, function: Symbol, call: NodeId) -> Option<bool> {
    let (overloads, given) = (model.overloads(function, Ty::UNKNOWN).0, model.hir.arguments(call).len());
    let is_counted = overloads.iter().all(|&it| !model.flags(it).has(Flags::UNCOUNTED | Flags::OPAQUE));
    is_counted.then(|| {
        overloads.iter().any(|&it| {
            let (hir, parameters) = (model.hir_of(it), model.hir_of(it).parameters(model.declaration(it).item));
            let is_needed = |&&it: &&NodeId| {
                !hir.has(it, Flags::OPTIONAL | Flags::REST | Flags::KEYWORDS)
                    && !matches!(hir[it], Node::Variable { value: Some(_), .. })
            };
            given >= parameters.iter().filter(is_needed).count()
                && (given <= parameters.len() || parameters.iter().any(|&it| hir.has(it, Flags::REST)))
        })
    })
}

/// The type of a variable: as declared, or else where it was last mentioned above a node.
pub fn type_near(model: &Model, symbol: Symbol, node: NodeId) -> Ty {
    let declared = model.value(model.declared_type(symbol, Ty::UNKNOWN));
    if declared.is_known() || symbol.module != ModuleId::MAIN || !model.kind(symbol).is_variable() {
        return if model.kind(symbol).is_variable() { declared } else { Ty::UNKNOWN };
    }
    let names = model
        .alike(symbol)
        .filter_map(|it| model.declaration(it).name)
        .chain(model.uses_near(symbol, node).iter().copied());
    let last = names.filter(|&it| model.hir.start(it) < model.hir.start(node)).max_by_key(|&it| model.hir.start(it));
    last.map(|it| model.type_of(it)).filter(|it| it.is_known()).unwrap_or_default()
}

/// How well a declaration suits the uses, as a word for clues; `None` if it would be a new problem.
fn fit(suspect: &Suspect, symbol: Symbol) -> Option<&'static str> {
    let (model, first, name) = (suspect.model, suspect.first(), suspect.model.name(symbol));
    let (kind, ty) = (
        model.follow(Meaning::Symbol(symbol)).symbol().map_or(Kind::Import, |it| model.kind(it)),
        type_near(model, symbol, first),
    );
    let (levels, element) = model.levels(ty);
    let is_plain = model.sort(element).is_some_and(|sort| sort != crate::language::naming::Sort::Text)
        || !model.primitive_name(element).is_empty();
    let deepest = suspect.uses.iter().map(|&it| model.subscripts(it).1).max()?;
    let is_changed = model.flags(symbol).has(Flags::CONST) && suspect.uses.iter().any(|&it| suspect.is_set(it));
    let is_module_meant = kind == Kind::Import && !model.exports_named(suspect.name).is_empty();
    if is_changed || is_module_meant || is_idle(suspect, name) {
        return None;
    }
    let is_type = suspect.form() == "type";
    Some(match (kind, suspect.call()) {
        (Kind::Function, Some(call)) => {
            match model.follow(Meaning::Symbol(symbol)).symbol().and_then(|it| takes(model, it, call)) {
                Some(false) => "miscounted",
                // A function that calls itself by accident never ends.
                _ if model
                    .hir
                    .function_around(first)
                    .and_then(|it| model.hir.last_name(it))
                    .is_some_and(|it| model.hir.text(it) == name) =>
                {
                    "itself"
                }
                None if model.naming.has_implicit_functions => "uncounted",
                _ => "well",
            }
        }
        (_, Some(_)) if ty.is_known() && !matches!(model.get(element), Type::Function(..)) => return None,
        _ if kind.is_type() && is_type => "well",
        (Kind::Import | Kind::Class, None) if suspect.form() == "owner" => "well",
        (Kind::Import | Kind::Class | Kind::Alias, Some(_)) => {
            Likeness::of(suspect.name, name).is_slip().then_some("unsure")?
        }
        (_, Some(_)) => "ill",
        _ if is_type || !kind.is_variable() => "ill",
        _ if is_plain && levels < deepest => return None,
        _ if suspect.form() == "owner" => {
            let Node::Member { name: member, .. } = model.hir[model.hir.parent(first)?] else { return None };
            match model.find_member(element, model.hir.text(member), Usage::Any) {
                Meaning::Unbound => "ill",
                Meaning::Unseen => "unsure",
                _ => "has member",
            }
        }
        _ if is_plain && levels == deepest => "well",
        _ if levels > deepest
            && model
                .hir
                .parent(model.subscripts(first).0)
                .is_some_and(|it| matches!(model.hir[it], Node::Call { .. })) =>
        {
            "whole argument"
        }
        _ if levels > deepest => "whole",
        _ if ty.is_known() => "other type",
        _ => "unsure",
    })
}

/// Whether, with `name` written, a thing would be compared with itself, assigned to itself or its own subscript; or, if
/// the name is not nearly what was written, be given to one call twice.
fn is_idle(suspect: &Suspect, name: &str) -> bool {
    let (model, hir, node) = (suspect.model, suspect.model.hir, suspect.first());
    let words = |of: NodeId| {
        let tokens = model.tree.tokens_in(hir.range(of)).iter();
        tokens.map(move |&it| if model.tree.start(it) == hir.start(node) { name } else { model.tree.text(it) })
    };
    let is_guess = !Likeness::of(suspect.name, name).is_near(suspect.name.len());
    hir.ancestors(node).zip(hir.ancestors(node).skip(1)).take(3).any(|(own, parent)| match hir[parent] {
        Node::Index { base, index } => index == node && hir.text(base) == name,
        Node::Binary { left, operator, right } => {
            hir.text(operator).starts_with(['=', '!', '<', '>']) && words(left).eq(words(right))
        }
        Node::Assign { target, operator: None, value }
        | Node::Variable { name: Some(target), value: Some(value), .. } => words(target).eq(words(value)),
        _ => {
            is_guess
                && hir.arguments(parent).contains(&own)
                && hir.arguments(parent).iter().take(MOST_UNLIKE).any(|&it| it != own && words(it).eq(words(own)))
        }
    })
}

/// What the other uses of a name say about its being meant here.
fn evidence(suspect: &Suspect, symbol: Symbol, is_slip: bool) -> Vec<String> {
    let (model, first, form) = (suspect.model, suspect.first(), suspect.form());
    let (tree, hir, name, all) = (model.tree, model.hir, model.name(symbol), model.uses_near(symbol, first));
    let middle = all.partition_point(|&it| hir.start(it) < hir.start(first)).saturating_sub(MOST_USES / 2);
    let uses = &all[middle..all.len().min(middle + MOST_USES)];
    let declarations =
        model.alike(symbol).filter(|it| it.module == ModuleId::MAIN).filter_map(|it| model.declaration(it).name);
    let nodes: Vec<NodeId> = uses.iter().copied().chain(declarations.clone()).collect();
    let (here, ty) = (tree.place_at(hir.start(first)), type_near(model, symbol, first));
    let is_before = |node: NodeId| hir.start(node) < hir.start(first);
    let is_read = uses.iter().any(|&it| !suspect.is_set(it));
    let is_filled =
        |it: NodeId| model.levels(ty).0 > 0 && hir.parent(it).is_some_and(|call| hir.arguments(call).contains(&it));
    let has_value = model.kind(symbol) == Kind::Function
        || model.has_value(symbol) && declarations.clone().next().is_none_or(is_before)
        || uses.iter().any(|&it| is_before(it) && (suspect.is_set(it) || is_filled(it)));
    let places = || nodes.iter().map(|&node| tree.place_at(hir.start(node)));
    let behind = places().filter(|&at| at < here).map(|at| here - at).min();
    let ahead = places().filter(|&at| at > here).map(|at| at - here).min();
    let word = |place: usize, count: isize| {
        place.checked_add_signed(count).and_then(|at| tree.tokens.get(at)).map_or("", |&it| tree.text(it))
    };
    let alike = |place: usize, side: isize| {
        (1..=REACH).take_while(|at| word(place, side * at) == word(here, side * at)).count()
    };
    let echo = places().take(uses.len()).map(|it| alike(it, -1) + alike(it, 1)).max().unwrap_or(0);
    let line = tree.line_start(hir.start(first))..tree.line_end(hir.start(first));
    let counter = counters(model, first).position(|counter| hir.text(counter) == name);
    let role = if suspect.is_set(first) { "set" } else { "read" };
    let is_subscript = word(here, -1) == "[";
    let function = |scope: ScopeId| model.module.scope(scope).function;
    let is_local = symbol.module == ModuleId::MAIN
        && function(model.declaration(symbol).scope) == function(model.module.scope_of(first));
    let mut clues = vec![
        format!("{:?} as {form}", model.kind(symbol)),
        format!("used {}", roughly(uses.len(), 8)),
        format!("{role} and read {is_read}"),
        format!("{role} and has value {has_value}"),
        format!("behind {:?}", behind.map(|count| roughly(count / 4, 32))),
        format!("ahead {:?}", ahead.map(|count| roughly(count / 4, 16))),
        format!("echo {echo}"),
        format!("slip {is_slip} unused {}", uses.is_empty()),
        format!("local {is_local}"),
    ];
    // Where another file declares it says nothing.
    clues.retain(|clue| {
        symbol.module == ModuleId::MAIN || !["behind", "ahead", "local"].iter().any(|it| clue.starts_with(it))
    });
    let mut note = |holds: bool, clue: &str| clues.extend(holds.then(|| clue.to_owned()));
    note(nodes.iter().any(|&node| line.contains(&hir.start(node))), "on the line");
    note([-2, 2].iter().any(|&at| word(here, at) == name), "beside itself");
    note(counter.is_some(), if is_subscript { "counter in subscript" } else { "counter" });
    note(counter == Some(0), "innermost counter");
    note(is_subscript && places().take(uses.len()).any(|it| word(it, -1) == "["), "subscript elsewhere");
    note(counter.is_none() && nodes.iter().any(|&node| counters(model, node).next() == Some(node)), "spent counter");
    if let Some((wanted, sort)) = declaring::likely_sort(suspect).zip(model.sort(model.levels(ty).1)) {
        note(true, if wanted == sort { "same sort" } else { "other sort" });
    }
    clues
}

/// The variables of the loops around a node, innermost first.
pub fn counters<'m>(model: &'m Model, node: NodeId) -> impl Iterator<Item = NodeId> + 'm {
    let (tree, hir) = (model.tree, model.hir);
    let counts = |&it: &NodeId| matches!(hir[it], Node::Each { .. } | Node::Loop { step: Some(_), .. });
    hir.ancestors(node).filter(counts).filter_map(move |it| {
        // What starts a `for` stands before its loop, in one block with it.
        let start = match (hir[it], hir.parent(it).map(|parent| hir[parent])) {
            (Node::Each { target, .. }, _) => target,
            (_, Some(Node::Block(parts) | Node::Group(parts)))
                if tree.text(*tree.tokens_in(hir.range(hir.parent(it)?)).first()?).eq_ignore_ascii_case("for") =>
            {
                *hir.list(parts).first()?
            }
            _ => it,
        };
        hir.descendants(start)
            .take(16)
            .filter(|&it| hir[it] == Node::Name && !hir.has(it, Flags::TYPE))
            .min_by_key(|&it| hir.start(it))
    })
}
