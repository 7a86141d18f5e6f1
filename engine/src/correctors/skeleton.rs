//! Decides what to do about the brackets that the skeleton marks: delete one, or insert a partner, and where.
//!
//! The skeleton says which kind of bracket lacks a partner. It cannot say which one does, because it cancels pairs that
//! indentation shows to be wrong. So every place that the layout makes plausible is proposed, however far before the
//! parser's error, and parsing and ranking choose.

use std::cmp::Ordering;

use super::gatherer::at_refused_token;
use super::{Gatherer, Method};
use crate::dialects::lisp;
use crate::papers::step::{Change, Step};
use crate::score::bounds::{FEW, LONGEST_WORD, MANY, REGION, SEVERAL};
use crate::score::proposal::{Proposal, Rewrite};
use crate::score::slip::Slip;
use crate::site::Site;
use crate::site::trial::Trials;
use crate::syntax::vocabulary::{Class, Colour, Terminal};
use crate::text::Edit;

pub fn is_due(gatherer: &Gatherer) -> bool {
    gatherer.is(Method::Best)
        || gatherer.is(Method::Skeleton) && gatherer.found.is_empty() && !gatherer.site().outline.marks.is_empty()
}

pub fn propose(gatherer: &mut Gatherer) {
    let site = gatherer.site();
    // The beam search has tried these, and more, if it has found anything.
    if gatherer.found.is_empty() {
        for steps in near_error(&site) {
            if gets_past(&mut gatherer.trials, &steps) {
                gatherer.offer(Proposal::Steps(steps), gatherer.best + gatherer.margin());
            }
        }
    }
    // The clues about layout come later and may make a costly place win, so these are not cut off by their price.
    for step in by_layout(&site) {
        let steps = with_endings(&site, step);
        for count in 1..=steps.len() {
            if gets_past(&mut gatherer.trials, &steps[..count]) {
                gatherer.offer_at_any_price([Proposal::Steps(steps[..count].to_vec())]);
            }
        }
    }
    gatherer.offer_at_any_price(unfinished_heading(&site).map(Proposal::Steps));
    gatherer.offer_at_any_price(stranded_lines(&site));
    if at_refused_token(gatherer) {
        gatherer.offer_slips(within_names(&site));
    }
}

/// A quick trial of steps at one place, which spares writing most of them as text.
fn gets_past(trials: &mut Trials, steps: &[Step]) -> bool {
    let site = trials.site();
    let Some(&before) = site.states.get(steps[0].at) else { return false };
    let mut inserted = steps.iter().filter_map(Step::inserted);
    let after = inserted.try_fold(before, |state, bracket| trials.parser.insert(state, bracket));
    after.is_some_and(|state| site.is_past(trials.run(state, steps[steps.len() - 1].end())))
}

/// A step, and if it closes a block, the rest of the line that it may have been lost with: `};`, or `});`.
fn with_endings(site: &Site, step: Step) -> Vec<Step> {
    let vocabulary = &site.language.vocabulary;
    if !site.has_grammar() || step.inserted().is_none_or(|it| vocabulary[it].class != Class::BlockCloser) {
        return vec![step];
    }
    let around = site.outline.openers(step.at).skip(1).take(SEVERAL);
    let around = around.take_while(|&opener| !site.info_at(opener).is_block());
    let endings = around.filter_map(|opener| vocabulary.partners(site.tokens[opener].kind).next());
    let endings = endings.chain(vocabulary.find(";", true)).map(|ending| Step::insert(step.at, ending));
    [step].into_iter().chain(endings).collect()
}

/// Whatever the layout: a partner for a marked bracket at each token up to the error, or in the place of a bracket.
fn near_error(site: &Site) -> Vec<Vec<Step>> {
    let vocabulary = &site.language.vocabulary;
    let mut partners: Vec<Terminal> = Vec::new();
    for mark in &site.outline.marks {
        partners.extend(vocabulary.partners(site.tokens[mark.token].kind));
    }
    partners.sort();
    partners.dedup();
    let mut fixes = Vec::new();
    for at in (site.focus.saturating_sub(REGION).max(1)..=site.focus).rev() {
        let is_bracket = site.info_at(at).is_bracket();
        for &partner in &partners {
            // A closer belongs at the end of the line above.
            if !(site.starts_line(at) && vocabulary[partner].class == Class::Closer) {
                fixes.push(vec![Step::insert(at, partner)]);
            }
            fixes.extend(is_bracket.then(|| vec![Step { at, change: Change::Replace(partner) }]));
        }
        fixes.extend(is_bracket.then(|| vec![Step::delete(at)]));

        // Several brackets may all be left open at one place.
        let mut closers = Vec::new();
        for opener in site.outline.openers(at).take(SEVERAL) {
            closers.extend(vocabulary.partners(site.tokens[opener].kind).take(1).map(|it| Step::insert(at, it)));
            if (2..=site.outline.marks.len()).contains(&closers.len()) {
                fixes.push(closers.clone());
            }
        }
    }
    fixes
}

/// The single edits of brackets that the indentation makes plausible.
fn by_layout(site: &Site) -> Vec<Step> {
    let (mut unclosed, mut unopened) = (0, 0);
    for mark in &site.outline.marks {
        unclosed |= mark.opens;
        unopened |= mark.closes;
    }
    let (mut closers, mut openers, mut deletions) = (Vec::new(), Vec::new(), Vec::new());
    let mut within_lines = Vec::new();
    let vocabulary = &site.language.vocabulary;
    let missing_openers: Vec<Terminal> = vocabulary.all().filter(|&it| vocabulary[it].opens & unopened != 0).collect();
    for at in 1..site.states.len().min(site.tokens.len() - 1) {
        let info = site.info_at(at);
        if (info.opens & unclosed | info.closes & unopened) != 0 && (info.is_block() || site.outline.is_marked(at)) {
            deletions.push(Step::delete(at));
        }
        if !site.tokens[at].is_break() {
            continue;
        }
        let change = site.indent_change(at);
        if let Some(opener) = site.outline.opener(at).filter(|&opener| site.info_at(opener).opens & unclosed != 0) {
            let fit = site.tokens[at].indent.width().cmp(&site.outline.anchor(opener));
            let is_closed_in_line = fit == Ordering::Equal && site.outline.partner(opener) == Some(at + 1);
            if !is_closed_in_line && (fit != Ordering::Greater || change == Ordering::Less) {
                closers.extend(vocabulary.partners(site.tokens[opener].kind).take(1).map(|it| Step::insert(at, it)));
            }
            if site.same_line(opener, at - 1) && fit != Ordering::Greater {
                within_lines.extend(closers_on_line(site, opener, at));
            }
        }
        let last = site.info_at(at - 1).class;
        let ends_something = matches!(last, Class::Separator | Class::BlockOpener | Class::BlockCloser);
        if change == Ordering::Greater && last != Class::BlockOpener || !ends_something {
            let fitting =
                missing_openers.iter().filter(|&&it| vocabulary[it].is_block() || change == Ordering::Greater);
            openers.extend(fitting.take(2).map(|&opener| Step::insert(at, opener)));
        }
    }
    let mut steps = Vec::new();
    for mut places in [closers, openers, deletions, within_lines] {
        if places.len() > 2 * MANY {
            places.drain(MANY..places.len() - MANY);
        }
        steps.append(&mut places);
    }
    if site.language.layout.aligned {
        steps.extend(lisp::aligning_steps(site));
    }
    steps
}

/// Where a bracket that is still open at the end `stop` of its line may close within that line: before a separator, or
/// after its last inner bracket. A parser that takes any tokens between brackets notices this only far below.
fn closers_on_line(site: &Site, opener: usize, stop: usize) -> Vec<Step> {
    let Some(closer) = site.language.vocabulary.partners(site.tokens[opener].kind).next() else { return Vec::new() };
    let is_edge = |&at: &usize| site.info_at(at).class == Class::Separator || site.info_at(at - 1).nesting() < 0;
    let places = (opener + 1..stop).rev().filter(|&at| site.outline.opener(at) == Some(opener)).filter(is_edge);
    places.take(FEW).map(|at| Step::insert(at, closer)).collect()
}

/// A heading whose last bracket is open, above indented lines that have no opener: `int main(` lacks `) {`.
fn unfinished_heading(site: &Site) -> Option<Vec<Step>> {
    let vocabulary = &site.language.vocabulary;
    let opener =
        site.outline.opener(site.focus).filter(|&at| site.outline.is_marked(at) && !site.info_at(at).is_block())?;
    let end = site.line_stop(opener);
    let block = vocabulary.all().find(|&it| vocabulary[it].class == Class::BlockOpener)?;
    let steps = [vocabulary.partners(site.tokens[opener].kind).next()?, block].map(|it| Step::insert(end, it));
    (end < site.focus && site.indent_change(end) == Ordering::Greater).then(|| steps.to_vec())
}

/// Lines that are indented as if they were inside the block that has just been closed: move its closer below them.
fn stranded_lines(site: &Site) -> Option<Rewrite> {
    let closer = (site.focus.saturating_sub(REGION).max(1)..site.focus).rev().find(|&at| {
        site.info_at(at).class == Class::BlockCloser && site.starts_line(at) && site.tokens[at + 1].is_break()
    })?;
    let own = site.tokens[closer - 1].indent.width();
    let mut breaks = (closer + 1..site.tokens.len()).filter(|&at| site.tokens[at].is_break());
    let last = breaks.find(|&at| site.tokens[at].indent.width() <= own).filter(|&at| at > site.focus)?;
    let line = site.whole_line(closer)?;
    let end = site.line_end(site.tokens[last].start);
    let moved = format!("{}{}", site.newline(), site.slice(line.clone()).trim_end());
    let rewrite = Rewrite::new(Slip::ClosedEarly, closer, vec![Edit::new(line, ""), Edit::new(end..end, moved)]);
    let bracket = site.text_at(closer);
    let rewrite = rewrite.says(format!("This `{bracket}` ends its block before the last lines that belong in it."));
    Some(rewrite.titled(format!("move `{bracket}` down")).marking(site.tokens[closer].range()))
}

/// A missing opener joins two words into one: `printx)`, `range10)`.
fn within_names(site: &Site) -> Vec<Rewrite> {
    let vocabulary = &site.language.vocabulary;
    let Some(mark) =
        site.outline.marks.iter().rev().find(|mark| mark.opens == 0 && mark.token >= site.focus.saturating_sub(1))
    else {
        return Vec::new();
    };
    // A judge may refuse a closer that has its partner, as the `]` of `Mainstring[] args)`.
    let is_lone = site.info_at(site.focus).closes != 0 && (site.has_grammar() || site.outline.is_marked(site.focus));
    let closer = site.tokens[if is_lone { site.focus } else { mark.token }].kind;
    let Some(opener) = vocabulary.partners(closer).next().map(|opener| &vocabulary[opener]) else { return Vec::new() };
    // A definition with no grammar has one kind of token for many keywords.
    let is_reserved = |word: &str| {
        site.single_token(word).is_some_and(|kind| matches!(site.info(kind).colour, Colour::Keyword | Colour::Type))
    };
    let part = |word: &str| match word {
        _ if word.bytes().all(|byte| byte.is_ascii_digit()) => "number",
        _ if vocabulary.find(word, true).is_some() || !site.has_grammar() && is_reserved(word) => "keyword",
        _ if !site.usage.is_known(site, word) => "unknown",
        // It may turn up inside another word by chance.
        _ if word.len() < 3 => "short",
        _ => "known",
    };
    let message = format!("This {} has no {} to match it.", vocabulary[closer].called, opener.called);
    let mut rewrites = Vec::new();
    for at in (site.focus.saturating_sub(REGION)..=site.focus).rev().filter(|&at| site.is_name(at)) {
        let name = site.text_at(at);
        let is_new =
            site.usage.count_of_name(site, at) < 2 && !site.language.advice.known_names.iter().any(|it| it == name);
        if opener.class == Class::BlockOpener || name.len() > LONGEST_WORD || !name.is_ascii() || !is_new {
            continue;
        }
        for cut in 1..name.len() {
            let (head, tail, place) = (part(&name[..cut]), part(&name[cut..]), site.tokens[at].start + cut);
            if head != "unknown" || tail != "unknown" {
                let rewrite = Rewrite::new(Slip::UnopenedBracket, at, vec![Edit::new(place..place, &opener.name)]);
                rewrites.push(rewrite.detail(head, tail).says(&message).marking(site.tokens[mark.token].range()));
            }
        }
    }
    rewrites
}
