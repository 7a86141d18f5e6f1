//! The types of expressions.

use super::state::State;
use super::{Fault, Inference, Place, Ty, Type};
use crate::checker::hir::{Flags, Literal, Node, NodeId, Sequence};
use crate::checker::resolve::{Kind, Meaning, Usage};

impl Inference<'_> {
    /// The type of a node by the rules that all languages share.
    pub fn infer_plainly(&mut self, node: NodeId) -> Ty {
        let (hir, rules) = (self.hir(), self.types.rules);
        match hir[node] {
            Node::Name => self.infer_name(node),
            Node::Literal(literal) => rules.literal(self, literal, hir.text(node)),
            Node::This => self.enclosing_instance(node),
            Node::Super => self.base_instance(node),
            Node::Parentheses(inner) => self.infer(inner),
            Node::Member { receiver, .. } => {
                let ty = self.infer(receiver);
                self.infer_member(node, ty)
            }
            Node::Index { base, index } => {
                let (base, index) = (self.infer(base), self.infer(index));
                let index = if index.is_known() { index } else { Ty::UNKNOWN };
                if !base.is_known() {
                    return base;
                }
                self.for_each_alternative(node, base, Fault::NotIndexable, |cx, base| {
                    let result = cx.for_each_alternative(node, index, Fault::NotIndexable, |cx, index| {
                        Some(
                            rules
                                .index(cx, node, base, index)
                                .unwrap_or_else(|| cx.report(node, Fault::NotIndexable(base))),
                        )
                    });
                    Some(result)
                })
            }
            Node::Call { callee, .. } => {
                let callee = self.infer(callee);
                let arguments = self.infer_arguments(node);
                self.call(node, callee, &arguments)
            }
            Node::New { class, .. } => {
                let class = self.infer(class);
                let arguments = self.infer_arguments(node);
                match self.get(class) {
                    Type::Class(instance) => self.construct(node, self.value(instance), &arguments),
                    _ => Ty::UNKNOWN,
                }
            }
            Node::Keyword { value, .. } => self.infer(value),
            Node::Unary { operator, operand } => {
                let operand = self.infer(operand);
                self.infer_unary(node, hir.text(operator), operand)
            }
            Node::Binary { left, operator, right } => {
                let (left, right) = (self.infer(left), self.infer(right));
                self.infer_binary(node, left, hir.text(operator), right)
            }
            Node::And(..) | Node::Or(..) | Node::Not(_) => {
                let fails = self.split(node);
                self.state.join(self.types, fails);
                self.type_of(node)
            }
            Node::Assign { .. } | Node::Step { .. } => self.infer_assignment(node),
            Node::Conditional { test, then, otherwise } => {
                let (mut one, mut other) = (Ty::NEVER, Ty::NEVER);
                let arm = |cx: &mut Self, node| {
                    if cx.state.is_possible || !cx.traits.is_dynamic {
                        cx.infer(node)
                    } else {
                        (cx.infer(node), Ty::NEVER).1
                    }
                };
                self.branch(test, |cx| one = arm(cx, then), |cx| other = arm(cx, otherwise));
                if self.traits.is_dynamic { self.join(one, other) } else { rules.common(self, one, other) }
            }
            Node::Cast { to, value } => {
                let (to, from) = (self.infer_type(to), self.infer(value));
                let to = self.value(to);
                if from.is_known() && to.is_known() && from != to && !rules.casts(self, from, to) {
                    self.report(node, Fault::Cast { from, to });
                }
                to
            }
            Node::Sequence { kind: Sequence::Tuple, items } => {
                let types: Vec<Ty> = hir.list(items).iter().map(|&item| self.infer(item)).collect();
                let types = types.iter().map(|&ty| if ty.is_known() { rules.stored(self, ty) } else { Ty::UNKNOWN });
                let is_counted = hir.list(items).iter().all(|&item| !matches!(hir[item], Node::Spread(_)));
                if is_counted { self.intern(Type::Tuple(types.collect())) } else { Ty::UNKNOWN }
            }
            Node::Primitive | Node::Path | Node::Never | Node::Generic { .. } | Node::UnionOf(_) => {
                self.class_written(node)
            }
            Node::ArrayOf { .. } | Node::PointerTo(_) | Node::ReferenceTo(_) => self.class_written(node),
            Node::Word | Node::Spread(_) | Node::Sequence { .. } | Node::Other { .. } => {
                self.infer_children(node);
                Ty::UNKNOWN
            }
            _ => self.infer_statement(node),
        }
    }

    fn class_written(&mut self, node: NodeId) -> Ty {
        self.infer_children(node);
        let written = self.substitute(self.written(self.frame.id, node), &[]);
        if self.value(written).is_known() { self.intern(Type::Class(written)) } else { Ty::UNKNOWN }
    }

    /// Walks a written type, and gives the type that it stands for, with its `const` and `&`.
    pub fn infer_type(&mut self, node: NodeId) -> Ty {
        self.infer(node);
        self.substitute(self.written(self.frame.id, node), &[])
    }

    fn infer_name(&mut self, node: NodeId) -> Ty {
        let meaning = self.meaning_of(self.frame.id, node);
        self.fact_mut(node).meaning = meaning;
        match meaning {
            Meaning::Unbound => self.report(node, Fault::UnknownName),
            Meaning::Symbol(symbol) if self.hir().has(node, Flags::TYPE) && !self.traits.is_dynamic => {
                let is_value = self.kind(symbol).is_variable() || self.kind(symbol) == Kind::Function;
                if is_value && !self.flags(symbol).has(Flags::OPAQUE) {
                    return self.report(node, Fault::NotAType);
                }
                self.type_of_meaning(meaning, Ty::UNKNOWN)
            }
            Meaning::Symbol(symbol) => self.read(node, symbol),
            _ => self.type_of_meaning(meaning, Ty::UNKNOWN),
        }
    }

    /// The type of a [`Node::Member`] whose receiver has been walked, and is taken to be of this type.
    pub fn infer_member(&mut self, node: NodeId, receiver: Ty) -> Ty {
        let hir = self.hir();
        let Node::Member { name, .. } = hir[node] else { return Ty::UNKNOWN };
        (self.fact_mut(name).meaning, self.fact_mut(node).meaning) = (Meaning::Unseen, Meaning::Unseen);
        if !receiver.is_known() {
            return receiver;
        }
        let (text, usage) = (hir.text(name), Usage::of(hir, node));
        // In a dynamic language, code may give any object a member, or another value for one.
        let is_assigned =
            self.traits.is_dynamic && (self.frame.module.assigns_member(text) || self.main().assigns_member(text));
        let is_target = self.traits.is_dynamic && hir.assignment_to(node).is_some();
        let ty = self.for_each_alternative(
            name,
            receiver,
            |receiver| Fault::UnknownMember { receiver },
            |cx, receiver| {
                let meaning = cx.find_member(receiver, text, usage);
                if meaning == Meaning::Unbound {
                    return (is_assigned || is_target).then_some(Ty::UNKNOWN);
                }
                (cx.fact_mut(name).meaning, cx.fact_mut(node).meaning) = (meaning, meaning);
                let is_library =
                    meaning.symbol().is_some_and(|symbol| cx.is_library(symbol) && cx.owner(symbol).is_some());
                Some(if is_assigned && !is_library { Ty::UNKNOWN } else { cx.type_of_meaning(meaning, receiver) })
            },
        );
        self.fact_mut(name).ty = ty;
        ty
    }

    pub fn infer_unary(&mut self, node: NodeId, operator: &str, operand: Ty) -> Ty {
        if operand == Ty::NEVER {
            return operand;
        }
        let (rules, fault) = (self.types.rules, |left| Fault::Operands { left, right: None });
        self.for_each_alternative(node, operand, fault, |cx, operand| rules.unary(cx, node, operator, operand))
    }

    pub fn infer_binary(&mut self, node: NodeId, left: Ty, operator: &str, right: Ty) -> Ty {
        if left == Ty::NEVER || right == Ty::NEVER {
            return Ty::NEVER;
        }
        let rules = self.types.rules;
        self.for_each_alternative(
            node,
            left,
            |left| Fault::Operands { left, right: Some(right) },
            |cx, left| {
                let fault = |right| Fault::Operands { left, right: Some(right) };
                Some(cx.for_each_alternative(node, right, fault, |cx, right| {
                    rules.binary(cx, node, left, operator, right)
                }))
            },
        )
    }

    /// What a loop over a node, which has been walked, gives each time.
    pub fn infer_element(&mut self, iterable: NodeId, ty: Ty) -> Ty {
        if !ty.is_known() {
            return ty;
        }
        self.for_each_alternative(iterable, ty, Fault::NotIterable, |cx, ty| cx.types.rules.element(cx, ty))
    }

    /// Walks a test. The state is then that in which it holds, and the one in which it fails is given.
    pub(super) fn split(&mut self, test: NodeId) -> State {
        let (hir, rules) = (self.hir(), self.types.rules);
        let (fails, ty) = match hir[test] {
            Node::Parentheses(inner) => (self.split(inner), self.type_of(inner)),
            Node::Not(inner) => {
                let fails = self.split(inner);
                (std::mem::replace(&mut self.state, fails), rules.truth(self))
            }
            Node::And(left, right) | Node::Or(left, right) => {
                let (is_and, mut early) = (matches!(hir[test], Node::And(..)), self.split(left));
                if !is_and {
                    std::mem::swap(&mut self.state, &mut early);
                }
                let (may_stop, may_go_on) = (early.is_possible, self.state.is_possible);
                self.frame.conditions += 1;
                let mut fails = self.split(right);
                self.frame.conditions -= 1;
                if is_and { &mut fails } else { &mut self.state }.join(self.types, early);
                // `x or 0` is never `None`, though `x` may be.
                let first = self
                    .alternatives(self.type_of(left))
                    .into_iter()
                    .filter(|&it| may_stop && (is_and || it != Ty::NULL));
                let either = self.join_all(first.chain(may_go_on.then(|| self.type_of(right))));
                (fails, if self.traits.is_dynamic { either } else { rules.truth(self) })
            }
            node => {
                let ty = self.infer(test);
                if ty.is_known() && !rules.is_condition(self, ty) {
                    self.report(
                        test,
                        Fault::Mismatch { expected: rules.truth(self), found: ty, place: Place::Condition },
                    );
                }
                let mut other = self.state.clone();
                for holds in [false, true] {
                    self.state.is_possible &= node != Node::Literal(if holds { Literal::False } else { Literal::True });
                    rules.narrow(self, test, holds);
                    std::mem::swap(&mut self.state, &mut other);
                }
                return std::mem::replace(&mut self.state, other);
            }
        };
        self.fact_mut(test).ty = ty;
        fails
    }

    /// Walks a test, and each of two branches with what follows from it.
    pub fn branch(&mut self, test: NodeId, then: impl FnOnce(&mut Self), otherwise: impl FnOnce(&mut Self)) {
        let (was_guarded, fails) = (self.state.is_guarded, self.split(test));
        let conditions = self.frame.conditions;
        self.frame.conditions += 1;
        then(self);
        let after_then = std::mem::replace(&mut self.state, fails);
        otherwise(self);
        // After a branch that leaves, the rest runs only if the test went the other way.
        let has_left = !after_then.is_reachable || !self.state.is_reachable || self.frame.conditions > conditions + 1;
        self.frame.conditions = conditions + u32::from(has_left);
        self.state.join(self.types, after_then);
        self.state.is_guarded &= was_guarded || has_left;
    }

    /// An object of the class that a node is in.
    pub fn enclosing_instance(&self, node: NodeId) -> Ty {
        let module = self.frame.module;
        let class =
            module.scopes_around(module.scope_of(node)).find_map(|scope| self.class_of_scope(self.frame.id, scope));
        class.and_then(Meaning::symbol).map_or(Ty::UNKNOWN, |class| self.instance(class, &[]))
    }

    /// The same as one of its first base that is no interface, or of the root class if it has none.
    fn base_instance(&self, node: NodeId) -> Ty {
        let Some(class) = self.class(self.enclosing_instance(node)) else { return Ty::UNKNOWN };
        let Node::Class { bases, .. } = self.item(class) else { return Ty::UNKNOWN };
        let bases =
            self.hir_of(class).list(bases).iter().map(|&base| self.substitute(self.written(class.module, base), &[]));
        let is_interface = |ty: Ty| self.class(ty).is_some_and(|base| self.flags(base).has(Flags::INTERFACE));
        let root = || self.traits.root_class.map_or(Ty::UNKNOWN, |path| self.named(path));
        { bases }.find(|&base| !is_interface(base)).unwrap_or_else(root)
    }
}
