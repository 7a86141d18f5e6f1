//! Decides which of inference's reports are errors or doubts, gives them words, and adds the findings that need no flow.

pub mod access;
mod endless;
mod finding;
mod formats;
mod labels;
mod layout;
mod message;
mod model;
mod reading;
mod redeclared;
mod shapes;

pub use finding::{Finding, Proposal, insert};
pub use message::{capitalised, describe, explain};
pub use model::{LONG_TEXT, Model};
pub(crate) use reading::Reading;
pub(crate) use shapes::forbidden;

use rustc_hash::FxHashMap;

use super::hir::{Hir, Node, NodeId};
use super::infer::{Fault, Report, Ty, Types, Typing};
use super::resolve::ScopeId;
use crate::language::naming::Sort;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Severity {
    /// The compiler will refuse it, or the line fails whenever it is reached.
    Error,
    /// Legal, and seldom meant.
    Doubt,
}

/// What a language makes of the faults that inference finds, and what else it looks for.
pub trait Checks: Typing {
    /// `None` to say nothing.
    fn severity(&self, _: &Model, report: &Report) -> Option<Severity> {
        usual_severity(report)
    }

    /// Its own kind, mark or words for a report, in the place of [`describe`]'s. [`Fault::Own`] needs them.
    fn describe(&self, _: &Model, _: &Report) -> Option<Finding> {
        None
    }

    /// What a message calls a value of a known type, if not by that type's name: "text", "a list".
    fn noun(&self, _: &Types, _: Ty) -> Option<String> {
        None
    }

    /// The rough kind of a plain type, for formats, shapes' tests and the ranking of fixes.
    fn sort(&self, _: &Types, _: Ty) -> Option<Sort> {
        None
    }

    /// Whether the program may use a string as a name, as Python's `getattr` does. Renaming asks about such a string.
    fn may_be_a_name(&self, _: &Model, _literal: super::hir::NodeId) -> bool {
        false
    }

    /// Whether the file means too little by itself for anything to be said of it.
    fn is_fragment(&self, _: &Model) -> bool {
        false
    }

    /// Findings of its own, with their fixes.
    fn check(&self, _: &Model) -> Vec<Finding> {
        Vec::new()
    }
}

/// What fails only sometimes, or is legal in most languages, is not reported.
pub fn usual_severity(report: &Report) -> Option<Severity> {
    match report.fault {
        _ if report.is_partial => None,
        Fault::Unreachable | Fault::MissingReturn => None,
        Fault::Unset => Some(Severity::Doubt),
        _ => Some(Severity::Error),
    }
}

/// How many uses of one unknown name a finding marks, and a fix changes.
const MOST_USES: usize = 200;

/// In the order of the text. Those that come from a report have no fixes yet.
pub fn findings(model: &Model) -> Vec<Finding> {
    if model.checks.is_fragment(model) {
        return Vec::new();
    }
    let mut all = model.checks.check(model);
    all.extend(redeclared::find(model));
    all.extend(layout::find(model));
    for node in model.module.nodes() {
        match model.hir[node] {
            Node::Call { .. } if !model.naming.formats.is_empty() => all.extend(formats::at(model, node)),
            Node::Labelled { label, .. } => all.extend(labels::at(model, label)),
            Node::Loop { .. } => all.extend(endless::at(model, node)),
            _ => {}
        }
    }
    all.extend(reported(model));
    all.retain(|it| !model.naming.dropped.iter().any(|(kind, is_doubt)| *kind == it.kind && *is_doubt == it.is_doubt));
    let mut slips = shapes::slips(model);
    // A matched shape explains the type errors inside it, so it replaces them. If one of them is an error, so is the shape.
    slips.sort_by_key(|slip| slip.extent.as_ref().map(|it| it.start));
    all.retain(|finding| {
        let (mark, is_of_types) = (
            &finding.marks[0],
            finding.report.is_some_and(|it| !matches!(it.fault, Fault::UnknownName | Fault::Unset)),
        );
        let before = slips.partition_point(|slip| slip.extent.as_ref().is_some_and(|it| it.start <= mark.start));
        let line = model.tree.line_start(mark.start)..model.tree.line_end(mark.start);
        let explains = |slip: &&mut Finding| {
            slip.extent.as_ref().is_some_and(|it| mark.end <= it.end)
                && line.contains(&slip.marks[0].start)
                && !slip.proposals.is_empty()
        };
        let slip = slips[..before].iter_mut().rev().take(4).find(explains).filter(|_| is_of_types);
        slip.map(|slip| slip.is_doubt &= finding.is_doubt).is_none()
    });
    slips.append(&mut all);
    slips.sort_by_key(|finding| (finding.marks[0].start, finding.is_doubt));
    slips.dedup_by(|next, first| next.marks[0] == first.marks[0]);
    // A line with an error may have been meant to set the variable that it seems to read.
    let line = |finding: &Finding| model.tree.line_start(finding.marks[0].start);
    slips.dedup_by(|next, error| {
        next.is_doubt && next.kind == "never-set" && !error.is_doubt && line(next) == line(error)
    });
    slips
}

/// All uses of one unknown name in one function are one finding, and so are all reads of one variable with no value.
fn reported(model: &Model) -> Vec<Finding> {
    let (checks, hir, module) = (model.checks, model.hir, model.module);
    let (mut findings, mut firsts, mut later) = (Vec::<Finding>::new(), FxHashMap::default(), Vec::new());
    for report in &model.inferred.reports {
        let Some(severity) = checks.severity(model, report) else { continue };
        let (name, function) = (hir.text(report.node), module.scope(module.scope_of(report.node)).function);
        let group = match report.fault {
            // One import serves the whole text.
            Fault::UnknownName
                if name.len() > 2
                    && !model.exports_named(name).is_empty()
                    && model.declarations_named(name).is_empty() =>
            {
                Some(ScopeId::FILE)
            }
            Fault::UnknownName | Fault::Unset => Some(function),
            _ => None,
        };
        let key = group.map(|scope| (module.key(name), scope, report.fault == Fault::Unset, severity));
        if let Some(&number) = key.and_then(|key| firsts.get(&key)) {
            let first: &mut Finding = &mut findings[number];
            if report.fault == Fault::UnknownName && first.marks.len() < MOST_USES {
                first.marks.push(hir.range(report.node));
            }
            later.extend((model.traits.is_dynamic && severity == Severity::Error).then_some((number, *report)));
        } else if let Some(finding) = checks.describe(model, report).or_else(|| describe(model, report)) {
            firsts.extend(key.map(|key| (key, findings.len())));
            findings.push(Finding { is_doubt: severity == Severity::Doubt, report: Some(*report), ..finding });
        }
    }
    // A run stops at the first use that it meets, so one on another branch is a finding too, with the same fix.
    let mut last = FxHashMap::default();
    for (number, report) in later {
        let earlier = last.entry(number).or_insert(findings[number].report.map_or(report.node, |it| it.node));
        if branch_around(hir, *earlier).is_some_and(|branch| !hir.holds(branch, report.node)) {
            *earlier = report.node;
            let mut finding = Finding { report: Some(report), ..findings[number].clone() };
            finding.marks.retain(|mark| *mark != hir.range(report.node) && report.fault == Fault::UnknownName);
            finding.marks.insert(0, hir.range(report.node));
            findings.push(finding);
        }
    }
    findings
}

/// The innermost arm of an `if` that a node is in.
fn branch_around(hir: &Hir, node: NodeId) -> Option<NodeId> {
    let is_arm =
        |&it: &NodeId| hir.parent(it).is_some_and(|parent| matches!(hir[parent], Node::If { test, .. } if test != it));
    hir.ancestors(node).find(is_arm)
}
