//! Where a line belongs, by the lines above it and what the language's definition says of them. It changes no text.

mod outline;
mod shifting;
mod tags;
mod whole;

pub use outline::Outline;
use outline::{Line, width};
pub use shifting::shifts;
pub use whole::reindent;

use crate::document::is_word_character;

/// How much of the text above a line is read.
pub const BYTES_ABOVE: usize = 64 << 10;

/// Some lines that brackets hold together.
#[derive(Clone, Copy)]
struct Statement<'o, 't> {
    head: &'o Line<'t>,
    tail: &'o Line<'t>,
}

impl<'t> Outline<'t> {
    /// The indentation that Enter gives after the last line. `unit` is one level.
    pub fn next_indentation(&self, unit: &str) -> String {
        let Some(tail) = self.lines.last() else { return String::new() };
        let statement = Statement { head: &self.lines[tail.head], tail };
        let innermost = self.open.last();
        let opened_here = innermost.filter(|open| open.line + 1 == self.lines.len());
        let is_in_brackets = innermost.is_some_and(|open| !open.is_block);
        if opened_here.is_some_and(|open| open.is_block || self.goes_on(tail))
            || self.is_among(tail.last, &self.about.indent_after)
            || self.is_heading(statement) && (!is_in_brackets || opened_here.is_some())
        {
            return format!("{}{unit}", statement.head.blanks);
        }
        if is_in_brackets || self.goes_on(tail) {
            return tail.blanks.clone();
        }
        // The one statement under a heading without braces ends that too.
        let ended = self.parents().take_while(|&parent| self.has_bare_body(parent)).last();
        ended.map_or(if self.is_closer(tail.first) { tail } else { statement.head }, |it| it.head).blanks.clone()
    }

    /// A quick test that can spare reading the lines above: `false` if [`Outline::aligned`] never gives anything.
    pub fn may_align(&self, token: &str) -> bool {
        self.is_closer(token)
            || self.is_block_opener(token)
            || self.about.indenting.alignments.iter().any(|it| self.is_among(token, &it.words))
    }

    /// The indentation for a next line that starts with `token`, if that decides it. The line now has `blanks`.
    pub fn aligned(&self, token: &str, blanks: &str, unit: &str) -> Option<&str> {
        let above = self.statements().next().filter(|_| self.awaited.is_none());
        // An indentation that the user has chosen is kept, except for the closer of a block.
        let is_untouched = self.next_indentation(unit) == blanks;
        if let Some(open) = self.opener_of(token).map(|at| self.open[at]).filter(|_| self.awaited.is_none()) {
            let wanted = &self.lines[open.head].blanks;
            let is_sure = match token.starts_with(is_word_character) {
                // The word may also end constructs that the definition does not list as brackets.
                true => self.parents().all(|it| self.has_bare_body(it) || width(&it.head.blanks) >= width(blanks)),
                false => open.is_block || is_untouched && self.is_last_on_its_line(open.line, token),
            };
            return (is_sure && width(wanted) < width(blanks)).then_some(wanted);
        }
        if !is_untouched {
            return None;
        }
        if let Some(above) = above.filter(|&above| self.is_block_opener(token) && self.has_bare_body(above)) {
            return Some(&above.head.blanks);
        }
        let alignment = self.about.indenting.alignments.iter().find(|it| self.is_among(token, &it.words))?;
        let is_partner = |line: &Line| {
            self.is_among(line.first, &alignment.partners)
                || self.is_among(line.first, &alignment.words) && self.is_among(line.second, &alignment.partners)
        };
        let last = self.lines.last().filter(|_| self.awaited.is_none())?;
        let has_opened = above.is_none() || self.is_among(last.last, &self.about.indent_after);
        if has_opened {
            return is_partner(last).then_some(&last.blanks);
        }
        // The heading of a block whose opener has a line of its own is level with that line.
        let level = self.statements().nth(1).filter(|_| above.is_some_and(|it| self.is_block_opener(it.head.first)));
        let mut heads = above.into_iter().chain(level).chain(self.parents()).map(|statement| statement.head);
        heads.find(|head| is_partner(head)).map(|head| head.blanks.as_str())
    }

    /// The statements inside the innermost open bracket, last first.
    fn statements(&self) -> impl Iterator<Item = Statement<'_, 't>> {
        let first = self.open.last().map_or(0, |open| open.line + 1);
        let tails = std::iter::successors(self.lines.len().checked_sub(1), |&at| self.lines[at].head.checked_sub(1));
        let tails = tails.take_while(move |&at| at >= first).map(|at| &self.lines[at]);
        tails.map(|tail| Statement { head: &self.lines[tail.head], tail })
    }

    /// Those of them that the last is indented under, nearest first.
    fn parents(&self) -> impl Iterator<Item = Statement<'_, 't>> {
        let mut level = usize::MAX;
        let is_outer = move |statement: &Statement| {
            let own = width(&statement.head.blanks);
            let is_outer = own < level;
            level = level.min(own);
            is_outer
        };
        self.statements().filter(is_outer).skip(1)
    }

    /// Whether a body is indented under it, though no token opens one: `if (a)`, `case 1:`, or `if a` without its colon.
    fn is_heading(&self, statement: Statement) -> bool {
        let (Statement { head, tail }, indenting) = (statement, &self.about.indenting);
        let is_headed = self.is_among(head.first, &indenting.headings);
        match indenting.offside {
            true => is_headed && !tail.has_colon,
            false => is_headed && tail.last == ":" || self.has_bare_body(statement),
        }
    }

    /// Whether it is a heading whose body is the one statement after it.
    fn has_bare_body(&self, Statement { head, tail }: Statement) -> bool {
        let is_heading = |word| self.is_among(word, &self.about.indenting.headings);
        // The `while (…)` that ends a `do` heads nothing.
        let ends_its_statement = self.is_closer(tail.first) && self.is_among(tail.owner, &[tail.second.to_owned()]);
        let ends_in_condition = self.is_closer(tail.last) && is_heading(tail.owner) && !ends_its_statement;
        let ends_in_word = tail.last.starts_with(is_word_character)
            && !self.is_block_opener(tail.last)
            && (is_heading(tail.last) && tail.owner != "."
                || is_heading(head.first) && self.is_among(tail.last, &self.about.indent_after));
        !self.about.indenting.offside && (ends_in_condition && tail.last != "}" || ends_in_word)
    }

    /// Whether the line ends in an operator that needs more after it.
    fn goes_on(&self, line: &Line) -> bool {
        let is_step = line.last == line.owner && matches!(line.last, "+" | "-");
        line.last.starts_with(|c| "([{,=+-*/%&|<?\\".contains(c)) && !is_step && !self.is_closer(line.last)
    }

    fn is_last_on_its_line(&self, line: usize, closer: &str) -> bool {
        let last = self.lines[line].last;
        self.about
            .indenting
            .brackets
            .iter()
            .any(|family| family.words[0] == last && self.is_among(closer, &family.words))
    }
}
