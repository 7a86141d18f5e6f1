//! A folder for the targets whose readers take files.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

/// One for each process, with no links in its path.
pub fn folder() -> &'static Path {
    static FOLDER: LazyLock<PathBuf> = LazyLock::new(|| {
        tempfile::Builder::new().prefix("darn-fuzz-").tempdir().unwrap().keep().canonicalize().unwrap()
    });
    &FOLDER
}

pub fn write(name: &str, bytes: &[u8]) -> PathBuf {
    let path = folder().join(name);
    std::fs::create_dir_all(path.with_file_name("")).unwrap();
    std::fs::write(&path, bytes).unwrap();
    path
}

/// The parts between the bytes 0xFF. Those that are missing are empty.
pub fn parts<const COUNT: usize>(input: &[u8]) -> [&[u8]; COUNT] {
    let mut parts = input.splitn(COUNT, |&byte| byte == 0xFF);
    std::array::from_fn(|_| parts.next().unwrap_or_default())
}
