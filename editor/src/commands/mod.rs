//! Everything that a key can do. One table feeds the key bindings, the palette and the help page.

mod changes;
pub mod clipboard;
mod completing;
mod converting;
pub mod cursors;
pub mod disk;
pub mod encoding;
pub mod file_picker;
pub mod file_settings;
pub mod files;
pub mod fixes;
mod folder_search;
mod grouping;
mod lines;
mod menus;
pub mod moving;
mod names;
pub mod opening;
pub mod pairs;
pub mod pane;
pub mod paths;
pub mod problems;
mod renaming;
mod replacing;
mod restoring;
pub mod running;
pub mod sampling;
pub mod search;
mod selecting;
pub mod stepping;
mod sudo;
pub mod typing;
mod windows;

use crate::settings::Keymap;
use crate::workspace::{Editor, OpenFile, TerminalRequest};
use Action::{Do, Each, Edit, Move};
use moving::Motion;

pub struct Command {
    /// Its name in the settings file. These names are stored by users, so they never change.
    pub name: &'static str,
    pub title: &'static str,
    pub keys: &'static [&'static str],
    pub action: Action,
}

#[derive(Clone, Copy)]
pub enum Action {
    /// Moves the cursor, and selects if Shift is held or the mark is set.
    Move(Motion),
    /// Needs only the current file, and sees to its cursors itself.
    Edit(fn(&mut OpenFile)),
    /// Needs only the current file, and is called once for each cursor.
    Each(fn(&mut OpenFile)),
    /// Needs the whole editor.
    Do(fn(&mut Editor)),
}

pub fn named(name: &str) -> Option<&'static Command> {
    COMMANDS.iter().find(|command| command.name == name)
}

pub fn standard_keymap() -> Keymap {
    Keymap::new(COMMANDS.iter().map(|command| (command.name, command.keys)))
}

impl Command {
    /// `selecting` makes a move extend the selection.
    pub fn perform(&self, editor: &mut Editor, selecting: bool) {
        if !pane::keeps_keys(self.name) {
            editor.pane.give_keys_back();
        }
        let variant = cursors::variant_of(self.name).filter(|_| editor.file().cursor_count() > 1);
        match variant.map_or(self.action, Do) {
            Move(motion) => {
                moving::perform(editor.file_mut(), motion, selecting);
                editor.last_command = self.name;
                return;
            }
            Edit(edit) => edit(editor.file_mut()),
            Each(edit) => editor.file_mut().at_each_cursor(edit),
            Do(action) => action(editor),
        }
        editor.finish_command(self.name);
    }
}

const fn command(name: &'static str, title: &'static str, keys: &'static [&'static str], action: Action) -> Command {
    Command { name, title, keys, action }
}

/// In the order of the palette and the help page.
#[rustfmt::skip]
pub static COMMANDS: &[Command] = &[
    command("take-fix", "Take the fix on offer", &["ctrl+t"], Do(fixes::take_offered)),
    command("tab", "Take the fix on this line, or indent", &["tab"], Do(fixes::tab)),
    command("list-fixes", "List the other fixes", &["ctrl+l"], Do(fixes::list_fixes)),
    command("next-problem", "Go to the next problem", &["ctrl+n", "f8"], Do(problems::next)),
    command("previous-problem", "Go to the previous problem", &["shift+f8"], Do(problems::previous)),
    command("list-problems", "List all problems", &["f7"], Do(problems::list)),
    command("take-sure-fixes", "Take all sure fixes", &[], Do(fixes::take_sure)),
    command("toggle-repair", "Turn repair off or on for this file", &[], Do(fixes::toggle)),
    command("own-message", "Show the compiler's own message", &["alt+?", "shift+f1"], Do(problems::show_own_message)),
    command("show-grouping", "Show how this expression groups", &["alt+g"], Do(grouping::show)),
    command("run", "Run the program", &["f5", "f9"], Do(running::run)),
    command("run-again", "Run again with the last input", &["alt+.", "ctrl+f5"], Do(running::run_again)),
    command("show-output", "Show the last run's output", &["alt+r", "shift+f5"], Do(pane::show_output)),
    command("whole-screen", "Give the pane the whole screen", &["alt+=", "f11"], Do(pane::toggle_whole_screen)),
    command("run-samples", "Try the program on its samples", &["alt+y", "shift+f9"], Do(sampling::run)),
    command("save-sample", "Keep the last run as a sample", &["alt+;"], Do(sampling::save)),
    command("step", "Step through a run", &["alt+p", "ctrl+f9"], Do(stepping::record)),
    command("step-from-cursor", "Step through a run from this line", &["alt+q"], Do(stepping::record_from_cursor)),
    command("complete", "Complete the word", &["ctrl+b", "alt+/"], Do(completing::complete)),
    command("go-to-declaration", "Go to where this name is declared", &["f12", "alt+d"], Do(names::go_to_declaration)),
    command("go-back", "Go back to before the last jump", &["alt+,"], Do(names::go_back)),
    command("list-uses", "List the uses of this name", &["alt+l", "shift+f12"], Do(names::list_uses)),
    command("go-to-name", "Go to a function or class by name", &["alt+j"], Do(names::go_to_name)),
    command("describe", "Show this name's type or signature", &["alt+k"], Do(names::describe)),
    command("rename", "Rename this name in the whole program", &["shift+f2", "alt+a"], Do(renaming::rename)),

    command("save", "Save", &["ctrl+s"], Do(files::save)),
    command("save-as", "Save as", &[], Do(files::save_as)),
    command("save-as-utf-8", "Save as UTF-8", &["alt+u"], Do(converting::save_as_utf8)),
    command("save-with-sudo", "Save with sudo", &[], Do(files::save_with_sudo)),
    command("open", "Open a file, or switch to one", &["ctrl+o"], Do(file_picker::show)),
    command("new", "New file", &[], Do(opening::new_file)),
    command("next-file", "Next open file", &["f6", "ctrl+pagedown"], Do(files::next)),
    command("previous-file", "Previous open file", &["shift+f6", "ctrl+pageup"], Do(files::previous)),
    command("reload", "Reload from disk", &[], Do(disk::reload)),
    command("show-change", "Show a change, or take it back", &["alt+c"], Do(changes::show)),
    command("close", "Close this file", &["ctrl+w"], Do(files::close)),
    command("quit", "Quit", &["ctrl+q", "f10"], Do(files::quit)),

    command("undo", "Undo", &["ctrl+z"], Do(typing::undo)),
    command("redo", "Redo", &["ctrl+y"], Do(typing::redo)),
    command("cut", "Cut the selection or the line", &["ctrl+x", "ctrl+k"], Do(clipboard::cut)),
    command("copy", "Copy the selection or the line", &["ctrl+c"], Do(clipboard::copy)),
    command("paste", "Paste", &["ctrl+v", "ctrl+u"], Do(clipboard::paste)),
    command("find", "Find", &["ctrl+f"], Do(search::find)),
    command("find-next", "Find next", &["f3"], Do(search::find_next)),
    command("find-previous", "Find previous", &["shift+f3"], Do(search::find_previous)),
    command("replace", "Replace", &["ctrl+r"], Do(search::replace)),
    command("find-in-folder", "Find in the files of this folder", &["alt+s"], Do(search::find_in_folder)),
    command("go-to-line", "Go to line", &["ctrl+g"], Do(moving::go_to_line)),

    command("select-all", "Select all", &["ctrl+a"], Edit(selecting::all)),
    command("mark", "Set the mark, to select without Shift", &["ctrl+space", "f4"], Edit(selecting::toggle_mark)),
    command("grow-selection", "Grow the selection by syntax", &["ctrl+e"], Do(selecting::grow)),
    command("shrink-selection", "Shrink the selection again", &["alt+e"], Edit(selecting::shrink)),
    command("deselect", "Clear the selection", &["esc"], Edit(selecting::clear)),
    command("indent", "Indent lines", &[], Edit(lines::indent)),
    command("dedent", "Dedent lines", &["shift+tab"], Edit(lines::dedent)),
    command("reindent", "Re-indent the selection or the file", &["alt+i"], Do(lines::reindent)),
    command("comment", "Comment or uncomment lines", &["ctrl+/"], Do(lines::toggle_comment)),
    command("duplicate", "Duplicate lines", &["ctrl+d"], Each(lines::duplicate)),
    command("move-lines-up", "Move lines up", &["alt+up", "ctrl+up"], Edit(lines::move_up)),
    command("move-lines-down", "Move lines down", &["alt+down", "ctrl+down"], Edit(lines::move_down)),

    command("add-next-match", "Add a cursor at the next match", &["alt+n"], Do(cursors::add_next_match)),
    command("skip-match", "Skip this match for the next", &["alt+x"], Do(cursors::skip_match)),
    command("add-cursor-above", "Add a cursor above", &["alt+shift+up"], Do(|editor| cursors::add_in_column(editor, false))),
    command("add-cursor-below", "Add a cursor below", &["alt+shift+down"], Do(|editor| cursors::add_in_column(editor, true))),
    command("add-cursors-on-lines", "Add a cursor to each selected line", &["alt+m"], Do(cursors::add_on_lines)),

    command("split-beside", "Split the window, side by side", &["alt+v"], Do(|editor| windows::split(editor, false))),
    command("split-stacked", "Split the window, one above the other", &["alt+h"], Do(|editor| windows::split(editor, true))),
    command("other-window", "Go to the other window, or the pane", &["alt+o"], Do(windows::go_to_other)),
    command("close-window", "Close this window, or the pane", &["alt+w"], Do(windows::close)),

    command("commands", "List the commands", &["ctrl+p", "f2"], Do(menus::palette)),
    command("help", "Help", &["f1"], Do(menus::help)),
    command("language", "Change the language", &[], Do(menus::language)),
    command("theme", "Change the theme", &[], Do(menus::theme)),
    command("toggle-wrap", "Turn soft wrap off or on", &[], Edit(|file| file.window.viewport.wrap ^= true)),
    command("settings", "Open the settings file", &[], Do(menus::settings)),
    command("suspend", "Suspend to the shell", &["alt+z"], Do(|editor| editor.terminal_request = Some(TerminalRequest::Suspend))),
    command("redraw", "Redraw the screen", &[], Do(|editor| editor.terminal_request = Some(TerminalRequest::Redraw))),

    command("new-line", "New line", &["enter"], Edit(typing::new_line)),
    command("insert-tab", "Type a real tab character", &["alt+t"], Each(typing::type_tab)),
    command("backspace", "Delete backwards", &["backspace"], Each(pairs::backspace)),
    command("delete", "Delete forwards", &["delete"], Each(typing::delete)),
    command("backspace-word", "Delete a word backwards", &["alt+backspace", "ctrl+backspace"], Each(typing::backspace_word)),
    command("delete-word", "Delete a word forwards", &["ctrl+delete"], Each(typing::delete_word)),
    command("left", "Move left", &["left"], Move(Motion::Left)),
    command("right", "Move right", &["right"], Move(Motion::Right)),
    command("up", "Move up", &["up"], Move(Motion::Up)),
    command("down", "Move down", &["down"], Move(Motion::Down)),
    command("word-left", "Move a word left", &["ctrl+left", "alt+left", "alt+b"], Move(Motion::WordLeft)),
    command("word-right", "Move a word right", &["ctrl+right", "alt+right", "alt+f"], Move(Motion::WordRight)),
    command("line-start", "Move to the start of the line", &["home"], Move(Motion::LineStart)),
    command("line-end", "Move to the end of the line", &["end"], Move(Motion::LineEnd)),
    command("page-up", "Move a page up", &["pageup"], Move(Motion::PageUp)),
    command("page-down", "Move a page down", &["pagedown"], Move(Motion::PageDown)),
    command("file-start", "Move to the start of the file", &["ctrl+home"], Move(Motion::FileStart)),
    command("file-end", "Move to the end of the file", &["ctrl+end"], Move(Motion::FileEnd)),
    command("matching-bracket", "Move to the matching bracket", &["ctrl+]"], Move(Motion::MatchingBracket)),
];
