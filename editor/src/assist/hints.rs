//! What hint mode says of a problem that has a fix: the kind of slip, and never how to mend it.
//!
//! A message may give its fix away in any words, and may come from a teacher's definition or a compiler. So none is
//! shown, and a sentence from here takes its place.

use darn_engine::Problem;

/// Kinds of problem, and what is said of them. A kind that is in no row gets a general sentence.
const HINTS: &[(&str, &str)] = &[
    ("unclosed-bracket unclosed-namespace unclosed-field", "A bracket is never closed."),
    ("unopened-bracket extra-bracket wrong-bracket closed-early", "The brackets do not pair up as they should."),
    ("unclosed-tag mismatched-tag", "The tags do not pair up."),
    (
        "unclosed-string unopened-string mismatched-quotes extra-quote escaped-quote quote-in-string \
         quotes-in-string string-across-lines",
        "The quotes do not pair up as they should.",
    ),
    ("unclosed-comment", "A comment never ends."),
    ("too-little-indent too-much-indent tabs-and-spaces", "The indentation is wrong here."),
    ("empty-block", "A block has nothing in it."),
    ("misspelt-keyword run-together split-token bad-directive", "Look closely at the spelling here."),
    ("misspelt-label misspelt-method misspelt-name", "Look closely at the spelling here."),
    ("look-alike stray-character", "A character here has no meaning in this language."),
    ("unknown-name unseen-name", "This name is not known here."),
    ("unknown-member", "There is no member of this name."),
    ("unknown-header", "This is no standard header."),
    ("declared-twice", "This name is declared twice."),
    ("declared-late", "This name is used before it is declared."),
    ("never-set", "This is used before it has a value."),
    ("constant-changed", "This changes a constant."),
    ("wrong-arguments", "The arguments do not fit this call."),
    ("wrong-type", "A value here is not of the type that is needed."),
    ("not-a-function", "This calls something that is no function."),
    ("format-count format-type missing-address", "The format and its arguments do not fit."),
    ("assignment-in-condition", "This condition does more than test."),
    ("chained-comparison lone-alternative always-true string-identity", "This does not test what it seems to."),
    ("empty-body misleading-indentation", "The body here is not what the layout suggests."),
    ("whole-division", "This division loses its fraction."),
    ("no-effect", "This statement has no effect."),
    ("not-called", "A function is named here, and not called."),
    ("private-member needs-object wrong-member", "This member cannot be reached in this way."),
    ("missing-return wrong-return", "What this function returns does not fit its type."),
    ("uncaught-exception", "This can throw an exception that nothing deals with."),
    ("wrong-value decimal-comma", "This value is not what it seems to be."),
    ("past-the-end out-of-range", "This can reach past the last item."),
    ("forbidden", "This is not allowed in this language."),
    ("reported", "The last run reported a problem here."),
];

/// For what a compiler or a run has said. A compiler's words may hold a suggestion even where there is no fix.
pub fn hide_suggestions(problem: &mut Problem) {
    match problem.explanation.take() {
        Some(_) => "The compiler finds a problem here.".clone_into(&mut problem.message),
        None => hide_fix(problem),
    }
}

pub fn hide_fix(problem: &mut Problem) {
    let Some(fix) = problem.fixes.first() else { return };
    let own = HINTS.iter().find(|(kinds, _)| kinds.split(' ').any(|kind| kind == problem.kind));
    let hint = match own {
        Some((_, hint)) => hint,
        None if problem.is_doubt => "This is allowed, but it is unlikely to do what you meant.",
        None if fix.edits.iter().all(|edit| edit.start == edit.end) => "Something is missing here.",
        None => "Something is wrong here.",
    };
    hint.clone_into(&mut problem.message);
}
