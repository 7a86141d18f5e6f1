//! Whether macros that darn has not seen could explain an error, although none of its guesses did.
//!
//! | The text above the error | The error may be valid code |
//! |---|---|
//! | has only standard headers, or none and a `main` | beside a name that only a compiler's library may define |
//! | has other headers, or may itself be included | also beside a name that may be a macro, or if no fix clearly wins |
//! | has conditionals, other than a guard | always |

use memchr::memmem;

use super::guesses;
use super::macros::{Headers, Known};
use crate::site::Site;
use crate::site::declared::Declared;
use crate::syntax::vocabulary::Class;
use crate::text::gap::GapBuffer;

/// `sure_fix` is where the first fix edits, if it would be sure but for macros.
pub fn may_explain(site: &Site, text: &mut GapBuffer, sure_fix: Option<usize>) -> bool {
    let has_main = memmem::find(text.tail(0), b"main").is_some();
    let known = Known::read(site.language, text.head(site.tokens[site.focus].start), usize::MAX);
    if known.has_branches() || guesses::is_at_reserved_name(site) {
        return true;
    }
    if known.headers == Headers::Plain || known.headers == Headers::None && has_main {
        return false;
    }
    let is_by_macro = |at: usize| is_beside_macro(site, &known, at);
    sure_fix.is_none_or(|edit| is_by_macro(site.focus) || is_by_macro(site.token_at(edit)))
}

/// Whether a name in the lines around a token looks like a macro's, or a name next to the token could be one.
fn is_beside_macro(site: &Site, known: &Known, at: usize) -> bool {
    let before = site.token_before(at).unwrap_or(at);
    let mut lines = site.line_start(site.statement_start(before))..=site.line_stop(at);
    let brackets = site.outline.openers(at).chain(site.outline.partner(before));
    let callees = brackets.filter(|&it| site.text_at(it) == "(").filter_map(|it| site.token_before(it));
    let mut touching = callees.chain([before, at]);

    let declared = Declared::default();
    let is_unknown = |at: usize| {
        let name = site.text_at(at);
        site.is_name(at) && !known.defines(name) && !site.language.advice.known_names.iter().any(|it| it == name)
    };
    let is_type = |at: usize| {
        site.info_at(at).class == Class::Keyword
            && !site.is_heading(site.text_at(at))
            && !site.language.advice.placeholders.contains(&site.tokens[at].kind)
    };
    let is_ordinary = |at: usize| {
        at.checked_sub(1).is_some_and(|before| is_type(before) || [".", "->", "::"].contains(&site.text_at(before)))
            || declared.class_of(site, at).is_some()
    };
    lines.any(|at| is_unknown(at) && guesses::is_written_as_macro(site, at))
        || touching.any(|at| is_unknown(at) && !is_ordinary(at))
}
