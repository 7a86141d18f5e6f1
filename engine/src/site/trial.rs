//! Trial parses: how far the parser gets once a fix is made.

use std::cell::OnceCell;
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::edited;
use super::hearing::{Hearing, Ruling};
use super::misfits::Misfits;
use super::progress::Progress;
use super::statements::Statements;
use super::{Reach, Site};
use crate::language::Language;
use crate::language::judge::Judge;
use crate::syntax::checkpoints::{Checkpoint, Checkpoints};
use crate::syntax::lexer::Token;
use crate::syntax::parser::stacks::mix;
use crate::syntax::parser::{Parser, State};
use crate::syntax::vocabulary::Terminal;
use crate::text::gap::GapBuffer;
use crate::text::{ChangeSet, Edit};

/// How many trials of one site are followed beyond it. The others count as failing at its end.
const MOST_FOLLOWED_BEYOND: usize = 12;
/// A trial is followed to the end of the text if that is near, or if the error is there. Otherwise it is followed only
/// a little way, or each new way of leaving a block open would cost a parse of the whole text.
const BYTES_TO_END: usize = 24_000;
const BYTES_BEYOND: usize = 1_000;
/// How many tokens a fix may change the lexing of, after it has failed, before its lexing is given up.
const MOST_CHANGED_TOKENS: usize = 200;
/// How many tokens before its first edit a fix is lexed from, on a long line.
const MOST_RELEXED_BEFORE: usize = 64;
/// How much text after its last edit is copied for that, and by what factor more if the lexer reads on.
const FIRST_EXCERPT_BYTES: usize = 256;
const EXCERPT_GROWTH: usize = 16;
/// Beside each line break, a trial is compared with earlier ones at every so many tokens.
const COMPARED_EVERY: usize = 8;
/// How much a judge reads after a fix and its error.
const BYTES_JUDGED: usize = 400;

/// A site on which fixes can be tried. Most trials reach the same parser state as an earlier one within a few tokens,
/// and reuse its result.
pub struct Trials<'t, 'a> {
    site: Rc<Site<'a>>,
    pub parser: Parser<'a>,
    /// The whole text, for what lies outside the site. Trials fill its cache and never edit it.
    text: &'t mut Checkpoints,
    /// A trial that gets to this offset counts as accepted.
    pub horizon: usize,
    /// How far the parser gets without a fix. A judge's error may come before that.
    pub unedited: Progress,
    hearing: Option<Hearing>,
    /// A cache: for a token and a parser state, where parsing on from there ends.
    known: FxHashMap<u64, Progress>,
    visited: Vec<u64>,
    followed_beyond: usize,
}

/// The tokens that a fix puts in the place of some of the site's, and what the parser makes of them.
struct Relexed {
    old: Range<usize>,
    new: Vec<Token>,
    /// The parser's state after them, or the token that it refused and how many brackets were open.
    state: Result<State, (Token, u32)>,
    /// Whether the lexer is back in step, so that the site's own tokens follow.
    is_in_step: bool,
}

/// A fix that was lexed and parsed as text.
pub struct Verified {
    pub progress: Progress,
    /// The site's tokens that it changes, and those that stand there instead, at their offsets after the fix.
    pub old: Range<usize>,
    pub new: Vec<Token>,
    misfits: OnceCell<Misfits>,
}

impl Verified {
    /// How indentation and brackets disagree in the site after the fix.
    pub fn misfits(&self, site: &Site) -> Misfits {
        *self.misfits.get_or_init(|| {
            let tokens = site.tokens[..self.old.start].iter().chain(&self.new).chain(&site.tokens[self.old.end..]);
            Misfits::of(site, &tokens.copied().collect::<Vec<_>>())
        })
    }
}

impl<'t, 'a> Trials<'t, 'a> {
    /// Opens the site around the token at `focus`.
    pub fn around(
        language: &'a Language,
        text: &'t mut Checkpoints,
        focus: Progress,
        error: Progress,
        reach: Reach,
    ) -> Trials<'t, 'a> {
        let (site, parser) = Site::around(language, text, focus, error, reach);
        let (known, visited) = Default::default();
        let (site, horizon, unedited) = (Rc::new(site), usize::MAX, error);
        Trials { site, parser, text, horizon, unedited, hearing: None, known, visited, followed_beyond: 0 }
    }

    /// Opens a second site for the same error.
    pub fn elsewhere(&mut self, focus: Progress, reach: Reach) -> Trials<'_, 'a> {
        let mut second = Trials::around(self.site.language, self.text, focus, self.site.error, reach);
        if let Some(judge) = self.site.language.judge.filter(|_| self.hearing.is_some()) {
            second.ask_judge(judge, None);
        }
        second
    }

    /// From now on a fix must satisfy the judge as well as the parser. `refusal` is given if the error is the judge's alone.
    pub fn ask_judge(&mut self, judge: &'static dyn Judge, refusal: Option<usize>) {
        let end = self.site.tokens[self.site.focus].end + 1;
        let statements = Statements::of(self.site.language, self.text.source.tail(0), end);
        self.hearing = Some(Hearing::new(judge, statements, refusal));
    }

    pub fn bytes_judged(&self) -> usize {
        self.hearing.as_ref().map_or(0, Hearing::bytes_read)
    }

    pub fn is_judged(&self) -> bool {
        self.hearing.is_some()
    }

    /// Leaves this site for another.
    pub fn move_to(&mut self, focus: Progress, reach: Reach) {
        let (site, parser) = Site::around(self.site.language, self.text, focus, self.site.error, reach);
        self.start_anew(site, parser);
    }

    /// Leaves this site for one in which the parser stops at the error, although the grammar alone does not see it.
    pub fn stop_at_error(&mut self, reach: Reach) {
        let error = self.site.error;
        let (mut site, parser) = Site::around(self.site.language, self.text, error, error, reach);
        site.states.truncate(site.focus + 1);
        site.refused = Some(site.focus);
        self.start_anew(site, parser);
    }

    fn start_anew(&mut self, site: Site<'a>, parser: Parser<'a>) {
        (self.site, self.parser, self.followed_beyond) = (Rc::new(site), parser, 0);
        self.known.clear();
    }

    /// The site. It is reference-counted, so that it can be read while trials are made.
    pub fn site(&self) -> Rc<Site<'a>> {
        Rc::clone(&self.site)
    }

    pub fn whole_text(&self) -> &GapBuffer {
        &self.text.source
    }

    /// See [`Checkpoints::around_opening`].
    pub fn around_opening(&self, depth: u32) -> (Checkpoint, usize) {
        self.text.around_opening(depth)
    }

    pub fn text_before(&mut self, offset: usize) -> &[u8] {
        self.text.source.head(offset)
    }

    pub fn text_from(&mut self, offset: usize) -> &[u8] {
        self.text.source.tail(offset)
    }

    /// Parses from the token `from` to the end of the text.
    pub fn run(&mut self, mut state: State, from: usize) -> Progress {
        self.visited.clear();
        let mut at = from;
        let progress = loop {
            let Some(token) = self.site.tokens.get(at) else { break self.run_beyond(state) };
            if token.start >= self.horizon {
                break Progress::ACCEPTED;
            }
            // Most trials fail at once, so looking them up would cost more than it saves.
            if at >= from + 2 && (token.is_break() || at.is_multiple_of(COMPARED_EVERY)) {
                let hash = self.parser.hash(&state);
                if self.site.states.get(at).is_some_and(|unedited| self.parser.hash(unedited) == hash) {
                    break self.unedited;
                }
                let key = mix(hash, at as u64);
                if let Some(&known) = self.known.get(&key) {
                    break known;
                }
                self.visited.push(key);
            }
            if !self.parser.advance(&mut state, token.kind, token.indent) {
                break Progress::at(token, state.depth);
            } else if token.kind == Terminal::END {
                break Progress::ACCEPTED;
            }
            at += 1;
        };
        self.known.extend(self.visited.iter().map(|&key| (key, progress)));
        progress
    }

    fn run_beyond(&mut self, state: State) -> Progress {
        let last = self.site.tokens[self.site.tokens.len() - 1];
        // An error beyond the site is a bracket left open, and only a trial that closes one can get past it.
        if self
            .site
            .states
            .get(self.site.tokens.len() - 1)
            .is_some_and(|unedited| self.site.refused.is_none() && state.depth >= unedited.depth)
        {
            return self.unedited;
        }
        let key = mix(self.parser.hash(&state), self.site.tokens.len() as u64);
        if let Some(&known) = self.known.get(&key) {
            return known;
        }
        self.visited.push(key);
        self.followed_beyond += 1;
        let lexer = self.site.lexer_states[self.site.tokens.len()];
        let ending = (self.followed_beyond <= MOST_FOLLOWED_BEYOND).then(|| {
            let checkpoint = Checkpoint { offset: last.end, lexer, parser: self.parser.freeze(&state) };
            let text = &mut *self.text;
            let is_end_needed = self.unedited != Progress::ACCEPTED && self.unedited.offset() >= last.end
                || text.source.len() - last.end <= BYTES_TO_END;
            text.parse_from(
                self.site.language.syntax(),
                checkpoint,
                if is_end_needed { usize::MAX } else { last.end + BYTES_BEYOND },
            )
        });
        ending.and_then(Progress::of).unwrap_or(Progress::at(&last, 0))
    }

    /// Lexes and parses the text with `edits` made. Gives `None` unless that gets past the error and all the edits.
    pub fn verify(&mut self, edits: &[Edit]) -> Option<Verified> {
        let (first, last) = (edits.first()?, edits.last()?);
        if edits.windows(2).any(|pair| pair[0].end > pair[1].start) {
            return None;
        }
        // An edit can join the token before it, and a closing quote gives new meaning to all since the opening one.
        let touched = self.site.token_at(first.start.saturating_sub(1)).min(self.site.states.len() - 1);
        let earliest = self.site.line_start(touched).saturating_sub(1).max(touched.saturating_sub(MOST_RELEXED_BEFORE));
        let from = (0..=earliest).rev().find(|&at| self.site.tokens[at].start <= first.start)?;
        let mut beyond = FIRST_EXCERPT_BYTES;
        let Relexed { old, new, state, is_in_step } = loop {
            match self.relex(edits, from, beyond) {
                Some(relexed) => break relexed,
                None if self.has_run_away(last.end + beyond) => return None,
                None => beyond = beyond.saturating_mul(EXCERPT_GROWTH),
            }
        };
        let growth = ChangeSet::new(edits).growth();
        let edited_end = last.end.saturating_add_signed(growth);
        let progress = match state {
            Err((token, _)) if token.start < edited_end => return None,
            Err((token, _)) if token.start.saturating_add_signed(-growth) >= self.horizon => Progress::ACCEPTED,
            Err((token, depth)) => Progress::at(&token, depth).shifted(-growth),
            Ok(state) if is_in_step => self.run(state, old.end),
            Ok(_) if new.last()?.kind == Terminal::END => Progress::ACCEPTED,
            Ok(_) => Progress::at(new.last()?, 0).shifted(-growth),
        };
        let progress =
            if self.is_judged() && self.site.is_past(progress) { self.judged(edits, progress)? } else { progress };
        // Closing only some of the brackets that are open at the end of the text is progress only if it is done
        // somewhere else: otherwise one unfinished line would count as several problems.
        let is_stuck = progress.without_depth() <= self.site.error.without_depth()
            && last.end >= self.site.tokens[self.site.tokens.len().saturating_sub(2)].start;
        (self.site.is_past(progress) && progress.offset() >= last.end && !is_stuck).then_some(Verified {
            progress,
            old,
            new,
            misfits: OnceCell::new(),
        })
    }

    /// How far the text gets with the edits, by the parser and by the judge.
    fn judged(&mut self, edits: &[Edit], parsed: Progress) -> Option<Progress> {
        let (site, hearing) = (&*self.site, self.hearing.as_mut().filter(|_| parsed >= self.unedited)?);
        let least_end = edits[edits.len() - 1].end.max(hearing.refusal.unwrap_or(0)) + BYTES_JUDGED;
        let is_line_end = |&at: &usize| site.tokens[at].is_break() && !site.is_nested(at);
        let last = (site.token_at(least_end)..site.tokens.len()).find(is_line_end).unwrap_or(site.tokens.len() - 1);
        let is_whole = site.tokens[last..].iter().take(2).any(|token| token.kind == Terminal::END);
        let end = if is_whole { usize::MAX } else { site.tokens[last].start }.min(self.horizon);
        match hearing.try_edits(&self.text.source, edits, Some(end).filter(|&end| end != usize::MAX)) {
            Ruling::Rejected => None,
            Ruling::Accepted => Some(parsed),
            Ruling::Refused(offset) => {
                let at = (site.token_at(offset)..site.tokens.len()).find(|&at| !site.tokens[at].is_break())?;
                let token = &site.tokens[at];
                // Only at the end of the text does a failure with fewer open brackets count as further.
                let is_stuck = token.kind != Terminal::END && Progress::at(token, 0).without_depth() <= site.error;
                (!is_stuck).then(|| parsed.min(Progress::at(token, u32::from(token.kind != Terminal::END))))
            }
        }
    }

    /// Whether a token that reaches the offset `end` has left the site far behind, all on one line. Then the fix has
    /// opened a string, and to follow it for each such fix would cost a pass over a line that may be the whole text.
    fn has_run_away(&self, end: usize) -> bool {
        let site_end = self.site.base + self.site.text.len();
        let beyond = self.text.source.pieces(site_end..end.clamp(site_end, self.text.source.len()));
        end > site_end + BYTES_BEYOND && beyond.iter().all(|piece| memchr::memchr2(b'\n', b'\r', piece).is_none())
    }

    /// Lexes and parses from the token `from` with `edits` made, until that falls in step with the site or is hopeless.
    /// Gives nothing if the lexer needs more than `beyond` bytes after the last edit.
    fn relex(&mut self, edits: &[Edit], from: usize, beyond: usize) -> Option<Relexed> {
        let site = &*self.site;
        let (growth, end) = (ChangeSet::new(edits).growth(), edits[edits.len() - 1].end);
        let edited_end = end.saturating_add_signed(growth);
        // The site has the text of a very long string but no tokens in it, so the lexer cannot get back in step there.
        let least_end = if end > site.tokens[site.tokens.len() - 1].end { edited_end + BYTES_BEYOND } else { 0 };
        let start = site.tokens[from].start;
        let excerpt = edited::excerpt(&self.text.source, edits, start, beyond);
        let mut scanner = site.language.lexer.scan(&excerpt.bytes, start, site.lexer_states[from]);
        let mut state = Ok(site.states[from]);
        let mut new = Vec::with_capacity(32);
        let mut old = from;
        loop {
            let lexer_state = scanner.state;
            let token = scanner.next_token();
            if scanner.reach() >= excerpt.cut {
                return None;
            }
            if token.start >= edited_end {
                let unedited = |offset: usize| offset.saturating_add_signed(-growth);
                let same = Token { start: unedited(token.start), end: unedited(token.end), ..token };
                while old < site.tokens.len() && site.tokens[old].start < same.start {
                    old += 1;
                }
                let twin = (old..site.tokens.len()).take(2).find(|&at| site.tokens[at] == same);
                if let Some(twin) = twin.filter(|&twin| site.lexer_states[twin] == lexer_state) {
                    return Some(Relexed { old: from..twin, new, state, is_in_step: true });
                }
            }
            new.push(token);
            if let Ok(before) = state {
                state = self.parser.feed(before, &token).ok_or((token, before.depth));
            }
            let is_hopeless = state.is_err_and(|(failed, _)| {
                failed.end < edited_end || new.len() > MOST_CHANGED_TOKENS || scanner.has_run_away(&token)
            });
            let is_done = old == site.tokens.len() && (state.is_err() || token.start >= least_end);
            if token.kind == Terminal::END || is_done || is_hopeless {
                let old = from..if token.kind == Terminal::END { site.tokens.len() } else { old };
                return Some(Relexed { old, new, state, is_in_step: false });
            }
        }
    }
}
