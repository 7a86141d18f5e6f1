//! Gives each node the labels that the definition's bindings have for it.

use super::matching::{Effect, Matcher};
use super::tree::{NodeId, Tree};
use crate::language::naming::labels::{Label, Labels};
use crate::language::naming::looks::Plan;

/// What only tells syntax fixes apart.
const FOR_SENSE: Labels = Labels::of(&[Label::Odd]);

/// Gives the nodes that some slip may match. Fails if the bindings take too long.
pub fn label(tree: &mut Tree, is_for_sense: bool) -> Option<Vec<NodeId>> {
    let bindings = &tree.language.naming.bindings;
    let (mut steps_left, mut effects, mut suspects) = (Matcher::steps_for(tree), Vec::new(), Vec::new());
    for node in 0..tree.nodes.len() {
        let look = tree.nodes[node].look;
        if tree.looks[look].rules == 0 {
            continue;
        } else if tree.looks[look].plan.is_none() {
            tree.looks[look].plan = Some(Box::new(plan(tree, node)));
        }
        let plan = tree.looks[look].plan.as_ref()?;
        steps_left = steps_left.checked_sub(plan.steps)?;
        let nodes = &mut tree.nodes;
        let first = nodes[node].parts.0 as usize;
        nodes[node].labels.add(plan.labels);
        plan.part_labels.iter().for_each(|&(part, labels)| nodes[first + part].labels.add(labels));
        if !plan.slips.is_empty() {
            suspects.push(node);
        }
        if plan.bindings.is_empty() {
            continue;
        }
        let matcher = Matcher::everywhere(tree, steps_left);
        for &(at, _) in plan.bindings.iter().filter(|&&(_, is_only_for_sense)| is_for_sense || !is_only_for_sense) {
            matcher.matches(&bindings[at], node, &mut effects);
        }
        steps_left = matcher.steps_left()?;
        labels_among(&mut effects).for_each(|(node, labels)| tree.nodes[node].labels.add(labels));
    }
    Some(suspects)
}

/// What holds for every node that looks like this one.
#[cold]
fn plan(tree: &Tree, node: NodeId) -> Plan {
    let (naming, mut plan, mut effects) = (&tree.language.naming, Plan::default(), Vec::new());
    for (at, binding) in naming.bindings.iter().enumerate().filter(|(_, it)| Matcher::could_match(tree, it, node)) {
        let Some(steps) = Matcher::at_a_glance(tree, binding, node, &mut effects) else {
            let is_only_for_sense = binding.all().iter().all(|shape| shape.labels.without(FOR_SENSE).is_empty());
            plan.bindings.push((at, is_only_for_sense));
            effects.clear();
            continue;
        };
        plan.steps += steps;
        for (labelled, labels) in labels_among(&mut effects) {
            match labelled == node {
                true => plan.labels.add(labels),
                false => plan.part_labels.push((labelled - tree.parts(node).start, labels)),
            }
        }
    }
    plan.slips =
        (0..naming.slips.len()).filter(|&at| Matcher::could_match(tree, &naming.slips[at].shape, node)).collect();
    plan
}

fn labels_among(effects: &mut Vec<Effect>) -> impl Iterator<Item = (NodeId, Labels)> {
    effects.drain(..).filter_map(|it| if let Effect::Label(node, labels) = it { Some((node, labels)) } else { None })
}
