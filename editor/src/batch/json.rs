//! `--format json`: one object a line. Scripts rely on these fields, so they are only ever added to.

use std::borrow::Cow;

use darn_engine::{Analysis, Problem};
use serde::Serialize;

use super::lines::Lines;
use super::sources::Source;
use crate::compile::{Findings, Verdict};
use crate::document::Place;
use crate::files::Refusal;
use crate::printable;

#[derive(Default, Serialize)]
struct FileRecord<'a> {
    path: Cow<'a, str>,
    language: Option<&'a str>,
    problems: Vec<ProblemRecord<'a>>,
    /// Why the file was not checked, or not to its end.
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    unchecked: Option<UncheckedRecord>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    names_unchecked: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    compiler: Option<CompilerRecord<'a>>,
}

#[derive(Serialize)]
struct CompilerRecord<'a> {
    name: &'a str,
    verdict: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    why: Option<String>,
}

#[derive(Serialize)]
struct UncheckedRecord {
    line: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    last_line: Option<usize>,
    why: String,
}

#[derive(Serialize)]
struct ProblemRecord<'a> {
    line: usize,
    column: usize,
    kind: &'a str,
    severity: &'static str,
    message: Cow<'a, str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    compiler_message: Option<&'a str>,
    sure: bool,
    fixes: Vec<FixRecord<'a>>,
}

#[derive(Serialize)]
struct FixRecord<'a> {
    title: &'a str,
    edits: Vec<EditRecord<'a>>,
}

#[derive(Serialize)]
struct EditRecord<'a> {
    start: usize,
    end: usize,
    text: &'a str,
}

/// The line for a file that was analysed.
pub fn file(
    source: &Source,
    language: &str,
    lines: &Lines,
    analysis: &Analysis,
    refusal: Option<&Refusal>,
    compiled: Option<&Findings>,
) -> String {
    let refusal = refusal.map(|refusal| refusal_record(lines, refusal));
    line(&FileRecord {
        path: source.path.to_string_lossy(),
        language: Some(language),
        problems: refusal.into_iter().chain(analysis.problems.iter().map(|it| problem_record(lines, it))).collect(),
        error: analysis.limit.map(|limit| limit.to_string()),
        unchecked: analysis.unchecked.map(|it| UncheckedRecord {
            line: it.line,
            last_line: it.last_line,
            why: it.why.to_string(),
        }),
        names_unchecked: analysis.gap.is_some(),
        compiler: compiled.map(|findings| CompilerRecord {
            name: &findings.compiler,
            verdict: match findings.verdict {
                Verdict::Agrees => "agrees",
                Verdict::Refuses | Verdict::RefusesOther(_) => "refuses",
                Verdict::NotAsked | Verdict::NotInstalled | Verdict::Unable(_) => "unchecked",
            },
            why: findings.obstacle(),
        }),
    })
}

/// The line for a file that was not.
pub fn failure(source: &Source, reason: &str) -> String {
    let path = source.path.to_string_lossy();
    line(&FileRecord { path, error: Some(reason.into()), ..FileRecord::default() })
}

fn problem_record<'a>(lines: &Lines, problem: &'a Problem) -> ProblemRecord<'a> {
    let Place { line, column } = lines.place(problem.at);
    let fixes = problem.fixes.iter().map(|fix| FixRecord {
        title: &fix.title,
        edits: fix.edits.iter().map(|edit| EditRecord { start: edit.start, end: edit.end, text: &edit.text }).collect(),
    });
    let (kind, message) = (&problem.kind, Cow::from(&problem.message));
    let severity = if problem.is_doubt { "doubt" } else { "error" };
    let compiler_message = super::report::compilers_words(problem);
    ProblemRecord {
        line,
        column,
        kind,
        severity,
        message,
        compiler_message,
        sure: problem.sure,
        fixes: fixes.collect(),
    }
}

fn refusal_record(lines: &Lines, refusal: &Refusal) -> ProblemRecord<'static> {
    let Place { line, column } = lines.place(refusal.at);
    ProblemRecord {
        line,
        column,
        kind: Refusal::KIND,
        severity: "error",
        message: refusal.message().into(),
        compiler_message: None,
        sure: false,
        fixes: Vec::new(),
    }
}

/// JSON lets C1 and bidi controls stand in a string. Escaped, they mean the same and are safe on a terminal.
fn line(record: &FileRecord) -> String {
    let json = serde_json::to_string(record).expect("records hold only strings, numbers and lists");
    let mut line = String::with_capacity(json.len() + 1);
    for character in json.chars() {
        if printable::substitute(character).is_some() {
            line.extend(character.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\u{unit:04x}")));
        } else {
            line.push(character);
        }
    }
    line + "\n"
}
