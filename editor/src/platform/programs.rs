//! Finding and starting other programs. Every one that darn starts comes from [`command`].

use std::env;
use std::ffi::OsStr;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::mpsc::channel;
use std::time::Duration;

/// Git waits for ever on a repository that has a named pipe in the place of a file.
const LONGEST_WAIT_FOR_GIT: Duration = Duration::from_secs(5);
const MOST_BYTES_FROM_GIT: u64 = 2 << 20;

/// A command whose program is never taken from the folder that it runs in, unless it is named by a path. Nor are those
/// that it starts in turn, as a compiler does its linker.
pub fn command(program: impl AsRef<OsStr>) -> Command {
    let mut command = Command::new(program);
    command.envs(env::join_paths(folders()).map(|path| ("PATH", path)));
    command
}

/// Whether [`command`] would find a program of this name.
pub fn is_on_path(program: &str) -> bool {
    on_path(program).is_some()
}

/// Where [`command`] would find a program of this name.
pub fn on_path(program: impl AsRef<OsStr>) -> Option<PathBuf> {
    let mut name = program.as_ref().to_owned();
    if !name.as_encoded_bytes().ends_with(env::consts::EXE_SUFFIX.as_bytes()) {
        name.push(env::consts::EXE_SUFFIX);
    }
    folders().iter().map(|folder| folder.join(&name)).find(|path| path.is_file())
}

/// The absolute entries of `PATH`. An empty or relative one means the working folder, and so does an empty `PATH`.
fn folders() -> Vec<PathBuf> {
    let path = env::var_os("PATH").unwrap_or_default();
    let folders: Vec<PathBuf> = env::split_paths(&path).filter(|folder| folder.is_absolute()).collect();
    if folders.is_empty() { vec!["/usr/bin".into(), "/bin".into()] } else { folders }
}

/// What a command writes, if it succeeds in that time and writes no more than `most_bytes`.
pub fn output_of(command: &mut Command, most_bytes: u64, patience: Duration) -> Option<Vec<u8>> {
    let mut child = command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().ok()?;
    let (mut output, (sender, receiver)) = (child.stdout.take()?.take(most_bytes + 1), channel());
    let read = move || {
        let mut bytes = Vec::new();
        let _ = sender.send(output.read_to_end(&mut bytes).ok().map(|_| bytes));
    };
    let bytes = std::thread::Builder::new().spawn(read).ok().and_then(|_| receiver.recv_timeout(patience).ok()?);
    let bytes = bytes.filter(|bytes| bytes.len() as u64 <= most_bytes);
    if bytes.is_none() {
        let _ = child.kill();
    }
    let has_succeeded = child.wait().is_ok_and(|status| status.success());
    bytes.filter(|_| has_succeeded)
}

/// What git answers in a folder. With no protocol allowed it cannot fetch. Ask only what runs no hook or filter.
pub fn git(folder: &Path, arguments: &[&str]) -> Option<Vec<u8>> {
    let mut git = command("git");
    git.args(arguments).current_dir(folder).env("GIT_ALLOW_PROTOCOL", "");
    output_of(&mut git, MOST_BYTES_FROM_GIT, LONGEST_WAIT_FOR_GIT)
}
