//! The clues that only the mended text gives: how far it parses, whether its indentation then agrees with its
//! brackets, and whether it uses names as the rest of the text does.

use std::cell::OnceCell;
use std::ops::Range;
use std::rc::Rc;

use super::action::{Action, Feature};
use super::bounds::{FEW, MOST_LINES, SEVERAL};
use super::calls::Calls;
use super::clue::{self, Clue};
use super::proposal::Proposal;
use super::shape::Shapes;
use crate::dialects::lisp::{self, Misfit};
use crate::papers::step::Step;
use crate::site::Site;
use crate::site::declared::Declared;
use crate::site::misfits::Misfits;
use crate::site::progress::Progress;
use crate::site::trial::Verified;
use crate::site::usage::Mention;
use crate::syntax::lexer::Token;
use crate::syntax::vocabulary::Class;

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
    Action::Leaves.with(Clue::Broken(distance, rivals(progress, furthest)))
}

fn rivals(progress: Progress, furthest: Progress) -> &'static str {
    match furthest {
        _ if progress == furthest => "best",
        Progress::ACCEPTED => "avoidable",
        _ => "outrun",
    }
}

/// How many brackets the steps edit, if they edit nothing else.
pub fn only_brackets(site: &Site, steps: &[Step]) -> Option<usize> {
    let mut edited = steps.iter().flat_map(|step| step.inserted().into_iter().chain(step.deleted(&site.tokens)));
    edited.all(|kind| site.info(kind).is_bracket()).then_some(steps.len())
}

impl<'a> Baseline<'a> {
    pub fn of(site: Rc<Site<'a>>) -> Baseline<'a> {
        let (misfits, shapes, calls, declared) = Default::default();
        Baseline { site, misfits, shapes, calls, declared }
    }

    /// Reports the features of a fix. The best of its rivals gets to `furthest`.
    pub fn features<'s>(
        &'s self,
        proposal: &Proposal,
        verified: &Verified,
        furthest: Progress,
        found: &mut impl FnMut(Feature<'s>),
    ) {
        let (site, steps) = (&*self.site, proposal.steps());
        // If the parser then only misses the indented body, that is a second slip, which often comes with the first. A rival
        // that gets further has undone the heading or made up a body.
        let lacks_body = completes_heading(site, steps) && site.index_of(verified.progress) <= steps[0].at + 1;
        let furthest = if lacks_body { verified.progress } else { furthest };
        found(remainder(site, verified.progress, furthest));
        let marks_left = self.layout(verified, found);
        let brackets = only_brackets(site, steps).filter(|&count| count > 0 && !leaves_open_there(site, steps));
        let marks = site.outline.certain_marks;
        // The fewest brackets that the skeleton must mark is the number of slips. A rival that gets further has only
        // hidden one of them.
        if marks_left.zip(brackets).is_some_and(|(left, mended)| left > 0 && left + mended <= marks) {
            found(Action::Leaves.with(Clue::OtherMarks(rivals(verified.progress, furthest))));
        } else {
            for _ in 1..verified.progress.open_at_end().min(SEVERAL) {
                found(Action::Leaves.with(Clue::AnotherBracketOpen));
            }
        }
        if marks > 0 && marks_left.is_none_or(|left| left >= marks) && is_marked_at_error(site) {
            found(Action::Leaves.with(Clue::MarkHere));
        }
        if steps.is_empty() {
            return;
        }
        self.calls.features(site, steps, found);
        for run in steps.chunk_by(|left, right| left.end() == right.at).take(FEW) {
            let (from, to) = (run[0].at, run[run.len() - 1].end());
            // What the run writes, between the two tokens on each side of it.
            let old = |range: Range<usize>| range.filter(|&at| at < site.tokens.len()).map(|at| Mention::at(site, at));
            let inserted = run.iter().filter_map(Step::inserted).map(|kind| Mention { kind, name: None });
            let tokens: Vec<Mention> =
                old(from.saturating_sub(2)..from).chain(inserted.take(FEW)).chain(old(to..to + 2)).collect();

            let is_unseen =
                |it: &&[Mention]| site.usage.count_of_kinds(site, [it[0].kind, it[1].kind, it[2].kind]) == 0;
            let unseen = clue::count(tokens.windows(3).filter(is_unseen).count(), 3);
            let length = if site.tokens.len() < 80 { "short-text" } else { "long-text" };
            found(Action::Writes.with(Clue::UnseenRuns(unseen, length)));
            for pair in tokens[from.min(2).saturating_sub(1)..tokens.len().saturating_sub(1)].windows(2) {
                self.neighbours(pair[0], pair[1], found);
            }
            for at in (from..to).filter(|&at| site.is_name(at)) {
                let familiarity = if site.usage.count_of_name(site, at) > 1 { "familiar" } else { "once" };
                found(Action::Drops.with(Clue::Name(familiarity)));
            }
            let is_call = from > 0 && from < to && site.is_name(from - 1) && site.info_at(from).class == Class::Opener;
            if is_call && run[0].inserted().is_none_or(|kind| site.info(kind).opens == 0) {
                found(Action::Drops.with(Clue::Call));
            }
        }
    }

    /// Weighs each disagreement of indentation and brackets that the fix removes or adds, all of one kind alike. If the
    /// fix edits brackets or lines, this gives how many brackets are certainly at fault after it.
    fn layout<'s>(&'s self, verified: &Verified, found: &mut impl FnMut(Feature<'s>)) -> Option<usize> {
        let (site, vocabulary) = (&*self.site, &self.site.language.vocabulary);
        let old = &site.tokens[verified.old.clone()];
        let is_structure = |token: &&Token| token.is_break() || vocabulary[token.kind].is_bracket();
        let kinds = |tokens| <[Token]>::iter(tokens).filter(is_structure).map(|token: &Token| token.kind);
        if kinds(old).eq(kinds(&verified.new)) {
            return None;
        }
        let mut weigh = |clue: Clue<'s>, change: i32, most: usize| {
            for _ in 0..(change.unsigned_abs() as usize).min(most) {
                found(if change < 0 { Action::Mends } else { Action::Makes }.with(clue));
            }
        };
        if site.language.layout.aligned {
            for (misfit, change) in lisp::change(site, verified) {
                let clue = if misfit == Misfit::Outside { Clue::LinesOutside } else { Clue::LinesAdrift };
                weigh(clue, change, MOST_LINES);
            }
        }
        let before = *self.misfits.get_or_init(|| Misfits::of(site, &site.tokens));
        let after = verified.misfits(site);
        let out_of_line = before.closers.min(after.closers) + before.siblings.min(after.siblings);
        let neatness = if out_of_line * 12 <= before.lines { "tidy" } else { "ragged" };
        weigh(Clue::MisplacedClosers(neatness), after.closers - before.closers, SEVERAL);
        weigh(Clue::UnindentedContents(neatness), after.contents - before.contents, SEVERAL);
        weigh(Clue::UnalignedLines(neatness), after.siblings - before.siblings, SEVERAL);
        weigh(Clue::BareBlocks, after.bare_blocks - before.bare_blocks, SEVERAL);
        weigh(Clue::UnmatchedBrackets, after.unmatched - before.unmatched, SEVERAL);
        Some(after.certain_marks)
    }

    /// The clues on two tokens that a fix makes neighbours.
    fn neighbours<'s>(&'s self, left: Mention, right: Mention, found: &mut impl FnMut(Feature<'s>)) {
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
        if left.name.is_some_and(|at| site.language.advice.known_names.iter().any(|it| it == site.text_at(at))) {
            found(Action::FollowsName.with(Clue::Known(&site.info(right.kind).name)));
        }
        let Some(class) = left.name.and_then(|at| self.declared.class_of(site, at)) else { return };
        found(Action::FollowsName.with(Clue::Declared(&class.name, &site.info(right.kind).name)));
        if !class.usually.is_empty() {
            found(Action::FollowsName.with(Clue::Usual(if class.usually.contains(&right.kind) {
                "yes"
            } else {
                "no"
            })));
        }
    }

    /// A hash that is equal for fixes that give the same program, apart from spelling and spacing.
    pub fn shape(&self, verified: &Verified) -> u64 {
        self.shapes.get_or_init(|| Shapes::of(&self.site)).after(&self.site, verified)
    }
}

/// Whether the skeleton marks a bracket, not a block's, between the start of the error's statement and its line's end.
fn is_marked_at_error(site: &Site) -> bool {
    let statement = site.line_start(site.statement_start(site.focus))..site.line_stop(site.focus);
    site.outline.marks.iter().any(|mark| statement.contains(&mark.token) && !site.info_at(mark.token).is_block())
}

/// Whether the steps close only some of the brackets that a statement leaves open at one place. Those are one slip.
fn leaves_open_there(site: &Site, steps: &[Step]) -> bool {
    let last = steps[steps.len() - 1];
    let closes =
        |step: &&Step| step.at == last.at && step.inserted().is_some_and(|it| site.info(it).class == Class::Closer);
    let closed = steps.iter().filter(closes).count();
    let next = site.outline.openers(last.at).nth(closed);
    closed > 0 && next.is_some_and(|at| !site.info_at(at).is_block() && site.outline.partner(at).is_none())
}

/// Whether the steps only add, at the end of a heading's line, what the offside rule wants before a body.
pub fn completes_heading(site: &Site, steps: &[Step]) -> bool {
    let (about, [step]) = (&site.language.about, steps) else { return false };
    site.language.layout.offside
        && site.tokens[step.at].is_break()
        && step.inserted().is_some_and(|kind| about.indent_after.contains(&site.info(kind).name))
        && site.is_heading(site.text_at(site.line_start(step.at)))
}
