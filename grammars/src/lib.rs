//! The languages built into darn. Each is a folder of data beside this crate's manifest, compiled by `build.rs`.

#![warn(missing_docs)]

use std::sync::{Arc, LazyLock, OnceLock};

use darn_engine::{About, Language};

struct BuiltIn {
    heading: &'static str,
    tables: &'static [u8],
    costs: &'static str,
}

static BUILT_IN: &[BuiltIn] = &include!(concat!(env!("OUT_DIR"), "/built_in.rs"));

/// Every built-in language, in order of name.
pub fn all() -> &'static [About] {
    static ALL: LazyLock<Vec<About>> = LazyLock::new(|| {
        BUILT_IN.iter().map(|language| About::of(language.heading).expect("the build has read this")).collect()
    });
    &ALL
}

/// The built-in language of this name. The first call for a language decodes its tables.
pub fn load(name: &str) -> Option<Arc<Language>> {
    static LOADED: LazyLock<Vec<OnceLock<Option<Arc<Language>>>>> =
        LazyLock::new(|| BUILT_IN.iter().map(|_| OnceLock::new()).collect());
    let at = position(name)?;
    LOADED[at].get_or_init(|| Language::from_bytes(BUILT_IN[at].tables).map(Arc::new)).clone()
}

/// The learned costs of a built-in language, for a definition that names it as its `relative`.
#[doc(hidden)]
pub fn costs(name: &str) -> Option<&'static str> {
    position(name).map(|at| BUILT_IN[at].costs)
}

fn position(name: &str) -> Option<usize> {
    all().iter().position(|about| about.name == name)
}
