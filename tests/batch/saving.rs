//! A save keeps all that a file is, and one that fails leaves the old file whole.

use std::fs;
use std::os::unix::fs::{MetadataExt, chown, symlink};
use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;

use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, kill_process, waitid};

use crate::lab::{BROKEN, DARN, Lab, MENDED, NOBODY};

#[test]
fn a_chain_of_symbolic_links_is_kept() {
    let lab = Lab::with(&[("store/real.py", BROKEN)]);
    symlink("real.py", lab.path("store/middle.py")).unwrap();
    symlink("store/middle.py", lab.path("a.py")).unwrap();
    assert_eq!(lab.darn("fix a.py").code, 0);
    assert_eq!(lab.read("store/real.py"), MENDED);
    assert!(lab.path("a.py").is_symlink() && lab.path("store/middle.py").is_symlink());
}

#[test]
fn hard_links_are_kept() {
    let lab = Lab::with(&[("a.py", BROKEN)]);
    fs::hard_link(lab.path("a.py"), lab.path("b.py")).unwrap();
    assert_eq!(lab.darn("fix a.py").code, 0);
    assert_eq!((lab.read("b.py").as_str(), lab.path("a.py").metadata().unwrap().nlink()), (MENDED, 2));
    assert_eq!(lab.names(), ["a.py", "b.py"]);
}

#[test]
fn mode_owner_and_attributes_are_kept() {
    let lab = Lab::with(&[("a.py", BROKEN)]);
    if lab.is_root() {
        chown(lab.path("a.py"), Some(NOBODY), Some(NOBODY - 1)).unwrap();
    }
    lab.set_mode("a.py", 0o4751);
    // Not every file system has attributes.
    let _ = xattr::set(lab.path("a.py"), "user.course", b"101");
    let identity = || {
        let file = lab.path("a.py").metadata().unwrap();
        (file.mode(), file.uid(), file.gid(), xattr::get(lab.path("a.py"), "user.course").ok())
    };
    let before = identity();
    assert_eq!(lab.darn("fix a.py").code, 0);
    assert_eq!((lab.read("a.py").as_str(), identity()), (MENDED, before));
}

#[test]
fn a_shared_file_is_saved_in_an_open_folder_and_in_a_closed_one() {
    for folder_mode in [0o777, 0o555] {
        let lab = Lab::with(&[("a.py", BROKEN)]);
        lab.set_mode("a.py", 0o666);
        lab.set_mode("", folder_mode);
        let owner = || lab.path("a.py").metadata().unwrap().uid();
        let before = owner();
        assert_eq!(lab.darn_unprivileged("fix a.py").err, "a.py: fixed 1 problem\n");
        assert_eq!((lab.read("a.py").as_str(), owner(), lab.names()), (MENDED, before, vec!["a.py".into()]));
        lab.set_mode("", 0o755);
    }
}

#[test]
fn a_read_only_file_is_refused_and_the_rest_are_mended() {
    let lab = Lab::with(&[("a.py", BROKEN), ("b.py", BROKEN)]);
    lab.set_mode("a.py", 0o444);
    let run = lab.darn("fix a.py b.py");
    assert_eq!((run.code, run.err.as_str()), (2, "darn: cannot fix a.py: it is read-only\nb.py: fixed 1 problem\n"));
    assert_eq!([lab.read("a.py"), lab.read("b.py")], [BROKEN, MENDED]);
}

#[test]
fn a_size_limit_leaves_the_old_file_whole() {
    // The limit is 1,024 bytes. At just that size the old text fits, and only the byte that the fix adds does not.
    for (size, linked) in [(5000, false), (5000, true), (1024, false), (1024, true)] {
        let text = format!("{}\n{BROKEN}", "#".repeat(size - BROKEN.len() - 1));
        let lab = Lab::with(&[("a.py", &text)]);
        if linked {
            fs::hard_link(lab.path("a.py"), lab.path("../link")).unwrap();
        }
        let run = lab.command("sh").args(["-c", "ulimit -f 2; exec \"$0\" fix a.py", DARN]).output().unwrap();
        let said = String::from_utf8(run.stderr).unwrap();
        assert_eq!(said, "darn: cannot fix a.py: it would be larger than the limit on file size\n");
        assert_eq!((run.status.code(), lab.read("a.py"), lab.names()), (Some(2), text, vec!["a.py".into()]));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn the_folders_default_access_list_is_not_picked_up() {
    // As Linux stores it: a version, and the rights of the owner, one more user, the group, the mask and all others.
    let list = |user: u32| {
        let entries = [(1u16, 6u16, u32::MAX), (2, 6, user), (4, 4, u32::MAX), (16, 6, u32::MAX), (32, 0, u32::MAX)];
        let bytes = entries
            .map(|(tag, rights, id)| [&tag.to_le_bytes()[..], &rights.to_le_bytes(), &id.to_le_bytes()].concat());
        [2u32.to_le_bytes().to_vec(), bytes.concat()].concat()
    };
    let (lab, access) = (Lab::with(&[("plain.py", BROKEN), ("shared.py", BROKEN)]), "system.posix_acl_access");
    xattr::set(lab.path("shared.py"), access, &list(1234)).expect("the temporary folder must have access lists");
    xattr::set(lab.path(""), "system.posix_acl_default", &list(NOBODY)).unwrap();
    assert_eq!(lab.darn("fix plain.py shared.py").code, 0);
    assert_eq!(
        ["plain.py", "shared.py"].map(|name| xattr::get(lab.path(name), access).unwrap()),
        [None, Some(list(1234))]
    );
}

/// Gives a lab in which the signal ended darn in the middle of a save, and the file is wholly old or wholly new.
///
/// darn is stopped first, to see that the save is still under way. On a busy machine it may be over, and is tried again.
fn signalled_while_saving(signal: Signal) -> Lab {
    let padding = format!("#{}\n", "-".repeat(2 << 20));
    for _ in 0..100 {
        let lab = Lab::with(&[("a.py", &format!("{padding}{BROKEN}"))]);
        let mut child = lab.command(DARN).args(["fix", "a.py"]).stderr(Stdio::null()).spawn().unwrap();
        let (process, mut landed) = (Pid::from_child(&child), false);
        while !landed && child.try_wait().unwrap().is_none() {
            if lab.names().len() > 1 {
                kill_process(process, Signal::STOP).unwrap();
                waitid(WaitId::Pid(process), WaitIdOptions::STOPPED | WaitIdOptions::EXITED | WaitIdOptions::NOWAIT)
                    .unwrap();
                landed = lab.names().len() > 1;
                if landed {
                    kill_process(process, signal).unwrap();
                }
                kill_process(process, Signal::CONT).unwrap();
            }
        }
        let ending = child.wait().unwrap().signal();
        let text = lab.read("a.py");
        assert!(matches!(text.strip_prefix(&padding), Some(BROKEN | MENDED)), "{} bytes are left", text.len());
        if landed && ending == Some(signal.as_raw()) {
            return lab;
        }
    }
    panic!("the signal never landed during a save");
}

#[test]
fn a_save_that_is_killed_leaves_the_old_file_whole() {
    let lab = signalled_while_saving(Signal::KILL);
    assert!(lab.names().len() == 2 && lab.read("a.py").ends_with(BROKEN));
}

#[test]
fn an_interrupted_save_is_finished_first() {
    let lab = signalled_while_saving(Signal::INT);
    assert_eq!(lab.names(), ["a.py"]);
    assert!(lab.read("a.py").ends_with(MENDED));
}
