//! What the checker makes of a text that a syntax fix has mended, as clues for ranking that fix against its rivals.
//!
//! ```text
//! print(a).print(b)    error unknown-member       a finding, anywhere in the text
//! n[+ 1] * 2           unary+ in index 1          a node near the fix, with its parent and its place there
//! len(word > 3)        truth in len() 1           the same by its type, and by the library's function
//! ```
//!
//! Users' tables of costs hold these words, so they keep their meanings.

use std::ops::Range;

use memchr::memmem;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Model;
use crate::checker::hir::{Flags, Literal, Node, NodeId, Sequence};
use crate::checker::infer::Fault;
use crate::checker::resolve::{Kind, Meaning};
use crate::language::naming::Sort;
use crate::language::naming::labels::Label;

#[derive(Clone, Default)]
pub struct Reading {
    /// Once for each time that it holds.
    pub clues: Vec<String>,
    /// The kinds of fault on the lines of the fix, and whether the text declares all its names.
    pub faults: Vec<&'static str>,
    /// Whether the fix itself makes something that the definition calls `odd`.
    pub is_odd: bool,
}

impl Reading {
    /// Of the model's text, which a fix has made from `written` by putting in the ranges `edited`. The nodes that start in
    /// `region` are described.
    pub fn of(model: &Model, written: &str, edited: &[Range<usize>], region: Range<usize>) -> Reading {
        let (tree, mut reading) = (model.tree, Reading::default());
        let is_here =
            |at: usize| edited.iter().any(|it| (tree.line_start(it.start)..=tree.line_end(it.end)).contains(&at));
        for finding in super::findings(model) {
            let is_unknown_name = matches!(finding.report.map(|it| it.fault), Some(Fault::UnknownName))
                || matches!(&*finding.kind, "unknown-name" | "unseen-name" | "missing-header");
            if !is_unknown_name {
                let severity = if finding.is_doubt { "doubt" } else { "error" };
                reading.clues.extend([severity.to_owned(), format!("{severity} {}", finding.kind)]);
                reading.faults.extend(is_here(finding.marks[0].start).then_some(severity));
            }
        }
        for odd in tree.preorder().filter(|&it| model.labelling.has(it, Label::Odd)).map(|it| tree.range(it)) {
            reading.clues.push("odd".to_owned());
            reading.faults.extend(is_here(odd.start).then_some("odd"));
            // An edit lies inside it, as the `,` of `if (a, b < c)` does, or cuts it off, as in `int n; 0;`.
            reading.is_odd |= !tree.text[odd.clone()].contains('\n')
                && edited.iter().any(|edit| {
                    let next = tree.text.len() - tree.text[edit.end..].trim_start_matches([' ', '\t']).len();
                    odd.start < edit.start && next < odd.end || odd.start == next
                });
        }
        reading.add_names(model, written, is_here);
        for node in model.module.nodes().filter(|&it| region.contains(&model.hir.start(it))) {
            describe(model, node, &mut reading.clues);
        }
        reading.faults.sort_unstable();
        reading.faults.dedup();
        reading
    }

    /// Adds clues on unknown and unused names. In a fragment of a program, names are unknown whichever fix is taken.
    fn add_names(&mut self, model: &Model, written: &str, is_here: impl Fn(usize) -> bool) {
        let hir = model.hir;
        let (mut counts, mut unknown) = (FxHashMap::<&str, usize>::default(), FxHashSet::default());
        for node in model.module.nodes().filter(|&it| hir[it] == Node::Name && !hir.has(it, Flags::SYNTHETIC)) {
            *counts.entry(hir.text(node)).or_default() += 1;
            let is_used = !is_member(model, node) && !model.module.is_declared_name(node) && !model.is_quiet(node);
            if is_used && matches!(model.meaning(node), Meaning::Unbound | Meaning::Unseen) {
                unknown.insert(hir.text(node));
                self.faults.extend(is_here(hir.start(node)).then_some("unknown-name"));
            }
        }
        for &name in &unknown {
            let clue = match memmem::find(written.as_bytes(), name.as_bytes()) {
                None => "name made-up",
                Some(_) if model.declarations_named(name).is_empty() => "name unknown",
                Some(_) => "name out-of-scope",
            };
            self.clues.push(clue.to_owned());
        }
        self.clues.extend((1..=unknown.len().min(2)).map(|count| format!("names unknown {count}")));
        self.faults.push(if unknown.is_empty() { "program" } else { "snippet" });
        for declaration in &model.module.declarations {
            if declaration.name.is_some_and(|name| counts.get(hir.text(name)) == Some(&1)) {
                self.clues.push(format!("unused {}", kind_word(declaration.kind)));
            }
        }
    }
}

fn is_member(model: &Model, node: NodeId) -> bool {
    model.hir.parent(node).is_some_and(|parent| match model.hir[parent] {
        Node::Member { name, .. } | Node::Keyword { name, .. } | Node::Import { member: Some(name), .. } => {
            name == node
        }
        _ => false,
    })
}

/// Adds the clues on a node: what it is, roughly and exactly, where in its parent, and after what.
fn describe(model: &Model, node: NodeId, clues: &mut Vec<String>) {
    let hir = model.hir;
    let is_list = |it: NodeId| matches!(hir[it], Node::Block(_) | Node::Group(_));
    let Some(parent) = hir.parent(node).filter(|_| hir[node] != Node::Word) else { return };
    let (mut before, mut place, mut count) = (None, 0, 0);
    hir.each_child(parent, |child| {
        place = if child == node { count } else { place };
        before = if hir.start(child) < hir.start(node) { Some(child) } else { before };
        count += 1;
    });
    let (rough, exact) = words(model, node);
    if is_list(node) {
        let mut length = 0;
        hir.each_child(node, |_| length += 1);
        clues.push(format!("{rough} of {} in {}", length.min(2), words(model, parent).0));
    } else if is_list(parent) {
        let owner = hir.ancestors(parent).find(|&it| !is_list(it)).map_or("file".into(), |it| words(model, it).0);
        clues.push(format!("{rough} in {owner} {}", if place + 1 == count { "last" } else { "body" }));
        clues.extend(before.map(|before| format!("{rough} after {}", words(model, before).0)));
    } else {
        let (outer_rough, outer_exact) = words(model, parent);
        for inner in [&rough].into_iter().chain(&exact) {
            let outers = [&outer_rough].into_iter().chain(outer_exact.iter().filter(|it| it.ends_with(')')));
            clues.extend(outers.map(|outer| format!("{inner} in {outer} {}", place.min(2))));
        }
    }
    if let Node::Call { callee, .. } = hir[node] {
        let callee = exact.filter(|it| it.ends_with(')')).unwrap_or_else(|| words(model, callee).0);
        clues.push(format!("{callee} with {}", hir.arguments(node).len().min(4)));
    }
}

/// A node's kind, and what more is known of it: the library's function that it calls, or else its type.
fn words(model: &Model, node: NodeId) -> (String, Option<String>) {
    let hir = model.hir;
    let rough = match hir[node] {
        Node::Binary { operator, .. } => hir.text(operator).replace(char::is_whitespace, ""),
        Node::Unary { operator, .. } => format!("unary{}", hir.text(operator).replace(char::is_whitespace, "")),
        Node::Parentheses(inner) if !matches!(hir[inner], Node::Parentheses(_)) => {
            format!("({})", words(model, inner).0)
        }
        Node::Name => match model.meaning(node) {
            _ if model.module.is_declared_name(node) => "new-name",
            Meaning::Symbol(symbol) => kind_word(model.kind(symbol)),
            Meaning::Module(_) => "module",
            Meaning::Unseen | Meaning::Unbound => "unknown-name",
        }
        .to_owned(),
        other => node_word(other).to_owned(),
    };
    let called = matches!(hir[node], Node::Call { .. }).then(|| model.library_call(node)).filter(|it| !it.is_empty());
    let sort = || {
        model.sort(model.type_of(node)).map(|sort| match sort {
            Sort::Whole => "whole",
            Sort::Real => "real",
            Sort::Letter => "letter",
            Sort::Truth => "truth",
            Sort::Text => "text",
        })
    };
    (rough, called.map(|name| format!("{name}()")).or_else(|| sort().map(str::to_owned)))
}

fn kind_word(kind: Kind) -> &'static str {
    match kind {
        Kind::Variable | Kind::Parameter => "variable",
        Kind::Field => "field",
        Kind::Function => "function-name",
        Kind::Class | Kind::Alias | Kind::TypeParameter => "type-name",
        Kind::Import => "module",
    }
}

fn node_word(node: Node) -> &'static str {
    match node {
        Node::Literal(Literal::Integer | Literal::Real) => "number",
        Node::Literal(Literal::Text) => "string",
        Node::Literal(_) => "constant",
        Node::This | Node::Super => "this",
        Node::Parentheses(_) => "(())",
        Node::Member { .. } => "member",
        Node::Index { .. } => "index",
        Node::Call { .. } => "call",
        Node::New { .. } => "new",
        Node::Keyword { .. } => "keyword-argument",
        Node::Spread(_) => "spread",
        Node::And(..) | Node::Or(..) => "logical",
        Node::Not(_) => "not",
        Node::Assign { operator: None, .. } => "assignment",
        Node::Assign { .. } | Node::Step { .. } => "update",
        Node::Conditional { .. } => "conditional",
        Node::Cast { .. } => "cast",
        Node::Sequence { kind: Sequence::Tuple, .. } => "tuple",
        Node::Sequence { kind: Sequence::Set, .. } => "set",
        Node::Sequence { kind: Sequence::Map, .. } => "map",
        Node::Sequence { .. } => "list",
        Node::Function { body: None, .. } => "prototype",
        Node::Function { name: None, .. } => "lambda",
        Node::Function { .. } => "function",
        Node::Class { .. } => "class",
        Node::Variable { value: None, .. } => "declaration",
        Node::Variable { .. } => "definition",
        Node::Import { .. } => "import",
        Node::Block(_) => "block",
        Node::Group(_) => "group",
        Node::Statement(_) => "statement",
        Node::If { otherwise: None, .. } => "if",
        Node::If { .. } => "if-else",
        Node::Loop { otherwise: None, .. } | Node::Each { otherwise: None, .. } => "loop",
        Node::Loop { .. } | Node::Each { .. } => "loop-else",
        Node::Switch { .. } | Node::Case { .. } => "switch",
        Node::Try { .. } => "try",
        Node::Return(_) | Node::Throw(_) => "return",
        Node::Break(_) | Node::Continue(_) | Node::Goto(_) => "jump",
        Node::Labelled { .. } => "label",
        Node::Other { tag, .. } if !tag.is_empty() => tag,
        Node::Primitive | Node::Generic { .. } | Node::ArrayOf { .. } | Node::PointerTo(_) => "type",
        _ => "other",
    }
}
