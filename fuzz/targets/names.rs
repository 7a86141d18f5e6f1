//! The pass over names, on a text that parses, in a language that follows them.
//!
//! ```text
//! LANGUAGE PLACE TEXT, then perhaps: 0xFF HEADER
//! ```

#![no_main]

use std::sync::Arc;

use darn_engine::checker::query::Project;
use darn_engine::{Analyzer, Find, Headers, Options};
use libfuzzer_sys::{Corpus, fuzz_target};

mod soundness;

const LANGUAGES: [&str; 6] = ["c", "cpp", "java", "javascript", "pascal", "python"];

fuzz_target!(|input: &[u8]| -> Corpus {
    let [language, place, text @ ..] = input else { return Corpus::Reject };
    let language = darn_grammars::load(LANGUAGES[usize::from(*language) % LANGUAGES.len()]).unwrap();
    let mut parts = text.splitn(2, |&byte| byte == 0xFF).map(|part| String::from_utf8_lossy(part).into_owned());
    let (text, header) = (parts.next().unwrap_or_default(), parts.next());
    // Mending is slow, and has a target of its own.
    if language.tree(&text).is_none() {
        return Corpus::Reject;
    }
    let mut options = Options::default();
    options.find = Find::All;
    options.headers = Some(Headers(Arc::new(move |_| header.clone())));
    soundness::check(&language, &text, &Analyzer::new(language.clone(), &text).analyze(&options));
    let (project, at) =
        (Project::new(language, &text, None), text.floor_char_boundary(usize::from(*place) * text.len() / 256));
    if let Ok(uses) = project.uses(at) {
        assert!(uses.all.iter().all(|it| text[it.place.start..it.place.end].eq_ignore_ascii_case(&uses.name)));
    }
    let _ = (project.rename(at, "anew", true), project.describe(at), project.declaration(at), project.completions(at));
    Corpus::Keep
});
