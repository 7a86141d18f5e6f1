//! Text in, problems with ranked fixes out.
//!
//! A **problem** is one slip in the text. A **fix** is one way to mend it, made of **edits**. A **corrector** proposes
//! fixes. A **language** is a compiled definition. The engine knows no terminal, file, clock or language by name, and
//! the same input always gets the same fixes.
//!
//! ```
//! use std::sync::Arc;
//! use darn_engine::{Analyzer, Language, Options};
//!
//! let sums = Language::compile(
//!     r#"darn 1;
//!        language "sums";
//!        token NUMBER /[0-9]+/;
//!        brackets "(" ")";
//!        left 1 "+";
//!        sum = sum "+" sum | "(" sum ")" | NUMBER;"#,
//! )?;
//! let text = "1 + (2 + 3";
//! let analysis = Analyzer::new(Arc::new(sums), text).analyze(&Options::default());
//! assert_eq!(analysis.problems[0].message, "This `(` is never closed.");
//! assert_eq!(analysis.problems[0].fixes[0].apply(text), "1 + (2 + 3)");
//! # Ok::<(), darn_engine::DefinitionError>(())
//! ```

#![warn(missing_docs)]

mod analyzer;
mod cgol;
mod checkpoints;
mod correctors;
mod costs;
mod definition;
mod grammar;
mod language;
mod lexer;
mod mend;
mod parser;
mod predictive;
mod problem;
mod repair;
mod review;
mod source;
#[cfg(test)]
mod testing;
mod train;
mod tree;
mod typing;
mod vocabulary;

pub use analyzer::{Analyzer, Method, Options};
pub use correctors::regional::Region;
pub use definition::{About, DefinitionError, Level};
pub use language::Language;
pub use mend::{Mended, mend};
pub use problem::{Analysis, Edit, Fix, Limit, Problem};
// What is hidden serves darn's own crates, which name this one's exact version. It may change in any release.
#[doc(hidden)]
pub use {
    definition::Alignment,
    problem::Unfinished,
    review::{Remark, Severity, review},
    train::train,
    vocabulary::Colour,
};
