//! A table that finds the longest of several patterns at the start of a text.

use std::collections::HashMap;

use regex_automata::dfa::{Automaton as _, StartKind, dense};
use regex_automata::nfa::thompson;
use regex_automata::util::{start, syntax};
use regex_automata::{Anchored, MatchKind};
use serde::{Deserialize, Serialize};

use super::{Effect, Lexeme, ModeChange};
use crate::syntax::vocabulary::Terminal;

const MOST_BYTES: usize = 4 << 20;
/// Most tokens have fewer bytes.
const SHORT: usize = 16;
const DEAD: u16 = 0;
const START: u16 = 1;
const NO_LEXEME: u16 = u16::MAX;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Automaton {
    /// By byte: where the row of its class starts in `next`.
    rows: Vec<u32>,
    /// By class, then by state. The row depends on the byte alone, so a step waits for nothing but the one before.
    next: Vec<u16>,
    /// By state.
    lexemes: Vec<u16>,
    /// By state: its lexeme's terminal and change of mode, if that is all there is to it.
    plain: Vec<Option<(Terminal, ModeChange)>>,
}

pub struct Match {
    /// The lexeme's number and its length.
    pub found: Option<(u16, usize)>,
    /// How many bytes decided it, the end of the text counting as one.
    pub read: usize,
}

impl Automaton {
    /// Takes patterns with their lexemes' numbers; at equal length the earlier wins.
    pub fn build(patterns: &[(String, u16)], ignore_case: bool) -> Result<Automaton, String> {
        let texts: Vec<String> = patterns.iter().map(|(pattern, _)| widen(pattern)).collect();
        let config = dense::Config::new()
            .match_kind(MatchKind::All)
            .start_kind(StartKind::Anchored)
            .accelerate(false)
            .dfa_size_limit(Some(MOST_BYTES))
            .determinize_size_limit(Some(MOST_BYTES));
        let syntax = syntax::Config::new().unicode(false).utf8(false).dot_matches_new_line(true);
        let dfa = dense::Builder::new()
            .configure(config)
            .syntax(syntax.case_insensitive(ignore_case))
            .thompson(thompson::Config::new().utf8(false).nfa_size_limit(Some(MOST_BYTES)))
            .build_many(&texts)
            .map_err(|error| innermost_cause(&error))?;
        let start =
            dfa.start_state(&start::Config::new().anchored(Anchored::Yes)).map_err(|error| error.to_string())?;

        let classes: Vec<u8> = (0..=255).map(|byte| dfa.byte_classes().get(byte)).collect();
        let mut samples: Vec<u8> = (0..=255).collect();
        samples.dedup_by_key(|byte| classes[usize::from(*byte)]);
        // That automaton reports a match one byte late; ask what it would report at the end of the text instead.
        let lexeme = |state| {
            let end = dfa.next_eoi_state(state);
            let count = if dfa.is_match_state(end) { dfa.match_len(end) } else { 0 };
            (0..count).map(|at| dfa.match_pattern(end, at)).min().map_or(NO_LEXEME, |id| patterns[id.as_usize()].1)
        };
        let is_dead = |state| {
            lexeme(state) == NO_LEXEME && samples.iter().all(|&byte| dfa.is_dead_state(dfa.next_state(state, byte)))
        };
        let (mut next, mut lexemes) = (vec![DEAD; samples.len()], vec![NO_LEXEME]);
        let mut numbers = HashMap::from([(start, START)]);
        let mut states = vec![start];
        while let Some(&state) = states.get(lexemes.len() - 1) {
            lexemes.push(lexeme(state));
            for &byte in &samples {
                let target = dfa.next_state(state, byte);
                next.push(*numbers.entry(target).or_insert_with(|| {
                    if is_dead(target) {
                        return DEAD;
                    }
                    states.push(target);
                    states.len() as u16
                }));
            }
            if states.len() > usize::from(u16::MAX / 2) {
                return Err("the patterns need too large a table".to_owned());
            }
        }
        let by_class = (0..samples.len()).flat_map(|class| next[class..].iter().step_by(samples.len()).copied());
        let rows = classes.iter().map(|&class| u32::from(class) * lexemes.len() as u32).collect();
        Ok(Automaton { rows, next: by_class.collect(), plain: vec![None; lexemes.len()], lexemes })
    }

    /// Takes the lexemes that its numbers stand for.
    pub fn knowing<'a>(mut self, lexeme: impl Fn(u16) -> &'a Lexeme) -> Automaton {
        let plain = |&number: &u16| {
            let lexeme = (number != NO_LEXEME).then(|| lexeme(number))?;
            (matches!(lexeme.effect, Effect::Token) && lexeme.leaves == 0).then_some((lexeme.terminal, lexeme.change))
        };
        self.plain = self.lexemes.iter().map(plain).collect();
        // No token is empty.
        self.plain.iter_mut().take(usize::from(START) + 1).for_each(|plain| *plain = None);
        self
    }

    /// The bytes with which a lexeme that `wanted` picks can start.
    pub fn first_bytes(&self, wanted: impl Fn(u16) -> bool) -> Vec<u8> {
        let mut leads_there: Vec<bool> = self.lexemes.iter().map(|&it| it != NO_LEXEME && wanted(it)).collect();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (state, &next) in (0..self.lexemes.len()).cycle().zip(&self.next) {
                if leads_there[usize::from(next)] && !leads_there[state] {
                    (leads_there[state], changed) = (true, true);
                }
            }
        }
        (0..=255).filter(|&byte| leads_there[usize::from(self.step(START, byte))]).collect()
    }

    /// The shortest printable text that is a lexeme which `wanted` picks.
    pub fn shortest(&self, wanted: impl Fn(u16) -> bool) -> Option<String> {
        let mut seen = vec![false; self.lexemes.len()];
        let mut queue = std::collections::VecDeque::from([(START, String::new())]);
        while let Some((state, text)) = queue.pop_front() {
            let lexeme = self.lexemes[usize::from(state)];
            if lexeme != NO_LEXEME && !text.is_empty() && wanted(lexeme) {
                return Some(text);
            }
            for byte in (b'a'..=b'z').chain(b'0'..=b'9').chain(b'!'..=b'~') {
                let next = self.step(state, byte);
                if next != DEAD && !std::mem::replace(&mut seen[usize::from(next)], true) {
                    queue.push_back((next, format!("{text}{}", char::from(byte))));
                }
            }
        }
        None
    }

    /// The lexemes that start with all of `text` and are longer.
    pub fn longer(&self, text: &[u8]) -> Vec<u16> {
        let start = text.iter().try_fold(START, |state, &byte| Some(self.step(state, byte)).filter(|&it| it != DEAD));
        let mut seen = vec![false; self.lexemes.len()];
        let (mut waiting, mut found) = (Vec::from_iter(start), Vec::new());
        while let Some(state) = waiting.pop() {
            for &next in self.next[state.into()..].iter().step_by(self.lexemes.len()).filter(|&&next| next != DEAD) {
                if !std::mem::replace(&mut seen[usize::from(next)], true) {
                    waiting.push(next);
                    found.extend(Some(self.lexemes[usize::from(next)]).filter(|&lexeme| lexeme != NO_LEXEME));
                }
            }
        }
        found.sort();
        found.dedup();
        found
    }

    #[inline]
    fn step(&self, state: u16, byte: u8) -> u16 {
        self.next[self.rows[usize::from(byte)] as usize + usize::from(state)]
    }

    /// The longest lexeme with its length, if it is plain ASCII and ends just where the table can go no further, as nearly all do.
    #[inline(always)]
    pub fn without_backtracking(&self, text: &[u8]) -> Option<(Terminal, ModeChange, usize)> {
        let (rows, table, mut state) = (&self.rows[..128], &self.next[..], START);
        let (mut at, mut end) = (0, text.len().min(SHORT));
        loop {
            for &byte in &text[at..end] {
                let next = table[*rows.get(usize::from(byte))? as usize + usize::from(state)];
                if next == DEAD {
                    return self.plain[usize::from(state)].map(|(terminal, change)| (terminal, change, at));
                }
                (state, at) = (next, at + 1);
            }
            at += self.staying(state, &text[at..], rows);
            end = (at < text.len()).then(|| text.len().min(at + SHORT / 4))?;
        }
    }

    pub fn longest(&self, text: &[u8]) -> Match {
        let (mut state, mut at, mut found) = (START, 0, None);
        while let Some(&byte) = text.get(at) {
            let next = self.step(state, byte);
            at += 1;
            if next == DEAD {
                return Match { found, read: at };
            } else if next == state {
                at += self.staying(state, &text[at..], &self.rows);
            }
            state = next;
            let lexeme = self.lexemes[usize::from(state)];
            if lexeme != NO_LEXEME {
                found = Some((lexeme, at));
            }
        }
        Match { found, read: text.len() + 1 }
    }

    /// How many bytes leave a state as it is, as most in a string or comment do. No step here waits for the one before.
    fn staying(&self, state: u16, text: &[u8], rows: &[u32]) -> usize {
        let column = &self.next[usize::from(state)..];
        let stays = |&&byte: &&u8| rows.get(usize::from(byte)).is_some_and(|&row| column[row as usize] == state);
        text.iter().take_while(stays).count()
    }
}

/// Makes `\a` a letter or `_`, and `\w` that or a digit, in any script. Every byte beyond ASCII passes here, which
/// keeps the table small; the lexer then cuts a name at its first character that is no letter.
fn widen(pattern: &str) -> String {
    let mut result = String::new();
    let mut chars = pattern.chars();
    while let Some(c) = chars.next() {
        match if c == '\\' { chars.next() } else { None } {
            Some('a') => result += r"[A-Za-z_\x80-\xff]",
            Some('w') => result += r"[0-9A-Za-z_\x80-\xff]",
            Some(other) => result.extend([c, other]),
            None => result.push(c),
        }
    }
    result
}

fn innermost_cause(error: &dyn std::error::Error) -> String {
    match error.source() {
        Some(cause) => innermost_cause(cause),
        None => error.to_string().lines().last().unwrap_or_default().trim_start_matches("error: ").to_owned(),
    }
}
