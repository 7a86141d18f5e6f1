//! What a text declares and uses, and what each name means where it stands.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::directives::Directives;
use super::tree::{NodeId, Tree};
use super::{labelling, spelling, walk};
use crate::language::Language;
use crate::language::naming::labels::{Label, Labels};
use crate::language::naming::library::{self, Row};
use crate::language::naming::{Naming, Siblings};

/// How long a line of inheritance is followed, and how many declarations of one name in one scope are compared.
const MOST_ANCESTORS: usize = 16;
pub const MOST_COMPARED: usize = 32;

/// A list that mostly has one or two numbers.
pub type Few = SmallVec<[usize; 2]>;
pub type ScopeId = usize;
/// The scope of the whole text.
pub const FILE: ScopeId = 0;

#[derive(Clone, Copy)]
pub enum Purpose<'a> {
    /// The text of these headers stands below the lines that include them.
    Findings {
        own_headers: &'a [String],
    },
    Sense,
}

pub struct Program<'a> {
    pub tree: Tree<'a>,
    pub naming: &'a Naming,
    pub directives: Directives<'a>,
    pub scopes: Vec<Scope>,
    /// Each of these in the order of the text.
    pub declared: Vec<Declared>,
    pub uses: Vec<Use<'a>>,
    pub calls: Vec<Call>,
    pub signatures: Vec<Signature>,
    /// The nodes that one of the definition's slips may match.
    pub suspects: Vec<NodeId>,
    /// Each `break`, `continue` and `return` that has nothing to leave.
    pub strays: Vec<NodeId>,
    /// By name, in small letters if the language ignores case.
    pub occurrences: FxHashMap<Cow<'a, str>, Occurrences>,
    /// The headers, packages, units and namespaces whose names are all brought in, sorted.
    pub homes: Vec<Cow<'a, str>>,
    /// Whether the library's table lacks one of them.
    pub has_unknown_home: bool,
    pub members: FxHashMap<(ScopeId, Cow<'a, str>), Few>,
}

#[derive(Default)]
pub struct Scope {
    pub parent: Option<ScopeId>,
    pub node: NodeId,
    pub labels: Labels,
    /// The scope of the function or class that it is, or is in.
    pub unit: ScopeId,
    /// Whether it may have names that darn cannot see.
    pub is_open: bool,
    /// The types whose members it has too, and once they are known, their scopes.
    pub parents_named: Vec<NodeId>,
    pub ancestors: Vec<ScopeId>,
    pub declared: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Variable,
    Parameter,
    Constant,
    Function,
    Type,
    Module,
    /// These two are never meant by a name alone.
    Field,
    Tag,
}

pub struct Declared {
    pub node: NodeId,
    pub kind: Kind,
    pub scope: ScopeId,
    /// The scope of the function or class that it names.
    pub inner: Option<ScopeId>,
    pub flags: Labels,
    /// How many times it can be subscripted before it is of the type that is written.
    pub levels: usize,
    pub typed: Option<NodeId>,
    /// The statement that declares it, and its own part of that.
    pub declaration: Option<NodeId>,
    pub item: NodeId,
    pub signature: Option<usize>,
}

pub struct Use<'a> {
    pub node: NodeId,
    /// The same with its subscripts, and how many those are.
    pub whole: NodeId,
    pub levels: usize,
    pub scope: ScopeId,
    pub is_type: bool,
    pub is_quiet: bool,
    pub call: Option<usize>,
    pub meaning: Meaning<'a>,
}

#[derive(Clone, Copy, Debug)]
pub enum Meaning<'a> {
    Declared(usize),
    Library(Row<'a>),
    /// A macro, or something that darn cannot see.
    Unseen,
    Unbound,
}

pub struct Call {
    pub node: NodeId,
    pub callee: NodeId,
    pub arguments: Few,
    pub is_counted: bool,
}

#[derive(Default)]
pub struct Signature {
    pub node: NodeId,
    pub parameters: Vec<NodeId>,
    pub needed: usize,
    pub has_rest: bool,
    pub is_uncounted: bool,
}

impl Signature {
    pub fn arguments(&self) -> Option<RangeInclusive<usize>> {
        (!self.is_uncounted).then_some(self.needed..=if self.has_rest { usize::MAX } else { self.parameters.len() })
    }
}

#[derive(Default)]
pub struct Occurrences {
    pub declared: Few,
    pub uses: Few,
}

impl<'a> Program<'a> {
    /// `None` if the text does not parse, or nests too deeply.
    pub fn of(language: &'a Language, text: &'a str, purpose: Purpose) -> Option<Program<'a>> {
        let mut tree = super::can_follow(language, text).then(|| Tree::of(language, text))??;
        // Room that is never written to takes no memory, while growing would copy.
        let (room, some) = (tree.tokens.len() / 2, tree.tokens.len() / 16);
        let mut program = Program {
            suspects: labelling::label(&mut tree, matches!(purpose, Purpose::Sense))?,
            directives: Directives::read(&tree),
            tree,
            naming: &language.naming,
            scopes: vec![Scope::default()],
            declared: Vec::with_capacity(room / 2),
            uses: Vec::with_capacity(room),
            calls: Vec::with_capacity(room / 3),
            signatures: Vec::new(),
            strays: Vec::new(),
            occurrences: FxHashMap::with_capacity_and_hasher(some / 2, FxBuildHasher),
            homes: Vec::new(),
            has_unknown_home: false,
            members: FxHashMap::with_capacity_and_hasher(some, FxBuildHasher),
        };
        program.homes.extend(program.directives.headers.iter().map(|header| Cow::from(&text[header.clone()])));
        if let Purpose::Findings { own_headers } = purpose {
            program.homes.retain(|home| !own_headers.iter().any(|own| own == home));
        }
        walk::walk(&mut program)?;
        program.settle_what_is_unseen();
        program.find_ancestors();
        program.find_meanings();
        Some(program)
    }

    fn find_meanings(&mut self) {
        let mut uses = std::mem::take(&mut self.uses);
        for occurrences in self.occurrences.values() {
            let mut last = None;
            for &at in &occurrences.uses {
                let (place, name) = (&uses[at], self.tree.text(uses[at].node));
                // Only in these can two uses of a name differ, where it does not matter which stands first.
                let is_anywhere = !self.naming.ignores_case && (self.naming.hoists || occurrences.declared.is_empty());
                let setting = is_anywhere.then(|| (place.scope, place.call.is_some(), self.is_qualified(place)));
                uses[at].meaning = match last {
                    Some((known, meaning)) if setting == Some(known) => meaning,
                    _ => self.meaning(name, place),
                };
                last = setting.map(|setting| (setting, uses[at].meaning));
            }
        }
        self.uses = uses;
    }

    fn settle_what_is_unseen(&mut self) {
        let is_known = |home: &str| self.naming.library.named(home).any(|row| row.kind == library::Kind::Home);
        self.has_unknown_home = !self.homes.iter().all(|home| is_known(home));
        let rows = self.homes.iter().flat_map(|home| self.naming.library.named(home));
        let further: Vec<_> = rows.filter(|row| row.kind == library::Kind::Home).flat_map(|row| row.homes()).collect();
        // With no header and no entry point, a text is likely to be included by another.
        let has_preprocessor = !self.tree.language.lexer.directives.is_empty();
        let is_fragment =
            has_preprocessor && self.directives.headers.is_empty() && self.declarations_of("main").is_empty();
        self.homes.extend(further.into_iter().map(Cow::from));
        self.homes.sort();
        self.homes.dedup();
        self.directives.is_murky |= is_fragment || has_preprocessor && self.has_unknown_home;
        self.scopes[FILE].is_open |= self.naming.lacks_library
            || self.directives.is_murky
            || self.has_unknown_home && self.naming.siblings != Siblings::Types;
    }

    fn find_ancestors(&mut self) {
        for scope in 0..self.scopes.len() {
            for name in self.scopes[scope].parents_named.clone() {
                let found =
                    self.visible(self.tree.text(name), scope, self.tree.start(name), |it| it.kind == Kind::Type);
                match found.ok().and_then(|at| self.declared[at].inner) {
                    Some(ancestor) => self.scopes[scope].ancestors.push(ancestor),
                    None => self.scopes[scope].is_open = true,
                }
            }
        }
        // The body of a function that was announced earlier need not repeat its parameters.
        for declared in self.declared.iter().filter(|it| it.kind == Kind::Function && it.signature.is_none()) {
            let first = self.alike(declared).first().and_then(|&first| self.declared[first].inner);
            if let Some((inner, first)) = declared.inner.zip(first).filter(|(inner, first)| inner != first) {
                self.scopes[inner].ancestors.push(first);
            }
        }
    }

    pub fn key<'k>(&self, name: &'k str) -> Cow<'k, str> {
        if self.naming.ignores_case { name.trim_start_matches('&').to_lowercase().into() } else { name.into() }
    }

    pub fn declarations_of(&self, name: &str) -> &[usize] {
        self.occurrences.get(&*self.key(name)).map_or(&[], |it| &it.declared)
    }

    pub fn uses_of(&self, name: &str) -> impl DoubleEndedIterator<Item = &Use<'a>> + Clone {
        self.occurrences.get(&*self.key(name)).map_or(&[][..], |it| &it.uses).iter().map(|&at| &self.uses[at])
    }

    /// All declarations of its name in its scope.
    pub fn alike(&self, declared: &Declared) -> &[usize] {
        self.members.get(&(declared.scope, self.key(self.tree.text(declared.node)))).map_or(&[], Few::as_slice)
    }

    pub fn use_at(&self, node: NodeId) -> Option<&Use<'a>> {
        let at = self.uses.binary_search_by_key(&self.tree.start(node), |it| self.tree.start(it.node)).ok()?;
        Some(&self.uses[at])
    }

    /// The scope, and then those around it.
    pub fn outwards(&self, scope: ScopeId) -> impl Iterator<Item = ScopeId> {
        std::iter::successors(Some(scope), |&scope| self.scopes[scope].parent)
    }

    pub fn is_in_class(&self, scope: ScopeId) -> bool {
        self.outwards(scope).any(|scope| self.scopes[scope].labels.has(Label::Class))
    }

    /// What `name` would mean in the place of a use.
    pub fn meaning(&self, name: &str, place: &Use) -> Meaning<'a> {
        if self.directives.macros.contains_key(name) {
            return Meaning::Unseen;
        }
        if self.is_qualified(place) {
            let found = self.naming.library.named(name).find(|row| self.is_included(row));
            let may_be_newer = || {
                self.naming.library.named(name).next().is_none()
                    && (name.starts_with('_') || !spelling::is_nearly_usual(self.tree.language, name))
            };
            return match found {
                Some(row) => Meaning::Library(row),
                None if self.scopes[FILE].is_open || may_be_newer() => Meaning::Unseen,
                None => Meaning::Unbound,
            };
        }
        let (scope, offset) = (place.scope, self.tree.start(place.node));
        // Some languages keep functions apart from variables, so a call looks past a plain variable first.
        let is_callable = |declared: &Declared| place.call.is_none() || !self.is_plain(declared);
        let is_open = match self.visible(name, scope, offset, is_callable) {
            Ok(declared) => return Meaning::Declared(declared),
            Err(is_open) => is_open,
        };
        // A call finds a function in the namespace of its arguments' types.
        let is_found = |row: &Row| {
            self.is_brought_in(row)
                || place.call.is_some()
                    && row.kind == library::Kind::Function
                    && self.is_in_namespace(row)
                    && self.is_included(row)
        };
        if let Some(row) = self.naming.library.named(&self.key(name)).find(is_found) {
            return Meaning::Library(row);
        }
        let is_trusted = self.naming.trusted.iter().any(|start| name.starts_with(start));
        match self.visible(name, scope, offset, |_| true) {
            _ if is_open || is_trusted || self.directives.may_declare.contains(name) => Meaning::Unseen,
            Ok(declared) => Meaning::Declared(declared),
            Err(_) => Meaning::Unbound,
        }
    }

    pub fn has_home(&self, home: &str) -> bool {
        self.homes.binary_search_by(|own| (**own).cmp(home)).is_ok()
    }

    /// Whether a row's name needs both a header and its owner, as those of C++'s `std` do.
    pub fn is_in_namespace(&self, row: &Row) -> bool {
        !row.owner.is_empty() && row.homes().next().is_some_and(|home| home != row.owner)
    }

    /// Whether the library's namespace is written in front of a use.
    pub fn is_qualified(&self, place: &Use) -> bool {
        self.tree.is(place.node, Label::Qualified)
    }

    /// Whether its name alone means it.
    pub fn is_brought_in(&self, row: &Row) -> bool {
        self.is_included(row) && (row.owner.is_empty() || self.has_home(row.owner))
    }

    pub fn is_included(&self, row: &Row) -> bool {
        use library::Kind::{Function, Type, Value};
        let is_built_in = row.owner.is_empty() && row.homes().next().is_none();
        matches!(row.kind, Value | Function | Type) && (is_built_in || row.homes().any(|home| self.has_home(home)))
    }

    /// The nearest wanted declaration of a name, or else whether some scope on the way is open.
    pub fn visible(
        &self,
        name: &str,
        from: ScopeId,
        offset: usize,
        is_wanted: impl Fn(&Declared) -> bool,
    ) -> Result<usize, bool> {
        let mut key = (from, self.key(name));
        let (mut is_open, mut has_left_function) = (false, false);
        for outer in self.outwards(from) {
            if has_left_function && self.scopes[outer].labels.has(Label::Private) {
                continue;
            }
            has_left_function |= self.scopes[outer].labels.has(Label::Routine);
            let (mut line, mut next) = (Vec::new(), Some(outer));
            for at in 0..MOST_ANCESTORS {
                let Some(scope) = next else { break };
                key.0 = scope;
                let own = self.members.get(&key).into_iter().flatten().take(MOST_COMPARED);
                let is_there = |declared: &Declared| self.is_known_at(declared, offset) && is_wanted(declared);
                match own.copied().find(|&at| is_there(&self.declared[at])) {
                    // What cannot be seen may hide it.
                    Some(_) if is_open => return Err(true),
                    Some(found) => return Ok(found),
                    None => is_open |= self.scopes[scope].is_open,
                }
                line.extend(&self.scopes[scope].ancestors);
                next = line.get(at).copied();
            }
            is_open |= next.is_some();
        }
        Err(is_open)
    }

    fn is_known_at(&self, declared: &Declared, offset: usize) -> bool {
        self.naming.hoists
            || matches!(declared.kind, Kind::Function | Kind::Type | Kind::Module)
            || self.scopes[declared.scope].labels.has(Label::Class)
            || self.tree.start(declared.node) <= offset
    }

    /// The first declaration of each name in the scopes around a place and in their parents, nearest scope first.
    pub fn around(&self, scope: ScopeId) -> impl Iterator<Item = usize> {
        let with_parents = |scope: ScopeId| [scope].into_iter().chain(self.scopes[scope].ancestors.iter().copied());
        let all = self.outwards(scope).flat_map(with_parents).flat_map(|scope| &self.scopes[scope].declared).copied();
        all.filter(|&at| self.alike(&self.declared[at]).first() == Some(&at))
    }

    /// Whether it gets a value where it is declared.
    pub fn has_value(&self, declared: &Declared) -> bool {
        declared.kind != Kind::Variable || declared.declaration.is_none() || self.tree.is(declared.item, Label::Valued)
    }

    pub fn is_set(&self, place: &Use) -> bool {
        self.tree.is(place.whole, Label::Set)
    }
}
