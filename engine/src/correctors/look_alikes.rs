//! Characters that only look like those that the language has, or that cannot be seen at all.

use crate::score::bounds::LONGEST_STATEMENT;
use crate::score::proposal::Rewrite;
use crate::score::slip::Slip;
use crate::site::Site;
use crate::syntax::vocabulary::Terminal;
use crate::text::Edit;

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

/// Replaces the look-alikes on the error's line: first the stray ones alone, then also those that a quote may hide.
pub fn slips(site: &Site) -> Vec<Rewrite> {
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
        .take(LONGEST_STATEMENT)
        .collect();
    let is_stray = |edit: &&Edit| site.tokens[site.token_at(edit.start)].kind == Terminal::STRAY;
    let is_quote = |edit: &&Edit| matches!(edit.text.as_str(), "\"" | "'");
    let strays: Vec<Edit> = all.iter().filter(is_stray).cloned().collect();
    // What stands between curly quotes is text, and stays as it is.
    let quote = strays.iter().find(is_quote).map(|edit| edit.text.clone());
    let mut outside_quotes = Vec::new();
    let mut is_inside = false;
    for edit in &all {
        if Some(&edit.text) == quote.as_ref() {
            is_inside = !is_inside;
            outside_quotes.push(edit.clone());
        } else if !is_inside && is_stray(&edit) {
            outside_quotes.push(edit.clone());
        }
    }
    let mut choices = vec![outside_quotes, strays, all.iter().filter(is_quote).cloned().collect()];
    choices.dedup();
    let rewrite = |(choice, edits): (&str, Vec<Edit>)| {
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
        let is_one_kind = edits.iter().all(|edit| edit.text == first.text);
        let rewrite = Rewrite::new(Slip::LookAlike, site.focus, edits).detail(choice, "").says(message);
        Some(if is_one_kind { rewrite.titled(title) } else { rewrite })
    };
    ["outside-quotes", "strays", "quotes"].into_iter().zip(choices).filter_map(rewrite).collect()
}
