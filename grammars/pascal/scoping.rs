//! Where Pascal's names come from: units, `with`, and what is declared further up.

use darn_engine::checker::hir::{Flags, Node, NodeId};
use darn_engine::checker::resolve::{Kind, Meaning, ModuleId, Program, Scoping, Symbol, Traits, Usage};

use super::Pascal;

impl Scoping for Pascal {
    fn traits(&self) -> &'static Traits {
        &Traits {
            has_overloads: true,
            reexports: false,
            // `whole` is any integer type. The last three are what the compiler's own routines take.
            primitives: &[
                "integer",
                "shortint",
                "smallint",
                "longint",
                "int64",
                "byte",
                "word",
                "longword",
                "qword",
                "whole",
                "real",
                "single",
                "extended",
                "boolean",
                "char",
                "string",
                "pointer",
                "textfile",
                "file",
                "ordinal",
                "measurable",
                "printable",
            ],
            prelude: &["objpas", "system"],
            ..Traits::PLAIN
        }
    }

    /// In `colour: colour`, a parameter or a field does not hide its own type.
    fn sees(&self, usage: Usage, kind: Kind) -> bool {
        usage != Usage::Type || kind.is_type()
    }

    fn locate(&self, program: &Program, importer: ModuleId, name: &str) -> Option<ModuleId> {
        let names = program.files.map(|files| files.list()).unwrap_or_default();
        let is_its_own = |file: &&String| {
            file.rsplit_once('.')
                .is_some_and(|(stem, end)| stem.eq_ignore_ascii_case(name) && matches!(end, "pas" | "pp"))
        };
        let Some(file) = names.iter().find(is_its_own) else { return program.library(name) };
        let is_read = |&unit: &ModuleId| {
            let hir = &program.module(unit).hir;
            !hir.has(hir.root(), Flags::QUIET)
        };
        program.file(importer, file).filter(is_read)
    }
}

/// Whether a unit that darn cannot read may declare any name, and so hide the library's.
pub fn has_unseen_unit(program: &Program, module: ModuleId) -> bool {
    program.lookup_outside(module, "", Usage::Any) == Meaning::Unseen
}

/// Whether such a unit may well have its own of one of the library's names. Few redeclare an everyday one.
pub fn may_be_hidden(program: &Program, module: ModuleId, symbol: Symbol) -> bool {
    program.is_library(symbol) && program.flags(symbol).has(Flags::RARE) && has_unseen_unit(program, module)
}

/// Whether a routine or a type is first declared below a name, so that the name cannot mean it.
pub fn is_declared_below(program: &Program, module: ModuleId, name: NodeId, symbol: Symbol) -> bool {
    let hir = &program.module(module).hir;
    let is_pointed_to = hir.parent(name).is_some_and(|it| matches!(hir[it], Node::PointerTo(_)));
    let first = program.alike(symbol).next().and_then(|it| program.declaration(it).name);
    symbol.module == module
        && !is_pointed_to
        && program.owner(symbol).is_none()
        && first.is_some_and(|first| hir.start(first) > hir.start(name))
}

/// What a name means by its scopes. One that nothing above it declares keeps a declaration that is below it.
pub fn lexical(program: &Program, module: ModuleId, name: NodeId) -> Meaning {
    let (own, meaning) = (program.module(module), program.meaning_of(module, name));
    let Some(late) = meaning.symbol().filter(|&it| is_declared_below(program, module, name, it)) else {
        return meaning;
    };
    let (text, usage, scope) =
        (own.hir.text(name), Usage::of(&own.hir, name), own.scope(program.declaration(late).scope));
    let outer = match scope.parent {
        Some(_) if own.written_owner(program.declaration(late).scope).is_some() => Meaning::Unseen,
        Some(_) => program.lookup(module, text, scope.node, usage),
        None => program.lookup_outside(module, text, usage),
    };
    if outer == Meaning::Unbound { meaning } else { outer }
}

/// The earlier heading of a routine whose own leaves out the parameters.
pub fn full_heading(program: &Program, module: ModuleId, function: NodeId) -> Option<Symbol> {
    let hir = &program.module(module).hir;
    let Node::Function { name: Some(name), returns: None, .. } = hir[function] else { return None };
    if !hir.parameters(function).is_empty() {
        return None;
    }
    let own = match hir[name] {
        Node::Member { .. } => program.resolve(module, name).symbol(),
        _ => program.symbol_of(module, function),
    };
    let mut headings = program.alike(own?).filter(|&it| matches!(program.item(it), Node::Function { body: None, .. }));
    headings.next().filter(|_| headings.next().is_none())
}
