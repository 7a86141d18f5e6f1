//! `darn grammar check`: tells the author of a definition what is wrong with it, and what kind of grammar it has.

use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use darn_engine::{Analyzer, Limit, Options, Remark, Severity};

use super::console::{Console, FAINT, Palette, STRONG, WRONG};
use super::lines::Lines;
use super::{Outcome, Status};
use crate::family::Family;
use crate::wording::counted;
use crate::{files, printable};

const AFTER_HELP: &str = "\
Exit status:
  0 if every definition can be used, 1 if one has errors, 2 if one could not be read";

#[derive(Debug, Args)]
#[command(after_help = AFTER_HELP)]
pub struct Review {
    /// Files that define languages
    #[arg(required = true, value_name = "DEFINITION", value_hint = ValueHint::FilePath)]
    paths: Vec<PathBuf>,
}

impl Review {
    pub fn run(self) -> Outcome {
        let (mut console, palette, mut status) = (Console::new(), Palette::of_output(), Status::Clean);
        for path in &self.paths {
            let name = printable::path(path);
            let findings = match files::open_at_most(path, Limit::MOST_BYTES as u64) {
                Ok(file) => findings(path, &file.text),
                Err(error) => {
                    status = Status::Failed;
                    console.complain(format_args!("cannot read {name}: {error}"))?;
                    continue;
                }
            };
            for Finding { line, severity, message } in &findings {
                let label = match severity {
                    Severity::Error => palette.paint(WRONG, "error:"),
                    Severity::Warning => palette.paint(STRONG, "warning:"),
                    Severity::Note => palette.paint(FAINT, "note:"),
                };
                let place = palette.paint(STRONG, format_args!("{name}:{line}:"));
                console.print(format!("{place} {label} {}\n", printable::text(message)))?;
            }
            let count = |wanted| findings.iter().filter(|finding| finding.severity == wanted).count();
            let (errors, warnings) = (count(Severity::Error), count(Severity::Warning));
            console.print(format!(
                "{name}: {}, {}.\n",
                counted(errors, "error", "errors"),
                counted(warnings, "warning", "warnings")
            ))?;
            status = status.max(Status::of(errors, None));
        }
        console.flush()?;
        Ok(status)
    }
}

struct Finding {
    line: usize,
    severity: Severity,
    message: String,
}

/// Where the definition's own syntax is broken, repair says better than the reader what is wrong, and says it all.
fn findings(path: &Path, definition: &str) -> Vec<Finding> {
    let remarks = Family::read(path, definition).map_or_else(|error| vec![error.into()], |it| it.lineage.review());
    let is_broken = remarks.iter().any(|remark| remark.severity == Severity::Error);
    // Without its first line, it may be any text at all; in another format, it may be right.
    let is_in_format = remarks.iter().all(|remark| !remark.message.contains("format"));
    let language = darn_grammars::load("darn").filter(|_| is_broken && is_in_format);
    let analysis = language.map(|language| Analyzer::new(language, definition).analyze(&Options::default()));
    let problems = analysis.unwrap_or_default().problems;
    if problems.is_empty() {
        return remarks
            .into_iter()
            .map(|Remark { line, severity, message, .. }| Finding { line, severity, message })
            .collect();
    }
    let lines = Lines::new(definition);
    let finding = |problem: darn_engine::Problem| {
        let fix = problem.fixes.first().map(|fix| format!(" [{}]", fix.title)).unwrap_or_default();
        Finding { line: lines.place(problem.at).line, severity: Severity::Error, message: problem.message + &fix }
    };
    problems.into_iter().map(finding).collect()
}
