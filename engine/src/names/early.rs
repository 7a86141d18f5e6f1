//! Where assigning declares a name, and statements run in order: names that are read before they have a value.

use rustc_hash::FxHashSet;

use super::finding::{Finding, Proposal};
use super::program::{Declared, FILE, Kind, MOST_COMPARED, Meaning, Program, ScopeId, Use};
use super::tree::NodeId;
use super::{MOST_FINDINGS, declaring};
use crate::language::naming::Template;
use crate::language::naming::labels::Label;

/// Those that are only ever updated, as by `total += 1`.
pub fn never_set(program: &Program) -> Vec<Finding> {
    let (tree, mut findings) = (&program.tree, Vec::new());
    for declared in program.declared.iter().filter(|it| it.flags.has(Label::Updated)) {
        let (alike, scope) = (program.alike(declared), &program.scopes[declared.scope]);
        let is_first = alike.first().is_some_and(|&first| program.declared[first].node == declared.node);
        if is_first
            && !scope.is_open
            && !scope.labels.has(Label::Class)
            && alike.iter().all(|&at| program.declared[at].flags.has(Label::Updated))
        {
            let message = format!("`{}` has no value yet, so it cannot be changed.", tree.text(declared.node));
            let finding = Finding::doubt("never-set", tree.range(declared.node), message);
            findings.push(finding.offering(first_values(program, declared.scope, declared.node)).fragile());
        }
    }
    findings
}

/// Those that are read above all that gives them a value.
pub fn read_too_early(program: &Program) -> Vec<Finding> {
    let mut seen = FxHashSet::default();
    let uses = program.uses.iter().filter(|place| program.naming.is_in_order && !place.is_quiet);
    let findings = uses.filter_map(|place| {
        let Meaning::Declared(at) = place.meaning else { return None };
        let declared = &program.declared[at];
        (declared.scope == place.scope && seen.insert(at)).then(|| too_early(program, place, declared))?
    });
    findings.take(MOST_FINDINGS).collect()
}

fn too_early(program: &Program, place: &Use, declared: &Declared) -> Option<Finding> {
    let (tree, scope, name) = (&program.tree, &program.scopes[place.scope], program.tree.text(place.node));
    let is_its_own_value = |it: &Declared| {
        tree.text_beside(it.node, 1) == "=" && tree.parent(it.node).is_some_and(|whole| tree.holds(whole, place.node))
    };
    let is_later = |it: &Declared| {
        it.kind != Kind::Parameter
            && ![Label::Global, Label::Outer, Label::Wide].iter().any(|&flag| it.flags.has(flag))
            && (tree.start(it.node) > tree.start(place.node) || is_its_own_value(it))
    };
    if !is_later(declared) {
        return None;
    }
    let alike = || program.alike(declared).iter().take(MOST_COMPARED).map(|&at| &program.declared[at]);
    // A later turn of a loop has what an earlier one has set.
    let is_in_loop = tree.outwards(place.node).any(|outer| tree.is(outer, Label::Loop));
    let is_excused = if place.scope == FILE {
        program.naming.library.named(name).any(|row| program.is_brought_in(&row))
    } else {
        !scope.labels.has(Label::Routine)
    };
    let is_shared = program.declarations_of(name).iter().any(|&at| program.declared[at].flags.has(Label::Outer));
    if scope.is_open
        || is_shared
        || is_excused
        || !alike().all(is_later)
        || is_in_loop && !alike().all(is_its_own_value)
    {
        return None;
    }
    let message = match declared.kind {
        Kind::Function | Kind::Type | Kind::Module => {
            format!("`{name}` is only defined further down, so this comes too early.")
        }
        _ => format!("`{name}` has no value yet when this line runs."),
    };
    let is_counted_up = is_its_own_value(declared) && place.call.is_none() && place.whole == place.node;
    let proposals = if is_counted_up { first_values(program, place.scope, place.node) } else { Vec::new() };
    Some(Finding::doubt("never-set", tree.range(place.node), message).offering(proposals).fragile())
}

/// The file's variable of that name, or else zero.
fn first_values(program: &Program, scope: ScopeId, node: NodeId) -> Vec<Proposal> {
    let (tree, name) = (&program.tree, program.tree.text(node));
    let is_shared = scope != FILE && program.members.contains_key(&(FILE, program.key(name)));
    let lines = [Template::Share, Template::Declare].into_iter().skip((!is_shared).into());
    let lines = lines.filter_map(|template| program.naming.write(template, &[("name", name)]));
    let statement = declaring::outermost_statement(program, program.scopes[scope].unit, node);
    lines.filter_map(|line| Some(Proposal::new([tree.insert_before(statement?, &line)]).guess())).collect()
}
