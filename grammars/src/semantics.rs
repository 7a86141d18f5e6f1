//! Which rules and which library the checker has for each built-in language.

use darn_engine::checker::Semantics;

use crate::{c, cpp, java, javascript, pascal, python};

pub fn of(name: &str) -> Option<(&'static Semantics, &'static str)> {
    Some(match name {
        "c" => (&Semantics(&c::C), include_str!("../c/library.txt")),
        "cpp" => (&Semantics(&cpp::Cpp), include_str!("../cpp/library.txt")),
        "java" => (&Semantics(&java::Java), include_str!("../java/library.txt")),
        "javascript" | "jsx" => (&Semantics(&javascript::JavaScript), include_str!("../javascript/library.txt")),
        "pascal" => (&Semantics(&pascal::Pascal), include_str!("../pascal/library.txt")),
        "python" => (&Semantics(&python::Python), include_str!("../python/library.txt")),
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use darn_engine::checker::lower::table;

    #[test]
    fn every_module_of_every_library_is_found_and_read_to_its_end() {
        for (semantics, library) in crate::all().iter().filter_map(|about| super::of(&about.name)) {
            for name in library.lines().filter_map(|line| line.strip_prefix("module ")) {
                let rows = table::section(library, name).unwrap_or_else(|| panic!("`{name}` is out of order"));
                assert_eq!(table::lower(rows.into(), semantics.0.traits().primitives).1, [""; 0], "in {name}");
            }
        }
    }
}
