//! `darn grammar train`: learns a language's table of costs from pairs of a broken text and its author's fix.

use std::fs;
use std::path::{Path, PathBuf};

use clap::Args;
use serde::Deserialize;

use super::console::{Console, find_languages};
use super::{Outcome, Status};
use crate::files::{self, Form};
use crate::printable;
use crate::wording::counted;

const EXAMPLES: &str = "\
Examples:
  darn grammar train pl0.darn history.jsonl --output pl0.tsv
  darn grammar train python history.jsonl --adapt --output ~/.config/darn/languages/python.tsv";

#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub struct Train {
    /// A name, or the path of a definition
    language: String,
    /// Files with one JSON object a line: {"broken": "…", "fixed": "…"}
    #[arg(required = true)]
    pairs: Vec<PathBuf>,
    /// Start from the language's built-in table, not from nothing
    #[arg(long)]
    adapt: bool,
    /// Take this for the table of the language's relative. It spares tools/train.sh a build between two languages.
    #[arg(long, hide = true, value_name = "PATH")]
    borrow: Option<PathBuf>,
    /// Write the table here [default: standard output]
    #[arg(long, short, value_name = "PATH")]
    output: Option<PathBuf>,
}

/// Either text may be `null`, but not left out: that is more likely a misspelt field.
#[derive(Deserialize)]
#[serde(expecting = "an object with `broken` and `fixed`")]
struct Row {
    #[serde(deserialize_with = "Option::deserialize")]
    broken: Option<String>,
    #[serde(deserialize_with = "Option::deserialize")]
    fixed: Option<String>,
}

impl Train {
    pub fn run(self) -> Outcome {
        let known = find_languages().named(&self.language)?;
        let (language, title) = (known.tables()?, &known.about().title);
        let start = match self.adapt {
            true => {
                darn_grammars::costs(&known.about().name).ok_or(format!("{title} has no built-in table to adapt"))?
            }
            false => "",
        };
        let borrowed = self.borrow.as_deref().map_or(Ok(known.borrowed_costs()), read)?;
        let mut pairs = Vec::new();
        for path in &self.pairs {
            pairs.extend(read_pairs(path)?);
        }

        let mut console = Console::new();
        let count = counted(pairs.len(), "pair", "pairs");
        console.remark(&format!("Learning from {count}.\n"))?;
        let learned = darn_engine::train(&language, &format!("{borrowed}\n{start}"), &pairs)?;
        if learned.is_empty() {
            let need = format!(
                "it takes several with a like slip, each a syntax error in {title} in `broken` and none in `fixed`"
            );
            return Err(format!("learned nothing from {count}: {need}").into());
        }
        // Weights add up, so the two tables together are the adapted one.
        let table: String = start.lines().chain(learned.lines()).map(|line| format!("{line}\n")).collect();

        match &self.output {
            Some(path) => {
                // If the folder cannot be made, the save says so.
                let _ = path.parent().map(fs::create_dir_all);
                files::save(path, &[&table], Form::default())
                    .map_err(|error| format!("cannot write {}: {error}", printable::path(path)))?;
            }
            None => console.print(table)?,
        }
        console.flush()?;
        Ok(Status::Clean)
    }
}

fn read(path: &Path) -> Result<String, String> {
    Ok(files::open(path).map_err(|error| format!("cannot read {}: {error}", printable::path(path)))?.text)
}

fn read_pairs(path: &Path) -> Result<Vec<(String, String)>, String> {
    let (name, text) = (printable::path(path), read(path)?);
    let unmarked = |text: String| text.trim_start_matches('\u{FEFF}').to_owned();
    let mut pairs = Vec::new();
    for row in serde_json::Deserializer::from_str(&text).into_iter() {
        let Row { broken, fixed } = row.map_err(|error| format!("cannot read {name}: {error}"))?;
        pairs.extend(broken.map(unmarked).zip(fixed.map(unmarked)));
    }
    Ok(pairs)
}
