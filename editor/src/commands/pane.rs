//! Showing the pane, and which commands go with it.

use crate::workspace::{Editor, Kind};

/// The commands after which the pane keeps the focus.
const WITHIN: [&str; 18] = [
    "run",
    "run-again",
    "show-output",
    "whole-screen",
    "run-samples",
    "save-sample",
    "step",
    "step-from-cursor",
    "own-message",
    "other-window",
    "close-window",
    "save",
    "quit",
    "commands",
    "help",
    "theme",
    "suspend",
    "redraw",
];

/// The commands that work in the pane and move the focus to the code. Any other key may be meant for the program.
const LEADING_OUT: [&str; 15] = [
    "take-fix",
    "list-fixes",
    "next-problem",
    "previous-problem",
    "list-problems",
    "open",
    "next-file",
    "previous-file",
    "find",
    "find-in-folder",
    "replace",
    "go-to-line",
    "go-to-name",
    "go-back",
    "close",
];

pub fn keeps_keys(command: &str) -> bool {
    WITHIN.contains(&command)
}

pub fn is_open_to(command: &str) -> bool {
    keeps_keys(command) || LEADING_OUT.contains(&command)
}

pub fn show_output(editor: &mut Editor) {
    if editor.pane.output.is_none() {
        return editor.say("Nothing has been run yet.");
    }
    editor.pane.show(Kind::Output);
    editor.pane.take_keys();
}

pub fn toggle_whole_screen(editor: &mut Editor) {
    if editor.pane.content().is_none() {
        show_output(editor);
    }
    if editor.pane.content().is_some() {
        editor.pane.toggle_whole_screen();
    }
}
