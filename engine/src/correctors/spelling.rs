//! Slips below the token: misspelt keywords, tokens run together or split, and swapped neighbours.

use super::bad_names::joined_name;
use super::{Corrector, Gatherer};
use crate::dialects::c::directives::{self, Mistake};
use crate::score::proposal::Rewrite;
use crate::score::slip::Slip;
use crate::score::tuning::slip_cost;
use crate::site::{Site, render};
use crate::syntax::vocabulary::{Class, Terminal};
use crate::text::Edit;

/// How many tokens before the error are looked at: those that may start a statement, and all.
const REGION: usize = 24;
const CLOSE_REGION: usize = 3;
/// In bytes. Nothing longer is a misspelt keyword, or two tokens that were typed as one.
const LONGEST_WORD: usize = 40;
const LONGEST_PAIR: usize = 60;
/// The most slips that a keyword is known with. Each changes its length by one, and its set of letters by two.
const MOST_WRONG_LETTERS: usize = 2;

pub struct Spelling;

impl Corrector for Spelling {
    fn name(&self) -> &'static str {
        "spelling"
    }

    fn propose(&self, gatherer: &mut Gatherer) {
        gatherer.offer_slips(slips(&gatherer.site()));
    }
}

fn slips(site: &Site) -> Vec<Rewrite> {
    let mut rewrites = Vec::new();
    let first = site.line_start(site.statement_start(site.focus));
    let near = site.focus.saturating_sub(REGION)..(site.focus + 1).min(site.tokens.len() - 1);
    for at in near.clone().chain((first < near.start).then_some(first)) {
        let is_close = at + CLOSE_REGION >= site.focus;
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
        rewrites.extend(directives::mistakes(site).into_iter().map(|mistake| bad_directive(site, mistake)));
    }
    rewrites
}

fn bad_directive(site: &Site, Mistake { kind, edit, message }: Mistake) -> Rewrite {
    let cost = match kind {
        directives::Kind::Misspelt { letters } => slip_cost::MISSPELT_DIRECTIVE * (1 + letters) as f32,
        directives::Kind::RunTogether => slip_cost::DIRECTIVE_RUN_TOGETHER,
        directives::Kind::FileName => slip_cost::BAD_FILE_NAME,
        directives::Kind::NoName => slip_cost::MISSING_DIRECTIVE,
    };
    Rewrite::new(Slip::BadDirective, site.focus, vec![edit], cost)
        .says(message)
        .marking(site.tokens[site.focus].range())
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
        let is_similar = keyword.len().abs_diff(word.len()) <= MOST_WRONG_LETTERS
            && (letters ^ letter_set(keyword)).count_ones() as usize <= 2 * MOST_WRONG_LETTERS;
        let distance = if is_similar { strsim::osa_distance(&lower, &keyword.to_lowercase()) } else { usize::MAX };
        let likeness = match (distance, keyword.len()) {
            (0, _) => Some(("case", slip_cost::KEYWORD_IN_WRONG_CASE)),
            (1, 4..) => Some(("one-letter", slip_cost::KEYWORD_ONE_LETTER_OFF)),
            (1, _) if word.len() > 1 => Some(("one-letter-of-few", slip_cost::SHORT_KEYWORD_ONE_LETTER_OFF)),
            (2, 5..) => Some(("two-letters", slip_cost::KEYWORD_TWO_LETTERS_OFF)),
            _ => None,
        };
        if let Some((likeness, cost)) = likeness {
            let rewrite = Rewrite::new(Slip::MisspeltKeyword, at, vec![Edit::new(range.clone(), keyword)], cost);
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
                let rewrite = Rewrite::new(Slip::RunTogether, at, vec![space], slip_cost::KEYWORD_RUN_TOGETHER)
                    .detail(side, familiar);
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
    if gap.is_empty() || left.len() + right.len() > LONGEST_PAIR || !site.slice(gap.clone()).trim().is_empty() {
        return None;
    }
    let kind = site.single_token(&format!("{left}{right}"))?;
    let is_name = site.info(kind).class == Class::Name;
    let is_of_words = is_name && right.starts_with(char::is_alphabetic);
    let whole = if is_of_words { joined_name(site, &[left, right]) } else { format!("{left}{right}") };
    // Who takes two words for a name writes them so each time.
    let is_repeated = is_name && site.text.matches(&format!("{left} {right}")).nth(1).is_some();
    let is_familiar = site.text.contains(&whole) || is_repeated && site.usage.count_of_name(site, at + 1) > 1;
    let familiar = if is_familiar { "familiar" } else { "once" };
    let cost = if is_name && !is_familiar { slip_cost::SPLIT_NEW_NAME } else { slip_cost::SPLIT_TOKEN };
    let edit = match whole.strip_prefix(left).and_then(|rest| rest.strip_suffix(right)) {
        Some(glue) => Edit::new(gap, glue),
        None => Edit::new(gap.start..site.tokens[at + 1].end, &whole[left.len()..]),
    };
    let rewrite = Rewrite::new(Slip::SplitToken, at, vec![edit], cost);
    let rewrite = rewrite.detail(site.info(kind).class.name(), familiar).titled(format!("join into `{whole}`"));
    let rewrite = rewrite.marking(site.tokens[at].start..site.tokens[at + 1].end);
    Some(rewrite.says(format!("`{left} {right}` cannot have a space in it.")))
}

fn swapped(site: &Site, at: usize) -> Option<Rewrite> {
    let (left, right) = (site.text_at(at), site.text_at(at + 1));
    let whole = site.tokens[at].start..site.tokens[at + 1].end;
    let gap = site.slice(site.tokens[at].end..site.tokens[at + 1].start);
    if left == right || whole.len() > LONGEST_PAIR || !gap.trim().is_empty() {
        return None;
    }
    let is_operator = |at| site.info_at(at).class == Class::Operator;
    let fuses = is_operator(at) && is_operator(at + 1) && site.single_token(&format!("{right}{left}")).is_some();
    let edits = if fuses {
        vec![Edit::new(whole.clone(), format!("{right}{left}"))]
    } else {
        render::splice(site, at..at + 2, &[right, left])
    };
    let cost = if fuses { slip_cost::SWAPPED_SIGNS } else { slip_cost::SWAPPED_TOKENS };
    let rewrite = Rewrite::new(Slip::Swapped, at, edits, cost);
    let rewrite = rewrite.detail(site.word(at), site.word(at + 1)).marking(whole);
    Some(rewrite.says(format!("`{left}` and `{right}` are the wrong way round.")))
}
