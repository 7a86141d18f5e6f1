//! A save keeps all that a file is, and one that fails leaves the old file whole.

use std::fs;
use std::os::unix::fs::{MetadataExt, chown, symlink};
use std::process::Stdio;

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
        let run = lab.command("bash").args(["-c", "ulimit -f 1; exec \"$0\" fix a.py", DARN]).output().unwrap();
        let said = String::from_utf8(run.stderr).unwrap();
        assert_eq!(said, "darn: cannot fix a.py: it would be larger than the limit on file size\n");
        assert_eq!((run.status.code(), lab.read("a.py"), lab.names()), (Some(2), text, vec!["a.py".into()]));
    }
}

/// Sends a signal as soon as a save has begun. Gives the lab, once the file is known to be wholly old or wholly new.
fn signalled_while_saving(signal: rustix::process::Signal) -> Lab {
    let padding = format!("#{}\n", "-".repeat(2 << 20));
    let lab = Lab::with(&[("a.py", &format!("{padding}{BROKEN}"))]);
    let mut child = lab.command(DARN).args(["fix", "a.py"]).stderr(Stdio::null()).spawn().unwrap();
    while child.try_wait().unwrap().is_none() {
        if lab.names().len() > 1 {
            rustix::process::kill_process(rustix::process::Pid::from_child(&child), signal).unwrap();
            child.wait().unwrap();
        }
    }
    let text = lab.read("a.py");
    assert!(matches!(text.strip_prefix(&padding), Some(BROKEN | MENDED)), "{} bytes are left", text.len());
    lab
}

#[test]
fn a_save_that_is_killed_leaves_a_whole_file() {
    signalled_while_saving(rustix::process::Signal::KILL);
}

#[test]
fn an_interrupted_save_is_finished_first() {
    let lab = signalled_while_saving(rustix::process::Signal::INT);
    assert_eq!(lab.names(), ["a.py"]);
    assert!(lab.read("a.py").ends_with(MENDED));
}
