//! Trying the program on its samples, and keeping a run as one.

use std::sync::Arc;

use super::running;
use crate::run::Job;
use crate::samples::{self, Marks, Program, Verdict};
use crate::workspace::{Basis, Editor, Kind, Samples, Work};

pub fn run(editor: &mut Editor) {
    running::with_job(editor, running::meant_program(editor), |editor, job| {
        if !samples::exist(&job.path) {
            let how_to = |command| editor.settings.keymap.how_to(command);
            return editor.say(format!(
                "This program has no samples, such as samples/1.in with samples/1.out. After a run, {} keeps it as one.",
                how_to("save-sample")
            ));
        }
        let work = begin(editor, &job, "Trying the samples");
        let (for_run, repaint) = (work.clone(), editor.repainter());
        let progress = move |work: &Work, done, total| {
            work.set_title(format!("Trying the samples: {done} of {total}"));
            repaint();
        };
        editor.in_background(
            move || samples::run(&program(job), &for_run.cancel, &|done, total| progress(&for_run, done, total)),
            move |editor, marks| finish(editor, &work, marks),
        );
    });
}

fn program(Job { path, language, recipe }: Job) -> Program {
    Program { path, language, recipe }
}

/// Ends whatever is running, and shows a new run of the samples in the pane, with the focus.
fn begin(editor: &mut Editor, job: &Job, title: &str) -> Arc<Work> {
    editor.notice = None;
    editor.pane.stop();
    editor.pane.stepper = None;
    editor.pane.show(Kind::Samples);
    editor.pane.take_keys();
    editor.pane.samples.insert(Samples::new(Basis::new(&job.path, &editor.files))).begin_work(title.to_owned())
}

fn finish(editor: &mut Editor, work: &Arc<Work>, marks: Result<Marks, String>) {
    let Some(samples) = &mut editor.pane.samples else { return };
    if !samples.end_work(work) {
        return;
    }
    match marks {
        // Those that were stopped have neither passed nor failed.
        _ if work.is_stopped() => {}
        Ok(marks) => {
            samples.chosen = marks.cases.iter().position(|case| case.verdict != Verdict::Passed).unwrap_or(0);
            samples.marks = Some(marks);
        }
        Err(why) => editor.warn(why),
    }
    editor.settle();
}

pub fn save(editor: &mut Editor) {
    let run = editor.settings.keymap.how_to("run");
    let Some(output) = editor.pane.output.as_ref().filter(|it| it.ended.as_ref().is_none_or(|it| it.has_run)) else {
        return editor.say(format!("There is no run to keep. {run} runs the program."));
    };
    if output.is_running() {
        return editor.say("The program is still running.");
    } else if output.basis.is_outdated() {
        return editor.warn(format!("The text has changed since the last run. {run} runs it again."));
    }
    let (path, input) = (output.basis.path.clone(), output.typed.as_file());
    running::with_job(editor, Some(path), |editor, job| {
        editor.say("Running the program on that input again, to keep what it prints…");
        editor.in_background(
            move || samples::save(&program(job), &input, &false.into()),
            |editor, saved| match saved {
                Ok(sentence) => {
                    // The count in the bar would leave the new one out.
                    editor.pane.samples.take_if(|samples| samples.work.is_none());
                    editor.say(sentence);
                    editor.settle();
                }
                Err(why) => editor.warn(why),
            },
        );
    });
}
