//! A function with its arguments straight after it and no brackets: `input"Age"`, `range 1, 9`.

use super::{Corrector, Gatherer};
use crate::papers::skeleton::Parenthesis;
use crate::score::proposal::Rewrite;
use crate::score::slip::Slip;
use crate::score::tuning::slip_cost;
use crate::site::usage::Mention;
use crate::site::{Site, render};
use crate::syntax::vocabulary::Class;

/// In tokens.
const LONGEST_ARGUMENTS: usize = 120;

pub struct BareCalls;

impl Corrector for BareCalls {
    fn name(&self) -> &'static str {
        "calls"
    }

    fn propose(&self, gatherer: &mut Gatherer) {
        gatherer.offer_slips(bare_call(&gatherer.site()));
    }
}

fn bare_call(site: &Site) -> Option<Rewrite> {
    let (name, opener) = (site.focus.checked_sub(1)?, site.language.vocabulary.find("(", true)?);
    let class = |at: usize| site.info(site.info_at(at).counts_as).class;
    if !site.is_name(name) || !matches!(class(site.focus), Class::Name | Class::Value) {
        return None;
    }
    let is_called_elsewhere = site.usage.count_of_pair(site, Mention::at(site, name), opener, true) > 0;
    if !is_called_elsewhere && !site.language.advice.known_names.iter().any(|it| it == site.text_at(name)) {
        return None;
    }
    let rows = || site.language.exports_named(site.text_at(name)).iter();
    if !is_called_elsewhere && rows().next().is_some() && rows().all(|row| row.keyword == "var") {
        return None;
    }
    // `find all` is `find_all`, and `console log` is `console.log`, each with a slip of its own.
    let (own, next) = (site.text_at(name), site.text_at(site.focus));
    let is_object = !is_called_elsewhere && site.text.contains(&format!("{own}."));
    let is_method =
        site.language.advice.known_names.iter().any(|it| it == next) && site.text_at(name.saturating_sub(1)) != ".";
    let is_called = site.tokens.get(site.focus + 1).is_some_and(|it| it.kind == opener);
    if site.is_name(site.focus)
        && (is_object
            || is_method && is_called && site.starts_line(name)
            || site.text.contains(&format!("{own}_{next}")))
    {
        return None;
    }
    let mut depth = 0;
    let end = (site.focus..site.tokens.len()).take(LONGEST_ARGUMENTS).find(|&at| {
        let is_outside = depth == 0;
        depth += site.info_at(at).nesting();
        let ends_arguments = site.tokens[at].is_break()
            || matches!(class(at), Class::Separator | Class::BlockOpener) && site.text_at(at) != ","
            || matches!(site.text_at(at), "for" | "=");
        depth < 0 || is_outside && ends_arguments
    })?;
    // Then only the opener is missing.
    let is_unopened = |mark: &Parenthesis| mark.opens == 0 && mark.token >= end && site.same_line(mark.token, end);
    if site.outline.marks.iter().any(is_unopened) || site.text_at(end) == "=" {
        return None;
    }
    let edits = [render::splice(site, site.focus..site.focus, &["("]), render::splice(site, end..end, &[")"])].concat();
    let rewrite = Rewrite::new(Slip::CallWithoutBrackets, site.focus, edits, slip_cost::CALL_WITHOUT_BRACKETS);
    Some(rewrite.says(format!("A call of `{}` needs `(` and `)` around its arguments.", site.text_at(name))))
}
