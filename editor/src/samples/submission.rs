//! Which files a submission has. They are all that its program gets to see, so no link is followed.

use std::path::{Path, PathBuf};

use super::exercise::is_answer;
use super::listing::{files_below, is_plain_file};
use super::{Program, parts};
use crate::settings::Recipe;
use crate::{files, printable, run};

/// What a language's tools look for beside a program.
const PROJECT_FILES: [&str; 2] = ["package.json", "go.mod"];
/// A recipe that darn does not know gets the files beside the program that are no larger.
const MOST_BYTES_BESIDE: u64 = 1 << 20;

pub struct Submission {
    pub(super) language: String,
    pub(super) recipe: Recipe,
    /// The file to run. Its folder is a real path.
    pub(super) main: PathBuf,
    /// With `main`.
    pub(super) files: Vec<PathBuf>,
    /// The nearest folder that holds them all.
    pub(super) root: PathBuf,
}

impl Submission {
    /// A file that is tested by itself gets the sources that it needs, and the data that they name.
    pub fn alone(program: &Program) -> Result<Submission, String> {
        let main = in_real_folder(&program.path)?;
        let mut files = parts::linked_with(&program.language, &main);
        let is_data = |path: &PathBuf| path.extension() != main.extension();
        let data: Vec<PathBuf> = files.iter().flat_map(|source| parts::data_named_in(source)).filter(is_data).collect();
        files.extend(data);
        files.extend(PROJECT_FILES.iter().map(|name| main.with_file_name(name)).filter(|path| is_plain_file(path)));
        if run::usual_recipe(&program.language).as_ref() != Some(&program.recipe) {
            let entries = main.with_file_name("").read_dir().into_iter().flatten().flatten();
            let small =
                entries.filter(|it| it.metadata().is_ok_and(|it| it.is_file() && it.len() <= MOST_BYTES_BESIDE));
            files.extend(small.filter(|it| !it.file_name().as_encoded_bytes().starts_with(b".")).map(|it| it.path()));
        }
        Ok(Submission::new(program, main, files))
    }

    /// One student's file in a class's folder gets the files that it imports, unless they are programs or another's.
    pub fn among_others(program: &Program, is_anothers: impl Fn(&Path) -> bool) -> Result<Submission, String> {
        let (main, language) = (in_real_folder(&program.path)?, &program.language);
        let is_shared = |path: &Path| {
            path.starts_with(main.with_file_name(""))
                && !is_anothers(path)
                && !parts::is_entry(language, &parts::text_of(path))
        };
        let files = parts::needed_by(language, &main, is_shared);
        Ok(Submission::new(program, main, files))
    }

    /// All that is in a real folder, where `program` is the file to run.
    pub fn folder(folder: &Path, program: &Program) -> Result<Submission, String> {
        Ok(Submission::new(program, program.path.clone(), files_below(folder)?))
    }

    fn new(program: &Program, main: PathBuf, mut files: Vec<PathBuf>) -> Submission {
        files.retain(|path| !is_answer(path));
        files.sort();
        files.dedup();
        let holds_all = |folder: &&Path| files.iter().all(|path| path.starts_with(folder));
        let text = if program.language == "java" { parts::text_of(&main) } else { String::new() };
        let root = parts::above_packages(&main, &text).ancestors().find(holds_all).unwrap_or(&main).to_owned();
        Submission { language: program.language.clone(), recipe: program.recipe.clone(), main, files, root }
    }

    /// The nearest folder of node's packages, which are read where they are.
    pub(super) fn packages(&self) -> Option<PathBuf> {
        let folders = self.main.ancestors().skip(1).filter(|_| matches!(&*self.language, "javascript" | "typescript"));
        folders.map(|folder| folder.join("node_modules")).find(|it| it.is_dir() && !it.is_symlink())
    }

    /// The files that are built, or that the program imports.
    pub(super) fn sources(&self) -> Vec<PathBuf> {
        let is_source = |path: &&PathBuf| path.extension() == self.main.extension() || crate::siblings::is_header(path);
        let mut sources: Vec<PathBuf> = self.files.iter().filter(is_source).cloned().collect();
        if sources.len() > 1 {
            let needed = parts::linked_with(&self.language, &self.main);
            sources.retain(|path| needed.contains(path));
        }
        sources
    }
}

fn in_real_folder(path: &Path) -> Result<PathBuf, String> {
    let folder = path.with_file_name("").canonicalize();
    let folder =
        folder.map_err(|error| format!("Cannot read {}: {}.", printable::path(path), files::reason(&error)))?;
    Ok(folder.join(path.file_name().unwrap_or_default()))
}
