//! A place in a recorded run, and what is chosen there.

use std::path::PathBuf;
use std::sync::Arc;

use super::Basis;
use crate::run::Typed;
use crate::samples::Sample;
use crate::trace::{Call, Trace, Variable};

pub struct Stepper {
    pub basis: Basis,
    pub trace: Trace,
    pub feed: Feed,
    /// The line that the recording began at, if it was not the start.
    pub from_line: Option<usize>,
    pub at: usize,
    /// The position that changes are shown against.
    since: usize,
    pub part: Part,
    /// The chosen call: 0 for the innermost.
    pub up: usize,
    /// The chosen variable, by name so that it stays chosen from step to step. `None` for the first.
    variable: Option<String>,
    /// The chosen line of output. `None` for the last that has been printed.
    line: Option<usize>,
    /// The open file that the chosen call is in, as the editor knows it.
    pub shown_in: Option<PathBuf>,
}

/// What a recorded program reads.
#[derive(Clone)]
pub enum Feed {
    /// This input first, and then the keyboard.
    Typed(Typed),
    Sample(Arc<Sample>),
}

/// What Up, Down and Enter act on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Variables,
    Output,
    Calls,
    Code,
}

impl Part {
    const ALL: [Part; 4] = [Part::Variables, Part::Output, Part::Calls, Part::Code];

    pub fn next(self) -> Part {
        Part::ALL[(self as usize + 1) % Part::ALL.len()]
    }

    pub fn previous(self) -> Part {
        self.next().next().next()
    }

    pub fn name(self) -> &'static str {
        ["Variables", "Output", "Calls", "Code"][self as usize]
    }
}

impl Stepper {
    pub fn new(basis: Basis, trace: Trace, feed: Feed, from_line: Option<usize>) -> Stepper {
        let part = Part::Variables;
        Stepper {
            basis,
            trace,
            feed,
            from_line,
            at: 0,
            since: 0,
            part,
            up: 0,
            variable: None,
            line: None,
            shown_in: None,
        }
    }

    /// Goes to a step, and highlights what the step before it changed.
    pub fn go_to(&mut self, at: usize) {
        (self.at, self.since, self.up, self.line) = (at, at.saturating_sub(1), 0, None);
    }

    /// Goes to a step. Going forwards, it highlights all that has changed on the way.
    pub fn run_to(&mut self, at: usize) {
        let from = self.at;
        self.go_to(at);
        self.since = self.since.min(from);
    }

    pub fn is_at_end(&self) -> bool {
        self.at == self.trace.end()
    }

    /// The chosen call.
    pub fn call(&self) -> Call<'_> {
        self.trace.calls(self.at).nth(self.up).unwrap_or_else(|| self.trace.call(self.at))
    }

    pub fn variables(&self) -> Vec<Variable<'_>> {
        self.trace.variables(self.at, self.up, self.since)
    }

    /// An index into `variables`. `None` where the chosen one does not exist.
    pub fn chosen_variable(&self, variables: &[Variable]) -> Option<usize> {
        variables.iter().position(|variable| self.variable.as_ref().is_none_or(|name| name == variable.name))
    }

    pub fn has_chosen_variable(&self) -> bool {
        self.variable.is_some()
    }

    pub fn choose_variable(&mut self, name: String) {
        self.variable = Some(name);
    }

    pub fn chosen_line(&self) -> Option<usize> {
        self.line.or(self.trace.output_lines(self.at).checked_sub(1))
    }

    /// How many lines of output are listed. While one is being chosen, so are those that are yet to be printed.
    pub fn lines_listed(&self) -> usize {
        self.trace.output_lines(if self.part == Part::Output { self.trace.end() } else { self.at })
    }

    pub fn choose_line(&mut self, index: usize) {
        self.line = self.lines_listed().checked_sub(1).map(|last| index.min(last));
    }

    pub fn choose_part(&mut self, part: Part) {
        (self.part, self.line) = (part, None);
        if part == Part::Output && self.chosen_line().is_none() {
            self.choose_line(0);
        }
    }

    /// Moves the choice in the present part, down if `rows` is positive.
    pub fn move_choice(&mut self, rows: isize) {
        match self.part {
            Part::Variables => {
                let variables = self.variables();
                let index = self.chosen_variable(&variables).map_or(0, |index| index.saturating_add_signed(rows));
                self.variable = variables.get(index).or(variables.last()).map(|variable| variable.name.to_owned());
            }
            Part::Output => self.choose_line(self.chosen_line().map_or(0, |index| index.saturating_add_signed(rows))),
            Part::Calls => {
                self.up = self.up.saturating_add_signed(rows).min(self.trace.calls(self.at).count() - 1);
            }
            Part::Code => {}
        }
    }
}
