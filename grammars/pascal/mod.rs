//! The checker's rules for Pascal, as Free Pascal and Turbo Pascal have it.
//!
//! What labs teach is checked in full. Classes, properties and overloaded operators are followed for their names,
//! and their types are trusted.

mod checks;
mod lower;
mod mends;
mod scoping;
mod typing;

use darn_engine::checker::hir::Flags;

pub struct Pascal;

/// A record that has only fields.
const RECORD: Flags = Flags::OWN_1;
/// A `var` or `out` parameter.
const BY_REFERENCE: Flags = Flags::OWN_2;
/// A routine that may share its name with those of other scopes.
const OVERLOADS: Flags = Flags::OWN_3;
/// A routine that is declared `forward`.
const FORWARD: Flags = Flags::OWN_4;

/// Of a file: it is in Delphi's mode or Turbo Pascal's, which allow more.
const BORLAND: Flags = Flags::OWN_5;
/// Of a file: it may give members to plain types, through a helper.
const HELPED: Flags = Flags::OWN_6;
/// Of a file: it declares operators.
const OPERATORS: Flags = Flags::OWN_7;
/// Of a file: it declares a routine named `break`, `continue` or `exit`.
const OWN_JUMPS: Flags = Flags::OWN_8;
