//! A problem in a text that parses, with what might mend it.

use std::ops::Range;

use crate::checker::infer::Report;
use crate::text::Edit;

#[derive(Clone, Default)]
pub struct Finding {
    pub kind: String,
    pub is_doubt: bool,
    /// The ranges to underline. The first is the finding's own position.
    pub marks: Vec<Range<usize>>,
    pub message: String,
    /// What inference has found, if it comes from there. Fixes are made from this.
    pub report: Option<Report>,
    /// For a match of a shape, the code that it covers. Type errors in there are taken to follow from it, and are dropped.
    pub extent: Option<Range<usize>>,
    pub proposals: Vec<Proposal>,
    /// If the proposals are ranked by their clues: the clues for none of them being right.
    pub neither: Option<Vec<String>>,
    /// Whether a wrong syntax fix could have caused it. If so, it is hidden while the text has syntax errors.
    pub is_fragile: bool,
    /// Whether code that is yet to be typed below may remove it, as for a call of a function that is not written yet.
    pub may_settle: bool,
}

#[derive(Clone, Default)]
pub struct Proposal {
    pub edits: Vec<Edit>,
    /// With `None`, the title is made from the edits.
    pub title: Option<String>,
    /// Replaces the finding's message if this proposal ranks first.
    pub message: Option<String>,
    /// An invented value, as the edits spell it.
    pub placeholder: Option<String>,
    /// Whether it is never sure, as where it invents or drops a name or value, or changes what the program does.
    pub is_guess: bool,
    /// Whether it only corrects the spelling, or brings in what the name already says.
    pub is_near: bool,
    pub clues: Vec<String>,
}

impl Finding {
    pub fn new(kind: &str, mark: Range<usize>, message: impl Into<String>) -> Finding {
        Finding { kind: kind.to_owned(), marks: vec![mark], message: message.into(), ..Finding::default() }
    }

    pub fn doubt(kind: &str, mark: Range<usize>, message: impl Into<String>) -> Finding {
        Finding { is_doubt: true, ..Finding::new(kind, mark, message) }
    }

    pub fn offering(self, proposals: impl IntoIterator<Item = Proposal>) -> Finding {
        Finding { proposals: proposals.into_iter().collect(), ..self }
    }

    pub fn fragile(self) -> Finding {
        Finding { is_fragile: true, ..self }
    }
}

impl Proposal {
    /// Edits that touch are made one.
    pub fn new(edits: impl IntoIterator<Item = Edit>) -> Proposal {
        let mut edits: Vec<Edit> = edits.into_iter().filter(|it| it.start < it.end || !it.text.is_empty()).collect();
        edits.sort_by_key(|edit| edit.start);
        edits.dedup_by(|next, edit| {
            let touches = next.start <= edit.end;
            if touches {
                edit.end = edit.end.max(next.end);
                edit.text += &next.text;
            }
            touches
        });
        Proposal { edits, ..Proposal::default() }
    }

    pub fn guess(self) -> Proposal {
        Proposal { is_guess: true, ..self }
    }

    pub fn titled(self, title: impl Into<String>) -> Proposal {
        Proposal { title: Some(title.into()), ..self }
    }

    pub fn because(mut self, clues: impl IntoIterator<Item = String>) -> Proposal {
        self.clues.extend(clues);
        self
    }
}

pub fn insert(at: usize, text: impl Into<String>) -> Edit {
    Edit::new(at..at, text)
}
