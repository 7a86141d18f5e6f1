//! What each event does to the editor: a key goes to the open dialog or to the pane, or types, or gives a command.

mod mouse;
mod pane;

use std::time::{Duration, Instant};

use crossterm::event::{Event, KeyCode, KeyEventKind, KeyModifiers};
use darn_engine::Obstacle;
use ratatui::layout::Size;

use crate::commands::{self, Command};
use crate::settings::Key;
use crate::workspace::{Dialog, Editor, Input, TerminalRequest};

/// The first key after a pause this long checks whether the file has changed on disk. So an idle editor need not poll.
const PAUSE: Duration = Duration::from_millis(700);

pub fn handle(editor: &mut Editor, event: Event) {
    let after_pause = editor.last_event.elapsed() > PAUSE;
    match event {
        Event::Key(key) if key.kind != KeyEventKind::Release => take_input(editor, Input::Key(key.into()), after_pause),
        Event::Paste(text) => take_input(editor, Input::Paste(text), after_pause),
        Event::Mouse(mouse) => mouse::handle(editor, mouse),
        Event::Resize(width, height) => {
            editor.size = Size::new(width, height);
            editor.terminal_request = Some(TerminalRequest::Redraw);
            editor.settle();
        }
        Event::FocusGained => check_disk(editor),
        _ => {}
    }
}

/// The letter or digit that an event is about to add at the cursor, if that is all it does to the screen's row.
pub fn letter_to_type(editor: &Editor, event: &Event) -> Option<char> {
    let key = Key::from(event.as_key_press_event()?);
    let is_plain = (key.modifiers - KeyModifiers::SHIFT).is_empty() && editor.settings.keymap.command(key).is_none();
    let is_alone = editor.dialog.is_none() && editor.other_window().is_none() && editor.file().selection().is_empty();
    key.code.as_char().filter(|letter| letter.is_alphanumeric() && is_plain && is_alone && !editor.pane.has_keys())
}

pub fn check_disk(editor: &mut Editor) {
    if editor.dialog.is_none() {
        commands::disk::check_for_changes(editor);
        // With nothing to tell, a view that the wheel has scrolled stays where it is.
        if editor.standing().is_some() || editor.notice.is_some() {
            editor.settle();
        }
    }
}

fn take_input(editor: &mut Editor, input: Input, after_pause: bool) {
    editor.notice = None;
    editor.stop_waiting();
    // An unmodified text is reloaded before the key changes it. A modified one needs a question, asked after the key.
    let looks = after_pause && editor.dialog.is_none();
    let was_modified = editor.file().document.is_modified();
    if looks && !was_modified {
        commands::disk::check_for_changes(editor);
        editor.file_mut().settle();
    }
    let is_foreign = editor.file().assist.unchecked.is_some_and(|it| it.why == Obstacle::OtherLanguage);
    if is_foreign && input.code() == Some(KeyCode::Enter) {
        commands::file_settings::choose_again_by_text(editor);
    }
    dispatch(editor, input);
    if looks && was_modified && editor.dialog.is_none() && editor.terminal_request.is_none() {
        editor.file_mut().settle();
        commands::disk::check_for_changes(editor);
    }
    editor.settle();
    editor.last_event = Instant::now();
}

fn dispatch(editor: &mut Editor, input: Input) {
    let keymap = &editor.settings.keymap;
    let command = match input {
        Input::Key(key) => keymap.command(key).and_then(commands::named),
        Input::Paste(_) => None,
    };
    match (input, editor.dialog.take()) {
        // Esc and a quick next key arrive as Alt and that key.
        (Input::Key(key), dialog) if command.is_none() && follows_escape(key) => {
            editor.dialog = dialog;
            dispatch(editor, Input::Key(Key::new(KeyCode::Esc, KeyModifiers::NONE)));
            dispatch(editor, Input::Key(key.without(KeyModifiers::ALT)));
        }
        (input, Some(dialog)) => match command.map(|command| command.name) {
            _ if input.code() == Some(KeyCode::Esc) => {}
            Some("copy") => {}
            Some("quit") => commands::files::quit(editor),
            Some("paste") => {
                let pasted = Input::Paste(editor.clipboard.paste().text);
                answer(editor, dialog, pasted);
            }
            _ => answer(editor, dialog, input),
        },
        (input, None) if editor.pane.has_keys() => pane::handle(editor, input, command),
        (Input::Paste(text), None) => {
            commands::cursors::insert_pasted(editor.file_mut(), &text);
            editor.finish_command("");
        }
        (Input::Key(key), None) => press(editor, key, command),
    }
}

fn press(editor: &mut Editor, key: Key, command: Option<&'static Command>) {
    if editor.answer_standing(key) {
        editor.finish_command("");
    } else if let Some(character) = key.character() {
        let closes = editor.settings.auto_close && editor.file().cursor_count() == 1;
        let type_it = if closes { commands::pairs::type_character } else { commands::typing::type_character };
        type_it(editor.file_mut(), character);
        editor.finish_command("");
    } else if let Some(command) = command {
        command.perform(editor, false);
    } else if let Some(command) =
        editor.settings.keymap.command(key.without(KeyModifiers::SHIFT)).and_then(commands::named)
    {
        command.perform(editor, true);
    } else {
        editor.say(format!("{key} does nothing. {} lists the commands.", editor.settings.keymap.how_to("commands")));
    }
}

fn answer(editor: &mut Editor, dialog: Dialog, input: Input) {
    match dialog {
        Dialog::Question(question) => question.handle(editor, input),
        Dialog::Prompt(prompt) => prompt.handle(editor, input),
        Dialog::Picker(picker) => picker.handle(editor, input),
        Dialog::Search(search) => commands::search::handle(search, editor, input),
    }
}

fn follows_escape(key: Key) -> bool {
    key.modifiers.contains(KeyModifiers::ALT) && matches!(key.code, KeyCode::Char(_) | KeyCode::Enter | KeyCode::Tab)
}
