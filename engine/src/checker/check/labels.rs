//! `defualt:` and `case1:` in a `switch`, which are only labels.

use super::{Finding, Model, Proposal};
use crate::checker::hir::{Node, NodeId};
use crate::checker::spelling::Likeness;
use crate::text::Edit;

pub fn at(model: &Model, label: NodeId) -> Option<Finding> {
    let (hir, name) = (model.hir, model.hir.text(label));
    let meant = match name.strip_prefix("case") {
        Some(number) if number.parse::<u32>().is_ok() => format!("case {number}"),
        _ => Likeness::of(name, "default").is_near(name.len()).then(|| "default".to_owned())?,
    };
    model.language.vocabulary.find("default", true)?;
    let switch = hir.ancestors(label).take(6).find(|&it| matches!(hir[it], Node::Switch { .. }))?;
    let whole = hir.text(hir.function_around(switch).unwrap_or(switch));
    let is_jumped_to = whole.matches(name).count() > whole.matches(&format!("{name}:")).count();
    let message = format!("`{name}:` is only a label, so the `switch` never comes here; write `{meant}:`.");
    let proposal = Proposal::new([Edit::new(hir.range(label), meant)]);
    (!is_jumped_to).then(|| Finding::doubt("misspelt-label", hir.range(label), message).offering([proposal]))
}
