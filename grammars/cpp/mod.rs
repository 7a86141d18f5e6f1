//! The checker's rules for C++. Each part handles what C++ adds, and leaves the rest to C's.

mod calls;
mod checks;
mod classes;
mod conversions;
mod lower;
mod mends;
mod operators;
mod typing;

use darn_engine::checker::hir::Flags;
use darn_engine::checker::resolve::{Kind, Meaning, ModuleId, Program, Scoping, Traits, Usage};

use crate::c::{self, C};

pub struct Cpp;

/// A `New` that stands for the arguments of a variable, and so gives the object and no pointer.
const IN_PLACE: Flags = Flags::OWN_1;
/// A class that has friends.
const BEFRIENDS: Flags = Flags::OWN_2;
/// A function whose return type is left out.
const UNTYPED: Flags = Flags::OWN_5;
/// A constructor or a conversion that is used only when it is asked for.
const EXPLICIT: Flags = Flags::ABSTRACT;
/// A function that is `= 0`.
const PURE: Flags = Flags::OWN_6;

impl Scoping for Cpp {
    fn traits(&self) -> &'static Traits {
        &Traits { has_overloads: true, ..c::scoping::TRAITS }
    }

    fn sees(&self, usage: Usage, kind: Kind) -> bool {
        C.sees(usage, kind)
    }

    fn locate(&self, program: &Program, importer: ModuleId, name: &str) -> Option<ModuleId> {
        C.locate(program, importer, name)
    }

    fn find_outside(&self, program: &Program, module: ModuleId, name: &str, usage: Usage) -> Option<Meaning> {
        C.find_outside(program, module, name, usage)
    }
}
