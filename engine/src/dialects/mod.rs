//! Rules of particular languages that cannot be written as data. A definition switches each of them on.
//!
//! Most detect false alarms: errors that the C preprocessor could explain, and errors in a file of another language.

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

/// Why an error is not reported as a slip, and what to do instead.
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
    /// The top-level item that it lies in is not checked.
    ItemUnchecked(Obstacle),
    /// The rest of the text is not checked.
    RestUnchecked(Obstacle),
    /// These bytes show that the text is in the language with this title, although the file's name says otherwise.
    OtherLanguage(String, Range<usize>),
}

/// What is known about the text outside the site.
#[derive(Clone, Copy)]
pub struct Knowledge<'a> {
    pub history: &'a History,
    /// Whether the file's name leaves no doubt of its language.
    pub is_language_certain: bool,
}

/// Fails if the site's error may be valid code. Macros are looked for in the first `macro_bytes` of the text, and in as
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
