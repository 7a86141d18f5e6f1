//! Colours, from the tokens of a language's definition and from how names are spelt.

use std::ops::Range;

use darn_engine::{Colour, Colourer, Language, Level};

use crate::settings::Role;

/// A stretch of text and its colour. Lists of them are in order and do not overlap.
#[derive(Debug, PartialEq)]
pub struct Span {
    pub range: Range<usize>,
    pub role: Role,
}

/// How many branches within branches, which the parser passes over, are coloured as code.
const DEEPEST: usize = 6;

/// The colours of the tokens that reach into `window`.
pub fn spans(language: &Language, text: &str, tokens: Vec<(Range<usize>, Colour)>, window: Range<usize>) -> Vec<Span> {
    let mut painter = Painter { language, text, window, spans: Vec::with_capacity(tokens.len()) };
    tokens.into_iter().for_each(|(range, colour)| painter.token(range, colour, 0));
    painter.spans
}

struct Painter<'a> {
    language: &'a Language,
    text: &'a str,
    window: Range<usize>,
    spans: Vec<Span>,
}

impl Painter<'_> {
    fn paint(&mut self, range: Range<usize>, role: Role) {
        if range.end > self.window.start && range.start < self.window.end && !range.is_empty() {
            self.spans.push(Span { range, role });
        }
    }

    fn token(&mut self, range: Range<usize>, colour: Colour, depth: usize) {
        let (about, Some(word)) = (self.language.about(), self.text.get(range.clone())) else { return };
        let (is_code, after) = (about.level != Level::Colour, &self.text[range.end..]);
        let is_directive = is_code && word.starts_with('#') && about.line_comment.as_deref() == Some("//");
        let role = match colour {
            Colour::Comment if is_directive && depth < DEEPEST => return self.directive(range, depth),
            Colour::Text if about.name.starts_with("json") && after.trim_start_matches(' ').starts_with(':') => {
                Role::Function
            }
            Colour::Text if is_code => return self.string(range),
            Colour::Name | Colour::Keyword if is_code && is_constant(word) => Role::Constant,
            Colour::Keyword if is_code && is_plain_type(word) => Role::Type,
            Colour::Name if is_code && after.starts_with('(') => Role::Function,
            Colour::Name if is_code && !about.indenting.ignores_case && word.starts_with(char::is_uppercase) => {
                match word {
                    _ if word.contains(' ') => return,
                    _ if word.len() > 1 && !word.contains(char::is_lowercase) => Role::Constant,
                    _ => Role::Type,
                }
            }
            Colour::Function => Role::Function,
            Colour::Type => Role::Type,
            Colour::Added => Role::Added,
            Colour::Removed => Role::Removed,
            Colour::Keyword => Role::Keyword,
            Colour::Number => Role::Constant,
            Colour::Text => Role::String,
            Colour::Comment => Role::Comment,
            Colour::Operator
                if !is_code || !matches!(word, "(" | ")" | "[" | "]" | "{" | "}" | ";" | "," | "." | ":") =>
            {
                Role::Operator
            }
            _ => return,
        };
        self.paint(range, role);
    }

    /// A line of the preprocessor, with any branch that it leaves out.
    fn directive(&mut self, range: Range<usize>, depth: usize) {
        let name = self.text[range.start + 1..range.end].trim_start_matches([' ', '\t']);
        let rest = name.trim_start_matches(|it: char| it.is_ascii_alphabetic());
        let mut start = range.end - rest.len();
        self.paint(range.start..start, Role::Keyword);
        if let Some(length) =
            rest.find('>').filter(|_| name.starts_with("include") && rest.trim_start().starts_with('<'))
        {
            self.paint(start..start + length + 1, Role::String);
            start += length + 1;
        }
        let end = range.end.min(self.text.ceil_char_boundary(self.window.end)).max(start);
        for (inner, colour) in Colourer::default().spans(
            self.language,
            &self.text[start..end],
            self.window.start.saturating_sub(start)..end,
        ) {
            self.token(start + inner.start..start + inner.end, colour, depth + 1);
        }
    }

    /// An escape stands out, unless it is of a bracket or a quote, which must not be taken for code.
    fn string(&mut self, range: Range<usize>) {
        let (bytes, mut start) = (self.text.as_bytes(), range.start);
        let mut from = start;
        while let Some(at) =
            bytes.get(from..range.end.min(self.window.end)).and_then(|rest| memchr::memchr(b'\\', rest))
        {
            from += at + 2;
            if from <= range.end && bytes[from - 1].is_ascii_alphanumeric() {
                self.paint(start..from - 2, Role::String);
                self.paint(from - 2..from, Role::Constant);
                start = from;
            }
        }
        self.paint(start..range.end, Role::String);
    }
}

fn is_constant(word: &str) -> bool {
    matches!(
        word,
        "true" | "false" | "True" | "False" | "None" | "null" | "nil" | "nullptr" | "undefined" | "this" | "self"
    )
}

fn is_plain_type(word: &str) -> bool {
    matches!(
        word,
        "void"
            | "bool"
            | "boolean"
            | "byte"
            | "char"
            | "short"
            | "int"
            | "long"
            | "float"
            | "double"
            | "signed"
            | "unsigned"
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_language_colours_a_sample() {
        for (name, text, piece, role) in [
            ("python", "def f(): pass", "def", Role::Keyword),
            ("python", "x = None", "None", Role::Constant),
            ("python", "x = 'a\\nb'", "\\n", Role::Constant),
            ("c", "int f() { return 1; }", "int", Role::Type),
            ("c", "#include <a.h>\n", "#include", Role::Keyword),
            ("c", "#include <a.h>\n", " <a.h>", Role::String),
            ("c", "#if A\n#else\nwhile (1);\n#endif\n", "while", Role::Keyword),
            ("cpp", "class Box {};", "Box", Role::Type),
            ("pascal", "program P; BEGIN x := 1 END.", "BEGIN", Role::Keyword),
            ("json", "{\"a\": \"b\"}", "\"a\"", Role::Function),
            ("java", "class A { int f() { return MOST; } }", "MOST", Role::Constant),
            ("javascript", "let a = 'b';", "'b'", Role::String),
            ("rust", "fn main() {}", "main", Role::Function),
            ("lua", "local a = 1 -- b", "-- b", Role::Comment),
            ("scheme", "(define a 12)", "12", Role::Constant),
            ("markdown", "# Title\n", "# Title", Role::Keyword),
            ("toml", "a = true\n", "true", Role::Constant),
            ("shell", "if a; then b; fi", "then", Role::Keyword),
        ] {
            let language = darn_grammars::load(name).unwrap();
            let found =
                spans(&language, text, Colourer::default().spans(&language, text, 0..text.len()), 0..text.len());
            let start = text.find(piece).unwrap();
            assert!(found.contains(&Span { range: start..start + piece.len(), role }), "{name}: {found:?}");
        }
    }
}
