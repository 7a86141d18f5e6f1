//! Counting problems by kind, for a teacher with a class's submissions.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use darn_engine::Problem;

use super::console::{FAINT, Palette, STRONG};
use super::excerpt::around;
use super::lines::Lines;
use crate::document::Place;
use crate::files::Refusal;
use crate::printable;

const LONGEST_BAR: usize = 24;

/// A problem without its file's text. Every string is printable.
pub struct Finding {
    pub path: String,
    pub line: usize,
    pub column: usize,
    pub kind: String,
    pub is_doubt: bool,
    pub message: String,
    /// The title of the first fix.
    pub fix: String,
    /// The line that it is on.
    pub source: String,
}

impl Finding {
    pub fn new(path: &str, lines: &Lines, problem: &Problem) -> Finding {
        let fix = problem.fixes.first().map_or("", |fix| &fix.title);
        Finding {
            is_doubt: problem.is_doubt,
            ..Finding::at(path, lines, problem.at, &problem.kind, &problem.message, fix)
        }
    }

    pub fn of_refusal(path: &str, lines: &Lines, refusal: &Refusal) -> Finding {
        Finding::at(path, lines, refusal.at, Refusal::KIND, &refusal.message(), "")
    }

    fn at(path: &str, lines: &Lines, at: usize, kind: &str, message: &str, fix: &str) -> Finding {
        let Place { line, column } = lines.place(at);
        let source = lines.text[around(lines.text, lines.range(line - 1), at)].trim().replace('\t', " ");
        let shown = |text: &str| printable::text(text).into_owned();
        Finding {
            path: path.into(),
            line,
            column,
            kind: shown(kind),
            is_doubt: false,
            message: shown(message),
            fix: shown(fix),
            source: shown(&source),
        }
    }
}

/// One kind of slip, counted.
pub struct Kind<'a> {
    pub problems: usize,
    pub files: usize,
    /// The first that was met.
    pub example: &'a Finding,
}

/// All that a run has found.
#[derive(Default)]
pub struct Summary {
    pub checked: usize,
    pub unchecked: usize,
    /// How many of the checked files are in a language that has only a skeleton.
    pub only_brackets: usize,
    /// How many the compiler was asked about, and could not check.
    pub uncompiled: usize,
    /// In how many an unknown name would have gone unnoticed, though names were asked for.
    pub gaps: std::collections::BTreeMap<darn_engine::Gap, usize>,
    /// The findings of each file that has any.
    broken: Vec<Vec<Finding>>,
}

impl Summary {
    /// Counts one more file.
    pub fn add(&mut self, findings: Vec<Finding>) {
        self.checked += 1;
        if !findings.is_empty() {
            self.broken.push(findings);
        }
    }

    pub fn broken_files(&self) -> usize {
        self.broken.iter().filter(|findings| findings.iter().any(|finding| !finding.is_doubt)).count()
    }

    pub fn findings(&self) -> impl Iterator<Item = &Finding> {
        self.broken.iter().flatten()
    }

    /// Doubts come last, and those in the most files first: one student's hundred slips say less about a class than ten students' one.
    pub fn kinds(&self) -> Vec<Kind<'_>> {
        let mut by_name = BTreeMap::new();
        for (file, findings) in self.broken.iter().enumerate() {
            for finding in findings {
                let unseen = (Kind { problems: 0, files: 0, example: finding }, None);
                let (kind, last_file) = by_name.entry((&finding.kind, finding.is_doubt)).or_insert(unseen);
                kind.problems += 1;
                kind.files += usize::from(last_file.replace(file) != Some(file));
            }
        }
        let mut kinds: Vec<Kind> = by_name.into_values().map(|(kind, _)| kind).collect();
        kinds.sort_by_key(|kind| (kind.example.is_doubt, Reverse((kind.files, kind.problems))));
        kinds
    }

    /// A row for each kind, with a bar for its files and a place to see an example.
    pub fn table(&self, palette: Palette) -> String {
        let kinds = self.kinds();
        let Some(most) = kinds.iter().map(|kind| kind.files).max() else { return String::new() };
        let name = |it: &Finding| format!("{}{}", it.kind, if it.is_doubt { " (doubt)" } else { "" });
        let width = kinds.iter().map(|kind| name(kind.example).chars().count()).fold("Kind".len(), usize::max);
        let bar_width = most.min(LONGEST_BAR);
        let heading = format!("{:width$}  Problems  Files  {:bar_width$}  Example", "Kind", "");
        let mut table = palette.paint(STRONG, heading) + "\n";
        for Kind { problems, files, example } in kinds {
            let bar = "█".repeat((files * bar_width).div_ceil(most));
            let place = palette.paint(FAINT, format_args!("{}:{}", example.path, example.line));
            table += &format!("{:width$}  {problems:8}  {files:5}  {bar:bar_width$}  {place}\n", name(example));
        }
        table + "\n"
    }
}
