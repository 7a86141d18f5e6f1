//! Where a text is compiled from the top down: functions that are called above all their declarations.

use rustc_hash::FxHashSet;

use super::MOST_FINDINGS;
use super::finding::{Finding, Proposal};
use super::program::{Declared, FILE, Kind, Meaning, Program, Use};
use super::tree::Tree;
use crate::language::naming::Template;
use crate::language::naming::labels::Label;

pub fn find(program: &Program) -> Vec<Finding> {
    if program.naming.write(Template::Prototype, &[]).is_none() || program.scopes[FILE].is_open {
        return Vec::new();
    }
    let mut seen = FxHashSet::default();
    let calls = program.uses.iter().filter(|place| place.call.is_some() && !place.is_quiet);
    let findings = calls.filter_map(|place| {
        let Meaning::Declared(at) = place.meaning else { return None };
        let function = &program.declared[at];
        (seen.insert(at) && is_early(program, place, function)).then(|| finding(program, place, function))?
    });
    findings.take(MOST_FINDINGS).collect()
}

fn is_early(program: &Program, place: &Use, function: &Declared) -> bool {
    let (tree, name) = (&program.tree, program.tree.text(place.node));
    let is_later = |it: &Declared| it.kind == Kind::Function && tree.start(it.node) > tree.start(place.node);
    function.scope == FILE
        && program.declarations_of(name).iter().all(|&at| is_later(&program.declared[at]))
        && !program.naming.library.named(name).any(|row| program.is_included(&row))
        && !program.directives.may_declare.contains(name)
        && !program.is_in_class(place.scope)
}

fn finding(program: &Program, place: &Use, function: &Declared) -> Option<Finding> {
    let tree = &program.tree;
    // A call in a template or a namespace may be looked up later, or elsewhere.
    let caller = program.scopes[program.scopes[place.scope].unit].node;
    let whole = program.scopes[function.inner?].node;
    if [caller, whole].iter().any(|&it| tree.parent(it) != Some(Tree::ROOT) || !tree.is(it, Label::Routine)) {
        return None;
    }
    let range = tree.start(whole)..tree.end(tree.parts(whole).nth_back(1)?);
    let heading = &tree.text[range.clone()];
    // Its parameters' defaults may be given only once, and its types must be known above the caller.
    let is_known = |it: &Use| program.variable(it).is_none_or(|it| tree.start(it.node) < tree.start(caller));
    let mut inside = program.uses.iter().filter(|it| range.contains(&tree.start(it.node)));
    let is_safe = !heading.contains(['=', ';', '\n', '\r']) && inside.all(is_known);
    let prototype = program.naming.write(Template::Prototype, &[("heading", heading)]).filter(|_| is_safe);
    let name = tree.text(place.node);
    let proposal = prototype
        .map(|text| Proposal::new([tree.insert_before(caller, &text)]).titled(format!("declare `{name}` above")));
    let message = format!("`{name}` is called above the place where it is declared.");
    let finding = Finding::new("declared-late", tree.range(place.node), message).offering(proposal).fragile();
    Some(Finding { is_doubt: program.naming.has_implicit_functions, ..finding })
}
