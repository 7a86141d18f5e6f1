//! Keeping off the screen the lists of calls that a runtime prints only because darn asked it to.
//!
//! Nothing is held back to see what follows it, so a prompt is never late. If a read happens to split the words that
//! start a list, that list is shown.

use std::borrow::Cow;

use memchr::memmem::find;

const MOST_KEPT_BYTES: usize = 512 << 10;

#[derive(Clone, Copy)]
struct Dump {
    /// `start` is looked for only once this has been written.
    after: &'static str,
    start: &'static str,
    /// What ends the list, once carriage returns are taken out.
    end: &'static str,
}

const SANITIZER: &str = "AddressSanitizer";
const RUST: &[Dump] = &[Dump { after: " panicked at ", start: "stack backtrace:", end: "verbose backtrace.\n" }];
const NODE: &[Dump] = &[Dump { after: "", start: "KEYBOARD_INTERRUPT: Script execution", end: "\n\n" }];
/// gcc's sanitizer of undefined behaviour does not heed `log_path` when that of addresses is linked too.
const SANITIZERS: &[Dump] = &[
    Dump { after: ": runtime error: ", start: "    #0 0x", end: "\n\n" },
    Dump { after: "", start: SANITIZER, end: "\n" },
];

#[derive(Default)]
pub struct Dumps {
    awaited: Vec<(Dump, bool)>,
    /// While a list is being written, the text that will end it.
    open: Option<&'static str>,
    keeps_all: bool,
    /// The list is complete, and a flood of output must not push it out.
    is_closed: bool,
    kept: Vec<u8>,
}

impl Dumps {
    pub fn of(language: &str) -> Dumps {
        let dumps = match language {
            "rust" => RUST,
            "javascript" => NODE,
            "c" | "cpp" => SANITIZERS,
            _ => &[],
        };
        Dumps { awaited: dumps.iter().map(|&dump| (dump, false)).collect(), ..Dumps::default() }
    }

    pub fn keep_all(&mut self, keeps_all: bool) {
        self.keeps_all = keeps_all;
    }

    pub fn close(&mut self) {
        self.is_closed = true;
    }

    pub fn kept(&self) -> &[u8] {
        &self.kept
    }

    /// Gives what is to be shown, and keeps the rest.
    pub fn sift<'a>(&mut self, bytes: &'a [u8]) -> Cow<'a, [u8]> {
        if self.is_closed {
            return Cow::Borrowed(&[]);
        }
        if self.kept.len() > MOST_KEPT_BYTES {
            self.kept.drain(..MOST_KEPT_BYTES / 2);
        }
        if self.keeps_all {
            self.kept.extend(bytes);
            return Cow::Borrowed(&[]);
        }
        let (mut shown, mut rest) = (Vec::new(), bytes);
        loop {
            while let (Some(end), Some((&byte, after))) = (self.open, rest.split_first()) {
                rest = after;
                self.kept.extend(Some(byte).filter(|&byte| byte != b'\r'));
                self.open = Some(end).filter(|end| !self.kept.ends_with(end.as_bytes()));
            }
            let Some((at, end)) = self.next_start(rest) else { break };
            shown.extend(&rest[..at]);
            (rest, self.open) = (&rest[at..], Some(end));
        }
        if shown.is_empty() { Cow::Borrowed(rest) } else { Cow::Owned([&shown, rest].concat()) }
    }

    fn next_start(&mut self, bytes: &[u8]) -> Option<(usize, &'static str)> {
        let start = |(dump, is_due): &mut (Dump, bool)| {
            let from = if *is_due { 0 } else { find(bytes, dump.after.as_bytes())? };
            *is_due = true;
            let at = from + find(&bytes[from..], dump.start.as_bytes())?;
            let is_runtimes = match dump.start {
                // It may follow a prompt, and the rest of its line comes in a write of its own.
                SANITIZER => {
                    let rest = &bytes[at + SANITIZER.len()..];
                    rest.is_empty() || rest.starts_with(b":DEADLYSIGNAL")
                }
                // In the middle of a line, these words are the program's own output.
                _ => matches!(bytes[..at].last(), None | Some(b'\n')) || bytes[..at].ends_with(b"^C"),
            };
            is_runtimes.then_some((at, dump.end))
        };
        self.awaited.iter_mut().filter_map(start).min()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_program_may_speak_of_the_sanitizer() {
        let mut dumps = Dumps::of("c");
        let mut sift = |text: &str| String::from_utf8_lossy(&dumps.sift(text.as_bytes())).into_owned();
        assert_eq!(sift("AddressSanitizer is on\n"), "AddressSanitizer is on\n");
        assert_eq!([sift("AddressSanitizer"), sift(":DEADLYSIGNAL\n")], ["", ""]);
        assert_eq!(sift("Age? AddressSanitizer:DEADLYSIGNAL\n"), "Age? ");
    }

    #[test]
    fn only_a_list_that_follows_a_panic_is_kept() {
        let mut dumps = Dumps::of("rust");
        let mut sift = |text: &str| String::from_utf8_lossy(&dumps.sift(text.as_bytes())).into_owned();
        assert_eq!(sift("stack backtrace: mine\r\n"), "stack backtrace: mine\r\n");
        assert_eq!(sift("x panicked at a.rs\r\nstack backtrace:\r\n 0: a verbose back"), "x panicked at a.rs\r\n");
        assert_eq!(sift("trace.\r\nName? "), "Name? ");
        assert_eq!(dumps.kept(), b"stack backtrace:\n 0: a verbose backtrace.\n");
    }
}
