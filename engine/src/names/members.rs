//! Misspelt members of what the library declares, such as `math.sqr` and `System.out.printn`.
//!
//! Libraries grow, so a member that the table lacks is reported only if it is spelt nearly as one that it has.

use super::MOST_FINDINGS;
use super::finding::{Finding, Proposal};
use super::program::{Kind, Meaning, Program, Use};
use super::spelling::{Likeness, sieve};
use crate::language::naming::labels::Label;
use crate::language::naming::library;
use crate::text::Edit;

const TOO_SHORT_FOR_TWO_SLIPS: usize = 4;

pub fn find(program: &Program) -> Vec<Finding> {
    let owners = program.uses.iter().filter(|place| program.tree.is(place.node, Label::Owner) && !place.is_quiet);
    owners.filter_map(|place| misspelt(program, place)).take(MOST_FINDINGS).collect()
}

/// What the library's table calls the thing that a use means.
pub fn owner<'a>(program: &Program<'a>, place: &Use<'a>) -> Option<&'a str> {
    let tree = &program.tree;
    if let Meaning::Library(row) = place.meaning {
        return Some(row.name);
    }
    let declared = program.variable(place)?;
    if declared.kind == Kind::Module {
        return Some(tree.text(place.node));
    }
    let typed = declared.typed.filter(|&typed| declared.levels == 0 && !tree.text(typed).contains(['[', '.']))?;
    let named = program.use_at(*tree.tokens(typed).first()?).filter(|_| declared.kind != Kind::Function)?;
    let is_imported = program.variable(named).is_some_and(|it| it.kind == Kind::Module);
    (is_imported || matches!(named.meaning, Meaning::Library(_))).then(|| tree.text(named.node))
}

fn misspelt(program: &Program, place: &Use) -> Option<Finding> {
    let (tree, library) = (&program.tree, &program.naming.library);
    let (mut path, mut node) = (owner(program, place)?.to_owned(), place.node);
    loop {
        library.named(&path).find(|row| row.kind == library::Kind::Owner)?;
        node = tree.beside(node, 2).filter(|&member| tree.is_name(member) && tree.text_beside(node, 1) == ".")?;
        if !library.named(tree.text(node)).any(|row| row.owner == path) {
            break;
        }
        path = format!("{path}.{}", tree.text(node));
    }
    let written = tree.text(node);
    // The program may add members of its own.
    let is_assigned = program.tree.tokens.iter().any(|&it| tree.text(it) == written && tree.text_beside(it, 1) == "=");
    let may_be_near = sieve(written);
    let is_near = |name: &str| {
        let length = written.len().max(name.len()).min(TOO_SHORT_FOR_TWO_SLIPS);
        may_be_near(name) && Likeness::of(written, name).is_near(length)
    };
    let mut meant: Vec<&str> = library.matching(is_near).filter(|row| row.owner == path).map(|row| row.name).collect();
    meant.sort_by_key(|name| strsim::osa_distance(&written.to_lowercase(), &name.to_lowercase()));
    let message =
        format!("`{path}` has no `{written}`; it looks like a slip for `{}`.", meant.first().filter(|_| !is_assigned)?);
    let proposals = meant.iter().map(|name| Proposal::new([Edit::new(tree.range(node), *name)]));
    Some(Finding::new("unknown-member", tree.range(node), message).offering(proposals))
}
