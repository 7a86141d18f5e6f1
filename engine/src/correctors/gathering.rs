//! Asks the correctors about one site, and keeps the proposals that prove to be fixes.

use super::beam::{self, MARGIN, STILL_BROKEN};
use super::{endings, habits, indentation, local, placement, quotes, spelling};
use crate::analysis::Method;
use crate::analysis::repair::{Candidate, Context};
use crate::language::definition::Level;
use crate::papers::step::Step;
use crate::score::proposal::{Proposal, Rewrite};
use crate::score::{cursor, outcome, price};
use crate::site::trial::Progress;
use crate::site::{Site, render};
use crate::syntax::vocabulary::Terminal;
use crate::text::Edit;

/// How many of the search's fixes are written as text, in all and at one place.
const MOST_VERIFIED: usize = 32;
const MOST_AT_ONE_PLACE: usize = 4;

/// A fix this cheap leaves the local corrector nothing to add.
const CLEARLY_MENDED: f32 = 6.0;
/// The cost of a deletion that has no rival.
const LAST_RESORT: f32 = 6.0;

/// Collects the candidates of one site.
pub struct Gatherer<'a> {
    context: Context<'a>,
    pub site: Site<'a>,
    pub found: Vec<Candidate>,
    /// The least price so far, with an allowance for what is left broken.
    best: f32,
}

impl<'a> Gatherer<'a> {
    pub fn new(context: Context<'a>, site: Site<'a>) -> Gatherer<'a> {
        Gatherer { context, site, found: Vec::new(), best: f32::INFINITY }
    }

    pub fn ask_correctors(mut self) -> Gatherer<'a> {
        let method = self.context.options.method;
        let is_at_error = self.site.refused == Some(self.site.focus);
        let has_grammar = self.site.language.about.level == Level::Grammar;
        if is_at_error {
            self.offer_all("lexical", spelling::look_alikes(&self.site));
            let refused = self.site.tokens[self.site.focus].kind;
            if method == Method::Best || matches!(refused, Terminal::OPEN_QUOTE | Terminal::STRAY) {
                self.offer_all("lexical", quotes::propose(&self.site));
            }
        }
        match method {
            Method::Best => {
                self.finish_lines();
                if is_at_error && has_grammar {
                    self.offer_all("lexical", habits::propose(&self.site));
                    self.offer_all("lexical", indentation::propose(&self.site));
                }
                self.search("regional", !is_at_error);
                if is_at_error && has_grammar {
                    self.offer_all("lexical", spelling::propose(&self.site));
                    self.offer_all("lexical", quotes::unquoted(&self.site));
                }
                self.place_brackets();
                if is_at_error && has_grammar {
                    self.offer_all("skeleton", placement::within_names(&self.site));
                }
                self.correct_locally();
            }
            Method::Skeleton if self.found.is_empty() && !self.site.outline.marks.is_empty() => {
                self.search("skeleton", true);
                self.place_brackets();
                return self;
            }
            Method::Skeleton => return self,
            _ if self.found.is_empty() => self.correct_locally(),
            _ => {}
        }
        if self.found.is_empty() && is_at_error {
            self.give_way();
        }
        self
    }

    fn margin(&self) -> f32 {
        if self.context.is_thorough { MARGIN + 2.0 } else { MARGIN }
    }

    fn search(&mut self, corrector: &'static str, only_brackets: bool) {
        let (margin, cursor) = (self.margin(), cursor::token(self.context, &self.site));
        let mut attempts = beam::search(&mut self.site, only_brackets, self.best, margin, cursor);
        let furthest = attempts.iter().map(|attempt| attempt.progress).max().unwrap_or(Progress::ACCEPTED);
        for attempt in &mut attempts {
            attempt.cost +=
                self.site.language.costs.weight(&outcome::remainder(&self.site, attempt.progress, furthest));
        }
        attempts.sort_by(|left, right| left.cost.total_cmp(&right.cost));
        let limit = attempts.first().map_or(0.0, |best| best.cost + self.margin() + 1.0);
        let breadth = if self.context.is_thorough { 8 } else { 1 };
        let mut places = Vec::new();
        for attempt in attempts.into_iter().take_while(|attempt| attempt.cost < limit) {
            let place = (attempt.steps[0].at, attempt.steps.len());
            if places.len() < MOST_VERIFIED * breadth
                && places.iter().filter(|&&other| other == place).count() < MOST_AT_ONE_PLACE * breadth
            {
                places.push(place);
                self.offer(corrector, Proposal::Steps(attempt.steps), f32::INFINITY);
            }
        }
    }

    /// Layout may yet speak for a place that the clues price dearly, so these are not cut off by their price.
    fn place_brackets(&mut self) {
        for proposal in placement::propose(&self.site) {
            if let Proposal::Steps(steps) = &proposal {
                let (step, before) = (steps[0], self.site.states[steps[0].at]);
                let after = step.inserted().map_or(Some(before), |bracket| self.site.take(before, bracket));
                let progress = after.map(|state| self.site.run(state, step.end()));
                if !progress.is_some_and(|progress| self.site.is_past(progress)) {
                    continue;
                }
            }
            self.offer("skeleton", proposal, f32::INFINITY);
        }
    }

    /// Finishes the text at the cursor, and a line whose open brackets have swallowed the lines below.
    fn finish_lines(&mut self) {
        let site = &self.site;
        let cursor = cursor::token(self.context, site);
        let is_swallowed = site.language.layout.offside && site.states[site.focus].depth > 2;
        let line_above = site.line_start(site.focus).checked_sub(1).filter(|_| is_swallowed);
        for at in [cursor, line_above].into_iter().flatten() {
            let proposal = endings::finish_before(&mut self.site, at);
            proposal.into_iter().for_each(|proposal| self.offer("local", proposal, f32::INFINITY));
            // Ranking prefers what finishes the text at the cursor, so rivals must be that much cheaper to matter.
            if Some(at) == cursor {
                self.best -= cursor::CURSOR_DISCOUNT;
            }
        }
    }

    fn correct_locally(&mut self) {
        if self.context.options.method == Method::Best && self.best < CLEARLY_MENDED {
            return;
        }
        if let Some(proposal) = local::propose(&mut self.site) {
            self.offer("local", proposal, self.best + self.margin());
        }
    }

    /// When all else fails, deleting the refused token, or the last ones of an unfinished text, still gets on.
    fn give_way(&mut self) {
        self.offer_all("lexical", indentation::propose(&self.site));
        let focus = self.site.focus;
        let is_removable = |at: &usize| self.site.tokens[*at].kind > Terminal::BREAK;
        let behind: Vec<usize> = (0..=focus).rev().filter(is_removable).take(200).collect();
        let ahead = (focus..self.site.tokens.len()).filter(is_removable).take(1).map(|at| vec![at]);
        let behind = (1..=behind.len()).map(|count| behind[..count].iter().rev().copied().collect());
        for places in ahead.chain(behind).collect::<Vec<Vec<usize>>>() {
            if self.found.is_empty() {
                self.offer("local", Proposal::Steps(places.into_iter().map(Step::delete).collect()), f32::INFINITY);
            }
        }
        // Those take the blanks beside a token with it, which may stand for a macro and are then not ours to change.
        let refused = self.site.tokens[focus];
        if self.found.is_empty() && refused.kind > Terminal::BREAK {
            let edits = vec![Edit::new(refused.start..refused.end, "")];
            let rewrite = Rewrite::new("extra-token", focus, edits, LAST_RESORT).says("This does not belong here.");
            self.offer("local", rewrite.guess().into(), f32::INFINITY);
        }
    }

    fn offer_all(&mut self, corrector: &'static str, proposals: Vec<Proposal>) {
        for proposal in proposals {
            self.offer(corrector, proposal, self.best + self.margin() + 1.0);
        }
    }

    pub fn offer(&mut self, corrector: &'static str, proposal: Proposal, limit: f32) {
        let price = price::price(&self.site, &proposal);
        if price >= limit {
            return;
        }
        let edits = match &proposal {
            Proposal::Steps(steps) => self.site.render(steps),
            Proposal::Rewrite(rewrite) => rewrite.edits.clone(),
        };
        let edits = render::joined(edits);
        let twin = self.found.iter().position(|other| other.edits == edits);
        if twin.is_some_and(|twin| self.found[twin].price <= price) || !self.context.history.allows(&edits) {
            return;
        }
        let Some(verified) = self.site.verify(&edits) else { return };
        let is_near = self.site.index_of(verified.progress) <= self.site.focus + 3;
        let rest =
            if verified.progress == Progress::ACCEPTED { 0.0 } else { STILL_BROKEN * if is_near { 2.0 } else { 1.0 } };
        self.best = self.best.min(price + rest);
        let candidate = Candidate { site: 0, corrector, proposal, edits, verified, price };
        match twin {
            Some(twin) => self.found[twin] = candidate,
            None => self.found.push(candidate),
        }
    }
}
