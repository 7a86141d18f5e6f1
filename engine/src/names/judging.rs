//! Answers those tests of shapes that need to know what names mean.

use super::program::{Declared, FILE, Kind, MOST_COMPARED, Meaning, Program, Use};
use super::tree::NodeId;
use crate::language::naming::labels::{Label, Labels};
use crate::language::naming::shapes::Test;
use crate::language::naming::{Sort, library};

pub fn passes(program: &Program, test: &Test, node: NodeId) -> bool {
    let tree = &program.tree;
    let place = || tree.is_name(node).then(|| program.use_at(node)).flatten();
    let value = || program.value(node);
    let routine = || tree.outwards(node).skip(1).find(|&outer| tree.is(outer, Label::Routine));
    let has = |node: NodeId, label: Labels| !tree.nodes[node].labels.only(label).is_empty();
    match test {
        Test::Typed(names) => (value().map(|it| (it.levels, it.typed)))
            .or_else(|| program.declaration_of(node).filter(|it| it.node == node).map(|it| (it.levels, it.typed)))
            .and_then(|(levels, typed)| typed.filter(|_| levels == 0))
            .filter(|&typed| !tree.text(typed).contains('['))
            .is_some_and(|typed| {
                let mut words = tree.tokens(typed).iter().map(|&it| tree.text(it)).take_while(|&word| word != "<");
                words.any(|word| names.iter().any(|name| word == name))
            }),
        Test::Type => place().is_some_and(|place| match place.meaning {
            Meaning::Declared(_) => {
                let is_imported =
                    program.naming.library.named(tree.text(node)).any(|row| row.kind == library::Kind::Type);
                let mut kinds = program.declarations_of(tree.text(node)).iter().map(|&at| program.declared[at].kind);
                kinds.all(|kind| kind == Kind::Type || kind == Kind::Module && is_imported)
            }
            Meaning::Library(row) => row.kind == library::Kind::Type,
            _ => false,
        }),
        Test::Function => place().is_some_and(|place| match place.meaning {
            Meaning::Declared(at) => {
                program.alike(&program.declared[at]).iter().all(|&at| program.declared[at].kind == Kind::Function)
            }
            Meaning::Library(row) => row.kind == library::Kind::Function,
            _ => false,
        }),
        Test::Plain => value().is_some_and(|it| it.levels == 0 && it.sort.is_some_and(|sort| sort != Sort::Text)),
        Test::Of(sort) => program.sort_of(node) == Some(*sort),
        Test::Uneven => match tree.tokens(node).iter().take(4).map(|&it| tree.text(it)).collect::<Vec<_>>()[..] {
            [left, "/", right] => {
                let remainder = left.parse::<u64>().ok().zip(right.parse().ok()).and_then(|(a, b)| a.checked_rem(b));
                remainder.is_some_and(|remainder| remainder > 0)
            }
            _ => false,
        },
        Test::Array => program.declaration_of(node).is_some_and(|it| is_array(program, it)) || is_list(program, node),
        Test::Pointer => program.declaration_of(node).filter(|_| !program.directives.is_murky).is_some_and(|it| {
            it.levels == 1 && it.typed.is_some() && !program.is_plain(it) && tree.text_beside(it.node, -1) == "*"
        }),
        Test::Names(openers) => openers.iter().any(|opener| names_variable(program, node, opener)),
        Test::Deep => value().is_some_and(|it| it.levels > 0),
        Test::NoType => {
            let name = tree.text(node);
            !program.scopes[FILE].is_open
                && !program.directives.macros.contains_key(name)
                && !program.naming.trusted.iter().any(|start| name.starts_with(start))
                && program.naming.library.named(name).all(|row| row.kind == library::Kind::Function)
                && program
                    .declarations_of(name)
                    .iter()
                    .all(|&at| !matches!(program.declared[at].kind, Kind::Type | Kind::Tag))
        }
        Test::Inside => routine().is_some(),
        Test::In(label) => routine().is_some_and(|routine| has(routine, *label)),
        Test::Calls(label) => {
            let body = program.function_called(node).and_then(|function| function.inner);
            body.is_some_and(|body| has(program.scopes[body].node, *label))
        }
        Test::Invoked if tree.text_beside(node, 2) != ")" => false,
        Test::Invoked => {
            let is_on_variable = |at: usize| {
                let before = program.uses.partition_point(|place| tree.start(place.node) < at);
                let owner = before.checked_sub(1).map(|it| &program.uses[it]).filter(|it| tree.end(it.node) == at);
                let kind = |owner: &Use| {
                    if let Meaning::Declared(at) = owner.meaning { Some(program.declared[at].kind) } else { None }
                };
                matches!(owner.and_then(kind), Some(Kind::Variable | Kind::Parameter))
            };
            memchr::memmem::find_iter(tree.text.as_bytes(), &format!(".{}()", tree.text(node)))
                .take(MOST_COMPARED)
                .any(is_on_variable)
        }
        Test::Falls => falls(program, node),
        Test::Returns => {
            program.directives.is_murky
                || tree.tokens(node).iter().any(|&token| tree.is(token, Label::Return))
                || program.directives.mentions(tree.text, "return").next().is_some()
        }
        Test::Has(_) | Test::Before(_) | Test::After(_) | Test::Holds(_) | Test::Same => false,
    }
}

fn is_array(program: &Program, declared: &Declared) -> bool {
    let tree = &program.tree;
    // A parameter in C is a pointer, however it is written.
    declared.kind == Kind::Variable && declared.typed.is_some() && tree.text_beside(declared.node, 1) == "["
        || declared.kind != Kind::Function && declared.typed.is_some_and(|typed| tree.text(typed).ends_with("[]"))
}

/// Whether a variable with no type is given `[…]` where it is first declared.
fn is_list(program: &Program, node: NodeId) -> bool {
    let tree = &program.tree;
    let Some(Meaning::Declared(at)) = program.use_at(node).filter(|it| it.node == node).map(|it| it.meaning) else {
        return false;
    };
    let first = &program.declared[at];
    first.typed.is_none() && [1, 2].map(|count| tree.text_beside(first.node, count)) == ["=", "["]
}

/// Whether each `opener` in a string starts a field such as `{total}` or `{total:.2f}` with a variable in scope.
fn names_variable(program: &Program, node: NodeId, opener: &str) -> bool {
    let tree = &program.tree;
    let before = program.uses.partition_point(|place| tree.start(place.node) < tree.start(node));
    let is_variable = |field: &str| {
        let name = field.find(['}', ':', '.', '[']).map_or("", |end| &field[..end]);
        let meaning = before.checked_sub(1).map(|near| program.meaning(name, &program.uses[near]));
        matches!(meaning, Some(Meaning::Declared(at)) if matches!(program.declared[at].kind, Kind::Variable | Kind::Parameter))
    };
    tree.text(node).contains(opener) && tree.text(node).split(opener).skip(1).all(is_variable)
}

/// A statement runs to its end if it has the label `falls`, or one of its tails does.
fn falls(program: &Program, node: NodeId) -> bool {
    let (tree, mut waiting) = (&program.tree, vec![node]);
    while let Some(node) = waiting.pop() {
        if tree.is(node, Label::Falls) {
            return true;
        }
        waiting.extend(tree.parts(node).filter(|&part| tree.is(part, Label::Tail)));
    }
    false
}
