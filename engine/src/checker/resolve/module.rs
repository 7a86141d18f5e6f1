//! One file, or one module of a library, with its scopes. It depends on nothing but its own text, so it can be cached.

use std::hash::Hasher;

use rustc_hash::{FxHashMap, FxHashSet, FxHasher};
use smallvec::SmallVec;

use super::Scoping;
use crate::checker::hir::{Flags, Hir, Node, NodeId};

/// How many declarations of one name in one scope are looked at.
pub const MOST_ALIKE: usize = 64;
pub(super) const NONE: u32 = u32::MAX;

pub struct Module {
    /// A library module's name, or a file's path from the folder of the file that is checked.
    pub name: String,
    pub is_library: bool,
    pub hir: Hir,
    pub scopes: Vec<Scope>,
    pub declarations: Vec<Declaration>,
    /// The members that are assigned and not declared by that: `x` of `a.x = 1`.
    pub(super) assigned_members: FxHashSet<u64>,
    /// The first and the last declaration of each name in each scope.
    pub(super) by_name: FxHashMap<(ScopeId, u64), (u32, u32)>,
    /// By node: the scope that it stands in, and the declaration that it is or that it names.
    pub(super) scope_of: Vec<ScopeId>,
    pub(super) bindings: Vec<u32>,
    pub(super) ignores_case: bool,
    pub(super) hoists: bool,
    pub(super) hides_members: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ScopeId(pub(super) u32);

impl ScopeId {
    pub const FILE: ScopeId = ScopeId(0);
}

pub struct Scope {
    pub kind: ScopeKind,
    pub node: NodeId,
    pub parent: Option<ScopeId>,
    /// The scope of the function that it is or is in, or else the file's.
    pub function: ScopeId,
    /// Whether it may have names that darn cannot see.
    pub is_open: bool,
    /// All that are made in it, in order, with those that have no name.
    pub declarations: Vec<u32>,
    /// The imports that bring in all names of a module.
    pub imports: Vec<NodeId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ScopeKind {
    File,
    Function,
    Class,
    Block,
}

#[derive(Clone, Copy, Debug)]
pub struct Declaration {
    /// `None` for a lambda, a constructor and the like.
    pub name: Option<NodeId>,
    /// The function, class, variable, alias or import; or the target that declares it by being assigned.
    pub item: NodeId,
    pub kind: Kind,
    pub scope: ScopeId,
    /// The scope of the function or class that it declares.
    pub inner: Option<ScopeId>,
    /// The first and the next declaration of its name in its scope.
    pub first: u32,
    pub(super) next: u32,
    /// Set only on the first declaration of a name: whether another function reads it, and whether one assigns it.
    pub is_captured: bool,
    pub is_shared: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Variable,
    Parameter,
    Field,
    Function,
    Class,
    Alias,
    TypeParameter,
    Import,
}

impl Kind {
    #[inline]
    pub fn is_variable(self) -> bool {
        matches!(self, Kind::Variable | Kind::Parameter | Kind::Field)
    }

    #[inline]
    pub fn is_type(self) -> bool {
        matches!(self, Kind::Class | Kind::Alias | Kind::TypeParameter)
    }
}

/// What the place of a name asks of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Usage {
    Value,
    Callee,
    /// A member follows it.
    Receiver,
    Type,
    Tag,
    /// Anything but a tag, as in an import.
    Any,
}

impl Usage {
    /// Of a name, or of a whole [`Node::Member`].
    pub fn of(hir: &Hir, node: NodeId) -> Usage {
        match hir.parent(node).map(|parent| (parent, hir[parent])) {
            _ if hir.has(node, Flags::TAG) => Usage::Tag,
            _ if hir.has(node, Flags::TYPE) => Usage::Type,
            Some((_, Node::Call { callee, .. })) if callee == node => Usage::Callee,
            Some((_, Node::Member { receiver, .. })) if receiver == node => Usage::Receiver,
            Some((member, Node::Member { .. })) => Usage::of(hir, member),
            _ => Usage::Value,
        }
    }
}

impl Module {
    /// The hash by which names are compared. It is the same in all modules of a language.
    pub fn key(&self, name: &str) -> u64 {
        let mut hasher = FxHasher::default();
        match self.ignores_case {
            true => hasher.write(&name.bytes().map(|it| it.to_ascii_lowercase()).collect::<SmallVec<[u8; 32]>>()),
            false => hasher.write(name.as_bytes()),
        }
        hasher.finish()
    }

    #[inline]
    pub fn scope(&self, scope: ScopeId) -> &Scope {
        &self.scopes[scope.0 as usize]
    }

    #[inline]
    pub fn declaration(&self, index: u32) -> &Declaration {
        &self.declarations[index as usize]
    }

    /// The scope that a node stands in. That of a function or a class is the one around it.
    #[inline]
    pub fn scope_of(&self, node: NodeId) -> ScopeId {
        Some(self.scope_of[node.index()]).filter(|scope| scope.0 != NONE).unwrap_or(ScopeId::FILE)
    }

    /// The nodes that are part of the tree, each after its children.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = NodeId> {
        self.hir.all().filter(|node| self.scope_of[node.index()].0 != NONE)
    }

    /// The declaration that an item or its name is, or that a name means if this module alone settles that.
    #[inline]
    pub fn binding(&self, node: NodeId) -> Option<u32> {
        Some(self.bindings[node.index()]).filter(|&index| index != NONE)
    }

    /// Whether a name is the one in a declaration, as against a use.
    #[inline]
    pub fn is_declared_name(&self, node: NodeId) -> bool {
        self.binding(node).is_some_and(|index| self.declaration(index).name == Some(node))
    }

    /// The declarations of all its classes.
    pub fn classes(&self) -> impl Iterator<Item = u32> {
        self.scopes.iter().filter(|scope| scope.kind == ScopeKind::Class).filter_map(|scope| self.binding(scope.node))
    }

    pub fn assigns_member(&self, name: &str) -> bool {
        self.assigned_members.contains(&self.key(name))
    }

    /// The scope, and then those around it.
    #[inline]
    pub fn scopes_around(&self, scope: ScopeId) -> impl Iterator<Item = ScopeId> + Clone {
        std::iter::successors(Some(scope), |&scope| self.scope(scope).parent)
    }

    /// The same, less the classes whose members have to be named with their object.
    #[inline]
    pub fn visible_scopes(&self, from: ScopeId) -> impl Iterator<Item = ScopeId> + Clone {
        let is_hidden = move |it: ScopeId| {
            it != from
                && self.scope(it).kind == ScopeKind::Class
                && (self.hides_members || self.hir.has(self.scope(it).node, Flags::HIDDEN))
        };
        self.scopes_around(from).filter(move |&scope| !is_hidden(scope))
    }

    /// The declarations of a name in one scope, in order.
    #[inline]
    pub fn declared(&self, scope: ScopeId, key: u64) -> impl Iterator<Item = u32> + Clone {
        self.following(self.by_name.get(&(scope, key)).map(|&(first, _)| first))
    }

    /// All declarations of its name in its scope.
    #[inline]
    pub fn alike(&self, index: u32) -> impl Iterator<Item = u32> + Clone {
        self.following(Some(self.declaration(index).first))
    }

    /// Whether no other declaration in its scope has its name.
    #[inline]
    pub fn is_alone(&self, index: u32) -> bool {
        self.declaration(index).first == index && self.declaration(index).next == NONE
    }

    #[inline]
    fn following(&self, first: Option<u32>) -> impl Iterator<Item = u32> + Clone {
        let next = |&index: &u32| Some(self.declaration(index).next).filter(|&next| next != NONE);
        std::iter::successors(first, next).take(MOST_ALIKE)
    }

    #[inline]
    pub fn suits(&self, rules: &dyn Scoping, index: u32, usage: Usage) -> bool {
        let declaration = self.declaration(index);
        let is_tag = declaration.name.is_some_and(|name| self.hir.has(name, Flags::TAG));
        is_tag == (usage == Usage::Tag) && (usage == Usage::Any || rules.sees(usage, declaration.kind))
    }

    /// The declaration in one scope that a name means at an offset.
    pub fn find_in(&self, rules: &dyn Scoping, scope: ScopeId, key: u64, usage: Usage, offset: usize) -> Option<u32> {
        let is_known = |index: u32| {
            let Declaration { name, item, kind, .. } = *self.declaration(index);
            match kind {
                // The body of such a class runs from the top down, and only `x = …` there declares `x` for the body.
                Kind::Field if self.hides_members => {
                    let whole = self.hir.assignment_to(item).filter(|&it| matches!(self.hir[it], Node::Assign { .. }));
                    !matches!(self.hir[item], Node::Member { .. }) && self.hir.end(whole.unwrap_or(item)) <= offset
                }
                Kind::Function if self.hides_members && self.scope(scope).kind == ScopeKind::Class => {
                    self.hir.end(item) <= offset
                }
                Kind::Variable if !self.hoists => name.is_none_or(|name| self.hir.start(name) <= offset),
                _ => true,
            }
        };
        let mut known = self.declared(scope, key).filter(|&index| self.suits(rules, index, usage) && is_known(index));
        let first = known.next()?;
        Some(if self.hir.has(self.declaration(first).item, Flags::PASSING) {
            known.last().unwrap_or(first)
        } else {
            first
        })
    }

    /// The class that a function is a member of, if it is written outside that, as C++'s `void Shape::draw()` is.
    #[inline]
    pub fn written_owner(&self, scope: ScopeId) -> Option<NodeId> {
        let Node::Function { name: Some(name), .. } = self.hir[self.scope(scope).node] else { return None };
        if let Node::Member { receiver, .. } = self.hir[name] { Some(receiver) } else { None }
    }
}
