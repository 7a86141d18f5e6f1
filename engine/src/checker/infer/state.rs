//! What is known at one point of a function.

use super::{Ty, Types};
use crate::checker::hir::NodeId;

#[derive(Clone, Debug, PartialEq)]
pub struct State {
    /// Whether the statements lead here, whatever their tests give. Java goes by this for a missing `return`.
    pub is_reachable: bool,
    /// Whether some run may get here too. `if (false)` has a branch that is reachable and not possible.
    pub is_possible: bool,
    /// Whether any variable may have got a value, as after a label that `goto` jumps to.
    pub is_vague: bool,
    /// Whether a test that darn cannot follow may have made sure that the types are right.
    pub is_guarded: bool,
    /// By the variable's first declaration, in order. One that is not here has no value.
    values: Vec<(u32, Value)>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Value {
    pub ty: Ty,
    /// The expression that made it.
    pub origin: Option<NodeId>,
    /// Whether every way here has assigned it.
    pub is_certain: bool,
}

impl State {
    pub const START: State =
        State { is_reachable: true, is_possible: true, is_vague: false, is_guarded: false, values: Vec::new() };
    pub const DEAD: State =
        State { is_reachable: false, is_possible: false, is_vague: false, is_guarded: false, values: Vec::new() };

    #[inline]
    fn place(&self, variable: u32) -> Result<usize, usize> {
        self.values.binary_search_by_key(&variable, |&(own, _)| own)
    }

    #[inline]
    pub fn get(&self, variable: u32) -> Option<Value> {
        self.place(variable).ok().map(|at| self.values[at].1)
    }

    pub fn set(&mut self, variable: u32, value: Value) {
        match self.place(variable) {
            Ok(at) => self.values[at].1 = value,
            Err(at) => self.values.insert(at, (variable, value)),
        }
    }

    pub fn remove(&mut self, variable: u32) {
        if let Ok(at) = self.place(variable) {
            self.values.remove(at);
        }
    }

    /// Joins a value into those that a variable may have.
    pub fn allow(&mut self, types: &Types, variable: u32, value: Value) {
        let old = self.get(variable);
        self.set(variable, old.map_or(Value { is_certain: false, ..value }, |old| old.join(types, value)));
    }

    /// Makes it the state where two paths of control meet.
    pub fn join(&mut self, types: &Types, other: State) {
        let is_reachable = self.is_reachable || other.is_reachable;
        if !self.is_possible {
            *self = other;
        } else if other.is_possible {
            self.is_vague |= other.is_vague;
            self.is_guarded |= other.is_guarded;
            if self.values != other.values {
                for (variable, value) in &mut self.values {
                    value.is_certain &= other.get(*variable).is_some();
                }
                other.values.into_iter().for_each(|(variable, value)| self.allow(types, variable, value));
            }
        }
        self.is_reachable = is_reachable;
    }

    /// Whether a later state has a type that this one lacks for a variable, or with `counts_new`, a new variable.
    pub fn is_outgrown_by(&self, types: &Types, later: &State, counts_new: bool) -> bool {
        let is_new = |&(variable, value): &(u32, Value)| match self.get(variable) {
            Some(old) => types.join(old.ty, value.ty) != old.ty,
            None => counts_new,
        };
        later.is_possible && later.values.iter().any(is_new)
    }

    /// Takes over what has changed from `before` to `after`.
    pub fn take_changes(&mut self, before: &State, after: &State) {
        for &(variable, value) in after.values.iter().filter(|&&(variable, value)| before.get(variable) != Some(value))
        {
            let is_certain = value.is_certain || self.get(variable).is_some_and(|old| old.is_certain);
            self.set(variable, Value { is_certain, ..value });
        }
        self.is_reachable &= after.is_reachable;
        self.is_possible &= after.is_possible;
    }

    /// The same, where the changes only may have been made.
    pub fn allow_changes(&mut self, types: &Types, before: &State, after: &State) {
        for &(variable, value) in after.values.iter().filter(|&&(variable, value)| before.get(variable) != Some(value))
        {
            self.allow(types, variable, value);
        }
    }

    /// Lets the variables that have no value here have the one that they have in another state.
    pub fn take_new(&mut self, types: &Types, other: &State) {
        for &(variable, value) in other.values.iter().filter(|_| other.is_possible) {
            if self.get(variable).is_none() {
                self.allow(types, variable, value);
            }
        }
        self.is_vague |= other.is_vague;
    }

    pub fn size(&self) -> usize {
        self.values.len()
    }
}

impl Value {
    pub fn join(self, types: &Types, other: Value) -> Value {
        let origin = if self.ty == Ty::NEVER { other.origin } else { self.origin };
        Value { ty: types.join(self.ty, other.ty), origin, is_certain: self.is_certain && other.is_certain }
    }
}
