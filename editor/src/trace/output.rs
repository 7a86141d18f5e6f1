//! What the program printed, tied to the steps that printed it.
//!
//! At each moment a recorder flushes the program's output, and writes a mark to standard output and to standard error.
//! So the program keeps its real terminal, and the echo of typed input and the output of its children fall into place.

use memchr::memmem;
use regex::regex;

use super::Trace;
use super::events::Moment;
use crate::printable;

/// How much of one stream is kept.
pub const MOST_BYTES: usize = 4 << 20;
/// Of a longer line, only the start is shown.
const LONGEST_LINE: usize = 4096;

/// One stream, with the marks taken out.
#[derive(Default)]
pub struct Heard {
    pub bytes: Vec<u8>,
    /// Where in `bytes` each mark stood.
    pub marks: Vec<usize>,
    pub has_overflowed: bool,
    /// What may be the start of a mark.
    held: Vec<u8>,
}

impl Heard {
    /// Gives the bytes without the marks, which may come in parts. Of the rest, only what `sift` gives counts.
    pub fn add(&mut self, bytes: &[u8], mark: &[u8], sift: impl Fn(&[u8]) -> Vec<u8>) -> Vec<u8> {
        let mut all = std::mem::take(&mut self.held);
        all.extend(bytes);
        let (mut plain, mut start) = (Vec::new(), 0);
        for found in memmem::find_iter(&all, mark) {
            plain.extend(sift(&all[start..found]));
            self.marks.push((self.bytes.len() + plain.len()).min(MOST_BYTES));
            start = found + mark.len();
        }
        let held = (1..mark.len()).rfind(|&length| all[start..].ends_with(&mark[..length])).unwrap_or(0);
        self.held = all.split_off(all.len() - held);
        plain.extend(sift(&all[start..]));
        let room = MOST_BYTES - self.bytes.len();
        self.has_overflowed |= plain.len() > room;
        self.bytes.extend(&plain[..plain.len().min(room)]);
        plain
    }

    /// From the mark before the one of this number, or from the start.
    fn up_to_mark(&self, number: usize, is_last: bool) -> &[u8] {
        let place = |number: usize| self.marks.get(number).copied().unwrap_or(self.bytes.len());
        &self.bytes[number.checked_sub(1).map_or(0, place)..if is_last { self.bytes.len() } else { place(number) }]
    }
}

/// Both streams, in the order in which they were written.
#[derive(Default)]
pub struct Output {
    bytes: Vec<u8>,
    pieces: Vec<Piece>,
    line_starts: Vec<u32>,
}

struct Piece {
    end: usize,
    /// The same, counting standard output alone.
    standard_end: usize,
    is_error: bool,
    moment: Moment,
}

/// What one step printed at one go.
pub struct Printed<'a> {
    pub bytes: &'a [u8],
    /// It went to standard error.
    pub is_error: bool,
    /// `None` for what was printed before the recording began.
    pub maker: Option<usize>,
    /// The first position at which it has been printed.
    pub from: usize,
}

impl Output {
    pub fn new(standard: &Heard, errors: &Heard, moments: &[Moment]) -> Output {
        let (mut output, mut standard_end) = (Output::default(), 0);
        let before = Moment { next: 0, maker: None };
        for (number, &moment) in [before].iter().chain(moments).enumerate() {
            for (stream, is_error) in [(standard, false), (errors, true)] {
                let bytes = stream.up_to_mark(number, number == moments.len());
                if !bytes.is_empty() {
                    output.bytes.extend(bytes);
                    standard_end += if is_error { 0 } else { bytes.len() };
                    output.pieces.push(Piece { end: output.bytes.len(), standard_end, is_error, moment });
                }
            }
        }
        output.line_starts.push(0);
        output.line_starts.extend(memchr::memchr_iter(b'\n', &output.bytes).map(|at| at as u32 + 1));
        output
    }

    fn length_at(&self, at: usize) -> usize {
        let count = self.pieces.partition_point(|piece| piece.moment.next as usize <= at);
        self.pieces[..count].last().map_or(0, |piece| piece.end)
    }

    fn line(&self, index: usize, end: usize) -> Option<(usize, &[u8])> {
        let start = *self.line_starts.get(index)? as usize;
        let next = self.line_starts.get(index + 1).map_or(end, |&next| end.min(next as usize));
        Some((start, self.bytes.get(start..next).filter(|line| !line.is_empty())?))
    }
}

impl Trace {
    /// How many lines have been printed or begun.
    pub fn output_lines(&self, at: usize) -> usize {
        let length = self.output.length_at(at);
        self.output.line_starts.partition_point(|&start| (start as usize) < length)
    }

    /// As much of a line as has been printed, printable, and with spaces for its tabs.
    pub fn output_line(&self, at: usize, index: usize) -> String {
        let (_, line) = self.output.line(index, self.output.length_at(at)).unwrap_or_default();
        let mut shown = as_on_a_terminal(&String::from_utf8_lossy(&line[..line.len().min(LONGEST_LINE)]));
        if line.len() > LONGEST_LINE {
            shown.push('…');
        }
        shown
    }

    /// The step that printed the last visible part of a line. In `Total: 12`, that is the number and not its label.
    pub fn maker_of_line(&self, index: usize) -> Option<usize> {
        let (start, line) = self.output.line(index, self.output.bytes.len())?;
        let offset = start + line.trim_ascii_end().len().saturating_sub(1);
        let piece = &self.output.pieces[self.output.pieces.partition_point(|piece| piece.end <= offset)];
        piece.moment.maker.map(|step| step as usize)
    }

    /// The step that printed this byte of standard output. Past the last byte it is the crash, or else the end.
    pub fn maker_of_offset(&self, offset: usize) -> usize {
        match self.output.pieces.get(self.output.pieces.partition_point(|piece| piece.standard_end <= offset)) {
            Some(piece) => piece.moment.maker.unwrap_or(0) as usize,
            None => self.crash.unwrap_or(self.end()),
        }
    }

    /// All the output, in order.
    pub fn printed(&self) -> impl Iterator<Item = Printed<'_>> {
        let starts = [0].into_iter().chain(self.output.pieces.iter().map(|piece| piece.end));
        starts.zip(&self.output.pieces).map(|(start, piece)| Printed {
            bytes: &self.output.bytes[start..piece.end],
            is_error: piece.is_error,
            maker: piece.moment.maker.map(|step| step as usize),
            from: piece.moment.next as usize,
        })
    }
}

/// Without colour codes, and without characters that a backspace erased.
fn as_on_a_terminal(line: &str) -> String {
    let command = regex!(r"\x1b\[[0-?]*[ -/]*[@-~]");
    let mut shown = String::new();
    for character in command.replace_all(line, "").trim_end_matches(['\r', '\n']).chars() {
        match character {
            '\x08' => drop(shown.pop()),
            '\r' => shown.clear(),
            '\t' => shown += &" ".repeat(8 - shown.chars().count() % 8),
            _ => shown.push(character),
        }
    }
    printable::text(&shown).into_owned()
}
