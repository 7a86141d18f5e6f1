//! What a corrector hands over.

use std::ops::Range;

use crate::papers::step::Step;
use crate::text::Edit;

#[derive(Clone, Debug)]
pub enum Proposal {
    /// Edits of whole tokens, in order.
    Steps(Vec<Step>),
    Rewrite(Box<Rewrite>),
}

/// A slip of a known kind, which its corrector has already written as text and can explain.
#[derive(Clone, Debug)]
pub struct Rewrite {
    /// The kind of slip, and the action in a table of costs.
    pub name: String,
    /// The token whose surroundings are its clues.
    pub at: usize,
    pub edits: Vec<Edit>,
    /// Before any clue is weighed.
    pub cost: f32,
    /// A clue of the corrector's own.
    pub detail: [String; 2],
    /// Clues that weigh the same for every name that its corrector gives.
    pub shared: Vec<[String; 3]>,
    pub message: String,
    /// If not given, it is made from the edits, and so are the marks.
    pub title: Option<String>,
    pub mark: Option<Range<usize>>,
    /// Whether it invents or drops something, so that it is never sure.
    pub guess: bool,
}

impl Rewrite {
    pub fn new(name: &str, at: usize, edits: Vec<Edit>, cost: f32) -> Rewrite {
        let (detail, shared, message) = Default::default();
        Rewrite {
            name: name.to_owned(),
            at,
            edits,
            cost,
            detail,
            shared,
            message,
            title: None,
            mark: None,
            guess: false,
        }
    }

    pub fn detail(self, first: &str, second: &str) -> Rewrite {
        Rewrite { detail: [first.to_owned(), second.to_owned()], ..self }
    }

    pub fn says(self, message: impl Into<String>) -> Rewrite {
        Rewrite { message: message.into(), ..self }
    }

    pub fn titled(self, title: impl Into<String>) -> Rewrite {
        Rewrite { title: Some(title.into()), ..self }
    }

    pub fn marking(self, mark: Range<usize>) -> Rewrite {
        Rewrite { mark: Some(mark), ..self }
    }

    pub fn guess(self) -> Rewrite {
        Rewrite { guess: true, ..self }
    }
}

impl From<Rewrite> for Proposal {
    fn from(rewrite: Rewrite) -> Proposal {
        Proposal::Rewrite(Box::new(rewrite))
    }
}
