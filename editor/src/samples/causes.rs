//! One sentence on why an output is not the expected one. A cause is named only if it explains all of the difference.

use regex::{Regex, regex};

use super::comparing::{Difference, Strictness, are_within, parting_by};
use super::rows::quoted;
use crate::wording::counted;

/// How many of a program's strings are tried as prompts.
const MOST_PROMPTS: usize = 50;

/// `source` is the program's text.
pub fn why(expected: &str, actual: &str, difference: &Difference, strictness: Strictness, source: &str) -> String {
    let lenient = if strictness == Strictness::Exact { Strictness::Lines } else { strictness };
    let place = place(difference);
    if actual.trim().is_empty() && !expected.trim().is_empty() {
        return "The program printed nothing.".to_owned();
    } else if actual.strip_suffix('\n') == Some(expected) {
        return "Only the end differs: the program prints one newline too many.".to_owned();
    } else if expected.strip_suffix('\n') == Some(actual) {
        return "Only the end differs: the last newline is missing.".to_owned();
    } else if lenient.agree(expected, actual) {
        return format!("Only blanks at the ends of lines or of the output differ. {place}");
    } else if let Some(cause) = slight_cause(expected, actual, lenient) {
        return format!("{cause}. {place}");
    }
    // If nothing else was printed, what looks like a prompt is the program's answer.
    if let Some((prompt, rest)) = without_prompts(expected, actual, source)
        .filter(|(_, rest)| !rest.trim().is_empty() || expected.trim().is_empty())
    {
        if agree_but_for_spacing(expected, &rest, lenient) {
            return format!("Only prompts differ: the program prints {prompt}, which the sample does not have.");
        }
        return format!(
            "The program prints the prompt {prompt}, which the sample does not have. The rest differs too."
        );
    }
    let [mut wanted, mut given] = [expected, actual].map(|text| lenient.lines(text).collect::<Vec<_>>());
    let lines = |count| counted(count, "line", "lines");
    if difference.actual.is_none() {
        return format!("The output stops after {} of {}. {place}", given.len(), lines(wanted.len()));
    } else if difference.expected.is_none() {
        return format!("The output has {} too many. {place}", lines(given.len().saturating_sub(wanted.len())));
    }
    wanted.sort_unstable();
    given.sort_unstable();
    if wanted == given { format!("Only the order of the lines differs. {place}") } else { place }
}

fn place(Difference { line, expected, actual, offsets, .. }: &Difference) -> String {
    let shown = |text: &str, side: usize| quoted(text, offsets[side]);
    match (expected, actual) {
        (Some(expected), Some(actual)) => {
            format!("Line {line} should be {}, but is {}.", shown(expected, 0), shown(actual, 1))
        }
        (Some(expected), None) => format!("Line {line} should be {}.", shown(expected, 0)),
        (None, actual) => format!("Line {line} is {}.", shown(actual.as_deref().unwrap_or_default(), 1)),
    }
}

fn slight_cause(expected: &str, actual: &str, strictness: Strictness) -> Option<&'static str> {
    let [small_expected, small_actual] = [expected, actual].map(str::to_lowercase);
    let [wanted, given] = [expected, actual].map(|text| strictness.lines(text).collect::<Vec<_>>().join("\n"));
    if strictness.agree(&small_expected, &small_actual) {
        Some("Only capitals differ")
    } else if agree_but_for_spacing(expected, actual, strictness) {
        Some("Only spacing differs")
    } else if agree_but_for_spacing(&small_expected, &small_actual, strictness) {
        Some("Only capitals and spacing differ")
    } else if parting_by(&wanted, &given, is_rounding).is_none() {
        Some("Only the rounding or form of numbers differs")
    } else {
        None
    }
}

fn agree_but_for_spacing(expected: &str, actual: &str, strictness: Strictness) -> bool {
    let joined = |text: &str, between: &str| text.split_whitespace().collect::<Vec<_>>().join(between);
    strictness.agree(&joined(expected, " "), &joined(actual, " ")) || joined(expected, "") == joined(actual, "")
}

/// Whether two numbers could be one value, rounded or cut off in two ways.
fn is_rounding(left: &str, right: &str) -> bool {
    let decimals = |number: &str| {
        let (digits, exponent) = number.split_once(['e', 'E']).unwrap_or((number, "0"));
        digits.split_once('.').map_or(0, |(_, after)| after.len()) as f64 - exponent.parse().unwrap_or(0.0)
    };
    let (fewest, most) = (decimals(left).min(decimals(right)), decimals(left).max(decimals(right)));
    let last_place = 10_f64.powf(-fewest);
    // With as many decimals each, 0.2 for 0.3 is as likely a wrong sum.
    let room = match fewest == most {
        true if fewest >= 2.0 && left.trim_start_matches(['-', '0', '.']).len() > 2 => last_place,
        true => 0.0,
        false => last_place * 0.999,
    };
    are_within(left, right, room)
}

/// The first prompt that was printed and not expected, quoted, and the output without any of them.
fn without_prompts(expected: &str, actual: &str, source: &str) -> Option<(String, String)> {
    let (mut first, mut rest) = (None, actual.to_owned());
    for prompt in prompts(source).iter().filter(|prompt| !prompt.is_match(expected)) {
        let found = prompt.find(actual).filter(|_| prompt.is_match(&rest));
        first = first.into_iter().chain(found).min_by_key(regex::Match::start);
        rest = prompt.replace_all(&rest, "").into_owned();
    }
    first.map(|first| (quoted(first.as_str(), 0), rest))
}

/// Patterns for the strings that a program gives to `input`, or prints just before it reads. The longest is first.
fn prompts(source: &str) -> Vec<Regex> {
    let string = regex!(
        r#"((?:input|question|prompt)\s*\(\s*[fF]?)?(?:"((?:\\.|[^"\\\n])*)"|'((?:\\.|[^'\\\n])*)'|`([^`\n]*)`)"#
    );
    let then_reads = regex!(
        r#"^[^;\n#/]*;?\s*(?:[^;\n]*(?i:flush)[^;\n]*;?\s*)?[^;\n"'#/]*(?-u:\b)(?:f?scanf|cin|f?gets|getchar|getline|input|next[A-Z][a-zA-Z]*|[rR]ead(?:[lL]n|[lL]ine|_line|String)?|F?[sS]can(?:ln|f)?)(?-u:\b)"#
    );
    let hole = regex!(r"%[-0-9.l]*[a-z]|\$?\{[^}]*\}");
    let escape = regex!(r"\\[nrt]");
    let mut texts: Vec<String> = Vec::new();
    for found in string.captures_iter(source) {
        let text = found.iter().skip(2).flatten().next().map_or("", |it| it.as_str());
        let text = escape.replace_all(text, " ").trim().to_owned();
        let after = &source[found.get(0).map_or(0, |it| it.end())..];
        // A result that is printed before the next read ends in its value.
        let ends_in_value = hole.find_iter(&text).last().is_some_and(|it| it.end() == text.len());
        let has_words = hole.replace_all(&text, "").contains(|it: char| it.is_alphabetic() || ">?:".contains(it));
        if has_words && !ends_in_value && (found.get(1).is_some() || then_reads.is_match(after)) {
            texts.push(text);
        }
    }
    texts.truncate(MOST_PROMPTS);
    texts.sort_by_key(|text| std::cmp::Reverse(text.len()));
    let pattern = |text: &String| {
        let pieces = hole.split(text).map(|piece| piece.split(' ').map(regex::escape).collect::<Vec<_>>().join(r"\s*"));
        Regex::new(&pieces.collect::<Vec<_>>().join(r"\S+?")).ok()
    };
    texts.iter().filter_map(pattern).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn said(expected: &str, actual: &str, strictness: Strictness, source: &str) -> String {
        why(expected, actual, &strictness.difference(expected, actual).unwrap(), strictness, source)
    }

    #[test]
    fn each_usual_cause_is_named() {
        let cases = [
            ("Yes\n", "", "The program printed nothing."),
            ("Yes\n", "YES\n", "Only capitals differ. Line 1 should be `Yes`, but is `YES`."),
            ("a b\n", "a  b\n", "Only spacing differs. Line 1 should be `a b`, but is `a··b`."),
            ("1 2\n", "1\t2\n", "Only spacing differs. Line 1 should be `1·2`, but is `1<tab>2`."),
            ("Sum: 3\n", "sum:3\n", "Only capitals and spacing differ."),
            ("mean 2.33\n", "mean 2.333333\n", "Only the rounding or form of numbers differs."),
            ("2.67 4\n", "2.66 4.0\n", "Only the rounding or form of numbers differs."),
            ("a\nb\nc\n", "a\n", "The output stops after 1 of 3 lines. Line 2 should be `b`."),
            ("a\n", "a\nb\n", "The output has 1 line too many. Line 2 is `b`."),
            ("a\nb\n", "b\na\n", "Only the order of the lines differs."),
        ];
        for (expected, actual, start) in cases {
            let said = said(expected, actual, Strictness::Lines, "");
            assert!(said.starts_with(start), "{said}");
        }
        assert_eq!(said("3\n", "3", Strictness::Exact, ""), "Only the end differs: the last newline is missing.");
        assert!(said("3\n", "3\r\n", Strictness::Exact, "").ends_with("should be `3`, but is `3<CR>`."));
    }

    #[test]
    fn a_wrong_value_is_not_called_rounding() {
        for (expected, actual) in [("3", "4"), ("0.3", "0.2"), ("2.50", "2.00"), ("3", "4.0"), ("0.01", "0.02")] {
            assert!(said(expected, actual, Strictness::Lines, "").starts_with("Line 1 should be"), "{actual}");
        }
    }

    #[test]
    fn a_prompt_is_what_is_printed_before_reading() {
        let only = |prompt: &str| {
            format!("Only prompts differ: the program prints `{prompt}`, which the sample does not have.")
        };
        let said = |actual: &str, source: &str| said("6\n", actual, Strictness::Lines, source);
        assert_eq!(said("How many? 6\n", "n = int(input('How many? '))"), only("How many?"));
        assert_eq!(said("Mark 1: Mark 2: 6\n", "x = input(f\"Mark {i}: \")"), only("Mark 1:"));
        assert_eq!(said("Type n\n6\n", "printf(\"Type n\\n\");\n  scanf(\"%d\", &n);"), only("Type n"));
        assert_eq!(said("n: 6\n", "System.out.print(\"n: \");\nint n = in.nextInt();"), only("n:"));
        assert_eq!(said("n: 6\n", "cout << \"n: \"; cin >> n;"), only("n:"));
        assert!(said("n: 7\n", "input(\"n: \")").ends_with("The rest differs too."));
        assert_eq!(
            said("odd\n", "def kind(): return 'odd'\nprint(kind(input()))"),
            "Line 1 should be `6`, but is `odd`."
        );
        assert_eq!(said("odd 6\n", "print('odd', 6)\n# an input"), "Line 1 should be `6`, but is `odd 6`.");
        assert_eq!(said("Sum: 6\n", "n = input()\nprint('Sum:', n)"), "Line 1 should be `6`, but is `Sum: 6`.");
    }
}
