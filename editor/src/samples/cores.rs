//! The processor's cores, shared among the builds and runs of all submissions. When only one submission is
//! left, its samples use them all.

use std::num::NonZeroUsize;
use std::sync::{Condvar, Mutex, PoisonError};

pub struct Cores {
    pub count: usize,
    free: Mutex<usize>,
    freed: Condvar,
}

/// One core, until this is dropped.
pub struct Core<'a>(&'a Cores);

impl Cores {
    /// How many the machine has.
    pub fn available() -> usize {
        std::thread::available_parallelism().map_or(1, NonZeroUsize::get)
    }

    pub fn new(count: usize) -> Cores {
        Cores { count, free: Mutex::new(count), freed: Condvar::new() }
    }

    /// Waits for one.
    pub(super) fn take(&self) -> Core<'_> {
        let free = self.free.lock().unwrap_or_else(PoisonError::into_inner);
        *self.freed.wait_while(free, |free| *free == 0).unwrap_or_else(PoisonError::into_inner) -= 1;
        Core(self)
    }
}

impl Drop for Core<'_> {
    fn drop(&mut self) {
        *self.0.free.lock().unwrap_or_else(PoisonError::into_inner) += 1;
        self.0.freed.notify_one();
    }
}
