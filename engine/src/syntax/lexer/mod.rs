//! Cuts a text into tokens. It reads forwards only, so it can resume anywhere from a small [`LexState`].

mod automaton;
mod build;
mod here_document;
pub mod preprocessor;
mod scanner;
pub mod tags;
pub mod written;

use std::ops::Range;

use automaton::Automaton;
use serde::{Deserialize, Serialize};

use super::vocabulary::Terminal;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Lexer {
    modes: Vec<Mode>,
    lexemes: Vec<Lexeme>,
    /// The mode in which a text starts.
    first_mode: u8,

    /// The names of preprocessor lines; none if there is no preprocessor.
    pub directives: Vec<String>,
    /// Macros that are never defined, so that a branch which needs one is not read.
    pub undefined: Vec<String>,
    /// By terminal: whether the tokens marked `not-after` cannot follow it.
    restricts: Vec<bool>,
    rereadings: Vec<Rereading>,
    recall: Option<Recall>,
    pub tags: Option<tags::Tags>,
    /// Whether any of the four above is in use.
    looks_back: bool,
    pub quotes: Vec<String>,
    pub comments: Vec<(String, String)>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Mode {
    all: Automaton,
    /// Without the tokens marked `not-after`.
    restricted: Option<Automaton>,
    skips: bool,
    /// By byte: whether what starts with it is surely a token, and nothing that is passed over.
    starts_token: Vec<bool>,
}

impl Mode {
    #[inline]
    fn automaton(&self, state: LexState) -> &Automaton {
        self.restricted.as_ref().filter(|_| state.restricted).unwrap_or(&self.all)
    }
}

/// A token that is of another kind after certain tokens, or after all but those. The first of a text never is.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Rereading {
    pub from: Terminal,
    pub to: Terminal,
    pub after: Vec<Terminal>,
    pub unless: bool,
}

/// A name that is of another kind once it has stood after certain tokens, as a class's name has after `class`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Recall {
    pub from: Terminal,
    pub to: Terminal,
    pub after: Vec<Terminal>,
}

/// What happens when a pattern matches.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Lexeme {
    pub terminal: Terminal,
    pub effect: Effect,
    pub change: ModeChange,
    /// Whether characters beyond ASCII must be those of a name.
    pub letters: bool,
    /// How many bytes at the end of a match only show what follows, and are left for the next token.
    pub leaves: usize,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Effect {
    Token,
    Skip,
    /// Skips a line end, so that another line must follow.
    Join,
    /// Skips to `close`, counting each `reopen` on the way.
    Comment {
        close: String,
        reopen: Option<String>,
    },
    /// Runs to `close`, in which `*` stands for what the opener has between `after` and `before`.
    Fenced {
        after: String,
        before: String,
        close: String,
        skip: bool,
    },
    /// Runs to the line that starts with the opener's last word.
    HereDocument,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum ModeChange {
    Stay,
    Push(u8),
    Switch(u8),
    Pop,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: Terminal,
    /// For a `BREAK`, the indentation of the line that it starts.
    pub indent: Indent,
    pub start: usize,
    pub end: usize,
}

impl Token {
    #[inline]
    pub fn range(&self) -> Range<usize> {
        self.start..self.end
    }

    #[inline]
    pub fn is_break(&self) -> bool {
        self.kind == Terminal::BREAK
    }
}

/// A line's indentation measured in two ways. Where they disagree about two lines, tabs and spaces are mixed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Indent {
    /// With a tab stop every eight.
    pub columns: u16,
    pub characters: u16,
}

impl Indent {
    pub fn of(blanks: &[u8]) -> Indent {
        let mut indent = Indent::default();
        for &byte in blanks {
            let columns = if byte == b'\t' { indent.columns | 7 } else { indent.columns };
            indent = Indent { columns: columns.saturating_add(1), characters: indent.characters.saturating_add(1) };
        }
        indent
    }

    /// Whether it is deeper than that of the block around it, by both measures.
    #[inline]
    pub fn opens_block_in(self, outer: Indent) -> bool {
        self.columns > outer.columns && self.characters > outer.characters
    }

    /// As an editor with a tab stop every four shows it, which is how mixed indentation usually came about.
    pub fn width(self) -> u16 {
        self.characters + (u32::from(self.columns - self.characters) * 3 / 7) as u16
    }
}

/// All that the lexer remembers between two tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LexState {
    /// A stack of modes, four bits each, the current one lowest.
    modes: u128,
    depth: u8,
    place: Place,
    restricted: bool,
    /// The last token, if the language has rereadings; otherwise `END`.
    previous: Terminal,
    /// Whether the next name is one to recall, and a Bloom filter of those so far. It may take a name for one of them
    /// wrongly, which does no harm, because the parser reads the new kind as the old one too. A language with tags
    /// recalls its open elements here instead.
    introduces: bool,
    recalled: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Place {
    TextStart,
    LineStart,
    WithinLine,
}

impl LexState {
    pub const START: LexState = LexState {
        modes: 0,
        depth: 0,
        place: Place::TextStart,
        restricted: false,
        previous: Terminal::END,
        introduces: false,
        recalled: 0,
    };
    /// For lexing a scrap of a line.
    pub const WITHIN_LINE: LexState = LexState { place: Place::WithinLine, ..LexState::START };

    /// Whether it is inside a string with fields, or one of its fields.
    pub fn is_nested(self) -> bool {
        self.depth > 0
    }

    pub fn has_modes_of(self, other: LexState) -> bool {
        self.modes == other.modes
    }

    /// How many modes have been entered and not left.
    pub fn depth(self) -> u8 {
        self.depth
    }

    /// The same, for lexing a scrap that goes on the line so far.
    pub fn within_line(self) -> LexState {
        LexState { place: Place::WithinLine, ..self }
    }

    #[inline]
    pub fn is_too_deep(self) -> bool {
        self.depth >= 32
    }

    fn change(&mut self, change: ModeChange) {
        match change {
            ModeChange::Stay => {}
            ModeChange::Push(mode) => {
                (self.modes, self.depth) = (self.modes << 4 | u128::from(mode), self.depth.saturating_add(1));
            }
            ModeChange::Switch(mode) => self.modes = self.modes & !15 | u128::from(mode),
            ModeChange::Pop => (self.modes, self.depth) = (self.modes >> 4, self.depth.saturating_sub(1)),
        }
    }
}

impl Lexer {
    /// Whether it is in a mode that keeps blanks, or in one that a text starts in and that code is embedded in.
    pub fn is_in_text(&self, state: LexState) -> bool {
        let mode = (state.modes & 15) as u8;
        !self.modes[usize::from(mode)].skips || mode != 0 && mode == self.first_mode
    }

    fn reread(&self, kind: Terminal, previous: Terminal) -> Terminal {
        let applies = |it: &&Rereading| it.from == kind && it.after.contains(&previous) != it.unless;
        self.rereadings.iter().find(applies).filter(|_| previous != Terminal::END).map_or(kind, |it| it.to)
    }

    /// The shortest text that is a whole token of this kind.
    pub fn shortest_example(&self, terminal: Terminal) -> Option<String> {
        self.modes[0].all.shortest(|number| {
            let lexeme = &self.lexemes[usize::from(number)];
            lexeme.terminal == terminal && matches!((&lexeme.effect, lexeme.change), (Effect::Token, ModeChange::Stay))
        })
    }

    fn automaton(&self, state: LexState) -> &Automaton {
        self.modes[(state.modes & 15) as usize].automaton(state)
    }

    /// What all of `text` may become with more characters after it.
    pub fn longer_lexemes(&self, text: &[u8], state: LexState) -> Vec<&Lexeme> {
        self.automaton(state).longer(text).into_iter().map(|number| &self.lexemes[usize::from(number)]).collect()
    }

    /// Whether `text`, which starts with a quote or comment that it does not close, may yet be closed.
    pub fn may_end_later(&self, text: &[u8], state: LexState) -> bool {
        let opener = self.automaton(state).longest(text).found.map(|(number, _)| &self.lexemes[usize::from(number)]);
        opener.is_some_and(|opener| !matches!(opener.effect, Effect::Token | Effect::Skip | Effect::Join))
            || !self.longer_lexemes(text, state).is_empty()
    }

    /// The tokens of a scrap of a line, without the closing `BREAK` and `END`.
    pub fn tokens_of<'a>(&'a self, scrap: &'a str) -> impl Iterator<Item = Token> + 'a {
        let mut scanner = self.scan(scrap.as_bytes(), 0, LexState::WITHIN_LINE);
        std::iter::repeat_with(move || scanner.next_token())
            .take_while(|token| token.kind != Terminal::END)
            .filter(|token| !token.is_break())
    }
}
