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

// The layers, lowest first. Each uses only those before it.
mod text;

mod syntax;

mod papers;

mod language;

#[doc(hidden)]
#[allow(missing_docs)]
pub mod checker;

mod site;

mod dialects;

mod score;

mod correctors;

mod typing;

mod analysis;

mod teaching;

#[cfg(test)]
mod testing;

pub use analysis::mend::{Mended, mend};
pub use analysis::{Analyzer, Find, Options};
pub use correctors::Method;
pub use language::Language;
pub use language::definition::{About, Level};
pub use papers::regional::Region;
pub use syntax::DefinitionError;
pub use text::Edit;
pub use text::problem::{Analysis, Fix, Limit, Problem};
// What is hidden serves darn's own crates, which name this one's exact version. It may change in any release.
#[doc(hidden)]
pub use {
    analysis::encoding::Decoding,
    analysis::queries::{Survey, Surveyed},
    analysis::structure::Structure,
    correctors::corrector_names,
    language::colourer::Colourer,
    language::costs::COMMON as COMMON_COSTS,
    language::definition::Indenting,
    language::definition::lineage::{Lineage, Parent},
    language::judge::Judge,
    language::stretches::Stretch,
    papers::skeleton::{Parenthesis, marks as skeleton_marks},
    score::table_review::review_costs,
    syntax::vocabulary::Colour,
    teaching::review::{Remark, Severity, review},
    teaching::train::{Pair, train},
    text::gap::GapBuffer,
    text::problem::{Gap, Obstacle, Unchecked, Unfinished},
    text::{ChangeSet, Side, is_word_character, lines},
};
