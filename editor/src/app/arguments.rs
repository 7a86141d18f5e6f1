//! What the names on the command line mean: `FILE`, `FILE:LINE:COLUMN`, `+LINE` and `-`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use crate::document::Place;

/// What to open when no command is named.
#[derive(Debug, clap::Args)]
pub struct Launch {
    /// Files to edit: FILE, FILE:LINE:COLUMN, +LINE FILE, - for standard input, or one folder to choose from
    #[arg(value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    pub files: Vec<OsString>,
    /// The files' language: a name, or the path of a definition
    #[arg(long, short, value_name = "NAME|PATH")]
    pub language: Option<String>,
    /// Learn the keys by mending a few broken programs
    #[arg(long, conflicts_with_all = ["files", "language"])]
    pub tutor: bool,
}

#[derive(Debug, PartialEq)]
pub struct Target {
    /// `None` for standard input.
    pub path: Option<PathBuf>,
    pub place: Option<Place>,
}

/// A file that exists is always meant, however its name looks. `+LINE` is for the file after it, or else the last.
pub fn targets(arguments: Vec<OsString>) -> Vec<Target> {
    let mut targets: Vec<Target> = Vec::new();
    let mut pending = None;
    for argument in arguments {
        let text = argument.to_str().filter(|text| !Path::new(text).exists());
        if let Some(place) = text.and_then(|text| text.strip_prefix('+')?.parse().ok()) {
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

/// Compilers put a colon after the place too.
fn split_place(text: &str) -> Option<(&str, Place)> {
    let text = text.strip_suffix(':').unwrap_or(text);
    text.match_indices(':')
        .filter(|(at, _)| *at > 0)
        .find_map(|(at, _)| Some((&text[..at], text[at + 1..].parse().ok()?)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn places_are_read_in_each_form() {
        let file = |name: &str, line, column| Target { path: Some(name.into()), place: Some(Place { line, column }) };
        let found = targets(["a.c:3:4:", "+7", "b.c", "x:y.c:2", "-", "c.c", "+9"].map(OsString::from).into());
        let piped = Target { path: None, place: None };
        assert_eq!(found, [file("a.c", 3, 4), file("b.c", 7, 1), file("x:y.c", 2, 1), piped, file("c.c", 9, 1)]);
    }
}
