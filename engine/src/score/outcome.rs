//! The clues that only the mended text gives: how far it parses, whether its indentation then agrees with its
//! brackets, and whether it uses names as the rest of the text does.

use std::cell::OnceCell;
use std::ops::Range;
use std::rc::Rc;

use super::action::{Action, Feature};
use super::calls::Calls;
use super::clue::{self, Clue};
use super::declared::Declared;
use super::proposal::Proposal;
use super::shape::Shapes;
use super::tuning::{
    MOST_ALIGNED_LINES, MOST_COUNTED_MISFITS, MOST_COUNTED_OPEN_BRACKETS, MOST_WEIGHED_INSERTIONS, MOST_WEIGHED_RUNS,
    SHORT_TEXT_TOKENS, TIDY_LINES_FOR_A_MISFIT, UNUSUAL_FOLLOWER, USUAL_FOLLOWER,
};
use crate::dialects::lisp::{self, Misfit};
use crate::papers::step::Step;
use crate::site::Site;
use crate::site::outline::Misfits;
use crate::site::progress::Progress;
use crate::site::trial::Verified;
use crate::site::usage::Mention;
use crate::syntax::lexer::Token;
use crate::syntax::vocabulary::Terminal;

/// A site as it is before any fix, to compare with. Each part is worked out when first needed.
pub struct Baseline<'a> {
    pub site: Rc<Site<'a>>,
    misfits: OnceCell<Misfits>,
    shapes: OnceCell<Shapes>,
    calls: Calls,
    declared: Declared,
}

/// What is still broken after a fix, given how far the best of its rivals gets.
pub fn remainder(site: &Site, progress: Progress, furthest: Progress) -> Feature<'static> {
    let failure = site.index_of(progress);
    let gain = failure.saturating_sub(site.focus);
    let distance = match gain {
        _ if progress == Progress::ACCEPTED => "nothing",
        _ if site.is_end(failure) && failure < site.tokens.len() => "the-end",
        ..=1 => "next-token",
        2..=3 => "soon",
        _ if site.same_line(failure, site.focus) => "this-line",
        4..=12 => "nearby",
        _ => "further-on",
    };
    let rivals = match furthest {
        _ if progress == furthest => "best",
        Progress::ACCEPTED => "avoidable",
        _ => "outrun",
    };
    Action::Leaves.with(Clue::Broken(distance, rivals))
}

impl<'a> Baseline<'a> {
    pub fn of(site: Rc<Site<'a>>) -> Baseline<'a> {
        let (misfits, shapes, calls, declared) = Default::default();
        Baseline { site, misfits, shapes, calls, declared }
    }

    /// The cost that needs no table; `found` gets the features. The best of the fix's rivals gets to `furthest`.
    pub fn features<'s>(
        &'s self,
        proposal: &Proposal,
        verified: &Verified,
        furthest: Progress,
        found: &mut impl FnMut(Feature<'s>),
    ) -> f32 {
        let site = &*self.site;
        found(remainder(site, verified.progress, furthest));
        for _ in 1..verified.progress.open_at_end().min(MOST_COUNTED_OPEN_BRACKETS) {
            found(Action::Leaves.with(Clue::AnotherBracketOpen));
        }
        self.layout(verified, found);
        let Proposal::Steps(steps) = proposal else { return 0.0 };
        self.calls.features(site, steps, found);
        let mut cost = 0.0;
        for run in steps.chunk_by(|left, right| left.end() == right.at).take(MOST_WEIGHED_RUNS) {
            let (from, to) = (run[0].at, run[run.len() - 1].end());
            // What the run writes, between the two tokens on each side of it.
            let old = |range: Range<usize>| range.filter(|&at| at < site.tokens.len()).map(|at| Mention::at(site, at));
            let inserted = run.iter().filter_map(Step::inserted).map(|kind| Mention { kind, name: None });
            let tokens: Vec<Mention> = old(from.saturating_sub(2)..from)
                .chain(inserted.take(MOST_WEIGHED_INSERTIONS))
                .chain(old(to..to + 2))
                .collect();

            let is_unseen =
                |it: &&[Mention]| site.usage.count_of_kinds(site, [it[0].kind, it[1].kind, it[2].kind]) == 0;
            let unseen = clue::count(tokens.windows(3).filter(is_unseen).count(), 3);
            let length = if site.tokens.len() < SHORT_TEXT_TOKENS { "short-text" } else { "long-text" };
            found(Action::Writes.with(Clue::UnseenRuns(unseen, length)));
            for pair in tokens[from.min(2).saturating_sub(1)..tokens.len().saturating_sub(1)].windows(2) {
                cost += self.neighbours(pair[0], pair[1], found);
            }
            for at in (from..to).filter(|&at| site.is_name(at)) {
                let familiarity = if site.usage.count_of_name(site, at) > 1 { "familiar" } else { "once" };
                found(Action::Drops.with(Clue::Name(familiarity)));
            }
        }
        cost
    }

    /// Each misfit that is mended or made counts alike, so a fix that mends one more always wins.
    fn layout<'s>(&'s self, verified: &Verified, found: &mut impl FnMut(Feature<'s>)) {
        let (site, vocabulary) = (&*self.site, &self.site.language.vocabulary);
        let old = &site.tokens[verified.old.clone()];
        let is_structure = |token: &&Token| token.is_break() || vocabulary[token.kind].is_bracket();
        let kinds = |tokens| <[Token]>::iter(tokens).filter(is_structure).map(|token: &Token| token.kind);
        if kinds(old).eq(kinds(&verified.new)) {
            return;
        }
        let mut weigh = |clue: Clue<'s>, change: i32, most: i32| {
            for _ in 0..change.abs().min(most) {
                found(if change < 0 { Action::Mends } else { Action::Makes }.with(clue));
            }
        };
        if site.language.layout.aligned {
            for (misfit, change) in lisp::change(site, verified) {
                let clue = if misfit == Misfit::Outside { Clue::LinesOutside } else { Clue::LinesAdrift };
                weigh(clue, change, MOST_ALIGNED_LINES);
            }
        }
        let before = *self.misfits.get_or_init(|| Misfits::of(vocabulary, site.tokens.iter()));
        let after = verified.misfits(site);
        let out_of_line = before.closers.min(after.closers) + before.siblings.min(after.siblings);
        let neatness = if out_of_line * TIDY_LINES_FOR_A_MISFIT <= before.lines { "tidy" } else { "ragged" };
        weigh(Clue::MisplacedClosers(neatness), after.closers - before.closers, MOST_COUNTED_MISFITS);
        weigh(Clue::UnindentedContents(neatness), after.contents - before.contents, MOST_COUNTED_MISFITS);
        weigh(Clue::UnalignedLines(neatness), after.siblings - before.siblings, MOST_COUNTED_MISFITS);
        weigh(Clue::UnmatchedBrackets, after.unmatched - before.unmatched, MOST_COUNTED_MISFITS);
    }

    /// The clues on two tokens that a fix makes neighbours.
    fn neighbours<'s>(&'s self, left: Mention, right: Mention, found: &mut impl FnMut(Feature<'s>)) -> f32 {
        let site = &*self.site;
        for (name, other, name_is_first) in [(left, right, true), (right, left, false)] {
            let Some(at) = name.name else { continue };
            let usage = match site.usage.count_of_pair(site, name, other.kind, name_is_first) {
                0 if site.usage.count_of_name(site, at) > 1 => "never",
                0 => "unknown",
                _ => "as-elsewhere",
            };
            let action = if name_is_first { Action::FollowsName } else { Action::PrecedesName };
            found(action.with(Clue::Usage(usage, "")));
            found(action.with(Clue::Usage(usage, &site.info(other.kind).name)));
        }
        let Some(class) = left.name.and_then(|at| self.declared.class_of(site, at)) else { return 0.0 };
        found(Action::FollowsName.with(Clue::Declared(&class.name, &site.info(right.kind).name)));
        match &class.usually[..] {
            [] => 0.0,
            usually if usually.contains(&right.kind) => USUAL_FOLLOWER,
            _ if right.kind == Terminal::BREAK => 0.0,
            _ => UNUSUAL_FOLLOWER,
        }
    }

    /// Equal for fixes that give the same program but for spelling and spacing.
    pub fn shape(&self, verified: &Verified) -> u64 {
        self.shapes.get_or_init(|| Shapes::of(&self.site)).after(&self.site, verified)
    }
}
