//! The outcome of a check: the findings with their fixes, of which the best are tried by checking the mended text.

use super::assemble::with_model;
use super::check::{self, Finding, LONG_TEXT, Model, Proposal};
use super::hir::{Node, NodeId};
use super::infer::Fault;
use super::mend::{self, rank};
use crate::language::tree::Tree;
use crate::text::ChangeSet;
use crate::text::problem::Gap;

/// How many of a finding's best fixes are tried, and how much text that may take for all findings together.
const MOST_TRIED: usize = 4;
const MOST_BYTES_TRIED: usize = 200 << 10;

#[derive(Clone, Default)]
pub struct Checked {
    pub findings: Vec<Finding>,
    /// Whether those are all.
    pub is_whole: bool,
    pub gap: Option<Gap>,
}

impl Checked {
    /// With at most so many of the findings that are wanted. Errors go before doubts for that.
    pub fn of(model: &Model, most: usize, is_wanted: impl Fn(&Finding) -> bool) -> Checked {
        let mut findings = check::findings(model);
        let before = Tally::of(&findings);
        findings.retain(is_wanted);
        let (is_whole, errors) = (findings.len() <= most, Tally::of(&findings).errors);
        let (mut for_errors, mut for_doubts) = (0..most, errors..most);
        findings.retain(|finding| if finding.is_doubt { for_doubts.next() } else { for_errors.next() }.is_some());
        let mut bytes_left = if model.tree.text.len() > LONG_TEXT { 0 } else { MOST_BYTES_TRIED };
        for finding in &mut findings {
            mend::propose(model, finding);
            if may_fail_on_purpose(model, finding) {
                finding.proposals.iter_mut().for_each(|proposal| proposal.is_guess = true);
            }
            try_fixes(model, finding, before, &mut bytes_left);
        }
        let gaps = [
            (model.hir.too_deep.is_some(), Gap::Nesting),
            (model.is_crowded.get(), Gap::Files),
            (model.is_open() || model.checks.is_fragment(model), Gap::Unseen),
        ];
        Checked { findings, is_whole, gap: gaps.into_iter().find(|&(holds, _)| holds).map(|(_, gap)| gap) }
    }
}

/// In a dynamic language, a working program may have a line that would fail: in a `try`, in a function that it hands
/// to a test, or in one that it never calls. No fix there is sure, but for an unknown name in a top-level function.
fn may_fail_on_purpose(model: &Model, finding: &Finding) -> bool {
    if !model.traits.is_dynamic || finding.is_doubt {
        return false;
    }
    let (hir, node) = (model.hir, model.node_covering(finding.marks[0].clone()));
    let is_name = finding.report.is_some_and(|it| matches!(it.fault, Fault::UnknownName));
    let is_tried = |it: NodeId| matches!(hir[it], Node::Try { body, .. } if hir.holds(body, node));
    if !is_name && hir.ancestors(node).any(is_tried) {
        return true;
    }
    let Some(function) = hir.function_around(node) else { return false };
    let (class, outer) = (hir.class_around(function), hir.function_around(function));
    let word = |item: NodeId| hir.last_name(item).map(|name| hir.text(name));
    let names = [word(function), class.filter(|_| outer.is_none()).and_then(word)];
    let is_its_call = |it: NodeId| match hir[it] {
        Node::Call { callee, .. } => word(callee).is_some() && names.contains(&word(callee)),
        Node::New { .. } => class.is_some(),
        _ => false,
    };
    match outer {
        Some(outer) => !hir.descendants(outer).any(is_its_call),
        None if is_name && class.is_none() => false,
        None => !model.module.nodes().any(is_its_call),
    }
}

/// Gives each proposal the clues that the checker's findings on its mended text are.
fn try_fixes(model: &Model, finding: &mut Finding, before: Tally, bytes_left: &mut usize) {
    let (text, own_doubt) = (model.tree.text, usize::from(finding.is_doubt));
    let cost = |proposal: &Proposal| model.language.costs.of(rank::ACTION, &proposal.clues);
    finding.proposals.sort_by(|one, other| cost(one).total_cmp(&cost(other)));
    let tried = finding.proposals.len().min(MOST_TRIED);
    // Trying only some of them would favour the rest, and a doubt's only fix has no rival and is never sure.
    let Some(rest) = bytes_left.checked_sub(tried * text.len()).filter(|_| tried > own_doubt) else { return };
    *bytes_left = rest;
    let mut clues = Vec::new();
    for (number, proposal) in finding.proposals.iter_mut().enumerate() {
        // Those that are not tried get the clues of the last one that is.
        if number < tried {
            let mended = ChangeSet::new(&proposal.edits).apply(text);
            let tally = |tree: Tree| with_model(&tree, model.files, false, |model| Tally::of(&check::findings(model)));
            let after = Tree::of(model.language, &mended).and_then(tally).unwrap_or_default();
            let outcomes = [
                (after.errors >= before.errors + own_doubt, rank::LEAVES_ERROR),
                (after.doubts + own_doubt > before.doubts, rank::ADDS_DOUBT),
            ];
            clues = outcomes.into_iter().filter(|&(holds, _)| holds).map(|(_, clue)| clue.to_owned()).collect();
        }
        proposal.clues.extend(clues.iter().cloned());
    }
}

#[derive(Clone, Copy, Default)]
struct Tally {
    errors: usize,
    doubts: usize,
}

impl Tally {
    fn of(findings: &[Finding]) -> Tally {
        let doubts = findings.iter().filter(|finding| finding.is_doubt).count();
        Tally { errors: findings.len() - doubts, doubts }
    }
}
