//! Splitting the screen between two windows, and going among them and the pane.

use super::disk;
use crate::workspace::Editor;

pub fn split(editor: &mut Editor, is_stacked: bool) {
    let is_new = editor.other_file().is_none();
    editor.split_window(is_stacked);
    let how_to = |command| editor.settings.keymap.how_to(command);
    if editor.other_window().is_none() {
        editor.warn("The terminal is too small to show both windows.");
    } else if is_new {
        editor.say(format!(
            "{} opens another file here. {} closes this window.",
            how_to("open"),
            how_to("close-window")
        ));
    }
}

pub fn go_to_other(editor: &mut Editor) {
    if editor.pane.has_keys() {
        editor.pane.give_keys_back();
    } else if editor.pane.content().is_some() && editor.other_file().is_none_or(|_| editor.split.is_second_in_front) {
        // So the key goes round: the first window, the second, the pane.
        editor.go_to_other_window();
        editor.pane.take_keys();
    } else if has_two(editor) {
        editor.go_to_other_window();
        disk::check_for_changes(editor);
    }
}

pub fn close(editor: &mut Editor) {
    if editor.pane.has_keys() || editor.pane.content().is_some() && editor.other_file().is_none() {
        editor.pane.close();
    } else if has_two(editor) {
        editor.close_window();
    }
}

fn has_two(editor: &mut Editor) -> bool {
    if editor.other_file().is_none() {
        editor.say(format!("There is only one window. {} splits it.", editor.settings.keymap.how_to("split-beside")));
    }
    editor.other_file().is_some()
}
