//! Dion's two correctors for LL(1) grammars, the second of which also heeds attributes.

use super::local;
use crate::papers::dion::attributed::{self, Correction};
use crate::papers::dion::ll;
use crate::papers::step::Step;
use crate::score::proposal::{Proposal, Rewrite};
use crate::score::slip::Slip;
use crate::site::trial::Trials;
use crate::site::{Reach, render};
use crate::syntax::terminals;
use crate::syntax::vocabulary::Class;
use crate::text::problem::Limit;

pub fn by_ll(trials: &mut Trials) -> Result<Option<Proposal>, Limit> {
    Ok(plain(trials))
}

pub fn by_attributes(trials: &mut Trials) -> Result<Option<Proposal>, Limit> {
    Ok(attributed(trials))
}

fn plain(trials: &mut Trials) -> Option<Proposal> {
    let language = trials.site().language;
    let predictive = language.predictive.as_ref().ok()?;
    let prefix = terminals::taken(language.syntax(), trials.text_from(0));
    let stack = ll::stack_after(predictive, prefix.iter().map(|token| token.kind))?;
    local::at_refused_token(trials, |_, _, input| ll::correct(predictive, &language.vocabulary, &stack, &input))
}

fn attributed(trials: &mut Trials) -> Option<Proposal> {
    let site = &*trials.site();
    let predictive = site.language.predictive.as_ref().ok()?;
    let (text, at) = (trials.whole_text().copy_all(), site.focus);
    let refusal = attributed::first_refusal(site.language.syntax(), predictive, &text)
        .filter(|it| it.token == site.tokens[at])?;
    let (is_by_predicate, says) = (refusal.is_by_predicate, refusal.says);
    let Correction { deleted, inserted, cost } = refusal.correct(&text)?;
    let deletions: Vec<usize> =
        (at..site.tokens.len()).filter(|&at| !site.tokens[at].is_break()).take(deleted).collect();
    if deletions.len() < deleted || inserted.iter().any(|(terminal, _)| terminal.is_layout()) {
        return None;
    }
    trials.stop_at_error(Reach::USUAL);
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
    let edits = render::splice(site, place..deletions.last().map_or(place, |last| last + 1), &words);
    let spelling = site.text_at(at);
    let message = match says {
        Some(says) => says.replace("{}", spelling),
        None if site.is_end(at) => "The text cannot end here.".to_owned(),
        None => format!("`{spelling}` cannot stand here, after what comes before it."),
    };
    let mut rewrite = Rewrite::new(Slip::WrongContext, at, edits).says(message).marking(site.tokens[at].range());
    rewrite.cost = cost;
    let mut kinds =
        inserted.iter().map(|(terminal, _)| *terminal).chain(deletions.iter().map(|&at| site.tokens[at].kind));
    rewrite.guess = kinds.any(|kind| matches!(site.info(kind).class, Class::Name | Class::Value));
    Some(rewrite.into())
}
