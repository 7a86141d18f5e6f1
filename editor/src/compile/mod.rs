//! Asking the real compiler about a text, saved or not.
//!
//! ```text
//! text ─ darn's sure fixes ─► a copy, with the files that it needs ─► compiler ─► complaints ─► problems
//!                                                                        ▲                          │
//!                                                                        └──── the best fixes ◄─────┘
//! ```
//! The compiler never sees the user's folder. It gets copies of source files and nothing else, so no file of settings,
//! plug-in or build script can reach it. `compilers/` has what is particular to each one.

mod compilers;
mod examining;
mod folder;
mod mending;
pub mod placing;
mod proposing;
mod session;

use std::sync::Arc;

use darn_engine::{Fix, Language, Options, Problem};

use crate::document::Document;
use crate::siblings::Siblings;
pub use examining::Examination;
pub use mending::mend;
pub use session::Session;

/// The [kind](Problem::kind) of what the compiler finds.
pub const KIND: &str = "compiler";
/// A longer text is not given to the compiler.
pub const MOST_BYTES: usize = 1 << 20;

/// Everything but the text that the compiler's answer depends on.
#[derive(Clone)]
pub struct Subject {
    pub language: Arc<Language>,
    /// For darn's own analysis.
    pub options: Options,
    /// `None` for a text that is no file.
    pub siblings: Option<Arc<Siblings>>,
    /// The command with which the user's own settings build this language, if they have one.
    pub build: Vec<String>,
}

/// Whether darn knows how to ask a compiler for this language.
pub fn knows(language: &str) -> bool {
    compilers::of(language).is_some()
}

/// The result of one check.
#[derive(Clone, Debug, PartialEq)]
pub struct Findings {
    /// Such as `cc`.
    pub compiler: String,
    pub verdict: Verdict,
    /// In the order of the text, and at most one on a line.
    pub problems: Vec<Problem>,
    /// Fixes that the compiler has accepted for darn's own problems, each with where its problem is.
    pub accepted: Vec<(usize, Fix)>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Verdict {
    /// It has no error in the text as it stands.
    Agrees,
    /// The text has errors, which it or darn has found.
    Refuses,
    /// It has an error in the file of this name, and none in the text.
    RefusesOther(String),
    /// The text has a slip of syntax with no sure fix, after which a compiler only guesses.
    NotAsked,
    NotInstalled,
    /// It could not check the text, or is not believed. With a phrase on why.
    Unable(String),
}

impl Findings {
    /// Why the text was not checked, as a phrase.
    pub fn obstacle(&self) -> Option<String> {
        match &self.verdict {
            Verdict::Agrees | Verdict::Refuses => None,
            Verdict::RefusesOther(file) => Some(format!("it finds an error in {file}")),
            Verdict::NotAsked => Some("its syntax must be mended first".to_owned()),
            Verdict::NotInstalled => Some("it is not installed, or is not on the PATH".to_owned()),
            Verdict::Unable(why) => Some(why.clone()),
        }
    }

    /// Adds the compiler's problems to darn's `own` for the same text, but for lines that have one already.
    pub fn add_to(&self, own: &mut Vec<Problem>, text: &str) {
        self.promote_fixes(own);
        let document = Document::new(text.to_owned(), "\n");
        let is_new = |it: &&Problem| !own.iter().any(|own| placing::covers(own, &document.line(it.at), it));
        let new: Vec<Problem> = self.problems.iter().filter(is_new).cloned().collect();
        own.extend(new);
        let syntax = own.iter().take_while(|problem| problem.is_syntax).count();
        own[syntax..].sort_by_key(|problem| problem.at);
    }

    /// Puts each fix that the compiler has accepted first among those of its problem.
    pub fn promote_fixes(&self, own: &mut [Problem]) {
        for (at, fix) in &self.accepted {
            if let Some(problem) = own.iter_mut().find(|it| it.at == *at && !it.is_doubt && !it.sure) {
                // What follows a `;` in the message is the advice of the fix that was first.
                let is_displaced = problem.fixes.first().is_some_and(|first| first.edits != fix.edits);
                if let Some((fault, _)) = problem.message.split_once("; ").filter(|_| is_displaced) {
                    problem.message = format!("{fault}.");
                }
                problem.fixes.retain(|own| own.edits != fix.edits);
                problem.fixes.insert(0, fix.clone());
            }
        }
    }
}
