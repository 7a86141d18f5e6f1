//! The definition's own `slip` and `doubt` shapes, and the one doubt about macros.

use std::cmp::Reverse;

use super::MOST_FINDINGS;
use super::finding::{Finding, Proposal};
use super::judging::passes;
use super::matching::{self, Effect, Matcher};
use super::program::{Meaning, Program};
use super::tree::NodeId;
use crate::language::naming::labels::Label;
use crate::language::naming::shapes::Test;
use crate::syntax::lexer::Token;
use crate::syntax::vocabulary::Class;
use crate::text::Edit;

const LONGEST_QUOTED: usize = 30;

pub fn find(program: &Program) -> Vec<Finding> {
    let (tree, slips) = (&program.tree, &program.naming.slips);
    let judge = |test: &Test, node: NodeId| passes(program, test, node);
    let matcher = Matcher::new(tree, &judge);
    let (mut findings, mut last) = (Vec::<Finding>::new(), None);
    let mut matches = Vec::new();
    for &node in &program.suspects {
        for slip in tree.looks[tree.nodes[node].look].plan.iter().flat_map(|plan| &plan.slips).map(|&at| &slips[at]) {
            let mut effects = Vec::new();
            if matcher.matches(&slip.shape, node, &mut effects) {
                matches.push((node, slip, effects));
            }
        }
    }
    // In the order of the text, and a node before those inside it, which are numbered earlier but for the root's.
    matches.sort_by_key(|&(node, ..)| (tree.start(node), Reverse(tree.end(node)), Reverse(node.wrapping_sub(1))));
    for (node, slip, effects) in matches {
        if findings.len() == MOST_FINDINGS || is_excused(program, node) {
            continue;
        }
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
            let mark = if mark.is_empty() { token_near(program, node, mark.start) } else { mark };
            let message = slip.message.replace("{marked}", &marked.map_or(String::new(), |it| brief(tree.text(it))));
            let (is_doubt, may_settle) = (slip.is_doubt, slip.may_settle);
            let finding = Finding::new(&slip.kind, mark, message);
            findings.push(Finding { is_doubt, may_settle, is_fragile: may_settle, ..finding });
        }
        if let Some(finding) = findings.last_mut().filter(|_| !proposal.edits.is_empty()) {
            finding.proposals.push(proposal);
        }
    }
    findings
}

/// As much of a text as a message has room for.
fn brief(text: &str) -> String {
    let start: String = text.chars().take_while(|it| !it.is_control()).take(LONGEST_QUOTED).collect();
    if start.len() < text.len() { start + "…" } else { start }
}

/// The node's last token that starts before an offset, or else its first.
fn token_near(program: &Program, node: NodeId, offset: usize) -> std::ops::Range<usize> {
    let (tree, tokens) = (&program.tree, program.tree.tokens(node));
    tokens
        .iter()
        .rfind(|&&token| tree.start(token) < offset)
        .or(tokens.first())
        .map_or(offset..offset, |&it| tree.range(it))
}

/// A macro may take anything as its argument, and some code expects to fail.
fn is_excused(program: &Program, node: NodeId) -> bool {
    let tree = &program.tree;
    let is_macro = |callee: NodeId| program.use_at(callee).is_some_and(|it| matches!(it.meaning, Meaning::Unseen));
    let has_macros = !tree.language.lexer.directives.is_empty();
    tree.outwards(node).any(|outer| {
        tree.is(outer, Label::Quiet)
            || has_macros && tree.parts(outer).take(1).any(|it| tree.is(it, Label::Callee) && is_macro(it))
    })
}

/// `#define SIZE 10;` and `#define SIZE = 10`.
pub fn in_macros(program: &Program) -> Vec<Finding> {
    let (text, vocabulary) = (program.tree.text, &program.tree.language.vocabulary);
    let is_value = |tokens: &[Token]| {
        let is_part = |token: &Token| {
            matches!(vocabulary[token.kind].class, Class::Value | Class::Operator | Class::Opener | Class::Closer)
        };
        tokens.iter().all(is_part) && tokens.iter().any(|token| vocabulary[token.kind].class == Class::Value)
    };
    let findings = program.directives.macros.iter().filter(|(_, it)| !it.has_parameters).filter_map(|(name, it)| {
        let (sign, cut) = match &it.tokens[..] {
            [first, rest @ ..] if &text[first.range()] == "=" && is_value(rest) => (first, first.start..rest[0].start),
            [rest @ .., last] if &text[last.range()] == ";" && is_value(rest) => (last, last.range()),
            _ => return None,
        };
        let message = format!("This `{}` becomes part of `{name}`, wherever that is used.", &text[sign.range()]);
        Some(Finding::doubt("macro-punctuation", sign.range(), message).offering([Proposal::new([Edit::new(cut, "")])]))
    });
    findings.collect()
}
