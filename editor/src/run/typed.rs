//! What the user typed to a program, kept so that another run can be given the same.

pub const END_OF_INPUT: char = '\x04';
const MOST_BYTES: usize = 4 << 20;

/// The lines as the program got them, without what was rubbed out.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Typed(String);

impl Typed {
    /// Takes in keys as a terminal sends them, and edits the line as a terminal does.
    pub fn add(&mut self, keys: &str) {
        for key in keys.chars() {
            match key {
                '\x7f' if self.0.len() > self.line_start() => drop(self.0.pop()),
                '\x7f' => {}
                // Ctrl+C and Ctrl+U.
                '\x03' | '\x15' => self.0.truncate(self.line_start()),
                // Ctrl+W.
                '\x17' => {
                    let start = self.line_start();
                    let kept = self.0[start..].trim_end().trim_end_matches(|it: char| !it.is_whitespace());
                    self.0.truncate(start + kept.len());
                }
                _ if self.0.len() >= MOST_BYTES => {}
                '\r' => self.0.push('\n'),
                _ => self.0.push(key),
            }
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The keys that type it again, a line at a time.
    pub fn lines(&self) -> impl Iterator<Item = String> {
        self.0.split_inclusive(['\n', END_OF_INPUT]).map(|line| line.replace('\n', "\r"))
    }

    /// As a file of input has it. A line that was never ended did not reach the program.
    pub fn as_file(&self) -> Vec<u8> {
        self.0[..self.line_start()].replace(END_OF_INPUT, "").into_bytes()
    }

    fn line_start(&self) -> usize {
        self.0.rfind(['\n', END_OF_INPUT]).map_or(0, |at| at + 1)
    }
}

#[cfg(test)]
mod tests {
    use super::Typed;

    #[test]
    fn what_was_rubbed_out_is_not_typed_again() {
        let mut typed = Typed::default();
        typed.add("12\x7f3\r\x7fZoé\x7fe\rwrong\x15one two \x17three\r\x04half");
        assert_eq!(typed.lines().collect::<Vec<_>>(), ["13\r", "Zoe\r", "one three\r", "\x04", "half"]);
        assert_eq!(typed.as_file(), b"13\nZoe\none three\n");
    }
}
