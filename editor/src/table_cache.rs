//! The compiled tables of the user's definitions, kept between runs.
//!
//! Each definition has one file, named after its path: a seal, then the tables. The seal is a fingerprint of the
//! build of darn, the definition and the tables together, so one comparison finds a stale file and a damaged one.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::{env, fs, path};

use darn_engine::{DefinitionError, Language, Lineage};

use crate::files::{self, Fingerprint};
use crate::platform;

const MOST_BYTES: u64 = 256 << 20;

/// The language of the file at `path`: from the cache if that is sound, or else compiled. `definition` has its text
/// and those of the files that it extends.
pub fn compile(path: &Path, definition: &str, lineage: &Lineage) -> Result<Language, DefinitionError> {
    let Some(cache) = cache_of(path) else { return lineage.compile() };
    if let Some(language) = read(&cache, definition) {
        return Ok(language);
    }
    let language = lineage.compile()?;
    // A cache that cannot be written costs only time.
    let _ = write(&cache, definition, &language.to_bytes());
    Ok(language)
}

fn cache_of(path: &Path) -> Option<PathBuf> {
    let name = Fingerprint::of(path::absolute(path).ok()?.as_os_str().as_encoded_bytes());
    Some(platform::folders()?.cache_dir().join("tables").join(name.to_string()))
}

fn seal(definition: &str, tables: &[u8]) -> String {
    // Two builds of one version may lay their tables out differently.
    let built = env::current_exe().and_then(fs::metadata).and_then(|program| program.modified()).ok();
    let all = format!("{} {built:?} {} {definition}", env!("CARGO_PKG_VERSION"), Fingerprint::of(tables));
    format!("darn tables {}\n", Fingerprint::of(all.as_bytes()))
}

fn read(cache: &Path, definition: &str) -> Option<Language> {
    let bytes = files::read_bytes_unasked(cache, MOST_BYTES).ok()?;
    let (found, tables) = bytes.split_at(bytes.iter().position(|&byte| byte == b'\n')? + 1);
    (found == seal(definition, tables).as_bytes()).then(|| Language::from_bytes(tables))?
}

fn write(cache: &Path, definition: &str, tables: &[u8]) -> io::Result<()> {
    let folder = cache.parent().ok_or(io::ErrorKind::NotFound)?;
    fs::create_dir_all(folder)?;
    platform::survive_size_limit();
    let mut new = tempfile::NamedTempFile::new_in(folder)?;
    new.write_all(seal(definition, tables).as_bytes())?;
    new.write_all(tables)?;
    new.persist(cache)?;
    Ok(())
}
