//! Declares an unbound name: with a likely type, and beside its kin.

use super::finding::{Proposal, insert};
use super::program::{Declared, FILE, Kind, Program, ScopeId};
use super::spelling::Likeness;
use super::tree::NodeId;
use super::unbound::Suspect;
use super::{formats, twice};
use crate::language::naming::labels::Label;
use crate::language::naming::{Sort, Template};
use crate::text::Edit;

/// How much of an assigned value is searched for its type.
const MOST_SEARCHED: usize = 40;

pub fn proposals(suspect: &Suspect) -> Vec<Proposal> {
    let (program, name, first) = (suspect.program, suspect.name, suspect.first());
    let (tree, naming) = (&program.tree, program.naming);
    let unit = program.scopes[first.scope].unit;
    let is_variable = suspect.uses.iter().all(|place| place.call.is_none() && !place.is_type);
    let Some(statement) = outermost_statement(program, unit, first.node).filter(|_| is_variable) else {
        return Vec::new();
    };
    let Some(likely) = Likely::of(suspect) else { return Vec::new() };
    let is_stand_in = tree.info(first.node).is_some_and(|info| info.example.as_deref() == Some(name));
    let mut proposals = Vec::new();
    let mut offer = |way: &str, title: String, edits: Vec<Edit>| {
        let is_never_set = !suspect.uses.iter().any(|place| program.is_set(place));
        let placeholder = likely.size.clone().filter(|_| way != "widen");
        let proposal = Proposal { placeholder, is_guess: is_never_set, ..Proposal::new(edits) }.titled(title);
        let clues = [way.to_owned(), format!("{way} uses {}", suspect.uses.len().min(3))];
        proposals.push(proposal.because(suspect.clues("declare")).because(clues));
    };
    // With no type to say what it is for, a variable that is only ever read explains nothing.
    let is_idle = likely.type_name.is_empty() && !suspect.uses.iter().any(|place| program.is_set(place));
    if is_idle || is_stand_in && suspect.uses.len() == 1 {
        return Vec::new();
    }

    let first_change = suspect.uses.iter().find(|place| program.is_set(place));
    let is_updated = first_change.is_some_and(|place| tree.is(place.whole, Label::Updated))
        || program.is_set(first)
            && suspect
                .uses
                .get(1)
                .is_some_and(|next| tree.parent(first.whole).is_some_and(|it| tree.holds(it, next.node)));
    let zero = naming.write(Template::Zero, &[]).filter(|_| is_updated && likely.declarator == name);
    let declarator = format!("{}{}", likely.declarator, zero.unwrap_or_default());
    let title = if likely.type_name.is_empty() {
        format!("declare `{name}`")
    } else {
        format!("declare `{name}` as `{}`", likely.type_name)
    };
    if let Some(edit) = declare(program, statement, unit, &likely.type_name, &declarator) {
        offer("above", title.clone(), vec![edit]);
    }

    let starts = |label| {
        tree.outwards(first.node)
            .take_while(|&it| tree.start(it) == tree.start(first.node))
            .any(|it| tree.is(it, label))
    };
    let is_wide_enough =
        suspect.uses.iter().all(|place| program.outwards(place.scope).any(|scope| scope == first.scope));
    if (starts(Label::Statement) || starts(Label::Counter))
        && program.is_set(first)
        && !is_updated
        && is_wide_enough
        && likely.declarator == name
    {
        let start = naming.write(Template::DeclareInPlace, &[("type", &likely.type_name)]);
        if let Some(start) = start {
            offer("in place", format!("{title} here"), vec![insert(tree.start(first.node), start)]);
        }
    }

    // A value that is read after its block has ended needs that same variable, not a second one.
    let inner = program.declarations_of(name).iter().map(|&at| &program.declared[at]).rfind(|it| {
        it.kind == Kind::Variable
            && program.scopes[it.scope].unit == unit
            && tree.start(it.node) < tree.start(first.node)
    });
    if let Some(inner) = inner.filter(|_| !program.is_set(first) || is_updated)
        && let Some((removal, above)) =
            twice::undeclare(program, inner).zip(outermost_statement(program, unit, inner.node))
        && let Some(edit) = declare(
            program,
            above,
            unit,
            &likely.type_name,
            if program.has_value(inner) { name } else { tree.text(inner.item) },
        )
    {
        offer("widen", format!("declare `{name}` further out"), vec![edit, removal]);
    }
    proposals
}

/// The statement around a node that stands directly in its function.
pub fn outermost_statement(program: &Program, unit: ScopeId, node: NodeId) -> Option<NodeId> {
    let inside = program.tree.outwards(node).take_while(|&it| unit == FILE || it != program.scopes[unit].node);
    inside.filter(|&it| program.tree.is(it, Label::Statement)).last()
}

/// Adds to a declaration of that type above the statement, or else writes a new one before it.
fn declare(program: &Program, statement: NodeId, unit: ScopeId, type_name: &str, declarator: &str) -> Option<Edit> {
    let tree = &program.tree;
    let is_kin = |it: &&Declared| {
        it.kind == Kind::Variable
            && it.declaration.is_some()
            && !it.flags.has(Label::Fixed)
            && program.scopes[it.scope].unit == unit
            && tree.end(it.item) <= tree.start(statement)
            && (it.scope == FILE || tree.holds(program.scopes[it.scope].node, statement))
            && it.typed.map_or("", |typed| tree.text(typed)) == type_name
    };
    let is_alike =
        |it: &&Declared| matches!(Likeness::of(tree.text(it.node), declarator), Likeness::Letters | Likeness::Digits);
    let kin = program.declared.iter().filter(is_kin);
    match kin.clone().max_by_key(|it| ((it.levels > 0) == declarator.contains('['), is_alike(it))) {
        Some(nearest) => {
            let last = kin.clone().rfind(|it| it.declaration == nearest.declaration)?;
            let is_tight = tree.text[..tree.start(last.item)].ends_with(',');
            Some(insert(tree.end(last.item), format!("{}{declarator}", if is_tight { "," } else { ", " })))
        }
        None => {
            let line = program.naming.write(Template::Declare, &[("type", type_name), ("name", declarator)])?;
            Some(tree.insert_before(statement, &line))
        }
    }
}

/// How a name is likely to be declared.
struct Likely {
    type_name: String,
    /// The name, with what makes it an array or a pointer.
    declarator: String,
    /// An array's size, which is invented.
    size: Option<String>,
}

impl Likely {
    fn of(suspect: &Suspect) -> Option<Likely> {
        let (program, name) = (suspect.program, suspect.name);
        let (tree, naming) = (&program.tree, program.naming);
        let mut levels = suspect.uses.iter().map(|place| place.levels).max()?;
        let is_owner = suspect.uses.iter().any(|place| tree.is(place.whole, Label::Owner));
        let twins = program.declarations_of(name).iter().map(|&at| &program.declared[at]);
        let twin = twins
            .filter(|it| matches!(it.kind, Kind::Variable | Kind::Parameter) && it.levels >= levels)
            .find_map(|it| Some((it.typed?, it.levels)));
        let assigned =
            || assigned(suspect).filter_map(|token| program.value(token)).find_map(|it| Some((it.typed?, it.levels)));
        let (mut pointers, conversion) = (0, formats::conversion_for(suspect));
        let type_name = match twin.or_else(|| assigned().filter(|_| is_owner)) {
            _ if naming.types.is_empty() && !is_owner => "",
            Some((typed, own)) => {
                (pointers, levels) = if is_owner && levels == 0 { (own, 0) } else { (0, own) };
                tree.text(typed)
            }
            None if is_owner => return None,
            None => match (likely_sort(suspect).unwrap_or(Sort::Whole), conversion) {
                (Sort::Text, _) if naming.type_of(Sort::Text).is_none() => {
                    levels = levels.max(1);
                    naming.type_of(Sort::Letter)?
                }
                (Sort::Real, Some(conversion)) if conversion.is_long => formats::long_real(program)?,
                (Sort::Real, _) if let Some(typed) = real_type_assigned(suspect) => tree.text(typed),
                (sort, _) => naming.type_of(sort)?,
            },
        };
        let repeated = |template, count: usize| {
            if count == 0 { Some(String::new()) } else { naming.write(template, &[]).map(|it| it.repeat(count)) }
        };
        let (before, after) = (repeated(Template::Pointer, pointers)?, repeated(Template::Array, levels)?);
        let size = after.split(|c: char| !c.is_ascii_digit()).find(|digits| !digits.is_empty()).map(str::to_owned);
        Some(Likely { type_name: type_name.to_owned(), declarator: format!("{before}{name}{after}"), size })
    }
}

/// The tokens of the values that are assigned to it.
fn assigned<'s>(suspect: &'s Suspect) -> impl Iterator<Item = NodeId> + 's {
    let tree = &suspect.program.tree;
    let targets = suspect.uses.iter().filter(|place| suspect.program.is_set(place)).map(|place| place.whole);
    let values = targets.filter_map(|target| tree.parts(tree.parent(target)?).last().filter(|&last| last != target));
    values.flat_map(|value| tree.tokens(value).iter().copied().take(MOST_SEARCHED))
}

/// The type of a real variable in the values that are assigned to it, so that no precision is lost.
fn real_type_assigned(suspect: &Suspect) -> Option<NodeId> {
    let values = assigned(suspect).filter_map(|token| suspect.program.value(token));
    let mut types = values.filter(|value| value.sort == Some(Sort::Real)).filter_map(|value| value.typed);
    types.find(|&typed| suspect.program.tree.tokens(typed).len() == 1)
}

/// From a format that it is given to, from what is assigned to it, or from what it is compared with.
pub fn likely_sort(suspect: &Suspect) -> Option<Sort> {
    let (program, tree) = (suspect.program, &suspect.program.tree);
    let sort = |node: NodeId| program.value(node).and_then(|value| value.sort);
    let is_subscript = suspect.uses.iter().any(|it| tree.text_beside(it.whole, -1) == "[");
    let given = || {
        let sorts: Vec<Sort> = assigned(suspect).filter_map(sort).collect();
        sorts.iter().find(|&&sort| sort == Sort::Real).or(sorts.first()).copied()
    };
    let compared = || {
        let operands = suspect.uses.iter().filter(|place| !tree.is(place.whole, Label::Argument));
        operands
            .flat_map(|place| tree.parent(place.whole))
            .flat_map(|parent| tree.parts(parent).take(3))
            .filter_map(sort)
            .find(|&sort| sort != Sort::Text)
    };
    let converted = formats::conversion_for(suspect).and_then(|conversion| conversion.sort);
    is_subscript.then_some(Sort::Whole).or(converted).or_else(given).or_else(compared)
}
