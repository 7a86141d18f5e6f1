//! The methods that give the one repair that a paper defines, whatever the ranking would think of it.
//!
//! Each takes the place of the local correction, which stays where it has none: for indentation, say.

use super::Method;
use super::repair::{Context, Repair};
use crate::correctors::gathering::Gatherer;
use crate::correctors::{local, regional};
use crate::language::Language;
use crate::papers::dion::attributed::{self, Correction};
use crate::papers::dion::ll;
use crate::papers::dion::predictive::Predictive;
use crate::papers::step::Step;
use crate::score::proposal::{Proposal, Rewrite};
use crate::site::trial::Progress;
use crate::site::{Reach, Site};
use crate::syntax::checkpoints::{Checkpoints, Ending};
use crate::syntax::lexer::Token;
use crate::syntax::terminals;
use crate::syntax::vocabulary::{Class, Terminal};
use crate::text::problem::Limit;

/// Parses the text. The attributed parser can refuse a token that the grammar alone takes.
pub fn parse(language: &Language, text: &mut Checkpoints, method: Method) -> Ending {
    let ending = text.parse(language.syntax());
    let (Method::Attributed, Ok(predictive), false) = (method, &language.predictive, ending == Ending::TooDeep) else {
        return ending;
    };
    match attributed::first_refusal(language.syntax(), predictive, &text.source.copy_all()) {
        Some(refusal) if refusal.is_by_predicate => Ending::Refused { token: refusal.token, depth: 0 },
        _ => ending,
    }
}

impl<'a> Repair<'a> {
    /// Leaves only the repair of the chosen method, if that is one of these and has one.
    pub fn make_exact(&mut self, context: Context<'a>) -> Result<(), Limit> {
        let Context { language, text, options, .. } = context;
        let is_exact = matches!(options.method, Method::Regional | Method::Ll | Method::Attributed);
        let is_lexical = matches!(self.refused.kind, Terminal::OPEN_QUOTE | Terminal::STRAY)
            && self.candidates.iter().any(|candidate| candidate.corrector == "lexical");
        if !is_exact || is_lexical {
            return Ok(());
        }
        let error = self.sites[0].error;
        let mut site = Site::around(language, text, error, error, Reach::USUAL);
        let proposal = match (options.method, &language.predictive) {
            (Method::Regional, _) => {
                regional::propose(&mut site, options.region)?.map(|steps| widen(&mut site, &steps))
            }
            (Method::Ll, Ok(predictive)) => by_ll(&mut site, predictive),
            (_, Ok(predictive)) => by_attributes(&mut site, predictive),
            (_, Err(_)) => None,
        };
        let mut gatherer = Gatherer::new(context, site);
        proposal.into_iter().for_each(|proposal| gatherer.offer(options.method.name(), proposal, f32::INFINITY));
        // Where only a predicate objects, what the other correctors say is about some later error.
        if !gatherer.found.is_empty() || self.sites[0].refused != Some(self.sites[0].focus) {
            self.candidates.clear();
        }
        self.add(gatherer);
        Ok(())
    }
}

fn whole_text(site: &Site) -> String {
    site.whole.borrow().source.copy_all()
}

/// Makes the site cover all the steps, and places them in it.
fn widen(site: &mut Site, steps: &[(Token, Step)]) -> Proposal {
    let place = |token: &Token| Progress::at(token, 0).without_depth();
    if let (Some((first, _)), Some((last, _))) = (steps.first(), steps.last())
        && (first.start <= site.base && site.base > 0 || last.end >= site.base + site.text.len())
    {
        let focus = place(last).max(site.error);
        let behind = focus.offset() - first.start.min(site.error.offset()) + Reach::USUAL.behind;
        *site = Site::around(site.language, site.whole, focus, site.error, Reach { behind, ..Reach::USUAL });
    }
    Proposal::Steps(steps.iter().map(|(token, step)| Step { at: site.index_of(place(token)), ..*step }).collect())
}

fn by_ll(site: &mut Site, predictive: &Predictive) -> Option<Proposal> {
    let language = site.language;
    let prefix = terminals::taken(language.syntax(), whole_text(site).as_bytes());
    let stack = ll::stack_after(predictive, prefix.iter().map(|token| token.kind))?;
    local::propose_by(site, |_, _, input| ll::correct(predictive, &language.vocabulary, &stack, &input))
}

fn by_attributes(site: &mut Site, predictive: &Predictive) -> Option<Proposal> {
    let (text, at) = (whole_text(site), site.focus);
    let refusal = attributed::first_refusal(site.language.syntax(), predictive, &text)
        .filter(|it| it.token == site.tokens[at])?;
    let (is_by_predicate, says) = (refusal.is_by_predicate, refusal.says);
    let Correction { deleted, inserted, cost } = refusal.correct(&text)?;
    let deletions: Vec<usize> =
        (at..site.tokens.len()).filter(|&at| !site.tokens[at].is_break()).take(deleted).collect();
    if deletions.len() < deleted || inserted.iter().any(|(terminal, _)| terminal.is_layout()) {
        return None;
    }
    // Trials take the parser to have stopped here.
    site.states.truncate(at + 1);
    site.refused = Some(at);
    let ends_line = deleted == 0 && site.starts_line(at) && (!is_by_predicate || site.is_end(at));
    let place = at - usize::from(ends_line && !site.language.layout.offside);
    let is_plain = inserted.iter().all(|(terminal, text)| {
        let info = site.info(*terminal);
        info.literal || info.example.as_ref() == Some(text)
    });
    if is_plain && !is_by_predicate {
        let insertions = inserted.iter().map(|&(terminal, _)| Step::insert(place, terminal));
        return Some(Proposal::Steps(insertions.chain(deletions.into_iter().map(Step::delete)).collect()));
    }
    let words: Vec<&str> = inserted
        .iter()
        .map(|(terminal, text)| if site.info(*terminal).literal { &site.info(*terminal).name } else { text.as_str() })
        .collect();
    let edits = site.splice(place..deletions.last().map_or(place, |last| last + 1), &words);
    let spelling = site.text_at(at);
    let message = match says {
        Some(says) => says.replace("{}", spelling),
        None if site.is_end(at) => "The text cannot end here.".to_owned(),
        None => format!("`{spelling}` cannot stand here, after what comes before it."),
    };
    let mut rewrite =
        Rewrite::new("wrong-context", at, edits, cost as f32).says(message).marking(site.tokens[at].range());
    let mut kinds =
        inserted.iter().map(|(terminal, _)| *terminal).chain(deletions.iter().map(|&at| site.tokens[at].kind));
    rewrite.guess = kinds.any(|kind| matches!(site.info(kind).class, Class::Name | Class::Value));
    Some(rewrite.into())
}
