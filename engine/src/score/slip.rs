//! The kinds of slip that correctors name. Each name is a problem's `kind` and an action in tables, so it never changes.

macro_rules! slips {
    ($($variant:ident = $name:literal,)*) => {
        #[derive(Clone, Debug, PartialEq, Eq)]
        pub enum Slip {
            $($variant,)*
            /// A slip that a `habit` line of the definition names.
            Habit(String),
        }

        impl Slip {
            pub fn name(&self) -> &str {
                match self {
                    $(Slip::$variant => $name,)*
                    Slip::Habit(name) => name,
                }
            }
        }
    };
}

slips! {
    MisspeltKeyword = "misspelt-keyword",
    RunTogether = "run-together",
    SplitToken = "split-token",
    Swapped = "swapped",
    TypeFirst = "type-first",
    LeadingZero = "leading-zero",
    LookAlike = "look-alike",
    BadDirective = "bad-directive",
    UnclosedString = "unclosed-string",
    UnopenedString = "unopened-string",
    MismatchedQuotes = "mismatched-quotes",
    EscapedQuote = "escaped-quote",
    LoneBackslash = "lone-backslash",
    ExtraQuote = "extra-quote",
    QuoteInString = "quote-in-string",
    QuotesInString = "quotes-in-string",
    StringAcrossLines = "string-across-lines",
    UnclosedComment = "unclosed-comment",
    UnclosedField = "unclosed-field",
    UnquotedText = "unquoted-text",
    UnclosedTag = "unclosed-tag",
    MismatchedTag = "mismatched-tag",
    UnclosedNamespace = "unclosed-namespace",
    ClosedEarly = "closed-early",
    UnopenedBracket = "unopened-bracket",
    CallWithoutBrackets = "call-without-brackets",
    ElidedOperand = "elided-operand",
    ReversedAssignment = "reversed-assignment",
    BracedBlock = "braced-block",
    AssignedProperties = "assigned-properties",
    QuotedName = "quoted-name",
    BadName = "bad-name",
    Unfinished = "unfinished",
    TabsAndSpaces = "tabs-and-spaces",
    TooLittleIndent = "too-little-indent",
    TooMuchIndent = "too-much-indent",
    EmptyBlock = "empty-block",
    MissingClause = "missing-clause",
    MissingLineBreak = "missing-line-break",
    BrokenLine = "broken-line",
    ExtraToken = "extra-token",
    WrongContext = "wrong-context",
}
