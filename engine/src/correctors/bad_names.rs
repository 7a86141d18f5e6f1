//! Text that was meant as a name but is not a valid one: `"item"`, `first-name`, `2nd`.

use crate::score::bounds::CLOSE;
use crate::score::proposal::Rewrite;
use crate::score::slip::Slip;
use crate::site::Site;
use crate::syntax::vocabulary::Class;
use crate::text::Edit;

pub fn slips(site: &Site) -> Vec<Rewrite> {
    let quoted = (site.focus.saturating_sub(1)..=site.focus).filter_map(|at| quoted(site, at));
    quoted.chain(ill_formed(site)).collect()
}

fn is_name(site: &Site, word: &str) -> bool {
    site.single_token(word).is_some_and(|kind| site.info(kind).class == Class::Name)
}

/// A string that holds one word, where it is refused or is about to get a value.
fn quoted(site: &Site, at: usize) -> Option<Rewrite> {
    let (text, range) = (site.text_at(at), site.tokens[at].range());
    let inner = |quote: &String| text.strip_prefix(quote)?.strip_suffix(quote);
    let word = site.language.lexer.quotes.iter().filter_map(inner).find(|word| is_name(site, word))?;
    if at < site.focus && site.text_at(site.focus) != "=" {
        return None;
    }
    let familiar = if site.usage.is_known(site, word) { "familiar" } else { "once" };
    let rewrite = Rewrite::new(Slip::QuotedName, at, vec![Edit::new(range, word)]).detail(familiar, "");
    Some(rewrite.titled("take the quotes away").says("A name is written without quotes."))
}

/// Words with `-` between them, or digits before a word, with no blanks and with `=` next. All their uses are changed
/// with them, as `first-name` would parse elsewhere.
fn ill_formed(site: &Site) -> Option<Rewrite> {
    let touches = |at: usize| at + 1 < site.tokens.len() && site.tokens[at].end == site.tokens[at + 1].start;
    let is_part = |at: usize| site.text_at(at) == "-" || site.text_at(at).starts_with(char::is_alphanumeric);
    let sign = (site.focus..site.tokens.len()).take(CLOSE).find(|&at| !is_part(at))?;
    let last = sign.checked_sub(1).filter(|&last| site.text_at(sign) == "=" && is_part(last))?;
    let first = (last.saturating_sub(CLOSE)..last).rev().take_while(|&at| is_part(at) && touches(at)).last()?;
    let range = site.tokens[first].start..site.tokens[last].end;
    let is_declared = site.starts_line(first)
        || site.text_at(first - 1) == "."
        || site.starts_line(first - 1)
            && site.text_at(first - 1).starts_with(char::is_alphabetic)
            && !site.is_heading(site.text_at(first - 1));
    let written = site.slice(range.clone());
    let letters = written.trim_start_matches(|it: char| it.is_ascii_digit());
    let (name, why) = match written.split('-').collect::<Vec<_>>() {
        words if words.len() > 1 && words.iter().all(|word| word.len() > 1 && is_name(site, word)) => {
            (joined_name(site, &words), "A name cannot have a `-` in it.")
        }
        _ => (format!("{letters}{}", &written[..written.len() - letters.len()]), "A name cannot start with a digit."),
    };
    if !is_declared || name == written || !is_name(site, &name) {
        return None;
    }
    let length = last - first;
    let is_use = |&at: &usize| {
        at + length < site.tokens.len() && site.slice(site.tokens[at].start..site.tokens[at + length].end) == written
    };
    let mut uses: Vec<usize> = (first..site.tokens.len()).filter(is_use).collect();
    uses.dedup_by(|at, before| *at <= *before + length);
    let edits = uses.iter().map(|&at| Edit::new(site.tokens[at].start..site.tokens[at + length].end, &name)).collect();
    let rewrite = Rewrite::new(Slip::BadName, first, edits);
    Some(rewrite.titled(format!("change `{written}` to `{name}`")).marking(range).says(why))
}

/// One name for several words: as the text has it, or else in the style of the language's own names.
pub fn joined_name(site: &Site, words: &[&str]) -> String {
    let capitalised = |word: &&str| {
        let mut letters = word.chars();
        letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect::<String>()
    };
    let humped = words[0].to_owned() + &words[1..].iter().map(capitalised).collect::<String>();
    let has_hump = |name: &String| name.starts_with(char::is_lowercase) && name.contains(char::is_uppercase);
    let usual = if site.language.advice.known_names.iter().any(has_hump) { humped.clone() } else { words.join("_") };
    let is_there = |name: &String| (0..site.tokens.len()).any(|at| site.text_at(at) == name);
    [words.concat(), words.join("_"), humped].into_iter().find(is_there).unwrap_or(usual)
}
