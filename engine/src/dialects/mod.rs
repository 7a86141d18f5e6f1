//! What is particular to some languages and cannot be said as data. A definition switches each part on.
//!
//! Above all, errors that prove nothing: those that the C preprocessor could explain, and those of a file in another
//! language.

pub mod c;
mod foreign;
pub mod lisp;

use crate::site::trial::Trials;
use crate::syntax::vocabulary::Terminal;
use crate::text::Edit;
use crate::text::history::History;
use crate::text::problem::Obstacle;

/// What to do about an error that need not be a slip. It is not reported.
pub enum FalseAlarm {
    /// The text is complete, and what follows is not read.
    Tail,
    /// Nothing can be said about the rest of the text.
    Unchecked(Obstacle),
    /// With these edits the working text is what a compiler would read, and the parser goes on.
    ReadWith(Vec<Edit>),
}

/// Fails if the site's error need not be a slip. Macros are looked for in `macro_bytes` at the top of the text, and as
/// many above the error.
pub fn rule_out_false_alarm(trials: &mut Trials, history: &History, macro_bytes: usize) -> Result<(), FalseAlarm> {
    let site = trials.site();
    let is_tail =
        site.language.advice.ignores_tail && trials.parser.insert(site.states[site.focus], Terminal::END).is_some();
    let false_alarm = if is_tail {
        Some(FalseAlarm::Tail)
    } else if foreign::is_foreign(&site) {
        Some(FalseAlarm::Unchecked(Obstacle::OtherLanguage))
    } else if c::branches::follows_directive_comment(&site) {
        Some(FalseAlarm::Unchecked(Obstacle::Directive))
    } else if site.language.lexer.directives.is_empty() {
        foreign::presumption(trials, history).map(FalseAlarm::ReadWith)
    } else {
        c::false_alarm(trials, history, macro_bytes)
    };
    false_alarm.map_or(Ok(()), Err)
}
