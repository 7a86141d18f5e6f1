//! Proposes fixes for a finding, from its fault and the types, and ranks them.

pub mod rank;
pub mod spelling;

use super::check::{Checks, Finding, Model, Proposal};
use super::hir::NodeId;
use super::infer::{Report, Ty};
use super::lower::table::Export;
use crate::language::naming::Template;

/// What a language writes to mend a fault.
pub trait Mends: Checks {
    /// Fixes that only this language has. They stand before the usual ones, and in their own order.
    fn propose(&self, _: &Model, _: &Report) -> Vec<Proposal> {
        Vec::new()
    }

    /// The ways to make a value of one type into another, best first: what to write before it and after it.
    fn conversions(&self, _: &Model, _value: NodeId, _from: Ty, _to: Ty) -> Vec<(String, String)> {
        Vec::new()
    }

    /// The line that brings in one of the library's names, so that it can be used as it is. `None` if no line does,
    /// or the name has to be written after its module's, as `math.sqrt` is.
    fn import(&self, model: &Model, export: &Export) -> Option<String> {
        let template = model.naming.write(Template::Import, &[("home", &export.module), ("name", &export.name)]);
        template.filter(|_| (export.keyword == "module") == model.traits.is_dynamic)
    }
}

/// Adds the proposals to a finding that comes from a report.
pub fn propose(model: &Model, finding: &mut Finding) {
    if let Some(report) = finding.report {
        finding.proposals.extend(model.language.rules().propose(model, &report));
    }
}
