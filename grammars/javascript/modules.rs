//! Where names come from: the globals, and the files that `import` and `require` name.

use darn_engine::checker::hir::{Hir, Node, NodeId};
use darn_engine::checker::resolve::{Meaning, ModuleId, Program, Scoping, Traits, Usage};

use super::JavaScript;

/// The name under which a CommonJS file's outline declares what it gives out.
pub const EXPORTS: &str = "module.exports";

impl Scoping for JavaScript {
    fn traits(&self) -> &'static Traits {
        &Traits {
            is_dynamic: true,
            hides_members: true,
            reexports: false,
            primitives: &["number", "string", "boolean", "bigint"],
            prelude: &["globals"],
            root_class: Some("root.Prototype"),
            ..Traits::PLAIN
        }
    }

    fn locate(&self, program: &Program, importer: ModuleId, name: &str) -> Option<ModuleId> {
        if !name.starts_with("./") && !name.starts_with("../") {
            return None;
        }
        let mut paths = ["", ".js", ".jsx", "/index.js"].into_iter().map(|end| format!("{name}{end}"));
        let path = paths.find(|path| path.contains("js") && program.has_file(importer, path))?;
        program.file(importer, &path).filter(|_| !path.ends_with(".json"))
    }

    /// A program that tests for a global, or makes one through `window`, knows of it.
    fn find_outside(&self, program: &Program, module: ModuleId, name: &str, usage: Usage) -> Option<Meaning> {
        let found = program.lookup_imported(module, name, usage);
        let text = &*program.module(module).hir.source;
        let is_global = |(at, _): (usize, &str)| {
            let (before, after) = (text[..at].trim_end_matches([' ', '(']), &text[at + name.len()..]);
            let starts = ["typeof", "window.", "global.", "globalThis.", "/* global", "/*global"];
            starts.iter().any(|start| before.ends_with(start)) && !after.starts_with(char::is_alphanumeric)
        };
        Some(if found == Meaning::Unbound && text.match_indices(name).any(is_global) { Meaning::Unseen } else { found })
    }
}

/// Whether a file exports a name. `None` if it has no `export`, or one that passes on all of another file's.
pub fn exports(hir: &Hir, name: &str) -> Option<bool> {
    let (mut waiting, mut found) = (vec![(hir.root(), false)], None);
    while let Some((node, is_exported)) = waiting.pop() {
        let given = match hir[node] {
            Node::Other { tag: "exported", parts } => hir.list(parts).last().copied(),
            Node::Other { tag: "export", parts } => {
                let is_default = hir.list(parts).first().is_some_and(|&it| hir.text(it) == "default");
                waiting.extend(hir.list(parts).iter().map(|&part| (part, !is_default)));
                found = Some(false);
                None
            }
            Node::Group(parts) | Node::Other { tag: "object pattern" | "array pattern", parts } => {
                waiting.extend(hir.list(parts).iter().map(|&part| (part, is_exported)));
                None
            }
            Node::Assign { target, .. } => {
                waiting.push((target, is_exported));
                None
            }
            _ => hir.last_name(node).filter(|_| is_exported),
        };
        match given.map(|it: NodeId| hir.text(it)) {
            Some("*") => return None,
            Some(given) if given == name => return Some(true),
            _ => {}
        }
    }
    found
}
