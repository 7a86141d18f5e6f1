//! Finds what parses and is still wrong: unknown names, wrong types, and code that is legal and seldom meant.
//!
//! ```text
//! parse tree ─ lower ─► hir ─ resolve ─► scopes ─ infer ─► types ─ check ─► findings ─ mend ─► fixes
//!                               ▲     ▲                              │
//!                  the files beside it, and library tables           └─ query ─► rename, go to, completion
//! ```
//!
//! Each stage uses only those before it, and has a trait for what differs between languages. The engine names no
//! language: a built-in one implements the traits beside its grammar, and any other gets [`plain::Plain`].

mod assemble;
pub mod check;
mod checked;
pub mod hir;
pub(crate) mod incremental;
pub mod infer;
pub mod lower;
pub mod mend;
mod plain;
pub mod query;
pub mod resolve;
mod shapes;
pub mod spelling;

pub use assemble::{Semantics, with_model};
pub(crate) use checked::Checked;

pub use crate::language::naming::{Sort, Template};
pub use crate::language::tree::{SyntaxId, SyntaxNode, Tree};
