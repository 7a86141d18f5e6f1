//! What a run wrote, kept within bounds and made plain text.

use regex::regex;

/// How much is kept of the start, and again of the end.
const KEPT_BYTES: usize = 64 << 10;

#[derive(Default)]
pub struct Transcript(Vec<u8>);

impl Transcript {
    pub fn add(&mut self, bytes: &[u8]) {
        self.0.extend(bytes);
        if self.0.len() > 3 * KEPT_BYTES {
            self.0.splice(KEPT_BYTES..self.0.len() - KEPT_BYTES, *b"\n[...]\n");
        }
    }

    /// Without colours and other commands to the terminal.
    pub fn text(&self) -> String {
        let commands = regex!(r"\x1b(?:\[[0-?]*[ -/]*[@-~]|\][^\x07\x1b]*\x07?|.)|\r|.\x08 \x08");
        commands.replace_all(&String::from_utf8_lossy(&self.0), "").into_owned()
    }
}
