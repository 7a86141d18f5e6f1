//! The lessons in a pair whose first text does not parse: one for each error, in order.

use super::evidence::{Finalist, Lesson};
use super::fit::{Choice, Outcome};
use super::likeness::{TOO_DIFFERENT, distance, letters, shape};
use super::{MOST_PROBLEMS, Teacher};
use crate::analysis::judging;
use crate::analysis::repair::{self, Error};
use crate::analysis::shortlist;
use crate::correctors::{Context, Gathered, Method};
use crate::language::Language;
use crate::papers::regional::Region;
use crate::score::action::{Action, Feature};
use crate::score::editing::Editing;
use crate::score::rank::{Candidate, Candidates, Ranked};
use crate::score::{change, price};
use crate::site::progress::Progress;
use crate::site::words::Change;
use crate::syntax::checkpoints::{Checkpoints, Ending};
use crate::text::ChangeSet;
use crate::text::history::History;

/// An author who changed more tokens than this rewrote the text; that says nothing about whether a fix was missed.
const MOST_EDITS: usize = 3;
/// A wrong fix that drops the author's code, or leaves an error that a rival avoids, is worse than another wrong one. So
/// it is trained to lose by this much more; and one that invents a name or a value, by half as much.
const HARM: f32 = 3.0;

/// By the parser, and by the language's judge if it has one.
pub(super) fn first_error(language: &Language, text: &mut Checkpoints) -> Option<Error> {
    let parsed = match text.parse(language.syntax()) {
        Ending::Refused { token, depth } => Some(Error::parsed((token, depth))),
        Ending::Accepted => None,
        Ending::TooDeep => return None,
    };
    judging::first_error(language, text, parsed, None)
}

impl Teacher<'_> {
    /// If `is_typed`, only the first error is taught, as the editor meets it: nothing after the refused token is known.
    pub(super) fn teach_syntax(&mut self, broken: &str, fixed: &str, is_typed: bool) {
        let language = &**self.language;
        let (goal, goal_letters) = (shape(language, fixed), letters(fixed));
        let mut current = broken.to_owned();
        for _ in 0..MOST_PROBLEMS {
            let mut text = Checkpoints::new(&current);
            let Some(error) = first_error(language, &mut text) else { return };
            let context = Context {
                language,
                method: Method::Best,
                region: Region::default(),
                without: None,
                history: &History::default(),
                editing: &Editing::default(),
                is_language_certain: false,
                slack: self.slack,
            };
            let error = Error { horizon: is_typed.then_some(error.token.end), ..error };
            let Ok(Gathered { candidates, .. }) = repair::gather(context, &mut text, error) else { return };
            let start = shape(language, &current);
            let whole_way = distance(&start, &goal);
            // A fix is right if it lies on a shortest way to the author's text, and no other fix goes further along it.
            // Letters break ties, such as between two places for a quote.
            let remaining = |fix: &Candidate| {
                let text = ChangeSet::new(&fix.edits).apply(&current);
                let mended = shape(language, &text);
                let left = distance(&mended, &goal);
                // Shapes take any name for any other, so an invented one may only seem to be on the way.
                let is_on_the_way = || {
                    left < whole_way
                        && whole_way < TOO_DIFFERENT
                        && distance(&start, &mended) + left <= whole_way
                        && !Change::of(candidates.site(fix.site), &fix.edits, &fix.verified).invents()
                };
                let bytes = || distance(text.as_bytes(), fixed.as_bytes());
                (left == 0 || is_on_the_way()).then(|| (left, distance(&letters(&text), &goal_letters), bytes()))
            };
            let remaining: Vec<_> = candidates.all.iter().map(remaining).collect();
            let least = remaining.iter().flatten().min().copied();
            if least.is_none() && whole_way > MOST_EDITS {
                return;
            }
            let is_right = remaining.iter().map(|left| left.zip(least).is_some_and(|(a, b)| (a.0, a.1) == (b.0, b.1)));
            let is_right: Vec<bool> = is_right.collect();
            let ranked = shortlist::ranked(context, &text.source, &candidates, (!is_typed).then_some(&[]));
            let mut lesson = self.lesson(&candidates, &ranked, &is_right);
            // Of the fixes that give the author's program, the cheapest is shown. It should have their layout too.
            for (outcome, left) in lesson.candidates.iter_mut().flat_map(|it| &mut it.outcomes).zip(&remaining) {
                outcome.is_right &= *left == least;
            }
            for (fix, ranked) in lesson.fixes.iter_mut().zip(&ranked) {
                // A fix that leaves nothing broken, and still is not the author's text, was not all that they meant.
                let is_last = candidates.all[ranked.candidate].verified.progress == Progress::ACCEPTED;
                let goal = if is_last { Some(0) } else { least.map(|least| least.0) };
                fix.is_meant = remaining[ranked.candidate].is_some_and(|left| Some(left.0) == goal);
            }
            if whole_way > MOST_EDITS || is_typed {
                lesson.fixes.clear();
            }
            self.lessons.push(lesson);
            let Some(right) = is_right.iter().position(|&is_right| is_right && !is_typed) else { return };
            current = ChangeSet::new(&candidates.all[right].edits).apply(&current);
        }
    }

    fn lesson(&mut self, candidates: &Candidates, ranked: &[Ranked], is_right: &[bool]) -> Lesson {
        let (furthest, weight) = (candidates.furthest(), self.weight / 2.0);
        let mut all = Vec::new();
        for (fix, &is_right) in candidates.all.iter().zip(is_right) {
            let margin = if !is_right && fix.verified.progress < furthest { HARM } else { 0.0 };
            let mut outcome = Outcome { is_right, margin, ..Outcome::default() };
            let add = &mut |feature: Feature| self.add(&mut outcome, feature);
            let plain = price::features(candidates.site(fix.site), &fix.proposal, add);
            candidates.baselines[fix.site].features(&fix.proposal, &fix.verified, furthest, add);
            all.push(Outcome { cost: outcome.cost + plain, ..outcome });
        }
        let (mut finalists, mut fixes) = (Vec::new(), Vec::new());
        for one in ranked {
            let (mut dear, start) = (Outcome::default(), finalists.len());
            candidates.dear_features(one, &mut |feature| self.add(&mut dear, feature));
            let shown = &candidates.all[one.candidate];
            let site = candidates.site(shown.site);
            let words = Change::of(site, &shown.edits, &shown.verified);
            let margin = match one.members.iter().any(|&it| is_right[it]) {
                false if change::drops_code(site, &shown.verified, &words) => HARM,
                false if words.invents() => HARM / 2.0,
                _ => 0.0,
            };
            finalists.extend(one.members.iter().map(|&member| Outcome {
                cost: all[member].cost + dear.cost,
                features: [&all[member].features[..], &dear.features].concat(),
                is_right: is_right[member],
                margin: all[member].margin.max(margin),
            }));
            let trust_clues = candidates.trust_clues(one);
            fixes.push(Finalist { outcomes: start..finalists.len(), is_meant: false, trust_clues });
        }
        let mut none = Outcome::default();
        candidates.none_of_these().into_iter().for_each(|feature| self.add(&mut none, feature));
        let choice = |mut outcomes: Vec<Outcome>| {
            outcomes.push(Outcome { is_right: !outcomes.iter().any(|it| it.is_right), ..none.clone() });
            Choice { outcomes, weight }
        };
        let (trust, is_in_first_half) = (Action::Trust.words()[0], self.is_in_first_half);
        Lesson { finalists: choice(finalists), candidates: Some(choice(all)), fixes, trust, is_in_first_half }
    }

    fn add(&mut self, outcome: &mut Outcome, feature: Feature) {
        self.features.add(outcome, feature, self.base, &self.language.vocabulary);
    }
}
