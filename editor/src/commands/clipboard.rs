//! Cut, copy and paste. With nothing selected, they work on whole lines.

use crate::clipboard::Clip;
use crate::document::{Grouping, edit};
use crate::wording::counted;
use crate::workspace::{Editor, OpenFile, TerminalRequest};

pub fn copy(editor: &mut Editor) {
    let clip = clip_of(editor.file());
    let what = if clip.whole_lines {
        "the line".to_owned()
    } else {
        counted(clip.text.chars().count(), "character", "characters")
    };
    // Beginners press Ctrl+C to get out.
    let way_out = if clip.whole_lines {
        format!(" To leave darn, press {}.", editor.settings.keymap.how_to("quit"))
    } else {
        String::new()
    };
    editor.say(format!("Copied {what}.{way_out}"));
    editor.file_mut().window.marking = false;
    hold(editor, clip);
}

pub fn cut(editor: &mut Editor) {
    let mut clip = clip_of(editor.file());
    let file = editor.file_mut();
    let range =
        if clip.whole_lines { file.document.selected_lines(file.selection()) } else { file.selection().range() };
    if range.is_empty() {
        return;
    }
    file.assist.stop_typing();
    file.replace(range, "", Grouping::Alone);
    // Lines that are cut one after another are pasted together.
    if clip.whole_lines && editor.last_command == "cut" && editor.clipboard.own().whole_lines {
        clip.text.insert_str(0, &editor.clipboard.own().text);
    }
    hold(editor, clip);
}

pub fn paste(editor: &mut Editor) {
    let clip = editor.clipboard.paste();
    let file = editor.file_mut();
    let document = &file.document;
    if clip.text.is_empty() {
        editor.say("Nothing has been copied in darn. Text from elsewhere goes in with your terminal's own paste key.");
    } else {
        let text =
            if clip.line_ending == document.line_ending() { clip.text } else { document.with_line_ending(&clip.text) };
        let selection = file.selection();
        if clip.whole_lines && selection.is_empty() {
            let start = document.line_start(selection.cursor);
            file.apply(&[edit(start..start, text)], None, Grouping::Alone);
        } else {
            file.replace(selection.range(), &text, Grouping::Alone);
        }
        file.assist.stop_typing();
    }
}

/// Inserts what the terminal pasted, as one step of undo and with its own indentation.
pub fn insert_pasted(file: &mut OpenFile, text: &str) {
    let document = &file.document;
    let text = document.with_line_ending(text);
    file.replace(file.selection().range(), &text, Grouping::Alone);
    file.assist.stop_typing();
}

fn clip_of(file: &OpenFile) -> Clip {
    let document = &file.document;
    let (whole_lines, line_ending) = (file.selection().is_empty(), document.line_ending());
    let mut text = document
        .slice(if whole_lines { document.selected_lines(file.selection()) } else { file.selection().range() })
        .into_owned();
    if whole_lines && !text.ends_with(['\n', '\r']) {
        text += line_ending;
    }
    Clip { text, whole_lines, line_ending }
}

/// Puts a clip on darn's own clipboard, and asks the terminal to copy it too.
pub(super) fn hold(editor: &mut Editor, clip: Clip) {
    if editor.clipboard.is_too_large_to_share(&clip.text) {
        editor.warn("That is too large for the terminal's clipboard. It can be pasted only in darn.");
    }
    editor.terminal_request = Some(TerminalRequest::Copy(clip.text.clone()));
    editor.clipboard.copy(clip);
}
