//! Fixes for a name that nothing declares.

use super::suspect::Suspect;
use super::{declaring, imports, renaming, rewriting};
use crate::checker::check::{Finding, Model, Proposal, insert};
use crate::checker::hir::NodeId;
use crate::checker::infer::Fault;
use crate::checker::resolve::{Kind, ModuleId, Symbol};
use crate::checker::spelling::{Likeness, is_nearly_usual};
use crate::language::naming::Template;

/// Whether a name is likely to be a typo for one in scope, or for one that beginners use.
pub fn is_nearly_known(model: &Model, node: NodeId) -> bool {
    let name = model.hir.text(node);
    let is_near = |&it: &Symbol| model.name(it) != name && Likeness::of(name, model.name(it)).is_near(name.len());
    is_nearly_usual(model.language, name) || model.symbols_around(node).iter().any(is_near)
}

pub fn proposals(model: &Model, finding: &mut Finding) -> Vec<Proposal> {
    let (hir, reports) = (model.hir, &model.inferred.reports);
    let at = |start: usize| {
        reports[reports.partition_point(|it| hir.start(it.node) < start)..]
            .iter()
            .take(8)
            .find(|it| it.fault == Fault::UnknownName)
    };
    let uses: Vec<NodeId> = finding
        .marks
        .iter()
        .filter_map(|mark| at(mark.start).filter(|it| hir.range(it.node) == *mark))
        .map(|it| it.node)
        .collect();
    let Some(&first) = uses.first() else { return Vec::new() };
    let suspect = Suspect::new(model, hir.text(first), uses);
    let ways =
        [imports::proposals, renaming::proposals, declaring::proposals, declaring::as_parameter, rewriting::proposals];
    let mut proposals: Vec<Proposal> = ways.iter().flat_map(|propose| propose(&suspect)).collect();
    if model.traits.passes_receiver && suspect.own_object().as_deref() == Some(suspect.name) {
        // The object's own name is a slip for no other, though a parameter may be a slip for it.
        proposals.retain(|it| {
            it.is_near && suspect.meaning_of(&it.edits[0].text).symbol().is_some_and(|it| !model.is_library(it))
        });
        proposals.extend(suspect.as_first_parameter().filter(|_| proposals.is_empty()));
    }
    // A class that may well be in another file is no slip for one that is spelt quite otherwise.
    proposals.retain(|it| it.is_near || !finding.is_doubt || !suspect.name.starts_with(char::is_uppercase));
    finding.neither = Some(suspect.clues("neither"));
    proposals
}

impl Suspect<'_> {
    /// What a method calls its own object, such as `self`.
    fn own_object(&self) -> Option<String> {
        Some(self.model.naming.write(Template::Own, &[("name", "")])?.strip_suffix('.')?.to_owned())
    }

    /// Makes it the first parameter of the method that it is in.
    fn as_first_parameter(&self) -> Option<Proposal> {
        let (model, hir, name) = (self.model, self.model.hir, self.name);
        let is_method = |&it: &NodeId| {
            model
                .symbol_of(ModuleId::MAIN, it)
                .is_some_and(|it| model.kind(it) == Kind::Function && model.owner(it).is_some())
        };
        let method = hir.ancestors(self.first()).find(is_method)?;
        let message = Some(format!("A method gets its object as its first parameter, so that must be `{name}`."));
        Some(Proposal { message, is_near: true, ..first_parameter(model, method, name)? }.because(["own".to_owned()]))
    }
}

/// Gives a function of the checked file a new first parameter.
pub fn first_parameter(model: &Model, function: NodeId, name: &str) -> Option<Proposal> {
    let (tree, own) = (model.tree, model.hir.last_name(function)?);
    let opener = tree.beside_range(model.hir.range(own), 1).filter(|&it| tree.text(it) == "(")?;
    let text = if model.hir.parameters(function).is_empty() { name.to_owned() } else { format!("{name}, ") };
    Some(Proposal::new([insert(tree.end(opener), text)]).titled(format!("add the parameter `{name}`")))
}
