//! A place in a text, as people count it.

use std::fmt;
use std::num::ParseIntError;
use std::str::FromStr;

/// Both count from 1, and the column counts characters. It displays as `12:5`, and parses from that, `12,5` or `12`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub line: usize,
    pub column: usize,
}

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}:{}", self.line, self.column)
    }
}

impl FromStr for Place {
    type Err = ParseIntError;

    fn from_str(text: &str) -> Result<Place, ParseIntError> {
        let (line, column) = text.split_once([':', ',']).unwrap_or((text, "1"));
        Ok(Place { line: line.trim().parse()?, column: column.trim().parse()? })
    }
}
