//! Calls with too few or too many arguments.

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use super::MOST_FINDINGS;
use super::finding::{Finding, Proposal, insert};
use super::program::{Call, Declared, FILE, Kind, MOST_COMPARED, Meaning, Program, Use};
use super::tree::NodeId;
use crate::language::naming::labels::Label;
use crate::language::naming::library::Row;
use crate::language::naming::{Sort, Template};
use crate::text::Edit;

/// How many names are offered for one missing argument.
const MOST_OFFERED: usize = 3;

pub fn find(program: &Program) -> Vec<Finding> {
    let uses = program.uses.iter().filter(|place| !place.is_quiet && !program.scopes[FILE].is_open);
    uses.filter_map(|place| miscounted(program, place)).take(MOST_FINDINGS).collect()
}

/// How many arguments are arrays or text where their parameters are plain values, or the other way round.
pub fn misshapen(program: &Program) -> usize {
    let of_call = |place: &Use| {
        let signature = &program.signatures[program.variable(place)?.signature?];
        let pairs = program.calls[place.call?].arguments.iter().zip(&signature.parameters);
        let differs = |(&argument, &node): (&NodeId, &NodeId)| {
            let (sort, levels) = program.sort(parameter(program, node)?)?;
            if program.literal(argument).is_some() {
                return Some(program.sort_of(argument) == Some(Sort::Text) && sort != Sort::Text && levels == 0);
            }
            let given = program.value(argument).filter(|value| value.sort.is_some())?;
            Some((given.levels > 0) != (levels > 0))
        };
        Some(pairs.filter(|&pair| differs(pair) == Some(true)).count())
    };
    program.uses.iter().filter_map(of_call).sum()
}

/// How many calls are of the function that they are in, with the very arguments that it was given.
pub fn endless(program: &Program) -> usize {
    let tree = &program.tree;
    let is_endless = |place: &Use| {
        let (function, arguments) = (program.variable(place)?, &program.calls[place.call?].arguments);
        let given = program.signatures[function.signature?].parameters.iter();
        let given = given.map(|&node| parameter(program, node).map(|it| tree.text(it.node)));
        Some(
            program.outwards(place.scope).any(|scope| Some(scope) == function.inner)
                && !arguments.is_empty()
                && given.eq(arguments.iter().map(|&argument| Some(tree.text(argument)))),
        )
    };
    program.uses.iter().filter(|place| is_endless(place) == Some(true)).count()
}

fn miscounted(program: &Program, place: &Use) -> Option<Finding> {
    let (tree, call) = (&program.tree, Some(&program.calls[place.call?]).filter(|call| call.is_counted)?);
    let (name, given) = (tree.text(place.node), call.arguments.len());
    let (counts, parameters) = wanted(program, place, given).filter(|_| !may_expand(program, call))?;
    let parameters: Vec<Option<&Declared>> = parameters.iter().map(|&node| parameter(program, node)).collect();
    let (count, bound) = match (*counts.start(), *counts.end()) {
        (fewest, most) if fewest == most => (fewest, ""),
        (fewest, _) if given < fewest => (fewest, "at least "),
        (_, most) => (most, "at most "),
    };
    let takes = match count {
        0 => "no arguments".to_owned(),
        1 => format!("{bound}1 argument"),
        _ => format!("{bound}{count} arguments"),
    };
    // The place where the fewest of the other arguments would be out of step.
    let gap = given.abs_diff(count);
    let agreement = |at: usize| -> usize {
        let shifted = |index: usize| if index < at { index } else { index + gap };
        let pairs = (0..given.min(count)).map(|it| if given < count { (it, shifted(it)) } else { (shifted(it), it) });
        pairs
            .filter_map(|(argument, it)| Some(agrees(program, call.arguments[argument], (*parameters.get(it)?)?)))
            .sum()
    };
    let at = (0..=given.min(count).min(MOST_COMPARED)).max_by_key(|&at| agreement(at))?;
    let proposals = match given < count {
        true => supply(
            program,
            place,
            call,
            at,
            &(at..at + gap).map(|it| parameters.get(it).copied().flatten()).collect::<Vec<_>>(),
        ),
        false => vec![Proposal::new([remove(program, call, at..=at + gap - 1)]).guess()],
    };
    let message =
        format!("`{name}` takes {takes}, but is given {}.", if given == 0 { "none".into() } else { given.to_string() });
    // A class may yet get another method of that name.
    let may_settle = program.is_in_class(place.scope);
    Some(Finding {
        may_settle,
        ..Finding::new("wrong-arguments", tree.range(place.node), message).offering(proposals).fragile()
    })
}

/// Whether a macro among the arguments may stand for several of them, or for none: `sort(ALL(v))`.
fn may_expand(program: &Program, call: &Call) -> bool {
    let (tree, macros) = (&program.tree, &program.directives.macros);
    let may_part = |word: &str| matches!(word, "," | "__VA_ARGS__") || macros.contains_key(word);
    let mut used = tree.tokens(call.node).iter().filter_map(|&token| macros.get(tree.text(token)));
    used.any(|it| {
        let words = it.tokens.iter().map(|token| &tree.text[token.range()]);
        let head = if it.has_parameters { words.clone().take_while(|&word| word != ")").count() + 1 } else { 0 };
        head >= it.tokens.len() || words.skip(head).any(may_part)
    })
}

/// How many arguments the function takes, and its parameters, if no function of that name takes `given`.
fn wanted<'p>(program: &'p Program, place: &Use, given: usize) -> Option<(RangeInclusive<usize>, &'p [NodeId])> {
    let has_overloads = program.naming.write(Template::Qualified, &[]).is_some();
    let is_extended = |scope: usize| program.scopes[scope].is_open || !program.scopes[scope].ancestors.is_empty();
    let at = match place.meaning {
        Meaning::Library(_) if has_overloads && program.outwards(place.scope).any(is_extended) => return None,
        Meaning::Library(row) if has_overloads && !program.declarations_of(row.name).is_empty() => return None,
        Meaning::Library(row) => return row.arguments().filter(|it| !it.contains(&given)).map(|it| (it, &[][..])),
        Meaning::Declared(at) => at,
        _ => return None,
    };
    let (tree, declared) = (&program.tree, &program.declared[at]);
    let name = program.key(tree.text(place.node));
    let alike = program.alike(declared);
    let may_be_meant =
        |row: &Row| program.is_brought_in(row) || program.is_in_namespace(row) && program.is_included(row);
    // C++ has constructors of the type's name, and finds a function through its arguments as well as by scope.
    let is_overload = |other: &Declared| {
        has_overloads && (other.kind == Kind::Type || other.kind == Kind::Function && other.scope != declared.scope)
    };
    if alike.len() > MOST_COMPARED
        || program
            .outwards(place.scope)
            .any(|scope| is_extended(scope) && program.scopes[scope].labels.has(Label::Class))
        || program.naming.library.named(&name).any(|row| may_be_meant(&row))
        || program.declarations_of(&name).iter().any(|&at| is_overload(&program.declared[at]))
        || program.naming.has_implicit_functions && tree.start(declared.node) > tree.start(place.node)
        || program.naming.ignores_case && program.declarations_of(&name).len() > alike.len()
    {
        return None;
    }
    let signatures = alike.iter().map(|&at| program.declared[at].signature.map(|at| &program.signatures[at]));
    let all = signatures
        .map(|it| it.and_then(|it| Some((it.arguments()?, &it.parameters[..]))))
        .collect::<Option<Vec<_>>>()?;
    let is_wrong = all.iter().all(|(counts, _)| !counts.contains(&given));
    all.into_iter().rev().min_by_key(|(counts, _)| counts.start().abs_diff(given)).filter(|_| is_wrong)
}

fn parameter<'p>(program: &'p Program, node: NodeId) -> Option<&'p Declared> {
    let first = program.declared.partition_point(|it| program.tree.start(it.node) < program.tree.start(node));
    let inside = program.declared[first..].iter().take_while(|it| program.tree.holds(node, it.node));
    { inside }.find(|it| it.kind == Kind::Parameter)
}

fn agrees(program: &Program, argument: NodeId, parameter: &Declared) -> usize {
    let is_named =
        program.tree.tokens(argument).iter().any(|&it| program.tree.text(it) == program.tree.text(parameter.node));
    usize::from(is_named) + usize::from(program.value(argument).map_or(0, |it| it.levels) == parameter.levels)
}

/// Variables in scope for the missing parameters, best by name, then by shape, then the last one used.
fn supply(program: &Program, place: &Use, call: &Call, at: usize, missing: &[Option<&Declared>]) -> Vec<Proposal> {
    let tree = &program.tree;
    let mut taken: Vec<&str> = call.arguments.iter().map(|&argument| tree.text(argument)).collect();
    let mut choices: Vec<Vec<&str>> = Vec::new();
    for parameter in missing {
        let is_free = |&at: &usize| {
            let (declared, name) = (&program.declared[at], tree.text(program.declared[at].node));
            matches!(declared.kind, Kind::Variable | Kind::Parameter)
                && tree.end(declared.item) < tree.start(place.node)
                && !taken.contains(&name)
                && parameter.is_none_or(|it| it.levels == declared.levels)
        };
        let mut free: Vec<&Declared> =
            program.around(place.scope).filter(is_free).take(MOST_COMPARED).map(|at| &program.declared[at]).collect();
        free.sort_by_key(|declared| {
            let name = tree.text(declared.node);
            let last = program
                .uses_of(name)
                .map(|it| tree.start(it.node))
                .rfind(|&start| start < tree.line_start(tree.start(place.node)));
            let is_same = |part: fn(&Declared) -> Option<NodeId>| {
                parameter.is_some_and(|it| part(it).map(|it| tree.text(it)) == part(declared).map(|it| tree.text(it)))
            };
            Reverse((is_same(|it| Some(it.node)), is_same(|it| it.typed), last))
        });
        let names: Vec<&str> = free.iter().take(MOST_OFFERED).map(|it| tree.text(it.node)).chain(["0"]).collect();
        taken.push(names[0]);
        choices.push(names);
    }
    let rest: String = choices[1..].iter().map(|names| format!(", {}", names[0])).collect();
    let proposals = choices[0].iter().filter_map(|first| {
        let edit = match at.checked_sub(1).map(|before| call.arguments[before]) {
            Some(before) => insert(tree.end(before), format!(", {first}{rest}")),
            None => insert(
                tree.end(tree.beside(place.node, 1)?),
                format!("{first}{rest}{}", if call.arguments.is_empty() { "" } else { ", " }),
            ),
        };
        Some(Proposal { placeholder: Some(first.to_string()), ..Proposal::new([edit]) })
    });
    proposals.collect()
}

fn remove(program: &Program, call: &Call, which: RangeInclusive<usize>) -> Edit {
    let (tree, (first, last)) = (&program.tree, which.into_inner());
    match (first.checked_sub(1), call.arguments.get(last + 1)) {
        (Some(before), _) => Edit::new(tree.end(call.arguments[before])..tree.end(call.arguments[last]), ""),
        (None, Some(&after)) => Edit::new(tree.start(call.arguments[first])..tree.start(after), ""),
        (None, None) => Edit::new(tree.start(call.arguments[first])..tree.end(call.arguments[last]), ""),
    }
}
