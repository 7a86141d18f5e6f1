//! Asks the real compiler once a text has stayed the same for a moment.
//!
//! One thread serves all files, so a process never runs two compilers at once. It blocks while nothing changes.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

use darn_engine::Analyzer;

use super::{Waker, worker};
use crate::compile::{Examination, Findings, Session, Subject};

/// From the last change to the start of the compiler.
const PAUSE: Duration = Duration::from_millis(400);
/// darn's own analysis, the copy and the confinement are made in this last part of the pause.
const HEAD_START: Duration = Duration::from_millis(50);
/// After this long with nothing to do, the warm compiler ends and the precompiled headers are removed.
const LONGEST_IDLE: Duration = Duration::from_secs(180);

/// The asking for one file. Each question withdraws the one before it.
#[derive(Default)]
pub struct Asker {
    /// Only while more may come.
    answers: Option<Receiver<Findings>>,
    cancel: Arc<AtomicBool>,
}

struct Job {
    subject: Box<dyn FnOnce() -> Option<Subject> + Send>,
    text: String,
    due: Instant,
    cancel: Arc<AtomicBool>,
    answers: Sender<Findings>,
    waker: Waker,
}

impl Asker {
    /// The errors come first, and then the same with their fixes. `subject` is called on the other thread.
    pub fn ask(&mut self, subject: impl FnOnce() -> Option<Subject> + Send + 'static, text: String, waker: Waker) {
        static JOBS: LazyLock<Sender<Job>> = LazyLock::new(|| {
            let (sender, jobs) = channel();
            // With no thread there is never an answer, and nothing else is lost.
            let _ = worker::thread().spawn(move || serve(&jobs));
            sender
        });
        let (answers, receiver) = channel();
        *self = Asker { answers: Some(receiver), cancel: Arc::default() };
        let (subject, cancel) = (Box::new(subject), Arc::clone(&self.cancel));
        let _ = JOBS.send(Job { subject, text, due: Instant::now() + PAUSE, cancel, answers, waker });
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

fn answer(Job { subject, text, due, cancel, answers, waker }: Job, session: &mut Session) -> Option<()> {
    let is_wanted = || !cancel.load(Ordering::Relaxed);
    let wait_until = |time: Instant| {
        // A parked thread shows as idle to tools that wait for darn to settle, which a sleeping one does not.
        while is_wanted() && Instant::now() < time {
            std::thread::park_timeout(time.saturating_duration_since(Instant::now()));
        }
        is_wanted().then_some(())
    };
    let tell = |findings: &Findings| (is_wanted() && answers.send(findings.clone()).is_ok()).then(&*waker);
    wait_until(due - HEAD_START)?;
    let subject = subject()?;
    let own = Analyzer::once(subject.language.clone(), &text, &subject.options).problems;
    let mut examination = Examination::new(&subject, &text, own);
    session.start_no_compiler_before(due);
    let mut findings = examination.ask(session, &cancel);
    wait_until(due)?;
    tell(&findings)?;
    session.warm_up();
    if examination.try_fixes(&mut findings, session, &cancel) {
        tell(&findings)?;
    }
    Some(())
}
