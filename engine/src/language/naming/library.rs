//! What a language's library declares: a table of one name a line, which `tools/libraries.py` writes.
//!
//! ```text
//! name    kind        owner   homes       arguments
//! pow     function            math.h      2
//! sqrt    function    math    math
//! ```
//!
//! The table is kept as text and searched in place, so that loading a language stays quick.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use crate::syntax::DefinitionError;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Library {
    /// The rows, sorted, each with its line end.
    text: String,
    starts: Vec<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Value,
    Function,
    /// A function that is called on a value of its owner's type, and never on the owner itself.
    Method,
    Type,
    /// It has to be imported by its own name.
    Module,
    /// Something whose members the table lists.
    Owner,
    /// A header, package or unit of which the table has every name.
    Home,
    /// One that exists, and of which the table knows nothing more.
    OtherHome,
}

const KINDS: [(&str, Kind); 8] = [
    ("value", Kind::Value),
    ("function", Kind::Function),
    ("method", Kind::Method),
    ("type", Kind::Type),
    ("module", Kind::Module),
    ("owner", Kind::Owner),
    ("home", Kind::Home),
    ("other-home", Kind::OtherHome),
];

#[derive(Clone, Copy, Debug)]
pub struct Row<'a> {
    pub name: &'a str,
    pub kind: Kind,
    /// What it is a member of, if anything.
    pub owner: &'a str,
    homes: &'a str,
    arguments: &'a str,
}

impl<'a> Row<'a> {
    fn read(line: &'a str) -> Option<Row<'a>> {
        let mut fields = line.split(['\t']);
        let (name, kind) = (fields.next().filter(|name| !name.is_empty())?, fields.next()?);
        let (_, kind) = *KINDS.iter().find(|(word, _)| *word == kind)?;
        let [owner, homes, arguments] = std::array::from_fn(|_| fields.next().unwrap_or_default());
        Some(Row { name, kind, owner, homes, arguments })
    }

    /// The headers, packages or units that bring it in, the usual one first. With no owner either, it is built in.
    pub fn homes(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.homes.split_ascii_whitespace()
    }

    /// How many arguments it takes, where that is known: `2`, or `1+`.
    pub fn arguments(&self) -> Option<RangeInclusive<usize>> {
        let fewest = self.arguments.trim_end_matches('+').parse().ok()?;
        Some(fewest..=if self.arguments.ends_with('+') { usize::MAX } else { fewest })
    }
}

impl Library {
    pub fn add(&mut self, table: &str) -> Result<(), DefinitionError> {
        let mut lines: Vec<&str> = self.text.lines().collect();
        for (at, line) in table.trim_start_matches('\u{feff}').lines().enumerate() {
            if line.trim().is_empty() || line.starts_with('#') {
                continue;
            }
            let kinds = || KINDS.map(|(word, _)| word).join(", ");
            let wrong = || DefinitionError::new(at + 1, format!("A row is a name, a tab and one of {}.", kinds()));
            lines.push(Row::read(line).map(|_| line).ok_or_else(wrong)?);
        }
        lines.sort_by_key(|line| line.split('\t').next());
        let mut sorted = Library::default();
        for line in lines {
            sorted.starts.push(sorted.text.len() as u32);
            sorted.text.extend([line, "\n"]);
        }
        *self = sorted;
        Ok(())
    }

    pub fn table(&self) -> &str {
        &self.text
    }

    fn name_at(&self, start: u32) -> &str {
        let row = &self.text[start as usize..];
        &row[..row.bytes().position(|byte| byte == b'\t').unwrap_or(0)]
    }

    fn row_at(&self, start: u32) -> Option<Row<'_>> {
        Row::read(self.text[start as usize..].lines().next()?)
    }

    /// The rows whose names start with `prefix`, in order.
    pub fn starting<'a>(&'a self, prefix: &str) -> impl Iterator<Item = Row<'a>> {
        self.rows_from(prefix, move |name| name.starts_with(prefix))
    }

    /// From where `least` would stand, for as long as the names pass a test.
    fn rows_from(&self, least: &str, is_wanted: impl Fn(&str) -> bool) -> impl Iterator<Item = Row<'_>> {
        // No letter of a name sorts before the tab that ends it, so its end need not be found.
        let is_less =
            |&start: &u32| self.text.as_bytes()[start as usize..].iter().take(least.len()).lt(least.as_bytes());
        let starts = self.starts[self.starts.partition_point(is_less)..].iter();
        starts.take_while(move |&&start| is_wanted(self.name_at(start))).filter_map(|&start| self.row_at(start))
    }

    pub fn named<'a>(&'a self, name: &str) -> impl Iterator<Item = Row<'a>> {
        self.rows_from(name, move |own| own == name)
    }

    /// The rows whose names pass a test.
    pub fn matching(&self, is_wanted: impl Fn(&str) -> bool) -> impl Iterator<Item = Row<'_>> {
        self.starts.iter().filter(move |&&start| is_wanted(self.name_at(start))).filter_map(|&start| self.row_at(start))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_are_found_by_name_and_by_prefix() {
        let mut library = Library::default();
        library.add("# A comment\nputs\tfunction\t\tio.h\t1\r\nput\tvalue\n").unwrap();
        library.add("print\tfunction\t\tio.h all.h\t1+\n").unwrap();
        assert_eq!(library.starting("put").map(|row| row.name).collect::<Vec<_>>(), ["put", "puts"]);
        assert_eq!(library.named("put").map(|row| row.kind).collect::<Vec<_>>(), [Kind::Value]);
        let print = library.named("print").next().unwrap();
        assert_eq!((print.homes().collect(), print.arguments()), (vec!["io.h", "all.h"], Some(1..=usize::MAX)));
        assert_eq!(library.add("\nput\tthing").unwrap_err().line, 2);
    }
}
