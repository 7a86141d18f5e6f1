//! `darn check`: reports problems and changes nothing.

use clap::{Args, ValueEnum};
use darn_engine::{Analysis, Analyzer, Gap, Limit, Problem, Unchecked};

use super::compiling::{self, Compilers};
use super::console::{Console, Palette};
use super::lines::Lines;
use super::report::Report;
use super::sources::{Loaded, Selection, Source};
use super::summary::{Finding, Summary};
use super::{Outcome, Status, csv, json, workers};
use crate::compile::Findings;
use crate::printable;
use crate::wording::{checks_only_brackets, counted};

const AFTER_HELP: &str = "\
Exit status:
  0 if all is clean, 1 if there are problems, 2 if something could not be checked

Examples:
  darn check marks.py                   Say what is wrong, and how to mend it
  darn check --find syntax lab.c        Leave out names, types and doubts
  darn check --compile Main.java        Ask the real compiler too
  darn check --format short src         One line for each problem in a folder
  darn check --language c - < main.txt  Check standard input
  darn check --summary submissions      Count a class's commonest slips";

#[derive(Debug, Args)]
#[command(after_help = AFTER_HELP)]
pub struct Check {
    #[command(flatten)]
    selection: Selection,
    /// How to print the problems
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    /// Count the problems by kind instead of listing them
    #[arg(long)]
    summary: bool,
    /// Show what each corrector proposes, and at what cost
    #[arg(long, conflicts_with = "summary")]
    explain: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Format {
    Text,
    Short,
    Json,
    Csv,
}

/// What is left of a file once its text has been let go.
struct Checked {
    output: String,
    findings: Vec<Finding>,
    limit: Option<Limit>,
    unchecked: Option<Unchecked>,
    has_only_brackets_checked: bool,
    gap: Option<Gap>,
    compiled: Option<Findings>,
}

impl Check {
    pub fn run(self) -> Outcome {
        if self.explain && !matches!(self.format, Format::Text | Format::Short) {
            return Err("--explain goes with --format text or short".into());
        }
        if self.summary && self.format == Format::Json {
            return Err("--summary goes with --format text or csv; in JSON, each problem has its `kind`".into());
        }
        let mut console = Console::new();
        let (sources, reader) = self.selection.find(&mut console)?;
        let (mut options, palette) = (self.selection.options(), Palette::of_output());
        options.explain = self.explain;
        let (mut status, mut summary) = (Status::Clean, Summary::default());
        let compilers = self.selection.compile.then(Compilers::new);

        let check = |source: &Source| {
            let loaded = reader.load(source)?;
            let options = source.options(&options, &loaded);
            let mut analysis = Analyzer::once(loaded.language.clone(), &loaded.file.text, &options);
            let compiled = compilers.as_ref().and_then(|it| it.check(source, &loaded, &options, &mut analysis));
            Ok(self.describe(source, &loaded, &analysis, compiled, palette))
        };
        workers::in_order(&sources, self.selection.jobs, &mut console, check, |console, source, checked| {
            let checked = match checked {
                Ok(checked) => checked,
                Err(reason) => {
                    status = Status::Failed;
                    summary.unchecked += 1;
                    if self.format == Format::Json {
                        console.print(json::failure(source, &reason))?;
                    }
                    return console.complain(format_args!("cannot check {}: {reason}", source.name()));
                }
            };
            console.print(&checked.output)?;
            let errors = checked.findings.iter().filter(|finding| !finding.is_doubt).count();
            status = status.max(Status::of(errors, checked.limit));
            if checked.findings.is_empty() && (checked.limit.is_some() || checked.unchecked.is_some()) {
                summary.unchecked += 1;
            } else {
                summary.only_brackets += usize::from(checked.has_only_brackets_checked);
                checked.gap.into_iter().for_each(|gap| *summary.gaps.entry(gap).or_default() += 1);
                summary.add(checked.findings);
            }
            if let Some((remark, least)) = checked.compiled.and_then(|it| compiling::shortfall(&it, source)) {
                status = status.max(least);
                summary.uncompiled += 1;
                console.complain(remark)?;
            }
            if let Some(it) = checked.unchecked {
                console.complain(format_args!("{} is unchecked {}: {}", source.name(), it.lines(), it.why))?;
            }
            match checked.limit {
                Some(limit) => console.complain(format_args!("stopped checking {}: {limit}", source.name())),
                None => Ok(()),
            }
        })?;

        console.print(self.conclusion(&summary, palette))?;
        console.flush()?;
        Ok(status)
    }

    fn describe(
        &self,
        source: &Source,
        loaded: &Loaded,
        analysis: &Analysis,
        compiled: Option<Findings>,
        palette: Palette,
    ) -> Checked {
        let (name, lines) = (source.name(), Lines::new(&loaded.file.text));
        let (report, problems) = (Report { name: &name, lines: &lines, palette }, analysis.problems.iter());
        let refusal = loaded.refusal(&loaded.file.text);
        let mut output = match (&refusal, self.format) {
            (Some(refusal), Format::Text) if !self.summary => report.annotated_refusal(refusal),
            (Some(refusal), Format::Short) if !self.summary => report.short_refusal(refusal),
            _ => String::new(),
        };
        output += &match self.format {
            _ if self.summary => String::new(),
            Format::Text => {
                problems.clone().map(|problem| report.annotated(problem) + &self.explanation(problem)).collect()
            }
            Format::Short => {
                problems.clone().map(|problem| report.short(problem) + &self.explanation(problem)).collect()
            }
            Format::Json => {
                json::file(source, &loaded.language.about().name, &lines, analysis, refusal.as_ref(), compiled.as_ref())
            }
            Format::Csv => String::new(),
        };
        let refused = refusal.iter().map(|refusal| Finding::of_refusal(&name, &lines, refusal));
        let findings = refused.chain(problems.map(|problem| Finding::new(&name, &lines, problem))).collect();
        Checked {
            output,
            findings,
            limit: analysis.limit,
            unchecked: analysis.unchecked,
            has_only_brackets_checked: checks_only_brackets(loaded.language.about()),
            gap: analysis.gap,
            compiled,
        }
    }

    fn explanation(&self, problem: &Problem) -> String {
        let rows =
            |table: &String| table.lines().map(|row| format!("  {}\n", printable::text(row))).collect::<String>();
        problem.explanation.as_ref().filter(|_| self.explain).map_or(String::new(), |table| rows(table) + "\n")
    }

    /// What is printed after the last file.
    fn conclusion(&self, summary: &Summary, palette: Palette) -> String {
        match (self.summary, self.format) {
            (true, Format::Text | Format::Short) => summary.table(palette) + &totals(summary) + &reservation(summary),
            (true, Format::Csv) => csv::kinds(&summary.kinds()),
            (false, Format::Text) => totals(summary) + &reservation(summary),
            (false, Format::Csv) => csv::findings(summary.findings()),
            (false, Format::Short) | (_, Format::Json) => String::new(),
        }
    }
}

fn reservation(summary: &Summary) -> String {
    let brackets = (summary.only_brackets, "only brackets, quotes and comments were checked".to_owned());
    let uncompiled = (summary.uncompiled, "the compiler could not make its check".to_owned());
    let gaps = summary.gaps.iter().map(|(gap, &count)| (count, gap.to_string()));
    let shortfalls = [brackets, uncompiled].into_iter().chain(gaps).filter(|&(count, _)| count > 0);
    shortfalls.map(|(count, what)| format!("In {}, {what}.\n", counted(count, "file", "files"))).collect()
}

fn totals(summary: &Summary) -> String {
    let doubts = summary.findings().filter(|finding| finding.is_doubt).count();
    let (problems, files) = (summary.findings().count() - doubts, counted(summary.checked, "file", "files"));
    let found = match (problems, summary.checked) {
        (_, 0) => return String::new(),
        (0, _) => format!("No problems in {files}"),
        (_, 1) => format!("{} in {files}", counted(problems, "problem", "problems")),
        _ => format!("{} in {} of {files}", counted(problems, "problem", "problems"), summary.broken_files()),
    };
    let found = if doubts == 0 { found } else { format!("{found}, and {}", counted(doubts, "doubt", "doubts")) };
    match summary.unchecked {
        0 => format!("{found}.\n"),
        unchecked => format!("{found}; {unchecked} more could not be checked.\n"),
    }
}
