//! Where the cursor was in each file when it was closed.
//!
//! `places-1` in the state folder has a line for each: a hash of its path, the fingerprint of its bytes, and an offset.
//! A file that something else has changed since, as git does a commit's message, opens at its top.

use std::io::Write;
use std::path::Path;

use xxhash_rust::xxh3::xxh3_64;

use crate::files::{self, Fingerprint};
use crate::platform;

const FILE_NAME: &str = "places-1";
const MOST_PLACES: usize = 300;

fn read(state_folder: &Path) -> String {
    files::read_unasked(&state_folder.join(FILE_NAME), 1 << 20).unwrap_or_default()
}

fn key(path: &Path) -> String {
    format!("{:016x} ", xxh3_64(path.as_os_str().as_encoded_bytes()))
}

pub fn recall(state_folder: &Path, path: &Path, fingerprint: Fingerprint) -> Option<usize> {
    let start = format!("{}{fingerprint} ", key(path));
    read(state_folder).lines().find_map(|line| line.strip_prefix(&start)?.parse().ok())
}

/// `None` if it could not be written, which is nothing to trouble the user with.
pub fn remember(state_folder: &Path, path: &Path, fingerprint: Fingerprint, offset: usize) -> Option<()> {
    let (old, key) = (read(state_folder), key(path));
    let others = old.split_inclusive('\n').filter(|line| !line.starts_with(&key)).take(MOST_PLACES);
    let text = format!("{key}{fingerprint} {offset}\n{}", others.collect::<String>());
    platform::create_private_folder(state_folder).ok()?;
    let mut new = tempfile::NamedTempFile::new_in(state_folder).ok()?;
    new.write_all(text.as_bytes()).ok()?;
    new.persist(state_folder.join(FILE_NAME)).ok().map(drop)
}
