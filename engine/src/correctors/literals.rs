//! Strings and numbers whose text is as the author meant it, but which the language cannot read: it is in the wrong quotes,
//! its backslashes are taken for escapes, or it starts with a zero.

use crate::score::bounds::{LONGEST_STRING, LONGEST_WORD, SEVERAL};
use crate::score::clue;
use crate::score::proposal::Rewrite;
use crate::score::slip::Slip;
use crate::site::Site;
use crate::text::{Edit, lines};

/// The edits that put the text at the error in `right` quotes: with those after it on its line, and alone.
pub fn requotings(site: &Site, wrong: char, right: char) -> Vec<Vec<Edit>> {
    let start = site.tokens[site.focus].start;
    let line = rest_of_line(site, start);
    let has_escapes = is_string(site, &format!("{right}a\\{right}b{right}"));
    let comment = site.language.about.line_comment.as_deref();
    let (mut strings, mut at) = (Vec::<Vec<Edit>>::new(), 0);
    while let Some(next) = line[at..].chars().next().filter(|&next| next == wrong || at > 0) {
        if strings.len() == SEVERAL || comment.is_some_and(|comment| line[at..].starts_with(comment)) {
            break;
        } else if next != wrong && next != right {
            at += next.len_utf8();
            continue;
        }
        let Some(end) = closing_quote(line, at, next, has_escapes) else { break };
        if next == wrong && !is_string(site, &line[at..=end]) {
            let swap = |at: usize| Edit::new(start + at..start + at + 1, right);
            let mut edits = vec![swap(at)];
            let mut inside = line[..end].char_indices().skip_while(|&(inner, _)| inner <= at).peekable();
            while let Some((inner, c)) = inside.next() {
                let place = start + inner;
                if c == right {
                    edits.push(Edit::new(place..place, if has_escapes { '\\' } else { right }));
                } else if c == '\\' && has_escapes && inside.next().is_some_and(|(_, escaped)| escaped == wrong) {
                    edits.push(Edit::new(place..place + 1, ""));
                }
            }
            edits.push(swap(end));
            strings.push(edits);
        }
        at = end + 1;
    }
    let mut choices = vec![strings.concat()];
    choices.extend(strings.first().cloned().filter(|_| strings.len() > 1));
    choices
}

/// The quote that ends the text which starts at `opener`. One between two letters is an apostrophe, if another follows.
fn closing_quote(line: &str, opener: usize, quote: char, has_escapes: bool) -> Option<usize> {
    let is_escaped =
        |at: usize| has_escapes && line[..at].bytes().rev().take_while(|&byte| byte == b'\\').count() % 2 == 1;
    let mut quotes = line.match_indices(quote).map(|(at, _)| at).filter(|&at| at > opener && !is_escaped(at));
    let is_in_word = |at: usize| {
        line[..at].ends_with(char::is_alphabetic) && line[at + quote.len_utf8()..].starts_with(char::is_alphabetic)
    };
    quotes.clone().find(|&at| quote != '\'' || !is_in_word(at)).or_else(|| quotes.next())
}

/// Doubles the backslashes of the string whose `quote` stands at `start`, in the token `opener`.
pub fn lone_backslashes(site: &Site, opener: usize, start: usize, quote: &str) -> Vec<Rewrite> {
    let inside = start + quote.len();
    let line = rest_of_line(site, inside);
    let unescaped = quote.parse().ok().and_then(|quote| closing_quote(&format!("{quote}{line}"), 0, quote, true));
    let mut ends: Vec<usize> = line.find(quote).into_iter().chain(unescaped.map(|at| at - quote.len())).collect();
    ends.dedup();
    let mut rewrites = Vec::new();
    for text in ends.into_iter().map(|end| &line[..end]) {
        let (mut all, mut bad, mut tabs) = (Vec::new(), Vec::new(), Vec::new());
        let mut characters = text.char_indices().peekable();
        while let Some((at, c)) = characters.next() {
            if c == '\t' && !is_string(site, &format!("{quote}\t{quote}")) {
                tabs.push(Edit::new(inside + at..inside + at + 1, "\\t"));
            } else if c == '\\' && characters.next_if(|&(_, next)| next == '\\' || quote.contains(next)).is_none() {
                let rest = &text[at + 1..text.floor_char_boundary(at + LONGEST_WORD)];
                let escape = rest.split(['\\', '\t']).next().unwrap_or(rest);
                let edit = Edit::new(inside + at..inside + at, "\\");
                bad.extend((!is_string(site, &format!("{quote}\\{escape}{quote}"))).then(|| edit.clone()));
                all.push(edit);
            }
        }
        let mark = start..inside + text.len() + quote.len();
        if bad.is_empty() {
            let rewrite = Rewrite::new(Slip::LoneBackslash, opener, tabs).marking(mark);
            let rewrite =
                rewrite.titled("write `\\t` for each tab").says("A string cannot hold a tab; it is written `\\t`.");
            rewrites.extend(Some(rewrite).filter(|it| !it.edits.is_empty()));
            continue;
        }
        // In a path, the `\n` of `\new` is not meant as a line end. In other text a `\n` is, even beside a `\d`.
        let is_path = text.get(1..3) == Some(":\\")
            || !text.contains(' ')
                && all.iter().all(|it| {
                    text[it.start - inside + 1..].chars().take(2).filter(|c| c.is_alphanumeric()).count() == 2
                });
        let every = (all, "double each `\\`");
        let some = (bad, "double each `\\` that starts no escape");
        let choices = match every.0.len() == some.0.len() {
            true => vec![every],
            false if is_path => vec![every, some],
            false => vec![some, every],
        };
        for (edits, title) in choices {
            let rewrite = Rewrite::new(Slip::LoneBackslash, opener, edits).marking(mark.clone()).titled(title);
            rewrites.push(rewrite.says("In a string `\\` starts an escape; write `\\\\` for a backslash."));
        }
    }
    rewrites
}

/// A number at the error that starts with a zero: `0755`, `09`, or the fraction of `0,001`.
pub fn leading_zeros(site: &Site) -> Vec<Rewrite> {
    let is_digit = |it: char| it.is_ascii_digit();
    let before = site.slice(site.base..site.tokens[site.focus].start).trim_end_matches(is_digit);
    let (start, rest) = (site.base + before.len(), &site.text[before.len()..]);
    let digits = &rest[..rest.len() - rest.trim_start_matches(is_digit).len()];
    let is_inside = before.ends_with(|it: char| it.is_alphanumeric() || "_.".contains(it));
    if digits.len() < 2 || !digits.starts_with('0') || is_inside {
        return Vec::new();
    }
    let (whole, zeros) =
        (start..start + digits.len(), digits.len() - 1 - digits[..digits.len() - 1].trim_start_matches('0').len());
    let has_comma = before.strip_suffix(',').is_some_and(|it| it.ends_with(is_digit));
    let octal = format!("0o{}", &digits[1..]);
    let quoted = site.language.lexer.quotes.first().map(|quote| format!("{quote}{digits}{quote}"));
    let ways = [
        ("plain", Some(Edit::new(start..start + zeros, "")), "A number cannot start with a 0."),
        (
            "octal",
            site.single_token(&octal).map(|_| Edit::new(whole.clone(), octal)),
            "An octal number starts with `0o`.",
        ),
        (
            "text",
            quoted.map(|it| Edit::new(whole.clone(), it)),
            "Digits that start with a 0 are text, and need quotes.",
        ),
        ("point", has_comma.then(|| Edit::new(start - 1..start, ".")), "A fraction follows a `.`, not a `,`."),
    ];
    let rewrite = |(way, edit, message): (&str, Option<Edit>, &str)| {
        let rewrite = Rewrite::new(Slip::LeadingZero, site.token_at(start), vec![edit?]).marking(whole.clone());
        Some(rewrite.detail(way, clue::count(digits.len(), SEVERAL)).says(message).guess())
    };
    ways.into_iter().filter_map(rewrite).collect()
}

fn rest_of_line<'s>(site: &'s Site, start: usize) -> &'s str {
    let rest = site.slice(start..site.floor_boundary((start + LONGEST_STRING).min(site.base + site.text.len())));
    lines::first(rest)
}

fn is_string(site: &Site, text: &str) -> bool {
    site.single_token(text).is_some_and(|kind| site.info(kind).says.is_none())
}
