//! What was cut or copied. It is shared with the desktop through its usual tools, where there is a desktop.

use std::io::Write;
use std::process::{Command, Stdio};
use std::thread::JoinHandle;
use std::time::Duration;

use crate::platform;

/// A tool that hangs, as one does when its display has gone, must not hang the editor.
const LONGEST_WAIT: Duration = Duration::from_millis(500);
const MOST_BYTES_PASTED: u64 = 1 << 30;

#[derive(Clone, Default)]
pub struct Clip {
    pub text: String,
    /// It was taken with nothing selected, and goes back in above the cursor's line.
    pub whole_lines: bool,
    /// The line ending of the file that it came from; empty if it came from elsewhere.
    pub line_ending: &'static str,
}

/// Commands that write and read the desktop's clipboard.
struct Tool {
    copy: &'static [&'static str],
    paste: &'static [&'static str],
}

#[derive(Default)]
pub struct Clipboard {
    own: Clip,
    tools: Vec<&'static Tool>,
    /// The thread that hands the last copy to the desktop, and returns whether that worked.
    copying: Option<JoinHandle<bool>>,
    /// The desktop has not got `own`, so what it holds is older.
    desktop_is_behind: bool,
    /// The most that the terminal can be asked to copy, if it has a clipboard.
    most_bytes_by_terminal: Option<usize>,
}

impl Clipboard {
    /// Over SSH the desktop is not on this machine, and only the terminal can reach it.
    pub fn shared_with_desktop(most_bytes_by_terminal: Option<usize>) -> Clipboard {
        let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
        let candidates: [(bool, &Tool); 4] = [
            (cfg!(target_os = "macos"), &Tool { copy: &["pbcopy"], paste: &["pbpaste"] }),
            (is_set("WAYLAND_DISPLAY"), &Tool { copy: &["wl-copy"], paste: &["wl-paste", "--no-newline"] }),
            (is_set("DISPLAY"), &Tool { copy: &["xclip", "-sel", "clip"], paste: &["xclip", "-sel", "clip", "-o"] }),
            (is_set("DISPLAY"), &Tool { copy: &["xsel", "-bi"], paste: &["xsel", "-bo"] }),
        ];
        let usable = candidates.into_iter().filter(|(applies, _)| *applies && !is_set("SSH_CONNECTION"));
        Clipboard { tools: usable.map(|(_, tool)| tool).collect(), most_bytes_by_terminal, ..Clipboard::default() }
    }

    /// Whether its size keeps this text from other programs, which a smaller one would reach.
    pub fn is_too_large_to_share(&self, text: &str) -> bool {
        let is_installed = |tool: &&Tool| platform::is_on_path(tool.copy[0]);
        !cfg!(windows)
            && self.most_bytes_by_terminal.is_some_and(|most| text.len() > most)
            && !self.tools.iter().any(is_installed)
    }

    pub fn own(&self) -> &Clip {
        &self.own
    }

    pub fn copy(&mut self, clip: Clip) {
        self.own = clip;
        self.desktop_is_behind = !platform::copy_to_desktop(&self.own.text);
        if !self.tools.is_empty() {
            let (tools, text, earlier) = (self.tools.clone(), self.own.text.clone(), self.copying.take());
            let give = move || {
                earlier.map(JoinHandle::join);
                tools.iter().any(|tool| write_to(tool.copy, &text).is_some())
            };
            self.copying = std::thread::Builder::new().spawn(give).ok();
        }
    }

    pub fn paste(&mut self) -> Clip {
        if let Some(copying) = self.copying.take_if(|copying| copying.is_finished()) {
            self.desktop_is_behind = !copying.join().unwrap_or(false);
        }
        let mut tools = self.tools.iter().filter(|_| !self.desktop_is_behind);
        let by_system = || platform::paste_from_desktop().filter(|_| !self.desktop_is_behind);
        match tools.find_map(|tool| read_from(tool.paste)).or_else(by_system) {
            Some(text) if !text.is_empty() && text != self.own.text => Clip { text, ..Clip::default() },
            _ => self.own.clone(),
        }
    }
}

fn command(words: &[&str]) -> Command {
    let mut command = platform::command(words[0]);
    command.args(&words[1..]).stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
    command
}

fn write_to(words: &[&str], text: &str) -> Option<()> {
    let mut child = command(words).stdin(Stdio::piped()).spawn().ok()?;
    let written = child.stdin.take()?.write_all(text.as_bytes());
    written.ok().filter(|()| child.wait().is_ok_and(|status| status.success()))
}

fn read_from(words: &[&str]) -> Option<String> {
    String::from_utf8(platform::output_of(&mut command(words), MOST_BYTES_PASTED, LONGEST_WAIT)?).ok()
}
