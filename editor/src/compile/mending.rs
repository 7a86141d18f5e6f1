//! `darn fix` with the compiler as the judge of what is mended.

use std::collections::HashMap;
use std::sync::atomic::AtomicBool;

use darn_engine::{Analyzer, Mended};

use super::{Examination, Findings, KIND, Session, Subject, Verdict, compilers};

/// How many fixes that only the compiler calls for are taken.
const MOST_TAKEN: usize = 30;
/// When the first guesses do not compile: how many other fixes of one problem are followed, and how many in all.
const MOST_ALTERNATIVES: usize = 4;
const MOST_FOLLOWED: usize = 24;

/// Like [`darn_engine::mend`]. What is left includes what the compiler finds.
pub fn mend(subject: &Subject, text: &str, only_sure: bool, session: &mut Session) -> (Mended, Findings) {
    let mut mender = Mender { subject, only_sure, session };
    let first = mender.with_compilers_fixes(mender.greedily(text, 0));
    let is_refused = matches!(first.1.verdict, Verdict::Refuses | Verdict::NotAsked) || !first.1.problems.is_empty();
    if only_sure || !is_refused {
        return first;
    }
    let other = mender.with_other_guesses(text).map(|mended| mender.with_compilers_fixes(mended));
    other.filter(|(_, findings)| findings.verdict == Verdict::Agrees && findings.problems.is_empty()).unwrap_or(first)
}

struct Mender<'a> {
    subject: &'a Subject,
    only_sure: bool,
    session: &'a mut Session,
}

impl Mender<'_> {
    /// Takes darn's own fixes. `taken` counts those that were taken before.
    fn greedily(&self, text: &str, taken: usize) -> Mended {
        let mut mended = darn_engine::mend(&self.subject.language, text, &self.subject.options, self.only_sure);
        mended.fixed += taken;
        mended
    }

    fn with_compilers_fixes(&mut self, mut mended: Mended) -> (Mended, Findings) {
        let (never, mut seen) = (AtomicBool::new(false), Vec::new());
        loop {
            let mut examination = Examination::new(self.subject, &mended.text, mended.left.problems.clone());
            let mut findings = examination.ask(self.session, &never);
            examination.try_fixes(&mut findings, self.session, &never);
            findings.add_to(&mut mended.left.problems, &mended.text);
            let is_accepted = |at: usize| findings.accepted.iter().any(|(own, _)| *own == at);
            let mut errors = mended.left.problems.iter().filter(|it| !it.is_doubt && (it.sure || !self.only_sure));
            let next = errors.find_map(|it| it.fixes.first().filter(|_| it.kind == KIND || is_accepted(it.at)));
            let text = next.map(|fix| fix.apply(&mended.text));
            let Some(text) = text.filter(|text| seen.len() < MOST_TAKEN && !seen.contains(text)) else {
                return (mended, findings);
            };
            mended = self.greedily(&text, mended.fixed + 1);
            seen.push(text);
        }
    }

    /// Goes through the problems, and takes another fix than the first where the compiler then has less against the
    /// end result. `None` if that is never so.
    fn with_other_guesses(&mut self, text: &str) -> Option<Mended> {
        let (original, first) = (text, self.greedily(text, 0));
        let mut least = self.complaints(&first.text);
        // What compiles may still be nonsense. That mostly shows in words that are lost, or in new doubts.
        let most_lost = lost_words(original, &first.text) + 1;
        let is_faithful = |it: &Mended| {
            lost_words(original, &it.text) <= most_lost && it.left.problems.len() <= first.left.problems.len()
        };
        let (mut text, mut best, mut followed) = (text.to_owned(), None, 0);
        for taken in 1..=MOST_FOLLOWED {
            let problems = Analyzer::once(self.subject.language.clone(), &text, &self.subject.options).problems;
            let Some(problem) = problems.into_iter().find(|it| !it.is_doubt && !it.fixes.is_empty()) else { break };
            let mut chosen = &problem.fixes[0];
            for alternative in problem.fixes[1..].iter().take(MOST_ALTERNATIVES) {
                if least == 0 || followed == MOST_FOLLOWED {
                    return best;
                }
                followed += 1;
                let mended = self.greedily(&alternative.apply(&text), taken);
                let count = if is_faithful(&mended) { self.complaints(&mended.text) } else { least };
                if count < least {
                    (least, chosen, best) = (count, alternative, Some(mended));
                }
            }
            text = chosen.apply(&text);
        }
        best
    }

    fn complaints(&mut self, text: &str) -> usize {
        self.session.ask(self.subject, text, &AtomicBool::new(false)).complaints.map_or(usize::MAX, |all| all.len())
    }
}

/// How many of a text's names and numbers are no longer in its code. One that has gone behind `//` counts.
fn lost_words(old: &str, new: &str) -> usize {
    let mut balance: HashMap<&str, isize> = HashMap::new();
    for (text, sign) in [(old, 1), (new, -1)] {
        let code = text.lines().filter_map(|line| line.split("//").next());
        code.flat_map(compilers::words).for_each(|word| *balance.entry(word).or_default() += sign);
    }
    balance.into_values().filter_map(|count| usize::try_from(count).ok()).sum()
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_word_is_lost_if_it_is_deleted_changed_or_made_a_comment() {
        let lost = |new| super::lost_words("show(a, a, 2);", new);
        assert_eq!(
            ["int a; show(a, a, 2);", "show(a, 2);", "show(b, b, 2);", "// show(a, a, 2);"].map(lost),
            [0, 1, 2, 4]
        );
    }
}
