//! Telling one content of a file from another. Times cannot: on NFS they lag, and two writes can share one.

use std::fs::{self, File};
use std::io::{self, BufReader, Write};
use std::path::Path;
use std::str::FromStr;
use std::{fmt, num};

use xxhash_rust::xxh3::{Xxh3Default, xxh3_128};

/// A hash of a file's bytes. It displays as 32 hexadecimal digits, parses back, and is the same in every version.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Fingerprint(u128);

impl Fingerprint {
    /// The fingerprint of a file that holds these bytes.
    pub fn of(bytes: &[u8]) -> Fingerprint {
        Fingerprint(xxh3_128(bytes))
    }

    /// The fingerprint of what is on disk now, or `None` if no ordinary file is there. Reads the whole file.
    pub fn of_file(path: &Path) -> io::Result<Option<Fingerprint>> {
        match fs::metadata(path) {
            Ok(metadata) if metadata.is_file() => {}
            Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
            _ => return Ok(None),
        }
        let mut out = Fingerprinting::new(io::sink());
        io::copy(&mut BufReader::with_capacity(1 << 16, File::open(path)?), &mut out)?;
        Ok(Some(out.fingerprint()))
    }
}

impl fmt::Display for Fingerprint {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:032x}", self.0)
    }
}

impl FromStr for Fingerprint {
    type Err = num::ParseIntError;

    fn from_str(digits: &str) -> Result<Fingerprint, Self::Err> {
        u128::from_str_radix(digits, 16).map(Fingerprint)
    }
}

/// A writer that takes the fingerprint of all that passes through it.
pub(super) struct Fingerprinting<W> {
    out: W,
    hash: Xxh3Default,
}

impl<W> Fingerprinting<W> {
    pub(super) fn new(out: W) -> Self {
        Fingerprinting { out, hash: Xxh3Default::new() }
    }

    pub(super) fn fingerprint(&self) -> Fingerprint {
        Fingerprint(self.hash.digest128())
    }
}

impl<W: Write> Write for Fingerprinting<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.out.write(bytes)?;
        self.hash.update(&bytes[..written]);
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
