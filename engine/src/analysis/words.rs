//! Whether a fix keeps the author's words. One that does not is never sure, whichever corrector proposed it.
//!
//! Each name and value must be there before and after, and stay what it was: code, text in quotes, or a comment. A keyword
//! may be added or take another's place. None may just go: a newer dialect may allow it where the grammar does not.

use crate::language::definition::advice::{Element, Matcher};
use crate::score::proposal::Proposal;
use crate::score::rank::Candidate;
use crate::site::Site;
use crate::site::words::{Change, Kind, Word};

pub fn are_kept(site: &Site, fix: &Candidate) -> bool {
    let mut change = Change::of(site, &fix.edits, &fix.verified);
    change.cancel(|old, new| old.kind == Kind::Keyword && new.kind == Kind::Keyword);
    let is_habit =
        |word: &Word| [&fix.proposal].into_iter().chain(&fix.named).any(|it| is_spelt_by_habit(site, it, &word.text));
    let is_doubled = |word: &Word| word.kind == Kind::Keyword && change.before.contains(&format!("{0} {0}", word.text));
    change.lost.iter().all(|word| is_doubled(word) || is_habit(word))
        && change.gained.iter().all(|word| matches!(word.kind, Kind::Keyword | Kind::KeywordOrName) || is_habit(word))
}

/// Whether the proposal is of a habit that has the word among its edits. Then the definition says that it is another
/// language's spelling, as `elif` is of C's `else if`, and no word of the author's.
fn is_spelt_by_habit(site: &Site, proposal: &Proposal, word: &str) -> bool {
    fn spells(matcher: &Matcher, word: &str) -> bool {
        match matcher {
            Matcher::Text(text) => text.split(' ').any(|it| it == word),
            Matcher::OneOf(choices) => choices.iter().any(|choice| spells(choice, word)),
            _ => false,
        }
    }
    let Proposal::Rewrite(rewrite) = proposal else { return false };
    let habits = site.language.advice.habits.iter().filter(|habit| habit.name == rewrite.slip.name());
    habits.flat_map(|habit| &habit.pattern).any(|element| match element {
        Element::Delete(matcher) => spells(matcher, word),
        Element::Insert(text) | Element::Attach(text) => {
            text.split(|it: char| !it.is_alphanumeric()).any(|it| it == word)
        }
        _ => false,
    })
}
