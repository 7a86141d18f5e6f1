//! Finishes what is being typed at the end of a line.
//!
//! After most keys nothing is wrong before the cursor: a quote, a statement or a block is only not ended yet. A search
//! would find cheaper edits that get on by swallowing the lines below, and each would start a run of false problems. So
//! where the layout agrees, only what ends the text at the cursor is proposed, in a small site.

use std::cmp::Ordering;

use super::Method;
use super::repair::Context;
use crate::correctors::gathering::Gatherer;
use crate::correctors::{endings, indentation, quotes};
use crate::dialects::{self, Excuse};
use crate::papers::step::Step;
use crate::score::cursor;
use crate::score::proposal::Proposal;
use crate::site::trial::Progress;
use crate::site::{Reach, Site};
use crate::syntax::lexer::Token;
use crate::syntax::vocabulary::Terminal;

/// The wider ones are for finding the start of a long block.
const BYTES_BEHIND: [usize; 3] = [600, 4_000, Reach::BLOCK.behind];
const BYTES_AHEAD: usize = 200;
const BYTES_FOR_MACROS: usize = 16_000;
/// How far before the cursor a quote that is still open may stand.
const LONGEST_QUOTE: usize = 400;

/// The fixes that finish the text at the cursor, if that is all it needs to get past the error.
pub fn at_cursor<'a>(context: Context<'a>, refused: Token, error: Progress) -> Result<Option<Gatherer<'a>>, Excuse> {
    let is_reached = |&cursor: &usize| match refused.kind {
        Terminal::BREAK => refused.end >= cursor,
        Terminal::OPEN_QUOTE => refused.start + LONGEST_QUOTE >= cursor,
        _ => refused.start >= cursor,
    };
    let Some(cursor) = cursor::offset(context).filter(is_reached).filter(|_| context.options.method == Method::Best)
    else {
        return Ok(None);
    };
    let is_near = refused.start <= cursor + Reach::USUAL.ahead;
    let focus = if is_near { error } else { Progress::before(cursor) };
    for behind in BYTES_BEHIND {
        let reach = Reach {
            behind: behind + focus.offset().saturating_sub(cursor),
            ahead: BYTES_AHEAD + cursor.saturating_sub(focus.offset()),
        };
        let mut site = Site::around(context.language, context.text, focus, error, reach);
        let edge = edge(&site, cursor);
        if edge.is_some_and(|edge| needs_more_behind(&site, edge)) {
            continue;
        }
        let is_in_string = is_in_string(&site, cursor, edge);
        if is_near && (is_in_string || edge.is_some()) {
            dialects::check(&mut site, context.history, BYTES_FOR_MACROS)?;
        }
        let mut gatherer = Gatherer::new(context, site);
        match edge {
            _ if is_in_string => gatherer.offer_first("lexical", quotes::finish(&gatherer.site, cursor)),
            Some(edge) if edge < gatherer.site.states.len() => gatherer.finish(edge),
            _ => {}
        }
        return Ok(Some(gatherer).filter(|gatherer| !gatherer.found.is_empty()));
    }
    Ok(None)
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
    is_open && site.refused == Some(site.focus) && site.text.get(..cursor - site.base).is_some_and(goes_on)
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

impl Gatherer<'_> {
    fn finish(&mut self, edge: usize) {
        let site = &mut self.site;
        let seems_to_end = statement_seems_to_end(site, edge);
        if let Some(proposal) = endings::finish_before(site, edge) {
            self.offer("local", proposal, f32::INFINITY);
            let site = &self.site;
            self.found.retain(|it| seems_to_end || site.index_of(it.verified.progress) == site.tokens.len());
        } else if let Some(closer) = missing_closer(site, edge) {
            // The `;` after a `struct`, or the `);` after a function that is an argument.
            let more = endings::needed_before_next_line(site, edge, &[closer]).unwrap_or_default();
            let steps = [closer].into_iter().chain(more).map(|terminal| Step::insert(edge, terminal));
            self.offer("skeleton", Proposal::Steps(steps.collect()), f32::INFINITY);
        } else if site.refused == Some(edge + 1) && seems_to_end {
            for proposal in indentation::missing_lines(site) {
                self.offer("lexical", proposal, f32::INFINITY);
            }
        }
        if self.found.is_empty() && seems_to_end && self.site.language.layout.offside {
            let proposal = endings::finish_blocks(&mut self.site, edge);
            self.offer_first("local", proposal);
        }
    }

    fn offer_first(&mut self, corrector: &'static str, proposals: impl IntoIterator<Item = Proposal>) {
        for proposal in proposals {
            if self.found.is_empty() {
                self.offer(corrector, proposal, f32::INFINITY);
            }
        }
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
