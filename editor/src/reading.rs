//! Settling a guess of code page by the language's syntax, so that a wrong guess is never taken for a slip.
//!
//! Read as Windows-1252, Polish `zł` is `z³`, and Big5 `"成功"` ends in `\"`. So where the first guess shows problems
//! that its letters could have caused, the other code pages are tried, and the one with the fewest is kept.

use std::collections::HashSet;
use std::sync::Arc;

use darn_engine::{Analyzer, Edit, Language, Options, Problem};

use crate::files::{self, Form};

/// The text and form of a better reading of the same bytes, if the form is a guess and there is one.
pub fn better(language: &Arc<Language>, text: &str, form: Form) -> Option<(String, Form)> {
    if !form.is_guess() {
        return None;
    }
    let problems_in = |text: &str| Analyzer::new(language.clone(), text).analyze(&Options::default()).problems;
    let problems = problems_in(text);
    if problems.is_empty() {
        return None;
    }
    let bytes = form.encode(&[text]).ok()?;
    let blames_a_letter = problems.iter().any(|problem| is_near_non_ascii(problem, text));
    let may_hide_a_sign = bytes.windows(2).any(|pair| !pair[0].is_ascii() && b"@[\\]^`{|}~".contains(&pair[1]));
    if !blames_a_letter && !may_hide_a_sign {
        return None;
    }
    let (mut least, mut best) = (badness(&problems, text, form), None);
    let mut tried = HashSet::from([shape(text)]);
    for (other, other_form) in files::readings(&bytes) {
        let could_differ = blames_a_letter || form.is_multibyte() || other_form.is_multibyte();
        if least.0 > 0 && could_differ && tried.insert(shape(&other)) {
            let badness = badness(&problems_in(&other), &other, other_form);
            if badness < least {
                (least, best) = (badness, Some((other, other_form)));
            }
        }
    }
    best
}

fn is_near_non_ascii(problem: &Problem, text: &str) -> bool {
    let edits = problem.fixes.iter().flat_map(|fix| &fix.edits).map(|edit| edit.start);
    let mut places = problem.marks.iter().map(|mark| mark.start).chain(edits).chain([problem.at, problem.noticed]);
    places.any(|at| {
        let (before, after) = text.split_at(text.floor_char_boundary(at));
        let line = [before.rsplit(['\r', '\n']).next(), after.split(['\r', '\n']).next()];
        line.into_iter().flatten().any(|half| !half.is_ascii())
    })
}

/// How many problems there are; and then how many of their edits would spoil what another reading takes for a letter,
/// and how many backslashes look like the second half of one.
fn badness(problems: &[Problem], text: &str, form: Form) -> (usize, usize) {
    let spoils_a_letter = |edit: &&Edit| {
        let (before, replaced, after) = (&text[..edit.start], &text[edit.start..edit.end], &text[edit.end..]);
        let in_word = before.ends_with(char::is_alphabetic) || after.starts_with(char::is_alphabetic);
        let parts_two_bytes = !form.is_multibyte()
            && before.ends_with(|last: char| !last.is_ascii())
            && text[edit.start..].starts_with(|next: char| next >= '@');
        let mut pairs = replaced.chars().zip(replaced.chars().skip(1));
        let drops_two_bytes = !form.is_multibyte() && pairs.any(|(first, second)| !first.is_ascii() && second >= '@');
        (in_word && !replaced.is_ascii()) || parts_two_bytes || drops_two_bytes
    };
    let edits = problems.iter().filter_map(|problem| problem.fixes.first()).flat_map(|fix| &fix.edits);
    (problems.len(), edits.filter(spoils_a_letter).count() + stray_backslashes(text))
}

/// Those that follow a character outside ASCII, and start no usual escape such as `\n`.
fn stray_backslashes(text: &str) -> usize {
    let is_stray = |bytes: &&[u8]| !bytes[0].is_ascii() && bytes[1] == b'\\' && !bytes[2].is_ascii_alphanumeric();
    text.as_bytes().windows(3).filter(is_stray).count()
}

/// Readings that differ only in which letters they show have the same problems.
fn shape(text: &str) -> String {
    text.chars().map(|it| if !it.is_ascii() && it.is_alphabetic() { 'é' } else { it }).collect()
}
