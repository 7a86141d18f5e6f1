//! What parses and is still wrong: names that are unbound or misused, and code that is legal and seldom meant.
//!
//! ```text
//! text ─ tree ─ labels ─ scopes, declarations and uses ─ findings ─ proposals, ranked by their clues
//! ```
//!
//! The definition's shapes label the tree, and all that follows knows only those labels. This is no type checker, and
//! it keeps quiet wherever a name could come in unseen.

mod arguments;
pub mod bans;
pub mod completion;
mod declaring;
mod directives;
mod early;
mod fields;
pub mod finding;
mod formats;
mod growing;
pub mod headers;
mod imports;
mod judging;
mod jumps;
mod labelling;
mod layout;
mod matching;
mod members;
mod misuse;
pub mod places;
mod program;
mod prototypes;
mod quoting;
pub mod rank;
mod renaming;
pub mod sense;
mod slips;
mod sorts;
mod spelling;
mod statics;
mod tree;
mod twice;
mod unbound;
mod unseen;
mod unset;
mod values;
mod walk;

use finding::Finding;
use headers::{Headers, Spliced};
use program::{FILE, Program, Purpose};

use crate::language::Language;

/// A tree takes some thirty times the memory of its text, so names are not followed in a larger one.
pub const MOST_BYTES: usize = 256 << 10;
/// How many findings of one sort get their proposals worked out.
const MOST_FINDINGS: usize = 60;

#[derive(Default)]
pub struct Findings {
    /// In the order of the text; none if it does not parse.
    pub all: Vec<Finding>,
    /// Whether a name that nothing in the text declares would be among them.
    pub has_unbound: bool,
    /// Whether the text parses, and is known to stay within the limits of repair's parser.
    pub is_plain: bool,
}

pub fn find(language: &Language, text: &str, headers: Option<&Headers>) -> Findings {
    let with_headers = headers.and_then(|headers| {
        let spliced = Spliced::of(language, text, headers)?;
        let program = Program::of(language, &spliced.text, Purpose::Findings { own_headers: &spliced.names })?;
        let found = (!program.scopes[FILE].is_open).then(|| findings(&program))?;
        let all = found.all.into_iter().filter_map(|finding| spliced.carry_back(finding)).collect();
        Some(Findings { all, is_plain: false, ..found })
    });
    with_headers.or_else(|| Some(findings(&read(language, text)?))).unwrap_or_default()
}

fn findings(program: &Program) -> Findings {
    let mut all = misuses(program);
    let finders = [
        imports::misspelt_headers,
        unbound::find,
        unseen::find,
        early::read_too_early,
        unset::find,
        statics::find,
        prototypes::find,
        fields::find,
        members::everyday,
        jumps::misspelt_labels,
        quoting::find,
        slips::in_macros,
    ];
    all.extend(finders.iter().flat_map(|find| find(program)));
    all.sort_by_key(|finding| (finding.marks[0].start, finding.is_doubt));
    all.dedup_by(|next, first| next.marks[0] == first.marks[0] && next.is_doubt >= first.is_doubt);
    Findings { all, has_unbound: !program.scopes[FILE].is_open, is_plain: program.tree.is_plain }
}

/// All but the findings about what is not declared, and about the preprocessor's lines.
fn misuses(program: &Program) -> Vec<Finding> {
    let finders = [
        slips::find,
        early::never_set,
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
    Program::of(language, text, Purpose::Findings { own_headers: &[] })
}

pub fn can_follow(language: &Language, text: &str) -> bool {
    !language.naming.is_silent() && text.len() <= MOST_BYTES
}
