//! A program's own headers. Their text is put below the lines that include them, and what is found is carried back.

use std::fmt;
use std::ops::Range;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use super::directives::Directives;
use super::finding::{Finding, insert};
use super::tree::Tree;
use super::{MOST_BYTES, can_follow};
use crate::language::Language;
use crate::syntax::lexer::preprocessor::split;
use crate::text::{ChangeSet, Edit, Side};

const MOST_HEADERS: usize = 16;

/// Gives the text of the header that `#include "NAME"` would bring in, if it can tell.
#[derive(Clone)]
pub struct Headers(pub Arc<ReadHeader>);

type ReadHeader = dyn Fn(&str) -> Option<String> + Send + Sync + RefUnwindSafe;

impl Headers {
    /// A longer header is of no use, since names are followed in no more text than this.
    pub const MOST_BYTES: usize = MOST_BYTES;
}

impl fmt::Debug for Headers {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("Headers")
    }
}

/// A text with its headers in it.
pub struct Spliced {
    pub text: String,
    pub names: Vec<String>,
    changes: ChangeSet<'static>,
}

impl Spliced {
    /// `None` if it has no header to read, or if the compiler may see another text than darn does.
    pub fn of(language: &Language, text: &str, headers: &Headers) -> Option<Spliced> {
        if language.lexer.directives.is_empty() || !text.lines().any(|it| it.contains("include") && it.contains('"')) {
            return None;
        }
        let mut names = Vec::new();
        let changes = splicing(language, text, headers, &mut names).filter(|_| !names.is_empty())?;
        Some(Spliced { text: changes.apply(text), names, changes }).filter(|it| it.text.len() <= MOST_BYTES)
    }

    /// What lies in a header is for that file to show.
    pub fn carry_back(&self, mut finding: Finding) -> Option<Finding> {
        self.original(finding.marks[0].clone())?;
        finding.marks = finding.marks.into_iter().filter_map(|mark| self.original(mark)).collect();
        finding.proposals.retain_mut(|proposal| {
            let edits: Option<Vec<Edit>> = proposal.edits.iter().map(|edit| self.original_edit(edit)).collect();
            edits.map(|edits| proposal.edits = edits).is_some()
        });
        Some(finding)
    }

    fn original(&self, range: Range<usize>) -> Option<Range<usize>> {
        let start = self.changes.backward(range.start, Side::Before);
        self.changes.is_untouched_by(&[Edit::new(range.clone(), "")]).then(|| start..start + range.len())
    }

    /// A whole line that would go into a header, as an `#include` does, goes below the line that includes that.
    fn original_edit(&self, edit: &Edit) -> Option<Edit> {
        if let Some(range) = self.original(edit.start..edit.end) {
            return Some(Edit::new(range, &edit.text));
        }
        let line = edit.text.trim_matches(['\r', '\n']);
        let ending = edit.text.strip_prefix(line).filter(|rest| !rest.is_empty()).or(edit.text.strip_suffix(line))?;
        let at = self.changes.backward(edit.start, Side::Before);
        (edit.start == edit.end && !ending.is_empty()).then(|| insert(at, format!("{ending}{line}")))
    }
}

/// The insertions for each header that is not yet among `names`.
fn splicing(language: &Language, text: &str, headers: &Headers, names: &mut Vec<String>) -> Option<ChangeSet<'static>> {
    let tree = can_follow(language, text).then(|| Tree::of(language, text))??;
    let (directives, mut edits) = (Some(Directives::read(&tree)).filter(|it| !it.is_murky)?, Vec::new());
    for range in directives.headers.into_iter().filter(|range| text[..range.start].ends_with('"')) {
        let (name, end) = (&text[range.clone()], tree.line_end(range.end));
        if names.iter().any(|known| known == name) {
            continue;
        } else if names.len() == MOST_HEADERS || text[range.end..end].contains("/*") {
            return None;
        }
        let Some(header) = headers.0(name) else { continue };
        names.push(name.to_owned());
        let header = unguarded(&header);
        let whole = splicing(language, &header, headers, names)?.apply(&header);
        edits.push(insert(end, tree.line_ending().to_owned() + &whole));
    }
    Some(ChangeSet::new(edits))
}

/// Without the lines that only keep it from being read twice.
fn unguarded(header: &str) -> String {
    let mut lines: Vec<&str> = header.lines().collect();
    let directive = |line: &str| {
        let (name, rest) = split(Some(line.trim()).filter(|line| line.starts_with('#'))?.as_bytes());
        Some((name.to_vec(), rest.split(|byte| b" \t/".contains(byte)).next().unwrap_or_default().to_vec()))
    };
    let found: Vec<_> = lines.iter().enumerate().filter_map(|(at, line)| Some((at, directive(line)?))).collect();
    if let [(first, (opens, tested)), (_, (defines, defined)), .., (last, (ends, _))] = &found[..]
        && [&opens[..], defines, ends] == [&b"ifndef"[..], b"define", b"endif"]
        && tested == defined
    {
        (lines[*first], lines[*last]) = ("", "");
    }
    lines.retain(|line| directive(line).is_none_or(|(name, word)| name != b"pragma" || word != b"once"));
    lines.join("\n")
}
