//! An exercise: its samples, and the rules by which a program is run on them.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use super::comparing::Strictness;
use crate::settings::{Lab, Testing};
use crate::{files, printable};

/// Where samples are looked for, beside a program.
pub const FOLDERS: [&str; 2] = ["samples", "tests"];
/// Where judges keep them, in a problem's `data/`.
const SUBFOLDERS: [&str; 2] = ["sample", "secret"];
const ANSWERS: [&str; 2] = ["out", "ans"];
const MOST_BYTES: u64 = 64 << 20;
const MOST_BYTES_IN_ALL: usize = 1 << 30;
pub const MEGABYTE: f64 = (1 << 20) as f64;

pub struct Exercise {
    /// A real path.
    pub folder: PathBuf,
    /// By name, with numbers in order of size. Never empty.
    pub samples: Vec<Arc<Sample>>,
    /// The expected outputs that have no input, from the folder.
    pub strays: Vec<PathBuf>,
    pub rules: Rules,
}

pub struct Sample {
    pub name: String,
    /// As the program gets it.
    pub input: Vec<u8>,
    pub(super) expected: String,
}

pub struct Rules {
    pub(super) strictness: Strictness,
    /// `None` for what is usual for the language.
    pub(super) time: Option<Duration>,
    /// In bytes.
    pub(super) memory: u64,
    pub(super) output: usize,
    pub(super) processes: usize,
    /// The real paths of the files and folders that every program gets.
    pub given: Vec<PathBuf>,
    /// Whether programs are confined where the system can do that.
    pub confines: bool,
}

impl Rules {
    /// `test` is the lab's table, with whatever the user has set over it.
    pub fn of(test: &Testing, lab: &Lab) -> Result<Rules, String> {
        let lab_name = printable::path(&lab.path);
        let (absolute, relative) = (test.tolerance.map(|it| it.0), test.relative_tolerance.map(|it| it.0));
        let strictness = match (test.exact, absolute.or(relative)) {
            (Some(true), Some(_)) => return Err(format!("{lab_name} asks for exact output and for a tolerance.")),
            (Some(true), None) => Strictness::Exact,
            (_, Some(_)) => Strictness::Near { absolute: absolute.unwrap_or(0.0), relative: relative.unwrap_or(0.0) },
            (_, None) => Strictness::Lines,
        };
        let given = test.files.iter().map(|name| {
            let refusal = |why: &str| format!("{lab_name} gives programs `{}`, but {why}.", printable::path(name));
            let real = |path: PathBuf| {
                path.canonicalize().map_err(|error| refusal(&files::OpenError::from(error).to_string()))
            };
            let (path, own) = (real(lab.path.with_file_name(name))?, real(lab.path.with_file_name("."))?);
            // A stranger may have written the lab's file.
            if path == own || !path.starts_with(own) {
                return Err(refusal("that is not inside the lab's folder"));
            }
            Ok(path)
        });
        Ok(Rules {
            strictness,
            time: test.seconds.map(|it| Duration::from_secs_f64(it.0)),
            memory: (test.memory_mb.map_or(512.0, |it| it.0) * MEGABYTE) as u64,
            output: (test.output_mb.map_or(8.0, |it| it.0) * MEGABYTE) as usize,
            processes: test.processes.map_or(16, |it| it.0.ceil() as usize),
            given: given.collect::<Result<_, _>>()?,
            confines: true,
        })
    }
}

/// Where the samples may be for programs in a folder, or for the one of them that is called `stem`. The best is first.
pub(super) fn places(lab: &Lab, folder: &Path, stem: Option<&OsStr>) -> Vec<PathBuf> {
    let places = match &lab.test.samples {
        Some(told) => vec![lab.path.with_file_name(told)],
        None => FOLDERS.iter().map(|name| folder.join(name)).collect(),
    };
    places.into_iter().flat_map(|place| stem.map(|stem| place.join(stem)).into_iter().chain([place])).collect()
}

pub(super) fn has_samples(folder: &Path) -> bool {
    files_in(folder).any(|path| is_input(&path))
}

fn files_in(folder: &Path) -> impl Iterator<Item = PathBuf> {
    let folders = [folder.to_owned()].into_iter().chain(SUBFOLDERS.map(|name| folder.join(name)));
    folders.flat_map(|folder| folder.read_dir()).flatten().flatten().map(|entry| entry.path())
}

fn is_input(path: &Path) -> bool {
    has_extension(path, &["in"])
}

/// Hidden files do not count: macOS writes a `._NAME.in` beside each file in an archive.
fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    let is_hidden = path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
    !is_hidden && path.extension().is_some_and(|own| extensions.iter().any(|it| own.eq_ignore_ascii_case(it)))
}

/// The file of the same name with one of these extensions, in small letters or in capitals.
fn partner(path: &Path, extensions: &[&str]) -> Option<PathBuf> {
    let spellings = extensions.iter().flat_map(|&it| [it.to_owned(), it.to_uppercase()]);
    spellings.map(|it| path.with_extension(it)).find(|other| other.symlink_metadata().is_ok())
}

/// Whether a file is the expected output of a sample, of whichever exercise.
pub(super) fn is_answer(path: &Path) -> bool {
    has_extension(path, &ANSWERS) && partner(path, &["in"]).is_some()
}

impl Exercise {
    /// The folder of samples for the programs in `folder`, or for the one of them that is called `stem`.
    pub fn folder_for(lab: &Lab, folder: &Path, stem: Option<&OsStr>) -> Result<Option<PathBuf>, String> {
        let mut places = places(lab, folder, stem);
        match (places.iter().position(|place| has_samples(place)), &lab.test.samples) {
            (Some(at), _) => Ok(Some(places.swap_remove(at))),
            (None, Some(told)) if !lab.path.with_file_name(told).is_dir() => Err(format!(
                "{} says that the samples are in `{}`, but there is no such folder.",
                printable::path(&lab.path),
                printable::path(told)
            )),
            (None, Some(_)) => Ok(places.pop()),
            (None, None) => Ok(None),
        }
    }

    pub fn read(folder: &Path, rules: Rules) -> Result<Exercise, String> {
        let unreadable = |path: &Path, why: files::OpenError| format!("Cannot read {}: {why}.", printable::path(path));
        folder.read_dir().map_err(|error| {
            format!("Cannot read the samples in {}: {}.", printable::path(folder), files::reason(&error))
        })?;
        let mut paths: Vec<PathBuf> = files_in(folder).collect();
        paths.sort_by_cached_key(|path| in_natural_order(&path.to_string_lossy()));

        let (mut samples, mut bytes) = (Vec::new(), 0);
        let in_folder = |path: &Path| path.strip_prefix(folder).unwrap_or(path).to_owned();
        for path in paths.iter().filter(|path| is_input(path)) {
            let lacks = || {
                let answer = printable::path(Path::new(path.with_extension("out").file_name().unwrap_or_default()));
                format!("The sample {} has no {answer} beside it.", printable::path(path))
            };
            let read = |path: &Path| files::read_bytes_unasked(path, MOST_BYTES).map_err(|why| unreadable(path, why));
            let (input, expected) = (read(path)?, read(&partner(path, &ANSWERS).ok_or_else(lacks)?)?);
            bytes += input.len() + expected.len();
            if bytes > MOST_BYTES_IN_ALL {
                return Err(format!("The samples in {} are larger than 1 GiB.", printable::path(folder)));
            }
            let name = printable::path(&in_folder(path).with_extension(""));
            let expected = rules.strictness.text_of_sample(&expected);
            samples.push(Arc::new(Sample { name, input: as_typed(input, &rules), expected }));
        }
        if samples.is_empty() {
            return Err(format!("There is no NAME.in with a NAME.out or NAME.ans in {}.", printable::path(folder)));
        }
        let strays = paths.iter().filter(|path| has_extension(path, &ANSWERS) && !is_answer(path));
        Ok(Exercise {
            strays: strays.map(|path| in_folder(path)).collect(),
            folder: folder.canonicalize().map_err(|error| unreadable(folder, error.into()))?,
            samples,
            rules,
        })
    }
}

/// Input as a keyboard would give it, however the file was saved. What is not text stays as it is.
pub(super) fn as_typed(input: Vec<u8>, rules: &Rules) -> Vec<u8> {
    let is_text = files::read(&input[..], u64::MAX).is_ok_and(|file| !file.form.has_stand_ins());
    if rules.strictness == Strictness::Exact || !is_text {
        return input;
    }
    let mut text = rules.strictness.text_of_sample(&input);
    if !text.is_empty() && !text.ends_with('\n') {
        text.push('\n');
    }
    text.into_bytes()
}

/// A key by which `2` comes before `10`.
fn in_natural_order(name: &str) -> Vec<(usize, Vec<u8>)> {
    let runs = name.as_bytes().chunk_by(|left, right| left.is_ascii_digit() && right.is_ascii_digit());
    runs.map(|run| (if run[0].is_ascii_digit() { run.len() } else { 0 }, run.to_vec())).collect()
}
