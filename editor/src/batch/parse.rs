//! `darn parse`: prints how a file's grammar reads it.

use std::path::PathBuf;

use clap::{Args, ValueHint};
use darn_engine::{Analyzer, Level, Options};

use super::console::{Console, Palette};
use super::lines::Lines;
use super::report::Report;
use super::sources::{Loaded, Reader, Source};
use super::{Outcome, Status};
use crate::printable;

const AFTER_HELP: &str = "\
Exit status:
  0 if the tree was printed, 1 if the file has problems, 2 if it could not be parsed for another reason

Examples:
  darn parse marks.py                      Print the tree
  echo 'a + b * c' | darn parse -l python -";

#[derive(Debug, Args)]
#[command(after_help = AFTER_HELP)]
pub struct Parse {
    /// A file, or - for standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    path: PathBuf,
    /// The language: a name, or the path of a definition [default: by the file's name or #! line]
    #[arg(long, short, value_name = "NAME|PATH")]
    language: Option<String>,
}

impl Parse {
    pub fn run(self) -> Outcome {
        let source = Source::new(self.path);
        let cannot = |reason: &str| format!("cannot parse {}: {reason}", source.name());
        let Loaded { file, language } =
            Reader::new(self.language.as_deref())?.load(&source).map_err(|why| cannot(&why))?;
        let about = language.about();
        if about.level != Level::Grammar {
            return Err(cannot(&format!("darn knows the brackets of {}, but not its grammar", about.title)).into());
        }
        let mut console = Console::new();
        if let Some(tree) = language.tree(&file.text) {
            tree.lines().try_for_each(|line| console.print(format!("{}\n", printable::text(line))))?;
            console.flush()?;
            return Ok(Status::Clean);
        }
        let analysis = Analyzer::new(language, &file.text).analyze(&Options::default());
        if analysis.problems.is_empty() {
            let excused = "it goes beyond the grammar, as a macro with a syntax of its own does";
            return Err(cannot(&analysis.limit.map_or(excused.to_owned(), |limit| limit.to_string())).into());
        }
        let report = Report { name: &source.name(), lines: &Lines::new(&file.text), palette: Palette::of_errors() };
        console.remark(&analysis.problems.iter().map(|problem| report.short(problem)).collect::<String>())?;
        Ok(Status::Problems)
    }
}
