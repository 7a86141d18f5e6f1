//! The readers of definitions and costs, the review of a grammar, and repair in whatever language compiles.
//!
//! ```text
//! DEFINITION 0xFF TEXT 0xFF COSTS
//! ```

#![no_main]

use std::sync::Arc;

use darn_engine::{About, Analyzer, Language, Method, Options, review};

mod soundness;

const MOST_TEXT_BYTES: usize = 60;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut parts = input.split(|&byte| byte == 0xFF).map(String::from_utf8_lossy);
    let [definition, text, costs] = std::array::from_fn(|_| parts.next().unwrap_or_default());
    let about = About::of(&definition);
    let remarks = review(&definition);
    let Ok(language) = Language::compile(&definition) else {
        return assert!(!remarks.is_empty(), "the review passes what does not compile");
    };
    assert_eq!(about.expect("what compiles has a heading").name, language.about().name);
    let stored = Language::from_bytes(&language.to_bytes()).expect("tables are read back");
    let language = Arc::new(stored.with_costs(&costs).unwrap_or(language));
    let text = &text[..text.floor_char_boundary(MOST_TEXT_BYTES)];
    for method in [Method::Best, Method::Skeleton, Method::Local, Method::Regional, Method::Ll, Method::Attributed] {
        if language.supports(method).is_ok() {
            let mut options = Options::default();
            options.method = method;
            soundness::check(&language, text, &Analyzer::new(Arc::clone(&language), text).analyze(&options));
        }
    }
});
