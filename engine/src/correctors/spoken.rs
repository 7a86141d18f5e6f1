//! Code that is written as one would say it: `if age > 12 and < 20`, `a + b = total`.

use std::ops::Range;

use crate::score::bounds::{CLOSE, REGION};
use crate::score::proposal::Rewrite;
use crate::score::slip::Slip;
use crate::site::Site;
use crate::syntax::vocabulary::Class;
use crate::text::Edit;

const COMPARISONS: [&str; 9] = ["<", ">", "<=", ">=", "==", "!=", "===", "!==", "<>"];
const CONNECTIVES: [&str; 6] = ["&&", "||", "&", "|", ",", "?"];

pub fn slips(site: &Site) -> Vec<Rewrite> {
    elided_operand(site).into_iter().chain(reversed_assignment(site)).collect()
}

/// A comparison with nothing on its left, where one before it shows what is being compared.
fn elided_operand(site: &Site) -> Option<Rewrite> {
    let is_comparison = |&at: &usize| COMPARISONS.contains(&site.text_at(at));
    // Java takes the `<` for the start of a list of types.
    let sign = (site.focus.saturating_sub(1)..=site.focus).rfind(is_comparison)?;
    let before = sign.checked_sub(1)?;
    if !starts_operand(site, before) || is_comparison(&before) {
        return None;
    }
    let earlier = (site.focus.saturating_sub(REGION)..before).rfind(is_comparison)?;
    let operand = operand_before(site, earlier).filter(|it| it.clone().any(|at| site.is_name(at)))?;
    let operand = site.slice(site.tokens[operand.start].start..site.tokens[operand.end - 1].end);
    let (at, is_tight) = (site.tokens[sign].start, site.tokens[earlier - 1].end == site.tokens[earlier].start);
    let follows_word = site.tokens[before].end == at && site.info_at(before).class == Class::Keyword;
    let text = format!("{}{operand}{}", if follows_word { " " } else { "" }, if is_tight { "" } else { " " });
    let rewrite = Rewrite::new(Slip::ElidedOperand, sign, vec![Edit::new(at..at, text)]);
    let rewrite = rewrite.marking(site.tokens[sign].range());
    Some(rewrite.says(format!("Each comparison needs both its sides, so `{operand}` is written again.")))
}

/// Whether an operand of a comparison starts after this token.
fn starts_operand(site: &Site, at: usize) -> bool {
    let text = site.text_at(at);
    site.tokens[at].is_break()
        || matches!(site.info_at(at).class, Class::Keyword | Class::Opener | Class::Separator | Class::BlockOpener)
        || CONNECTIVES.contains(&text)
        || text.ends_with('=')
}

fn operand_before(site: &Site, end: usize) -> Option<Range<usize>> {
    let mut depth = 0;
    let edge = (end.saturating_sub(CLOSE + 1)..end).rfind(|&at| {
        let is_edge = depth == 0 && starts_operand(site, at);
        depth += site.info_at(at).nesting();
        is_edge
    })?;
    (edge + 1 < end && site.same_line(edge + 1, end)).then_some(edge + 1..end)
}

/// A line that computes something, and then has `=` and a name.
fn reversed_assignment(site: &Site) -> Option<Rewrite> {
    let (first, sign, name) = (site.line_start(site.focus), site.focus, site.focus + 1);
    let is_last = |at: usize| site.tokens[at].is_break() || site.is_end(at) || site.text_at(at) == ";";
    if site.text_at(sign) != "="
        || first == sign
        || name + 1 >= site.tokens.len()
        || !site.is_name(name)
        || !is_last(name + 1)
    {
        return None;
    }
    let is_computed = |at: usize| site.info_at(at).class != Class::Keyword && !site.text_at(at).ends_with('=');
    if !(first..sign).all(is_computed) || site.statement_start(sign) < first {
        return None;
    }
    let (value, target) = (site.tokens[first].start..site.tokens[sign - 1].end, site.tokens[name].range());
    let edits = vec![Edit::new(value.clone(), site.text_at(name)), Edit::new(target, site.slice(value))];
    let rewrite = Rewrite::new(Slip::ReversedAssignment, sign, edits);
    let rewrite = rewrite.titled("swap the two sides").marking(site.tokens[sign].range());
    Some(rewrite.says("The name that gets the value stands on the left of `=`."))
}
