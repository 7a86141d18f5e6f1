//! The macros that a text defines, and what it looks like with them expanded.

use rustc_hash::FxHashMap;

use crate::language::Language;
use crate::site::Site;
use crate::syntax::lexer::preprocessor;
use crate::text::Edit;

/// How many tokens before the error a macro may stand, and how many count as at the error.
const OWN_REGION: usize = 300;
const NEAR_REGION: usize = 14;
/// How many tokens after the error, on its line, are expanded too.
const TOKENS_AHEAD: usize = 8;
/// Bounds on the work, whatever the text.
const DIRECTIVE_NAME_BYTES: usize = 40;
const MOST_NESTED_MACROS: usize = 4;
const MOST_DIRECTIVES: usize = 20_000;
const LONGEST_EXPANSION: usize = 20_000;

/// What the preprocessor lines above the error say.
pub struct Known<'t> {
    /// For each macro's name: the text after it in its first `#define`, and in its last.
    macros: FxHashMap<&'t [u8], [&'t [u8]; 2]>,
    pub headers: Headers,
    /// More than 1 if there is a conditional other than one `#ifndef`, which may be an include guard.
    branches: usize,
}

/// The kind of headers that a text includes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Headers {
    None,
    /// Only headers that define no macro with a syntax of its own.
    Plain,
    Unknown,
}

struct Macro<'t> {
    parameters: Option<Vec<&'t str>>,
    body: &'t str,
}

impl<'t> Known<'t> {
    /// Reads the first and the last `bytes` of the text above the error.
    pub fn read(language: &Language, above: &'t [u8], bytes: usize) -> Known<'t> {
        let mut known = Known { macros: FxHashMap::default(), headers: Headers::None, branches: 0 };
        if above.len() / 2 > bytes {
            known.add(language, &above[..bytes]);
            known.add(language, &above[above.len() - bytes..]);
        } else {
            known.add(language, above);
        }
        known
    }

    fn add(&mut self, language: &Language, above: &'t [u8]) {
        let mut read = 0;
        for at in memchr::memchr_iter(b'#', above).take(MOST_DIRECTIVES) {
            let (name, _) = preprocessor::split(&above[at..above.len().min(at + DIRECTIVE_NAME_BYTES)]);
            if matches!(name, b"ifndef" | b"ifdef" | b"if" | b"pragma") {
                // A file with conditionals may be a header, which can use macros that were defined before it was
                // included.
                self.headers = Headers::Unknown;
            }
            self.branches += match name {
                b"ifndef" => 1,
                b"if" | b"ifdef" | b"else" | b"elif" => 2,
                _ => 0,
            };
            if at < read || !matches!(name, b"define" | b"include") {
                continue;
            }
            read = at + preprocessor::line_length(&above[at..above.len().min(at + LONGEST_EXPANSION)]);
            let (_, rest) = preprocessor::split(&above[at..read]);
            if name == b"define" {
                let is_in_name = |byte: &&u8| byte.is_ascii_alphanumeric() || **byte == b'_' || !byte.is_ascii();
                let (name, definition) = rest.split_at(rest.iter().take_while(is_in_name).count());
                self.macros.entry(name).or_insert([definition; 2])[1] = definition;
            } else {
                let name = rest.get(1..).and_then(|rest| rest.split(|byte| b">\"".contains(byte)).next());
                let is_named = |header: &String| name == Some(header.as_bytes());
                let is_plain = language.advice.plain_headers.iter().any(is_named);
                self.headers = self.headers.max(if is_plain { Headers::Plain } else { Headers::Unknown });
            }
        }
    }

    pub fn has_branches(&self) -> bool {
        self.branches > 1
    }

    pub fn defines(&self, name: &str) -> bool {
        self.macros.contains_key(name.as_bytes())
    }

    /// The text with its own macros expanded: those at the error alone, and all that are near.
    pub fn expansions(&self, site: &Site) -> Vec<Vec<Edit>> {
        let mut readings = Vec::new();
        for last_definition in [false, true].into_iter().filter(|_| !self.macros.is_empty()) {
            let mut edits: Vec<Edit> = Vec::new();
            for at in (site.focus.saturating_sub(OWN_REGION)
                ..=site.line_stop(site.focus).min(site.focus + TOKENS_AHEAD))
                .filter(|&at| site.is_name(at) && self.macros.contains_key(site.text_at(at).as_bytes()))
            {
                let start = site.tokens[at].start;
                if edits.last().is_none_or(|edit| edit.end <= start)
                    && let Some((length, text)) =
                        self.expand(site, site.slice(start..site.base + site.text.len()), last_definition, 0)
                {
                    edits.push(Edit::new(start..start + length, format!(" {text} ")));
                }
            }
            let near = site.tokens[site.focus.saturating_sub(NEAR_REGION)].start;
            readings.push(edits.iter().filter(|edit| edit.end >= near).cloned().collect());
            readings.push(edits);
        }
        readings.dedup();
        readings
    }

    /// If `text` starts with a use of a macro: its length, and what it stands for.
    fn expand(&self, site: &Site, text: &str, last_definition: bool, depth: usize) -> Option<(usize, String)> {
        let mut tokens = site.language.lexer.tokens_of(text);
        let name = tokens.next()?;
        let definition = Macro::read(self.macros.get(text[name.range()].as_bytes())?[usize::from(last_definition)])?;
        let mut arguments = Vec::new();
        let mut end = name.end;
        if definition.parameters.is_some() {
            let mut start = tokens.next().filter(|open| &text[open.range()] == "(")?.end;
            let mut open = 1;
            while open > 0 {
                let token = tokens.next()?;
                let word = &text[token.range()];
                open += i32::from(word == "(") - i32::from(word == ")");
                if open == 0 || open == 1 && word == "," {
                    arguments.push(text[start..token.start].trim());
                    (start, end) = (token.end, token.end);
                }
            }
        }
        let body = definition.substitute(site, &arguments);
        let mut result = String::new();
        let mut copied = 0;
        for token in site.language.lexer.tokens_of(&body).filter(|_| depth < MOST_NESTED_MACROS) {
            if token.start >= copied
                && result.len() < LONGEST_EXPANSION
                && body[token.range()] != text[name.range()]
                && let Some((length, inner)) = self.expand(site, &body[token.start..], last_definition, depth + 1)
            {
                result += &format!("{} {inner} ", &body[copied..token.start]);
                copied = token.start + length;
            }
        }
        Some((end, result + &body[copied..]))
    }
}

impl Macro<'_> {
    /// Reads a macro from what follows its name in a `#define`.
    fn read(definition: &[u8]) -> Option<Macro<'_>> {
        let body = std::str::from_utf8(definition).ok()?;
        let Some(rest) = body.strip_prefix('(') else { return Some(Macro { parameters: None, body }) };
        let (list, body) = rest.split_once(')')?;
        Some(Macro { parameters: Some(list.split(',').map(str::trim).collect()), body })
    }

    /// The body on one line, with the arguments put in and `#` and `##` carried out.
    fn substitute(&self, site: &Site, arguments: &[&str]) -> String {
        let parameters = self.parameters.as_deref().unwrap_or_default();
        let mut result = String::new();
        let mut hashes = 0;
        for token in site.language.lexer.tokens_of(self.body) {
            let word = &self.body[token.range()];
            if word == "#" {
                hashes += 1;
                continue;
            }
            let is_rest = |it: &&str| it.strip_suffix("...").is_some_and(|name| name == word || word == "__VA_ARGS__");
            let word = match (parameters.iter().position(|it| *it == word), parameters.iter().position(is_rest)) {
                (Some(at), _) => arguments.get(at).copied().unwrap_or_default().to_owned(),
                (_, Some(at)) => arguments.get(at..).unwrap_or_default().join(", "),
                _ => word.to_owned(),
            };
            match std::mem::take(&mut hashes) {
                0 => result += &format!(" {word}"),
                1 => result += " \"\"",
                _ if word.is_empty() => result.truncate(result.trim_end_matches(',').len()),
                _ => result += &word,
            }
            if result.len() > LONGEST_EXPANSION {
                break;
            }
        }
        result
    }
}
