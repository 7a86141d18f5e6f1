//! The flow of control through statements and items.

use super::state::{State, Value};
use super::walk::{Frame, Purpose, Target};
use super::{Fault, Fit, Inference, Place, Ty, Type};
use crate::checker::hir::{Flags, List, Literal, Node, NodeId};
use crate::checker::resolve::{Meaning, Symbol, Usage};

/// A loop is walked again while its variables' types grow. In loops nested deeper than this, that would take too long.
const DEEPEST_REPEATED: usize = 4;
const MOST_PASSES: usize = 3;

impl Inference<'_> {
    pub(super) fn infer_statement(&mut self, node: NodeId) -> Ty {
        let hir = self.hir();
        match hir[node] {
            Node::Function { .. } | Node::Class { .. } | Node::Import { .. } | Node::Alias { .. } => {
                return self.infer_item(node);
            }
            Node::Variable { .. } => self.infer_variable(node),
            Node::Share { name, .. } => self.fact_mut(name).meaning = self.meaning_of(self.frame.id, name),
            Node::Block(statements) | Node::Group(statements) => self.infer_in_order(statements),
            Node::If { test, then, otherwise } => {
                self.branch(test, |cx| _ = cx.infer(then), |cx| _ = otherwise.map(|it| cx.infer(it)));
            }
            Node::Loop { otherwise, .. } | Node::Each { otherwise, .. } => self.infer_loop(node, otherwise),
            Node::Switch { subject, cases } => self.infer_switch(node, subject, cases),
            Node::Try { body, handlers, otherwise, finally } => self.infer_try(body, handlers, otherwise, finally),
            Node::Return(value) => self.infer_return(node, value),
            Node::Break(label) | Node::Continue(label) => self.jump(node, label),
            Node::Labelled { body, .. } => {
                // Any `goto` may lead here.
                if self.has_goto() {
                    (self.state.is_reachable, self.state.is_possible, self.state.is_vague) = (true, true, true);
                }
                self.frame.targets.push(Target { node, breaks: State::DEAD, continues: State::DEAD });
                self.infer(body);
                self.leave_target();
            }
            Node::Throw(_) | Node::Goto(_) => {
                self.infer_children(node);
                self.state = State::DEAD;
            }
            _ => self.infer_children(node),
        }
        Ty::UNKNOWN
    }

    fn has_goto(&self) -> bool {
        let whole = self.frame.function.unwrap_or(self.hir().root());
        let is_jumped_to =
            || self.hir().text(whole).as_bytes().windows(4).any(|word| word.eq_ignore_ascii_case(b"goto"));
        self.state.is_vague || !self.traits.needs_definite_assignment && is_jumped_to()
    }

    fn infer_in_order(&mut self, statements: List) {
        let mut was_reachable = false;
        for &statement in self.hir().list(statements) {
            if was_reachable && !self.state.is_reachable {
                self.report(statement, Fault::Unreachable);
            }
            was_reachable = self.state.is_reachable;
            self.infer(statement);
        }
    }

    fn infer_item(&mut self, node: NodeId) -> Ty {
        let (hir, Some(symbol)) = (self.hir(), self.symbol_of(self.frame.id, node)) else { return Ty::UNKNOWN };
        match hir[node] {
            Node::Function { name, parameters, .. } => {
                if let Some(name) = name.filter(|_| self.declaration(symbol).name.is_none()) {
                    self.infer(name);
                }
                for &parameter in hir.list(parameters) {
                    if let Node::Variable { value: Some(value), .. } = hir[parameter]
                        && hir.has(value, Flags::OUTSIDE)
                    {
                        self.infer(value);
                    }
                }
                match self.frame.purpose {
                    Purpose::Own if self.traits.is_dynamic => self.frame.deferred.push(node),
                    Purpose::Own => self.walk_function(node),
                    Purpose::For { .. } => {}
                }
            }
            Node::Class { generics, bases, members, .. } => {
                [generics, bases, members]
                    .iter()
                    .flat_map(|&list| hir.list(list))
                    .for_each(|&part| _ = self.infer(part));
            }
            Node::Alias { target, .. } => _ = self.infer(target),
            Node::Import { member: Some(member), .. } => {
                if let Some(source) = self.imported(self.frame.id, node) {
                    let meaning = self.module_member(source, hir.text(member), Usage::Any);
                    self.fact_mut(member).meaning = meaning;
                    if meaning == Meaning::Unbound {
                        self.report(member, Fault::UnknownMember { receiver: self.intern(Type::Module(source)) });
                    }
                }
            }
            _ => {}
        }
        // What an import stands for is not read until it is used.
        let is_needed = !matches!(hir[node], Node::Import { .. }) || !self.frame.module.is_alone(symbol.index);
        let ty = if is_needed { self.type_of_declaration(symbol, Ty::UNKNOWN) } else { Ty::UNKNOWN };
        if self.traits.is_dynamic && self.declaration(symbol).name.is_some() {
            self.store(symbol, ty, None);
        }
        self.note_declared(node, ty);
        ty
    }

    /// Checks a function for its own sake, with nothing known of its arguments.
    fn walk_function(&mut self, function: NodeId) {
        let Node::Function { generics, parameters, returns, throws, body, .. } = self.hir()[function] else { return };
        let (hir, frame) = (self.hir(), Frame::new(self.types, self.frame.id, Some(function), Purpose::Own));
        let fuel = std::mem::replace(&mut self.fuel, super::inlining::fuel_for(hir.range(function).len()));
        self.in_frame(frame, |cx| {
            hir.list(generics).iter().chain(hir.list(throws)).chain(&returns).for_each(|&part| _ = cx.infer(part));
            for &parameter in hir.list(parameters) {
                cx.walk_parameter(parameter);
            }
            let Some(body) = body.filter(|&body| !hir.has(body, Flags::SKIPPED)) else { return };
            cx.infer(body);
            let needs_value = returns.is_some() && cx.primitive_name(cx.expected_result()) != "void";
            if cx.state.is_reachable && needs_value && !cx.traits.is_dynamic {
                cx.report(function, Fault::MissingReturn);
            }
            cx.walk_deferred();
        });
        self.fuel = fuel;
    }

    fn walk_parameter(&mut self, parameter: NodeId) {
        let hir = self.hir();
        let (Node::Variable { typed, value, .. }, true) = (hir[parameter], self.traits.is_dynamic) else {
            self.infer(parameter);
            return;
        };
        typed.into_iter().chain(value.filter(|&it| !hir.has(it, Flags::OUTSIDE))).for_each(|part| _ = self.infer(part));
        let ty = match self.enclosing_instance(parameter) {
            own if !hir.has(parameter, Flags::RECEIVER) || !own.is_known() => Ty::UNKNOWN,
            own if hir.has(parameter, Flags::STATIC) => self.intern(Type::Class(own)),
            own => own,
        };
        if let Some(symbol) = self.symbol_of(self.frame.id, parameter) {
            self.store(symbol, ty, None);
        }
        self.note_declared(parameter, ty);
    }

    pub(super) fn walk_deferred(&mut self) {
        let mut functions = std::mem::take(&mut self.frame.deferred);
        functions.sort();
        functions.dedup();
        functions.into_iter().for_each(|function| self.walk_function(function));
    }

    /// What the present function is declared to return.
    pub fn expected_result(&self) -> Ty {
        let function = self.frame.function.and_then(|function| self.symbol_of(self.frame.id, function));
        function.map_or(Ty::UNKNOWN, |function| self.value(self.declared_type(function, Ty::UNKNOWN)))
    }

    fn infer_return(&mut self, node: NodeId, value: Option<NodeId>) {
        let ty = value.map_or(Ty::NULL, |value| self.infer(value));
        match (self.frame.function, value) {
            (None, _) => return self.report_as(node, Fault::Misplaced, false),
            _ if self.traits.is_dynamic && self.state.is_possible => {
                let value = Value { ty, origin: value.and_then(|value| self.origin_of(value)), is_certain: true };
                self.frame.result = Some(self.frame.result.map_or(value, |old| old.join(self.types, value)));
            }
            _ if self.traits.is_dynamic => {}
            (Some(function), Some(value)) => self.expect(value, self.expected_result(), Place::Return(function)),
            (Some(_), None) => {
                let expected = self.expected_result();
                if expected.is_known() && self.primitive_name(expected) != "void" {
                    self.report(node, Fault::MissingValue { expected });
                }
            }
        }
        self.state = State::DEAD;
    }

    fn jump(&mut self, node: NodeId, label: Option<NodeId>) {
        let (hir, is_break) = (self.hir(), matches!(self.hir()[node], Node::Break(_)));
        let is_named = |target: NodeId| {
            let around = hir
                .ancestors(target)
                .skip(1)
                .take_while(|&it| !matches!(hir[it], Node::Loop { .. } | Node::Each { .. }));
            around.chain([target]).any(|it| matches!(hir[it], Node::Labelled { label: own, .. } if label.is_some_and(|label| hir.text(own) == hir.text(label))))
        };
        let is_meant = |target: &&mut Target| match hir[target.node] {
            Node::Switch { .. } if hir.has(node, Flags::YIELDS) => hir.has(target.node, Flags::YIELDS),
            _ if hir.has(node, Flags::YIELDS) => false,
            Node::Labelled { label: own, .. } => {
                is_break && label.is_some_and(|label| hir.text(own) == hir.text(label))
            }
            Node::Switch { .. } => is_break && label.is_none() && hir.has(target.node, Flags::BREAKABLE),
            _ => label.is_none() || !is_break && is_named(target.node),
        };
        match self.frame.targets.iter_mut().rev().find(is_meant) {
            Some(target) => {
                let state = std::mem::replace(&mut self.state, State::DEAD);
                if is_break { &mut target.breaks } else { &mut target.continues }.join(self.types, state);
            }
            None => _ = self.report(node, Fault::Misplaced),
        }
    }

    fn leave_target(&mut self) {
        if let Some(target) = self.frame.targets.pop() {
            self.state.join(self.types, target.breaks);
        }
    }

    fn infer_loop(&mut self, node: NodeId, otherwise: Option<NodeId>) {
        let (hir, conditions, was_guarded) = (self.hir(), self.frame.conditions, self.state.is_guarded);
        let element = match hir[node] {
            Node::Each { iterable, .. } => {
                let ty = self.infer(iterable);
                self.infer_element(iterable, ty)
            }
            _ => Ty::UNKNOWN,
        };
        let passes = if self.frame.targets.len() > DEEPEST_REPEATED { 1 } else { MOST_PASSES };
        let (mut start, mut known) = (self.state.clone(), self.reports.len());
        for pass in 1..=passes {
            if pass == passes {
                self.widen(node, &mut start);
            }
            let unset_reads = self.unset_reads.0;
            (self.state, self.frame.conditions) = (start.clone(), conditions);
            self.frame.targets.push(Target { node, breaks: State::DEAD, continues: State::DEAD });
            let (mut exit, first_turn) = self.walk_turn(node, element);
            let end = std::mem::replace(&mut self.state, State::DEAD);
            let mut breaks = self.frame.targets.pop().map_or(State::DEAD, |target| target.breaks);
            if pass < passes && start.is_outgrown_by(self.types, &end, self.unset_reads.0 != unset_reads) {
                // What fails on the first turn before any test does fail. The rest may only seem to, for want of a later turn's types.
                let later = self.reports.split_off(known);
                self.reports.extend(
                    later.into_iter().filter(|it| pass == 1 && it.conditions <= first_turn && it.call.is_none()),
                );
                known = self.reports.len();
                start.join(self.types, end);
                continue;
            }
            // Variables that a turn sets for the first time may have a value when a later test fails.
            if exit.is_possible && !self.traits.needs_definite_assignment {
                exit.take_new(self.types, &end);
            }
            if breaks.is_possible && !self.traits.needs_definite_assignment {
                breaks.take_new(self.types, &end);
            }
            self.state = exit;
            otherwise.into_iter().for_each(|otherwise| _ = self.infer(otherwise));
            self.state.join(self.types, breaks);
            break;
        }
        self.frame.conditions = conditions + u32::from(self.frame.result.is_some());
        self.state.is_guarded = was_guarded;
    }

    /// Gives the state in which the loop ends of itself, and how many conditions its body is under.
    fn walk_turn(&mut self, node: NodeId, element: Ty) -> (State, u32) {
        let hir = self.hir();
        let (test, step, body) = match hir[node] {
            Node::Loop { test, step, body, .. } => (test, step, body),
            Node::Each { body, .. } => (None, None, body),
            _ => return (State::DEAD, 0),
        };
        let (mut exit, tests_last) = (State::DEAD, hir.has(node, Flags::TESTS_LAST));
        let split = |cx: &mut Self, test: NodeId| {
            let was_possible = cx.state.is_possible;
            let mut fails = cx.split(test);
            // Only a constant test makes a loop endless for a compiler.
            fails.is_reachable &= fails.is_possible
                || !was_possible && hir[hir.without_parentheses(test)] != Node::Literal(Literal::True);
            fails
        };
        if let Node::Each { target, iterable, .. } = hir[node] {
            exit = self.state.clone();
            let expected = self.assign(target, element, self.origin_of(iterable));
            if !self.traits.is_dynamic && self.fit(element, expected, None) == Fit::No {
                let expected = self.value(expected);
                self.report(iterable, Fault::Mismatch { expected, found: element, place: Place::Assignment(target) });
            }
        } else if let Some(test) = test.filter(|_| !tests_last) {
            exit = split(self, test);
        }
        self.frame.conditions += 1;
        let first_turn = self.frame.conditions;
        self.infer(body);
        if let Some(target) = self.frame.targets.last_mut() {
            self.state.join(self.types, std::mem::replace(&mut target.continues, State::DEAD));
        }
        step.into_iter().for_each(|step| _ = self.infer(step));
        if let Some(test) = test.filter(|_| tests_last) {
            exit = split(self, test);
        }
        (exit, first_turn)
    }

    /// Lets each variable that a loop assigns or mentions be anything from the start, so that one pass is enough.
    fn widen(&mut self, node: NodeId, state: &mut State) {
        let (hir, module) = (self.hir(), self.frame.module);
        for name in hir.descendants(node).filter(|&it| hir[it] == Node::Name) {
            let Some(index) = module.binding(name) else { continue };
            let variable = if self.traits.is_dynamic { module.declaration(index).first } else { index };
            let is_assigned = module.is_declared_name(name)
                || hir.assignment_to(name).is_some()
                || self.types.rules.may_set(hir, name);
            let ty = match state.get(variable) {
                _ if is_assigned => Ty::UNKNOWN,
                Some(old) if old.ty.is_known() => self.types.rules.stored(self, old.ty),
                _ => continue,
            };
            let old = state.get(variable);
            state.set(
                variable,
                Value { ty, origin: old.and_then(|it| it.origin), is_certain: old.is_some_and(|it| it.is_certain) },
            );
            if is_assigned && self.traits.is_dynamic && module.declaration(variable).is_captured {
                self.summaries.insert(
                    Symbol { module: self.frame.id, index: variable },
                    Value { ty, origin: None, is_certain: true },
                );
            }
        }
    }

    fn infer_switch(&mut self, node: NodeId, subject: NodeId, cases: List) {
        let (hir, conditions) = (self.hir(), self.frame.conditions);
        self.infer(subject);
        let (start, mut is_exhaustive) =
            (std::mem::replace(&mut self.state, State::DEAD), hir.has(node, Flags::EXHAUSTIVE));
        self.frame.targets.push(Target { node, breaks: State::DEAD, continues: State::DEAD });
        for &case in hir.list(cases) {
            self.frame.conditions = conditions + 1;
            is_exhaustive |= hir.has(case, Flags::DEFAULT);
            self.state.join(self.types, start.clone());
            self.infer(case);
            if let Some(target) = self.frame.targets.last_mut().filter(|_| !hir.has(case, Flags::FALLS_THROUGH)) {
                target.breaks.join(self.types, std::mem::replace(&mut self.state, State::DEAD));
            }
        }
        self.leave_target();
        self.frame.conditions = conditions + u32::from(self.frame.result.is_some());
        self.state.is_guarded = start.is_guarded;
        if !is_exhaustive {
            self.state.join(self.types, start);
        }
    }

    fn infer_try(&mut self, body: NodeId, handlers: List, otherwise: Option<NodeId>, finally: Option<NodeId>) {
        // The outer one goes on through the handlers, for `finally`.
        self.frame.attempts.extend([self.state.clone(), self.state.clone()]);
        self.infer(body);
        let thrown = self.frame.attempts.pop().unwrap_or(State::DEAD);
        otherwise.into_iter().for_each(|otherwise| _ = self.infer(otherwise));
        let (conditions, mut has_left) = (self.frame.conditions, false);
        for &handler in self.hir().list(handlers) {
            self.frame.conditions = conditions + 1;
            let so_far = std::mem::replace(&mut self.state, thrown.clone());
            self.infer(handler);
            has_left |= !self.state.is_reachable;
            self.state.join(self.types, so_far);
        }
        self.frame.conditions = conditions + u32::from(has_left);
        let mut any = self.frame.attempts.pop().unwrap_or(State::DEAD);
        if let Some(finally) = finally {
            any.join(self.types, self.state.clone());
            let mut ended = std::mem::replace(&mut self.state, any.clone());
            self.infer(finally);
            ended.take_changes(&any, &self.state);
            // A jump out of the `try` has run it too.
            for target in &mut self.frame.targets {
                [&mut target.breaks, &mut target.continues]
                    .into_iter()
                    .for_each(|it| it.allow_changes(self.types, &any, &self.state));
            }
            self.state = ended;
        }
    }
}
