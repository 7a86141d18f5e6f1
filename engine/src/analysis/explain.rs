//! A table of what each corrector proposes for one error, and at what cost.

use std::fmt::Write;

use super::repair::{Context, Repair};
use super::{Method, Options, message};
use crate::papers::step::{Change, Step};
use crate::score::proposal::Proposal;
use crate::score::rank::Ranked;
use crate::site::Site;

const MOST_RANKED: usize = 5;

/// First the ranking of the chosen method, then each paper's corrector on its own.
pub fn table(repair: &Repair, context: Context, depth: u32) -> String {
    let mut table = String::from("method      corrector   plain  ranked  line  after       fix\n");
    let chosen = context.options.method;
    rows(&mut table, repair, context, MOST_RANKED);
    let site = &repair.sites[0];
    // An error that only the attributed parser sees is none to the others.
    let others = Method::ALL.into_iter().filter(|&method| {
        site.refused == Some(site.focus) && method != chosen && context.language.supports(method).is_ok()
    });
    for method in others {
        let options = Options { method, ..context.options.clone() };
        let context = Context { options: &options, ..context };
        let Ok(mut repair) = Repair::of(context, repair.refused, depth) else { continue };
        match repair.make_exact(context) {
            Ok(()) => rows(&mut table, &repair, context, 1),
            Err(limit) => _ = writeln!(table, "{:12}{limit}", method.name()),
        }
    }
    table
}

fn rows(table: &mut String, repair: &Repair, context: Context, most: usize) {
    let (method, ranked) = (context.options.method.name(), repair.rank(context));
    if ranked.is_empty() {
        _ = writeln!(table, "{method:12}proposes nothing");
    }
    for Ranked { candidate, cost, .. } in ranked.into_iter().take(most) {
        let candidate = &repair.candidates[candidate];
        let site = &repair.sites[candidate.site];
        let plain = match &candidate.proposal {
            Proposal::Steps(steps) => plain_cost(site, steps).to_string(),
            Proposal::Rewrite(rewrite) => format!("{:.0}", rewrite.cost),
        };
        let start = candidate.edits[0].start;
        let line = context.history.original_line(start, context.text.borrow_mut().line_of(start));
        let before = site.tokens.iter().rev().find(|token| token.end <= start && !token.is_break());
        let after: String = before.map_or("", |token| site.slice(token.range())).chars().take(10).collect();
        let after = after.replace(['\n', '\r'], " ");
        let (corrector, title) = (candidate.corrector, message::title(site, &candidate.proposal, &candidate.edits));
        _ = writeln!(table, "{method:12}{corrector:12}{plain:>5}{cost:8.1}{line:6}  {after:11} {title}");
    }
}

/// By the definition's costs of inserting, deleting and replacing, as the papers count.
fn plain_cost(site: &Site, steps: &[Step]) -> u32 {
    let language = site.language;
    let cost = |step: &Step| match step.change {
        Change::Insert(terminal) => site.info(terminal).insert_cost,
        Change::Delete => site.info_at(step.at).delete_cost,
        Change::Replace(terminal) => {
            language.replacements.cost(&language.vocabulary, site.tokens[step.at].kind, terminal)
        }
    };
    steps.iter().map(cost).sum()
}
