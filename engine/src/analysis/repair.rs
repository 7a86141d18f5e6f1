//! Mends one error: opens the sites around it, and asks the correctors.

use super::{finishing, open_bracket};
use crate::correctors::{Context, Gathered, Gatherer, LOCAL, Method};
use crate::dialects::{self, FalseAlarm};
use crate::language::judge::Judge;
use crate::site::Reach;
use crate::site::progress::Progress;
use crate::site::trial::Trials;
use crate::syntax::checkpoints::Checkpoints;
use crate::syntax::lexer::Token;
use crate::syntax::vocabulary::{Class, Terminal};

/// How much text before an opener its site has, to see how its line is indented.
const BYTES_BEFORE_OPENER: usize = 200;

/// The token that the parser refused.
#[derive(Clone, Copy)]
pub struct Error {
    pub token: Token,
    /// How many brackets were open.
    pub depth: u32,
    /// Set while this is a slip before the cursor: what lies from here on is still being typed, and proves nothing.
    pub horizon: Option<usize>,
    pub judged: Judged,
}

/// What the language's judge says of an error.
#[derive(Clone, Copy, PartialEq)]
pub enum Judged {
    /// Nothing: there is none, or it cannot read the text this far.
    No,
    /// It takes all that comes before the token.
    Agrees,
    /// The error is its own, at the offset `refusal`. The parser takes the text, or refuses a later token at some depth.
    Alone { refusal: usize, parsed: Option<(Token, u32)> },
}

impl Error {
    /// One that only the parser has been asked about.
    pub fn parsed((token, depth): (Token, u32)) -> Error {
        Error { token, depth, horizon: None, judged: Judged::No }
    }
}

/// The fixes for the error at which the last parse of the text ended, in no order yet.
pub fn gather<'a>(context: Context<'a>, text: &mut Checkpoints, error: Error) -> Result<Gathered<'a>, FalseAlarm> {
    let (language, Error { token, depth, horizon, judged }) = (context.language, error);
    let progress = Progress::at(&token, depth);
    if !matches!(judged, Judged::Alone { .. })
        && let Some(finished) = finishing::at_cursor(context, text, token, progress)?
    {
        return Ok(finished);
    }
    let is_block_closer = language.vocabulary[token.kind].class == Class::BlockCloser;
    let reach = if is_block_closer && depth == 0 { Reach::BLOCK } else { Reach::USUAL };
    let mut trials = Trials::around(language, text, progress, progress, reach);
    if let Some(judge) = language.judge.filter(|_| judged != Judged::No && context.method == Method::Best) {
        call_in(judge, &mut trials, error);
    }
    dialects::rule_out_false_alarm(&mut trials, context.knowledge(), usize::MAX)?;
    trials.horizon = horizon.unwrap_or(usize::MAX);
    let mut gatherer = Gatherer::new(context, trials);
    if token.kind == Terminal::END && depth > 0 && matches!(context.method, Method::Best | Method::Skeleton) {
        gather_at_layout_break(&mut gatherer, depth);
    }
    gatherer.ask_all();
    Ok(gatherer.finish())
}

/// Has the judge try each fix too.
fn call_in(judge: &'static dyn Judge, trials: &mut Trials, error: Error) {
    let Judged::Alone { refusal, parsed } = error.judged else { return trials.ask_judge(judge, None) };
    // The skeleton must see the parser's error too, to tell which bracket is missing.
    let later = parsed.map_or(error.token, |(token, _)| token);
    let is_about_blocks = later.kind == Terminal::END || trials.site().info(later.kind).is_block();
    let ahead = (later.end - error.token.start).clamp(Reach::USUAL.ahead, Reach::BLOCK.behind);
    trials.stop_at_error(Reach { ahead, ..if is_about_blocks { Reach::BLOCK } else { Reach::USUAL } });
    let is_settled = |(token, _): &(Token, u32)| error.horizon.is_none_or(|horizon| token.start < horizon);
    trials.unedited =
        parsed.filter(is_settled).map_or(Progress::ACCEPTED, |(token, depth)| Progress::at(&token, depth));
    trials.ask_judge(judge, Some(refusal));
}

/// For a bracket that opens above the site and is still open at the end of the text.
fn gather_at_layout_break(gatherer: &mut Gatherer, depth: u32) {
    let site = gatherer.site();
    if site.base == 0 {
        return;
    }
    let layout_break = open_bracket::layout_break(site.language, &mut gatherer.trials, depth, site.error);
    let Some((opener, focus)) = layout_break.filter(|&(opener, _)| opener < site.base) else { return };
    let behind = (focus.offset() - opener + BYTES_BEFORE_OPENER).min(Reach::BLOCK.behind);
    let (mut has_error, mut best) = (false, f32::INFINITY);
    let has_fix = gatherer.at_second_site(focus, Reach { behind, ..Reach::USUAL }, |second| {
        has_error = second.site().refused.is_some();
        second.ask_all();
        best = second.best;
    });
    // Once the layout has shown where a bracket belongs, the end of a long text is not searched. The one rival from
    // there is Dion's correction, which has no refused token to work on at the other site.
    if has_fix && !has_error {
        gatherer.best = best;
        gatherer.ask(&LOCAL);
        gatherer.is_settled = true;
    }
}
