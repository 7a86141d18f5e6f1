//! The name that may have been meant: one in scope, one of the library's, or a keyword.

use super::context::type_near;
use super::evidence::{self, Candidate};
use super::imports;
use super::rank::roughly;
use super::suspect::Suspect;
use crate::checker::check::{Model, Proposal};
use crate::checker::hir::{Flags, Node, NodeId};
use crate::checker::infer::{Ty, Type};
use crate::checker::resolve::{Kind, Meaning, ModuleId, ScopeId, Symbol, Usage};
use crate::checker::spelling::{Likeness, sieve};
use crate::language::naming::Siblings;
use crate::syntax::vocabulary::Class;
use crate::text::Edit;

/// How many names in scope may be unlike what was written.
const MOST_UNLIKE: usize = 40;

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
    // A long name that is nearly spelt as one in scope is surely a typo for it, so no other name is offered.
    let is_clear_typo = |&it: &Symbol| {
        is_near(model.name(it))
            && suspect.name.len() > 5
            && Likeness::of(suspect.name, model.name(it)).is_near(suspect.name.len())
    };
    if symbols.iter().any(is_clear_typo) {
        symbols.retain(|&it| is_near(model.name(it)));
    }
    let (mut candidates, mut fits) = (Vec::new(), Vec::new());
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
            candidates.push(Candidate::new(suspect, symbol));
            fits.push(fit);
        }
    }
    for (candidate, fit) in candidates.iter().zip(fits) {
        let (name, is_slip) = (model.name(candidate.symbol), is_near(model.name(candidate.symbol)));
        // A function that is already used, and whose name is quite different, is unlikely to be the one that was meant.
        let is_unrelated = Likeness::of(suspect.name, name) == Likeness::Unlike && !candidate.is_unread();
        if is_unrelated && model.kind(candidate.symbol) == Kind::Function {
            continue;
        }
        let mut proposal =
            rename(suspect, name, "own name", fit).because(candidate.clues(suspect, &candidates, is_slip));
        // `dog.bark()` below `class Dog` more likely lacks its object.
        proposal.is_guess |= model.kind(candidate.symbol) == Kind::Class
            && suspect.form() == "owner"
            && suspect.name.starts_with(char::is_lowercase);
        let converse = if is_slip || candidate.is_unread() { redeclare(suspect, candidate, &proposal) } else { None };
        proposals.extend([proposal].into_iter().chain(converse));
    }
    let mut last = "";
    // `str` for `string`, and `input` for `inp`.
    let is_cut = |name: &str| {
        let (short, long) = if name.len() < suspect.name.len() { (name, suspect.name) } else { (suspect.name, name) };
        short.len() > 2
            && long.starts_with(short)
            && name != suspect.name
            && suspect.call().is_some()
            && is_usual(model, name)
    };
    let is_alike = |name: &str| is_near(name) || is_cut(name);
    for export in
        model.exports().iter().filter(|it| is_alike(&it.name) && !it.flags.has(Flags::RARE) && !suspect.is_set(first))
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
        let is_usual = is_usual(model, name);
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
        // Where other files may declare the name, its likeness to a rare name of the library proves nothing.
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

fn is_usual(model: &Model, name: &str) -> bool {
    model.naming.usual.iter().chain(&model.language.advice.known_names).any(|it| it == name)
}

/// The converse of a `renaming`: the uses are right, and it is the declaration that has the wrong name.
fn redeclare(suspect: &Suspect, candidate: &Candidate, renaming: &Proposal) -> Option<Proposal> {
    let (model, hir, symbol, written) = (suspect.model, suspect.model.hir, candidate.symbol, suspect.name);
    let (name, kind, scope) = (model.name(symbol), model.kind(symbol), model.declaration(symbol).scope);
    let is_taken = suspect.namesakes().any(|it| model.declaration(it).scope == scope)
        || suspect.meaning_of(written) != Meaning::Unbound;
    if symbol.module != ModuleId::MAIN || is_taken || kind == Kind::Import || model.flags(symbol).has(Flags::RECEIVER) {
        return None;
    }
    let declared: Vec<NodeId> = model.alike(symbol).filter_map(|it| model.declaration(it).name).collect();
    let nearby = suspect.nearby();
    if declared.iter().any(|&it| !nearby.contains(&hir.start(it)) || hir.has(it, Flags::SYNTHETIC))
        || nearby.len() < model.tree.text.len() && !kind.is_variable()
    {
        return None;
    }
    let edits = declared.iter().chain(model.uses_of(symbol)).map(|&it| Edit::new(hir.range(it), written));
    let proposal = Proposal::new(edits).titled(format!("rename `{name}` to `{written}`"));
    let (likeness, count) = (Likeness::of(written, name), proposal.edits.len());
    let oddities = [written, name].map(evidence::oddity);
    let capitals = [written, name].map(|it| it.matches(char::is_uppercase).count());
    let own = [
        format!("{kind:?}"),
        format!("spelt {likeness:?}"),
        format!("in {}", roughly(count, 4)),
        format!("in {:?} places", count.cmp(&suspect.uses.len())),
        format!("unread {}", candidate.is_unread()),
        format!("{:?} in oddity, slip {}", oddities[0].cmp(&oddities[1]), likeness.is_slip()),
        format!("words {:?}, slip {}", oddities.map(|it| it == 0), likeness.is_slip()),
        format!("{:?} in capitals, spelt {likeness:?}", capitals[0].cmp(&capitals[1])),
        format!("{:?} in length, slip {}", written.len().cmp(&name.len()), likeness.is_slip()),
    ];
    // The clues on spelling are shared with the renaming of the uses; those about changing the uses are not.
    let shared = renaming.clues.iter().filter(|clue| !clue.starts_with("own name as") && !clue.starts_with("rename"));
    let message = renaming.is_near.then(|| format!("There is no `{written}` here; `{name}` looks like a slip for it."));
    // Other files may use the old name.
    let proposal = Proposal { message, ..proposal }.guess().because(shared.cloned());
    Some(proposal.because(suspect.clues("redeclare")).because(own.map(|clue| format!("redeclare {clue}"))))
}

fn rename(suspect: &Suspect, name: &str, source: &str, fit: &str) -> Proposal {
    let (written, likeness, form) = (suspect.name, Likeness::of(suspect.name, name), suspect.form());
    // `cout` and `endl` are so common that three matching letters are enough.
    let is_everyday = source == "usual" && suspect.model.traits.has_overloads;
    let length = if is_everyday { written.len().max(name.len()) } else { written.len() };
    let is_near = likeness.is_near(length) && fit != "ill" && !are_in_one_series(written, name);
    let clues = [
        format!("{source} as {form}"),
        format!("{source} near {is_near}"),
        format!("fits {fit}"),
        format!("fits {fit} as {form}"),
    ];
    let is_clear_typo = is_near && source == "own name" && matches!(fit, "well" | "has member");
    let message = is_near.then(|| match likeness {
        Likeness::Case if written.eq_ignore_ascii_case(name) => {
            format!("Capitals matter: there is `{name}`, but no `{written}`.")
        }
        _ => format!("There is no `{written}` here; it looks like a slip for `{name}`."),
    });
    // Where other functions have the same slip for the same thing, one fix mends them all.
    let (model, meant) = (suspect.model, suspect.meaning_of(name));
    let is_same = |&it: &NodeId| model.lookup(ModuleId::MAIN, name, it, Usage::of(model.hir, it)) == meant;
    let others = is_near.then(|| suspect.uses_elsewhere().filter(is_same)).into_iter().flatten();
    let edits = suspect.rewritten(name).chain(others.map(|it| Edit::new(model.hir.range(it), name)));
    let proposal = Proposal::new(edits).titled(format!("change `{written}` to `{name}`"));
    // A library grows, so a name that its table lacks may be a new one, however like an old one it is.
    let is_guess = !is_near || source == "library";
    Proposal { is_near, message, is_guess, ..proposal }
        .because(suspect.clues("rename"))
        .because(clues)
        .because(evidence::of_spelling(written, name))
        .because(is_clear_typo.then(|| "plain slip".to_owned()))
}

/// `row2_sum` is not a typo for `row1_sum`, nor `size_y` for `size_x`: they belong to one series.
fn are_in_one_series(written: &str, name: &str) -> bool {
    let mut changes = written.bytes().zip(name.bytes()).enumerate().filter(|(_, (one, other))| one != other);
    written.len() == name.len()
        && changes.all(|(at, (one, other))| {
            let is_in = |series: &[u8]| series.contains(&one) && series.contains(&other);
            is_in(b"0123456789") || at + 1 == name.len() && [b"abc", b"xyz", b"ABC", b"XYZ"].iter().any(|it| is_in(*it))
        })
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

/// How well a declaration suits the uses, as a word for clues; `None` if it would be a new problem.
fn fit(suspect: &Suspect, symbol: Symbol) -> Option<&'static str> {
    let (model, first, name) = (suspect.model, suspect.first(), suspect.model.name(symbol));
    let (kind, ty) = (
        model.follow(Meaning::Symbol(symbol)).symbol().map_or(Kind::Import, |it| model.kind(it)),
        type_near(model, symbol, first),
    );
    let (levels, element) = model.dimensions(ty);
    let is_scalar = model.sort(element).is_some_and(|sort| sort != crate::language::naming::Sort::Text)
        || !model.primitive_name(element).is_empty();
    let deepest = suspect.uses.iter().map(|&it| model.subscripts(it).1).max()?;
    let is_changed = model.flags(symbol).has(Flags::CONST) && suspect.uses.iter().any(|&it| suspect.is_set(it));
    // Below `import numpy as np`, `numpy` is meant as `np`, but below `import math`, `random` is not meant as `math`.
    let is_its_module = matches!(model.item(symbol), Node::Import { module, member: None, .. }
        if model.hir_of(symbol).text(module) == suspect.name);
    if is_its_module {
        return Some("its module");
    }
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
        (Kind::Import | Kind::Class, None) if suspect.form() == "owner" => {
            let member = model.hir.text(model.hir.last_name(model.hir.parent(first)?)?);
            match model.member_of(Meaning::Symbol(symbol), member, Usage::Any) {
                Meaning::Unbound => "ill",
                Meaning::Unseen => "unsure",
                _ => "has member",
            }
        }
        (Kind::Import | Kind::Class | Kind::Alias, Some(_)) => {
            Likeness::of(suspect.name, name).is_slip().then_some("unsure")?
        }
        (_, Some(_)) => "ill",
        _ if is_type || !kind.is_variable() => "ill",
        _ if is_scalar && levels < deepest => return None,
        _ if suspect.form() == "owner" => {
            let Node::Member { name: member, .. } = model.hir[model.hir.parent(first)?] else { return None };
            match model.find_member(element, model.hir.text(member), Usage::Any) {
                Meaning::Unbound => "ill",
                Meaning::Unseen => "unsure",
                _ => "has member",
            }
        }
        _ if is_scalar && levels == deepest => "well",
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
