//! All that is known of the checked file and its program, for the stages after inference to read.

use std::cell::OnceCell;
use std::ops::{Deref, Range};

use rustc_hash::FxHashMap;

use super::Checks;
use crate::checker::hir::{Flags, Hir, Node, NodeId};
use crate::checker::infer::{self, Inferred, Ty, Type, Types};
use crate::checker::resolve::{Meaning, Module, ModuleId, ScopeId, Symbol, Usage};
use crate::checker::shapes::labelling::Labelling;
use crate::language::naming::Sort;
use crate::language::tree::Tree;
use crate::text::lines;

/// A longer text is checked a function at a time as it is edited, so no fix there is ranked by what other functions do.
pub const LONG_TEXT: usize = 32 << 10;
/// In characters, how much code a message quotes.
const LONGEST_QUOTED: usize = 30;

/// It dereferences to the [`Types`], and so to the program.
pub struct Model<'p> {
    pub tree: &'p Tree<'p>,
    pub types: &'p Types<'p>,
    /// The checked file, and its tree.
    pub module: &'p Module,
    pub hir: &'p Hir,
    pub inferred: Inferred,
    pub(crate) labelling: &'p Labelling,
    pub(crate) checks: &'p dyn Checks,
    /// These are worked out when first needed, which for a correct program is never.
    uses: OnceCell<FxHashMap<Symbol, Vec<NodeId>>>,
    namesakes: OnceCell<FxHashMap<u64, Vec<Symbol>>>,
    by_start: OnceCell<Vec<NodeId>>,
}

impl<'p> Deref for Model<'p> {
    type Target = Types<'p>;

    #[inline]
    fn deref(&self) -> &Types<'p> {
        self.types
    }
}

impl<'p> Model<'p> {
    pub(crate) fn new(
        tree: &'p Tree<'p>,
        labelling: &'p Labelling,
        types: &'p Types<'p>,
        checks: &'p dyn Checks,
    ) -> Model<'p> {
        let (module, inferred) = (types.main(), infer::infer(types));
        Model {
            tree,
            types,
            module,
            hir: &module.hir,
            inferred,
            labelling,
            checks,
            uses: OnceCell::new(),
            namesakes: OnceCell::new(),
            by_start: OnceCell::new(),
        }
    }

    #[inline]
    pub fn type_of(&self, node: NodeId) -> Ty {
        self.inferred.facts[node.index()].ty
    }

    /// Of a name or a member; of a call, the function that it calls. An import is not followed.
    #[inline]
    pub fn meaning(&self, node: NodeId) -> Meaning {
        self.inferred.facts[node.index()].meaning
    }

    /// The same, with imports followed.
    pub fn symbol(&self, node: NodeId) -> Option<Symbol> {
        self.follow(self.meaning(self.hir.without_parentheses(node))).symbol()
    }

    /// The name of the library's function or class that a call is of; empty for any other.
    pub fn library_call(&self, call: NodeId) -> &'p str {
        let Node::Call { callee, .. } = self.hir[call] else { return "" };
        let symbol = self.hir.last_name(callee).and_then(|name| self.symbol(name));
        symbol.filter(|&it| self.is_library(it)).map_or("", |it| self.types.name(it))
    }

    /// In a dynamic language, the expression that made a node's value. In others, and for most nodes, that is itself.
    pub fn origin(&self, node: NodeId) -> NodeId {
        let node = self.hir.without_parentheses(node);
        self.inferred.facts[node.index()].origin.unwrap_or(node)
    }

    /// In a dynamic language, the values that this file assigns to the variable that a name means.
    pub fn values_given(&self, name: NodeId) -> impl Iterator<Item = NodeId> {
        let variable =
            self.meaning(self.hir.without_parentheses(name)).symbol().filter(|it| it.module == ModuleId::MAIN);
        let items = variable.into_iter().flat_map(|it| self.alike(it)).map(|it| self.declaration(it).item);
        items.filter_map(|item| match self.hir[self.hir.parent(item)?] {
            Node::Assign { target, operator: None, value } if target == item => Some(value),
            _ => None,
        })
    }

    /// The item in this file that declares what a name means.
    pub fn declaring_item(&self, name: NodeId) -> Option<NodeId> {
        self.meaning(name).symbol().filter(|it| it.module == ModuleId::MAIN).map(|it| self.declaration(it).item)
    }

    /// The names in this file that mean a symbol or another declaration of its name, in the order of the text.
    pub fn uses_of(&self, symbol: Symbol) -> &[NodeId] {
        let first = |it: Symbol| Symbol { index: self.declaration(it).first, ..it };
        let all = self.uses.get_or_init(|| {
            let mut all = FxHashMap::<Symbol, Vec<NodeId>>::default();
            for name in
                self.module.nodes().filter(|&it| self.hir[it] == Node::Name && !self.module.is_declared_name(it))
            {
                self.meaning(name).symbol().into_iter().for_each(|it| all.entry(first(it)).or_default().push(name));
            }
            all.values_mut().for_each(|uses| uses.sort_by_key(|&it| self.hir.start(it)));
            all
        });
        all.get(&first(symbol)).map_or(&[], Vec::as_slice)
    }

    /// Those of them that may rank a fix at a node. See [`LONG_TEXT`].
    pub fn uses_near(&self, symbol: Symbol, node: NodeId) -> &[NodeId] {
        let (hir, all) = (self.hir, self.uses_of(symbol));
        let function = hir.ancestors(node).filter(|&it| matches!(hir[it], Node::Function { .. })).last();
        let Some(function) = function.filter(|_| self.tree.text.len() > LONG_TEXT) else { return all };
        let before = |offset: usize| all.partition_point(|&it| hir.start(it) < offset);
        &all[before(hir.start(function))..before(hir.end(function))]
    }

    /// What follows the last dot of the file's name, if that is known.
    pub fn extension(&self) -> &str {
        self.files.and_then(|files| files.own_name().rsplit_once('.')).map_or("", |(_, extension)| extension)
    }

    /// Whether any name may be declared where darn cannot see it.
    pub fn is_open(&self) -> bool {
        self.module.scope(ScopeId::FILE).is_open || self.has_unseen_import()
    }

    /// Whether the file brings in all names of a module that darn cannot see.
    pub fn has_unseen_import(&self) -> bool {
        let mut imports = self.module.scope(ScopeId::FILE).imports.iter();
        imports.any(|&import| {
            self.imported(ModuleId::MAIN, import)
                .is_none_or(|_| self.lookup_imported(ModuleId::MAIN, "\0", Usage::Any) == Meaning::Unseen)
        })
    }

    /// Those in any scope of this file.
    pub fn declarations_named(&self, name: &str) -> &[Symbol] {
        let all = self.namesakes.get_or_init(|| {
            let mut all = FxHashMap::<u64, Vec<Symbol>>::default();
            for symbol in
                (0..self.module.declarations.len() as u32).map(|index| Symbol { module: ModuleId::MAIN, index })
            {
                all.entry(self.module.key(self.name(symbol))).or_default().push(symbol);
            }
            all
        });
        all.get(&self.module.key(name)).map_or(&[], Vec::as_slice)
    }

    /// The innermost node that holds all of a range.
    pub fn node_covering(&self, range: Range<usize>) -> NodeId {
        let hir = self.hir;
        let leaves = self.by_start.get_or_init(|| {
            let is_leaf = |&it: &NodeId| {
                matches!(hir[it], Node::Name | Node::Literal(_) | Node::This | Node::Word | Node::Primitive)
            };
            let mut leaves: Vec<NodeId> = self.module.nodes().filter(is_leaf).collect();
            leaves.sort_by_key(|&it| hir.start(it));
            leaves
        });
        // A node that holds it has a leaf in it, or else one beside it.
        let at = leaves.partition_point(|&it| hir.start(it) < range.start);
        let holds = |&it: &NodeId| hir.start(it) <= range.start && range.end <= hir.end(it);
        let near = leaves[at.saturating_sub(1)..].iter().take(3).filter_map(|&leaf| hir.ancestors(leaf).find(holds));
        near.min_by_key(|&it| (hir.range(it).len(), hir[it] != Node::Name)).unwrap_or(hir.root())
    }

    /// Whether nothing is to be reported about a node.
    pub fn is_quiet(&self, node: NodeId) -> bool {
        self.hir.ancestors(node).any(|it| self.hir.has(it, Flags::QUIET))
    }

    /// A node with all the subscripts after it, and how many those are.
    pub fn subscripts(&self, node: NodeId) -> (NodeId, usize) {
        let outer = |&inner: &NodeId| {
            self.hir.parent(inner).filter(|&it| matches!(self.hir[it], Node::Index { base, .. } if base == inner))
        };
        std::iter::successors(Some(node), outer).zip(0..).last().unwrap_or((node, 0))
    }

    /// How many levels of array or pointer a type has, and its element: 2 and `int` for `int *[3]`.
    pub fn dimensions(&self, ty: Ty) -> (usize, Ty) {
        match self.get(self.value(ty)) {
            Type::Array(inner) | Type::Pointer(inner) => {
                let (levels, element) = self.dimensions(inner);
                (levels + 1, element)
            }
            _ => (0, self.value(ty)),
        }
    }

    /// One declaration of each member of a type that is no union, the nearest class's first.
    pub fn members_of(&self, ty: Ty) -> Vec<Symbol> {
        match self.get(ty) {
            Type::Module(module) => self.module_members(module),
            _ => {
                self.member_holder(ty).and_then(|it| self.class(it)).map_or(Vec::new(), |class| self.all_members(class))
            }
        }
    }

    pub fn sort(&self, ty: Ty) -> Option<Sort> {
        self.checks.sort(self, self.value(ty))
    }

    /// A node's text in backticks, cut short if it is long.
    pub fn quote(&self, node: NodeId) -> String {
        format!("`{}`", brief(self.hir.text(node)))
    }

    /// Counted from 1.
    pub fn line_of(&self, node: NodeId) -> usize {
        lines::number(self.tree.text, self.hir.start(node))
    }

    /// The text of the token so many after a node, or with a negative count before it.
    pub fn text_beside(&self, node: NodeId, count: isize) -> &'p str {
        self.tree.beside_range(self.hir.range(node), count).map_or("", |token| self.tree.text(token))
    }

    /// The statement that a node is or is in: what stands in a list of statements or of members.
    pub fn statement_around(&self, node: NodeId) -> Option<NodeId> {
        let is_listed = |&it: &NodeId| {
            self.hir
                .parent(it)
                .is_some_and(|parent| matches!(self.hir[parent], Node::Block(_) | Node::Group(_) | Node::Class { .. }))
        };
        self.hir.ancestors(node).find(is_listed)
    }
}

/// As much of a text as a message has room for.
pub fn brief(text: &str) -> String {
    let start: String = text.chars().take_while(|it| !it.is_control()).take(LONGEST_QUOTED).collect();
    if start.len() < text.len() { start + "…" } else { start }
}
