//! Where statements seem to start and end, by indentation and brackets alone. A judge confirms each use of this guess.

use std::ops::Range;

use crate::language::Language;
use crate::syntax::lexer::LexState;
use crate::syntax::vocabulary::{Class, Terminal};

pub struct Statements {
    /// In order of their starts.
    all: Vec<Statement>,
}

struct Statement {
    /// It ends where the next one in its block starts, or where the block ends.
    range: Range<usize>,
    /// The number of the first statement of its block.
    first: usize,
    /// Whether it has turned out to go on the one before, as an `else` does.
    is_continuation: bool,
}

/// A run of lines that start alike.
struct Block {
    indent: u16,
    depth: i32,
    lexer: LexState,
    /// The number of its latest statement.
    last: usize,
}

impl Statements {
    /// Those that start before `until`.
    pub fn of(language: &Language, text: &[u8], until: usize) -> Statements {
        let mut scanner = language.lexer.scan(text, 0, LexState::START);
        let (mut all, mut open): (Vec<Statement>, Vec<Block>) = Default::default();
        let (mut depth, mut line_indent) = (0, None);
        loop {
            let (lexer, token) = (scanner.state, scanner.next_token());
            if token.start >= until && token.kind != Terminal::END {
                return Statements { all };
            } else if token.is_break() {
                line_indent = Some(token.indent.width()).filter(|_| !lexer.is_nested());
                continue;
            }
            let (info, indent) = (&language.vocabulary[token.kind], line_indent.take());
            let depth_before = depth - i32::from(info.middler || info.nesting() < 0);
            depth += info.nesting();
            let is_left = |block: &mut Block| {
                token.kind == Terminal::END || block.depth > depth_before || indent.is_some_and(|it| it < block.indent)
            };
            while let Some(block) = open.pop_if(is_left) {
                all[block.last].range.end = token.start;
            }
            if token.kind == Terminal::END {
                return Statements { all };
            }
            let is_word = matches!(info.class, Class::Name | Class::Keyword | Class::Value)
                || info.closes == 0 && info.name.starts_with(char::is_alphabetic);
            let Some(indent) = indent.filter(|_| is_word) else { continue };
            let mut first = all.len();
            if let Some(block) = open.pop_if(|block| (block.indent, block.depth) == (indent, depth_before)) {
                all[block.last].range.end = token.start;
                // In PHP, a line of code and a line of the page may be indented alike.
                if block.lexer.has_modes_of(lexer) {
                    first = all[block.last].first;
                }
            }
            open.push(Block { indent, depth: depth_before, lexer, last: all.len() });
            all.push(Statement { range: token.start..usize::MAX, first, is_continuation: false });
        }
    }

    /// How many start at or before an offset. Offsets with the same count have the same [`Statements::earlier`].
    pub fn count_up_to(&self, offset: usize) -> usize {
        self.all.partition_point(|statement| statement.range.start <= offset)
    }

    /// What can be left out before an offset, in order: of each block, all but the latest statement. At the offset
    /// itself one more stays, since a misspelt `else` needs its `if`.
    pub fn earlier(&self, offset: usize) -> Vec<Range<usize>> {
        let mut ranges = Vec::new();
        let mut count = self.count_up_to(offset).saturating_sub(1);
        while let Some(latest) = count.checked_sub(1).map(|at| &self.all[at]) {
            if latest.is_continuation {
                count -= 1;
            } else {
                ranges.extend(Some(self.all[latest.first].range.start..latest.range.start).filter(|it| !it.is_empty()));
                count = latest.first;
            }
        }
        ranges.reverse();
        ranges
    }

    /// Notes that the statement which starts at an offset cannot stand without the one before it.
    pub fn join_to_previous(&mut self, start: usize) {
        let number = self.count_up_to(start) - 1;
        self.all[number].is_continuation = true;
    }

    /// Those that hold an offset or end just there, shortest first.
    pub fn around(&self, offset: usize) -> Vec<Range<usize>> {
        let earlier = self.all[..self.count_up_to(offset)].iter().map(|statement| statement.range.clone());
        let mut ranges: Vec<_> = earlier.filter(|range| (offset..usize::MAX).contains(&range.end)).collect();
        ranges.sort_by_key(Range::len);
        ranges
    }
}
