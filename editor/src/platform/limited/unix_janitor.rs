//! darn as the janitor, which cleans up after a darn that was killed, by whatever signal.
//!
//! It lives while there is something to clean up. It reads duties, each ended by a zero byte: `+` adds one and `-`
//! takes it back; then `k` and a process group to kill, or `r` and a folder to remove. When its input closes, it does
//! those that are left.

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::io::{self, BufRead, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Stdio};
use std::sync::{Mutex, PoisonError};

use rustix::process::{Signal, kill_process};

use super::helper;

/// The janitor, if it could be started, and how many duties there are.
static JANITOR: Mutex<(Option<Child>, usize)> = Mutex::new((None, 0));

/// What is to be done if darn dies before this is dropped.
pub(super) struct Duty(Vec<u8>);

impl Duty {
    pub fn kill(group: u32) -> Duty {
        Duty::new(format!("k{group}").into_bytes())
    }

    pub fn remove(folder: &Path) -> Duty {
        Duty::new([b"r", folder.as_os_str().as_bytes()].concat())
    }

    fn new(words: Vec<u8>) -> Duty {
        let (janitor, count) = &mut *JANITOR.lock().unwrap_or_else(PoisonError::into_inner);
        if *count == 0 {
            *janitor = helper::darn().and_then(|mut darn| {
                // In a group of its own, it does not get the Ctrl+C that ends darn.
                darn.arg(helper::JANITOR).process_group(0);
                darn.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn().ok()
            });
        }
        *count += 1;
        tell(janitor, b"+", &words);
        Duty(words)
    }
}

impl Drop for Duty {
    fn drop(&mut self) {
        let (janitor, count) = &mut *JANITOR.lock().unwrap_or_else(PoisonError::into_inner);
        tell(janitor, b"-", &self.0);
        *count -= 1;
        if let Some(mut idle) = janitor.take_if(|_| *count == 0) {
            let _ = idle.kill().and_then(|()| idle.wait());
        }
    }
}

fn tell(janitor: &mut Option<Child>, sign: &[u8], words: &[u8]) {
    if let Some(input) = janitor.as_mut().and_then(|it| it.stdin.as_mut()) {
        let _ = input.write_all(&[sign, words, b"\0"].concat());
    }
}

pub(super) fn serve() {
    let (mut duties, mut record, mut input) = (BTreeSet::new(), Vec::new(), io::stdin().lock());
    // Half a record could name the folder above the one that was meant.
    while input.read_until(0, &mut record).is_ok() && record.pop() == Some(0) {
        match std::mem::take(&mut record).split_first() {
            Some((b'+', duty)) => drop(duties.insert(duty.to_vec())),
            Some((_, duty)) => drop(duties.remove(duty)),
            None => {}
        }
    }
    // `k` sorts before `r`, so nothing still writes in a folder that is being removed.
    for duty in duties {
        match duty.split_first() {
            Some((b'k', group)) => {
                let group = String::from_utf8_lossy(group).parse().unwrap_or_default();
                // The helper may not have made its group yet.
                let _ = helper::pid(group).map(|leader| kill_process(leader, Signal::KILL));
                helper::kill_group(group);
            }
            Some((b'r', folder)) => super::remove_folder(Path::new(OsStr::from_bytes(folder))),
            _ => {}
        }
    }
}
