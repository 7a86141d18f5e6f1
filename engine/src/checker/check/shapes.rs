//! The definition's own `slip`, `doubt` and `forbid` lines, and the answers to their tests.

use std::cmp::Reverse;
use std::ops::Range;

use super::model::brief;
use super::{Finding, Model, Proposal};
use crate::checker::hir::{Flags, Node, NodeId};
use crate::checker::infer::{Fault, Ty, Type};
use crate::checker::resolve::{Kind, Meaning, ModuleId, ScopeId, Symbol, Usage};
use crate::checker::shapes::matching::{self, Effect, Matcher, ShapeList};
use crate::language::naming::Sort;
use crate::language::naming::labels::{Label, Labels};
use crate::language::naming::shapes::Test;
use crate::language::tree::{SyntaxId, Tree};

/// Each marks the first token of what is forbidden.
pub fn forbidden(tree: &Tree) -> Vec<Finding> {
    let (bans, mut findings) = (&tree.language.naming.bans, Vec::new());
    Matcher::new(tree, &|_, _| false).each_match(
        ShapeList::Bans,
        &bans.iter().map(|(shape, _)| shape).collect::<Vec<_>>(),
        |node, at, _| {
            findings.extend(
                tree.tokens(node).first().map(|&token| Finding::new("forbidden", tree.range(token), &bans[at].1)),
            );
        },
    );
    findings.sort_by_key(|finding| finding.marks[0].start);
    findings.dedup_by_key(|finding| finding.marks[0].start);
    findings
}

pub fn slips(model: &Model) -> Vec<Finding> {
    let (tree, slips, mut matches) = (model.tree, &model.naming.slips, Vec::new());
    let judge = |test: &Test, node: SyntaxId| passes(model, test, node);
    let shapes: Vec<_> = slips.iter().map(|slip| &slip.shape).collect();
    Matcher::new(tree, &judge)
        .each_match(ShapeList::Slips, &shapes, |node, at, effects| matches.push((node, &slips[at], effects)));
    // In the order of the text, and a node before those inside it, which are numbered earlier but for the root's.
    matches.sort_by_key(|&(node, ..)| (tree.start(node), Reverse(tree.end(node)), Reverse(node.wrapping_sub(1))));
    let (mut findings, mut last) = (Vec::<Finding>::new(), None);
    for (node, slip, effects) in matches.into_iter().filter(|&(node, ..)| !is_excused(model, node)) {
        let marked = matching::marked(&effects);
        let edits = effects.into_iter().filter_map(|it| if let Effect::Edit(edit) = it { Some(edit) } else { None });
        let proposal = Proposal { is_guess: slip.is_guess, ..Proposal::new(edits) };
        // The shape of a node around this one may have mended it too.
        let mut earlier = findings.last().filter(|it| !it.is_doubt).into_iter().flat_map(|it| &it.proposals);
        if earlier.any(|it| proposal.edits.first().is_some_and(|edit| it.edits.contains(edit))) {
            continue;
        }
        // A second shape of one kind for one node is another way to mend it.
        if last.replace((node, &slip.kind)) != Some((node, &slip.kind)) {
            let mark = proposal.edits.first().map_or(tree.range(marked.unwrap_or(node)), |edit| edit.start..edit.end);
            let mark = if mark.is_empty() { token_near(tree, node, mark.start) } else { mark };
            let message = slip.message.replace("{marked}", &marked.map_or(String::new(), |it| brief(tree.text(it))));
            let (is_doubt, may_settle, extent) = (slip.is_doubt, slip.may_settle, Some(tree.range(node)));
            findings.push(Finding {
                is_doubt,
                may_settle,
                is_fragile: may_settle,
                extent,
                ..Finding::new(&slip.kind, mark, message)
            });
        }
        if let Some(finding) = findings.last_mut().filter(|_| !proposal.edits.is_empty()) {
            finding.proposals.push(proposal);
        }
    }
    findings
}

/// The node's last token that starts before an offset, or else its first.
fn token_near(tree: &Tree, node: SyntaxId, offset: usize) -> Range<usize> {
    let tokens = tree.tokens(node);
    tokens
        .iter()
        .rfind(|&&token| tree.start(token) < offset)
        .or(tokens.first())
        .map_or(offset..offset, |&it| tree.range(it))
}

/// A macro may take anything as its argument, and some code expects to fail.
fn is_excused(model: &Model, node: SyntaxId) -> bool {
    let (hir, inner) = (model.hir, model.node_covering(model.tree.range(node)));
    let has_macros = !model.language.lexer.directives.is_empty();
    let is_macro = |callee: NodeId| match model.meaning(callee) {
        Meaning::Symbol(symbol) => model.flags(symbol).has(Flags::MACRO),
        meaning => meaning == Meaning::Unseen && hir[callee] == Node::Name,
    };
    model.is_quiet(inner)
        || has_macros && hir.ancestors(inner).any(|it| matches!(hir[it], Node::Call { callee, .. } if is_macro(callee)))
}

fn passes(model: &Model, test: &Test, syntax: SyntaxId) -> bool {
    // Most strings have no field, and finding their node would index the whole file.
    if matches!(test, Test::Names(openers) if !openers.iter().any(|it| model.tree.text(syntax).contains(it))) {
        return false;
    }
    let (tree, hir, node) = (model.tree, model.hir, model.node_covering(model.tree.range(syntax)));
    let is_it = hir.range(node) == tree.range(syntax);
    // C's `*p` and `a[3]` in a declaration have no node of their own.
    let symbol = model.symbol(node).filter(|_| is_it && matches!(hir[node], Node::Name | Node::Member { .. }));
    let ty = if is_it { model.type_of(node) } else { Ty::UNKNOWN };
    let sort = model.sort(ty).or_else(|| labelled_sort(model, syntax));
    let labelled_routine = || tree.ancestors(syntax).skip(1).find(|&it| model.labelling.has(it, Label::Routine));
    match test {
        Test::Typed(words) => written_type(model, node).filter(|_| is_it).is_some_and(|typed| {
            let own = tree.tokens_in(typed).iter().map(|&it| tree.text(it)).take_while(|&word| word != "<");
            { own }.any(|word| words.iter().any(|it| it == word))
        }),
        Test::Type => symbol.is_some_and(|symbol| model.alike(symbol).all(|it| model.kind(it).is_type())),
        Test::Function => symbol.is_some_and(|symbol| {
            // Python's `int` and `range` are classes that are called like any function.
            let is_function = |it| {
                model.kind(it) == Kind::Function
                    || model.kind(it) == Kind::Class && model.traits.is_dynamic && model.is_library(it)
            };
            model.alike(symbol).all(is_function) && !model.flags(symbol).has(Flags::OPAQUE | Flags::PROPERTY)
        }),
        Test::Plain => sort.is_some_and(|sort| sort != Sort::Text),
        Test::Of(wanted) => sort == Some(*wanted),
        Test::Uneven => match tree.tokens(syntax).iter().take(4).map(|&it| tree.text(it)).collect::<Vec<_>>()[..] {
            [left, "/", right] => left
                .parse::<u64>()
                .ok()
                .zip(right.parse().ok())
                .and_then(|(a, b)| a.checked_rem(b))
                .is_some_and(|it| it > 0),
            _ => false,
        },
        Test::Deep => matches!(model.get(ty), Type::Array(_) | Type::Pointer(_)),
        Test::Array => {
            let is_list = matches!(model.library_class(ty), "list" | "Array");
            is_list
                || matches!(model.get(ty), Type::Array(_))
                    && symbol.is_none_or(|it| model.kind(it) != Kind::Parameter || model.traits.has_overloads)
        }
        Test::Pointer => matches!(model.get(ty), Type::Pointer(inner) if model.class(model.value(inner)).is_some()),
        Test::Names(openers) => openers.iter().any(|opener| names_variable(model, tree.text(syntax), node, opener)),
        Test::NoType => match model.follow(model.lookup(ModuleId::MAIN, tree.text(syntax), node, Usage::Any)) {
            Meaning::Symbol(symbol) => !model.kind(symbol).is_type() && !model.flags(symbol).has(Flags::OPAQUE),
            meaning => {
                meaning == Meaning::Unbound
                    && model.exports_named(tree.text(syntax)).iter().all(|it| it.keyword == "fn")
            }
        },
        Test::Inside => model.module.scope(model.module.scope_of(node)).function != ScopeId::FILE,
        Test::In(label) => {
            let function = hir.function_around(node).and_then(|it| model.symbol_of(ModuleId::MAIN, it));
            labelled_routine().is_some_and(|it| has(model, it, *label))
                || function.is_some_and(|it| is_of_kind(model, it, *label))
        }
        Test::Calls(label) => {
            model.meaning(node).symbol().filter(|_| matches!(hir[node], Node::Call { .. })).is_some_and(|function| {
                let name = model.declaration(function).name.filter(|_| function.module == ModuleId::MAIN);
                let mut around = name.into_iter().flat_map(|name| tree.ancestors(tree.covering(hir.range(name))));
                around.find(|&it| model.labelling.has(it, Label::Routine)).is_some_and(|it| has(model, it, *label))
                    || is_of_kind(model, function, *label)
            })
        }
        Test::Invoked => {
            let is_its = |name: NodeId| hir.text(name) == tree.text(syntax);
            let is_variable = |receiver| model.symbol(receiver).is_some_and(|it| model.kind(it).is_variable());
            let is_call = |member| hir.call_of(member).is_some_and(|call| hir.arguments(call).is_empty());
            tree.text_beside(syntax, 2) == ")"
                && model.module.nodes().any(|it| matches!(hir[it], Node::Member { receiver, name } if is_its(name) && is_variable(receiver) && is_call(it)))
        }
        Test::Falls => {
            falls(model, syntax)
                || model
                    .inferred
                    .reports
                    .iter()
                    .any(|it| it.fault == Fault::MissingReturn && hir.end(it.node) == tree.end(syntax))
        }
        Test::Returns => {
            tree.tokens(syntax).iter().any(|&token| model.labelling.has(token, Label::Return))
                || hir.descendants(node).any(|it| matches!(hir[it], Node::Return(_)))
        }
        Test::Has(_) | Test::Before(_) | Test::After(_) | Test::Holds(_) | Test::Same => false,
    }
}

fn has(model: &Model, node: SyntaxId, labels: Labels) -> bool {
    !model.labelling.labels(node).only(labels).is_empty()
}

fn labelled_sort(model: &Model, node: SyntaxId) -> Option<Sort> {
    let sorts = [
        (Label::Whole, Sort::Whole),
        (Label::Real, Sort::Real),
        (Label::Letter, Sort::Letter),
        (Label::Text, Sort::Text),
    ];
    sorts.into_iter().find(|&(label, _)| model.labelling.has(node, label)).map(|(_, sort)| sort)
}

/// A built-in language's functions have no labels, but their declarations tell the same.
fn is_of_kind(model: &Model, function: Symbol, label: Labels) -> bool {
    let result = model.value(model.declared_type(function, Ty::UNKNOWN));
    let is_void = model.primitive_name(result) == "void";
    label.has(Label::Void) && is_void
        || label.has(Label::Gives) && result.is_known() && !is_void
        || label.has(Label::Static) && model.flags(function).has(Flags::STATIC)
        || label.has(Label::Routine)
}

/// Where the type is written of the plain variable, or the element, that a node is.
fn written_type(model: &Model, mut node: NodeId) -> Option<Range<usize>> {
    let (hir, mut subscripts) = (model.hir, 0);
    while let Node::Index { base, .. } = hir[node] {
        (node, subscripts) = (base, subscripts + 1);
    }
    let Node::Variable { typed: Some(mut typed), .. } = hir[model.declaring_item(node)?] else { return None };
    for _ in 0..subscripts {
        let (Node::ArrayOf { element: inner, .. } | Node::PointerTo(inner)) = hir[typed] else { return None };
        typed = inner;
    }
    (!matches!(hir[typed], Node::ArrayOf { .. } | Node::PointerTo(_))).then(|| hir.range(typed))
}

/// Whether each `opener` in a string starts a field such as `{total}` or `{total:.2f}` with a variable in scope.
fn names_variable(model: &Model, string: &str, place: NodeId, opener: &str) -> bool {
    let is_variable = |field: &str| {
        let name = field.find(['}', ':', '.', '[']).map_or("", |end| &field[..end]);
        let symbol = model.lookup(ModuleId::MAIN, name, place, Usage::Value).symbol();
        symbol.is_some_and(|it| model.kind(it).is_variable() && !model.is_library(it))
    };
    string.contains(opener) && string.split(opener).skip(1).all(is_variable)
}

/// A statement runs to its end if it has the label `falls`, or one of its tails does.
fn falls(model: &Model, node: SyntaxId) -> bool {
    let mut waiting = vec![node];
    while let Some(node) = waiting.pop() {
        if model.labelling.has(node, Label::Falls) {
            return true;
        }
        waiting.extend(model.tree.parts(node).filter(|&part| model.labelling.has(part, Label::Tail)));
    }
    false
}
