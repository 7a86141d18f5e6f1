//! Slips within and between tokens: misspelt keywords, tokens run together or split, and swapped neighbours.

use super::bad_names::joined_name;
use super::literals;
use crate::dialects::c::directives::{self, Mistake};
use crate::score::bounds::{ADJACENT, LONGEST_WORD, MANY};
use crate::score::clue;
use crate::score::proposal::Rewrite;
use crate::score::slip::Slip;
use crate::site::{Site, render};
use crate::syntax::vocabulary::{Class, Terminal};
use crate::text::Edit;

pub fn slips(site: &Site) -> Vec<Rewrite> {
    let mut rewrites = literals::leading_zeros(site);
    let first = site.line_start(site.statement_start(site.focus));
    let near = site.focus.saturating_sub(MANY)..(site.focus + 1).min(site.tokens.len() - 1);
    for at in near.clone().chain((first < near.start).then_some(first)) {
        let is_close = at + ADJACENT >= site.focus;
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
            rewrites.extend(type_first(site, at));
        }
    }
    if site.tokens[site.focus].kind == Terminal::BAD_DIRECTIVE {
        rewrites.extend(directives::mistakes(site).into_iter().map(|mistake| bad_directive(site, mistake)));
    }
    rewrites
}

fn bad_directive(site: &Site, Mistake { kind, edit, message }: Mistake) -> Rewrite {
    let detail = match kind {
        directives::Kind::Misspelt { letters } => clue::count(letters, 3),
        directives::Kind::RunTogether => "run-together",
        directives::Kind::FileName => "file-name",
        directives::Kind::NoName => "no-name",
    };
    let rewrite = Rewrite::new(Slip::BadDirective, site.focus, vec![edit]).detail(detail, "");
    rewrite.says(message).marking(site.tokens[site.focus].range())
}

fn keywords(site: &Site, at: usize, rewrites: &mut Vec<Rewrite>) {
    let vocabulary = &site.language.vocabulary;
    let (word, range) = (site.text_at(at), site.tokens[at].range());
    if word.len() > LONGEST_WORD || !word.is_ascii() {
        return;
    }
    let lower = word.to_lowercase();
    let letters = letter_set(&lower);
    let familiar = if site.usage.count_of_name(site, at) > 1 { "familiar" } else { "once" };
    for info in vocabulary.all().map(|terminal| &vocabulary[terminal]) {
        let keyword = info.name.as_str();
        if !info.literal || keyword == word || !keyword.starts_with(char::is_alphabetic) {
            continue;
        }
        // A quick test: each of two wrong letters changes the length by one, and the set of letters by two.
        let is_similar = keyword.len().abs_diff(word.len()) <= 2 && (letters ^ letter_set(keyword)).count_ones() <= 4;
        let distance = if is_similar { strsim::osa_distance(&lower, &keyword.to_lowercase()) } else { usize::MAX };
        let likeness = match (distance, keyword.len()) {
            (0, _) => Some("case"),
            (1, 4..) => Some("one-letter"),
            (1, _) if word.len() > 1 => Some("one-letter-of-few"),
            (2, 5..) => Some("two-letters"),
            _ => None,
        };
        if let Some(likeness) = likeness {
            let rewrite = Rewrite::new(Slip::MisspeltKeyword, at, vec![Edit::new(range.clone(), keyword)]);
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
                let rewrite = Rewrite::new(Slip::RunTogether, at, vec![space]).detail(side, familiar);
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
    if gap.is_empty() || left.len() + right.len() > LONGEST_WORD || !site.slice(gap.clone()).trim().is_empty() {
        return None;
    }
    let kind = site.single_token(&format!("{left}{right}"))?;
    let is_name = site.info(kind).class == Class::Name;
    let is_of_words = is_name && right.starts_with(char::is_alphabetic);
    let whole = if is_of_words { joined_name(site, &[left, right]) } else { format!("{left}{right}") };
    // An author who means two words as one name writes them that way each time.
    let is_repeated = is_name && site.text.matches(&format!("{left} {right}")).nth(1).is_some();
    let is_familiar = site.text.contains(&whole) || is_repeated && site.usage.count_of_name(site, at + 1) > 1;
    let familiar = if is_familiar { "familiar" } else { "once" };
    let edit = match whole.strip_prefix(left).and_then(|rest| rest.strip_suffix(right)) {
        Some(glue) => Edit::new(gap, glue),
        None => Edit::new(gap.start..site.tokens[at + 1].end, &whole[left.len()..]),
    };
    let rewrite = Rewrite::new(Slip::SplitToken, at, vec![edit]);
    let rewrite = rewrite.detail(site.info(kind).class.name(), familiar).titled(format!("join into `{whole}`"));
    let rewrite = rewrite.marking(site.tokens[at].start..site.tokens[at + 1].end);
    Some(rewrite.says(format!("`{left} {right}` cannot have a space in it.")))
}

fn swapped(site: &Site, at: usize) -> Option<Rewrite> {
    let (left, right) = (site.text_at(at), site.text_at(at + 1));
    let whole = site.tokens[at].start..site.tokens[at + 1].end;
    let gap = site.slice(site.tokens[at].end..site.tokens[at + 1].start);
    if left == right || whole.len() > LONGEST_WORD || !gap.trim().is_empty() {
        return None;
    }
    let is_operator = |at| site.info_at(at).class == Class::Operator;
    let fuses = is_operator(at) && is_operator(at + 1) && site.single_token(&format!("{right}{left}")).is_some();
    let edits = if fuses {
        vec![Edit::new(whole.clone(), format!("{right}{left}"))]
    } else {
        render::splice(site, at..at + 2, &[right, left])
    };
    let rewrite = Rewrite::new(Slip::Swapped, at, edits).note(if fuses { "fuses" } else { "apart" });
    let rewrite = rewrite.detail(site.word(at), site.word(at + 1)).marking(whole);
    Some(rewrite.says(format!("`{left}` and `{right}` are the wrong way round.")))
}

/// A parameter that is declared as in C, where the language writes `count: i32`.
fn type_first(site: &Site, at: usize) -> Option<Rewrite> {
    let (typed, name) = (site.text_at(at), site.text_at(at + 1));
    if !site.is_name(at) || !site.is_name(at + 1) || !matches!(site.text_at(site.token_before(at)?), "(" | ",") {
        return None;
    }
    let [first, second] = [at, at + 1].map(|at| site.tokens[at].range());
    let edits = vec![Edit::new(first.clone(), format!("{name}:")), Edit::new(second.clone(), typed)];
    let familiar = if site.usage.count_of_name(site, at + 1) > 1 { "familiar" } else { "once" };
    let rewrite = Rewrite::new(Slip::TypeFirst, at, edits).detail(familiar, "").marking(first.start..second.end);
    Some(rewrite.titled(format!("write `{name}: {typed}`")).says("The name comes first, and its type after a `:`."))
}
