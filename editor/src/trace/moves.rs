//! From one position of a trace to another.

use std::path::Path;

use super::Trace;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    Step,
    /// Past the calls that a line makes.
    Over,
    /// To the caller.
    Out,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forwards,
    Backwards,
}

impl Trace {
    /// The position after a move. If there is no such step, it is the start or the end.
    pub fn go(&self, at: usize, how: Move, direction: Direction) -> usize {
        let depth = |at: usize| self.frame(self.steps[at]).depth;
        let deepest = match how {
            Move::Step => u32::MAX,
            Move::Over => depth(at),
            Move::Out => depth(at) - 1,
        };
        let bound = if direction == Direction::Forwards { self.end() } else { 0 };
        self.nearest(at, direction, |other| depth(other) <= deepest).unwrap_or(bound)
    }

    /// The nearest step on a line in that direction, or else in the other. `None` if the line never ran.
    pub fn to_line(&self, at: usize, path: &Path, line: usize, direction: Direction) -> Option<usize> {
        let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let file = self.files.iter().position(|file| file.path == path)? as u32;
        let is_there = |at: usize| self.steps[at].line as usize == line && self.frame(self.steps[at]).file == file;
        let other = if direction == Direction::Forwards { Direction::Backwards } else { Direction::Forwards };
        let here = Some(at).filter(|&at| at < self.end() && is_there(at));
        self.nearest(at, direction, is_there).or(here).or_else(|| self.nearest(at, other, is_there))
    }

    /// The step whose line gave a variable the value that it has at `at`. For a parameter, that is the call.
    /// `up` is as for [`Trace::variables`]. `None` if it has had the value since the recording began.
    pub fn last_change(&self, at: usize, up: usize, name: &str) -> Option<usize> {
        let (history, _) = self.visible(at, up).into_iter().find(|(history, _)| self.text(history.name) == name)?;
        history.at(at)?.maker.map(|step| step as usize)
    }

    fn nearest(&self, at: usize, direction: Direction, is_wanted: impl Fn(usize) -> bool) -> Option<usize> {
        match direction {
            Direction::Forwards => (at + 1..self.end()).find(|&other| is_wanted(other)),
            Direction::Backwards => (0..at).rfind(|&other| is_wanted(other)),
        }
    }
}
