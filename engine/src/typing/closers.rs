//! The closers of the blocks that are still open at the cursor.

use crate::language::Language;
use crate::syntax::vocabulary::Class;
use crate::text::problem::Problem;
use crate::text::source::Source;

/// The lines that close those blocks, each after its line end, taken from the fixes that finish `text` at the cursor.
///
/// There are none if a line above the cursor's needs more first, for then closing the blocks would mend nothing.
pub fn closers_below(language: &Language, text: &Source, cursor: usize, unfinished: &[Problem]) -> String {
    let between = |from: usize, to: usize| text.pieces(from.min(to)..from.max(to)).concat();
    let is_closer = |line: &str| {
        let mut classes = language.lexer.tokens_of(line).map(|token| language.vocabulary[token.kind].class);
        matches!(classes.next(), Some(Class::Closer | Class::BlockCloser))
            && classes
                .all(|class| matches!(class, Class::Closer | Class::BlockCloser | Class::Separator | Class::Operator))
    };
    let mut below = String::new();
    for edit in unfinished.iter().map_while(|problem| problem.fixes.first()).flat_map(|fix| &fix.edits) {
        if edit.start != edit.end || edit.start.abs_diff(cursor) > super::BYTES_BEHIND {
            break;
        }
        let gap = between(edit.start, cursor);
        let is_above = edit.start < cursor && super::has_line_end(&gap);
        let (own_line, lines) = edit.text.split_at(edit.text.find(['\n', '\r']).unwrap_or(edit.text.len()));
        let is_at_cursor = gap.trim_ascii().is_empty() || !super::has_line_end(&gap);
        let mut later_lines = lines.split(['\n', '\r']).filter(|line| !line.is_empty());
        if !is_at_cursor || is_above && !own_line.is_empty() || !later_lines.all(is_closer) {
            break;
        }
        below += lines;
    }
    below
}
