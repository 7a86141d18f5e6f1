//! What a program and its children use, as `/proc` tells it (see proc(5)).

use std::collections::HashMap;
use std::fs::{read, read_dir};
use std::path::Path;
use std::time::Duration;

use rustix::process::{Signal, kill_process};

use super::{Usage, helper};

/// The processes in a leader's group or session.
pub(super) struct Family {
    leader: u32,
    /// Whether each process of the last look belongs to it. Only new ones need be read.
    seen: HashMap<u32, bool>,
}

impl Family {
    pub fn of(leader: u32) -> Family {
        Family { leader, seen: HashMap::new() }
    }

    pub fn usage(&mut self) -> Usage {
        let mut usage = Usage::default();
        for member in self.members() {
            let own = text(format!("/proc/{member}/status"));
            // Once its first thread has ended, only the others tell a process's memory.
            let others = tasks(member, "status");
            let Some(status) = [own].into_iter().chain(others).find(|it| it.contains("\nRssAnon:")) else { continue };
            let field = |name: &str| {
                let value = status.lines().find_map(|line| line.strip_prefix(name))?;
                value.split_whitespace().next()?.parse::<u64>().ok()
            };
            usage.processes += 1;
            usage.threads += field("Threads:").unwrap_or(1) as usize;
            usage.memory += ["RssAnon:", "RssShmem:", "VmSwap:"].into_iter().filter_map(field).sum::<u64>() << 10;
        }
        usage
    }

    /// The longest that one of its threads has waited for a processor.
    pub fn delay(&mut self) -> Duration {
        let figures = self.members().into_iter().flat_map(|member| tasks(member, "schedstat"));
        Duration::from_nanos(figures.filter_map(|it| it.split(' ').nth(1)?.parse().ok()).max().unwrap_or(0))
    }

    /// Kills those that made a process group of their own, as gdb does for its program. A confined one cannot.
    pub fn kill_strays(&mut self) {
        let leader = self.leader;
        for stray in self.members().into_iter().filter(|&member| member != leader).filter_map(helper::pid) {
            let _ = kill_process(stray, Signal::KILL);
        }
    }

    pub fn members(&mut self) -> Vec<u32> {
        // At the first look, process IDs have not wrapped round yet, so one below the leader's is no descendant.
        let newest = self.seen.is_empty().then(|| load(4)?.parse::<u32>().ok()).flatten();
        let is_older = |id: u32| newest.is_some_and(|newest| newest >= self.leader && id < self.leader);
        let is_member = |id: u32| {
            let stat = text(format!("/proc/{id}/stat"));
            // After the name, which may hold anything, come the state, the parent, the group and the session.
            let fields = stat.rsplit_once(") ").unwrap_or_default().1.split(' ');
            id == self.leader || fields.skip(2).take(2).any(|field| field.parse() == Ok(self.leader))
        };
        let names = read_dir("/proc").into_iter().flatten().flatten().map(|entry| entry.file_name());
        let all = names.filter_map(|name| name.to_str()?.parse().ok());
        let judged = all.map(|id| (id, self.seen.get(&id).copied().unwrap_or_else(|| !is_older(id) && is_member(id))));
        self.seen = judged.collect();
        self.seen.iter().filter(|(_, is_member)| **is_member).map(|(id, _)| *id).collect()
    }
}

pub(super) fn threads_on_machine() -> Option<usize> {
    load(3)?.split_once('/')?.1.parse().ok()
}

fn load(field: usize) -> Option<String> {
    text("/proc/loadavg").split_whitespace().nth(field).map(str::to_owned)
}

/// The text of this file for each of a process's threads.
fn tasks(process: u32, name: &'static str) -> impl Iterator<Item = String> {
    let threads = [process].into_iter().flat_map(|process| read_dir(format!("/proc/{process}/task")));
    threads.flatten().flatten().map(move |thread| text(thread.path().join(name)))
}

/// Empty if the process has gone. Its name, which is in these files, need not be UTF-8.
fn text(path: impl AsRef<Path>) -> String {
    String::from_utf8_lossy(&read(path).unwrap_or_default()).into_owned()
}
