//! What a key does while the pane has the focus. None of them changes the text, but for the one that takes a fix.

use std::time::{Duration, Instant};

use crossterm::event::{KeyCode, KeyModifiers};

use crate::commands::moving::{self, Motion};
use crate::commands::{Command, pane, running, stepping};
use crate::run::END_OF_INPUT;
use crate::settings::Key;
use crate::trace::Direction::{Backwards, Forwards};
use crate::trace::Move;
use crate::view;
use crate::workspace::{Content, Editor, Input, Output, Part};

/// An Enter that comes so soon after a character ends a line that was meant for the program.
const TYPING: Duration = Duration::from_secs(2);

pub fn handle(editor: &mut Editor, input: Input, command: Option<&'static Command>) {
    let is_taken = match (editor.pane.focused(), &input) {
        (Some(Content::Output(output)), _) if output.is_running() => to_program(editor, &input, command),
        (Some(Content::Output(_)), Input::Key(key)) => after_run(editor, *key),
        (Some(Content::Samples(_)), Input::Key(key)) => among_samples(editor, *key),
        (Some(Content::Stepper(_)), Input::Key(key)) => in_stepper(editor, *key),
        _ => false,
    };
    match command.filter(|command| pane::is_open_to(command.name)) {
        _ if is_taken => editor.finish_command(""),
        Some(command) => command.perform(editor, false),
        None if input.code() == Some(KeyCode::Esc) => editor.pane.give_keys_back(),
        None => editor.say("Your keys go to the pane below. Esc goes back to the code."),
    }
}

/// For the wheel. Down is positive.
pub fn scroll(editor: &mut Editor, rows: isize) {
    match editor.pane.content() {
        Some(Content::Output(output)) => output.console.emulator().scroll(rows),
        Some(Content::Samples(_)) => scroll_sample(editor, rows),
        Some(Content::Stepper(_)) => choose_in_stepper(editor, rows.signum()),
        None => {}
    }
    editor.settle();
}

/// How far a key scrolls.
fn rows_for(editor: &Editor, code: KeyCode) -> Option<isize> {
    let page = editor.pane.body(editor.size).height.saturating_sub(2).max(1) as isize;
    Some(match code {
        KeyCode::Up => -1,
        KeyCode::Down => 1,
        KeyCode::PageUp => -page,
        KeyCode::PageDown => page,
        KeyCode::Home => isize::MIN,
        KeyCode::End => isize::MAX,
        _ => return None,
    })
}

fn control(key: Key) -> Option<char> {
    key.code.as_char().filter(|_| key.modifiers == KeyModifiers::CONTROL)
}

fn to_program(editor: &mut Editor, input: &Input, command: Option<&Command>) -> bool {
    let rows = input.code().and_then(|code| rows_for(editor, code));
    let Some(output) = &mut editor.pane.output else { return false };
    let key = match input {
        Input::Key(key) => *key,
        Input::Paste(text) => return paste(output, text),
    };
    let reads_keys = output.console.reads_keys();
    match control(key) {
        Some('c') => output.console.interrupt(),
        // On Windows, it is Ctrl+Z that ends the input.
        Some('d' | 'z') => output.type_in(END_OF_INPUT.to_string()),
        Some('v') if command.is_some_and(|it| it.name == "paste") => {
            return paste(output, &editor.clipboard.paste().text);
        }
        _ if command.is_some_and(|command| pane::keeps_keys(command.name)) => return false,
        // A program that reads whole lines gets only Ctrl+U and Ctrl+W, which edit the line.
        Some(letter @ 'a'..='z') if reads_keys || matches!(letter, 'u' | 'w') => {
            output.type_in(char::from(letter as u8 & 0x1f).to_string());
        }
        _ => match (keys_for(key, reads_keys, output), rows) {
            (Some(keys), _) => output.type_in(keys),
            (None, Some(rows)) => output.console.emulator().scroll(rows),
            (None, None) => return matches!(key.code, KeyCode::Left | KeyCode::Right | KeyCode::Delete),
        },
    }
    true
}

fn paste(output: &mut Output, text: &str) -> bool {
    output.type_in(text.replace("\r\n", "\r").replace('\n', "\r"));
    true
}

/// What xterm sends for a key, if the program is to have it.
fn keys_for(key: Key, reads_keys: bool, output: &Output) -> Option<String> {
    let emulator = output.console.emulator();
    let arrow = |letter| format!("\x1b{}{letter}", if emulator.screen().application_cursor() { 'O' } else { '[' });
    Some(match key.code {
        KeyCode::Char(_) => key.character()?.to_string(),
        KeyCode::Enter => "\r".to_owned(),
        KeyCode::Tab => "\t".to_owned(),
        KeyCode::Backspace => "\x7f".to_owned(),
        _ if !reads_keys => return None,
        KeyCode::Up => arrow('A'),
        KeyCode::Down => arrow('B'),
        KeyCode::Right => arrow('C'),
        KeyCode::Left => arrow('D'),
        KeyCode::Home => arrow('H'),
        KeyCode::End => arrow('F'),
        KeyCode::Delete => "\x1b[3~".to_owned(),
        KeyCode::Esc if emulator.screen().alternate_screen() => "\x1b".to_owned(),
        _ => return None,
    })
}

fn after_run(editor: &mut Editor, key: Key) -> bool {
    let rows = rows_for(editor, key.code);
    let Some(output) = &mut editor.pane.output else { return false };
    match (key.code, rows) {
        (KeyCode::Up | KeyCode::Down, Some(step)) if !output.calls().is_empty() => running::walk_calls(editor, step),
        (_, Some(rows)) => output.console.emulator().scroll(rows),
        (KeyCode::Enter, _) if output.typing.take().is_none_or(|time| time.elapsed() > TYPING) => {
            editor.pane.give_keys_back();
        }
        _ if key.character().is_some() || key.code == KeyCode::Enter => {
            output.typing = key.character().map(|_| Instant::now());
            editor.say("The program has ended, and reads no more. Esc goes back to the code.");
        }
        _ => return false,
    }
    true
}

fn among_samples(editor: &mut Editor, key: Key) -> bool {
    let rows = rows_for(editor, key.code);
    let Some(samples) = &mut editor.pane.samples else { return false };
    match (key.code, rows, &samples.work) {
        (_, _, Some(work)) if control(key) == Some('c') => work.stop(),
        (_, _, Some(_)) => return false,
        (KeyCode::Left, ..) => samples.choose(samples.chosen.saturating_sub(1)),
        (KeyCode::Right, ..) => samples.choose(samples.chosen + 1),
        (KeyCode::Enter, ..) if samples.shows_failure() => stepping::record(editor),
        (KeyCode::Enter, ..) => editor.pane.give_keys_back(),
        (_, Some(rows), _) => scroll_sample(editor, rows),
        _ => return false,
    }
    true
}

fn scroll_sample(editor: &mut Editor, rows: isize) {
    let body = editor.pane.body(editor.size);
    if let Some(samples) = &mut editor.pane.samples {
        let reach = view::reach_of_scrolling(samples, body);
        samples.scroll = samples.scroll.saturating_add(rows).clamp(*reach.start(), *reach.end());
    }
}

fn in_stepper(editor: &mut Editor, key: Key) -> bool {
    let rows = rows_for(editor, key.code);
    let Some(stepper) = &mut editor.pane.stepper else { return false };
    match (key.code, key.character().map(|letter| letter.to_ascii_lowercase())) {
        (KeyCode::Right, _) | (_, Some(' ')) => stepping::go(editor, Move::Step, Forwards),
        (KeyCode::Left, _) => stepping::go(editor, Move::Step, Backwards),
        (_, Some('n')) => stepping::go(editor, Move::Over, Forwards),
        (_, Some('p')) => stepping::go(editor, Move::Over, Backwards),
        (_, Some('o')) => stepping::go(editor, Move::Out, Forwards),
        (_, Some('u')) => stepping::go(editor, Move::Out, Backwards),
        (_, Some('c')) => stepping::go_to_cursor(editor, Forwards),
        (_, Some('b')) => stepping::go_to_cursor(editor, Backwards),
        (KeyCode::End, _) => stepping::go_to_bound(editor, Forwards),
        (KeyCode::Home, _) => stepping::go_to_bound(editor, Backwards),
        (KeyCode::Enter, _) => stepping::go_to_chosen(editor),
        (KeyCode::Tab, _) if key.modifiers.is_empty() => stepper.choose_part(stepper.part.next()),
        (KeyCode::Tab, _) => stepper.choose_part(stepper.part.previous()),
        _ => return rows.inspect(|&rows| choose_in_stepper(editor, rows)).is_some(),
    }
    true
}

fn choose_in_stepper(editor: &mut Editor, rows: isize) {
    let Some(stepper) = &mut editor.pane.stepper else { return };
    stepper.move_choice(rows);
    match stepper.part {
        Part::Calls => stepping::follow(editor),
        Part::Code => {
            let motion = if rows < 0 { Motion::Up } else { Motion::Down };
            (0..rows.abs()).for_each(|_| moving::perform(editor.file_mut(), motion, false));
        }
        Part::Variables | Part::Output => {}
    }
}
