//! What is particular to some languages and cannot be said as data. A definition switches each part on.
//!
//! Above all, errors that prove nothing: those that the C preprocessor could explain, and those of a file in another
//! language.

pub mod c;
mod foreign;
pub mod lisp;
pub mod skipping;

use std::ops::Range;

use crate::site::Site;
use crate::site::trial::Trials;
use crate::syntax::vocabulary::Terminal;
use crate::text::Edit;
use crate::text::gap::GapBuffer;
use crate::text::history::History;
use crate::text::problem::Obstacle;

/// What to do about an error that is not for the correctors.
pub enum FalseAlarm {
    /// With these edits the working text is what a compiler would read, and the parser goes on.
    ReadWith {
        edits: Vec<Edit>,
        /// Whether the text may use macros from elsewhere, so that this is only one way to read it.
        is_guess: bool,
    },
    /// It is a judge's, in syntax that the judge is known to lack.
    UnknownToJudge,
    /// It lies after the end of the program, where compilers do not read.
    Tail,
    /// Nothing can be said about the top-level item that it lies in.
    ItemUnchecked(Obstacle),
    /// Nor about the rest of the text.
    RestUnchecked(Obstacle),
    /// The text is in the language of this title, at these bytes, though the file's name rules that out.
    OtherLanguage(String, Range<usize>),
}

/// What is known of the text beside the site.
#[derive(Clone, Copy)]
pub struct Knowledge<'a> {
    pub history: &'a History,
    /// Whether the file's name leaves no doubt of its language.
    pub is_language_certain: bool,
}

/// Fails if the site's error need not be a slip. Macros are looked for in `macro_bytes` at the top of the text, and as
/// many above the error.
pub fn rule_out_false_alarm(trials: &mut Trials, knowledge: Knowledge, macro_bytes: usize) -> Result<(), FalseAlarm> {
    let (site, history) = (trials.site(), knowledge.history);
    if site.language.advice.ignores_tail && trials.parser.insert(site.states[site.focus], Terminal::END).is_some() {
        return Err(FalseAlarm::Tail);
    }
    if trials.unedited != site.error && foreign::is_in_dialect(&site) {
        return Err(FalseAlarm::UnknownToJudge);
    }
    if knowledge.is_language_certain {
        match foreign::sign_at_error(&site) {
            Some(sign) if sign.is_guess => return Ok(()),
            Some(sign) => return Err(FalseAlarm::OtherLanguage(sign.title.clone(), site.tokens[site.focus].range())),
            None => {}
        }
    } else if let Some(sign) = foreign::sign(&site) {
        return Err(match sign.is_embedded {
            true => FalseAlarm::ItemUnchecked(Obstacle::OtherLanguage),
            false => FalseAlarm::RestUnchecked(Obstacle::OtherLanguage),
        });
    }
    if foreign::is_declared_by_comment(&site) {
        return Err(FalseAlarm::RestUnchecked(Obstacle::OtherLanguage));
    }
    let false_alarm = if c::branches::follows_directive_comment(&site) {
        Some(FalseAlarm::ItemUnchecked(Obstacle::Directive))
    } else if site.language.lexer.directives.is_empty() {
        let edits = foreign::presumption(trials, history).or_else(|| foreign::operand_after_heading(trials, history));
        edits.map(|edits| FalseAlarm::ReadWith { edits, is_guess: false })
    } else {
        c::false_alarm(trials, history, macro_bytes)
    };
    false_alarm.map_or(Ok(()), Err)
}

/// Whether an error that is reported may yet be valid code, by macros that darn has not seen or in another dialect.
/// `sure_fix` is where its first fix edits, if that is sure in all other ways.
pub fn may_be_valid(site: &Site, text: &mut GapBuffer, sure_fix: Option<usize>) -> bool {
    if site.language.judge.is_some() {
        // It has no macros, and an error in one of its dialects is never reported.
        return false;
    }
    foreign::shows_dialect(site)
        || c::branches::is_below_directive_comment(site, text)
        || !site.language.lexer.directives.is_empty() && c::unseen::may_explain(site, text, sure_fix)
}
