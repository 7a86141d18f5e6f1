//! Finds where the layout first went wrong, when a bracket left open is only noticed far below.

use crate::language::Language;
use crate::site::progress::Progress;
use crate::site::trial::Trials;
use crate::syntax::lexer::{Indent, Token};
use crate::syntax::vocabulary::{Class, Terminal};
use crate::text::lines;

/// How many bytes before an opener the start of its line is looked for.
const LONGEST_LINE: usize = 400;

/// The innermost of `depth` brackets that are open at the error, and the first line after it that is indented as if it
/// had been closed.
pub fn layout_break(
    language: &Language,
    trials: &mut Trials,
    depth: u32,
    error: Progress,
) -> Option<(usize, Progress)> {
    let (checkpoint, stop) = trials.around_opening(depth);
    let mut scanner = language.lexer.scan(trials.text_from(checkpoint.offset), checkpoint.offset, checkpoint.lexer);
    let mut open = checkpoint.parser.depth;
    let mut opener = None;
    while scanner.offset() < stop.min(error.offset()) {
        let token = scanner.next_token();
        let was_outside = open < depth;
        open = open.saturating_add_signed(language.vocabulary[token.kind].nesting());
        if was_outside && open == depth {
            opener = Some((token, scanner.state));
        }
    }
    let (opener, state) = opener?;

    let before = trials.whole_text().pieces(opener.start.saturating_sub(LONGEST_LINE)..opener.start).concat();
    let line = &before[lines::start(&before, before.len())..];
    let own = Indent::of(&line[..line.len() - line.trim_ascii_start().len()]).width();
    let mut scanner = language.lexer.scan(trials.text_from(opener.end), opener.end, state);
    let mut margin = None;
    let mut last: [Option<Token>; 2] = [None; 2];
    loop {
        let token = scanner.next_token();
        if token.kind == Terminal::END || token.start >= error.offset() {
            return None;
        }
        if let [Some(line_break), Some(first)] = last
            && line_break.is_break()
        {
            // The opener's own line may be the deeply indented end of a long heading.
            let width = line_break.indent.width();
            let margin = *margin.get_or_insert(own.min(width.saturating_sub(1)));
            let (word, sign) = (&language.vocabulary[first.kind], &language.vocabulary[token.kind]);
            let is_label = word.class == Class::Name && sign.class == Class::Separator
                || word.class == Class::Keyword && sign.name == ":" && !language.layout.offside;
            if width <= margin && !is_label {
                return Some((opener.start, Progress::at(&first, 0)));
            }
        }
        last = [last[1], Some(token)];
    }
}
