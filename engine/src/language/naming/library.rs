//! A definition's own table of what its library declares: the `.names` file beside it, and its `built-in` lines.
//!
//! ```text
//! name    kind        owner   homes       arguments
//! pow     function            math.h      2
//! sqrt    function    math    math
//! ```
//!
//! A name's homes are the headers or modules that declare it.
//! The checker reads only [tables with signatures](crate::checker::lower::table), so the rows are turned into one.

use std::collections::BTreeMap;
use std::fmt::Write;

use serde::{Deserialize, Serialize};

use crate::syntax::DefinitionError;

/// The module of the names that need no import.
pub const BUILT_IN: &str = "built-in";

const KINDS: [&str; 8] = ["value", "function", "method", "type", "module", "owner", "home", "other-home"];
const MOST_ARGUMENTS: usize = 64;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Library {
    rows: String,
    /// The same rows with signatures.
    table: String,
}

impl Library {
    pub fn add(&mut self, rows: &str) -> Result<(), DefinitionError> {
        for (at, line) in rows.trim_start_matches('\u{feff}').lines().enumerate() {
            if line.trim().is_empty() || line.starts_with('#') {
                continue;
            }
            let [name, kind, ..] = fields(line);
            if name.is_empty() || !KINDS.contains(&kind) {
                let message = format!("A row is a name, a tab and one of {}.", KINDS.join(", "));
                return Err(DefinitionError::new(at + 1, message));
            }
            self.rows.extend([line, "\n"]);
        }
        self.table = with_signatures(&self.rows);
        Ok(())
    }

    pub fn table(&self) -> &str {
        &self.table
    }
}

fn fields(line: &str) -> [&str; 5] {
    let mut fields = line.split('\t');
    std::array::from_fn(|_| fields.next().unwrap_or_default())
}

fn with_signatures(rows: &str) -> String {
    let rows: Vec<[&str; 5]> = rows.lines().map(fields).collect();
    let (mut modules, mut members) = (BTreeMap::<&str, String>::new(), BTreeMap::<&str, String>::new());
    for row @ &[name, kind, owner, ..] in &rows {
        if !owner.is_empty() && !name.is_empty() && KINDS[..4].contains(&kind) {
            _ = writeln!(members.entry(owner).or_default(), "\t{}", declaration(row));
        }
    }
    for row @ &[name, kind, owner, homes, _] in &rows {
        let homes = homes.split_ascii_whitespace();
        let own_members = members.get(name).map_or("", String::as_str);
        match kind {
            "home" => homes.for_each(|home| _ = writeln!(modules.entry(name).or_default(), "use {home}")),
            "other-home" => *modules.entry(name).or_default() += "open\n",
            // A module that also has a `home` row gets its members from the rows that name it as their home.
            "module" if !rows.iter().any(|it| it[..2] == [name, "home"]) => {
                *modules.entry(name).or_default() += &format!("open\n{}", own_members.replace('\t', ""));
            }
            "value" | "function" | "type" => {
                let is_built_in = owner.is_empty() && homes.clone().next().is_none();
                for home in homes.chain(is_built_in.then_some(BUILT_IN)) {
                    let members = if kind == "type" { own_members } else { "" };
                    _ = write!(modules.entry(home).or_default(), "{}\n{members}", declaration(row));
                }
            }
            _ => {}
        }
        if kind == "home" {
            modules.entry(name).or_default();
        }
    }
    modules.iter().map(|(name, rows)| format!("module {name}\n{rows}")).collect()
}

fn declaration(&[name, kind, _, _, arguments]: &[&str; 5]) -> String {
    let count = arguments.trim_end_matches('+').parse().ok().filter(|&count| count <= MOST_ARGUMENTS);
    let mut parameters = vec!["?"; count.unwrap_or(0)];
    parameters.extend((count.is_none() || arguments.ends_with('+')).then_some("*rest: ?"));
    match kind {
        "value" => format!("static var `{name}`"),
        "type" => format!("open class `{name}`"),
        "method" => format!("fn `{name}`({})", parameters.join(", ")),
        _ => format!("static fn `{name}`({})", parameters.join(", ")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_become_the_modules_of_their_homes() {
        let mut library = Library::default();
        library.add("# A comment\nputs\tfunction\t\tio.h\t1\r\nput\tvalue\n").unwrap();
        library.add("print\tfunction\t\tio.h\t1+\nall.h\thome\t\tio.h\n").unwrap();
        let wanted = "module all.h\nuse io.h\nmodule built-in\nstatic var `put`\n\
                      module io.h\nstatic fn `puts`(?)\nstatic fn `print`(?, *rest: ?)\n";
        assert_eq!(library.table(), wanted);
        assert_eq!(library.add("\nput\tthing").unwrap_err().line, 2);
    }
}
