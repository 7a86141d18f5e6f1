//! A program of several files, kept in memory.

use std::sync::Arc;

use darn_engine::checker::resolve::Files;
use darn_engine::{Analyzer, Find, Options, Problem};

#[derive(Clone, Debug)]
pub struct Folder {
    pub own: String,
    pub files: Vec<(String, String)>,
}

impl Folder {
    /// The first is the one that is checked.
    pub fn of(files: &[(&str, &str)]) -> Folder {
        Folder {
            own: files[0].0.to_owned(),
            files: files.iter().map(|&(name, text)| (name.into(), text.into())).collect(),
        }
    }

    pub fn problems(&self, language: &str) -> Vec<Problem> {
        let mut options = Options::default();
        (options.find, options.files, options.file_name) =
            (Find::All, Some(Arc::new(self.clone()) as _), Some(self.own.clone()));
        Analyzer::new(darn_grammars::load(language).unwrap(), &self.read(&self.own).unwrap()).analyze(&options).problems
    }
}

impl Files for Folder {
    fn own_name(&self) -> &str {
        &self.own
    }

    fn read(&self, path: &str) -> Option<Arc<str>> {
        self.files.iter().find(|(name, _)| name == path).map(|(_, text)| text.as_str().into())
    }

    fn list(&self) -> Arc<[String]> {
        let mut names: Vec<String> =
            self.files.iter().map(|(name, _)| name.clone()).filter(|name| !name.contains('/')).collect();
        names.sort();
        names.into()
    }
}
