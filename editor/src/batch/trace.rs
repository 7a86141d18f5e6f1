//! `darn trace`: records a run, and prints its steps.

use std::collections::BTreeMap;
use std::io::{self, IsTerminal, Read, Write};
use std::num::{NonZeroU32, NonZeroUsize};
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;

use clap::{Args, ValueEnum, ValueHint};
use serde::Serialize;

use super::console::{Console, Palette};
use super::recipes::Recipes;
use super::sources::{Loaded, Reader, Source};
use super::{Outcome, Status, trace_table};
use crate::run::{self, complaints};
use crate::settings::Lab;
use crate::trace::{self, Failure, Options, Recording};
use crate::{files, printable};

const MOST_INPUT: u64 = 64 << 20;

const AFTER_HELP: &str = "\
The program reads darn's standard input. Each step is shown before its line runs.

Exit status:
  0 if the program ran to its end, 1 if it crashed or met a limit, 2 if no step could be recorded

Examples:
  darn trace marks.py < samples/1.in         Print a trace table
  darn trace --from 40 --steps 50 sort.c     Fifty steps, from when line 40 is first reached
  darn trace --format json Main.java         A line of JSON for each step";

#[derive(Debug, Args)]
#[command(after_help = AFTER_HELP)]
pub struct Trace {
    /// A program in Python, Java, C, C++, Pascal or JavaScript
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    path: PathBuf,
    /// How to print the steps
    #[arg(long, value_name = "FORMAT", default_value = "table")]
    format: Format,
    /// Record from when this line of the file is first reached
    #[arg(long, value_name = "LINE")]
    from: Option<NonZeroUsize>,
    /// Stop the program after so many steps [default: 100000]
    #[arg(long, value_name = "COUNT")]
    steps: Option<NonZeroU32>,
    /// Stop the program after recording for so long [default: 10]
    #[arg(long, value_name = "SECONDS")]
    seconds: Option<NonZeroU32>,
    /// The language [default: by the file's name or #! line]
    #[arg(long, short, value_name = "NAME")]
    language: Option<String>,
    /// Run the commands in the lab's .darn.toml without asking
    #[arg(long)]
    trust_lab: bool,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Format {
    Table,
    Json,
}

#[derive(Serialize)]
struct JsonStep<'a> {
    file: String,
    line: usize,
    function: &'a str,
    depth: usize,
    variables: BTreeMap<&'a str, &'a str>,
    #[serde(skip_serializing_if = "str::is_empty")]
    output: &'a str,
    #[serde(skip_serializing_if = "str::is_empty")]
    errors: &'a str,
}

impl Trace {
    pub fn run(self) -> Outcome {
        let mut console = Console::new();
        let trace = match self.record() {
            Ok(trace) => trace,
            Err(Failure { sentence, build_output }) => {
                let said: String =
                    build_output.unwrap_or_default().split_inclusive('\n').map(complaints::for_people).collect();
                console.remark(&printable::lines(&said))?;
                return Err(format!("cannot trace {}: {sentence}", printable::path(&self.path)).into());
            }
        };
        let is_whole = !trace.is_cut_short && trace.crash.is_none();
        let ending = match trace.crash.map(|step| (step, trace.call(step))) {
            Some((step, call)) => format!("Step {}, {} line {}: {}", step + 1, call.file, call.line, trace.ending),
            None => trace.ending.clone(),
        };
        match self.format {
            Format::Table => {
                trace_table::print(&trace, Palette::of_output(), &mut console)?;
                console.print(format!("\n{ending}\n"))?;
            }
            Format::Json => {
                self.print_json(&trace, &mut console)?;
                if !is_whole {
                    console.complain(ending)?;
                }
            }
        }
        console.flush()?;
        Ok(if is_whole { Status::Clean } else { Status::Problems })
    }

    fn record(&self) -> Result<trace::Trace, Failure> {
        let source = Source::new(self.path.clone());
        if source.is_standard_input() {
            return Err("standard input is for the program to read, so name a file".to_owned().into());
        }
        let reader = Reader::new(self.language.as_deref()).map_err(|error| error.to_string())?;
        let Loaded { language, .. } = reader.load(&source)?;
        let language = &language.about().name;
        trace::can_record(language)?;
        let path = std::path::absolute(&self.path).map_err(|error| files::reason(&error))?;
        let recipe = Recipes::load().agreed(&Lab::of(&path)?, language, self.trust_lab)?;
        let usual = Options::default();
        let options = Options {
            start: self.from.map(NonZeroUsize::get),
            steps: self.steps.map_or(usual.steps, |steps| steps.get() as usize),
            seconds: self.seconds.map_or(usual.seconds, NonZeroU32::get),
        };
        if io::stdin().is_terminal() {
            return record_typed(&Recording::new(&path, language, &recipe, &options)?);
        }
        let mut input = Vec::new();
        let read = io::stdin().take(MOST_INPUT + 1).read_to_end(&mut input);
        if read.map_err(|error| format!("its input cannot be read: {}", files::reason(&error)))? as u64 > MOST_INPUT {
            return Err(format!("its input is longer than {} MiB", MOST_INPUT >> 20).into());
        }
        trace::record(&path, language, &recipe, &options, &input, &AtomicBool::new(false))
    }

    fn print_json(&self, trace: &trace::Trace, console: &mut Console) -> io::Result<()> {
        let mut printed = BTreeMap::<(usize, bool), Vec<u8>>::new();
        for piece in trace.printed() {
            if let Some(step) = piece.maker {
                printed.entry((step, piece.is_error)).or_default().extend(piece.bytes);
            }
        }
        let folder = self.path.parent().unwrap_or(Path::new(""));
        for at in 0..trace.end() {
            let call = trace.call(at);
            let [output, errors] = [false, true]
                .map(|is_error| String::from_utf8_lossy(printed.get(&(at, is_error)).map_or(&[], |it| it)));
            let step = JsonStep {
                file: folder.join(call.file).to_string_lossy().into_owned(),
                line: call.line,
                function: call.function,
                depth: call.depth,
                variables: trace.variables(at, 0, at).into_iter().map(|it| (it.name, it.value)).collect(),
                output: &output,
                errors: &errors,
            };
            console.print(serde_json::to_string(&step)? + "\n")?;
        }
        Ok(())
    }
}

/// The program reads the keyboard as it runs, and its prompts are shown on standard error.
fn record_typed(recording: &Recording) -> Result<trace::Trace, Failure> {
    recording.build(&AtomicBool::new(false))?;
    let run = || {
        let (mut reader, writer) = io::pipe()?;
        let mut child = recording.command().stdout(writer.try_clone()?).stderr(writer).spawn()?;
        let mut chunk = [0; 8192];
        while let Ok(count @ 1..) = reader.read(&mut chunk) {
            let _ = io::stderr().write_all(&recording.hear(&chunk[..count]));
        }
        child.wait()
    };
    let status = run().map_err(|error| run::cannot_start(&recording.plan.run, &error))?;
    let _ = writeln!(io::stderr());
    Ok(recording.finish(status)?)
}
