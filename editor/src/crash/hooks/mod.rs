//! Hooks and options that make a runtime say more about a crash. All are set in the environment, so any command works.

use std::env;
use std::ffi::OsString;
use std::fs;
use std::io;
use std::path::Path;
use std::process::Command;

use super::values::{self, Snapshot};
use crate::files;

const MOST_BYTES: u64 = 1 << 20;
const MOST_LOGS: usize = 8;

/// `notes` is an empty folder.
pub fn install(language: &str, notes: &Path, command: &mut Command) -> io::Result<()> {
    match language {
        "python" => {
            fs::write(notes.join("sitecustomize.py"), include_str!("sitecustomize.py"))?;
            fs::write(notes.join("darn_values.py"), include_str!("darn_values.py"))?;
            fs::write(notes.join("show.py"), include_str!("../show.py"))?;
            let given = variable(command, "PYTHONPATH");
            let folders = [notes.to_owned()].into_iter().chain(given.iter().flat_map(env::split_paths));
            command.env("PYTHONPATH", env::join_paths(folders).map_err(io::Error::other)?);
        }
        "javascript" => {
            let hook = notes.join("hook.cjs");
            fs::write(&hook, [include_str!("hook.js"), include_str!("../show.js")].concat())?;
            let path = hook.to_string_lossy().replace('\\', r"\\").replace('"', "\\\"");
            let mut options = OsString::from(format!("--require \"{path}\" --trace-sigint "));
            options.extend(variable(command, "NODE_OPTIONS"));
            command.env("NODE_OPTIONS", options);
        }
        "rust" if variable(command, "RUST_BACKTRACE").is_none() => {
            // The second keeps the first from changing what `Backtrace::capture` gives the program.
            let for_libraries = variable(command, "RUST_LIB_BACKTRACE").unwrap_or("0".into());
            command.env("RUST_BACKTRACE", "1").env("RUST_LIB_BACKTRACE", for_libraries);
        }
        "c" | "cpp" => {
            // A leak is no crash. The user's own options come later, and so win.
            let asan = "detect_leaks=0:handle_abort=1:print_legend=0:print_summary=0:";
            for (name, own) in [("ASAN_OPTIONS", asan), ("UBSAN_OPTIONS", "print_stacktrace=1:print_summary=0:")] {
                let mut options = OsString::from(own);
                options.extend(variable(command, name));
                options.extend([":log_path=\"".as_ref(), notes.join("sanitizer").as_os_str(), "\"".as_ref()]);
                command.env(name, options);
            }
        }
        _ => {}
    }
    Ok(())
}

/// An environment variable, as the program would have got it without darn.
fn variable(command: &Command, name: &str) -> Option<OsString> {
    let given = command.get_envs().find(|(other, _)| *other == name);
    given.map_or_else(|| env::var_os(name), |(_, value)| value.map(OsString::from)).filter(|value| !value.is_empty())
}

pub fn values(notes: &Path) -> Vec<Snapshot> {
    values::read(&text_of(&notes.join("values")))
}

/// The sanitizers' reports. Each process writes a file of its own.
pub fn sanitizer_log(notes: &Path) -> String {
    let entries = notes.read_dir().into_iter().flatten().flatten();
    let logs = entries.filter(|entry| entry.file_name().to_string_lossy().starts_with("sanitizer."));
    logs.take(MOST_LOGS).map(|entry| text_of(&entry.path())).collect()
}

/// The program can write in this folder too, so what is read is bounded.
fn text_of(path: &Path) -> String {
    let Ok(bytes) = files::read_bytes_unasked(path, MOST_BYTES) else { return String::new() };
    String::from_utf8_lossy(&bytes).into_owned()
}
