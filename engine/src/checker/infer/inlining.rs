//! In a dynamic language, reads other code for the sake of the code that is checked: follows a call into a small
//! function with the types of its arguments, and finds all that a field or an outer variable is given.

use super::calls::Match;
use super::state::Value;
use super::walk::{Frame, Purpose};
use super::{Argument, Inference, Ty, Type};
use crate::checker::hir::{Flags, List, Node, NodeId};
use crate::checker::resolve::{Kind, Meaning, ModuleId, ScopeId, Symbol, Usage};

/// In bytes, the longest function that a call is followed into, and how many calls deep.
const LONGEST: usize = 1_500;
const DEEPEST: usize = 3;

/// The same for the calls in a function of this length. So the time grows in step with the text.
pub fn fuel_for(length: usize) -> usize {
    2 * LONGEST + 2 * length
}

const UNKNOWN: Value = Value { ty: Ty::UNKNOWN, origin: None, is_certain: true };

impl Inference<'_> {
    /// The node of the checked code for whose sake the walk is here.
    fn cause(&self, node: NodeId) -> NodeId {
        if let Purpose::For { node, .. } = self.frame.purpose { node } else { node }
    }

    pub(super) fn follow_call(&mut self, node: NodeId, found: &Match, receiver: Ty, arguments: &[Argument]) -> Ty {
        let (function, hir) = (found.function, self.hir());
        let (own, item) = (self.types.hir_of(function), self.declaration(function).item);
        let Node::Function { body: Some(body), .. } = own[item] else { return Ty::UNKNOWN };
        // A subclass may override what a method calls on its own object.
        let is_on_itself = matches!(hir[node], Node::Call { callee, .. } if matches!(hir[callee], Node::Member { receiver, .. }
            if hir[receiver] == Node::This || self.fact(receiver).meaning.symbol().is_some_and(|it| self.flags(it).has(Flags::RECEIVER))));
        if is_on_itself
            || own.has(item, Flags::LAZY)
            || found.is_open
            || self.stack.len() >= DEEPEST
            || self.stack.contains(&function)
        {
            return Ty::UNKNOWN;
        }
        let (cause, length) = (self.cause(node), own.range(item).len());
        if function.module == ModuleId::MAIN {
            self.consulted.insert((self.main().hir.start(cause), item));
        }
        if length > LONGEST || length > self.fuel || own.has(body, Flags::SKIPPED) {
            return Ty::UNKNOWN;
        }
        self.fuel -= length;
        let given =
            |parameter: &NodeId| found.pairs.iter().find(|(it, _)| it == parameter).map(|&(_, at)| arguments[at]);
        let values: Vec<Value> = (own.parameters(item).iter().enumerate())
            .map(|(number, parameter)| match given(parameter) {
                _ if number < found.skipped && own.has(*parameter, Flags::STATIC) => UNKNOWN,
                _ if number < found.skipped => Value { ty: receiver, ..UNKNOWN },
                Some(it) if it.ty.is_known() && !own.has(*parameter, Flags::REST | Flags::KEYWORDS) => {
                    Value { ty: it.ty, origin: self.origin_of(it.value), is_certain: true }
                }
                _ => UNKNOWN,
            })
            .collect();
        // Only the outermost call is reported with a fault, so a `try` around any other would go unseen.
        let is_caught = |it: NodeId| cause != node && matches!(hir[it], Node::Try { .. });
        let is_quiet = hir.ancestors(node).any(|it| hir.has(it, Flags::QUIET) || is_caught(it))
            || self.state.is_guarded
            || !self.state.is_possible;
        let is_first = self.frame.purpose == Purpose::Own;
        if is_first && self.frame.function.is_none() && self.frame.targets.is_empty() && !self.state.is_vague {
            self.caller = Some((hir.start(node), self.state.clone()));
        }
        let is_call = !is_quiet && self.frame.purpose != Purpose::For { node: cause, is_call: false };
        let mut frame = Frame::new(self.types, function.module, Some(item), Purpose::For { node: cause, is_call });
        frame.conditions = if self.frame.purpose == Purpose::Own { 0 } else { self.frame.conditions };
        self.stack.push(function);
        let (falls, frame) = self.in_frame(frame, |cx| {
            for (&parameter, value) in own.parameters(item).iter().zip(values) {
                match cx.symbol_of(function.module, parameter) {
                    Some(symbol) => cx.store(symbol, value.ty, value.origin),
                    None => _ = cx.infer(parameter),
                }
            }
            cx.infer(body);
            cx.state.is_possible
        });
        self.stack.pop();
        if is_first {
            self.caller = None;
        } else if own.descendants(body).any(|it| matches!(own[it], Node::Throw(_))) {
            // It may have refused just these arguments.
            self.frame.conditions += 1;
        }
        let fallen = falls.then_some(Value { ty: Ty::NULL, ..UNKNOWN });
        let result =
            frame.result.into_iter().chain(fallen).reduce(|one, other| one.join(self.types, other)).unwrap_or(UNKNOWN);
        self.fact_mut(node).origin = result.origin;
        // A function inside it would see that call's variables, which are gone.
        let is_local = |ty: Ty| matches!(self.get(ty), Type::Function(..));
        if result.ty.is_known() && !self.alternatives(result.ty).into_iter().any(is_local) {
            result.ty
        } else {
            Ty::UNKNOWN
        }
    }

    /// Whether a name in a function that is followed means what the file only makes after the call.
    pub(super) fn is_unset_for_caller(&self, name: NodeId) -> bool {
        let (Some((offset, state)), Some(index)) = (&self.caller, self.frame.module.binding(name)) else {
            return false;
        };
        let (module, hir) = (self.frame.module, self.hir());
        let own = module.declaration(module.declaration(index).first);
        let is_later = |it: u32| {
            let item = module.declaration(it).item;
            hir.end(hir.assignment_to(item).unwrap_or(item)) > *offset
                && !hir.has(item, Flags::HOISTED | Flags::INITIALISED)
                && hir.function_around(item).is_none()
        };
        self.frame.id == ModuleId::MAIN
            && own.scope == ScopeId::FILE
            && !own.is_shared
            && state.get(own.first).is_none()
            && module.alike(index).all(is_later)
            && self.lookup_outside(ModuleId::MAIN, hir.text(name), Usage::Value) == Meaning::Unbound
    }

    /// All that a variable or a field is given anywhere.
    pub(super) fn summary(&mut self, symbol: Symbol) -> Value {
        let module = self.types.module(symbol.module);
        let first = Symbol { index: self.declaration(symbol).first, ..symbol };
        let own = *self.declaration(first);
        let is_field = self.owner(first).is_some();
        // A base that darn cannot see may make anything of a field, as Python's `Enum` does.
        let is_open = self.owner(first).is_some_and(|class| !self.ancestry(class).is_complete);
        let value = if own.is_shared
            || is_open
            || own.name.is_some_and(|name| is_field && module.assigns_member(module.hir.text(name)))
        {
            UNKNOWN
        } else if symbol.module == ModuleId::MAIN && !is_field {
            // Only the walk of a function for its own sake tells what its variables are given.
            let is_walked = own.scope == ScopeId::FILE || self.frame.purpose == Purpose::Own;
            self.summaries.get(&first).copied().filter(|_| is_walked).unwrap_or(UNKNOWN)
        } else {
            self.evaluate_assignments(first)
        };
        // What is only ever `None` here is there to be set from elsewhere.
        if value.ty.is_known() && value.ty != Ty::NULL { value } else { UNKNOWN }
    }

    /// Of the values that are assigned to it, each taken alone.
    fn evaluate_assignments(&mut self, first: Symbol) -> Value {
        if let Some(&known) = self.summaries.get(&first) {
            return known;
        } else if self.frame.purpose == (Purpose::For { node: self.main().hir.root(), is_call: false }) {
            return UNKNOWN;
        }
        let (types, module) = (self.types, self.types.module(first.module));
        let mut all = Value { ty: Ty::NEVER, ..UNKNOWN };
        for symbol in types.alike(first) {
            let (hir, item) = (&module.hir, types.declaration(symbol).item);
            let (operator, value) = match (hir[item], hir.parent(item).map(|parent| hir[parent])) {
                (Node::Variable { value: Some(value), .. }, _) if types.kind(symbol) != Kind::Parameter => {
                    (None, value)
                }
                (_, Some(Node::Assign { target, operator, value })) if target == item => (operator, value),
                _ => {
                    all = UNKNOWN;
                    break;
                }
            };
            // It is read as if nothing were known around it, and follows no call and no other field.
            let purpose = Purpose::For { node: self.main().hir.root(), is_call: false };
            let (frame, fuel) =
                (Frame::new(types, first.module, hir.function_around(item), purpose), std::mem::take(&mut self.fuel));
            let (value, _) = self.in_frame(frame, |cx| {
                (cx.state.is_vague, cx.state.is_possible) = (true, false);
                let ty = cx.infer(value);
                let assignment = hir.parent(item).unwrap_or(item);
                let ty = operator.map_or(ty, |operator| cx.infer_binary(assignment, all.ty, hir.text(operator), ty));
                let is_data = ty.is_known() && !matches!(types.get(ty), Type::Function(..));
                Value {
                    ty: if is_data { types.rules.stored(types, ty) } else { Ty::UNKNOWN },
                    origin: cx.origin_of(value),
                    is_certain: true,
                }
            });
            self.fuel = fuel;
            all = all.join(types, value);
            if all.ty == Ty::UNKNOWN {
                break;
            }
        }
        // A subclass may give it something else.
        let (key, owner) = (module.key(types.name(first)), types.owner(first));
        // An object literal is related to no class.
        let may_be_related = |&owner: &Symbol| {
            !types.name(owner).is_empty() || !matches!(types.item(owner), Node::Class { bases: List::EMPTY, .. })
        };
        let is_redeclared = all.ty.is_known()
            && owner.filter(may_be_related).is_some_and(|owner| {
                [first.module, ModuleId::MAIN].into_iter().any(|id| {
                    let classes =
                        types.module(id).classes().map(|index| Symbol { module: id, index }).filter(|&it| it != owner);
                    classes
                        .filter(|&it| types.own_members(it, key, Usage::Any).next().is_some())
                        .any(|it| types.extends(it, owner) != Some(false) || types.extends(owner, it) != Some(false))
                })
            });
        let all = if is_redeclared { UNKNOWN } else { all };
        self.summaries.insert(first, all);
        all
    }
}
