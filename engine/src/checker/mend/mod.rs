//! Proposes fixes for a finding, from its fault and the types, and ranks them.

mod arguments;
mod context;
mod converting;
mod declaring;
mod evidence;
mod imports;
mod jumps;
mod members;
mod misuse;
pub mod rank;
mod renaming;
mod rewriting;
mod suspect;
mod unknown;

pub use unknown::is_nearly_known;

use super::check::{Checks, Finding, Model, Proposal};
use super::hir::NodeId;
use super::infer::{Fault, Report, Ty};
use super::lower::table::Export;
use crate::language::naming::Template;

/// What a language writes to mend a fault.
pub trait Mends: Checks {
    /// Fixes that only this language has. Those that cost the same keep their order.
    fn propose(&self, _: &Model, _: &Report) -> Vec<Proposal> {
        Vec::new()
    }

    /// The same for a finding that comes from no report. If there are any, they take the place of those that it has.
    fn propose_for_finding(&self, _: &Model, _: &Finding) -> Vec<Proposal> {
        Vec::new()
    }

    /// What brings in a name that [`Mends::import`] leaves to be written after its module's, with a title for that.
    fn import_alone(&self, _: &Model, _: &Export, _above: NodeId) -> Option<Proposal> {
        None
    }

    /// The ways to make a value of one type into another, best first: what to write before it and after it.
    fn conversions(&self, _: &Model, _value: NodeId, _from: Ty, _to: Ty) -> Vec<(String, String)> {
        Vec::new()
    }

    /// The line that brings in one of the library's names, so that it can be used as it is. `None` if no line does,
    /// or the name has to be written after its module's, as `math.sqrt` is.
    fn import(&self, model: &Model, export: &Export) -> Option<String> {
        model.naming.write(Template::Import, &[("home", &export.module), ("name", &export.name)]).filter(|_| {
            let is_module = export.keyword == "module";
            is_module == model.traits.is_dynamic || is_module && model.language.front_end.is_none()
        })
    }
}

/// Gives a finding its proposals.
pub fn propose(model: &Model, finding: &mut Finding) {
    let Some(report) = finding.report else {
        let own = model.language.rules().propose_for_finding(model, finding);
        if !own.is_empty() {
            finding.proposals = own;
        }
        return;
    };
    let (node, mut own) = (report.node, std::mem::take(&mut finding.proposals));
    own.extend(model.language.rules().propose(model, &report));
    let mut usual = match report.fault {
        Fault::UnknownName => unknown::proposals(model, finding),
        Fault::UnknownMember { receiver } => members::proposals(model, node, receiver),
        Fault::Unset => declaring::first_values(model, node),
        Fault::Mismatch { expected, found, place } => converting::mismatch(model, node, expected, found, place),
        Fault::Operands { left, right } => converting::operands(model, node, left, right),
        Fault::NotIterable(ty) => converting::calling(model, node, ty).into_iter().collect(),
        Fault::NotCallable(_) | Fault::NotIndexable(_) | Fault::ConstantChanged(_) => {
            misuse::proposals(model, &report, finding)
        }
        Fault::ArgumentCount { .. } | Fault::NoReceiver { .. } | Fault::Keyword { .. } => {
            arguments::proposals(model, &report)
        }
        Fault::Misplaced => jumps::misplaced(model, node),
        Fault::MissingReturn => jumps::missing_return(model, node).into_iter().collect(),
        _ => Vec::new(),
    };
    // One with no clue of its own would be lost among those that have learned weights.
    let with_clues = |(number, it): (usize, Proposal)| {
        let details = [String::new(), format!(" first {}", number == 0), format!(" near {}", it.is_near)];
        let clues = it.clues.is_empty().then(|| details.map(|detail| format!("{}{detail}", rank::OWN_RULE)));
        it.because(clues.into_iter().flatten())
    };
    usual.retain(|it| own.iter().all(|other| other.edits != it.edits));
    finding.proposals = own.into_iter().enumerate().map(with_clues).chain(usual).collect();
}
