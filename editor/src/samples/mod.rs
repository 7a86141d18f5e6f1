//! Runs a program on an exercise's samples, and says how its output differs.
//!
//! ```text
//! exercise ───────────┐                   ┌─► comparing ─► causes, rows
//! parts ─► submission ┴─► stage ─► marking┤
//!                                         └─► mending, if it does not build
//! ```
//!
//! Only a copy is built and run, so nothing here changes the user's files, but for [`save`], which adds two.

mod causes;
mod comparing;
mod cores;
mod exercise;
mod listing;
mod marking;
mod mending;
pub mod parts;
mod per_language;
mod repair;
mod rows;
mod stage;
mod submission;
mod verdict;

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;

pub use comparing::Difference;
pub use cores::Cores;
pub use exercise::{Exercise, FOLDERS, Rules, Sample};
pub use listing::{files_below, is_made_by_tools};
pub use marking::{Case, Marker, Marks};
pub use repair::Repair;
pub use rows::Row;
use stage::Stage;
pub use submission::Submission;
pub use verdict::{Unbuilt, Verdict};

use crate::settings::{Lab, Recipe};
use crate::{files, platform, printable};

/// How many samples the editor runs at once. Many editors may share a machine.
const MOST_AT_ONCE: usize = 4;

pub struct Program {
    /// Absolute.
    pub path: PathBuf,
    pub language: String,
    pub recipe: Recipe,
}

/// Whether the program at this absolute path has any samples.
pub fn exist(path: &Path) -> bool {
    let lab = Lab::of(path).unwrap_or_default();
    exercise::places(&lab, path.parent().unwrap_or(path), path.file_stem()).iter().any(|it| exercise::has_samples(it))
}

/// Runs one program on its samples. `progress` hears how many are done, and of how many. An error is a sentence.
pub fn run(program: &Program, cancel: &AtomicBool, progress: &(dyn Fn(usize, usize) + Sync)) -> Result<Marks, String> {
    let (lab, path) = (Lab::of(&program.path)?, &program.path);
    let found = Exercise::folder_for(&lab, path.parent().unwrap_or(path), path.file_stem())?;
    let folder = found.ok_or("There are no samples: put NAME.in and NAME.out in `samples/` beside the program.")?;
    let exercise = Exercise::read(&folder, Rules::of(&lab.test, &lab)?)?;
    let cores = &Cores::new(Cores::available().min(MOST_AT_ONCE));
    Marker { exercise: &exercise, cores, cancel, progress }.mark(&Submission::alone(program)?)
}

/// Makes a new sample of this input and of what the program prints for it. Gives a sentence either way.
pub fn save(program: &Program, input: &[u8], cancel: &AtomicBool) -> Result<String, String> {
    let (lab, own_folder) = (Lab::of(&program.path)?, program.path.parent().unwrap_or(&program.path));
    let places = exercise::places(&lab, own_folder, program.path.file_stem());
    let usual = exercise::places(&lab, own_folder, None).swap_remove(0);
    let folder = places.into_iter().find(|place| exercise::has_samples(place)).unwrap_or(usual);

    let (rules, submission) = (Rules::of(&lab.test, &lab)?, Submission::alone(program)?);
    let stage = Stage::new(&submission, &rules, &folder, &[])?;
    if let Some(unbuilt) = stage.build(cancel)? {
        return Err(format!("No sample was saved, as the program does not build. {}", unbuilt.why));
    }
    let run = stage.run(&exercise::as_typed(input.to_vec(), &rules), cancel)?;
    if let Some((_, why)) = run.failure {
        return Err(format!("No sample was saved, as the program did not finish. {why}"));
    }
    let shown = printable::path(folder.strip_prefix(own_folder).unwrap_or(&folder));
    let number = write_pair(&folder, input, &run.output)
        .map_err(|error| format!("Cannot save a sample in {shown}: {}.", files::reason(&error)))?;
    Ok(format!("Saved as {shown}/{number}.in and {number}.out. If that output is not the right one, correct it there."))
}

/// Under the first number that is free, and both files or neither.
fn write_pair(folder: &Path, input: &[u8], output: &[u8]) -> io::Result<usize> {
    std::fs::create_dir_all(folder)?;
    let path = |number: usize, extension: &str| folder.join(format!("{number}.{extension}"));
    let is_free = |number: &usize| ["in", "out", "ans"].iter().all(|it| path(*number, it).symlink_metadata().is_err());
    let number = (1..usize::MAX).find(is_free).unwrap_or_default();
    let mut made = Vec::new();
    let written =
        [(path(number, "out"), output), (path(number, "in"), input)].into_iter().try_for_each(|(path, bytes)| {
            let mut file = platform::create_new(&path, false)?;
            made.push(path);
            file.write_all(bytes)
        });
    if written.is_err() {
        made.iter().for_each(|path| drop(std::fs::remove_file(path)));
    }
    written.map(|()| number)
}

#[cfg(unix)]
#[cfg(test)]
mod tests {
    use std::fs::{read_to_string, write};

    use super::*;

    #[test]
    fn a_saved_run_is_a_sample_that_passes_until_the_program_changes() {
        let folder = tempfile::tempdir().unwrap();
        let (path, cancel) = (folder.path().join("twice.sh"), AtomicBool::new(false));
        let recipe = Recipe { build: Vec::new(), command: vec!["sh".into(), "{file}".into()] };
        let program = Program { path: path.clone(), language: "bash".into(), recipe };
        write(&path, "read n; echo $((n * 2))\n").unwrap();
        assert!(!exist(&path));
        assert!(save(&program, b"2\n", &cancel).unwrap().starts_with("Saved as samples/1.in and 1.out."));
        write(folder.path().join("samples/2.ans"), "kept").unwrap();
        assert!(save(&program, b"5\n", &cancel).unwrap().starts_with("Saved as samples/3.in and 3.out."));
        assert_eq!(read_to_string(folder.path().join("samples/3.out")).unwrap(), "10\n");
        assert!(exist(&path));
        assert_eq!(run(&program, &cancel, &|_, _| {}).unwrap().summary(), "2 of 2 samples pass");

        write(&path, "read n; echo $((n * n))\n").unwrap();
        let marks = run(&program, &cancel, &|_, _| {}).unwrap();
        assert_eq!(marks.summary(), "1 of 2 samples pass");
        assert_eq!(marks.cases[1].why, "Line 1 should be `10`, but is `25`.");

        write(&path, "echo no >&2; exit 1\n").unwrap();
        assert!(save(&program, b"1\n", &cancel).unwrap_err().starts_with("No sample was saved"));
        assert!(!folder.path().join("samples/2.in").exists());
    }
}
