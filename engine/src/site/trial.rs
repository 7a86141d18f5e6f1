//! Trial parses: how far the parser gets once a fix is made.

use std::cell::OnceCell;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Site;
use super::outline::Misfits;
use crate::syntax::checkpoints::{Checkpoint, Ending};
use crate::syntax::lexer::Token;
use crate::syntax::parser::State;
use crate::syntax::parser::stacks::mix;
use crate::syntax::vocabulary::Terminal;
use crate::text::{ChangeSet, Edit};

/// How many trials of one site are followed beyond it. The others count as failing at its end.
const MOST_FAR_TRIALS: usize = 12;
/// A trial is followed to the end of the text if that is near, or if the error is there. Otherwise it is followed only
/// a little way, or each new way of leaving a block open would cost a parse of the whole text.
const BYTES_TO_END: usize = 24_000;
const BYTES_BEYOND: usize = 1_000;
/// How many tokens a fix may change the lexing of, after it has failed, before its lexing is given up.
const MOST_CHANGED_TOKENS: usize = 200;

/// How far a parse got, in the offsets of the text before any trial edit. Further is greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Progress(u64);

impl Progress {
    pub const ACCEPTED: Progress = Progress(u64::MAX);

    /// Failure at a token. Having no bracket open counts as further, and at the end of the text so does having fewer.
    pub fn at(token: &Token, depth: u32) -> Progress {
        let closed = if token.kind == Terminal::END || depth == 0 { 0xffff - depth.min(0xffff) } else { 0 };
        Progress((token.start as u64) << 17 | u64::from(!token.is_break()) << 16 | u64::from(closed))
    }

    /// A failure at whichever token comes first from `offset` on.
    pub fn before(offset: usize) -> Progress {
        Progress((offset as u64) << 17)
    }

    pub fn of(ending: Ending) -> Option<Progress> {
        match ending {
            Ending::Accepted => Some(Progress::ACCEPTED),
            Ending::Refused { token, depth } => Some(Progress::at(&token, depth)),
            Ending::TooDeep => None,
        }
    }

    pub fn offset(self) -> usize {
        (self.0 >> 17) as usize
    }

    /// How many brackets are open, if this is a failure at the end of the text.
    pub fn open_at_end(self) -> usize {
        (self.0 & 0xffff).checked_sub(1).map_or(0, |closed| 0xfffe - closed as usize)
    }

    pub fn without_depth(self) -> Progress {
        Progress(self.0 & !0xffff)
    }

    /// The same place in a text that has grown by `growth` before it.
    pub fn shifted(self, growth: isize) -> Progress {
        if self == Progress::ACCEPTED { self } else { Progress(self.0.saturating_add_signed((growth as i64) << 17)) }
    }
}

/// What the trials of one site have learned. Most fall in step with an earlier one within a few tokens.
#[derive(Default)]
pub struct Trials {
    /// By token and parser state.
    known: FxHashMap<u64, Progress>,
    visited: Vec<u64>,
    far: usize,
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
    /// Those of the site after the fix.
    pub fn misfits(&self, site: &Site) -> Misfits {
        *self.misfits.get_or_init(|| {
            let tokens = site.tokens[..self.old.start].iter().chain(&self.new).chain(&site.tokens[self.old.end..]);
            Misfits::of(&site.language.vocabulary, tokens)
        })
    }
}

impl Site<'_> {
    /// Parses from the token `from` to the end of the text.
    pub fn run(&mut self, mut state: State, from: usize) -> Progress {
        self.trials.visited.clear();
        let mut at = from;
        let progress = loop {
            let Some(token) = self.tokens.get(at) else { break self.run_beyond(state) };
            if token.start >= self.horizon {
                break Progress::ACCEPTED;
            }
            // Most trials fail at once, so looking them up would cost more than it saves.
            if at >= from + 2 && (token.is_break() || at.is_multiple_of(8)) {
                let hash = self.parser.hash(&state);
                if self.states.get(at).is_some_and(|unedited| self.parser.hash(unedited) == hash) {
                    break self.error;
                }
                let key = mix(hash, at as u64);
                if let Some(&known) = self.trials.known.get(&key) {
                    break known;
                }
                self.trials.visited.push(key);
            }
            if !self.parser.advance(&mut state, token.kind, token.indent) {
                break Progress::at(token, state.depth);
            } else if token.kind == Terminal::END {
                break Progress::ACCEPTED;
            }
            at += 1;
        };
        self.trials.known.extend(self.trials.visited.iter().map(|&key| (key, progress)));
        progress
    }

    fn run_beyond(&mut self, state: State) -> Progress {
        let last = self.tokens[self.tokens.len() - 1];
        // An error beyond the site is a bracket left open, and only a trial that closes one can get past it.
        if self
            .states
            .get(self.tokens.len() - 1)
            .is_some_and(|unedited| self.refused.is_none() && state.depth >= unedited.depth)
        {
            return self.error;
        }
        let key = mix(self.parser.hash(&state), self.tokens.len() as u64);
        if let Some(&known) = self.trials.known.get(&key) {
            return known;
        }
        self.trials.visited.push(key);
        self.trials.far += 1;
        let lexer = self.lexer_states[self.tokens.len()];
        let ending = (self.trials.far <= MOST_FAR_TRIALS).then(|| {
            let checkpoint = Checkpoint { offset: last.end, lexer, parser: self.parser.freeze(&state) };
            let mut text = self.whole.borrow_mut();
            let is_end_needed = self.error.offset() >= last.end || text.source.len() - last.end <= BYTES_TO_END;
            text.parse_from(
                self.language.syntax(),
                checkpoint,
                if is_end_needed { usize::MAX } else { last.end + BYTES_BEYOND },
            )
        });
        ending.and_then(Progress::of).unwrap_or(Progress::at(&last, 0))
    }

    pub fn is_past(&self, progress: Progress) -> bool {
        progress > self.error
    }

    /// The token at which a parse failed, or the number of tokens if that was beyond the site.
    pub fn index_of(&self, progress: Progress) -> usize {
        self.tokens.partition_point(|token| Progress::at(token, 0).without_depth() < progress.without_depth())
    }

    /// Lexes and parses the text with `edits` made. Gives nothing unless that gets past the error and all the edits.
    pub fn verify(&mut self, edits: &[Edit]) -> Option<Verified> {
        let (first, last) = (edits.first()?, edits.last()?);
        if edits.windows(2).any(|pair| pair[0].end > pair[1].start) {
            return None;
        }
        // An edit can join the token before it, and a closing quote gives new meaning to all since the opening one.
        let touched = self.token_at(first.start.saturating_sub(1)).min(self.states.len() - 1);
        let mut from = self.line_start(touched).saturating_sub(1).max(touched.saturating_sub(64));
        while from > 0 && self.tokens[from].start > first.start {
            from -= 1;
        }
        let growth: isize = ChangeSet::new(edits).growth();
        let edited_end = last.end.saturating_add_signed(growth);
        // Of a very long string the site has the text, but no tokens to fall in step with.
        let least_end = if last.end > self.tokens[self.tokens.len() - 1].end { edited_end + BYTES_BEYOND } else { 0 };
        let whole = self.whole;
        let mut text = whole.borrow_mut();
        let undo = text.source.inverse(edits);
        text.source.apply(edits);
        let start = self.tokens[from].start;
        let mut scanner = self.language.lexer.scan(text.source.tail(start), start, self.lexer_states[from]);
        let mut state = Ok(self.states[from]);
        let mut new = Vec::with_capacity(32);
        let mut old = from;
        let is_in_step = loop {
            let lexer_state = scanner.state;
            let token = scanner.next_token();
            if token.start >= edited_end {
                let unedited = |offset: usize| offset.saturating_add_signed(-growth);
                let same = Token { start: unedited(token.start), end: unedited(token.end), ..token };
                while old < self.tokens.len() && self.tokens[old].start < same.start {
                    old += 1;
                }
                let twin = (old..self.tokens.len()).take(2).find(|&at| self.tokens[at] == same);
                if let Some(twin) = twin.filter(|&twin| self.lexer_states[twin] == lexer_state) {
                    old = twin;
                    break true;
                }
            }
            new.push(token);
            if let Ok(before) = state {
                state = self.parser.feed(before, &token).ok_or((token, before.depth));
            }
            let is_hopeless = state.is_err_and(|(failed, _)| {
                failed.end < edited_end || new.len() > MOST_CHANGED_TOKENS || scanner.has_run_away(&token)
            });
            let is_done = old == self.tokens.len() && (state.is_err() || token.start >= least_end);
            if token.kind == Terminal::END || is_done || is_hopeless {
                old = old.max(if token.kind == Terminal::END { self.tokens.len() } else { from });
                break false;
            }
        };
        text.source.apply(undo.edits());
        drop(text);
        let progress = match state {
            Err((token, _)) if token.start < edited_end => return None,
            Err((token, _)) if token.start.saturating_add_signed(-growth) >= self.horizon => Progress::ACCEPTED,
            Err((token, depth)) => Progress::at(&token, depth).shifted(-growth),
            Ok(state) if is_in_step => self.run(state, old),
            Ok(_) if new.last()?.kind == Terminal::END => Progress::ACCEPTED,
            Ok(_) => Progress::at(new.last()?, 0).shifted(-growth),
        };
        // Closing only some of the brackets that are open at the end of the text is progress only if it is done
        // somewhere else: otherwise one unfinished line would count as several problems.
        let is_stuck = progress.without_depth() <= self.error.without_depth()
            && last.end >= self.tokens[self.tokens.len().saturating_sub(2)].start;
        (self.is_past(progress) && progress.offset() >= last.end && !is_stuck).then_some(Verified {
            progress,
            old: from..old,
            new,
            misfits: OnceCell::new(),
        })
    }
}
