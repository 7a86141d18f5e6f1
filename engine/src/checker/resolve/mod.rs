//! Finds what each name means: the scopes of one module, and the modules that make up a program.
//!
//! It knows no type of any expression, so the member in `a.b` is found here only where `a` names a module or a class.

mod cache;
mod listing;
mod lookup;
mod module;
mod program;
mod scopes;

pub use module::{Declaration, Kind, Module, Scope, ScopeId, ScopeKind, Usage};
pub use program::{Ancestry, Files, Meaning, ModuleId, Program, Symbol};

use super::lower::Lower;

/// What later stages need to know of a language, beyond what its definition declares.
#[derive(Clone, Copy, Debug)]
pub struct Traits {
    /// Whether a variable has the type of its last value, and not one that is declared.
    pub is_dynamic: bool,
    /// Whether a method cannot name the members of its class without the object.
    pub hides_members: bool,
    /// Whether a method's first parameter gets the object.
    pub passes_receiver: bool,
    /// Whether calling a class makes an object.
    pub calls_construct: bool,
    /// Whether functions of one name are told apart by their parameters. A library's always are.
    pub has_overloads: bool,
    /// Whether reading a variable that only may have no value is a fault.
    pub needs_definite_assignment: bool,
    /// Whether the names that a module brings in wholesale are passed on to those that import it.
    pub reexports: bool,
    pub primitives: &'static [&'static str],
    /// The library's modules whose names need no import.
    pub prelude: &'static [&'static str],
    /// The class that all others extend, by its [path](Program::qualified).
    pub root_class: Option<&'static str>,
}

impl Traits {
    pub const PLAIN: Traits = Traits {
        is_dynamic: false,
        hides_members: false,
        passes_receiver: false,
        calls_construct: false,
        has_overloads: false,
        needs_definite_assignment: false,
        reexports: true,
        primitives: &[],
        prelude: &[],
        root_class: None,
    };
}

/// A language's rules for names.
pub trait Scoping: Lower {
    fn traits(&self) -> &'static Traits;

    /// Whether a name that is used in this way can mean a declaration of this kind. In Java, `f()` passes over a
    /// variable `f`.
    fn sees(&self, _: Usage, _: Kind) -> bool {
        true
    }

    /// The module that an import names; `None` if darn cannot read it.
    fn locate(&self, program: &Program, importer: ModuleId, name: &str) -> Option<ModuleId> {
        program.library(name).or_else(|| program.file(importer, name))
    }

    /// A name that its module does not declare. With `None`, the module's imports and the prelude are searched.
    fn find_outside(&self, _: &Program, _: ModuleId, _name: &str, _: Usage) -> Option<Meaning> {
        None
    }
}
