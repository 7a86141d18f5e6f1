//! Work on many files at once, with the results in the order of the files.

use std::collections::HashMap;
use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::{fmt, io};

use super::console::{Console, TICK};

/// As much as the main thread has on Linux.
const STACK_BYTES: usize = 8 << 20;
const SHARES_FOR_A_JOB: usize = 100;
const LARGEST_SHARE: usize = 8;

/// Runs `work` on every item, on `jobs` threads or else on all cores, and hands each result to `take` in order.
///
/// A panic in `work` becomes that item's error. When `take` fails, items under way are finished and no more begun.
pub fn in_order<Item: Sync, Done: Send>(
    items: &[Item],
    jobs: Option<NonZeroUsize>,
    console: &mut Console,
    work: impl Fn(&Item) -> Result<Done, String> + Sync,
    take: impl FnMut(&mut Console, &Item, Result<Done, String>) -> io::Result<()>,
) -> io::Result<()> {
    let state = |done| fmt::from_fn(move |out| write!(out, "{done} of {} files", items.len()));
    in_order_showing(items, jobs, console, state, work, take)
}

/// The same, with `state` to word the progress from how many items are done.
pub fn in_order_showing<Item: Sync, Done: Send, State: fmt::Display>(
    items: &[Item],
    jobs: Option<NonZeroUsize>,
    console: &mut Console,
    state: impl Fn(usize) -> State,
    work: impl Fn(&Item) -> Result<Done, String> + Sync,
    mut take: impl FnMut(&mut Console, &Item, Result<Done, String>) -> io::Result<()>,
) -> io::Result<()> {
    let jobs = jobs.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    let next = AtomicUsize::new(0);
    // Waking this thread for each of many small files would cost a twentieth of their work.
    let share = (items.len() / jobs / SHARES_FOR_A_JOB).clamp(1, LARGEST_SHARE);
    let work_on_next = || {
        let first = next.fetch_add(share, Ordering::Relaxed);
        let done = items.iter().enumerate().skip(first).take(share).map(|(index, item)| {
            let result = catch_unwind(AssertUnwindSafe(|| work(item)));
            (index, result.unwrap_or_else(|_| Err("it ran into a bug in darn".into())))
        });
        Some(done.collect::<Vec<_>>()).filter(|done| !done.is_empty())
    };
    thread::scope(|scope| {
        let (sender, receiver) = mpsc::channel();
        for _ in 0..jobs.min(items.len()) {
            let (sender, work_on_next) = (sender.clone(), &work_on_next);
            let worker = move || std::iter::from_fn(work_on_next).try_for_each(|done| sender.send(done).ok());
            // At a limit on threads, those that did start do all the work; if none did, this one does.
            if thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, worker).is_err() {
                break;
            }
        }
        drop(sender);

        let mut early = HashMap::new();
        for (index, item) in items.iter().enumerate() {
            let result = loop {
                console.progress(state(index + early.len()))?;
                if let Some(result) = early.remove(&index) {
                    break result;
                }
                early.extend(match receiver.recv_timeout(TICK) {
                    Ok(done) => done,
                    Err(RecvTimeoutError::Timeout) => Vec::new(),
                    Err(RecvTimeoutError::Disconnected) => work_on_next().unwrap_or_default(),
                });
            };
            take(console, item, result)?;
        }
        Ok(())
    })
}
