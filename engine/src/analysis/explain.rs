//! A table of what each corrector proposes for one error, and at what cost.

use std::fmt::Write;

use super::repair::{self, Error, Judged};
use super::{message, shortlist};
use crate::checker::check::Reading;
use crate::correctors::{Context, Gathered, Method};
use crate::score::rank::{Candidates, Ranked};
use crate::syntax::checkpoints::Checkpoints;

const MOST_RANKED: usize = 5;

/// First the ranking of the chosen method, then each paper's corrector on its own.
pub fn table(
    context: Context,
    text: &mut Checkpoints,
    error: Error,
    candidates: &Candidates,
    ranked: &[Ranked],
) -> String {
    let mut table = String::from("method      corrector   plain  ranked  line  after       fix\n");
    rows(&mut table, context, text, candidates, &ranked[..ranked.len().min(MOST_RANKED)]);
    // An error that only the attributed parser or a judge sees is none to the others.
    if !candidates.site(0).is_at_error() || matches!(error.judged, Judged::Alone { .. }) {
        return table;
    }
    for method in Method::ALL {
        if method == context.method || context.language.supports(method).is_err() {
            continue;
        }
        let context = Context { method, without: None, ..context };
        match repair::gather(context, text, error) {
            Ok(Gathered { limit: Some(limit), .. }) => _ = writeln!(table, "{:12}{limit}", method.name()),
            Ok(Gathered { candidates, .. }) => {
                let ranked = shortlist::ranked(context, &text.source, &candidates, None);
                rows(&mut table, context, text, &candidates, &ranked[..ranked.len().min(1)]);
            }
            Err(_) => {}
        }
    }
    table
}

fn rows(table: &mut String, context: Context, text: &mut Checkpoints, candidates: &Candidates, ranked: &[Ranked]) {
    let method = context.method.name();
    if ranked.is_empty() {
        _ = writeln!(table, "{method:12}proposes nothing");
    }
    for &Ranked { candidate, cost, ref reading, .. } in ranked {
        let candidate = &candidates.all[candidate];
        let site = candidates.site(candidate.site);
        let plain = candidate.proposal.plain_cost(site);
        let start = candidate.edits[0].start;
        let line = context.history.original_line(start, text.line_of(start));
        let before = site.tokens.iter().rev().find(|token| token.end <= start && !token.is_break());
        let after: String = before.map_or("", |token| site.slice(token.range())).chars().take(10).collect();
        let after = after.replace(['\n', '\r'], " ");
        let (corrector, title) = (candidate.proposed_by, message::title(site, &candidate.proposal, &candidate.edits));
        _ = writeln!(
            table,
            "{method:12}{corrector:12}{plain:>5}{cost:8.1}{line:6}  {after:11} {title}{}",
            findings(reading)
        );
    }
}

/// What the checker finds after a fix and not after all its rivals.
fn findings(reading: &Reading) -> String {
    let is_finding = |clue: &&String| ["error ", "doubt ", "name ", "odd"].iter().any(|start| clue.starts_with(start));
    let mut kinds: Vec<&str> = reading.clues.iter().filter(is_finding).map(String::as_str).collect();
    kinds.dedup();
    if kinds.is_empty() { String::new() } else { format!("  ({})", kinds.join(", ")) }
}
