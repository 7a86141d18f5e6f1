//! Which files make up one program. A folder may hold many that have nothing to do with each other.
//!
//! A file's program is the file, all that need it, and all that any of those need.

use rustc_hash::FxHashSet;

use super::project::{Project, View, file_of, folder_of, is_linked, stem_of};
use crate::checker::check::Model;
use crate::checker::hir::Node;
use crate::checker::resolve::{Meaning, ModuleId};

/// In a folder with more files than this, the problems of those that need a file are not looked for.
const MOST_SEARCHED: usize = 400;

impl Project {
    /// `needs` tells what one file [needs](Project::needs).
    pub(crate) fn program(&self, mut needs: impl FnMut(&str) -> Vec<String>) -> Vec<String> {
        let mut members = vec![self.own().to_owned()];
        if !self.language().is_checked() {
            return members;
        } else if self.names().len() <= MOST_SEARCHED {
            self.grow(&mut members, |member, other| {
                self.may_need(other, member) && needs(other).iter().any(|it| it == member)
            });
        }
        let mut next = 0;
        while let Some(member) = members.get(next) {
            let mut more = needs(member);
            more.retain(|it| !members.contains(it));
            members.append(&mut more);
            next += 1;
        }
        members.sort();
        members
    }

    /// The same by the files' words alone, which is quick and may take in too many.
    pub(super) fn maybe_related(&self, mut members: Vec<String>) -> Vec<String> {
        self.grow(&mut members, |member, other| self.may_need(other, member));
        self.grow(&mut members, |member, other| self.may_need(member, other));
        members
    }

    /// Has a file's model read the rest of its program. In a dynamic language, objects come from files that it does not import.
    pub(super) fn load_related(&self, file: &str, model: &Model) {
        if self.traits().is_dynamic && self.names().len() <= MOST_SEARCHED {
            for other in self.maybe_related(vec![file.to_owned()]) {
                other.strip_prefix(folder_of(file)).and_then(|path| model.file(ModuleId::MAIN, path));
            }
        }
    }

    fn grow(&self, members: &mut Vec<String>, mut joins: impl FnMut(&str, &str) -> bool) {
        let mut others: Vec<&String> = self.names().iter().filter(|name| !members.contains(name)).collect();
        let mut next = 0;
        while let Some(member) = members.get(next).cloned() {
            members.extend(others.extract_if(.., |other| joins(&member, other)).cloned());
            next += 1;
        }
    }

    /// Whether a file spells another's name, and that of its folder if it is in another branch. One that stands for
    /// its folder, as `__init__.py` and `index.js` do, is named by that alone.
    fn may_need(&self, file: &str, other: &str) -> bool {
        let names_folder = || self.has_word(file, stem_of(folder_of(other).trim_end_matches('/')));
        (folder_of(file), stem_of(file)) == (folder_of(other), stem_of(other))
            || self.has_word(file, stem_of(other)) && (file.starts_with(folder_of(other)) || names_folder())
            || matches!(stem_of(other), "__init__" | "index") && names_folder()
    }

    /// The files that declare what a file uses. A header also needs the source file of its name.
    pub(crate) fn needs(&self, file: &str, view: &View) -> Vec<String> {
        let found = self.with_model_in(view, |model| {
            let source = |node| match (model.hir[node], model.meaning(node)) {
                (Node::Import { .. }, _) => model.imported(ModuleId::MAIN, node),
                (_, Meaning::Symbol(symbol)) => Some(symbol.module),
                (_, Meaning::Module(module)) => Some(module),
                _ => None,
            };
            let modules: FxHashSet<ModuleId> = model.module.nodes().filter_map(source).collect();
            let own = modules.into_iter().map(|id| model.module(id)).filter(|module| !module.is_library);
            let mut needed: Vec<String> = own.map(|module| file_of(file, module)).collect();
            if is_linked(model) && file.rsplit('.').next().is_some_and(|extension| extension.starts_with('h')) {
                let is_its = |it: &&String| (folder_of(it), stem_of(it)) == (folder_of(file), stem_of(file));
                needed.extend(self.names().iter().filter(is_its).cloned());
            }
            needed
        });
        let mut needed = found.unwrap_or_default();
        needed.sort();
        needed.dedup();
        needed
    }
}
