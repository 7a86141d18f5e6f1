//! Slips that a definition spells out as patterns: mostly habits from another language.

use std::ops::Range;

use super::{Corrector, Gatherer, literals};
use crate::language::definition::advice::{Element, Habit};
use crate::score::proposal::Rewrite;
use crate::score::slip::Slip;
use crate::site::patterns::Tokens;
use crate::site::{Site, render};
use crate::text::Edit;

/// How many tokens before the error a habit may start.
const REGION: usize = 40;
/// For each habit, nearest the error first.
const MOST_MATCHES: usize = 6;

pub struct Habits;

impl Corrector for Habits {
    fn name(&self) -> &'static str {
        "habits"
    }

    fn propose(&self, gatherer: &mut Gatherer) {
        gatherer.offer_slips(matches(&gatherer.site()));
    }
}

fn matches(site: &Site) -> Vec<Rewrite> {
    let text = Tokens::of(site);
    // Nothing before the statement's own line and the line above can be what the parser tripped on.
    let line_above = site.line_start(site.line_start(site.statement_start(site.focus)).saturating_sub(2));
    let first = line_above.max(site.focus.saturating_sub(REGION));
    let mut rewrites = Vec::new();
    for habit in &site.language.advice.habits {
        // What stands between wrong quotes is text, and its tokens mean nothing.
        if let Some((wrong, right)) = habit.swapped_quotes() {
            for edits in literals::requotings(site, wrong, right) {
                let rewrite = Rewrite::new(Slip::Habit(habit.name.clone()), site.focus, edits, habit.cost as f32);
                rewrites.push(Rewrite { guess: habit.guess, ..rewrite.says(&habit.message) });
            }
            continue;
        }
        let mut count = 0;
        for start in (first..(site.focus + 2).min(site.tokens.len())).rev() {
            text.matches(&habit.pattern, start, &mut |spans| {
                if let Some(rewrite) = rewrite(site, habit, spans) {
                    rewrites.push(rewrite);
                    count += 1;
                }
                count < MOST_MATCHES
            });
            if count >= MOST_MATCHES {
                break;
            }
        }
    }
    rewrites
}

/// `spans` has the tokens that each element of the habit's pattern matched.
fn rewrite(site: &Site, habit: &Habit, spans: &[Range<usize>]) -> Option<Rewrite> {
    let matched: Vec<(&Element, &Range<usize>)> = habit.pattern.iter().zip(spans).collect();
    let is_spliced = |element: &Element| matches!(element, Element::Delete(_) | Element::Insert(_));
    let mut edits = Vec::new();
    let mut first = None;
    for run in matched.chunk_by(|left, right| is_spliced(left.0) && is_spliced(right.0)) {
        let (element, tokens) = (run[0].0, run[0].1.start..run[run.len() - 1].1.end);
        if is_spliced(element) {
            let mut words = Vec::new();
            for (element, _) in run {
                if let Element::Insert(text) = element {
                    words.push(text.as_str());
                }
            }
            edits.extend(render::splice(site, tokens.clone(), &words));
        } else if let Element::Attach(text) = element {
            let at = site.tokens.get(tokens.start)?.start;
            edits.push(Edit::new(at..at, text));
        } else if *element == Element::Join {
            // A comment there would be lost.
            let gap = site.tokens[tokens.start].range();
            edits.push(site.slice(gap.clone()).trim().is_empty().then(|| Edit::new(gap, " "))?);
        } else {
            continue;
        }
        first.get_or_insert(tokens.start);
    }
    let rewrite = Rewrite::new(Slip::Habit(habit.name.clone()), first?, edits, habit.cost as f32);
    let only_joins = habit.pattern.iter().all(|element| matches!(element, Element::Keep(_) | Element::Join));
    let rewrite = if only_joins { rewrite.titled("join the lines") } else { rewrite };
    Some(Rewrite { guess: habit.guess, ..rewrite.says(&habit.message) })
}
