//! Slips that a definition spells out as patterns: mostly habits from another language.

use std::ops::Range;

use super::literals;
use crate::language::definition::advice::{Element, Habit, Matcher};
use crate::score::bounds::{REGION, SEVERAL};
use crate::score::proposal::Rewrite;
use crate::score::slip::Slip;
use crate::site::patterns::Tokens;
use crate::site::{Site, render};
use crate::syntax::vocabulary::Terminal;
use crate::text::Edit;

pub fn slips(site: &Site) -> Vec<Rewrite> {
    let text = Tokens::of(site);
    // A habit that starts before the line above the statement cannot have caused the error.
    let line_above = site.line_start(site.line_start(site.statement_start(site.focus)).saturating_sub(2));
    // But a judge may read a block's keyword as a plain word, and fail only where the block or the text ends.
    let is_at_end = site.tokens[site.focus].kind == Terminal::END || site.info_at(site.focus).is_block();
    let is_late = is_at_end && site.language.judge.is_some();
    let first = if is_late { 0 } else { line_above.max(site.focus.saturating_sub(REGION)) };
    let mut rewrites = Vec::new();
    for habit in &site.language.advice.habits {
        // Text between the wrong kind of quotes is a string's content, so its tokens are ignored.
        if let Some((wrong, right)) = habit.swapped_quotes() {
            let requotings = literals::requotings(site, wrong, right).into_iter();
            rewrites.extend(requotings.map(|edits| of_habit(habit, site.focus, edits)));
            continue;
        }
        let mut count = 0;
        for start in (first..(site.focus + 2).min(site.tokens.len())).rev() {
            text.matches(&habit.pattern, start, &mut |spans| {
                if let Some(rewrite) = rewrite(site, habit, spans) {
                    rewrites.push(rewrite);
                    count += 1;
                }
                count < SEVERAL
            });
            if count >= SEVERAL {
                break;
            }
        }
    }
    rewrites
}

/// The fix for a habit whose pattern matches from the site's focus on.
pub fn at_focus(site: &Site, habit: &Habit) -> Option<Rewrite> {
    let mut found = None;
    Tokens::of(site).matches(&habit.pattern, site.focus, &mut |spans| {
        found = rewrite(site, habit, spans);
        found.is_none()
    });
    found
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
    // Text that the parser has accepted is seldom another language's, or prose.
    let holds_error = (spans.first()?.start..spans.last()?.end).contains(&site.focus);
    let rewrite = of_habit(habit, first?, edits).note(if holds_error { "habit-at-error" } else { "habit-by-error" });
    let only_joins = habit.pattern.iter().all(|element| matches!(element, Element::Keep(_) | Element::Join));
    Some(if only_joins { rewrite.titled("join the lines") } else { rewrite })
}

/// The fix for a habit. Its clues tell it from other habits of the same name, and say how many literal tokens its
/// pattern has: the more, the less likely a match by chance.
fn of_habit(habit: &Habit, at: usize, edits: Vec<Edit>) -> Rewrite {
    let is_spelt = |it: &&Element| matches!(it, Element::Keep(it) | Element::Delete(it) if matches!(it, Matcher::Text(_) | Matcher::OneOf(_)));
    let spelt = habit.pattern.iter().filter(is_spelt).count();
    let note = ["habit-of-no-word", "habit-of-one-word"].get(spelt).unwrap_or(&"habit-of-words");
    let written = habit.pattern.iter().find_map(|element| match element {
        Element::Insert(text) | Element::Attach(text) => text.split_whitespace().next(),
        _ => None,
    });
    let rewrite = Rewrite::new(Slip::Habit(habit.name.clone()), at, edits).says(&habit.message).note(note);
    let rewrite = rewrite.detail(written.unwrap_or("nothing"), &habit.pattern.len().to_string());
    Rewrite { cost: habit.cost, guess: habit.guess, ..rewrite }
}
