//! Names that are declared twice.

use super::MOST_FINDINGS;
use super::finding::{Finding, Proposal};
use super::program::{Declared, FILE, Kind, MOST_COMPARED, Meaning, Program};
use crate::language::naming::labels::Label;
use crate::text::Edit;

pub fn find(program: &Program) -> Vec<Finding> {
    let is_sound =
        |it: &&Declared| it.flags.has(Label::Unique) && !program.scopes[FILE].is_open && is_declaration(program, it);
    let findings = program
        .declared
        .iter()
        .filter(is_sound)
        .filter_map(|it| repeated(program, it).or_else(|| at_odds(program, it)));
    findings.take(MOST_FINDINGS).map(Finding::fragile).collect()
}

/// `retrun total;` and `width * height;` only look like declarations.
fn is_declaration(program: &Program, declared: &Declared) -> bool {
    let named = declared.typed.filter(|&typed| program.tree.is_name(typed)).and_then(|typed| program.use_at(typed));
    !program.directives.macros.contains_key(program.tree.text(declared.node))
        && named.is_none_or(|named| match named.meaning {
            Meaning::Declared(at) => matches!(program.declared[at].kind, Kind::Type | Kind::Module),
            meaning => matches!(meaning, Meaning::Library(_)),
        })
}

fn repeated(program: &Program, second: &Declared) -> Option<Finding> {
    let (tree, name) = (&program.tree, program.tree.text(second.node));
    let unit = program.scopes[second.scope].unit;
    let is_local = program.naming.forbids_hiding && program.scopes[unit].labels.has(Label::Routine);
    let scopes = program
        .outwards(second.scope)
        .take_while(|&it| it == second.scope || is_local && program.scopes[it].unit == unit);
    let rivals = scopes.filter_map(|scope| program.members.get(&(scope, program.key(name))));
    let mut rivals = rivals.flat_map(|alike| alike.iter().take(MOST_COMPARED)).map(|&at| &program.declared[at]);
    let first = rivals.find(|it| {
        it.flags.has(Label::Unique) && tree.start(it.node) < tree.start(second.node) && is_declaration(program, it)
    })?;
    if is_local && name == "_" {
        return None;
    }
    let type_of = |it: &Declared| (it.typed.map(|typed| tree.text(typed)), it.levels);
    let is_same = type_of(first) == type_of(second);
    let deepest = program.uses_of(name).map(|place| place.levels).max().unwrap_or(0);
    let is_used = program
        .uses_of(name)
        .any(|it| (tree.start(first.node)..tree.start(second.node)).contains(&tree.start(it.node)));
    let proposals =
        [("second", second, first), ("first", first, second)].into_iter().filter_map(|(which, gone, kept)| {
            let is_possible = which == "second" || !is_used && !program.has_value(first) && first.scope == second.scope;
            let loses_array = kept.levels < deepest && gone.levels >= deepest;
            let is_possible = is_possible && !loses_array;
            let clues = [
                format!("undeclare {which}"),
                format!("undeclare {which} same {is_same}"),
                format!("undeclare with value {}", program.has_value(gone)),
                format!("undeclare and keep levels {}", kept.levels >= deepest),
            ];
            let proposal = Proposal::new([undeclare(program, gone).filter(|_| is_possible)?]).because(clues);
            Some(Proposal { is_guess: !is_same, ..proposal })
        });
    let mut finding = Finding::new("declared-twice", tree.range(second.node), format!("`{name}` is declared already."));
    finding.marks.push(tree.range(first.node));
    Some(Finding { neither: Some(vec!["neither twice".to_owned()]), ..finding.offering(proposals) })
}

/// A function that is announced with one number of parameters and written with another.
fn at_odds(program: &Program, written: &Declared) -> Option<Finding> {
    let (tree, own) = (&program.tree, &program.signatures[written.signature?]);
    let alike = program.alike(written).iter().take(MOST_COMPARED).filter_map(|&at| program.declared[at].signature);
    let counts = own.arguments()?;
    let other = alike.map(|at| &program.signatures[at]).find(|it| it.arguments().is_some_and(|it| it != counts))?;
    let message = format!("`{}` has other parameters here than where it is written out.", tree.text(written.node));
    let proposal = Proposal::new([Edit::new(tree.range(other.node), tree.text(own.node))]).guess();
    Some(Finding::new("declared-twice", tree.range(other.node), message).offering([proposal]))
}

/// Takes a variable's declaration away, and leaves any assignment that it makes.
pub fn undeclare(program: &Program, declared: &Declared) -> Option<Edit> {
    let (tree, statement) = (&program.tree, declared.declaration.filter(|_| declared.kind == Kind::Variable)?);
    let is_alone = program.declared.iter().filter(|it| it.declaration == Some(statement)).count() == 1;
    match (is_alone, program.has_value(declared)) {
        (true, true) if tree.text_beside(declared.node, 1) == "=" => {
            Some(Edit::new(tree.start(statement)..tree.start(declared.node), ""))
        }
        (_, true) => None,
        (true, false) => Some(tree.delete_statement(statement)),
        (false, false) => tree.delete_item(declared.item),
    }
}
