//! `darn test`: runs a program, or a class's programs, on an exercise's samples.

use std::collections::BTreeMap;
use std::error::Error;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use clap::{Args, ValueHint};
use darn_engine::Level;

use super::console::{Console, complain, find_languages};
use super::recipes::Recipes;
use super::test_class::{Entry, Finder, Shape};
use super::test_report::{Format, Report};
use super::{Outcome, Status, workers};
use crate::languages::Languages;
use crate::samples::{Cores, Exercise, Marker, Marks, Program, Rules, Submission, Verdict};
use crate::settings::{Amount, Lab, Recipe, Testing};
use crate::{files, platform, printable};

const BAR_WIDTH: usize = 20;
const CANNOT_CONFINE: &str = "this system cannot confine a program, so each submission could use the network and all \
    your files; to run them anyway, add --unconfined";

const AFTER_HELP: &str = "\
A sample is NAME.in with NAME.out or NAME.ans. The options from --main on can be set in the lab's .darn.toml.

Exit status:
  0 if every sample passes, 1 if one does not or a program had to be mended, 2 if something could not be done

Examples:
  darn test marks.py                         Run it on samples/ or tests/ beside it
  darn test --samples week3 handed-in        Mark a class: a file or a folder for each student
  darn test --mend --format csv handed-in    The same for a spreadsheet, with slips mended";

#[derive(Debug, Args)]
#[command(after_help = AFTER_HELP)]
pub struct Test {
    /// Programs, or folders with a file or a folder for each student
    #[arg(required = true, value_name = "PATH", value_hint = ValueHint::AnyPath)]
    paths: Vec<PathBuf>,
    /// Where the samples are [default: samples/ or tests/ beside the programs]
    #[arg(long, value_name = "FOLDER", value_hint = ValueHint::DirPath)]
    samples: Option<PathBuf>,
    /// How to print the results
    #[arg(long, value_name = "FORMAT", default_value = "table")]
    format: Format,
    /// Show each student's failures in full, as for a single program
    #[arg(long)]
    details: bool,
    /// If a program does not build, fix a copy of it and test that
    #[arg(long)]
    mend: bool,
    /// The language: a name, or the path of a definition [default: by the file's name or #! line]
    #[arg(long, short, value_name = "NAME|PATH")]
    language: Option<String>,
    /// How many programs to run at once [default: one for each core]
    #[arg(long, short, value_name = "COUNT")]
    jobs: Option<NonZeroUsize>,
    /// Run programs without the sandbox: they can use the network and all your files
    #[arg(long)]
    unconfined: bool,
    /// Run the commands in the lab's .darn.toml without asking
    #[arg(long)]
    trust_lab: bool,
    /// The file to run, where a student's folder has several programs
    #[arg(long, value_name = "NAME")]
    main: Option<String>,
    /// Compare byte for byte [default: blanks at the ends of lines and of the output do not count]
    #[arg(long, conflicts_with_all = ["tolerance", "relative_tolerance"])]
    exact: bool,
    /// How far a number may be from the expected one
    #[arg(long, value_name = "NUMBER")]
    tolerance: Option<Amount<true, 1_000_000>>,
    /// How far a number may be from the expected one, as a fraction of it
    #[arg(long, value_name = "NUMBER")]
    relative_tolerance: Option<Amount<true, 1>>,
    /// How long one run may take [default: 2 for C, C++, Go, Rust and Pascal, else 5]
    #[arg(long, value_name = "NUMBER")]
    seconds: Option<Amount<false, 3600>>,
    /// How much memory it may use [default: 512]
    #[arg(long, value_name = "NUMBER")]
    memory_mb: Option<Amount<false, 1_000_000>>,
    /// How much it may print [default: 8]
    #[arg(long, value_name = "NUMBER")]
    output_mb: Option<Amount<false, 1000>>,
    /// How many processes it may have at once [default: 16]
    #[arg(long, value_name = "COUNT")]
    processes: Option<Amount<false, 1000>>,
}

/// The submissions to one exercise.
struct Class {
    exercise: Exercise,
    entries: Vec<Entry>,
    /// By language.
    recipes: BTreeMap<String, Recipe>,
}

impl Test {
    pub fn run(self) -> Outcome {
        let (languages, recipes) = (find_languages(), Recipes::load());
        let class_of = |paths: &[PathBuf]| self.class_of(paths, &languages, &recipes);
        let classes = match class_of(&self.paths)? {
            Some(class) => vec![class],
            // Each may belong to an exercise of its own.
            None => {
                let own = |path| class_of(std::slice::from_ref(path))?.ok_or_else(|| no_samples(path));
                self.paths.iter().map(own).collect::<Result<_, _>>()?
            }
        };
        let count: usize = classes.iter().map(|class| class.entries.len()).sum();
        if !self.unconfined && !platform::can_confine() {
            if count > 1 {
                return Err(CANNOT_CONFINE.into());
            }
            complain("the program is not confined, as this system cannot do that");
        }

        let (mut console, mut status) = (Console::new(), Status::Clean);
        let mut report = Report::new(self.format, self.details || count == 1);
        for class in &classes {
            status = status.max(self.mark_all(class, count == 1, &mut report, &mut console)?);
        }
        report.finish(&mut console)?;
        console.flush()?;
        Ok(status)
    }

    /// `None` if these paths have no samples in common.
    fn class_of(
        &self,
        paths: &[PathBuf],
        languages: &Languages,
        recipes: &Recipes,
    ) -> Result<Option<Class>, Box<dyn Error>> {
        let mut folders = Vec::new();
        for path in paths {
            let folder = if path.is_dir() { path.clone() } else { Path::new(".").join(path).with_file_name("") };
            let folder = path.symlink_metadata().and_then(|_| folder.canonicalize());
            let unreadable =
                |error| format!("cannot test {}: {}", printable::path(path), files::OpenError::from(error));
            folders.push(folder.map_err(unreadable)?);
        }
        // What one student's folder says of samples or limits does not count for a class.
        let common = folders[0].ancestors().find(|above| folders.iter().all(|folder| folder.starts_with(above)));
        let Some(common) = common else { return Ok(None) };
        let lone_file = paths.first().filter(|path| paths.len() == 1 && !path.is_dir());
        let told = self.samples.as_deref().and_then(|folder| folder.canonicalize().ok());
        let lab = match told.as_deref().map(Lab::of_folder).transpose()? {
            Some(lab) if lab.path.is_file() => lab,
            _ => Lab::of_folder(common)?,
        };
        let mut folder = match &self.samples {
            Some(folder) => Some(folder.clone()),
            None => Exercise::folder_for(&lab, common, lone_file.and_then(|path| path.file_stem()))?,
        };
        if folder.is_none()
            && let Some(above) = common.parent()
        {
            folder = Exercise::folder_for(&lab, above, None)?;
        }
        let Some(folder) = folder else { return Ok(None) };

        let test = self.over(&lab.test);
        let mut rules = Rules::of(&test, &lab)?;
        rules.confines = !self.unconfined;
        let exercise = Exercise::read(&folder, rules)?;
        for stray in &exercise.strays {
            complain(format_args!("left out {}, as it has no .in beside it", printable::path(stray)));
        }
        let finder = Finder::new(languages, self.language.as_deref(), &lab, recipes, &exercise, test.main.as_deref())?;
        let (entries, mut agreed) = (finder.entries(paths)?, BTreeMap::new());
        for language in entries.iter().filter_map(Entry::language) {
            if !agreed.contains_key(language) {
                agreed.insert(language.to_owned(), recipes.agreed(&lab, language, self.trust_lab)?);
            }
        }
        Ok(Some(Class { exercise, entries, recipes: agreed }))
    }

    /// The lab's table, with the options in the place of what it says.
    fn over(&self, lab: &Testing) -> Testing {
        let (exact, tolerance, relative_tolerance) =
            match self.exact || self.tolerance.is_some() || self.relative_tolerance.is_some() {
                true => (Some(self.exact), self.tolerance, self.relative_tolerance),
                false => (lab.exact, lab.tolerance, lab.relative_tolerance),
            };
        Testing {
            main: self.main.clone().or(lab.main.clone()),
            exact,
            tolerance,
            relative_tolerance,
            seconds: self.seconds.or(lab.seconds),
            memory_mb: self.memory_mb.or(lab.memory_mb),
            output_mb: self.output_mb.or(lab.output_mb),
            processes: self.processes.or(lab.processes),
            ..lab.clone()
        }
    }

    fn mark_all(&self, class: &Class, is_alone: bool, report: &mut Report, console: &mut Console) -> Outcome {
        let Class { exercise, entries, .. } = class;
        let cores = &Cores::new(self.jobs.map_or_else(Cores::available, NonZeroUsize::get));
        let (samples_done, cancel) = (AtomicUsize::new(0), AtomicBool::new(false));
        let progress = |done, _| samples_done.store(done, Ordering::Relaxed);
        let marker = Marker { exercise, cores, cancel: &cancel, progress: &progress };
        let state = |done: usize| match entries.len() {
            1 => bar(samples_done.load(Ordering::Relaxed), exercise.samples.len(), "samples"),
            all => bar(done, all, "submissions"),
        };
        let mut status = Status::Clean;
        report.begin(exercise, entries, console)?;
        let mark = |entry: &Entry| self.mark(entry, class, is_alone, marker);
        workers::in_order_showing(entries, self.jobs, console, state, mark, |console, entry, marks| {
            status = status.max(match &marks {
                Ok(marks) if marks.verdict() == Verdict::Passed && marks.repairs.is_empty() => Status::Clean,
                Ok(_) => Status::Problems,
                Err(_) => Status::Failed,
            });
            report.add(entry, marks, console)
        })?;
        report.end(console)?;
        Ok(status)
    }

    fn mark(&self, entry: &Entry, class: &Class, is_alone: bool, marker: Marker) -> Result<Marks, String> {
        let (main, known, folder) = match &entry.shape {
            Shape::Program { main, language, folder } => (main, language, folder),
            Shape::Empty => return Ok(Marks::unrun(&class.exercise, Verdict::Empty, "There is no program in it.")),
            Shape::Unclear(why) => return Err(why.clone()),
        };
        let language = known.about().name.clone();
        let program = Program { path: main.clone(), recipe: class.recipes[&language].clone(), language };
        let is_anothers = |path: &Path| class.entries.iter().any(|other| other.holds(path));
        let submission = match folder {
            Some(folder) => Submission::folder(folder, &program),
            None if is_alone && entry.is_named => Submission::alone(&program),
            None => Submission::among_others(&program, is_anothers),
        }?;
        let marks = marker.mark(&submission)?;
        if self.mend && marks.verdict() == Verdict::NotBuilt && known.about().level != Level::Colour {
            let language = known.load().map_err(|error| error.to_string())?;
            return Ok(marker.mend(&submission, &language)?.unwrap_or(marks));
        }
        Ok(marks)
    }
}

fn no_samples(path: &Path) -> Box<dyn Error> {
    let advice = "put NAME.in and NAME.out in samples/ beside it, or name a folder with --samples";
    format!("found no samples for {}: {advice}", printable::path(path)).into()
}

fn bar(done: usize, all: usize, things: &str) -> String {
    format!("[{:-<BAR_WIDTH$}] {done} of {all} {things}", "#".repeat(BAR_WIDTH * done / all))
}
