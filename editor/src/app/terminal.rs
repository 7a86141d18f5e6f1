//! Taking over the terminal, and giving it back as it was found.

use std::fs::File;
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use crossterm::Command;
use crossterm::clipboard::CopyToClipboard;
use crossterm::terminal::{disable_raw_mode, enable_raw_mode};

use crate::platform::{self, TerminalModes};

/// The second screen, no wrapping at the margin, bracketed paste, and reports of focus.
const ENTER: &str = "\x1b[?1049h\x1b[?7l\x1b[?2004h\x1b[?1004h";
/// Clicks and drags. Crossterm's own command would also have every movement of the pointer wake the editor.
const MOUSE: &str = "\x1b[?1000h\x1b[?1002h\x1b[?1006h";
const LEAVE: &str = "\x1b[?1006l\x1b[?1002l\x1b[?1000l\x1b[?1004l\x1b[?2004l\x1b[?7h\x1b[0m\x1b[?25h\x1b[?1049l";

/// Terminals drop or print a longer request to set the clipboard.
const MOST_BYTES_COPIED: usize = 74_000;

/// Any thread may use it, so that any thread can give it back.
pub struct Terminal {
    pub device: File,
    found: TerminalModes,
    mouse: bool,
    is_taken: AtomicBool,
}

impl Terminal {
    pub fn open(mouse: bool) -> io::Result<Terminal> {
        let device = platform::open_terminal()?;
        Ok(Terminal { found: TerminalModes::of(&device), device, mouse, is_taken: AtomicBool::new(false) })
    }

    pub fn is_taken(&self) -> bool {
        self.is_taken.load(Ordering::SeqCst)
    }

    pub fn take(&self) -> io::Result<()> {
        self.take_keyboard()?;
        self.is_taken.store(true, Ordering::SeqCst);
        self.write([ENTER, if self.mouse { MOUSE } else { "" }].concat().as_bytes());
        Ok(())
    }

    /// Has keys come one by one, while the shell's screen stays in view.
    pub fn take_keyboard(&self) -> io::Result<()> {
        enable_raw_mode()
    }

    pub fn give_back(&self) {
        let _ = disable_raw_mode();
        self.found.restore(&self.device);
        if self.is_taken.swap(false, Ordering::SeqCst) {
            self.write(LEAVE.as_bytes());
        }
    }

    /// A terminal that cannot be written to is dead, and the thread that watches for that ends the process.
    pub fn write(&self, bytes: &[u8]) {
        let _ = (&self.device).write_all(bytes);
    }

    /// Asks the terminal to set its own machine's clipboard (OSC 52), which works over SSH.
    pub fn copy(&self, text: &str) {
        let mut request = String::new();
        if text.len() <= MOST_BYTES_COPIED && CopyToClipboard::to_clipboard_from(text).write_ansi(&mut request).is_ok()
        {
            self.write(request.as_bytes());
        }
    }
}
