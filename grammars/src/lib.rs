//! The languages built into darn. Each is a folder beside this crate's manifest: its definition, which `build.rs`
//! compiles, and for some the checker's rules in Rust. Those that have no grammar here are judged by tree-sitter's.

#![warn(missing_docs)]

#[path = "../c/mod.rs"]
mod c;
#[path = "../cpp/mod.rs"]
mod cpp;
#[path = "../java/mod.rs"]
mod java;
#[path = "../javascript/mod.rs"]
mod javascript;
mod judges;
#[path = "../pascal/mod.rs"]
mod pascal;
#[path = "../python/mod.rs"]
mod python;
mod semantics;

use std::sync::{Arc, LazyLock, OnceLock};

use darn_engine::{About, Language, Parent};

struct BuiltIn {
    definition: &'static str,
    tables: &'static [u8],
    costs: &'static str,
}

static BUILT_IN: &[BuiltIn] = &include!(concat!(env!("OUT_DIR"), "/built_in.rs"));
/// These lie together, so that choosing a language brings none of the others' tables into memory.
static ABOUTS: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/abouts"));

/// Every built-in language, in order of name.
pub fn all() -> &'static [About] {
    static ALL: LazyLock<Vec<About>> = LazyLock::new(|| {
        let mut all = About::list_from_bytes(ABOUTS).expect("the build has written this");
        all.iter_mut().for_each(|about| about.is_judged = judges::of(&about.name).is_some());
        all
    });
    &ALL
}

/// The built-in language of this name. The first call for a language decodes its tables.
pub fn load(name: &str) -> Option<Arc<Language>> {
    static LOADED: LazyLock<Vec<OnceLock<Option<Arc<Language>>>>> =
        LazyLock::new(|| BUILT_IN.iter().map(|_| OnceLock::new()).collect());
    let at = position(name)?;
    let decode = || {
        let language = inherit(Language::from_bytes(BUILT_IN[at].tables)?, name, true);
        Some(Arc::new(match judges::of(name) {
            Some(judge) => language.with_judge(judge),
            None => language,
        }))
    };
    LOADED[at].get_or_init(decode).clone()
}

/// Tree-sitter's grammar for a language that it judges.
#[doc(hidden)]
pub fn tree_sitter(name: &str) -> Option<&'static judges::TreeSitter> {
    judges::of(name)
}

/// Gives a language the checker's rules for the built-in one of this name, and if wanted its library too.
#[doc(hidden)]
pub fn inherit(language: Language, name: &str, with_library: bool) -> Language {
    match semantics::of(name) {
        Some((semantics, library)) => language.with_semantics(semantics, if with_library { library } else { "" }),
        None => language,
    }
}

/// The learned costs of a built-in language, for a definition that names it as its `relative`.
#[doc(hidden)]
pub fn costs(name: &str) -> Option<&'static str> {
    position(name).map(|at| BUILT_IN[at].costs)
}

/// The same after those of its relatives, to which they add.
#[doc(hidden)]
pub fn costs_with_borrowed(name: &str) -> Option<String> {
    let at = position(name)?;
    let borrowed = all()[at].relative.as_deref().and_then(costs_with_borrowed);
    Some(borrowed.map(|table| table + "\n").unwrap_or_default() + BUILT_IN[at].costs)
}

/// A built-in language's definition, for one that extends it.
#[doc(hidden)]
pub fn parent(name: &str) -> Option<Parent> {
    position(name).map(|at| Parent { text: BUILT_IN[at].definition.to_owned(), is_built_in: true })
}

fn position(name: &str) -> Option<usize> {
    all().iter().position(|about| about.name == name)
}
