//! Parses the whole text, remembering what each chunk of it does to the parser.
//!
//! ```text
//! text    |--chunk--|--chunk--|--edited--|--chunk--|--chunk--|
//! states  a ------> b ------> c ~~~~~~~> d ------> e ------> f
//!           looked up  looked up  parsed    looked up if d was seen here before
//! ```
//!
//! A chunk remembers several ways in, so a trial fix that leaves the parser in another state is also followed to the
//! end of the text by look-ups. This is only a cache: no result depends on what is in it, or on where chunks end.
//!
//! Chunks start long, so that a long text has few to walk through, and are cut short around each edit and error.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Syntax;
use super::lexer::{LexState, Token};
use super::parser::{Frozen, Parser};
use super::vocabulary::Terminal;
use crate::text::gap::GapBuffer;

const SHORT_CHUNK: usize = if cfg!(test) { 24 } else { 320 };
const LONG_CHUNK: usize = SHORT_CHUNK * if cfg!(test) { 4 } else { 32 };
/// How far from an edit or an error chunks are short.
const NEIGHBOURHOOD: usize = SHORT_CHUNK * if cfg!(test) { 1 } else { 10 };
const MOST_WAYS_IN: usize = 12;
/// In entries of the parser's stacks, all states together.
const MOST_REMEMBERED: usize = 4 << 20;
/// The deepest nesting of brackets that is followed.
pub const MOST_DEPTH: u32 = 2_000;

/// The lexer and the parser at some offset.
#[derive(Clone, Debug)]
pub struct Checkpoint {
    pub offset: usize,
    pub lexer: LexState,
    pub parser: Frozen,
}

/// How a parse ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Accepted,
    /// With this many brackets open.
    Refused {
        token: Token,
        depth: u32,
    },
    TooDeep,
}

/// A text with its checkpoints.
pub struct Checkpoints {
    pub source: GapBuffer,
    chunks: Vec<Chunk>,
    states: Vec<Arc<(LexState, Frozen)>>,
    numbers: FxHashMap<Arc<(LexState, Frozen)>, u32>,
    remembered: usize,
    /// The places that the last parse from the start went through.
    trail: Vec<Passage>,
}

struct Chunk {
    start: usize,
    /// The line ends in it, once counted.
    lines: Option<usize>,
    ways: Vec<Way>,
    /// The greatest `reach` of its ways.
    reach: usize,
}

/// A way through a chunk. Offsets count from the chunk's start.
#[derive(Clone, Copy)]
struct Way {
    entry: Place,
    exit: Place,
    reach: usize,
    least_depth: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Place {
    offset: usize,
    state: u32,
}

#[derive(Clone, Copy)]
struct Passage {
    entry: Place,
    least_depth: u32,
}

impl Checkpoints {
    pub fn new(text: &str) -> Checkpoints {
        Checkpoints {
            source: GapBuffer::new(text),
            chunks: fresh_chunks(0..text.len(), LONG_CHUNK).collect(),
            states: Vec::new(),
            numbers: FxHashMap::default(),
            remembered: 0,
            trail: Vec::new(),
        }
    }

    pub fn edit(&mut self, range: Range<usize>, text: &str) {
        let (first, last) = (self.chunk_at(range.start), self.chunk_at(range.end));
        let moved = |offset: usize| offset + text.len() - range.len();
        let touched = self.chunks[first].start..moved(self.chunk_end(last));
        for chunk in self.chunks[..first].iter_mut().filter(|chunk| chunk.start + chunk.reach > range.start) {
            chunk.ways.retain(|way| chunk.start + way.reach <= range.start);
            chunk.reach = chunk.ways.iter().map(|way| way.reach).max().unwrap_or(0);
        }
        for chunk in &mut self.chunks[last + 1..] {
            chunk.start = moved(chunk.start);
        }
        let keep_empty = touched.is_empty() && last + 1 == self.chunks.len();
        let fresh = fresh_chunks(touched.clone(), SHORT_CHUNK).filter(|_| !touched.is_empty() || keep_empty);
        self.chunks.splice(first..=last, fresh);
        self.source.replace(range.clone(), text);
        self.shorten_chunks_around(range.start);
    }

    fn shorten_chunks_around(&mut self, offset: usize) {
        for at in (self.chunk_at(offset.saturating_sub(NEIGHBOURHOOD))..=self.chunk_at(offset + NEIGHBOURHOOD)).rev() {
            let range = self.chunks[at].start..self.chunk_end(at);
            if range.len() >= 2 * SHORT_CHUNK {
                self.chunks.splice(at..=at, fresh_chunks(range, SHORT_CHUNK));
            }
        }
    }

    /// Parses from the start of the text.
    pub fn parse(&mut self, syntax: Syntax) -> Ending {
        if self.remembered > MOST_REMEMBERED {
            self.chunks.iter_mut().for_each(|chunk| chunk.ways.clear());
            (self.states, self.numbers, self.remembered) = Default::default();
        }
        let mut parser = Parser::new(syntax);
        let start = parser.start();
        let entry = Place { offset: 0, state: self.number(LexState::START, parser.freeze(&start)) };
        let mut trail = std::mem::take(&mut self.trail);
        trail.clear();
        let ending = self.follow(&mut parser, entry, usize::MAX, |passage| trail.push(passage));
        self.trail = trail;
        // The chunk in which a parse ends is parsed anew each time.
        self.shorten_chunks_around(if let Ending::Refused { token, .. } = ending {
            token.start
        } else {
            self.source.len()
        });
        ending
    }

    /// Parses on from a state that need not be the one that the text before it gives. Whatever happens from `horizon`
    /// on counts as acceptance.
    pub fn parse_from(&mut self, syntax: Syntax, checkpoint: Checkpoint, horizon: usize) -> Ending {
        let entry = Place { offset: checkpoint.offset, state: self.number(checkpoint.lexer, checkpoint.parser) };
        match self.follow(&mut Parser::new(syntax), entry, horizon, |_| {}) {
            Ending::Refused { token, .. } if token.end >= horizon => Ending::Accepted,
            Ending::TooDeep if horizon != usize::MAX => Ending::Accepted,
            ending => ending,
        }
    }

    /// The last checkpoint of the last parse that lies before `offset`, or else the first.
    pub fn before(&self, offset: usize) -> Checkpoint {
        let count = self.trail.partition_point(|passage| passage.entry.offset < offset);
        self.checkpoint(self.trail[count.saturating_sub(1)].entry)
    }

    /// A checkpoint before, and an offset after, the last place where the last parse had fewer than `depth` brackets open.
    pub fn around_opening(&self, depth: u32) -> (Checkpoint, usize) {
        let at = self.trail.iter().rposition(|passage| passage.least_depth < depth).unwrap_or(0);
        let stop = self.trail.get(at + 1).map_or(self.source.len(), |next| next.entry.offset + 1);
        (self.checkpoint(self.trail[at].entry), stop)
    }

    /// The line that holds `offset`, counted from 1.
    pub fn line_of(&mut self, offset: usize) -> usize {
        let last = self.chunk_at(offset);
        let mut line = 1 + self.source.count(b'\n', self.chunks[last].start..offset);
        for at in 0..last {
            let range = self.chunks[at].start..self.chunk_end(at);
            line += *self.chunks[at].lines.get_or_insert_with(|| self.source.count(b'\n', range));
        }
        if line > 1 {
            return line;
        }
        // A text without any line feed may end its lines with carriage returns.
        1 + self.source.count(b'\r', 0..offset)
    }

    fn checkpoint(&self, place: Place) -> Checkpoint {
        let (lexer, parser) = (*self.states[place.state as usize]).clone();
        Checkpoint { offset: place.offset, lexer, parser }
    }

    fn follow(
        &mut self,
        parser: &mut Parser,
        mut place: Place,
        horizon: usize,
        mut visit: impl FnMut(Passage),
    ) -> Ending {
        let mut at = self.chunk_at(place.offset);
        while place.offset < horizon {
            while self.chunks.get(at + 1).is_some_and(|next| next.start <= place.offset) {
                at += 1;
            }
            let start = self.chunks[at].start;
            let entry = Place { offset: place.offset - start, ..place };
            let known = self.chunks[at].ways.iter().find(|way| way.entry == entry).copied();
            match known.map_or_else(|| self.cross(parser, at, entry), Ok) {
                Ok(way) => {
                    visit(Passage { entry: place, least_depth: way.least_depth });
                    place = Place { offset: start + way.exit.offset, ..way.exit };
                }
                Err((ending, least_depth)) => {
                    visit(Passage { entry: place, least_depth });
                    return ending;
                }
            }
        }
        Ending::Accepted
    }

    /// Parses to the end of a chunk and remembers the way, or gives the ending with the least depth before it.
    fn cross(&mut self, parser: &mut Parser, at: usize, entry: Place) -> Result<Way, (Ending, u32)> {
        let start = self.chunks[at].start;
        let end = self.chunks.get(at + 1).map_or(usize::MAX, |next| next.start);
        let (lexer, frozen) = &*self.states[entry.state as usize];
        parser.arena.clear();
        let mut state = parser.thaw(frozen);
        let mut least_depth = state.depth;
        let offset = start + entry.offset;
        let mut scanner = parser.syntax.lexer.scan(self.source.tail(offset), offset, *lexer);
        while scanner.offset() < end {
            let token = scanner.next_token();
            let is_too_deep = state.depth > MOST_DEPTH;
            let is_taken = parser.advance(&mut state, token.kind, token.indent);
            if is_too_deep || parser.arena.overflowed || scanner.state.is_too_deep() {
                return Err((Ending::TooDeep, least_depth));
            } else if !is_taken {
                return Err((Ending::Refused { token, depth: state.depth }, least_depth));
            } else if token.kind == Terminal::END {
                return Err((Ending::Accepted, least_depth));
            }
            least_depth = least_depth.min(state.depth);
        }
        let (offset, reach, lexer) = (scanner.offset() - start, scanner.reach() - start, scanner.state);
        let exit = Place { offset, state: self.number(lexer, parser.freeze(&state)) };
        let way = Way { entry, exit, reach, least_depth };
        let chunk = &mut self.chunks[at];
        if chunk.ways.len() == MOST_WAYS_IN {
            // The first way is usually that of the text as it stands.
            chunk.ways.remove(1);
        }
        chunk.ways.push(way);
        chunk.reach = chunk.reach.max(reach);
        Ok(way)
    }

    fn number(&mut self, lexer: LexState, parser: Frozen) -> u32 {
        *self.numbers.entry(Arc::new((lexer, parser))).or_insert_with_key(|key| {
            self.remembered += key.1.size() + 32;
            self.states.push(Arc::clone(key));
            self.states.len() as u32 - 1
        })
    }

    fn chunk_at(&self, offset: usize) -> usize {
        self.chunks.partition_point(|chunk| chunk.start <= offset) - 1
    }

    fn chunk_end(&self, at: usize) -> usize {
        self.chunks.get(at + 1).map_or(self.source.len(), |next| next.start)
    }
}

/// At least one chunk, and none shorter than `size` unless the range is.
fn fresh_chunks(range: Range<usize>, size: usize) -> impl Iterator<Item = Chunk> {
    let count = (range.len() / size).max(1);
    (0..count).map(move |at| Chunk { start: range.start + at * size, lines: None, ways: Vec::new(), reach: 0 })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Language;

    /// Chunks are tiny in this build, so comments, strings and words all straddle them.
    #[test]
    fn a_parse_after_edits_ends_where_one_from_scratch_does() {
        let language = Language::compile(
            r#"darn 1; language "blocks"; offside; comment "/*" "*/"; quotes "\""; brackets "(" ")";
               token NAME /\a\w*/; token STRING /"[^"]*"/;
               file = line*; line = item+ NEWLINE (INDENT line+ DEDENT)?; item = NAME | STRING | "(" item* ")";"#,
        )
        .unwrap();
        let pieces = ["alpha ", "é", "\n", "\n  b\nc ", "(", ")", "(x\n y)", "\"", "\" s \"", "/*", "*/", "/* ( */"];
        let mut random = fastrand::Rng::with_seed(7);
        let mut text = "one (two \"three\")\n  four /* five\n */ six\n".repeat(12);
        let mut kept = Checkpoints::new(&text);
        let mut accepted = 0;
        for _ in 0..3000 {
            let start = text.floor_char_boundary(random.usize(..=text.len()));
            let end = text.floor_char_boundary(start + random.choice([0, 0, 1, 3, 60]).unwrap());
            let (old, new) = (text[start..end].to_owned(), random.choice(pieces).unwrap());
            text.replace_range(start..end, new);
            kept.edit(start..end, new);
            let ending = kept.parse(language.syntax());
            assert_eq!(ending, Checkpoints::new(&text).parse(language.syntax()), "{text}");
            assert_eq!(kept.line_of(start), text[..start].matches('\n').count() + 1);
            accepted += usize::from(ending == Ending::Accepted);
            if ending != Ending::Accepted || old.len() > new.len() && text.len() < 300 {
                text.replace_range(start..start + new.len(), &old);
                kept.edit(start..start + new.len(), &old);
            }
        }
        assert!((300..2700).contains(&accepted), "{accepted}");
    }
}
