//! Work that nobody waits for, on a thread of its own. Each job cancels the one before it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::Instant;

use super::{Waker, worker};

struct Job<K, T> {
    key: K,
    work: Box<dyn FnOnce(Arc<AtomicBool>) -> T + Send>,
    cancel: Arc<AtomicBool>,
}

/// A key of type `K` identifies a job: jobs with equal keys have the same result.
pub struct Background<K, T> {
    /// Started on first use.
    link: Option<Link<K, T>>,
    asked: Option<K>,
    done: Option<(K, T)>,
    cancel: Arc<AtomicBool>,
}

struct Link<K, T> {
    jobs: Sender<Job<K, T>>,
    results: Receiver<(K, T)>,
}

impl<K, T> Default for Background<K, T> {
    fn default() -> Self {
        Background { link: None, asked: None, done: None, cancel: Arc::default() }
    }
}

impl<K: Clone + PartialEq + Send + 'static, T: Default + Send + 'static> Background<K, T> {
    pub fn asked(&self) -> Option<&K> {
        self.asked.as_ref()
    }

    /// The job is given a flag that is set once its result is no longer wanted.
    pub fn ask(&mut self, key: K, waker: &Waker, job: impl FnOnce(Arc<AtomicBool>) -> T + Send + 'static) {
        std::mem::take(&mut self.cancel).store(true, Ordering::Relaxed);
        let cancel = Arc::clone(&self.cancel);
        self.asked = Some(key.clone());
        let link = self.link.get_or_insert_with(|| start(Arc::clone(waker)));
        // With no thread there is never a result, and nothing else is lost.
        let _ = link.jobs.send(Job { key, work: Box::new(job), cancel });
    }

    pub fn forget(&mut self) {
        self.cancel.store(true, Ordering::Relaxed);
        (self.asked, self.done) = (None, None);
    }

    /// The last result, which may be for an older key.
    pub fn done(&self) -> Option<&(K, T)> {
        self.done.as_ref()
    }

    /// Tells whether the result for the present key has just come.
    pub fn receive(&mut self) -> bool {
        self.wait_until(Instant::now())
    }

    /// Like [`Background::receive`], but waits for that result until the deadline.
    pub fn wait_until(&mut self, deadline: Instant) -> bool {
        let (Some(link), Some(asked)) = (&self.link, &self.asked) else { return false };
        if self.done.as_ref().is_some_and(|(key, _)| key == asked) {
            return false;
        }
        while let Ok((key, result)) = link.results.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
            if key == *asked {
                self.done = Some((key, result));
                return true;
            }
        }
        false
    }
}

/// Waits until `time`. `None` if the job is no longer wanted.
pub fn wait_unless_cancelled(time: Instant, cancel: &AtomicBool) -> Option<()> {
    let is_wanted = || !cancel.load(Ordering::Relaxed);
    // A parked thread shows as idle to tools that wait for darn to settle, which a sleeping one does not.
    while is_wanted() && Instant::now() < time {
        std::thread::park_timeout(time.saturating_duration_since(Instant::now()));
    }
    is_wanted().then_some(())
}

fn start<K: Send + 'static, T: Default + Send + 'static>(waker: Waker) -> Link<K, T> {
    let ((jobs, waiting), (finished, results)) = (channel::<Job<K, T>>(), channel());
    let _ = worker::thread().spawn(move || {
        while let Ok(first) = waiting.recv() {
            let Job { key, work, cancel } = waiting.try_iter().last().unwrap_or(first);
            let result = catch_unwind(AssertUnwindSafe(|| work(Arc::clone(&cancel)))).unwrap_or_default();
            // A cancelled job is half done, and a later one may have the same key.
            if !cancel.load(Ordering::Relaxed) && finished.send((key, result)).is_ok() {
                waker();
            }
        }
    });
    Link { jobs, results }
}
