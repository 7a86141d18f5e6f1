//! What parses and is still wrong: names that are unbound or misused, and code that is legal and seldom meant.
//!
//! ```text
//! text ─ tree ─ labels ─ scopes, declarations and uses ─ findings ─ proposals, ranked by their clues
//! ```
//!
//! The definition's shapes label the tree, and all that follows knows only those labels. This is no type checker, and
//! it keeps quiet wherever a name could come in unseen.

mod arguments;
pub mod completion;
mod declaring;
mod directives;
pub mod finding;
mod formats;
mod imports;
mod jumps;
mod layout;
mod matching;
mod members;
mod misuse;
mod program;
pub mod rank;
mod renaming;
pub mod sense;
mod slips;
mod spelling;
mod tree;
mod twice;
mod unbound;
mod values;
mod walk;

use finding::Finding;
use program::Program;

use crate::language::Language;

/// A tree takes some hundred times the memory of its text, so names are not followed in a larger one.
pub const MOST_BYTES: usize = 256 << 10;
/// How many findings of one sort get their proposals worked out.
const MOST_FINDINGS: usize = 60;

/// In the order of the text; none if it does not parse.
pub fn find(language: &Language, text: &str) -> Vec<Finding> {
    let Some(program) = read(language, text) else { return Vec::new() };
    let mut findings = misuses(&program);
    findings
        .extend([imports::misspelt_headers, unbound::find, slips::in_macros].iter().flat_map(|find| find(&program)));
    findings.sort_by_key(|finding| (finding.marks[0].start, finding.is_doubt));
    findings.dedup_by(|next, first| next.marks[0] == first.marks[0] && next.is_doubt >= first.is_doubt);
    findings
}

/// All but the findings about what is not declared, and about the preprocessor's lines.
fn misuses(program: &Program) -> Vec<Finding> {
    let finders = [
        slips::find,
        unbound::never_set,
        members::find,
        twice::find,
        misuse::find,
        arguments::find,
        jumps::find,
        formats::find,
        layout::find,
    ];
    finders.iter().flat_map(|find| find(program)).collect()
}

fn read<'a>(language: &'a Language, text: &'a str) -> Option<Program<'a>> {
    (!language.naming.is_silent() && text.len() <= MOST_BYTES).then(|| Program::of(language, text))?
}
