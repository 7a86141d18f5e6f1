//! Where a declaration gives no value: a function's own variables that are read, and that nothing ever sets.

use super::MOST_FINDINGS;
use super::finding::{Finding, Proposal, insert};
use super::program::{Declared, Kind, Meaning, Program, Use};
use crate::language::naming::labels::Label;
use crate::language::naming::{FormatStyle, Template};

/// Beside these a variable is read. Anywhere else, as in an argument, it may be set through a reference.
const READING: [&str; 15] = ["+", "-", "*", "/", "%", "<", ">", "<=", ">=", "==", "!=", "<<", "[", "return", "+="];

pub fn find(program: &Program) -> Vec<Finding> {
    let Some(zero) = program.naming.write(Template::Zero, &[]) else { return Vec::new() };
    let bare = program.declared.iter().filter(|it| starts_without_value(program, it));
    bare.filter_map(|declared| finding(program, declared, &zero)).take(MOST_FINDINGS).collect()
}

fn starts_without_value(program: &Program, declared: &Declared) -> bool {
    let (tree, scope) = (&program.tree, &program.scopes[declared.scope]);
    let lasts = |typed| tree.tokens(typed).iter().any(|&it| matches!(tree.text(it), "static" | "extern"));
    !program.has_value(declared)
        && program.scopes[scope.unit].labels.has(Label::Routine)
        && program.sort(declared).is_some_and(|(_, levels)| levels == 0)
        && !declared.typed.is_some_and(lasts)
        && !program.directives.is_murky
        && program.alike(declared).len() == 1
}

fn finding(program: &Program, declared: &Declared, zero: &str) -> Option<Finding> {
    let (tree, name) = (&program.tree, program.tree.text(declared.node));
    let home = program.scopes[declared.scope].node;
    let all = &program.occurrences.get(&*program.key(name))?.uses;
    let later = &all[all.partition_point(|&at| tree.start(program.uses[at].node) < tree.start(declared.node))..];
    let may_be_its = |place: &&Use| program.variable(place).is_none_or(|it| it.node == declared.node);
    let uses = later.iter().map(|&at| &program.uses[at]).take_while(|it| tree.holds(home, it.node)).filter(may_be_its);
    let (first, changed) = (uses.clone().next()?, uses.clone().find(|place| is_changed(program, place)));
    // What is changed at its first use is past helping by a reference.
    let is_no_help = |place: &Use| match is_changed(program, first) {
        true => !program.is_set(place),
        false => is_only_read(program, place),
    };
    if !uses.clone().all(|place| !place.is_quiet && (is_changed(program, place) || is_no_help(place))) {
        return None;
    }
    if program.directives.mentions(tree.text, name).next().is_some() {
        return None;
    }
    let proposal = changed.map(|place| {
        let signs = [tree.text_beside(place.node, 1), tree.text_beside(place.node, 3)];
        let value = if matches!(signs, ["*=", _] | ["=", "*"]) { zero.replace('0', "1") } else { zero.to_owned() };
        Proposal::new([insert(tree.end(declared.item), value)]).guess()
    });
    let message = format!("`{name}` is never given a first value.");
    let finding = Finding::doubt("never-set", tree.range(first.node), message).offering(proposal).fragile();
    // A later line of a loop may yet set it for the next turn.
    Some(Finding { may_settle: changed.is_none(), ..finding })
}

/// `total += n`, or `total = total + n`.
fn is_changed(program: &Program, place: &Use) -> bool {
    let beside = |count| program.tree.text_beside(place.node, count);
    program.tree.is(place.node, Label::Updated)
        || beside(1) == "=" && beside(2) == program.tree.text(place.node) && READING.contains(&beside(3))
}

fn is_only_read(program: &Program, place: &Use) -> bool {
    let tree = &program.tree;
    let (before, after) = (tree.text_beside(place.node, -1), tree.text_beside(place.node, 1));
    let is_printed = || {
        let callee = tree.parent(place.node).and_then(|call| program.use_at(*tree.tokens(call).first()?));
        let is_format =
            |name| program.naming.formats.iter().any(|it| it.function == name && it.style != FormatStyle::Scans);
        tree.is(place.node, Label::Argument)
            && callee.is_some_and(|it| matches!(it.meaning, Meaning::Library(row) if is_format(row.name)))
    };
    matches!(place.meaning, Meaning::Declared(at) if program.declared[at].kind == Kind::Variable)
        && !program.is_set(place)
        && !matches!(before, ">>" | "&")
        && (READING.contains(&before) || READING.contains(&after) || is_printed())
}
