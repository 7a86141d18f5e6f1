//! Records a run step by step, and answers questions about any moment of it.
//!
//! ```text
//! recorder, in the language's own debugger ─► events in a file ─┐
//!                  └─► the program's output, with marks in it ──┴─► Trace ─► moves
//! ```
//!
//! A position is a number from 0 to [`Trace::end`]. Below the end it is a step, seen before its line runs. The end is
//! the moment after the run. Each variable keeps the list of its changes, so no position needs a replay.

mod events;
mod moves;
mod output;
mod recorders;
mod recording;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::path::{Path, PathBuf};

pub use moves::{Direction, Move};
pub use output::Printed;
pub use recorders::{can_record, has_recorder};
pub use recording::{Failure, Options, Recording, record};

/// A recorded run. It has at least one step.
#[derive(Default)]
pub struct Trace {
    /// A sentence on how the run or the recording ended.
    pub ending: String,
    /// Whether a limit or Ctrl+C ended it.
    pub is_cut_short: bool,
    /// The step that crashed.
    pub crash: Option<usize>,
    /// One for each position, the end too.
    steps: Vec<Step>,
    frames: Vec<Frame>,
    files: Vec<SourceFile>,
    /// The globals of a language in which they belong to no one file.
    globals: Scope,
    /// Every name and value, one after another.
    texts: String,
    output: output::Output,
}

/// A call that is open at some position.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Call<'a> {
    pub function: &'a str,
    pub path: &'a Path,
    /// From the program's folder, and printable.
    pub file: &'a str,
    /// From 1.
    pub line: usize,
    /// 1 for the outermost.
    pub depth: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Variable<'a> {
    pub name: &'a str,
    /// One printable line.
    pub value: &'a str,
    pub is_global: bool,
    /// The bytes of `value` that are new.
    pub changed: Option<Range<usize>>,
}

#[derive(Clone, Copy)]
struct Step {
    frame: u32,
    line: u32,
}

/// One call of a function, from its start to its end.
struct Frame {
    function: Text,
    file: u32,
    depth: u32,
    caller: Option<Step>,
    variables: Scope,
}

struct SourceFile {
    path: PathBuf,
    name: String,
    globals: Scope,
}

type Scope = Vec<History>;

struct History {
    name: Text,
    changes: Vec<Change>,
}

#[derive(Clone, Copy)]
struct Change {
    /// The first position that has this value.
    from: u32,
    /// The step whose line made the change.
    maker: Option<u32>,
    /// `None` where the variable has gone.
    value: Option<Text>,
}

/// A range of [`Trace::texts`].
#[derive(Clone, Copy)]
struct Text {
    start: u32,
    end: u32,
}

impl History {
    fn at(&self, at: usize) -> Option<Change> {
        self.changes[..self.changes.partition_point(|change| change.from as usize <= at)].last().copied()
    }
}

impl Trace {
    /// The last position, which is also the number of steps.
    pub fn end(&self) -> usize {
        self.steps.len() - 1
    }

    /// The innermost call.
    pub fn call(&self, at: usize) -> Call<'_> {
        self.call_of(self.steps[at])
    }

    /// Innermost first.
    pub fn calls(&self, at: usize) -> impl Iterator<Item = Call<'_>> {
        self.stack(at).map(|step| self.call_of(step))
    }

    /// What a call can see, its own variables first. `up` is 0 for the innermost call, 1 for its caller, and so on.
    /// What differs from the position `since` is marked.
    pub fn variables(&self, at: usize, up: usize, since: usize) -> Vec<Variable<'_>> {
        let value_at = |history: &History, at| history.at(at)?.value.map(|value| self.text(value));
        let variable = |(history, is_global): (&History, bool)| {
            let value = value_at(history, at)?;
            let changed = difference(value_at(history, since), value);
            Some(Variable { name: self.text(history.name), value, is_global, changed })
        };
        self.visible(at, up).into_iter().filter_map(variable).collect()
    }

    /// Each with whether it is a global. One that a call's own variable hides is left out.
    fn visible(&self, at: usize, up: usize) -> Vec<(&History, bool)> {
        let Some(frame) = self.stack(at).nth(up).map(|step| self.frame(step)) else { return Vec::new() };
        let exists = |history: &&History| history.at(at).is_some_and(|change| change.value.is_some());
        let own: Vec<&History> = frame.variables.iter().filter(exists).collect();
        let is_seen = |global: &&History| own.iter().all(|own| self.text(own.name) != self.text(global.name));
        let globals =
            self.files[frame.file as usize].globals.iter().chain(&self.globals).filter(exists).filter(is_seen);
        own.iter().map(|&own| (own, false)).chain(globals.map(|global| (global, true))).collect()
    }

    fn stack(&self, at: usize) -> impl Iterator<Item = Step> {
        std::iter::successors(Some(self.steps[at]), |&step| self.frame(step).caller)
    }

    fn call_of(&self, step: Step) -> Call<'_> {
        let frame = self.frame(step);
        let file = &self.files[frame.file as usize];
        let (line, depth) = (step.line as usize, frame.depth as usize);
        Call { function: self.text(frame.function), path: &file.path, file: &file.name, line, depth }
    }

    fn frame(&self, step: Step) -> &Frame {
        &self.frames[step.frame as usize]
    }

    fn text(&self, text: Text) -> &str {
        &self.texts[text.start as usize..text.end as usize]
    }
}

/// The part of `new` that differs from `old`, in whole words and numbers. If text was only removed, it is all of `new`.
fn difference(old: Option<&str>, new: &str) -> Option<Range<usize>> {
    let old = match old {
        Some(old) if old == new => return None,
        old => old.unwrap_or_default(),
    };
    let (old_words, new_words) = (words(old), words(new));
    let is_same = |(old, new): &(&&str, &&str)| old == new;
    let start = old_words.iter().zip(&new_words).take_while(is_same).count();
    let end = old_words[start..].iter().rev().zip(new_words[start..].iter().rev()).take_while(is_same).count();
    let bytes = |words: &[&str]| words.iter().map(|word| word.len()).sum::<usize>();
    let range = bytes(&new_words[..start])..bytes(&new_words[..new_words.len() - end]);
    Some(if range.is_empty() { 0..new.len() } else { range })
}

/// Each word or number, and each character between them.
fn words(text: &str) -> Vec<&str> {
    let is_in_word = |it: char| it.is_alphanumeric() || matches!(it, '_' | '.' | '-');
    let mut words = Vec::new();
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let (word, after) = rest.split_at(rest.find(|it| !is_in_word(it)).unwrap_or(rest.len()).max(first.len_utf8()));
        words.push(word);
        rest = after;
    }
    words
}
