//! A table of what each corrector proposes for one error, and at what cost.

use std::fmt::Write;

use super::message;
use super::repair::{self, Error};
use crate::correctors::{Context, Gathered, Method};
use crate::papers::step::{Change, Step};
use crate::score::proposal::Proposal;
use crate::score::rank::{Candidates, Ranked};
use crate::site::Site;
use crate::syntax::checkpoints::Checkpoints;

const MOST_RANKED: usize = 5;

/// First the ranking of the chosen method, then each paper's corrector on its own.
pub fn table(context: Context, text: &mut Checkpoints, error: Error, candidates: &Candidates) -> String {
    let mut table = String::from("method      corrector   plain  ranked  line  after       fix\n");
    rows(&mut table, context, text, candidates, MOST_RANKED);
    // An error that only the attributed parser sees is none to the others.
    if !candidates.site(0).is_at_error() {
        return table;
    }
    for method in Method::ALL {
        if method == context.method || context.language.supports(method).is_err() {
            continue;
        }
        let context = Context { method, without: None, ..context };
        match repair::gather(context, text, error) {
            Ok(Gathered { limit: Some(limit), .. }) => _ = writeln!(table, "{:12}{limit}", method.name()),
            Ok(Gathered { candidates, .. }) => rows(&mut table, context, text, &candidates, 1),
            Err(_) => {}
        }
    }
    table
}

fn rows(table: &mut String, context: Context, text: &mut Checkpoints, candidates: &Candidates, most: usize) {
    let (method, ranked) = (context.method.name(), candidates.rank(context.editing));
    if ranked.is_empty() {
        _ = writeln!(table, "{method:12}proposes nothing");
    }
    for Ranked { candidate, cost, .. } in ranked.into_iter().take(most) {
        let candidate = &candidates.all[candidate];
        let site = candidates.site(candidate.site);
        let plain = match &candidate.proposal {
            Proposal::Steps(steps) => plain_cost(site, steps).to_string(),
            Proposal::Rewrite(rewrite) => format!("{:.0}", rewrite.cost),
        };
        let start = candidate.edits[0].start;
        let line = context.history.original_line(start, text.line_of(start));
        let before = site.tokens.iter().rev().find(|token| token.end <= start && !token.is_break());
        let after: String = before.map_or("", |token| site.slice(token.range())).chars().take(10).collect();
        let after = after.replace(['\n', '\r'], " ");
        let (corrector, title) = (candidate.proposed_by, message::title(site, &candidate.proposal, &candidate.edits));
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
