//! Gives each node the labels that the definition's `bind` lines have for it.

use super::matching::{Effect, Matcher, ShapeList};
use crate::language::naming::labels::{Label, Labels};
use crate::language::naming::shapes::Shape;
use crate::language::tree::{SyntaxId, Tree};

/// By node. It is empty for a definition with no `bind`.
#[derive(Default)]
pub struct Labelling(Vec<Labels>);

impl Labelling {
    /// `None` if the shapes take too long.
    pub fn of(tree: &Tree, with_oddities: bool) -> Option<Labelling> {
        let is_wanted =
            |shape: &&Shape| with_oddities || !shape.all_labels().without(Labels::of(&[Label::Odd])).is_empty();
        let bindings: Vec<_> = tree.language.naming.bindings.iter().filter(is_wanted).collect();
        let mut all = vec![Labels::default(); if bindings.is_empty() { 0 } else { tree.size() }];
        let matcher = Matcher::everywhere(tree);
        let list = if with_oddities { ShapeList::BindingsWithOddities } else { ShapeList::Bindings };
        matcher.each_match(list, &bindings, |_, _, effects| {
            for effect in effects {
                if let Effect::Label(node, labels) = effect {
                    all[node].add(labels);
                }
            }
        });
        (!matcher.has_run_out()).then_some(Labelling(all))
    }

    /// Whether the definition gives no label at all.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub fn labels(&self, node: SyntaxId) -> Labels {
        self.0.get(node).copied().unwrap_or_default()
    }

    #[inline]
    pub fn has(&self, node: SyntaxId, label: Label) -> bool {
        self.labels(node).has(label)
    }
}
