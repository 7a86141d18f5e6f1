//! The checker's rules for JavaScript, and for JSX, which extends it.
//!
//! Types flow with the values. An error is only what throws whenever it is reached.

mod checks;
mod declarations;
mod doubts;
mod lower;
mod members;
mod mends;
mod modules;
mod typing;

use darn_engine::checker::hir::Flags;

pub struct JavaScript;

/// A class of the library that can be called without `new`.
const CALLABLE: Flags = Flags::OWN_1;
/// A class that is an object literal.
const OBJECT: Flags = Flags::OWN_2;
/// A function that is written with `=>`, and so has no `this` of its own.
const ARROW: Flags = Flags::OWN_3;
/// A member, subscript or call after `?.`.
const CHAINED: Flags = Flags::OWN_4;
/// A block that only gives a scope to the name of the function or class expression in it.
const SCOPED: Flags = Flags::OWN_5;
/// The body of a function whose parameters have default values or patterns.
const HAS_DEFAULTS: Flags = Flags::OWN_6;
/// A `let` with no value, which starts as `undefined`.
const BARE: Flags = Flags::OWN_7;
