//! Trials before a [`Judge`], which keeps no state and so must read each text from its start.
//!
//! To make that cheap, it gets a short text that leads its parser to the same place:
//!
//! ```text
//! class Marks {                        class Marks {
//!     … 300 lines …                        void Show() {
//!     void Show() {            ───►            int sum = 0;
//!         … 20 lines …                         Print(sum, count);      the fix, and a little of what follows
//!         int sum = 0;
//!         Print(sum count);
//! ```
//!
//! A shortening is used only if, without the fix, the judge says the same of it as of the whole text.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::statements::Statements;
use crate::language::judge::Judge;
use crate::text::gap::GapBuffer;
use crate::text::{ChangeSet, Edit};

/// How much the judge reads in all the trials of one error, which takes about a tenth of a second.
const MOST_BYTES: usize = 300_000;
/// A trial counts as so many bytes more, for the judge's start and for its attempt to recover.
const BYTES_PER_TRIAL: usize = 300;
/// How often a shortening that the judge refuses is given one more statement.
const MOST_ATTEMPTS: usize = 12;

pub struct Hearing {
    judge: &'static dyn Judge,
    pub statements: Statements,
    /// Where the judge refuses the text as it stands. If not given, it takes all that comes before the edits.
    pub refusal: Option<usize>,
    /// What is left out, by the number of statements before the first edit.
    omissions: FxHashMap<usize, Vec<Range<usize>>>,
    bytes_left: usize,
}

/// What the judge makes of a fix.
pub enum Ruling {
    /// It refuses the fix itself, or has no time left for it.
    Rejected,
    /// At this offset of the text before the fix.
    Refused(usize),
    Accepted,
}

impl Hearing {
    pub fn new(judge: &'static dyn Judge, statements: Statements, refusal: Option<usize>) -> Hearing {
        Hearing { judge, statements, refusal, omissions: FxHashMap::default(), bytes_left: MOST_BYTES }
    }

    /// Judges the text up to `end` with the edits made. Without an `end` the text must also be complete.
    pub fn try_edits(&mut self, text: &GapBuffer, edits: &[Edit], end: Option<usize>) -> Ruling {
        let (start, edited_end) = (edits[0].start, edits[edits.len() - 1].end);
        if self.bytes_left == 0 {
            return Ruling::Rejected;
        }
        let omitted = self.omitted_before(text, start.min(self.refusal.unwrap_or(start)));
        let stop = end.unwrap_or(text.len()).max(edited_end);
        let omitted_bytes: usize = omitted.iter().map(Range::len).sum();
        let Some(refusal) = self.ask(&shortened(text, &omitted, edits, stop)) else { return Ruling::Accepted };
        match (refusal + omitted_bytes).checked_add_signed(-ChangeSet::new(edits).growth()) {
            Some(offset) if offset >= stop && end.is_some() => Ruling::Accepted,
            Some(offset) if offset >= edited_end => Ruling::Refused(offset),
            _ => Ruling::Rejected,
        }
    }

    pub fn bytes_read(&self) -> usize {
        MOST_BYTES - self.bytes_left
    }

    fn ask(&mut self, text: &[u8]) -> Option<usize> {
        let refusal = self.judge.refusal(text);
        self.bytes_left = self.bytes_left.saturating_sub(refusal.unwrap_or(text.len()) + BYTES_PER_TRIAL);
        refusal
    }

    fn omitted_before(&mut self, text: &GapBuffer, offset: usize) -> Vec<Range<usize>> {
        let key = self.statements.count_up_to(offset);
        if let Some(known) = self.omissions.get(&key) {
            return known.clone();
        }
        let omitted = self.confirmed_omissions(text, offset).unwrap_or_default();
        self.omissions.entry(key).or_insert(omitted).clone()
    }

    fn confirmed_omissions(&mut self, text: &GapBuffer, offset: usize) -> Option<Vec<Range<usize>>> {
        // The rest of the line is needed to tell which token is refused.
        let known = self.refusal.unwrap_or(offset);
        let rest = text.copy_from(known, BYTES_PER_TRIAL);
        let stop = known + rest.len();
        for _ in 0..MOST_ATTEMPTS {
            let omitted = Some(self.statements.earlier(offset)).filter(|it| !it.is_empty())?;
            let refusal = self.ask(&shortened(text, &omitted, &[], stop)).unwrap_or(usize::MAX / 2);
            let refusal =
                omitted.iter().fold(refusal, |at, range| if at >= range.start { at + range.len() } else { at });
            if refusal >= known {
                return (self.refusal.is_none() || refusal == known).then_some(omitted);
            }
            self.statements.join_to_previous(omitted.iter().rfind(|range| range.end <= refusal)?.end);
        }
        None
    }
}

/// The text before `end`, less some ranges, and with some edits made after those.
fn shortened(text: &GapBuffer, omitted: &[Range<usize>], edits: &[Edit], end: usize) -> Vec<u8> {
    let omissions = omitted.iter().map(|range| (range.clone(), ""));
    let changes = omissions.chain(edits.iter().map(|edit| (edit.start..edit.end, edit.text.as_str())));
    let (mut bytes, mut copied) = (Vec::new(), 0);
    for (range, written) in changes.chain([(end..end, "")]) {
        let [first, second] = text.pieces(copied..range.start);
        [first, second, written.as_bytes()].into_iter().for_each(|piece| bytes.extend_from_slice(piece));
        copied = range.end;
    }
    bytes
}
