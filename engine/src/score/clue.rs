//! The clues by which fixes are weighed. Users' tables hold their names, so a released name keeps its meaning.

/// Makes the variants of [`Clue`], each with up to two values, and ties each to its name in tables.
macro_rules! clues {
    (@text $value:ident $life:lifetime) => { &$life str };
    ($($(#[$doc:meta])* $variant:ident $(($($value:ident),+))? = $name:literal,)*) => {
        /// Something that holds of a fix. A value that is empty is left out in a table.
        #[derive(Clone, Copy, Debug)]
        pub enum Clue<'a> {
            $($(#[$doc])* $variant $(($(clues!(@text $value 'a)),+))?,)*
        }

        impl<'a> Clue<'a> {
            pub const NAMES: &'static [&'static str] = &[$($name),*];

            /// Its name and values.
            #[inline]
            pub fn words(self) -> [&'a str; 3] {
                match self {
                    $(Clue::$variant $(($($value),+))? => padded(&[$name $($(, $value)+)?]),)*
                }
            }

            /// The clue of this name, with stand-ins for its values.
            pub fn named(name: &str) -> Option<Clue<'a>> {
                match name {
                    $($name => Some(Clue::$variant $(($(stringify!($value)),+))?),)*
                    _ => None,
                }
            }
        }
    };
}

clues! {
    /// Holds for every fix.
    Always = "always",

    // Where an edit stands.
    After(token) = "after",
    Before(token) = "before",
    /// The distance from the edit to the token that the parser refused.
    Error(distance) = "error",
    /// The innermost open bracket, and the token before that.
    Inside(opener, owner) = "inside",
    /// The first token of the statement, and the innermost open bracket.
    Line(head, opener) = "line",
    Between(left, right) = "between",
    AfterTwo(first, second) = "after-two",
    BeforeTwo(first, second) = "before-two",
    ErrorAt(distance, refused) = "error-at",
    /// The white space on each side; at a line break, how the next line is indented relative to the open bracket.
    Spaced(left, right) = "spaced",
    /// How the brackets nearby are unbalanced, and whether the skeleton marks the edited token.
    Skeleton(imbalance, marked) = "skeleton",
    LineBefore(head, token) = "line-before",
    SpacedAfter(spacing, token) = "spaced-after",

    // A later edit of the same fix.
    /// The tokens of the two edits.
    Of(earlier, later) = "of",
    /// What a pair of brackets serves as: a value, or a call like others.
    As(role, opener) = "as",

    // A slip that its corrector has named.
    /// The corrector's own details.
    Kind(first, second) = "kind",
    And(second) = "and",
    /// `unlikely` if it is a guess.
    Plainly(likelihood) = "plainly",

    // Lines that are indented anew.
    Moves(place, extent) = "moves",
    /// How far lines move; or a call's bracket and number of arguments.
    Size(what, with) = "size",
    Meets(above, below) = "meets",
    Gap(above, blank) = "gap",
    Under(head_above, above) = "under",
    UnderWith(head_above, extent) = "under-with",
    Head(head, above) = "head",
    StopsBefore(head_below, below) = "stops-before",
    StopsAfter(last_head, below) = "stops-after",
    Margin(indented, head) = "margin",

    // What is still broken.
    /// Where the parser next stops, and whether another fix gets further.
    Broken(distance, rivals) = "broken",
    /// The fix is part of a least marking, and what is left is the rest of that; and whether another fix gets further.
    OtherMarks(rivals) = "other-marks",
    /// The skeleton marks a bracket in the error's statement, and no fewer after the fix.
    MarkHere = "mark-here",
    AnotherBracketOpen = "another-bracket-open",

    // Where indentation and brackets disagree.
    MisplacedClosers(neatness) = "misplaced-closers",
    UnindentedContents(neatness) = "unindented-contents",
    UnalignedLines(neatness) = "unaligned-lines",
    BareBlocks = "bare-blocks",
    UnmatchedBrackets = "unmatched-brackets",
    LinesOutside = "lines-outside",
    LinesAdrift = "lines-adrift",

    // Whether the fix follows the usage in the rest of the text.
    /// Runs of three tokens that the fix makes and the text has nowhere else.
    UnseenRuns(count, length) = "unseen-runs",
    /// What a pair of brackets that the fix completes holds, beside the operators around it.
    Pair(opener, holds) = "pair",
    Name(familiarity) = "name",
    /// The bracket after a name that makes it a call or a subscript.
    Call = "call",
    /// Whether a name has this neighbour elsewhere.
    Usage(familiarity, neighbour) = "usage",
    /// What follows one of the definition's known names.
    Known(next) = "known",
    Declared(class, next) = "declared",
    With(name, arguments) = "with",
    Then(name, next) = "then",
    Keywords(name, any) = "keywords",

    /// Whether that is what the definition says `usually` follows such a name.
    Usual(answer) = "usual",

    // What a fix changes.
    /// The sort of a word; and if the word stays but changes its sort, the new sort.
    Word(sort, becomes) = "word",
    Token(class) = "token",
    /// How its plain cost compares with that of Dion's correction.
    Dion(comparison) = "dion",
    /// In the editor, where it is relative to the cursor and to the last edits.
    Typing(relation) = "typing",
    /// A clue of the checker's, which is free text.
    Text(words) = "",

    // How sure the first fix is.
    At(refused) = "at",
    Lead(log_odds) = "lead",
    /// The kind of slip and its detail, or what is deleted and inserted.
    Fix(first, second) = "fix",
    Edits(count) = "edits",
    /// What the checker finds on its line after it.
    Finds(fault) = "finds",
}

#[inline(always)]
fn padded<'a>(words: &[&'a str]) -> [&'a str; 3] {
    [0, 1, 2].map(|at| words.get(at).copied().unwrap_or_default())
}

impl Clue<'_> {
    /// The clue as it is written in a table.
    pub fn to_text(self) -> String {
        self.words().into_iter().filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
    }

    /// Whether it says where an edit stands.
    pub fn is_about_place(self) -> bool {
        use Clue::*;
        self.prices_rewrites()
            || matches!(self, Inside(..) | Between(..) | AfterTwo(..) | Spaced(..) | LineBefore(..) | SpacedAfter(..))
    }

    /// A replacement has two tokens to vary, so by exact token it is priced on the broadest clues only.
    pub fn prices_exact_replacements(self) -> bool {
        use Clue::*;
        matches!(self, Always | After(..) | Before(..) | Error(..) | Inside(..) | Line(..))
    }

    /// A slip of a named kind has few examples to learn from, so only some clues about its place count.
    pub fn prices_rewrites(self) -> bool {
        use Clue::*;
        matches!(
            self,
            Always | After(..) | Before(..) | Error(..) | Line(..) | BeforeTwo(..) | ErrorAt(..) | Skeleton(..)
        )
    }
}

/// A small count as the value of a clue. Greater ones count as `most`.
pub fn count(count: usize, most: usize) -> &'static str {
    let digit = count.min(most).min(9);
    &"0123456789"[digit..=digit]
}
