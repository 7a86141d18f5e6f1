//! Misspelt members of what the library declares, such as `math.sqr` and `System.out.printn`.
//!
//! Libraries grow, so a member that the table lacks is reported only if it is spelt nearly as one that it has.

use rustc_hash::FxHashMap;

use super::MOST_FINDINGS;
use super::finding::{Finding, Proposal};
use super::program::{FILE, Kind, Meaning, Program, Use};
use super::spelling::{Likeness, sieve};
use super::tree::NodeId;
use crate::language::naming::labels::Label;
use crate::language::naming::library;
use crate::text::Edit;

const TOO_SHORT_FOR_TWO_SLIPS: usize = 4;

pub fn find(program: &Program) -> Vec<Finding> {
    let owners = program.uses.iter().filter(|place| program.tree.is(place.node, Label::Owner) && !place.is_quiet);
    owners.filter_map(|place| misspelt(program, place)).take(MOST_FINDINGS).collect()
}

/// `items.apend`, on a value of any type. Some other type may have just that member, so these are doubts.
pub fn everyday(program: &Program) -> Vec<Finding> {
    let tree = &program.tree;
    if program.naming.members.is_empty() || program.scopes[FILE].is_open {
        return Vec::new();
    }
    let mut slips: FxHashMap<&str, Option<&str>> = FxHashMap::default();
    let members = tree.tokens.windows(2).filter(|pair| tree.is_name(pair[1]) && tree.text(pair[0]) == ".");
    let findings = members.filter_map(|pair| {
        let (member, written) = (pair[1], tree.text(pair[1]));
        let meant = (*slips.entry(written).or_insert_with(|| everyday_like(program, written)))?;
        let proposal = Proposal::new([Edit::new(tree.range(member), meant)]);
        let message = format!("`{written}` looks like a slip for `{meant}`.");
        let finding = Finding::doubt("unseen-name", tree.range(member), message).offering([proposal]);
        (!is_of_import(program, member)).then_some(finding)
    });
    findings.take(MOST_FINDINGS).collect()
}

/// What another file has for members is its own affair: `models.Count` is no slip for a list's `count`.
fn is_of_import(program: &Program, member: NodeId) -> bool {
    let tree = &program.tree;
    let is_in_import = |node| tree.outwards(node).any(|it| tree.is(it, Label::Preamble));
    let owner = tree.beside(member, -2).and_then(|owner| program.variable(program.use_at(owner)?));
    is_in_import(member) || owner.is_some_and(|it| it.kind == Kind::Module || is_in_import(it.node))
}

fn everyday_like<'a>(program: &Program<'a>, written: &str) -> Option<&'a str> {
    let (tree, members, may_be_near) = (&program.tree, &program.naming.members, sieve(written));
    // One letter for another, or one more at an end, mostly makes another word: `remote`, `item`.
    let is_slip_for = |meant: &str| match Likeness::of(written, meant) {
        Likeness::Case => !written.starts_with('_') && !written.ends_with('_') && written != written.to_uppercase(),
        Likeness::Swapped => true,
        Likeness::OneSlip => {
            meant.len() > TOO_SHORT_FOR_TWO_SLIPS
                && written.len() != meant.len()
                && !written.contains(['_', '0', '1', '2'])
                && !written.to_lowercase().contains(&meant.to_lowercase())
                && !meant.to_lowercase().contains(&written.to_lowercase())
        }
        _ => false,
    };
    let is_known = members.iter().any(|it| it == written)
        || program.occurrences.contains_key(written)
        || program.naming.library.named(written).next().is_some();
    let meant = members.iter().find(|meant| !is_known && may_be_near(meant) && is_slip_for(meant))?;
    let mentions = tree.tokens.iter().filter(|&&token| tree.text(token) == written);
    { mentions }.all(|&it| tree.text_beside(it, -1) == "." && tree.text_beside(it, 1) != "=").then_some(meant)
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
