//! Decides which of inference's reports are errors or doubts, gives them words, and adds the findings that need no flow.

pub mod access;
mod finding;
mod message;
mod model;
mod sense;

pub use finding::{Finding, Proposal, insert};
pub use message::{describe, explain};
pub use model::Model;
pub(crate) use sense::Sense;

use super::infer::{Fault, Report, Ty, Types, Typing};
use crate::language::naming::Sort;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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

    /// Findings of its own, with their fixes.
    fn check(&self, _: &Model) -> Vec<Finding> {
        Vec::new()
    }
}

/// What fails only sometimes, or is legal in most languages, gets no word.
pub fn usual_severity(report: &Report) -> Option<Severity> {
    match report.fault {
        _ if report.is_partial => None,
        Fault::Unreachable | Fault::MissingReturn => None,
        Fault::Unset => Some(Severity::Doubt),
        _ => Some(Severity::Error),
    }
}

/// In the order of the text. Those that come from a report have no fixes yet.
pub fn findings(model: &Model) -> Vec<Finding> {
    let checks = model.checks;
    let reported = model.inferred.reports.iter().filter_map(|report| {
        let is_doubt = checks.severity(model, report)? == Severity::Doubt;
        let finding = checks.describe(model, report).or_else(|| describe(model, report))?;
        Some(Finding { is_doubt, report: Some(*report), ..finding })
    });
    let mut all = checks.check(model);
    all.extend(reported);
    all.sort_by_key(|finding| (finding.marks[0].start, finding.is_doubt));
    all.dedup_by(|next, first| next.marks[0] == first.marks[0]);
    all
}
