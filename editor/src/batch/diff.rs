//! What `darn fix --diff` prints: a unified diff, exact for `patch` and printable for a terminal.

use std::io::Write;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use similar::{Algorithm, ChangeTag};

use super::console::{FAINT, MENDED, Palette, STRONG, WRONG};
use super::sources::Source;
use crate::printable;

const CONTEXT_LINES: usize = 3;
/// After this time the diff is still right, but may be longer than it need be.
const PATIENCE: Duration = Duration::from_secs(5);

/// What a diff calls its files. `patch` follows no `..`, symbolic link or absolute path, unless it works in `/`.
pub struct Names {
    /// The working folder, if every file is under it.
    base: Option<PathBuf>,
}

impl Names {
    pub fn of(sources: &[Source]) -> Names {
        let mut paths =
            sources.iter().filter(|it| !it.is_standard_input()).filter_map(|it| it.path.canonicalize().ok());
        Names { base: Path::new(".").canonicalize().ok().filter(|here| paths.all(|path| path.starts_with(here))) }
    }

    pub fn are_absolute(&self) -> bool {
        self.base.is_none()
    }

    pub fn of_source(&self, source: &Source) -> String {
        let Some(real) = source.path.canonicalize().ok().filter(|_| !source.is_standard_input()) else {
            return source.name();
        };
        let path = self.base.as_ref().and_then(|base| real.strip_prefix(base).ok()).unwrap_or(&real);
        // `patch` and git separate folders with `/` on Windows too.
        match path.to_str().map(|name| name.replace(std::path::MAIN_SEPARATOR, "/")) {
            Some(name) if printable::text(&name) == name && !name.starts_with('"') && name.trim() == name => name,
            // As a string of C, which `patch` reads too.
            _ => {
                let spell = |&byte: &u8| match byte {
                    b'!'..=b'~' if !matches!(byte, b'"' | b'\\') => char::from(byte).to_string(),
                    _ => format!("\\{byte:03o}"),
                };
                format!("\"{}\"", path.as_os_str().as_encoded_bytes().iter().map(spell).collect::<String>())
            }
        }
    }
}

/// The diff between two contents of the file called `name`, byte for byte.
pub fn unified(name: &str, old: &[u8], new: &[u8]) -> Vec<u8> {
    // Only LF ends a line for `patch`.
    let [old, new] = [old, new].map(|bytes| bytes.split_inclusive(|&byte| byte == b'\n').collect::<Vec<_>>());
    let deadline = Some(Instant::now() + PATIENCE);
    let changes = similar::capture_diff_slices_deadline(Algorithm::Myers, &old, &new, deadline);
    // A tab tells `patch` where a name with spaces ends.
    let end = if name.contains(' ') { "\t" } else { "" };
    let mut diff = format!("--- {name}{end}\n+++ {name}{end}\n").into_bytes();
    for hunk in similar::group_diff_ops(changes, CONTEXT_LINES) {
        let (Some(first), Some(last)) = (hunk.first(), hunk.last()) else { continue };
        let from = span(first.old_range().start..last.old_range().end);
        let to = span(first.new_range().start..last.new_range().end);
        let _ = writeln!(diff, "@@ -{from} +{to} @@");
        for change in hunk.iter().flat_map(|operation| operation.iter_changes(&old, &new)) {
            diff.push(match change.tag() {
                ChangeTag::Equal => b' ',
                ChangeTag::Delete => b'-',
                ChangeTag::Insert => b'+',
            });
            diff.extend(change.value());
            if !change.value().ends_with(b"\n") {
                diff.extend(b"\n\\ No newline at end of file\n");
            }
        }
    }
    diff
}

fn span(lines: Range<usize>) -> String {
    format!("{},{}", lines.start + usize::from(!lines.is_empty()), lines.len())
}

/// A diff in colour, with its controls spelt out.
pub fn for_terminal(diff: &str, palette: Palette) -> String {
    let paint = |(number, line): (usize, &str)| match line.as_bytes().first() {
        _ if number < 2 => palette.paint(STRONG, line) + "\n",
        Some(b'-') => palette.paint(WRONG, line) + "\n",
        Some(b'+') => palette.paint(MENDED, line) + "\n",
        Some(b'@' | b'\\') => palette.paint(FAINT, line) + "\n",
        _ => format!("{line}\n"),
    };
    printable::lines(diff).lines().enumerate().map(paint).collect()
}

#[cfg(test)]
mod tests {
    use super::unified;

    #[test]
    fn line_ends_are_kept_and_a_missing_one_is_named() {
        let missing = "\n\\ No newline at end of file\n";
        let expected = format!("--- a b\t\n+++ a b\t\n@@ -1,2 +1,2 @@\n x\r\n-f({missing}+f(){missing}");
        assert_eq!(unified("a b", b"x\r\nf(", b"x\r\nf()"), expected.as_bytes());
        assert_eq!(unified("a", b"", b"0\n"), b"--- a\n+++ a\n@@ -0,0 +1,1 @@\n+0\n");
    }
}
