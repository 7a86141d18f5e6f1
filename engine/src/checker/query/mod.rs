//! Answers the editor's questions from the model.

use std::ops::Range;

/// The places of one name.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Occurrences {
    /// The first place that declares it, if the text does.
    pub declaration: Option<Range<usize>>,
    /// In the order of the text, with the declaration.
    pub places: Vec<Range<usize>>,
    /// Whether some places are matched by their spelling alone, as those after a dot are.
    pub member: bool,
}
