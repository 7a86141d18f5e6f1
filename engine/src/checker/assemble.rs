//! Ties a language to its rules, and runs the stages that build a model.

use std::any::Any;
use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::{Arc, OnceLock};

use super::check::Model;
use super::hir::{Flags, Node};
use super::infer::Types;
use super::resolve::{Files, Module, Program};
use super::shapes::labelling::Labelling;
use super::{lower, mend, plain};

use crate::language::tree::Tree;
use crate::language::{FrontEnd, Language};

/// All that the checker knows of one language.
pub struct Semantics(pub &'static (dyn mend::Mends + Send + Sync + RefUnwindSafe));

impl fmt::Debug for Semantics {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("Semantics")
    }
}

impl Language {
    /// Has the checker use these rules, and the [table](lower::table) of a library, which may be empty.
    #[doc(hidden)]
    pub fn with_semantics(mut self, semantics: &'static Semantics, library: &'static str) -> Language {
        self.front_end = Some(FrontEnd { semantics, library });
        self.naming.lacks_library &= library.is_empty();
        self.modules = OnceLock::new();
        self
    }

    /// Whether the checker has anything to say about its texts.
    pub(crate) fn is_checked(&self) -> bool {
        self.front_end.is_some() || !self.naming.is_silent()
    }

    pub(crate) fn rules(&self) -> &'static dyn mend::Mends {
        let own = self.front_end.and_then(|it| (it.semantics as &dyn Any).downcast_ref::<Semantics>());
        own.map_or(&plain::Plain, |semantics| semantics.0)
    }
}

/// Builds the model of a tree's program, and calls `read` with it. `None` if the definition's shapes take too long.
///
/// `with_oddities` also labels what is `odd`, which only the ranking of syntax fixes needs.
pub fn with_model<T>(
    tree: &Tree,
    files: Option<&dyn Files>,
    with_oddities: bool,
    read: impl FnOnce(&Model) -> T,
) -> Option<T> {
    build(tree, files, with_oddities, &[], read)
}

/// The same for a text in which the bodies of the functions that start at these offsets have been blanked out.
pub(super) fn with_outline<T>(
    tree: &Tree,
    files: Option<&dyn Files>,
    blanked: &[usize],
    read: impl FnOnce(&Model) -> T,
) -> Option<T> {
    build(tree, files, false, blanked, read)
}

fn build<T>(
    tree: &Tree,
    files: Option<&dyn Files>,
    with_oddities: bool,
    blanked: &[usize],
    read: impl FnOnce(&Model) -> T,
) -> Option<T> {
    let (language, rules, labelling) = (tree.language, tree.language.rules(), Labelling::of(tree, with_oddities)?);
    let mut hir = lower::lower(tree, &labelling, rules, false);
    for node in hir.all().filter(|_| !blanked.is_empty()) {
        if let Node::Function { body: Some(body), .. } = hir[node]
            && blanked.binary_search(&hir.start(node)).is_ok()
        {
            hir.flag(body, Flags::SKIPPED);
        }
    }
    let main = Module::new(files.map_or("", Files::own_name).to_owned(), false, hir, &language.naming, rules);
    let types = Types::new(Program::new(language, rules, files, Arc::new(main)), rules);
    Some(read(&Model::new(tree, &labelling, &types, rules)))
}
