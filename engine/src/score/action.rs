//! What a fix does, as a table of costs names it. With a clue, that is a feature, which has a weight.

use super::clue::Clue;
use crate::language::costs::{Costs, Target, hash};
use crate::papers::step::{Change, Step};
use crate::site::Site;
use crate::syntax::vocabulary::{Class, Vocabulary};

#[derive(Clone, Copy, Debug)]
pub enum Action<'a> {
    Insert,
    Delete,
    /// Of this token, or of one of this class.
    Replace(&'a str),
    /// Any of those three.
    Edit,
    /// A later edit of the same fix.
    Then(Link),
    /// Mends the slip of this name.
    Slip(&'a str),
    /// Mends any slip that has a name.
    Rewrite,
    /// Indents lines anew.
    Shift,
    Leaves,
    Mends,
    Makes,
    Writes,
    Drops,
    FollowsName,
    PrecedesName,
    Calls,
    /// The author meant none of the fixes.
    NoneOfThese,
    /// Corrects the lead of the first fix.
    Trust,
}

impl<'a> Action<'a> {
    /// All but the slips, with `replaced` for what is replaced.
    pub fn all(replaced: &'a str) -> impl Iterator<Item = Action<'a>> {
        use Action::*;
        let edits = [Insert, Delete, Replace(replaced), Edit, Rewrite, Shift];
        let outcomes = [Leaves, Mends, Makes, Writes, Drops, FollowsName, PrecedesName, Calls, NoneOfThese, Trust];
        edits.into_iter().chain(Link::ALL.map(Then)).chain(outcomes)
    }

    #[inline]
    pub fn words(self) -> [&'a str; 2] {
        let verb = match self {
            Action::Replace(replaced) => return ["replace", replaced],
            Action::Insert => "insert",
            Action::Delete => "delete",
            Action::Edit => "edit",
            Action::Then(link) => link.name(),
            Action::Slip(name) => name,
            Action::Rewrite => "rewrite",
            Action::Shift => "shift",
            Action::Leaves => "leaves",
            Action::Mends => "mends",
            Action::Makes => "makes",
            Action::Writes => "writes",
            Action::Drops => "drops",
            Action::FollowsName => "follows-name",
            Action::PrecedesName => "precedes-name",
            Action::Calls => "calls",
            Action::NoneOfThese => "none",
            Action::Trust => "trust",
        };
        [verb, ""]
    }

    /// Whether a token, or a class of them, follows it in a table.
    pub fn has_target(self) -> bool {
        matches!(self, Action::Insert | Action::Delete | Action::Replace(_))
    }

    /// Whether some fix can have this action with this clue.
    pub fn goes_with(self, clue: Clue) -> bool {
        use Clue::*;
        match self {
            Action::Replace(replaced) if !Class::NAMES.contains(&replaced) => clue.prices_exact_replacements(),
            Action::Insert | Action::Delete | Action::Replace(_) => clue.is_about_place(),
            Action::Edit => matches!(clue, Error(..)),
            Action::Then(link) => matches!((link, clue), (_, Always | Of(..)) | (Link::EmptyPair, As(..))),
            Action::Slip(_) => clue.prices_rewrites() || matches!(clue, Kind(..) | And(..)),
            Action::Rewrite => matches!(clue, Plainly(..)),
            Action::Shift => {
                matches!(clue, Moves(..) | Size(..) | Meets(..) | Gap(..) | Under(..) | UnderWith(..) | Head(..))
                    || matches!(clue, StopsBefore(..) | StopsAfter(..) | Margin(..))
            }
            Action::Leaves => matches!(clue, Broken(..) | OtherMarks(..) | MarkHere | AnotherBracketOpen),
            Action::Mends | Action::Makes => {
                matches!(clue, MisplacedClosers(..) | UnindentedContents(..) | UnalignedLines(..))
                    || matches!(clue, BareBlocks | UnmatchedBrackets | LinesOutside | LinesAdrift)
            }
            Action::Writes => matches!(clue, UnseenRuns(..) | Pair(..)),
            Action::Drops => matches!(clue, Name(..) | Call),
            Action::FollowsName => matches!(clue, Usage(..) | Known(..) | Declared(..)),
            Action::PrecedesName => matches!(clue, Usage(..)),
            Action::Calls => matches!(clue, With(..) | Then(..) | As(..) | Size(..) | Keywords(..)),
            Action::NoneOfThese => matches!(clue, Always | At(..)),
            Action::Trust => matches!(clue, Always | Lead(..) | Fix(..) | Line(..) | Edits(..)),
        }
    }

    /// The feature of an action that has no target.
    pub fn with(self, clue: Clue<'a>) -> Feature<'a> {
        Feature { action: self, target: Target::NONE, clue }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Feature<'a> {
    pub action: Action<'a>,
    pub target: Target,
    pub clue: Clue<'a>,
}

impl Feature<'_> {
    pub fn weight(&self, costs: &Costs) -> f32 {
        debug_assert!(self.action.goes_with(self.clue), "`goes_with` lacks {self:?}");
        let row = costs.row(hash(&self.action.words()), hash(&self.clue.words()));
        row.iter().find(|(target, _)| *target == self.target).map_or(0.0, |&(_, weight)| weight)
    }

    /// Equal for features that have the same line in a table.
    pub fn key(&self) -> (u64, u64, Target) {
        (hash(&self.action.words()), hash(&self.clue.words()), self.target)
    }

    /// Its line in a table, without the weight.
    pub fn describe(&self, vocabulary: &Vocabulary) -> String {
        let join = |words: &[&str]| words.iter().copied().filter(|it| !it.is_empty()).collect::<Vec<_>>().join(" ");
        let [verb, replaced] = self.action.words();
        format!("{}\t{}", join(&[verb, replaced, self.target.name(vocabulary)]), join(&self.clue.words()))
    }
}

/// How a step stands to those before it in the same fix.
#[derive(Clone, Copy, Debug)]
pub enum Link {
    EmptyPair,
    Partner,
    OldPartner,
    TheSame,
    Moved,
    DeleteNext,
    AddNext,
    Elsewhere,
}

impl Link {
    /// In the order of the variants.
    pub const ALL: [Link; 8] = [
        Link::EmptyPair,
        Link::Partner,
        Link::OldPartner,
        Link::TheSame,
        Link::Moved,
        Link::DeleteNext,
        Link::AddNext,
        Link::Elsewhere,
    ];

    fn name(self) -> &'static str {
        match self {
            Link::EmptyPair => "then-empty-pair",
            Link::Partner => "then-partner",
            Link::OldPartner => "then-old-partner",
            Link::TheSame => "then-the-same",
            Link::Moved => "then-moved",
            Link::DeleteNext => "then-delete-next",
            Link::AddNext => "then-add-next",
            Link::Elsewhere => "then-elsewhere",
        }
    }

    #[inline]
    pub fn of(site: &Site, before: &[Step], step: Step) -> Link {
        let last = before[before.len() - 1];
        let is_adjacent = last.end() == step.at;
        let closes = step.inserted().map_or(0, |kind| site.info(kind).closes);
        let opens_it = |it: &Step| it.inserted().is_some_and(|kind| site.info(kind).opens & closes != 0);
        let deletes_partner = |it: &Step| it.change == Change::Delete && site.outline.partner(it.at) == Some(step.at);
        let (inserted, deleted) = (step.inserted(), step.deleted(&site.tokens));
        if closes != 0 && before.iter().any(opens_it) {
            if is_adjacent { Link::EmptyPair } else { Link::Partner }
        } else if inserted.is_none() && before.iter().any(deletes_partner) {
            Link::OldPartner
        } else if (last.inserted(), last.deleted(&site.tokens)) == (inserted, deleted) {
            Link::TheSame
        } else if (last.inserted(), last.deleted(&site.tokens)) == (deleted, inserted) {
            Link::Moved
        } else if is_adjacent {
            if inserted.is_none() { Link::DeleteNext } else { Link::AddNext }
        } else {
            Link::Elsewhere
        }
    }
}
