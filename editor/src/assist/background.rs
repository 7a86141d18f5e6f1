//! Work that nobody waits for, on a thread of its own. Each job cancels the one before it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::Instant;

use super::{Waker, worker};

type Job<T> = Box<dyn FnOnce() -> T + Send>;

/// A key of type `K` stands for all that a result rests on.
pub struct Background<K, T> {
    /// Started on first use.
    link: Option<Link<K, T>>,
    asked: Option<K>,
    done: Option<(K, T)>,
    cancel: Arc<AtomicBool>,
}

struct Link<K, T> {
    jobs: Sender<(K, Job<T>)>,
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
        let _ = link.jobs.send((key, Box::new(move || job(cancel))));
    }

    pub fn forget(&mut self) {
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

    /// The same, but it waits for that result.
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

fn start<K: Send + 'static, T: Default + Send + 'static>(waker: Waker) -> Link<K, T> {
    let ((jobs, waiting), (finished, results)) = (channel::<(K, Job<T>)>(), channel());
    let _ = worker::thread().spawn(move || {
        while let Ok(first) = waiting.recv() {
            let (key, job) = waiting.try_iter().last().unwrap_or(first);
            let _ = finished.send((key, catch_unwind(AssertUnwindSafe(job)).unwrap_or_default()));
            waker();
        }
    });
    Link { jobs, results }
}
