//! A fix as a corrector proposes it, before it is priced and tried.

use std::ops::Range;

use super::clue::Clue;
use super::slip::Slip;
use crate::language::Language;
use crate::papers::step::{Change, Step};
use crate::site::Site;
use crate::text::Edit;

#[derive(Clone, Debug)]
pub enum Proposal {
    /// Edits of whole tokens, in order.
    Steps(Vec<Step>),
    Rewrite(Box<Rewrite>),
}

impl Proposal {
    /// Its steps. A rewrite has none.
    pub fn steps(&self) -> &[Step] {
        if let Proposal::Steps(steps) = self { steps } else { &[] }
    }

    /// Its cost by the definition's costs of inserting, deleting and replacing, as the papers count.
    pub fn plain_cost(&self, site: &Site) -> u32 {
        let Language { vocabulary, replacements, .. } = site.language;
        let cost = |step: &Step| match step.change {
            Change::Insert(terminal) => site.info(terminal).insert_cost,
            Change::Delete => site.info_at(step.at).delete_cost,
            Change::Replace(terminal) => replacements.cost(vocabulary, site.tokens[step.at].kind, terminal),
        };
        if let Proposal::Rewrite(rewrite) = self { rewrite.cost } else { self.steps().iter().map(cost).sum() }
    }
}

/// A slip of a known kind, which its corrector has already written as text and can explain.
#[derive(Clone, Debug)]
pub struct Rewrite {
    pub slip: Slip,
    /// The token whose surroundings are its clues.
    pub at: usize,
    pub edits: Vec<Edit>,
    /// What the definition says that it costs, if it is a habit or a paper's correction.
    pub cost: u32,
    /// Clues of the corrector's own. A note also counts across the kinds of slip.
    pub detail: [String; 2],
    pub notes: Vec<&'static str>,
    pub shift: Option<Shift>,
    pub message: String,
    /// If not given, it is made from the edits, and so are the marks.
    pub title: Option<String>,
    pub mark: Option<Range<usize>>,
    /// Whether it invents or drops something, so that it is never sure.
    pub guess: bool,
}

impl Rewrite {
    pub fn new(slip: Slip, at: usize, edits: Vec<Edit>) -> Rewrite {
        let (cost, detail, notes, shift, message, title, mark, guess) = Default::default();
        Rewrite { slip, at, edits, cost, detail, notes, shift, message, title, mark, guess }
    }

    pub fn note(mut self, note: &'static str) -> Rewrite {
        self.notes.push(note);
        self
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

/// How a rewrite indents lines anew. Its clues weigh the same whichever slip that mends.
#[derive(Clone, Debug)]
pub struct Shift {
    /// Where the lines are beside the error, why they end where they do, and how far they move.
    pub place: &'static str,
    pub extent: &'static str,
    pub size: &'static str,
    /// How they are then indented relative to the line above and to the line below.
    pub above: &'static str,
    pub below: &'static str,
    pub follows_blank: bool,
    pub is_to_margin: bool,
    /// The first tokens of the line above, of the first and the last line that move, and of the line below.
    pub head_above: Option<usize>,
    pub first_head: usize,
    pub last_head: usize,
    pub head_below: Option<usize>,
}

impl Shift {
    pub fn clues<'a>(&self, site: &Site<'a>) -> [Clue<'a>; 10] {
        let Shift { place, extent, size, above, below, .. } = *self;
        let (head_above, head) = (self.head_above.map_or("", |at| site.word(at)), site.word(self.first_head));
        [
            Clue::Moves(place, extent),
            Clue::Size(size, above),
            Clue::Meets(above, below),
            Clue::Gap(above, if self.follows_blank { "after-blank" } else { "close" }),
            Clue::Under(head_above, above),
            Clue::UnderWith(head_above, extent),
            Clue::Head(head, above),
            Clue::StopsBefore(self.head_below.map_or("END", |at| site.word(at)), below),
            Clue::StopsAfter(site.word(self.last_head), below),
            Clue::Margin(if self.is_to_margin { "none" } else { "some" }, head),
        ]
    }
}
