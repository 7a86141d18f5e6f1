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

pub mod check;
pub mod hir;
pub mod infer;
pub mod lower;
pub mod mend;
mod plain;
pub mod query;
pub mod resolve;
mod shapes;

use std::any::Any;
use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::{Arc, OnceLock};

use check::{Finding, Model};
use infer::Types;
use mend::rank;
use resolve::{Files, Module, Program};
use shapes::labelling::Labelling;

pub use crate::language::naming::{Sort, Template};
pub use crate::language::tree::{SyntaxId, SyntaxNode, Tree};
use crate::language::{FrontEnd, Language};
use crate::text::ChangeSet;

/// All that the checker knows of one language.
pub struct Semantics(pub &'static (dyn mend::Mends + Send + Sync + RefUnwindSafe));

impl fmt::Debug for Semantics {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("Semantics")
    }
}

impl Language {
    /// Has the checker use these rules, and the [table](lower::table) of a library, which may be empty.
    #[doc(hidden)]
    pub fn with_semantics(mut self, semantics: &'static Semantics, library: &'static str) -> Language {
        self.front_end = Some(FrontEnd { semantics, library });
        self.naming.lacks_library &= library.is_empty();
        self.modules = OnceLock::new();
        self
    }

    /// Whether the checker has anything to say about its texts.
    pub(crate) fn is_checked(&self) -> bool {
        self.front_end.is_some() || !self.naming.is_silent()
    }

    pub(crate) fn rules(&self) -> &'static dyn mend::Mends {
        let own = self.front_end.and_then(|it| (it.semantics as &dyn Any).downcast_ref::<Semantics>());
        own.map_or(&plain::Plain, |semantics| semantics.0)
    }
}

/// Builds the model of a tree's program, and lends it. `None` if the definition's shapes take too long.
///
/// `with_oddities` also labels what is `odd`, which only the ranking of syntax fixes needs.
pub fn with_model<T>(
    tree: &Tree,
    files: Option<&dyn Files>,
    with_oddities: bool,
    read: impl FnOnce(&Model) -> T,
) -> Option<T> {
    let (language, rules, labelling) = (tree.language, tree.language.rules(), Labelling::of(tree, with_oddities)?);
    let (name, hir) = (files.map_or("", Files::own_name).to_owned(), lower::lower(tree, &labelling, rules, false));
    let main = Arc::new(Module::new(name, false, hir, &language.naming, rules));
    let types = Types::new(Program::new(language, rules, files, main), rules);
    Some(read(&Model::new(tree, &labelling, &types, rules)))
}

/// How many of a finding's best fixes are tried by checking the text again, and how much text that may take in all.
const MOST_TRIED: usize = 4;
const MOST_BYTES_TRIED: usize = 200 << 10;

/// Gives findings their proposals, each with its clues.
pub(crate) fn propose(model: &Model, findings: &mut [Finding], all: Tally) {
    let (text, mut left) = (model.tree.text, MOST_BYTES_TRIED);
    for finding in findings {
        mend::propose(model, finding);
        finding.proposals.sort_by(|one, other| rank::cost(&one.clues).total_cmp(&rank::cost(&other.clues)));
        let is_doubt = finding.is_doubt;
        let tried = finding.proposals.len().min(MOST_TRIED);
        // Trying only some of a finding's fixes would favour the rest.
        let Some(rest) = left.checked_sub(tried * text.len()).filter(|_| !is_doubt || tried > 1) else { continue };
        left = rest;
        // Those that are not tried fare as the last that is.
        let mut last = Vec::new();
        for (number, proposal) in finding.proposals.iter_mut().enumerate() {
            if number < tried {
                let mended = ChangeSet::new(&proposal.edits).apply(text);
                let tree = Tree::of(model.language, &mended);
                let after = tree
                    .and_then(|tree| with_model(&tree, model.files, false, |model| Tally::of(&check::findings(model))));
                let leaves_error = after.is_some_and(|after| after.errors >= all.errors + usize::from(is_doubt));
                let adds_doubt = after.is_some_and(|after| after.doubts + usize::from(is_doubt) > all.doubts);
                last = [(leaves_error, rank::LEAVES_ERROR), (adds_doubt, rank::ADDS_DOUBT)]
                    .into_iter()
                    .filter(|it| it.0)
                    .map(|it| it.1.to_owned())
                    .collect();
            }
            proposal.clues.extend(last.iter().cloned());
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Tally {
    errors: usize,
    doubts: usize,
}

impl Tally {
    pub fn of(findings: &[Finding]) -> Tally {
        let doubts = findings.iter().filter(|finding| finding.is_doubt).count();
        Tally { errors: findings.len() - doubts, doubts }
    }
}
