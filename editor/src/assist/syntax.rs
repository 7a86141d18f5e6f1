//! The range that a selection grows to.

use std::ops::Range;

use darn_engine::{Analyzer, Colour, Colourer, Language, Level, Options, lines};

/// The smallest range that holds more than `selected`, by darn's own parse tree and tokens. Where those say nothing,
/// and in a language that darn only colours, lines and their indentation count too.
pub fn larger(
    language: &Language,
    analyzer: &mut Analyzer,
    options: &Options,
    text: &str,
    selected: Range<usize>,
) -> Option<Range<usize>> {
    let holds_more = |range: &Range<usize>| holds(range, &selected) && *range != selected;
    let mut ranges = analyzer.with_structure(options, |structure| structure.ranges_around(selected.clone()));
    ranges.retain(holds_more);
    let mut of_lines = sections(language, text);
    if ranges.is_empty() || language.about().level == Level::Colour {
        of_lines.extend(blocks_of_lines(text, selected.start));
    }
    let cuts_none = |new: &Range<usize>| ranges.iter().all(|range| holds(range, new) || holds(new, range));
    of_lines.retain(|range| holds_more(range) && cuts_none(range));
    ranges.into_iter().chain(of_lines).min_by_key(Range::len)
}

fn holds(outer: &Range<usize>, inner: &Range<usize>) -> bool {
    outer.start <= inner.start && inner.end <= outer.end
}

/// Each heading of a Markdown, TOML or INI text, with all up to the next heading of its level or a higher one.
fn sections(language: &Language, text: &str) -> Vec<Range<usize>> {
    let sign = match &*language.about().name {
        "markdown" => '#',
        "toml" | "ini" => '[',
        _ => return Vec::new(),
    };
    let is_heading = |(token, colour): &(Range<usize>, Colour)| {
        let starts_line = token.start == 0 || matches!(text.as_bytes()[token.start - 1], b'\n' | b'\r');
        starts_line && text[token.start..].starts_with(sign) && *colour != Colour::Operator
    };
    let level = |start: usize| text[start..].bytes().take_while(|&byte| byte == b'#').count();
    let (mut sections, mut open) = (Vec::new(), Vec::<usize>::new());
    let headings = Colourer::default().spans(language, text, 0..text.len()).into_iter().filter(is_heading);
    for next in headings.map(|(token, _)| token.start).chain([text.len()]) {
        while let Some(start) = open.pop_if(|start| level(*start) >= level(next)) {
            sections.push(start..text[..next].trim_end().len());
        }
        open.push(next);
    }
    sections
}

/// The line at `offset`, its paragraph, and each line above that it is indented under, with all that is under that.
fn blocks_of_lines(text: &str, offset: usize) -> Vec<Range<usize>> {
    let mut blocks = Vec::new();
    let mut offer =
        |block: Range<usize>| blocks.extend(Some(block).filter(|it| it.start <= offset && offset <= it.end));
    // The indentation and the start of each line whose block has not ended.
    let mut open: Vec<(usize, usize)> = Vec::new();
    let (mut paragraph, mut line_start, mut last_end) = (None, 0, 0);
    // At the end of the text comes an empty line, which ends every block.
    loop {
        let line = &text[line_start..lines::next_start(text, line_start)];
        let (indent, words) = (line.len() - line.trim_start().len(), line.trim());
        if words.is_empty() {
            paragraph.take().into_iter().for_each(|start| offer(start..last_end));
        }
        let ends_blocks = !words.is_empty() || line.is_empty();
        while let Some((_, start)) = open.pop_if(|(outer, _)| ends_blocks && *outer >= indent) {
            offer(start..last_end);
        }
        if line.is_empty() {
            return blocks;
        } else if !words.is_empty() {
            let start = line_start + indent;
            last_end = start + words.len();
            offer(start..last_end);
            open.push((indent, start));
            paragraph.get_or_insert(start);
        }
        line_start += line.len();
    }
}
