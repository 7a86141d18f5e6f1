//! Passes over the top-level item that an error lies in, so that the rest of the text is still checked.
//!
//! The item cannot be parsed, so the layout suggests where it starts and ends, and the parser chooses among those places.

use std::ops::Range;

use crate::language::Language;
use crate::site::progress::Progress;
use crate::syntax::checkpoints::{Checkpoint, Checkpoints};
use crate::syntax::lexer::{LexState, Token};
use crate::syntax::parser::{Frozen, Parser};
use crate::syntax::vocabulary::{Class, Terminal};
use crate::text::Edit;

/// How far an item may reach on each side of its error, and how far the text after it is parsed to choose its end.
const REACH: usize = 48_000;
/// How many starts, and how many ends, are tried.
const MOST_PLACES: usize = 6;

/// The edit that removes the item around the offset `error`. It keeps the item's preprocessor lines.
pub fn item_around(language: &Language, text: &mut Checkpoints, error: usize) -> Option<Edit> {
    let Bounds { starts, ends, gaps } = Bounds::find(language, text, error);
    let mut best: Option<(Progress, Range<usize>)> = None;
    for &(offset, lexer) in &ends {
        for (start, parser) in &starts {
            let checkpoint = Checkpoint { offset, lexer, parser: parser.clone() };
            let progress = Progress::of(text.parse_from(language.syntax(), checkpoint, error + 2 * REACH))?;
            if progress.offset() > offset && best.as_ref().is_none_or(|(furthest, _)| progress > *furthest) {
                best = Some((progress, *start..offset));
            }
        }
    }
    let (_, item) = best?;
    let kept = gaps.into_iter().filter(|gap| item.start <= gap.start && gap.end <= item.end);
    let kept = if language.lexer.directives.is_empty() {
        String::new()
    } else {
        kept.map(|gap| text.source.copy(gap)).collect()
    };
    Some(Edit::new(item, kept))
}

#[derive(Default)]
struct Bounds {
    /// Where the item may start, each with the parser's state there.
    starts: Vec<(usize, Frozen)>,
    /// Where the next item may start, each with the lexer's state there.
    ends: Vec<(usize, LexState)>,
    gaps: Vec<Range<usize>>,
}

impl Bounds {
    fn find(language: &Language, text: &mut Checkpoints, error: usize) -> Bounds {
        let from = error.saturating_sub(REACH);
        let checkpoint = text.before(from);
        let mut parser = Parser::new(language.syntax());
        let mut state = Some(parser.thaw(&checkpoint.parser));
        let mut scanner = language.lexer.scan(text.source.tail(checkpoint.offset), checkpoint.offset, checkpoint.lexer);
        let mut bounds = Bounds::default();
        let (mut depth, mut last) = (checkpoint.parser.depth as i32, None::<Token>);
        // Whether the line above closed a block at the margin, and whether it ended a statement.
        let (mut follows_block, mut follows_end) = (false, false);
        // Whether the text could have ended where the item starts. If not, this language has unindented lines inside
        // items.
        let mut is_whole = false;
        loop {
            let (lexer, token) = (scanner.state, scanner.next_token());
            if token.kind == Terminal::END || token.start > error + REACH || bounds.ends.len() == MOST_PLACES {
                return bounds;
            }
            let info = &language.vocabulary[token.kind];
            let is_at_margin = last.is_some_and(|last| last.is_break() && last.indent.width() == 0);
            let is_word = matches!(info.class, Class::Name | Class::Keyword);
            let is_main_block =
                follows_block && info.class == Class::BlockOpener && info.name.starts_with(char::is_alphabetic);
            if is_at_margin && (is_word || is_main_block) && !lexer.is_nested() {
                if token.start > error && (follows_block || depth <= 0 && follows_end) {
                    bounds.ends.push((token.start, lexer));
                    if depth <= 0 && (follows_block || is_whole) {
                        return bounds;
                    }
                } else if let Some(state) = state.filter(|_| depth == 0 && (from..=error).contains(&token.start)) {
                    let may_end = parser.insert(state, Terminal::END).is_some();
                    if may_end || follows_block && !is_whole {
                        bounds.starts.clear();
                    } else if bounds.starts.len() == MOST_PLACES {
                        bounds.starts.remove(0);
                    }
                    is_whole |= may_end;
                    bounds.starts.extend((may_end || !is_whole).then(|| (token.start, parser.freeze(&state))));
                }
            }
            if token.is_break() {
                bounds.gaps.push(token.range());
            } else {
                if last.is_some_and(|last| last.is_break()) {
                    follows_block = is_at_margin && info.nesting() < 0;
                }
                follows_end = info.nesting() < 0 || info.name == ";" || language.layout.semicolons;
            }
            depth += info.nesting();
            state.take_if(|state| !parser.advance(state, token.kind, token.indent));
            last = Some(token);
        }
    }
}
