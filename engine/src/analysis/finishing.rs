//! Finishes what is being typed at the end of a line.
//!
//! After most keys nothing is wrong before the cursor: a quote, a statement or a block is only not ended yet. A search
//! would find cheaper edits that get on by swallowing the lines below, and each would start a run of false problems. So
//! where the layout agrees, only what ends the text at the cursor is proposed, in a small site.

use std::cmp::Ordering;

use crate::correctors::{Context, Gathered, Gatherer, Method, endings, indentation, quotes};
use crate::dialects::{self, FalseAlarm};
use crate::papers::step::Step;
use crate::score::proposal::Proposal;
use crate::site::progress::Progress;
use crate::site::trial::Trials;
use crate::site::{Reach, Site};
use crate::syntax::checkpoints::Checkpoints;
use crate::syntax::lexer::Token;
use crate::syntax::vocabulary::Terminal;
use crate::text::Edit;
use crate::text::problem::{Fix, Problem};

/// How far above the cursor the site starts. The larger sizes are tried if the block's opener is not found.
const BYTES_BEHIND: [usize; 3] = [600, 4_000, Reach::BLOCK.behind];
const BYTES_AHEAD: usize = 200;
const BYTES_FOR_MACROS: usize = 16_000;
/// How far before the cursor a quote that is still open may stand.
const LONGEST_QUOTE: usize = 400;

/// The fixes that finish the text at the cursor, if that is all it needs to get past the error.
pub fn at_cursor<'a>(
    context: Context<'a>,
    text: &mut Checkpoints,
    refused: Token,
    error: Progress,
) -> Result<Option<Gathered<'a>>, FalseAlarm> {
    let is_reached = |&cursor: &usize| match refused.kind {
        Terminal::BREAK => refused.end >= cursor,
        Terminal::OPEN_QUOTE => refused.start + LONGEST_QUOTE >= cursor,
        _ => refused.start >= cursor,
    };
    let Some(cursor) = context.editing.cursor.filter(is_reached).filter(|_| context.method == Method::Best) else {
        return Ok(None);
    };
    let is_near = refused.start <= cursor + Reach::USUAL.ahead;
    let focus = if is_near { error } else { Progress::before(cursor) };
    for behind in BYTES_BEHIND {
        let reach = Reach {
            behind: behind + focus.offset().saturating_sub(cursor),
            ahead: BYTES_AHEAD + cursor.saturating_sub(focus.offset()),
        };
        let mut trials = Trials::around(context.language, text, focus, error, reach);
        let site = trials.site();
        let edge = edge(&site, cursor);
        if edge.is_some_and(|edge| needs_more_behind(&site, edge)) {
            continue;
        }
        let is_in_string = is_in_string(&site, cursor, edge);
        if is_near && (is_in_string || edge.is_some()) {
            dialects::rule_out_false_alarm(&mut trials, context.knowledge(), BYTES_FOR_MACROS)?;
        }
        let mut gatherer = Gatherer::new(context, trials);
        gatherer.asked = "finishing";
        match edge {
            _ if is_in_string => gatherer.offer_until_found(quotes::finish(&site, cursor)),
            Some(edge) if edge < site.states.len() => finish_line(&mut gatherer, edge),
            _ => {}
        }
        return Ok((!gatherer.found.is_empty()).then(|| gatherer.finish()));
    }
    Ok(None)
}

/// The problem of a line that the typist has left without its `;`. It is not sure, as the statement could yet go on.
pub fn unterminated(end: usize) -> Problem {
    let fix = Fix { title: "insert `;`".into(), edits: vec![Edit::new(end..end, ";")], placeholder: None };
    Problem { fixes: vec![fix], ..Problem::of_syntax("missing-separator", end, "This line needs a `;` at its end.") }
}

/// Whether the cursor ends a line on which a string is open. After `print("hello)` the quote more likely belongs before
/// the bracket, so that does not count.
fn is_in_string(site: &Site, cursor: usize, edge: Option<usize>) -> bool {
    let refused = site.tokens[site.focus];
    let is_open = match edge {
        _ if refused.kind == Terminal::OPEN_QUOTE => refused.end <= cursor && site.line_end(refused.end) == cursor,
        Some(edge) => site.is_nested(edge),
        None => false,
    };
    let goes_on = |typed: &str| !typed.trim_end().ends_with([')', ']', ';']);
    is_open && site.is_at_error() && site.text.get(..cursor - site.base).is_some_and(goes_on)
}

/// The `BREAK` that the cursor is in, unless it stands just before the next line's text.
fn edge(site: &Site, cursor: usize) -> Option<usize> {
    let at = site.tokens.partition_point(|token| token.end <= cursor && token.start < cursor);
    let at = if site.tokens.get(at)?.kind == Terminal::END { at.checked_sub(1)? } else { at };
    let token = site.tokens[at];
    let is_last = token.is_break() && at > 0 && at + 1 < site.tokens.len() && token.start <= cursor;
    (is_last
        && (site.is_end(at + 1) || site.text.get(cursor - site.base..token.end - site.base)?.contains(['\n', '\r'])))
    .then_some(at)
}

/// Whether the next line leaves a bracket that opens before the site.
fn needs_more_behind(site: &Site, edge: usize) -> bool {
    let is_inside = site.states.get(edge).is_some_and(|state| state.depth > 0);
    let opener = site.outline.opener(edge).and_then(|opener| site.outline.anchor_break(opener));
    is_inside && opener.is_none() && site.base > 0 && site.indent_change(edge) == Ordering::Less
}

fn finish_line(gatherer: &mut Gatherer, edge: usize) {
    let site = &*gatherer.site();
    let seems_to_end = statement_seems_to_end(site, edge);
    if let Some(proposal) = endings::finish_before(&mut gatherer.trials, edge) {
        gatherer.offer_at_any_price([proposal]);
        gatherer.found.retain(|it| seems_to_end || site.index_of(it.verified.progress) == site.tokens.len());
    } else if let Some(closer) = missing_closer(site, edge) {
        // The `;` after a `struct`, or the `);` after a function that is an argument.
        let more = endings::needed_before_next_line(&mut gatherer.trials, edge, &[closer]).unwrap_or_default();
        let steps = [closer].into_iter().chain(more).map(|terminal| Step::insert(edge, terminal));
        gatherer.offer_at_any_price([Proposal::Steps(steps.collect())]);
    } else if site.refused == Some(edge + 1) && seems_to_end {
        gatherer.offer_at_any_price(indentation::missing_lines(site));
    }
    if gatherer.found.is_empty() && seems_to_end && site.language.layout.offside {
        let proposal = endings::finish_blocks(&mut gatherer.trials, edge);
        gatherer.offer_at_any_price(proposal);
    }
}

/// Whether the next line is indented as another statement would be, and closes no bracket of this one.
fn statement_seems_to_end(site: &Site, edge: usize) -> bool {
    let start = site.statement_start(edge);
    let is_closed_below = start != edge && site.outline.partner(start).is_some();
    site.tokens[edge].indent.width() <= site.outline.anchor(start) && !is_closed_below
}

/// The closer of the innermost bracket, if the cursor's line is indented inside that and the next line is not.
fn missing_closer(site: &Site, edge: usize) -> Option<Terminal> {
    let opener = site.outline.opener(edge)?;
    let margin = site.outline.anchor(opener);
    let is_inside = site.same_line(opener, edge) || site.outline.anchor(edge) > margin;
    let is_left = match site.tokens[edge].indent.width().cmp(&margin) {
        Ordering::Less => true,
        Ordering::Equal => site.outline.partner(opener) != Some(edge + 1),
        Ordering::Greater => false,
    };
    site.language.vocabulary.partners(site.tokens[opener].kind).next().filter(|_| is_inside && is_left)
}
