//! Putting a question about the program to the engine, on the worker's thread.

use std::path::PathBuf;
use std::sync::Arc;

use darn_engine::checker::query::{Location, Project};
use darn_engine::checker::resolve::Files;

use super::Editor;
use crate::assist::{Answer, Query, Task};
use crate::batch::lines::Lines;
use crate::document::Place;
use crate::siblings::Siblings;

/// Which files a question is about.
#[derive(Clone, Copy, PartialEq)]
pub enum Extent {
    Folder,
    /// Also the other packages of the program.
    Packages,
}

/// A project, and where its files are.
pub struct Asked {
    pub project: Project,
    siblings: Option<Arc<Siblings>>,
}

/// A place to go to.
#[derive(Clone)]
pub struct Spot {
    /// `None` for the text that has no file yet.
    pub path: Option<PathBuf>,
    pub place: Place,
}

impl Asked {
    pub fn path_of(&self, file: &str) -> Option<PathBuf> {
        self.siblings.as_ref().map(|siblings| siblings.path_of(file))
    }

    /// For each location, where it is and its line without the indentation.
    pub fn spots<'a>(&self, all: impl IntoIterator<Item = &'a Location>) -> Vec<(Spot, String)> {
        let (all, mut spots): (Vec<&Location>, _) = (all.into_iter().collect(), Vec::new());
        for together in all.chunk_by(|one, other| one.file == other.file) {
            let text = self.project.text(&together[0].file).unwrap_or_default();
            let lines = Lines::new(&text);
            spots.extend(together.iter().map(|it| {
                let line = text[lines.range(lines.line_of(it.start))].trim().chars().take(LONGEST_LINE);
                let spot =
                    Spot { path: self.path_of(&it.file), place: lines.place(text.floor_char_boundary(it.start)) };
                (spot, line.map(|it| if it == '\t' { ' ' } else { it }).collect())
            }));
        }
        spots
    }
}

/// In characters, how much of a line is listed.
const LONGEST_LINE: usize = 160;

impl Editor {
    /// `question` is given the cursor. It is not answered in a text that has no language.
    pub fn ask_about_program<T: Send + 'static>(
        &mut self,
        extent: Extent,
        question: impl Fn(&Asked, usize) -> Result<T, String> + Send + Sync + 'static,
        callback: impl FnOnce(&mut Editor, Result<T, String>) + Send + 'static,
    ) {
        self.refresh_siblings(self.current);
        let (siblings, cursor) = (self.file().assist.siblings().map(|(it, _)| Arc::clone(it)), self.file().cursor());
        let query = Query(Arc::new(move |language, text| {
            let widened =
                |it: Arc<Siblings>| if extent == Extent::Packages { Arc::new(it.with_packages(text)) } else { it };
            let siblings = siblings.clone().map(widened);
            let project = Project::new(Arc::clone(language), text, siblings.clone().map(|it| it as Arc<dyn Files>));
            Box::new(question(&Asked { project, siblings }, cursor))
        }));
        self.when_done(Task::Ask(query), |editor, answer| {
            let found = if let Answer::Found(found) = answer { found.downcast().ok() } else { None };
            callback(
                editor,
                found.map_or_else(|| Err("darn does not follow the names of this text.".to_owned()), |it| *it),
            );
        });
    }
}
