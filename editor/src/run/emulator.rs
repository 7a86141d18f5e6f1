//! The terminal emulator that a program writes to. Only its cells are drawn, so no escape sequence reaches the
//! real terminal.

use std::num::NonZeroU16;

use ratatui::layout::Size;
use vt100::{Callbacks, Parser, Screen};

pub const MOST_ROWS_KEPT: usize = 5000;
/// At least this much of the latest output is kept, to be laid out again at another width.
const BYTES_KEPT: usize = 512 << 10;
/// A wide character needs two columns, and wrapping needs two rows.
const SMALLEST: u16 = 2;

pub struct Emulator {
    parser: Parser<Answers>,
    latest: Vec<u8>,
}

/// What the program has asked the terminal, and waits for.
#[derive(Default)]
struct Answers(String);

impl Callbacks for Answers {
    fn unhandled_csi(&mut self, screen: &mut Screen, first: Option<u8>, _: Option<u8>, numbers: &[&[u16]], last: char) {
        // Where is the cursor? Pascal's Crt and Windows' pseudoconsole ask that as they start.
        if (first, last) == (None, 'n') && numbers == [[6]] {
            let (row, column) = screen.cursor_position();
            self.0 = format!("\x1b[{};{}R", row + 1, column + 1);
        }
    }
}

impl Emulator {
    pub fn new(size: Size) -> Emulator {
        let [rows, columns] = cells(size);
        Emulator {
            parser: Parser::new_with_callbacks(rows, columns, MOST_ROWS_KEPT, Answers::default()),
            latest: vec![],
        }
    }

    pub fn screen(&self) -> &Screen {
        self.parser.screen()
    }

    pub fn size(&self) -> Size {
        let (rows, columns) = self.screen().size();
        Size::new(columns.get(), rows.get())
    }

    /// Gives the terminal's answer, which is most often empty.
    pub fn show(&mut self, bytes: &[u8]) -> String {
        if self.latest.len() > 2 * BYTES_KEPT {
            self.latest.drain(..BYTES_KEPT);
        }
        self.latest.extend(bytes);
        // Given the rest of a split character together with what follows it, vte 0.15 can skip the next character.
        let (rest_of_character, others) = bytes.split_at(bytes.iter().take_while(|&&byte| byte & 0xC0 == 0x80).count());
        self.parser.process(rest_of_character);
        self.parser.process(others);
        std::mem::take(&mut self.parser.callbacks_mut().0)
    }

    /// Tells whether the size has changed.
    pub fn resize(&mut self, size: Size) -> bool {
        let ([rows, columns], (old_rows, old_columns)) = (cells(size), self.screen().size());
        if columns != old_columns {
            // The parser would cut off the ends of the rows.
            let latest = std::mem::replace(self, Emulator::new(size)).latest;
            self.show(&latest);
        } else if rows != old_rows {
            self.parser.set_size(rows, columns);
        }
        (rows, columns) != (old_rows, old_columns)
    }

    /// Negative is towards the start.
    pub fn scroll(&mut self, rows: isize) {
        let back = self.screen().scrollback().saturating_add_signed(rows.saturating_neg());
        self.parser.screen_mut().set_scrollback(back);
    }
}

fn cells(size: Size) -> [NonZeroU16; 2] {
    [size.height, size.width].map(|count| NonZeroU16::new(count.max(SMALLEST)).unwrap_or(NonZeroU16::MIN))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_narrower_terminal_wraps_the_output_and_a_wider_one_joins_it_again() {
        let mut emulator = Emulator::new(Size::new(12, 3));
        emulator.show(b"one two six\r\nend");
        let rows = |emulator: &Emulator| emulator.screen().rows(0, 80).collect::<Vec<_>>();
        emulator.resize(Size::new(8, 3));
        assert_eq!(rows(&emulator), ["one two ", "six", "end"]);
        emulator.resize(Size::new(20, 2));
        assert_eq!(rows(&emulator), ["one two six", "end"]);
    }

    #[test]
    fn no_character_is_lost_wherever_the_output_is_split() {
        let text = "я и ты, 漢 é!";
        for at in 0..text.len() {
            let (mut emulator, (first, second)) = (Emulator::new(Size::new(20, 2)), text.as_bytes().split_at(at));
            emulator.show(first);
            emulator.show(second);
            assert_eq!(emulator.screen().contents(), text);
        }
    }

    #[test]
    fn a_program_is_told_where_the_cursor_is() {
        assert_eq!(Emulator::new(Size::new(12, 3)).show(b"\r\nabc\x1b[6n"), "\x1b[2;4R");
    }

    #[test]
    fn after_any_output_and_resizing_the_terminal_can_be_reset_and_read() {
        let mut random = fastrand::Rng::with_seed(5);
        let text =
            ["a", "漢", "e\u{301}", "\r\n", "\t", "\x08", "\x1bM", "\x1b7", "\x1b8", "\x1b[?1049h", "\x1b[?1049l"];
        let size = |random: &mut fastrand::Rng| Size::new(random.u16(..5), random.u16(..5));
        for _ in 0..300 {
            let mut emulator = Emulator::new(size(&mut random));
            for _ in 0..100 {
                let last = char::from(*random.choice(b"@ABCDEFGHJKLMPSTXbdmr").unwrap());
                match random.u8(..12) {
                    0 => drop(emulator.resize(size(&mut random))),
                    1 => emulator.scroll(random.isize(-3..3)),
                    2..6 => drop(emulator.show(format!("\x1b[{};{}{last}", random.u8(..6), random.u8(..6)).as_bytes())),
                    _ => drop(emulator.show(random.choice(text).unwrap().as_bytes())),
                }
            }
            emulator.show(b"\x1bcok");
            assert_eq!(emulator.screen().contents(), "ok");
        }
    }
}
