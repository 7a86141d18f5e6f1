//! Recording a run, and moving about in it.

use std::sync::Arc;

use super::running;
use crate::run::{self, Console, Job, Outcome, Typed};
use crate::samples::{Case, Sample};
use crate::trace::{self, Direction, Move, Options, Recording, Trace};
use crate::workspace::{Basis, Content, Editor, Ended, Feed, Kind, Part, Samples, Stepper};

/// Where a new recording opens.
#[derive(Clone)]
enum Opening {
    Start,
    Crash,
    /// At the step that printed this line and character of standard output, each counted from 1.
    Output(usize, usize),
}

/// Records the run that the pane shows once more, or else a new one on what the user types.
pub fn record(editor: &mut Editor) {
    let (mut program, mut from_line) = (running::meant_program(editor), None);
    if let Some(Content::Stepper(stepper)) = editor.pane.content() {
        let is_in_front = [Some(&stepper.basis.path), stepper.shown_in.as_ref()].contains(&editor.file().path.as_ref());
        if is_in_front && !editor.pane.has_keys() && !stepper.basis.is_outdated() {
            return editor.pane.take_keys();
        }
        // After an edit, the line that the last recording began at may have moved.
        from_line = stepper.from_line.filter(|_| editor.pane.has_keys() && !stepper.basis.is_outdated());
        program = program.or(is_in_front.then(|| stepper.basis.path.clone()));
    }
    running::with_job(editor, program, move |editor, job| start(editor, job, from_line));
}

pub fn record_from_cursor(editor: &mut Editor) {
    let file = editor.file();
    let line = file.document.line_index(file.cursor()) + 1;
    running::with_job(editor, None, move |editor, job| start(editor, job, Some(line)));
}

fn start(editor: &mut Editor, job: Job, from_line: Option<usize>) {
    if let Err(why) = trace::can_record(&job.language) {
        return editor.warn(why);
    }
    let content = editor.pane.content().filter(|content| content.basis().path == job.path);
    let (feed, opening) = match content {
        Some(Content::Output(output)) => {
            (Feed::Typed(output.typed.clone()), output.crash().map_or(Opening::Start, |_| Opening::Crash))
        }
        Some(Content::Samples(samples)) if let Some(case) = samples.case() => {
            (Feed::Sample(case.sample.clone()), fault_in(case))
        }
        Some(Content::Stepper(stepper)) => (stepper.feed.clone(), Opening::Start),
        _ => (Feed::Typed(Typed::default()), Opening::Start),
    };
    let is_same_run = from_line.is_none() && content.is_some_and(|content| !content.basis().is_outdated());
    let opening = if is_same_run { opening } else { Opening::Start };
    let options = Options { start: from_line, ..Options::default() };
    match feed {
        Feed::Typed(earlier) => record_typed(editor, job, options, earlier, opening),
        Feed::Sample(sample) => record_sample(editor, job, options, sample, opening),
    }
}

fn fault_in(case: &Case) -> Opening {
    case.difference.as_ref().map_or(Opening::Crash, |difference| Opening::Output(difference.line, difference.column))
}

fn record_typed(editor: &mut Editor, job: Job, options: Options, earlier: Typed, opening: Opening) {
    let console = running::open_console(editor, &job.path, earlier.clone(), true);
    let for_run = console.clone();
    editor.in_background(
        move || attend(&job, &options, &for_run, earlier),
        move |editor, recorded| {
            if !running::is_awaited(editor, &console) {
                return;
            }
            let (outcome, trace) = match recorded {
                Ok((outcome, trace)) => (Ok(outcome), trace),
                Err(why) => (Err(why), None),
            };
            match (outcome, &mut editor.pane.output) {
                // The last run's mark on the crash or the loop is still true.
                (Ok(outcome), Some(output))
                    if trace.as_ref().is_some_and(|it| it.crash.is_some() || it.is_cut_short) =>
                {
                    output.ended = Some(Ended::plainly(outcome.ending));
                }
                (outcome, _) => running::finish(editor, outcome),
            }
            if let Some((output, trace)) = editor.pane.output.as_ref().zip(trace) {
                let feed = Feed::Typed(output.typed.clone());
                open(editor, Stepper::new(output.basis.clone(), trace, feed, options.start), opening);
            }
        },
    );
}

/// With no trace, the outcome says why there is none.
fn attend(job: &Job, options: &Options, console: &Console, earlier: Typed) -> Result<(Outcome, Option<Trace>), String> {
    let recording = Recording::new(&job.path, &job.language, &job.recipe, options)?;
    let outcome = run::build(&recording.plan, console)?;
    if !outcome.is_built {
        return Ok((outcome, None));
    }
    let (status, _) = console
        .attend(recording.command(), earlier, None, &|bytes| recording.hear(bytes))
        .map_err(|error| run::not_started(&recording.plan, &error))?;
    let (summary, trace) = match recording.finish(status) {
        Ok(trace) => (None, Some(trace)),
        Err(why) => (Some(why), None),
    };
    Ok((Outcome { ending: "The recording has ended.".to_owned(), summary, ..outcome }, trace))
}

fn record_sample(editor: &mut Editor, job: Job, options: Options, sample: Arc<Sample>, opening: Opening) {
    editor.pane.stop();
    let basis = Basis::new(&job.path, &editor.files);
    let samples = editor.pane.samples.get_or_insert_with(|| Samples::new(basis.clone()));
    let work = samples.begin_work(format!("Recording a run on sample {}", sample.name));
    editor.notice = None;
    editor.pane.show(Kind::Samples);
    editor.pane.take_keys();
    let (for_run, feed) = (work.clone(), Feed::Sample(sample.clone()));
    let build_it = format!(" {} shows why.", editor.settings.keymap.how_to("run"));
    editor.in_background(
        move || {
            trace::record(&job.path, &job.language, &job.recipe, &options, &sample.input, &for_run.cancel)
                .map_err(|failure| failure.sentence + failure.build_output.map_or("", |_| &build_it))
        },
        move |editor, trace| {
            if editor.pane.samples.as_mut().is_some_and(|samples| samples.end_work(&work)) {
                match trace {
                    Ok(trace) => open(editor, Stepper::new(basis, trace, feed, options.start), opening),
                    Err(why) => editor.warn(why),
                }
            }
        },
    );
}

fn open(editor: &mut Editor, mut stepper: Stepper, opening: Opening) {
    let trace = &stepper.trace;
    let (at, remark) = match opening {
        Opening::Crash | Opening::Output(..) if let Some(step) = trace.crash => (step, None),
        Opening::Output(line, column) if !trace.is_cut_short => {
            match trace.maker_of_offset(offset_in_output(trace, line, column)) {
                end if end == trace.end() => {
                    (end, Some("The program ends here, with less output than expected.".into()))
                }
                step => (step, Some(format!("This line prints the first difference, on line {line} of the output."))),
            }
        }
        _ => (0, trace.is_cut_short.then(|| trace.ending.clone())),
    };
    stepper.go_to(at);
    stepper.basis.follow(&editor.files);
    editor.pane.stepper = Some(stepper);
    editor.pane.show(Kind::Stepper);
    if editor.pane.has_keys() && editor.dialog.is_none() {
        follow(editor);
        remark.into_iter().for_each(|remark| editor.say(remark));
    }
    editor.settle();
}

/// The byte of standard output at a line and a character, or the end of that line.
fn offset_in_output(trace: &Trace, line: usize, column: usize) -> usize {
    let output: Vec<u8> = trace.printed().filter(|it| !it.is_error).flat_map(|it| it.bytes).copied().collect();
    let mut lines = output.split_inclusive(|&byte| byte == b'\n');
    let start: usize = lines.by_ref().take(line.saturating_sub(1)).map(<[u8]>::len).sum();
    let line = lines.next().unwrap_or_default();
    let mut characters = (0..line.len()).filter(|&at| line[at] & 0xC0 != 0x80);
    start + characters.nth(column.saturating_sub(1)).unwrap_or(line.len().saturating_sub(1))
}

/// Brings the chosen call's line into view.
pub fn follow(editor: &mut Editor) {
    let Some(stepper) = editor.pane.stepper.as_ref().filter(|stepper| !stepper.basis.is_outdated()) else { return };
    let (basis, path, line) = (stepper.basis.clone(), stepper.call().path.to_owned(), stepper.call().line);
    let is_shown = running::show_line(editor, &basis, &path, line);
    let shown_in = editor.file().path.clone().filter(|shown| is_shown && super::paths::real_path(shown) == path);
    if let Some(stepper) = &mut editor.pane.stepper {
        stepper.shown_in = shown_in;
    }
}

pub fn go(editor: &mut Editor, how: Move, direction: Direction) {
    let Some(stepper) = &mut editor.pane.stepper else { return };
    stepper.run_to(stepper.trace.go(stepper.at, how, direction));
    follow(editor);
}

pub fn go_to_bound(editor: &mut Editor, direction: Direction) {
    let Some(stepper) = &mut editor.pane.stepper else { return };
    stepper.go_to(if direction == Direction::Forwards { stepper.trace.end() } else { 0 });
    follow(editor);
}

pub fn go_to_cursor(editor: &mut Editor, direction: Direction) {
    let (file, Some(stepper)) = (&editor.files[editor.current], &mut editor.pane.stepper) else { return };
    if stepper.basis.is_outdated() || !stepper.basis.holds_for(file) {
        return editor.warn("The text has changed, so its lines are not those of the recording.");
    }
    let (line, from) = (file.document.line_index(file.cursor()) + 1, stepper.at);
    let Some(at) = file.path.as_ref().and_then(|path| stepper.trace.to_line(from, path, line, direction)) else {
        return editor.say(format!("Line {line} did not run in this recording."));
    };
    stepper.run_to(at);
    follow(editor);
    match direction {
        Direction::Forwards if at <= from => editor.say(format!("This is the last time that line {line} runs.")),
        Direction::Backwards if at >= from => editor.say(format!("This is the first time that line {line} runs.")),
        _ => {}
    }
}

/// For Enter: goes to the step that made what is chosen.
pub fn go_to_chosen(editor: &mut Editor) {
    let Some(stepper) = &mut editor.pane.stepper else { return };
    let remark = match stepper.part {
        Part::Code => return go_to_cursor(editor, Direction::Forwards),
        Part::Variables => go_to_last_change(stepper),
        Part::Output => go_to_printing(stepper),
        Part::Calls => go_to_call(stepper),
    };
    follow(editor);
    editor.say(remark);
}

fn go_to_last_change(stepper: &mut Stepper) -> String {
    let variables = stepper.variables();
    let Some(variable) = stepper.chosen_variable(&variables).map(|index| &variables[index]) else {
        return "No variable is chosen. Up and Down choose one.".to_owned();
    };
    let (name, value) = (variable.name.to_owned(), variable.value.to_owned());
    let Some(step) = stepper.trace.last_change(stepper.at, stepper.up, &name) else {
        return format!("`{name}` has not changed since the recording began.");
    };
    stepper.go_to(step);
    stepper.choose_variable(name.clone());
    format!("Line {} is about to make `{name}` {value}.", stepper.call().line)
}

fn go_to_printing(stepper: &mut Stepper) -> String {
    let Some(index) = stepper.chosen_line() else { return "The program prints nothing.".to_owned() };
    let Some(step) = stepper.trace.maker_of_line(index) else {
        return "That was printed before the recording began.".to_owned();
    };
    stepper.go_to(step);
    stepper.choose_part(Part::Variables);
    format!("Line {} is about to print: {}", stepper.call().line, stepper.trace.output_line(stepper.trace.end(), index))
}

fn go_to_call(stepper: &mut Stepper) -> String {
    let depth = stepper.call().depth;
    let mut at = stepper.at;
    while at > 0 && stepper.trace.call(at).depth > depth {
        at = stepper.trace.go(at, Move::Out, Direction::Backwards);
    }
    if at == stepper.at {
        return "This is the present call. Down chooses the one that made it.".to_owned();
    }
    stepper.go_to(at);
    format!("Line {} is about to run.", stepper.call().line)
}
