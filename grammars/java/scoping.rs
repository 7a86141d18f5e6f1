//! Where a name that a file does not declare comes from: its imports, the files beside it, and `java.lang`.

use darn_engine::checker::hir::{Flags, Hir, Node, NodeId};
use darn_engine::checker::resolve::{Kind, Meaning, ModuleId, Program, Scoping, Symbol, Traits, Usage};

use super::{Java, tag, tagged};

pub const PRIMITIVES: [&str; 9] = ["boolean", "byte", "char", "short", "int", "long", "float", "double", "void"];

/// No folder is searched for these, unless a file is named after one.
const EVERYDAY: [&str; 14] = [
    "Double",
    "Boolean",
    "Arrays",
    "HashMap",
    "StringBuilder",
    "IOException",
    "String",
    "System",
    "Object",
    "Integer",
    "Math",
    "Override",
    "Exception",
    "Scanner",
];

impl Scoping for Java {
    fn traits(&self) -> &'static Traits {
        &Traits {
            has_overloads: true,
            needs_definite_assignment: true,
            reexports: false,
            primitives: &PRIMITIVES,
            root_class: Some("java.lang.Object"),
            ..Traits::PLAIN
        }
    }

    /// Methods, variables and types each have their own names.
    fn sees(&self, usage: Usage, kind: Kind) -> bool {
        match usage {
            Usage::Callee => kind == Kind::Function,
            Usage::Value => kind.is_variable(),
            Usage::Type => kind.is_type(),
            _ => kind != Kind::Function,
        }
    }

    fn find_outside(&self, program: &Program, module: ModuleId, name: &str, usage: Usage) -> Option<Meaning> {
        let own = program.module(module);
        let found = if own.is_library {
            let package = own.name.rsplit_once('.').map_or("", |it| it.0);
            in_package(program, package, name).or_else(|| in_package(program, "java.lang", name))
        } else {
            in_source(program, module, name, usage)
        };
        Some(found).filter(|&it| it != Meaning::Unbound)
    }
}

fn heading<'h>(hir: &'h Hir, wanted: &'h str) -> impl Iterator<Item = (NodeId, Flags)> + Clone + 'h {
    let all = if let Node::Group(all) = hir[hir.root()] { hir.list(all) } else { &[] };
    let lines = all.iter().take_while(|&&it| matches!(hir[it], Node::Other { .. }));
    lines.filter_map(move |&line| Some((*tagged(hir, line, wanted)?.first()?, hir.flags(line))))
}

/// Empty if the file names none.
pub fn package_of(hir: &Hir) -> &str {
    heading(hir, tag::PACKAGE).next().map_or("", |(name, _)| hir.text(name))
}

/// A chain of names, without any blanks in it.
pub fn dotted(hir: &Hir, path: NodeId) -> String {
    hir.text(path).split_whitespace().collect()
}

fn in_source(program: &Program, module: ModuleId, name: &str, usage: Usage) -> Meaning {
    let (hir, may_be_type) = (&program.module(module).hir, !matches!(usage, Usage::Value | Usage::Callee));
    let (mut named, mut wholesale) = (Vec::new(), Vec::new());
    let imports = heading(hir, tag::IMPORT).filter(|(_, flags)| may_be_type || flags.has(Flags::STATIC));
    for (path, flags) in imports.clone() {
        match hir[path] {
            Node::Member { receiver, name: last } if !flags.has(Flags::REST) && hir.text(last) == name => {
                let found = imported(program, module, receiver, name, usage);
                // An import of a class that does not exist is reported at the import, and not at each use.
                named.push(if flags.has(Flags::STATIC) { found } else { found.or_else(|| Meaning::Unseen) });
            }
            _ => {}
        }
    }
    let in_library = || {
        for (path, flags) in imports {
            match hir[path] {
                Node::Word => wholesale.push(in_module(program, hir.text(path), name)),
                _ if flags.has(Flags::REST) => wholesale.push(imported(program, module, path, name, usage)),
                _ => {}
            }
        }
        wholesale.extend(may_be_type.then(|| in_package(program, "java.lang", name)));
        let is_root = may_be_type && matches!(name, "java" | "javax");
        wholesale.extend(is_root.then(|| program.library(name).map_or(Meaning::Unseen, Meaning::Module)));
        only(program, wholesale)
    };
    match only(program, named) {
        Meaning::Unbound if may_be_type => match beside(program, module, package_of(hir), name) {
            Beside::None => in_library(),
            Beside::Named(class) => class,
            // The compiler sees such a class only if it is given that file too, which may be another program.
            Beside::Elsewhere(class) => Some(class).filter(|_| in_library().symbol().is_none()).unwrap_or_default(),
        },
        Meaning::Unbound => in_library(),
        found => found,
    }
}

/// Two classes of the library that the checked file's `*` imports bring in under one name, with nothing to choose by.
pub fn clashing(program: &Program, name: &str) -> Option<[Symbol; 2]> {
    let (hir, main) = (&program.main().hir, ModuleId::MAIN);
    let (wholesale, named): (Vec<_>, Vec<_>) = heading(hir, tag::IMPORT).partition(|(_, flags)| flags.has(Flags::REST));
    let packages = wholesale.iter().filter(|(_, flags)| !flags.has(Flags::STATIC));
    let mut found: Vec<Symbol> =
        packages.filter_map(|&(path, _)| in_package(program, &dotted(hir, path), name).symbol()).collect();
    found.sort_by_key(|&it| std::cmp::Reverse(&program.module(it.module).name));
    found.dedup();
    let pair: [Symbol; 2] = found.try_into().ok()?;
    let is_named = named.iter().any(|&(path, _)| hir.last_name(path).is_some_and(|last| hir.text(last) == name));
    let is_listed = pair.iter().all(|&it| !program.flags(it).has(Flags::OPEN));
    (is_listed && !is_named && matches!(beside(program, main, package_of(hir), name), Beside::None)).then_some(pair)
}

/// What several imports give for one name. If they differ, it is unseen.
fn only(program: &Program, mut found: Vec<Meaning>) -> Meaning {
    found.retain(|&it| it != Meaning::Unbound);
    // Methods may be overloaded by an import that darn cannot read. Classes would clash.
    if found.iter().any(|it| it.symbol().is_some_and(|it| program.kind(it) == Kind::Class)) {
        found.retain(|&it| it != Meaning::Unseen);
    }
    found.dedup();
    if found.len() > 1 { Meaning::Unseen } else { found.pop().unwrap_or(Meaning::Unbound) }
}

/// What is named below an import's path.
fn imported(program: &Program, module: ModuleId, path: NodeId, name: &str, usage: Usage) -> Meaning {
    match owner_at(program, module, path) {
        class @ Meaning::Symbol(_) => {
            let is_offered = |it| program.flags(it).has(Flags::STATIC) || program.kind(it) != Kind::Field;
            let found = program.member_of(class, name, usage);
            if found.symbol().is_none_or(is_offered) { found } else { Meaning::Unbound }
        }
        _ if matches!(usage, Usage::Value | Usage::Callee) => Meaning::Unseen,
        Meaning::Module(package) => program.module_member(package, name, usage),
        _ => match beside(program, module, &dotted(&program.module(module).hir, path), name) {
            Beside::Named(class) => class,
            // A package holds only classes, which have capitals, but the path may also be an unseen class's.
            _ if name.starts_with(char::is_lowercase) && !names_class(&program.module(module).hir, path) => {
                Meaning::Unbound
            }
            _ => Meaning::Unseen,
        },
    }
}

fn names_class(hir: &Hir, path: NodeId) -> bool {
    hir.last_name(path).is_some_and(|last| hir.text(last).starts_with(char::is_uppercase))
}

/// The package or class that an import's path names. It is unbound only below a package that darn knows in full.
pub fn owner_at(program: &Program, module: ModuleId, path: NodeId) -> Meaning {
    let hir = &program.module(module).hir;
    match (program.library(&dotted(hir, path)), hir[path]) {
        (Some(found), _) => program.module_or_class(found),
        (None, Node::Member { receiver, name }) => {
            program.nested(|| imported(program, module, receiver, hir.text(name), Usage::Type)).unwrap_or_default()
        }
        _ => Meaning::Unseen,
    }
}

fn in_package(program: &Program, package: &str, name: &str) -> Meaning {
    let found = program.library(package).map(|package| program.module_member(package, name, Usage::Type));
    found.filter(|it| it.symbol().is_some()).unwrap_or(Meaning::Unbound)
}

/// What `import module` brings in. Only `java.base` is known.
fn in_module(program: &Program, module: &str, name: &str) -> Meaning {
    let is_in_base = |package: &str| {
        !["java.awt", "javax.", "java.sql", "java.beans", "java.rmi"].iter().any(|it| package.starts_with(it))
    };
    let classes = program.exports_named(name).iter().filter(|it| it.keyword == "class" && is_in_base(&it.module));
    let found = classes.filter_map(|it| program.library(&it.module)).map(|it| program.exported(it, name, Usage::Type));
    if module == "java.base" { only(program, found.collect()) } else { Meaning::Unseen }
}

enum Beside {
    None,
    /// In the file that is named after it.
    Named(Meaning),
    Elsewhere(Meaning),
}

/// A class of a package, among the files of the folder.
fn beside(program: &Program, module: ModuleId, package: &str, name: &str) -> Beside {
    if program.files.is_none() {
        return Beside::None;
    }
    let class_in = |path: &str| match program.file(module, path) {
        Some(file) if package_of(&program.module(file).hir) != package => Meaning::Unbound,
        Some(file) => program.exported(file, name, Usage::Type),
        None => Meaning::Unseen,
    };
    let path = format!("{name}.java");
    match program.has_file(module, &path).then(|| class_in(&path)) {
        Some(Meaning::Unbound) | None if EVERYDAY.contains(&name) => Beside::None,
        Some(Meaning::Unbound) | None => {
            let Some(paths) = program.siblings_where(name, is_declaration) else {
                return Beside::Elsewhere(Meaning::Unseen);
            };

            let found: Vec<Meaning> =
                paths.iter().map(|path| class_in(path)).filter(|&it| it != Meaning::Unbound).take(2).collect();
            match found[..] {
                [] => Beside::None,
                [class] => Beside::Elsewhere(class),
                _ => Beside::Elsewhere(Meaning::Unseen),
            }
        }
        Some(class) => Beside::Named(class),
    }
}

/// A quick test of the text around a name, which spares parsing the files that only use a class.
fn is_declaration(before: &str, after: &str) -> bool {
    !after.starts_with(char::is_alphanumeric)
        && before.ends_with(char::is_whitespace)
        && ["class", "interface", "enum", "record"].iter().any(|word| before.trim_end().ends_with(word))
}
