//! The checker's rules for C. C++ builds on them, so they also know its references and its scoped names.

pub mod checks;
pub mod conversions;
pub mod lower;
pub mod mends;
pub mod operators;
pub mod scoping;
pub mod typing;

use darn_engine::checker::hir::Flags;

pub struct C;

/// A member that follows `->`.
pub const ARROW: Flags = Flags::OWN_1;
/// A member that follows `::`.
pub const SCOPED: Flags = Flags::OWN_2;
/// An `extern` variable, which is defined elsewhere.
pub const EXTERN: Flags = Flags::OWN_1;
/// A constant whose value is known before the program runs: an enumerator, or one that is `constexpr`.
pub const FIXED: Flags = Flags::OWN_2;
/// A `union`.
pub const UNION: Flags = Flags::OWN_1;
/// A file in which a macro changes the meaning of a keyword.
pub const REDEFINES: Flags = Flags::OWN_1;
/// A file with an `#if` that is no guard.
pub const BRANCHES: Flags = Flags::OWN_2;
/// A field that C++ lets change in a constant object.
pub const MUTABLE: Flags = Flags::OWN_3;
/// A function that more than its parameters' types may tell from its overloads: `&&`, `volatile`, a constraint.
pub const QUALIFIED: Flags = Flags::OWN_4;
