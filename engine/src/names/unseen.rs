//! Slips of the keys in a file whose own headers may declare any name. They can only be doubts.

use super::finding::{Finding, Proposal};
use super::program::{FILE, Kind, Meaning, Program, Use};
use super::spelling::{Likeness, sieve};
use super::unbound::Suspect;
use super::{MOST_FINDINGS, renaming};

/// How many names in scope one is compared with.
const MOST_COMPARED: usize = 200;

pub fn find(program: &Program) -> Vec<Finding> {
    let uses = program.uses.iter().filter(|place| program.directives.is_murky && is_lone(program, place));
    uses.filter_map(|place| misspelt(program, place)).take(MOST_FINDINGS).collect()
}

/// Whether it is the only mention of a name that nothing but a header could declare.
fn is_lone(program: &Program, place: &Use) -> bool {
    let name = program.tree.text(place.node);
    matches!(place.meaning, Meaning::Unseen)
        && !place.is_quiet
        && !place.is_type
        && name.len() > 2
        && name.starts_with(char::is_alphabetic)
        && name.chars().skip(1).all(|letter| letter.is_ascii_lowercase())
        && !program.directives.macros.contains_key(name)
        && program.uses_of(name).nth(1).is_none()
        && program.declarations_of(name).is_empty()
        && program.naming.library.named(name).next().is_none()
        && program.outwards(place.scope).all(|scope| scope == FILE || !program.scopes[scope].is_open)
}

fn misspelt(program: &Program, place: &Use) -> Option<Finding> {
    let (tree, name) = (&program.tree, program.tree.text(place.node));
    let may_be_near = sieve(name);
    // A library names its own after what it wraps or holds, as `xmalloc` and `items` do.
    let is_slip_for = |meant: &str| {
        may_be_near(meant)
            && Likeness::of(name, meant).is_near(name.len())
            && meant.starts_with(char::is_lowercase)
            && !name.contains(meant)
            && !meant.starts_with(name)
    };
    let is_local = |&at: &usize| {
        let declared = &program.declared[at];
        declared.scope != FILE && matches!(declared.kind, Kind::Variable | Kind::Parameter) && place.call.is_none()
    };
    let locals = program.around(place.scope).take(MOST_COMPARED).filter(is_local);
    let locals = locals.map(|at| tree.text(program.declared[at].node));
    let everyday = tree.language.advice.known_names.iter().map(String::as_str);
    let everyday = everyday.filter(|meant| may_be_near(meant)).filter(|meant| {
        meant.len() > 4 || Likeness::of(name, meant) == Likeness::Swapped || program.uses_of(meant).next().is_some()
    });
    let meant = locals.chain(everyday).find(|meant| is_slip_for(meant))?;
    let suspect = Suspect { program, name, uses: vec![place] };
    let proposal = renaming::proposals(&suspect).into_iter().find(|it| it.is_near && it.edits[0].text == meant)?;
    let message = format!("Unless a header declares `{name}`, it is a slip for `{meant}`.");
    let proposal = Proposal { message: None, ..proposal }.guess();
    Some(Finding::doubt("unseen-name", tree.range(place.node), message).offering([proposal]))
}
