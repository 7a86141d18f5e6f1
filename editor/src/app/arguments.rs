//! What the names on the command line mean: `FILE`, `FILE:LINE:COLUMN`, `+LINE` and `-`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

#[derive(Debug, PartialEq)]
pub struct Target {
    /// `None` for standard input.
    pub path: Option<PathBuf>,
    pub place: Option<(usize, usize)>,
}

/// A file that exists is always meant, however its name looks. `+LINE` is for the file after it, or else the last.
pub fn targets(arguments: Vec<OsString>) -> Vec<Target> {
    let mut targets: Vec<Target> = Vec::new();
    let mut pending = None;
    for argument in arguments {
        let text = argument.to_str().filter(|text| !Path::new(text).exists());
        if let Some(place) = text.and_then(|text| place_of(text.strip_prefix('+')?)) {
            pending = Some(place);
        } else if let Some((path, place)) = text.and_then(split_place) {
            targets.push(Target { path: Some(path.into()), place: Some(place) });
        } else {
            targets.push(Target { path: (argument != "-").then(|| argument.into()), place: pending.take() });
        }
    }
    if let Some(last) = targets.last_mut() {
        last.place = pending.or(last.place);
    }
    targets
}

fn place_of(text: &str) -> Option<(usize, usize)> {
    let (line, column) = text.split_once([':', ',']).unwrap_or((text, "1"));
    Some((line.parse().ok()?, column.parse().ok()?))
}

/// Compilers put a colon after the place too.
fn split_place(text: &str) -> Option<(&str, (usize, usize))> {
    let text = text.strip_suffix(':').unwrap_or(text);
    text.match_indices(':')
        .filter(|(at, _)| *at > 0)
        .find_map(|(at, _)| Some((&text[..at], place_of(&text[at + 1..])?)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn places_are_read_in_each_form() {
        let file = |name: &str, place| Target { path: Some(name.into()), place };
        let found = targets(["a.c:3:4:", "+7", "b.c", "x:y.c:2", "-", "c.c", "+9"].map(OsString::from).into());
        let piped = Target { path: None, place: None };
        let (a, b, c) = (file("a.c", Some((3, 4))), file("b.c", Some((7, 1))), file("c.c", Some((9, 1))));
        assert_eq!(found, [a, b, file("x:y.c", Some((2, 1))), piped, c]);
    }
}
