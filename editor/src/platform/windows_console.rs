//! The console, its keyboard and its clipboard, on Windows.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::process::ExitStatus;
use std::sync::Arc;
use std::time::Duration;

use crossterm::event::{self, Event, KeyCode, KeyEvent, KeyModifiers};

use super::Ending;
use super::windows_files::INTERRUPTED;

pub fn open_terminal() -> io::Result<File> {
    let console = File::options().read(true).write(true).open("CONOUT$")?;
    // Asking is what turns escape sequences on.
    match crossterm::ansi_support::supports_ansi() {
        true => Ok(console),
        false => Err(io::Error::other("this console has no escape sequences; Windows 10 and later do")),
    }
}

/// The standard streams turn UTF-8 into what the console takes, whatever its code page.
pub fn show(mut terminal: &File, bytes: &[u8]) {
    let _ = match (io::stdout().is_terminal(), io::stderr().is_terminal()) {
        (true, _) => io::stdout().write_all(bytes).and_then(|()| io::stdout().flush()),
        (_, true) => io::stderr().write_all(bytes),
        _ => terminal.write_all(bytes),
    };
}

/// The console reports the mouse by a mode of its own, and not by escape sequences.
pub fn catch_mouse(is_on: bool) {
    let _ = match is_on {
        true => crossterm::execute!(io::stdout(), event::EnableMouseCapture),
        false => crossterm::execute!(io::stdout(), event::DisableMouseCapture),
    };
}

/// Crossterm keeps the console's modes.
pub struct TerminalModes;

impl TerminalModes {
    pub fn of(_: &File) -> TerminalModes {
        TerminalModes
    }

    pub fn restore(&self, _: &File) {}
}

/// Calls `on_ending` for Ctrl+C and Ctrl+Break. Closing the window ends the process, with its edits already recorded.
pub fn watch_for_endings(_: File, on_ending: Arc<dyn Fn(Ending) + Send + Sync>) -> io::Result<()> {
    ctrlc::set_handler(move || on_ending(Ending { exit_code: INTERRUPTED, from_keyboard: true }))
        .map_err(io::Error::other)
}

/// Windows has no job control.
pub fn suspend() {}

pub struct Keyboard {
    waiting: VecDeque<Event>,
}

impl Keyboard {
    pub fn open() -> io::Result<Keyboard> {
        Ok(Keyboard { waiting: VecDeque::new() })
    }

    /// A paste comes as keys, all at once. Several lines of those are made one paste, or each would be indented anew.
    pub fn read(&mut self) -> io::Result<Event> {
        while self.waiting.is_empty() {
            self.waiting.extend(pressed(event::read()?));
            while event::poll(Duration::ZERO)? {
                self.waiting.extend(pressed(event::read()?));
            }
            let text: Option<String> = self.waiting.iter().map(typed).collect();
            if let Some(text) = text.filter(|text| text.len() > 8 && text.trim_end().contains('\n')) {
                self.waiting = [Event::Paste(text)].into();
            }
        }
        Ok(self.waiting.pop_front().unwrap_or(Event::FocusLost))
    }
}

/// Leaves out the release of a key. AltGr comes as Ctrl and Alt, and types `{` on many keyboards.
fn pressed(event: Event) -> Option<Event> {
    let alt_gr = KeyModifiers::CONTROL | KeyModifiers::ALT;
    match event {
        Event::Key(key) if key.is_release() => None,
        Event::Key(key @ KeyEvent { code: KeyCode::Char(_), .. }) if key.modifiers.contains(alt_gr) => {
            Some(Event::Key(KeyEvent { modifiers: key.modifiers - alt_gr, ..key }))
        }
        other => Some(other),
    }
}

fn typed(event: &Event) -> Option<char> {
    match event.as_key_event().filter(|key| (key.modifiers - KeyModifiers::SHIFT).is_empty())?.code {
        KeyCode::Char(character) => Some(character),
        KeyCode::Enter => Some('\n'),
        KeyCode::Tab => Some('\t'),
        _ => None,
    }
}

pub fn copy_to_desktop(text: &str) -> bool {
    clipboard_win::set_clipboard_string(text).is_ok()
}

pub fn paste_from_desktop() -> Option<String> {
    clipboard_win::get_clipboard_string().ok()
}

/// How a program ended, if the system ended it: a phrase to follow "The program".
pub fn fate_by_signal(status: ExitStatus) -> Option<String> {
    let fate = match status.code()?.cast_unsigned() {
        0xC000_013A => "was stopped with Ctrl+C",
        0xC000_0005 => "crashed on a bad address (an access violation)",
        0xC000_0094 => "crashed, dividing by zero",
        0xC000_00FD => "ran out of stack",
        _ => return None,
    };
    Some(fate.to_owned())
}
