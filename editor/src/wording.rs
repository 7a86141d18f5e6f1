//! Words that the editor and the batch commands both use.

use darn_engine::Level;

/// `1 problem`, `2 problems`.
pub fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

pub fn level_name(level: Level) -> &'static str {
    match level {
        Level::Grammar => "grammar",
        Level::Skeleton => "skeleton",
        Level::Colour => "colour only",
    }
}
