//! Passing keys to a program, and typing an earlier run's input for the user.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use super::typed::{END_OF_INPUT, Typed};
use crate::platform::probing::{self, Activity};
use crate::platform::{self, Attended};

const TICK: Duration = Duration::from_millis(10);
/// Where the system does not tell, a program that is idle this long counts as reading: the first time, and later.
const RESTS: [Duration; 2] = [Duration::from_millis(400), Duration::from_millis(40)];
/// A program that is never seen to wait gets all its input after this long.
const LONGEST_WAIT: Duration = Duration::from_secs(5);
/// The lines after these are typed at once.
const MOST_LINES_PACED: usize = 50;

/// Types `earlier`, and passes on `keys` until their sender is dropped.
///
/// Each line is held back until the program waits for it, so that its echo comes after its prompt.
pub fn serve(program: &Attended, earlier: &Typed, keys: &Receiver<String>, is_over: &AtomicBool) {
    let send = |keys: &str| {
        let keys = keys.split(END_OF_INPUT).map(str::as_bytes).collect::<Vec<_>>().join(platform::END_OF_INPUT);
        let mut rest = keys.as_slice();
        while !rest.is_empty() && !is_over.load(Ordering::Relaxed) {
            match program.write(rest) {
                0 => std::thread::sleep(TICK),
                count => rest = &rest[count..],
            }
        }
    };
    let mut is_paced = true;
    for (index, line) in earlier.lines().enumerate() {
        let (since, mut last_busy) = (Instant::now(), Instant::now());
        while is_paced {
            match keys.recv_timeout(TICK) {
                Ok(keys) => send(&keys),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return,
            }
            is_paced = index < MOST_LINES_PACED && since.elapsed() < LONGEST_WAIT;
            let activities: Vec<Activity> = program.processes().into_iter().filter_map(probing::activity).collect();
            if activities.contains(&Activity::Busy) {
                last_busy = Instant::now();
            }
            if activities.contains(&Activity::Reading) || last_busy.elapsed() > RESTS[index.min(1)] {
                break;
            }
        }
        send(&line);
    }
    keys.iter().for_each(|keys| send(&keys));
}
