//! How far a parse got.

use crate::syntax::checkpoints::Ending;
use crate::syntax::lexer::Token;
use crate::syntax::vocabulary::Terminal;

/// How far a parse got, in the offsets of the text before any trial edit. Further is greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Progress(u64);

impl Progress {
    pub const ACCEPTED: Progress = Progress(u64::MAX);

    /// A failure at this token. It counts as further if no bracket is open, and at the end of the text if fewer are.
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
