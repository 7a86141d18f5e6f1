//! Asks the real compiler once a text has stayed the same for a moment.
//!
//! One thread serves all files, so a process never runs two compilers at once. It blocks while nothing changes.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

use darn_engine::Analyzer;

use super::background::wait_unless_cancelled;
use super::{Waker, worker};
use crate::compile::{Examination, Findings, Session, Subject};

/// From the last change to the start of the compiler.
const PAUSE: Duration = Duration::from_millis(400);
/// darn's own analysis, the copy and the confinement are made in this last part of the pause.
const HEAD_START: Duration = Duration::from_millis(50);
/// After this long with nothing to do, the warm compiler ends and the precompiled headers are removed.
const LONGEST_IDLE: Duration = Duration::from_secs(180);

/// One file's questions to the compiler. Each question cancels the one before it.
#[derive(Default)]
pub struct Asker {
    /// `None` once no more answers can come.
    answers: Option<Receiver<Findings>>,
    cancel: Arc<AtomicBool>,
}

struct Job {
    question: Box<dyn FnOnce() -> Option<(Subject, String)> + Send>,
    due: Instant,
    cancel: Arc<AtomicBool>,
    answers: Sender<Findings>,
    waker: Waker,
}

impl Asker {
    /// The errors come first, and then the same with their fixes. `question` gives what to check and its text. It is
    /// called on the other thread, and only if the pause lasts.
    pub fn ask(&mut self, question: impl FnOnce() -> Option<(Subject, String)> + Send + 'static, waker: Waker) {
        static JOBS: LazyLock<Sender<Job>> = LazyLock::new(|| {
            let (sender, jobs) = channel();
            // With no thread there is never an answer, and nothing else is lost.
            let _ = worker::thread().spawn(move || serve(&jobs));
            sender
        });
        let (answers, receiver) = channel();
        *self = Asker { answers: Some(receiver), cancel: Arc::default() };
        let (question, cancel) = (Box::new(question), Arc::clone(&self.cancel));
        let _ = JOBS.send(Job { question, due: Instant::now() + PAUSE, cancel, answers, waker });
    }

    pub fn is_waiting(&self) -> bool {
        self.answers.is_some()
    }

    /// The newest answer to the last question, if one has come.
    pub fn receive(&mut self) -> Option<Findings> {
        let mut newest = None;
        loop {
            match self.answers.as_ref()?.try_recv() {
                Ok(findings) => newest = Some(findings),
                Err(why) => {
                    self.answers.take_if(|_| why == std::sync::mpsc::TryRecvError::Disconnected);
                    return newest;
                }
            }
        }
    }
}

impl Drop for Asker {
    fn drop(&mut self) {
        self.cancel.store(true, Ordering::Relaxed);
    }
}

fn serve(jobs: &Receiver<Job>) {
    while let Ok(first) = jobs.recv() {
        let (mut session, mut next) = (Session::with_low_priority(), Ok::<_, RecvTimeoutError>(first));
        while let Ok(job) = next {
            if catch_unwind(AssertUnwindSafe(|| answer(job, &mut session))).is_err() {
                session = Session::with_low_priority();
            }
            next = jobs.recv_timeout(LONGEST_IDLE);
        }
    }
}

fn answer(Job { question, due, cancel, answers, waker }: Job, session: &mut Session) -> Option<()> {
    let is_wanted = || !cancel.load(Ordering::Relaxed);
    let tell = |findings: &Findings| (is_wanted() && answers.send(findings.clone()).is_ok()).then(&*waker);
    wait_unless_cancelled(due - HEAD_START, &cancel)?;
    let (subject, text) = question()?;
    let own = Analyzer::once(subject.language.clone(), &text, &subject.options).problems;
    let mut examination = Examination::new(&subject, &text, own);
    session.start_no_compiler_before(due);
    let mut findings = examination.ask(session, &cancel);
    wait_unless_cancelled(due, &cancel)?;
    tell(&findings)?;
    session.warm_up();
    if examination.try_fixes(&mut findings, session, &cancel) {
        tell(&findings)?;
    }
    Some(())
}
