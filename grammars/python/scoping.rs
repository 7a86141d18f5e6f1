//! Where Python finds a name and a module.

use darn_engine::checker::resolve::{Kind, Meaning, ModuleId, Program, ScopeId, Scoping, Traits, Usage};

use super::Python;

/// The built-in names that no module in common use hides when all of it is imported.
const NEVER_HIDDEN: [&str; 7] = ["print", "input", "int", "float", "str", "len", "range"];

impl Scoping for Python {
    fn traits(&self) -> &'static Traits {
        &Traits {
            is_dynamic: true,
            hides_members: true,
            passes_receiver: true,
            calls_construct: true,
            primitives: &["number", "numeric", "iterable", "callable", "quotient"],
            prelude: &["builtins"],
            root_class: Some("builtins.object"),
            ..Traits::PLAIN
        }
    }

    /// In the library's table, the type `time` is not the method `time`.
    fn sees(&self, usage: Usage, kind: Kind) -> bool {
        usage != Usage::Type || kind.is_type()
    }

    fn locate(&self, program: &Program, importer: ModuleId, name: &str) -> Option<ModuleId> {
        let path = name.trim_start_matches('.');
        let file = |beside: ModuleId, start: &str| {
            let path = format!("{start}{}", path.replace('.', "/"));
            let package = program.file(beside, &format!("./{path}/__init__.py"));
            package.or_else(|| program.file(beside, &format!("{path}.py")))
        };
        if path.len() < name.len() {
            return file(importer, &"../".repeat(name.len() - path.len() - 1));
        }
        let top = path.split('.').next()?;
        // The folder of a package is not searched, and darn does not know the one that is.
        if program.has_file(ModuleId::MAIN, "__init__.py") {
            program.library(name)
        } else if program.library(top).is_none() {
            file(ModuleId::MAIN, "")
        } else if is_beside(program, top) {
            // Which of the two wins depends on how Python was built and started.
            None
        } else {
            program.library(name)
        }
    }

    /// An `import *` that darn cannot read may hide any name.
    fn find_outside(&self, program: &Program, module: ModuleId, name: &str, _: Usage) -> Option<Meaning> {
        let own = Some(program.module(module)).filter(|own| !own.is_library && !NEVER_HIDDEN.contains(&name))?;
        // To import one of a package's files also gives the package that name.
        if own.name.ends_with("__init__.py") && program.has_file(module, &format!("{name}.py")) {
            return Some(Meaning::Unseen);
        }
        let is_unread = |&import| {
            program.imported(module, import).is_none_or(|source| program.module(source).scope(ScopeId::FILE).is_open)
        };
        own.scope(ScopeId::FILE).imports.iter().any(is_unread).then_some(Meaning::Unseen)
    }
}

/// Whether the checked file's folder has a module or a package of this name.
pub fn is_beside(program: &Program, name: &str) -> bool {
    [".py", "/__init__.py"].iter().any(|end| program.has_file(ModuleId::MAIN, &format!("{name}{end}")))
}
