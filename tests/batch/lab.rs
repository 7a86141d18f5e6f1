//! A folder to work in, with a home of its own, and a way to run darn there.

use std::fs::{self, Permissions};
use std::io::Write;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use serde_json::Value;
use tempfile::TempDir;

/// `tools/windows.sh` names a script that runs the Windows binary.
pub const DARN: &str = match option_env!("DARN_TESTED") {
    Some(other) => other,
    None => env!("CARGO_BIN_EXE_darn"),
};
/// Python with one slip, whose fix is sure.
pub const BROKEN: &str = "total = 3\nprint(total\n";
pub const MENDED: &str = "total = 3\nprint(total)\n";
pub const NOBODY: u32 = 65534;

pub struct Lab {
    root: TempDir,
}

pub struct Run {
    pub code: i32,
    pub out: String,
    pub raw_out: Vec<u8>,
    pub err: String,
}

impl Lab {
    pub fn new() -> Lab {
        let lab = Lab { root: tempfile::tempdir().unwrap() };
        fs::create_dir(lab.path("")).unwrap();
        lab
    }

    pub fn with(files: &[(&str, &str)]) -> Lab {
        let lab = Lab::new();
        files.iter().for_each(|(name, text)| lab.write(name, text));
        lab
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.root.path().join("work").join(name)
    }

    pub fn write(&self, name: impl AsRef<Path>, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(&name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn set_mode(&self, name: &str, mode: u32) {
        fs::set_permissions(self.path(name), Permissions::from_mode(mode)).unwrap();
    }

    /// The names in the working folder, sorted.
    pub fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.path("")).unwrap();
        let mut names: Vec<String> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    pub fn is_root(&self) -> bool {
        self.root.path().metadata().unwrap().uid() == 0
    }

    /// A program that runs in the working folder and sees none of the user's settings.
    pub fn command(&self, program: impl AsRef<Path>) -> Command {
        let mut command = Command::new(program.as_ref());
        command.current_dir(self.path("")).env_clear().env("HOME", self.path("../home")).stdin(Stdio::null());
        command.envs(std::env::var_os("PATH").map(|path| ("PATH", path)));
        command
    }

    /// `words` are split at spaces.
    pub fn darn(&self, words: &str) -> Run {
        self.command(DARN).args(words.split(' ')).output().unwrap().into()
    }

    pub fn darn_reading(&self, words: &str, input: &[u8]) -> Run {
        let mut command = self.command(DARN);
        command.args(words.split(' ')).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        child.stdin.take().unwrap().write_all(input).unwrap();
        child.wait_with_output().unwrap().into()
    }

    /// Runs a shell line in which `$0` is darn.
    pub fn shell(&self, line: &str) -> Run {
        self.command("sh").args(["-c", line, DARN]).output().unwrap().into()
    }

    /// Root may read and write anything, so under root this runs a copy of darn as nobody.
    pub fn darn_unprivileged(&self, words: &str) -> Run {
        if !self.is_root() {
            return self.darn(words);
        }
        self.set_mode("..", 0o755);
        assert_eq!(self.shell("test -e ../darn || cp \"$0\" ../darn").code, 0);
        self.command(self.path("../darn")).uid(NOBODY).gid(NOBODY).args(words.split(' ')).output().unwrap().into()
    }
}

impl Run {
    /// Standard output as lines of JSON.
    pub fn json(&self) -> Vec<Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// The paths in `--format json`.
    pub fn paths(&self) -> Vec<String> {
        self.json().iter().map(|file| file["path"].as_str().unwrap().into()).collect()
    }
}

impl From<Output> for Run {
    fn from(output: Output) -> Run {
        Run {
            code: output.status.code().expect("darn was killed by a signal"),
            out: String::from_utf8_lossy(&output.stdout).into(),
            raw_out: output.stdout,
            err: String::from_utf8(output.stderr).unwrap(),
        }
    }
}
