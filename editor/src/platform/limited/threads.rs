//! Threads that are kept for the next job. The compiler is run in every pause, and each run needs two to read its output.

use std::io;
use std::sync::mpsc::{self, Sender};
use std::sync::{Mutex, PoisonError};
use std::thread;

type Job = Box<dyn FnOnce() + Send>;

static IDLE: Mutex<Vec<Sender<Job>>> = Mutex::new(Vec::new());

/// Runs a job on an idle thread, or else on a new one. A job may block for as long as it likes.
pub fn on_kept_thread(job: impl FnOnce() + Send + 'static) -> io::Result<()> {
    let idle = IDLE.lock().unwrap_or_else(PoisonError::into_inner).pop();
    let worker = idle.map_or_else(start, Ok)?;
    worker.send(Box::new(job)).map_err(|_| io::Error::other("a thread has ended"))
}

fn start() -> io::Result<Sender<Job>> {
    let (worker, jobs) = mpsc::channel::<Job>();
    let own = worker.clone();
    thread::Builder::new().spawn(move || {
        for job in jobs {
            job();
            IDLE.lock().unwrap_or_else(PoisonError::into_inner).push(own.clone());
        }
    })?;
    Ok(worker)
}
