//! Words that the editor and the batch commands both use.

use darn_engine::Level;

/// `1 problem`, `2 problems`.
pub fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

/// What a user should know of a language whose syntax is not all checked.
pub fn shortfall(level: Level) -> Option<&'static str> {
    match level {
        Level::Grammar => None,
        Level::Skeleton => Some("only brackets are checked"),
        Level::Colour => Some("not checked"),
    }
}
