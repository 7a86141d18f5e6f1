//! The high-level intermediate representation: one small tree of items, statements and expressions for all languages.
//!
//! It knows no grammar, scope or type. Each node keeps its range, so the text can be quoted and edited.

mod flags;
mod node;

use std::borrow::Cow;
use std::num::NonZeroU32;
use std::ops::{Index, Range};
use std::sync::{Mutex, PoisonError};

pub use flags::Flags;
pub use node::{List, Literal, Node, NodeId, Sequence};
use rustc_hash::FxHashMap;

/// Later stages recurse, so no tree is higher than this. What would be is left out.
pub const MOST_HEIGHT: u16 = 160;

pub struct Hir {
    pub source: Cow<'static, str>,
    nodes: Vec<Entry>,
    /// Each list is its length and then its nodes.
    lists: Vec<NodeId>,
    spellings: FxHashMap<NodeId, Box<str>>,
    root: Option<NodeId>,
    searches: Mutex<FxHashMap<&'static str, bool>>,
    /// Where the first code starts that nests too deeply to be lowered.
    pub too_deep: Option<usize>,
}

struct Entry {
    node: Node,
    flags: Flags,
    start: u32,
    end: u32,
    parent: Option<NodeId>,
    height: u16,
}

#[inline]
fn id(index: usize) -> NodeId {
    NodeId(NonZeroU32::MIN.saturating_add(index as u32))
}

impl Hir {
    pub fn new(source: Cow<'static, str>, expected_nodes: usize) -> Hir {
        let (nodes, spellings) = (Vec::with_capacity(expected_nodes), FxHashMap::default());
        Hir { source, nodes, lists: vec![id(0)], spellings, root: None, searches: Mutex::default(), too_deep: None }
    }

    /// Adds a node whose children have been added.
    #[inline]
    pub fn add(&mut self, range: impl Into<Range<usize>>, node: Node) -> NodeId {
        self.add_at(range.into(), node)
    }

    /// It is not generic, so it is compiled once, and for speed like the rest of the engine.
    fn add_at(&mut self, range: Range<usize>, node: Node) -> NodeId {
        let (new, mut height) = (id(self.nodes.len()), 0);
        let nodes = &mut self.nodes;
        each_child(&self.lists, node, |child| {
            nodes[child.index()].parent = Some(new);
            height = height.max(nodes[child.index()].height);
        });
        // What holds statements has more room, so that it is the deep code that is left out, and not all around it.
        let holds_statements =
            matches!(node, Node::Block(_) | Node::Group(_) | Node::Function { .. } | Node::Class { .. });
        if height >= if holds_statements { MOST_HEIGHT } else { MOST_HEIGHT - 32 } {
            return self.leave_out(range);
        }
        let (start, end) = (range.start as u32, range.end as u32);
        self.nodes.push(Entry { node, flags: Flags::NONE, start, end, parent: None, height: height + 1 });
        new
    }

    /// A node in the place of code that nests too deeply. That may declare anything.
    pub fn leave_out(&mut self, range: Range<usize>) -> NodeId {
        self.too_deep = Some(self.too_deep.map_or(range.start, |start| start.min(range.start)));
        let node = self.add(range, Node::Other { tag: "", parts: List::EMPTY });
        self.flag(node, Flags::SKIPPED | Flags::OPEN)
    }

    /// A leaf that is not spelt as the text in its range: an implicit name, or `unsigned int` for `unsigned`.
    pub fn add_spelt(&mut self, range: impl Into<Range<usize>>, node: Node, spelling: &str) -> NodeId {
        let new = self.add(range, node);
        if self.text(new) == spelling {
            return new;
        }
        self.spellings.insert(new, spelling.into());
        self.flag(new, Flags::SYNTHETIC)
    }

    pub fn add_list(&mut self, nodes: &[NodeId]) -> List {
        if nodes.is_empty() {
            return List::EMPTY;
        }
        let list = List(self.lists.len() as u32);
        self.lists.push(id(nodes.len()));
        self.lists.extend_from_slice(nodes);
        list
    }

    /// Adds flags to a node, and gives it back.
    #[inline]
    pub fn flag(&mut self, node: NodeId, flags: Flags) -> NodeId {
        self.nodes[node.index()].flags |= flags;
        node
    }

    /// Makes these the statements of the whole text.
    pub fn finish(&mut self, statements: &[NodeId], flags: Flags) {
        let list = self.add_list(statements);
        let root = self.add(0..self.source.len(), Node::Group(list));
        self.root = Some(self.flag(root, flags));
        // It may be cached for long.
        self.nodes.shrink_to_fit();
        self.lists.shrink_to_fit();
    }

    #[inline]
    pub fn root(&self) -> NodeId {
        self.root.expect("a tree is finished before it is read")
    }

    /// One more than the greatest index of a node.
    #[inline]
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    /// Each after its children. A lowering may have made some and then not used them.
    pub fn all(&self) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        (0..self.nodes.len()).map(id)
    }

    #[inline]
    pub fn list(&self, list: List) -> &[NodeId] {
        items(&self.lists, list)
    }

    #[inline]
    pub fn flags(&self, node: NodeId) -> Flags {
        self.nodes[node.index()].flags
    }

    /// Whether it has any of the flags.
    #[inline]
    pub fn has(&self, node: NodeId, flags: Flags) -> bool {
        self.flags(node).has(flags)
    }

    #[inline]
    pub fn range(&self, node: NodeId) -> Range<usize> {
        self.start(node)..self.end(node)
    }

    #[inline]
    pub fn start(&self, node: NodeId) -> usize {
        self.nodes[node.index()].start as usize
    }

    #[inline]
    pub fn end(&self, node: NodeId) -> usize {
        self.nodes[node.index()].end as usize
    }

    #[inline]
    pub fn text(&self, node: NodeId) -> &str {
        if self.has(node, Flags::SYNTHETIC)
            && let Some(spelling) = self.spellings.get(&node)
        {
            return spelling;
        }
        &self.source[self.range(node)]
    }

    /// Whether the source has this anywhere, even in a comment. It is searched once, however many nodes ask.
    pub fn source_has(&self, piece: &'static str) -> bool {
        let search = || memchr::memmem::find(self.source.as_bytes(), piece.as_bytes()).is_some();
        *self.searches.lock().unwrap_or_else(PoisonError::into_inner).entry(piece).or_insert_with(search)
    }

    /// Whether one's text lies within the other's.
    #[inline]
    pub fn holds(&self, outer: NodeId, inner: NodeId) -> bool {
        self.start(outer) <= self.start(inner) && self.end(inner) <= self.end(outer)
    }

    #[inline]
    pub fn parent(&self, node: NodeId) -> Option<NodeId> {
        self.nodes[node.index()].parent
    }

    /// The node, and then those around it.
    pub fn ancestors(&self, node: NodeId) -> impl Iterator<Item = NodeId> + Clone {
        std::iter::successors(Some(node), |&node| self.parent(node))
    }

    /// The innermost function around a node.
    pub fn function_around(&self, node: NodeId) -> Option<NodeId> {
        self.ancestors(node).skip(1).find(|&it| matches!(self[it], Node::Function { .. }))
    }

    pub fn class_around(&self, node: NodeId) -> Option<NodeId> {
        self.ancestors(node).skip(1).find(|&it| matches!(self[it], Node::Class { .. }))
    }

    /// In the order in which they run.
    pub fn each_child(&self, node: NodeId, visit: impl FnMut(NodeId)) {
        each_child(&self.lists, self[node], visit);
    }

    /// The node and all below it, each before its children.
    pub fn descendants(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        let mut waiting = vec![node];
        std::iter::from_fn(move || {
            let (next, known) = (waiting.pop()?, waiting.len());
            self.each_child(next, |child| waiting.push(child));
            waiting[known..].reverse();
            Some(next)
        })
    }

    #[inline]
    pub fn without_parentheses(&self, mut node: NodeId) -> NodeId {
        while let Node::Parentheses(inner) = self[node] {
            node = inner;
        }
        node
    }

    /// The name that a callee, a type or an item ends with: `c` of `a.b.c`, `List` of `List<String>`.
    pub fn last_name(&self, node: NodeId) -> Option<NodeId> {
        match self[node] {
            Node::Name => Some(node),
            Node::Member { name, .. } | Node::Alias { name, .. } => Some(name),
            Node::Generic { base, .. } => self.last_name(base),
            Node::Function { name, .. } | Node::Class { name, .. } | Node::Variable { name, .. } => {
                self.last_name(name?)
            }
            _ => None,
        }
    }

    /// What stands before the dot of a member's name: `a.b` for the `c` of `a.b.c`.
    pub fn receiver_of(&self, name: NodeId) -> Option<NodeId> {
        match self[self.parent(name)?] {
            Node::Member { receiver, name: own } if own == name => Some(receiver),
            _ => None,
        }
    }

    /// The call that a node is the callee of.
    #[inline]
    pub fn call_of(&self, node: NodeId) -> Option<NodeId> {
        self.parent(node).filter(|&parent| matches!(self[parent], Node::Call { callee, .. } if callee == node))
    }

    /// Of a call or of `new`; none for anything else.
    #[inline]
    pub fn arguments(&self, node: NodeId) -> &[NodeId] {
        match self[node] {
            Node::Call { arguments, .. } | Node::New { arguments, .. } => self.list(arguments),
            _ => &[],
        }
    }

    /// Of a function; none for anything else.
    #[inline]
    pub fn parameters(&self, node: NodeId) -> &[NodeId] {
        if let Node::Function { parameters, .. } = self[node] { self.list(parameters) } else { &[] }
    }

    /// The assignment, step or loop that gives a node a value, if it is a target or an item of one.
    pub fn assignment_to(&self, node: NodeId) -> Option<NodeId> {
        let parent = self.parent(node)?;
        match self[parent] {
            Node::Assign { target, .. } | Node::Step { target, .. } | Node::Each { target, .. } => {
                (target == node).then_some(parent)
            }
            Node::Parentheses(_) | Node::Sequence { .. } | Node::Spread(_) => self.assignment_to(parent),
            _ => None,
        }
    }
}

impl Index<NodeId> for Hir {
    type Output = Node;

    #[inline]
    fn index(&self, node: NodeId) -> &Node {
        &self.nodes[node.index()].node
    }
}

#[inline]
fn items(lists: &[NodeId], list: List) -> &[NodeId] {
    let at = list.0 as usize;
    &lists[at + 1..][..lists[at].index()]
}

#[inline]
fn each_child(lists: &[NodeId], node: Node, mut visit: impl FnMut(NodeId)) {
    let list = |list: List| items(lists, list);
    let parts: &[&[NodeId]] = match &node {
        Node::Name | Node::Word | Node::Literal(_) | Node::This | Node::Super => return,
        Node::Primitive | Node::Path | Node::Never => return,
        Node::Parentheses(only) | Node::Spread(only) | Node::Not(only) | Node::Statement(only) => return visit(*only),
        Node::PointerTo(only) | Node::ReferenceTo(only) | Node::Share { name: only, .. } => return visit(*only),
        Node::Member { receiver: first, name: second }
        | Node::Index { base: first, index: second }
        | Node::Keyword { name: first, value: second }
        | Node::Unary { operator: first, operand: second }
        | Node::And(first, second)
        | Node::Or(first, second)
        | Node::Step { target: first, operator: second }
        | Node::Cast { to: first, value: second }
        | Node::Alias { name: first, target: second }
        | Node::Labelled { label: first, body: second } => &[&[*first, *second]],
        Node::Call { callee: first, arguments: rest }
        | Node::New { class: first, arguments: rest }
        | Node::Generic { base: first, arguments: rest }
        | Node::Switch { subject: first, cases: rest } => &[&[*first], list(*rest)],
        Node::Binary { left, operator, right } => &[&[*left, *operator, *right]],
        Node::Conditional { test, then, otherwise } => &[&[*test, *then, *otherwise]],
        Node::Assign { target, operator, value } => &[&[*value], operator.as_slice(), &[*target]],
        Node::Sequence { items: all, .. } | Node::UnionOf(all) | Node::Other { parts: all, .. } => &[list(*all)],
        Node::Block(all) | Node::Group(all) => &[list(*all)],
        Node::ArrayOf { element, size } => &[&[*element], size.as_slice()],
        Node::Function { name, generics, parameters, returns, throws, body } => {
            &[name.as_slice(), list(*generics), list(*parameters), returns.as_slice(), list(*throws), body.as_slice()]
        }
        Node::Class { name, generics, bases, members } => {
            &[name.as_slice(), list(*generics), list(*bases), list(*members)]
        }
        Node::Variable { name, typed, value } => &[typed.as_slice(), name.as_slice(), value.as_slice()],
        Node::Import { module, member, binding } => {
            &[&[*module], member.as_slice(), if binding == member { &[] } else { binding.as_slice() }]
        }
        Node::If { test, then, otherwise } => &[&[*test, *then], otherwise.as_slice()],
        Node::Loop { test, step, body, otherwise } => {
            &[test.as_slice(), &[*body], step.as_slice(), otherwise.as_slice()]
        }
        Node::Each { target, iterable, body, otherwise } => &[&[*iterable, *target, *body], otherwise.as_slice()],
        Node::Case { labels, body } => &[list(*labels), &[*body]],
        Node::Try { body, handlers, otherwise, finally } => {
            &[&[*body], list(*handlers), otherwise.as_slice(), finally.as_slice()]
        }
        Node::Return(part) | Node::Throw(part) | Node::Break(part) | Node::Continue(part) | Node::Goto(part) => {
            &[part.as_slice()]
        }
    };
    for &part in parts {
        part.iter().for_each(|&child| visit(child));
    }
}
