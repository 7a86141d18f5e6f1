//! The `preprocessor` feature: lines that start with `#` are checked for their form and then passed over.
//!
//! Of an `#if` only one branch is read, the first that may be taken, because two branches need not parse one after
//! the other. No state is kept: meeting `#else` while reading means that a branch was taken.

use super::Lexer;

/// What to do at a `#` that starts a line.
pub enum Directive {
    /// Pass over this many bytes.
    Skip(usize),
    /// This many bytes are a line that is not well formed.
    Bad(usize),
    /// This many bytes stand for a list of values, as `#embed` does. They are a token if a pattern matches them all.
    Values(usize),
}

pub fn directive(text: &[u8], lexer: &Lexer) -> Directive {
    let length = line_length(text);
    let (name, argument) = split(&text[..length]);
    let well_formed = match name {
        b"include" | b"include_next" | b"import" => match argument.split_first() {
            Some((b'<', rest)) => rest.contains(&b'>'),
            Some((b'"', rest)) => rest.contains(&b'"'),
            // A macro may name the file, but `stdio.h>`, `stdio.h` and `iostream` are no macros.
            Some((first, _)) => {
                (first.is_ascii_alphabetic() || b"_\\/".contains(first))
                    && !argument.ends_with(b">")
                    && !argument.iter().all(|byte| byte.is_ascii_lowercase() || *byte == b'.')
            }
            None => false,
        },
        b"" => argument.first().is_none_or(|first| b"/\\".contains(first)),
        _ => name[0].is_ascii_digit() || lexer.directives.iter().any(|known| known.as_bytes() == name),
    };
    match name {
        _ if !well_formed => Directive::Bad(text[..length].trim_ascii_end().len()),
        b"embed" if !brings_commas(argument) => Directive::Values(length),
        b"else" | b"elif" | b"elifdef" | b"elifndef" => Directive::Skip(skip_branches(text, length, None)),
        _ if is_never_taken(name, argument, lexer) => Directive::Skip(skip_branches(text, length, Some(lexer))),
        _ => Directive::Skip(length),
    }
}

/// The name of the directive on a line that starts with `#`, and what follows it.
pub fn split(line: &[u8]) -> (&[u8], &[u8]) {
    let rest = line[1..].trim_ascii_start();
    let length = rest.iter().take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'_').count();
    (&rest[..length], rest[length..].trim_ascii())
}

/// Whether an `#embed` has a `prefix(…)` or a `suffix(…)`, which part its values from those around it.
fn brings_commas(argument: &[u8]) -> bool {
    argument.ends_with(b")")
        && ["prefix", "suffix"].iter().any(|word| memchr::memmem::find(argument, word.as_bytes()).is_some())
}

fn is_never_taken(name: &[u8], condition: &[u8], lexer: &Lexer) -> bool {
    let condition: Vec<u8> = condition.iter().copied().filter(|byte| !b" \t()".contains(byte)).collect();
    let condition = condition.strip_prefix(b"defined").unwrap_or(&condition);
    let is =
        |word: &[u8]| condition.strip_prefix(word).is_some_and(|rest| matches!(rest, [] | [b'/' | b'&' | b'>', ..]));
    matches!(name, b"if" | b"ifdef" | b"elif") && (is(b"0") || lexer.undefined.iter().any(|name| is(name.as_bytes())))
}

/// The end of the line that closes the conditional or, given a lexer to judge conditions by, that starts a branch to read.
fn skip_branches(text: &[u8], mut at: usize, judge: Option<&Lexer>) -> usize {
    let mut depth = 0usize;
    while at < text.len() {
        at = text.len() - text[at..].trim_ascii_start().len();
        let line = &text[at..at + line_length(&text[at..])];
        at += line.len();
        if line.starts_with(b"#") {
            match split(line) {
                (b"if" | b"ifdef" | b"ifndef", _) => depth += 1,
                (b"endif", _) if depth == 0 => break,
                (b"endif", _) => depth -= 1,
                (name @ (b"else" | b"elif"), condition)
                    if depth == 0 && judge.is_some_and(|lexer| !is_never_taken(name, condition, lexer)) =>
                {
                    break;
                }
                _ => {}
            }
        }
    }
    at
}

/// The length of a line without its line end; a backslash or an open comment carries it on.
pub fn line_length(text: &[u8]) -> usize {
    let mut at = 0;
    let mut quote = None;
    loop {
        at += match (&text[at.min(text.len())..], quote) {
            ([] | [b'\n' | b'\r', ..], _) => return at.min(text.len()),
            ([b'\\', b'\r', b'\n', ..], _) => 3,
            ([b'\\', ..], _) => 2,
            ([b'/', b'*', rest @ ..], None) => memchr::memmem::find(rest, b"*/").map_or(rest.len(), |end| end + 2) + 2,
            // Nothing closes a line comment, so treat it as a quote that no byte of UTF-8 ends.
            ([b'/', b'/', ..], None) => {
                quote = Some(0xff);
                2
            }
            ([byte @ (b'"' | b'\''), ..], None) => {
                quote = Some(*byte);
                1
            }
            ([byte, ..], _) => {
                quote = quote.filter(|quote| quote != byte);
                1
            }
        };
    }
}
