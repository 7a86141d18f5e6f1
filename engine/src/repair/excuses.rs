//! Errors that prove nothing: those that a macro could explain, and those of a file in another language.
//!
//! The parser never sees a macro's expansion. When it stops, the macros that the text defines are expanded; and if the
//! text includes headers that we do not know, names that may be theirs are left out. If that gets past the error, the
//! edits are made in the working text and nothing is reported.

use std::ops::Range;

use memchr::memmem;

use super::history::History;
use super::site::Site;
use crate::correctors::habits::Tokens;
use crate::lexer::preprocessor;
use crate::problem::Edit;
use crate::vocabulary::{Class, Colour, Terminal};

/// How many tokens before the error a macro of the text's own, and one from a header, may stand.
const OWN_REGION: usize = 300;
const FOREIGN_REGION: usize = 14;
const MOST_NESTED_MACROS: usize = 4;
const LONGEST_EXPANSION: usize = 20_000;

pub enum Excuse {
    /// The text is not in this language: stop.
    Foreign,
    /// With these edits the parser goes on.
    Macro(Vec<Edit>),
}

pub fn find(site: &mut Site, history: &History) -> Option<Excuse> {
    let tokens =
        Tokens { tokens: &site.tokens, text: &site.text, base: site.base, vocabulary: &site.language.vocabulary };
    if site.language.advice.foreign.iter().any(|pattern| tokens.matches_anywhere(pattern)) {
        return Some(Excuse::Foreign);
    }
    if site.language.lexer.directives.is_empty() {
        return None;
    }
    let known = Known::read(site);
    let mut readings = known.expansions(site);
    if known.has_unknown_headers {
        readings.extend(known.omissions(site));
    }
    readings.retain(|edits| history.allows(edits));
    // Only a reading that explains more than the next token or two is believed.
    let outcomes = readings.into_iter().filter_map(|edits| Some((site.verify(&edits)?.progress, edits)));
    let (progress, edits) = outcomes.collect::<Vec<_>>().into_iter().rev().max_by_key(|(progress, _)| *progress)?;
    let failure = site.index_of(progress);
    let is_believed = failure > site.focus + 2 || known.has_unknown_headers;
    is_believed.then_some(Excuse::Macro(edits))
}

struct Macro {
    name: String,
    parameters: Option<Vec<String>>,
    body: String,
}

/// What the preprocessor lines above the error say.
struct Known {
    macros: Vec<Macro>,
    has_unknown_headers: bool,
}

impl Known {
    fn read(site: &Site) -> Known {
        let mut known = Known { macros: Vec::new(), has_unknown_headers: false };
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
    fn expansions(&self, site: &Site) -> Vec<Vec<Edit>> {
        let mut readings = Vec::new();
        for last_definition in [false, true].into_iter().filter(|_| !self.macros.is_empty()) {
            let mut edits: Vec<Edit> = Vec::new();
            for at in (site.focus.saturating_sub(OWN_REGION)..=site.focus).filter(|&at| site.is_name(at)) {
                let start = site.tokens[at].start;
                if edits.last().is_none_or(|edit| edit.end <= start)
                    && let Some((length, text)) =
                        self.expand(site, site.slice(start..site.base + site.text.len()), last_definition, 0)
                {
                    edits.push(Edit::new(start..start + length, format!(" {text} ")));
                }
            }
            let near = site.tokens[site.focus.saturating_sub(FOREIGN_REGION)].start;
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

    /// The text without one name that a header may have defined, or without its arguments.
    fn omissions(&self, site: &Site) -> Vec<Vec<Edit>> {
        let callers = std::iter::successors(site.outline.opener(site.focus), |&at| site.outline.opener(at));
        let closed = site.focus.checked_sub(1 + usize::from(site.starts_line(site.focus)));
        let callers =
            callers.take(4).chain(closed.and_then(|at| site.outline.partner(at))).filter_map(|at| at.checked_sub(1));
        let near = (site.focus.saturating_sub(FOREIGN_REGION)..=site.focus).rev();
        let mut readings = Vec::new();
        let mut all_bare = Vec::new();
        for at in near.chain(callers).filter(|&at| site.is_name(at) && at + 2 < site.tokens.len()) {
            let name = site.text_at(at);
            let is_loud =
                name.len() > 1 && !name.contains(char::is_lowercase) || name.starts_with('_') || name.contains("_API");
            let before = (0..at).rev().find(|&at| !site.tokens[at].is_break());
            let next = at + 1 + usize::from(site.tokens[at + 1].is_break());
            let is_operand = before.is_some_and(|at| {
                site.info_at(at).class == Class::Operator && site.text_at(at) != "*" || site.text_at(at) == "return"
            });
            let is_text =
                |at: usize| site.info_at(at).colour == Colour::Text && site.tokens[at].kind > Terminal::AUTO_SEMICOLON;
            let is_in_text = before.is_some_and(is_text) || is_text(next);
            let omit =
                |range: Range<usize>| Edit::new(site.tokens[range.start].start..site.tokens[range.end - 1].end, " ");
            let is_word = |at: usize| matches!(site.info_at(at).class, Class::Keyword | Class::Name);
            let is_specifier = next == at + 1
                && is_word(next)
                && before.is_none_or(|it| is_word(it) || site.starts_line(at) || "(,".contains(site.text_at(it)));
            if is_loud && (!is_operand || is_in_text)
                || is_specifier && site.info_at(next).class == Class::Keyword
                || is_specifier && name.contains('_')
            {
                readings.push(vec![omit(at..at + 1)]);
                all_bare.extend(
                    Some(omit(at..at + 1))
                        .filter(|edit| is_loud && !all_bare.contains(edit) && site.text_at(next) != "("),
                );
            }
            if is_specifier && site.starts_line(at) && site.outline.opener(at).is_none() {
                readings.push(vec![omit(at..at + 1)]);
            }
            let Some(close) = site.outline.partner(next).filter(|_| site.text_at(next) == "(") else { continue };
            let heads_block =
                site.tokens.get(close + 1).is_some_and(|it| site.info(it.kind).class == Class::BlockOpener);
            if is_loud && (!is_operand || is_in_text) || heads_block && !is_operand {
                readings.push(vec![omit(at..close + 1)]);
            }
            // A type, a statement or a bare operator is no function's argument, but may be a macro's.
            let is_strange = (next + 1..close).any(|at| match site.info_at(at).class {
                Class::Keyword => site.text_at(at) != "sizeof",
                Class::BlockOpener => true,
                Class::Operator => ",)".contains(site.text_at(at + 1)) && !matches!(site.text_at(at), "++" | "--"),
                _ => site.text_at(at) == ";",
            });
            if is_loud && at < site.focus || is_strange {
                readings.push(vec![omit(next..close + 1)]);
                readings.push(vec![Edit::new(site.tokens[next].end..site.tokens[close].start, "")]);
            }
        }
        all_bare.sort_by_key(|edit| edit.start);
        readings.push(all_bare);
        readings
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
