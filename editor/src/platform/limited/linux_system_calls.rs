//! The system calls that a confined program may make. Any other fails with "Function not implemented", but for
//! `sched_setaffinity`, which is ignored.
//!
//! Left out, among others, is all that Landlock does not see: sockets; a file's mode, owner, times and attributes;
//! tracing, namespaces, keyrings, shared memory and io_uring; and leaving the process group, which darn kills.

/// The numbers of system calls differ between processors.
pub(super) const IS_SUPPORTED: bool = cfg!(any(target_arch = "x86_64", target_arch = "aarch64"));

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
pub(super) fn restrict(_: bool) -> std::io::Result<()> {
    Err(std::io::ErrorKind::Unsupported.into())
}

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
pub(super) use filter::restrict;

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod filter {
    use std::collections::BTreeMap;

    use libc::*;
    use seccompiler::SeccompCmpOp::{self, Eq, MaskedEq};
    use seccompiler::{BpfProgram, SeccompAction, SeccompCmpArgLen, SeccompCondition, SeccompFilter, SeccompRule};

    #[rustfmt::skip]
    const FREE: &[c_long] = &[
        // Open files
        SYS_read, SYS_write, SYS_readv, SYS_writev, SYS_pread64, SYS_pwrite64, SYS_lseek, SYS_close, SYS_close_range,
        SYS_dup, SYS_dup3, SYS_pipe2, SYS_fstat, SYS_fstatfs, SYS_ftruncate, SYS_fsync, SYS_fdatasync, SYS_getdents64,
        SYS_sendto, SYS_recvfrom, SYS_sendmsg, SYS_recvmsg, SYS_shutdown, SYS_getsockname, SYS_getsockopt, SYS_flock,
        // Paths, which Landlock judges
        SYS_newfstatat, SYS_statx, SYS_statfs, SYS_faccessat, SYS_faccessat2, SYS_readlinkat, SYS_mkdirat,
        SYS_unlinkat, SYS_renameat2, SYS_linkat, SYS_symlinkat, SYS_mknodat, SYS_getcwd, SYS_chdir, SYS_fchdir, SYS_umask,
        // Memory
        SYS_brk, SYS_mmap, SYS_munmap, SYS_mremap, SYS_mprotect, SYS_madvise, SYS_msync, SYS_mincore, SYS_membarrier,
        // Processes and threads
        SYS_execve, SYS_exit, SYS_exit_group, SYS_wait4, SYS_waitid, SYS_futex, SYS_set_tid_address, SYS_set_robust_list,
        SYS_rseq, SYS_prctl, SYS_sched_yield, SYS_sched_getaffinity, SYS_sched_getparam, SYS_sched_getscheduler,
        SYS_getpid, SYS_getppid, SYS_gettid, SYS_getpgid, SYS_getuid, SYS_geteuid, SYS_getgid, SYS_getegid, SYS_getgroups,
        SYS_getresuid, SYS_getresgid, SYS_setresuid, SYS_setresgid, SYS_getrusage, SYS_getpriority, SYS_getcpu,
        // Signals, waiting and time
        SYS_rt_sigaction, SYS_rt_sigprocmask, SYS_rt_sigreturn, SYS_rt_sigsuspend, SYS_rt_sigpending, SYS_rt_sigtimedwait,
        SYS_sigaltstack, SYS_restart_syscall, SYS_ppoll, SYS_pselect6, SYS_epoll_create1, SYS_epoll_ctl, SYS_epoll_pwait,
        SYS_eventfd2, SYS_nanosleep, SYS_clock_nanosleep, SYS_clock_gettime, SYS_clock_getres, SYS_gettimeofday, SYS_times,
        SYS_setitimer, SYS_getitimer, SYS_timer_create, SYS_timer_settime, SYS_timer_delete,
        SYS_uname, SYS_sysinfo, SYS_getrandom,
    ];

    /// Older forms of the same.
    #[cfg(target_arch = "x86_64")]
    #[rustfmt::skip]
    const OLDER: &[c_long] = &[
        SYS_creat, SYS_stat, SYS_lstat, SYS_access, SYS_readlink, SYS_mkdir, SYS_rmdir, SYS_unlink, SYS_rename,
        SYS_renameat, SYS_link, SYS_symlink, SYS_getdents, SYS_dup2, SYS_pipe, SYS_poll, SYS_select, SYS_epoll_wait,
        SYS_epoll_create, SYS_fork, SYS_vfork, SYS_arch_prctl, SYS_getpgrp, SYS_time, SYS_alarm, SYS_pause,
        SYS_getrlimit, SYS_setrlimit,
    ];
    /// `renameat`, `getrlimit` and `setrlimit`, for which the `libc` crate has no names here.
    #[cfg(target_arch = "aarch64")]
    const OLDER: &[c_long] = &[38, 163, 164];

    /// Each with the index of its flags.
    const OPENING: &[(c_long, u8)] = &[
        (SYS_openat, 2),
        #[cfg(target_arch = "x86_64")]
        (SYS_open, 1),
    ];

    /// Restricts the calling thread. Unless Landlock `keeps_signals_in`, a signal may only go to this process or its group.
    pub fn restrict(keeps_signals_in: bool) -> Result<(), seccompiler::Error> {
        let mut calls: BTreeMap<_, _> = FREE.iter().chain(OLDER).map(|&call| (call, Vec::new())).collect();
        let mut allow = |call: c_long, argument: u8, test: SeccompCmpOp, values: &[c_int]| {
            let rules = values.iter().map(|&value| {
                let value = u64::from(value.cast_unsigned());
                SeccompRule::new(vec![SeccompCondition::new(argument, SeccompCmpArgLen::Dword, test.clone(), value)?])
            });
            rules.collect::<Result<Vec<_>, _>>().map(|rules| calls.entry(call).or_default().extend(rules))
        };
        // Before Linux 6.2, Landlock would let a file be emptied by opening it to read with `O_TRUNC`.
        for &(call, flags) in OPENING {
            allow(call, flags, MaskedEq(O_TRUNC as u64), &[0])?;
            allow(call, flags, MaskedEq(O_ACCMODE as u64), &[O_WRONLY, O_RDWR])?;
        }
        // Other modes take room on the disk without making the file longer.
        allow(SYS_fallocate, 1, Eq, &[0])?;
        // The flags of `clone3` cannot be seen, and the C library falls back on `clone`.
        allow(SYS_clone, 0, MaskedEq((CLONE_NEWUSER | CLONE_PARENT) as u64), &[0])?;
        // A pair for datagrams could send to any socket that has a path.
        allow(SYS_socketpair, 1, MaskedEq(0xF), &[SOCK_STREAM, SOCK_SEQPACKET])?;
        allow(SYS_prlimit64, 0, Eq, &[0])?;
        // Not `F_SETOWN` or `FIOSETOWN`, which have signals sent.
        let commands = [F_DUPFD, F_DUPFD_CLOEXEC, F_GETFD, F_SETFD, F_GETFL, F_SETFL, F_GETLK, F_SETLK, F_SETLKW];
        allow(SYS_fcntl, 1, Eq, &commands)?;
        allow(SYS_ioctl, 1, Eq, &[TCGETS, TIOCGWINSZ, FIONREAD, FIONBIO, FIOCLEX, FIONCLEX].map(|it| it as c_int))?;
        let own = std::process::id().cast_signed();
        // An empty list allows the call with any argument.
        let (processes, groups): (&[_], &[_]) = if keeps_signals_in { (&[], &[]) } else { (&[own], &[own, -own, 0]) };
        allow(SYS_kill, 0, Eq, groups)?;
        allow(SYS_tgkill, 0, Eq, processes)?;
        allow(SYS_tkill, 0, Eq, processes)?;
        // .NET starts only if this call succeeds. The error number 0 makes it seem to, though it does nothing. A filter
        // has one way to refuse, so that takes a filter of its own, and the kernel obeys the stricter of the two.
        let (processor, allowed) = (std::env::consts::ARCH.try_into()?, SeccompAction::Allow);
        let ignored = BTreeMap::from([(SYS_sched_setaffinity, Vec::new())]);
        calls.extend(ignored.clone());
        let filters = [
            SeccompFilter::new(ignored, allowed.clone(), SeccompAction::Errno(0), processor)?,
            SeccompFilter::new(calls, SeccompAction::Errno(ENOSYS as u32), allowed, processor)?,
        ];
        filters.into_iter().try_for_each(|filter| seccompiler::apply_filter(&BpfProgram::try_from(filter)?))
    }

    #[cfg(test)]
    mod tests {
        use std::process::{Command, Stdio};

        use rustix::process::{Pid, getpid, test_kill_process};

        #[test]
        fn before_linux_6_2_the_filter_alone_keeps_a_readable_file_from_being_emptied() {
            use rustix::fs::{Mode, OFlags, open};
            let file = tempfile::NamedTempFile::new().unwrap();
            let path = file.path().to_owned();
            let restricted = std::thread::spawn(move || {
                super::restrict(false).unwrap();
                [OFlags::RDONLY, OFlags::RDONLY | OFlags::TRUNC, OFlags::WRONLY | OFlags::TRUNC]
                    .map(|flags| open(&path, flags, Mode::empty()).is_ok())
            });
            assert_eq!(restricted.join().unwrap(), [true, false, true]);
        }

        #[test]
        fn a_programs_choice_of_processors_is_ignored() {
            use rustix::thread::{CpuSet, sched_getaffinity, sched_setaffinity};
            let restricted = std::thread::spawn(|| {
                super::restrict(false).unwrap();
                // The kernel itself would refuse an empty set.
                sched_setaffinity(None, &CpuSet::new()).and_then(|()| sched_getaffinity(None))
            });
            assert_eq!(restricted.join().unwrap(), sched_getaffinity(None));
        }

        #[test]
        fn before_linux_6_12_the_filter_alone_keeps_signals_in() {
            let mut other = Command::new("cat").stdin(Stdio::piped()).spawn().unwrap();
            let (own, others) = (getpid(), Pid::from_child(&other));
            let restricted = std::thread::spawn(move || {
                super::restrict(false).unwrap();
                (test_kill_process(own).is_ok(), test_kill_process(others).is_ok())
            });
            assert_eq!(restricted.join().unwrap(), (true, false));
            assert!(test_kill_process(others).is_ok());
            other.wait().unwrap();
        }
    }
}
