//! How alike two names are, and where one is spelt out.

use std::borrow::Cow;

use crate::language::Language;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Likeness {
    /// The same but for capitals and `_`.
    Case,
    /// The same but for the digits at the end.
    Digits,
    Swapped,
    OneSlip,
    TwoSlips,
    /// One starts the other.
    Longer,
    Shorter,
    /// One has some of the other's letters, in order, from the first on.
    Abbreviation,
    /// They start or end with the same four letters.
    Part,
    /// Two single letters.
    Letters,
    Unlike,
}

/// Longer names are only compared for their capitals.
const LONGEST: usize = 48;

impl Likeness {
    pub fn of(written: &str, meant: &str) -> Likeness {
        let (written, meant) = (folded(written), folded(meant));
        let (short, long) = if written.len() <= meant.len() { (&written, &meant) } else { (&meant, &written) };
        let stem = |name: &'_ str| name.trim_end_matches(|c: char| c.is_ascii_digit()).len();
        let is_near = long.len() <= LONGEST && long.len() - short.len() <= 2;
        let is_near = is_near && (!short.is_ascii() || !long.is_ascii() || sieve(short)(long));
        let distance = if is_near { strsim::osa_distance(short, long) } else { usize::MAX };
        let shared = |pairs: &mut dyn Iterator<Item = (u8, u8)>| pairs.take_while(|(a, b)| a == b).count();
        let head = shared(&mut short.bytes().zip(long.bytes()));
        let mut rest = long.chars();
        match distance {
            _ if written == meant => Likeness::Case,
            _ if short[..stem(short)] == long[..stem(long)] => Likeness::Digits,
            _ if long.len() == 1 => Likeness::Letters,
            1 if strsim::levenshtein(short, long) == 2 => Likeness::Swapped,
            1 => Likeness::OneSlip,
            2 if short.len() >= 4 || short.len() == 3 && head > 0 && long.len() > 3 => Likeness::TwoSlips,
            _ if head == short.len() && meant.len() > written.len() => Likeness::Longer,
            _ if head == short.len() => Likeness::Shorter,
            _ if head > 0 && short.chars().all(|letter| rest.any(|it| it == letter)) => Likeness::Abbreviation,
            _ if head >= 4 || shared(&mut short.bytes().rev().zip(long.bytes().rev())) >= 4 => Likeness::Part,
            _ => Likeness::Unlike,
        }
    }

    /// Whether one is likely to be a typo for the other, given the length of what was written.
    pub fn is_near(self, length: usize) -> bool {
        match self {
            Likeness::Case => true,
            Likeness::Swapped | Likeness::OneSlip => length >= 4,
            Likeness::TwoSlips => length >= 8,
            _ => false,
        }
    }

    pub fn is_slip(self) -> bool {
        matches!(self, Likeness::Case | Likeness::Digits | Likeness::Swapped | Likeness::OneSlip | Likeness::TwoSlips)
    }
}

/// In small letters, and without `_`.
fn folded(name: &str) -> Cow<'_, str> {
    let is_folded = name.bytes().all(|byte| byte.is_ascii_lowercase() || byte.is_ascii_digit());
    if is_folded { Cow::Borrowed(name) } else { Cow::Owned(name.to_lowercase().replace('_', "")) }
}

/// Whether a name is likely to be a slip for one that beginners use.
pub fn is_nearly_usual(language: &Language, name: &str) -> bool {
    (language.naming.usual.iter().chain(&language.advice.known_names))
        .any(|usual| Likeness::of(name, usual).is_near(name.len().max(usual.len())))
}

/// Where a word stands in a text with no character beside it that `is_part` of a word.
pub(crate) fn whole_words<'a>(
    text: &'a str,
    word: &'a str,
    is_part: fn(char) -> bool,
) -> impl Iterator<Item = usize> + 'a {
    // An empty word would be found between the bytes of a character too.
    memchr::memmem::find_iter(text.as_bytes(), word)
        .take_while(|_| !word.is_empty())
        .filter(move |&at| !text[..at].ends_with(is_part) && !text[at + word.len()..].starts_with(is_part))
}

/// A quick test that every name within two slips of `written` passes.
pub fn sieve(written: &str) -> impl Fn(&str) -> bool + use<> {
    let letters = |name: &str| name.bytes().fold(0u32, |letters, byte| letters | 1 << (byte & 31));
    let (length, own) = (written.len(), letters(written));
    move |name| {
        name.len().abs_diff(length) <= 2
            && (letters(name) & !own).count_ones() <= 2
            && (own & !letters(name)).count_ones() <= 2
    }
}

/// The names and keywords that nearly every program has.
pub fn everyday_names(language: &Language) -> &[String] {
    &language.advice.known_names
}

#[cfg(test)]
mod tests {
    use super::Likeness::{self, *};

    #[test]
    fn pairs_of_names_are_told_apart() {
        let pairs = [
            ("maxMark", "max_mark", Case),
            ("row", "row2", Digits),
            ("pritnf", "printf", Swapped),
            ("größe", "grüße", OneSlip),
            ("prnft", "printf", TwoSlips),
            ("n", "number", Longer),
            ("counter", "c", Shorter),
            ("msg", "message", Abbreviation),
            ("top_mark", "best_mark", Part),
            ("i", "j", Letters),
            ("sum", "total", Unlike),
        ];
        for (written, meant, likeness) in pairs {
            assert_eq!(Likeness::of(written, meant), likeness, "{written} {meant}");
        }
    }
}
