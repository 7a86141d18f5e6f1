//! Splits a text into the parts that carry meaning, so that the editor can tell which white space is safe to change.

use std::ops::Range;

use super::Language;
use crate::syntax::lexer::{Indent, LexState};
use crate::syntax::vocabulary::Terminal;

/// A part of a text. What lies between two is blank space that means nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stretch {
    /// A token of code, or a preprocessor's line with any branch that it leaves out.
    Token,
    /// A token, and the blanks before it, where even those count: in a template string, or in the page around PHP.
    Text,
    /// A comment, or anything else that is passed over.
    Comment,
    /// A `\` that continues a line, with the line end after it.
    Join,
    /// Under the offside rule: the empty stretch before the first token of a line that is outside all brackets.
    Statement {
        /// How many blocks it is in. `None` if it is level with no open block.
        depth: Option<usize>,
    },
}

impl Language {
    /// The stretches of a text, in order. Two texts with the same tokens, texts and depths mean the same.
    #[doc(hidden)]
    pub fn stretches(&self, text: &str) -> Vec<(Range<usize>, Stretch)> {
        let mut scanner = self.lexer.scan(text.as_bytes(), 0, LexState::START);
        scanner.comments = Some(Vec::new());
        let (mut stretches, mut brackets, mut blocks) = (Vec::new(), 0u32, vec![Indent::default()]);
        let mut line_start = None;
        loop {
            let (from, is_in_text) = (scanner.offset(), self.lexer.is_in_text(scanner.state));
            let token = scanner.next_token();
            let passed = scanner.comments.replace(Vec::new()).into_iter().flatten();
            if is_in_text {
                stretches.push((from..token.end, Stretch::Text));
            } else {
                stretches.extend(passed.map(|range| (range.clone(), self.passed_over(&text[range]))));
            }
            if token.kind == Terminal::END {
                return stretches;
            } else if token.is_break() {
                line_start = Some(token.indent).filter(|_| self.layout.offside && brackets == 0);
                continue;
            }
            if let Some(indent) = line_start.take() {
                let statement = Stretch::Statement { depth: enter(&mut blocks, indent) };
                stretches.push((token.start..token.start, statement));
            }
            if !is_in_text {
                stretches.push((token.range(), Stretch::Token));
            }
            brackets = brackets.saturating_add_signed(self.vocabulary[token.kind].nesting());
        }
    }

    fn passed_over(&self, text: &str) -> Stretch {
        if !self.lexer.directives.is_empty() && text.starts_with('#') {
            Stretch::Token
        } else if text.starts_with('\\') && text.ends_with(['\n', '\r']) {
            Stretch::Join
        } else {
            Stretch::Comment
        }
    }
}

/// Opens or closes blocks for a line with this indentation, and gives its depth.
fn enter(blocks: &mut Vec<Indent>, indent: Indent) -> Option<usize> {
    if indent.opens_block_in(*blocks.last()?) {
        blocks.push(indent);
    }
    while blocks.pop_if(|block| block.columns > indent.columns).is_some() {}
    (blocks.last() == Some(&indent)).then(|| blocks.len() - 1)
}
