//! What each release read, wrote and exported keeps working.
//!
//! Each file in `samples/` was written by a release or checked against it. Never change one to make a test pass: a
//! new format gets a new sample beside the old.

#![cfg(unix)]

mod definitions;
#[allow(dead_code)]
#[path = "../batch/lab.rs"]
mod lab;
mod library;
mod output;
#[allow(dead_code)]
#[path = "../editor/pty.rs"]
mod pty;
mod settings;
mod state;

fn sample(name: &str) -> String {
    std::fs::read_to_string(format!("{}/../tests/released/samples/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// Where darn keeps its settings, and its state, under the home folder.
const FOLDERS: [&str; 2] = if cfg!(target_os = "macos") {
    ["Library/Application Support/darn"; 2]
} else {
    [".config/darn", ".local/state/darn"]
};
