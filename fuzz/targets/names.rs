//! The pass over names, on a text that parses, in a language that follows them.
//!
//! ```text
//! LANGUAGE PLACE TEXT, then perhaps: 0xFF HEADER
//! ```

#![no_main]

use std::sync::Arc;

use darn_engine::{Analyzer, Find, Headers, Options, occurrences};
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
    if let Some(found) = occurrences(&language, &text, usize::from(*place) * text.len() / 256) {
        let spelling = |place: &std::ops::Range<usize>| text[place.clone()].trim_start_matches('&').to_lowercase();
        assert!(found.places.iter().all(|place| spelling(place) == spelling(&found.places[0])));
    }
    Corpus::Keep
});
