//! Words that the editor and the batch commands both use.

use darn_engine::{About, Level};

/// `1 problem`, `2 problems`.
pub fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

/// What a user should know of a language whose syntax is not all checked.
pub fn shortfall(about: &About) -> Option<&'static str> {
    match about.level {
        Level::Grammar => None,
        Level::Skeleton if about.is_judged => Some("syntax only"),
        Level::Skeleton => Some("only brackets are checked"),
        Level::Colour => Some("not checked"),
    }
}

pub fn checks_only_brackets(about: &About) -> bool {
    about.level == Level::Skeleton && !about.is_judged
}
