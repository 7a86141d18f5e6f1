//! The checker and its queries, on a text that parses, in a language that has rules for it.
//!
//! ```text
//! LANGUAGE PLACE TEXT, then perhaps: 0xFF SIBLING
//! ```

#![no_main]

use std::sync::Arc;

use darn_engine::checker::query::Project;
use darn_engine::checker::resolve::Files;
use darn_engine::{Analyzer, Find, Options};
use libfuzzer_sys::{Corpus, fuzz_target};

mod soundness;

const LANGUAGES: [&str; 6] = ["c", "cpp", "java", "javascript", "pascal", "python"];

const OWN_NAME: &str = "main";

/// The text of every other file, whatever it is called. So one of these that imports anything imports itself.
#[derive(Debug)]
struct Sibling(Arc<str>);

impl Files for Sibling {
    fn own_name(&self) -> &str {
        OWN_NAME
    }

    fn read(&self, path: &str) -> Option<Arc<str>> {
        (path != OWN_NAME).then(|| self.0.clone())
    }

    fn list(&self) -> Arc<[String]> {
        ["A.java", "a.h", "a.js", "a.pas", "a.py"].map(String::from).into()
    }
}

fuzz_target!(|input: &[u8]| -> Corpus {
    let [language, place, text @ ..] = input else { return Corpus::Reject };
    let language = darn_grammars::load(LANGUAGES[usize::from(*language) % LANGUAGES.len()]).unwrap();
    let mut parts = text.splitn(2, |&byte| byte == 0xFF).map(|part| String::from_utf8_lossy(part).into_owned());
    let (text, sibling) = (parts.next().unwrap_or_default(), parts.next());
    // Mending is slow, and has a target of its own.
    if language.tree(&text).is_none() {
        return Corpus::Reject;
    }
    let mut options = Options::default();
    options.find = Find::All;
    let files = sibling.map(|text| Arc::new(Sibling(text.into())) as Arc<dyn Files>);
    options.files = files.clone();
    soundness::check(&language, &text, &Analyzer::new(language.clone(), &text).analyze(&options));
    let (project, at) = (
        Project::new(language, &text, files.clone()),
        text.floor_char_boundary(usize::from(*place) * text.len() / 256),
    );
    if let Ok(uses) = project.uses(at) {
        let mut own = uses.all.iter().filter(|it| files.is_none() || it.place.file == OWN_NAME);
        assert!(own.all(|it| text[it.place.start..it.place.end].eq_ignore_ascii_case(&uses.name)));
    }
    let _ = (project.rename(at, "anew", true), project.describe(at), project.declaration(at), project.completions(at));
    Corpus::Keep
});
