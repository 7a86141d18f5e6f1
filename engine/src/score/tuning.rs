//! Every number that is set, not learned, and that ranks or prunes fixes. What is learned is in the tables of costs; a
//! number that only bounds how much text is looked at stands at the top of the file that looks.
//!
//! Costs are negative log odds: one more makes a fix about 2.7 times less likely. The trained tables were fitted on top
//! of these numbers, so run `tools/train.sh` after changing one.

use std::ops::Range;

// Which proposals are kept.

/// Fixes that cost this much more than the best so far seldom win once their outcome is weighed.
pub const MARGIN: f32 = 5.0;
/// Added to that where the price says least: for a named slip, and for a fix that is about to be written as text.
pub const GRACE: f32 = 1.0;
/// Training keeps more, for a fix that is never seen is never learned.
pub const THOROUGH_MARGIN: f32 = 7.0;
pub const THOROUGH_BREADTH: usize = 8;
/// Roughly what the next slip will cost, for a fix after which the text is still broken.
pub const STILL_BROKEN: f32 = 5.0;
/// The same if the parser stops again within so many tokens of the error: the fix has then most likely missed.
pub const STILL_BROKEN_NEARBY: f32 = 10.0;
pub const NEARBY_TOKENS: usize = 3;
/// Beside a fix this cheap, Dion's correction must be cheaper still. It looks only one token ahead, so a dearer one
/// mostly crowds out better alternatives.
pub const CLEARLY_MENDED: f32 = 6.0;

// The price of an edit.

/// A replacement is one slip, so it costs its dearer half and only this share of the other.
pub const SHARE_OF_CHEAPER_HALF: f32 = 0.5;
/// A named slip up to this cost has the clue `plainly likely`.
pub const DEAREST_LIKELY_SLIP: f32 = 3.0;
/// Steps after this many are priced by their plain costs alone, or their clues would drown all others.
pub const MOST_PRICED_STEPS: usize = 8;
/// Brackets that are all left open at one place are one slip, so only the first few are paid for.
pub const MOST_PRICED_CLOSERS: usize = 3;

// The outcome of a fix.

/// What it costs for a name to be followed by what usually follows its class, and by something else.
pub const USUAL_FOLLOWER: f32 = -3.0;
pub const UNUSUAL_FOLLOWER: f32 = 1.0;
/// A clue that holds many times counts this often at most, so that no one clue decides.
pub const MOST_COUNTED_OPEN_BRACKETS: usize = 8;
pub const MOST_COUNTED_MISFITS: i32 = 6;
/// In Lisp one bracket may put many lines out of line, and the fix that mends the last of them must still gain by it.
pub const MOST_ALIGNED_LINES: i32 = 40;
/// Likewise, only a fix's first runs of edits are compared with the rest of the text, each by its first insertions.
pub const MOST_WEIGHED_RUNS: usize = 3;
pub const MOST_WEIGHED_INSERTIONS: usize = 4;
/// A fix of more steps closes a whole nest of calls, and their clues would drown all others.
pub const MOST_STEPS_FOR_CALLS: usize = 6;
/// A text of fewer tokens is a poor example of itself, so its clues are weighed apart.
pub const SHORT_TEXT_TOKENS: usize = 80;
/// Indentation is to be trusted if at most one line in so many is out of line.
pub const TIDY_LINES_FOR_A_MISFIT: i32 = 12;
/// A called name is a clue by its spelling only at these lengths: shorter and longer ones are the author's own.
pub const CALLED_NAME_LENGTHS: Range<usize> = 3..24;

// What the editor knows.

/// Text that is being typed is far more often unfinished than wrong.
pub const FINISHES_AT_CURSOR: f32 = -9.0;
/// The part of that which the correctors reckon with, so as not to drop such a fix before it is ranked.
pub const CURSOR_DISCOUNT: f32 = -FINISHES_AT_CURSOR * 2.0 / 3.0;
/// What was typed a moment ago was meant.
pub const UNDOES_TYPING: f32 = 6.0;
/// A slip is more likely where the last edits were made.
pub const AT_RECENT_EDIT: f32 = -2.0;
pub const ON_RECENT_LINE: f32 = -1.0;

// What is shown.

/// Authors surprise us however clear the lead.
pub const GREATEST_LOG_ODDS: f32 = 5.0;
/// The least chance at which a first fix is sure. It trades how many fixes are sure against how often those are right.
pub const SURE_CHANCE: f32 = 0.865;
/// An alternative that costs more than this above the first fix is too unlikely to list.
pub const LISTED_MARGIN: f32 = 9.0;
/// The same, beside a first fix that leads clearly, for one that is a listed fix with more edits added.
pub const LISTED_VARIANT_MARGIN: f32 = 2.5;
/// And for one that is neither a named slip, nor one insertion or deletion, nor a token for another of its class.
pub const LISTED_ODDITY_MARGIN: f32 = 5.0;

/// What is charged for the harm that a fix would do if it were wrong. Training does not see these, or it would undo them.
pub mod harm {
    /// The least at which under one real fix in a hundred drops a word that its author kept.
    pub const DROPPED_WORD: f32 = 2.0;
    pub const FURTHER_DROPPED_WORD: f32 = 1.0;
    /// A line of nothing but words is a note or a heading. Taking it out whole leaves all the code as it is.
    pub const DROPPED_NOTE: f32 = 0.5;
    /// So many names in a row are a sentence. Each rival seems cheap, as it mends only one gap between two of them.
    pub const FEWEST_SENTENCE_WORDS: usize = 4;
    pub const MOST_SENTENCE_TOKENS: usize = 40;
    pub const COMMENTED_SENTENCE: f32 = -4.0;
    /// The more brackets and operators a line has, the less it is prose to make a comment of.
    pub const DROPPED_SIGN: f32 = 1.0;
    /// So many are charged for at most, or no long line could ever be made a comment.
    pub const MOST_WORDS: usize = 4;
    pub const MOST_SIGNS: usize = 8;
    /// Without these, making something up would win wherever dropping a word loses.
    pub const INVENTED_WITH_OTHER_EDITS: f32 = 2.0;
    pub const INVENTED_EMPTY_VALUE: f32 = 3.0;
    /// Deleting half of `+ =` or `* *` leaves another operator, and a program that runs and is wrong.
    pub const HALF_AN_OPERATOR: f32 = 3.0;
    /// So does making `0` of `'0`.
    pub const BARED_DIGIT: f32 = 4.0;
    /// And making one number of two in a list.
    pub const JOINED_NUMBERS: f32 = 4.0;
    /// And closing a string before the comma or blank that is all its text.
    pub const EMPTIED_STRING: f32 = 4.0;
    /// And making text of a declaration, or of a parameter that was copied into a call with its type.
    pub const QUOTED_DECLARATION: f32 = 3.0;
    /// These change how the text groups.
    pub const BODY_IN_HEADING: f32 = 6.0;
    pub const LOST_PAIR: f32 = 3.0;
    pub const UNMADE_CALL: f32 = 2.0;
    pub const STRANDED_BODY: f32 = 6.0;
    pub const ENDED_HEADING: f32 = 5.0;
    pub const CHANGED_OPENER: f32 = 1.0;
    /// Closing a bracket within a line where its end would do, and more if the pair then makes no sense.
    pub const EARLY_CLOSER: f32 = 0.5;
    pub const SENSELESS_EARLY_CLOSER: f32 = 4.0;
    /// Indenting a call of a function into the end of its own body makes it run for ever.
    pub const CALL_OF_ITSELF: f32 = 3.0;
}

/// The beam search.
pub mod beam {
    /// How many tokens before a failure are edited: for the first edit, for later ones, and for a bracket's partner.
    pub const FIRST_REGION: usize = 48;
    pub const LATER_REGION: usize = 10;
    pub const PARTNER_REGION: usize = 20;
    /// A fix that still owes a bracket's partner is given up if the parser only misses that so many tokens on.
    pub const FURTHEST_PARTNER: usize = 200;
    /// How many unfinished fixes get a second, a third and a fourth edit. Few slips need so many.
    pub const WIDTHS: [usize; 3] = [14, 6, 3];
    /// A fix is given another edit only if one this cheap would leave it within the bound.
    pub const LEAST_LATER_EDIT: f32 = 4.0;
    /// The bound while nothing has been found. Beyond it the local corrector does as well.
    pub const DEAREST: f32 = 26.0;
    /// An unfinished fix promises more if it gets on at all, for each of the first tokens that it gains, and if it
    /// has opened a bracket, which cannot get on before it has its partner.
    pub const PROMISE_OF_GAINING: f32 = 2.0;
    pub const PROMISE_OF_A_TOKEN: f32 = 0.7;
    pub const MOST_PROMISING_TOKENS: usize = 6;
    pub const PROMISE_OF_OPENER: f32 = 1.5;
    /// How many fixes are written as text, in all and at one place: that is the dear part.
    pub const MOST_VERIFIED: usize = 32;
    pub const MOST_AT_ONE_PLACE: usize = 4;
}

/// What each named slip costs before its clues are weighed. They are guesses at how common it is, on the scale of the
/// definitions' costs of inserting and deleting; training corrects those that its pairs show.
pub mod slip_cost {
    // Spelling. The more letters are wrong, and the fewer are left to tell by, the likelier the word is a name.
    pub const KEYWORD_IN_WRONG_CASE: f32 = 1.5;
    pub const KEYWORD_ONE_LETTER_OFF: f32 = 3.0;
    pub const SHORT_KEYWORD_ONE_LETTER_OFF: f32 = 5.0;
    pub const KEYWORD_TWO_LETTERS_OFF: f32 = 5.5;
    pub const KEYWORD_RUN_TOGETHER: f32 = 5.0;
    pub const SPLIT_TOKEN: f32 = 3.5;
    /// Any two words can be joined to a name that the text has nowhere else.
    pub const SPLIT_NEW_NAME: f32 = 8.0;
    /// A name with a `-` in it or a digit first, where it is about to get a value.
    pub const BAD_NAME: f32 = 3.0;
    /// `=<` for `<=` is common; any other two tokens are seldom swapped.
    pub const SWAPPED_SIGNS: f32 = 2.5;
    pub const SWAPPED_TOKENS: f32 = 8.0;
    /// The likeliest choice of look-alikes is free, and each later one costs this much more.
    pub const NEXT_LOOK_ALIKES: f32 = 2.0;

    // Tags. A closing tag that is indented as the open one is was meant to close it.
    pub const LEVEL_TAG_RENAMED: f32 = 1.0;
    pub const TAG_CLOSED: f32 = 2.0;
    pub const TAG_RENAMED: f32 = 4.0;

    /// A comment has said that the last `}` is another namespace's, which outweighs all that layout can tell.
    pub const NAMESPACE_CLOSED: f32 = -8.0;

    // Preprocessor lines, which have few ways to be right.
    /// And as much again for each wrong letter.
    pub const MISSPELT_DIRECTIVE: f32 = 1.0;
    pub const DIRECTIVE_RUN_TOGETHER: f32 = 4.0;
    pub const BAD_FILE_NAME: f32 = 1.0;
    pub const MISSING_DIRECTIVE: f32 = 3.0;

    // Quotes. People type the opening one and forget or mistype the other, more often than the other way round.
    pub const UNCLOSED_STRING: f32 = 4.5;
    /// Two blanks before a sign are hard to explain in any other way.
    pub const QUOTE_BETWEEN_BLANKS: f32 = 0.0;
    pub const UNOPENED_STRING: f32 = 6.0;
    pub const WRONG_CLOSING_QUOTE: f32 = 2.0;
    pub const WRONG_OPENING_QUOTE: f32 = 6.0;
    pub const ESCAPED_QUOTE: f32 = 2.0;
    pub const EXTRA_QUOTE: f32 = 5.0;
    /// Without the quote, a word that the text has nowhere else would be code.
    pub const EXTRA_QUOTE_BARING_A_WORD: f32 = 9.0;
    pub const APOSTROPHE_IN_STRING: f32 = 3.0;
    pub const QUOTE_IN_STRING: f32 = 6.0;
    pub const QUOTES_IN_STRING: f32 = 5.0;
    /// A string that is closed and holds an unknown escape can hardly be anything else.
    pub const LONE_BACKSLASH: f32 = 1.5;
    /// A line with an odd quote of each kind, before an error. The string has run on to the next quote of its own.
    pub const WRONG_QUOTE_OF_RUNAWAY: f32 = -2.0;
    pub const STRING_ACROSS_LINES: f32 = 4.0;
    /// Almost any run of words can be put in quotes.
    pub const UNQUOTED_TEXT: f32 = 9.0;
    /// A name in quotes where a name must stand, by whether the text has it elsewhere.
    pub const QUOTED_KNOWN_NAME: f32 = 3.0;
    pub const QUOTED_NEW_NAME: f32 = 6.0;
    /// The string can only be closed after something invented.
    pub const STRING_NEEDING_FILLER: f32 = 9.0;
    pub const UNCLOSED_FIELD: f32 = 2.0;
    /// And one more for each bracket around it that is closed too.
    pub const UNCLOSED_STRING_WITH_FIELDS: f32 = 4.0;

    // Strings of several lines, and comments. The nearer end is the likelier.
    pub const LONG_STRING_PARTLY_CLOSED: f32 = 2.5;
    pub const LONG_STRING_ON_ITS_LINE: f32 = 5.0;
    pub const LONG_STRING_ON_LATER_LINE: f32 = 7.0;
    pub const LONG_STRING_EACH_LINE: f32 = 0.05;
    /// Added if it would run over lines that are indented less than its first.
    pub const LONG_STRING_OVERRUN: f32 = 3.0;
    pub const BOTCHED_COMMENT_END: f32 = 1.0;
    /// And one more for each line further down, up to so many.
    pub const UNCLOSED_COMMENT: f32 = 2.0;
    pub const COMMENT_LINES_PAID_FOR: usize = 4;
    pub const EXTRA_COMMENT_START: f32 = 4.0;
    /// Added if the comment holds the start of another, which is seldom meant.
    pub const COMMENT_IN_COMMENT: f32 = -5.0;

    // Brackets.
    pub const CLOSED_EARLY: f32 = 3.0;
    /// After the name of a function that the text or the definition knows.
    pub const CALL_WITHOUT_BRACKETS: f32 = 1.5;
    /// An opener missing within a word, by which of its parts are words that the text knows.
    pub const OPENER_BETWEEN_KNOWN_WORDS: f32 = 3.0;
    pub const OPENER_BEFORE_KNOWN_WORD: f32 = 4.0;
    pub const OPENER_AFTER_KNOWN_WORD: f32 = 5.0;
    pub const OPENER_BEFORE_SHORT_WORD: f32 = 6.0;

    // Code that is written as one would say it, or as in mathematics.
    pub const ELIDED_OPERAND: f32 = 1.0;
    pub const REVERSED_ASSIGNMENT: f32 = 4.0;
    /// So many tokens agree with it that it can hardly be anything else.
    pub const BORROWED_NOTATION: f32 = -1.0;

    // Lines. The misplaced ones are mostly those at which the parser stops, up to a natural end.
    pub const SHIFT_TO_NATURAL_END: f32 = 2.0;
    pub const SHIFT_FROM_ERROR: f32 = 3.0;
    pub const SHIFT_OF_LINE_ABOVE: f32 = 4.0;
    pub const SHIFT_FURTHER_ABOVE: f32 = 5.0;
    /// By the width of a tab, commonest first.
    pub const RETAB: [(usize, f32); 3] = [(4, 1.0), (8, 2.0), (2, 4.0)];
    /// It is more often a body that lacks its indentation.
    pub const EMPTY_BLOCK: f32 = 6.0;
    pub const MISSING_CLAUSE: f32 = 2.0;
    pub const MISSING_LINE_BREAK: f32 = 7.0;
    pub const BROKEN_LINE: f32 = 6.0;

    /// A deletion that has no rival.
    pub const LAST_RESORT: f32 = 6.0;
}

/// What a fix loses to a rival after which the text makes more sense. Training does not see these.
pub mod sense {
    pub const FAULT: f32 = 1.75;
    /// By how many names nothing declares. A whole program has none, and a snippet has several however it is mended.
    pub const UNKNOWN_NAMES: [f32; 4] = [0.0, 2.4, 2.96, 3.2];
    pub const GREATEST_GAIN: f32 = 5.0;
    /// Each fix that is judged costs a pass over names.
    pub const MOST_SLIPS: usize = 4;
    pub const MOST_RIVALS: usize = 6;
    pub const MOST_BYTES: usize = 8 << 10;
}
