//! What the user typed to a program, kept so that another run can be given the same.

pub const END_OF_INPUT: char = '\x04';
const MOST_BYTES: usize = 4 << 20;

/// The lines as the program got them, without what was erased.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Typed {
    text: String,
    /// An offset in the last line.
    cursor: usize,
}

impl Typed {
    /// Takes in one key as xterm sends it, or a paste, and edits the last line as a terminal or readline does.
    pub fn add(&mut self, keys: &str) {
        let (start, Typed { text, cursor }) = (self.line_start(), &mut *self);
        let before = text[start..*cursor].chars().next_back().map_or(*cursor, |it| *cursor - it.len_utf8());
        let after = text[*cursor..].chars().next().map_or(*cursor, |it| *cursor + it.len_utf8());
        let word = start + text[start..*cursor].trim_end().trim_end_matches(|it: char| !it.is_whitespace()).len();
        let erased = match keys {
            "\x7f" => before..*cursor,
            "\x1b[3~" => *cursor..after,
            // Ctrl+U and Ctrl+W.
            "\x15" => start..*cursor,
            "\x17" => word..*cursor,
            "\x1b[D" | "\x1bOD" => before..before,
            "\x1b[C" | "\x1bOC" => after..after,
            "\x1b[H" | "\x1bOH" | "\x01" => start..start,
            "\x1b[F" | "\x1bOF" | "\x05" => text.len()..text.len(),
            _ if keys.starts_with('\x1b') || text.len() >= MOST_BYTES => return,
            _ => return keys.chars().for_each(|key| self.insert(key)),
        };
        *cursor = erased.start;
        text.replace_range(erased, "");
    }

    fn insert(&mut self, key: char) {
        if matches!(key, '\r' | '\n' | END_OF_INPUT) {
            self.cursor = self.text.len();
        }
        self.text.insert(self.cursor, if key == '\r' { '\n' } else { key });
        self.cursor += key.len_utf8();
    }

    pub fn is_empty(&self) -> bool {
        self.text.is_empty()
    }

    /// The keys that type it again, a line at a time.
    pub fn lines(&self) -> impl Iterator<Item = String> {
        self.text.split_inclusive(['\n', END_OF_INPUT]).map(|line| line.replace('\n', "\r"))
    }

    /// As a file of input has it. A line that was never ended did not reach the program.
    pub fn as_file(&self) -> Vec<u8> {
        self.text[..self.line_start()].replace(END_OF_INPUT, "").into_bytes()
    }

    fn line_start(&self) -> usize {
        self.text.rfind(['\n', END_OF_INPUT]).map_or(0, |at| at + 1)
    }
}

#[cfg(test)]
mod tests {
    use super::Typed;

    #[test]
    fn what_was_rubbed_out_is_not_typed_again() {
        let mut typed = Typed::default();
        let keys = "12|\x7f|3\r|\x7f|Zoé|\x1b[D|\x1b[3~|\x1b[D|\x7f|J|\x1b[A|\x1b[F|e|\x1b[H|\r|wrong|\x15|one two |\x17|three\r\x04half";
        keys.split('|').for_each(|key| typed.add(key));
        assert_eq!(typed.lines().collect::<Vec<_>>(), ["13\r", "Joe\r", "one three\r", "\x04", "half"]);
        assert_eq!(typed.as_file(), b"13\nJoe\none three\n");
    }
}
