//! Looks a name up: in the scopes around it, in the classes that those extend, and in other modules.

use std::rc::Rc;

use super::program::MOST_MODULES;
use super::{Ancestry, Kind, Meaning, ModuleId, Program, ScopeId, ScopeKind, Symbol, Usage};
use crate::checker::hir::{Flags, Node, NodeId};
use crate::language::naming::library::BUILT_IN;

/// How many imports, aliases and base classes one lookup goes through, each inside the last.
const DEEPEST: u32 = 24;
const MOST_ANCESTORS: usize = 64;

/// A search for one name through imports, which may form a circle.
struct Search {
    key: u64,
    usage: Usage,
    /// One bit for each module that has been searched.
    visited: [u64; MOST_MODULES.div_ceil(64)],
}

impl Search {
    fn new(key: u64, usage: Usage) -> Search {
        Search { key, usage, visited: Default::default() }
    }

    /// Marks a module as searched, and tells whether that is new.
    fn visit(&mut self, module: ModuleId) -> bool {
        let (word, bit) = (&mut self.visited[usize::from(module.0 / 64)], 1 << (module.0 % 64));
        std::mem::replace(word, *word | bit) & bit == 0
    }
}

impl Program<'_> {
    /// Gives `None` in the place of a step that goes too deep, as one in a circle of imports would.
    pub fn nested<T>(&self, step: impl FnOnce() -> T) -> Option<T> {
        let depth = self.depth.get();
        if depth >= DEEPEST {
            return None;
        }
        self.depth.set(depth + 1);
        let result = step();
        self.depth.set(depth);
        Some(result)
    }

    /// What a name means where it stands. An import is not [followed](Program::follow).
    pub fn meaning_of(&self, module: ModuleId, name: NodeId) -> Meaning {
        let own = self.module(module);
        match own.binding(name) {
            Some(index) => Meaning::Symbol(Symbol { module, index }),
            None => self.lookup(module, own.hir.text(name), name, Usage::of(&own.hir, name)),
        }
    }

    /// What a name would mean in the place of a node.
    pub fn lookup(&self, module: ModuleId, name: &str, place: NodeId, usage: Usage) -> Meaning {
        let own = self.module(module);
        let (key, offset, mut so_far) = (own.key(name), own.hir.start(place), Meaning::Unbound);
        for id in own.visible_scopes(own.scope_of(place)) {
            if let Some(index) = own.find_in(self.scoping, id, key, usage, offset) {
                // What darn cannot see in an inner scope may hide it.
                return if so_far == Meaning::Unseen { so_far } else { Meaning::Symbol(Symbol { module, index }) };
            } else if id == ScopeId::FILE {
                break;
            }
            let inherited = match self.class_of_scope(module, id) {
                Some(class) if !own.hides_members && usage != Usage::Tag => {
                    class.symbol().map_or(Meaning::Unseen, |class| self.member(class, name, usage))
                }
                _ if own.scope(id).is_open => Meaning::Unseen,
                _ => Meaning::Unbound,
            };
            match inherited.or_else(|| self.imported_into(module, id, &mut Search::new(key, usage))) {
                Meaning::Unbound => {}
                // A class that darn cannot see is unlikely to declare a type with the name of a known one.
                Meaning::Unseen
                    if usage == Usage::Type || name.starts_with(char::is_uppercase) && usage == Usage::Receiver =>
                {
                    let further =
                        own.visible_scopes(id).find_map(|it| own.find_in(self.scoping, it, key, usage, offset));
                    let found = further.map(|index| Meaning::Symbol(Symbol { module, index }));
                    return Meaning::Unseen
                        .or_else(|| found.unwrap_or_else(|| self.lookup_outside(module, name, usage)));
                }
                Meaning::Unseen => so_far = Meaning::Unseen,
                // A base's private member is not inherited, so it hides nothing further out.
                Meaning::Symbol(member) if self.flags(member).has(Flags::PRIVATE) => {
                    let further =
                        own.visible_scopes(id).find_map(|it| own.find_in(self.scoping, it, key, usage, offset));
                    return Meaning::Symbol(further.map_or(member, |index| Symbol { module, index }));
                }
                found => return found,
            }
        }
        if so_far == Meaning::Unseen { so_far } else { self.lookup_outside(module, name, usage) }
    }

    /// The class whose members a scope has: its own, or for a method that is written outside its class, that.
    pub fn class_of_scope(&self, module: ModuleId, scope: ScopeId) -> Option<Meaning> {
        let own = self.module(module);
        match own.scope(scope).kind {
            ScopeKind::Class => self.symbol_of(module, own.scope(scope).node).map(Meaning::Symbol),
            ScopeKind::Function => {
                Some(self.class_named(module, own.written_owner(scope)?).map_or(Meaning::Unseen, Meaning::Symbol))
            }
            _ => None,
        }
    }

    /// A name that its module does not declare.
    pub fn lookup_outside(&self, module: ModuleId, name: &str, usage: Usage) -> Meaning {
        let key = (module, self.module(module).key(name), usage);
        if let Some(&known) = self.outside.borrow().get(&key) {
            return known;
        }
        let own = self.nested(|| self.scoping.find_outside(self, module, name, usage)).flatten();
        let mut found = own.unwrap_or_else(|| self.lookup_imported(module, name, usage));
        let is_trusted = || self.naming.trusted.iter().any(|start| name.starts_with(start));
        if found == Meaning::Unbound && (self.module(module).scope(ScopeId::FILE).is_open || is_trusted()) {
            found = Meaning::Unseen;
        }
        self.outside.borrow_mut().insert(key, found);
        found
    }

    /// A name among all that a module imports wholesale, and then in the prelude.
    pub fn lookup_imported(&self, module: ModuleId, name: &str, usage: Usage) -> Meaning {
        let prelude = self.traits.prelude.iter().chain([&BUILT_IN]).filter_map(|name| self.library(name));
        let imported = self.imported_into(module, ScopeId::FILE, &mut Search::new(self.main().key(name), usage));
        prelude.fold(imported, |so_far, module| so_far.or_else(|| self.exported(module, name, usage)))
    }

    /// A name among all that one scope imports wholesale. The later import wins.
    fn imported_into(&self, module: ModuleId, scope: ScopeId, search: &mut Search) -> Meaning {
        self.module(module).scope(scope).imports.iter().rev().fold(Meaning::Unbound, |so_far, &import| {
            so_far.or_else(|| match self.imported(module, import) {
                Some(source) if !search.visit(source) => Meaning::Unbound,
                Some(source) => {
                    let found = self.nested(|| self.search_exports(source, search)).unwrap_or_default();
                    let is_kept_back = |it: Symbol| self.is_library(it) && self.flags(it).has(Flags::PRIVATE);
                    if found.symbol().is_some_and(is_kept_back) { Meaning::Unbound } else { found }
                }
                None => Meaning::Unseen,
            })
        })
    }

    /// The module that a [`Node::Import`] names.
    pub fn imported(&self, module: ModuleId, import: NodeId) -> Option<ModuleId> {
        if let Some(&known) = self.imported.borrow().get(&(module, import)) {
            return known;
        }
        let own = self.module(module);
        let Node::Import { module: word, .. } = own.hir[import] else { return None };
        let name = own.hir.text(word);
        let found = if own.is_library { self.library(name) } else { self.scoping.locate(self, module, name) };
        self.imported.borrow_mut().insert((module, import), found);
        found
    }

    /// What a module has under a name, for those that import it.
    pub fn exported(&self, module: ModuleId, name: &str, usage: Usage) -> Meaning {
        self.search_exports(module, &mut Search::new(self.main().key(name), usage))
    }

    fn search_exports(&self, module: ModuleId, search: &mut Search) -> Meaning {
        let own = self.module(module);
        if let Some(index) = own.find_in(self.scoping, ScopeId::FILE, search.key, search.usage, usize::MAX) {
            return Meaning::Symbol(Symbol { module, index });
        }
        let so_far = if own.scope(ScopeId::FILE).is_open { Meaning::Unseen } else { Meaning::Unbound };
        match self.traits.reexports || own.is_library {
            true => so_far.or_else(|| self.imported_into(module, ScopeId::FILE, search)),
            false => so_far,
        }
    }

    /// The same, or else the module below it of that name, as `path` is below `os`.
    pub fn module_member(&self, module: ModuleId, name: &str, usage: Usage) -> Meaning {
        let own = self.module(module);
        let below = || if own.is_library { self.library(&format!("{}.{name}", own.name)) } else { None };
        self.exported(module, name, usage).or_else(|| below().map_or(Meaning::Unbound, |it| self.module_or_class(it)))
    }

    /// A library's module may hold just the class of its name, and then stands for that.
    pub fn module_or_class(&self, module: ModuleId) -> Meaning {
        let last = self.module(module).name.rsplit('.').next().filter(|last| last.starts_with(char::is_uppercase));
        let own = last.and_then(|last| self.exported(module, last, Usage::Any).symbol());
        own.filter(|&it| self.kind(it) == Kind::Class).map_or(Meaning::Module(module), Meaning::Symbol)
    }

    /// What an import stands for. Any other meaning stays as it is.
    pub fn follow(&self, meaning: Meaning) -> Meaning {
        let Some(symbol) = meaning.symbol().filter(|&symbol| self.kind(symbol) == Kind::Import) else { return meaning };
        Some(self.import_target(symbol)).filter(|&it| it != Meaning::Unbound).unwrap_or_default()
    }

    /// The same for one import, and unbound if its module is known and lacks the member.
    pub fn import_target(&self, import: Symbol) -> Meaning {
        let (hir, item) = (self.hir_of(import), self.declaration(import).item);
        let Some(source) = self.imported(import.module, item) else { return Meaning::Unseen };
        let Node::Import { member: Some(member), .. } = hir[item] else { return Meaning::Module(source) };
        let found = self.module_member(source, hir.text(member), Usage::Any);
        self.nested(|| self.follow(found)).unwrap_or_default()
    }

    /// What a library's table means by `java.util.Map.Entry`: the longest start that is a module, and then members.
    pub fn qualified(&self, path: &str) -> Meaning {
        let ends = [path.len()].into_iter().chain(path.rmatch_indices('.').map(|(at, _)| at));
        let Some((module, end)) = { ends }.find_map(|end| Some((self.library(&path[..end])?, end))) else {
            return Meaning::Unseen;
        };
        let start = self.module_or_class(module);
        path[end..].split('.').skip(1).fold(start, |owner, name| self.follow(self.member_of(owner, name, Usage::Any)))
    }

    /// A member of a module or a class.
    pub fn member_of(&self, owner: Meaning, name: &str, usage: Usage) -> Meaning {
        match self.follow(owner) {
            Meaning::Module(module) => self.module_member(module, name, usage),
            Meaning::Symbol(symbol) => self.as_class(symbol).map_or(Meaning::Unseen, |it| self.member(it, name, usage)),
            _ => Meaning::Unseen,
        }
    }

    /// What a written type or a chain of members names, with imports followed.
    pub fn resolve(&self, module: ModuleId, node: NodeId) -> Meaning {
        let hir = &self.module(module).hir;
        let found = self.nested(|| match hir[node] {
            Node::Name => self.meaning_of(module, node),
            Node::Path => self.qualified(hir.text(node)),
            Node::Member { receiver, name } => {
                self.member_of(self.resolve(module, receiver), hir.text(name), Usage::of(hir, name))
            }
            Node::Generic { base: inner, .. } | Node::Parentheses(inner) => self.resolve(module, inner),
            Node::Class { .. } => self.symbol_of(module, node).map_or(Meaning::Unseen, Meaning::Symbol),
            _ => Meaning::Unseen,
        });
        self.follow(found.unwrap_or_default())
    }

    pub fn class_named(&self, module: ModuleId, node: NodeId) -> Option<Symbol> {
        self.as_class(self.resolve(module, node).symbol()?)
    }

    /// The class that a symbol is, or is an alias of. Of one that is first announced, it is the full declaration.
    pub fn as_class(&self, symbol: Symbol) -> Option<Symbol> {
        let is_tag = |it: Symbol| self.declaration(it).name.is_some_and(|name| self.hir_of(it).has(name, Flags::TAG));
        let is_sure =
            !self.traits.is_dynamic || self.is_library(symbol) || self.module(symbol.module).is_alone(symbol.index);
        match self.item(symbol) {
            _ if !is_sure || self.flags(symbol).has(Flags::OPAQUE) => None,
            Node::Class { .. } if self.flags(symbol).has(Flags::SKIPPED) => {
                let is_full = |&it: &Symbol| {
                    self.kind(it) == Kind::Class && is_tag(it) == is_tag(symbol) && !self.flags(it).has(Flags::SKIPPED)
                };
                self.alike(symbol).find(is_full)
            }
            Node::Class { .. } => Some(symbol),
            Node::Alias { target, .. } => self.nested(|| self.class_named(symbol.module, target)).flatten(),
            _ => None,
        }
    }

    pub fn ancestry(&self, class: Symbol) -> Rc<Ancestry> {
        if let Some(known) = self.ancestries.borrow().get(&class) {
            return Rc::clone(known);
        }
        // This stands in while the bases are looked up, as those may lead back here.
        self.ancestries.borrow_mut().insert(class, Rc::new(Ancestry { classes: vec![class], is_complete: false }));
        let (mut classes, mut is_complete, mut next) = (vec![class], true, 0);
        if self.flags(class).has(Flags::NAMESPACE) {
            classes.extend(self.alike(class).filter(|&it| it != class && self.flags(it).has(Flags::NAMESPACE)));
        }
        let root = self.traits.root_class.map(|path| self.qualified(path).symbol());
        while let Some(&own) = classes.get(next) {
            next += 1;
            let (Node::Class { bases, .. }, Some(scope)) = (self.item(own), self.declaration(own).inner) else {
                continue;
            };
            is_complete &= !self.module(own.module).scope(scope).is_open;
            for &base in self.hir_of(own).list(bases) {
                match self.class_named(own.module, base).filter(|_| classes.len() < MOST_ANCESTORS) {
                    Some(base) if classes.contains(&base) || Some(Some(base)) == root => {}
                    Some(base) => classes.push(base),
                    None => is_complete = false,
                }
            }
        }
        is_complete &= root != Some(None);
        classes.extend(root.flatten().filter(|&root| root != class));
        let ancestry = Rc::new(Ancestry { classes, is_complete });
        self.ancestries.borrow_mut().insert(class, Rc::clone(&ancestry));
        ancestry
    }

    /// The nearest member of a name.
    pub fn member(&self, class: Symbol, name: &str, usage: Usage) -> Meaning {
        let (ancestry, key) = (self.ancestry(class), self.main().key(name));
        match ancestry.classes.iter().find_map(|&class| self.own_members(class, key, usage).next()) {
            Some(member) => Meaning::Symbol(member),
            None if ancestry.is_complete => Meaning::Unbound,
            None => Meaning::Unseen,
        }
    }

    /// Those of a name that the class itself declares.
    pub fn own_members(&self, class: Symbol, key: u64, usage: Usage) -> impl Iterator<Item = Symbol> {
        let module = self.module(class.module);
        let declared = self.declaration(class).inner.into_iter().flat_map(move |scope| module.declared(scope, key));
        declared
            .filter(move |&index| module.suits(self.scoping, index, usage))
            .map(move |index| Symbol { index, ..class })
    }

    /// All that the class itself declares, in order.
    pub fn declared_in(&self, class: Symbol) -> impl Iterator<Item = Symbol> {
        let scope = self.declaration(class).inner.map(|scope| self.module(class.module).scope(scope));
        scope.into_iter().flat_map(|scope| &scope.declarations).map(move |&index| Symbol { index, ..class })
    }

    /// `None` where a base that darn cannot see leaves that open.
    pub fn extends(&self, class: Symbol, ancestor: Symbol) -> Option<bool> {
        let ancestry = self.ancestry(class);
        let is_found = ancestry.classes.contains(&ancestor);
        (is_found || ancestry.is_complete).then_some(is_found)
    }
}
