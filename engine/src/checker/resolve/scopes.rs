//! Walks a module's tree to find its scopes and declarations, and then binds the names that these alone settle.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Scoping;
use super::module::{Declaration, Kind, Module, NONE, Scope, ScopeId, ScopeKind, Usage};
use crate::checker::hir::{Flags, Hir, List, Node, NodeId};
use crate::language::naming::Naming;

impl Module {
    pub fn new(name: String, is_library: bool, hir: Hir, naming: &Naming, rules: &dyn Scoping) -> Module {
        let module = Module {
            name,
            is_library,
            hir: Hir::new("".into(), 0),
            scopes: Vec::new(),
            declarations: Vec::with_capacity(hir.size() / 16),
            assigned_members: FxHashSet::default(),
            by_name: FxHashMap::with_capacity_and_hasher(hir.size() / 16, Default::default()),
            scope_of: vec![ScopeId(NONE); hir.size()],
            bindings: vec![NONE; hir.size()],
            ignores_case: naming.ignores_case,
            hoists: naming.hoists || is_library,
            hides_members: rules.traits().hides_members && !is_library,
        };
        let mut walk = Walk { hir: &hir, module, uses: Vec::new(), shared: FxHashMap::default() };
        let file = walk.open(ScopeKind::File, hir.root(), None);
        walk.visit(hir.root(), file);
        let Walk { module, uses, .. } = walk;
        let mut module = Module { hir, ..module };
        // A library's names are looked up only when a type of its is needed.
        for &name in uses.iter().filter(|_| !is_library) {
            module.bind(rules, name);
        }
        module
    }

    fn bind(&mut self, rules: &dyn Scoping, name: NodeId) {
        let (from, key, usage) = (self.scope_of(name), self.key(self.hir.text(name)), Usage::of(&self.hir, name));
        let mut found = None;
        for scope in self.visible_scopes(from) {
            found = self.find_in(rules, scope, key, usage, self.hir.start(name));
            let own = self.scope(scope);
            let may_inherit =
                own.kind == ScopeKind::Class && !self.hides_members || self.written_owner(scope).is_some();
            if found.is_some() || may_inherit || own.is_open || !own.imports.is_empty() {
                break;
            }
        }
        let Some(index) = found else { return };
        self.bindings[name.index()] = index;
        let Declaration { scope, first, .. } = *self.declaration(index);
        if self.scope(scope).function != self.scope(from).function {
            self.declarations[first as usize].is_captured = true;
            self.declarations[first as usize].is_shared |= self.hir.assignment_to(name).is_some();
        }
    }
}

struct Walk<'a> {
    hir: &'a Hir,
    module: Module,
    uses: Vec<NodeId>,
    /// The names that a function shares with an outer scope, and whether that is the file's.
    shared: FxHashMap<(ScopeId, u64), bool>,
}

impl Walk<'_> {
    fn open(&mut self, kind: ScopeKind, node: NodeId, parent: Option<ScopeId>) -> ScopeId {
        let id = ScopeId(self.module.scopes.len() as u32);
        let function = parent.filter(|_| kind != ScopeKind::Function).map_or(id, |it| self.module.scope(it).function);
        let (is_open, declarations, imports) = (self.hir.has(node, Flags::OPEN), Vec::new(), Vec::new());
        self.module.scopes.push(Scope { kind, node, parent, function, is_open, declarations, imports });
        id
    }

    fn visit(&mut self, node: NodeId, mut scope: ScopeId) {
        let (hir, flags) = (self.hir, self.hir.flags(node));
        if flags.has(Flags::OUTSIDE) {
            scope = self.module.scope(scope).parent.unwrap_or(scope);
        }
        // Two declarations may share the node of their type.
        if std::mem::replace(&mut self.module.scope_of[node.index()], scope).0 != NONE {
            return;
        }
        match hir[node] {
            Node::Name if flags.has(Flags::BINDS) => self.bind_by_assigning(node, scope),
            Node::Name => self.uses.push(node),
            Node::Member { receiver, name } => {
                self.visit(receiver, scope);
                self.module.scope_of[name.index()] = scope;
                let class =
                    || self.module.scopes_around(scope).find(|&it| self.module.scope(it).kind == ScopeKind::Class);
                if let Some(class) = flags.has(Flags::BINDS).then(class).flatten() {
                    self.declare(Some(name), node, Kind::Field, class);
                } else if hir.assignment_to(node).is_some() {
                    let key = self.module.key(hir.text(name));
                    self.module.assigned_members.insert(key);
                }
            }
            Node::Keyword { name, value } => {
                self.module.scope_of[name.index()] = scope;
                self.visit(value, scope);
            }
            Node::Function { name, generics, parameters, returns, throws, body } => {
                let inner = self.open(ScopeKind::Function, node, Some(scope));
                self.declare_function(name, node, scope, inner);
                self.variables(generics, Kind::TypeParameter, inner);
                self.variables(parameters, Kind::Parameter, inner);
                returns.iter().chain(hir.list(throws)).for_each(|&part| self.visit(part, inner));
                // The parameters and the body's own variables are in one scope.
                match body.map(|body| (body, hir[body])) {
                    Some((body, Node::Block(statements))) if !hir.has(body, Flags::OPEN) => {
                        self.module.scope_of[body.index()] = inner;
                        hir.list(statements).iter().for_each(|&statement| self.visit(statement, inner));
                    }
                    Some((body, _)) => self.visit(body, inner),
                    None => {}
                }
            }
            Node::Class { name, generics, bases, members } => {
                let index = self.declare(name, node, Kind::Class, scope);
                if generics != List::EMPTY {
                    scope = self.open(ScopeKind::Block, node, Some(scope));
                    self.module.scopes[scope.0 as usize].is_open = false;
                    self.variables(generics, Kind::TypeParameter, scope);
                }
                hir.list(bases).iter().for_each(|&base| self.visit(base, scope));
                let inner = self.open(ScopeKind::Class, node, Some(scope));
                self.module.declarations[index as usize].inner = Some(inner);
                hir.list(members).iter().for_each(|&member| self.visit(member, inner));
            }
            Node::Variable { .. } => {
                let is_field = self.module.scope(self.declaring_scope(node, scope)).kind == ScopeKind::Class;
                self.variable(node, if is_field { Kind::Field } else { Kind::Variable }, scope);
            }
            Node::Alias { name, target } => {
                self.visit(target, scope);
                self.declare(Some(name), node, Kind::Alias, scope);
            }
            Node::Import { module, member, binding } => {
                [module].into_iter().chain(member).for_each(|part| self.module.scope_of[part.index()] = scope);
                match binding {
                    Some(name) if self.is_shared(name, scope) == Some(true) => {
                        _ = self.declare(binding, node, Kind::Import, ScopeId::FILE);
                    }
                    Some(_) => _ = self.declare(binding, node, Kind::Import, scope),
                    None => self.module.scopes[scope.0 as usize].imports.push(node),
                }
            }
            Node::Share { name, is_global } => {
                let (function, key) = (self.module.scope(scope).function, self.module.key(hir.text(name)));
                if function != ScopeId::FILE {
                    self.shared.insert((function, key), is_global);
                }
                self.visit(name, if is_global { ScopeId::FILE } else { scope });
            }
            Node::Block(_) => {
                let inner = self.open(ScopeKind::Block, node, Some(scope));
                hir.each_child(node, |child| self.visit(child, inner));
            }
            _ => {
                self.module.scopes[scope.0 as usize].is_open |= flags.has(Flags::OPEN);
                hir.each_child(node, |child| self.visit(child, scope));
            }
        }
    }

    fn is_shared(&self, name: NodeId, scope: ScopeId) -> Option<bool> {
        let key = || (scope, self.module.key(self.hir.text(name)));
        if self.shared.is_empty() { None } else { self.shared.get(&key()).copied() }
    }

    fn bind_by_assigning(&mut self, name: NodeId, scope: ScopeId) {
        let declaring = self.declaring_scope(name, scope);
        match self.is_shared(name, declaring) {
            Some(false) => self.uses.push(name),
            Some(true) => {
                let index = self.declare(Some(name), name, Kind::Variable, ScopeId::FILE);
                let first = self.module.declaration(index).first;
                self.module.declarations[first as usize].is_shared = true;
            }
            None if self.module.scope(declaring).kind == ScopeKind::Class => {
                _ = self.declare(Some(name), name, Kind::Field, declaring)
            }
            None => _ = self.declare(Some(name), name, Kind::Variable, declaring),
        }
    }

    fn declare_function(&mut self, name: Option<NodeId>, item: NodeId, scope: ScopeId, inner: ScopeId) {
        let class = self.module.binding(self.module.scope(scope).node);
        let class_name = class.and_then(|class| self.module.declaration(class).name).map(|name| self.hir.text(name));
        let index = match name {
            Some(name) if matches!(self.hir[name], Node::Member { .. }) => {
                self.visit(name, scope);
                self.declare(None, item, Kind::Function, scope)
            }
            // A constructor that is named after its class mentions the class.
            Some(name) if self.hir.has(item, Flags::CONSTRUCTOR) && class_name == Some(self.hir.text(name)) => {
                (self.module.scope_of[name.index()], self.module.bindings[name.index()]) =
                    (scope, class.unwrap_or(NONE));
                self.declare(None, item, Kind::Function, scope)
            }
            Some(name) if self.is_shared(name, scope) == Some(true) => {
                self.declare(Some(name), item, Kind::Function, ScopeId::FILE)
            }
            _ => self.declare(name, item, Kind::Function, scope),
        };
        self.module.declarations[index as usize].inner = Some(inner);
    }

    fn variables(&mut self, variables: List, kind: Kind, scope: ScopeId) {
        for &variable in self.hir.list(variables) {
            self.module.scope_of[variable.index()] = scope;
            self.variable(variable, kind, scope);
        }
    }

    fn variable(&mut self, item: NodeId, kind: Kind, scope: ScopeId) {
        let Node::Variable { name, typed, value } = self.hir[item] else {
            return self.hir.each_child(item, |child| self.visit(child, scope));
        };
        typed.into_iter().for_each(|typed| self.visit(typed, scope));
        match name {
            Some(name) if matches!(self.hir[name], Node::Member { .. }) => self.visit(name, scope),
            _ => _ = self.declare(name, item, kind, scope),
        }
        value.into_iter().for_each(|value| self.visit(value, scope));
    }

    /// The scope that gets what an item in `scope` declares.
    fn declaring_scope(&self, item: NodeId, scope: ScopeId) -> ScopeId {
        let mut around = self.module.scopes_around(scope);
        match self.hir.flags(item) {
            flags if flags.has(Flags::HOISTED) => self.module.scope(scope).function,
            flags if flags.has(Flags::OUTER) => {
                around.find(|&it| self.module.scope(it).kind != ScopeKind::Class).unwrap_or(scope)
            }
            _ => scope,
        }
    }

    fn declare(&mut self, name: Option<NodeId>, item: NodeId, kind: Kind, place: ScopeId) -> u32 {
        let (scope, index) = (self.declaring_scope(item, place), self.module.declarations.len() as u32);
        let (module, mut first) = (&mut self.module, index);
        if let Some(name) = name {
            let key = module.key(self.hir.text(name));
            let ends = module.by_name.entry((scope, key)).or_insert((index, index));
            if ends.1 != index {
                module.declarations[ends.1 as usize].next = index;
            }
            (first, ends.1) = (ends.0, index);
            module.bindings[name.index()] = index;
            if module.scope_of[name.index()].0 == NONE {
                module.scope_of[name.index()] = place;
            }
        }
        module.bindings[item.index()] = index;
        module.scopes[scope.0 as usize].declarations.push(index);
        let (inner, next, is_captured, is_shared) = (None, NONE, false, false);
        module.declarations.push(Declaration { name, item, kind, scope, inner, first, next, is_captured, is_shared });
        index
    }
}
