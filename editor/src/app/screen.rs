//! Turning the difference between two frames into as few bytes as will do.
//!
//! Ratatui's own backends reset every attribute after each frame, which doubles the bytes of a keystroke, and trust
//! the terminal to agree with them on the width of every character, which leaves debris where it does not.

use std::io::Write;

use ratatui::layout::Position;
use ratatui::style::{Color, Modifier, Style};
use unicode_width::UnicodeWidthStr;

use super::terminal::Model;
use crate::layout::frame::{Cell, Frame};
use crate::settings::SIXTEEN;

const EFFECTS: [(Modifier, u8); 6] = [
    (Modifier::BOLD, 1),
    (Modifier::DIM, 2),
    (Modifier::ITALIC, 3),
    (Modifier::UNDERLINED, 4),
    (Modifier::REVERSED, 7),
    (Modifier::CROSSED_OUT, 9),
];

/// Unchanged cells between two changes are written again up to this many, as moving past them costs as much.
const SHORT_RUN: usize = 4;
/// The terminal is asked to slide the rest of a row along only if that spares writing more cells than this.
const WORTH_SLIDING: usize = 4;
/// The cursor is hidden during the rest of a longer update.
const MOST_BYTES_WITH_CURSOR: usize = 400;

/// What the terminal is showing.
pub struct Screen {
    shown: Frame,
    model: Model,
    /// Each is `None` while it is not known.
    pen: Option<Pen>,
    at: Option<Position>,
    cursor_is_visible: Option<bool>,
    out: Vec<u8>,
}

/// The colours and effects that the terminal will write the next character in.
#[derive(Clone, Copy, Default)]
struct Pen {
    ink: Color,
    paper: Color,
    effects: Modifier,
}

impl Screen {
    /// A screen of which nothing is known, so that the next frame is painted whole.
    pub fn new(model: Model) -> Screen {
        let shown = Frame::default();
        Screen { shown, model, pen: None, at: None, cursor_is_visible: None, out: Vec::new() }
    }

    /// The bytes that make the terminal show `frame`, which is left holding the frame before.
    pub fn update(&mut self, frame: &mut Frame, cursor: Option<Position>) -> &[u8] {
        self.out.clear();
        if self.model == Model::Vt100 {
            (0..frame.area.height).for_each(|y| frame.row(y).iter_mut().for_each(simplify));
        }
        std::mem::swap(&mut self.shown, frame);
        let (mut new, old) = (std::mem::take(&mut self.shown), frame);
        let is_resized = new.area != old.area;
        if is_resized {
            self.at = None;
        }
        for y in 0..new.area.height {
            if new.area.width > 0 && (is_resized || !new.has_same_row(old, y)) {
                // Over a slow link the cursor would be seen flying about.
                if self.out.len() > MOST_BYTES_WITH_CURSOR {
                    self.show_cursor(false);
                }
                self.paint_row(y, new.row(y), if is_resized { None } else { Some(old.row(y)) });
            }
        }
        self.shown = new;
        let cursor = cursor.filter(|&cursor| self.shown.area.contains(cursor));
        cursor.inspect(|&cursor| self.move_to(cursor));
        self.show_cursor(cursor.is_some());
        &self.out
    }

    /// The bytes that show a letter typed at the cursor, before its frame is drawn. That frame corrects anything else
    /// that has changed. There are no bytes unless the letter continues a word, whose colours it takes.
    pub fn echo(&mut self, letter: char) -> &[u8] {
        self.out.clear();
        let Some(at) = self.at.filter(|_| self.cursor_is_visible == Some(true) && self.model == Model::Xterm) else {
            return &[];
        };
        let (x, row) = (usize::from(at.x), self.shown.row(at.y));
        let is_in_word = |cell: &&Cell| cell.symbol().starts_with(char::is_alphanumeric);
        let Some(mut cell) = row[..x].last().filter(is_in_word).cloned() else { return &[] };
        if x + 2 >= row.len() || !has_certain_width(cell.set_char(letter)) || !row.iter().all(has_certain_width) {
            return &[];
        }
        if row[x..].iter().any(|other| other != &row[x]) || row[x].symbol() != " " {
            self.out.extend(b"\x1b[@");
            row[x..].rotate_right(1);
        }
        row[x] = cell.clone();
        self.take_pen(&cell);
        self.out.extend(cell.symbol().as_bytes());
        self.at = Some(Position::new(at.x + 1, at.y));
        &self.out
    }

    fn paint_row(&mut self, y: u16, row: &[Cell], before: Option<&[Cell]>) {
        let is_certain = row.iter().all(has_certain_width);
        let before = before.filter(|before| is_certain && before.iter().all(has_certain_width));
        let slide = before.filter(|_| self.model != Model::Vt100).and_then(|before| Slide::between(before, row));
        if let Some(Slide { from, is_to_right }) = slide {
            self.move_to(Position::new(from as u16, y));
            self.out.extend(if is_to_right { b"\x1b[@" } else { b"\x1b[P" });
        }
        let shown = |x: usize| before.and_then(|before| slide.map_or(before.get(x), |slide| slide.cell(before, x)));
        let differs = |x: usize| shown(x) != Some(&row[x]);
        let last = &row[row.len() - 1];
        let can_erase = last.symbol() == " "
            && last.modifier.is_empty()
            && (self.model != Model::GnuScreen || last.bg == Color::Reset);
        let tail = row.len() - row.iter().rev().take_while(|&cell| can_erase && cell == last).count();
        if !is_certain {
            // A character drawn narrower than we think must not leave old cells showing.
            self.erase_from(Position::new(0, y), &row[0]);
        }
        let mut x = 0;
        while x < tail {
            let cell = &row[x];
            let position = Position::new(x as u16, y);
            let bridges = self.at == Some(position) && (x..tail).take(SHORT_RUN).any(differs) && self.suits_pen(cell);
            let width = if cell.is_ascii() { 1 } else { cell.symbol().width().max(1) };
            if differs(x) || bridges {
                self.move_to(position);
                self.take_pen(cell);
                self.out.extend(cell.symbol().as_bytes());
                self.at = (has_certain_width(cell) && x + 1 < row.len()).then(|| Position::new(x as u16 + 1, y));
            }
            x += width;
        }
        if let Some(x) = (x..row.len()).find(|&x| differs(x)) {
            self.erase_from(Position::new(x as u16, y), last);
        }
    }

    fn erase_from(&mut self, position: Position, like: &Cell) {
        self.move_to(position);
        self.take_pen(&Cell::blank(Style::new().bg(like.bg).fg(like.fg)));
        self.out.extend(b"\x1b[K");
    }

    fn move_to(&mut self, to: Position) {
        let _ = match self.at.replace(to) {
            Some(at) if at == to => Ok(()),
            Some(at) if at.y == to.y && self.model != Model::Vt100 => write!(self.out, "\x1b[{}G", to.x + 1),
            _ => write!(self.out, "\x1b[{};{}H", to.y + 1, to.x + 1),
        };
    }

    fn show_cursor(&mut self, visible: bool) {
        if self.cursor_is_visible.replace(visible) != Some(visible) && self.model != Model::Vt100 {
            self.out.extend(if visible { b"\x1b[?25h" } else { b"\x1b[?25l" });
        }
    }

    /// Whether the cell can be written with the present pen. A plain space looks the same in any ink.
    fn suits_pen(&self, cell: &Cell) -> bool {
        self.pen.is_some_and(|Pen { ink, paper, effects }| {
            (paper, effects) == (cell.bg, cell.modifier)
                && (ink == cell.fg || (cell.symbol() == " " && effects.is_empty()))
        })
    }

    fn take_pen(&mut self, cell: &Cell) {
        if self.suits_pen(cell) {
            return;
        }
        self.out.extend(b"\x1b[");
        let kept = self.pen.filter(|pen| cell.modifier.contains(pen.effects));
        let Pen { ink, paper, effects } = kept.unwrap_or_else(|| {
            self.out.extend(b"0;");
            Pen::default()
        });
        for (_, code) in EFFECTS.iter().filter(|(effect, _)| (cell.modifier - effects).contains(*effect)) {
            let _ = write!(self.out, "{code};");
        }
        for (old, new, base) in [(ink, cell.fg, 30), (paper, cell.bg, 40)] {
            let _ = match (new, SIXTEEN.iter().position(|&named| named == new)) {
                _ if old == new => Ok(()),
                (Color::Rgb(red, green, blue), _) => write!(self.out, "{};2;{red};{green};{blue};", base + 8),
                (Color::Indexed(index), _) => write!(self.out, "{};5;{index};", base + 8),
                (_, Some(index @ ..8)) => write!(self.out, "{};", base + index),
                (_, Some(index)) => write!(self.out, "{};", base + 52 + index),
                (_, None) => write!(self.out, "{};", base + 9),
            };
        }
        self.out.pop_if(|last| *last == b';');
        self.out.push(b'm');
        self.pen = Some(Pen { ink: cell.fg, paper: cell.bg, effects: cell.modifier });
    }
}

/// The rest of a row moves by one column, as it does when a character is typed or erased.
#[derive(Clone, Copy)]
struct Slide {
    from: usize,
    is_to_right: bool,
}

impl Slide {
    fn between(before: &[Cell], row: &[Cell]) -> Option<Slide> {
        let from = before.iter().zip(row).position(|(old, new)| old != new)?;
        let changed = (from..row.len()).filter(|&x| before[x] != row[x]).count();
        [true, false].into_iter().map(|is_to_right| Slide { from, is_to_right }).find(|slide| {
            let differs = |&x: &usize| slide.cell(before, x) != Some(&row[x]);
            (from..row.len()).filter(differs).count() + WORTH_SLIDING < changed
        })
    }

    /// The cell of `before` that ends up in column `x`. Terminals differ in what they fill the gap with.
    fn cell(self, before: &[Cell], x: usize) -> Option<&Cell> {
        match self.is_to_right {
            _ if x < self.from => before.get(x),
            true => (x > self.from).then(|| &before[x - 1]),
            false => before.get(x + 1),
        }
    }
}

/// Leaves a cell with only the effects that a VT100 has, and darn's own signs in ASCII.
fn simplify(cell: &mut Cell) {
    const SIGNS: [(&str, char); 10] = [
        ("●", '*'),
        ("○", 'o'),
        ("─", '-'),
        ("━", '='),
        ("│", '|'),
        ("→", '>'),
        ("›", '>'),
        ("…", '~'),
        ("↵", '/'),
        ("·", '.'),
    ];
    if let Some(&(_, plain)) = SIGNS.iter().find(|(sign, _)| *sign == cell.symbol()) {
        cell.set_char(plain);
    }
    // A ghost or a deletion must still stand out from the text.
    if cell.modifier.intersects(Modifier::DIM | Modifier::ITALIC | Modifier::CROSSED_OUT) {
        cell.modifier |= Modifier::UNDERLINED;
    }
    cell.modifier &= Modifier::BOLD | Modifier::UNDERLINED | Modifier::REVERSED;
}

/// Whether every terminal draws the cell's symbol in one column: the alphabets of Europe, and darn's own signs.
fn has_certain_width(cell: &Cell) -> bool {
    cell.is_ascii()
        || matches!(
            cell.symbol().parse(),
            Ok('\u{A0}'..'\u{300}' | '\u{370}'..'\u{483}' | '●' | '─' | '━' | '│' | '→' | '…' | '›' | '↵')
        )
}

#[cfg(test)]
mod tests {
    use ratatui::layout::Rect;

    use super::*;

    #[test]
    fn typing_or_erasing_in_a_line_does_not_write_the_rest_again() {
        let mut terminal = vt100::Parser::new(1.try_into().unwrap(), 20.try_into().unwrap(), 0);
        let mut screen = Screen::new(Model::Xterm);
        let mut show = |line: &str| {
            let mut frame = Frame::default();
            frame.clear(Rect::new(0, 0, 20, 1), Style::new());
            frame.write(0, 0, line, Style::new());
            let bytes = screen.update(&mut frame, Some(Position::new(1, 0))).to_vec();
            terminal.process(&bytes);
            assert_eq!(terminal.screen().contents().trim_end(), line);
            String::from_utf8(bytes).unwrap()
        };
        show("ttal = price + taxes");
        assert_eq!(show("total = price + taxe"), "\x1b[@o\x1b[2G");
        assert_eq!(show("ttal = price + taxes"), "\x1b[P\x1b[20Gs\x1b[1;2H");
        show("tal = price + taxes");
    }

    #[test]
    fn an_echoed_letter_is_not_written_again_and_a_wrong_one_is_painted_over() {
        let mut terminal = vt100::Parser::new(1.try_into().unwrap(), 20.try_into().unwrap(), 0);
        let mut screen = Screen::new(Model::Xterm);
        for (letter, line, x, left) in
            [(' ', "ab + c", 2, None), ('é', "abé + c", 3, Some(0)), ('x', "abé + c", 3, None)]
        {
            terminal.process(screen.echo(letter));
            let mut frame = Frame::default();
            frame.clear(Rect::new(0, 0, 20, 1), Style::new());
            frame.write(0, 0, line, Style::new());
            let bytes = screen.update(&mut frame, Some(Position::new(x, 0)));
            assert!(left.is_none_or(|left| bytes.len() == left), "{bytes:?}");
            terminal.process(bytes);
            assert_eq!(terminal.screen().contents().trim_end(), line);
        }
    }

    #[test]
    fn a_terminal_that_follows_the_bytes_shows_each_frame() {
        let mut random = fastrand::Rng::with_seed(3);
        let mut terminal = vt100::Parser::new(4.try_into().unwrap(), 20.try_into().unwrap(), 0);
        let mut screen = Screen::new(Model::Xterm);
        let mut frame = Frame::default();
        frame.clear(Rect::new(0, 0, 20, 4), Style::new());
        let styles = [Style::new(), Style::new().fg(Color::Indexed(99)).bold(), Style::new().bg(Color::LightRed)];
        let words = ["a", " ", "  ", "word", "longer", "é", "漢", "e\u{301}"];
        let mut rows: [Vec<(&str, Style)>; 4] = Default::default();
        for _ in 0..2000 {
            let row = &mut rows[random.usize(..4)];
            if row.len() > random.usize(..12) {
                row.remove(random.usize(..row.len()));
            } else {
                row.insert(random.usize(..=row.len()), (words[random.usize(..8)], styles[random.usize(..3)]));
            }
            frame.clear(frame.area, if random.u8(..50) == 0 { styles[2] } else { styles[0] });
            for (y, row) in (0..).zip(&rows) {
                row.iter().fold(0, |x, &(word, style)| frame.write(x, y, word, style));
            }
            let cursor = Position::new(random.u16(..20), random.u16(..4));
            terminal.process(screen.update(&mut frame.clone(), Some(cursor)));
            assert_eq!(terminal.screen().cursor_position(), (cursor.y, cursor.x));
            for at in frame.area.positions() {
                let (wanted, shown) =
                    (&frame.row(at.y)[usize::from(at.x)], terminal.screen().cell(at.y, at.x).unwrap());
                assert_eq!(shown.contents().trim(), wanted.symbol().trim());
                if !shown.is_wide_continuation() {
                    assert_eq!(shown.bold(), wanted.modifier == Modifier::BOLD);
                    assert_eq!(shown.bgcolor() == vt100::Color::Idx(9), wanted.bg == Color::LightRed);
                }
            }
        }
    }
}
