//! The modules that a language has read, kept from one check to the next. No result depends on what is here.

use std::any::Any;
use std::borrow::Cow;
use std::fmt;
use std::hash::BuildHasher;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Module, Scoping};
use crate::checker::lower;
use crate::checker::lower::table::{self, Export};
use crate::checker::shapes::labelling::Labelling;
use crate::language::Language;
use crate::language::tree::Tree;

/// With more text than this in its files, they are all forgotten.
const MOST_BYTES: usize = 4 << 20;
/// With more names of library modules than this, those that turned out not to exist are forgotten.
const MOST_NAMES: usize = 10_000;

#[derive(Default)]
pub struct Cache {
    /// `None` for a name that the library lacks.
    library: Mutex<FxHashMap<String, Option<Arc<Module>>>>,
    files: Mutex<Outlines>,
    exports: OnceLock<Vec<Export>>,
}

#[derive(Default)]
struct Outlines {
    /// By a hash of the path and the text. `None` for one that does not parse.
    by_text: FxHashMap<u64, Option<Arc<Module>>>,
    bytes: usize,
}

impl fmt::Debug for Cache {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("Cache")
    }
}

impl Cache {
    pub fn of(language: &Language) -> &Cache {
        let cache: &dyn Any = &**language.modules.get_or_init(|| Arc::new(Cache::default()));
        cache.downcast_ref().expect("nothing else is kept there")
    }

    pub fn library(&self, language: &Language, rules: &dyn Scoping, name: &str) -> Option<Arc<Module>> {
        let mut known = self.library.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(module) = known.get(name) {
            return module.clone();
        } else if known.len() > MOST_NAMES {
            known.retain(|_, module| module.is_some());
        }
        let module = library_rows(language, name).map(|rows| {
            let (hir, _) = table::lower(rows, rules.traits().primitives);
            Arc::new(Module::new(name.to_owned(), true, hir, &language.naming, rules))
        });
        known.insert(name.to_owned(), module.clone());
        module
    }

    /// The items of a file; `None` if it does not parse.
    pub fn outline(&self, language: &Language, rules: &dyn Scoping, path: &str, text: &str) -> Option<Arc<Module>> {
        let (key, files) =
            (FxBuildHasher.hash_one((path, text)), || self.files.lock().unwrap_or_else(PoisonError::into_inner));
        if let Some(known) = files().by_text.get(&key) {
            return known.clone();
        }
        let module = Tree::of(language, text).and_then(|tree| {
            let hir = lower::lower(&tree, &Labelling::of(&tree, false)?, rules, true);
            Some(Arc::new(Module::new(path.to_owned(), false, hir, &language.naming, rules)))
        });
        let mut files = files();
        if files.bytes > MOST_BYTES {
            *files = Outlines::default();
        }
        files.bytes += text.len() + path.len();
        files.by_text.insert(key, module.clone());
        module
    }

    /// Sorted by name, and otherwise in the order of the tables.
    pub fn exports(&self, language: &Language) -> &[Export] {
        self.exports.get_or_init(|| {
            let tables = [language.front_end.map_or("", |it| it.library), language.naming.library.table()];
            let mut exports: Vec<Export> = tables.into_iter().flat_map(table::exports).collect();
            exports.sort_by(|one, other| one.name.cmp(&other.name));
            exports
        })
    }
}

/// A definition's own rows for a module come after those of the built-in language that it extends.
fn library_rows(language: &Language, module: &str) -> Option<Cow<'static, str>> {
    let built_in = language.front_end.and_then(|it| table::section(it.library, module));
    match table::section(language.naming.library.table(), module) {
        Some(own) => Some(Cow::Owned([built_in.unwrap_or_default(), own].concat())),
        None => built_in.map(Cow::Borrowed),
    }
}
