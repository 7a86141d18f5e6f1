//! Taking over the terminal, and giving it back as it was found.

use std::fs::File;
use std::io;
use std::sync::atomic::{AtomicBool, Ordering};

use crossterm::Command;
use crossterm::clipboard::CopyToClipboard;
use crossterm::terminal::{disable_raw_mode, enable_raw_mode};

use crate::platform::{self, TerminalModes};

/// The alternate screen, no wrapping at the margin, bracketed paste, and reports of focus.
const ENTER: &str = "\x1b[?1049h\x1b[?7l\x1b[?2004h\x1b[?1004h";
/// Clicks and drags. Crossterm's own command would also have every movement of the pointer wake the editor.
const MOUSE: &str = "\x1b[?1000h\x1b[?1002h\x1b[?1006h";
const LEAVE: &str = "\x1b[?1006l\x1b[?1002l\x1b[?1000l\x1b[?1004l\x1b[?2004l\x1b[?7h\x1b[0m\x1b[?25h\x1b[?1049l";
const VT100_ENTER: &str = "\x1b[?7l";
/// A VT100 has no alternate screen to leave, so the screen is cleared.
const VT100_LEAVE: &str = "\x1b[?7h\x1b[0m\x1b[H\x1b[J";

/// Terminals drop or print a longer request to set the clipboard.
const MOST_BYTES_COPIED: usize = 74_000;
/// GNU screen keeps 768 bytes of such a request, or 256 in its older versions, and prints the rest as text.
const MOST_BYTES_COPIED_IN_SCREEN: usize = 180;

/// The kinds of terminal that need different treatment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Model {
    Xterm,
    /// It does not erase in the current background.
    GnuScreen,
    /// It has no clipboard.
    LinuxConsole,
    /// It moves the cursor, erases, and has bold, underline and reverse. A VT220 to VT525 is treated the same.
    Vt100,
}

impl Model {
    pub fn from_environment() -> Result<Model, String> {
        let name = std::env::var("TERM").unwrap_or_default();
        let is_set = |variable| std::env::var_os(variable).is_some();
        Ok(match name.as_bytes() {
            b"dumb" | b"vt52" => {
                return Err(format!(
                    "the editor needs a terminal that can move its cursor, and TERM is `{name}`; `darn check` does not"
                ));
            }
            [b'v', b't', b'1'..=b'5', ..] => Model::Vt100,
            _ if name.starts_with("linux") => Model::LinuxConsole,
            // tmux often goes by screen's name.
            _ if name.starts_with("screen") && !is_set("TMUX") => Model::GnuScreen,
            _ if is_set("STY") && !is_set("TMUX") => Model::GnuScreen,
            _ => Model::Xterm,
        })
    }

    /// The most that the terminal can be asked to put on its own machine's clipboard, if it has one.
    pub fn most_bytes_copied(self) -> Option<usize> {
        match self {
            Model::Xterm => Some(MOST_BYTES_COPIED),
            Model::GnuScreen => Some(MOST_BYTES_COPIED_IN_SCREEN),
            Model::LinuxConsole | Model::Vt100 => None,
        }
    }
}

/// Any thread may use it, so that any thread can give it back.
pub struct Terminal {
    pub device: File,
    pub model: Model,
    found: TerminalModes,
    mouse: bool,
    is_taken: AtomicBool,
}

impl Terminal {
    pub fn open(model: Model, mouse: bool) -> io::Result<Terminal> {
        let device = platform::open_terminal()?;
        Ok(Terminal { found: TerminalModes::of(&device), device, model, mouse, is_taken: AtomicBool::new(false) })
    }

    pub fn is_taken(&self) -> bool {
        self.is_taken.load(Ordering::SeqCst)
    }

    pub fn take(&self) -> io::Result<()> {
        enable_raw_mode()?;
        self.is_taken.store(true, Ordering::SeqCst);
        self.mouse.then(|| platform::catch_mouse(true));
        match self.model {
            Model::Vt100 => self.write(VT100_ENTER.as_bytes()),
            _ => self.write([ENTER, if self.mouse { MOUSE } else { "" }].concat().as_bytes()),
        }
        Ok(())
    }

    pub fn give_back(&self) {
        (self.mouse && self.is_taken()).then(|| platform::catch_mouse(false));
        let _ = disable_raw_mode();
        self.found.restore(&self.device);
        if self.is_taken.swap(false, Ordering::SeqCst) {
            self.write(if self.model == Model::Vt100 { VT100_LEAVE } else { LEAVE }.as_bytes());
        }
    }

    pub fn write(&self, bytes: &[u8]) {
        platform::show(&self.device, bytes);
    }

    /// Asks the terminal to set its own machine's clipboard (OSC 52), which works over SSH.
    pub fn copy(&self, text: &str) {
        let mut request = String::new();
        if self.model.most_bytes_copied().is_some_and(|most| text.len() <= most)
            && CopyToClipboard::to_clipboard_from(text).write_ansi(&mut request).is_ok()
        {
            self.write(request.as_bytes());
        }
    }
}
