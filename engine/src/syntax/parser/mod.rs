//! Takes tokens one at a time, and turns line breaks into the terminals that a language's layout asks for.
//!
//! Line breaks are judged here and not in the lexer, so a trial parse that closes a bracket also makes the line ends
//! after it count again.

pub mod stacks;
pub mod tables;

use serde::{Deserialize, Serialize};
use stacks::{Arena, Stack, Stacks, mix};
use tables::StateId;

use super::Syntax;
use super::lexer::{Indent, Token};
use super::vocabulary::Terminal;

/// What line breaks mean in a language.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Layout {
    /// Outside brackets they give `NEWLINE`, and indentation gives `INDENT` and `DEDENT`.
    pub offside: bool,
    /// They mean nothing, but a line is indented by the column of its bracket, as in Lisp.
    pub aligned: bool,
    /// Before a token that cannot be taken they give `AUTO_SEMICOLON`.
    pub semicolons: bool,
    /// Tokens before which that happens without a line break.
    pub semicolon_closers: Vec<Terminal>,
    /// Tokens after which, and before which, a line break always ends the statement.
    pub semicolon_after: Vec<Terminal>,
    pub semicolon_before: Vec<Terminal>,
    /// Whether a line break after one of those is an error where no statement can end, as in Go.
    pub is_strict: bool,
}

/// The parser between two tokens. It points into the [`Parser`] that made it.
#[derive(Clone, Copy, Debug)]
pub struct State {
    pub stacks: Stacks,
    /// The indentation of each open block.
    indents: Stack,
    /// The indentation of the line just begun, until its first token comes.
    pending: Option<Indent>,
    /// How many brackets are open.
    pub depth: u32,
    /// Whether the last token makes the next line break count.
    break_counts: bool,
}

impl State {
    /// Whether a semicolon may be inserted before a token: at the start of a line, or before a closer such as `}`.
    #[inline]
    pub fn may_end_statement_before(&self, kind: Terminal, layout: &Layout) -> bool {
        layout.semicolons && (self.pending.is_some() || layout.semicolon_closers.contains(&kind))
    }
}

/// A [`State`] that stands on its own, to be kept and compared.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Frozen {
    /// Each from the top down.
    stacks: Vec<Vec<u32>>,
    indents: Vec<u32>,
    pending: Option<Indent>,
    pub depth: u32,
    break_counts: bool,
}

impl Frozen {
    pub fn size(&self) -> usize {
        self.stacks.iter().map(Vec::len).sum()
    }
}

/// A terminal that could not be taken, with the state that it was offered to.
pub struct Refusal {
    pub state: State,
    pub terminal: Terminal,
}

pub struct Parser<'a> {
    pub syntax: Syntax<'a>,
    pub arena: Arena,
}

impl<'a> Parser<'a> {
    pub fn new(syntax: Syntax<'a>) -> Parser<'a> {
        Parser { syntax, arena: Arena::new() }
    }

    pub fn start(&mut self) -> State {
        let stacks = Stacks::One(self.arena.push(Stack::EMPTY, StateId::START.0.into()));
        State { stacks, indents: Stack::EMPTY, pending: None, depth: 0, break_counts: false }
    }

    #[inline(always)]
    pub fn feed(&mut self, mut state: State, token: &Token) -> Option<State> {
        self.advance(&mut state, token.kind, token.indent).then_some(state)
    }

    /// The parser after a token that is not in the text.
    #[inline]
    pub fn insert(&mut self, mut state: State, terminal: Terminal) -> Option<State> {
        self.advance(&mut state, terminal, Indent::default()).then_some(state)
    }

    /// Takes a token as [`Parser::try_feed`] does, and tells whether it could. If not, the state stays as it was.
    #[inline(always)]
    pub fn advance(&mut self, state: &mut State, kind: Terminal, indent: Indent) -> bool {
        let Syntax { layout, tables, vocabulary, .. } = self.syntax;
        let info = &vocabulary[kind];
        if kind == Terminal::BREAK || state.pending.is_some() || layout.semicolons || !info.also.is_empty() {
            return self.try_feed(*state, kind, indent).map(|next| *state = next).is_ok();
        }
        let Some(stacks) = self.arena.shift(tables, state.stacks, kind) else { return false };
        state.stacks = stacks;
        state.depth = state.depth.saturating_add_signed(info.nesting());
        state.break_counts = layout.offside;
        true
    }

    /// Takes a token of this kind; `indent` matters for a `BREAK` only.
    pub fn try_feed(&mut self, mut state: State, kind: Terminal, indent: Indent) -> Result<State, Refusal> {
        let layout = self.syntax.layout;
        if kind == Terminal::BREAK {
            return self.line_break(state, indent);
        }
        let before = state;
        if let Some(indent) = state.pending.take() {
            if layout.offside {
                state = self.indent_to(state, indent)?;
            } else if layout.semicolon_before.contains(&kind) {
                state = self.take(state, Terminal::AUTO_SEMICOLON).unwrap_or(state);
            }
        }
        let mut next = match self.take(state, kind) {
            Ok(next) => next,
            Err(refusal) if before.may_end_statement_before(kind, layout) => {
                let ended = self.take(state, Terminal::AUTO_SEMICOLON);
                ended.and_then(|ended| self.take(ended, kind)).map_err(|_| refusal)?
            }
            Err(refusal) => return Err(refusal),
        };
        next.depth = next.depth.saturating_add_signed(self.syntax.vocabulary[kind].nesting());
        next.break_counts = layout.offside
            // Where the keyword serves as a property's name, it ends nothing.
            || layout.semicolon_after.contains(&kind)
                && (layout.is_strict || [Some(state), self.take(state, Terminal::AUTO_SEMICOLON).ok()].into_iter().flatten().any(|state| {
                    self.arena.shift(self.syntax.tables, state.stacks, kind).is_some()
                }));
        Ok(next)
    }

    fn line_break(&mut self, mut state: State, indent: Indent) -> Result<State, Refusal> {
        let layout = self.syntax.layout;
        if layout.offside && state.depth == 0 || layout.semicolons {
            if state.break_counts && layout.offside {
                state = self.take(state, Terminal::NEWLINE)?;
            } else if state.break_counts && layout.is_strict {
                state = self.take(state, Terminal::AUTO_SEMICOLON)?;
            } else if state.break_counts {
                state = self.take(state, Terminal::AUTO_SEMICOLON).unwrap_or(state);
            }
            state.pending = Some(if layout.offside { indent } else { Indent::default() });
            state.break_counts = false;
        }
        Ok(state)
    }

    fn indent_to(&mut self, mut state: State, indent: Indent) -> Result<State, Refusal> {
        if indent.opens_block_in(unpack(self.arena.top(state.indents))) {
            state = self.take(state, Terminal::INDENT)?;
            state.indents = self.arena.push(state.indents, pack(indent));
        }
        while indent.columns < unpack(self.arena.top(state.indents)).columns {
            state = self.take(state, Terminal::DEDENT)?;
            state.indents = self.arena.below(state.indents);
        }
        if indent == unpack(self.arena.top(state.indents)) {
            Ok(state)
        } else {
            Err(Refusal { state, terminal: Terminal::BREAK })
        }
    }

    /// Takes a terminal of the grammar, in each of its readings, with no regard for layout.
    pub fn take(&mut self, state: State, terminal: Terminal) -> Result<State, Refusal> {
        let tables = self.syntax.tables;
        let mut stacks = self.arena.shift(tables, state.stacks, terminal);
        for reading in &self.syntax.vocabulary[terminal].also {
            let other = reading.iter().try_fold(state.stacks, |stacks, &part| self.arena.shift(tables, stacks, part));
            stacks = self.arena.union(stacks, other);
        }
        stacks.map(|stacks| State { stacks, ..state }).ok_or(Refusal { state, terminal })
    }

    /// The indentation of each open block, innermost first, ending with none.
    pub fn open_indents(&self, state: &State) -> Vec<Indent> {
        self.arena.values(state.indents).map(unpack).chain([Indent::default()]).collect()
    }

    pub fn open_blocks(&self, state: &State) -> usize {
        self.arena.height(state.indents)
    }

    /// Equal for states that take the same texts in the same way.
    pub fn hash(&self, state: &State) -> u64 {
        let stacks = self.arena.each(&state.stacks).iter();
        let stacks = stacks.fold(0u64, |sum, &stack| sum.wrapping_add(self.arena.hash(stack)));
        let pending = state.pending.map_or(0, |indent| u64::from(pack(indent)) + 1);
        let flags = pending << 24 ^ u64::from(state.depth) << 1 ^ u64::from(state.break_counts);
        mix(mix(stacks, flags), self.arena.hash(state.indents))
    }

    pub fn freeze(&self, state: &State) -> Frozen {
        let values = |&stack: &Stack| self.arena.values(stack).collect();
        let mut stacks: Vec<Vec<u32>> = self.arena.each(&state.stacks).iter().map(values).collect();
        stacks.sort();
        let State { pending, depth, break_counts, .. } = *state;
        Frozen { stacks, indents: values(&state.indents), pending, depth, break_counts }
    }

    pub fn thaw(&mut self, frozen: &Frozen) -> State {
        let mut build =
            |values: &Vec<u32>| values.iter().rev().fold(Stack::EMPTY, |below, &it| self.arena.push(below, it));
        let indents = build(&frozen.indents);
        let stacks: Vec<Stack> = frozen.stacks.iter().map(build).collect();
        let stacks = self.arena.gather(&stacks).expect("a state has at least one stack");
        State { stacks, indents, pending: frozen.pending, depth: frozen.depth, break_counts: frozen.break_counts }
    }
}

fn pack(indent: Indent) -> u32 {
    u32::from(indent.columns) << 16 | u32::from(indent.characters)
}

fn unpack(packed: u32) -> Indent {
    Indent { columns: (packed >> 16) as u16, characters: packed as u16 }
}
