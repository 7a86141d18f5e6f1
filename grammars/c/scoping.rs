//! Where C looks for a name: in the headers that a file includes.

use darn_engine::checker::hir::{Flags, NodeId};
use darn_engine::checker::resolve::{Kind, Meaning, ModuleId, Program, ScopeId, Scoping, Traits, Usage};

use super::C;

pub const TRAITS: Traits = Traits {
    primitives: &[
        "void",
        "bool",
        "char",
        "signed char",
        "unsigned char",
        "short",
        "unsigned short",
        "int",
        "unsigned int",
        "long",
        "unsigned long",
        "long long",
        "unsigned long long",
        "float",
        "double",
        "long double",
    ],
    prelude: &["$prelude"],
    ..Traits::PLAIN
};

impl Scoping for C {
    fn traits(&self) -> &'static Traits {
        &TRAITS
    }

    /// In `void add(node *node)`, the parameter hides the type only from its own name on.
    fn sees(&self, usage: Usage, kind: Kind) -> bool {
        usage != Usage::Type || !matches!(kind, Kind::Field | Kind::Parameter)
    }

    /// Only a header in quotes can be the program's own, and then it comes before the library's.
    fn locate(&self, program: &Program, importer: ModuleId, name: &str) -> Option<ModuleId> {
        let is_own =
            program.has_file(importer, name) && program.module(importer).hir.source.contains(&format!("\"{name}\""));
        if is_own { program.file(importer, name) } else { program.library(name) }
    }

    /// A signature in the library names a type from any header.
    fn find_outside(&self, program: &Program, module: ModuleId, name: &str, usage: Usage) -> Option<Meaning> {
        program.module(module).is_library.then(|| in_library(program, name, usage))
    }
}

/// What a name would mean if every header were included.
pub fn in_library(program: &Program, name: &str, usage: Usage) -> Meaning {
    let modules = program.exports_named(name).iter().filter(|it| it.keyword != "module");
    let found = modules.filter_map(|it| program.exported(program.library(&it.module)?, name, usage).symbol()).next();
    found.map_or(Meaning::Unbound, Meaning::Symbol)
}

/// The header that a module of the library is, or is a part of: `stddef.h` for `stddef.h$2`.
pub fn header_of(module: &str) -> &str {
    module.trim_start_matches("std/").split('$').next().unwrap_or(module)
}

/// The checked file, and the headers of the program's own that it includes, however indirectly.
pub struct Sources {
    pub modules: Vec<ModuleId>,
    /// The library's headers that they include.
    pub headers: Vec<ModuleId>,
    /// Whether nothing else can declare a name.
    pub is_complete: bool,
}

impl Sources {
    pub fn of(program: &Program) -> Sources {
        let (mut own, mut next) =
            (Sources { modules: vec![ModuleId::MAIN], headers: Vec::new(), is_complete: true }, 0);
        while let Some(&id) = own.modules.get(next) {
            next += 1;
            let scope = program.module(id).scope(ScopeId::FILE);
            own.is_complete &= !scope.is_open;
            for &import in &scope.imports {
                let Some(header) = program.imported(id, import) else {
                    own.is_complete = false;
                    continue;
                };
                let is_library = program.module(header).is_library;
                own.is_complete &= !is_library || !program.module(header).scope(ScopeId::FILE).is_open;
                let list = if is_library { &mut own.headers } else { &mut own.modules };
                if !list.contains(&header) {
                    list.push(header);
                }
            }
        }
        own
    }
}

/// Whether a macro has this name, or may have.
pub fn is_macro(program: &Program, name: &str, place: NodeId) -> bool {
    let main = program.main();
    let own = main.declared(ScopeId::FILE, main.key(name)).map(|index| main.declaration(index));
    let is_above = |item: NodeId| main.hir.has(item, Flags::MACRO) && main.hir.start(item) <= main.hir.start(place);
    let outside = || program.lookup_outside(ModuleId::MAIN, name, Usage::Any).symbol();
    { own }.any(|it| is_above(it.item)) || outside().is_some_and(|it| program.flags(it).has(Flags::MACRO))
}
