//! The pane below the code. It shows one thing at a time: a run's output, the samples, or a recorded run.

mod basis;
mod output;
mod samples;
mod stepper;

use std::path::PathBuf;

use ratatui::layout::{Rect, Size};

use super::{Editor, OpenFile};
use crate::layout::panel::BAR_ROWS;
use crate::run::Typed;
use crate::workspace::Dialog;
pub use basis::Basis;
pub use output::{Ended, Output};
pub use samples::{Samples, Work};
pub use stepper::{Feed, Part, Stepper};

/// The least height of the pane, with its title. If the code cannot have as many rows too, only the one of the two
/// that has the keyboard is shown.
const FEWEST_ROWS: u16 = 4;

#[derive(Default)]
pub struct Pane {
    shown: Option<Kind>,
    has_keys: bool,
    is_whole_screen: bool,
    /// The output, the samples and the stepper are each kept while another is shown.
    pub output: Option<Output>,
    pub samples: Option<Samples>,
    pub stepper: Option<Stepper>,
    /// What was typed in the last run that was typed to, with the path of its program.
    pub last_input: Option<(PathBuf, Typed)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Output,
    Samples,
    Stepper,
}

#[derive(Clone, Copy)]
pub enum Content<'a> {
    Output(&'a Output),
    Samples(&'a Samples),
    Stepper(&'a Stepper),
}

impl Pane {
    pub fn content(&self) -> Option<Content<'_>> {
        match self.shown? {
            Kind::Output => self.output.as_ref().map(Content::Output),
            Kind::Samples => self.samples.as_ref().map(Content::Samples),
            Kind::Stepper => self.stepper.as_ref().map(Content::Stepper),
        }
    }

    pub fn shows(&self, kind: Kind) -> bool {
        self.shown == Some(kind)
    }

    /// What it shows, if it has the keys.
    pub fn focused(&self) -> Option<Content<'_>> {
        self.content().filter(|_| self.has_keys)
    }

    pub fn has_keys(&self) -> bool {
        self.focused().is_some()
    }

    pub fn is_whole_screen(&self) -> bool {
        self.is_whole_screen
    }

    /// Shows it, without moving the keyboard focus.
    pub fn show(&mut self, kind: Kind) {
        self.shown = Some(kind);
    }

    pub fn take_keys(&mut self) {
        self.has_keys = true;
    }

    pub fn give_keys_back(&mut self) {
        (self.has_keys, self.is_whole_screen) = (false, false);
    }

    pub fn toggle_whole_screen(&mut self) {
        (self.has_keys, self.is_whole_screen) = (true, !self.is_whole_screen);
    }

    /// Closes the pane, and stops whatever is running in it.
    pub fn close(&mut self) {
        self.stop();
        self.give_keys_back();
        (self.shown, self.stepper) = (None, None);
    }

    /// Keeps what the present run has been given, for the next. A run that was given nothing loses nothing.
    pub fn remember_input(&mut self) {
        if let Some(output) = self.output.as_ref().filter(|output| !output.typed.is_empty()) {
            self.last_input = Some((output.basis.path.clone(), output.typed.clone()));
        }
    }

    /// Ends the program and the samples, if they are running.
    pub fn stop(&mut self) {
        self.remember_input();
        self.output.as_mut().map(Output::kill);
        self.samples.as_mut().map(Samples::abandon_work);
    }

    pub(super) fn follow(&mut self, files: &[OpenFile]) {
        let output = self.output.as_mut().map(|it| &mut it.basis);
        let samples = self.samples.as_mut().map(|it| &mut it.basis);
        let stepper = self.stepper.as_mut().map(|it| &mut it.basis);
        [output, samples, stepper].into_iter().flatten().for_each(|basis| basis.follow(files));
    }

    /// How many rows it has below the code, with its title; 0 if there is no room for both.
    fn rows_below_code(size: Size) -> u16 {
        let room = size.height.saturating_sub(BAR_ROWS);
        if room < 2 * FEWEST_ROWS { 0 } else { (size.height * 2 / 5 + 1).clamp(FEWEST_ROWS, room / 2) }
    }

    fn covers_code(&self, size: Size) -> bool {
        self.has_keys() && (self.is_whole_screen || Pane::rows_below_code(size) == 0)
    }

    /// The pane's area with its title. It lies between the message and the bar of keys.
    pub fn area(&self, size: Size) -> Rect {
        let rows =
            if self.covers_code(size) { size.height.saturating_sub(BAR_ROWS) } else { Pane::rows_below_code(size) };
        Rect::new(0, size.height.saturating_sub(rows + 1), size.width, rows)
    }

    /// The pane's area without its title.
    pub fn body(&self, size: Size) -> Rect {
        let area = self.area(size);
        Rect { y: area.y + 1, height: area.height.saturating_sub(1), ..area }
    }
}

impl<'a> Content<'a> {
    pub fn basis(self) -> &'a Basis {
        match self {
            Content::Output(output) => &output.basis,
            Content::Samples(samples) => &samples.basis,
            Content::Stepper(stepper) => &stepper.basis,
        }
    }
}

impl Editor {
    /// Where the pane is on the screen. A question or a list takes its room for a while.
    pub fn pane_area(&self) -> Option<Rect> {
        let gives_way = matches!(self.dialog, Some(Dialog::Question(_) | Dialog::Picker(_)));
        Some(self.pane.area(self.size)).filter(|area| !area.is_empty() && !gives_way && self.pane.content().is_some())
    }

    pub fn is_code_covered(&self) -> bool {
        self.pane_area().is_some() && self.pane.covers_code(self.size)
    }

    /// The line of `file` that the stepper is at, from 1. Once the text has changed, no line is.
    pub fn line_of_step(&self, file: &OpenFile) -> Option<usize> {
        let Some(Content::Stepper(stepper)) = self.pane.content() else { return None };
        let is_there = stepper.shown_in.is_some() && stepper.shown_in == file.path && stepper.basis.holds_for(file);
        let has_finished = stepper.is_at_end() && stepper.trace.crash.is_none() && !stepper.trace.is_cut_short;
        (is_there && !has_finished && !stepper.basis.is_outdated()).then(|| stepper.call().line)
    }

    /// The rows that the pane takes from the windows. While it covers them, they stay as they were.
    pub(super) fn rows_for_pane(&self) -> u16 {
        self.pane_area().map_or(0, |_| Pane::rows_below_code(self.size))
    }

    /// Gives the program's terminal the size that it is shown at.
    pub(super) fn fit_output(&self) {
        let body = self.pane.body(self.size);
        if let Some(output) = self.pane.output.as_ref().filter(|_| !body.is_empty()) {
            output.console.resize(Size::new(body.width, body.height - output.rows_for_calls(body.height)));
        }
    }
}
