//! Members that one of the text's own types does not have, such as `pupil.nmae`.

use super::MOST_FINDINGS;
use super::finding::{Finding, Proposal};
use super::program::{Declared, FILE, Kind, MOST_COMPARED, Program, Use};
use super::spelling::Likeness;
use super::tree::NodeId;
use crate::language::naming::Siblings;
use crate::language::naming::labels::Label;
use crate::text::Edit;

/// How many other names for a type are followed.
const MOST_ALIASES: usize = 3;
/// A type with more is not searched for each use.
const MOST_MEMBERS: usize = 200;

pub fn find(program: &Program) -> Vec<Finding> {
    let is_followed = !program.scopes[FILE].is_open && !program.naming.ignores_case;
    let owners =
        program.uses.iter().filter(|it| is_followed && !it.is_quiet && program.tree.is(it.whole, Label::Owner));
    owners.filter_map(|place| unknown(program, place)).take(MOST_FINDINGS).collect()
}

fn unknown(program: &Program, place: &Use) -> Option<Finding> {
    let tree = &program.tree;
    let owner = program.variable(place).filter(|it| matches!(it.kind, Kind::Variable | Kind::Parameter))?;
    let (typed, member) = (owner.typed?, tree.beside(place.whole, 2).filter(|&member| tree.is_name(member))?);
    // An operator of the type's own may lead to another type's members.
    let steps = place.levels + usize::from(tree.text_beside(place.whole, 1) == "->");
    let written = tree.text(member);
    if steps != owner.levels
        || tree.text_beside(member, 1) == "::"
        || program.directives.macros.contains_key(written)
        || program.directives.may_declare.contains(written)
    {
        return None;
    }
    let members = members_of(program, typed, MOST_ALIASES).filter(|members| !members.contains(&written))?;
    let mut meant: Vec<&str> =
        members.into_iter().filter(|name| Likeness::of(written, name).is_near(written.len().min(name.len()))).collect();
    meant.sort_by_key(|name| strsim::osa_distance(written, name));
    meant.dedup();
    let owner = tree.text(place.node);
    let message = match meant.first() {
        Some(first) => format!("`{owner}` has no `{written}`; it looks like a slip for `{first}`."),
        // Every class there has members that it does not list.
        None if program.naming.siblings == Siblings::Types => return None,
        None => format!("`{owner}` has no `{written}`."),
    };
    let is_inherited =
        program.naming.siblings == Siblings::Types && program.naming.library.named(written).next().is_some();
    let proposals = meant.iter().map(|name| Proposal::new([Edit::new(tree.range(member), *name)]));
    let finding = Finding::new("unknown-member", tree.range(member), message).offering(proposals).fragile();
    (!is_inherited).then_some(finding)
}

/// `None` unless all are in sight.
fn members_of<'a>(program: &Program<'a>, typed: NodeId, aliases_left: usize) -> Option<Vec<&'a str>> {
    let tree = &program.tree;
    let name = *tree.tokens(typed).last()?;
    if tree.text(name) == "}" {
        return fields_within(program, typed);
    }
    let namesakes = program.declarations_of(tree.text(name));
    let is_qualified = matches!(tree.text_beside(name, -1), "::" | ".");
    let all = namesakes.iter().map(|&at| &program.declared[at]).filter(|it| it.kind != Kind::Function);
    let is_definition = |it: &&Declared| it.kind != Kind::Tag || tree.text_beside(it.node, 1) == "{";
    let definitions: Vec<&Declared> = all.filter(is_definition).take(MOST_COMPARED).collect();
    let definition = match definitions[..] {
        _ if is_qualified || namesakes.len() > MOST_MEMBERS || !tree.is_name(name) => return None,
        [one] => one,
        // `typedef struct node {…} node;`
        [one, other] if one.kind == Kind::Tag && other.typed.is_some_and(|it| tree.holds(it, one.node)) => one,
        _ => return None,
    };
    match (definition.kind, definition.inner) {
        (Kind::Tag, _) => fields_within(program, tree.parent(definition.node)?),
        (Kind::Type, Some(class)) => {
            let scope = &program.scopes[class];
            let is_whole = !scope.is_open && scope.parents_named.is_empty() && scope.declared.len() <= MOST_MEMBERS;
            is_whole.then(|| scope.declared.iter().map(|&at| tree.text(program.declared[at].node)).collect())
        }
        (Kind::Type, None) if definition.levels == 0 => {
            members_of(program, definition.typed?, aliases_left.checked_sub(1)?)
        }
        _ => None,
    }
}

fn fields_within<'a>(program: &Program<'a>, body: NodeId) -> Option<Vec<&'a str>> {
    let tree = &program.tree;
    let first = program.declared.partition_point(|it| tree.start(it.node) < tree.start(body));
    let inside = program.declared[first..].iter().take_while(|it| tree.holds(body, it.node)).take(MOST_MEMBERS);
    let names: Vec<&str> = inside.filter(|it| it.kind == Kind::Field).map(|it| tree.text(it.node)).collect();
    (!names.is_empty() && tree.tokens(body).len() < MOST_MEMBERS * 2).then_some(names)
}
