//! Gives one thing another name in all its places, and then makes sure that every name means what it meant.

use std::sync::Arc;

use super::Refusal;
use super::mentions::Form;
use super::project::{Location, Project, folder_of};
use super::uses::{Use, Uses};
use crate::checker::check;
use crate::syntax::vocabulary::Colour;
use crate::text::{ChangeSet, Edit};

pub struct Renaming {
    pub old: String,
    pub changes: Vec<Change>,
    /// A file that has to be renamed too, and its new name.
    pub moved: Option<(String, String)>,
    /// What could not be checked, each a sentence.
    pub cautions: Vec<String>,
}

/// What is done to one file.
pub struct Change {
    pub file: String,
    /// The text that the edits are for.
    pub text: Arc<str>,
    /// In order, each with whether darn is sure that the place means what is renamed.
    pub edits: Vec<(Edit, bool)>,
}

impl Change {
    pub fn all_edits(&self) -> Vec<Edit> {
        self.edits.iter().map(|(edit, _)| edit.clone()).collect()
    }

    pub fn new_text(&self) -> String {
        ChangeSet::new(self.all_edits()).apply(&self.text)
    }
}

impl Renaming {
    pub fn is_sure(&self) -> bool {
        self.cautions.is_empty() && self.changes.iter().flat_map(|change| &change.edits).all(|(_, is_sure)| *is_sure)
    }
}

impl Project {
    /// The uses of the name at an offset, if it can be renamed at all.
    pub fn renamable(&self, at: usize) -> Result<Uses, Refusal> {
        let uses = self.uses(at)?;
        uses.fixed.clone().map_or(Ok(uses), Err)
    }

    /// With `takes_unsure`, the places that darn cannot judge are changed too.
    pub fn rename(&self, at: usize, new: &str, takes_unsure: bool) -> Result<Renaming, Refusal> {
        let mut uses = self.renamable(at)?;
        let is_name = |colour| matches!(colour, Colour::Name | Colour::Type | Colour::Function);
        if !matches!(&self.language().spans(new, 0)[..], [(range, colour)] if range.len() == new.len() && is_name(*colour))
        {
            return Err(format!("`{new}` cannot be a name in {}.", self.language().about.title));
        }
        let moved = uses.own_file.as_ref().filter(|_| new != uses.name).map(|file| {
            let folder = folder_of(file);
            (file.clone(), format!("{folder}{new}{}", &file[folder.len() + uses.name.len()..]))
        });
        if let Some((_, taken)) = moved.as_ref().filter(|(_, to)| self.names().contains(to)) {
            return Err(format!("the class has to be in a file of its name, and there is a {taken} already."));
        }
        uses.all.retain(|it| it.is_sure || takes_unsure);
        let change = |all: &[Use]| {
            let text = self.text(&all[0].place.file).unwrap_or_default();
            let edits = all.iter().map(|it| (edit(it, &text, new), it.is_sure)).collect();
            Change { file: all[0].place.file.clone(), text, edits }
        };
        let changes = uses.all.chunk_by(|one, other| one.place.file == other.place.file).map(change).collect();
        let renaming =
            Renaming { old: uses.name.clone(), changes, moved, cautions: std::mem::take(&mut uses.cautions) };
        self.verify(&renaming, &uses, new)?;
        Ok(renaming)
    }

    /// Checks that the new name captures no use of another name, is not shadowed, and causes no new error.
    fn verify(&self, renaming: &Renaming, before: &Uses, new: &str) -> Result<(), Refusal> {
        let name_after = |file: &String| match &renaming.moved {
            Some((from, to)) if from == file => to.clone(),
            _ => file.clone(),
        };
        let (mut texts, mut places) = (Vec::new(), Vec::new());
        for change in &renaming.changes {
            texts.push((name_after(&change.file), Some(change.new_text().into())));
            let edits = change.all_edits();
            let forms = before.all.iter().filter(|it| it.place.file == change.file);
            for ((_, range), own) in ChangeSet::new(&edits).ranges().zip(forms) {
                let start = if own.form == Form::Key { range.start } else { range.end - new.len() };
                places.push((Location { file: name_after(&change.file), start, end: start + new.len() }, own));
            }
        }
        texts.extend(renaming.moved.iter().map(|(from, _)| (from.clone(), None)));
        let renamed = self.with_texts(texts);
        for change in &renaming.changes {
            let errors = renamed
                .errors(&name_after(&change.file))
                .ok_or(format!("`{new}` cannot stand in all of its places."))?;
            if !errors.is_empty() && self.errors(&change.file).is_some_and(|old| errors.len() > old.len()) {
                let error = errors.iter().find(|it| it.contains(new)).unwrap_or(&errors[0]);
                return Err(format!("that would be an error. {error}"));
            }
        }
        let clash = || format!("`{new}` already means something else there.");
        let (first, _) = places.iter().find(|(_, it)| it.is_sure && it.is_declaration).ok_or_else(clash)?;
        let after = renamed.uses_in(&first.file, first.start).map_err(|_| clash())?;
        let is_kept = |place: &Location| after.all.binary_search_by(|it| it.place.cmp(place)).is_ok();
        let is_ours = |it: &Use| places.iter().any(|(place, _)| *place == it.place);
        let holds = places.iter().all(|(place, it)| !it.is_sure || is_kept(place))
            && after.all.iter().all(|it| !it.is_sure || is_ours(it));
        if holds && after.fixed.is_none() { Ok(()) } else { Err(clash()) }
    }

    /// The messages of a file's errors; `None` if it does not parse. A slip of syntax counts as one.
    fn errors(&self, file: &str) -> Option<Vec<String>> {
        self.with_model(file, |model| {
            let errors = check::findings(model).into_iter().filter(|it| !it.is_doubt).map(|it| it.message);
            let is_mended = self.text(file).is_some_and(|text| *text != *model.tree.text);
            errors.chain(is_mended.then(|| "The text would not parse.".to_owned())).collect()
        })
    }
}

/// Where one token is two names, as in JavaScript's `{size}`, the one that is not renamed is written out.
fn edit(own: &Use, text: &str, new: &str) -> Edit {
    let range = own.place.start..own.place.end;
    let old = &text[range.clone()];
    match own.form {
        Form::Alone => Edit::new(range, new),
        Form::Key => Edit::new(range, format!("{new}: {old}")),
        Form::Value => Edit::new(range, format!("{old}: {new}")),
        Form::Imported => Edit::new(range, format!("{old} as {new}")),
    }
}
