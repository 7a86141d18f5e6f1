//! The functions and classes of the files of a folder.

use super::project::{Location, Project, file_of};
use crate::checker::check::Model;
use crate::checker::hir::{Flags, Node, NodeId};
use crate::checker::resolve::ModuleId;

pub struct Entry {
    pub name: String,
    /// The name of the class that it is in, or empty.
    pub owner: String,
    pub is_class: bool,
    pub place: Location,
}

impl Project {
    /// Those of the own file first, and then `with_others` those of the files beside it. Each file's are in order.
    pub fn outline(&self, with_others: bool) -> Vec<Entry> {
        let found = self.with_model(self.own(), |model| {
            let names = model.files.filter(|_| with_others).map(|files| files.list()).unwrap_or_default();
            let others =
                names.iter().filter_map(|name| model.file(ModuleId::MAIN, name)).filter(|&it| it != ModuleId::MAIN);
            [ModuleId::MAIN].into_iter().chain(others).flat_map(|module| self.entries(model, module)).collect()
        });
        found.unwrap_or_default()
    }

    fn entries(&self, model: &Model, id: ModuleId) -> Vec<Entry> {
        let (module, hir) = (model.module(id), &model.module(id).hir);
        let file = file_of(self.own(), module);
        let entry = |item: NodeId| {
            let (is_class, written) = match hir[item] {
                Node::Class { name, .. } if !hir.has(item, Flags::SKIPPED) => (true, name?),
                Node::Function { name, body, .. } if body.is_some() || hir.has(item, Flags::ABSTRACT) => (false, name?),
                Node::Variable { name, value: Some(value), .. } if matches!(hir[value], Node::Function { .. }) => {
                    (false, name?)
                }
                _ => return None,
            };
            let name = hir.last_name(written).filter(|&it| !hir.has(it, Flags::SYNTHETIC))?;
            let class =
                if let Node::Member { receiver, .. } = hir[written] { Some(receiver) } else { hir.class_around(item) };
            let owner = class.and_then(|it| hir.last_name(it)).map_or("", |it| hir.text(it)).to_owned();
            Some(Entry {
                name: hir.text(name).to_owned(),
                owner,
                is_class,
                place: self.location(&file, hir.range(name)),
            })
        };
        let mut entries: Vec<Entry> = module.declarations.iter().filter_map(|it| entry(it.item)).collect();
        entries.sort_by_key(|it| it.place.start);
        entries
    }
}
