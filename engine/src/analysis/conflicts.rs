//! Git's conflict markers. Which side to keep is the author's choice, so a conflict has no fix; and as both sides stand
//! in the text, nothing else in it can be judged.

use std::ops::Range;

use memchr::memmem;

use crate::language::Language;
use crate::syntax::lexer::LexState;
use crate::syntax::vocabulary::{Colour, Terminal};
use crate::text::gap::GapBuffer;
use crate::text::problem::Problem;

const OPENS: &str = "<<<<<<<";
const PARTS: [&str; 2] = ["|||||||", "======="];
const CLOSES: &str = ">>>>>>>";

/// One for each conflict, even if it is half cleared away. Markers that all lie in strings or comments are only text.
pub fn problems(language: &Language, source: &GapBuffer) -> Vec<Problem> {
    let text = source.copy_all();
    let mut scanner = language.lexer.scan(text.as_bytes(), 0, LexState::START);
    let mut token = scanner.next_token();
    let mut is_code = |at: usize| {
        while token.end <= at && token.kind != Terminal::END {
            token = scanner.next_token();
        }
        let is_text = token.kind > Terminal::AUTO_SEMICOLON
            && matches!(language.vocabulary[token.kind].colour, Colour::Text | Colour::Comment);
        token.start <= at && !token.is_break() && !is_text
    };
    let markers = markers(&text);
    let starts = |line: &Range<usize>, marker: &str| text[line.clone()].starts_with(marker);
    let conflicts = markers.chunk_by(|above, below| !starts(above, CLOSES) && !starts(below, OPENS));
    conflicts
        .filter(|lines| lines.iter().any(|line| starts(line, OPENS) || starts(line, CLOSES)))
        .filter(|lines| lines.iter().any(|line| is_code(line.start)))
        .map(problem)
        .collect()
}

/// Whether the signs of a marker touch a range. This is a quick test that does not copy the text.
pub fn has_marker(source: &GapBuffer, range: Range<usize>) -> bool {
    let end = range.end.saturating_add(OPENS.len()).min(source.len());
    let [head, tail] = source.pieces(range.start.saturating_sub(OPENS.len())..end);
    let seam = [&head[head.len().saturating_sub(OPENS.len())..], &tail[..tail.len().min(OPENS.len())]].concat();
    [head, &seam, tail]
        .iter()
        .any(|piece| [OPENS, CLOSES].iter().any(|it| memmem::find(piece, it.as_bytes()).is_some()))
}

/// The lines that are a marker, alone or before a space and a label.
fn markers(text: &str) -> Vec<Range<usize>> {
    let (mut markers, mut start) = (Vec::new(), 0);
    for line in text.split(['\n', '\r']) {
        let first_word = line.split(' ').next().unwrap_or_default();
        if [OPENS, CLOSES].iter().chain(&PARTS).any(|marker| *marker == first_word) {
            markers.push(start..start + line.len());
        }
        start += line.len() + 1;
    }
    markers
}

fn problem(markers: &[Range<usize>]) -> Problem {
    let message = "Git has marked a merge conflict here: keep the lines that you want, and delete the markers.";
    Problem { marks: markers.to_vec(), ..Problem::of_syntax("merge-conflict", markers[0].start, message) }
}
