//! The macros that a text defines, and what it looks like with them expanded.

use memchr::memmem;

use crate::lexer::preprocessor;
use crate::problem::Edit;
use crate::repair::site::Site;

/// How many tokens before the error a macro may stand, and how many count as at the error.
const OWN_REGION: usize = 300;
const NEAR_REGION: usize = 14;
const MOST_NESTED_MACROS: usize = 4;
const LONGEST_EXPANSION: usize = 20_000;

struct Macro {
    name: String,
    parameters: Option<Vec<String>>,
    body: String,
}

/// What the preprocessor lines above the error say.
pub struct Known {
    macros: Vec<Macro>,
    pub has_unknown_headers: bool,
    pub includes_nothing: bool,
}

impl Known {
    pub fn read(site: &Site) -> Known {
        let mut known = Known { macros: Vec::new(), has_unknown_headers: false, includes_nothing: true };
        let whole = site.whole.borrow();
        let source = &whole.source;
        let end = site.tokens[site.focus].start;
        let [head, tail] = source.pieces(0..end);
        let hashes = memchr::memchr_iter(b'#', head).chain(memchr::memchr_iter(b'#', tail).map(|at| at + head.len()));
        for at in hashes.take(20_000) {
            let mut text = source.pieces(at..end.min(at + 200)).concat();
            if preprocessor::line_length(&text) == text.len() {
                text = source.pieces(at..end.min(at + LONGEST_EXPANSION)).concat();
            }
            match preprocessor::split(&text[..preprocessor::line_length(&text)]) {
                (b"define", rest) => known.macros.extend(Macro::read(site, &String::from_utf8_lossy(rest))),
                (b"include", rest) => {
                    known.includes_nothing = false;
                    let is_named =
                        |header: &String| rest.get(1..).is_some_and(|name| name.starts_with(header.as_bytes()));
                    known.has_unknown_headers |= !site.language.advice.plain_headers.iter().any(is_named);
                }
                // A file with conditions may be a header, which leans on whatever was included before it.
                (b"ifndef" | b"ifdef" | b"if" | b"pragma", _) => known.has_unknown_headers = true,
                _ => {}
            }
        }
        known
    }

    /// The text with its own macros expanded: those at the error alone, and all that are near.
    pub fn expansions(&self, site: &Site) -> Vec<Vec<Edit>> {
        let mut readings = Vec::new();
        for last_definition in [false, true].into_iter().filter(|_| !self.macros.is_empty()) {
            let mut edits: Vec<Edit> = Vec::new();
            for at in (site.focus.saturating_sub(OWN_REGION)..=site.line_stop(site.focus).min(site.focus + 8))
                .filter(|&at| site.is_name(at))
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
        let mut definitions = self.macros.iter().filter(|it| it.name == text[name.range()]);
        let definition = if last_definition { definitions.next_back() } else { definitions.next() }?;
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
                && body[token.range()] != definition.name
                && let Some((length, inner)) = self.expand(site, &body[token.start..], last_definition, depth + 1)
            {
                result += &format!("{} {inner} ", &body[copied..token.start]);
                copied = token.start + length;
            }
        }
        Some((end, result + &body[copied..]))
    }
}

impl Macro {
    /// From what follows `#define`.
    fn read(site: &Site, line: &str) -> Option<Macro> {
        let length = line.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(line.len());
        let (name, mut body) = line.split_at(length);
        memmem::find(site.text.as_bytes(), name.as_bytes())?;
        let mut parameters = None;
        if let Some(rest) = body.strip_prefix('(') {
            let (list, rest) = rest.split_once(')')?;
            (parameters, body) = (Some(list.split(',').map(|it| it.trim().to_owned()).collect()), rest);
        }
        Some(Macro { name: name.to_owned(), parameters, body: body.to_owned() })
    }

    /// The body on one line, with the arguments put in and `#` and `##` carried out.
    fn substitute(&self, site: &Site, arguments: &[&str]) -> String {
        let parameters = self.parameters.as_deref().unwrap_or_default();
        let mut result = String::new();
        let mut hashes = 0;
        for token in site.language.lexer.tokens_of(&self.body) {
            let word = &self.body[token.range()];
            if word == "#" {
                hashes += 1;
                continue;
            }
            let is_rest =
                |it: &String| it.strip_suffix("...").is_some_and(|name| name == word || word == "__VA_ARGS__");
            let word = match (parameters.iter().position(|it| it == word), parameters.iter().position(is_rest)) {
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
