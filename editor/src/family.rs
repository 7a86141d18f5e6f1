//! Finds the definitions that a user's definition extends: `NAME.darn` beside it, or else the built-in one.

use std::path::{Path, PathBuf};

use darn_engine::{DefinitionError, Lineage, Parent};

use crate::{files, printable};

pub const EXTENSION: &str = "darn";
pub const MOST_DEFINITION_BYTES: u64 = 16 << 20;

/// A definition and its ancestors.
pub struct Family {
    pub lineage: Lineage,
    /// The nearest first, up to the first that is built in.
    pub ancestors: Vec<Ancestor>,
    /// All that its tables depend on.
    pub texts: String,
}

pub enum Ancestor {
    File(PathBuf),
    BuiltIn(String),
}

impl Family {
    /// Finds the ancestors of the definition `text`, which was read from `path`.
    pub fn read(path: &Path, text: &str) -> Result<Family, DefinitionError> {
        let (mut ancestors, mut texts) = (Vec::new(), text.to_owned());
        let lineage = Lineage::read(text, &mut |name| {
            let child = match ancestors.last() {
                Some(Ancestor::BuiltIn(_)) => return built_in(name),
                Some(Ancestor::File(child)) => child,
                None => path,
            };
            if name.contains(['/', '\\']) {
                return Err("`extends` takes a language's name, not a path: put its definition beside this one.".into());
            }
            // A teacher's `c.darn` that extends `c` means the built-in one.
            let beside = child.with_file_name(format!("{name}.{EXTENSION}"));
            if beside == child || !beside.exists() {
                ancestors.push(Ancestor::BuiltIn(name.to_owned()));
                return built_in(name);
            }
            let file = files::read_unasked(&beside, MOST_DEFINITION_BYTES);
            let text = file.map_err(|error| format!("Cannot read {}: {error}.", printable::path(&beside)))?;
            texts.extend(["\0", &text]);
            ancestors.push(Ancestor::File(beside));
            Ok(Parent { text, is_built_in: false })
        })?;
        Ok(Family { lineage, ancestors, texts })
    }
}

fn built_in(name: &str) -> Result<Parent, String> {
    darn_grammars::parent(name).ok_or_else(|| {
        format!("There is no built-in language `{name}` to extend, and no other `{name}.{EXTENSION}` beside this one.")
    })
}
