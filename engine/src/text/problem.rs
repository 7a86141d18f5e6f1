//! What an analysis gives back. Every offset is a byte offset into the analysed text, on a character boundary.

use std::fmt;
use std::ops::Range;

use super::{ChangeSet, Edit};

/// The problems of one version of a text.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Analysis {
    /// In the order that a parser meets them. Each is found as if the first fixes of those before it were taken.
    /// Those that only [`Find::All`](crate::Find::All) looks for come last, in the order of the text.
    pub problems: Vec<Problem>,
    /// Why the analysis ended early, if it did.
    pub limit: Option<Limit>,
    /// With [`Options::typing_at`](crate::Options::typing_at), if the analysis got as far as the cursor.
    #[doc(hidden)]
    pub unfinished: Option<Unfinished>,
    /// Whether the text has more errors, which are not listed because further typing may remove them.
    #[doc(hidden)]
    pub is_cut_short: bool,
    /// If names and types were asked for: why some could not be checked.
    #[doc(hidden)]
    pub gap: Option<Gap>,
    /// The lines that were not checked, because they do not parse and yet may be valid code.
    #[doc(hidden)]
    pub unchecked: Option<Unchecked>,
}

/// What keeps names and types from being checked in full. It displays as a phrase for the user.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gap {
    /// Something that darn cannot read, such as a header from elsewhere, may declare any name.
    Unseen,
    /// Some code nests too deeply.
    Nesting,
    /// The folder or the program has too many files to read them all.
    Files,
}

impl fmt::Display for Gap {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Gap::Unseen => "unknown names could not be looked for",
            Gap::Nesting => "some code nests too deeply for its names and types to be checked",
            Gap::Files => "what other files declare was not checked, as there are too many of them",
        })
    }
}

/// Lines that darn does not check.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unchecked {
    /// Where it starts, counted from 1.
    pub line: usize,
    /// The last line that it reaches, if checking went on below that. Lines between the two may have been checked.
    pub last_line: Option<usize>,
    /// Why they are not checked.
    pub why: Obstacle,
}

impl Unchecked {
    /// Where it is, for the user: `from line 3`, or `in lines 3 to 9`.
    pub fn lines(&self) -> String {
        match self.last_line {
            None => format!("from line {}", self.line),
            Some(last) if last == self.line => format!("in line {last}"),
            Some(last) => format!("in lines {} to {last}", self.line),
        }
    }
}

/// Why some lines are not checked. It displays as a phrase for the user.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    /// It shows signs of a language or dialect that the grammar does not cover.
    OtherLanguage,
    /// A directive, such as `#if` or `{$ifdef}`, decides what a compiler reads.
    Directive,
    /// Macros that the text does not define, or too many.
    Macros,
    /// Git has put two versions of some lines in it.
    Conflict,
    /// The language's judge refuses it, and no likely fix helps.
    Refused,
    /// It is too much for the language's judge.
    Length,
}

impl fmt::Display for Obstacle {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Obstacle::OtherLanguage => "it looks like another language or dialect",
            Obstacle::Directive => "a compiler directive decides what is read there",
            Obstacle::Macros => "it uses macros that darn cannot follow",
            Obstacle::Conflict => "it has a merge conflict",
            Obstacle::Refused => "it has a mistake that darn cannot mend, or syntax that darn does not know",
            Obstacle::Length => "with so much text or so many errors, only brackets are checked",
        })
    }
}

/// What would finish the text that is being typed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Unfinished {
    /// How many of the problems are slips before the cursor. Further typing may remove those after them.
    pub slips: usize,
    /// What every likely continuation of the cursor's line ends with. It goes in at the cursor.
    pub line: String,
    /// Whether something has yet to be typed before `line`.
    pub is_lacking: bool,
    /// The closers of the open blocks, each after a line end. They go in at the end of the cursor's line.
    pub below: String,
}

/// One slip in the text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Problem {
    /// The stable name of this kind of slip, such as `unclosed-bracket`.
    pub kind: String,
    /// Where the first fix changes the text; for a problem with a name, where the name is.
    pub at: usize,
    /// Where a parser first could not go on, which may be far below `at`. For a quote left open, the end of its line.
    pub noticed: usize,
    /// The tokens to blame, such as the `(` that is never closed. May be empty.
    pub marks: Vec<Range<usize>>,
    /// One plain sentence that says what is wrong.
    pub message: String,
    /// Whether the first fix can be applied without review: it is far likelier than the others, it keeps the author's
    /// names and values, and no unknown macro or other dialect could make the text valid as it is.
    pub sure: bool,
    /// Best first. Empty only when no edit gets past the problem.
    pub fixes: Vec<Fix>,
    /// With [`Options::explain`](crate::Options::explain), a table for people of what each corrector proposed.
    pub explanation: Option<String>,
    /// Whether the text is legal here, and only unlikely to be what was meant. [`mend`](crate::mend) leaves a doubt alone.
    pub is_doubt: bool,
    /// Whether it keeps the text from parsing.
    #[doc(hidden)]
    pub is_syntax: bool,
    /// Whether code that is yet to be typed may remove it, as for a function that is called before it is written.
    #[doc(hidden)]
    pub may_settle: bool,
}

impl Problem {
    /// A syntax problem that is found without the correctors, such as a merge conflict. It has no mark or fix yet.
    pub(crate) fn of_syntax(kind: &str, at: usize, message: impl Into<String>) -> Problem {
        Problem {
            kind: kind.to_owned(),
            at,
            noticed: at,
            marks: Vec::new(),
            message: message.into(),
            sure: false,
            fixes: Vec::new(),
            explanation: None,
            is_doubt: false,
            is_syntax: true,
            may_settle: false,
        }
    }

    /// A problem that something other than the engine has found, such as a compiler. Each fix is a title and its edits.
    #[doc(hidden)]
    pub fn reported(mark: Range<usize>, message: String, is_doubt: bool, fixes: Vec<(String, Vec<Edit>)>) -> Problem {
        Problem {
            kind: "reported".to_owned(),
            at: mark.start,
            noticed: mark.start,
            marks: Some(mark).filter(|mark| !mark.is_empty()).into_iter().collect(),
            message,
            sure: fixes.len() == 1,
            fixes: fixes.into_iter().map(|(title, edits)| Fix { title, edits, placeholder: None }).collect(),
            explanation: None,
            is_doubt,
            is_syntax: false,
            may_settle: false,
        }
    }
}

/// One way to mend a problem.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fix {
    /// What it does, such as ``insert `;` ``.
    pub title: String,
    /// In order of position; they do not overlap.
    pub edits: Vec<Edit>,
    /// A name or value that had to be invented, as a range of the text *after* the edits.
    pub placeholder: Option<Range<usize>>,
}

impl Fix {
    /// The text with this fix taken. `text` is the one that was analysed.
    pub fn apply(&self, text: &str) -> String {
        ChangeSet::new(&self.edits).apply(text)
    }
}

/// A reason to end an analysis early. It displays as a phrase for the user.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// The text is larger than [`Limit::MOST_BYTES`]; nothing was analysed.
    Size,
    /// The text nests too deeply to follow; problems before that point are listed.
    Nesting,
    /// There are more problems than are listed.
    Problems,
    /// The caller asked to stop.
    Cancelled,
    /// The [`Region`](crate::Region) that was asked for is too large to repair exactly.
    Region,
}

impl Limit {
    /// The size of the largest text that is analysed.
    pub const MOST_BYTES: usize = 16 << 20;
}

impl fmt::Display for Limit {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Limit::Size => write!(out, "the text is larger than {} MiB", Limit::MOST_BYTES >> 20),
            Limit::Nesting => out.write_str("the text nests too deeply"),
            Limit::Problems => out.write_str("there are too many problems to list them all"),
            Limit::Region => out.write_str("the region is too large to repair exactly; choose a smaller one"),
            Limit::Cancelled => out.write_str("the analysis was cancelled"),
        }
    }
}
