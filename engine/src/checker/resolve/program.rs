//! The file that is checked, with the files and library modules that it turns out to need.

use std::cell::{Cell, OnceCell, RefCell};
use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::cache::Cache;
use super::{Declaration, Kind, Module, Scoping, Traits, Usage};
use crate::checker::hir::{Flags, Hir, Node, NodeId};
use crate::checker::lower::table::Export;
use crate::language::Language;
use crate::language::naming::Naming;

/// How many modules one check reads. What further ones declare is unseen.
pub(super) const MOST_MODULES: usize = 600;
/// How many files beside a program are searched for a name.
const MOST_SIBLINGS: usize = 400;

/// The files beside the one that is checked, which the engine cannot read for itself.
///
/// A path starts at that file's folder, and has `/` between its parts. It never leads out of the folder.
pub trait Files: Debug + Send + Sync + RefUnwindSafe {
    /// The name of the file that is checked.
    fn own_name(&self) -> &str;
    /// The text of a file in the same language, as it stands in the editor if it is open.
    fn read(&self, path: &str) -> Option<Arc<str>>;
    /// The names of the folder's files in the same language, sorted.
    fn list(&self) -> Arc<[String]>;
    /// What to read in the place of a file that does not parse. With `None`, what it declares is unseen.
    fn mended(&self, _path: &str) -> Option<String> {
        None
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ModuleId(pub(crate) u16);

impl ModuleId {
    /// The file that is checked.
    pub const MAIN: ModuleId = ModuleId(0);
}

/// A declaration in any module.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Symbol {
    pub module: ModuleId,
    pub index: u32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Meaning {
    Symbol(Symbol),
    Module(ModuleId),
    /// Something that darn cannot see may declare it.
    #[default]
    Unseen,
    Unbound,
}

impl Meaning {
    #[inline]
    pub fn symbol(self) -> Option<Symbol> {
        if let Meaning::Symbol(symbol) = self { Some(symbol) } else { None }
    }

    /// Goes on to another place if it is not found in this one. What is unseen here stays so unless it is found there.
    pub fn or_else(self, further: impl FnOnce() -> Meaning) -> Meaning {
        match self {
            Meaning::Unbound => further(),
            Meaning::Unseen => Some(further()).filter(|&it| it != Meaning::Unbound).unwrap_or(self),
            _ => self,
        }
    }
}

/// A class, and then all that it extends, the nearest first.
pub struct Ancestry {
    pub classes: Vec<Symbol>,
    /// Whether these have all the members that its objects can have.
    pub is_complete: bool,
}

pub struct Program<'p> {
    pub language: &'p Language,
    pub naming: &'p Naming,
    pub traits: &'static Traits,
    pub(super) scoping: &'p dyn Scoping,
    pub files: Option<&'p dyn Files>,
    /// Cells, so that a module can be added while others are borrowed.
    modules: Vec<OnceCell<Arc<Module>>>,
    count: Cell<usize>,
    /// By name: the files that have been asked for, and then the library's modules.
    known: [RefCell<FxHashMap<Box<str>, Option<ModuleId>>>; 2],
    pub(super) imported: RefCell<FxHashMap<(ModuleId, NodeId), Option<ModuleId>>>,
    pub(super) outside: RefCell<FxHashMap<(ModuleId, u64, Usage), Meaning>>,
    pub(super) ancestries: RefCell<FxHashMap<Symbol, Rc<Ancestry>>>,
    pub(super) depth: Cell<u32>,
    /// Whether there were too many files to read them all.
    pub is_crowded: Cell<bool>,
}

impl<'p> Program<'p> {
    pub fn new(
        language: &'p Language,
        scoping: &'p dyn Scoping,
        files: Option<&'p dyn Files>,
        main: Arc<Module>,
    ) -> Self {
        let program = Program {
            language,
            naming: &language.naming,
            traits: scoping.traits(),
            scoping,
            files,
            modules: vec![OnceCell::new(); MOST_MODULES],
            count: Cell::new(0),
            known: Default::default(),
            imported: RefCell::default(),
            outside: RefCell::default(),
            ancestries: RefCell::default(),
            depth: Cell::new(0),
            is_crowded: Cell::new(false),
        };
        program.load(false, &main.name.clone(), || Some(main));
        program
    }

    fn load(&self, is_library: bool, name: &str, read: impl FnOnce() -> Option<Arc<Module>>) -> Option<ModuleId> {
        let known = &self.known[usize::from(is_library)];
        if let Some(&id) = known.borrow().get(name) {
            return id;
        }
        let Some(cell) = self.modules.get(self.count.get()) else {
            self.is_crowded.set(true);
            return None;
        };
        let id = read().map(|module| {
            _ = cell.set(module);
            ModuleId(self.count.replace(self.count.get() + 1) as u16)
        });
        known.borrow_mut().insert(name.into(), id);
        id
    }

    pub fn library(&self, name: &str) -> Option<ModuleId> {
        let name = if self.naming.ignores_case { &name.to_ascii_lowercase() } else { name };
        self.load(true, name, || Cache::of(self.language).library(self.language, self.scoping, name))
    }

    /// The file at a path from another's folder; `None` if there is none that parses.
    pub fn file(&self, beside: ModuleId, path: &str) -> Option<ModuleId> {
        let path = self.path_from(beside, path)?;
        let outline = |text: &str| Cache::of(self.language).outline(self.language, self.scoping, &path, text);
        let read = || outline(&self.files?.read(&path)?).or_else(|| outline(&self.files?.mended(&path)?));
        self.load(false, &path, read)
    }

    /// Whether there is such a file, though it may not parse.
    pub fn has_file(&self, beside: ModuleId, path: &str) -> bool {
        self.path_from(beside, path).is_some_and(|path| self.files.is_some_and(|files| files.read(&path).is_some()))
    }

    fn path_from(&self, beside: ModuleId, path: &str) -> Option<String> {
        let from = Some(self.module(beside)).filter(|module| !module.is_library && !path.starts_with('/'))?;
        let mut parts: Vec<&str> = from.name.split('/').collect();
        parts.pop();
        for part in path.split('/').filter(|part| !matches!(*part, "" | ".")) {
            if part == ".." { _ = parts.pop()? } else { parts.push(part) }
        }
        Some(parts.join("/"))
    }

    /// The names of the other files in the folder whose text has a word; `None` if they cannot all be searched.
    pub fn siblings_with(&self, word: &str) -> Option<Vec<String>> {
        self.siblings_where(word, |_, _| true)
    }

    /// The same, where the word counts only if a test of the text before and after it holds.
    pub fn siblings_where(&self, word: &str, counts: impl Fn(&str, &str) -> bool) -> Option<Vec<String>> {
        let files = self.files?;
        let names = files.list();
        if names.len() > MOST_SIBLINGS {
            self.is_crowded.set(true);
            return None;
        }
        let finder = memchr::memmem::Finder::new(word);
        let is_in =
            |text: &str| finder.find_iter(text.as_bytes()).any(|at| counts(&text[..at], &text[at + word.len()..]));
        let has_word = |name: &&String| !word.is_empty() && files.read(name).is_some_and(|text| is_in(&text));
        Some(names.iter().filter(|name| *name != files.own_name()).filter(has_word).cloned().collect())
    }

    /// All that the library's modules declare outside their classes, sorted by name.
    pub fn exports(&self) -> &'p [Export] {
        Cache::of(self.language).exports(self.language)
    }

    pub fn exports_named(&self, name: &str) -> &'p [Export] {
        self.language.exports_named(name)
    }

    #[inline]
    pub fn module(&self, id: ModuleId) -> &Module {
        self.modules[usize::from(id.0)].get().expect("a module has a number only once it is read")
    }

    /// Those that have been read so far.
    pub fn loaded(&self) -> impl Iterator<Item = ModuleId> + use<> {
        (0..self.count.get() as u16).map(ModuleId)
    }

    #[inline]
    pub fn main(&self) -> &Module {
        self.module(ModuleId::MAIN)
    }

    /// The tree that a symbol is declared in.
    #[inline]
    pub fn hir_of(&self, symbol: Symbol) -> &Hir {
        &self.module(symbol.module).hir
    }

    #[inline]
    pub fn declaration(&self, symbol: Symbol) -> &Declaration {
        self.module(symbol.module).declaration(symbol.index)
    }

    #[inline]
    pub fn kind(&self, symbol: Symbol) -> Kind {
        self.declaration(symbol).kind
    }

    /// The node that declares it.
    #[inline]
    pub fn item(&self, symbol: Symbol) -> Node {
        self.hir_of(symbol)[self.declaration(symbol).item]
    }

    /// Those of its item.
    #[inline]
    pub fn flags(&self, symbol: Symbol) -> Flags {
        self.hir_of(symbol).flags(self.declaration(symbol).item)
    }

    /// Empty if it has none.
    #[inline]
    pub fn name(&self, symbol: Symbol) -> &str {
        self.declaration(symbol).name.map_or("", |name| self.hir_of(symbol).text(name))
    }

    #[inline]
    pub fn is_library(&self, symbol: Symbol) -> bool {
        self.module(symbol.module).is_library
    }

    /// What an item declares.
    #[inline]
    pub fn symbol_of(&self, module: ModuleId, item: NodeId) -> Option<Symbol> {
        self.module(module).binding(item).map(|index| Symbol { module, index })
    }

    /// All declarations of its name in its scope.
    #[inline]
    pub fn alike(&self, symbol: Symbol) -> impl Iterator<Item = Symbol> + Clone {
        self.module(symbol.module).alike(symbol.index).map(move |index| Symbol { index, ..symbol })
    }

    /// The class that it is a member of.
    #[inline]
    pub fn owner(&self, symbol: Symbol) -> Option<Symbol> {
        let module = self.module(symbol.module);
        let scope = module.scope(self.declaration(symbol).scope);
        self.symbol_of(symbol.module, scope.node).filter(|_| scope.kind == super::ScopeKind::Class)
    }
}

impl Language {
    /// What the library's modules declare under a name, outside their classes.
    #[doc(hidden)]
    pub fn exports_named(&self, name: &str) -> &[Export] {
        let (all, name) = (Cache::of(self).exports(self), name);
        let rest = &all[all.partition_point(|export| &*export.name < name)..];
        &rest[..rest.partition_point(|export| &*export.name == name)]
    }
}
