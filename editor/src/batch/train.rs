//! `darn grammar train`: learns a language's table of costs from pairs of a broken text and its author's fix.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use clap::Args;
use darn_engine::Pair;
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
    /// Take this for all the tables that the new one adds to. It spares tools/train.sh a build between two languages.
    #[arg(long, hide = true, value_name = "PATH")]
    base: Option<PathBuf>,
    /// Take each pair for one of the language that its `lang` names
    #[arg(long, hide = true)]
    common: bool,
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
    #[serde(default)]
    lang: serde_json::Value,
}

impl Train {
    pub fn run(self) -> Outcome {
        let languages = find_languages();
        let known = languages.named(&self.language)?;
        let title = &known.about().title;
        let start = match self.adapt {
            true => {
                darn_grammars::costs(&known.about().name).ok_or(format!("{title} has no built-in table to adapt"))?
            }
            false => "",
        };
        let built_in = || format!("{}\n{}", darn_engine::COMMON_COSTS, known.borrowed_costs());
        let base = self.base.as_deref().map_or(Ok(built_in()), read)? + start;
        let mut by_language: BTreeMap<String, Vec<Pair>> = BTreeMap::new();
        for path in &self.pairs {
            for (pair, language) in read_pairs(path)? {
                let language = language.filter(|_| self.common).unwrap_or_else(|| self.language.clone());
                by_language.entry(language).or_default().push(pair);
            }
        }
        let mut tables = Vec::new();
        for name in by_language.keys() {
            tables.push(languages.named(name)?.tables()?);
        }
        let pairs: Vec<_> = tables.iter().zip(by_language.values()).map(|(it, pairs)| (&**it, &pairs[..])).collect();

        let mut console = Console::new();
        let count = counted(by_language.values().map(Vec::len).sum(), "pair", "pairs");
        console.remark(&format!("Learning from {count}.\n"))?;
        let learned = darn_engine::train(&pairs, &base)?;
        if learned.is_empty() {
            let need = format!(
                "it needs several pairs with a similar mistake that darn could rank better, each with an error in {title} in `broken` and none in `fixed`"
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

/// Each with the language that it names.
fn read_pairs(path: &Path) -> Result<Vec<(Pair, Option<String>)>, String> {
    let (name, text) = (printable::path(path), read(path)?);
    let unmarked = |text: String| text.trim_start_matches('\u{FEFF}').to_owned();
    let mut pairs = Vec::new();
    for row in serde_json::Deserializer::from_str(&text).into_iter() {
        let Row { broken, fixed, lang } = row.map_err(|error| format!("cannot read {name}: {error}"))?;
        pairs
            .extend(broken.map(unmarked).zip(fixed.map(unmarked)).map(|pair| (pair, lang.as_str().map(str::to_owned))));
    }
    Ok(pairs)
}
