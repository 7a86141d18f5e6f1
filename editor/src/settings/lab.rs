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
    /// By language. Anyone may have written these, so none runs before the user agrees.
    #[serde(default)]
    pub run: BTreeMap<String, Recipe>,
}

impl Lab {
    /// `file` is absolute.
    pub fn of(file: &Path) -> Result<Lab, String> {
        for folder in file.ancestors().skip(1) {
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
