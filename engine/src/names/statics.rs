//! Members of an object that are used where there is none: in a `static` function of their class.

use rustc_hash::FxHashSet;

use super::MOST_FINDINGS;
use super::finding::{Finding, Proposal, insert};
use super::program::{Declared, Kind, MOST_COMPARED, Meaning, Program, Use};
use super::tree::NodeId;
use crate::language::naming::Template;
use crate::language::naming::labels::Label;

pub fn find(program: &Program) -> Vec<Finding> {
    let Some(word) = program.naming.write(Template::Static, &[]) else { return Vec::new() };
    let mut seen = FxHashSet::default();
    let findings = program.uses.iter().filter(|place| !place.is_quiet && !place.is_type).filter_map(|place| {
        let Meaning::Declared(at) = place.meaning else { return None };
        let member = &program.declared[at];
        (lacks_object(program, place, member) && seen.insert(at)).then(|| finding(program, place, member, &word))
    });
    findings.take(MOST_FINDINGS).collect()
}

fn lacks_object(program: &Program, place: &Use, member: &Declared) -> bool {
    let (tree, class) = (&program.tree, &program.scopes[member.scope]);
    let is_static = |node| part_of_class(program, node, class.node).is_none_or(|part| tree.is(part, Label::Static));
    // A base class may have a static function of the same name.
    let is_alone = member.kind == Kind::Variable || !class.is_open && class.ancestors.is_empty();
    class.labels.has(Label::Class)
        && matches!(member.kind, Kind::Variable | Kind::Function)
        && place.call.is_some() == (member.kind == Kind::Function)
        && is_alone
        && program.alike(member).len() <= MOST_COMPARED
        && part_of_class(program, place.node, class.node).is_some_and(|part| tree.is(part, Label::Static))
        && program.outwards(place.scope).find(|&it| program.scopes[it].labels.has(Label::Class)) == Some(member.scope)
        && !program.alike(member).iter().any(|&at| is_static(program.declared[at].node))
}

/// The function or declaration of the class that a node is in.
fn part_of_class(program: &Program, node: NodeId, class: NodeId) -> Option<NodeId> {
    let tree = &program.tree;
    let is_part = |&it: &NodeId| [Label::Routine, Label::Declaration].iter().any(|&label| tree.is(it, label));
    tree.outwards(node).take_while(|&it| it != class).filter(is_part).last()
}

fn finding(program: &Program, place: &Use, member: &Declared, word: &str) -> Finding {
    let tree = &program.tree;
    let class = program.declared.iter().find(|it| it.inner == Some(member.scope) && it.kind == Kind::Type);
    // Where objects of the class are made, sharing the member among them would be a bug.
    let has_objects = class.is_none_or(|class| {
        let others = program.declared.iter().filter(|it| it.scope == member.scope && it.kind == Kind::Function);
        let is_static = |it: &Declared| {
            part_of_class(program, it.node, program.scopes[member.scope].node)
                .is_some_and(|it| tree.is(it, Label::Static))
        };
        program.uses_of(tree.text(class.node)).any(|it| it.is_type)
            || tree.tokens.iter().any(|&token| tree.text(token) == "this")
            || member.kind == Kind::Variable && !{ others }.all(is_static)
    });
    // The word goes before the type, or before the token that says there is none.
    let typed = member.typed.or_else(|| tree.beside(member.node, -1)).filter(|_| !has_objects);
    let typed = typed.filter(|&typed| tree.text_beside(typed, -1) != ">");
    let proposal = typed.map(|typed| Proposal::new([insert(tree.start(typed), word)]).guess());
    let message =
        format!("`{}` belongs to an object, and code that is `{}` has none.", tree.text(place.node), word.trim());
    Finding::new("needs-object", tree.range(place.node), message).offering(proposal).fragile()
}
