//! The colours of a window on a long text, without lexing all that is above it each time.

use std::ops::Range;

use super::Language;
use crate::syntax::lexer::LexState;
use crate::syntax::vocabulary::{Colour, Terminal};

/// How far apart the places are from which lexing can start.
const STRIDE: usize = 1024;
/// Each string or comment that is never closed costs a search to the end of the text, so lexing stops after this many.
const MOST_RUNAWAYS: usize = 100;

/// Remembers the lexer's state at places in one text.
#[derive(Default)]
pub struct Colourer {
    marks: Vec<Mark>,
}

#[derive(Clone, Copy)]
struct Mark {
    offset: usize,
    state: LexState,
    /// How far the lexer had looked ahead. An edit before this offset makes the mark invalid.
    reach: usize,
}

impl Colourer {
    /// Call it when the text has changed at `offset`.
    pub fn forget_from(&mut self, offset: usize) {
        self.marks.truncate(self.marks.partition_point(|mark| mark.reach < offset));
    }

    /// The tokens and comments that reach into `window`, and perhaps a few after it. A preprocessor's line, with any
    /// branch that it leaves out, counts as a comment.
    pub fn spans(&mut self, language: &Language, text: &str, window: Range<usize>) -> Vec<(Range<usize>, Colour)> {
        let above = &self.marks[..self.marks.partition_point(|mark| mark.offset <= window.start)];
        let start = above.last().copied().unwrap_or(Mark { offset: 0, state: LexState::START, reach: 0 });
        let mut scanner = language.lexer.scan(&text.as_bytes()[start.offset..], start.offset, start.state);
        scanner.comments = Some(Vec::new());
        let (mut spans, mut runaways) = (Vec::new(), 0);
        while runaways < MOST_RUNAWAYS && scanner.offset() < window.end {
            let token = scanner.next_token();
            let comments = scanner.comments.iter_mut().flat_map(|comments| comments.drain(..));
            spans.extend(comments.filter(|range| range.end > window.start).map(|range| (range, Colour::Comment)));
            match token.kind {
                Terminal::END => break,
                _ if token.end <= window.start => {}
                Terminal::BREAK | Terminal::STRAY => {}
                kind => spans.push((token.range(), language.vocabulary.colour_of(kind))),
            }
            runaways += usize::from(scanner.has_run_away(&token));
            let last = self.marks.last().copied().unwrap_or(start);
            if scanner.offset() >= last.offset + STRIDE {
                self.marks.push(Mark {
                    offset: scanner.offset(),
                    state: scanner.state,
                    reach: scanner.reach().max(last.reach),
                });
            }
        }
        spans
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn colours_after_edits_are_those_from_scratch() {
        let definition = r#"darn 1; language "t"; comment "/*" "*/"; token NAME /\a+/; token STRING /"[^"]*"/;"#;
        let language = Language::compile(definition).unwrap();
        let (mut text, mut colourer) = ("one \"two\" /* three */\n".repeat(300), Colourer::default());
        let mut random = fastrand::Rng::with_seed(3);
        for _ in 0..200 {
            let at = random.usize(..text.len());
            text.replace_range(at..=at, random.choice(["\"", "/*", "*/", "x", ""]).unwrap());
            colourer.forget_from(at);
            let start = random.usize(..text.len());
            let window = start..start + 80;
            assert_eq!(
                colourer.spans(&language, &text, window.clone()),
                Colourer::default().spans(&language, &text, window)
            );
        }
    }
}
