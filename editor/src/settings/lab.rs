//! A lab's `.darn.toml`, in a file's folder or the nearest one above.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use toml::Spanned;

use super::source::Source;
use super::{Finding, FixMode, Indent, Recipe};

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Lab {
    #[serde(skip)]
    pub path: PathBuf,
    version: Option<Spanned<u32>>,
    /// A name, or the path of a definition. It is for the files that it claims, and those with no extension.
    pub language: Option<String>,
    pub indent: Option<Indent>,
    pub fixes: Option<FixMode>,
    pub find: Option<Finding>,
    #[serde(default)]
    pub ignore_doubts: Vec<String>,
    /// `false` keeps the editor from asking the real compiler.
    pub compile: Option<bool>,
    #[serde(default)]
    pub test: Testing,
    /// By language. Anyone may have written these, so none runs before the user agrees.
    #[serde(default)]
    pub run: BTreeMap<String, Recipe>,
}

/// The `[test]` table: how programs are run on samples. Paths start at the lab's folder.
#[derive(Clone, Default, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Testing {
    pub samples: Option<PathBuf>,
    /// The file to run, in a submission that has several programs.
    pub main: Option<String>,
    /// What every submission gets a copy of.
    #[serde(default)]
    pub files: Vec<PathBuf>,
    pub exact: Option<bool>,
    pub tolerance: Option<Amount<true, 1_000_000>>,
    pub relative_tolerance: Option<Amount<true, 1>>,
    pub seconds: Option<Amount<false, 3600>>,
    pub memory_mb: Option<Amount<false, 1_000_000>>,
    pub output_mb: Option<Amount<false, 1000>>,
    pub processes: Option<Amount<false, 1000>>,
}

/// A number that is not negative, and at most `MOST`.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(try_from = "f64")]
pub struct Amount<const MAY_BE_ZERO: bool, const MOST: u32>(pub f64);

impl<const MAY_BE_ZERO: bool, const MOST: u32> TryFrom<f64> for Amount<MAY_BE_ZERO, MOST> {
    type Error = String;

    fn try_from(number: f64) -> Result<Self, String> {
        if (number > 0.0 || number == 0.0 && MAY_BE_ZERO) && number <= f64::from(MOST) {
            return Ok(Amount(number));
        }
        Err(format!("this number must be {} 0 and at most {MOST}", if MAY_BE_ZERO { "at least" } else { "above" }))
    }
}

impl<const MAY_BE_ZERO: bool, const MOST: u32> std::str::FromStr for Amount<MAY_BE_ZERO, MOST> {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        text.parse::<f64>().map_err(|_| "this must be a number, such as 0.5".to_owned())?.try_into()
    }
}

impl Lab {
    /// `file` is absolute.
    pub fn of(file: &Path) -> Result<Lab, String> {
        file.parent().map_or(Ok(Lab::default()), Lab::of_folder)
    }

    /// Its `language`, with the path of a definition made absolute.
    pub fn language_name(&self) -> Option<String> {
        let name = self.language.as_deref()?;
        let beside = self.path.with_file_name(name);
        Some(beside.to_str().filter(|_| beside.is_file()).unwrap_or(name).to_owned())
    }

    /// The one in this absolute folder, or the nearest above.
    pub fn of_folder(folder: &Path) -> Result<Lab, String> {
        for folder in folder.ancestors() {
            let path = folder.join(".darn.toml");
            if let Some(source) = Source::read(&path)? {
                let lab: Lab = source.parse()?;
                source.check_version(lab.version.as_ref())?;
                return Ok(Lab { path, ..lab });
            }
        }
        Ok(Lab::default())
    }
}
