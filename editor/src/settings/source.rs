//! A file of settings that the user wrote, and messages that point into it.

use std::io::ErrorKind;
use std::ops::Range;
use std::path::Path;

use darn_engine::lines;
use serde::de::DeserializeOwned;
use toml::Spanned;

use crate::files::{self, OpenError};
use crate::printable;

/// The version of the settings, theme and lab formats.
const VERSION: u32 = 1;
const MOST_BYTES: u64 = 1 << 20;

pub struct Source {
    name: String,
    pub text: String,
}

impl Source {
    pub fn new(name: &str, text: &str) -> Source {
        Source { name: name.to_owned(), text: text.to_owned() }
    }

    /// `None` if there is no such file.
    pub fn read(path: &Path) -> Result<Option<Source>, String> {
        let name = printable::path(path);
        match files::read_unasked(path, MOST_BYTES) {
            Ok(text) => Ok(Some(Source { name, text })),
            Err(OpenError::Missing) => Ok(None),
            Err(OpenError::Unreadable(error)) if error.kind() == ErrorKind::NotADirectory => Ok(None),
            Err(why) => Err(format!("{name} cannot be read: {why}.")),
        }
    }

    pub fn parse<T: DeserializeOwned>(&self) -> Result<T, String> {
        toml::from_str(&self.text).map_err(|error| self.mistake(error.span().unwrap_or(0..0), error.message()))
    }

    pub fn check_version(&self, version: Option<&Spanned<u32>>) -> Result<(), String> {
        match version {
            Some(version) if *version.get_ref() != VERSION => {
                Err(self.mistake(version.span(), &format!("this darn reads only version {VERSION}")))
            }
            _ => Ok(()),
        }
    }

    pub fn mistake(&self, span: Range<usize>, what: &str) -> String {
        let line = lines::number(&self.text, span.start);
        format!("{}, line {line}: {what}", self.name)
    }
}
