//! What a fix does, as a table of costs names it. With a clue, that is a feature, which has a weight.

use super::clue::Clue;
use crate::checker::mend::rank;
use crate::language::costs::{Costs, Target, hash};
use crate::papers::step::{Change, Step};
use crate::site::Site;
use crate::syntax::vocabulary::{Class, Vocabulary};

macro_rules! actions {
    ($($(#[$doc:meta])* $variant:ident = $verb:expr,)*) => {
        #[derive(Clone, Copy, Debug)]
        pub enum Action<'a> {
            /// Replaces this token, or one of this class.
            Replace(&'a str),
            /// A later edit of the same fix.
            Then(Link),
            /// Mends the slip of this name.
            Slip(&'a str),
            $($(#[$doc])* $variant,)*
        }

        impl<'a> Action<'a> {
            /// Every action except `Slip`. `replaced` is the token for `Replace`.
            pub fn all(replaced: &'a str) -> impl Iterator<Item = Action<'a>> {
                [Action::Replace(replaced), $(Action::$variant),*].into_iter().chain(Link::ALL.map(|it| Action::Then(it.0)))
            }

            #[inline]
            pub fn words(self) -> [&'a str; 2] {
                match self {
                    Action::Replace(replaced) => ["replace", replaced],
                    Action::Then(link) => [Link::ALL[link as usize].1, ""],
                    Action::Slip(name) => [name, ""],
                    $(Action::$variant => [$verb, ""],)*
                }
            }
        }
    };
}

actions! {
    Insert = "insert",
    Delete = "delete",
    /// Any edit.
    Edit = "edit",
    /// Mends any slip that has a name.
    Rewrite = "rewrite",
    /// Indents lines anew.
    Shift = "shift",
    Leaves = "leaves",
    Mends = "mends",
    Makes = "makes",
    Writes = "writes",
    Drops = "drops",
    FollowsName = "follows-name",
    PrecedesName = "precedes-name",
    Calls = "calls",
    /// Gives a text in which the checker finds something.
    Gives = "gives",
    /// The author meant none of the fixes.
    NoneOfThese = "none",
    /// Calibrates the confidence in the first fix, which decides whether it is sure.
    Trust = "trust",
    /// A fix for a name or a type, and the calibration of its confidence. The checker defines their clues.
    Checker = rank::ACTION,
    CheckerTrust = rank::TRUST,
}

impl<'a> Action<'a> {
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
            Action::Edit => matches!(clue, Error(..) | Dion(..) | Typing(..)),
            Action::Then(link) => matches!((link, clue), (_, Always | Of(..)) | (Link::EmptyPair, As(..))),
            Action::Slip(_) => clue.prices_rewrites() || matches!(clue, Kind(..) | And(..)),
            Action::Rewrite => matches!(clue, Plainly(..) | Error(..) | Kind(..)),
            Action::Shift => {
                matches!(clue, Moves(..) | Size(..) | Meets(..) | Gap(..) | Under(..) | UnderWith(..) | Head(..))
                    || matches!(clue, StopsBefore(..) | StopsAfter(..) | Margin(..))
            }
            Action::Leaves => matches!(clue, Broken(..) | OtherMarks(..) | MarkHere | AnotherBracketOpen),
            Action::Mends | Action::Makes => {
                matches!(clue, MisplacedClosers(..) | UnindentedContents(..) | UnalignedLines(..))
                    || matches!(clue, BareBlocks | UnmatchedBrackets | LinesOutside | LinesAdrift)
            }
            Action::Writes => matches!(clue, UnseenRuns(..) | Pair(..) | Word(..) | Token(..)),
            Action::Drops => matches!(clue, Name(..) | Call | Word(..) | Token(..)),
            Action::FollowsName => matches!(clue, Usage(..) | Known(..) | Declared(..) | Usual(..)),
            Action::PrecedesName => matches!(clue, Usage(..)),
            Action::Calls => matches!(clue, With(..) | Then(..) | As(..) | Size(..) | Keywords(..)),
            Action::NoneOfThese => matches!(clue, Always | At(..)),
            Action::Trust => {
                matches!(clue, Always | Lead(..) | Fix(..) | Line(..) | Edits(..) | At(..) | Broken(..) | Finds(..))
            }
            Action::Gives | Action::Checker | Action::CheckerTrust => matches!(clue, Text(..)),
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

    /// Its line in a table, without the weight.
    pub fn describe(&self, vocabulary: &Vocabulary) -> String {
        let [verb, replaced] = self.action.words();
        let action = [verb, replaced, self.target.name(vocabulary)].into_iter().filter(|it| !it.is_empty());
        format!("{}\t{}", action.collect::<Vec<_>>().join(" "), self.clue.to_text())
    }
}

/// How a step relates to the earlier steps of the same fix.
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
    /// In the order of the variants, each with its name in tables.
    pub const ALL: [(Link, &'static str); 8] = [
        (Link::EmptyPair, "then-empty-pair"),
        (Link::Partner, "then-partner"),
        (Link::OldPartner, "then-old-partner"),
        (Link::TheSame, "then-the-same"),
        (Link::Moved, "then-moved"),
        (Link::DeleteNext, "then-delete-next"),
        (Link::AddNext, "then-add-next"),
        (Link::Elsewhere, "then-elsewhere"),
    ];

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
