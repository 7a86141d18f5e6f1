//! Asks the correctors about one site, and keeps the proposals that prove to be fixes.

use std::rc::Rc;

use super::Method;
use crate::dialects::Knowledge;
use crate::language::Language;
use crate::papers::regional::Region;
use crate::score::bounds::{ADJACENT, FEW, MARGIN, NEXT_SLIP};
use crate::score::editing::Editing;
use crate::score::outcome::Baseline;
use crate::score::price;
use crate::score::proposal::{Proposal, Rewrite};
use crate::score::rank::{Candidate, Candidates};
use crate::score::slip::Slip;
use crate::site::progress::Progress;
use crate::site::trial::Trials;
use crate::site::{Reach, Site, render};
use crate::syntax::parser::Parser;
use crate::syntax::vocabulary::Terminal;
use crate::text::Edit;
use crate::text::history::History;
use crate::text::problem::Limit;

/// What the correctors need to know apart from the text.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub language: &'a Language,
    pub method: Method,
    pub region: Region,
    /// The name of a corrector that is not to be asked.
    pub without: Option<&'a str>,
    pub history: &'a History,
    pub editing: &'a Editing,
    /// Whether the file's name leaves no doubt of its language.
    pub is_language_certain: bool,
    /// By how much to widen the margin, as training needs more candidates than could win. It is 0 in use.
    pub slack: f32,
}

impl<'a> Context<'a> {
    pub fn knowledge(self) -> Knowledge<'a> {
        Knowledge { history: self.history, is_language_certain: self.is_language_certain }
    }
}

/// Collects the candidates of one site.
pub struct Gatherer<'t, 'a> {
    pub context: Context<'a>,
    pub trials: Trials<'t, 'a>,
    pub found: Vec<Candidate>,
    /// The least price so far, with an allowance for what is left broken.
    pub best: f32,
    /// Once this is set, no more correctors are asked.
    pub is_settled: bool,
    pub limit: Option<Limit>,
    /// The name of the corrector that is being asked.
    pub asked: &'static str,
    pub dions_cost: Option<u32>,
    second_site: Option<Gathered<'a>>,
}

/// All that the correctors found for one error.
pub struct Gathered<'a> {
    pub candidates: Candidates<'a>,
    /// By site: the parser that its states point into.
    pub parsers: Vec<Parser<'a>>,
    /// What kept a corrector from doing as it was asked.
    pub limit: Option<Limit>,
    /// How much the language's judge read in their trials.
    pub bytes_judged: usize,
}

impl<'t, 'a> Gatherer<'t, 'a> {
    pub fn new(context: Context<'a>, trials: Trials<'t, 'a>) -> Gatherer<'t, 'a> {
        let (found, best, limit, dions_cost) = (Vec::new(), f32::INFINITY, None, None);
        Gatherer { context, trials, found, best, is_settled: false, limit, dions_cost, asked: "", second_site: None }
    }

    /// Gathers at another site for the same error, and tells whether that has any fix. In a tie its fixes come first.
    pub fn at_second_site(&mut self, focus: Progress, reach: Reach, gather: impl FnOnce(&mut Gatherer)) -> bool {
        let mut second = Gatherer::new(self.context, self.trials.elsewhere(focus, reach));
        second.asked = self.asked;
        gather(&mut second);
        let has_fix = !second.found.is_empty();
        self.second_site = Some(second.finish());
        has_fix
    }

    /// Leaves the error to one paper's corrector: if `repair` gives a fix, that is the only one, whatever the ranking
    /// would think of it. It gets a site of its own, which it may move.
    pub fn settle_by(&mut self, repair: impl FnOnce(&mut Trials) -> Result<Option<Proposal>, Limit>) {
        let site = self.site();
        if self.is_lexical() && !self.found.is_empty() {
            // The papers start from tokens, so those are mended first.
            return;
        }
        let has_fix = self.at_second_site(site.error, Reach::USUAL, |second| match repair(&mut second.trials) {
            Ok(proposal) => second.offer_at_any_price(proposal),
            Err(limit) => second.limit = Some(limit),
        });
        // If only a predicate rejects the text, the other correctors' fixes are for some later error.
        if has_fix || !site.is_at_error() {
            self.found.clear();
            self.is_settled = true;
        }
    }

    pub fn finish(self) -> Gathered<'a> {
        let baselines = vec![Baseline::of(self.site())];
        let candidates = Candidates { baselines, all: self.found, dions_cost: self.dions_cost };
        let bytes_judged = self.trials.bytes_judged();
        let mut gathered = Gathered { candidates, parsers: vec![self.trials.parser], limit: self.limit, bytes_judged };
        if let Some(second) = self.second_site {
            let renumbered = second.candidates.all.into_iter().map(|it| Candidate { site: it.site + 1, ..it });
            gathered.candidates.all.splice(0..0, renumbered);
            gathered.candidates.baselines.extend(second.candidates.baselines);
            gathered.parsers.extend(second.parsers);
            gathered.bytes_judged += second.bytes_judged;
            gathered.limit = gathered.limit.or(second.limit);
        }
        gathered
    }

    pub fn site(&self) -> Rc<Site<'a>> {
        self.trials.site()
    }

    pub fn is(&self, method: Method) -> bool {
        self.context.method == method
    }

    /// Whether the error is text that the lexer cannot read: an unclosed quote or a stray character.
    pub fn is_lexical(&self) -> bool {
        matches!(self.site().tokens[self.site().focus].kind, Terminal::OPEN_QUOTE | Terminal::STRAY)
    }

    /// Whether the other correctors have left the refused token without a fix. The skeleton alone may leave it so, and
    /// so may a judge, whose error need not be one.
    pub fn needs_fallback(&self) -> bool {
        self.found.is_empty() && !self.is(Method::Skeleton) && !self.trials.is_judged() && self.site().is_at_error()
    }

    /// How much more than the best a fix may cost, and still be worth a trial.
    pub fn margin(&self) -> f32 {
        MARGIN + self.context.slack
    }

    /// Offers fixes for named slips. Those that cost far more than the best fix so far are dropped.
    pub fn offer_slips(&mut self, rewrites: impl IntoIterator<Item = Rewrite>) {
        for rewrite in rewrites {
            self.offer(rewrite.into(), self.best + self.margin());
        }
    }

    pub fn offer_at_any_price(&mut self, proposals: impl IntoIterator<Item = impl Into<Proposal>>) {
        for proposal in proposals {
            self.offer(proposal.into(), f32::INFINITY);
        }
    }

    /// Offers proposals for as long as the site has no fix.
    pub fn offer_until_found(&mut self, proposals: impl IntoIterator<Item = impl Into<Proposal>>) {
        let mut proposals = proposals.into_iter();
        while self.found.is_empty()
            && let Some(proposal) = proposals.next()
        {
            self.offer(proposal.into(), f32::INFINITY);
        }
    }

    /// Keeps a proposal if its price is below `limit` and, written as text, it gets past the error.
    pub fn offer(&mut self, proposal: Proposal, limit: f32) {
        let site = self.site();
        let price = price::of(&site, &proposal);
        if price >= limit {
            return;
        }
        let edits = render::joined(match &proposal {
            Proposal::Steps(steps) => render::steps(&site, steps),
            Proposal::Rewrite(rewrite) => rewrite.edits.clone(),
        });
        let twin = self.found.iter().position(|other| other.edits == edits);
        if twin.is_some_and(|twin| self.found[twin].price <= price) || !self.context.history.allows(&edits) {
            return;
        }
        if matches!(proposal, Proposal::Steps(_)) && self.strands_a_quote(&edits) {
            return;
        }
        let Some(verified) = self.trials.verify(&edits) else { return };
        if matches!(proposal, Proposal::Steps(_))
            && self.is(Method::Best)
            && self.has_idle_edit(&edits, verified.progress)
        {
            return;
        }
        let rest = match verified.progress {
            Progress::ACCEPTED => 0.0,
            progress if site.index_of(progress) <= site.focus + ADJACENT => 2.0 * NEXT_SLIP,
            _ => NEXT_SLIP,
        };
        self.best = self.best.min(price + rest);
        let rival = twin.map(|twin| &self.found[twin]).map(|it| it.named.as_ref().unwrap_or(&it.proposal));
        let named = rival.filter(|rival| is_habit(rival) && !is_habit(&proposal)).cloned();
        let candidate = Candidate { site: 0, proposed_by: self.asked, named, proposal, edits, verified, price };
        match twin {
            Some(twin) => self.found[twin] = candidate,
            None => self.found.push(candidate),
        }
    }

    /// Whether the edits take away one of a pair of quotes before the cursor. The other would pass for a string that is
    /// still being typed.
    fn strands_a_quote(&self, edits: &[Edit]) -> bool {
        let (site, horizon) = (self.site(), self.trials.horizon);
        let Some(first) = edits.first().filter(|first| horizon != usize::MAX && first.start < horizon) else {
            return false;
        };
        let line = site.slice(first.start..site.line_end(first.start));
        site.language.lexer.quotes.iter().any(|quote| {
            let deleted: usize = edits.iter().map(|edit| site.slice(edit.start..edit.end).matches(quote).count()).sum();
            deleted == 1 && line.matches(quote).count() == 2
        })
    }

    /// Whether the parser gets as far without one of the edits. An edit of one bracket may only pay off further on.
    fn has_idle_edit(&mut self, edits: &[Edit], progress: Progress) -> bool {
        let site = self.site();
        let nesting =
            |text: &str| site.language.lexer.tokens_of(text).map(|it| site.info(it.kind).nesting()).sum::<i32>();
        (2..=FEW).contains(&edits.len())
            && edits.iter().enumerate().any(|(at, edit)| {
                (progress == Progress::ACCEPTED || nesting(&edit.text) == nesting(site.slice(edit.start..edit.end)))
                    && self
                        .trials
                        .verify(&[&edits[..at], &edits[at + 1..]].concat())
                        .is_some_and(|it| it.progress >= progress)
            })
    }
}

fn is_habit(proposal: &Proposal) -> bool {
    matches!(proposal, Proposal::Rewrite(rewrite) if matches!(rewrite.slip, Slip::Habit(_)))
}

/// Most correctors work only for the default method, at the token that a full grammar or a judge refuses.
pub fn at_refused_token(gatherer: &Gatherer) -> bool {
    let is_strict = gatherer.site().has_grammar() || gatherer.trials.is_judged();
    gatherer.is(Method::Best) && gatherer.site().is_at_error() && is_strict
}
