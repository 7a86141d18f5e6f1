//! What `darn test` prints. Scripts rely on the fields of the JSON and the columns of the CSV, so those are only added to.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt::Write;
use std::io::{self, IsTerminal};

use clap::ValueEnum;
use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use super::console::{Console, FAINT, MENDED, Palette, STRONG, WRONG};
use super::csv::{cell, sheet};
use super::test_class::Entry;
use crate::printable;
use crate::samples::{Case, Exercise, Marks, Repair, Row, Verdict};
use crate::wording::counted;

/// How many of a program's failures are shown in full.
const MOST_SHOWN: usize = 3;
/// How many of the samples that a class fails are listed.
const MOST_LISTED: usize = 5;
/// The widest that the column of names gets. A longer name shifts only its own row.
const WIDEST_NAME: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Format {
    Table,
    Json,
    Csv,
}

pub struct Report {
    format: Format,
    shows_details: bool,
    palette: Palette,
    /// The names of the present exercise's samples.
    names: Vec<String>,
    /// Its submissions so far.
    results: Vec<(String, Result<Marks, String>)>,
    /// Those of earlier exercises, for the CSV, whose columns are the samples of all.
    earlier: Vec<(String, Result<Marks, String>)>,
    is_class: bool,
    /// Of the column of names.
    width: usize,
}

#[derive(Serialize)]
struct ProgramRecord<'a> {
    path: Cow<'a, str>,
    passed: usize,
    total: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    verdict: Option<Verdict>,
    cases: Vec<CaseRecord<'a>>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    mended: &'a [Repair],
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<&'a String>,
}

#[derive(Serialize)]
struct CaseRecord<'a> {
    name: &'a str,
    verdict: Verdict,
    #[serde(skip_serializing_if = "str::is_empty")]
    why: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    difference: Option<DifferenceRecord<'a>>,
}

#[derive(Serialize)]
struct DifferenceRecord<'a> {
    line: usize,
    column: usize,
    expected: Option<&'a str>,
    actual: Option<&'a str>,
}

impl Report {
    pub fn new(format: Format, shows_details: bool) -> Report {
        let palette = Palette::of_output();
        Report {
            format,
            shows_details,
            palette,
            names: Vec::new(),
            results: Vec::new(),
            earlier: Vec::new(),
            is_class: false,
            width: 0,
        }
    }

    pub fn begin(&mut self, exercise: &Exercise, entries: &[Entry], console: &mut Console) -> io::Result<()> {
        self.names = exercise.samples.iter().map(|sample| sample.name.clone()).collect();
        self.is_class = entries.len() > 1;
        self.width = entries.iter().map(|it| printable::path(&it.path).width()).max().unwrap_or(0).min(WIDEST_NAME);
        if self.format != Format::Table {
            return Ok(());
        }
        let here = std::env::current_dir().and_then(|it| it.canonicalize()).unwrap_or_default();
        let folder = exercise.folder.strip_prefix(&here).ok().filter(|_| exercise.folder != here);
        let (samples, gap) =
            (counted(self.names.len(), "sample", "samples"), if self.earlier.is_empty() { "" } else { "\n" });
        let heading = format!("{samples} in {}", printable::path(&folder.unwrap_or(&exercise.folder).join("")));
        console.print(format!("{gap}{}\n\n", self.palette.paint(FAINT, heading)))
    }

    pub fn add(&mut self, entry: &Entry, result: Result<Marks, String>, console: &mut Console) -> io::Result<()> {
        let name = printable::path(&entry.path);
        match (self.format, &result) {
            (Format::Table, Ok(marks)) if self.shows_details => console.print(self.details(&name, marks))?,
            (Format::Table, _) if !self.shows_details => console.print(self.row(&name, &result))?,
            (Format::Json, _) => console.print(serde_json::to_string(&self.record(entry, &result))? + "\n")?,
            _ => {}
        }
        if let Err(why) = &result
            && (self.format != Format::Table || self.shows_details)
        {
            console.complain(format_args!("cannot test {name}: {why}"))?;
        }
        self.results.push((name, result));
        Ok(())
    }

    /// After the last submission to an exercise.
    pub fn end(&mut self, console: &mut Console) -> io::Result<()> {
        match self.format {
            _ if !self.is_class => {}
            Format::Table => {
                console.print(format!("{}{}", if self.shows_details { "" } else { "\n" }, self.tally()))?
            }
            _ if io::stderr().is_terminal() => console.remark(&self.tally())?,
            _ => {}
        }
        self.earlier.append(&mut self.results);
        Ok(())
    }

    pub fn finish(&self, console: &mut Console) -> io::Result<()> {
        if self.format == Format::Csv { console.print(self.csv()) } else { Ok(()) }
    }

    fn painted(&self, verdict: Verdict, width: usize) -> String {
        self.palette.paint(if verdict == Verdict::Passed { MENDED } else { WRONG }, format!("{verdict:width$}"))
    }

    fn row(&self, name: &str, result: &Result<Marks, String>) -> String {
        let (name, total) = (padded(name, self.width), self.names.len());
        let digits = total.to_string().len();
        let marks = match result {
            Ok(marks) => marks,
            Err(why) => return format!("{name}  {}  {why}\n", self.palette.paint(WRONG, "not marked")),
        };
        let note = if marks.repairs.is_empty() { first_failure(marks) } else { after_repairs(marks) };
        let verdict = self.painted(marks.verdict(), if note.is_empty() { 0 } else { "not built".len() });
        format!("{name}  {:digits$} of {total}  {verdict}  {note}", marks.passed()).trim_end().to_owned() + "\n"
    }

    fn details(&self, name: &str, marks: &Marks) -> String {
        let mut text = String::new();
        if let Some(unbuilt) = &marks.unbuilt {
            text += unbuilt.said.trim_end();
            let gap = if text.is_empty() { "" } else { "\n\n" };
            return format!("{text}{gap}{name}: {}. {}\n{}", self.painted(unbuilt.verdict, 0), unbuilt.why, self.gap());
        }
        let (width, mut shown) = (self.names.iter().map(|it| it.width()).max().unwrap_or(0).min(WIDEST_NAME), 0);
        for Case { sample, verdict, why, rows, .. } in &marks.cases {
            let line = format!("{}  {}  {why}", padded(&sample.name, width), self.painted(*verdict, 0));
            let _ = writeln!(text, "{}", line.trim_end());
            if !rows.is_empty() && shown < MOST_SHOWN {
                text.extend(rows.iter().map(|row| self.drawn(row)).chain(["\n".to_owned()]));
                shown += 1;
            }
        }
        let summary = if marks.repairs.is_empty() { marks.summary() } else { after_repairs(marks) };
        format!("{}\n\n{}\n{}", text.trim_end(), self.palette.paint(STRONG, format!("{name}: {summary}")), self.gap())
    }

    /// What separates one student's details from the next.
    fn gap(&self) -> &'static str {
        if self.is_class { "\n" } else { "" }
    }

    fn drawn(&self, Row { is_heading, text, mark }: &Row) -> String {
        match mark.clone() {
            _ if *is_heading => format!("    {}\n", self.palette.paint(FAINT, text)),
            None => format!("    {text}\n"),
            Some(mark) => {
                let carets = self.palette.paint(WRONG, "^".repeat(text[mark.clone()].width().max(1)));
                format!("    {text}\n    {}{carets}\n", " ".repeat(text[..mark.start].width()))
            }
        }
    }

    /// How the class did, and which samples it fails most.
    fn tally(&self) -> String {
        let all = || self.results.iter().filter_map(|(_, result)| result.as_ref().ok());
        let mut verdicts = BTreeMap::new();
        all().for_each(|marks| *verdicts.entry(marks.verdict()).or_insert(0) += 1);
        let mut counts: Vec<String> = verdicts.iter().map(|(verdict, count)| format!("{count} {verdict}")).collect();
        let unmarked = self.results.len() - all().count();
        counts.extend((unmarked > 0).then(|| format!("{unmarked} not marked")));
        let mut text = format!("{} submissions: {}.", self.results.len(), counts.join(", "));
        match all().filter(|marks| !marks.repairs.is_empty()).count() {
            0 => text.push('\n'),
            mended => text += &format!(" {} mended first.\n", counted(mended, "was", "were")),
        }

        let ran: Vec<&Marks> = all().filter(|marks| marks.unbuilt.is_none()).collect();
        let failures = |index: usize| -> Vec<&Case> {
            ran.iter().map(|marks| &marks.cases[index]).filter(|case| case.verdict != Verdict::Passed).collect()
        };
        let mut failed: Vec<Vec<&Case>> = (0..self.names.len()).map(failures).filter(|it| !it.is_empty()).collect();
        failed.sort_by_key(|cases| std::cmp::Reverse(cases.len()));
        let by_most = failed.iter().filter(|cases| cases.len() * 2 > ran.len()).count();
        let (heading, shown) = match by_most {
            _ if failed.is_empty() => return text,
            0 => ("The samples that fail most often", MOST_LISTED.min(failed.len())),
            _ => ("The samples that most of the class fail", by_most),
        };
        let _ = writeln!(text, "\n{heading}:");
        let width = failed[..shown].iter().map(|cases| cases[0].sample.name.width()).max().unwrap_or(0);
        for cases in &failed[..shown] {
            let mut reasons = BTreeMap::new();
            cases.iter().for_each(|case| *reasons.entry(&case.why).or_insert(0) += 1);
            let shared = reasons.into_iter().max_by_key(|&(_, count)| count).filter(|&(_, count)| count > 1);
            let shared = shared.map(|(why, count)| format!("; {count} in the same way: {why}")).unwrap_or_default();
            let name = padded(&cases[0].sample.name, width);
            let _ = writeln!(text, "  {name}  failed by {} of the {} that ran{shared}", cases.len(), ran.len());
        }
        text
    }

    fn record<'a>(&self, entry: &'a Entry, result: &'a Result<Marks, String>) -> ProgramRecord<'a> {
        let case = |case: &'a Case| CaseRecord {
            name: &case.sample.name,
            verdict: case.verdict,
            why: &case.why,
            difference: case.difference.as_ref().map(|it| DifferenceRecord {
                line: it.line,
                column: it.column,
                expected: it.expected.as_deref(),
                actual: it.actual.as_deref(),
            }),
        };
        let marks = result.as_ref().ok();
        ProgramRecord {
            path: entry.path.to_string_lossy(),
            passed: marks.map_or(0, Marks::passed),
            total: self.names.len(),
            verdict: marks.map(Marks::verdict),
            cases: marks.iter().flat_map(|marks| &marks.cases).map(case).collect(),
            mended: marks.map_or(&[], |marks| &marks.repairs),
            error: result.as_ref().err(),
        }
    }

    fn csv(&self) -> String {
        let mut names: Vec<&str> = Vec::new();
        for case in self.earlier.iter().flat_map(|(_, result)| result).flat_map(|marks| &marks.cases) {
            if !names.contains(&&*case.sample.name) {
                names.push(&case.sample.name);
            }
        }
        let rows = self.earlier.iter().map(|(path, result)| match result {
            // No number, so that nobody takes it for a mark of 0.
            Err(why) => format!("{},,,\"not marked\",,{}{}", cell(path), cell(why), ",".repeat(names.len())),
            Ok(marks) => {
                let verdict =
                    |name: &&str| marks.cases.iter().find(|case| case.sample.name == *name).map(|it| it.verdict);
                let verdicts = names.iter().map(|name| verdict(name).map(|it| it.to_string()).unwrap_or_default());
                let texts =
                    [marks.verdict().to_string(), repairs(marks), first_failure(marks)].into_iter().chain(verdicts);
                let texts: Vec<String> = texts.map(|text| cell(&text)).collect();
                format!("{},{},{},{}", cell(path), marks.passed(), marks.total(), texts.join(","))
            }
        });
        let samples: String = names.iter().map(|name| format!(",{}", cell(&format!("sample {name}")))).collect();
        sheet(format!("path,passed,total,verdict,mended,why{samples}"), rows)
    }
}

fn padded(text: &str, width: usize) -> String {
    format!("{text}{}", " ".repeat(width.saturating_sub(text.width())))
}

fn first_failure(marks: &Marks) -> String {
    match (&marks.unbuilt, marks.first_failure()) {
        (Some(unbuilt), _) => unbuilt.why.clone(),
        (None, Some(case)) => format!("Sample {}: {}", case.sample.name, case.why),
        (None, None) => String::new(),
    }
}

fn repairs(marks: &Marks) -> String {
    marks.repairs.iter().map(Repair::to_string).collect::<Vec<_>>().join(", ")
}

fn after_repairs(marks: &Marks) -> String {
    format!("passes {} of {} after {}", marks.passed(), marks.total(), repairs(marks))
}
