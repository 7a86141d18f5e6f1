//! Slips below the token: misspelt keywords, tokens run together or split, swapped neighbours, and look-alikes.

use crate::score::proposal::{Proposal, Rewrite};
use crate::site::Site;
use crate::syntax::lexer::preprocessor;
use crate::syntax::vocabulary::{Class, Terminal};
use crate::text::Edit;

/// How many tokens before the error are looked at.
const REGION: usize = 24;

/// Characters that word processors and phone keyboards put in the place of those meant.
const LOOK_ALIKES: [(&str, &str); 10] = [
    ("“”„‟″«»", "\""),
    ("‘’‚‛′´", "'"),
    ("\u{a0}\u{2002}\u{2003}\u{2007}\u{2008}\u{2009}\u{200a}\u{202f}\u{205f}\u{3000}", " "),
    ("\u{ad}\u{200b}\u{200c}\u{200d}\u{200e}\u{200f}\u{202a}\u{202b}\u{202c}\u{202d}\u{202e}\u{2060}\u{feff}", ""),
    ("‐‑‒–—−", "-"),
    ("×∗·", "*"),
    ("÷⁄∕", "/"),
    ("≤", "<="),
    ("≥", ">="),
    ("\u{37e}", ";"),
];

pub fn propose(site: &Site) -> Vec<Proposal> {
    let mut rewrites = Vec::new();
    let first = site.line_start(site.statement_start(site.focus));
    let near = site.focus.saturating_sub(REGION)..(site.focus + 1).min(site.tokens.len() - 1);
    for at in near.clone().chain((first < near.start).then_some(first)) {
        let is_close = at + 3 >= site.focus;
        let follows_break = at == 0
            || matches!(
                site.info_at(at - 1).class,
                Class::Other | Class::Separator | Class::BlockOpener | Class::BlockCloser
            );
        if site.is_name(at) && (is_close || follows_break) {
            keywords(site, at, &mut rewrites);
        }
        if is_close && !site.tokens[at].is_break() && site.tokens[at + 1].kind > Terminal::BREAK {
            rewrites.extend(joined(site, at));
            rewrites.extend(swapped(site, at));
        }
    }
    if site.tokens[site.focus].kind == Terminal::BAD_DIRECTIVE {
        directive(site, &mut rewrites);
    }
    rewrites.into_iter().map(Proposal::from).collect()
}

fn keywords(site: &Site, at: usize, rewrites: &mut Vec<Rewrite>) {
    let vocabulary = &site.language.vocabulary;
    let (word, range) = (site.text_at(at), site.tokens[at].range());
    if word.len() > 40 || !word.is_ascii() {
        return;
    }
    let lower = word.to_lowercase();
    let letters = letter_set(&lower);
    let familiar = if site.echoes.count_of_name(site, at) > 1 { "familiar" } else { "once" };
    for info in vocabulary.all().map(|terminal| &vocabulary[terminal]) {
        let keyword = info.name.as_str();
        if !info.literal || keyword == word || !keyword.starts_with(char::is_alphabetic) {
            continue;
        }
        let is_similar = keyword.len().abs_diff(word.len()) <= 2 && (letters ^ letter_set(keyword)).count_ones() <= 4;
        let distance = if is_similar { strsim::osa_distance(&lower, &keyword.to_lowercase()) } else { usize::MAX };
        let likeness = match (distance, keyword.len()) {
            (0, _) => Some(("case", 1.5)),
            (1, 4..) => Some(("one-letter", 3.0)),
            (1, _) if word.len() > 1 => Some(("one-letter-of-few", 5.0)),
            (2, 5..) => Some(("two-letters", 5.5)),
            _ => None,
        };
        if let Some((likeness, cost)) = likeness {
            let rewrite = Rewrite::new("misspelt-keyword", at, vec![Edit::new(range.clone(), keyword)], cost);
            rewrites.push(rewrite.detail(likeness, familiar).says(if distance == 0 {
                format!("Capital letters matter: `{word}` should be `{keyword}`.")
            } else {
                format!("`{word}` looks like a misspelling of `{keyword}`.")
            }));
        }
        let cuts = [word.strip_prefix(keyword).map(|_| keyword.len()), word.strip_suffix(keyword).map(str::len)];
        for (cut, side) in cuts.into_iter().zip(["first", "last"]) {
            if let Some(cut) = cut {
                let (head, tail) = word.split_at(cut);
                let space = Edit::new(range.start + cut..range.start + cut, " ");
                let rewrite = Rewrite::new("run-together", at, vec![space], 5.0).detail(side, familiar);
                let rewrite = rewrite.titled(format!("split into `{head} {tail}`")).marking(range.clone());
                rewrites.push(rewrite.says(format!("`{head}` and `{tail}` need a space between them.")));
            }
        }
    }
}

fn letter_set(word: &str) -> u32 {
    word.bytes().fold(0, |set, byte| set | 1 << (byte & 31))
}

/// Two tokens that make one without the space, or two words that make one name.
fn joined(site: &Site, at: usize) -> Option<Rewrite> {
    let (left, right) = (site.text_at(at), site.text_at(at + 1));
    let gap = site.tokens[at].end..site.tokens[at + 1].start;
    if gap.is_empty() || left.len() + right.len() > 60 || !site.slice(gap.clone()).trim().is_empty() {
        return None;
    }
    let kind = site.single_token(&format!("{left}{right}"))?;
    let is_new_name = site.info(kind).class == Class::Name && !site.text.contains(&format!("{left}{right}"));
    let glue = if is_new_name { "_" } else { "" };
    let whole = format!("{left}{glue}{right}");
    let familiar = if site.text.contains(&whole) { "familiar" } else { "once" };
    let rewrite = Rewrite::new("split-token", at, vec![Edit::new(gap, glue)], if is_new_name { 8.0 } else { 3.5 });
    let rewrite = rewrite.detail(site.info(kind).class.name(), familiar).titled(format!("join into `{whole}`"));
    let rewrite = rewrite.marking(site.tokens[at].start..site.tokens[at + 1].end);
    Some(rewrite.says(format!("`{left} {right}` cannot have a space in it.")))
}

fn swapped(site: &Site, at: usize) -> Option<Rewrite> {
    let (left, right) = (site.text_at(at), site.text_at(at + 1));
    let whole = site.tokens[at].start..site.tokens[at + 1].end;
    let gap = site.slice(site.tokens[at].end..site.tokens[at + 1].start);
    if left == right || whole.len() > 60 || !gap.trim().is_empty() {
        return None;
    }
    let is_operator = |at| site.info_at(at).class == Class::Operator;
    let fuses = is_operator(at) && is_operator(at + 1) && site.single_token(&format!("{right}{left}")).is_some();
    let edits = if fuses {
        vec![Edit::new(whole.clone(), format!("{right}{left}"))]
    } else {
        site.splice(at..at + 2, &[right, left])
    };
    let rewrite = Rewrite::new("swapped", at, edits, if fuses { 2.5 } else { 8.0 });
    let rewrite = rewrite.detail(site.word(at), site.word(at + 1)).marking(whole);
    Some(rewrite.says(format!("`{left}` and `{right}` are the wrong way round.")))
}

/// Replaces the look-alikes on the error's line: first the stray ones alone, then also those that a quote may hide.
pub fn look_alikes(site: &Site) -> Vec<Proposal> {
    let token = site.tokens[site.focus];
    let meant = |c: char| {
        let own = site.language.advice.look_alikes.iter().find(|(wrong, _)| wrong.contains(c));
        let common = LOOK_ALIKES.iter().find(|(wrong, _)| wrong.contains(c)).map(|&(_, right)| right.to_owned());
        // Full-width forms mirror ASCII.
        let narrow = char::from_u32(u32::from(c).wrapping_sub(0xfee0)).filter(|_| ('！'..='～').contains(&c));
        own.map(|(_, right)| right.clone()).or(common).or(narrow.map(String::from))
    };
    let line = site.tokens[site.line_start(site.focus)].start.min(token.start)..site.line_end(token.start);
    if !matches!(token.kind, Terminal::STRAY | Terminal::OPEN_QUOTE) && site.slice(line.clone()).is_ascii() {
        return Vec::new();
    }
    let all: Vec<Edit> = site
        .slice(line.clone())
        .char_indices()
        .filter_map(|(at, c)| Some(Edit::new(line.start + at..line.start + at + c.len_utf8(), meant(c)?)))
        .take(200)
        .collect();
    let is_stray = |edit: &&Edit| site.tokens[site.token_at(edit.start)].kind == Terminal::STRAY;
    let is_quote = |edit: &&Edit| matches!(edit.text.as_str(), "\"" | "'");
    let strays: Vec<Edit> = all.iter().filter(is_stray).cloned().collect();
    // What stands between curly quotes is text, and stays as it is.
    let quote = strays.iter().find(is_quote).map(|edit| edit.text.clone());
    let mut inside = false;
    let outside_quotes = all.iter().filter(|edit| {
        let toggles = Some(&edit.text) == quote.as_ref();
        inside ^= toggles;
        toggles || !inside && is_stray(edit)
    });
    let mut choices = vec![outside_quotes.cloned().collect(), strays, all.iter().filter(is_quote).cloned().collect()];
    choices.dedup();
    let rewrite = |(extra, edits): (u8, Vec<Edit>)| {
        let first = edits.first()?;
        let wrong = site.slice(first.start..first.end);
        let code = wrong.chars().next().map_or(0, u32::from);
        let (title, message) = match first.text.as_str() {
            "" => ("delete it".to_owned(), format!("There is an invisible character (U+{code:04X}) here.")),
            " " => (
                "use a plain space".to_owned(),
                format!("This is a special kind of space (U+{code:04X}), not a plain one."),
            ),
            right => {
                (format!("use `{right}`"), format!("`{wrong}` only looks like `{right}`; code needs the plain one."))
            }
        };
        Some(Rewrite::new("look-alike", site.focus, edits, f32::from(extra) * 2.0).titled(title).says(message).into())
    };
    (0..).zip(choices).filter_map(rewrite).collect()
}

fn directive(site: &Site, rewrites: &mut Vec<Rewrite>) {
    let (token, line) = (site.tokens[site.focus], site.text_at(site.focus));
    let (name, argument) = preprocessor::split(line.as_bytes());
    let name_start = token.end - line[1..].trim_start().len();
    let name_range = name_start..name_start + name.len();
    let word = site.slice(name_range.clone()).to_lowercase();
    let mut add = |edit: Edit, cost: f32, message: String| {
        rewrites.push(Rewrite::new("bad-directive", site.focus, vec![edit], cost).says(message).marking(token.range()));
    };
    for known in site.language.lexer.directives.iter().filter(|known| known.as_bytes() != name && word.len() < 40) {
        let distance = strsim::osa_distance(&word, known);
        if distance <= known.len() / 3 {
            add(
                Edit::new(name_range.clone(), known),
                1.0 + distance as f32,
                format!("This should be spelt `#{known}`."),
            );
        } else if word.starts_with(known) {
            let cut = name_start + known.len();
            add(Edit::new(cut..cut, " "), 4.0, format!("`#{known}` needs a space after it."));
        }
    }
    let start = token.end - argument.len();
    let message = || "The file's name goes between `<` and `>`, or in double quotes.".to_owned();
    let is_in_name = |byte: &&u8| byte.is_ascii_alphanumeric() || b"_./-".contains(byte);
    let name_end = start + 1 + argument.iter().skip(1).take_while(is_in_name).count();
    match argument.first() {
        Some(b'<' | b'"') => {
            let closer = if argument[0] == b'<' { ">" } else { "\"" };
            let is_wrong_closer = site.slice(name_end..token.end).starts_with(['<', '>', ')', '"', ';', '?']);
            add(Edit::new(name_end..name_end + usize::from(is_wrong_closer), closer), 1.0, message());
        }
        Some(first) if argument.ends_with(b">") && first.is_ascii() => {
            add(Edit::new(start..start + usize::from(!first.is_ascii_alphanumeric()), "<"), 1.0, message());
        }
        _ if name.is_empty() => add(Edit::new(name_range, "include"), 3.0, "This line needs `#include`.".to_owned()),
        _ => {}
    }
}
