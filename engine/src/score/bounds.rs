//! The bounds on the effort of proposing and ranking fixes. None is a weight: those are in the tables of costs.
//!
//! Costs are negative log odds: one more makes a fix about 2.7 times less likely. A bound decides which fixes training
//! sees, so run `tools/train.sh` after changing one.

/// A fix whose edits cost this much more than the best so far seldom wins, so it is not tried.
pub const MARGIN: f32 = 6.0;
/// A fix that leaves the text broken prunes its rivals as if it cost this much more, which is about a cheap slip.
pub const NEXT_SLIP: f32 = 5.0;
/// The beam search tries nothing that costs more. Above this cost, Dion's corrector does as well.
pub const DEAREST: f32 = 26.0;
/// The beam search adds an edit to a fix only if an edit of this cost would keep the fix within the margin.
pub const LEAST_LATER_EDIT: f32 = 4.0;
/// The beam's widths: how many unfinished fixes get a second, a third and a fourth edit. Few slips need so many.
pub const WIDTHS: [usize; 3] = [14, 6, 3];
/// How many steps the parser takes in one search, and how many of its fixes are written as text, which is the slow
/// part.
pub const MOST_PARSER_STEPS: usize = 60_000;
pub const MOST_VERIFIED: usize = 32;
/// How many single edits a judge tries.
pub const MOST_JUDGED: usize = 90;

/// How far from the error a corrector looks, in tokens: `ADJACENT` for a slip where the parser stopped, `CLOSE` for one
/// in the same expression, and `REGION` for any other. Nearly all real slips lie within `REGION`.
pub const ADJACENT: usize = 3;
pub const CLOSE: usize = 10;
pub const REGION: usize = 48;
/// In tokens. A longer statement is a table of data, and is not searched from end to end.
pub const LONGEST_STATEMENT: usize = 200;
/// How many tokens the growing region of `--method regional` takes in. Its time is cubic in those that it edits.
pub const LONGEST_REGION: usize = 4_000;
/// How many lines a string or comment that is left open may be closed on. Each is a trial of its own.
pub const MOST_LINES: usize = 40;
/// In bytes: how much of a line is searched on each side of a quote, and how much of a string for its end.
pub const NEAR_QUOTE: usize = 400;
pub const LONGEST_STRING: usize = 2_000;
/// In bytes. Nothing longer is a misspelt word, two words typed as one, or an escape.
pub const LONGEST_WORD: usize = 60;

/// Caps on how many things of one kind are tried or counted, nearest first: `FEW` if each leads to many proposals, more
/// if each is only one. They also cap how often a clue counts, so that no clue decides alone.
pub const FEW: usize = 4;
pub const SEVERAL: usize = 8;
pub const MANY: usize = 20;

/// This many of the best fixes get the clues that are slow to compute, and may be listed, unless they cost too much
/// more than the first.
pub const SHORTLIST: usize = 8;
pub const SHORTLIST_MARGIN: f32 = 9.0;
/// How much mended text the checker reads for one error, which takes some milliseconds. A long text gets fewer tries.
pub const MOST_BYTES_CHECKED: usize = 64 << 10;
