//! `darn fix`: takes the sure fixes, or every first fix, and saves as the editor does.
//!
//! Standard output carries only a diff or the mended standard input. All that is said about them goes to standard error.

use std::collections::HashSet;
use std::io::{self, IsTerminal};

use clap::Args;
use darn_engine::{Limit, Mended, Unchecked};

use super::compiling::{self, Compilers};
use super::console::{Console, Palette};
use super::lines::Lines;
use super::report::Report;
use super::sources::{Loaded, Selection, Source};
use super::{Outcome, Status, diff, workers};
use crate::files::{self, Fingerprint, Form, Opened};
use crate::wording::counted;
use crate::{platform, printable};

const AFTER_HELP: &str = "\
Exit status:
  0 if no problem is left, 1 if some are (--diff leaves them all), 2 if something could not be done

Examples:
  darn fix src                          Take the sure fixes in a whole folder, and list what is left
  darn fix --guess --diff main.c        Show what the guesses would change too
  darn fix --guess main.c               Make those changes
  darn fix --guess --compile main.c     Prefer the guesses that the real compiler accepts
  darn fix --language json - < a > b    Mend standard input onto standard output";

#[derive(Debug, Args)]
#[command(after_help = AFTER_HELP)]
pub struct Fix {
    #[command(flatten)]
    selection: Selection,
    /// Print the changes as a unified diff, and write no file
    #[arg(long)]
    diff: bool,
    /// Take the first fix of every problem, sure or not
    #[arg(long)]
    guess: bool,
    /// Take only the sure fixes, which is the default
    #[arg(long, conflicts_with = "guess")]
    sure: bool,
}

/// What there is to say about a file.
struct Done {
    output: Vec<u8>,
    remarks: String,
    fixed: usize,
    left: usize,
    /// Whether an error that is left has a fix.
    has_guess: bool,
    limit: Option<Limit>,
    unchecked: Option<Unchecked>,
}

impl Fix {
    pub fn run(self) -> Outcome {
        let mut console = Console::new();
        let (mut sources, reader) = self.selection.find(&mut console)?;
        // Two threads must not mend one file under two of its names.
        let mut seen = HashSet::new();
        sources.retain(|source| platform::identity(&source.path).is_none_or(|identity| seen.insert(identity)));
        let (options, names) = (self.selection.options(), diff::Names::of(&sources));
        let (mut has_printed, mut has_guess) = (false, false);
        let (mut status, mut all_clean) = (Status::Clean, true);
        let compilers = self.selection.compile.then(Compilers::new);

        let fix = |source: &Source| {
            let loaded = reader.load(source)?;
            let options = source.options(&options, &loaded);
            let (mended, shortfall) =
                match compilers.as_ref().and_then(|it| it.mend(source, &loaded, &options, !self.guess)) {
                    Some((mended, findings)) => (mended, compiling::shortfall(&findings, source)),
                    None => (darn_engine::mend(&loaded.language, &loaded.file.text, &options, !self.guess), None),
                };
            Ok((self.deliver(source, &loaded, &mended, &names)?, shortfall))
        };
        workers::in_order(&sources, self.selection.jobs, &mut console, fix, |console, source, done| {
            let (done, shortfall) = match done {
                Ok(done) => done,
                Err(reason) => {
                    status = Status::Failed;
                    return console.complain(format_args!("cannot fix {}: {reason}", source.name()));
                }
            };
            console.print(&done.output)?;
            has_printed |= !done.output.is_empty();
            has_guess |= done.has_guess;
            console.remark(&done.remarks)?;
            status = status.max(Status::of(done.left + if self.diff { done.fixed } else { 0 }, done.limit));
            all_clean &= done.fixed == 0 && done.unchecked.is_none() && !source.is_standard_input();
            if let Some((remark, least)) = shortfall {
                status = status.max(least);
                console.complain(remark)?;
            }
            if let Some(it) = done.unchecked {
                console.complain(format_args!("{} is unchecked {}: {}", source.name(), it.lines(), it.why))?;
            }
            match done.limit {
                Some(limit) => console.complain(format_args!("stopped fixing {}: {limit}", source.name())),
                None => Ok(()),
            }
        })?;

        if self.diff && has_printed && names.are_absolute() {
            console
                .remark("`patch` does not leave the folder that it works in: apply this with `patch -p0 -d /`.\n")?;
        }
        if has_guess && !self.guess {
            console.remark("Only sure fixes are taken. `darn fix --guess --diff` shows the guesses for the rest.\n")?;
        }
        if all_clean && status == Status::Clean {
            console.remark(&format!("Nothing to fix in {}.\n", counted(sources.len(), "file", "files")))?;
        }
        console.flush()?;
        Ok(status)
    }

    /// Sends the mended text where it belongs: to its file, into a diff, or to standard output.
    fn deliver(&self, source: &Source, loaded: &Loaded, mended: &Mended, names: &diff::Names) -> Result<Done, String> {
        let file = &loaded.file;
        let (name, changed) = (source.name(), mended.text != file.text);
        let mut output = Vec::new();
        match (self.diff, source.is_standard_input()) {
            (true, _) if changed => output = changes(&names.of_source(source), file, &mended.text)?,
            (false, true) if io::stdout().is_terminal() => output = printable::lines(&mended.text).into_bytes(),
            (false, true) => output = encoded(file.form, &mended.text)?,
            (false, false) if changed => save(source, file, &mended.text)?,
            _ => {}
        }

        let mut remarks = String::new();
        if changed {
            let verb = if self.diff { "would fix" } else { "fixed" };
            remarks = format!("{name}: {verb} {}\n", counted(mended.fixed, "problem", "problems"));
        }
        let report = Report { name: &name, lines: &Lines::new(&mended.text), palette: Palette::of_errors() };
        let refusal = loaded.refusal(&mended.text);
        remarks.extend(refusal.iter().map(|refusal| report.short_refusal(refusal)));
        remarks.extend(mended.left.problems.iter().map(|problem| report.short(problem)));
        let left =
            mended.left.problems.iter().filter(|problem| !problem.is_doubt).count() + usize::from(refusal.is_some());
        Ok(Done {
            output,
            remarks,
            fixed: mended.fixed,
            left,
            has_guess: mended.left.problems.iter().any(|problem| !problem.is_doubt && !problem.fixes.is_empty()),
            limit: mended.left.limit,
            unchecked: mended.left.unchecked,
        })
    }
}

fn save(source: &Source, file: &Opened, text: &str) -> Result<(), String> {
    if Fingerprint::of_file(&source.path).map_err(|error| files::reason(&error))? != Some(file.fingerprint) {
        return Err("something else changed it while darn was at work".into());
    }
    platform::uninterrupted(|| files::save(&source.path, &[text], file.form)).map_err(|error| error.to_string())?;
    Ok(())
}

fn encoded(form: Form, text: &str) -> Result<Vec<u8>, String> {
    form.encode(&[text]).map_err(|error| error.to_string())
}

/// In the file's own encoding where `patch` can apply that, and otherwise in UTF-8 to be read.
fn changes(name: &str, file: &Opened, text: &str) -> Result<Vec<u8>, String> {
    let as_text = || diff::unified(name, file.text.as_bytes(), text.as_bytes());
    Ok(if io::stdout().is_terminal() {
        diff::for_terminal(&String::from_utf8_lossy(&as_text()), Palette::of_output()).into_bytes()
    } else if file.form.extends_ascii() {
        diff::unified(name, &encoded(file.form, &file.text)?, &encoded(file.form, text)?)
    } else {
        as_text()
    })
}
