//! Lists the names that can be used in a place, for fixes and for completion.

use rustc_hash::FxHashSet;

use super::{Kind, Meaning, ModuleId, Program, ScopeId, Symbol, Usage};
use crate::checker::hir::{Flags, NodeId};

const MOST_LISTED: usize = 4_000;

impl Program<'_> {
    /// One declaration of each name in the scopes around a node, in the classes that those extend, and in the files
    /// that they import wholesale. The nearest scope comes first. Some may be hidden there, or not yet declared.
    pub fn symbols_around(&self, place: NodeId) -> Vec<Symbol> {
        let (module, mut all, mut seen) = (self.main(), Vec::new(), FxHashSet::default());
        for id in module.visible_scopes(module.scope_of(place)) {
            self.list_scope(ModuleId::MAIN, id, false, &mut seen, &mut all);
            if let Some(class) =
                self.class_of_scope(ModuleId::MAIN, id).and_then(Meaning::symbol).filter(|_| !self.traits.hides_members)
            {
                all.extend(self.all_members(class).into_iter().filter(|&it| !self.is_of_root_class(it)));
            }
        }
        // In Java, a file of the folder declares the class of its name.
        let names = self.files.map(|files| files.list()).unwrap_or_default();
        let stems = names.iter().take(MOST_LISTED / 100).filter_map(|name| name.split('.').next());
        all.extend(
            stems
                .filter_map(|stem| self.lookup_outside(ModuleId::MAIN, stem, Usage::Type).symbol())
                .filter(|&it| !self.is_library(it)),
        );
        self.one_of_each(all)
    }

    /// All that a module has for those that import it.
    pub fn module_members(&self, module: ModuleId) -> Vec<Symbol> {
        let mut all = Vec::new();
        self.list_scope(module, ScopeId::FILE, true, &mut FxHashSet::default(), &mut all);
        self.one_of_each(all)
    }

    /// One declaration of each member of a class, its own first.
    pub fn all_members(&self, class: Symbol) -> Vec<Symbol> {
        self.one_of_each(self.ancestry(class).classes.iter().flat_map(|&class| self.declared_in(class)).collect())
    }

    /// Whether it is a member that every object has.
    pub fn is_of_root_class(&self, member: Symbol) -> bool {
        self.traits.root_class.is_some_and(|path| self.qualified(path).symbol() == self.owner(member))
    }

    fn list_scope(
        &self,
        module: ModuleId,
        scope: ScopeId,
        with_library: bool,
        seen: &mut FxHashSet<ModuleId>,
        all: &mut Vec<Symbol>,
    ) {
        let scope = self.module(module).scope(scope);
        all.extend(scope.declarations.iter().take(MOST_LISTED * 4).map(|&index| Symbol { module, index }));
        for source in scope.imports.iter().filter_map(|&import| self.imported(module, import)) {
            if (with_library || !self.module(source).is_library) && seen.insert(source) {
                self.nested(|| self.list_scope(source, ScopeId::FILE, with_library, seen, all));
            }
        }
    }

    fn one_of_each(&self, mut all: Vec<Symbol>) -> Vec<Symbol> {
        let mut seen = FxHashSet::default();
        all.retain(|&it| {
            let is_named = !self.name(it).is_empty()
                && !self.declaration(it).name.is_some_and(|name| self.hir_of(it).has(name, Flags::TAG));
            is_named
                && seen.insert((
                    self.main().key(self.name(it)),
                    self.kind(it) == Kind::Function && self.traits.has_overloads,
                ))
        });
        all.truncate(MOST_LISTED);
        all
    }
}
