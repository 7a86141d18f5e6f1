//! The walk itself: its frames, and what it records.

use std::ops::Deref;

use rustc_hash::{FxHashMap, FxHashSet};

use super::state::{State, Value};
use super::{Fault, Fit, Place, Report, Ty, Type, Types};
use crate::checker::hir::{Flags, Hir, Node, NodeId, Sequence};
use crate::checker::resolve::{Meaning, Module, ModuleId, ScopeId, Symbol};

/// What is known of one node.
#[derive(Clone, Copy, Debug, Default)]
pub struct Fact {
    pub ty: Ty,
    /// Of a name or a member; of a call, the function or constructor that it was found to call.
    pub meaning: Meaning,
    /// In a dynamic language, the expression that made a variable's value.
    pub origin: Option<NodeId>,
}

/// What the walk has found in the file that is checked.
pub struct Inferred {
    /// By node.
    pub facts: Vec<Fact>,
    /// At most one for a node.
    pub reports: Vec<Report>,
    /// Pairs of an offset, and a function whose body was read for the sake of the code there.
    pub consulted: FxHashSet<(usize, NodeId)>,
}

/// It dereferences to the [`Types`].
pub struct Inference<'p> {
    pub types: &'p Types<'p>,
    pub(super) frame: Frame<'p>,
    pub(super) state: State,
    /// By node of the present frame's module.
    facts: Vec<Fact>,
    /// The tables of facts that are not in use, by [`Frame::table`].
    other_facts: Vec<Vec<Fact>>,
    pub(super) reports: Vec<Report>,
    /// The facts around each fault that was found in such a function.
    pinned: Vec<(Report, NodeId, Fact)>,
    pub(super) consulted: FxHashSet<(usize, NodeId)>,
    /// All that each variable is given, where code outside its own function needs that.
    pub(super) summaries: FxHashMap<Symbol, Value>,
    /// The functions that are being followed, the outermost first.
    pub(super) stack: Vec<Symbol>,
    /// How much more text may be read for the calls in the present function.
    pub(super) fuel: usize,
    /// How often a variable was read that has no value, and the last such place.
    pub(super) unset_reads: (u32, Option<(u32, NodeId)>),
    /// While a call outside all functions and loops is followed: where it stands, and what was known there.
    pub(super) caller: Option<(usize, State)>,
    depth: u32,
}

/// One function, or the statements outside all.
pub(super) struct Frame<'p> {
    pub id: ModuleId,
    pub module: &'p Module,
    pub function: Option<NodeId>,
    pub scope: ScopeId,
    pub purpose: Purpose,
    /// The loops, switches and labels around the present statement.
    pub targets: Vec<Target>,
    /// For each `try` around it, all that the variables have been so far.
    pub attempts: Vec<State>,
    pub result: Option<Value>,
    pub conditions: u32,
    /// In a dynamic language, the functions in this one, which are walked once its variables are known.
    pub deferred: Vec<NodeId>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    /// The code itself is being checked.
    Own,
    /// It is read to find a type for this node of the checked code. If that `is_call`, its faults may be reported.
    For { node: NodeId, is_call: bool },
}

pub(super) struct Target {
    pub node: NodeId,
    pub breaks: State,
    pub continues: State,
}

/// Following calls nests one tree inside another, so the height of a tree does not bound the recursion.
const DEEPEST: u32 = 240;
/// How many bytes of functions are read in following the calls outside all functions.
const FUEL_FOR_A_FILE: usize = 60_000;
/// How many nodes around a fault keep the types that they had for the call that led to it.
const MOST_PINNED: usize = 64;

pub fn infer<'p>(types: &'p Types<'p>) -> Inferred {
    let hir = &types.main().hir;
    let mut cx = Inference {
        types,
        frame: Frame::new(types, ModuleId::MAIN, None, Purpose::Own),
        state: State::START,
        facts: vec![Fact::default(); hir.size()],
        other_facts: Vec::new(),
        reports: Vec::new(),
        pinned: Vec::new(),
        consulted: FxHashSet::default(),
        summaries: FxHashMap::default(),
        stack: Vec::new(),
        fuel: FUEL_FOR_A_FILE,
        unset_reads: (0, None),
        caller: None,
        depth: 0,
    };
    cx.infer(hir.root());
    cx.walk_deferred();
    let (mut facts, mut reports) = (cx.facts, cx.reports);
    reports.retain(|report| !hir.ancestors(report.node).any(|node| hir.has(node, Flags::QUIET)));
    // Code that was left out may have returned, or given any variable a value.
    let is_of_flow = |it: &Report| matches!(it.fault, Fault::Unset | Fault::MissingReturn | Fault::Unreachable);
    reports.retain(|report| hir.too_deep.is_none() || !is_of_flow(report));
    reports.sort_by_key(|report| (report.node, report.is_partial, report.call.is_some()));
    reports.dedup_by_key(|report| report.node);
    let followed: FxHashMap<NodeId, Report> =
        reports.iter().filter(|it| it.call.is_some()).map(|it| (it.node, *it)).collect();
    for &(_, node, fact) in cx
        .pinned
        .iter()
        .rev()
        .filter(|(own, ..)| followed.get(&own.node).is_some_and(|it| (it.call, it.fault) == (own.call, own.fault)))
    {
        facts[node.index()] = fact;
    }
    reports.sort_by_key(|report| hir.start(report.node));
    Inferred { facts, reports, consulted: cx.consulted }
}

impl<'p> Frame<'p> {
    pub fn new(types: &'p Types<'p>, id: ModuleId, function: Option<NodeId>, purpose: Purpose) -> Frame<'p> {
        let module = types.module(id);
        let scope = function.and_then(|it| module.declaration(module.binding(it)?).inner).unwrap_or(ScopeId::FILE);
        let (targets, attempts, deferred) = Default::default();
        Frame { id, module, function, scope, purpose, targets, attempts, result: None, conditions: 0, deferred }
    }

    /// Which table its facts go in: 0 for the checked code itself, and one for each module that calls are followed into.
    fn table(&self) -> usize {
        if self.purpose == Purpose::Own { 0 } else { 1 + usize::from(self.id.0) }
    }
}

impl<'p> Deref for Inference<'p> {
    type Target = Types<'p>;

    #[inline]
    fn deref(&self) -> &Types<'p> {
        self.types
    }
}

impl<'p> Inference<'p> {
    /// The tree that is being walked. While a call is followed, it may be another file's.
    #[inline]
    pub fn hir(&self) -> &'p Hir {
        &self.frame.module.hir
    }

    #[inline]
    pub fn module_id(&self) -> ModuleId {
        self.frame.id
    }

    /// The type of a node, which is walked for that. A statement's is unknown.
    pub fn infer(&mut self, node: NodeId) -> Ty {
        if self.depth >= DEEPEST {
            return Ty::UNKNOWN;
        }
        self.depth += 1;
        let rules = self.types.rules;
        let ty = rules.infer(self, node).unwrap_or_else(|| self.infer_plainly(node));
        self.depth -= 1;
        let ty = if ty.is_known() { self.value(ty) } else { ty };
        self.fact_mut(node).ty = ty;
        ty
    }

    pub fn infer_children(&mut self, node: NodeId) {
        self.hir().each_child(node, |child| _ = self.infer(child));
    }

    /// Of a node that has been walked.
    #[inline]
    pub fn fact(&self, node: NodeId) -> Fact {
        self.facts.get(node.index()).copied().unwrap_or_default()
    }

    #[inline]
    pub fn type_of(&self, node: NodeId) -> Ty {
        self.fact(node).ty
    }

    #[inline]
    pub fn fact_mut(&mut self, node: NodeId) -> &mut Fact {
        &mut self.facts[node.index()]
    }

    /// The expression of the checked file that made a node's value.
    pub fn origin_of(&self, node: NodeId) -> Option<NodeId> {
        let node = self.hir().without_parentheses(node);
        self.fact(node).origin.or((self.frame.id == ModuleId::MAIN).then_some(node))
    }

    /// Records a fault, and gives [`Ty::NEVER`], the type of what has failed.
    pub fn report(&mut self, node: NodeId, fault: Fault) -> Ty {
        self.report_as(node, fault, false);
        Ty::NEVER
    }

    pub fn report_as(&mut self, node: NodeId, fault: Fault, is_partial: bool) {
        let is_of_types = !matches!(fault, Fault::UnknownName | Fault::Unset | Fault::Misplaced | Fault::Unreachable);
        let conditions = self.frame.conditions;
        let call = match self.frame.purpose {
            _ if is_of_types && self.state.is_guarded => return,
            Purpose::Own => None,
            Purpose::For { node: call, is_call: true }
                if (is_of_types || fault == Fault::Unset && !is_partial && self.is_unset_for_caller(node))
                    && self.frame.id == ModuleId::MAIN
                    && self.state.is_possible =>
            {
                Some(call)
            }
            Purpose::For { .. } => return,
        };
        let report =
            Report { node, fault, is_partial: is_partial || call.is_some() && conditions > 0, call, conditions };
        if call.is_some() {
            let (hir, whole) = (self.hir(), self.hir().parent(node).unwrap_or(node));
            let around = hir.descendants(node).take(MOST_PINNED).chain(hir.descendants(whole).take(MOST_PINNED));
            let facts: Vec<_> = around.map(|part| (report, part, self.fact(part))).collect();
            self.pinned.extend(facts.into_iter().filter(|(.., fact)| fact.ty.is_known()));
        }
        self.reports.push(report);
    }

    /// Reports a value, which has been walked, if it does not fit a type.
    pub fn expect(&mut self, value: NodeId, expected: Ty, place: Place) {
        let (hir, found, expected) = (self.hir(), self.type_of(value), self.value(expected));
        if let (Node::Sequence { kind: Sequence::Initialiser, items }, Type::Array(element)) =
            (hir[value], self.get(expected))
            && !found.is_known()
        {
            hir.list(items).iter().for_each(|&item| self.expect(item, element, Place::Element));
        } else if self.fit(found, expected, Some((hir, value))) == Fit::No {
            self.report(value, Fault::Mismatch { expected, found, place });
        }
    }

    /// Tries an operation on each alternative of a type, and reports it if any fails.
    pub fn for_each_alternative(
        &mut self,
        node: NodeId,
        ty: Ty,
        fault: impl Fn(Ty) -> Fault,
        mut operation: impl FnMut(&mut Self, Ty) -> Option<Ty>,
    ) -> Ty {
        let (alternatives, known) = (self.alternatives(ty), self.reports.len());
        let (mut result, mut failed, mut has_passed) = (Ty::NEVER, None, false);
        for &alternative in &alternatives {
            let before = self.reports.len();
            match operation(self, alternative) {
                Some(own) => {
                    has_passed |= self.reports[before..].iter().all(|report| report.is_partial);
                    result = self.join(result, self.value(own));
                }
                None => failed = failed.or(Some(alternative)),
            }
        }
        if has_passed {
            self.reports[known..].iter_mut().for_each(|report| report.is_partial = true);
        }
        if let Some(failed) = failed {
            self.report_as(node, fault(failed), has_passed);
        }
        result
    }

    /// Walks in another frame, and gives that back.
    pub(super) fn in_frame<T>(&mut self, frame: Frame<'p>, walk: impl FnOnce(&mut Self) -> T) -> (T, Frame<'p>) {
        let (outer, state) = (self.replace_frame(frame), std::mem::replace(&mut self.state, State::START));
        let unset_reads = self.unset_reads;
        let result = walk(self);
        (self.state, self.unset_reads) = (state, unset_reads);
        (result, self.replace_frame(outer))
    }

    fn replace_frame(&mut self, frame: Frame<'p>) -> Frame<'p> {
        let (old, new) = (self.frame.table(), frame.table());
        self.other_facts.resize(self.other_facts.len().max(old.max(new) + 1), Vec::new());
        self.other_facts[old] = std::mem::take(&mut self.facts);
        self.facts = std::mem::take(&mut self.other_facts[new]);
        self.facts.resize(frame.module.hir.size(), Fact::default());
        std::mem::replace(&mut self.frame, frame)
    }

    /// From here on, no run gets to this branch.
    pub fn rule_out(&mut self) {
        self.state.is_possible = false;
    }

    /// In this branch, no fault of types is reported.
    pub fn guard(&mut self) {
        self.state.is_guarded = true;
    }

    pub fn is_reachable(&self) -> bool {
        self.state.is_reachable
    }

    /// Walks code that may run any number of times or not at all, such as the element of a comprehension.
    pub fn conditionally<T>(&mut self, walk: impl FnOnce(&mut Self) -> T) -> T {
        let (before, conditions) = (self.state.clone(), self.frame.conditions);
        self.frame.conditions += 1;
        let result = walk(self);
        self.frame.conditions = conditions;
        self.state.is_guarded = before.is_guarded;
        self.state.join(self.types, before);
        result
    }
}
