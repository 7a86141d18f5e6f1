//! Whether an output is the expected one, and where it first differs.

use std::ops::Range;
use std::sync::LazyLock;

use regex::Regex;

use crate::files;
use crate::undecoded::Undecoded;

const LONGEST_KEPT: usize = 1000;
const BLANKS: [char; 3] = [' ', '\t', '\r'];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Strictness {
    /// Byte for byte.
    Exact,
    /// Blanks at the ends of lines and of the output do not count.
    Lines,
    /// As `Lines`, and a number may be off by `absolute`, or by `relative` times the expected one.
    Near { absolute: f64, relative: f64 },
}

#[derive(Clone, Debug, PartialEq)]
pub struct Difference {
    /// Of the output, from 1.
    pub line: usize,
    /// Of the actual line, in characters from 1.
    pub column: usize,
    /// The line that should be there. `None` after the last.
    pub expected: Option<String>,
    pub actual: Option<String>,
    /// Where the two lines start to differ, as a byte offset in each.
    pub(super) offsets: [usize; 2],
}

impl Difference {
    /// With each line cut short, to save memory: megabytes of output may be one line.
    pub(super) fn shortened(self) -> Difference {
        let short = |line: Option<String>| line.map(|line| line.chars().take(LONGEST_KEPT).collect());
        Difference { expected: short(self.expected), actual: short(self.actual), ..self }
    }
}

impl Strictness {
    pub fn text_of_output(self, bytes: &[u8]) -> String {
        if self != Strictness::Exact
            && let Ok(file) = files::read(bytes, u64::MAX)
        {
            return file.text.replace("\r\n", "\n");
        }
        let mut text = String::new();
        for chunk in bytes.utf8_chunks() {
            text.push_str(chunk.valid());
            text.extend(chunk.invalid().iter().map(|&byte| Undecoded::Byte(byte).stand_in()));
        }
        text
    }

    /// A file's lines may also end in CR alone.
    pub fn text_of_sample(self, bytes: &[u8]) -> String {
        let text = self.text_of_output(bytes);
        if self == Strictness::Exact || text.contains('\n') { text } else { text.replace('\r', "\n") }
    }

    /// What counts of each line.
    pub fn lines(self, text: &str) -> impl Iterator<Item = &str> + Clone {
        let counted = move |text| match self {
            Strictness::Exact => text,
            _ => str::trim_end_matches(text, |it| it == '\n' || BLANKS.contains(&it)),
        };
        counted(text).split_inclusive('\n').map(counted)
    }

    pub fn agree(self, expected: &str, actual: &str) -> bool {
        self.difference(expected, actual).is_none()
    }

    pub fn difference(self, expected: &str, actual: &str) -> Option<Difference> {
        let (mut expected, mut actual, mut line) = (self.lines(expected), self.lines(actual), 0);
        loop {
            line += 1;
            let (expected, actual) = (expected.next(), actual.next());
            let offsets = match (expected, actual) {
                (None, None) => return None,
                (Some(expected), Some(actual)) => self.parting(expected, actual),
                _ => Some([0, 0]),
            };
            if let Some(offsets) = offsets {
                let column = 1 + actual.unwrap_or_default()[..offsets[1]].chars().count();
                let [expected, actual] = [expected, actual].map(|it| it.map(str::to_owned));
                return Some(Difference { line, column, expected, actual, offsets });
            }
        }
    }

    fn parting(self, expected: &str, actual: &str) -> Option<[usize; 2]> {
        match self {
            _ if expected == actual => None,
            Strictness::Near { absolute, relative } => parting_by(expected, actual, |expected, actual| {
                are_within(expected, actual, absolute.max(relative * expected.parse().map_or(0.0, f64::abs)))
            }),
            _ => Some([common_start(expected, actual); 2]),
        }
    }
}

/// Where two texts start to differ, if the numbers in them need only be `alike`.
pub fn parting_by(expected: &str, actual: &str, mut alike: impl FnMut(&str, &str) -> bool) -> Option<[usize; 2]> {
    let (mut wanted, mut given, mut at) = (numbers(expected), numbers(actual), [0, 0]);
    loop {
        let (wanted, given) = (wanted.next(), given.next());
        let before_wanted = &expected[at[0]..wanted.as_ref().map_or(expected.len(), |it| it.start)];
        let before_given = &actual[at[1]..given.as_ref().map_or(actual.len(), |it| it.start)];
        at = at.map(|at| at + common_start(before_wanted, before_given));
        match (wanted, given) {
            _ if before_wanted != before_given => return Some(at),
            (None, None) => return None,
            (Some(wanted), Some(given)) => {
                let [left, right] = [&expected[wanted.clone()], &actual[given.clone()]];
                if left != right && !alike(left, right) {
                    return Some(at);
                }
                at = [wanted.end, given.end];
            }
            _ => return Some(at),
        }
    }
}

fn numbers(text: &str) -> impl Iterator<Item = Range<usize>> {
    static NUMBER: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"-?(?:[0-9]+(?:\.[0-9]+)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?").expect("this pattern is valid")
    });
    NUMBER.find_iter(text).map(|found| found.range())
}

pub fn are_within(left: &str, right: &str, most: f64) -> bool {
    // A float has too few digits to tell long whole numbers apart.
    if let (Ok(left), Ok(right)) = (left.parse::<i128>(), right.parse::<i128>()) {
        return left.abs_diff(right) as f64 <= most;
    }
    let (Ok(first), Ok(second)) = (left.parse::<f64>(), right.parse::<f64>()) else { return false };
    let noise = 2.0 * f64::EPSILON * first.abs().max(second.abs());
    let are_whole = ![left, right].iter().any(|it| it.contains(['.', 'e', 'E']));
    // Allowing for rounding error puts 3.15 within 0.01 of 3.14. It must not do that for two numbers of fifty digits.
    noise.is_finite()
        && if are_whole { (first - second).abs() + noise <= most } else { (first - second).abs() <= most + noise }
}

/// In bytes.
fn common_start(left: &str, right: &str) -> usize {
    left.chars().zip(right.chars()).take_while(|(left, right)| left == right).map(|(it, _)| it.len_utf8()).sum()
}

#[cfg(test)]
mod tests {
    use super::Strictness::{self, Exact, Lines, Near};

    fn place(strictness: Strictness, expected: &[u8], actual: &[u8]) -> Option<(usize, usize)> {
        let found = strictness.difference(&strictness.text_of_sample(expected), &strictness.text_of_output(actual));
        found.map(|it| (it.line, it.column))
    }

    #[test]
    fn how_a_sample_was_saved_counts_only_when_exact() {
        let forms: [&[u8]; 6] = [
            b"\xC3\xA9\r\n2\r\n",
            b"\xEF\xBB\xBF\xC3\xA9\n2\n",
            b"\xC3\xA9\n2",
            b"\xC3\xA9 \t\n2\n\n\n",
            b"\xC3\xA9\r2\r",
            b"\xFF\xFE\xE9\0\n\x002\0",
        ];
        for form in forms {
            assert_eq!(place(Lines, form, "é\n2\n".as_bytes()), None);
            assert_ne!(place(Exact, form, "é\n2\n".as_bytes()), None);
            assert_eq!(place(Exact, form, form), None);
        }
    }

    #[test]
    fn all_else_counts() {
        assert_eq!(place(Lines, b"a\nb\n", b"a\n\nb\n"), Some((2, 1)));
        assert_eq!(place(Lines, b"a\n", b" a\n"), Some((1, 1)));
        assert_eq!(place(Lines, b"a\nb\n", b"a\rb\n"), Some((1, 2)));
        assert_eq!(place(Lines, b"a\nb\n", b"a\n"), Some((2, 1)));
        assert_eq!(place(Lines, b"", b"a"), Some((1, 1)));
        assert_eq!(place(Lines, "é 1.0".as_bytes(), "é 1.00".as_bytes()), Some((1, 6)));
        assert_eq!(place(Lines, b"\0\xFE", b"\0\xFF"), Some((1, 2)));
    }

    #[test]
    fn a_tolerance_is_for_numbers_alone() {
        let near = Near { absolute: 0.01, relative: 0.0 };
        assert_eq!(place(near, b"pi=3.14, 0 and 1e3.", b"pi=3.15, -0.001 and 1000."), None);
        assert_eq!(place(near, b"1.0 3.14", b"1.001 3.151"), Some((1, 7)));
        assert_eq!(place(near, b"1.0 m", b"1.00 M"), Some((1, 6)));
        assert_eq!(place(near, b"1.0", b"1.0 2"), Some((1, 4)));
        assert_eq!(place(near, b"1.0", b"nan"), Some((1, 1)));
        assert_eq!(place(near, b"1e999", b"2e999"), Some((1, 1)));
        for digits in [20, 50] {
            let [left, right] = ["1", "2"].map(|last| "9".repeat(digits) + last);
            assert_eq!(place(near, left.as_bytes(), right.as_bytes()), Some((1, 1)));
        }
        let relative = Near { absolute: 0.0, relative: 0.001 };
        assert_eq!(place(relative, b"5000.0 1.0", b"5004.0 1.01"), Some((1, 8)));
    }
}
