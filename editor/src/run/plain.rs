//! A plain sentence for each of the compilers' messages that beginners meet most.
//!
//! They are in `sentences/`, a file for each compiler. One or more patterns stand above their sentence, which is indented:
//!
//! ```text
//! '{name}' undeclared
//! use of undeclared identifier '{name}'
//!     `{name}` is not declared here.
//! ```
//! A pattern must fit the start of the [`tidied`] message, and the first that does counts. `{_}` stands for any text,
//! and `{name}` for a short one, which the sentence can use.

/// Each with the extensions of its files. The last is for all other files, since C++'s have many or none.
const TABLES: [(&[&str], &str); 9] = [
    (&["cs"], include_str!("sentences/csharp.txt")),
    (&["kt", "kts"], include_str!("sentences/kotlin.txt")),
    (&["php", "lua", "rb", "r", "sh", "bash"], include_str!("sentences/scripts.txt")),
    (&["ts", "mts", "cts"], include_str!("sentences/typescript.txt")),
    (&["go"], include_str!("sentences/go.txt")),
    (&["java"], include_str!("sentences/java.txt")),
    (&["pas", "pp", "p", "dpr", "lpr"], include_str!("sentences/pascal.txt")),
    (&["rs"], include_str!("sentences/rust.txt")),
    (&[], include_str!("sentences/c.txt")),
];

/// A longer name or type would bury the sentence, so a pattern that does without it is taken.
const LONGEST_PART: usize = 60;

/// The text that each placeholder (a hole) of a pattern has matched in a message.
#[derive(Clone)]
pub struct Parts<'a>(Vec<(&'a str, &'a str)>);

impl<'a> Parts<'a> {
    /// Each hole takes as little as it can, and one at the end takes the rest.
    pub fn of(pattern: &'a str, message: &'a str) -> Option<Parts<'a>> {
        let mut pieces = pattern.split('{');
        let (mut rest, mut parts) = (message.strip_prefix(pieces.next()?)?, Vec::new());
        for piece in pieces {
            let (hole, literal) = piece.split_once('}')?;
            let least = if hole == "_" { 0 } else { rest.chars().next()?.len_utf8() };
            let end = if literal.is_empty() { rest.len() } else { least + rest[least..].find(literal)? };
            if hole != "_" && end > LONGEST_PART {
                return None;
            }
            parts.push((hole, &rest[..end]));
            rest = &rest[end + literal.len()..];
        }
        Some(Parts(parts))
    }

    pub fn get(&self, hole: &str) -> Option<&'a str> {
        self.0.iter().find(|(own, _)| *own == hole).map(|&(_, part)| part)
    }

    /// Braces that name no hole stay.
    pub fn fill(&self, sentence: &str) -> String {
        self.fill_with(sentence, str::to_owned)
    }

    /// The same, with each part as `write` gives it.
    pub fn fill_with(&self, sentence: &str, write: fn(&str) -> String) -> String {
        let mut pieces = sentence.split('{');
        let first = pieces.next().unwrap_or_default().to_owned();
        pieces.fold(first, |filled, piece| {
            match piece.split_once('}').and_then(|(hole, literal)| Some((self.get(hole)?, literal))) {
                Some((part, literal)) => filled + &write(part) + literal,
                None => filled + "{" + piece,
            }
        })
    }
}

/// With one kind of single quote, and types as a beginner writes them.
pub fn tidied(message: &str) -> String {
    let mut text = message.replace(['‘', '’', '`'], "'");
    for (start, end) in [(" {aka ", "}"), (" (aka '", "')"), (" [with ", "]'"), (" [-W", "]"), (" [-f", "]")] {
        while let Some((from, length)) = text.find(start).and_then(|from| Some((from, text[from..].find(end)?))) {
            text.replace_range(from..from + length + if end == "]'" { 1 } else { end.len() }, "");
        }
    }
    for prefix in ["std::__cxx11::", "std::", "java.lang.", "java.util."] {
        if !text.starts_with("package ") {
            text = text.replace(prefix, "");
        }
    }
    text.replace("basic_string<char>", "string")
        .replace("basic_ostream<char>", "ostream")
        .replace("basic_istream<char>", "istream")
}

/// The plain sentence for what a compiler says of a file, if there is one.
pub fn sentence(file: &str, message: &str) -> Option<String> {
    let (message, extension) = (tidied(message), file.rsplit('.').next().unwrap_or_default().to_lowercase());
    let (_, table) = TABLES.iter().find(|(own, _)| own.is_empty() || own.contains(&extension.as_str()))?;
    rows(table, &message).next().map(|(parts, sentence)| parts.fill(sentence))
}

/// The indented rows of a table that stand below a pattern that fits a tidied message, with what its holes stand for.
pub fn rows<'a>(table: &'a str, message: &'a str) -> impl Iterator<Item = (Parts<'a>, &'a str)> {
    let (mut fitting, mut is_below) = (None, false);
    table.lines().filter(|line| !line.is_empty() && !line.starts_with('#')).filter_map(move |line| {
        let was_below = std::mem::replace(&mut is_below, line.starts_with(' '));
        if is_below {
            return Some((fitting.clone()?, line.trim()));
        }
        fitting = fitting.take().filter(|_| !was_below).or_else(|| Parts::of(line, message));
        None
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_message_gets_its_sentence_with_its_own_names() {
        for (file, message, wanted) in [
            ("a.c", "‘total’ undeclared (first use in this function)", "`total` is not declared here."),
            (
                "a.cpp",
                "no match for 'operator==' (operand types are 'std::string' {aka 'std::__cxx11::basic_string<char>'} and 'char')",
                "`==` does not work between `string` and `char`.",
            ),
            (
                "a.cc",
                "invalid conversion from 'int' to 'int*' [-fpermissive]",
                "This gives `int` where `int*` is needed.",
            ),
            (
                "A.java",
                "incompatible types: java.lang.String cannot be converted to int",
                "This gives `String` where `int` is needed.",
            ),
            (
                "A.java",
                "cannot find symbol; symbol: variable y; location: class A",
                "No variable called `y` is declared here.",
            ),
            (
                "A.java",
                "package java.util.lists does not exist",
                "No variable, class or package here is called `java.util.lists`.",
            ),
            ("a.go", "declared and not used: x", "`x` is declared and never used, which Go does not allow."),
            (
                "a.rs",
                "borrow of moved value: `v`: value borrowed here after move",
                "`v` was moved earlier, so it cannot be used here.",
            ),
            ("a.rs", "`P` doesn't implement `std::fmt::Display`", "`P` cannot be printed with `{}`."),
            ("A.PAS", "Identifier not found \"yy\"", "`yy` is not declared here."),
        ] {
            assert_eq!(sentence(file, message).as_deref(), Some(wanted));
        }
        assert_eq!(sentence("a.c", "something new"), None);
        let long = format!("cannot convert '{}' to 'int'", "x".repeat(100));
        assert_eq!(sentence("a.c", &long).as_deref(), Some("This value is not of the type that is needed here."));
    }

    #[test]
    fn every_pattern_has_the_holes_that_its_sentence_uses() {
        let holes = |line: &'static str| {
            let names = line.split('{').skip(1).filter_map(|piece| Some(piece.split_once('}')?.0));
            names.filter(|name| name.starts_with(char::is_alphabetic))
        };
        let mut patterns = Vec::new();
        for line in
            TABLES.iter().flat_map(|(_, table)| table.lines()).filter(|it| !it.is_empty() && !it.starts_with('#'))
        {
            if !line.starts_with(' ') {
                patterns.push(line);
                continue;
            }
            assert!(!patterns.is_empty(), "{line}");
            for pattern in patterns.drain(..) {
                assert!(holes(line).all(|hole| holes(pattern).any(|own| own == hole)), "{pattern}");
            }
        }
        assert_eq!(patterns, [""; 0]);
    }
}
