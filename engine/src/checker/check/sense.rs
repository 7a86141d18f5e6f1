//! How much sense a text makes after a syntax fix.

use std::cell::RefCell;
use std::ops::Range;

use memchr::memmem;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Model;
use crate::checker::hir::{Flags, Node, NodeId};
use crate::checker::infer::Fault;
use crate::checker::resolve::{Kind, Meaning, ModuleId};
use crate::language::naming::labels::Label;
use crate::language::tree::SyntaxId;
use crate::syntax::vocabulary::Class;

/// How many faults it counts as to leave a program that runs and is nearly always wrong.
const SILENT_BUG: usize = 3;

pub struct Sense {
    /// What is wrong in it, or is legal and seldom meant.
    pub faults: usize,
    /// The latter, where it lies within one line.
    pub oddities: Vec<Range<usize>>,
    /// How many of the author's names nothing in it declares.
    pub unknown_names: usize,
    /// How many of the author's known names it still has as names, and how many invented ones.
    kept: usize,
    invented: usize,
    /// How many letters and digits its names and values have.
    letters: usize,
    operators: usize,
}

impl Sense {
    /// Of the model's text, which a fix has made from `written`.
    pub fn of(model: &Model, written: &str) -> Sense {
        let (tree, hir, mended) = (model.tree, model.hir, model.tree.text);
        let count = |text: &str, word: &str| memmem::find_iter(text.as_bytes(), word).count();
        // Few tokens are spelt as the example of their kind, and each spelling is counted once.
        let known = RefCell::new(FxHashMap::default());
        let is_stand_in = |token: SyntaxId| {
            let word = tree.text(token);
            tree.info(token).is_some_and(|it| it.example.as_deref() == Some(word))
                && *known.borrow_mut().entry(word).or_insert_with(|| count(mended, word) > count(written, word))
        };
        // Unknown names are counted below.
        let counts = |it: &&super::Finding| {
            !matches!(it.report.map(|it| it.fault), Some(Fault::UnknownName))
                && !matches!(&*it.kind, "unknown-name" | "unseen-name" | "missing-header" | "endless-loop")
        };
        let (mut faults, mut unknown, mut unknown_uses) =
            (super::findings(model).iter().filter(counts).count(), FxHashSet::default(), 0);
        let declared: FxHashSet<&str> =
            model.module.declarations.iter().filter_map(|it| it.name).map(|name| hir.text(name)).collect();
        for node in model.module.nodes() {
            let is_member = hir.parent(node).is_some_and(|it| matches!(hir[it], Node::Member { name, .. } | Node::Keyword { name, .. } | Node::Import { member: Some(name), .. } if name == node));
            match (hir[node], model.meaning(node), hir.text(node)) {
                (Node::Call { .. }, ..) => {
                    faults += SILENT_BUG * usize::from(is_closed_late(model, node) || is_endless(model, node))
                }
                (Node::Name, ..)
                    if is_member
                        || model.module.is_declared_name(node)
                        || hir.has(node, Flags::SYNTHETIC)
                        || model.is_quiet(node) => {}
                (Node::Name, ..) if is_stand_in(tree.covering(hir.range(node))) => {
                    faults += usize::from(hir.call_of(node).is_some())
                }
                // The fix has made this name up, or has put it out of reach of its declaration.
                (Node::Name, Meaning::Unbound, name)
                    if declared.contains(name)
                        || !unknown.contains(name) && memmem::find(written.as_bytes(), name.as_bytes()).is_none() =>
                {
                    faults += 1
                }
                (Node::Name, Meaning::Unbound | Meaning::Unseen, name) => {
                    unknown.insert(name);
                    unknown_uses += 1;
                }
                // A false declaration must not gain by the unknown name that it seems to declare.
                (Node::Name, Meaning::Symbol(it), _) if hir.has(node, Flags::TYPE) => {
                    faults += usize::from(model.kind(it).is_variable() || model.kind(it) == Kind::Function)
                }
                _ => {}
            }
        }
        let odd: Vec<Range<usize>> =
            tree.preorder().filter(|&it| model.labelling.has(it, Label::Odd)).map(|it| tree.range(it)).collect();
        let names = tree.tokens.iter().filter(|&&token| tree.is_name(token));
        let invented = names.clone().filter(|&&name| is_stand_in(name)).count();
        let is_word = |&&token: &&SyntaxId| {
            !is_stand_in(token) && tree.info(token).is_some_and(|it| !it.literal || it.class == Class::Name)
        };
        Sense {
            faults: faults + odd.len(),
            oddities: odd.into_iter().filter(|range| !mended[range.clone()].contains('\n')).collect(),
            unknown_names: unknown.len(),
            kept: names.count().saturating_sub(invented + unknown_uses),
            invented,
            operators: tree.tokens.iter().filter(|&&token| matches!(tree.text(token), "+" | "*")).count(),
            letters: tree
                .tokens
                .iter()
                .filter(is_word)
                .map(|&word| tree.text(word).chars().filter(|it| it.is_alphanumeric()).count())
                .sum(),
        }
    }

    /// A fix must not gain by deleting or commenting out what the author got wrong, nor by quoting a known name or
    /// a sum. One operator may be the other fix's own.
    pub fn keeps_as_much_as(&self, other: &Sense) -> bool {
        self.kept >= other.kept
            && self.letters >= other.letters
            && self.invented <= other.invented
            && self.operators + 1 >= other.operators
    }
}

/// Whether the last argument has taken what belongs after the call: `if (strlen(s > 5))`, or `f(n - 1 + f(n - 2))`.
fn is_closed_late(model: &Model, call: NodeId) -> bool {
    let (hir, arguments) = (model.hir, model.hir.arguments(call));
    let (Node::Call { callee, .. }, Some(&last)) = (hir[call], arguments.last()) else { return false };
    let is_test = |node: NodeId| match hir[node] {
        Node::Binary { operator, .. } => {
            matches!(hir.text(operator), "==" | "!=" | "===" | "!==" | "<" | ">" | "<=" | ">=")
        }
        other => matches!(other, Node::And(..) | Node::Or(..)),
    };
    let Some((inner, outer)) =
        hir.ancestors(call).zip(hir.ancestors(call).skip(1)).find(|&(_, it)| !matches!(hir[it], Node::Parentheses(_)))
    else {
        return false;
    };
    let is_tested = is_test(outer)
        || matches!(hir[outer], Node::Not(test) | Node::If { test, .. } | Node::Loop { test: Some(test), .. } if test == inner);
    // These are for tests, on whole arrays.
    let takes_tests = hir.last_name(callee).is_some_and(|name| matches!(hir.text(name), "any" | "all"));
    let is_itself = |it: NodeId| matches!(hir[it], Node::Call { callee: own, .. } if hir.text(own) == hir.text(callee));
    match hir[last] {
        _ if is_test(last) => is_tested && !takes_tests,
        Node::Binary { operator, .. } if arguments.len() == 1 => {
            matches!(hir.text(operator), "+" | "-" | "*") && hir.descendants(last).any(is_itself)
        }
        _ => false,
    }
}

/// Whether a call is of the function that it is in, with the very arguments that this was given.
fn is_endless(model: &Model, call: NodeId) -> bool {
    let (hir, Node::Call { callee, .. }, Some(function)) =
        (model.hir, model.hir[call], model.hir.function_around(call))
    else {
        return false;
    };
    let parameters = hir.parameters(function).iter().map(|&it| hir.last_name(it).map(|name| hir.text(name)));
    let own = model.symbol_of(ModuleId::MAIN, function);
    model.meaning(callee).symbol().is_some_and(|it| model.alike(it).any(|it| Some(it) == own))
        && !hir.arguments(call).is_empty()
        && parameters.eq(hir.arguments(call).iter().map(|&it| Some(hir.text(it))))
}
