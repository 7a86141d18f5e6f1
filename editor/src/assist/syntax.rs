//! The nodes that a selection grows through, from tree-sitter.

use std::ops::{ControlFlow, Range};

use tree_sitter::ParseOptions;

use crate::trees;

/// The nodes that hold `range`, from the smallest outwards. `None` without a grammar, or if `stop` says so first.
pub fn nodes_around(
    language: &str,
    text: &str,
    range: Range<usize>,
    stop: &dyn Fn() -> bool,
) -> Option<Vec<Range<usize>>> {
    let mut parser = trees::parser(language)?;
    let mut progress = |_: &_| if stop() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
    let options = ParseOptions::new().progress_callback(&mut progress);
    let mut read = |at: usize, _| text.as_bytes().get(at..).unwrap_or_default();
    let tree = parser.parse_with_options(&mut read, None, Some(options))?;
    let smallest = tree.root_node().named_descendant_for_byte_range(range.start, range.end);
    Some(std::iter::successors(smallest, |node| node.parent()).map(|node| node.byte_range()).collect())
}
